//! Lays out the CFF table.

use read_fonts::ps::Sid;
use rustc_hash::FxHashMap;

use super::dict::Dict;
use super::private::Privates;
use super::subroutines::Programs;
use super::{Cid, CidGlyph, Widths, dict};
use crate::font::info::id;
use crate::font::metrics::Bounds;
use crate::font::{Flavour, Font};

/// String numbers stop at 64999, and the standard strings and the Top DICT take 400 of them.
const MOST_NAMES: usize = 64_600;
/// A font without glyph names gets made-up ones only up to this size.
const MOST_MADE_UP_NAMES: usize = 1000;

impl Font {
    /// Whether the CFF table will be CID-keyed, and so without glyph names.
    pub fn is_cid_keyed(&self) -> bool {
        let most = match self.flavour {
            _ if self.named => MOST_NAMES,
            Flavour::WebCff => 0,
            _ => MOST_MADE_UP_NAMES,
        };
        !self.is_variable() && self.flavour != Flavour::TrueType && (self.postscript.cid.is_some() || self.len() > most)
    }
}

struct Strings {
    known: FxHashMap<Vec<u8>, u16>,
    added: Vec<Vec<u8>>,
}

impl Strings {
    fn new() -> Self {
        let standard = (0..).map_while(|sid| Some((Sid::new(sid).resolve_standard().ok()?.to_vec(), sid)));
        Self { known: standard.collect(), added: vec![] }
    }

    fn sid(&mut self, text: &str) -> u16 {
        let next = self.known.len() as u16;
        *self.known.entry(text.into()).or_insert_with(|| {
            self.added.push(text.into());
            next
        })
    }
}

fn index(out: &mut Vec<u8>, items: &[Vec<u8>]) {
    out.extend((items.len() as u16).to_be_bytes());
    index_body(out, items);
}

/// An INDEX after its count.
pub(super) fn index_body(out: &mut Vec<u8>, items: &[Vec<u8>]) {
    if items.is_empty() {
        return;
    }
    let size = 4 - (1 + items.iter().map(Vec::len).sum::<usize>() as u32).leading_zeros() as usize / 8;
    out.push(size as u8);
    let mut offset = 1;
    for length in [0].into_iter().chain(items.iter().map(Vec::len)) {
        offset += length as u32;
        out.extend(&offset.to_be_bytes()[4 - size..]);
    }
    out.reserve(offset as usize);
    items.iter().for_each(|item| out.extend(item));
}

/// The shortest of the three charset formats, for the glyphs after `.notdef`.
fn charset(keys: &[u16]) -> Vec<u8> {
    let ranges = |format: usize| {
        let runs = keys.chunk_by(|&a, &b| a.checked_add(1) == Some(b)).flat_map(|run| run.chunks(1 << (8 * format)));
        let fields =
            runs.flat_map(|run| [&run[0].to_be_bytes(), &(run.len() as u16 - 1).to_be_bytes()[2 - format..]].concat());
        [format as u8].into_iter().chain(fields).collect()
    };
    let plain = [0].into_iter().chain(keys.iter().flat_map(|key| key.to_be_bytes())).collect();
    [plain, ranges(1), ranges(2)].into_iter().min_by_key(Vec::len).unwrap_or_default()
}

fn fd_select(glyphs: &[CidGlyph]) -> Vec<u8> {
    let runs: Vec<_> = glyphs.chunk_by(|a, b| a.private == b.private).collect();
    let (mut out, mut first) = ([&[3], &(runs.len() as u16).to_be_bytes()[..]].concat(), 0u16);
    for run in runs {
        out.extend(first.to_be_bytes());
        out.push(run[0].private);
        first += run.len() as u16;
    }
    out.extend(first.to_be_bytes());
    out
}

/// The entries of the Top DICT that are not offsets.
fn top_dict(font: &Font, cid: Option<&Cid>, bounds: Bounds, strings: &mut Strings) -> Dict {
    let (info, mut top) = (font.info(), Dict::default());
    if let Some(cid) = cid {
        top.put(
            dict::ROS,
            &[strings.sid(&cid.registry).into(), strings.sid(&cid.ordering).into(), cid.supplement.into()],
        );
        top.put(dict::CID_COUNT, &[1.0 + f64::from(cid.glyphs.iter().map(|glyph| glyph.cid).max().unwrap_or(0))]);
    }
    let notice = font.postscript.notice.clone().or_else(|| info.entries.get(&id::TRADEMARK).cloned());
    let texts = [
        (
            dict::VERSION,
            info.entries
                .get(&id::VERSION)
                .and_then(|text| text.split([' ', ';']).find(|word| word.parse::<f64>().is_ok()))
                .map(String::from),
        ),
        (dict::WEIGHT, font.postscript.weight.clone()),
        (dict::NOTICE, notice),
        (
            dict::COPYRIGHT,
            font.postscript
                .copyright
                .clone()
                .or_else(|| if font.ufo.is_some() { info.entries.get(&id::COPYRIGHT) } else { None }.cloned()),
        ),
        (dict::FULL_NAME, Some(info.full_name())),
        (dict::FAMILY_NAME, Some(info.family)),
    ];
    for (op, text) in texts {
        if let Some(text) = text {
            let ascii: String =
                text.replace('©', "(c)").chars().filter(|&c| c == ' ' || c.is_ascii_graphic()).collect();
            top.put(op, &[strings.sid(&ascii).into()]);
        }
    }
    let position =
        info.underline.map_or(-100.0, |underline| f64::from(underline.top) - f64::from(underline.thickness / 2));
    let thickness = info.underline.map_or(50.0, |underline| underline.thickness.into());
    for (op, value, default) in [
        (dict::IS_FIXED_PITCH, f64::from(info.fixed_pitch), 0.0),
        (dict::ITALIC_ANGLE, info.italic_angle, 0.0),
        (dict::UNDERLINE_POSITION, position, -100.0),
        (dict::UNDERLINE_THICKNESS, thickness, 50.0),
    ] {
        if value != default {
            top.put(op, &[value]);
        }
    }
    top.font_matrix(font.units_per_em);
    top.put(dict::FONT_BBOX, &bounds.map(f64::from));
    top
}

