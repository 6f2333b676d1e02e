//! Parts of contours, and how a template is laid on one.
//!
//! A line that a [part](crate::anatomy::parts) runs into smoothly is its *flank*. A *template* is the one shape that a
//! group of twins shares.

use std::ops::Range;

use kurbo::{Point, Rect, Vec2};

use super::draft::{DraftSeg, Projector, Ring, assign_samples, normal, samples_of};
use crate::anatomy;
use crate::anatomy::Joined;
use crate::fit::evidence::Sample;
use crate::fit::params::FitParams;
use crate::fit::weights::style as w;
use crate::outline::flip::Flip;
use crate::outline::{Seg, area, hull, is_axis_aligned, is_smooth, previous, unit};

/// Curves, and how they end.
#[derive(Clone)]
pub(super) struct PartShape {
    pub curves: Vec<Seg>,
    /// Whether a line leads smoothly into it, and out of it.
    pub flanked: [bool; 2],
    pub closed: bool,
}

/// What does not change when a shape is flipped or shifted.
#[derive(Clone, Copy)]
pub(super) struct Signature {
    /// Of its chord, or of its box if it is closed.
    pub extent: Vec2,
    /// Its area over its size, which is negative for a hollow.
    pub depth: f64,
}

/// How far a sample's aim lies from a shape, along the normal at its foot.
#[derive(Clone, Copy)]
struct Offset {
    normal: Vec2,
    gap: f64,
}

impl PartShape {
    pub fn ends(&self) -> [Point; 2] {
        [self.curves[0].start(), self.curves[self.curves.len() - 1].end()]
    }

    /// The directions in which it would carry on beyond its ends.
    pub fn outwards(&self) -> [Vec2; 2] {
        [-self.curves[0].direction(0.0), self.curves[self.curves.len() - 1].direction(1.0)]
    }

    pub fn bounds(&self) -> Rect {
        hull(&self.curves)
    }

    pub fn points(&self) -> usize {
        self.curves.iter().map(Seg::points).sum()
    }

    pub fn signature(&self) -> Signature {
        let [start, end] = self.ends();
        let extent = if self.closed { self.bounds().size().to_vec2() } else { end - start };
        let area = self.curves.iter().map(Seg::area).sum::<f64>() + Seg::line(end, start).area();
        let size = self.curves.iter().map(Seg::length).sum::<f64>();
        Signature { extent: Vec2::new(extent.x.abs(), extent.y.abs()), depth: area / size.max(1e-9) }
    }

    pub fn moved(&self, flip: Flip, shift: Vec2) -> Self {
        let [first, last] = self.flanked;
        let flanked = if flip.reverses() { [last, first] } else { [first, last] };
        Self { curves: flip.chain(&self.curves, shift), flanked, closed: self.closed }
    }

    /// The offset of each sample. Ends are taken to go straight on.
    fn gaps(&self, samples: &[Sample], shift: Vec2) -> Vec<Offset> {
        let mut projector = Projector::new(&self.curves);
        let mut gaps = Vec::with_capacity(samples.len());
        for sample in samples {
            let foot = projector.foot(sample.aim - shift);
            let normal = normal(&self.curves[foot.piece], foot.t);
            gaps.push(Offset { normal, gap: normal.dot(sample.aim - shift - foot.at) });
        }
        gaps
    }

