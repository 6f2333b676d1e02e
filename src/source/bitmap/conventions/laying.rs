//! What it costs to draw a stretch as a given line, and how the guesses along it are put on that line.
//!
//! Costs are in pixels whose centres the line leaves on the wrong side. Lengths are in pixels.

use std::ops::Range;

use super::stretches::{Ray, SlantedStretch};
use super::weights as w;
use crate::outline::{turn, unit};
use crate::source::bitmap::pinches::aside;
use crate::source::bitmap::reading::{PixelReading, Tread};
use crate::source::bitmap::weights::HALF_NECK;

/// Lines for some stretches, and their cost.
pub(super) struct Laid {
    pub lines: Vec<Ray>,
    pub cost: f64,
    /// The further cost of passing wide of what the font's patterns have settled.
    discord: f64,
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

/// Each pixel counts once, by the edge that it has along a line.
fn runs_along(tread: &Tread, line: Ray) -> bool {
    let is_steep = line.along.y.abs() >= line.along.x.abs();
    (tread.heading[0] == 0) == is_steep
}

impl LineJudge<'_> {
    /// It is infinite for a line that breaks the bound, or leaves a pinch no width.
    fn cost(&self, stretch: &SlantedStretch, line: Ray) -> f64 {
        let (canvas, treads) = (&self.reading.canvas, &self.reading.contours[stretch.contour]);
        let wrongness = |margin: f64| (1.0 - margin / w::CLOSE_CALL).clamp(0.0, 1.0);
        let mut cost = w::MOVE * line.depth(stretch.line.at).powi(2) * stretch.length;
        for index in stretch.treads.start..=stretch.treads.end {
            let (before, tread) = (&treads[(index + treads.len() - 1) % treads.len()], &treads[index % treads.len()]);
            let (depth, is_inside) =
                (line.depth(tread.start()), index > stretch.treads.start && index < stretch.treads.end);
            let clearance = || -depth * line.along.cross(aside(before.along(), tread.along())).signum();
            if depth.abs() > self.reach || (is_inside && canvas.is_pinch(tread.corner) && clearance() < HALF_NECK) {
                return f64::INFINITY;
            }
            if index < stretch.treads.end && runs_along(tread, line) {
                let half = tread.outwards() / 2.0;
                let is_slit = canvas.is_inked(tread.beyond(2));
                cost += wrongness(line.depth(tread.middle() - half));
                cost += wrongness(-line.depth(tread.middle() + half)) * if is_slit { w::FILLED_SLIT } else { 1.0 };
            }
        }
        cost
    }

    /// The cost of passing wide of the edges that a pattern has settled.
    fn discord(&self, stretch: &SlantedStretch, line: Ray) -> f64 {
        let treads = &self.reading.contours[stretch.contour];
        let own = stretch.treads.clone().map(|index| &treads[index % treads.len()]);
        let settled = own.filter(|tread| tread.draws_lines && runs_along(tread, line));
        settled.map(|tread| w::DISCORD * (line.depth(tread.aim()) / w::WIDEST_DISCORD).powi(2).min(1.0)).sum()
    }

    /// Lines for the sides of one stroke, moved across together to where they cost least.
    pub fn together(&self, stretches: &[&SlantedStretch], lines: &[Ray]) -> Laid {
        let moved = |by: f64| {
            let lines: Vec<Ray> =
                lines.iter().map(|own| Ray { at: own.at + lines[0].along.turn_90() * by, ..*own }).collect();
            let sides = || stretches.iter().zip(&lines);
            let cost = sides().map(|(stretch, &line)| self.cost(stretch, line)).sum();
            let discord = sides().map(|(stretch, &line)| self.discord(stretch, line)).sum();
            Laid { lines, cost, discord }
        };
        nudges().map(moved).reduce(Laid::or).unwrap_or(moved(0.0))
    }

    /// The same with each line moved on its own, and also turned a little if it `may_turn`.
    pub fn apart(&self, stretches: &[&SlantedStretch], lines: &[Ray], may_turn: bool) -> Laid {
        let mut all = Laid { lines: vec![], cost: 0.0, discord: 0.0 };
        for (&stretch, &line) in stretches.iter().zip(lines) {
            let mut best = self.together(&[stretch], &[line]);
            for swing in nudges().skip(1).filter(|_| may_turn) {
                let cost = w::MOVE * swing * swing * stretch.length / 3.0;
                if cost < best.cost + best.discord {
                    let along = (line.along + line.along.turn_90() * (2.0 * swing / stretch.length)).normalize();
                    best = best.or(self.together(&[stretch], &[Ray { along, ..line }]).plus(cost));
                }
            }
            all.lines.extend(best.lines);
            all.cost += best.cost;
            all.discord += best.discord;
        }
        all
    }
}

impl Laid {
    /// The cheaper of two with their discord, or else this one.
    pub fn or(self, other: Self) -> Self {
        if other.cost + other.discord < self.cost + self.discord { other } else { self }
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

/// Where a line cuts off the edge round the corner at its end, slides that edge's gate back onto the outline. It would
/// hold the corner, and tilt the line.
pub(super) fn clear_corners(reading: &mut PixelReading, stretch: &SlantedStretch, line: Ray) {
    let treads = &mut reading.contours[stretch.contour];
    let (count, Range { start, end }) = (treads.len(), stretch.treads.clone());
    for (vertex, beyond) in [(start % count, (start + count - 1) % count), (end % count, end % count)] {
        let (corner, tread) = (treads[vertex], &mut treads[beyond]);
        let away = unit(tread.middle() - corner.start());
        let bearing = line.along.cross(away);
        if corner.guess.corner > w::MOST_CORNER && bearing.abs() > w::SQUARE_ENOUGH {
            let cut_off = -line.depth(tread.middle() + tread.guess.shift) / bearing;
            tread.guess.shift += away * cut_off.max(0.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outline::Outline;
    use crate::source::bitmap::conventions::stretches::stretches;
    use crate::source::bitmap::pixels::Pixels;
    use crate::source::bitmap::reading::PixelReader;

    /// A stem of 3 by 20 pixels of 30 units, which steps at every fourth row.
    const STEM: &str = "M0 0H90V120H120V240H150V360H180V480H210V600H120V480H90V360H60V240H30V120H0Z";

    #[test]
    fn a_line_moves_to_the_edges_that_a_pattern_has_settled() {
        let reader = PixelReader::new(Pixels { leans: true, ..Pixels::upright(30.0, 1.0) });
        let mut reading = reader.read(&Outline::from_svg(STEM), &[]);
        let side = stretches(&reading).remove(0);
        let laid = |reading: &PixelReading| LineJudge { reading, reach: 1.0 }.together(&[&side], &[side.line]).lines[0];
        let free = laid(&reading);
        let wanted = Ray { at: free.at + free.along.turn_90() * w::NUDGE, ..free };
        for tread in &mut reading.contours[0] {
            tread.guess.offset = wanted.depth(tread.middle());
        }
        assert_eq!(laid(&reading).at, free.at);
        reading.contours[0].iter_mut().for_each(|tread| tread.draws_lines = true);
        assert!(wanted.depth(laid(&reading).at).abs() < 0.01);
    }
}
