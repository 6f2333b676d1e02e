//! Curves to equal-area short vectors on a grid.

use kurbo::Point;

use super::{Outline, Seg, foot, polygon, previous, snap, turn, unit};

/// A vertex of a flattened contour.
#[derive(Clone, Copy)]
pub(crate) struct Vertex {
    pub at: Point,
    /// Where on the source it came from: a segment's index plus the parameter within it.
    pub place: f64,
}

/// Curves that meet at less than this angle, in radians, are flattened as one.
const SMOOTH: f64 = 0.1;

/// Flattens a contour so that, before snapping to the grid, it strays `error` cells at most.
///
/// A chord lies inside its arc and cuts off two thirds of its sag times its length. Each vertex within a
/// curve is moved outwards by two thirds of the sag beside it, which gives that area back.
pub(crate) fn vertices(contour: &[Seg], cell: f64, error: f64) -> Vec<Vertex> {
    // Each chord's start, and its signed sag.
    let mut chords: Vec<(Vertex, f64)> = vec![];
    for (index, seg) in contour.iter().enumerate() {
        let count = (1..=4096).find(|&n| sags(seg, n).all(|(_, most)| most <= 1.5 * error * cell)).unwrap_or(4096);
        for (i, (sag, _)) in sags(seg, count).enumerate() {
            let t = i as f64 / f64::from(count);
            chords.push((Vertex { at: seg.eval(t), place: index as f64 + t }, sag));
        }
    }
    let mut flat: Vec<Vertex> = vec![];
    for (i, &(vertex, sag)) in chords.iter().enumerate() {
        let (index, t) = (vertex.place as usize, vertex.place.fract());
        let (seg, before) = (&contour[index], &contour[previous(index, contour.len())]);
        let on_curve =
            t > 0.0 || (!seg.is_line() && !before.is_line() && turn(before.arriving(), seg.leaving()).abs() < SMOOTH);
        let lift = if on_curve { (sag + chords[previous(i, chords.len())].1) / 3.0 } else { 0.0 };
        let at = snap(vertex.at + seg.direction(t).turn_90() * lift, cell);
        if flat.last().is_none_or(|last| last.at != at) {
            flat.push(Vertex { at, ..vertex });
        }
    }
    if flat.len() > 1 && flat[0].at == flat[flat.len() - 1].at {
        flat.pop();
    }
    flat
}

/// For each of `count` equal parts of a segment: its sag to the left, and its largest distance from its chord.
fn sags(seg: &Seg, count: u32) -> impl Iterator<Item = (f64, f64)> {
    (0..count).map(move |i| {
        let part = seg.part(f64::from(i) / f64::from(count), f64::from(i + 1) / f64::from(count));
        let away = |t| part.eval(t).distance(foot(part.eval(t), part.start(), part.end()));
        (unit(part.chord()).cross(part.eval(0.5) - part.start()), away(0.25).max(away(0.5)).max(away(0.75)))
    })
}

/// The polygon form of an outline, in integer font units. Contours smaller than a cell vanish.
pub(crate) fn flatten(outline: &Outline, cell: f64, error: f64) -> Outline {
    let step = if cell >= 1.0 { 1.0 } else { 1.0 / 64.0 };
    let flat = |contour: &Vec<Seg>| {
        polygon(&vertices(contour, cell, error).iter().map(|vertex| snap(vertex.at, step)).collect::<Vec<_>>())
    };
    Outline { contours: outline.contours.iter().map(flat).filter(|contour| contour.len() > 2).collect() }
}

#[cfg(test)]
mod tests {
    use kurbo::{Circle, Shape};

    use super::*;
    use crate::outline::area;

    #[test]
    fn a_flattened_circle_keeps_its_area() {
        let circle = Outline::from_path(&Circle::new((0.0, 0.0), 500.0).to_path(0.1));
        let flat: Vec<Point> = vertices(&circle.contours[0], 0.01, 450.0).iter().map(|vertex| vertex.at).collect();
        assert!(flat.len() <= 28, "{} vertices", flat.len());
        // Chords with their ends on the circle would lose 1%.
        assert!((area(&polygon(&flat)) / area(&circle.contours[0]) - 1.0).abs() < 2e-4);
    }
}
