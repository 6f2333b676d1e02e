//! The default fitter: a search for the cheapest outline under one objective (see `docs/fitting.md`).

mod run;

use kurbo::Vec2;
use rustc_hash::FxHashMap;

use super::cache::Cache;
use super::evidence::{Clues, End, Origin, Pin, Run};
use super::pose::Flip;
use super::scale::Scale;
use crate::outline::{Compact, Contour, Outline, Seg, merge_lines};

/// The bytes in the keys of the runs that are remembered: room for all that a large font of ideographs has.
const CACHED_RUNS: usize = 48 << 20;
/// Longer runs seldom repeat, and would make the cache large.
const LONGEST_CACHED: usize = 96;

/// The fits of one glyph's staircases, by their contour and their run. Fitting it again then redoes the hot runs alone.
pub(super) type Staircases = FxHashMap<(usize, Vec<u8>), Vec<Seg>>;

pub(super) struct Refined {
    pub scale: Scale,
    cache: Cache<Compact>,
}

impl Refined {
    pub fn new(scale: Scale) -> Self {
        Self { scale, cache: Cache::new(CACHED_RUNS) }
    }

    /// Fits a closed contour, given the heat of each segment.
    pub fn contour(&self, clues: &Clues, contour: usize, heat: &[u8], known: &mut Staircases) -> Contour {
        let mut fitted = Contour::with_capacity(heat.len());
        for run in clues.runs(contour, heat) {
            match run.ends {
                Some([from, to]) if run.source.len() == 1 && run.source[0].is_line() => {
                    fitted.push(Seg::line(from.at, to.at))
                }
                Some(_) if !run.is_drawn() => {
                    let fit = known.entry((contour, run.key())).or_insert_with(|| run::fit(&run, &self.scale));
                    fitted.extend_from_slice(fit)
                }
                Some(_) => fitted.extend(self.run(run)),
                None => fitted = merge_lines(self.run(run)),
            }
        }
        fitted
    }

    /// Fits an open chain of segments. Its end points stay exactly where they are.
    pub fn chain(&self, chain: &[Seg], [start, end]: [End; 2], heat: u8) -> Vec<Seg> {
        let ends = [Pin { at: chain[0].start(), end: start }, Pin { at: chain[chain.len() - 1].end(), end }];
        self.cached(Run {
            source: chain.to_vec(),
            heat: vec![heat; chain.len()],
            ends: Some(ends),
            origin: Origin::Drawn,
        })
    }

    /// Fits a run in its standard form, so that its mirror images get the same fit.
    fn run(&self, mut run: Run) -> Vec<Seg> {
        if !run.is_drawn() {
            return run::fit(&run, &self.scale);
        }
        let flip = run.make_standard();
        let mut fitted = self.cached(run);
        flip.apply(&mut fitted, Vec2::ZERO);
        fitted
    }

    /// Fits a run at the origin, so that its fit is the same wherever it occurs.
    fn cached(&self, mut run: Run) -> Vec<Seg> {
        let shift = run.move_to_origin();
        let key = (run.source.len() <= LONGEST_CACHED).then(|| run.key());
        let known = key.as_ref().and_then(|key| self.cache.get(key, Compact::outline));
        let fitted = known.unwrap_or_else(|| {
            let fitted = Outline { contours: vec![run::fit(&run, &self.scale)] };
            key.inspect(|key| self.cache.put(key, Compact::new(&fitted)));
            fitted
        });
        let mut fitted = fitted.contours.into_iter().next().unwrap_or_default();
        Flip::NONE.apply(&mut fitted, shift);
        fitted
    }
}
