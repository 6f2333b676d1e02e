//! Holds one fitted glyph to the style.

use kurbo::{Point, Rect, Vec2};

use super::constraints::{ConstraintKind, Constraints};
use super::draft::{Ring, blemishes, samples_of};
use super::mirror::Mirror;
use super::place::{Placer, refit};
use super::symmetry::{Reflection, Symmetry, symmetries};
use super::twins::Twins;
use super::{Draft, Style};
use crate::anatomy::WIDEST_STEM;
use crate::fit::evidence::missed_gates;
use crate::fit::params::FitParams;
use crate::fit::weights::style as w;
use crate::outline::overlap::PreparedOutline;
use crate::outline::projector::Projector;
use crate::outline::{Axis, Contour, Outline, Seg, bounds, merge_lines};
use crate::verify::{Attempt, Measured, Retry, verify};

/// What each try gives up where it fails. Later ones give up more at once, so that the rest of the glyph still keeps
/// its style.
const AT_LEAST: [ConstraintKind; w::ROUNDS] = [
    ConstraintKind::Width,
    ConstraintKind::Twin,
    ConstraintKind::Stem,
    ConstraintKind::Height,
    ConstraintKind::Symmetry,
    ConstraintKind::Contour,
    ConstraintKind::Contour,
];

/// The tries at holding one glyph to the style. Each gives up what made the last one fail.
pub(crate) struct StyleFit<'a> {
    style: &'a Style,
    params: &'a FitParams,
    draft: &'a Draft,
    source: &'a PreparedOutline,
    symmetries: Vec<Symmetry>,
    /// For each ring as it was fitted, and as it is folded.
    twins: Vec<[Option<Twins>; 2]>,
    constraints: Constraints,
}

/// The gates that a contour misses, if it misses more of them than the free fit.
fn newly_missed_gates(contour: &[Seg], free: &Ring) -> Vec<Point> {
    if samples_of(&free.pieces).all(|sample| sample.gate == Vec2::ZERO) {
        return vec![];
    }
    let misses = |segs: &[Seg]| missed_gates(segs, samples_of(&free.pieces));
    let (old, mut new) = (misses(&free.contour()), misses(contour));
    let is_worse = new.len() > old.len();
    new.retain(|place| is_worse && !old.contains(place));
    new
}

/// The places where a contour has a blemish that the free fit had not, if it has more of them.
fn new_blemishes(contour: &[Seg], free: &Ring, params: &FitParams) -> Vec<Point> {
    let (old, mut new) = (blemishes(&free.contour(), params), blemishes(contour, params));
    let is_worse = new.len() > old.len();
    new.retain(|place| is_worse && old.iter().all(|known| known.distance(*place) > w::SLIDE * params.blur()));
    new
}

impl<'a> StyleFit<'a> {
    /// The fit that keeps as much of the style as the bound allows, unless that is the free fit.
    pub fn run(
        style: &'a Style,
        draft: &'a Draft,
        source: &'a PreparedOutline,
        params: &'a FitParams,
    ) -> Option<Measured> {
        let constraints = Constraints::new(w::BLAME_REACH * params.tolerance);
        let twins = draft.rings.iter().map(|_| [None, None]).collect();
        Self { style, params, draft, source, symmetries: symmetries(&draft.rings, params), twins, constraints }
            .until_valid(w::ROUNDS)
    }

    /// The glyph with all the equalities that have not been given up.
    fn evened(&mut self) -> Outline {
        let Self { style, params, draft, constraints, .. } = self;
        let free = &draft.rings;
        constraints.start_again();
        let (mut may_change, mut is_folded, mut rings) = (vec![], vec![], vec![]);
        for (index, symmetry) in self.symmetries.iter().enumerate() {
            let mut take = |equality| constraints.take(equality, index, free[index].bounds());
            let has_original = symmetry.image_of.is_none_or(|image| is_folded[image.original]);
            may_change.push(take(ConstraintKind::Contour));
            is_folded
                .push(may_change[index] && symmetry.ring.is_some() && has_original && take(ConstraintKind::Symmetry));
            let ring = if is_folded[index] { symmetry.or(&free[index]) } else { &free[index] };
            let twins = self.twins[index][usize::from(is_folded[index])].get_or_insert_with(|| Twins::of(ring, params));
            rings.push(twins.laid_on(ring, index, &style.templates, constraints));
        }
        let held =
            Placer { style, params, source: &draft.source, class: draft.class, rings: &rings }.place(constraints);
        let refitted = |index: usize| {
            let contour = may_change[index].then(|| refit(&rings[index], &held[index], is_folded[index], params))??;
            Some(merge_lines(contour)).filter(|contour| contour.len() > 1)
        };
        let mut contours: Vec<Contour> =
            (0..free.len()).map(|index| refitted(index).unwrap_or_else(|| free[index].contour())).collect();
        self.mirror(&mut contours, &is_folded);
        Outline { contours }.straightened()
    }