pub(in crate::font) fn write(
    font: &Font,
    programs: Programs,
    hints: &Privates,
    widths: Widths,
    bounds: Bounds,
) -> Vec<u8> {
    let identity = || Cid {
        registry: "Adobe".into(),
        ordering: "Identity".into(),
        supplement: 0,
        glyphs: (0..font.len()).map(|id| CidGlyph { cid: id as u16, private: hints.of_glyph(id) as u8 }).collect(),
    };
    let cid = font.postscript.cid.clone().or_else(|| font.is_cid_keyed().then(identity));
    let (mut strings, name) = (Strings::new(), font.info().postscript_name());
    let top = top_dict(font, cid.as_ref(), bounds, &mut strings);
    let keys: Vec<u16> = match &cid {
        Some(cid) => cid.glyphs[1..].iter().map(|glyph| glyph.cid).collect(),
        None => {
            strings.known.reserve(font.len());
            font.names[1..].iter().map(|name| strings.sid(name)).collect()
        }
    };
    let mut dict_names = vec![];
    if cid.is_some() {
        dict_names.extend((0..hints.dicts.len()).map(|i| strings.sid(&format!("{name}-{i}"))));
    }
    let programs = programs.with_real_masks();
    let [global, local] = &programs.subroutines;

    // All Private DICTs share the local subroutines, which follow the last of them.
    let (mut privates, mut behind) = (vec![], 0);
    for hints in hints.dicts.iter().rev() {
        let mut private = Dict(hints.clone());
        private.put(dict::DEFAULT_WIDTH, &[widths.default.into()]);
        private.put(dict::NOMINAL_WIDTH, &[widths.nominal.into()]);
        if !local.is_empty() {
            behind += private.0.len() + 6;
            private.offsets(dict::SUBRS, &[behind]);
        }
        privates.insert(0, private.0);
    }

    // Offsets have a fixed size, so a first pass with zeros finds where everything lies.
    let mut places = [0; 5];
    let (mut out, charset) = (vec![], charset(&keys));
    for _ in 0..2 {
        let [charset_at, select_at, glyphs_at, array_at, mut private_at] = places;
        let mut top = Dict(top.0.clone());
        top.offsets(dict::CHARSET, &[charset_at]);
        top.offsets(dict::CHARSTRINGS, &[glyphs_at]);
        if cid.is_some() {
            top.offsets(dict::FD_ARRAY, &[array_at]);
            top.offsets(dict::FD_SELECT, &[select_at]);
        } else {
            top.offsets(dict::PRIVATE, &[privates[0].len(), private_at]);
        }
        out.clear();
        out.extend([1, 0, 4, 4]);
        index(&mut out, &[name.clone().into()]);
        index(&mut out, &[top.0]);
        index(&mut out, &strings.added);
        index(&mut out, global);
        places[0] = out.len();
        out.extend(&charset);
        places[1] = out.len();
        out.extend(cid.iter().flat_map(|cid| fd_select(&cid.glyphs)));
        places[2] = out.len();
        index(&mut out, &programs.glyphs);
        places[3] = out.len();
        let font_dict = |(&name, private): (&u16, &Vec<u8>)| {
            let mut dict = Dict::default();
            dict.put(dict::FONT_NAME, &[name.into()]);
            if font.units_per_em != 1000 {
                // The two matrices are multiplied, and this one would otherwise default to a thousandth.
                dict.put(dict::FONT_MATRIX, &[1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
            }
            dict.offsets(dict::PRIVATE, &[private.len(), private_at]);
            private_at += private.len();
            dict.0
        };
        if cid.is_some() {
            index(&mut out, &dict_names.iter().zip(&privates).map(font_dict).collect::<Vec<_>>());
        }
        places[4] = out.len();
        out.extend(privates.iter().flatten());
        if !local.is_empty() {
            index(&mut out, local);
        }
    }
    out
}
