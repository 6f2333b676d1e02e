//! Finds the pairs of boxes that meet among many, by comparing eight at a time.

use std::ops::ControlFlow;

use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use kurbo::Rect;

/// Boxes in a block: those that one vector compares at once.
const BLOCK: usize = 8;

/// The left, bottom, right and top sides of some boxes. Rounding to single precision keeps their order.
#[derive(Clone, Copy)]
struct BoxBlock([[f32; BLOCK]; 4]);

impl BoxBlock {
    const EMPTY: Self = Self([[f32::MAX; BLOCK], [f32::MAX; BLOCK], [f32::MIN; BLOCK], [f32::MIN; BLOCK]]);

    fn all_of(boxes: impl Iterator<Item = [f32; 4]>) -> Vec<Self> {
        let mut blocks = Vec::with_capacity(boxes.size_hint().0.div_ceil(BLOCK));
        for (index, sides) in boxes.enumerate() {
            if index % BLOCK == 0 {
                blocks.push(Self::EMPTY);
            }
            (0..4).for_each(|side| blocks[index / BLOCK].0[side][index % BLOCK] = sides[side]);
        }
        blocks
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> [f32; 4] {
        [self.0[0][lane], self.0[1][lane], self.0[2][lane], self.0[3][lane]]
    }

    fn bounds(&self) -> [f32; 4] {
        let lowest = |side: usize| self.0[side].into_iter().fold(f32::MAX, |a, b| if a < b { a } else { b });
        let highest = |side: usize| self.0[side].into_iter().fold(f32::MIN, |a, b| if a > b { a } else { b });
        [lowest(0), lowest(1), highest(2), highest(3)]
    }

    /// A bit for each of its boxes that meets another.
    #[inline(always)]
    fn meeting<S: Simd>(&self, simd: S, [left, bottom, right, top]: [f32; 4]) -> u64 {
        let across =
            f32x8::from_slice(simd, &self.0[0]).simd_le(right) & f32x8::from_slice(simd, &self.0[2]).simd_ge(left);
        let up = f32x8::from_slice(simd, &self.0[1]).simd_le(top) & f32x8::from_slice(simd, &self.0[3]).simd_ge(bottom);
        (across & up).to_bitmask()
    }

    /// Bit `8 * i + k` tells whether box `i` of this block meets box `k` of the other.
    #[inline(always)]
    fn meetings<S: Simd>(&self, simd: S, other: &Self) -> u64 {
        let mut bits = 0;
        for lane in 0..BLOCK {
            bits |= other.meeting(simd, self.get(lane)) << (BLOCK * lane);
        }
        bits
    }
}

/// The places of the bits that are set, from the lowest.
#[inline(always)]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}

/// Visits the indices of each two boxes that meet, the lower first, until `visit` breaks off. Boxes that follow each
/// other should lie close together, as those of a contour's segments do, since whole blocks are compared first.
pub(crate) fn meeting_pairs(
    boxes: impl Iterator<Item = Rect>,
    mut visit: impl FnMut(usize, usize) -> ControlFlow<()>,
) -> ControlFlow<()> {
    /// Of the meetings within one block, those of a box with a later one.
    const LATER: u64 = 0x0080_C0E0_F0F8_FCFE;
    let blocks = BoxBlock::all_of(boxes.map(|rect| [rect.x0, rect.y0, rect.x1, rect.y1].map(|side| side as f32)));
    let groups = BoxBlock::all_of(blocks.iter().map(BoxBlock::bounds));
    dispatch!(Level::new(), simd => {
        for (first, block) in blocks.iter().enumerate() {
            let bounds = groups[first / BLOCK].get(first % BLOCK);
            for (number, group) in groups.iter().enumerate().skip(first / BLOCK) {
                for second in ones(group.meeting(simd, bounds)).map(|lane| BLOCK * number + lane) {
                    let wanted = match second.cmp(&first) {
                        std::cmp::Ordering::Less => continue,
                        std::cmp::Ordering::Equal => LATER,
                        std::cmp::Ordering::Greater => u64::MAX,
                    };
                    for bit in ones(block.meetings(simd, &blocks[second]) & wanted) {
                        visit(BLOCK * first + bit / BLOCK, BLOCK * second + bit % BLOCK)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    })
}

#[cfg(test)]
mod tests {
    use kurbo::Point;

    use super::*;
    use crate::outline::boxes::meet;

    #[test]
    fn every_pair_of_boxes_that_meet_is_visited_once() {
        let corner = |index: u32| Point::new((index * 37 % 101).into(), (index * index % 83).into());
        let boxes = Vec::from_iter((0..150).map(|index| Rect::from_origin_size(corner(index), (7.0, 4.0))));
        let all = (0..boxes.len()).flat_map(|first| (first + 1..boxes.len()).map(move |second| [first, second]));
        let mut visited = vec![];
        let _ = meeting_pairs(boxes.iter().copied(), |first, second| {
            visited.push([first, second]);
            ControlFlow::Continue(())
        });
        visited.sort_unstable();
        assert!(visited.len() > 100);
        assert_eq!(visited, Vec::from_iter(all.filter(|&[first, second]| meet(boxes[first], boxes[second]))));
    }
}
