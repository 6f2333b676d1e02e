//! The room that the bound leaves round one contour of the source, and where a ring runs within it.
//!
//! This only guides the search. The bound is proven afterwards, on the finished glyph.

use kurbo::{Point, Vec2};

use super::spline::{Parabola, SplinePoint, triple};
use super::weights as w;
use crate::outline::boxes::gap_squared;
use crate::outline::flat::FlatOutline;
use crate::outline::{Seg, foot, unit};

/// How far a glyph may stray, given the places in which components put it.
#[derive(Clone)]
pub(super) struct Allowance {
    pub limit: f64,
    /// How far the rounding of components' offsets moves it. The first is zero, for the glyph itself.
    pub shifts: Vec<Vec2>,
}

impl Allowance {
    /// The band for a shape that is also moved by each of `shifts`. Only the outermost can matter.
    pub fn shifted(&self, shifts: &[Vec2]) -> Self {
        let mut outermost = vec![Vec2::ZERO];
        for direction in w::COMPASS.map(|[x, y]| Vec2::new(x, y)) {
            let farthest =
                self.shifts.iter().chain(shifts).max_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction)));
            outermost.extend(farthest.filter(|shift| shift.length() > w::SAME_PLACE && !outermost.contains(shift)));
        }
        Self { shifts: outermost, ..*self }
    }
}

/// A sample of the source.
#[derive(Clone, Copy)]
pub(super) struct BandSample {
    pub at: Point,
    /// To the left of the way that the ring runs.
    pub normal: Vec2,
    /// The length of the contour since the sample before.
    pub step: f64,
    /// The least and the most by which the result may pass to the left.
    pub low: f64,
    pub high: f64,
    /// By how much the first ring passed to the left. Of a polygon, that is the best guess at the design.
    pub ideal: f64,
    /// The number of faults that have been found near it.
    pub retry_level: i32,
}

/// Where a ring passes a sample.
#[derive(Clone, Copy)]
pub(super) struct SampleFoot {
    pub sample: usize,
    /// The point whose piece is nearest.
    pub point: usize,
    pub t: f64,
    pub shares: [f64; 3],
    pub normal: Vec2,
    /// How far the ring lies from the sample, along the normal.
    pub gap: f64,
    /// How far across the normal. That is next to nothing, unless the sample lies beyond the ends of the piece.
    pub aside: f64,
}

#[derive(Clone)]
pub(super) struct ToleranceBand {
    /// They run TrueType's way.
    pub samples: Vec<BandSample>,
    pub limit: f64,
    /// Whether a ring should pass its samples, and not its middle.
    pub is_round_design: bool,
    shifts: Vec<Vec2>,
}

/// The samples that a segment needs.
pub(super) fn sample_count(seg: &Seg, limit: f64) -> f64 {
    let (fewest, most) = w::SAMPLES[seg.kind as usize];
    (seg.length() / (w::SPACING * limit)).ceil().clamp(fewest, most)
}

impl ToleranceBand {
    /// A segment near one of the `faults` gets more samples.
    pub fn new(source: &[Seg], allowance: &Allowance, faults: &[Point]) -> Self {
        let limit = allowance.limit;
        Self::sampled(source, allowance, |index| {
            let (seg, count) = (&source[index], sample_count(&source[index], limit));
            let is_retried =
                faults.iter().any(|&fault| gap_squared(seg.hull(), fault) < (w::FAULT_REACH * limit).powi(2));
            if is_retried { (seg.length() / limit).ceil().clamp(count, w::RETRY_SAMPLING * count) } else { count }
        })
    }

    /// With so many samples on each segment.
    pub fn sampled(source: &[Seg], allowance: &Allowance, count_of: impl Fn(usize) -> f64) -> Self {
        let mut samples: Vec<BandSample> = vec![];
        for (index, seg) in source.iter().enumerate().rev() {
            let count = count_of(index);
            for k in 0..count as u32 {
                let t = 1.0 - f64::from(k) / count;
                let (at, normal) = (seg.eval(t), -seg.direction(t).turn_90());
                let across = || allowance.shifts.iter().map(|shift| shift.dot(normal));
                let (low, high) = (across().fold(0.0, f64::min), across().fold(0.0, f64::max));
                let (low, high) = (-allowance.limit - low, allowance.limit - high);
                let step = samples.last().map_or(0.0, |last| last.at.distance(at));
                samples.push(BandSample { at, normal, step, low, high, ideal: 0.0, retry_level: 0 });
            }
        }
        samples[0].step = samples[0].at.distance(samples[samples.len() - 1].at);
        Self { samples, limit: allowance.limit, is_round_design: false, shifts: allowance.shifts.clone() }
    }

