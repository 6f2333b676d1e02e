//! Reads glyphs from a font, whichever way it stores them, and resolves their components.

use std::sync::Arc;

use kurbo::Affine;

use super::cff::CffGlyphs;
use super::glyf::GlyfGlyphs;
use super::{Font, tables::Tables};
use crate::error::Result;
use crate::outline::{Compact, Outline, reverse};

/// Components nest this deep at most.
pub(super) const MOST_NESTING: usize = 32;
/// A glyph holds at most this many points and components, with its components resolved.
pub(super) const MOST_POINTS: usize = 250_000;

#[derive(Clone)]
pub(crate) enum Outlines {
    /// `glyf` and `loca`, with the tables that place their glyphs.
    TrueType(Arc<Tables>),
    /// A `CFF ` or `CFF2` table.
    Cff(Arc<[u8]>),
    Stored(Arc<[Stored]>),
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
    pub outline: Compact,
    pub components: Vec<Component>,
    /// The points of `outline`, as its source stored them.
    pub points: usize,
}

impl From<&Outline> for Stored {
    fn from(outline: &Outline) -> Self {
        Self { outline: Compact::new(outline), components: vec![], points: outline.points() }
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
    /// The base's outline as this component draws it.
    pub fn place(&self, base: &Outline) -> Outline {
        let mut placed = base.transformed(self.affine);
        if self.turned {
            placed.contours.iter_mut().for_each(|contour| reverse(contour));
        }
        placed
    }
}

enum Source<'a> {
    TrueType(GlyfGlyphs<'a>),
    Cff(Box<CffGlyphs<'a>>),
    Stored(&'a [Stored]),
}

/// The glyphs of one font.
pub(crate) struct Glyphs<'a> {
    pub font: &'a Font,
    source: Source<'a>,
}

impl Font {
    pub fn glyphs(&self) -> Result<Glyphs<'_>> {
        let source = match &self.outlines {
            Outlines::TrueType(tables) => Source::TrueType(GlyfGlyphs::new(tables)?),
            Outlines::Cff(data) => Source::Cff(Box::new(CffGlyphs::new(data, self.units_per_em)?)),
            Outlines::Stored(glyphs) => Source::Stored(glyphs),
        };
        Ok(Glyphs { font: self, source })
    }
}

impl Glyphs<'_> {
    /// A glyph as it is stored.
    pub fn get(&self, id: usize) -> Result<Glyph> {
        let glyph = match &self.source {
            Source::TrueType(glyphs) => glyphs.get(id),
            Source::Cff(glyphs) => glyphs.get(id).map(Glyph::from),
            Source::Stored(all) => Ok(Glyph {
                outline: all[id].outline.outline(),
                components: all[id].components.clone(),
                points: all[id].points,
            }),
        };
        let glyph = glyph.map_err(|cause| self.font.glyph_error(id, cause))?;
        if let Some(lost) = glyph.components.iter().find(|component| component.base >= self.font.len()) {
            return Err(self.font.glyph_error(id, format!("its component {} is not in the font", lost.base)));
        }
        self.checked(id, glyph)
    }

    /// A glyph's components, if it has any.
    pub fn components(&self, id: usize) -> Result<Option<Vec<Component>>> {
        let has_some = match &self.source {
            Source::TrueType(glyphs) => glyphs.is_composite(id),
            Source::Cff(_) => false,
            Source::Stored(all) => !all[id].components.is_empty(),
        };
        has_some.then(|| Ok(self.get(id)?.components)).transpose()
    }

    /// A glyph with its components drawn into it.
    pub fn resolved(&self, id: usize) -> Result<Glyph> {
        let mut glyph = self.get(id)?;
        if glyph.components.is_empty() {
            return Ok(glyph);
        }
        for (component, base) in self.parts(id, &std::mem::take(&mut glyph.components))? {
            glyph.points += base.points;
            glyph.outline.contours.extend(component.place(&base.outline).contours);
        }
        self.checked(id, glyph)
    }

    pub fn outline(&self, id: usize) -> Result<Outline> {
        Ok(self.resolved(id)?.outline)
    }

    /// Every glyph that the components of glyph `id` draw, at any depth, and how it is placed.
    pub fn parts(&self, id: usize, components: &[Component]) -> Result<Vec<(Component, Glyph)>> {
        let mut pending: Vec<(Component, usize)> = components.iter().rev().map(|&c| (c, 1)).collect();
        let (mut parts, mut size) = (vec![], 0);
        while let Some((component, depth)) = pending.pop() {
            if depth > MOST_NESTING {
                let cause = format!("its components form a cycle or nest more than {MOST_NESTING} deep");
                return Err(self.font.glyph_error(id, cause));
            }
            let base = self.get(component.base)?;
            size += base.components.len() + base.points;
            if size > MOST_POINTS {
                return Err(self.font.glyph_error(id, format!("it has more than {MOST_POINTS} points and components")));
            }
            pending.extend(base.components.iter().rev().map(|inner| {
                let (affine, turned) = (component.affine * inner.affine, component.turned != inner.turned);
                (Component { base: inner.base, affine, turned }, depth + 1)
            }));
            parts.push((component, base));
        }
        Ok(parts)
    }

    fn checked(&self, id: usize, glyph: Glyph) -> Result<Glyph> {
        if glyph.points > MOST_POINTS {
            return Err(self.font.glyph_error(id, format!("it has more than {MOST_POINTS} points")));
        }
        if !glyph.outline.in_range() {
            return Err(self.font.glyph_error(id, "a coordinate lies beyond ±32767"));
        }
        Ok(glyph)
    }
}
