//! What it costs to draw a stretch as a given line, and how the predictions along it are put on that line.
//!
//! Costs are in pixels whose centres the line leaves on the wrong side. Lengths are in pixels.

use std::ops::Range;

use super::stretches::{Ray, SlantedStretch};
use super::weights as w;
use crate::outline::{turn, unit};
use crate::source::bitmap::pinches::aside;
use crate::source::bitmap::reading::{PixelEdge, PixelReading};
use crate::source::bitmap::weights::HALF_NECK;

/// Lines for some stretches, and their cost.
pub(super) struct LineFit {
    pub lines: Vec<Ray>,
    pub cost: f64,
    /// The further cost of passing wide of what the font's patterns have settled.
    pattern_cost: f64,
}

/// Judges lines against one bitmap.
#[derive(Clone, Copy)]
pub(super) struct LineScorer<'a> {
    pub reading: &'a PixelReading,
    /// No vertex of the staircase may lie further from its line.
    pub reach: f64,
}

/// The moves across that are tried, from the smallest.
fn nudges() -> impl Iterator<Item = f64> + Clone {
    (0..=2 * w::NUDGES).map(|k| f64::from((k + 1) / 2) * if k % 2 == 0 { w::NUDGE } else { -w::NUDGE })
}

/// Each pixel counts once, by the edge that it has along a line.
fn runs_along(pixel_edge: &PixelEdge, line: Ray) -> bool {
    let is_steep = line.along.y.abs() >= line.along.x.abs();
    (pixel_edge.heading[0] == 0) == is_steep
}

impl LineScorer<'_> {
    /// It is infinite for a line that breaks the bound, or leaves a pinch no width.
    fn cost(&self, stretch: &SlantedStretch, line: Ray) -> f64 {
        let (canvas, pixel_edges) = (&self.reading.canvas, &self.reading.contours[stretch.contour]);
        let wrongness = |margin: f64| (1.0 - margin / w::CLOSE_CALL).clamp(0.0, 1.0);
        let mut cost = w::MOVE * line.depth(stretch.line.at).powi(2) * stretch.length;
        for index in stretch.pixel_edges.start..=stretch.pixel_edges.end {
            let (before, pixel_edge) = (
                &pixel_edges[(index + pixel_edges.len() - 1) % pixel_edges.len()],
                &pixel_edges[index % pixel_edges.len()],
            );
            let (depth, is_inside) =
                (line.depth(pixel_edge.start()), index > stretch.pixel_edges.start && index < stretch.pixel_edges.end);
            let clearance = || -depth * line.along.cross(aside(before.along(), pixel_edge.along())).signum();
            if depth.abs() > self.reach || (is_inside && canvas.is_pinch(pixel_edge.corner) && clearance() < HALF_NECK)
            {
                return f64::INFINITY;
            }
            if index < stretch.pixel_edges.end && runs_along(pixel_edge, line) {
                let half = pixel_edge.outwards() / 2.0;
                let is_slit = canvas.is_inked(pixel_edge.beyond(2));
                cost += wrongness(line.depth(pixel_edge.middle() - half));
                cost += wrongness(-line.depth(pixel_edge.middle() + half)) * if is_slit { w::FILLED_SLIT } else { 1.0 };
            }
        }
        cost
    }

    /// The cost of passing wide of the edges that a pattern has settled.
    fn pattern_cost(&self, stretch: &SlantedStretch, line: Ray) -> f64 {
        let pixel_edges = &self.reading.contours[stretch.contour];
        let along_stretch = stretch.pixel_edges.clone().map(|index| &pixel_edges[index % pixel_edges.len()]);
        let settled = along_stretch.filter(|pixel_edge| pixel_edge.draws_lines && runs_along(pixel_edge, line));
        settled
            .map(|pixel_edge| {
                w::PATTERN_COST * (line.depth(pixel_edge.aim()) / w::WIDEST_PATTERN_MISS).powi(2).min(1.0)
            })
            .sum()
    }

    /// Lines for the sides of one stroke, moved across together to where they cost least.
    pub fn together(&self, stretches: &[&SlantedStretch], lines: &[Ray]) -> LineFit {
        let moved = |by: f64| {
            let lines: Vec<Ray> =
                lines.iter().map(|line| Ray { at: line.at + lines[0].along.turn_90() * by, ..*line }).collect();
            let sides = || stretches.iter().zip(&lines);
            let cost = sides().map(|(stretch, &line)| self.cost(stretch, line)).sum();
            let pattern_cost = sides().map(|(stretch, &line)| self.pattern_cost(stretch, line)).sum();
            LineFit { lines, cost, pattern_cost }
        };
        nudges().map(moved).reduce(LineFit::or).unwrap_or(moved(0.0))
    }

    /// Lines for the sides of one stroke, each moved on its own to where it costs least, and also turned a little if it
    /// `may_turn`.
    pub fn apart(&self, stretches: &[&SlantedStretch], lines: &[Ray], may_turn: bool) -> LineFit {
        let mut all = LineFit { lines: vec![], cost: 0.0, pattern_cost: 0.0 };
        for (&stretch, &line) in stretches.iter().zip(lines) {
            let mut best = self.together(&[stretch], &[line]);
            if may_turn {
                for swing in nudges().skip(1) {
                    let cost = w::MOVE * swing * swing * stretch.length / 3.0;
                    if cost < best.cost + best.pattern_cost {
                        let along = (line.along + line.along.turn_90() * (2.0 * swing / stretch.length)).normalize();
                        best = best.or(self.together(&[stretch], &[Ray { along, ..line }]).plus(cost));
                    }
                }
            }
            all.lines.extend(best.lines);
            all.cost += best.cost;
            all.pattern_cost += best.pattern_cost;
        }
        all
    }
}

