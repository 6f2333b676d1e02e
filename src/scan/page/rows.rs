//! Finds the skew of a page, and its lines of type, from the boxes of its pieces alone.

use std::ops::Range;

use kurbo::Rect;

use crate::anatomy::median;

/// The slope of the lines on the most crooked page, about 10°.
const MOST_SKEW: f64 = 0.18;
/// The slopes that are tried each way. A line of 2,000 pixels is then at most a pixel off at its ends.
const SKEW_STEPS: i32 = 180;
/// Pixels. Lower pieces are dirt or punctuation at any size that can be revived.
pub(super) const LOWEST_LETTER: f64 = 7.0;
/// The pieces that vote on the skew. A picture can have far more.
const MOST_VOTERS: usize = 4000;
/// The share of their height within which the tops and bottoms of two letters of one line agree.
const SAME_EDGE: f64 = 0.15;
/// The height of a line's tallest piece, in heights of its commonest. A bracket beside small letters has up to 2.4.
const TALLEST: f64 = 2.8;
/// The distance from a line's commonest letters, in their height, within which an accent or a comma lies.
const MARK_REACH: f64 = 0.7;
/// The height of a line of letters, as a share of the page's usual one. A lower row is dirt, or a rule.
const LOWEST_ROW: f64 = 0.4;
/// The width of the gap between two columns, in heights of letters. The spaces of several lines seldom line up so well.
const GUTTER: f64 = 1.2;

/// The height of the middle one among the pieces that may be letters.
pub(super) fn letter_height(boxes: impl Iterator<Item = Rect>) -> Option<f64> {
    median(boxes.map(|bounds| bounds.height()).filter(|&height| height >= LOWEST_LETTER).collect())
}

/// The change in y for each pixel of x at which most letters stand on common lines.
pub(super) fn skew(boxes: &[Rect]) -> f64 {
    let letters = Vec::from_iter(boxes.iter().filter(|bounds| bounds.height() >= LOWEST_LETTER));
    let feet = crate::parallel::spread(letters.len(), MOST_VOTERS).map(|i| (letters[i].center().x, letters[i].y1));
    let feet = Vec::from_iter(feet);
    let (right, bottom) = feet.iter().fold((0.0, 0.0), |(right, bottom), &(x, y)| (x.max(right), y.max(bottom)));
    let sharpness = |slope: f64| {
        let mut counts = vec![0_u32; (bottom + 2.0 * MOST_SKEW * right) as usize + 3];
        feet.iter().for_each(|(x, y)| counts[(y - slope * x + MOST_SKEW * right + 0.5) as usize] += 1);
        counts.windows(2).map(|pair| u64::from(pair[0] + pair[1]).pow(2)).sum::<u64>()
    };
    let best = (-SKEW_STEPS..=SKEW_STEPS).max_by_key(|&step| (sharpness(slope_at(step)), -step.abs()));
    slope_at(best.unwrap_or(0))
}

fn slope_at(step: i32) -> f64 {
    MOST_SKEW * f64::from(step) / f64::from(SKEW_STEPS)
}

/// A box as it would lie if the page were straight.
pub(super) fn deskewed(bounds: Rect, skew: f64) -> Rect {
    let middle = bounds.center();
    bounds + kurbo::Vec2::new(skew * middle.y, -skew * middle.x)
}

/// A line of type.
pub(super) struct Row {
    pub pieces: Vec<usize>,
    /// The top and bottom of its commonest letters.
    band: Range<f64>,
}

impl Row {
    fn height(&self) -> f64 {
        self.band.end - self.band.start
    }

    /// How far a piece lies from the line, in heights of it, if it can belong to it.
    fn distance(&self, bounds: Rect) -> Option<f64> {
        let overlap = bounds.y1.min(self.band.end) - bounds.y0.max(self.band.start);
        let is_letter = overlap > 0.5 * self.height().min(bounds.height());
        let is_mark = bounds.height() < self.height() && -overlap < MARK_REACH * self.height();
        (is_letter || is_mark).then(|| -overlap / self.height())
    }
}

