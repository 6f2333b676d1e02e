//! Cuts a contour into runs, and tells the search what is known about each.
//!
//! A kind of source is a variant of [`Origin`] with a module here that gives its cuts and its [`Evidence`]. The later
//! stages read only that.

mod breaks;
mod drawn;
mod guess;
mod joints;
mod model;
mod outlines;
mod pixels;
mod run;
mod thin;

use std::borrow::Cow;

pub(super) use joints::{Joint, joint};
use kurbo::Point;
pub(super) use model::{Evidence, Join, Knot, Sample, Tolls, against, missed_gates};
use outlines::Traced;
pub(super) use outlines::even_steps;
pub(super) use pixels::{Conventions, Diagonals, Evening, Patterns, PixelReading, open_pinches, pieces};
pub(crate) use run::End;
pub(super) use run::{Origin, Pin, Run};

use self::run::Cut;
use super::heat::{COPIED, EXACT, allowance};
use super::scale::{Scale, SourceReader};
use super::weights::joint as w;
use super::weights::outlines::{DRAWN_HEAT, FEWEST_STEPS, LEAST_DRAWN_HEAT};
use crate::outline::{FIXED, Outline, Seg, neighbours, previous, snap};

pub(super) fn gather(run: &Run, scale: &Scale) -> Evidence {
    match &run.origin {
        Origin::Drawn
            if let SourceReader::Polygons { context: Some(context), .. } = &scale.reader
                && run.source.iter().all(Seg::is_line) =>
        {
            outlines::gather(run, &outlines::polygon::read(run, context, scale), scale)
        }
        Origin::Drawn => drawn::gather(run, scale),
        Origin::Traced(guesses) => outlines::gather(run, guesses, scale),
        Origin::Pixels(sides) => pixels::gather(run, sides, scale),
    }
}

/// A glyph, with what can only be told from the whole of it.
pub(super) struct Clues<'a> {
    outline: &'a Outline,
    scale: &'a Scale,
    /// For each contour that is a staircase, what the pixel model says of its sides.
    sides: Vec<Option<Vec<guess::Side>>>,
    /// For each contour of a tracing, what its model says.
    traced: Vec<Option<Traced>>,
}

impl<'a> Clues<'a> {
    pub fn new(outline: &'a Outline, scale: &'a Scale) -> Self {
        Self::of_reading(outline, scale, PixelReading::of(outline, &[], scale))
    }

