//! Evidence from pixels.
//!
//! A staircase's vertices are not data. What is known is that the design passed between each inked
//! pixel's centre and that of its empty neighbour: through a *gate*, one pixel wide, across each edge.

use kurbo::Vec2;

use super::model::{Evidence, FlatCurve, Join, Knot, Sample, against};
use super::run::{End, Run};
use crate::fit::heat::{COPIED, allowance};
use crate::fit::scale::Scale;
use crate::outline::{Seg, area, unit};

/// Two sides that are both longer than this many pixels meet at a corner.
const SURE_SIDE: f64 = 3.5;
/// The cost of a cubic. It is over its three points, so that a diagonal is a line where it can be.
const CUBIC: f64 = 3.3;
/// A blunt corner beside a line shorter than this many pixels is more likely part of a small bend.
const FACET: f64 = 13.0;
/// The cost of a squared radian away from the direction of the stairs.
const STIFFNESS: f64 = 1.0;
/// Half the width of a gate, in pixels. It stops short of the centres, where a rasteriser would have a tie.
const HALF_GATE: f64 = 0.485;
/// A curve that leaves a level line does so about this many treads before its first step.
const RUN_OUT: f64 = 1.5;
/// The cost of drawing a straight edge as a curve.
const BEND: f64 = 3.6;
/// The cost of drawing it as a slanted line.
const TILT: f64 = 6.0;

/// Whether all sides are level and about a whole number of pixels long. Some fonts fatten their pixels.
pub(super) fn is_staircase(contour: &[Seg], pixel: f64) -> bool {
    let whole = |length: f64| (length - (length / pixel).round().max(1.0) * pixel).abs() <= (0.3 * pixel).max(1.0);
    contour.iter().all(|seg| seg.is_level() && whole(seg.length()))
}

/// A smooth curve leaves no two long sides in a row.
pub(super) fn sure_end(contour: &[Seg], i: usize, pixel: f64) -> Option<End> {
    let (a, b) = (&contour[(i + contour.len() - 1) % contour.len()], &contour[i]);
    let is_dot = contour.len() == 4 && area(contour) > 0.0;
    (is_dot || a.length().min(b.length()) > SURE_SIDE * pixel || a.chord().dot(b.chord()) < 0.0).then_some(End::Corner)
}

struct Gather<'a> {
    run: &'a Run,
    scale: &'a Scale,
    pixel: f64,
    /// 1 up to 36 pixels per em, where each pixel was placed with care, and 0 from 50.
    coarseness: f64,
    found: Evidence,
}

pub(super) fn gather(run: &Run, scale: &Scale, pixel: f64) -> Evidence {
    let coarseness = ((50.0 - 1000.0 * scale.unit / pixel) / 14.0).clamp(0.0, 1.0);
    let mut gather = Gather {
        run,
        scale,
        pixel,
        coarseness,
        found: Evidence {
            cubic: CUBIC,
            facet: FACET * pixel,
            flat_curve: Some(FlatCurve { swerve: 0.8 * pixel, length: 8.0 * pixel, cost: 3.0 }),
            ..Evidence::default()
        },
    };
    let count = run.source.len();
    for i in 0..count {
        gather.vertex(i);
        gather.side(i);
    }
    if run.ends.is_some() {
        gather.push_vertex(run.source[count - 1].end(), count - 1);
        let own = gather.heading(count - 1, -1);
        gather.found.add_end(run, 1, own, STIFFNESS);
    }
    gather.found.thin_knots(5.0 * pixel, 0.7);
    gather.found.finish(run);
    gather.found
}

