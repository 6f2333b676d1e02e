//! The weights that `training/tune.py` sets. Their values are in `tuned.json`, apart for polygons and for tracings.
//!
//! With the feature `tuning`, the variable `GLYPHFIT_WEIGHTS` may hold other values in the same form.

use std::sync::LazyLock;

use serde::Deserialize;

use crate::anatomy::Pooling;

/// What the search pays for going against an outline model. Costs are in points. For a polygon a toll is that of a
/// whole side, and for a tracing that of one cell.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Prices {
    /// The cost of a cubic. It may differ from its three points, as the tolls also weigh curves against lines.
    pub cubic: f64,
    /// The cost of a curve that bulges past its ends: dearer than the curves that would avoid it.
    pub missed_extremum: f64,
    /// The bulge, in cells, that solving can take back.
    pub mendable_bulge: f64,
    /// The cost of missing the model's place for a vertex by its spread. Errors go together, so it is far under ½.
    pub vertex_weight: f64,
    /// The cost of missing the place of a likely corner by its spread.
    pub corner_weight: f64,
    /// The cost of missing all the places along a polygon's side by their spread.
    pub side_weight: f64,
    /// Cells that are added to each spread, so that no one sample rules its curve.
    pub least_spread: f64,
    /// The factor on limits during the search, when knots cannot move yet.
    pub search_room: f64,
    /// The cost of each nat against a corner that is drawn.
    pub corner: f64,
    /// The cost of each nat in favour of a corner that is not drawn.
    pub missed_corner: f64,
    /// Nats in favour of a corner at a sharp vertex of a polygon. A rounding that the grid cannot show is better drawn sharp.
    pub sharp_corner: f64,
    /// The cost of a corner that comes out blunt.
    pub kink: f64,
    /// The share of a kink's cost that a sure corner is spared, since some designs have blunt ones.
    pub sure_kink_discount: f64,
    /// The toll for each nat by which a line is likelier than the curve that is drawn.
    pub bend: f64,
    /// The further toll for each nat against drawing a level line as a curve.
    pub level_bend: f64,
    /// The toll for each nat against drawing a level line slanted.
    pub tilt: f64,
    /// The nats for which a side counts as a level line just because it is level and long. A reader sees it as one.
    pub long_level: f64,
    /// The toll for each nat by which a curve is likelier than a line that runs smoothly into one.
    pub flatten: f64,
    /// The cost of a smooth knot that is not at an extremum: a designer would rather have none.
    pub off_extremum: f64,
    /// The cost of a squared radian away from the model's direction.
    pub stiffness: f64,
    /// Cells between the smooth knots that curves try. Solving slides a node further.
    pub knot_spacing: f64,
}

/// What the style pays for making shapes alike. A *misfit* is a sum of weighted squared distances from samples, in the
/// search's points.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Likeness {
    /// The misfit that a template may add to any part, as the part's own fit follows the noise.
    pub twin_misfit: f64,
    /// The further misfit that a template may add for each of the part's points.
    pub twin_misfit_per_point: f64,
    /// The misfit that one nat of a template's popularity makes up for.
    pub popularity: f64,
    /// The misfit that one point saved makes up for.
    pub point: f64,
    /// Blurs by which a template's corner may lie from the part's own.
    pub corner_gap: f64,
    /// A corner that would cost fewer points to smooth away may give way to a template. One chord across a serif's
    /// bracket looks like a corner.
    pub doubtful_corner: f64,
    /// The misfit of each member that one more point in their template must save.
    pub template_point: f64,
    /// The factor on the samples of a level line beside a part. They all share one error, which is the line's.
    pub flank_weight: f64,
    /// The misfit of each member that a template may add by being its own mirror image.
    pub symmetric_template: f64,
    /// The mean squared distance, in blurs, that symmetry may add, since both halves are noisy.
    pub mirror_misfit: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tuned {
    pub prices: Prices,
    pub pooling: Pooling,
    pub likeness: Likeness,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct BySource {
    polygons: Tuned,
    tracings: Tuned,
}

static TUNED: LazyLock<BySource> = LazyLock::new(|| {
    let given = cfg!(feature = "tuning").then(|| std::env::var("GLYPHFIT_WEIGHTS").ok()).flatten();
    serde_json::from_str(given.as_deref().unwrap_or(include_str!("tuned.json"))).expect("the weights have this form")
});

pub fn for_source(is_traced: bool) -> &'static Tuned {
    if is_traced { &TUNED.tracings } else { &TUNED.polygons }
}
