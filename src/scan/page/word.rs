//! A word that has been cut out of its page.

use std::ops::Range;
use std::sync::Arc;

use kurbo::{Affine, Point, Rect, Vec2};

use super::image::PageFile;
use super::ink::HALF_INK;
use super::pieces::Pixel;
use crate::scan::corrections::Correction;

/// The area of a speck of dirt, in squares of the word's letter height. A light full stop has twice as much.
const SPECK: f64 = 0.01;
/// The share of the lower one's height by which two pieces may overlap, and still be one above the other.
const STACKED_OVERLAP: f64 = 0.15;
/// The change in x for each unit of y between a letter and its dot or accent, in a steep italic.
const STACKED_SLANT: f64 = 0.3;
/// The share of a piece's box that lies in that of another, if it is part of that letter and not just kerned under it.
const WITHIN: f64 = 0.9;
/// Characters that are made of pieces side by side.
const MANY_PIECES: &str = "\"“”„«»…%‰″ыЫ№";

impl Pixel {
    pub fn centre(self) -> Point {
        Point::new(f64::from(self.x) + 0.5, f64::from(self.y) + 0.5)
    }
}

/// Some pixels of a page: a piece, a part of one, or all of a letter.
#[derive(Clone)]
pub(in crate::scan) struct Ink(pub Arc<[Pixel]>);

impl Ink {
    pub fn joined<'a>(parts: impl IntoIterator<Item = &'a Ink>) -> Self {
        match Vec::from_iter(parts)[..] {
            [only] => only.clone(),
            ref parts => Self(parts.iter().flat_map(|part| part.0.iter().copied()).collect()),
        }
    }

    /// The middles of the pixels that lie inside the letter.
    pub fn inside(&self) -> impl Iterator<Item = Point> + Clone {
        self.0.iter().filter(|pixel| pixel.ink >= HALF_INK).map(|pixel| pixel.centre())
    }

    /// The box of those pixels after a transform. It is empty if there are none.
    pub fn bounds(&self, transform: Affine) -> Rect {
        let mut points = self.inside().map(|point| transform * point);
        let Some(first) = points.next() else { return Rect::ZERO };
        let half_pixel = 0.5 * transform.determinant().abs().sqrt();
        points
            .fold(Rect::from_points(first, first), |bounds, point| bounds.union_pt(point))
            .inflate(half_pixel, half_pixel)
    }

    pub fn centroid(&self) -> Point {
        let moment: Vec2 = self.0.iter().map(|pixel| pixel.centre().to_vec2() * f64::from(pixel.ink)).sum();
        (moment / self.0.iter().map(|pixel| f64::from(pixel.ink)).sum::<f64>()).to_point()
    }
}

/// Where a word is in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::scan) struct Place {
    pub page: usize,
    pub line: usize,
    /// From the left.
    pub word: usize,
}

impl Place {
    pub fn is_in_line_of(self, other: Self) -> bool {
        (self.page, self.line) == (other.page, other.line)
    }
}

pub(in crate::scan) struct Word {
    pub place: Place,
    pub words_in_line: usize,
    /// Whether its line ends well before the one above it, and so was not justified.
    pub is_in_short_line: bool,
    /// From left to right.
    pub letters: Vec<String>,
    /// How sure the OCR was of them, from 0 to 1. A text that does not say was probably typed by someone.
    pub confidence: Option<f64>,
    pub pieces: Vec<Ink>,
    /// The height of the usual piece of its line, in pixels of the page.
    pub letter_height: f64,
    /// From the page to the line, where x runs along the baseline from the word's middle, and y up from it.
    pub to_line: Affine,
    pub corrections: Vec<Correction>,
}

impl Word {
    pub fn pixel_count(&self) -> usize {
        self.pieces.iter().map(|piece| piece.0.len()).sum()
    }

    /// Notes those of the corrections that lie in it.
    pub fn take_corrections(&mut self, all: &[Correction], file: &PageFile) {
        let is_on_page = |correction: &&Correction| {
            correction.page.unwrap_or(1) == file.number.unwrap_or(1) && correction.file == file.file_name()
        };
        let holds = |at: Point| self.pieces.iter().any(|piece| piece.bounds(Affine::IDENTITY).contains(at));
        self.corrections = all.iter().filter(is_on_page).filter(|correction| holds(correction.at())).cloned().collect();
    }

