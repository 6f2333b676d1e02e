//! Writes a glyph's stems and hint masks, by section 4.3 of Adobe's Technical Note 5177.

use super::operands::{Program, SIZED_MASKS, STEMS};
use crate::font::hints::{GlyphHints, Mask};
use crate::outline::FIXED;

/// Declares the stems. `None` if a step between two is too long for the format.
pub(super) fn declare(program: &mut Program, hints: &GlyphHints, has_masks: bool) -> Option<()> {
    for (axis, stems) in hints.stems.iter().enumerate().filter(|(_, stems)| !stems.is_empty()) {
        let mut last = vec![0; stems[0].edges.len()];
        for side in stems.iter().flat_map(|stem| [0, 1].map(|side| stem.edges.iter().map(move |edges| edges[side]))) {
            let now: Vec<i64> = side.map(|at| (at * FIXED).round() as i64).collect();
            let steps: Vec<i32> =
                now.iter().zip(&last).map(|(now, last)| (now - last).try_into().ok()).collect::<Option<_>>()?;
            program.operand(|layer| steps[layer]);
            last = now;
        }
        // The first mask declares the vertical stems before it.
        if axis == 0 || !has_masks {
            program.operator(STEMS[axis + 2 * usize::from(has_masks)]);
        }
    }
    Some(())
}

pub(super) fn mask(program: &mut Program, hints: &GlyphHints, mask: Mask) {
    let size = hints.count().div_ceil(8);
    program.operator(SIZED_MASKS[size - 1]);
    program.bytes.extend(&mask.reverse_bits().to_be_bytes()[..size]);
}
