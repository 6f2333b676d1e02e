//! Cuts a word whose letters touch or are broken, by laying the templates of its letters on it.

use std::ops::Range;

use kurbo::Point;

use super::copy::LetterCopy;
use super::template::Template;
use crate::scan::page::{Ink, Pixel, Word};
use crate::scan::patch::Patch;

/// Pixels by which two letters may run into each other.
const OVERLAP: i32 = 3;
/// The least distance between the origins of two letters, and the least width of one without a template.
const NEAREST: i32 = 2;
/// The ink of a template from which it claims a pixel. That is about one pixel outside its edge.
const CLAIM: f32 = 0.1;
/// The share of a letter's ink from which it has a part in a piece, and does not just graze it. Half of the piece will
/// do too.
const PART: f64 = 0.25;
/// The share of a piece that no template claims, from which a letter without a template has a part in it.
const UNKNOWN_PART: f64 = 0.15;

/// A letter or ligature of the text.
pub(super) struct Sort<'a> {
    pub letters: Range<usize>,
    /// One without a template gets the ink that the others leave.
    pub template: Option<&'a Template>,
}

/// A template on the word.
struct Placed<'a> {
    sort: usize,
    template: &'a Template,
    x: i32,
    y: i32,
}

/// Finds the places that explain most of the ink, by dynamic programming from left to right.
fn place<'a>(view: &Patch, sorts: &[Sort<'a>]) -> Option<Vec<Placed<'a>>> {
    let known = |(sort, found): (usize, &Sort<'a>)| {
        found.template.map(|template| Placed { sort, template, x: 0, y: template.rise.round() as i32 })
    };
    let mut placed = Vec::from_iter(sorts.iter().enumerate().filter_map(known));
    // Each starts as far left as it can lie. What is left of the word's width is shared out among the gaps.
    let first = placed.first_mut()?;
    first.x = view.left - first.template.bounds.x0 as i32;
    for index in 1..placed.len() {
        let (before, this) = (&placed[index - 1], &placed[index]);
        let contact = before.template.contact(this.template).map_or(0, |contact| contact - OVERLAP);
        placed[index].x = before.x + contact.max(NEAREST) + NEAREST * (this.sort - before.sort - 1) as i32;
    }
    let last = placed.last()?;
    let slack = usize::try_from(view.left + view.width as i32 - last.x - last.template.bounds.x1 as i32).ok()?;

    // The best sum so far for each use of the slack, if the last letter lies exactly there.
    let mut sums: Vec<Vec<f64>> = vec![];
    for letter in &placed {
        let mut best = if sums.is_empty() { 0.0 } else { f64::MIN };
        let sum = |used: usize| {
            best = sums.last().map_or(best, |before| before[used].max(best));
            best + letter.template.mean.dot_moved(view, [letter.x + used as i32, letter.y])
        };
        sums.push((0..=slack).map(sum).collect());
    }
    let mut used = slack;
    for (letter, sums) in placed.iter_mut().zip(&sums).rev() {
        used = (0..=used).max_by(|&a, &b| sums[a].total_cmp(&sums[b]))?;
        letter.x += used as i32;
        let overlap = |y: i32| letter.template.mean.dot_moved(view, [letter.x, y]);
        letter.y = (letter.y - 2..=letter.y + 2).max_by(|&a, &b| overlap(a).total_cmp(&overlap(b)))?;
    }
    Some(placed)
}

struct Cutter<'a> {
    word: &'a Word,
    placed: Vec<Placed<'a>>,
    /// The ink of each sort. That of neighbours without templates all goes to the first of them.
    shares: Vec<Vec<Ink>>,
    is_parted: Vec<[bool; 2]>,
}

