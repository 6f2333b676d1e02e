//! What the parts of a composite do to each other.
//!
//! Each base is fitted alone, and that may turn its contours round or merge them. Where parts overlap, their windings
//! add up, so that a part which cut a hole could come to fill it.

use kurbo::Rect;

use super::Outline;
use super::fill::deepest_difference;
use super::flat::FlatOutline;
use crate::error::Result;

/// More parts are taken to meet. Telling that they lie apart takes quadratic time.
pub(crate) const MOST_PARTS: usize = 64;

/// The parts of a composite, each in its place.
pub(crate) struct PlacedParts(pub Vec<Outline>);

impl PlacedParts {
    pub fn whole(&self) -> Outline {
        Outline { contours: self.0.iter().flat_map(|part| part.contours.iter().cloned()).collect() }
    }

    fn may_meet(&self) -> bool {
        let boxes: Vec<Rect> = self.0.iter().filter_map(Outline::bounds).collect();
        let meets_earlier = |index: usize| boxes[..index].iter().any(|earlier| earlier.overlaps(boxes[index]));
        boxes.len() > MOST_PARTS || (0..boxes.len()).any(meets_earlier)
    }

    /// Whether they fill what `source` does, but for what their own `error` explains.
    pub fn fill_as(&self, source: impl FnOnce() -> Result<Outline>, error: f64, flattening_error: f64) -> Result<bool> {
        if !self.may_meet() {
            return Ok(true);
        }
        let [before, after] = [source()?, self.whole()].map(|outline| FlatOutline::new(&outline, flattening_error));
        Ok(deepest_difference(&before, &after).depth <= error + 2.0 * flattening_error)
    }
}
