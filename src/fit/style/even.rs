//! Holds one fitted glyph to the style.

use kurbo::{Point, Rect, Vec2};

use super::draft::{Axis, Finder, Ring, normal, samples_of};
use super::holds::{Holds, Kind};
use super::place::{Placer, refit};
use super::symmetry::Mirror;
use super::twins::Twins;
use super::{Draft, Style};
use crate::fit::evidence::Sample;
use crate::fit::scale::Scale;
use crate::fit::weights::style as w;
use crate::outline::{Contour, Outline, Seg, is_kink, merge_lines};

/// How a ring is symmetric.
#[derive(Clone, Default)]
pub(super) struct Symmetry {
    /// The ring, fitted to its samples and their mirror images.
    pub ring: Option<Ring>,
    /// Its left half mirrors its right.
    pub upright: Option<Mirror>,
    /// Its lower half mirrors its upper.
    pub is_level: bool,
    /// It is the mirror image of an earlier ring.
    pub image_of: Option<(usize, Mirror)>,
}

/// The symmetries of a glyph's rings.
pub(super) fn symmetries(rings: &[Ring], scale: &Scale) -> Vec<Symmetry> {
    let blur = scale.blur();
    let own: Vec<Option<Mirror>> = rings.iter().map(|ring| Mirror::between(ring, ring, Axis::X, blur)).collect();
    let shared = |mirror: Mirror| {
        let near: Vec<f64> = own
            .iter()
            .flatten()
            .map(|other| other.at)
            .filter(|at| (at - mirror.at).abs() <= w::SAME_AXIS * blur)
            .collect();
        Mirror { at: if near.is_empty() { mirror.at } else { near.iter().sum::<f64>() / near.len() as f64 }, ..mirror }
    };
    let mut found = vec![Symmetry::default(); rings.len()];
    for (index, ring) in rings.iter().enumerate() {
        let symmetry = &mut found[index];
        let mirrors = own[index]
            .into_iter()
            .flat_map(|own| Some(shared(own)).filter(|shared| shared.at != own.at).into_iter().chain([own]));
        (symmetry.ring, symmetry.upright) =
            { mirrors }.find_map(|mirror| Some((mirror.fold(ring, scale)?, mirror))).unzip();
        // Straight edges get their likeness from stems and heights, which a second mirror would disturb.
        let ring = symmetry.ring.as_ref().unwrap_or(ring);
        if ring.0.iter().all(|piece| !piece.seg.is_line())
            && let Some(folded) = Mirror::between(ring, ring, Axis::Y, blur).and_then(|mirror| mirror.fold(ring, scale))
        {
            (symmetry.ring, symmetry.is_level) = (Some(folded), true);
        }
    }
    let centre = rings.iter().map(Ring::bounds).reduce(|a, b| a.union(b)).unwrap_or_default().center().x;
    let mut is_paired = vec![false; rings.len()];
    for (first, second) in (0..rings.len()).flat_map(|second| (0..second).map(move |first| (first, second))) {
        let [a, b] = [first, second].map(|index| found[index].ring.as_ref().unwrap_or(&rings[index]));
        let is_centred = (a.bounds().center().x.midpoint(b.bounds().center().x) - centre).abs() <= w::MIRROR_GAP * blur;
        if is_centred
            && !is_paired[first]
            && !is_paired[second]
            && a.bounds().intersect(b.bounds()).is_zero_area()
            && let Some(mirror) = Mirror::between(b, a, Axis::X, blur).map(shared)
            && let Some(pooled) = mirror.pair(a, b, scale)
        {
            found[second] =
                Symmetry { ring: Some(mirror.ring(&pooled)), image_of: Some((first, mirror)), ..Symmetry::default() };
            found[first].ring = Some(pooled);
            (is_paired[first], is_paired[second]) = (true, true);
        }
    }
    found
}

/// What each try gives up where it fails. Later ones give up more at once, so that the rest of the glyph still keeps its style.
const AT_LEAST: [Kind; w::ROUNDS] =
    [Kind::Width, Kind::Twin, Kind::Stem, Kind::Height, Kind::Symmetry, Kind::Contour, Kind::Contour];

