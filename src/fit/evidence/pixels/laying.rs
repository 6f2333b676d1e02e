//! What it costs to draw a stretch as a given line, and how the guesses along it are put on that line.
//!
//! Costs are in pixels whose centres the line leaves on the wrong side. Lengths are in pixels.

use super::pinches::aside;
use super::reading::PixelReading;
use super::stretches::{Ray, SlantedStretch};
use crate::fit::weights::conventions as w;
use crate::fit::weights::pixels::HALF_NECK;
use crate::outline::turn;

/// Lines for some stretches, and their cost.
pub(super) struct Laid {
    pub lines: Vec<Ray>,
    pub cost: f64,
}

/// Judges lines against one bitmap.
#[derive(Clone, Copy)]
pub(super) struct LineJudge<'a> {
    pub reading: &'a PixelReading,
    /// No vertex of the staircase may lie further from its line.
    pub reach: f64,
}

/// The moves across that are tried, from the smallest.
fn nudges() -> impl Iterator<Item = f64> + Clone {
    (0..=2 * w::NUDGES).map(|k| f64::from((k + 1) / 2) * if k % 2 == 0 { w::NUDGE } else { -w::NUDGE })
}

impl LineJudge<'_> {
    /// It is infinite for a line that breaks the bound, or leaves a pinch no width.
    fn cost(&self, stretch: &SlantedStretch, line: Ray) -> f64 {
        let (canvas, treads) = (&self.reading.canvas, &self.reading.contours[stretch.contour]);
        let wrongness = |margin: f64| (1.0 - margin / w::CLOSE_CALL).clamp(0.0, 1.0);
        let is_steep = line.along.y.abs() >= line.along.x.abs();
        let mut cost = w::MOVE * line.depth(stretch.line.at).powi(2) * stretch.length;
        for index in stretch.treads.start..=stretch.treads.end {
            let (before, tread) = (&treads[(index + treads.len() - 1) % treads.len()], &treads[index % treads.len()]);
            let (depth, is_inside) =
                (line.depth(tread.start()), index > stretch.treads.start && index < stretch.treads.end);
            let clearance = || -depth * line.along.cross(aside(before.along(), tread.along())).signum();
            if depth.abs() > self.reach || (is_inside && canvas.is_pinch(tread.corner) && clearance() < HALF_NECK) {
                return f64::INFINITY;
            }
            // Each pixel counts once, by the edge that it has along the line.
            if index < stretch.treads.end && (tread.heading[0] == 0) == is_steep {
                let half = tread.outwards() / 2.0;
                let is_slit = canvas.is_inked(tread.beyond(2));
                cost += wrongness(line.depth(tread.middle() - half));
                cost += wrongness(-line.depth(tread.middle() + half)) * if is_slit { w::FILLED_SLIT } else { 1.0 };
            }
        }
        cost
    }

    /// Lines for the sides of one stroke, moved across together to where they cost least.
    pub fn together(&self, stretches: &[&SlantedStretch], lines: &[Ray]) -> Laid {
        let moved = |by: f64| {
            let lines: Vec<Ray> =
                lines.iter().map(|own| Ray { at: own.at + lines[0].along.turn_90() * by, ..*own }).collect();
            Laid { cost: stretches.iter().zip(&lines).map(|(stretch, &line)| self.cost(stretch, line)).sum(), lines }
        };
        nudges().map(moved).reduce(Laid::or).unwrap_or(moved(0.0))
    }

    /// The same with each line moved on its own, and also turned a little if it `may_turn`.
    pub fn apart(&self, stretches: &[&SlantedStretch], lines: &[Ray], may_turn: bool) -> Laid {
        let mut all = Laid { lines: vec![], cost: 0.0 };
        for (&stretch, &line) in stretches.iter().zip(lines) {
            let mut best = self.together(&[stretch], &[line]);
            for swing in nudges().skip(1).filter(|_| may_turn) {
                let cost = w::MOVE * swing * swing * stretch.length / 3.0;
                if cost < best.cost {
                    let along = (line.along + line.along.turn_90() * (2.0 * swing / stretch.length)).normalize();
                    best = best.or(self.together(&[stretch], &[Ray { along, ..line }]).plus(cost));
                }
            }
            all.lines.extend(best.lines);
            all.cost += best.cost;
        }
        all
    }
}

impl Laid {
    /// The cheaper of two, or else this one.
    pub fn or(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }

    pub fn plus(self, cost: f64) -> Self {
        Self { cost: self.cost + cost, ..self }
    }
}

/// Moves the gates of a stretch onto a line. Those just beyond its ends follow less and less.
pub(super) fn lay(reading: &mut PixelReading, stretch: &SlantedStretch, line: Ray) {
    let treads = &mut reading.contours[stretch.contour];
    let count = treads.len();
    for index in stretch.treads.clone() {
        let tread = &mut treads[index % count];
        let (shift, angle) = (line.foot(tread.aim()) - tread.aim(), turn(line.along, tread.along()));
        let guess = &mut tread.guess;
        (guess.shift, guess.angle, guess.spread, guess.straight, guess.level) = (shift, angle, 0.0, 1.0, 0.0);
        guess.corner *= f64::from(index == stretch.treads.start);
    }
    for (end, vertex) in stretch.ends().into_iter().zip([stretch.treads.start, stretch.treads.end]) {
        let tread = &mut treads[vertex % count];
        let corner = tread.start() + tread.guess.corner_at;
        if tread.guess.corner > w::MOST_CORNER {
            tread.guess.corner_at += line.foot(corner) - corner;
            continue;
        }
        for step in 1..=w::FADING.min(count) {
            let index = if vertex == stretch.treads.start { vertex + count - step } else { vertex + step - 1 };
            let guess = &mut treads[index % count].guess;
            if guess.level > w::MOST_LEVEL || guess.straight == 1.0 {
                break;
            }
            guess.shift += (line.foot(end) - end) * (1.0 - step as f64 / (w::FADING + 1) as f64);
        }
    }
}
