//! Puts a good part in the place of a bad one.
//!
//! The part's ends slide along the stems and bars that it meets, and its foot stays on the line that the bad one stood
//! on. Between these it is stretched, each axis on its own, so that axis-aligned lines and extrema stay axis-aligned.

use kurbo::{Point, Rect, Vec2};

use super::contours;
use super::edits::{Edit, Target};
use super::stretch::{Stretch, aim};
use crate::error::Result;
use crate::outline::flip::Flip;
use crate::outline::projector::Projector;
use crate::outline::{Axis, Contour, Outline, Seg, area, bounds, foot, is_smooth, reverse};

/// The most that a part is stretched or squeezed. Past that, its end alone is moved.
const MOST_STRETCH: f64 = 2.0;
/// Thousandths of the em. A top or a bottom this near to that of the bad part is meant to stand at the same height.
const SAME_HEIGHT: f64 = 40.0;
/// Font units from a line's course within which a segment is a piece of that line.
const ON_COURSE: f64 = 0.75;

/// A stretch with the segment on either side, or a whole contour.
#[derive(Clone)]
pub(crate) struct PartWithFlanks {
    pub(super) segs: Vec<Seg>,
    pub(super) flanks: Option<[Seg; 2]>,
}

/// A contour in two: the cutting, and the segments from its end round to its start, of which the outer two are its
/// flanks.
struct CutContour {
    index: usize,
    cutting: PartWithFlanks,
    rest: Vec<Seg>,
}

/// A good part in its new place.
pub(super) struct PlacedPart {
    pub cutting: PartWithFlanks,
    /// How far it lies from the bad part, or has been stretched, whichever is more.
    pub misfit: f64,
}

/// A coordinate of the good part, and where it must go.
#[derive(Clone, Copy)]
struct WarpKnot {
    from: f64,
    to: f64,
}

/// Moves one coordinate: evenly between its pegs, and with the outer ones beyond them.
#[derive(Default)]
struct Warp {
    knots: Vec<WarpKnot>,
}

impl Warp {
    /// Leaves out a peg that would stretch the part too much beside the earlier ones.
    fn add(&mut self, knot: WarpKnot) {
        let is_mild = |other: &WarpKnot| {
            (1.0 / MOST_STRETCH..=MOST_STRETCH).contains(&((knot.to - other.to) / (knot.from - other.from)))
        };
        if self.knots.iter().all(is_mild) {
            self.knots.insert(self.knots.partition_point(|other| other.from < knot.from), knot);
        }
    }

    fn apply(&self, value: f64) -> f64 {
        let next = self.knots.partition_point(|knot| knot.from < value);
        let [low, high] = [next.saturating_sub(1), next.min(self.knots.len() - 1)].map(|index| self.knots[index]);
        let scale = if high.from > low.from { (high.to - low.to) / (high.from - low.from) } else { 1.0 };
        (low.to + (value - low.from) * scale).round()
    }
}

fn side(rect: Rect, axis: Axis, is_high: bool) -> f64 {
    axis.of(if is_high { Point::new(rect.x1, rect.y1) } else { rect.origin() })
}

impl CutContour {
    fn of(outline: &Outline, edit: &Edit, target: Target, prefix: &str, unit: f64) -> Result<Self> {
        if let Target::Contour { at } = target {
            let index = contours::find(outline, at, unit).map_err(|cause| edit.error(&format!("{prefix}at"), cause))?;
            return Ok(Self {
                index,
                cutting: PartWithFlanks { segs: outline.contours[index].clone(), flanks: None },
                rest: vec![],
            });
        }
        let stretch = Stretch::of(outline, edit, target, prefix, unit)?;
        let (mut rest, mut segs) = (stretch.rest_on_whole_points(), stretch.segs);
        // A place in the middle of a stem means the stem, so the rest of it is given back.
        let is_one_line = |a: Seg, b: Seg| {
            a.is_line() && b.is_line() && foot(a.end(), a.start(), b.end()).distance(a.end()) <= ON_COURSE
        };
        let last = rest.len() - 1;
        if segs.len() > 1 && is_one_line(rest[last], segs[0]) {
            rest[last] = Seg::line(rest[last].start(), segs.remove(0).end());
        }
        if segs.len() > 1 && is_one_line(segs[segs.len() - 1], rest[0]) {
            rest[0] = Seg::line(segs.remove(segs.len() - 1).start(), rest[0].end());
        }
        let end = segs.len() - 1;
        segs[0] = segs[0].with_ends(rest[last].end(), segs[0].end());
        segs[end] = segs[end].with_ends(segs[end].start(), rest[0].start());
        Ok(Self { index: stretch.contour, cutting: PartWithFlanks { segs, flanks: Some([rest[last], rest[0]]) }, rest })
    }
}

impl PartWithFlanks {
    /// What a target names. `prefix` starts its keys.
    pub fn of(outline: &Outline, edit: &Edit, target: Target, prefix: &str, unit: f64) -> Result<Self> {
        Ok(CutContour::of(outline, edit, target, prefix, unit)?.cutting)
    }

