//! Curvature, key points and groups.

use super::Polyline;
use crate::outline::foot;

/// |κ| of the parabola through a point and its two neighbours.
pub(super) fn curvature(line: &Polyline, index: usize) -> f64 {
    let (before, after) =
        (line.at(index) - line.at(index + line.points.len() - 1), line.at(index + 1) - line.at(index));
    let (a, b) = (before.length(), after.length());
    let (velocity, acceleration) =
        ((before * (b / a) + after * (a / b)) / (a + b), (after / b - before / a) * (2.0 / (a + b)));
    velocity.cross(acceleration).abs() / velocity.length().powi(3).max(1e-12)
}

/// The points that the tolerance needs, from index 0 round to it again. A span that strays takes in the
/// point that ranks highest: one of high curvature, far from its neighbouring key points.
pub(super) fn key_points(line: &Polyline) -> Vec<usize> {
    let count = line.points.len();
    let curvatures: Vec<f64> = (0..count).map(|index| curvature(line, index)).collect();
    let (mut keys, mut pending) = (vec![0], vec![count]);
    while let (Some(&from), Some(&to)) = (keys.last(), pending.last()) {
        let gap = |index: usize| foot(line.at(index), line.at(from), line.at(to)).distance(line.at(index));
        let rank = |index: usize| (curvatures[index] + 1e-12).sqrt() * gap(index);
        if (from + 1..to).any(|index| gap(index) > line.tolerance) {
            pending.extend((from + 1..to).max_by(|&a, &b| rank(a).total_cmp(&rank(b))))
        } else {
            keys.extend(pending.pop())
        }
    }
    keys
}

/// Cuts the key points where the sign of the turn changes. Neighbouring groups share an end point.
pub(super) fn groups<'a>(line: &Polyline, keys: &'a [usize]) -> Vec<&'a [usize]> {
    let turns_left =
        |i: usize| (line.at(keys[i]) - line.at(keys[i - 1])).cross(line.at(keys[i + 1]) - line.at(keys[i])) > 0.0;
    let changes = (2..keys.len() - 1).filter(|&i| turns_left(i) != turns_left(i - 1));
    let cuts: Vec<usize> = [0].into_iter().chain(changes).chain([keys.len() - 1]).collect();
    cuts.windows(2).map(|cut| &keys[cut[0]..=cut[1]]).collect()
}
