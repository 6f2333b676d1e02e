//! A glyph's own contours and its components, whichever format they came from.

use std::sync::Arc;

use kurbo::{Affine, Vec2};

use super::tables::Tables;
use crate::outline::quadratic::Quadratic;
use crate::outline::variable::{Delta, Region, VariableOutline};
use crate::outline::{Outline, PackedOutline, reverse};

#[derive(Clone)]
pub(crate) enum Outlines {
    /// `glyf` and `loca`, with the tables that place their glyphs.
    TrueType(Arc<Tables>),
    /// A `CFF ` or `CFF2` table.
    Cff(Arc<[u8]>),
    Stored(Arc<[Stored]>),
}

impl Default for Outlines {
    fn default() -> Self {
        Self::Stored(Arc::default())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Component {
    pub base: usize,
    pub affine: Affine,
    /// Whether the base's contours are turned round, as font editors do to a mirrored component.
    pub turned: bool,
}

/// A glyph that is held in memory.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Stored {
    pub outline: PackedOutline,
    pub components: Vec<Component>,
    /// The points of `outline`, as its source stored them.
    pub points: usize,
    /// The glyph as TrueType stores it, in the place of `outline`.
    pub quadratic: Option<Box<Quadratic>>,
    /// What each region adds to `outline`.
    pub deltas: Vec<(Region, PackedOutline)>,
    /// For each component of a glyph that varies, what the regions add to its offset.
    pub shifts: Vec<Shifts>,
    /// Whether a TrueType hinter must not round the offsets of its components to pixels.
    pub has_exact_offsets: bool,
}

pub(crate) type Shifts = Vec<(Region, Vec2)>;

/// A glyph's own contours and its components, with their variations.
#[derive(Clone, Default)]
pub(crate) struct VariableGlyph {
    pub outline: VariableOutline,
    pub components: Vec<(Component, Shifts)>,
}

impl From<VariableGlyph> for Stored {
    fn from(glyph: VariableGlyph) -> Self {
        let (components, shifts) = glyph.components.into_iter().unzip();
        let deltas = glyph.outline.deltas.into_iter().map(|delta| (delta.region, PackedOutline::new(&delta.outline)));
        Self { components, shifts, deltas: deltas.collect(), ..(&glyph.outline.default).into() }
    }
}

impl From<Quadratic> for Stored {
    fn from(glyph: Quadratic) -> Self {
        Self { points: glyph.points(), quadratic: Some(glyph.into()), ..Self::default() }
    }
}

impl Stored {
    /// A TrueType glyph that has only components.
    pub fn composite(components: Vec<Component>, has_overlaps: bool) -> Self {
        Self { components, ..Quadratic::new(vec![], has_overlaps).into() }
    }

    pub(super) fn own_outline(&self) -> Outline {
        self.quadratic.as_ref().map_or_else(|| self.outline.outline(), |glyph| glyph.outline())
    }

    pub fn varied(&self) -> VariableGlyph {
        let delta =
            |(region, outline): &(Region, PackedOutline)| Delta { region: region.clone(), outline: outline.outline() };
        let shifts = self.shifts.iter().cloned().chain(std::iter::repeat(vec![]));
        VariableGlyph {
            outline: match self.quadratic.as_ref().filter(|glyph| !glyph.deltas.is_empty()) {
                Some(glyph) => glyph.varied(),
                None => {
                    VariableOutline { default: self.own_outline(), deltas: self.deltas.iter().map(delta).collect() }
                }
            },
            components: self.components.iter().copied().zip(shifts).collect(),
        }
    }
}

impl From<&Outline> for Stored {
    fn from(outline: &Outline) -> Self {
        Self { outline: PackedOutline::new(outline), points: outline.points(), ..Self::default() }
    }
}

/// A glyph's own contours and its components.
#[derive(Clone, Debug, Default)]
pub(crate) struct Glyph {
    pub outline: Outline,
    pub components: Vec<Component>,
    /// The points of `outline`, as the format stores them.
    pub points: usize,
}

impl From<Outline> for Glyph {
    fn from(outline: Outline) -> Self {
        Self { points: outline.points(), outline, components: vec![] }
    }
}

impl Component {
    /// Whether TrueType can hold it: with an integer offset, and a matrix of 2.14 numbers.
    pub fn suits_true_type(&self) -> bool {
        let [matrix @ .., x, y] = self.affine.as_coeffs();
        !self.turned
            && matrix.iter().all(|value| (-2.0..1.9999).contains(value))
            && [x, y].iter().all(|value| value.fract() == 0.0 && value.abs() <= 32767.0)
    }

    /// The component as a file can hold it, with an integer offset.
    pub fn on_grid(self) -> Self {
        Self { affine: stored_matrix(self.affine).with_translation(self.affine.translation().round()), ..self }
    }

    /// A component of its base, as this one places it.
    pub fn then(&self, inner: &Self) -> Self {
        Self { base: inner.base, affine: self.affine * inner.affine, turned: self.turned != inner.turned }
    }

    /// The base's outline as this component draws it.
    pub fn place(&self, base: &Outline) -> Outline {
        let mut placed = base.transformed(self.affine);
        if self.turned {
            placed.contours.iter_mut().for_each(|contour| reverse(contour));
        }
        placed
    }
}

/// A component's matrix in the 2.14 numbers of a file, without its offset.
pub(crate) fn stored_matrix(affine: Affine) -> Affine {
    const STEPS: f64 = 16384.0;
    Affine::new(affine.as_coeffs().map(|value| (value * STEPS).round() / STEPS)).with_translation(Vec2::ZERO)
}

/// Where a glyph stands in vertical text.
#[derive(Clone, Copy)]
pub(crate) struct VerticalMetrics {
    pub advance: u16,
    /// The height of its origin.
    pub origin: i16,
}