    /// The inverse of [`PartWithFlanks::chain`].
    pub fn from_chain(chain: &[Seg], is_contour: bool) -> Self {
        match chain {
            [before, segs @ .., after] if !is_contour => Self { segs: segs.into(), flanks: Some([*before, *after]) },
            _ => Self { segs: chain.into(), flanks: None },
        }
    }

    /// Its segments, between its flanks.
    pub fn chain(&self) -> Vec<Seg> {
        self.flanks.map_or(self.segs.clone(), |[before, after]| [&[before], &self.segs[..], &[after]].concat())
    }

    /// The graft in integer units, as a record holds it. `None` if nothing is left of it.
    pub fn rounded(&self) -> Option<Self> {
        let round = |seg: &Seg| if seg.is_line() { seg.map(Point::round) } else { Seg::cubic(seg.p.map(Point::round)) };
        let segs = Vec::from_iter(self.segs.iter().map(round).filter(|seg| !seg.is_point()));
        let flanks = self.flanks.map(|flanks| flanks.each_ref().map(round));
        (!segs.is_empty() && !flanks.iter().flatten().any(Seg::is_point)).then_some(Self { segs, flanks })
    }

    pub(super) fn flipped(&self, flip: Flip) -> Self {
        Self::from_chain(&flip.chain(&self.chain(), Vec2::ZERO), self.flanks.is_none())
    }

    pub(super) fn bounds(&self) -> Rect {
        bounds(&self.segs).unwrap_or_default()
    }

    fn ends(&self) -> [Point; 2] {
        [self.segs[0].start(), self.segs[self.segs.len() - 1].end()]
    }

    /// How far its own segments lie from another and its flanks.
    fn gap_to(&self, other: &Self) -> f64 {
        let mut projector = Projector::new(&other.chain());
        let samples = self.segs.iter().flat_map(|seg| [0.0, 0.25, 0.5, 0.75, 1.0].map(|t| seg.eval(t)));
        samples.map(|sample| projector.foot(sample).at.distance(sample)).fold(0.0, f64::max)
    }

    /// The mirror image that fits best in the place of `bad`.
    pub(super) fn best_flip(&self, bad: &Self, unit: f64) -> Flip {
        // An image whose flanks run other ways than the bad part's is wrong, however small both are.
        let cost = |flip: Flip| {
            let image = self.flipped(flip);
            let flanks = image.flanks.into_iter().flatten().zip(bad.flanks.into_iter().flatten()).zip([1.0, 0.0]);
            let astray: f64 = flanks.map(|((seg, other), t)| 1.0 - seg.direction(t).dot(other.direction(t))).sum();
            image.graft(bad, unit).misfit + astray * image.bounds().size().max_side()
        };
        let costs = Flip::ALL.map(|flip| (cost(flip), flip));
        costs.into_iter().min_by(|(a, _), (b, _)| a.total_cmp(b)).map_or(Flip::NONE, |(_, flip)| flip)
    }

    /// This part in the place of `bad`, with the flanks of that.
    pub(super) fn graft(&self, bad: &Self, unit: f64) -> PlacedPart {
        let (cutting, strain) = match bad.flanks {
            Some(flanks) => {
                // An end slides along a line that is flat or steep, unless it would run off that.
                let track = |line: Seg| {
                    let is_steep = line.is_line() && line.chord().y.abs() > line.chord().x.abs();
                    if is_steep { Some(Axis::Y) } else { line.is_axis_aligned().then_some(Axis::X) }
                };
                let mut tracks = flanks.map(|flank| if flanks[0] != flanks[1] { track(flank) } else { None });
                loop {
                    let (cutting, strain) = self.between(bad, flanks, tracks, unit);
                    let runs_off = |side: &usize| {
                        let new = cutting.flanks.unwrap_or(flanks)[*side];
                        tracks[*side].is_some() && new.chord().dot(flanks[*side].chord()) <= 0.0
                    };
                    match (0..2).find(runs_off) {
                        Some(side) => tracks[side] = None,
                        None => break (cutting, strain),
                    }
                }
            }
            None => {
                let mut segs = Flip::NONE.chain(&self.segs, (bad.bounds().center() - self.bounds().center()).round());
                if area(&segs) * area(&bad.segs) < 0.0 {
                    reverse(&mut segs);
                }
                (Self { segs, flanks: None }, 0.0)
            }
        };
        PlacedPart { misfit: cutting.gap_to(bad).max(bad.gap_to(&cutting)).max(strain), cutting }
    }

