//! The default fitter: a search for the cheapest outline under one objective (see `docs/fitting.md`).
//!
//! A contour is cut into runs at the joints that are certain. For each run, samples and possible knots
//! are gathered as [`evidence`]; [`search`] chooses the segments, [`polish`] moves all their points
//! together, and [`round`] puts them on integers.

mod band;
mod breaks;
mod cache;
mod drawn;
mod evidence;
mod joints;
mod kernel;
mod polish;
mod round;
mod run;
mod search;
mod staircase;
mod step;
mod thin;

use cache::Cache;
pub(crate) use joints::{End, softness};
use kurbo::{Point, Vec2};
use run::Run;

use super::Scale;
use super::glyph::{COPIED, EXACT, allowance};
use crate::outline::{Contour, FIXED, Seg, merge_lines, snap};

pub(crate) struct Refined {
    scale: Scale,
    cache: Cache,
}

impl Refined {
    pub fn new(scale: Scale) -> Self {
        Self { scale, cache: Cache::new() }
    }

    /// Fits a closed contour, given the heat of each segment.
    pub fn contour(&self, contour: &[Seg], heat: &[u8]) -> Contour {
        let pixel = self.scale.pixel.filter(|&pixel| staircase::is_staircase(contour, pixel));
        let (contour, heat) = thin::thin(contour, heat, &self.scale, pixel.is_some());
        let (count, mut cuts) = (contour.len(), joints::cuts(&contour, &heat, &self.scale, pixel));
        if pixel.is_none() {
            breaks::add(&contour, &mut cuts, &self.scale);
        }
        if cuts.is_empty() {
            return self.run(contour.iter().copied(), heat.to_vec(), None, pixel);
        }
        let pin = |i: usize| self.pin(contour[i].start(), heat[i].max(heat[(i + count - 1) % count]));
        let mut fitted = Contour::with_capacity(count);
        for (k, &(from, start)) in cuts.iter().enumerate() {
            let (to, end) = cuts[(k + 1) % cuts.len()];
            let indices =
                (from..if to > from { to } else { to + count }).map(|i| if i < count { i } else { i - count });
            if indices.len() == 1 && contour[from].is_line() {
                fitted.push(Seg::line(pin(from), pin(to)));
            } else {
                let ends = Some([(pin(from), start), (pin(to), end)]);
                fitted.extend(self.run(
                    indices.clone().map(|i| contour[i]),
                    indices.map(|i| heat[i]).collect(),
                    ends,
                    pixel,
                ));
            }
        }
        fitted
    }

    /// Fits an open chain of segments. Its end points stay exactly where they are.
    pub fn chain(&self, chain: &[Seg], [start, end]: [End; 2], heat: u8) -> Vec<Seg> {
        let ends = Some([(chain[0].start(), start), (chain[chain.len() - 1].end(), end)]);
        self.run(chain.iter().copied(), vec![heat; chain.len()], ends, None)
    }

    /// Where a cut is written: on integers if the bound allows.
    fn pin(&self, p: Point, heat: u8) -> Point {
        let reach = self.scale.safe() * if heat == COPIED { 1.0 } else { 0.85 * allowance(heat.saturating_sub(2)) };
        let rounded =
            [1.0, 1.0 / 16.0].into_iter().map(|step| snap(p, step)).find(|q| heat < EXACT && q.distance(p) <= reach);
        rounded.unwrap_or_else(|| snap(p, 1.0 / FIXED))
    }

    /// Moves a run to the origin by whole units, so that its fit is the same wherever it occurs.
    fn run(
        &self,
        segs: impl Iterator<Item = Seg>,
        heat: Vec<u8>,
        ends: Option<[(Point, End); 2]>,
        pixel: Option<f64>,
    ) -> Vec<Seg> {
        let mut segs = segs.peekable();
        let origin = segs.peek().map_or(Vec2::ZERO, |seg| seg.start().to_vec2().floor());
        let source = segs.map(|seg| seg.map(|p| snap(p - origin, 1.0 / FIXED))).collect();
        let run = Run { source, heat, ends: ends.map(|ends| ends.map(|(p, end)| (p - origin, end))), pixel };
        let mut fitted = self.cache.get_or(&run, || run.fit(&self.scale));
        fitted.iter_mut().for_each(|seg| *seg = seg.map(|p| p + origin));
        if ends.is_none() { merge_lines(fitted) } else { fitted }
    }
}
