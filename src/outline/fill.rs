//! Contours that run the wrong way, and the rules by which an outline may have been meant to be filled.

use kurbo::{Point, Rect};

use super::flat::FlatOutline;
use super::{Outline, area, hull, overlap, reverse};

/// How a source's contours are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Fill {
    /// By their directions, as renderers fill a font.
    #[default]
    NonZero,
    /// Each contour turns ink to paper or paper to ink, as in many tracings.
    EvenOdd,
    /// A contour inside another is a counter, and contours that overlap are all ink.
    Repair,
}

/// More contours are a pattern, in which the search would take long and find no intent.
const MOST_CONTOURS: usize = 300;

struct Filled {
    flattened: FlatOutline,
    bounds: Rect,
    area: f64,
}

impl Filled {
    fn contains(&self, p: Point) -> bool {
        self.bounds.contains(p) && self.flattened.winding(p) != 0
    }

    /// Whether a point lies inside, and not on the edge.
    fn holds(&self, p: Point) -> bool {
        self.contains(p) && !self.touches(p)
    }

    fn touches(&self, p: Point) -> bool {
        self.flattened.nearest(p, None).squared < 1.0
    }

    /// The middle of each side, since two contours may cross with no vertex inside each other.
    fn probes(&self) -> impl Iterator<Item = Point> {
        self.flattened.points.windows(2).flat_map(|side| [side[0], side[0].midpoint(side[1])])
    }

    fn lies_in(&self, outer: &Self) -> bool {
        outer.area.abs() > self.area.abs()
            && outer.bounds.inflate(1.0, 1.0).contains_rect(self.bounds)
            && self.probes().all(|p| outer.contains(p) || outer.touches(p))
    }

    fn cuts(&self, other: &Self) -> bool {
        self.bounds.overlaps(other.bounds)
            && !self.lies_in(other)
            && !other.lies_in(self)
            && (self.probes().any(|p| other.holds(p))
                || other.probes().any(|p| self.holds(p))
                || self.shares_ink(other))
    }

    /// Two contours may cross with no probe of either inside the other.
    fn shares_ink(&self, other: &Self) -> bool {
        let mut spans = scanned_spans(&self.flattened, &other.flattened).into_iter();
        spans.any(|span| span.is_inked == [true; 2] && !self.touches(span.middle) && !other.touches(span.middle))
    }
}

/// The most scan lines across two flattened outlines. Only a pattern has more regions than they can cross.
const MOST_LINES: usize = 400;
/// Scan lines that are spread evenly, for regions whose boxes tell little.
const EVEN_LINES: u32 = 16;

/// A stretch of a scan line between two edges.
struct ScannedSpan {
    middle: Point,
    length: f64,
    /// By each of two flattened outlines.
    is_inked: [bool; 2],
}

/// Spans in all the regions that two flattened outlines bound. A region starts and ends at a contour's extreme or at a
/// crossing.
fn scanned_spans(a: &FlatOutline, b: &FlatOutline) -> Vec<ScannedSpan> {
    let boxes = || a.boxes.iter().chain(&b.boxes);
    let Some(bounds) = boxes().copied().reduce(|all, rect| all.union(rect)) else { return vec![] };
    let crossings = [a, b].map(|flattened| flattened.crossings(MOST_LINES));
    let even = (1..EVEN_LINES).map(|line| bounds.y0 + bounds.height() * f64::from(line) / f64::from(EVEN_LINES));
    let ends = boxes().flat_map(|rect| [rect.y0, rect.y1]);
    let mut heights: Vec<f64> = ends.chain(crossings.iter().flatten().map(|p| p.y)).chain(even).collect();
    heights.sort_by(f64::total_cmp);
    heights.dedup();
    let mut spans = vec![];
    for y in heights.windows(2).step_by(heights.len().div_ceil(MOST_LINES)).map(|pair| pair[0].midpoint(pair[1])) {
        spans.extend(a.scan_both(b, y).windows(2).map(|pair| ScannedSpan {
            middle: Point::new(pair[0].x.midpoint(pair[1].x), y),
            length: pair[1].x - pair[0].x,
            is_inked: [0, 1].map(|side| pair[0].is_inked(side)),
        }));
    }
    spans
}

