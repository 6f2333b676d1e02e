//! What a font is built of: edges, stems, heights, slant and repeated parts.
//!
//! Each is found here and nowhere else. The style reads them in the fits of a noisy source, and the hints, the audit
//! and the editor in finished outlines. They differ only in the [`Ruler`] that they measure with.

mod case;
mod edges;
mod groups;
mod heights;
pub(crate) mod parts;
mod ruler;
mod stems;
mod weights;

pub(crate) use case::Case;
pub(crate) use edges::{Edge, Form, NodeId, edges};
pub(crate) use heights::{Extreme, Height, Heights, ZONE_LETTERS, Zone, zones};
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
    pub case: Case,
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
        let measure = |glyph: &Specimen<C>| {
            let [upright, level] = Axis::BOTH.map(|axis| edges(glyph.contours, axis, &ruler));
            let widths = [&upright, &level].into_iter().flat_map(|edges| widths(edges, glyph.contours, ruler.unit));
            let widths: Vec<_> = widths.map(|width| (WidthClass::of(&width, glyph.case), width.value)).collect();
            let extremes = Edge::outermost(&level).filter(|_| glyph.case != Case::Strokes);
            (extremes.map(|edge| Extreme::of(edge, glyph.source, &ruler)).collect(), widths)
        };
        let (extremes, widths): (Vec<Vec<Extreme>>, Vec<_>) = glyphs.par_iter().map(measure).unzip();
        Self {
            heights: Heights::learn(&extremes.concat(), ruler.blur),
            standards: Standards::learn(widths.into_iter().flatten(), ruler.blur),
            ruler,
        }
    }
}