    /// An upright mirror on an integer unit, or else in the middle of a stem, whose width may be odd.
    fn exact(&self, mirror: Mirror, contours: &[Contour]) -> Mirror {
        let longest_on = |side: f64| {
            let is_flank = |seg: &&Seg| {
                let away = (seg.start().x - mirror.at) * side;
                let is_near = away > 0.0 && away < WIDEST_STEM * self.params.unit / 2.0;
                seg.constant_axis() == Some(Axis::X) && seg.chord().y * side > 0.0 && is_near
            };
            contours.iter().flatten().filter(is_flank).max_by(|a, b| a.length().total_cmp(&b.length()))
        };
        let middle =
            longest_on(-1.0).zip(longest_on(1.0)).map(|(left, right)| left.start().x.midpoint(right.start().x));
        let middle = middle.filter(|middle| (middle - mirror.at).abs() <= self.params.blur() / 2.0);
        // Mirrored stems stay on the lattice only if the axis lies on it, or halfway between two of its lines.
        let on_lattice = self.params.style.mirror_lattice.and_then(|step| {
            let at = ((2.0 * mirror.at / step).round() * step).round() / 2.0;
            ((at - mirror.at).abs() <= w::AXIS_ON_LATTICE * step).then_some(at)
        });
        Mirror { at: on_lattice.or(middle).unwrap_or(mirror.at.round()), ..mirror }
    }

    /// Makes exact the symmetries that rounding has left approximate.
    fn mirror(&self, contours: &mut [Contour], is_folded: &[bool]) {
        let placed = contours.to_vec();
        for (index, symmetry) in self.symmetries.iter().enumerate().filter(|&(index, _)| is_folded[index]) {
            if let Some(Reflection { original, mirror }) = symmetry.image_of {
                contours[index] = self.exact(mirror, &placed).chain(&contours[original]);
                continue;
            }
            let middle = bounds(&contours[index]).unwrap_or_default().round().center();
            let horizontal = symmetry.has_horizontal_mirror.then_some(Mirror { axis: Axis::Y, at: middle.y });
            for mirror in horizontal.into_iter().chain(symmetry.vertical.map(|mirror| self.exact(mirror, &placed))) {
                if let Some([lower, _]) = mirror.doubles(&contours[index], mirror.at.floor(), self.params.blur()) {
                    contours[index] = lower.iter().map(|seg| seg.map(Point::round)).collect();
                }
            }
        }
    }

    /// Gives up the equalities on a segment of a ring that fails at `place`. What is mirrored fails where its original
    /// was placed.
    fn relax(&mut self, ring: usize, seg: Seg, place: Point, least: ConstraintKind) -> bool {
        let Symmetry { vertical, image_of, has_horizontal_mirror, .. } = self.symmetries[ring];
        let horizontal = Mirror { axis: Axis::Y, at: self.draft.rings[ring].bounds().center().y };
        let is_beyond = |mirror: &Mirror| mirror.axis.of(place) > mirror.at;
        let mirrors = [
            image_of.map(|image| image.mirror),
            vertical.filter(is_beyond),
            has_horizontal_mirror.then_some(horizontal).filter(is_beyond),
        ];
        let original = |p: Point| mirrors.iter().flatten().fold(p, |p, mirror| mirror.point(p));
        let blamed = Rect::from_points(original(seg.start()), original(seg.end()));
        self.constraints.release(blamed, image_of.map_or(ring, |image| image.original), least)
    }
}

impl Retry for StyleFit<'_> {
    type Fit = Measured;
    type Fault = Point;

    fn attempt(&mut self, round: usize) -> Option<Attempt<Measured>> {
        let (outline, free) = (self.evened(), &self.draft.rings);
        if !outline.in_range() || outline.contours.iter().zip(free).all(|(contour, free)| *contour == free.contour()) {
            return None;
        }
        let mut attempt = verify(self.source, outline, &self.params.bound());
        for (contour, free) in attempt.fit.outline.contours.iter().zip(free) {
            attempt.faults.extend(new_blemishes(contour, free, self.params));
            // Snapping a stem or a height may make the outline miss a gate. So may a symmetry, unless every detail is
            // meant.
            if AT_LEAST[round] < ConstraintKind::Stem {
                let constraints = |kind: ConstraintKind, place: Point| self.constraints.has_less_than(kind, place);
                let counts = |&place: &Point| {
                    constraints(ConstraintKind::Stem, place)
                        || (self.params.style.smallest_detail.is_some()
                            && !constraints(ConstraintKind::Symmetry, place))
                };
                attempt.faults.extend(newly_missed_gates(contour, free).into_iter().filter(counts));
            }
        }
        Some(attempt)
    }

    fn blame(&mut self, failed: Attempt<Measured>, round: usize) -> bool {
        let contours = &failed.fit.outline.contours;
        let mut finders: Vec<Projector> = contours.iter().map(|contour| Projector::new(contour)).collect();
        let (mut has_relaxed, mut seen) = (false, vec![]);
        for place in failed.faults {
            let feet = finders.iter_mut().map(|projector| projector.foot(place)).enumerate();
            let nearest = feet.min_by(|(_, a), (_, b)| a.at.distance(place).total_cmp(&b.at.distance(place)));
            if let Some((ring, foot)) = nearest.filter(|(ring, foot)| !seen.contains(&[*ring, foot.piece])) {
                seen.push([ring, foot.piece]);
                has_relaxed |= self.relax(ring, contours[ring][foot.piece], place, AT_LEAST[round]);
            }
        }
        has_relaxed
    }
}
