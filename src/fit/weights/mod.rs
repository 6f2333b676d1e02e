//! The weights and thresholds that every kind of source shares, each with its unit and its reason. There is a file for
//! each stage. A kind of source has further ones in its own folder.
//!
//! Costs are in *points*: a line costs 1 and a cubic 3. Log-odds are in nats. `cargo bench --bench quality` shows what
//! a change to any value does. A value that is marked as *tuned* was found by trying others on that benchmark.
//!
//! A kink has a price in two places, for two questions. [`joint::KINK`] steers the search, and is high because a
//! curve has other ways to go. [`run::KINK`] decides whether a designer's own run is replaced, and is just over one
//! cubic, since mending a kink is worth one more curve and no more.

pub(crate) mod free;
pub(crate) mod joint;
pub(crate) mod masters;
pub(crate) mod pruning;
pub(crate) mod round;
pub(crate) mod run;
pub(crate) mod search;
pub(crate) mod solve;
pub(crate) mod style;

/// A factor that rises from 0 at `from` to 1 at `to`.
#[derive(Clone, Copy)]
pub(crate) struct Ramp {
    from: f64,
    to: f64,
}

pub(crate) const fn ramp(from: f64, to: f64) -> Ramp {
    Ramp { from, to }
}

impl Ramp {
    pub fn at(self, value: f64) -> f64 {
        ((value - self.from) / (self.to - self.from)).clamp(0.0, 1.0)
    }
}
