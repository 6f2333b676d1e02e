//! A mirror: where it lies between two contours, and the contours that are symmetric in it.

use kurbo::{Point, Rect, Vec2};

use super::draft::{Projector, Ring, assign_samples, free_links, normal, samples_of, with_chain};
use crate::anatomy::Joined;
use crate::fit::evidence::Sample;
use crate::fit::params::FitParams;
use crate::fit::weights::style as w;
use crate::outline::fill::deepest_difference;
use crate::outline::flat::FlatOutline;
use crate::outline::flip::Flip;
use crate::outline::{Axis, Contour, Seg, merge_lines, previous};

/// The line on which the coordinate of `axis` is `at`.
#[derive(Clone, Copy)]
pub(super) struct Mirror {
    pub axis: Axis,
    pub at: f64,
}

/// Whether a contour would gain or lose one of the source's details. That may be all that tells a 4 from an H, and it
/// keeps the bound wherever other ink is near.
fn changes_a_detail(free: &[Seg], symmetric: &[Seg], params: &FitParams) -> bool {
    let Some(detail) = params.style.smallest_detail else { return false };
    let [free, symmetric] = [free, symmetric].map(|contour| FlatOutline::of_chain(contour, w::FLIP_PRECISION * detail));
    deepest_difference(&free, &symmetric).depth > w::FLIPPED_DEPTH * detail
}

impl Mirror {
    fn flip(self) -> Flip {
        if self.axis == Axis::X { Flip::X } else { Flip::Y }
    }

    fn shift(self) -> Vec2 {
        self.axis.step(2.0 * self.at)
    }

    pub fn point(self, p: Point) -> Point {
        self.flip().point(p) + self.shift()
    }

    pub fn chain(self, segs: &[Seg]) -> Vec<Seg> {
        self.flip().chain(segs, self.shift())
    }

    /// The mirror in which the samples of `source` look like the fit of `image`, if there is one.
    pub fn between(source: &Ring, image: &Ring, axis: Axis, params: &FitParams) -> Option<Self> {
        let (source_box, other): (Rect, Rect) = (source.bounds(), image.bounds());
        let reach = (w::MIRROR_GAP * params.blur()).max(params.style.least_mirror_gap);
        let across = axis.other().along(source_box.center() - other.center());
        let gaps = [across, source_box.width() - other.width(), source_box.height() - other.height()];
        if gaps.iter().any(|gap| gap.abs() > reach) {
            return None;
        }
        let guess = Self { axis, at: axis.of(source_box.center()).midpoint(axis.of(other.center())) };
        let segs = image.contour();
        let mut projector = Projector::new(&segs);
        let (mut pull, mut weight) = (0.0, 1e-12);
        for sample in samples_of(&source.pieces) {
            let mirrored = guess.point(sample.aim);
            let foot = projector.foot(mirrored);
            if foot.at.distance(mirrored) > reach {
                return None;
            }
            let normal = normal(&segs[foot.piece], foot.t);
            pull += sample.weight * axis.along(normal) * normal.dot(foot.at - mirrored);
            weight += sample.weight * axis.along(normal).powi(2);
        }
        Some(Self { axis, at: guess.at + pull / weight / 2.0 })
    }

    /// The contour with a node wherever it crosses the mirror, and those two nodes.
    fn cut(self, contour: &[Seg], blur: f64) -> Option<(Contour, [usize; 2])> {
        let side = |p: Point| self.axis.of(p) - self.at;
        let mut segs = contour.to_vec();
        let count = segs.len();
        let crossing: Vec<usize> =
            (0..count).filter(|&i| (side(segs[i].start()) < 0.0) != (side(segs[i].end()) < 0.0)).collect();
        let [first, second] = crossing[..] else { return None };
        let mut cuts = vec![];
        for index in [second, first] {
            let seg = segs[index];
            let is_on_axis = |&end: &usize| {
                let (a, b) = (&contour[previous(index + end, count)], &contour[(index + end) % count]);
                let is_top = !a.is_line()
                    && !b.is_line()
                    && self.axis.other().along(a.arriving()) == 0.0
                    && self.axis.other().along(b.leaving()) == 0.0;
                let reach = if is_top { w::NODE_ON_AXIS * a.length().min(b.length()) } else { 0.0 };
                !seg.is_axis_aligned() && side(b.start()).abs() <= reach.max(w::CORNER_ON_AXIS * blur)
            };
            let nearer = usize::from(side(seg.end()).abs() < side(seg.start()).abs());
            if is_on_axis(&nearer) {
                cuts.push(index + nearer);
                continue;
            }
            let is_before = |t: f64| (side(seg.eval(t)) < 0.0) == (side(seg.start()) < 0.0);
            // Bisection, to the last place before the mirror.
            let mut t = 0.0;
            for step in (1..24).map(|bit| 0.5f64.powi(bit)) {
                if is_before(t + step) {
                    t += step;
                }
            }
            let [mut before, mut after] = [seg.part(0.0, t), seg.part(t, 1.0)];
            let square = |p: Point| self.axis.other().set(p, self.axis.other().of(after.start()));
            if !seg.is_line() {
                (before.p[2], after.p[1]) = (square(before.p[2]), square(after.p[1]));
            }
            cuts.iter_mut().for_each(|cut| *cut += 1);
            cuts.push(index + 1);
            segs.splice(index..=index, [before, after]);
        }
        let cuts = [cuts[1] % segs.len(), cuts[0] % segs.len()];
        (cuts[0] != cuts[1]).then_some((segs, cuts))
    }

