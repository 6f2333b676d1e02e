//! Contours that run the wrong way, and the rules by which an outline may have been meant to be filled.

use kurbo::{Point, Rect};

use super::trace::Trace;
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
    trace: Trace,
    bounds: Rect,
    area: f64,
}

impl Filled {
    fn contains(&self, p: Point) -> bool {
        let mut winding = 0;
        if self.bounds.contains(p) {
            self.trace.scan(p.y, |x, direction, _| winding += if x > p.x { direction } else { 0 });
        }
        winding != 0
    }

    /// Whether a point lies inside, and not on the edge.
    fn holds(&self, p: Point) -> bool {
        self.contains(p) && !self.touches(p)
    }

    fn touches(&self, p: Point) -> bool {
        self.trace.nearest(p, None).squared < 1.0
    }

    /// The middle of each side, since two contours may cross with no vertex inside each other.
    fn probes(&self) -> impl Iterator<Item = Point> {
        self.trace.points.windows(2).flat_map(|side| [side[0], side[0].midpoint(side[1])])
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
            && (self.probes().any(|p| other.holds(p)) || other.probes().any(|p| self.holds(p)))
    }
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
        trace: Trace::of_chain(&outline.contours[i], error),
        bounds: hulls[i],
        area: areas[i] * sign,
    };
    let shapes: Vec<Filled> = (0..count).map(shape).collect();
    let is_wrong = |&i: &usize| {
        let (own, others) =
            (&shapes[i], || shapes.iter().enumerate().filter(move |&(k, _)| k != i).map(|(_, other)| other));
        let is_crossing = || others().any(|other| own.cuts(other));
        let depth = || others().filter(|other| own.lies_in(other)).count();
        if own.area > 0.0 {
            // A bar that crosses a counter lies inside the outer contour too, and is ink.
            return is_boxed(i) && depth() % 2 == 1 && !is_crossing();
        }
        // A counter may lie across several strokes, but not outside them all.
        let is_outside = |p: Point| !others().any(|other| other.area > 0.0 && (other.contains(p) || other.touches(p)));
        own.area < 0.0
            && depth() == 0
            && others().any(|other| other.area > 0.0 && own.cuts(other))
            && own.probes().any(is_outside)
    };
    (0..count).filter(is_wrong).collect()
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