impl LineFit {
    /// The cheaper of two with their discord, or else this one.
    pub fn or(self, other: Self) -> Self {
        if other.cost + other.pattern_cost < self.cost + self.pattern_cost { other } else { self }
    }

    pub fn plus(self, cost: f64) -> Self {
        Self { cost: self.cost + cost, ..self }
    }
}

/// Moves the gates of a stretch onto a line. Those just beyond its ends follow less and less.
pub(super) fn move_onto_line(reading: &mut PixelReading, stretch: &SlantedStretch, line: Ray) {
    let pixel_edges = &mut reading.contours[stretch.contour];
    let count = pixel_edges.len();
    for index in stretch.pixel_edges.clone() {
        let pixel_edge = &mut pixel_edges[index % count];
        let (shift, angle) = (line.foot(pixel_edge.aim()) - pixel_edge.aim(), turn(line.along, pixel_edge.along()));
        let prediction = &mut pixel_edge.prediction;
        (prediction.shift, prediction.angle, prediction.spread, prediction.straight, prediction.axis_aligned) =
            (shift, angle, 0.0, 1.0, 0.0);
        prediction.corner *= f64::from(index == stretch.pixel_edges.start);
    }
    for (end, vertex) in stretch.ends().into_iter().zip([stretch.pixel_edges.start, stretch.pixel_edges.end]) {
        let pixel_edge = &mut pixel_edges[vertex % count];
        let corner = pixel_edge.start() + pixel_edge.prediction.corner_at;
        if pixel_edge.prediction.corner > w::MOST_CORNER {
            pixel_edge.prediction.corner_at += line.foot(corner) - corner;
            continue;
        }
        for step in 1..=w::FADING.min(count) {
            let index = if vertex == stretch.pixel_edges.start { vertex + count - step } else { vertex + step - 1 };
            let prediction = &mut pixel_edges[index % count].prediction;
            if prediction.axis_aligned > w::MOST_AXIS_ALIGNED || prediction.straight == 1.0 {
                break;
            }
            prediction.shift += (line.foot(end) - end) * (1.0 - step as f64 / (w::FADING + 1) as f64);
        }
    }
}

/// Where a line cuts off the edge round the corner at its end, slides that edge's gate back onto the outline. It would
/// hold the corner, and tilt the line.
pub(super) fn clear_corners(reading: &mut PixelReading, stretch: &SlantedStretch, line: Ray) {
    let pixel_edges = &mut reading.contours[stretch.contour];
    let (count, Range { start, end }) = (pixel_edges.len(), stretch.pixel_edges.clone());
    for (vertex, beyond) in [(start % count, (start + count - 1) % count), (end % count, end % count)] {
        let (corner, pixel_edge) = (pixel_edges[vertex], &mut pixel_edges[beyond]);
        let away = unit(pixel_edge.middle() - corner.start());
        let bearing = line.along.cross(away);
        if corner.prediction.corner > w::MOST_CORNER && bearing.abs() > w::SQUARE_ENOUGH {
            let cut_off = -line.depth(pixel_edge.middle() + pixel_edge.prediction.shift) / bearing;
            pixel_edge.prediction.shift += away * cut_off.max(0.0);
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
        let laid =
            |reading: &PixelReading| LineScorer { reading, reach: 1.0 }.together(&[&side], &[side.line]).lines[0];
        let free = laid(&reading);
        let wanted = Ray { at: free.at + free.along.turn_90() * w::NUDGE, ..free };
        for pixel_edge in &mut reading.contours[0] {
            pixel_edge.prediction.offset = wanted.depth(pixel_edge.middle());
        }
        assert_eq!(laid(&reading).at, free.at);
        reading.contours[0].iter_mut().for_each(|pixel_edge| pixel_edge.draws_lines = true);
        assert!(wanted.depth(laid(&reading).at).abs() < 0.01);
    }
}
