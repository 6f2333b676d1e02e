//! The operations on single points, and making a stretch a line. Smooth joins stay smooth.

use kurbo::{Point, Vec2};

use super::edits::Operation;
use super::stretch::{CAPTURE, Closest, REACH, Stretch, aim, nearest_contour, tangent_reaches};
use crate::fit::closest_cubic;
use crate::outline::{self, Contour, Outline, Seg, bounds, hull, is_kink, is_smooth, unit};

/// The sine (6°) under which a point that is made smooth gets axis-aligned handles.
const NEARLY_AXIS_ALIGNED: f64 = 0.1;

/// A segment under this share of its neighbour's length is a stub, such as the tip of a serif.
const STUB: f64 = 1.0 / 3.0;
/// The share of its chord under which a new handle would hide beneath its node.
const SHORTEST_HANDLE: f64 = 0.05;
/// The share of the way to the other's tangent that a new handle may take, so that rounding cannot make them cross.
const LONGEST_HANDLE: f64 = 0.95;
/// The cosine (120°) past which a curve turns back on itself.
const U_TURN: f64 = -0.5;
/// An even U needs handles of 4/3 of its depth, and a lopsided one has one that is longer.
const U_REACH: f64 = 1.7;
/// Handles are shortened by this factor at a time, until their curve stays within the box of the two that it replaces.
const HANDLE_STEP: f64 = 0.95;

/// A control point: 0 is the node at the start of its segment, and 1 and 2 are the handles.
#[derive(Clone, Copy)]
pub(super) struct ControlPoint {
    pub contour: usize,
    pub seg: usize,
    pub point: usize,
}

/// The point that a place means, if one is near.
pub(super) fn find(outline: &Outline, at: Point, with_handles: bool, unit: f64) -> Option<ControlPoint> {
    let mut all = vec![];
    for (contour, segs) in outline.contours.iter().enumerate() {
        for (seg, candidate) in segs.iter().enumerate() {
            let count = if with_handles && !candidate.is_line() { 3 } else { 1 };
            all.extend((0..count).map(|point| (candidate.p[point].distance(at), ControlPoint { contour, seg, point })));
        }
    }
    let best = all.into_iter().min_by(|(a, first), (b, second)| a.total_cmp(b).then(first.point.cmp(&second.point)));
    best.filter(|&(gap, _)| gap <= CAPTURE * unit).map(|(_, found)| found)
}

/// Adds a node at the place on the outline that is nearest to `at`.
pub(super) fn insert(outline: &mut Outline, at: Point, unit: f64) -> Option<ControlPoint> {
    let (contour, Closest { place, .. }) =
        nearest_contour(outline, at).filter(|(_, closest)| closest.gap <= REACH * unit)?;
    let (segs, t) = (&mut outline.contours[contour], place.fract());
    let seg = place as usize % segs.len();
    let (whole, node) = (segs[seg], segs[seg].eval(t).round());
    let mut halves =
        [whole.part(0.0, t).with_ends(whole.start(), node), whole.part(t, 1.0).with_ends(node, whole.end())];
    if halves.iter().any(|half| half.chord().length() < 1.0) {
        return Some(ControlPoint { contour, seg: (seg + usize::from(t > 0.5)) % segs.len(), point: 0 });
    }
    for (half, ends) in halves.iter_mut().zip([[0.0, t], [t, 1.0]]) {
        (0..2).for_each(|end| aim(half, end, whole.direction(ends[end])));
    }
    segs.splice(seg..=seg, halves);
    Some(ControlPoint { contour, seg: seg + 1, point: 0 })
}

fn is_smooth_at(contour: &[Seg], node: usize) -> bool {
    is_smooth(contour[outline::previous(node, contour.len())].arriving(), contour[node].leaving())
}

/// Makes a node smooth again. A line leads, and otherwise the segment `leader`.
fn align(contour: &mut [Seg], node: usize, leader: usize) {
    let previous = outline::previous(node, contour.len());
    if contour[previous].is_line() || (leader == previous && !contour[node].is_line()) {
        let direction = contour[previous].arriving();
        aim(&mut contour[node], 0, direction);
    } else {
        let direction = contour[node].leaving();
        aim(&mut contour[previous], 1, direction);
    }
}

fn move_point(contour: &mut [Seg], ControlPoint { seg, point, .. }: ControlPoint, to: Point, corners: &mut [Point]) {
    let (previous, next) = (outline::previous(seg, contour.len()), (seg + 1) % contour.len());
    let nodes = match point {
        0 => vec![previous, seg, next],
        1 => vec![seg],
        _ => vec![next],
    };
    let smooth: Vec<usize> = nodes
        .iter()
        .copied()
        .filter(|&node| is_smooth_at(contour, node) && !corners.contains(&contour[node].start()))
        .collect();
    let old = contour.to_vec();
    if point == 0 {
        corners.iter_mut().filter(|corner| **corner == old[seg].start()).for_each(|corner| *corner = to);
        contour[previous] = contour[previous].with_ends(contour[previous].start(), to);
        contour[seg] = contour[seg].with_ends(to, contour[seg].end());
    } else {
        let mut p = contour[seg].p;
        p[point] = to;
        contour[seg] = Seg::cubic(p);
    }
    for node in smooth {
        let turned = |new: Vec2, old: Vec2| new.cross(old) != 0.0;
        let earlier = outline::previous(node, contour.len());
        if turned(contour[earlier].arriving(), old[earlier].arriving())
            || turned(contour[node].leaving(), old[node].leaving())
        {
            align(contour, node, seg);
        }
    }
}

