//! Remembers what the model said of recent bitmaps.
//!
//! A piece is read to find its pinches, and again, perhaps mirrored, to be fitted. The model gives a mirrored bitmap
//! exactly the mirrored answer, so one run serves for both.

use super::canvas::{Canvas, LatticePoint};
use super::model::RawHalf;
use super::weights::MOST_EDGES;
use crate::fit::cache::Cache;

/// The bytes of its keys: enough for the parts that neighbouring ideographs share. The answers take nine times as much.
const REMEMBERED: usize = 4 << 20;

/// For each edge of a bitmap in its standard form, in the order of their numbers: its two halves.
pub(super) struct OutputCache(Cache<Box<[[RawHalf; 2]]>>);

/// One pixel's edge: the corner at which it starts, and its heading.
pub(super) type LatticeEdge = [LatticePoint; 2];

/// A number for each edge that tells where it lies and which way it runs, and the edge's index. They are in order.
fn numbered(edges: &[LatticeEdge], width: i32, is_mirrored: bool) -> Vec<(u32, usize)> {
    let number = |&[[x, y], [dx, dy]]: &LatticeEdge| {
        // A mirror image is walked backwards.
        let ([x, y], [dx, dy]) = if is_mirrored { ([width - x - dx, y + dy], [dx, -dy]) } else { ([x, y], [dx, dy]) };
        (x as u32) << 17 | (y as u32) << 4 | ((dx + 1) as u32) << 2 | (dy + 1) as u32
    };
    let mut numbers: Vec<(u32, usize)> = edges.iter().map(number).zip(0..).collect();
    numbers.sort_unstable_by_key(|&(number, _)| number);
    numbers
}

impl OutputCache {
    pub fn new() -> Self {
        Self(Cache::new(REMEMBERED))
    }

    /// The halves of each edge of a bitmap that those edges enclose. `run` gives them, unless the bitmap or its mirror
    /// image was met lately.
    pub fn halves(
        &self,
        canvas: &Canvas,
        edges: &[LatticeEdge],
        run: impl FnOnce() -> Vec<[RawHalf; 2]>,
    ) -> Vec<[RawHalf; 2]> {
        if edges.len() > MOST_EDGES {
            return run();
        }
        let is_mirrored = canvas.is_after_its_mirror_image();
        let edges = numbered(edges, canvas.width(), is_mirrored);
        let mut key = Vec::with_capacity(4 * edges.len());
        edges.iter().for_each(|(number, _)| key.extend(number.to_le_bytes()));

        let turned = |[start, end]: [RawHalf; 2]| if is_mirrored { [end, start] } else { [start, end] };
        let recalled = self.0.get(&key, |known| {
            let mut halves = known.to_vec();
            edges.iter().zip(known).for_each(|(&(_, index), &remembered)| halves[index] = turned(remembered));
            halves
        });
        recalled.unwrap_or_else(|| {
            let halves = run();
            self.0.put(&key, edges.iter().map(|&(_, index)| turned(halves[index])).collect());
            halves
        })
    }
}
