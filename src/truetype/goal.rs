//! What a font's TrueType outlines are wanted for: the price to keep low, and what their points follow.

use super::fitted::StaticFit;
use super::weights as w;
use crate::error::Result;
use crate::fit::{FitOptions, FitParams, MastersFitter};
use crate::font::web::autohint::Autohinted;
use crate::source::{Fitter, Plan};
use crate::verify::Bound;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Price {
    /// For a font that may be edited: corners, lines, components and the order of contours stay.
    Points,
    /// The bits of the WOFF2 file.
    Bits,
}

pub(super) enum GuideOutlines<'a> {
    Source,
    /// The curves that a source's polygons stand for.
    Curves(Box<Fitter>),
    /// A fit of all masters, with its tolerance in the source's units.
    Masters(Box<MastersFitter>, f64),
    Fit(Box<StaticFit<'a>>),
}

pub(crate) struct Goal<'a> {
    pub(super) price: Price,
    pub(super) guide: GuideOutlines<'a>,
    /// In thousandths of the em.
    pub(super) tolerance: f64,
    /// For each glyph, whether it keeps its own points if it has TrueType's. A missing entry means that it does not.
    pub(super) is_kept: Vec<bool>,
    /// What each glyph must look like at text sizes.
    pub(super) reference: Option<&'a Autohinted>,
}

impl<'a> Goal<'a> {
    /// The fewest bytes as WOFF2.
    pub fn smallest(plan: &Plan, reference: Option<&'a Autohinted>) -> Self {
        let guide = if plan.source.hides_curves(plan.grid) {
            let options = FitOptions { keep_overlaps: true, ..FitOptions::default() };
            GuideOutlines::Curves(plan.with_tolerance(w::GUIDE_SHARE * plan.grid.tolerance).fitter(&options).into())
        } else {
            GuideOutlines::Source
        };
        Self { price: Price::Bits, guide, tolerance: plan.tolerance(), is_kept: vec![], reference }
    }

    /// The fewest points that follow a cubic fit.
    pub fn following(fit: StaticFit<'a>) -> Self {
        let Bound { tolerance, unit, .. } = fit.fitter.bound();
        Self { guide: GuideOutlines::Fit(fit.into()), ..Self::unchanged(tolerance / unit, 0) }
    }

    /// The fewest points for the `chosen` glyphs of a variable font. Their fit gets what rounding leaves of the bound.
    pub fn fitting_masters(options: &FitOptions, params: &FitParams, chosen: &[bool]) -> Result<Self> {
        let tolerance = params.tolerance - (w::MASTERS_ROOM_SHARE * params.tolerance).max(w::MASTERS_ROOM);
        let fitter = MastersFitter::new(options, &FitParams { tolerance, ..*params })?;
        let is_worth_it = tolerance >= w::LEAST_MASTERS_SHARE * params.tolerance;
        Ok(Self {
            guide: if is_worth_it { GuideOutlines::Masters(fitter.into(), tolerance) } else { GuideOutlines::Source },
            is_kept: chosen.iter().map(|is_chosen| !is_chosen).collect(),
            ..Self::unchanged(params.tolerance / params.unit, 0)
        })
    }

    /// Keeps all of a font's `glyphs` as they are, with cubics converted within the tolerance.
    pub fn unchanged(tolerance: f64, glyphs: usize) -> Self {
        Self {
            price: Price::Points,
            guide: GuideOutlines::Source,
            tolerance,
            is_kept: vec![true; glyphs],
            reference: None,
        }
    }

    pub(super) fn keeps(&self, id: usize) -> bool {
        self.is_kept.get(id) == Some(&true)
    }

    pub(super) fn static_fit(&self) -> Option<&StaticFit<'a>> {
        if let GuideOutlines::Fit(fit) = &self.guide { Some(fit) } else { None }
    }
}
