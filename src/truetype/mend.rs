//! The last repair of a glyph: moves of one unit near its faults, each judged by the proof itself.
//!
//! The band is blind to what lies between its samples, such as a tip that nearly touches a long stem.

use kurbo::{Point, Vec2};

use super::weights as w;
use crate::outline::Axis;
use crate::outline::quadratic::GlyfPoint;

type Contours = Vec<Vec<GlyfPoint>>;

/// Contours near the given ones in which `faults_of` finds nothing, if a few moves lead to such.
pub(super) fn mended(mut contours: Contours, faults_of: impl Fn(&Contours) -> Vec<Point>) -> Option<Contours> {
    let points = contours.iter().map(Vec::len).sum::<usize>();
    let (mut faults, mut budget) = (faults_of(&contours), 0..w::MENDING_WORK / points.max(1));
    while let Some(&fault) = faults.first() {
        (faults.len() <= w::MOST_MENDED).then_some(())?;
        let mut nearest: Vec<(usize, usize)> = vec![];
        for (contour, own) in contours.iter().enumerate() {
            nearest.extend((0..own.len()).map(|point| (contour, point)));
        }
        let gap = |&(contour, point): &(usize, usize)| contours[contour][point].at().distance(fault);
        nearest.sort_by(|a, b| gap(a).total_cmp(&gap(b)));
        let moves =
            nearest.iter().take(w::CULPRITS).flat_map(|&place| w::COMPASS.map(|[x, y]| (place, Vec2::new(x, y))));
        let tried = |((contour, point), step): ((usize, usize), Vec2)| {
            let mut other = contours.clone();
            nudge(&mut other[contour], point, step);
            Some((faults_of(&other), other)).filter(|(own, _)| own.len() < faults.len())
        };
        (faults, contours) = moves.zip(&mut budget).map(|(own, _)| own).find_map(tried)?;
    }
    Some(contours)
}

/// Moves a point, and with it the points that are axis-aligned with it.
fn nudge(contour: &mut [GlyfPoint], point: usize, step: Vec2) {
    let count = contour.len();
    for axis in Axis::BOTH {
        let level = axis.of(contour[point].at());
        let is_aligned = |own: &usize| axis.of(contour[own % count].at()) == level;
        let after = (point..point + count).take_while(is_aligned).count();
        let before = (point + after..point + count).rev().take_while(is_aligned).count();
        for own in (point + count - before..point + count + after).map(|own| own % count) {
            contour[own] = GlyfPoint::new(contour[own].at() + axis.step(axis.along(step)), contour[own].is_on_curve);
        }
    }
}
