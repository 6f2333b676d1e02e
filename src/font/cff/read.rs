//! Reads outlines and font-wide values from a CFF table.

use kurbo::{Affine, Point};
use read_fonts::ps::cff::dict::{Entry, entries};
use read_fonts::ps::cff::index::Index;
use read_fonts::ps::cff::{CffFontRef, Subfont};
use read_fonts::ps::charstring::CommandSink;
use read_fonts::ps::{Sid, Transform};
use read_fonts::types::{Fixed, GlyphId};

use super::blends::Blends;
use super::{Cid, CidGlyph, PostScript, dict};
use crate::error::{Result, bad_font};
use crate::font::limits::MOST_POINTS;
use crate::outline::variable::{Delta, VariableOutline};
use crate::outline::{Builder, Outline};

pub(in crate::font) const STROKED: &str =
    "it is a stroked font (PaintType 2), whose contours are the path of a pen; expand the strokes in a font editor";

const MALFORMED: &str = "its charstring is malformed, or nests subroutines more than 10 deep, or never ends";

/// Takes the commands of a charstring.
#[derive(Default)]
pub(in crate::font) struct Pen {
    builder: Builder,
    commands: usize,
    pub hinted: bool,
}

impl Pen {
    fn draw(&mut self, command: impl FnOnce(&mut Builder)) {
        self.commands += 1;
        if self.commands <= MOST_POINTS {
            command(&mut self.builder);
        }
    }

    /// The outline under a font's matrix.
    pub fn finish(self, transform: Transform) -> Result<Outline, String> {
        if self.commands > MOST_POINTS {
            return Err(format!("it has more than {MOST_POINTS} points"));
        }
        let (m, outline) = (transform.matrix, self.builder.finish());
        // The scale leads to 26.6 numbers.
        let scale = Affine::scale(transform.scale.map_or(1.0, |scale| scale.to_f64() / 64.0));
        let [xx, yx, xy, yy] = [m.xx, m.yx, m.xy, m.yy].map(Fixed::to_f64);
        // The offset is held in integer units.
        let affine = scale * Affine::new([xx, yx, xy, yy, m.dx.to_bits().into(), m.dy.to_bits().into()]);
        Ok(if affine == Affine::IDENTITY { outline } else { outline.transformed(affine) })
    }
}

fn point(x: Fixed, y: Fixed) -> Point {
    Point::new(x.to_f64(), y.to_f64())
}

impl CommandSink for Pen {
    fn move_to(&mut self, x: Fixed, y: Fixed) {
        self.draw(|pen| pen.move_to(point(x, y)));
    }

    fn line_to(&mut self, x: Fixed, y: Fixed) {
        self.draw(|pen| pen.line_to(point(x, y)));
    }

    fn curve_to(&mut self, ax: Fixed, ay: Fixed, bx: Fixed, by: Fixed, x: Fixed, y: Fixed) {
        self.draw(|pen| pen.curve_to(point(ax, ay), point(bx, by), point(x, y)));
    }

    fn close(&mut self) {
        self.builder.close();
    }

    fn hstem(&mut self, _: Fixed, _: Fixed) {
        self.hinted = true;
    }

    fn vstem(&mut self, _: Fixed, _: Fixed) {
        self.hinted = true;
    }
}

pub(in crate::font) struct CffGlyphs<'a> {
    font: CffFontRef<'a>,
    subfonts: Vec<Option<Subfont>>,
    blends: Option<Blends>,
}

impl<'a> CffGlyphs<'a> {
    pub fn new(data: &'a [u8], units_per_em: u16) -> Result<Self> {
        let font =
            CffFontRef::new(data, 0, Some(units_per_em.into())).map_err(|_| bad_font!("the CFF table is malformed"))?;
        // Renderers take a plain font's em from `head`, whatever the size that its matrix gives.
        let font = if font.is_cid() { font } else { CffFontRef::new(data, 0, None).unwrap_or(font) };
        Ok(Self {
            blends: font.var_store().map(Blends::new).transpose()?,
            subfonts: (0..font.num_subfonts()).map(|i| font.subfont(i, &[]).ok()).collect(),
            font,
        })
    }

