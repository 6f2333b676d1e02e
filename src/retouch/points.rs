//! The operations on single points, and making a stretch a line. Smooth joins stay smooth.

use kurbo::{Point, Vec2};

use super::edits::Operation;
use super::stretch::{CAPTURE, Closest, REACH, Stretch, aim, nearest};
use crate::fit::closest_cubic;
use crate::outline::{self, Contour, Outline, Seg, is_kink, is_smooth, unit};

/// The sine (6°) under which a point that is made smooth gets level handles.
const NEARLY_LEVEL: f64 = 0.1;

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
        for (seg, own) in segs.iter().enumerate() {
            let count = if with_handles && !own.is_line() { 3 } else { 1 };
            all.extend((0..count).map(|point| (own.p[point].distance(at), ControlPoint { contour, seg, point })));
        }
    }
    let best = all.into_iter().min_by(|(a, first), (b, second)| a.total_cmp(b).then(first.point.cmp(&second.point)));
    best.filter(|&(gap, _)| gap <= CAPTURE * unit).map(|(_, found)| found)
}

/// Adds a node at the place on the outline that is nearest to `at`.
pub(super) fn insert(outline: &mut Outline, at: Point, unit: f64) -> Option<ControlPoint> {
    let places = outline.contours.iter().map(|contour| nearest(contour, at)).enumerate();
    let (contour, Closest { place, .. }) =
        places.filter(|(_, own)| own.gap <= REACH * unit).min_by(|(_, a), (_, b)| a.gap.total_cmp(&b.gap))?;
    let (segs, t) = (&mut outline.contours[contour], place.fract());
    let seg = place as usize % segs.len();
    let halves = [segs[seg].part(0.0, t), segs[seg].part(t, 1.0)].map(|half| half.map(Point::round));
    if halves.iter().any(Seg::is_point) {
        return Some(ControlPoint { contour, seg: (seg + usize::from(t > 0.5)) % segs.len(), point: 0 });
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
        let turned = |own: Vec2, old: Vec2| own.cross(old) != 0.0;
        let earlier = outline::previous(node, contour.len());
        if turned(contour[earlier].arriving(), old[earlier].arriving())
            || turned(contour[node].leaving(), old[node].leaving())
        {
            align(contour, node, seg);
        }
    }
}

fn delete(contour: &mut Contour, node: usize) -> Result<(), &'static str> {
    let previous = outline::previous(node, contour.len());
    let pair = [contour[previous], contour[node]];
    if contour.len() < 3 || (contour.len() == 3 && contour.iter().all(Seg::is_line)) || pair[0].start() == pair[1].end()
    {
        return Err("the contour would have no area without this point");
    }
    let mut merged = Seg::line(pair[0].start(), pair[1].end());
    if !pair.iter().all(Seg::is_line) {
        merged = closest_cubic(&pair);
        aim(&mut merged, 0, pair[0].leaving());
        aim(&mut merged, 1, pair[1].arriving());
    }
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
            let [x, y] = [mean.x, mean.y].map(|part| if part.abs() < NEARLY_LEVEL { 0.0 } else { part });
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
