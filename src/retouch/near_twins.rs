//! Finds the parts that are nearly like a good one, whatever points they have, and puts it in their place.

use std::ops::Range;

use super::graft::PartWithFlanks;
use crate::anatomy::Joined;
use crate::outline::flip::Flip;
use crate::outline::{Contour, Outline, Seg, area};

/// The cosine (15°) within which the flanks of near twins run alike. The diagonals of a face differ by less.
const SAME_HEADING: f64 = 0.966;
/// A near twin has at most so many more segments than its model. They are the stray points that make it bad.
const MOST_STRAYS: usize = 4;
/// A near twin differs by no more than this share of its size. Any two small parts lie near each other.
const MOST_MISFIT: f64 = 0.2;
/// A flank under this share of its model's is a stray segment, and belongs to the part.
const SHORTEST_FLANK: f64 = 0.4;
/// Thousandths of the em. A flank of this length is a stem or a bar, and may be as much longer as it likes.
const FULL_FLANK: f64 = 60.0;

/// A part to look for, and the good one in the same mirror image.
struct SearchPattern {
    model: PartWithFlanks,
    good: PartWithFlanks,
    /// The width and height of the model.
    size: kurbo::Size,
    /// How far a near twin may differ, in font units.
    reach: f64,
}

pub(crate) struct NearTwins {
    sought: Vec<SearchPattern>,
    /// A thousandth of the em.
    unit: f64,
}

struct NearTwin<'a> {
    /// The indices of its segments, which may go round.
    span: Range<usize>,
    wanted: &'a SearchPattern,
    misfit: f64,
}

fn cutting(contour: &Contour, span: Range<usize>) -> PartWithFlanks {
    let flanks = (span.len() < contour.len()).then(|| [*contour.before(span.start), *contour.seg(span.end)]);
    PartWithFlanks { segs: contour.chain(span), flanks }
}

impl NearTwins {
    /// The parts that lie `within` so many thousandths of the em of the good one, or of the bad one that it replaced.
    pub fn new(good: &PartWithFlanks, bad: Option<&PartWithFlanks>, within: f64, unit: f64) -> Self {
        let bad = bad.map(|bad| (bad.clone(), good.flipped(good.best_flip(bad, unit))));
        let mut sought = vec![];
        for (model, good) in [(good.clone(), good.clone())].into_iter().chain(bad) {
            let size = model.bounds().size();
            let reach = (within * unit).min(MOST_MISFIT * size.max_side());
            sought.extend(Flip::ALL.map(|flip| SearchPattern {
                model: model.flipped(flip),
                good: good.flipped(flip),
                size,
                reach,
            }));
        }
        Self { sought, unit }
    }

    /// `t` is the end of the flank that touches the part.
    fn is_like(&self, flank: &Seg, model: &Seg, t: f64) -> bool {
        flank.direction(t).dot(model.direction(t)) > SAME_HEADING
            && flank.is_line() == model.is_line()
            && flank.length() >= SHORTEST_FLANK * model.length().min(FULL_FLANK * self.unit)
    }

    /// The spans of a contour whose flanks are like those of a model.
    fn spans(&self, contour: &Contour, model: &PartWithFlanks) -> Vec<Range<usize>> {
        let Some([before, after]) = &model.flanks else { return Vec::from_iter(std::iter::once(0..contour.len())) };
        let most = (model.segs.len() + MOST_STRAYS).min(contour.len().saturating_sub(2));
        let firsts = (0..contour.len()).filter(|&first| self.is_like(contour.before(first), before, 1.0));
        let spans = firsts.flat_map(|first| (1..=most).map(move |count| first..first + count));
        spans.filter(|span| self.is_like(contour.seg(span.end), after, 0.0)).collect()
    }

    /// The near twins in a contour, of which none holds a segment or a flank of another.
    fn matches(&self, contour: &Contour) -> Vec<NearTwin<'_>> {
        let mut candidates = vec![];
        for wanted in &self.sought {
            let SearchPattern { model, size, reach, .. } = wanted;
            for span in self.spans(contour, model) {
                let found = cutting(contour, span.clone());
                // A bracket may start much further up its stem and still lie near, so this only spares the measuring.
                let excess = found.bounds().size() - *size;
                let is_of_a_size = excess.width.abs().max(excess.height.abs()) <= size.max_side() / 2.0 + 2.0 * reach;
                let is_of_a_kind = found.flanks.is_some() || area(&found.segs) * area(&model.segs) > 0.0;
                let misfit =
                    if is_of_a_size && is_of_a_kind { model.graft(&found, self.unit).misfit } else { f64::INFINITY };
                // The sampling alone sets equal parts a little apart.
                candidates.extend((misfit <= reach + 0.1).then_some(NearTwin { span, wanted, misfit }));
            }
        }
        candidates.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
        let (count, mut is_taken) = (contour.len(), vec![false; contour.len()]);
        candidates.retain(|NearTwin { span, .. }| {
            let is_free = (span.start + count - 1..=span.end + count).all(|index| !is_taken[index % count]);
            if is_free {
                span.clone().for_each(|index| is_taken[index % count] = true);
            }
            is_free
        });
        candidates
    }

    /// The near twins in an outline.
    pub fn find(&self, outline: &Outline) -> Vec<Vec<Seg>> {
        let chains =
            |contour: &Contour| Vec::from_iter(self.matches(contour).into_iter().map(|twin| contour.chain(twin.span)));
        outline.contours.iter().flat_map(chains).collect()
    }

    /// Mends the near twins in an outline, but for one that holds a segment which the edit itself has drawn.
    pub fn mend(&self, outline: &mut Outline, fresh: &[Seg]) {
        for contour in &mut outline.contours {
            // Two twins may share a flank, so the flanks are changed in place, and the twins replaced at the end.
            let (count, mut working) = (contour.len(), contour.clone());
            let mut replaced: Vec<Option<Vec<Seg>>> = vec![None; count];
            for NearTwin { span, wanted, .. } in self.matches(contour) {
                if contour.chain(span.clone()).iter().any(|seg| fresh.contains(seg)) {
                    continue;
                }
                let PartWithFlanks { segs, flanks } =
                    wanted.good.graft(&cutting(&working, span.clone()), self.unit).cutting;
                if let Some([before, after]) = flanks {
                    (working[(span.start + count - 1) % count], working[span.end % count]) = (before, after);
                }
                span.clone().for_each(|index| replaced[index % count] = Some(vec![]));
                replaced[span.start] = Some(segs);
            }
            *contour = replaced.into_iter().zip(working).flat_map(|(new, old)| new.unwrap_or(vec![old])).collect();
            contour.retain(|seg| !seg.is_point());
        }
    }
}