    fn subfont(&self, id: usize) -> Result<&Subfont, &'static str> {
        let index = self.font.subfont_index(GlyphId::new(id as u32));
        index
            .and_then(|i| self.subfonts.get(usize::from(i))?.as_ref())
            .ok_or("its Private DICT is missing or malformed")
    }

    /// A glyph of a CFF2 table, with its deltas.
    pub fn varied(&self, id: usize) -> Result<VariableOutline, String> {
        let (Some(blends), subfont) = (&self.blends, self.subfont(id)?) else {
            return Ok(VariableOutline::new(self.get(id)?, []));
        };
        let draw = |region: Option<usize>| {
            let mut pen = Pen { builder: Builder::keeping_all(), ..Pen::default() };
            blends.draw(&self.font, subfont, id, region, &mut pen).ok_or(MALFORMED)?;
            pen.finish(self.font.transform(subfont, None))
        };
        let (default, mut deltas) = (draw(None)?, vec![]);
        for (index, region) in blends.regions.iter().enumerate() {
            let mut outline = draw(Some(index))?;
            if outline != default {
                if !outline.is_compatible(&default) {
                    return Err(MALFORMED.into());
                }
                outline.add_scaled(&default, -1.0);
                deltas.push(Delta { region: region.clone(), outline });
            }
        }
        Ok(VariableOutline::new(default, deltas).tidied())
    }

    fn draw(&self, id: usize) -> Result<(Pen, Transform), String> {
        let (subfont, mut pen) = (self.subfont(id)?, Pen::default());
        self.font.evaluate_charstring(subfont, GlyphId::new(id as u32), &[], &mut pen).map_err(|_| MALFORMED)?;
        Ok((pen, self.font.transform(subfont, None)))
    }

    pub fn get(&self, id: usize) -> Result<Outline, String> {
        self.draw(id).and_then(|(pen, transform)| pen.finish(transform))
    }
}

/// The font-wide values of a CFF table, and its glyph names if it has any.
pub(in crate::font) fn describe(
    data: &[u8],
    units_per_em: u16,
    count: usize,
) -> Result<(PostScript, Option<Vec<String>>)> {
    let glyphs = CffGlyphs::new(data, units_per_em)?;
    let font = &glyphs.font;
    let text = |sid: Sid| font.string(sid).map_or_else(String::new, crate::text::decode_latin_1);
    let hinted = (0..count).step_by(count / 16 + 1).any(|id| glyphs.draw(id).is_ok_and(|(pen, _)| pen.hinted));
    let mut postscript = PostScript { hinted, ..PostScript::default() };
    if font.version() != 1 {
        return Ok((postscript, None));
    }
    let Some(top) = top_dict(data) else { return Ok((postscript, None)) };
    let mut keys: Vec<Sid> = font.charset().iter().flat_map(|set| set.iter()).map(|(_, sid)| sid).take(count).collect();
    let mut dicts = vec![top];
    let is_stroked = dict::split(top).any(|(op, entry)| op == dict::PAINT_TYPE && dict::operands(entry) != [0.0]);
    if is_stroked {
        return Err(bad_font!("{STROKED}"));
    }
    for entry in entries(top, None).map_while(|entry| entry.ok()) {
        match entry {
            Entry::Notice(sid) => postscript.notice = Some(text(sid)),
            Entry::Weight(sid) => postscript.weight = Some(text(sid)),
            Entry::Copyright(sid) => postscript.copyright = Some(text(sid)),
            Entry::FdArrayOffset(offset) if font.is_cid() => {
                let array = data.get(offset..).and_then(|data| Index::new(data, false).ok()).unwrap_or_default();
                dicts = (0..array.count().min(256) as usize).map(|i| array.get(i).unwrap_or(&[])).collect();
            }
            Entry::Ros { registry, ordering, supplement } => {
                let (registry, ordering) = (text(registry), text(ordering));
                postscript.cid = Some(Cid { registry, ordering, supplement: supplement.to_i32(), glyphs: vec![] });
            }
            _ => {}
        }
    }
    postscript.privates = dicts.iter().map(|dict| hinting_entries(data, dict)).collect();
    let Some(cid) = &mut postscript.cid else { return Ok((postscript, Some(keys.into_iter().map(text).collect()))) };
    if keys.len() < count {
        keys = (0..count as u16).map(Sid::new).collect();
    }
    let private = |id: usize| font.subfont_index(GlyphId::new(id as u32)).filter(|&i| usize::from(i) < dicts.len());
    cid.glyphs = keys
        .iter()
        .enumerate()
        .map(|(id, key)| CidGlyph { cid: key.to_u16(), private: private(id).unwrap_or(0) as u8 })
        .collect();
    Ok((postscript, Some(keys.iter().map(|key| format!("cid{:05}", key.to_u16())).collect())))
}

fn top_dict(data: &[u8]) -> Option<&[u8]> {
    let names = data.get(usize::from(*data.get(2)?)..)?;
    Index::new(names.get(Index::new(names, false).ok()?.size_in_bytes()?..)?, false).ok()?.get(0)
}

/// The hinting entries of the Private DICT that a Top or Font DICT points to.
fn hinting_entries(data: &[u8], parent: &[u8]) -> Vec<u8> {
    let private = entries(parent, None).find_map(|entry| match entry {
        Ok(Entry::PrivateDictRange(range)) => data.get(range),
        _ => None,
    });
    // An entry without operands is an empty array.
    let wanted = |&(op, entry): &(u16, &[u8])| dict::is_hint(op) && entry[0] > 27;
    dict::split(private.unwrap_or(&[])).filter(wanted).flat_map(|(_, entry)| entry).copied().collect()
}
