//! A font's *style*: the heights, widths, parts and symmetries that its glyphs share. `docs/style.md` explains it.
//!
//! It is learnt from the free fits of a sample of glyphs. Each glyph is then held to it on its own, so the result
//! does not depend on the order of the work.

mod draft;
mod edges;
mod even;
mod holds;
mod metrics;
mod parts;
mod place;
mod strokes;
mod summary;
mod symmetry;
mod templates;
mod ties;
mod twins;

use draft::{Axis, Ring};
use edges::{Edge, edges, widths};
pub(super) use even::Evening;
pub(crate) use metrics::Case;
use metrics::{Class, Extreme, Heights, Standards};
use rayon::prelude::*;
pub(super) use strokes::Strokes;
pub use summary::{SharedHeight, SharedStem, StyleReport};
use templates::Templates;

use super::evidence::Sample;
use super::scale::Scale;
use super::weights::style as w;
use crate::outline::{Outline, snap};

/// A glyph's source and its free fit.
pub(crate) struct Draft {
    source: Outline,
    rings: Vec<Ring>,
    case: Case,
}

/// Whether a fit is small enough to be held to the style, and lies on whole units.
fn is_letter(fitted: &Outline) -> bool {
    fitted.contours.iter().all(|contour| (2..=w::LONGEST_CONTOUR).contains(&contour.len()))
        && (1..=w::LARGEST_GLYPH).contains(&fitted.segments().count())
        && fitted.segments().all(|seg| seg.p.iter().all(|&p| p == snap(p, 1.0)))
}

impl Draft {
    /// `samples` gives those of each contour. A glyph that is too large, or not on whole units, has no draft.
    pub(super) fn new(
        source: &Outline,
        fitted: &Outline,
        case: Case,
        samples: impl Fn(usize) -> Vec<Sample>,
    ) -> Option<Self> {
        let ring = |(index, contour): (usize, &Vec<_>)| match case {
            Case::Strokes => Ring::bare(contour),
            _ => Ring::new(contour, samples(index)),
        };
        is_letter(fitted).then(|| Self {
            source: source.clone(),
            rings: fitted.contours.iter().enumerate().map(ring).collect(),
            case,
        })
    }

    /// The top and the bottom of the glyph.
    fn extremes(&self, edges: &[Edge], scale: &Scale) -> Vec<Extreme> {
        let farthest = |up: f64| {
            let facing = edges.iter().filter(|edge| edge.axis == Axis::Y && edge.faces_up == (up > 0.0));
            let edge = facing.max_by(|a, b| (up * a.at.y).total_cmp(&(up * b.at.y)).then(b.form.cmp(&a.form)))?;
            Some(Extreme::of(edge, &self.source.contours[edge.node.ring], scale))
        };
        [-1.0, 1.0].into_iter().filter_map(farthest).collect()
    }
}

pub(crate) struct Style {
    heights: Heights,
    standards: Standards,
    /// The change in x for each unit of y along a stem, without its sign.
    slant: f64,
    templates: Templates,
    /// The glyphs that it was learnt from, and those of them with a symmetric contour.
    glyphs: usize,
    symmetric: usize,
}

impl Style {
    pub(super) fn learn(drafts: &[Draft], scale: &Scale) -> Self {
        let blur = scale.blur();
        let slant = metrics::slant(drafts.iter().flat_map(|draft| &draft.rings), scale);
        let (mut extremes, mut measured) = (vec![], vec![]);
        for draft in drafts {
            let edges = edges(&draft.rings, slant, blur);
            if draft.case != Case::Strokes {
                extremes.extend(draft.extremes(&edges, scale));
            }
            measured.extend(
                widths(&edges, &draft.rings, scale).iter().map(|width| (Class::of(width, draft.case), width.value)),
            );
        }
        let parts_of = |draft: &Draft| {
            let symmetries = even::symmetries(&draft.rings, scale);
            let rings =
                symmetries.iter().zip(&draft.rings).map(|(symmetry, ring)| symmetry.ring.as_ref().unwrap_or(ring));
            let parts: Vec<_> = rings.flat_map(|ring| parts::parts(ring, blur)).collect();
            (parts, symmetries.iter().any(|symmetry| symmetry.ring.is_some()))
        };
        let (parts, symmetric): (Vec<_>, Vec<bool>) =
            drafts.par_iter().filter(|draft| draft.case != Case::Strokes).map(parts_of).unzip();
        Self {
            heights: Heights::learn(&extremes, blur),
            standards: Standards::learn(measured.into_iter(), blur),
            slant,
            templates: Templates::learn(&parts.into_iter().flatten().collect::<Vec<_>>(), scale),
            glyphs: drafts.len(),
            symmetric: symmetric.into_iter().filter(|&is_symmetric| is_symmetric).count(),
        }
    }
}