    /// Makes a band round a fit keep within `limit` of the fit's `source` too, as far as the fit itself does.
    pub fn keep_near(&mut self, source: &FlatOutline, limit: f64) {
        self.is_round_design = true;
        let mut last = None;
        for sample in &mut self.samples {
            let to_source = source.next_foot(sample.at, &mut last) - sample.at;
            let across = to_source.dot(sample.normal);
            let room = (limit * limit - to_source.cross(sample.normal).powi(2)).max(0.0).sqrt();
            sample.low = sample.low.max((across - room).min(0.0));
            sample.high = sample.high.min((across + room).max(0.0));
        }
    }

    /// Leaves it a share of its width for each fault of earlier tries nearby, and keeps it there from meeting the band
    /// of another edge of the outline that it follows.
    pub fn narrow(&mut self, faults: &[Point], share: f64, outline: &FlatOutline) {
        let (count, limit) = (self.samples.len(), self.limit);
        for index in 0..count {
            let [before, after] = [count - 1, 1].map(|on| self.samples[(index + on) % count].at);
            let sample = &mut self.samples[index];
            let is_near = |&&fault: &&Point| {
                [before, after]
                    .iter()
                    .any(|&other| foot(fault, sample.at, other).distance(fault) < w::FAULT_REACH * limit)
            };
            sample.retry_level = faults.iter().filter(is_near).count() as i32;
            if sample.retry_level > 0 {
                let narrowing = limit * (1.0 - libm::pow(share, sample.retry_level.into()));
                let [right, left] = [-1.0, 1.0].map(|side| clearance(outline, sample.at, sample.normal * side, limit));
                sample.low = (sample.low + narrowing).max(-w::CLEARANCE_SHARE * right).min(0.0);
                sample.high = (sample.high - narrowing).min(w::CLEARANCE_SHARE * left).max(0.0);
            }
        }
    }

    /// Keeps the result from passing the top (`side` 1) or the bottom (`side` -1) of its glyph's ink.
    pub fn cap(&mut self, height: f64, side: f64) {
        for sample in self.samples.iter_mut().filter(|sample| sample.normal.y.abs() > w::FACING_UP) {
            let room = (height - sample.at.y) / sample.normal.y;
            if sample.normal.y * side > 0.0 {
                sample.high = sample.high.min(room.max(sample.low) + w::PAST_HEIGHT)
            } else {
                sample.low = sample.low.max(room.min(sample.high) - w::PAST_HEIGHT)
            }
        }
    }

    /// Pairs a ring that follows the source with the samples, and notes how it passes them.
    pub fn admit(&mut self, ring: &mut [SplinePoint]) {
        let count = self.samples.len();
        let place = |ring: &[SplinePoint], index: usize| {
            let [before, current, after] = triple(ring, index);
            match Parabola::of([before, current, after]) {
                Some(piece) => (piece.start, piece.velocity(0.0), piece.length()),
                None => (current.at, after.at - current.at, 0.0),
            }
        };
        // The two sides of a thin stroke are told apart by the way that they run.
        let miss = |sample: &BandSample, at: Point, travel: Vec2| {
            let is_opposed = sample.normal.dot(unit(travel).turn_90()) < w::OPPOSED;
            sample.at.distance(at) + if is_opposed { self.limit } else { 0.0 }
        };
        let (mut last, mut reach, mut left) = (0, f64::INFINITY, count);
        for index in 0..ring.len() {
            let (at, travel, length) = place(ring, index);
            let (mut best, mut least, mut walked) = (0, f64::INFINITY, 0.0);
            for ahead in 0..=left {
                let distance = miss(&self.samples[(last + ahead) % count], at, travel);
                if distance < least {
                    (best, least) = (ahead, distance);
                }
                if walked > reach || least < w::SAME_PLACE {
                    break;
                }
                walked += self.samples[(last + ahead + 1) % count].step;
            }
            left -= if index == 0 { 0 } else { best };
            (last, reach) = ((last + best) % count, w::DETOUR * (length + self.limit));
            ring[index].first_sample = last;
        }
        for foot in self.ring_feet(ring) {
            self.samples[foot.sample].ideal = foot.gap;
        }
    }

    /// Where a whole ring passes each sample.
    pub fn ring_feet(&self, ring: &mut [SplinePoint]) -> Vec<SampleFoot> {
        let count = ring.len();
        let mut chain: Vec<SplinePoint> = (count - 1..2 * count + 2).map(|index| ring[index % count]).collect();
        let mut feet = vec![];
        self.walk(&mut chain, 1..count + 1, self.samples.len(), &mut feet);
        ring.copy_from_slice(&chain[1..=count]);
        feet.iter_mut().for_each(|foot| foot.point -= 1);
        feet
    }

