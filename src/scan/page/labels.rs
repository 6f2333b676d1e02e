//! Decides which pieces of a page each word of its text stands for.

use std::ops::Range;

use kurbo::Rect;

use super::baseline;
use super::pieces::Pieces;
use super::rows::{self, Row, deskewed};
use crate::anatomy::median;
use crate::scan::text::{Span, words_of};

/// The share of a piece's box that lies within that of its word. A frame, or a letter of the next line, has less.
const WITHIN_WORD: f64 = 0.55;
/// Pixels by which the box of a word may fall short of its ink.
const BOX_MARGIN: f64 = 2.0;
/// The pieces of one line. A row with more belongs to a picture.
const MOST_IN_ROW: usize = 1000;
/// The pieces of a letter, in the most broken print. A text that leaves more to each is that of another line.
const MOST_IN_LETTER: usize = 4;
/// The pieces of a page whose lines must be found. A broadsheet has a third as many.
const MOST_ON_PAGE: usize = 150_000;
/// The lines of a page that its plain text may leave out: a heading, a page number, and the bits of a picture.
const MOST_SKIPPED: usize = 60;
/// The height of a frame or a picture, in heights of the page's usual letter. The largest type on a specimen has less.
const PICTURE: f64 = 12.0;

/// A word of the text with its pieces.
pub(super) struct Labelled {
    /// From left to right.
    pub letters: Vec<String>,
    pub pieces: Vec<usize>,
    pub confidence: Option<f64>,
}

/// The words of a line, from left to right.
pub(super) type Line = Vec<Labelled>;

pub(super) struct Labeller<'a> {
    pieces: &'a Pieces,
    skew: f64,
    straight: Vec<Rect>,
    /// The pieces in the order of their middles, from the top down.
    downwards: Vec<usize>,
}

impl<'a> Labeller<'a> {
    pub fn new(pieces: &'a Pieces, skew: f64) -> Self {
        let mut downwards = Vec::from_iter(0..pieces.all.len());
        downwards.sort_by(|&a, &b| pieces.all[a].bounds.center().y.total_cmp(&pieces.all[b].bounds.center().y));
        let straight = pieces.all.iter().map(|piece| deskewed(piece.bounds, skew)).collect();
        Self { pieces, skew, straight, downwards }
    }

    /// The pieces that lie mostly within a region, each with the share of it that does.
    fn within(&self, region: Rect) -> impl Iterator<Item = (usize, f64)> {
        let (region, bounds) = (region.inflate(BOX_MARGIN, BOX_MARGIN), |piece: usize| self.pieces.all[piece].bounds);
        let from = self.downwards.partition_point(|&piece| bounds(piece).center().y < region.y0);
        let level = self.downwards[from..].iter().take_while(move |&&piece| bounds(piece).center().y <= region.y1);
        let shares = level.map(move |&piece| (piece, bounds(piece).intersect(region).area() / bounds(piece).area()));
        shares.filter(|&(_, share)| share >= WITHIN_WORD)
    }

    /// For a text whose words or lines have boxes.
    pub fn placed(&self, text: &[Vec<Span>]) -> Vec<Line> {
        // Boxes overlap in italics, and OCR gives some that are far too large. The smallest that holds a piece wins.
        let mut claims: Vec<Option<(f64, &Span)>> = vec![None; self.pieces.all.len()];
        for span in text.iter().flatten().filter(|span| !span.has_spaces()) {
            for (piece, share) in self.within(span.region) {
                let strength = share - 1e-9 * span.region.area();
                if claims[piece].is_none_or(|(strongest, _)| strength > strongest) {
                    claims[piece] = Some((strength, span));
                }
            }
        }
        let words = |span: &Span| {
            let mut inside = Vec::from_iter(self.within(span.region).map(|(piece, _)| piece));
            if span.has_spaces() && inside.len() <= MOST_ON_PAGE {
                // The box of a crooked line holds parts of its neighbours.
                let row = rows::rows(&self.straight, &inside).into_iter().max_by_key(|row| row.pieces.len());
                inside = row.map_or(vec![], |row| row.pieces);
            } else {
                inside.retain(|&piece| claims[piece].is_some_and(|(_, owner)| std::ptr::eq(owner, span)));
            }
            let words = self.split(&inside, &span.text).map_or(vec![], |(_, words)| words);
            words.into_iter().map(|word| Labelled { confidence: span.confidence, ..word }).collect::<Line>()
        };
        let line = |spans: &Vec<Span>| {
            let mut spans = Vec::from_iter(spans);
            spans.sort_by(|a, b| a.region.x0.total_cmp(&b.region.x0));
            spans.into_iter().flat_map(words).collect()
        };
        text.iter().map(line).collect()
    }

