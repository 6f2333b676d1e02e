//! What a font is built of: edges, stems, heights, slant and repeated parts.
//!
//! Each is found here and nowhere else. The style reads them in the fits of a noisy source, and the hints, the audit
//! and the editor in finished outlines. They differ only in the [`Ruler`] that they measure with.

mod accents;
mod edges;
mod glyph_class;
mod groups;
mod heights;
mod mixture;
mod noise;
pub(crate) mod parts;
mod ruler;
mod stems;
pub(crate) mod union_find;
mod weights;

pub(crate) use accents::Accented;
pub(crate) use edges::{Edge, Form, NodeId, edges};
pub(crate) use glyph_class::GlyphClass;
pub(crate) use groups::{groups, mean, median};
pub(crate) use heights::{Extreme, Height, Heights, ZONE_LETTERS, Zone, zones};
pub(crate) use noise::{ErrorModel, Noise, Pooling};
use rayon::prelude::*;
pub(crate) use ruler::{Joined, Ruler};
pub(crate) use stems::{Role, Standards, Width, WidthClass, stems, widths};
pub(crate) use weights::{MOST_OVERSHOOT, WIDEST_STEM};

use crate::outline::{Axis, Outline};

/// A glyph to learn from.
pub(crate) struct Specimen<'a, C> {
    pub contours: &'a [C],
    /// What the contours were fitted to. A finished glyph is its own source.
    pub source: &'a Outline,
    pub class: GlyphClass,
}

/// What the glyphs of a font share.
pub(crate) struct Anatomy {
    /// The ruler that they were measured with. It has their slant.
    pub ruler: Ruler,
    pub heights: Heights,
    pub standards: Standards,
}

impl Anatomy {
    pub fn learn<C: Joined + Sync>(glyphs: &[Specimen<C>], ruler: Ruler) -> Self {
        let ruler = Ruler { slant: edges::slant(glyphs.iter().flat_map(|glyph| glyph.contours), ruler.unit), ..ruler };
        let glyphs: Vec<Measures<C>> = glyphs.par_iter().map(|glyph| Measures::of(glyph, &ruler)).collect();
        let standards = Standards::learn(glyphs.iter().flat_map(Measures::classed), &ruler);
        let heights = match &ruler.noise {
            Some(noise) => {
                let extremes = glyphs.iter().flat_map(|measures| {
                    measures.extremes.iter().map(|edge| (*edge, measures.widening(edge, &standards)))
                });
                Heights::by_likelihood(&Vec::from_iter(extremes), noise)
            }
            None => {
                let extremes = glyphs.iter().flat_map(|measures| {
                    measures.extremes.iter().map(|edge| Extreme::of(edge, measures.glyph.source, &ruler))
                });
                Heights::learn(&Vec::from_iter(extremes), ruler.blur)
            }
        };
        Self { ruler, heights, standards }
    }
}

/// What is measured in one glyph.
struct Measures<'a, C> {
    glyph: &'a Specimen<'a, C>,
    widths: Vec<Width>,
    /// Its bottom and its top.
    extremes: Vec<Edge>,
}

impl<'a, C: Joined> Measures<'a, C> {
    fn of(glyph: &'a Specimen<C>, ruler: &Ruler) -> Self {
        let [vertical, horizontal] = Axis::BOTH.map(|axis| edges(glyph.contours, axis, ruler));
        Self {
            glyph,
            widths: [&vertical, &horizontal]
                .into_iter()
                .flat_map(|edges| widths(edges, glyph.contours, ruler.unit))
                .collect(),
            extremes: if glyph.class == GlyphClass::Ideograph {
                vec![]
            } else {
                Edge::outermost(&horizontal).copied().collect()
            },
        }
    }

    fn classed(&self) -> impl Iterator<Item = (WidthClass, Width)> {
        self.widths.iter().map(|width| (WidthClass::of(width, self.glyph.class), *width))
    }

    /// How much wider than measured the bar at a top or a bottom is. Half of that lies beyond the edge.
    fn widening(&self, edge: &Edge, standards: &Standards) -> f64 {
        let bounds = |side: &Edge| side.axis == Axis::Y && side.node == edge.node;
        let bar =
            self.widths.iter().find(|width| width.role != Role::Bowl && (bounds(&width.from) || bounds(&width.to)));
        bar.and_then(|bar| Some(standards.find(bar, self.glyph.class)? - bar.value)).unwrap_or(0.0)
    }
}