    /// With what is known of the glyph's pixels, if it has any.
    pub fn of_reading(outline: &'a Outline, scale: &'a Scale, reading: Option<PixelReading>) -> Self {
        let sides = reading.map(PixelReading::sides);
        let traced = match &scale.reader {
            SourceReader::Tracing { cell, context } => {
                outline.contours.iter().map(|contour| Traced::read(contour, *cell, scale.unit, context)).collect()
            }
            _ => vec![],
        };
        Self { outline, scale, sides: sides.unwrap_or_default(), traced }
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
                    Origin::Pixels(_) | Origin::Traced(_) => f64::INFINITY,
                };
            }
            // The next run starts with this one's last sample.
            samples.pop();
            samples
        };
        runs.iter().zip(runs.iter().cycle().skip(runs.len() - 1)).flat_map(own).collect()
    }

    /// Whether a contour of a tracing is fitted with its noise at this heat. A speck has no shape to restore.
    pub fn stays_rough(&self, index: usize, heat: &[u8]) -> bool {
        let follows_noise = allowance(LEAST_DRAWN_HEAT) * self.scale.tolerance < self.scale.noise();
        match self.traced.get(index).filter(|_| follows_noise) {
            Some(Some(_)) => heat.iter().any(|&heat| heat >= DRAWN_HEAT),
            Some(None) => {
                self.outline.contours[index].iter().map(Seg::length).sum::<f64>()
                    > 2.0 * FEWEST_STEPS * self.scale.noise()
            }
            None => false,
        }
    }

    /// The runs of one contour, given the heat of each segment.
    pub fn runs(&self, index: usize, heat: &[u8]) -> Vec<Run> {
        let (scale, contour) = (self.scale, &self.outline.contours[index]);
        if let Some((sides, pixel)) = self.sides.get(index).and_then(Option::as_ref).zip(scale.pixel) {
            let cut = |index: usize, heat: u8| {
                pixels::sure_corner(contour, sides, index, heat, pixel).map(|at| Cut { index, at, end: End::Corner })
            };
            let origin = |indices: &[usize]| Origin::Pixels(indices.iter().map(|&i| sides[i].clone()).collect());
            return split(contour, heat, scale, cut, origin);
        }
        if let Some(Some(traced)) = self.traced.get(index).filter(|_| heat.iter().all(|&own| own < DRAWN_HEAT)) {
            let cut = |index: usize, heat: u8| {
                let is_near = |at: &Point| at.distance(traced.steps[index].start()) < w::PIN_REACH * scale.safe();
                let at = traced.sure_corner(index).filter(|at| heat == 0 && is_near(at))?;
                Some(Cut { index, at, end: End::Corner })
            };
            let origin = |indices: &[usize]| Origin::Traced(indices.iter().map(|&i| traced.guesses[i]).collect());
            return split(&traced.steps, &traced.heat(heat), scale, cut, origin);
        }
        let mut heat = Cow::from(heat);
        if !self.traced.is_empty() {
            heat.to_mut().iter_mut().for_each(|own| *own = LEAST_DRAWN_HEAT.max(*own));
        }
        let (mut contour, mut heat) = thin::thin(contour, &heat, scale);
        breaks::halve_flats(&mut contour, &mut heat, scale);
        let cut = |index: usize, _| {
            joints::sure_end(&contour, index, scale).map(|end| Cut { index, at: contour[index].start(), end })
        };
        split(&contour, &heat, scale, cut, |_| Origin::Drawn)
    }
}

/// Cuts a contour into runs. `cut` is given each joint and its heat, and `origin` the indices of each run's segments.
fn split(
    contour: &[Seg],
    heat: &[u8],
    scale: &Scale,
    cut: impl Fn(usize, u8) -> Option<Cut>,
    origin: impl Fn(&[usize]) -> Origin,
) -> Vec<Run> {
    let count = contour.len();
    let heat_at = |index: usize| heat[index].max(heat[previous(index, count)]);
    let cut = |index: usize| match heat_at(index) {
        COPIED.. => Some(Cut { index, at: contour[index].start(), end: joints::as_drawn(contour, index, scale) }),
        heat => cut(index, heat),
    };
    let mut cuts: Vec<Cut> = (0..count).filter_map(cut).collect();
    breaks::add(contour, &mut cuts, scale);
    let order: Vec<usize> = (0..count).chain(0..count).collect();
    let run = |indices: &[usize], ends| Run {
        source: indices.iter().map(|&i| contour[i]).collect(),
        heat: indices.iter().map(|&i| heat[i]).collect(),
        ends,
        origin: origin(indices),
    };
    if cuts.is_empty() {
        return vec![run(&order[..count], None)];
    }
    let pin = |cut: &Cut| (cut.index, Pin { at: place(cut.at, heat_at(cut.index), scale), end: cut.end });
    let pins = Vec::from_iter(cuts.iter().map(pin));
    let between = |(&(from, start), &(to, end)): (&(usize, Pin), &(usize, Pin))| {
        run(&order[from..if to > from { to } else { to + count }], Some([start, end]))
    };
    neighbours(&pins).map(between).collect()
}

/// Where a cut is written: on integers if the bound allows.
fn place(p: Point, heat: u8, scale: &Scale) -> Point {
    let share = if heat == COPIED { 1.0 } else { w::PIN_REACH * allowance(heat.saturating_sub(w::PIN_PATIENCE)) };
    let is_near = |q: &Point| heat < EXACT && q.distance(p) <= scale.safe() * share;
    let rounded = [1.0, w::PIN_FRACTION].into_iter().map(|step| snap(p, step)).find(is_near);
    rounded.unwrap_or_else(|| snap(p, 1.0 / FIXED))
}
