//! What a font's TrueType outlines are wanted for: the price to keep low, and what their points follow.

use super::fitted::StaticFit;
use super::weights as w;
use crate::error::Result;
use crate::fit::{FitOptions, Fitter, MastersFitter, OutlineKind, Plan, Scale};
use crate::font::autohint::Autohinted;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Price {
    /// For a font that may be edited: corners, lines, components and the order of contours stay.
    Points,
    /// Those of the WOFF2 file.
    Bits,
}

pub(super) enum GuideOutlines<'a> {
    Source,
    /// The curves that a source's polygons stand for.
    Polygons(Box<Fitter>),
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
        let (survey, scale) = (&plan.survey, plan.scale);
        let is_on_coarse_lattice = survey.lattice.is_some() && scale.cell > w::COARSE_LATTICE * scale.tolerance;
        let guide = if survey.kind == OutlineKind::Polygons && !is_on_coarse_lattice {
            let options = FitOptions { keep_overlaps: true, ..FitOptions::default() };
            let scale = Scale { tolerance: w::GUIDE_SHARE * scale.tolerance, ..scale };
            GuideOutlines::Polygons(Fitter::new(&options, scale).into())
        } else {
            GuideOutlines::Source
        };
        Self { price: Price::Bits, guide, tolerance: plan.tolerance(), is_kept: vec![], reference }
    }

    /// The fewest points that follow a cubic fit.
    pub fn following(fit: StaticFit<'a>) -> Self {
        let Scale { tolerance, unit, .. } = fit.fitter.scale;
        Self { guide: GuideOutlines::Fit(fit.into()), ..Self::unchanged(tolerance / unit, 0) }
    }

    /// The fewest points for the `chosen` glyphs of a variable font. Their fit gets what rounding leaves of the bound.
    pub fn fitting_masters(options: &FitOptions, scale: Scale, chosen: &[bool]) -> Result<Self> {
        let tolerance = scale.tolerance - (w::MASTERS_ROOM_SHARE * scale.tolerance).max(w::MASTERS_ROOM);
        let fitter = MastersFitter::new(options, Scale { tolerance, ..scale })?;
        let is_worth_it = tolerance >= w::LEAST_MASTERS_SHARE * scale.tolerance;
        Ok(Self {
            guide: if is_worth_it { GuideOutlines::Masters(fitter.into(), tolerance) } else { GuideOutlines::Source },
            is_kept: chosen.iter().map(|is_chosen| !is_chosen).collect(),
            ..Self::unchanged(scale.tolerance / scale.unit, 0)
        })
    }

    /// So many glyphs as they are, with cubics converted within the tolerance.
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
