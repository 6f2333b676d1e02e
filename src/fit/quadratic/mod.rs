//! Turns a fit into TrueType's quadratic splines, which keep the bound to the source itself.
//!
//! The cubic fit gives the corners, extrema, lines and directions. The curves between them are fitted again.

mod ring;
mod spline;
mod system;

use kurbo::Point;
use ring::SplineRing;
pub(crate) use system::SplineSystem;

use super::scale::Scale;
use super::verify::{Attempt, Measured, Retry, verify};
use super::weights::quadratic as w;
use super::weights::run::KINK;
use super::weights::search::MISSED_EXTREMUM;
use crate::measure::{Distance, distance};
use crate::outline::overlap::{Overlaps, Prepared};
use crate::outline::quadratic::{GlyfPoint, Quadratic};
use crate::outline::trace::{Trace, VertexRange};
use crate::outline::{Outline, kinks};

pub(crate) struct FittedQuadratic {
    pub glyph: Quadratic,
    pub error: Distance,
    /// Whether the source's own segments had to be followed.
    pub fallback: bool,
}

/// Points and faults, by which a glyph's own points are weighed against a fit.
pub(crate) fn quadratic_cost(glyph: &Quadratic, scale: &Scale) -> f64 {
    let outline = glyph.outline();
    let kinks = outline.contours.iter().flat_map(|contour| kinks(contour)).count();
    let bulges = outline.segments().filter(|seg| seg.bulge() > scale.unit).count();
    glyph.points() as f64 + KINK * kinks as f64 + MISSED_EXTREMUM * bulges as f64
}

/// Follows the first of the `cubics` that quadratics can: where a corner is as thin as a needle, its rounded sides may
/// cross. `None` if whole points cannot keep the bound.
pub(crate) fn fit_quadratic(
    source: &Prepared,
    cubics: impl Iterator<Item = Outline>,
    is_noisy: bool,
    scale: &Scale,
) -> Option<FittedQuadratic> {
    let mut paired = cubics.filter(|cubic| cubic.contours.len() == source.outline.contours.len());
    paired.find_map(|cubic| following(source, &cubic, is_noisy, scale)).or_else(|| {
        let copied = following(source, &source.outline, false, scale).or_else(|| chords(source, scale))?;
        Some(FittedQuadratic { fallback: true, ..copied })
    })
}

fn glyph(source: &Prepared, contours: Vec<Vec<GlyfPoint>>) -> Quadratic {
    Quadratic::new(contours, matches!(source.overlaps, Overlaps::Kept | Overlaps::Failed))
}

/// The tries at following one cubic fit. Each holds more tightly the segments that failed.
struct SplineFit<'a> {
    source: &'a Prepared,
    scale: &'a Scale,
    rings: Vec<SplineRing<'a>>,
    glyph: Quadratic,
}

impl Retry for SplineFit<'_> {
    type Fit = Measured;
    type Fault = Point;

    fn attempt(&mut self, _: usize) -> Option<Attempt<Measured>> {
        Some(verify(self.source, self.glyph.outline(), self.scale))
    }

    fn blame(&mut self, failed: Attempt<Measured>, _: usize) -> bool {
        for (ring, nodes) in self.rings.iter_mut().zip(&mut self.glyph.contours) {
            if ring.warm(&failed.faults, self.source.trace()) {
                *nodes = ring.nodes();
            }
        }
        true
    }
}

fn following(source: &Prepared, guide: &Outline, is_noisy: bool, scale: &Scale) -> Option<FittedQuadratic> {
    let pairs = guide.contours.iter().zip(&source.outline.contours);
    let rings: Vec<SplineRing> = pairs.map(|(own, source)| SplineRing::new(own, source, is_noisy, scale)).collect();
    let mut fit =
        SplineFit { source, scale, glyph: glyph(source, rings.iter().map(SplineRing::nodes).collect()), rings };
    let Measured { error, .. } = fit.until_sound(w::ROUNDS)?;
    Some(FittedQuadratic { glyph: fit.glyph, error, fallback: false })
}

/// The source as a fine polygon. It keeps any bound of a font unit, though a gap finer than that may close.
fn chords(source: &Prepared, scale: &Scale) -> Option<FittedQuadratic> {
    let trace = Trace::new(&source.outline, w::CHORD_SHARE * scale.tolerance);
    let contour = |chain: &VertexRange| {
        let mut nodes: Vec<GlyfPoint> =
            trace.points[chain.lo + 1..=chain.hi].iter().rev().map(|&p| GlyfPoint::new(p, true)).collect();
        nodes.dedup();
        nodes
    };
    let glyph = glyph(source, trace.chains.iter().map(contour).collect());
    let error = distance(
        source.trace(),
        &Trace::new(&glyph.outline(), scale.trace_error()),
        scale.tolerance,
        scale.precision(),
    );
    error.over.is_empty().then_some(FittedQuadratic { glyph, error, fallback: true })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outline::overlap::prepare;

    const CIRCLE: &str =
        "M300 0C300 166 166 300 0 300C-166 300 -300 166 -300 0C-300 -166 -166 -300 0 -300C166 -300 300 -166 300 0Z";

    fn fit(source: &str, guide: &str, tolerance: f64) -> Option<FittedQuadratic> {
        let source = prepare(Outline::from_svg(source), true, 0.01);
        fit_quadratic(&source, [Outline::from_svg(guide)].into_iter(), false, &Scale::plain(1.0, tolerance))
    }

    #[test]
    fn a_circle_stores_no_point_that_can_be_implied() {
        let FittedQuadratic { glyph, error, fallback } = fit(CIRCLE, CIRCLE, 2.0).unwrap();
        assert!(glyph.points() == 8 && glyph.contours[0].iter().all(|node| !node.is_on_curve), "{glyph:?}");
        assert!(error.max <= 2.0 && !fallback && quadratic_cost(&glyph, &Scale::plain(1.0, 2.0)) == 8.0);
    }

    #[test]
    fn the_bound_is_from_the_source_and_not_from_the_guide() {
        let fitted = fit(CIRCLE, &CIRCLE.replace("300", "320"), 1.0).unwrap();
        assert!(fitted.fallback && fitted.error.max <= 1.0 && fitted.glyph.outline().bounds().unwrap().x1 == 300.0);
        let between_units = "M0.5 0.5L100.5 0.5L0.5 100.5Z";
        assert!(fit(between_units, between_units, 0.3).is_none());
    }
}
