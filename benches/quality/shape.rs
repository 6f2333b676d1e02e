//! Outlines as the benchmark reads them, with kurbo alone.

use glyphfit::kurbo::{self, BezPath, Line, ParamCurve, PathEl, PathSeg, Point, Rect, Vec2};

/// The segments of each contour.
pub fn contours(path: &BezPath) -> Vec<Vec<PathSeg>> {
    let parts = path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
    parts
        .map(|part| kurbo::segments(part.iter().copied()).collect::<Vec<_>>())
        .filter(|segs| !segs.is_empty())
        .collect()
}

pub fn is_line(seg: &PathSeg) -> bool {
    matches!(seg, PathSeg::Line(_))
}

/// Where two segments meet.
pub struct Join {
    pub at: Point,
    pub degrees: f64,
    /// How far the point lies off the line between its neighbours.
    pub offset: f64,
}

fn leaving(seg: PathSeg) -> Vec2 {
    let cubic = seg.to_cubic();
    let heads = if is_line(&seg) { [cubic.p3; 3] } else { [cubic.p1, cubic.p2, cubic.p3] };
    heads.into_iter().map(|p| p - cubic.p0).find(|v| *v != Vec2::ZERO).unwrap_or_default()
}

/// The join at the start of each segment.
pub fn joins(contour: &[PathSeg]) -> Vec<Join> {
    let join = |i: usize| {
        let (u, v) = (-leaving(contour[(i + contour.len() - 1) % contour.len()].reverse()), leaving(contour[i]));
        let cross = u.cross(v).abs();
        Join { at: contour[i].start(), degrees: cross.atan2(u.dot(v)).to_degrees(), offset: cross / (u + v).length() }
    };
    (0..contour.len()).map(join).collect()
}

pub fn all_joins(path: &BezPath) -> Vec<Join> {
    contours(path).iter().flat_map(|contour| joins(contour)).collect()
}

/// Points about `step` apart along the segments, without the last one's end.
pub fn samples(segs: impl IntoIterator<Item = PathSeg>, step: f64) -> Vec<Point> {
    let along = |seg: PathSeg| {
        let count = (kurbo::ParamCurveArclen::arclen(&seg, 0.1) / step).ceil().max(1.0);
        (0..count as u32).map(move |i| seg.eval(f64::from(i) / count))
    };
    segs.into_iter().flat_map(along).collect()
}

/// The sides that share a box, which spares most of them the search for the nearest.
const BUNDLE: usize = 16;

/// An outline as sides that stray a fiftieth of a font unit at most.
pub struct Sides {
    sides: Vec<Line>,
    boxes: Vec<Rect>,
}

impl Sides {
    pub fn new(path: &BezPath) -> Self {
        let mut flat = BezPath::new();
        kurbo::flatten(path, 0.02, |element| flat.push(element));
        let sides: Vec<Line> = flat.segments().map(|seg| Line::new(seg.start(), seg.end())).collect();
        let bounds = |bundle: &[Line]| {
            let start = Rect::from_points(bundle[0].p0, bundle[0].p0);
            bundle.iter().fold(start, |rect, side| rect.union_pt(side.p0).union_pt(side.p1))
        };
        Self { boxes: sides.chunks(BUNDLE).map(bounds).collect(), sides }
    }

    pub fn nearest(&self, p: Point) -> Point {
        let (mut nearest, mut least) = (p, f64::INFINITY);
        let gap = |index: usize| {
            let Rect { x0, y0, x1, y1 } = self.boxes[index];
            Vec2::new((x0 - p.x).max(p.x - x1).max(0.0), (y0 - p.y).max(p.y - y1).max(0.0)).hypot2()
        };
        let likeliest = (0..self.boxes.len()).min_by(|&a, &b| gap(a).total_cmp(&gap(b)));
        for index in likeliest.into_iter().chain(0..self.boxes.len()) {
            if gap(index) >= least {
                continue;
            }
            for side in self.sides[index * BUNDLE..].iter().take(BUNDLE) {
                let step = side.p1 - side.p0;
                let foot = side.p0 + step * (step.dot(p - side.p0) / step.hypot2()).clamp(0.0, 1.0);
                if foot.distance_squared(p) < least {
                    (nearest, least) = (foot, foot.distance_squared(p));
                }
            }
        }
        nearest
    }

    /// The x of each crossing with the horizontal at `y`, in rising order.
    pub fn crossings(&self, y: f64) -> Vec<f64> {
        let crossing = self.sides.iter().filter(|side| (side.p0.y > y) != (side.p1.y > y));
        let mut found: Vec<f64> = crossing.map(|side| side.eval((y - side.p0.y) / (side.p1.y - side.p0.y)).x).collect();
        found.sort_by(f64::total_cmp);
        found
    }
}

pub struct Distance {
    pub max: f64,
    pub mean: f64,
}

/// The distance between two outlines, both ways, from samples `step` apart.
pub fn distance(a: &BezPath, b: &BezPath, step: f64) -> Distance {
    let one_way = |from: &BezPath, to: &BezPath| {
        let sides = Sides::new(to);
        samples(from.segments(), step).into_iter().map(move |p| sides.nearest(p).distance(p))
    };
    let gaps: Vec<f64> = one_way(a, b).chain(one_way(b, a)).collect();
    Distance {
        max: gaps.iter().copied().fold(0.0, f64::max),
        mean: gaps.iter().sum::<f64>() / gaps.len().max(1) as f64,
    }
}