/// The tries at holding one glyph to the style. Each gives up what made the last one fail.
pub(crate) struct Evening<'a> {
    style: &'a Style,
    scale: &'a Scale,
    draft: &'a Draft,
    symmetries: Vec<Symmetry>,
    /// For each ring as it was fitted, and as it is folded.
    twins: Vec<[Option<Twins>; 2]>,
    holds: Holds,
    rounds: usize,
}

/// The places at which a designer would mend a contour.
pub(super) fn blemishes(contour: &[Seg], scale: &Scale) -> Vec<Point> {
    let joins = contour.iter().zip(contour.iter().cycle().skip(1));
    let kinks = joins.filter(|(a, b)| is_kink(a.arriving(), b.leaving())).map(|(a, _)| a.end());
    let unsound = contour.iter().filter(|seg| seg.has_bad_handle() || seg.bulge() > scale.unit);
    kinks.chain(unsound.map(|seg| seg.eval(0.5))).collect()
}

/// The gates that a contour misses, if it misses more of them than the free fit.
fn flipped_pixels(contour: &[Seg], free: &Ring) -> Vec<Point> {
    let misses = |segs: &[Seg]| {
        let mut finder = Finder::new(segs);
        let is_missed = |sample: &Sample| {
            let foot = finder.foot(sample.at);
            let across = normal(&segs[foot.piece], foot.t);
            across.dot(foot.at - sample.at).abs() > w::PIXEL_CENTRE * across.dot(sample.gate).abs()
        };
        samples_of(&free.0)
            .filter(|sample| sample.gate != Vec2::ZERO)
            .filter(is_missed)
            .map(|sample| sample.at)
            .collect::<Vec<_>>()
    };
    let (old, mut new) = (misses(&free.contour()), misses(contour));
    let is_worse = new.len() > old.len();
    new.retain(|place| is_worse && !old.contains(place));
    new
}

impl<'a> Evening<'a> {
    pub fn new(style: &'a Style, draft: &'a Draft, scale: &'a Scale) -> Self {
        let holds = Holds::new(w::BLAME_REACH * scale.tolerance);
        let twins = draft.rings.iter().map(|_| [None, None]).collect();
        Self { style, scale, draft, symmetries: symmetries(&draft.rings, scale), twins, holds, rounds: 0 }
    }

    /// The next try, with the places where it has a blemish that the free fit had not.
    pub fn next(&mut self) -> Option<(Outline, Vec<Point>)> {
        self.rounds += 1;
        if self.rounds > w::ROUNDS {
            return None;
        }
        self.holds.start_again();
        let free = &self.draft.rings;
        let mut take = |kind, index: usize| self.holds.take(kind, index, free[index].bounds());
        let is_changed: Vec<bool> = (0..free.len()).map(|index| take(Kind::Contour, index)).collect();
        let mut is_folded = vec![false; free.len()];
        for (index, symmetry) in self.symmetries.iter().enumerate() {
            let has_original = symmetry.image_of.is_none_or(|(original, _)| is_folded[original]);
            is_folded[index] =
                is_changed[index] && symmetry.ring.is_some() && has_original && take(Kind::Symmetry, index);
        }
        let mut rings = vec![];
        for (index, symmetry) in self.symmetries.iter().enumerate() {
            let ring = symmetry.ring.as_ref().filter(|_| is_folded[index]).unwrap_or(&free[index]);
            let twins = &mut self.twins[index][usize::from(is_folded[index])];
            let twins = twins.get_or_insert_with(|| Twins::of(ring, self.scale.blur()));
            rings.push(twins.laid_on(ring, index, &self.style.templates, &mut self.holds));
        }
        let placer = Placer {
            style: self.style,
            scale: self.scale,
            source: &self.draft.source,
            case: self.draft.case,
            rings: &rings,
        };
        let held = placer.place(&mut self.holds);
        let mut contours = vec![];
        for index in 0..free.len() {
            let refitted =
                is_changed[index].then(|| refit(&rings[index], &held[index], is_folded[index], self.scale)).flatten();
            contours.push(
                refitted.map(merge_lines).filter(|contour| contour.len() > 1).unwrap_or_else(|| free[index].contour()),
            );
        }
        self.mirror(&mut contours, &is_folded);
        let contours = Outline { contours }.straightened().contours;
        let is_new = |(contour, free): (&Contour, &Ring)| {
            let (old, new) = (blemishes(&free.contour(), self.scale), blemishes(contour, self.scale));
            let reach = w::SLIDE * self.scale.blur();
            let is_worse = new.len() > old.len();
            new.into_iter().filter(move |p| is_worse && old.iter().all(|q| q.distance(*p) > reach))
        };
        let mut places: Vec<Point> = contours.iter().zip(free).flat_map(is_new).collect();
        // A height or a symmetry is worth a pixel.
        if self.scale.pixel.is_some() && AT_LEAST[self.rounds - 1] < Kind::Stem {
            places.extend(contours.iter().zip(free).flat_map(|(contour, free)| flipped_pixels(contour, free)));
        }
        Some((Outline { contours }, places))
    }

