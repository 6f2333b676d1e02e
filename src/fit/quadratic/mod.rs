//! Turns a fit into TrueType's quadratic splines, which keep the bound to the source itself.
//!
//! The cubic fit gives the corners, extrema, lines and directions. The curves between them are fitted again.

mod ring;
mod spline;

use kurbo::Point;
use ring::Ring;

use super::scale::Scale;
use super::verify::measure;
use super::weights::quadratic as w;
use super::weights::run::KINK;
use super::weights::search::MISSED_EXTREMUM;
use crate::measure::{Distance, distance};
use crate::outline::overlap::{Overlaps, Prepared};
use crate::outline::quadratic::{Node, Quadratic};
use crate::outline::trace::Trace;
use crate::outline::{Outline, is_kink};

pub(crate) struct FittedQuadratic {
    pub glyph: Quadratic,
    pub error: Distance,
    /// Whether the source's own segments had to be followed.
    pub fallback: bool,
}

/// Points and faults, by which a glyph's own points are weighed against a fit.
pub(crate) fn quadratic_cost(glyph: &Quadratic, scale: &Scale) -> f64 {
    let outline = glyph.outline();
    let joins = outline.contours.iter().flat_map(|contour| contour.iter().zip(contour.iter().cycle().skip(1)));
    let kinks = joins.filter(|(a, b)| is_kink(a.arriving(), b.leaving())).count();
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
    let has_overlaps = matches!(source.overlaps, Overlaps::Kept | Overlaps::Failed);
    let done =
        |(contours, error), fallback| FittedQuadratic { glyph: Quadratic { contours, has_overlaps }, error, fallback };
    let mut paired = cubics.filter(|cubic| cubic.contours.len() == source.outline.contours.len());
    let fitted = paired.find_map(|cubic| following(source, &cubic, is_noisy, scale));
    fitted.map(|fit| done(fit, false)).or_else(|| {
        following(source, &source.outline, false, scale).or_else(|| chords(source, scale)).map(|fit| done(fit, true))
    })
}

/// The error of some contours, and the places where they fail.
fn check(source: &Prepared, contours: &[Vec<Node>], scale: &Scale) -> (Distance, Vec<Point>) {
    let outline = Quadratic { contours: contours.to_vec(), has_overlaps: false }.outline();
    if outline.contours.len() == contours.len() {
        measure(source, &outline, scale)
    } else {
        bound_alone(source, &outline, scale)
    }
}

fn bound_alone(source: &Prepared, outline: &Outline, scale: &Scale) -> (Distance, Vec<Point>) {
    let mut error =
        distance(&source.trace, &Trace::new(outline, scale.trace_error()), scale.tolerance, scale.precision());
    let places = std::mem::take(&mut error.over);
    (error, places)
}

fn following(source: &Prepared, guide: &Outline, is_noisy: bool, scale: &Scale) -> Option<(Vec<Vec<Node>>, Distance)> {
    let pairs = guide.contours.iter().zip(&source.outline.contours);
    let mut rings: Vec<Ring> = pairs.map(|(own, source)| Ring::new(own, source, is_noisy, scale)).collect();
    let mut contours: Vec<Vec<Node>> = rings.iter().map(Ring::nodes).collect();
    for _ in 0..w::ROUNDS {
        let (error, places) = check(source, &contours, scale);
        if places.is_empty() {
            return Some((contours, error));
        }
        for (ring, nodes) in rings.iter_mut().zip(&mut contours) {
            if ring.warm(&places, &source.trace) {
                *nodes = ring.nodes();
            }
        }
    }
    None
}

/// The source as a fine polygon. It keeps any bound of a font unit, though a gap finer than that may close.
fn chords(source: &Prepared, scale: &Scale) -> Option<(Vec<Vec<Node>>, Distance)> {
    let trace = Trace::new(&source.outline, w::CHORD_SHARE * scale.tolerance);
    let contour = |&(first, last): &(usize, usize)| {
        let mut nodes: Vec<Node> = trace.points[first + 1..=last].iter().rev().map(|&p| Node::new(p, true)).collect();
        nodes.dedup();
        nodes
    };
    let contours: Vec<Vec<Node>> = trace.chains.iter().map(contour).collect();
    let (error, places) =
        bound_alone(source, &Quadratic { contours: contours.clone(), has_overlaps: false }.outline(), scale);
    places.is_empty().then_some((contours, error))
}
