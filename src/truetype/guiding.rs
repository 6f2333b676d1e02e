//! What a search starts from, where the source's own points are a poor start or an especially good one.

use super::weights as w;
use crate::error::Result;
use crate::fit::{FitOptions, Fitter, MastersFitter, OutlineKind, Plan, Scale};

#[derive(Default)]
pub(crate) struct Guiding {
    /// What finds the curves that polygons stand for.
    pub(super) polygons: Option<Fitter>,
    /// With its tolerance, in the source's units.
    pub(super) masters: Option<(MastersFitter, f64)>,
    /// The cells per em of a lattice that the source lies on, if it is too coarse for the bound to smooth.
    pub(super) lattice: Option<u16>,
    /// Whether glyphs that repeat others become their composites.
    pub(super) finds_components: bool,
}

impl Guiding {
    /// For a font that is to be as small as it can.
    pub fn for_compressing(plan: &Plan) -> Self {
        let (survey, scale, plain) = (&plan.survey, plan.scale, Self { finds_components: true, ..Self::default() });
        let has_lattice = survey.kind == OutlineKind::Pixels || survey.lattice.is_some();
        if has_lattice && scale.cell > w::COARSE_LATTICE * scale.tolerance {
            return Self { lattice: (survey.grid.fract() == 0.0).then_some(survey.grid as u16), ..plain };
        }
        let options = FitOptions { keep_overlaps: true, ..FitOptions::default() };
        let scale = Scale { tolerance: w::GUIDE_SHARE * scale.tolerance, ..scale };
        Self { polygons: (survey.kind == OutlineKind::Polygons).then(|| Fitter::new(&options, scale)), ..plain }
    }

    /// For a variable font that is to be fitted at its own em. The fit gets what the rounding leaves of the bound.
    pub fn for_masters(options: &FitOptions, scale: Scale) -> Result<Self> {
        let tolerance = scale.tolerance - (w::MASTERS_ROOM_SHARE * scale.tolerance).max(w::MASTERS_ROOM);
        let fitter = MastersFitter::new(options, Scale { tolerance, ..scale })?;
        let is_worth_it = tolerance >= w::LEAST_MASTERS_SHARE * scale.tolerance;
        Ok(Self { masters: is_worth_it.then_some((fitter, tolerance)), ..Self::default() })
    }
}