impl Cutter<'_> {
    /// The sort that has most ink at a pixel, among those that are `allowed`. Where none has any, it is the first of
    /// those without templates that lie there, if any do.
    fn owner(&self, pixel: Point, allowed: impl Fn(usize) -> bool) -> Option<usize> {
        let at = self.word.to_line * pixel;
        let (x, y) = (crate::outline::floor(at.x + 0.5) as i32, crate::outline::floor(at.y + 0.5) as i32);
        let inks = self.placed.iter().map(|letter| (letter.template.mean.at(x - letter.x, y - letter.y), letter.sort));
        let strongest = inks.filter(|&(ink, sort)| ink > CLAIM && allowed(sort)).max_by(|a, b| a.0.total_cmp(&b.0));
        strongest.map(|(_, sort)| sort).or_else(|| {
            let passed = self.placed.partition_point(|letter| letter.x <= x);
            let first = if passed == 0 { 0 } else { self.placed[passed - 1].sort + 1 };
            let end = self.placed.get(passed).map_or(self.shares.len(), |letter| letter.sort);
            (first < end && allowed(first)).then_some(first)
        })
    }

    /// The sorts that have a part in a piece.
    fn owners(&self, piece: &Ink) -> Vec<usize> {
        let mut counts = vec![0.0; self.shares.len()];
        piece.inside().filter_map(|pixel| self.owner(pixel, |_| true)).for_each(|sort| counts[sort] += 1.0);
        let (area, pixel_area) = (piece.inside().count() as f64, self.word.scale().powi(2));
        let has_part = |&sort: &usize| {
            let enough = match self.placed.iter().find(|letter| letter.sort == sort) {
                Some(letter) => (PART * letter.template.energy / pixel_area).min(0.5 * area),
                None => UNKNOWN_PART * area,
            };
            counts[sort] > enough
        };
        (0..counts.len()).filter(has_part).collect()
    }

    fn share_out(&mut self, piece: &Ink) {
        let owners = self.owners(piece);
        if let [] | [_] = owners[..] {
            return owners.into_iter().for_each(|sort| self.shares[sort].push(piece.clone()));
        }
        let mut parts: Vec<Vec<Pixel>> = vec![vec![]; self.shares.len()];
        for &pixel in piece.0.iter() {
            let nearest = || {
                let x = (self.word.to_line * pixel.centre()).x;
                let distance = |letter: &Placed| {
                    let (bounds, x) = (letter.template.bounds, x - f64::from(letter.x));
                    (bounds.x0 - x).max(x - bounds.x1)
                };
                let letters = self.placed.iter().filter(|letter| owners.contains(&letter.sort));
                letters.min_by(|a, b| distance(a).total_cmp(&distance(b))).map_or(owners[0], |letter| letter.sort)
            };
            parts[self.owner(pixel.centre(), |sort| owners.contains(&sort)).unwrap_or_else(nearest)].push(pixel);
        }
        for (index, &sort) in owners.iter().enumerate() {
            self.shares[sort].push(Ink(std::mem::take(&mut parts[sort]).into()));
            self.is_parted[sort][0] |= index > 0;
            self.is_parted[sort][1] |= index + 1 < owners.len();
        }
    }
}

/// The copies of as many of the word's sorts as can be told.
pub(super) fn cut(word: &Word, sorts: &[Sort]) -> Vec<LetterCopy> {
    let view = Patch::of_pixels(&Ink::joined(&word.pieces).0, word.to_line);
    let Some(placed) = place(&view, sorts) else { return vec![] };
    let mut cutter =
        Cutter { word, placed, shares: vec![vec![]; sorts.len()], is_parted: vec![[false; 2]; sorts.len()] };
    word.pieces.iter().for_each(|piece| cutter.share_out(piece));

    let mut copies = vec![];
    for (index, share) in cutter.shares.iter().enumerate() {
        let ink = Ink::joined(share);
        if ink.inside().next().is_none() {
            continue;
        }
        let (letters, is_parted) = (sorts[index].letters.clone(), cutter.is_parted[index]);
        if let Some(letter) = cutter.placed.iter().find(|letter| letter.sort == index) {
            let origin = word.to_line.inverse() * Point::new(letter.x.into(), letter.y.into());
            copies.push(LetterCopy { is_parted, ..LetterCopy::new(word, letters, ink, origin) });
            continue;
        }
        let unknown = sorts[index..].iter().take_while(|sort| sort.template.is_none());
        let unknown = Vec::from_iter(unknown.map(|sort| sort.letters.clone()));
        let inks = word.share_out(&unknown, &word.stacks(share)).unwrap_or_default();
        copies.extend(
            unknown
                .into_iter()
                .zip(inks)
                .map(|(letters, ink)| LetterCopy { is_parted, ..LetterCopy::centred(word, letters, ink) }),
        );
    }
    copies
}