/// A place that one outline fills and another does not.
#[derive(Default)]
pub(crate) struct FillDifference {
    pub at: Point,
    /// Its distance from the nearest edge of either.
    pub depth: f64,
}

/// If the contours of one flattened outline have only moved to become the other's, this lies no deeper than they moved.
pub(crate) fn deepest_difference(a: &FlatOutline, b: &FlatOutline) -> FillDifference {
    let mut deepest = FillDifference::default();
    for span in scanned_spans(a, b).into_iter().filter(|span| span.is_inked[0] != span.is_inked[1]) {
        if span.length > 2.0 * deepest.depth {
            let depth = a.nearest(span.middle, None).squared.min(b.nearest(span.middle, None).squared).sqrt();
            deepest = if depth > deepest.depth { FillDifference { at: span.middle, depth } } else { deepest };
        }
    }
    deepest
}

/// The contours whose direction makes a hole where two strokes cross, or fills a counter.
pub(crate) fn wrong_way(outline: &Outline, error: f64) -> Vec<usize> {
    let count = outline.contours.len();
    if !(2..=MOST_CONTOURS).contains(&count) {
        return vec![];
    }
    let areas: Vec<f64> = outline.contours.iter().map(|contour| area(contour)).collect();
    let sign = areas.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(1.0).signum();
    let hulls: Vec<Rect> = outline.contours.iter().map(hull).collect();
    let is_boxed = |i: usize| (0..count).any(|k| k != i && hulls[k].contains_rect(hulls[i]));
    if (0..count).all(|i| areas[i] * sign > 0.0 && !is_boxed(i)) {
        return vec![];
    }
    let shape = |i: usize| Filled {
        flattened: FlatOutline::of_chain(&outline.contours[i], error),
        bounds: hulls[i],
        area: areas[i] * sign,
    };
    let shapes: Vec<Filled> = (0..count).map(shape).collect();
    let others = |i: usize| (0..count).filter(move |&k| k != i);
    // Each contour is judged after those that it lies in, so that a shape and its counters turn together.
    let mut order = Vec::from_iter(0..count);
    order.sort_by(|&a, &b| areas[b].abs().total_cmp(&areas[a].abs()));
    let mut is_wrong = vec![false; count];
    for i in order {
        let shape = &shapes[i];
        let around = Vec::from_iter(others(i).filter(|&k| shape.lies_in(&shapes[k])));
        let direction = |k: usize| if (shapes[k].area > 0.0) != is_wrong[k] { 1 } else { -1 };
        let winding: i32 = around.iter().map(|&k| direction(k)).sum();
        is_wrong[i] = if around.is_empty() {
            // A counter may lie across several strokes, but not outside them all.
            let inks = || others(i).map(|k| &shapes[k]).filter(|other| other.area > 0.0);
            let is_outside = |p: Point| !inks().any(|ink| ink.contains(p) || ink.touches(p));
            shape.area < 0.0 && inks().any(|ink| shape.cuts(ink)) && shape.probes().any(is_outside)
        } else {
            // One that runs with the ink around it was meant as a counter. But a bar that crosses a counter is ink.
            let is_crossing = || others(i).any(|k| shape.cuts(&shapes[k]));
            let innermost = around.iter().copied().min_by(|&a, &b| areas[a].abs().total_cmp(&areas[b].abs()));
            let follows = innermost.is_some_and(|k| is_wrong[k] && shapes[k].area * shape.area < 0.0);
            follows || (winding == direction(i) && !is_crossing())
        };
    }
    (0..count).filter(|&i| is_wrong[i]).collect()
}

impl Fill {
    /// An outline that the non-zero rule fills as this rule fills the one given.
    pub(crate) fn apply(self, mut outline: Outline, error: f64) -> Outline {
        match self {
            Self::NonZero => outline,
            Self::EvenOdd => overlap::even_odd(&outline, error).unwrap_or(outline),
            Self::Repair => {
                wrong_way(&outline, error).into_iter().for_each(|index| reverse(&mut outline.contours[index]));
                outline
            }
        }
    }
}
