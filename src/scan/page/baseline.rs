//! Finds the baseline under a word from the feet of the letters around it, so that a line may bend.

use kurbo::{Point, Rect};

use crate::anatomy::median;

/// The letters that are asked. Their slope is good to a twentieth of a degree, and a page bends little along them.
const NEIGHBOURS: usize = 24;
/// The share of the letters' height within which a foot stands on the baseline. Descenders reach over twice as far.
const ON_BASELINE: f64 = 0.12;
/// The page's skew counts as much as one foot so many letter heights away. It decides in a short line only.
const SKEW_LEVER: f64 = 8.0;

/// A place on a baseline, and the change in y for each pixel of x there.
#[derive(Clone, Copy)]
pub(super) struct Baseline {
    pub at: Point,
    pub slope: f64,
}

/// `line` has the boxes of all the pieces of a line, which are some.
pub(super) fn at(x: f64, line: &[Rect], skew: f64) -> Baseline {
    let mut heights = Vec::from_iter(line.iter().map(Rect::height));
    heights.sort_by(f64::total_cmp);
    // Dots and the bits of broken letters can be half of all pieces.
    let height = heights[heights.len() * 2 / 3];
    let letters = line.iter().filter(|bounds| bounds.height() > 0.5 * height);
    let mut feet = Vec::from_iter(letters.map(|bounds| Point::new(bounds.center().x - x, bounds.y1)));
    feet.sort_by(|a, b| a.x.abs().total_cmp(&b.x.abs()));
    feet.truncate(NEIGHBOURS);

    let (mut y, mut slope) = (median(feet.iter().map(|foot| foot.y - skew * foot.x).collect()).unwrap_or(0.0), skew);
    for _ in 0..3 {
        let standing = feet.iter().filter(|foot| (foot.y - y - slope * foot.x).abs() <= 1.0 + ON_BASELINE * height);
        let standing = Vec::from_iter(standing.map(|foot| foot.to_vec2()));
        if standing.is_empty() {
            break;
        }
        let middle = standing.iter().copied().sum::<kurbo::Vec2>() / standing.len() as f64;
        let prior = (SKEW_LEVER * height).powi(2);
        let spread: f64 = standing.iter().map(|foot| (foot.x - middle.x).powi(2)).sum();
        let rise: f64 = standing.iter().map(|foot| (foot.x - middle.x) * (foot.y - middle.y)).sum();
        slope = (rise + prior * skew) / (spread + prior);
        y = middle.y - slope * middle.x;
    }
    Baseline { at: Point::new(x, y), slope }
}
