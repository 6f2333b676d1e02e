//! The two sides of a glyph, as the white beside it shows them. Lengths are in thousandths of the em.

use crate::outline::Outline;

/// Between the heights at which a side is measured. No serif is thinner.
const STEP: f64 = 10.0;
/// The heights that are measured, which hold any descender and accent.
const HEIGHTS: std::ops::Range<i32> = -50..120;
/// Steps up and down within which the ink of two letters faces each other.
const FACING: usize = 4;
/// Deeper white makes no difference to how two letters are kerned.
const DEEPEST_COMPARED: f64 = 120.0;

/// For each height that has ink, how far that reaches from the origin: to the left, and to the right.
pub(super) struct Profile(Vec<Option<[f64; 2]>>);

impl Profile {
    /// `outline` is a polygon that stands upright.
    pub fn of(outline: &Outline) -> Self {
        let mut rows: Vec<Option<[f64; 2]>> = vec![None; HEIGHTS.len()];
        for point in outline.segments().map(|seg| seg.start()) {
            let row = ((point.y / STEP).round() as i32).clamp(HEIGHTS.start, HEIGHTS.end - 1) - HEIGHTS.start;
            let [left, right] = rows[row as usize].get_or_insert([f64::MIN; 2]);
            (*left, *right) = (left.max(-point.x), right.max(point.x));
        }
        Self(rows)
    }

    fn reaches(&self, side: usize) -> impl Iterator<Item = (f64, Option<f64>)> + Clone {
        HEIGHTS.zip(&self.0).map(move |(row, reach)| (f64::from(row) * STEP, reach.map(|reach| reach[side])))
    }

    /// How far one side reaches between the baseline and `top`, and the mean depth of the white behind that, for each
    /// of the greatest depths that count. A mark that has no ink there is measured over its own height.
    pub fn side<const N: usize>(&self, side: usize, top: Option<f64>, deepest: [f64; N]) -> (f64, [f64; N]) {
        let in_zone =
            self.reaches(side).filter(|&(y, reach)| top.map_or(reach.is_some(), |top| (0.0..=top).contains(&y)));
        let Some(extreme) = in_zone.clone().filter_map(|(_, reach)| reach).reduce(f64::max) else {
            return if top.is_some() { self.side(side, None, deepest) } else { (0.0, [0.0; N]) };
        };
        let depths = in_zone.map(|(_, reach)| reach.map_or(f64::MAX, |reach| extreme - reach));
        (
            extreme,
            deepest.map(|deepest| {
                depths.clone().map(|depth| depth.min(deepest)).sum::<f64>() / depths.clone().count() as f64
            }),
        )
    }

    /// The mean difference in the depth of the white behind one side of two glyphs, over the heights that either has.
    pub fn difference(&self, other: &Self, side: usize) -> f64 {
        let depths = |profile: &Self| {
            let (extreme, []) = profile.side(side, None, []);
            Vec::from_iter(
                profile.reaches(side).map(|(_, reach)| reach.map(|reach| (extreme - reach).min(DEEPEST_COMPARED))),
            )
        };
        let rows = depths(self).into_iter().zip(depths(other)).filter(|(one, two)| one.is_some() || two.is_some());
        let differences =
            rows.map(|(one, two)| (one.unwrap_or(DEEPEST_COMPARED) - two.unwrap_or(DEEPEST_COMPARED)).abs());
        crate::anatomy::mean(&Vec::from_iter(differences))
    }

    /// The distance between the origins of this glyph and the `next` at which their ink meets. `None` if they pass each
    /// other.
    pub fn contact(&self, next: &Self) -> Option<f64> {
        let in_row = |(row, reach): (usize, &Option<[f64; 2]>)| {
            let facing = &next.0[row.saturating_sub(FACING)..(row + FACING + 1).min(next.0.len())];
            Some((*reach)?[1] + facing.iter().flatten().map(|reach| reach[0]).reduce(f64::max)?)
        };
        self.0.iter().enumerate().filter_map(in_row).reduce(f64::max)
    }
}