    /// Makes exact the symmetries that rounding has left approximate.
    fn mirror(&self, contours: &mut [Contour], is_folded: &[bool]) {
        let blur = self.scale.blur();
        let folded = || self.symmetries.iter().enumerate().filter(|&(index, _)| is_folded[index]);
        // A mirror lies on a whole unit, unless it is the middle of a stem whose width is odd.
        let exact = |mirror: Mirror, contours: &[Contour]| {
            let uprights = || {
                contours.iter().flatten().filter(|seg| {
                    seg.is_line()
                        && seg.chord().x == 0.0
                        && (seg.start().x - mirror.at).abs() < w::WIDEST_STEM * self.scale.unit / 2.0
                })
            };
            let longest = |side: f64| {
                uprights()
                    .filter(|seg| seg.chord().y * side > 0.0 && (seg.start().x - mirror.at) * side > 0.0)
                    .max_by(|a, b| a.length().total_cmp(&b.length()))
            };
            let middle = longest(-1.0).zip(longest(1.0)).map(|(left, right)| left.start().x.midpoint(right.start().x));
            Mirror {
                at: middle.filter(|middle| (middle - mirror.at).abs() <= blur / 2.0).unwrap_or(mirror.at.round()),
                ..mirror
            }
        };
        let placed = contours.to_vec();
        for (index, symmetry) in folded() {
            if let Some((original, mirror)) = symmetry.image_of {
                contours[index] = exact(mirror, &placed).chain(&contours[original]);
                continue;
            }
            let bounds = Outline { contours: vec![contours[index].clone()] }.bounds().unwrap_or_default().round();
            let level = symmetry.is_level.then(|| Mirror { axis: Axis::Y, at: bounds.center().y });
            for mirror in level.into_iter().chain(symmetry.upright.map(|mirror| exact(mirror, &placed))) {
                if let Some([lower, _]) = mirror.doubles(&contours[index], mirror.at.floor(), blur) {
                    contours[index] = lower.iter().map(|seg| seg.map(Point::round)).collect();
                }
            }
        }
    }

    /// Gives up an equality at each of these places of the last try. Tells whether any was left to give up.
    pub fn give_way(&mut self, tried: &Outline, places: &[Point]) -> bool {
        let least = AT_LEAST[self.rounds - 1];
        let mut finders: Vec<Finder> = tried.contours.iter().map(|contour| Finder::new(contour)).collect();
        let mut gave_way = false;
        let mut seen = vec![];
        for &place in places {
            let feet = finders.iter_mut().map(|finder| finder.foot(place)).enumerate();
            let Some((ring, foot)) =
                feet.min_by(|(_, a), (_, b)| a.at.distance(place).total_cmp(&b.at.distance(place)))
            else {
                continue;
            };
            if seen.contains(&(ring, foot.piece)) {
                continue;
            }
            seen.push((ring, foot.piece));
            let seg = tried.contours[ring][foot.piece];
            let Symmetry { upright, image_of, is_level, .. } = self.symmetries[ring];
            let bounds = self.draft.rings[ring].bounds();
            // What is mirrored fails where its original was placed.
            let (ring, mut mirrors) = image_of.map_or((ring, vec![]), |(original, mirror)| (original, vec![mirror]));
            mirrors.extend(upright.filter(|mirror| place.x > mirror.at));
            mirrors.extend(
                (is_level && place.y > bounds.center().y).then(|| Mirror { axis: Axis::Y, at: bounds.center().y }),
            );
            let original = |p: Point| mirrors.iter().fold(p, |p, mirror| mirror.point(p));
            let blamed = Rect::from_points(original(seg.start()), original(seg.end()));
            gave_way |= self.holds.waive(blamed, ring, least);
        }
        gave_way
    }
}
