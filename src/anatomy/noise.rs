//! How far a measurement of a noisy source can be trusted.

use serde::Deserialize;

/// What it takes to believe that two measurements are of one value. `training/tuning` sets these.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pooling {
    /// Cells. The standard error of a bowl's extremum, or of a corner's place.
    pub round_error: f64,
    /// Cells. The standard error of a very long line that lies on no lattice.
    pub line_error: f64,
    /// Cells. The further error of a line one cell long, which falls with the root of the length.
    pub short_line_error: f64,
    /// Nats that a new shared value must gain.
    pub new_value: f64,
    /// Nats that a value must gain if other kinds of glyph have it already.
    pub known_value: f64,
    /// Nats for each measurement that would be taken for the wrong one of two near values. Equal stems would then
    /// differ.
    pub confusion: f64,
    /// The share of stems that are taken to have a width of their own, in each cell of the range.
    pub stray_stems: f64,
    /// The share of bowls that are taken to have a width of their own, in each cell of the range.
    pub stray_bowls: f64,
    /// The share of serifs that are taken to have a thickness of their own, in each cell of the range.
    pub stray_slabs: f64,
    /// The share of serifs that are taken to have a length of their own, in each cell of the range.
    pub stray_serif_lengths: f64,
    /// The share of tops and bottoms that are taken to have a height of their own, in each cell of the range.
    pub stray_heights: f64,
    /// The trust in a standard width to tell where in its cell a top lay. Bars at one height all share its error.
    pub widening: f64,
    /// Cells by which a line's end may miss the font's slant, and still have it.
    pub off_slant: f64,
    /// Standard errors by which an equality may move an edge.
    pub reach: f64,
}

/// The noise of a polygon or a tracing. Lengths are in font units.
#[derive(Clone, Copy)]
pub(crate) struct Noise {
    pub cell: f64,
    /// The lattice that axis-aligned lines were snapped to, if the source is a polygon.
    pub lattice: Option<f64>,
    pub pooling: &'static Pooling,
}

/// How a measurement may differ from the truth.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum ErrorModel {
    /// By anything up to half of this cell.
    Snapped(f64),
    /// By the difference of two such errors.
    SnappedTwice(f64),
    /// By a normal error with this standard deviation.
    Normal(f64),
}

/// Font units. A lattice that was rounded into another em moves an edge by up to this much more.
const ROUNDING: f64 = 0.5;
/// The share by which the likelihood of a snapped edge falls from the middle of its cell to the end.
const PEAK: f64 = 0.35;
/// Standard errors beyond which a normal error has no likelihood worth counting.
const TAIL: f64 = 5.0;
/// The share of normal errors that are twice as large as the rest. Without them, each outlier would found a value.
const WIDE_SHARE: f64 = 0.2;

impl ErrorModel {
    /// A line that a lattice shows on the baseline was drawn there.
    pub const BASELINE: Self = Self::Snapped(0.0);

    pub fn variance(self) -> f64 {
        match self {
            Self::Snapped(cell) => cell.max(1.0).powi(2) / 12.0,
            Self::SnappedTwice(cell) => cell * cell / 6.0,
            Self::Normal(error) => error * error,
        }
    }

    /// The noise of the distance between two edges.
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::BASELINE, known) | (known, Self::BASELINE) => known,
            (Self::Snapped(a), Self::Snapped(b)) => Self::SnappedTwice(a.max(b)),
            _ => Self::Normal((self.variance() + other.variance()).sqrt()),
        }
    }

    /// The largest error that has any likelihood.
    pub fn most(self) -> f64 {
        match self {
            Self::Snapped(cell) => cell / 2.0 + ROUNDING,
            Self::SnappedTwice(cell) => cell + if cell == cell.round() { 0.0 } else { ROUNDING },
            Self::Normal(error) => TAIL * error,
        }
    }

    /// The density of an error.
    pub fn likelihood(self, error: f64) -> f64 {
        let share = error.abs() / self.most();
        match self {
            _ if share >= 1.0 => 0.0,
            // In truth it is even. The peak keeps a value from going to the end of its cell to take in a few strays.
            Self::Snapped(_) => (1.0 - PEAK * share * share) / ((2.0 - 2.0 * PEAK / 3.0) * self.most()),
            Self::SnappedTwice(_) => (1.0 - share) / self.most(),
            Self::Normal(deviation) => {
                let wide = libm::exp(-0.125 * (error / deviation).powi(2));
                ((1.0 - WIDE_SHARE) * (wide * wide).powi(2) + WIDE_SHARE * wide / 2.0)
                    / (deviation * std::f64::consts::TAU.sqrt())
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Measurement {
    pub value: f64,
    pub error_model: ErrorModel,
}

impl Measurement {
    pub fn likelihood(&self, truth: f64) -> f64 {
        self.error_model.likelihood(self.value - truth)
    }
}
