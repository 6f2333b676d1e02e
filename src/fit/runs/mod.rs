//! Fits a contour run by run, and remembers the fits of the runs that repeat.

mod one;

use kurbo::Vec2;
pub(crate) use one::{run_cost, run_kinks};
use rustc_hash::FxHashMap;

use super::cache::Cache;
use super::evidence::{End, GlyphEvidence, Pin, Run};
use super::params::FitParams;
use crate::outline::flip::Flip;
use crate::outline::{Contour, Outline, PackedOutline, Seg, merge_lines};

/// The bytes in the keys of the runs that are remembered: room for all that a large font of ideographs has.
const CACHED_RUNS: usize = 48 << 20;
/// Longer runs seldom repeat, and would make the cache large.
const LONGEST_CACHED: usize = 96;

/// The fits of one glyph's runs that have a place, by their contour and their key. Fitting it again then redoes the
/// retried runs alone.
pub(super) type PlacedFits = FxHashMap<(usize, Vec<u8>), Vec<Seg>>;

pub(super) struct RunFitter {
    pub params: FitParams,
    cache: Cache<PackedOutline>,
}

impl RunFitter {
    pub fn new(params: FitParams) -> Self {
        Self { params, cache: Cache::new(CACHED_RUNS) }
    }

    /// Fits a closed contour, given the retry level of each segment.
    pub fn contour(
        &self,
        glyph: &dyn GlyphEvidence,
        contour: usize,
        retry_levels: &[u8],
        known: &mut PlacedFits,
    ) -> Contour {
        let mut fitted = Contour::with_capacity(retry_levels.len());
        for run in glyph.runs(contour, retry_levels) {
            match run.ends {
                Some([from, to]) if run.source.len() == 1 && run.source[0].is_line() => {
                    fitted.push(Seg::line(from.at, to.at))
                }
                Some(_) if run.place.is_some() => {
                    let fit = known.entry((contour, run.key())).or_insert_with(|| one::fit(&run, glyph, &self.params));
                    fitted.extend_from_slice(fit)
                }
                Some(_) => fitted.extend(self.run(glyph, run)),
                None => fitted = merge_lines(self.run(glyph, run)),
            }
        }
        fitted
    }

    /// Fits an open chain of segments. Its end points stay exactly where they are.
    pub fn chain(&self, glyph: &dyn GlyphEvidence, chain: &[Seg], [start, end]: [End; 2], retry_level: u8) -> Vec<Seg> {
        let ends = [Pin { at: chain[0].start(), end: start }, Pin { at: chain[chain.len() - 1].end(), end }];
        self.cached(
            glyph,
            Run { source: chain.to_vec(), retry_levels: vec![retry_level; chain.len()], ends: Some(ends), place: None },
        )
    }

    /// Fits a run in its standard form, so that its mirror images get the same fit.
    fn run(&self, glyph: &dyn GlyphEvidence, mut run: Run) -> Vec<Seg> {
        if run.place.is_some() {
            return one::fit(&run, glyph, &self.params);
        }
        let flip = run.make_standard();
        let mut fitted = self.cached(glyph, run);
        flip.apply(&mut fitted, Vec2::ZERO);
        fitted
    }

    /// Fits a run at the origin, so that its fit is the same wherever it occurs.
    fn cached(&self, glyph: &dyn GlyphEvidence, mut run: Run) -> Vec<Seg> {
        let shift = run.move_to_origin();
        let key = (run.source.len() <= LONGEST_CACHED).then(|| run.key());
        let known = key.as_ref().and_then(|key| self.cache.get(key, PackedOutline::outline));
        let fitted = known.unwrap_or_else(|| {
            let fitted = Outline { contours: vec![one::fit(&run, glyph, &self.params)] };
            key.inspect(|key| self.cache.put(key, PackedOutline::new(&fitted)));
            fitted
        });
        let mut fitted = fitted.contours.into_iter().next().unwrap_or_default();
        Flip::NONE.apply(&mut fitted, shift);
        fitted
    }
}