/// The lines that some of the deskewed `boxes` form, from the top down.
pub(super) fn rows(boxes: &[Rect], chosen: &[usize]) -> Vec<Row> {
    // Lines start from the pieces that most others stand level with, so not from accents or from letters that touch the
    // line below.
    let mut by_top = chosen.to_vec();
    by_top.sort_by(|&a, &b| boxes[a].y0.total_cmp(&boxes[b].y0));
    let level_area = |piece: usize| {
        let (bounds, reach) = (boxes[piece], SAME_EDGE * boxes[piece].height());
        let from = by_top.partition_point(|&other| boxes[other].y0 < bounds.y0 - reach);
        let near = by_top[from..].iter().take_while(|&&other| boxes[other].y0 <= bounds.y0 + reach);
        let level = near.filter(|&&other| (boxes[other].y1 - bounds.y1).abs() <= reach).count();
        level * level * bounds.height() as usize
    };
    let mut order = by_top.clone();
    order.sort_by_cached_key(|&piece| std::cmp::Reverse(level_area(piece)));

    let mut rows: Vec<Row> = vec![];
    for piece in order {
        let bounds = boxes[piece];
        let candidates = rows.iter_mut().filter_map(|row| Some((row.distance(bounds)?, row)));
        match candidates.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, row)) if bounds.height() <= TALLEST * row.height() => row.pieces.push(piece),
            Some(_) => {}
            None if bounds.height() >= LOWEST_LETTER => {
                rows.push(Row { pieces: vec![piece], band: bounds.y0..bounds.y1 })
            }
            None => {}
        }
    }
    let usual = letter_height(chosen.iter().map(|&piece| boxes[piece])).unwrap_or(0.0);
    rows.retain(|row| row.height() >= LOWEST_ROW * usual);
    rows.sort_by(|a, b| a.band.start.total_cmp(&b.band.start));
    rows
}

/// The widest gap between some pieces along one axis: its width, and its place.
fn widest_gap(mut extents: Vec<(f64, f64)>) -> Option<(f64, f64)> {
    extents.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut reached, mut widest) = (extents.first()?.1, (0.0, 0.0));
    for (start, end) in extents {
        if start - reached > widest.0 {
            widest = (start - reached, start);
        }
        reached = reached.max(end);
    }
    (widest.0 > 0.0).then_some(widest)
}

/// The lines in the order of reading, where a page has columns. This is the recursive XY-cut.
pub(super) fn rows_in_columns(boxes: &[Rect], chosen: &[usize]) -> Vec<Row> {
    let height = letter_height(chosen.iter().map(|&piece| boxes[piece])).unwrap_or(0.0);
    let (mut pending, mut found) = (vec![chosen.to_vec()], vec![]);
    while let Some(block) = pending.pop() {
        let lines = rows(boxes, &block);
        let letters = || block.iter().map(|&piece| boxes[piece]).filter(|bounds| bounds.height() > LOWEST_ROW * height);
        let gutter = widest_gap(letters().map(|bounds| (bounds.x0, bounds.x1)).collect());
        let (first, second) = match gutter {
            // Two lines can have a space at one place by chance.
            _ if lines.len() < 3 => (vec![], vec![]),
            Some((width, x)) if width > GUTTER * height => block.iter().partition(|&&piece| boxes[piece].x1 <= x),
            _ => {
                let gap = widest_gap(lines.iter().map(|row| (row.band.start, row.band.end)).collect());
                let (above, below): (Vec<_>, Vec<_>) =
                    lines.iter().partition(|row| gap.is_some_and(|(_, y)| row.band.start < y));
                let pieces =
                    |rows: Vec<&Row>| Vec::from_iter(rows.into_iter().flat_map(|row| row.pieces.iter().copied()));
                (pieces(above), pieces(below))
            }
        };
        if first.is_empty() || second.is_empty() {
            found.extend(lines);
        } else {
            pending.extend([second, first]);
        }
    }
    found
}
