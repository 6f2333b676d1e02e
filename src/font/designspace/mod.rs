//! A family of UFOs, tied together by a designspace document.

mod document;
mod masters;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component as PathPart, Path, PathBuf};
use std::sync::Arc;

use document::{Document, SourceElement};
use kurbo::{Affine, Vec2};
pub(crate) use masters::{Found, Redrawn, space_of, steps};

use super::loss::Losses;
use super::tables::store;
use super::ufo::{Files, IncludedFile, Parsed, WholeCode, contours};
use super::{Component, Content, FamilyFiles, Font, Outlines, Stored, VariableGlyph, ufo};
use crate::error::{Error, Result, bad_font};
use crate::parallel::each_glyph;

/// Where the files of a designspace come from.
pub(crate) trait Folder {
    /// The path of the document, with links resolved.
    fn document(&self) -> &Path;
    /// A UFO, by its path from the document's folder. Gives its real path too.
    fn ufo(&self, name: &Path) -> Result<(PathBuf, Files)>;
    /// The real path and the bytes of a file that a UFO's features include.
    fn included(&self, ufo: &Path, name: &Path) -> Option<(PathBuf, Vec<u8>)>;
}

#[derive(Clone, Default)]
struct Ufo {
    origin: PathBuf,
    /// Its path from the folder of the written document.
    path: PathBuf,
    files: Arc<Files>,
    layers: norad::LayerContents,
    features: String,
    was_quadratic: bool,
    /// What it is written with, if its features would not find the files that they include.
    whole_code: Option<WholeCode>,
    changed: Vec<PathBuf>,
}

/// Sources that interpolate with each other. Each value of a discrete axis has its own.
#[derive(Clone)]
pub(crate) struct Group {
    sources: Vec<usize>,
    /// The location of its default.
    pub origin: Vec<i16>,
}

#[derive(Clone, Default)]
pub(crate) struct Family {
    text: String,
    sources: Vec<SourceElement>,
    /// For each source, the index of its UFO.
    homes: Vec<usize>,
    ufos: Vec<Ufo>,
    /// The default comes first.
    pub groups: Vec<Group>,
    /// Feature files, by their paths from the document's folder.
    included: Files,
    inputs: Vec<PathBuf>,
}

/// A component: the names of the glyph that has it and of its base, and how that is placed.
pub(crate) struct Use<'a> {
    pub user: &'a str,
    pub base: &'a str,
    pub affine: Affine,
}

pub(crate) fn is_designspace(data: &[u8]) -> bool {
    let start = crate::text::decode_latin_1(&data[..data.len().min(4096)]);
    start.trim_start().starts_with('<') && start.contains("<designspace")
}

/// A path for a UFO that lies within the output's folder, and clashes with no other.
fn place(file: &Path, taken: &[Ufo]) -> PathBuf {
    let plain: PathBuf = file.components().filter(|part| part.as_os_str() != ".").collect();
    let name = if ufo::is_inside(&plain) { plain } else { plain.file_name().unwrap_or_default().into() };
    let mut name = Some(name).filter(|name| name.file_name().is_some()).unwrap_or("Master".into());
    if !name.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ufo")) {
        name.set_extension("ufo");
    }
    let folded = |path: &Path| PathBuf::from(path.to_string_lossy().to_lowercase());
    let clashes = |name: &Path| {
        taken
            .iter()
            .any(|other| folded(name).starts_with(folded(&other.path)) || folded(&other.path).starts_with(folded(name)))
    };
    let stem = name.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let numbered = (2..).map(|number| PathBuf::from(format!("{stem}-{number}.ufo")));
    std::iter::once(name).chain(numbered).find(|name| !clashes(name)).unwrap_or_default()
}

