//! Reads a UFO.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use norad::{DataRequest, DirEntry, FontSource};

use super::{Files, Source, contours, info, is_part};
use crate::error::{Error, Result, bad_font};
use crate::font::build::{self, NewGlyph};
use crate::font::kerning::{Kerning, Side};
use crate::font::{Component, Font, Stored};

/// XML elements nest this deep at most.
const MOST_NESTING: usize = 100;

struct InMemory<'a>(&'a Files);

impl FontSource for InMemory<'_> {
    fn try_read(&self, path: &Path) -> Option<io::Result<Vec<u8>>> {
        self.0.get(path).cloned().map(Ok)
    }

    fn list_dir(&self, folder: &Path) -> io::Result<Vec<DirEntry>> {
        let entry = |path: &PathBuf| {
            let mut parts = path.strip_prefix(folder).ok()?.iter();
            let name = parts.next()?.into();
            Some(if parts.next().is_some() { DirEntry::Dir(name) } else { DirEntry::File(name) })
        };
        Ok(self.0.keys().filter_map(entry).collect::<BTreeSet<_>>().into_iter().collect())
    }
}

/// A text file of the UFO as plain UTF-8, if it is within the limits.
fn clean(path: &Path, data: &[u8]) -> Result<Vec<u8>> {
    let text = crate::text::decode(data);
    if path.extension().is_some_and(|extension| extension == "fea") {
        return Ok(text.into());
    }
    let mut depth = 0usize;
    for tag in text.split('<').skip(1).filter(|tag| !tag.starts_with(['?', '!'])) {
        let closed = tag.split('>').next().is_some_and(|inside| inside.ends_with('/'));
        depth = if tag.starts_with('/') { depth.saturating_sub(1) } else { depth + usize::from(!closed) };
        if depth > MOST_NESTING {
            return Err(bad_font!("{} nests more than {MOST_NESTING} deep", path.display()));
        }
    }
    if text.contains("<!ENTITY") || text.starts_with("bplist") {
        return Err(bad_font!(
            "{} declares XML entities or is a binary list, and these are not expanded",
            path.display()
        ));
    }
    let body = text.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split_once("?>")).map(|parts| parts.1);
    let is_plain = text.as_bytes() == data && text.starts_with('<');
    Ok(body
        .filter(|_| !is_plain)
        .map_or_else(|| text.clone(), |body| format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>{body}"))
        .into())
}

/// An error with its causes.
pub(super) fn explain(error: &dyn std::error::Error) -> Error {
    let causes: Vec<String> =
        std::iter::successors(Some(error), |error| error.source()).map(ToString::to_string).collect();
    Error::Font(causes.join(": "))
}

pub(super) fn load(files: &Files) -> Result<norad::Font> {
    norad::Font::load_from_source(&DataRequest::all(), &InMemory(files)).map_err(|error| explain(&error))
}

