//! Combining marks. A terminal draws one into the cell of its letter, so its font may give it a whole cell.

use kurbo::Affine;
use unicode_bidi::{BidiClass, bidi_class};

use crate::font::build::NewGlyph;

/// Whether a character lies among the blocks of Hebrew, Arabic and their kin.
fn is_right_to_left(character: char) -> bool {
    matches!(
        u32::from(character),
        0x0590..=0x08FF | 0xFB1D..=0xFDFF | 0xFE70..=0xFEFF | 0x10800..=0x10FFF | 0x1E800..=0x1EFFF
    )
}

/// Takes the advance from each mark that has one, and puts it over the cell before. Gives their names.
pub(super) fn overstrike(glyphs: &mut [NewGlyph]) -> Vec<String> {
    let mut moved = vec![];
    for glyph in glyphs.iter_mut().filter(|glyph| glyph.advance > 0.0) {
        let Some(&first) = glyph.characters.first() else { continue };
        if glyph.characters.iter().all(|&character| bidi_class(character) == BidiClass::NSM) {
            let outline = glyph.glyph.outline.outline();
            // From right to left, the pen stands at the letter's left edge already. A mark may be drawn back there too.
            let is_placed = is_right_to_left(first) || outline.bounds().is_some_and(|bounds| bounds.center().x < 0.0);
            let shift = if is_placed { 0.0 } else { -glyph.advance };
            glyph.glyph = (&outline.transformed(Affine::translate((shift, 0.0)))).into();
            glyph.advance = 0.0;
            moved.push(glyph.name.clone());
        }
    }
    moved
}
