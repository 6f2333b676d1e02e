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
    let mut faults = faults_of(&contours);
    let mut tries_left = w::MENDING_WORK / points.max(1);
    while let Some(&fault) = faults.first() {
        if faults.len() > w::MOST_MENDED {
            return None;
        }
        let mut nearest: Vec<(usize, usize)> = vec![];
        for (contour, points) in contours.iter().enumerate() {
            nearest.extend((0..points.len()).map(|point| (contour, point)));
        }
        let gap = |&(contour, point): &(usize, usize)| contours[contour][point].at().distance(fault);
        nearest.sort_by(|a, b| gap(a).total_cmp(&gap(b)));
        let mut moves =
            nearest.iter().take(w::CULPRITS).flat_map(|&place| w::COMPASS.map(|[x, y]| (place, Vec2::new(x, y))));
        loop {
            let ((contour, point), step) = moves.next()?;
            tries_left = tries_left.checked_sub(1)?;
            let mut moved = contours.clone();
            nudge(&mut moved[contour], point, step);
            let new_faults = faults_of(&moved);
            if new_faults.len() < faults.len() {
                (faults, contours) = (new_faults, moved);
                break;
            }
        }
    }
    Some(contours)
}

/// Moves a point, and with it the points that are axis-aligned with it.
fn nudge(contour: &mut [GlyfPoint], point: usize, step: Vec2) {
    let count = contour.len();
    for axis in Axis::BOTH {
        let coordinate = axis.of(contour[point].at());
        let is_aligned = |index: &usize| axis.of(contour[index % count].at()) == coordinate;
        let after = (point..point + count).take_while(is_aligned).count();
        let before = (point + after..point + count).rev().take_while(is_aligned).count();
        for index in (point + count - before..point + count + after).map(|index| index % count) {
            contour[index] =
                GlyfPoint::new(contour[index].at() + axis.step(axis.along(step)), contour[index].is_on_curve);
        }
    }
}
