//! Puts the letters of a face on an em, with their spacing and all that a designer needs to check them.

use std::collections::BTreeMap;

use kurbo::Affine;
use rayon::prelude::*;

use super::faces::heights::single;
use super::faces::{Doubt, FoundFace};
use super::gaps;
use super::letters::{self, Letter};
use super::page::Word;
use super::pictures::{CopyPicture, Picture};
use super::review::{self, LeftOut, SampleLine};
use super::style::Style;
use crate::anatomy::median;
use crate::outline::{Outline, snap};

/// The units of the em.
pub(crate) const EM: u16 = 1000;

/// Lengths are in font units.
pub(crate) struct ScannedGlyph {
    /// Its character, or those of a ligature.
    pub text: String,
    /// The contour of the mean.
    pub outline: Outline,
    pub advance: f64,
    pub copies: usize,
    /// The standard error of its contour, from the spread among the copies.
    pub uncertainty: f64,
    pub doubt: Option<Doubt>,
    pub mean: Picture,
    pub shown: Vec<CopyPicture>,
}

/// Lengths are in font units.
pub(crate) struct Typeface {
    pub glyphs: Vec<ScannedGlyph>,
    /// By the glyphs on the left and on the right.
    pub kerning: BTreeMap<[usize; 2], f64>,
    pub space: f64,
    pub is_fixed_pitch: bool,
    /// The change in x for each unit of y along the stems.
    pub slant: f64,
    pub left_out: Vec<LeftOut>,
    pub line: Option<SampleLine>,
}

impl Typeface {
    pub(super) fn of(found: &FoundFace, style: &Style, words: &[Word]) -> Self {
        let (letters, used) = letters::of(found, words);
        let scale = f64::from(EM) / style.em;
        // Slanting about half the x-height keeps a letter between its bearings.
        let middle = 0.5 * found.face.heights.unit * scale;
        let slanted = |slant: f64| Affine::new([1.0, 0.0, slant, 1.0, -slant * middle, 0.0]);
        let upright = slanted(-style.slant) * Affine::scale(scale);
        let slant = if style.is_italic() { style.slant } else { 0.0 };

        let spacing = gaps::spacing(&letters, &used, upright, &found.face.heights);
        let glyph = |(letter, [left, right]): (&Letter, &[f64; 2])| {
            let to_font = (slanted(slant) * upright).then_translate((*left, 0.0).into());
            let misfit = median(letter.copies.iter().filter_map(|used| used.copy.misfit).collect()).unwrap_or(0.0);
            let advance = spacing.pitch.filter(|_| single(letter.label).is_some()).unwrap_or(left + right);
            ScannedGlyph {
                text: letter.label.into(),
                // A font stores sixteenths of a unit exactly.
                outline: letter.outline.map(|point| snap(to_font * point, 1.0 / 16.0)).visible(),
                advance: advance.round().max(0.0),
                copies: letter.copies.len(),
                uncertainty: scale * (misfit.max(found.face.noise) / letter.copies.len() as f64).sqrt(),
                doubt: review::doubt(letter, found),
                mean: Picture::of_mean(&letter.mean, to_font * Affine::translate((0.0, letter.rise))),
                shown: [review::shown_copies(letter), review::unused_copies(letter.label, found, words)].concat(),
            }
        };
        let glyphs: Vec<ScannedGlyph> = letters.par_iter().zip(&spacing.sides).map(glyph).collect();
        Self {
            left_out: review::left_out(&letters, found, words),
            line: review::sample_line(&used),
            glyphs,
            kerning: spacing.kerning,
            space: spacing.space.round(),
            is_fixed_pitch: spacing.pitch.is_some(),
            slant,
        }
    }
}