pub(crate) fn read(mut files: Files) -> Result<Font> {
    let mut sizes = BTreeMap::<String, usize>::new();
    for (path, data) in &files {
        *sizes.entry(path.iter().next().unwrap_or_default().to_string_lossy().into()).or_default() += data.len();
    }
    for (path, data) in
        files.iter_mut().filter(|(path, _)| is_part(path) && !path.starts_with("data") && !path.starts_with("images"))
    {
        *data = clean(path, data)?;
    }
    let ufo = load(&files)?;
    let layer = ufo.default_layer();
    let listed = ufo
        .lib
        .get("public.glyphOrder")
        .and_then(|order| order.as_array())
        .into_iter()
        .flatten()
        .filter_map(|name| name.as_string());
    let (mut names, mut ids) = (vec![".notdef"], BTreeMap::from([(".notdef", 0)]));
    for name in listed.chain(layer.iter().map(|glyph| glyph.name().as_str())).filter(|name| layer.contains_glyph(name))
    {
        if *ids.entry(name).or_insert(names.len()) == names.len() {
            names.push(name);
        }
    }
    let info = info::read(&ufo.font_info);
    let read_glyph = |name: &&str| {
        let Some(glyph) = layer.get_glyph(name) else {
            return Ok(NewGlyph { advance: (info.units_per_em / 2).into(), ..NewGlyph::default() });
        };
        let fail = |cause: String| Error::Glyph { name: (*name).into(), cause };
        let component = |component: &norad::Component| {
            let base = *ids
                .get(component.base.as_str())
                .ok_or_else(|| fail(format!("its component {:?} is not in the font", component.base.as_str())))?;
            let affine = contours::affine(&component.transform);
            Ok(Component { base, affine, turned: affine.determinant() < 0.0 })
        };
        let outline = contours::outline(&glyph.contours);
        if !outline.in_range() {
            return Err(fail("a coordinate lies beyond ±32767".into()));
        }
        let points =
            glyph.contours.iter().filter(|contour| contour.is_closed()).map(|contour| contour.points.len()).sum();
        let stored = Stored {
            components: glyph.components.iter().map(component).collect::<Result<_>>()?,
            points,
            ..(&outline).into()
        };
        Ok(NewGlyph {
            name: (*name).into(),
            characters: glyph.codepoints.iter().collect(),
            advance: glyph.width,
            glyph: stored,
        })
    };
    let mut font = build::font(&info, names.iter().map(read_glyph).collect::<Result<_>>()?)?;
    info::apply(&ufo.font_info, &mut font.tables);
    font.postscript.privates = vec![info::hints(&ufo.font_info).add_to(&[])];
    kerning(&ufo, &ids).add_to(&mut font)?;
    Ok(Font {
        bytes: sizes.values().sum(),
        table_sizes: sizes.into_iter().collect(),
        ufo: Some(Arc::new(Source { files, renamed: None, not_compiled: not_compiled(&ufo) })),
        ..font
    })
}

fn kerning(ufo: &norad::Font, ids: &BTreeMap<&str, usize>) -> Kerning {
    let (mut kerning, mut known) = (Kerning::default(), BTreeMap::new());
    for (first, second, value) in
        ufo.kerning.iter().flat_map(|(first, row)| row.iter().map(move |(second, value)| (first, second, value)))
    {
        let mut index = |side: usize, name: &norad::Name| {
            *known.entry((side, name.clone())).or_insert_with(|| {
                let members = ufo.groups.get(name).map(|members| {
                    members.iter().filter_map(|member| ids.get(member.as_str()).copied()).collect::<Vec<_>>()
                });
                let found = members.map_or(ids.get(name.as_str()).map(|&id| Side::Glyph(id)), |ids| {
                    (!ids.is_empty()).then_some(Side::Group(ids))
                });
                kerning.sides[side].push(found?);
                Some(kerning.sides[side].len() - 1)
            })
        };
        if let (Some(first), Some(second)) = (index(0, first), index(1, second)) {
            kerning.pairs.push((first, second, value.round() as i16));
        }
    }
    kerning
}

fn not_compiled(ufo: &norad::Font) -> Vec<String> {
    let code = ufo.features.lines().map(|line| line.split('#').next().unwrap_or(""));
    let words: Vec<&str> = code
        .flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'))
        .filter(|w| !w.is_empty())
        .collect();
    let mut features: Vec<&str> =
        words.windows(2).filter(|pair| ["feature", "table"].contains(&pair[0])).map(|pair| pair[1]).collect();
    features.extend(words.contains(&"include").then_some("those in included files"));
    let glyphs = || ufo.default_layer().iter();
    let is_mark = |anchor: &norad::Anchor| anchor.name.as_ref().is_some_and(|name| name.starts_with('_'));
    features.extend(glyphs().any(|glyph| glyph.anchors.iter().any(is_mark)).then_some("mark positioning from anchors"));
    features.sort_unstable();
    features.dedup();
    let open =
        glyphs().find(|glyph| glyph.contours.iter().any(|contour| !contour.is_closed() && contour.points.len() > 1));
    let features = (!features.is_empty()).then(|| format!("these features were not compiled: {}", features.join(", ")));
    features
        .into_iter()
        .chain(open.map(|glyph| {
            format!("open contours have no fill and were left out; the first is in {:?}", glyph.name().as_str())
        }))
        .collect()
}
