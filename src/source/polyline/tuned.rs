//! The weights that `training/run tune` sets. Polygons and tracings each have their values in a `tuned.json`.

use serde::Deserialize;

use crate::anatomy::{Noise, Pooling, Ruler};
use crate::fit::weights::style::StyleCosts;
use crate::fit::{FitParams, Grid};

/// What the search pays for going against an outline model. Costs are in points. For a polygon a penalty is that of a
/// whole side, and for a tracing that of one cell.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SearchCosts {
    /// The cost of a cubic. It may differ from its three points, as the penalties also weigh curves against lines.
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
    /// Nats in favour of a corner at a sharp vertex of a polygon. A rounding that the grid cannot show is better drawn
    /// sharp.
    pub sharp_corner: f64,
    /// The cost of a corner that comes out blunt.
    pub kink: f64,
    /// The share of a kink's cost that a sure corner is spared, since some designs have blunt ones.
    pub sure_kink_discount: f64,
    /// The penalty for each nat by which a line is likelier than the curve that is drawn.
    pub bend: f64,
    /// The further penalty for each nat against drawing an axis-aligned line as a curve.
    pub axis_aligned_bend: f64,
    /// The penalty for each nat against drawing an axis-aligned line slanted.
    pub tilt: f64,
    /// The nats for which a side counts as an axis-aligned line just because it is axis-aligned and long. A reader sees
    /// it as one.
    pub long_axis_aligned: f64,
    /// The penalty for each nat by which a curve is likelier than a line that runs smoothly into one.
    pub flatten: f64,
    /// The cost of a smooth knot that is not at an extremum: a designer would rather have none.
    pub off_extremum: f64,
    /// The cost of a squared radian away from the model's direction.
    pub stiffness: f64,
    /// Cells between the smooth knots that curves try. Solving slides a node further.
    pub knot_spacing: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tuned {
    pub prices: SearchCosts,
    pub pooling: Pooling,
    pub costs: StyleCosts,
}

impl Tuned {
    /// With the feature `tuning`, the variable `GLYPHFIT_WEIGHTS` may hold other values under the key `kind`.
    pub fn read(kind: &str, json: &str) -> Self {
        let mut weights = serde_json::from_str(json);
        if cfg!(feature = "tuning")
            && let Ok(given) = std::env::var("GLYPHFIT_WEIGHTS")
        {
            weights = serde_json::from_str(&given).map(|mut kinds: serde_json::Value| kinds[kind].take());
        }
        weights.and_then(serde_json::from_value).expect("the weights have this form")
    }

    /// The parameters for a source whose noise has this `cell`, and whose axis-aligned lines may lie on a `lattice`.
    pub fn params(&'static self, grid: Grid, cell: f64, lattice: Option<f64>) -> FitParams {
        let mut params = FitParams::noisy(grid);
        params.mendable_bulge = self.prices.mendable_bulge;
        params.style.costs = &self.costs;
        params.style.ruler = Ruler::for_fits(grid.unit, cell.min(grid.tolerance));
        params.style.ruler.noise = Some(Noise { cell, lattice, pooling: &self.pooling });
        params
    }
}
