//! Reads glyphs from a font, whichever way it stores them, and resolves their components.

use std::sync::Arc;

use kurbo::{Affine, Vec2};

use super::cff::CffGlyphs;
use super::glyf::GlyfGlyphs;
use super::variable::Deltas;
use super::{Font, tables::Tables};
use crate::error::Result;
use crate::outline::quadratic::Quadratic;
use crate::outline::varied::{Delta, Region, Varied};
use crate::outline::{Compact, Outline, reverse};

/// Components nest this deep at most.
pub(crate) const MOST_NESTING: usize = 32;
/// A glyph holds at most this many points and components, with its components resolved.
pub(super) const MOST_POINTS: usize = 250_000;
/// A glyph varies in at most this many regions. A charstring's stack could not hold many more deltas.
pub(crate) const MOST_REGIONS: usize = 400;
/// The most segments of a glyph, times the number of its masters.
const MOST_VARIED_SEGMENTS: usize = 2_000_000;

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
    /// The glyph as TrueType stores it, in the place of `outline`.
    pub quadratic: Option<Box<Quadratic>>,
    /// What each region adds to `outline`.
    pub deltas: Vec<(Region, Compact)>,
    /// For each component of a glyph that varies, what the regions add to its offset.
    pub shifts: Vec<Shifts>,
}

pub(crate) type Shifts = Vec<(Region, Vec2)>;

/// A glyph's own contours and its components, with their variations.
#[derive(Clone, Default)]
pub(crate) struct VariedGlyph {
    pub outline: Varied,
    pub components: Vec<(Component, Shifts)>,
}

impl From<VariedGlyph> for Stored {
    fn from(glyph: VariedGlyph) -> Self {
        let (components, shifts) = glyph.components.into_iter().unzip();
        let deltas = glyph.outline.deltas.into_iter().map(|delta| (delta.region, Compact::new(&delta.outline)));
        Self { components, shifts, deltas: deltas.collect(), ..(&glyph.outline.default).into() }
    }
}

impl From<Quadratic> for Stored {
    fn from(glyph: Quadratic) -> Self {
        Self { points: glyph.points(), quadratic: Some(glyph.into()), ..Self::default() }
    }
}

impl Stored {
    fn own_outline(&self) -> Outline {
        self.quadratic.as_ref().map_or_else(|| self.outline.outline(), |glyph| glyph.outline())
    }

    fn varied(&self) -> VariedGlyph {
        let delta =
            |(region, outline): &(Region, Compact)| Delta { region: region.clone(), outline: outline.outline() };
        let shifts = self.shifts.iter().cloned().chain(std::iter::repeat(vec![]));
        VariedGlyph {
            outline: Varied { default: self.own_outline(), deltas: self.deltas.iter().map(delta).collect() },
            components: self.components.iter().copied().zip(shifts).collect(),
        }
    }
}

impl From<&Outline> for Stored {
    fn from(outline: &Outline) -> Self {
        Self { outline: Compact::new(outline), points: outline.points(), ..Self::default() }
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
    /// Whether TrueType can hold it: with a whole offset, and a matrix of 2.14 numbers.
    pub fn suits_true_type(&self) -> bool {
        let [matrix @ .., x, y] = self.affine.as_coeffs();
        !self.turned
            && matrix.iter().all(|value| (-2.0..1.9999).contains(value))
            && [x, y].iter().all(|v| v.fract() == 0.0 && v.abs() <= 32767.0)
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

enum Source<'a> {
    TrueType(GlyfGlyphs<'a>),
    Cff(Box<CffGlyphs<'a>>),
    Stored(&'a [Stored]),
}

/// The glyphs of one font.
pub(crate) struct Glyphs<'a> {
    pub font: &'a Font,
    source: Source<'a>,
    deltas: Option<Deltas<'a>>,
}

impl Font {
    pub fn glyphs(&self) -> Result<Glyphs<'_>> {
        let source = match &self.outlines {
            Outlines::TrueType(tables) => Source::TrueType(GlyfGlyphs::new(tables)?),
            Outlines::Cff(data) => Source::Cff(Box::new(CffGlyphs::new(data, self.units_per_em)?)),
            Outlines::Stored(glyphs) => Source::Stored(glyphs),
        };
        let deltas = match &self.outlines {
            Outlines::TrueType(tables) if self.is_variable() => Some(Deltas::new(tables)?),
            _ => None,
        };
        Ok(Glyphs { font: self, source, deltas })
    }
}

impl Glyphs<'_> {
    /// A glyph as it is stored.
    pub fn get(&self, id: usize) -> Result<Glyph> {
        let glyph = match &self.source {
            Source::TrueType(glyphs) => glyphs.get(id),
            Source::Cff(glyphs) => glyphs.get(id).map(Glyph::from),
            Source::Stored(all) => Ok(Glyph {
                outline: if self.font.is_variable() { all[id].own_outline().visible() } else { all[id].own_outline() },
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

    /// A glyph as it is stored, with its variations.
    pub fn varied(&self, id: usize) -> Result<VariedGlyph> {
        // Reading the default first holds the glyph to the limits.
        let Glyph { outline, components, .. } = self.get(id)?;
        let glyph = match (&self.source, &self.deltas) {
            (_, Some(deltas)) => deltas.get(id),
            (Source::Cff(glyphs), _) if self.font.is_variable() => {
                glyphs.varied(id).map(|outline| VariedGlyph { outline, components: vec![] })
            }
            (Source::Stored(all), _) => Ok(all[id].varied()),
            _ => Ok(VariedGlyph {
                outline: Varied::new(outline, []),
                components: components.into_iter().map(|component| (component, vec![])).collect(),
            }),
        };
        let glyph = glyph.map_err(|cause| self.font.glyph_error(id, cause))?;
        self.check_varied(id, &glyph.outline).map(|()| glyph)
    }

    /// A glyph with its variations, and with its components drawn into it.
    pub fn varied_outline(&self, id: usize) -> Result<Varied> {
        let glyph = self.varied(id)?;
        // This finds cycles, and glyphs that would grow too large.
        self.parts(id, &glyph.components.iter().map(|&(component, _)| component).collect::<Vec<_>>())?;
        self.drawn_in(id, glyph)
    }

    fn drawn_in(&self, id: usize, VariedGlyph { mut outline, components }: VariedGlyph) -> Result<Varied> {
        for (Component { base, affine, turned }, shifts) in components {
            let shifts = shifts.iter().map(|(region, shift)| (region, *shift));
            outline.append(self.drawn_in(id, self.varied(base)?)?.placed(affine, turned, shifts));
            self.check_varied(id, &outline)?;
        }
        Ok(Varied::new(outline.default, outline.deltas))
    }

    fn check_varied(&self, id: usize, varied: &Varied) -> Result<()> {
        let cause = match varied.deltas.len() {
            count if count > MOST_REGIONS => format!("it varies in more than {MOST_REGIONS} regions"),
            count if count * varied.default.segments().count() > MOST_VARIED_SEGMENTS => {
                format!("its masters have more than {MOST_VARIED_SEGMENTS} segments")
            }
            _ if !varied.layers().all(Outline::in_range) => "a coordinate or a delta lies beyond ±32767".into(),
            _ => return Ok(()),
        };
        Err(self.font.glyph_error(id, cause))
    }

    /// A glyph's own points, if it is stored as TrueType stores it.
    pub fn quadratic(&self, id: usize) -> Option<Quadratic> {
        match &self.source {
            Source::TrueType(glyphs) => glyphs.points_as_stored(id),
            Source::Cff(_) => None,
            Source::Stored(all) => all[id].quadratic.as_deref().cloned(),
        }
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