/// The default master, with the variations of the others.
pub(crate) fn read(data: &[u8], folder: &dyn Folder) -> Result<Font> {
    let text = String::from_utf8_lossy(&ufo::clean(Path::new("the document"), data)?).into_owned();
    let Document { axes, is_discrete, sources } = document::parse(&text)?;
    let (mut ufos, mut homes, mut warnings) = (Vec::<Ufo>::new(), vec![], vec![]);
    for source in &sources {
        let about = |error: Error| match error {
            Error::Io { .. } => error,
            _ => bad_font!("{}: {error}", source.file.display()),
        };
        let earlier = sources.iter().zip(&homes).find(|(other, _)| other.file == source.file).map(|(_, &home)| home);
        homes.push(earlier.unwrap_or(ufos.len()));
        if earlier.is_none() {
            let (origin, mut files) = folder.ufo(&source.file).map_err(about)?;
            let Parsed { ufo: norad::Font { layers, features, .. }, was_quadratic } =
                ufo::parse(&mut files, &mut warnings).map_err(about)?;
            ufos.push(Ufo {
                origin,
                path: place(&source.file, &ufos),
                files: files.into(),
                layers,
                features,
                was_quadratic,
                ..Ufo::default()
            });
        }
        if let Some(layer) =
            source.layer.as_ref().filter(|name| ufos[homes[homes.len() - 1]].layers.get(name).is_none())
        {
            return Err(about(bad_font!("it has no layer {layer:?}")));
        }
    }
    let default = sources.iter().position(|source| source.location.iter().all(|&at| at == 0));
    let default = &ufos[homes[default.ok_or_else(|| bad_font!("no source lies at the default of every axis"))?]];
    let mut font = ufo::read((*default.files).clone(), &|name| Some(folder.included(&default.origin, name)?.1))?;
    warnings.dedup();
    (font.axes, font.warnings) = (axes, warnings);
    let size = |ufo: &Ufo| (ufo.path.display().to_string(), ufo.files.values().map(Vec::len).sum());
    font.table_sizes = ufos.iter().map(size).chain([("document".into(), data.len())]).collect();
    font.bytes = font.table_sizes.iter().map(|&(_, size)| size).sum();
    let inputs = ufos.iter().map(|ufo| ufo.origin.clone()).chain([folder.document().into()]).collect();
    let mut family = Family { text, sources, homes, ufos, inputs, ..Family::default() };
    family.group(&is_discrete);
    family.gather_included(folder);
    family.into_font(font)
}

impl Family {
    /// Masters that lie in memory, at these locations.
    pub fn of_layers(layers: Vec<norad::LayerContents>, locations: Vec<Vec<i16>>) -> Self {
        let is_discrete = vec![false; locations[0].len()];
        let mut family = Self {
            sources: locations
                .into_iter()
                .map(|location| SourceElement { location, ..SourceElement::default() })
                .collect(),
            homes: (0..layers.len()).collect(),
            ufos: layers.into_iter().map(|layers| Ufo { layers, ..Ufo::default() }).collect(),
            ..Self::default()
        };
        family.group(&is_discrete);
        family
    }

    fn group(&mut self, is_discrete: &[bool]) {
        let layers: BTreeSet<_> =
            self.homes.iter().zip(&self.sources).map(|(home, source)| (home, &source.layer)).collect();
        // A layer that serves twice must get one fit, so all sources then stay together.
        let is_shared = layers.len() < self.sources.len();
        let mut groups = BTreeMap::<Vec<i16>, Vec<usize>>::new();
        for (index, source) in self.sources.iter().enumerate() {
            let origin =
                source.location.iter().zip(is_discrete).map(|(&at, &is)| if is && !is_shared { at } else { 0 });
            groups.entry(origin.collect()).or_default().push(index);
        }
        self.groups = groups.into_iter().map(|(origin, sources)| Group { sources, origin }).collect();
        self.groups.sort_by_key(|group| group.origin.iter().any(|&at| at != 0));
    }

    /// Copies the files that features include to where the written UFOs will look for them. A UFO for which that is
    /// outside the output's folder, or taken, gets their code.
    fn gather_included(&mut self, folder: &dyn Folder) {
        for index in 0..self.ufos.len() {
            let (ufo, inputs) = (&self.ufos[index], RefCell::new(vec![]));
            let include = |name: &Path| {
                let (path, data) = folder.included(&ufo.origin, name)?;
                inputs.borrow_mut().push(path);
                Some(data)
            };
            let code = WholeCode::of(&ufo.features, &include).unwrap_or_default();
            self.inputs.extend(inputs.into_inner());
            let copies: Option<Vec<_>> = code.included.iter().map(|file| self.copy_of(ufo, file)).collect();
            match copies {
                Some(copies) => self.included.extend(copies.into_iter().flatten()),
                None => self.ufos[index].whole_code = Some(code),
            }
        }
    }

    /// The file to write so that a UFO finds one that it includes, if there can be such a file. None is needed for one
    /// that lies within a UFO.
    fn copy_of(&self, ufo: &Ufo, file: &IncludedFile) -> Option<Files> {
        let mut path = ufo.path.parent()?.to_owned();
        for part in file.name.components() {
            match part {
                PathPart::Normal(name) => path.push(name),
                PathPart::CurDir => {}
                PathPart::ParentDir if path.pop() => {}
                _ => return None,
            }
        }
        let has_the_text = |data: &Vec<u8>| file.is_in(data);
        match self.ufos.iter().find_map(|home| Some((home, path.strip_prefix(&home.path).ok()?))) {
            Some((home, within)) => home.files.get(within).is_some_and(has_the_text).then(Files::new),
            None => {
                self.included.get(&path).is_none_or(has_the_text).then(|| [(path, file.text.clone().into())].into())
            }
        }
    }

    pub fn layer(&self, source: usize) -> &norad::Layer {
        let layers = &self.ufos[self.homes[source]].layers;
        self.sources[source].layer.as_ref().and_then(|name| layers.get(name)).unwrap_or(layers.default_layer())
    }

    fn glyph(&self, source: usize, name: &str) -> Option<&norad::Glyph> {
        if self.sources[source].muted.contains(name) { None } else { self.layer(source).get_glyph(name) }
    }

