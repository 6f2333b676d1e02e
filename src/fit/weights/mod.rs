//! Every weight and threshold of the default fitter, with its unit and its reason. There is a file for each stage.
//!
//! Costs are in *points*: a line costs 1 and a cubic 3. Log-odds are in nats. The weights that restore polygons and
//! tracings are in [`tuned`], and `training/run tune` sets them. `cargo bench --bench quality` shows what a change to any
//! value does. Those that other files mark as *tuned* serve pixels and drawn outlines, and the tuner does not cover them.
//!
//! A kink has a price in two places, for two questions. [`drawn::KINK`] steers the search, and is high because a
//! curve has other ways to go. [`run::KINK`] decides whether a designer's own run is replaced, and is just over one
//! cubic, since mending a kink is worth one more curve and no more.

pub(super) mod conventions;
pub(super) mod drawn;
pub(super) mod haste;
pub(super) mod joint;
pub(super) mod masters;
pub(super) mod outlines;
pub(super) mod pixels;
pub(super) mod print;
pub(super) mod round;
pub(super) mod run;
pub(super) mod search;
pub(super) mod solve;
pub(super) mod style;
pub(super) mod survey;
pub(super) mod tuned;
pub(super) mod verify;

/// A factor that rises from 0 at `from` to 1 at `to`.
#[derive(Clone, Copy)]
pub(super) struct Ramp {
    from: f64,
    to: f64,
}

const fn ramp(from: f64, to: f64) -> Ramp {
    Ramp { from, to }
}

impl Ramp {
    pub fn at(self, value: f64) -> f64 {
        ((value - self.from) / (self.to - self.from)).clamp(0.0, 1.0)
    }
}
