//! Cuts a contour into runs, and tells the search what is known about each.
//!
//! A kind of source is a variant of [`Origin`] with a module here that gives its cuts and its [`Evidence`]. The later
//! stages read only that.

mod breaks;
mod drawn;
mod joints;
mod model;
mod run;
mod staircase;
mod thin;

pub(super) use joints::softness;
use kurbo::Point;
pub(super) use model::{Evidence, Join, Knot, Sample, Tolls};
pub(crate) use run::End;
pub(super) use run::{Origin, Pin, Run};

use self::run::Cut;
use super::heat::{COPIED, EXACT, allowance};
use super::scale::Scale;
use super::weights::joint as w;
use crate::outline::{FIXED, Seg, snap};

pub(super) fn gather(run: &Run, scale: &Scale) -> Evidence {
    match run.origin {
        Origin::Drawn => drawn::gather(run, scale),
        Origin::Pixels(pixel) => staircase::gather(run, scale, pixel),
    }
}

/// All the samples of a closed contour.
pub(super) fn samples(contour: &[Seg], scale: &Scale) -> Vec<Sample> {
    let own = |run: &Run| {
        let mut samples = gather(run, scale).samples;
        // The next run starts with this one's last sample.
        samples.pop();
        samples
    };
    runs(contour, &vec![0; contour.len()], scale).iter().flat_map(own).collect()
}

/// The runs of a closed contour, given the heat of each segment.
pub(super) fn runs(contour: &[Seg], heat: &[u8], scale: &Scale) -> Vec<Run> {
    let pixel = scale.pixel.filter(|&pixel| staircase::is_staircase(contour, pixel));
    let origin = pixel.map_or(Origin::Drawn, Origin::Pixels);
    let (contour, heat) = thin::thin(contour, heat, scale, pixel.is_some());
    let count = contour.len();
    let heat_at = |index: usize| heat[index].max(heat[(index + count - 1) % count]);
    let cut = |index: usize| {
        let end = match origin {
            _ if heat_at(index) >= COPIED => Some(joints::as_drawn(&contour, index, scale)),
            Origin::Drawn => joints::sure_end(&contour, index, scale),
            Origin::Pixels(pixel) => staircase::sure_end(&contour, index, pixel),
        };
        end.map(|end| Cut { index, end })
    };
    let mut cuts: Vec<Cut> = (0..count).filter_map(cut).collect();
    if origin == Origin::Drawn {
        breaks::add(&contour, &mut cuts, scale);
    }
    if cuts.is_empty() {
        return vec![Run { source: contour.to_vec(), heat: heat.to_vec(), ends: None, origin }];
    }
    let pin = |cut: &Cut| Pin { at: place(contour[cut.index].start(), heat_at(cut.index), scale), end: cut.end };
    let between = |(from, to): (&Cut, &Cut)| {
        let last = if to.index > from.index { to.index } else { to.index + count };
        let indices = (from.index..last).map(|i| if i < count { i } else { i - count });
        Run {
            source: indices.clone().map(|i| contour[i]).collect(),
            heat: indices.map(|i| heat[i]).collect(),
            ends: Some([pin(from), pin(to)]),
            origin,
        }
    };
    cuts.iter().zip(cuts.iter().cycle().skip(1)).map(between).collect()
}

/// Where a cut is written: on integers if the bound allows.
fn place(p: Point, heat: u8, scale: &Scale) -> Point {
    let share = if heat == COPIED { 1.0 } else { w::PIN_REACH * allowance(heat.saturating_sub(w::PIN_PATIENCE)) };
    let is_near = |q: &Point| heat < EXACT && q.distance(p) <= scale.safe() * share;
    let rounded = [1.0, w::PIN_FRACTION].into_iter().map(|step| snap(p, step)).find(is_near);
    rounded.unwrap_or_else(|| snap(p, 1.0 / FIXED))
}