    fn glyphs(&self) -> impl Iterator<Item = &norad::Glyph> {
        (0..self.sources.len()).flat_map(|source| self.layer(source).iter())
    }

    /// The names of the glyphs that any source has.
    pub fn names(&self) -> BTreeSet<&str> {
        self.glyphs().map(|glyph| glyph.name().as_str()).collect()
    }

    /// Every use of a component in any source.
    pub fn uses(&self) -> impl Iterator<Item = Use<'_>> {
        let components =
            self.glyphs().flat_map(|glyph| glyph.components.iter().map(move |component| (glyph.name(), component)));
        components.map(|(user, component)| Use {
            user,
            base: &component.base,
            affine: contours::affine(&component.transform),
        })
    }

    pub fn is_incompatible(&self, name: &str) -> bool {
        self.groups.iter().any(|group| matches!(self.masters(group, name), Found::Incompatible))
    }

    pub fn redraw(&mut self, Redrawn { source, glyph }: Redrawn) {
        let layer = self.layer(source);
        let (name, path) = (layer.name().clone(), layer.get_path(glyph.name()).map(|path| layer.path().join(path)));
        let ufo = &mut self.ufos[self.homes[source]];
        if let Some(old) = ufo.layers.get_mut(&name).and_then(|layer| layer.get_glyph_mut(glyph.name())) {
            *old = glyph;
            ufo.changed.extend(path);
        }
    }

    /// Gives the default master the outlines and variations of the default group.
    pub fn into_font(self, mut font: Font) -> Result<Font> {
        let (glyphs, ids) =
            (font.glyphs()?, font.names.iter().map(String::as_str).zip(0..).collect::<BTreeMap<_, usize>>());
        let vary = |id: usize| {
            let Found::Compatible(masters) = self.masters(&self.groups[0], &font.names[id]) else {
                return Ok((Stored { points: glyphs.get(id)?.points, ..glyphs.varied(id)?.into() }, vec![]));
            };
            let component = |(index, component): (usize, &norad::Component)| {
                let affine = contours::affine(&component.transform);
                let shifts = masters.deltas(|glyph| contours::affine(&glyph.components[index].transform).translation());
                Some((
                    Component { base: *ids.get(component.base.as_str())?, affine, turned: affine.determinant() < 0.0 },
                    shifts,
                ))
            };
            let glyph = VariableGlyph {
                outline: masters.space.varied(masters.outlines.clone()),
                components: masters.glyphs[0].components.iter().enumerate().filter_map(component).collect(),
            };
            let points = masters.glyphs[0]
                .contours
                .iter()
                .filter(|contour| contour.is_closed())
                .map(|contour| contour.points.len())
                .sum();
            let advances = masters
                .deltas(|glyph| Vec2::new(glyph.width, 0.0))
                .into_iter()
                .map(|(region, delta)| (region, delta.x));
            Ok((Stored { points, ..glyph.into() }, advances.collect()))
        };
        let (stored, advances): (Vec<Stored>, Vec<_>) = each_glyph(font.len(), vary)?.into_iter().unzip();
        (font.outlines, font.family) = (Outlines::Stored(stored.into()), Some(Arc::new(self)));
        store::set_widths(&mut font, &advances)?;
        Ok(font)
    }

    pub fn write(&self, warnings: &mut Vec<String>) -> Result<FamilyFiles> {
        let (mut text, mut moved) = (self.text.clone(), vec![]);
        for (source, &home) in self.sources.iter().zip(&self.homes).rev() {
            let path = &self.ufos[home].path;
            if source.file.strip_prefix(".").unwrap_or(&source.file) != path {
                let name = path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
                let escaped =
                    name.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;").replace('\'', "&apos;");
                text.replace_range(source.file_at.clone(), &escaped);
                moved.insert(0, format!("{} to {name}", source.file.display()));
            }
        }
        warnings.lost("these sources got other paths, to lie within the output's folder", moved);
        warnings.extend(self.ufos.iter().any(|source| source.was_quadratic).then(|| ufo::UNMARKED.into()));
        let mut beside = vec![];
        for ufo in &self.ufos {
            let mut font = ufo::load(&ufo.files)?;
            for (old, new) in font.layers.iter().zip(ufo.layers.iter()) {
                ufo::note_lost_names(old, new, warnings);
            }
            font.layers = ufo.layers.clone();
            let mut files = ufo::resave(&ufo.files, font, &ufo.changed, warnings)?;
            ufo.whole_code.iter().for_each(|code| code.replace_features(&mut files, warnings));
            beside.push((ufo.path.clone(), Content::Folder(files)));
        }
        warnings.dedup();
        beside.extend(self.included.iter().map(|(path, text)| (path.clone(), Content::File(text.clone()))));
        Ok(FamilyFiles { document: text.into(), beside, sources: self.inputs.clone() })
    }
}
