//! Reading a tracing. A step is one cell long.

pub use crate::source::polyline::weights::{POSSIBLE_CORNER, SURELY_AXIS_ALIGNED, SURELY_STRAIGHT};

/// Cells. The tolerance of a tracing unless one is given. Blur and a tracer together cut a corner by about this much.
pub const TRACING_TOLERANCE: f64 = 2.0;
/// Cells. Under a finer tolerance a tracing's noise cannot be taken out, and it is fitted as it is drawn.
pub const FINEST_TRACING_TOLERANCE: f64 = 0.75;
/// A contour of fewer steps is a speck, which has no shape that the model could tell.
pub const FEWEST_STEPS: f64 = 8.0;
/// A contour of more steps is fitted as it is drawn, which bounds the memory. An em's side has 500 at the most.
pub const MOST_STEPS: f64 = 20_000.0;
/// The retry level from which a traced contour is fitted as it is drawn, since the model's reading has failed it.
pub const DRAWN_RETRY_LEVEL: u8 = 4;
/// The least retry level of a traced contour that is fitted as it is drawn. It leaves under a cell, as the rest was for
/// corners.
pub const LEAST_DRAWN_RETRY_LEVEL: u8 = 3;
/// A vertex with less chance of a corner gathers none from its neighbours.
pub const FAINTEST_CORNER: f64 = 0.02;
/// The vertices each way that may speak of the same corner. The model was taught the place for two.
pub const CORNER_SPAN: usize = 3;
/// Cells. Two vertices whose corners would lie this near speak of the same one.
pub const SAME_CORNER: f64 = 1.6;
/// The chance from which a corner between two sure axis-aligned lines is a cut.
pub const SURE_CORNER: f64 = 0.85;
/// The chance from which a step belongs to a stretch that may be an axis-aligned line. The penalties decide whether it
/// is one.
pub const POSSIBLY_AXIS_ALIGNED_STEP: f64 = 0.2;
/// The cosine (25°) within which a corner's side is the axis-aligned line beside it.
pub const LINE_AT_CORNER: f64 = 0.9;
/// Steps between the corners that are offered against the model's word, so that some path always exists.
pub const SPARE_CORNERS: usize = 4;
/// Steps between such corners on a line, where no path needs many.
pub const SPARE_CORNERS_ON_LINES: usize = 16;
/// The factor on the weight of every other step, which the search's curves skip. It holds the bound, and little else.
pub const MINOR_WEIGHT: f64 = 0.1;
/// The factor on the misfit that twins and symmetry may add to the means of scanned letters. Where two means differ,
/// the type mostly did, and at a tracing's rate two fonts from one book swap their serifs differently.
pub const MISFIT_OF_MEANS: f64 = 0.1;
/// The factor on the error of a short line, such as the end of a serif, in such a mean. Its copies show where that
/// lies.
pub const SHORT_LINE_ERROR_OF_MEANS: f64 = 0.5;