    /// For a text that goes line for line, either across the page or down each column. The error is the number of lines
    /// on the page, if the text cannot be laid on them.
    pub fn plain(&self, text: &[String]) -> Result<Vec<Line>, usize> {
        let height = rows::letter_height(self.straight.iter().copied()).unwrap_or(0.0);
        let is_type = |&piece: &usize| self.straight[piece].size().max_side() < PICTURE * height;
        let chosen = Vec::from_iter((0..self.straight.len()).filter(is_type));
        if chosen.len() > MOST_ON_PAGE {
            return Err(0);
        }
        let readings = [rows::rows(&self.straight, &chosen), rows::rows_in_columns(&self.straight, &chosen)];
        let best = readings.iter().filter_map(|rows| self.align(rows, text)).min_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, lines)| lines).ok_or(readings[0].len())
    }

    /// Lays the lines of a text on as many of the `rows`, in order, by dynamic programming. Gives the cost too.
    fn align(&self, rows: &[Row], text: &[String]) -> Option<(f64, Vec<Line>)> {
        let spare = rows.len().checked_sub(text.len()).filter(|&spare| spare <= MOST_SKIPPED)?;
        // For each number of rows skipped so far, the cheapest way: its cost, and the row of each line.
        let mut best = vec![(0.0, vec![]); spare + 1];
        for (index, line) in text.iter().enumerate() {
            let mut cheapest = best[0].clone();
            for (skipped, way) in best.iter_mut().enumerate() {
                if way.0 < cheapest.0 {
                    cheapest = way.clone();
                }
                // A line that cannot be split at all is lost, but does not spoil the others.
                let cost = self.split(&rows[index + skipped].pieces, line).map_or(line.len() as f64, |(cost, _)| cost);
                *way = (cheapest.0 + cost, [&cheapest.1[..], &[index + skipped]].concat());
            }
        }
        let (cost, chosen) = best.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        let words = |(row, line): (usize, &String)| self.split(&rows[row].pieces, line).map_or(vec![], |found| found.1);
        Some((cost, chosen.into_iter().zip(text).map(words).collect()))
    }

    /// The extents of a line's pieces, from left to right. Only ink between the baseline and about the x-height counts,
    /// as an italic f reaches across a word space above and below.
    fn extents(&self, line: &[usize]) -> Vec<(usize, Range<f64>)> {
        let boxes = Vec::from_iter(line.iter().map(|&piece| self.pieces.all[piece].bounds));
        let height = rows::letter_height(boxes.iter().copied()).unwrap_or(0.0);
        let extent = |(&piece, bounds): (&usize, &Rect)| {
            let y = baseline::at(bounds.center().x, &boxes, self.skew).at.y;
            (piece, self.pieces.extent(piece, y - height..y).unwrap_or(bounds.x0..bounds.x1))
        };
        let mut extents = Vec::from_iter(line.iter().zip(&boxes).map(extent));
        extents.sort_by(|a, b| a.1.start.total_cmp(&b.1.start));
        extents
    }

    /// Shares out the pieces of a line among the words of its text. Gives the cost too.
    fn split(&self, line: &[usize], text: &str) -> Option<(f64, Line)> {
        let words = words_of(text);
        if words.is_empty() || line.len() < words.len() || line.len() > MOST_IN_ROW {
            return None;
        }
        let high = line.iter().filter(|&&piece| self.pieces.all[piece].bounds.height() >= rows::LOWEST_LETTER).count();
        if high > MOST_IN_LETTER * (words.iter().map(Vec::len).sum::<usize>() + 1) {
            return None;
        }
        if let [letters] = &words[..] {
            let cost = (line.len() as f64 - letters.len() as f64).abs() / letters.len() as f64;
            return Some((cost, vec![Labelled { letters: letters.clone(), pieces: line.into(), confidence: None }]));
        }
        let (pieces, extents): (Vec<usize>, Vec<Range<f64>>) = self.extents(line).into_iter().unzip();
        let (cost, starts) = word_starts(&extents, &Vec::from_iter(words.iter().map(Vec::len)));
        let ends = starts[1..].iter().copied().chain([pieces.len()]);
        let labelled = |((letters, &start), end): ((Vec<String>, &usize), usize)| Labelled {
            letters,
            pieces: pieces[start..end].into(),
            confidence: None,
        };
        Some((cost, words.into_iter().zip(&starts).zip(ends).map(labelled).collect()))
    }
}

/// The first piece of each word, given the numbers of their letters. Words part at wide gaps, and are about as wide as
/// their letters are many. Gives the cost too.
fn word_starts(extents: &[Range<f64>], lengths: &[usize]) -> (f64, Vec<usize>) {
    let mut reached = vec![extents[0].start];
    extents.iter().for_each(|extent| reached.push(extent.end.max(reached[reached.len() - 1])));
    let gaps = Vec::from_iter(extents.iter().zip(&reached).map(|(extent, end)| (extent.start - end).max(0.0)));
    let mut widest = gaps.clone();
    widest.sort_by(|a, b| b.total_cmp(a));
    widest.truncate(lengths.len() - 1);
    let inked = reached[extents.len()] - reached[0] - widest.iter().sum::<f64>();
    let (letter, space) =
        (inked.max(1.0) / lengths.iter().sum::<usize>() as f64, median(widest).unwrap_or(0.0).max(1.0));
    // From 0 for a gap between letters to 1 for a space.
    let spaces = Vec::from_iter(gaps.iter().map(|gap| (2.5 * gap / space - 1.0).clamp(0.0, 1.0)));

    // For each number of pieces, the cheapest way to give them to the words so far.
    let mut best = vec![f64::INFINITY; extents.len() + 1];
    best[0] = spaces.iter().sum();
    let mut choices = vec![];
    for &length in lengths {
        let cheapest = |end: usize| {
            let cost = |start: usize| {
                // Letters differ in width by a third or so.
                let excess = (reached[end] - extents[start].start) / letter - length as f64;
                let narrowness = if start == 0 { 0.0 } else { 1.0 - 2.0 * spaces[start] };
                best[start] + narrowness + 0.25 * excess * excess / length as f64
            };
            (0..end).map(|start| (cost(start), start)).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, 0))
        };
        let (costs, starts): (Vec<f64>, Vec<usize>) = (0..=extents.len()).map(cheapest).unzip();
        best = costs;
        choices.push(starts);
    }
    let (mut starts, mut end) = (vec![], extents.len());
    for choice in choices.iter().rev() {
        end = choice[end];
        starts.insert(0, end);
    }
    (best[extents.len()], starts)
}