    /// The size of a pixel of the page in the line.
    pub fn scale(&self) -> f64 {
        self.to_line.determinant().abs().sqrt()
    }

    /// A step on the page, as one in the line.
    pub fn along(&self, step: Vec2) -> Vec2 {
        (self.to_line.with_translation(Vec2::ZERO) * step.to_point()).to_vec2()
    }

    /// A step in the line, as one on the page.
    pub fn on_page(&self, step: Vec2) -> Vec2 {
        (self.to_line.with_translation(Vec2::ZERO).inverse() * step.to_point()).to_vec2()
    }

    /// Some of its pieces as letters, from left to right, if no letter were broken and none touched another. A dot or
    /// an accent goes with the piece that it is nearest to, above or below. A speck goes with the letter around it, if
    /// any.
    pub fn stacks(&self, pieces: &[Ink]) -> Vec<Ink> {
        let mut pieces =
            Vec::from_iter(pieces.iter().map(|piece| (piece, piece.inside().count(), piece.bounds(self.to_line))));
        pieces.sort_by_key(|&(_, area, _)| std::cmp::Reverse(area));
        let mut stacks: Vec<(Rect, Vec<&Ink>)> = vec![];
        for (piece, area, bounds) in pieces {
            let is_speck = (area as f64) < SPECK * self.letter_height * self.letter_height;
            let holds = |base: Rect| {
                if is_speck {
                    base.contains(bounds.center())
                } else {
                    are_stacked(base, bounds) || base.intersect(bounds).area() > WITHIN * bounds.area()
                }
            };
            let middle = piece.centroid();
            let distance =
                |stack: &[&Ink]| stack[0].inside().map(|point| point.distance_squared(middle)).fold(f64::MAX, f64::min);
            let bases = stacks.iter_mut().filter(|(base, _)| holds(*base));
            match bases.min_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1))) {
                Some((_, stack)) => stack.push(piece),
                None if is_speck => {}
                None => stacks.push((bounds, vec![piece])),
            }
        }
        stacks.sort_by(|a, b| a.0.center().x.total_cmp(&b.0.center().x));
        stacks.into_iter().map(|(_, stack)| Ink::joined(stack)).collect()
    }

    /// The ink of each of some letters or ligatures, if the `stacks` are as many as those should have.
    pub fn share_out(&self, sorts: &[Range<usize>], stacks: &[Ink]) -> Option<Vec<Ink>> {
        let has_many = |letters: &Range<usize>| {
            sorts.len() == 1 || (letters.len() == 1 && MANY_PIECES.contains(&self.letters[letters.start]))
        };
        let (surplus, takers) =
            (stacks.len().checked_sub(sorts.len())?, sorts.iter().filter(|letters| has_many(letters)).count());
        if !surplus.is_multiple_of(takers) {
            return None;
        }
        let mut stacks = stacks.iter();
        Some(
            sorts
                .iter()
                .map(|letters| {
                    Ink::joined(stacks.by_ref().take(if has_many(letters) { 1 + surplus / takers } else { 1 }))
                })
                .collect(),
        )
    }
}

fn are_stacked(one: Rect, two: Rect) -> bool {
    let (across, up) = (one.x1.min(two.x1) - one.x0.max(two.x0), one.y1.min(two.y1) - one.y0.max(two.y0));
    let (lower, upper) = if one.y0 < two.y0 { (one, two) } else { (two, one) };
    // The dots of an italic colon need not overlap. Nor do a letter and an apostrophe, but those are unlike in size.
    let are_alike =
        upper.center().x > lower.center().x && lower.height() < 2.5 * upper.height() && -up > 0.5 * upper.height();
    let least_across = if are_alike { STACKED_SLANT * up } else { 0.2 * one.width().min(two.width()) };
    up <= STACKED_OVERLAP * one.height().min(two.height()) && across > least_across
}
