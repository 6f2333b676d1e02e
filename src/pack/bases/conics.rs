//! Conics, circular arcs and circles.

use std::f64::consts::TAU;

use kurbo::{Point, Vec2};

use super::keys::curvature;
use super::{Piece, Polyline};
use crate::outline::{turn, unit};

/// A piece between two points of the polyline.
pub(super) struct PlacedPiece {
    pub from: usize,
    pub to: usize,
    pub piece: Piece,
}

fn barycentric([a, b, c]: [Point; 3], p: Point) -> [f64; 3] {
    [(b - p).cross(c - p), (c - p).cross(a - p), (a - p).cross(b - p)].map(|area| area / (b - a).cross(c - a))
}

/// The weight of the conic in this triangle that passes through `p`, if `p` is inside it.
pub(in crate::pack) fn weight(triangle: [Point; 3], p: Point) -> Option<f64> {
    let [first, middle, last] = barycentric(triangle, p);
    (first > 0.0 && middle > 0.0 && last > 0.0).then(|| middle / (2.0 * (first * last).sqrt()))
}

fn conic([a, b, c]: [Point; 3], weight: f64, t: f64) -> Point {
    let shares = [(1.0 - t) * (1.0 - t), 2.0 * weight * t * (1.0 - t), t * t];
    a + ((b - a) * shares[1] + (c - a) * shares[2]) / shares.iter().sum::<f64>()
}

/// The centre of the circle through three points.
fn circle_through([a, b, c]: [Point; 3]) -> Option<Point> {
    let (u, v) = (b - a, c - a);
    Some(a + (u.turn_90() * v.hypot2() - v.turn_90() * u.hypot2()) / (2.0 * u.cross(v)))
        .filter(|centre| centre.is_finite())
}

fn rotated(v: Vec2, angle: f64) -> Vec2 {
    v * libm::cos(angle) + v.turn_90() * libm::sin(angle)
}

/// The arc for a stretch, if it is one.
fn arc(line: &Polyline, from: usize, to: usize) -> Option<Piece> {
    let points @ [a, b, c] = [from, from.midpoint(to), to].map(|index| line.at(index));
    let (centre, way) = (circle_through(points)?, (b - a).cross(c - b).signum());
    let sweep = (turn(a - centre, c - centre) * way).rem_euclid(TAU) * way;
    line.is_near(from, to, |t| centre + rotated(a - centre, sweep * t)).then_some(Piece::Arc(points))
}

/// The direction at `end` of the parabola through it and two points beyond, at a few steps' distance.
fn tangent(line: &Polyline, end: usize, inward: isize) -> Vec2 {
    let [p, q, r] = [0, 1, 2].map(|steps| line.at(end.wrapping_add_signed(inward * steps)));
    let (near, far) = (p.distance(q), p.distance(q) + q.distance(r));
    unit((q - p) * (far / near) - (r - p) * (near / far))
}

/// The group as one conic or arc.
fn whole(line: &Polyline, group: &[usize]) -> Option<Piece> {
    let &[from, ref inner @ .., to] = group else { return None };
    let stride = ((to - from) / 24).max(1) as isize;
    let (start, end, leaving, back) =
        (line.at(from), line.at(to), tangent(line, from, stride), tangent(line, to, -stride));
    // Tangents that are nearly parallel meet too far away.
    let reach = Some((end - start).cross(back) / leaving.cross(back))
        .filter(|reach| (0.0..3.0 * start.distance(end)).contains(reach))?;
    let triangle = [start, start + leaving * reach, end];
    let mut weights: Vec<f64> = inner.iter().map(|&index| weight(triangle, line.at(index))).collect::<Option<_>>()?;
    weights.sort_by(f64::total_cmp);
    let agreed = weights[weights.len() / 2];
    let base_cosines = [leaving.dot(unit(end - start)), back.dot(unit(start - end))];
    let circular =
        base_cosines.iter().all(|cosine| (cosine - agreed).abs() < 0.05).then(|| arc(line, from, to)).flatten();
    circular.or_else(|| {
        line.is_near(from, to, |t| conic(triangle, agreed, t)).then(|| Piece::Conics(vec![(triangle, agreed)]))
    })
}

/// Finds the conics in a group, splitting it where it is none: at a corner, or else in the middle.
pub(super) fn find(line: &Polyline, group: &[usize], parts: &mut Vec<PlacedPiece>) {
    // Any three points agree on a weight.
    if group.len() < 4 {
        return;
    }
    if let Some(piece) = whole(line, group) {
        return parts.push(PlacedPiece { from: group[0], to: group[group.len() - 1], piece });
    }
    let bend = |i: usize| curvature(line, group[i]) * line.at(group[i] - 1).distance(line.at(group[i] + 1));
    let corner = (1..group.len() - 1)
        .max_by(|&a, &b| bend(a).total_cmp(&bend(b)))
        .filter(|&i| bend(i) > 0.8 && group.len() < 1000);
    let cut = corner.unwrap_or(group.len() / 2);
    find(line, &group[..=cut], parts);
    find(line, &group[cut..], parts);
}

/// Joins neighbouring arcs of one circle, and stores neighbouring conics as one run.
pub(super) fn merge(line: &Polyline, mut parts: Vec<PlacedPiece>) -> Vec<PlacedPiece> {
    parts.dedup_by(|next, last| {
        let joined = match (&last.piece, &next.piece) {
            _ if last.to != next.from => None,
            (Piece::Arc(_), Piece::Arc(_)) => arc(line, last.from, next.to),
            (Piece::Conics(first), Piece::Conics(second)) => Some(Piece::Conics([&first[..], second].concat())),
            _ => None,
        };
        joined.map(|piece| *last = PlacedPiece { from: last.from, to: next.to, piece }).is_some()
    });
    parts
}

/// The circle that a contour is, if it is all one arc.
pub(super) fn whole_circle(line: &Polyline, parts: &[PlacedPiece]) -> Option<Piece> {
    let count = line.points.len();
    let centre = circle_through([0, count / 3, 2 * count / 3].map(|index| line.at(index)))?;
    let radius = line.points.iter().map(|p| p.distance(centre)).sum::<f64>() / count as f64;
    let is_on = |index: usize| {
        [line.at(index), line.at(index).midpoint(line.at(index + 1))]
            .iter()
            .all(|p| (p.distance(centre) - radius).abs() <= line.tolerance)
    };
    let encloses =
        (0..count).map(|index| turn(line.at(index) - centre, line.at(index + 1) - centre)).sum::<f64>().abs() > 6.0;
    ((!parts.is_empty() || count >= 8) && encloses && (0..count).all(is_on)).then_some(Piece::Circle { centre, radius })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quarter_circle_has_the_check_values() {
        let (triangle, p) = ([(1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(Point::from), Vec2::from_angle(0.5).to_point());
        assert!(barycentric(triangle, p).iter().zip([0.520574, 0.357008, 0.122417]).all(|(a, b)| (a - b).abs() < 1e-6));
        let found = weight(triangle, p).unwrap();
        assert!((found - 45f64.to_radians().cos()).abs() < 1e-9);
        assert!((conic(triangle, found, 0.3).to_vec2().length() - 1.0).abs() < 1e-9);
    }
}
