//! Putting points on the lattice. Lengths are in lattice steps.

/// The cost of a smooth join whose node lies one step off the line between its neighbours. Tuned.
pub const ROUGHNESS: f64 = 2.8;
/// The cost of a smooth join that rounding turns into a kink: a veto, unless every choice has one.
pub const KINK: f64 = 50.0;
/// A node's move along the outline against one across it, squared. Sliding changes the shape little.
pub const SLIDING: f64 = 0.1;
/// The share of a join's roughness that counts while the other handle can still adapt to this one.
pub const PROVISIONAL: f64 = 0.1;
/// The cost of a handle's squared move. It only breaks ties.
pub const DRIFT: f64 = 0.01;
/// Scales a curve's error so that moving all of it by the tolerance costs about 8, on a par with a rough join.
pub const ERROR_SCALE: f64 = 2.0;
/// Font units. A run's end direction stands for a handle so long that it cannot give.
pub const PINNED_HANDLE: f64 = 1e3;
/// The share of its limit that a sample may use once its curve is mended. The rest covers the sample's slide.
pub const MENDED_EXCESS: f64 = 0.98;
