//! A font's *style*: the heights, widths, parts and symmetries that its glyphs share. `docs/style.md` explains it.
//!
//! It is learnt from the free fits of a sample of glyphs. Each glyph is then held to it on its own, so the result
//! does not depend on the order of the work.

mod constraints;
pub(crate) mod draft;
mod even;
mod ideographs;
mod mirror;
mod parts;
mod place;
mod summary;
mod symmetry;
mod templates;
mod twins;

use draft::Ring;
pub(crate) use even::StyleFit;
pub(crate) use ideographs::IdeographStems;
use rayon::prelude::*;
pub use summary::{SharedHeight, SharedStem, StyleReport};
use templates::Templates;

use super::evidence::Sample;
use super::params::FitParams;
use super::weights::style as w;
use crate::anatomy::{Anatomy, GlyphClass, Specimen};
use crate::outline::{Outline, snap};

/// A glyph's source and its free fit.
pub(crate) struct Draft {
    source: Outline,
    rings: Vec<Ring>,
    class: GlyphClass,
}

/// Whether a fit is small enough to be held to the style, and lies on integer units.
fn is_letter(fitted: &Outline) -> bool {
    fitted.contours.iter().all(|contour| (2..=w::LONGEST_CONTOUR).contains(&contour.len()))
        && (1..=w::LARGEST_GLYPH).contains(&fitted.segments().count())
        && fitted.segments().all(|seg| seg.p.iter().all(|&p| p == snap(p, 1.0)))
}

impl Draft {
    /// `samples` gives those of each contour. A glyph that is too large, or not on integer units, has no draft.
    pub(super) fn new(
        source: &Outline,
        fitted: &Outline,
        class: GlyphClass,
        samples: impl Fn(usize) -> Vec<Sample>,
    ) -> Option<Self> {
        let ring = |(index, contour): (usize, &Vec<_>)| match class {
            GlyphClass::Ideograph => Ring::bare(contour),
            _ => Ring::new(contour, samples(index)),
        };
        is_letter(fitted).then(|| Self {
            source: source.clone(),
            rings: fitted.contours.iter().enumerate().map(ring).collect(),
            class,
        })
    }

    fn specimen(&self) -> Specimen<'_, Ring> {
        Specimen { contours: &self.rings, source: &self.source, class: self.class }
    }
}

pub(crate) struct Style {
    pub anatomy: Anatomy,
    templates: Templates,
    /// The glyphs that it was learnt from, and those of them with a symmetric contour.
    glyphs: usize,
    symmetric: usize,
}

impl Style {
    pub(crate) fn learn(drafts: &[Draft], params: &FitParams) -> Self {
        let parts_of = |draft: &Draft| {
            let symmetries = symmetry::symmetries(&draft.rings, params);
            let rings = symmetries.iter().zip(&draft.rings).map(|(symmetry, ring)| symmetry.or(ring));
            let parts: Vec<_> = rings.flat_map(|ring| parts::parts(ring, params)).collect();
            (parts, symmetries.iter().any(|symmetry| symmetry.ring.is_some()))
        };
        let (parts, symmetric): (Vec<_>, Vec<bool>) =
            drafts.par_iter().filter(|draft| draft.class != GlyphClass::Ideograph).map(parts_of).unzip();
        Self {
            anatomy: Anatomy::learn(&drafts.iter().map(Draft::specimen).collect::<Vec<_>>(), params.style.ruler),
            templates: Templates::learn(&parts.into_iter().flatten().collect::<Vec<_>>(), params),
            glyphs: drafts.len(),
            symmetric: symmetric.into_iter().filter(|&is_symmetric| is_symmetric).count(),
        }
    }
}
