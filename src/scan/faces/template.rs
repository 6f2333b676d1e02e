//! The blurred mean of a letter's copies, against which copies are measured.

use kurbo::{Rect, Vec2};

use super::copy::LetterCopy;
use crate::anatomy::median;
use crate::scan::page::Word;
use crate::scan::patch::Patch;

/// Pixels. A greater shift is not found in one step, as the blur of a patch reaches no further.
const MOST_SHIFT: f64 = 1.0;
/// Pixels by which an edge moves between light and heavy inking. Bold type moves it further.
const MOST_SPREAD: f64 = 0.4;
/// The share of the misfit from heavier or lighter inking that is forgiven. The rest tells a bold l from a regular one.
const SPREAD_FORGIVEN: f64 = 0.75;
/// The ink below which the rim of a mean is cut off.
const FAINT: f32 = 0.02;
/// The ink at the edge of a letter, where a blurred hairline still counts.
const EDGE: f32 = 0.3;

pub(in crate::scan) struct Template {
    pub mean: Patch,
    /// How the mean changes along x, along y, and as its ink spreads.
    changes: [Patch; 3],
    /// The products of the mean with each of those.
    moments: [f64; 3],
    /// The products of the changes along x and y: xx, xy and yy.
    gram: [f64; 3],
    pub energy: f64,
    /// The height of its origin above the baseline.
    pub rise: f64,
    /// The box of the usual copy, with x from the origin and y from the baseline.
    pub bounds: Rect,
    pub copies: usize,
    /// The word that all its copies come from, if that is one.
    pub sole_word: Option<usize>,
}

/// How a patch lies against a template.
#[derive(Clone, Copy)]
pub(in crate::scan) struct Match {
    /// The mean square distance between their edges, in pixels, after the shift.
    pub misfit: f64,
    /// Where the template's origin lies in the patch.
    pub shift: Vec2,
    /// Pixels by which the patch's edges lie further out.
    pub spread: f64,
}

/// A copy, and the index of its word.
pub(in crate::scan) type CopyInWord<'a> = (usize, &'a LetterCopy);

impl Template {
    /// There is one copy at least.
    pub fn of(copies: &[CopyInWord], words: &[Word]) -> Self {
        let mean = Patch::mean(&Vec::from_iter(copies.iter().map(|(_, copy)| &*copy.patch)));
        let mean = mean.cropped(mean.bounds_above(FAINT).unwrap_or_default().inflate(1.0, 1.0));
        let gradients = Vec::from_iter(mean.pixels().map(|(x, y, _)| mean.gradient(x, y)));
        let change = |of: fn(&Vec2) -> f64| Patch { values: gradients.iter().map(|g| of(g) as f32).collect(), ..mean };
        let changes = [change(|g| g.x), change(|g| g.y), change(|g| g.length_squared().sqrt())];
        let usual = |of: &dyn Fn(&CopyInWord) -> f64| median(copies.iter().map(of).collect()).unwrap_or(0.0);
        let x = |&(word, copy): &CopyInWord| (words[word].to_line * copy.origin).x;
        let rise = usual(&|(_, copy)| copy.rise);
        let bounds = Rect::new(
            usual(&|found| found.1.bounds.x0 - x(found)),
            usual(&|(_, copy)| copy.bounds.y0 - copy.rise) + rise,
            usual(&|found| found.1.bounds.x1 - x(found)),
            usual(&|(_, copy)| copy.bounds.y1 - copy.rise) + rise,
        );
        Self {
            moments: [0, 1, 2].map(|index| mean.dot(&changes[index])),
            gram: [(0, 0), (0, 1), (1, 1)].map(|(a, b)| changes[a].dot(&changes[b]) + if a == b { 1e-3 } else { 0.0 }),
            energy: mean.dot(&mean),
            sole_word: Some(copies[0].0).filter(|&first| copies.iter().all(|&(word, _)| word == first)),
            copies: copies.len(),
            mean,
            changes,
            rise,
            bounds,
        }
    }

    /// One Gauss–Newton step finds the shift and the spread of ink. What is left over, divided by the square of the
    /// gradient, is a distance between edges, so that a full stop and an m are measured alike.
    pub fn compare(&self, patch: &Patch, energy: f64) -> Match {
        let [xx, xy, yy] = self.gram;
        let [along_x, along_y, outwards] = [0, 1, 2].map(|index| patch.dot(&self.changes[index]) - self.moments[index]);
        let step = Vec2::new(xy * along_y - yy * along_x, xy * along_x - xx * along_y) / (xx * yy - xy * xy);
        let shift = step / (step.length_squared().sqrt() / MOST_SHIFT).max(1.0);
        let by_shift = -2.0 * (shift.x * along_x + shift.y * along_y)
            - (xx * shift.x * shift.x + 2.0 * xy * shift.x * shift.y + yy * shift.y * shift.y);
        let edges = xx + yy;
        let spread = (outwards / edges).clamp(-MOST_SPREAD, MOST_SPREAD);
        let by_spread = SPREAD_FORGIVEN * (2.0 * spread * outwards - edges * spread * spread);
        let difference = energy + self.energy - 2.0 * patch.dot(&self.mean);
        Match { misfit: (difference - by_shift - by_spread).max(0.0) / edges, shift, spread: outwards / edges }
    }

    pub fn misfit(&self, copy: &LetterCopy) -> f64 {
        self.compare(&copy.patch, copy.energy).misfit
    }

    /// Whether a box in the line could be this letter's, which is quicker to tell than a misfit. It also tells a comma
    /// from an apostrophe.
    pub fn could_fill(&self, bounds: Rect) -> bool {
        let slack = 2.0 + 0.1 * self.bounds.height();
        let differences =
            [bounds.y0 - self.bounds.y0, bounds.y1 - self.bounds.y1, 0.5 * (bounds.width() - self.bounds.width())];
        differences.iter().all(|difference| difference.abs() <= slack)
    }

    /// The distance between the origins of this letter and the `next` at which they first touch. `None` if they pass
    /// each other.
    pub fn contact(&self, next: &Self) -> Option<i32> {
        let columns = |template: &Self| template.mean.left..template.mean.left + template.mean.width as i32;
        let lift = (self.rise - next.rise).round() as i32;
        let in_row = |y: i32| {
            let right = columns(self).rfind(|&x| self.mean.at(x, y) > EDGE)?;
            Some(right - columns(next).find(|&x| next.mean.at(x, y + lift) > EDGE)?)
        };
        (self.mean.bottom..self.mean.bottom + self.mean.height as i32).filter_map(in_row).max()
    }
}