    /// The warp of one axis. `wanted` has the coordinates of those ends that are not free on it.
    fn warp(&self, bad: &Self, flanks: [Seg; 2], axis: Axis, wanted: [Option<f64>; 2], unit: f64) -> Warp {
        let (mut warp, ends) = (Warp::default(), self.ends().map(|end| axis.of(end)));
        (0..2)
            .filter_map(|side| Some(WarpKnot { from: ends[side], to: wanted[side]? }))
            .for_each(|knot| warp.add(knot));
        let extreme =
            |is_high| WarpKnot { from: side(self.bounds(), axis, is_high), to: side(bad.bounds(), axis, is_high) };
        let away = [-axis.along(flanks[0].chord()), axis.along(flanks[1].chord())];
        if warp.knots.is_empty() && away[0] * away[1] > 0.0 {
            // Both flanks lead one way, as the sides of a stem do from its foot.
            warp.add(extreme(away[0] < 0.0));
        } else if warp.knots.is_empty() {
            // The shorter flank is the tip of a serif, which keeps its thickness.
            let shorter = usize::from(flanks[1].length() < flanks[0].length());
            warp.add(WarpKnot { from: ends[shorter], to: axis.of(bad.ends()[shorter]) });
        }
        if axis == Axis::Y {
            for knot in [extreme(false), extreme(true)].into_iter() {
                if !ends.contains(&knot.from) && (warp.apply(knot.from) - knot.to).abs() <= SAME_HEIGHT * unit {
                    warp.add(knot);
                }
            }
        }
        warp
    }

    /// This stretch between the flanks of `bad`, and how far it was stretched. Each end may slide on its track.
    fn between(&self, bad: &Self, mut flanks: [Seg; 2], tracks: [Option<Axis>; 2], unit: f64) -> (Self, f64) {
        let (own_ends, mut ends) = (self.ends(), bad.ends());
        let fixed =
            |axis: Axis, ends: [Point; 2]| [0, 1].map(|side| (tracks[side] != Some(axis)).then(|| axis.of(ends[side])));
        let ys = self.warp(bad, flanks, Axis::Y, fixed(Axis::Y, ends), unit);
        for side in (0..2).filter(|&side| tracks[side] == Some(Axis::Y)) {
            let (y, course) = (ys.apply(own_ends[side].y), flanks[side].chord());
            ends[side] = Point::new(ends[side].x + ((y - ends[side].y) * course.x / course.y).round(), y);
        }
        let xs = self.warp(bad, flanks, Axis::X, fixed(Axis::X, ends), unit);
        (0..2).filter(|&side| tracks[side] == Some(Axis::X)).for_each(|side| ends[side].x = xs.apply(own_ends[side].x));

        let moved = |p: Point| Point::new(xs.apply(p.x), ys.apply(p.y));
        let (mut segs, last) = (Vec::from_iter(self.segs.iter().map(|seg| seg.map(moved))), self.segs.len() - 1);
        segs[0] = segs[0].with_ends(ends[0], segs[0].end());
        segs[last] = segs[last].with_ends(segs[last].start(), ends[1]);
        flanks = [flanks[0].with_ends(flanks[0].start(), ends[0]), flanks[1].with_ends(ends[1], flanks[1].end())];
        let (given, mut chain) = (self.chain(), Self { segs, flanks: Some(flanks) }.chain());
        for join in (1..chain.len()).filter(|&join| is_smooth(given[join - 1].arriving(), given[join].leaving())) {
            let (arriving, leaving) = (chain[join - 1].arriving(), chain[join].leaving());
            if is_smooth(arriving, leaving) {
                continue;
            }
            // A line leads, and otherwise the good part does.
            if chain[join].is_line() || (join == 1 && !chain[0].is_line()) {
                aim(&mut chain[join - 1], 1, leaving);
            } else {
                aim(&mut chain[join], 0, arriving);
            }
        }
        let mut cutting = Self::from_chain(&chain, false);
        let shifts = Vec::from_iter(
            self.segs
                .iter()
                .zip(&cutting.segs)
                .flat_map(|(old, new)| [new.start() - old.start(), new.end() - old.end()]),
        );
        let strain = shifts.iter().map(|&shift| (shift - shifts[0]).length()).fold(0.0, f64::max);
        if cutting.segs.iter().any(|seg| !seg.is_point()) {
            cutting.segs.retain(|seg| !seg.is_point());
        }
        (cutting, strain)
    }
}

/// The index of the contour that an edit names, and that contour with the good part in it.
pub(super) fn copy(
    outline: &Outline,
    edit: &Edit,
    good: &PartWithFlanks,
    mirror: Option<Flip>,
    unit: f64,
) -> Result<(usize, Contour)> {
    let CutContour { index, cutting: bad, mut rest } = CutContour::of(outline, edit, edit.target, "", unit)?;
    let flip = mirror.unwrap_or_else(|| good.best_flip(&bad, unit));
    let PartWithFlanks { segs, flanks } = good.flipped(flip).graft(&bad, unit).cutting;
    if let (Some([before, after]), [first, .., last]) = (flanks, rest.as_mut_slice()) {
        (*first, *last) = (after, before);
    }
    let mut contour = [segs, rest].concat();
    contour.retain(|seg| !seg.is_point());
    Ok((index, contour))
}
