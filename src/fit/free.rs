//! The fit of one glyph with no regard to the others.
//!
//! A method fits each contour, and the rounded result is measured. Each place that fails raises the retry level of the
//! source segments near it, and a method fits a higher level more tightly. At the highest, segments are copied.

use kurbo::{Circle, Point, Vec2};

use super::params::FitParams;
use super::retry_level::{COPIED, EXACT};
use super::style::IdeographStems;
use super::weights::free as w;
use super::weights::style::STROKE_TRIES;
use crate::anatomy::Joined;
use crate::outline::overlap::PreparedOutline;
use crate::outline::{Contour, FIXED, Outline, Seg, foot, merge_lines, snap, unit};
use crate::verify::{Attempt, Measured, Retry, verify};

struct RetriedContour {
    /// The retry level of each source segment.
    retry_levels: Vec<u8>,
    /// `None` until it is fitted at this retry level.
    fitted: Option<Contour>,
    has_copied: bool,
}

/// Fits the contour at an index, given the retry level of its segments. It also tells whether it copied any of them.
pub(super) type ContourMethod<'a> = &'a mut dyn FnMut(usize, &[u8]) -> (Contour, bool);

pub(crate) struct FreeFit<'a> {
    source: &'a PreparedOutline,
    params: &'a FitParams,
    method: ContourMethod<'a>,
    contours: Vec<RetriedContour>,
    strokes: Option<IdeographStems<'a>>,
}

impl<'a> FreeFit<'a> {
    pub fn new(
        source: &'a PreparedOutline,
        params: &'a FitParams,
        method: ContourMethod<'a>,
        strokes: Option<IdeographStems<'a>>,
        retry_level: u8,
    ) -> Self {
        let start = |contour: &Contour| RetriedContour {
            retry_levels: vec![retry_level; contour.len()],
            fitted: None,
            has_copied: false,
        };
        Self { source, params, method, contours: source.outline.contours.iter().map(start).collect(), strokes }
    }

    /// The first sound fit, with any `strokes` evened.
    pub fn run(&mut self) -> Option<Measured> {
        self.until_valid(w::ROUNDS + if self.strokes.is_some() { STROKE_TRIES } else { 0 })
    }

    /// Whether the last fit copied some of the source.
    pub fn has_copied(&self) -> bool {
        self.contours.iter().any(|contour| contour.has_copied)
    }

    /// The retry level of each contour's segments in the last fit.
    pub fn retry_levels(&self) -> impl Iterator<Item = &[u8]> {
        self.contours.iter().map(|contour| &contour.retry_levels[..])
    }

    /// Fits one contour, unless that is done.
    fn contour(&mut self, index: usize) -> Contour {
        let (source, state) = (&self.source.outline.contours[index], &mut self.contours[index]);
        if let Some(fitted) = &state.fitted {
            return fitted.clone();
        }
        let (mut fitted, has_copied) = if state.retry_levels.iter().all(|&retry_level| retry_level >= EXACT) {
            (source.iter().map(|seg| seg.map(|p| snap(p, 1.0 / FIXED))).collect(), true)
        } else {
            (self.method)(index, &state.retry_levels)
        };
        state.has_copied = has_copied || state.retry_levels.iter().any(|&retry_level| retry_level >= COPIED);
        if state.retry_levels.iter().all(|&retry_level| retry_level < EXACT) {
            straighten_crushed(&mut fitted, self.params);
        }
        let is_integer_line = |seg: &Seg| seg.is_line() && seg.start() == seg.start().round();
        if self.params.keeps_polygons && source.iter().all(is_integer_line) && !fitted.iter().all(Seg::is_line) {
            fitted.clone_from(source);
        }
        state.fitted.insert(merge_lines(fitted)).clone()
    }

    /// Raises the retry levels of the source segments near some places.
    fn raise_retry_levels(&mut self, places: &[Point]) {
        let tolerance = self.params.tolerance;
        let reach = |p: Point| self.source.flattened().nearest(p, None).squared.sqrt() + w::RETRY_REACH * tolerance;
        let mut places: Vec<Circle> = places.iter().map(|&p| Circle::new(p, reach(p))).collect();
        places.sort_by(|a, b| a.center.x.total_cmp(&b.center.x));
        let widest = places.iter().map(|place| place.radius).fold(0.0, f64::max);
        let is_near_fault = |seg: &Seg| {
            let hull = seg.hull();
            let from = places.partition_point(|place| place.center.x < hull.x0 - widest);
            let mut beside = places[from..].iter().take_while(|place| place.center.x <= hull.x1 + widest);
            beside.any(|place| {
                hull.inflate(place.radius, place.radius).contains(place.center) && passes(seg, place, tolerance)
            })
        };
        for (source, contour) in self.source.outline.contours.iter().zip(&mut self.contours) {
            for (_, retry_level) in source.iter().zip(&mut contour.retry_levels).filter(|(seg, _)| is_near_fault(seg)) {
                *retry_level += 1;
                contour.fitted = None;
            }
            if contour.retry_levels.iter().any(|&retry_level| retry_level > EXACT + 1) {
                contour.retry_levels.fill(EXACT);
            }
        }
    }
}

