//! The one loop that measures a fit, blames its faults and tries again.

use kurbo::Point;

/// A fit, and what is wrong with it.
pub(crate) struct Attempt<Fit, Fault = Point> {
    pub fit: Fit,
    pub faults: Vec<Fault>,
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
    fn until_valid(&mut self, rounds: usize) -> Option<Self::Fit> {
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
