//! What the parts of a composite do to each other.
//!
//! Each base is fitted alone, and that may turn its contours round or merge them. Where parts overlap, their windings
//! add up, so that a part which cut a hole could come to fill it.

use kurbo::Rect;

use crate::error::Result;
use crate::fit::Scale;
use crate::outline::Outline;
use crate::outline::fill::deepest_difference;
use crate::outline::overlap::{Overlaps, prepare};
use crate::outline::trace::Trace;

/// More parts are taken to meet. Telling that they lie apart takes quadratic time.
pub(super) const MOST_PARTS: usize = 64;

/// The parts of a composite, each in its place.
pub(super) struct PlacedParts(pub Vec<Outline>);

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
    pub fn fill_as(&self, source: impl FnOnce() -> Result<Outline>, error: f64, scale: &Scale) -> Result<bool> {
        if !self.may_meet() {
            return Ok(true);
        }
        let [before, after] = [source()?, self.whole()].map(|outline| Trace::new(&outline, scale.trace_error()));
        Ok(deepest_difference(&before, &after).depth <= error + 2.0 * scale.trace_error())
    }

    pub fn overlap(&self, scale: &Scale) -> bool {
        self.may_meet() && prepare(self.whole(), false, scale.trace_error()).overlaps != Overlaps::None
    }
}
