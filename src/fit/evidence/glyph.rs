//! What a source knows of one glyph.

use super::joints::joint;
use super::run::{End, Run};
use super::{Evidence, Sample};
use crate::outline::{Seg, previous};

/// All that the search needs from a kind of source.
pub(crate) trait GlyphEvidence {
    /// Cuts a contour into runs, given the retry level of each of its segments.
    fn runs(&self, contour: usize, retry_levels: &[u8]) -> Vec<Run>;

    /// Where the design probably passed along a run, how sure each of those places is, and where nodes may lie.
    fn gather(&self, run: &Run) -> Evidence;

    /// Chooses the fit of a run. `solve` finds the best outline for some evidence, and a source may try several.
    fn choose_fit(&self, run: &Run, solve: &dyn Fn(Evidence) -> Option<Vec<Seg>>) -> Option<Vec<Seg>> {
        solve(self.gather(run))
    }

    /// Whether a contour is fitted with its noise at this retry level, so that the user should look at it.
    fn keeps_noise(&self, _contour: usize, _retry_levels: &[u8]) -> bool {
        false
    }

    /// All the samples of a contour that has so many `segments`. A sample at a cut tells how sure its corner is.
    fn samples(&self, contour: usize, segments: usize, cell: f64) -> Vec<Sample> {
        let (runs, mut all) = (self.runs(contour, &vec![0; segments]), vec![]);
        for (index, run) in runs.iter().enumerate() {
            let mut samples = self.gather(run).samples;
            if run.ends.is_some_and(|[start, _]| start.end == End::Corner) {
                let before = &runs[previous(index, runs.len())].source;
                samples[0].penalties.missed_corner = match run.place {
                    // A source that reads the whole glyph cuts only where it is sure.
                    Some(_) => f64::INFINITY,
                    None => joint(&before[before.len() - 1], &run.source[0], cell).missed_corner(),
                };
            }
            // The next run starts with this one's last sample.
            samples.pop();
            all.extend(samples);
        }
        all
    }
}