/// One segment in the place of two. `is_smooth` tells of the joins at its ends, which keep their directions.
fn bridge(pair: [Seg; 2], is_smooth: [bool; 2]) -> Seg {
    let (start, end) = (pair[0].start(), pair[1].end());
    let (chord, mut directions) = (end - start, [pair[0].leaving(), pair[1].arriving()]);
    if pair.iter().all(Seg::is_line) {
        return Seg::line(start, end);
    }
    // The direction in which a stub leaves a corner says nothing of the whole, so the other segment takes its place.
    let is_stub = |side: usize| !is_smooth[side] && pair[side].length() < STUB * pair[1 - side].length();
    let mut curve = match (0..2).find(|&side| is_stub(side)).map(|stub| pair[1 - stub]) {
        Some(other) if other.is_line() => return Seg::line(start, end),
        Some(other) => {
            directions = [other.leaving(), other.arriving()];
            other.with_ends(start, end)
        }
        None => closest_cubic(&pair),
    };
    for side in (0..2).filter(|&side| !is_smooth[side]) {
        if directions[side].dot(chord) <= 0.0 {
            directions[side] = chord;
        }
    }
    let directions = directions.map(unit);
    // Handles that pass the place where the tangents meet would cross, or make a hook.
    let meeting = tangent_reaches(chord, directions);
    let room = bounds(&pair).unwrap_or_default().inflate(1.0, 1.0);
    // No handle reaches past the old ones, but in a U.
    let (old_hull, is_u) = (hull(&pair).inflate(1.0, 1.0), directions[0].dot(directions[1]) < U_TURN);
    let mut lengths = [0, 1].map(|side| {
        let (node, way) = if side == 0 { (start, directions[0]) } else { (end, -directions[1]) };
        let to_side = |at: f64, way: f64, low: f64, high: f64| ((if way < 0.0 { low } else { high } - at) / way).abs();
        let to_hull =
            to_side(node.x, way.x, old_hull.x0, old_hull.x1).min(to_side(node.y, way.y, old_hull.y0, old_hull.y1));
        let mut longest = if is_u { to_hull * U_REACH } else { to_hull };
        if meeting.iter().all(|&length| length > 0.0) {
            longest = longest.min(LONGEST_HANDLE * meeting[side]);
        }
        curve.p[1 + side].distance(node).max(SHORTEST_HANDLE * chord.length()).min(longest).max(2.0)
    });
    loop {
        curve = Seg::cubic([start, start + directions[0] * lengths[0], end - directions[1] * lengths[1], end]);
        (0..2).for_each(|side| aim(&mut curve, side, directions[side]));
        if (room.contains_rect(curve.bounds()) && !curve.handles_cross()) || lengths.iter().all(|&length| length <= 2.0)
        {
            return curve;
        }
        lengths = lengths.map(|length| (length * HANDLE_STEP).max(2.0));
    }
}

fn delete(contour: &mut Contour, node: usize) -> Result<(), &'static str> {
    let previous = outline::previous(node, contour.len());
    let pair = [contour[previous], contour[node]];
    if contour.len() < 3 || (contour.len() == 3 && contour.iter().all(Seg::is_line)) || pair[0].start() == pair[1].end()
    {
        return Err("the contour would have no area without this point");
    }
    let merged = bridge(pair, [previous, (node + 1) % contour.len()].map(|end| is_smooth_at(contour, end)));
    contour[previous] = merged;
    contour.remove(node);
    if merged.is_line() {
        let index = outline::previous(node % contour.len(), contour.len());
        unkink(contour, index);
    }
    Ok(())
}

/// Turns the handles beside a new line into its direction, where they would make a kink with it.
fn unkink(contour: &mut [Seg], line: usize) {
    for node in [line, (line + 1) % contour.len()] {
        let (u, v) = (contour[outline::previous(node, contour.len())].arriving(), contour[node].leaving());
        if is_kink(u, v) || (is_smooth(u, v) && u.cross(v) != 0.0) {
            align(contour, node, line);
        }
    }
}

fn smooth(contour: &mut [Seg], node: usize) -> Result<(), &'static str> {
    let previous = outline::previous(node, contour.len());
    match [previous, node].map(|index| contour[index].is_line()) {
        [true, true] => return Err("two lines meet here, and neither can turn; delete the point instead"),
        [false, false] => {
            let mean = unit(contour[previous].arriving() + contour[node].leaving());
            let [x, y] = [mean.x, mean.y].map(|part| if part.abs() < NEARLY_AXIS_ALIGNED { 0.0 } else { part });
            aim(&mut contour[previous], 1, Vec2::new(x, y));
            aim(&mut contour[node], 0, Vec2::new(x, y));
        }
        _ => align(contour, node, node),
    }
    Ok(())
}

/// `corners` has the smooth nodes whose handles may move apart.
pub(super) fn apply(
    contour: &mut Contour,
    found: ControlPoint,
    operation: &Operation,
    corners: &mut Vec<Point>,
) -> Result<(), &'static str> {
    let node = contour[found.seg].start();
    match operation {
        Operation::Move { to } => move_point(contour, found, *to, corners),
        Operation::Delete => delete(contour, found.seg)?,
        Operation::Add => {}
        Operation::Corner => corners.push(node),
        _ => {
            corners.retain(|&corner| corner != node);
            smooth(contour, found.seg)?;
        }
    }
    contour.retain(|seg| !seg.is_point());
    if contour.len() < 2 { Err("nothing would be left of the contour") } else { Ok(()) }
}

pub(super) fn line(stretch: Stretch) -> Result<Contour, &'static str> {
    let mut contour = stretch.rest_on_whole_points();
    if contour.iter().all(Seg::is_line) && contour.len() < 2 {
        return Err("the contour would have no area");
    }
    contour.insert(0, Seg::line(contour[contour.len() - 1].end(), contour[0].start()));
    unkink(&mut contour, 0);
    Ok(contour)
}
