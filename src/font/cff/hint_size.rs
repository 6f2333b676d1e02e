//! Counts the bytes that the charstrings of a CFF or CFF2 table spend on hints.

use read_fonts::ps::cff::{CffFontRef, index::Index};
use read_fonts::types::GlyphId;

use super::operands::{
    BLEND, CALL_GLOBAL, CALL_LOCAL, COUNTER_MASK, END, ESCAPE, HINT_MASK, RETURN, STEMS, VS_INDEX, plain_size,
};

const MOST_NESTING: usize = 10;
/// Tokens that are run for each byte of the table. Real fonts take under twenty.
const MOST_WORK: usize = 100;

struct HintScan<'a> {
    font: &'a CffFontRef<'a>,
    local: Index<'a>,
    /// For each byte of the table, whether it serves a hint.
    marks: Vec<bool>,
    /// The tokens since the stack was last cleared. They belong to the operator that clears it next.
    pending: Vec<&'a [u8]>,
    depth: usize,
    last_number: i32,
    stems: usize,
    set: usize,
    work: usize,
}

impl<'a> HintScan<'a> {
    fn mark(&mut self) {
        self.stems += self.depth / 2;
        for token in &self.pending {
            let start = token.as_ptr() as usize - self.font.data().as_ptr() as usize;
            self.marks[start..start + token.len()].fill(true);
        }
    }

    /// `None` once the glyph has ended, or is found to be damaged.
    fn run(&mut self, mut program: &'a [u8], nesting: usize) -> Option<()> {
        while let Some(&first) = program.first() {
            self.work = self.work.checked_sub(1)?;
            let is_mask = [HINT_MASK, COUNTER_MASK].contains(&first);
            let size = if is_mask {
                1 + (self.stems + self.depth / 2).div_ceil(8)
            } else {
                plain_size(first) + usize::from(first == ESCAPE)
            };
            let token = program.split_off(..size)?;
            self.pending.push(token);
            match first {
                28 | 32.. => (self.last_number, self.depth) = (value(token), self.depth + 1),
                CALL_LOCAL | CALL_GLOBAL if nesting < MOST_NESTING => {
                    let index = if first == CALL_LOCAL { &self.local } else { self.font.global_subrs() };
                    let body = index.get(usize::try_from(self.last_number + index.subr_bias()).ok()?)?;
                    self.depth = self.depth.checked_sub(1)?;
                    self.run(body, nesting + 1)?;
                }
                RETURN => return Some(()),
                BLEND => {
                    let regions =
                        self.font.var_store()?.item_variation_data().get(self.set)?.ok()?.region_indexes().len();
                    self.depth = self.depth.checked_sub(1 + regions * usize::try_from(self.last_number).ok()?)?;
                }
                END | CALL_LOCAL | CALL_GLOBAL => return None,
                _ => {
                    if is_mask || STEMS.contains(&first) {
                        self.mark();
                    } else if first == VS_INDEX {
                        self.set = usize::try_from(self.last_number).ok()?;
                    }
                    self.pending.clear();
                    self.depth = 0;
                }
            }
        }
        Some(())
    }
}

/// The whole part of a number.
fn value(token: &[u8]) -> i32 {
    let first = i32::from(token[0]);
    match first {
        28 | 255 => i16::from_be_bytes([token[1], token[2]]).into(),
        247..=250 => (first - 247) * 256 + i32::from(token[1]) + 108,
        251..=254 => -(first - 251) * 256 - i32::from(token[1]) - 108,
        _ => first - 139,
    }
}

pub(in crate::font) fn hint_size(table: &[u8]) -> usize {
    let Ok(font) = CffFontRef::new(table, 0, None) else { return 0 };
    let subfonts: Vec<_> = (0..font.num_subfonts()).map(|index| font.subfont(index, &[]).ok()).collect();
    let (mut marks, mut work) = (vec![false; table.len()], MOST_WORK * table.len());
    let mut glyph = |id: u32| {
        let subfont = subfonts.get(usize::from(font.subfont_index(GlyphId::new(id))?))?.as_ref()?;
        let at = Some(subfont.subrs_offset() as usize).filter(|&at| at > 0);
        let local = at.and_then(|at| Index::new(table.get(at..)?, font.version() == 2).ok()).unwrap_or_default();
        let (program, set) = (font.charstrings().get(id as usize)?, subfont.vs_index().into());
        let mut walk = HintScan {
            font: &font,
            local,
            marks: std::mem::take(&mut marks),
            pending: vec![],
            depth: 0,
            last_number: 0,
            stems: 0,
            set,
            work,
        };
        walk.run(program, 0);
        (marks, work) = (walk.marks, walk.work);
        Some(())
    };
    (0..font.num_glyphs()).for_each(|id| _ = glyph(id));
    marks.into_iter().filter(|&is_hint| is_hint).count()
}
