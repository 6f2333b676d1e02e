//! Holds fits to the bound: the one measure of a fitted glyph, and the one loop that measures, blames and retries.

use kurbo::Point;

use super::scale::Scale;
use crate::measure::{Distance, changed_topology, distance, paired_distance};
use crate::outline::Outline;
use crate::outline::overlap::Prepared;
use crate::outline::trace::Trace;

/// A fit, and what is wrong with it.
pub(crate) struct Attempt<Fit, Fault = Point> {
    pub fit: Fit,
    pub faults: Vec<Fault>,
}

/// An outline and its distance from its source.
pub(crate) struct Measured {
    pub outline: Outline,
    pub error: Distance,
}

/// Measures an outline. Its faults are the places where it breaks the bound, or changes what is filled.
pub(crate) fn verify(source: &Prepared, outline: Outline, scale: &Scale) -> Attempt<Measured> {
    let paired = || paired_distance(&source.outline, &outline, scale.accepted(), scale.precision());
    let traced = || {
        let trace = Trace::new(&outline, scale.trace_error());
        distance(source.trace(), &trace, scale.tolerance, scale.precision())
    };
    // The step of a thin stroke often lies nearest to the stroke's other side, which no pairing sees.
    let may_pair = source.dust.is_empty() && scale.pixel.is_none();
    let mut error = may_pair.then(paired).flatten().unwrap_or_else(traced);
    let mut faults = std::mem::take(&mut error.over);
    // Once a contour has vanished, the rest cannot be paired with the source's.
    if outline.contours.len() == source.outline.contours.len() {
        faults.extend(changed_topology(source, &outline, scale.tolerance, scale.trace_error()));
    }
    Attempt { fit: Measured { outline, error }, faults }
}

/// A way of fitting that learns from its faults. Rounds count from 0.
pub(crate) trait Retry {
    type Fit;
    type Fault;

    /// The next fit with its faults, or `None` if there is nothing left to try.
    fn attempt(&mut self, round: usize) -> Option<Attempt<Self::Fit, Self::Fault>>;

    /// Tightens or gives up whatever caused the faults. Tells whether another attempt could do better.
    fn blame(&mut self, failed: Attempt<Self::Fit, Self::Fault>, round: usize) -> bool;

    /// The first fit that has no fault, within so many rounds.
    fn until_sound(&mut self, rounds: usize) -> Option<Self::Fit> {
        for round in 0..rounds {
            let attempt = self.attempt(round)?;
            if attempt.faults.is_empty() {
                return Some(attempt.fit);
            }
            if !self.blame(attempt, round) {
                break;
            }
        }
        None
    }
}
