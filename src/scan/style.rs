//! The size, slant and weight of a face.

use super::faces::Face;
use super::faces::heights::Heights;
use super::faces::look::{Labelled, Look};

/// Ems from the descenders to the ascenders. Text faces have 0.9 to 1.
const EXTENT: f64 = 0.94;
/// The x-height in ems, for a face that lacks either of those.
const X_HEIGHT: f64 = 0.47;
/// A slant of less, about half a degree, is what the serifs of upright letters give.
const LEAST_SLANT: f64 = 0.008;
/// A face that leans by less, about 3°, is upright and was scanned askew.
const UPRIGHT: f64 = 0.05;
/// The factor by which the stems of a bold face are thicker than those of the text, for their x-height.
const BOLDER: f64 = 1.22;
/// Stems in x-heights from which a face is bold, whatever the others are like. Regular faces have up to 0.23.
const BOLD_STEM: f64 = 0.27;

/// Lengths are in pixels of a line.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub em: f64,
    /// The change in x for each unit of y along the stems, as they were scanned.
    pub slant: f64,
    /// The width of the stems, in x-heights.
    pub stem: f64,
}

impl Style {
    pub fn of(face: &Face) -> Self {
        let Heights { ascender, descender, unit, .. } = face.heights;
        let extent = ascender.zip(descender).map(|(top, bottom)| top - bottom).filter(|&extent| extent > 1.4 * unit);
        let letters = face.commonest_letters();
        Self {
            em: extent.map_or(unit / X_HEIGHT, |extent| extent / EXTENT),
            slant: Look::of(&letters).slant.filter(|slant| slant.abs() > LEAST_SLANT).unwrap_or(0.0),
            stem: stem(&letters) / unit,
        }
    }

    pub fn is_italic(&self) -> bool {
        self.slant.abs() > UPRIGHT
    }

    /// `text` is the commonest face.
    pub fn is_bold(&self, text: &Self) -> bool {
        // Small capitals and small sizes are sturdier than the text, but no heavier.
        self.stem > BOLD_STEM.min(BOLDER * text.stem) && self.stem * self.em >= text.stem * text.em
    }

    pub fn name(&self, text: &Self) -> &'static str {
        crate::font::info::StyleLink { is_bold: self.is_bold(text), is_italic: self.is_italic() }.name()
    }
}

/// The middle width of the runs of ink along the rows, most of which cross a stem.
fn stem(letters: &[Labelled]) -> f64 {
    let rows = letters.iter().flat_map(|(_, mean)| mean.values.chunks(mean.width));
    let runs = rows.flat_map(|row| row.split(|&ink| ink < 0.15)).filter(|run| run.iter().any(|&ink| ink > 0.5));
    crate::anatomy::median(runs.map(|run| run.iter().sum::<f32>().into()).collect()).unwrap_or(0.0)
}
