//! One printed letter.

use std::ops::Range;
use std::sync::Arc;

use kurbo::{Affine, Point, Rect, Vec2};

use crate::scan::page::{Ink, Word};
use crate::scan::patch::Patch;

/// One printed letter or ligature of a word.
#[derive(Clone)]
pub(in crate::scan) struct LetterCopy {
    /// The letters of the word's text that it stands for.
    pub letters: Range<usize>,
    /// What the text, or a correction, says that it is.
    pub read_as: String,
    /// What it is taken to be, once the shapes have voted.
    pub label: String,
    /// The line of the correction that names it.
    pub correction: Option<usize>,
    pub is_omitted: bool,
    pub ink: Ink,
    /// Whether it shared a piece with the letter on its left, and with that on its right.
    pub is_parted: [bool; 2],
    /// The place on the page that answers to the origin of its template.
    pub origin: Point,
    /// The height of that place above the baseline.
    pub rise: f64,
    /// Its box in the line.
    pub bounds: Rect,
    pub patch: Arc<Patch>,
    /// The patch's sum of squares.
    pub energy: f64,
    /// How far its edges lie from those of its label's template, as a mean square in pixels. `None` without a template.
    pub misfit: Option<f64>,
}

impl LetterCopy {
    pub fn new(word: &Word, letters: Range<usize>, ink: Ink, origin: Point) -> Self {
        let on_page = ink.bounds(Affine::IDENTITY);
        // Boxes overlap in italics, so a correction goes to the copy that has ink at its place.
        let is_at = |at: Point| on_page.contains(at) && ink.inside().any(|pixel| pixel.distance(at) < 1.5);
        let correction = word.corrections.iter().rfind(|correction| is_at(correction.at()));
        let corrected = correction.and_then(|correction| correction.is.clone());
        let read_as = corrected.unwrap_or_else(|| word.letters[letters.clone()].concat());
        let mut copy = Self {
            letters,
            label: read_as.clone(),
            read_as,
            correction: correction.map(|correction| correction.line),
            is_omitted: correction.is_some_and(|correction| correction.is.is_none()),
            bounds: ink.bounds(word.to_line),
            ink,
            is_parted: [false; 2],
            origin,
            rise: 0.0,
            patch: Arc::default(),
            energy: 0.0,
            misfit: None,
        };
        copy.move_origin(word, Vec2::ZERO);
        copy
    }

    /// With its origin at its centroid.
    pub fn centred(word: &Word, letters: Range<usize>, ink: Ink) -> Self {
        let origin = ink.centroid();
        Self::new(word, letters, ink, origin)
    }

    /// `shift` is a step in the line.
    pub fn move_origin(&mut self, word: &Word, shift: Vec2) {
        self.origin += word.on_page(shift);
        let origin = word.to_line * self.origin;
        let patch = Patch::of_pixels(&self.ink.0, word.to_line.then_translate(-origin.to_vec2()));
        (self.rise, self.energy, self.patch) = (origin.y, patch.dot(&patch), patch.into());
    }

    pub fn is_alphanumeric(&self) -> bool {
        self.read_as.starts_with(char::is_alphanumeric)
    }
}
