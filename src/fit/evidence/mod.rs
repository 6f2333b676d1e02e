//! Cuts a contour into runs, and tells the search what is known about each.
//!
//! A kind of source is a variant of [`Origin`] with a module here that gives its cuts and its [`Evidence`]. The later
//! stages read only that.

mod breaks;
mod drawn;
mod guess;
mod joints;
mod model;
mod pixels;
mod run;
mod thin;

pub(super) use joints::{Joint, joint, softness};
use kurbo::Point;
pub(super) use model::{Evidence, Join, Knot, Sample, Tolls, against, level};
pub(crate) use run::End;
pub(super) use run::{Origin, Pin, Run};

use self::run::Cut;
use super::heat::{COPIED, EXACT, allowance};
use super::scale::Scale;
use super::weights::joint as w;
use crate::outline::{FIXED, Outline, neighbours, previous, snap};

pub(super) fn gather(run: &Run, scale: &Scale) -> Evidence {
    match &run.origin {
        Origin::Drawn => drawn::gather(run, scale),
        Origin::Pixels(sides) => pixels::gather(run, sides, scale),
    }
}

/// A glyph, with what can only be told from the whole of it.
pub(super) struct Clues<'a> {
    outline: &'a Outline,
    scale: &'a Scale,
    /// For each contour that is a staircase, what the pixel model says of its sides.
    sides: Vec<Option<Vec<guess::Side>>>,
}

impl<'a> Clues<'a> {
    pub fn new(outline: &'a Outline, scale: &'a Scale) -> Self {
        let sides = scale.pixel.map(|pixel| pixels::read(outline, pixel, 1000.0 * scale.unit / pixel));
        Self { outline, scale, sides: sides.unwrap_or_default() }
    }

    /// How unsure the pixel model is of each vertex of a staircase, from 0 to 1.
    pub fn doubts(&self) -> Vec<f64> {
        self.sides.iter().flatten().flat_map(|sides| pixels::doubts(sides)).collect()
    }

    /// All the samples of one contour. One at a cut tells how sure its corner is, which no run needs to know.
    pub fn samples(&self, contour: usize) -> Vec<Sample> {
        let runs = self.runs(contour, &vec![0; self.outline.contours[contour].len()]);
        let own = |(run, before): (&Run, &Run)| {
            let mut samples = gather(run, self.scale).samples;
            if run.ends.is_some_and(|[from, _]| matches!(from.end, End::Corner)) {
                samples[0].tolls.missed_corner = match run.origin {
                    Origin::Drawn => {
                        drawn::missed_cut(&before.source[before.source.len() - 1], &run.source[0], self.scale)
                    }
                    Origin::Pixels(_) => f64::INFINITY,
                };
            }
            // The next run starts with this one's last sample.
            samples.pop();
            samples
        };
        runs.iter().zip(runs.iter().cycle().skip(runs.len() - 1)).flat_map(own).collect()
    }

    /// The runs of one contour, given the heat of each segment.
    pub fn runs(&self, contour: usize, heat: &[u8]) -> Vec<Run> {
        let (scale, sides) = (self.scale, self.sides.get(contour).and_then(Option::as_ref));
        let contour = &self.outline.contours[contour];
        let (contour, heat) = if sides.is_some() {
            (contour.into(), heat.into())
        } else {
            let (mut contour, mut heat) = thin::thin(contour, heat, scale);
            breaks::halve_flats(&mut contour, &mut heat, scale);
            (contour, heat)
        };
        let count = contour.len();
        let heat_at = |index: usize| heat[index].max(heat[previous(index, count)]);
        let cut = |index: usize| {
            let at_node = |end| Cut { index, at: contour[index].start(), end };
            match sides.zip(scale.pixel) {
                _ if heat_at(index) >= COPIED => Some(at_node(joints::as_drawn(&contour, index, scale))),
                None => joints::sure_end(&contour, index, scale).map(at_node),
                Some((sides, _)) if heat_at(index) > 0 && pixels::is_pinched(&sides[index]) => {
                    Some(at_node(End::Corner))
                }
                Some((sides, pixel)) => {
                    pixels::sure_corner(&contour, sides, index, pixel).map(|at| Cut { index, at, end: End::Corner })
                }
            }
        };
        let mut cuts: Vec<Cut> = (0..count).filter_map(cut).collect();
        breaks::add(&contour, &mut cuts, scale);
        let run = |range: std::ops::Range<usize>, ends| {
            let indices = || range.clone().map(|i| if i < count { i } else { i - count });
            Run {
                source: indices().map(|i| contour[i]).collect(),
                heat: indices().map(|i| heat[i]).collect(),
                ends,
                origin: sides
                    .map_or(Origin::Drawn, |sides| Origin::Pixels(indices().map(|i| sides[i].clone()).collect())),
            }
        };
        if cuts.is_empty() {
            return vec![run(0..count, None)];
        }
        let pin = |cut: &Cut| Pin { at: place(cut.at, heat_at(cut.index), scale), end: cut.end };
        let between = |(from, to): (&Cut, &Cut)| {
            let last = if to.index > from.index { to.index } else { to.index + count };
            run(from.index..last, Some([pin(from), pin(to)]))
        };
        neighbours(&cuts).map(between).collect()
    }
}

/// Where a cut is written: on integers if the bound allows.
fn place(p: Point, heat: u8, scale: &Scale) -> Point {
    let share = if heat == COPIED { 1.0 } else { w::PIN_REACH * allowance(heat.saturating_sub(w::PIN_PATIENCE)) };
    let is_near = |q: &Point| heat < EXACT && q.distance(p) <= scale.safe() * share;
    let rounded = [1.0, w::PIN_FRACTION].into_iter().map(|step| snap(p, step)).find(is_near);
    rounded.unwrap_or_else(|| snap(p, 1.0 / FIXED))
}