impl Gather<'_> {
    /// The side `offset` places on from side `i`, if the run has one.
    fn at(&self, i: usize, offset: isize) -> Option<&Seg> {
        let (count, index) = (self.run.source.len() as isize, i as isize + offset);
        self.run.source.get(if self.run.ends.is_none() { index.rem_euclid(count) } else { index } as usize)
    }

    /// Its length in pixels. A run ends at a long side.
    fn pixels(&self, i: usize, offset: isize) -> f64 {
        self.at(i, offset).map_or(4.0, |seg| (seg.length() / self.pixel).round().max(1.0))
    }

    /// The length of the next tread beyond side `i`, if one step of one pixel leads to it.
    fn tread(&self, i: usize, way: isize) -> Option<f64> {
        let onward = self.at(i, 2 * way)?.chord().dot(self.run.source[i].chord()) > 0.0;
        (onward && self.pixels(i, way) == 1.0).then(|| self.pixels(i, 2 * way))
    }

    /// Whether the side `offset` places on from side `i` stands one pixel out from two longer ones.
    fn is_bump(&self, i: usize, offset: isize) -> bool {
        let turns_back =
            self.at(i, offset - 1).zip(self.at(i, offset + 1)).is_some_and(|(a, b)| a.chord().dot(b.chord()) < 0.0);
        let around = [-2, -1, 1, 2].map(|step| self.pixels(i, offset + step));
        turns_back && around[1] + around[2] == 2.0 && around[0].min(around[3]) > self.pixels(i, offset) + 1.0
    }

    /// The design's direction over side `i` and the stairs that follow (`way` 1) or precede it.
    fn heading(&self, i: usize, way: isize) -> Vec2 {
        let own = self.run.source[i].chord();
        let step = self.at(i, way).filter(|_| self.tread(i, way).is_some() || self.pixels(i, 0) == 1.0);
        unit(
            own + step
                .map_or(Vec2::ZERO, |step| if self.pixels(i, 0) == 1.0 { step.chord() } else { step.chord() / 2.0 }),
        )
    }

    fn push_vertex(&mut self, at: kurbo::Point, i: usize) -> usize {
        let limit = self.scale.safe() * allowance(self.run.heat[i]).sqrt() * 0.99;
        let weight = 0.23 / (self.pixel * self.pixel);
        self.found.samples.push(Sample {
            at,
            aim: at,
            weight,
            limit,
            search_limit: 1.15 * limit,
            minor: true,
            ..Sample::default()
        });
        self.found.samples.len() - 1
    }

    fn vertex(&mut self, i: usize) {
        let at = self.run.source[i].start();
        let sample = self.push_vertex(at, i);
        if self.at(i, -1).is_none() {
            let own = self.heading(i, 1);
            return self.found.add_end(self.run, 0, own, STIFFNESS);
        }
        let before = (i + self.run.source.len() - 1) % self.run.source.len();
        let (a, b) = (self.pixels(i, -1), self.pixels(i, 0));
        // A side whose two ends turn the same way is the end of a stroke or the top of a bowl.
        let caps =
            |side: usize| self.at(side, -1).zip(self.at(side, 1)).is_none_or(|(p, q)| p.chord().dot(q.chord()) < 0.0);
        let odds = match (a.min(b) as u32, a.max(b) as u32) {
            (3.., _) => 7.9,
            // The end of a bar one pixel thick.
            (1, 2..)
                if (a == 1.0 && caps(before) && self.pixels(i, -2) > 1.0)
                    || (b == 1.0 && caps(i) && self.pixels(i, 1) > 1.0) =>
            {
                7.0
            }
            (2, 4..) => 2.2,
            (2, 3) => 2.0,
            (2, _) => 0.6,
            (_, long) if (a == 1.0 && caps(before)) || (b == 1.0 && caps(i)) => {
                if long >= 3 {
                    4.0
                } else {
                    -0.4
                }
            }
            // A stem that stands one pixel out of a bar.
            (1, 3..)
                if self.coarseness > 0.0
                    && self.pixels(i, if a == 1.0 { -2 } else { 1 }) <= 2.0
                    && self.is_bump(i, if a == 1.0 { -2 } else { 1 }) =>
            {
                3.0
            }
            (_, 5..) => -0.6,
            _ if caps(before) || caps(i) => -1.1,
            _ => -3.2,
        };
        // The fewer pixels a letter has, the likelier a single step is all that is left of a bend.
        let odds = if a.min(b) == 1.0 && odds < 1.0 { odds - 3.5 * self.coarseness } else { odds };
        let unlikely = odds < 0.0 && a.max(b) < 2.7 && !caps(before) && !caps(i);
        self.found.samples[sample].tolls.missed_corner = odds.max(0.0);
        let (arrive, leave) = (self.heading(before, -1), self.heading(i, 1));
        let knot = Knot::new(sample, at, Join::Corner, leave, STIFFNESS);
        self.found.knots.push(Knot {
            arrive,
            cost: against(-odds),
            kink: 4.0,
            node: Some(i),
            rank: odds,
            unlikely,
            ..knot
        });
    }

    fn side(&mut self, i: usize) {
        let (seg, length, heat) = (self.run.source[i], self.pixels(i, 0), self.run.heat[i]);
        let (along, treads) = (unit(seg.chord()), [self.tread(i, -1), self.tread(i, 1)]);
        let [back, on] = [-1, 1].map(|way| self.at(i, way).map(|other| along.cross(other.chord()) * way as f64));
        let is_top = back.zip(on).is_none_or(|(back, on)| back * on > 0.0);
        // On a slope the treads are about equal, and the top of a bowl is about three treads long.
        let longest = treads.iter().flatten().fold(0.0, |a: f64, &b| a.max(b));
        let expected = longest
            * if is_top && treads.iter().all(Option::is_some) {
                3.0
            } else if is_top {
                0.67
            } else {
                1.3
            }
            + 1.0;
        let straight = (length / expected - 1.0).clamp(0.0, 1.0) * ((length - 1.0) / 3.0).min(1.0);

        // Places along the side in pixels, each with the knot that it offers.
        let mut places: Vec<(f64, Option<Join>)> = vec![(0.5, None), (length - 0.5, None)];
        places.extend([0.25, 0.75].into_iter().filter(|_| length > 7.0).map(|share| (share * length, None)));
        places.push((
            length / 2.0,
            if is_top { Some(Join::Level) } else { (length == 1.0 || longest == 0.0).then_some(Join::Smooth) },
        ));
        for (way, tread) in treads.into_iter().enumerate() {
            let inset = tread
                .map(|tread| RUN_OUT * tread + 0.3)
                .or((length > 3.0 && self.pixels(i, 2 * way as isize - 1) < 3.0).then_some(1.0));
            for inset in inset
                .into_iter()
                .flat_map(|inset| [inset, 2.0 * inset])
                .filter(|&inset| inset < length - 1.0 && (is_top || straight > 0.0))
            {
                places.push((if way == 0 { inset } else { length - inset }, Some(Join::Level)));
            }
        }
        places.sort_by(|p, q| p.0.total_cmp(&q.0).then(q.1.is_some().cmp(&p.1.is_some())));
        places.dedup_by_key(|place| place.0);

        let first = self.found.samples.len() - 1;
        let open = if heat >= COPIED {
            0.0
        } else {
            (HALF_GATE * self.pixel * (1.0 - 0.1 * f64::from(heat))).min(0.6 * self.scale.safe())
        };
        for &(place, join) in &places {
            let at = seg.eval(place / length);
            // By a step the design is near the end of its gate, towards the next tread.
            let lean = |way: usize, side: Option<f64>, distance: f64| {
                let reach = treads[way].map_or(0.0, |tread| (length / 2.0).min(RUN_OUT * tread + 0.3));
                side.filter(|_| reach > distance).map_or(0.0, |side| side.signum() * 0.5 * (1.0 - distance / reach))
            };
            let lift = along.turn_90() * self.pixel * (lean(0, back, place) + lean(1, on, length - place));
            let by_step = lift != Vec2::ZERO || length == 1.0;
            let weight = if by_step { 2.0 } else { 0.63 } / (self.pixel * self.pixel);
            // In a fine bitmap the design often runs through a pixel's centre, and may miss it by a hair.
            let (limit, search_limit) = ((0.02 + 0.2 * (1.0 - self.coarseness)) * open, 0.55 * open * allowance(heat));
            let sample = self.found.samples.len();
            self.found.samples.push(Sample {
                at,
                aim: at + lift,
                weight,
                limit,
                search_limit,
                gate: along.turn_90() * open,
                minor: join.is_none() && !(place == 0.5 || place == length - 0.5)
                    || (length == 1.0 && self.pixels(i, -1) > 1.0 && self.pixels(i, 1) > 1.0 && !is_top),
                ..Sample::default()
            });
            match join {
                Some(Join::Level) => {
                    let rank = if place == length / 2.0 && length > 1.0 { 1.0 + 0.01 * length.min(20.0) } else { 0.0 };
                    self.found.knots.push(Knot { rank, ..Knot::new(sample, at, Join::Level, along, 0.0) });
                }
                Some(join) => {
                    let stairs = [-1, 1]
                        .into_iter()
                        .filter_map(|way| self.at(i, way))
                        .map(|other| other.chord() / 2.0)
                        .fold(seg.chord(), |a, b| a + b);
                    self.found.knots.push(Knot { cost: 1.4, ..Knot::new(sample, at, join, unit(stairs), STIFFNESS) });
                }
                None => {}
            }
        }
        let edge = (seg.length() / self.scale.unit / 75.0).min(1.0);
        let ends = [0.0].into_iter().chain(places.iter().map(|place| place.0)).chain([length]).collect::<Vec<_>>();
        for (sample, pair) in self.found.samples[first..].iter_mut().zip(ends.windows(2)) {
            let share = straight * edge * (pair[1] - pair[0]) / length;
            (sample.tolls.bend, sample.tolls.tilt) = (
                BEND * share,
                TILT * (share
                    + 0.6 * f64::from(is_top && length > 2.0) * (1.0 - straight) * edge * (pair[1] - pair[0]) / length),
            );
            sample.tolls.flatten =
                if is_top && longest > 0.0 { 0.5 * (1.0 - straight) * (pair[1] - pair[0]) / length } else { 0.0 };
        }
    }
}