    /// The two symmetric contours that the halves of a contour give; first that of the lower half. The nodes on the
    /// mirror are put at `middle`.
    pub fn doubles(self, contour: &[Seg], middle: f64, blur: f64) -> Option<[Contour; 2]> {
        let (segs, [a, b]) = self.cut(contour, blur)?;
        let double = |from: usize, to: usize| {
            let length = (to + segs.len() - from) % segs.len();
            let mut half: Vec<Seg> = segs.iter().cycle().skip(from).take(length).copied().collect();
            let is_lower = half.iter().map(|seg| self.axis.of(seg.eval(0.5)) - self.at).sum::<f64>() < 0.0;
            let mut image = self.chain(&half);
            // Each end of the half meets an end of its image.
            let on_axis = |seg: &Seg, point: Point, far: Point| {
                let is_square = seg.is_line() && self.axis.other().along(far - point).abs() <= blur / 2.0;
                self.axis.set(if is_square { far } else { point }, middle)
            };
            let last = length - 1;
            let (start, end) = (
                on_axis(&half[0], half[0].start(), half[0].end()),
                on_axis(&half[last], half[last].end(), half[last].start()),
            );
            for (chain, start, end) in [(&mut half, start, end), (&mut image, end, start)] {
                chain[0] = chain[0].with_ends(start, chain[0].end());
                chain[last] = chain[last].with_ends(chain[last].start(), end);
            }
            (is_lower, merge_lines([half, image].concat()))
        };
        let ((is_lower, first), (_, second)) = (double(a, b), double(b, a));
        let doubles = if is_lower { [first, second] } else { [second, first] };
        doubles.iter().all(|contour| contour.len() > 2).then_some(doubles)
    }

    /// A ring fitted to its own samples and to the mirror image of those of `image`, if one of `shapes` fits both.
    fn pool(self, shapes: &[Contour], ring: &Ring, image: &Ring, params: &FitParams) -> Option<Ring> {
        let mirrored = samples_of(&image.pieces).map(|sample| sample.moved(self.flip(), self.shift()));
        let pooled: Vec<Sample> = samples_of(&ring.pieces)
            .chain(mirrored)
            .map(|sample| Sample { weight: sample.weight / 2.0, ..sample })
            .collect();
        let weight: f64 = pooled.iter().map(|sample| sample.weight).sum();
        let allowed =
            ring.misfit().midpoint(image.misfit()) + params.style.costs.mirror_misfit * params.blur().powi(2) * weight;
        let fits = shapes.iter().filter_map(|shape| polished(Ring::new(shape, pooled.iter().copied()), params));
        let cost = |fit: &Ring| fit.misfit() + params.style.costs.point * fit.points() as f64;
        let keeps_shapes = |fit: &Ring| {
            !changes_a_detail(&ring.contour(), &fit.contour(), params)
                && !changes_a_detail(&self.chain(&image.contour()), &fit.contour(), params)
        };
        fits.filter(|fit| fit.misfit() <= allowed && keeps_shapes(fit)).min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    /// The symmetric ring, if the source cannot tell it from this one.
    pub fn fold(self, ring: &Ring, params: &FitParams) -> Option<Ring> {
        self.pool(&self.doubles(&ring.contour(), self.at, params.blur())?, ring, ring, params)
    }

    /// One ring for two that mirror each other, in the place of the first.
    pub fn pair(self, ring: &Ring, image: &Ring, params: &FitParams) -> Option<Ring> {
        self.pool(&[ring.contour(), self.chain(&image.contour())], ring, image, params)
    }

    pub fn ring(self, ring: &Ring) -> Ring {
        Ring::new(
            &self.chain(&ring.contour()),
            samples_of(&ring.pieces).map(|sample| sample.moved(self.flip(), self.shift())),
        )
    }
}

/// The ring fitted to its samples, if it then keeps their limits.
fn polished(mut ring: Ring, params: &FitParams) -> Option<Ring> {
    for index in 0..ring.len() {
        let Some(axis) = ring.seg(index).constant_axis() else { continue };
        let mean = axis.of(ring.at(index).source_start());
        for node in [index, index + 1] {
            ring.move_node(node, axis.set(ring.seg(node).start(), mean));
        }
    }
    let samples: Vec<Sample> = samples_of(&ring.pieces).collect();
    let segs = with_chain(&free_links(&ring.pieces, true), true, &ring.pieces, params, |chain| {
        chain.polish(w::STEPS, w::STEPS);
        chain.segments()
    })?;
    for (piece, seg) in ring.pieces.iter_mut().zip(segs) {
        piece.seg = seg;
        piece.samples.clear();
    }
    assign_samples(samples, &mut ring.pieces);
    Some(ring)
}