    pub fn misfit(&self, samples: &[Sample]) -> f64 {
        self.gaps(samples, Vec2::ZERO)
            .into_iter()
            .zip(samples)
            .map(|(Offset { gap, .. }, sample)| sample.weight * gap * gap)
            .sum()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Flank {
    /// The end away from the curves.
    pub far: Point,
    pub ends_in_corner: bool,
}

#[derive(Clone)]
pub(super) struct Part {
    /// The index of its first curve in the ring.
    pub first: usize,
    pub shape: PartShape,
    pub flanks: [Option<Flank>; 2],
    pub samples: Vec<Sample>,
    /// The misfit of its fit before any template replaces it.
    pub misfit: f64,
}

/// What becomes of one end of a part under a template.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    /// It keeps its flank, or its corner.
    Kept,
    /// The template reaches the corner at the far end of the flank.
    FlankDropped,
    /// The template stops short of the corner, and a line from this point leads to it.
    FlankAdded(Point),
}

/// A template laid on a part.
#[derive(Clone)]
pub(super) struct Match {
    pub flip: Flip,
    pub shift: Vec2,
    /// The template in its place, on integer units.
    pub shape: PartShape,
    pub endings: [Ending; 2],
    /// The misfit and the points that it adds to the part's own fit.
    pub cost: f64,
}

/// The flanks of the segments `indices`, at those ends that are `flanked`.
fn flanks(ring: &Ring, indices: &Range<usize>, flanked: [bool; 2]) -> [Option<Flank>; 2] {
    let (before, after) = (ring.behind(indices.start), ring.at(indices.end));
    [
        flanked[0].then(|| Flank { far: before.seg.start(), ends_in_corner: !before.smooth }),
        flanked[1].then(|| Flank { far: after.seg.end(), ends_in_corner: !ring.is_smooth(indices.end + 1) }),
    ]
}

/// The parts of a ring that may have twins.
pub(super) fn parts(ring: &Ring, params: &FitParams) -> Vec<Part> {
    let part = |indices: Range<usize>| {
        let closed = ring.is_within_curve(indices.start);
        let flanked = [indices.start, indices.end].map(|node| ring.is_smooth(node) && !closed);
        let shape = PartShape { curves: ring.chain(indices.clone()), flanked, closed };
        let beside = |end: usize, line: &DraftSeg| -> Vec<Sample> {
            let is_near = |sample: &Sample| sample.at.distance(shape.ends()[end]) < w::FLANK_REACH * params.blur();
            let share = if line.seg.is_axis_aligned() { params.style.costs.flank_weight } else { 1.0 };
            let beside =
                samples_of([line]).filter(|sample| flanked[end] && (line.seg.is_axis_aligned() || is_near(sample)));
            beside.map(|sample| Sample { weight: sample.weight * share, ..sample }).collect()
        };
        let on_curves = samples_of(indices.clone().map(|index| ring.at(index))).collect();
        let samples = [beside(0, ring.behind(indices.start)), on_curves, beside(1, ring.at(indices.end))].concat();
        Part {
            first: indices.start,
            misfit: shape.misfit(&samples),
            shape,
            flanks: flanks(ring, &indices, flanked),
            samples,
        }
    };
    let is_useful = |part: &Part| {
        // A part needs two pieces beside it, so that its two ends are independent.
        (part.shape.closed || part.shape.curves.len() < ring.len())
            && part.shape.curves.len() <= w::LONGEST_PART
            && !part.samples.is_empty()
    };
    anatomy::parts::parts(ring).into_iter().map(part).filter(is_useful).collect()
}

/// Short stretches that would be parts but for corners of which the evidence is unsure: a coarse source shows little
/// of a small curve. They may take a template, but never found one.
pub(super) fn rough_parts(ring: &Ring, params: &FitParams) -> Vec<Part> {
    let count = ring.len();
    let is_doubtful = |node: usize| {
        let corner = ring.seg(node).start();
        let near = samples_of([ring.behind(node), ring.at(node)])
            .filter(|sample| sample.at.distance(corner) <= params.style.costs.corner_gap * params.blur());
        let turn = ring.before(node).direction(1.0).dot(ring.seg(node).direction(0.0));
        !ring.is_smooth(node)
            && turn > 0.0
            && near.map(|sample| sample.penalties.missed_corner).fold(0.0, f64::max)
                < params.style.costs.doubtful_corner
    };
    let is_soft = |node: usize| ring.is_smooth(node) || is_doubtful(node);
    let continues =
        |node: usize| !ring.seg(node).is_axis_aligned() && !ring.before(node).is_axis_aligned() && is_soft(node);
    let rough = |first: usize, flanked: [bool; 2]| {
        let after = (first + 1..first + count - 2).find(|&node| !continues(node))?;
        let mut curves = ring.chain(first..after);
        // At a doubtful end the template may have a corner, or run smoothly into the line beyond.
        let may_end = |node: usize, is_flanked: bool| is_flanked == ring.is_smooth(node) || is_doubtful(node);
        let mut smoothed = first + usize::from(!flanked[0])..after + usize::from(flanked[1]);
        if !(may_end(first, flanked[0]) && may_end(after, flanked[1]) && smoothed.any(is_doubtful))
            || curves.iter().map(Seg::length).sum::<f64>() > w::LONGEST_ROUGH * params.blur()
        {
            return None;
        }
        let lines = [ring.before(first), ring.seg(after)];
        for end in (0..2).filter(|&end| flanked[end]) {
            let seg = &mut curves[end * (after - first - 1)];
            let mut p = if seg.is_line() { [0.0, 0.25, 0.75, 1.0].map(|t| seg.eval(t)) } else { seg.p };
            p[1 + end] = p[3 * end] + unit(lines[end].chord()) * seg.length() * if end == 0 { 0.25 } else { -0.25 };
            *seg = Seg::cubic(p);
        }
        let with_flanks = count + first - usize::from(flanked[0])..count + after + usize::from(flanked[1]);
        let pieces = with_flanks.map(|index| ring.at(index));
        let (samples, misfit) = (Vec::from_iter(samples_of(pieces.clone())), pieces.map(DraftSeg::misfit).sum());
        let (shape, flanks) = (PartShape { curves, flanked, closed: false }, flanks(ring, &(first..after), flanked));
        (!samples.is_empty()).then_some(Part { first, shape, flanks, samples, misfit })
    };
    let firsts = (0..count).filter(|&index| count > 3 && !ring.seg(index).is_axis_aligned() && !continues(index));
    let endings = [[true, true], [true, false], [false, true], [false, false]];
    firsts.flat_map(|first| endings.map(|flanked| rough(first, flanked))).flatten().collect()
}

impl Part {
    /// The cheapest way to lay a template on this part, if the source cannot tell the two apart.
    pub fn lay(&self, template: &PartShape, params: &FitParams) -> Option<Match> {
        let chord = |shape: &PartShape| shape.ends()[1] - shape.ends()[0];
        let slack = w::SLIDE * params.blur() + w::SLIDE_SHARE * chord(&self.shape).length();
        // A counter is no twin of a dot.
        let is_hollow = |shape: &PartShape| area(&shape.curves) < 0.0;
        let is_reversed = template.closed && is_hollow(template) != is_hollow(&self.shape);
        let is_facing = |flip: &Flip| {
            let miss = flip.travel(chord(template)) - chord(&self.shape);
            template.closed == self.shape.closed && !is_reversed && miss.x.abs().max(miss.y.abs()) <= slack
        };
        let matches =
            Flip::ALL.into_iter().filter(is_facing).filter_map(|flip| self.lay_flipped(template, flip, params));
        matches.min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    fn lay_flipped(&self, template: &PartShape, flip: Flip, params: &FitParams) -> Option<Match> {
        let (part_ends, other) = (self.shape.outwards(), template.outwards());
        let flipped = |end: usize| flip.vector(other[if flip.reverses() { 1 - end } else { end }]);
        let suits = |end: usize| part_ends[end].dot(flipped(end)) > w::SAME_HEADING;
        if !(template.closed || (suits(0) && suits(1))) {
            return None;
        }
        let shape = template.moved(flip, Vec2::ZERO);
        let allowed = self.misfit
            + params.style.costs.twin_misfit
            + params.style.costs.twin_misfit_per_point * self.shape.points() as f64;
        let mut shift = self.shape.bounds().center() - shape.bounds().center();
        let mut gaps = vec![];
        let mut slide = Vec2::ZERO;
        for _ in 0..w::SLIDING_STEPS {
            shift += slide;
            gaps = shape.gaps(&self.samples, shift);
            slide = self.best_slide(&gaps, &shape, shift);
            if self.misfit_after(&gaps, slide, f64::INFINITY)? > w::HOPELESS_TWIN * allowed {
                return None;
            }
            if slide.length() < w::SETTLED_SLIDE * params.blur() {
                break;
            }
        }
        let nearest = (shift + slide).round();
        let around = (-1..=1).flat_map(|x| (-1..=1).map(move |y| nearest + Vec2::new(x.into(), y.into())));
        let feasible = around.filter_map(|integer_shift| {
            Some((self.misfit_after(&gaps, integer_shift - shift, w::LIMIT_SHARE)?, integer_shift))
        });
        let (misfit, integer_shift) =
            feasible.min_by(|(a, _), (b, _)| a.total_cmp(b)).filter(|&(misfit, _)| misfit <= allowed)?;
        let shape = shape.moved(Flip::NONE, integer_shift);
        let endings = if shape.closed {
            [Ending::Kept; 2]
        } else {
            [self.ending(&shape, 0, params)?, self.ending(&shape, 1, params)?]
        };
        let lines = |ending: Ending| match ending {
            Ending::Kept => 0.0,
            Ending::FlankDropped => -1.0,
            Ending::FlankAdded(_) => 1.0,
        };
        let points = shape.points() as f64 - self.shape.points() as f64 + lines(endings[0]) + lines(endings[1]);
        Some(Match {
            flip,
            shift: integer_shift,
            shape,
            endings,
            cost: misfit - self.misfit + params.style.costs.point * points,
        })
    }

    /// The further shift that brings a shape nearest to the samples, and its corners to the part's.
    fn best_slide(&self, gaps: &[Offset], shape: &PartShape, shift: Vec2) -> Vec2 {
        let total: f64 = self.samples.iter().map(|sample| sample.weight).sum();
        let damping = w::SLIDING_DAMPING * total + 1e-12;
        let (mut xx, mut xy, mut yy, mut pull) = (damping, 0.0, damping, Vec2::ZERO);
        let mut add = |normal: Vec2, gap: f64, weight: f64| {
            xx += weight * normal.x * normal.x;
            xy += weight * normal.x * normal.y;
            yy += weight * normal.y * normal.y;
            pull += normal * (weight * gap);
        };
        gaps.iter().zip(&self.samples).for_each(|(&Offset { normal, gap }, sample)| add(normal, gap, sample.weight));
        for end in (0..2).filter(|&end| !shape.closed && !shape.flanked[end] && !self.shape.flanked[end]) {
            let along = shape.outwards()[end];
            let miss = self.shape.ends()[end] - shape.ends()[end] - shift;
            add(along, along.dot(miss), total / self.samples.len() as f64);
        }
        Vec2::new(yy * pull.x - xy * pull.y, xx * pull.y - xy * pull.x) / (xx * yy - xy * xy)
    }

    /// The misfit after a small slide, if each sample then keeps this share of its limit.
    fn misfit_after(&self, gaps: &[Offset], slide: Vec2, share: f64) -> Option<f64> {
        let mut misfit = 0.0;
        for (&Offset { normal, gap }, sample) in gaps.iter().zip(&self.samples) {
            let gap = gap - normal.dot(slide);
            let from_source = gap + normal.dot(sample.at - sample.aim);
            let room = sample.limit + normal.dot(sample.gate).abs();
            if from_source.abs() > share * room {
                return None;
            }
            misfit += sample.weight * gap * gap;
        }
        Some(misfit)
    }

    fn ending(&self, shape: &PartShape, end: usize, params: &FitParams) -> Option<Ending> {
        let (tip, outwards, reach) =
            (shape.ends()[end], shape.outwards()[end], params.style.costs.corner_gap * params.blur());
        let Some(Flank { far, ends_in_corner }) = self.flanks[end] else {
            let rest = self.shape.ends()[end] - tip;
            let corner = (tip + outwards * rest.dot(outwards)).round();
            let needs_line = (shape.flanked[end] || is_axis_aligned(outwards))
                && rest.dot(outwards) > params.blur()
                && rest.cross(outwards).abs() <= reach;
            return if needs_line {
                Some(Ending::FlankAdded(corner))
            } else {
                (rest.length() <= reach).then_some(Ending::Kept)
            };
        };
        let rest = far - tip;
        if ends_in_corner && rest.length() <= if shape.flanked[end] { params.blur() / 2.0 } else { reach } {
            return Some(Ending::FlankDropped);
        }
        // An axis-aligned flank moves across with the template. A slanted one turns.
        let part_end = self.shape.outwards()[end];
        let continues = if is_axis_aligned(part_end) || is_axis_aligned(outwards) {
            part_end == outwards
        } else {
            is_smooth(outwards * rest.length(), rest)
        };
        (continues && rest.dot(outwards) > params.blur() / 2.0).then_some(Ending::Kept)
    }

    /// Puts the match in the place of this part. Pieces of other parts keep their indices, as the ring is held in
    /// `slots`, one for each of its old pieces.
    pub fn replace(&self, found: &Match, slots: &mut [Vec<DraftSeg>]) {
        let (count, length) = (slots.len(), self.shape.curves.len());
        let twin = |seg: &Seg| DraftSeg { is_twin: true, ..DraftSeg::new(*seg, true) };
        let mut pieces: Vec<DraftSeg> = found.shape.curves.iter().map(twin).collect();
        let mut samples = vec![];
        for index in self.first..self.first + length {
            samples.extend(samples_of(&std::mem::take(&mut slots[index % count])));
        }
        let beside = [previous(self.first, count), (self.first + length) % count];
        let mut kept = [false; 2];
        for end in 0..2 {
            let (tip, outwards) = (found.shape.ends()[end], found.shape.outwards()[end]);
            let line = |far: Point| if end == 0 { Seg::line(far, tip) } else { Seg::line(tip, far) };
            let flank = match found.endings[end] {
                Ending::FlankAdded(far) => Some(DraftSeg::new(line(far), end == 1)),
                _ if !self.shape.flanked[end] => None,
                ending => slots[beside[end]].pop().and_then(|old| {
                    samples.extend(samples_of([&old]));
                    let far = if end == 0 { old.seg.start() } else { old.seg.end() };
                    let far = if old.seg.is_axis_aligned() { tip + outwards * outwards.dot(far - tip) } else { far };
                    kept[end] = ending == Ending::Kept;
                    kept[end].then(|| DraftSeg::new(line(far), old.smooth || end == 1))
                }),
            };
            if end == 0 {
                pieces[0].smooth = flank.is_some() || found.shape.closed;
                pieces.splice(0..0, flank);
            } else {
                pieces.extend(flank);
            }
        }
        assign_samples(samples, &mut pieces);
        if kept[1] {
            slots[beside[1]].extend(pieces.pop());
        }
        if kept[0] {
            slots[beside[0]].push(pieces.remove(0));
        }
        slots[self.first] = pieces;
    }
}