    /// The number of samples from the first point of a chain to its last.
    pub fn spanned(&self, chain: &[SplinePoint]) -> usize {
        let between = |pair: &[SplinePoint]| match pair[1].first_sample.checked_sub(pair[0].first_sample) {
            Some(ahead) => ahead,
            None => pair[1].first_sample + self.samples.len() - pair[0].first_sample,
        };
        chain.windows(2).map(between).sum()
    }

    /// Finds where the pieces of some points of a chain pass the `count` samples from that of the first. A corner keeps
    /// its sample. The other points get the one that is now the first beside their piece.
    pub fn walk(
        &self,
        chain: &mut [SplinePoint],
        points: std::ops::Range<usize>,
        count: usize,
        out: &mut Vec<SampleFoot>,
    ) {
        out.clear();
        let (total, origin) = (self.samples.len(), chain[points.start].first_sample);
        let sample_at =
            |passed: usize| if origin + passed < total { origin + passed } else { (origin + passed) % total };
        let (mut passed, mut next_corner, mut stop) = (0, points.start, 0);
        for point in points.clone() {
            if next_corner <= point {
                let corner = (point + 1..points.end).find(|&later| chain[later].is_corner());
                let ahead = corner.map(|corner| passed + self.spanned(&chain[point..=corner]));
                (next_corner, stop) = (corner.unwrap_or(points.end), ahead.unwrap_or(count).min(count));
            }
            chain[point].first_sample = sample_at(passed);
            let Some(piece) = Parabola::of([&chain[point - 1], &chain[point], &chain[point + 1]]) else { continue };
            let ends_at_next = chain[point + 1].is_on_curve && point + 2 == points.end && !chain[point + 2].is_on_curve;
            let (is_last, mut t) = (point + 1 == next_corner || (ends_at_next && next_corner == points.end), 0.0);
            let mut stride = 0.0;
            while passed < stop {
                let sample = sample_at(passed);
                let at = self.samples[sample].at;
                // Samples are about evenly spaced, so the last step is a good guess at the next.
                let before = t;
                t = piece.foot(at, f64::min(t + stride, 1.0));
                stride = t - before;
                if t >= 1.0 && !is_last {
                    break;
                }
                let (velocity, miss) = (piece.velocity(t), piece.at(t) - at);
                let normal = velocity.turn_90() * (1.0 / velocity.length().max(w::SAME_PLACE));
                let (gap, aside) = (normal.dot(miss), normal.cross(miss).abs());
                out.push(SampleFoot { sample, point, t, shares: piece.shares(t), normal, gap, aside });
                passed += 1;
            }
        }
    }

    /// How far a corner would lie outside the band at `at`, or leave the source's corner outside it. Its sides run
    /// as those of `corner` do.
    pub fn corner_excess(&self, [before, corner, after]: [&SplinePoint; 3], at: Point) -> f64 {
        let (count, limit) = (self.samples.len(), self.limit);
        let near: [Point; 5] =
            std::array::from_fn(|k| self.samples[(corner.first_sample + 2 * count + k - 2) % count].at);
        let sides = [before, after].map(|other| other.at - corner.at);
        let mut worst = 0.0f64;
        for at in self.shifts.iter().map(|&shift| at + shift) {
            let outwards = near.windows(2).map(|edge| foot(at, edge[0], edge[1]).distance_squared(at));
            worst = worst.max(outwards.fold(f64::INFINITY, f64::min));
            for &sample in near.iter().filter(|sample| sample.distance_squared(corner.at) < (2.0 * limit).powi(2)) {
                let [a, b] = sides.map(|side| foot(sample, at, at + side * 2.0).distance_squared(sample));
                worst = worst.max(a.min(b));
            }
        }
        let retry_level = self.samples[corner.first_sample].retry_level;
        worst.sqrt() - if retry_level == 0 { limit } else { limit * libm::pow(w::NARROWING, retry_level.into()) }
    }
}

/// How far one can go from a place on the source before another part of it is nearer: half the gap to the next edge.
fn clearance(source: &FlatOutline, from: Point, direction: Vec2, limit: f64) -> f64 {
    let is_clear =
        |reach: f64| source.nearest(from + direction * reach, None).squared.sqrt() > reach - 2.0 * source.error - 0.01;
    let reaches = (1..=w::CLEARANCE_STEPS).map(|step| 2.0 * limit * f64::from(step) / f64::from(w::CLEARANCE_STEPS));
    reaches.take_while(|&reach| is_clear(reach)).last().unwrap_or(0.0)
}
