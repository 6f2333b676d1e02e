//! Hint replacement. Stems that overlap cannot be active together, so the path is cut where it needs another set.

use super::GlyphHints;
use crate::outline::Outline;

/// A bit for each stem, from the lowest bit: the horizontal ones, and then the vertical ones.
pub(crate) type Mask = u64;

/// A new mask, before a command of a contour. Command 0 is its move.
pub(crate) struct MaskChange {
    pub contour: usize,
    pub command: usize,
    pub mask: Mask,
}

fn bits(mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

impl GlyphHints {
    fn clashes(&self, mask: Mask) -> Mask {
        bits(mask).fold(0, |all, stem| all | self.conflicts[stem])
    }

    /// Adds those of `more` that clash with nothing, from the worthiest.
    fn filled(&self, mask: Mask, more: Mask) -> Mask {
        let wanted = self.by_worth.iter().filter(|&&stem| more >> stem & 1 == 1);
        wanted.fold(mask, |mask, &stem| if self.conflicts[stem] & mask == 0 { mask | 1 << stem } else { mask })
    }

    /// The masks of an outline whose contours end with the segments `lasts`. There are none if no stems overlap.
    pub fn masks(&self, outline: &Outline, lasts: &[usize]) -> Vec<MaskChange> {
        if self.conflicts.iter().all(|&conflicts| conflicts == 0) {
            return vec![];
        }
        let mut changes = vec![MaskChange { contour: 0, command: 0, mask: 0 }];
        for (contour, (segs, &last)) in outline.contours.iter().zip(lasts).enumerate() {
            let wants = |command: usize| self.wants[contour][(last + 1 + command) % segs.len()];
            // A closing line is not written.
            for command in 0..=segs.len() - usize::from(segs[last].is_line()) {
                let (needed, open) = (self.filled(0, wants(command)), changes.len() - 1);
                if self.clashes(needed) & changes[open].mask == 0 {
                    changes[open].mask |= needed;
                } else {
                    // The node before stays where it was if it can, so that the segment leaves it in the same
                    // direction.
                    changes.push(MaskChange {
                        contour,
                        command,
                        mask: self.filled(needed, command.checked_sub(1).map_or(0, wants)),
                    });
                }
            }
        }
        changes.iter_mut().for_each(|change| change.mask = self.filled(change.mask, Mask::MAX));
        changes
    }
}