impl Retry for FreeFit<'_> {
    type Fit = Measured;
    type Fault = Point;

    fn attempt(&mut self, _: usize) -> Option<Attempt<Measured>> {
        let contours = (0..self.contours.len()).map(|index| self.contour(index)).collect();
        let outline = Some(Outline { contours }).filter(Outline::in_range)?;
        let evened = self.strokes.as_mut().and_then(|strokes| strokes.even(&outline));
        Some(verify(self.source, evened.unwrap_or(outline), &self.params.bound()))
    }

    fn blame(&mut self, failed: Attempt<Measured>, _: usize) -> bool {
        if !self.strokes.as_mut().is_some_and(|strokes| strokes.relax(&failed.faults)) {
            self.raise_retry_levels(&failed.faults);
        }
        true
    }
}

/// Whether a segment passes through a circle, judged by chords that stray less than the tolerance.
fn passes(seg: &Seg, circle: &Circle, tolerance: f64) -> bool {
    let count = if seg.is_line() { 1.0 } else { (2.0 * seg.length() / tolerance).sqrt().ceil() };
    let at = |i: u32| seg.eval(f64::from(i) / count);
    (0..count as u32).any(|i| foot(circle.center, at(i), at(i + 1)).distance(circle.center) <= circle.radius)
}

/// Turns the curves that rounding has crushed into lines.
fn straighten_crushed(contour: &mut Contour, params: &FitParams) {
    for index in 0..contour.len() {
        let seg = contour[index];
        if is_crushed(&seg, params.tolerance.min(1.0)) && !(params.keeps_tiny_curves && rounds_a_corner(contour, index))
        {
            contour[index] = Seg::line(seg.start(), seg.end());
        }
    }
}

/// Whether a curve runs smoothly into a neighbour with which its chord would make a corner.
fn rounds_a_corner(contour: &Contour, index: usize) -> bool {
    let seg = &contour[index];
    let joins = [[contour.before(index).arriving(), seg.leaving()], [contour.seg(index + 1).leaving(), seg.arriving()]];
    let carries_on = |u: Vec2, v: Vec2| unit(u).dot(unit(v)) > w::CARRYING_ON;
    seg.start() != seg.end()
        && joins.into_iter().any(|[other, handle]| carries_on(other, handle) && !carries_on(other, seg.chord()))
}

/// Whether rounding has left nothing of a curve but a line, or a tangle of handles within `room` of one.
fn is_crushed(seg: &Seg, room: f64) -> bool {
    let is_straight =
        |&p: &Point| (p - seg.start()).cross(seg.chord()) == 0.0 && (p - seg.start()).dot(seg.end() - p) >= 0.0;
    let is_tangle = || {
        seg.chord().hypot2() <= (w::TANGLE_LENGTH * room).powi(2)
            && seg.p.iter().all(|&p| foot(p, seg.start(), seg.end()).distance(p) <= w::TANGLE_WIDTH * room)
            && (seg.has_bad_handle() || seg.start() == seg.end() || (seg.p[2] - seg.p[1]).dot(seg.chord()) < 0.0)
    };
    !seg.is_line() && (seg.p[1..3].iter().all(is_straight) || is_tangle())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loops_and_straight_curves_are_crushed_but_small_arcs_are_not() {
        let crushed = |p: [(i32, i32); 4]| is_crushed(&Seg::cubic(p.map(|(x, y)| Point::new(x.into(), y.into()))), 1.0);
        assert!(crushed([(392, 107), (393, 107), (393, 107), (392, 107)]));
        assert!(crushed([(0, 0), (10, 10), (30, 30), (90, 90)]));
        assert!(crushed([(247, 484), (247, 483), (247, 484), (246, 483)]));
        assert!(!crushed([(0, 0), (1, 0), (2, 1), (2, 2)]));
        assert!(!crushed([(0, 0), (50, 50), (-50, 50), (0, 0)]));
    }
}
