//! Reads glyphs from a font, whichever way it stores them, and resolves their components.

use read_fonts::tables::glyf::CompositeGlyphFlags;

use super::cff::CffGlyphs;
use super::glyf::GlyfGlyphs;
use super::glyf::gvar::Deltas;
use super::limits::{MOST_NESTING, MOST_POINTS, MOST_REGIONS};
use super::metrics::{Bounds, bounds, union};
use super::{Component, Font, Glyph, Outlines, Stored, VariableGlyph};
use crate::error::Result;
use crate::outline::Outline;
use crate::outline::quadratic::Quadratic;
use crate::outline::variable::VariableOutline;
use crate::parallel::each_glyph;

/// The most segments of a glyph, times the number of its masters.
const MOST_VARIED_SEGMENTS: usize = 2_000_000;

enum GlyphData<'a> {
    TrueType(GlyfGlyphs<'a>),
    Cff(Box<CffGlyphs<'a>>),
    Stored(&'a [Stored]),
}

/// The glyphs of one font.
pub(crate) struct Glyphs<'a> {
    pub font: &'a Font,
    source: GlyphData<'a>,
    deltas: Option<Deltas<'a>>,
}

impl Font {
    pub fn glyphs(&self) -> Result<Glyphs<'_>> {
        let source = match &self.outlines {
            Outlines::TrueType(tables) => GlyphData::TrueType(GlyfGlyphs::new(tables)?),
            Outlines::Cff(data) => GlyphData::Cff(Box::new(CffGlyphs::new(data, self.units_per_em)?)),
            Outlines::Stored(glyphs) => GlyphData::Stored(glyphs),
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
            GlyphData::TrueType(glyphs) => glyphs.get(id),
            GlyphData::Cff(glyphs) => glyphs.get(id).map(Glyph::from),
            GlyphData::Stored(all) => Ok(Glyph {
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
    pub fn varied(&self, id: usize) -> Result<VariableGlyph> {
        // Reading the default first holds the glyph to the limits.
        let Glyph { outline, components, .. } = self.get(id)?;
        let glyph = match (&self.source, &self.deltas) {
            (_, Some(deltas)) => deltas.get(id),
            (GlyphData::Cff(glyphs), _) if self.font.is_variable() => {
                glyphs.varied(id).map(|outline| VariableGlyph { outline, components: vec![] })
            }
            (GlyphData::Stored(all), _) => Ok(all[id].varied()),
            _ => Ok(VariableGlyph {
                outline: VariableOutline::new(outline, []),
                components: components.into_iter().map(|component| (component, vec![])).collect(),
            }),
        };
        let glyph = glyph.map_err(|cause| self.font.glyph_error(id, cause))?;
        self.check_varied(id, &glyph.outline).map(|()| glyph)
    }

    /// A glyph with its variations, and with its components drawn into it.
    pub fn variable_outline(&self, id: usize) -> Result<VariableOutline> {
        let glyph = self.varied(id)?;
        // This finds cycles, and glyphs that would grow too large.
        self.parts(id, &glyph.components.iter().map(|&(component, _)| component).collect::<Vec<_>>())?;
        self.drawn_in(id, glyph)
    }

    fn drawn_in(&self, id: usize, VariableGlyph { mut outline, components }: VariableGlyph) -> Result<VariableOutline> {
        for (Component { base, affine, turned }, shifts) in components {
            let shifts = shifts.iter().map(|(region, shift)| (region, *shift));
            outline.append(self.drawn_in(id, self.varied(base)?)?.placed(affine, turned, shifts));
            self.check_varied(id, &outline)?;
        }
        Ok(VariableOutline::new(outline.default, outline.deltas))
    }

    fn check_varied(&self, id: usize, varied: &VariableOutline) -> Result<()> {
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
            GlyphData::TrueType(glyphs) => {
                let glyph = glyphs.points_as_stored(id)?;
                if let Some(deltas) = &self.deltas { deltas.as_stored(id, glyph) } else { Some(glyph) }
            }
            GlyphData::Cff(_) => None,
            GlyphData::Stored(all) => all[id].quadratic.as_deref().cloned(),
        }
    }

    /// Whether TrueType's flag says that a glyph's contours or components overlap.
    pub fn has_overlap_flag(&self, id: usize) -> bool {
        match &self.source {
            GlyphData::TrueType(glyphs) => glyphs.has_overlap_flag(id),
            _ => self.quadratic(id).is_some_and(|glyph| glyph.has_overlaps),
        }
    }

    /// Whether it is a composite whose offsets a TrueType hinter rounds to pixels.
    pub fn rounds_offsets(&self, id: usize) -> bool {
        match &self.source {
            GlyphData::TrueType(glyphs) => glyphs.has_component_flag(id, CompositeGlyphFlags::ROUND_XY_TO_GRID),
            GlyphData::Cff(_) => false,
            GlyphData::Stored(all) => !all[id].components.is_empty() && !all[id].has_exact_offsets,
        }
    }

    pub fn is_composite(&self, id: usize) -> bool {
        match &self.source {
            GlyphData::TrueType(glyphs) => glyphs.is_composite(id),
            GlyphData::Cff(_) => false,
            GlyphData::Stored(all) => !all[id].components.is_empty(),
        }
    }

    /// A glyph's components, if it has any.
    pub fn components(&self, id: usize) -> Result<Option<Vec<Component>>> {
        self.is_composite(id).then(|| Ok(self.get(id)?.components)).transpose()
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

    /// The box of all glyphs.
    pub(super) fn ink(&self) -> Result<Bounds> {
        Ok(union(&each_glyph(self.font.len(), |id| Ok(bounds(&self.outline(id)?)))?))
    }

    /// Every glyph that the components of glyph `id` draw, at any depth, and how it is placed.
    pub fn parts(&self, id: usize, components: &[Component]) -> Result<Vec<(Component, Glyph)>> {
        let mut pending: Vec<(Component, usize)> = components.iter().rev().map(|&component| (component, 1)).collect();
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
            pending.extend(base.components.iter().rev().map(|inner| (component.then(inner), depth + 1)));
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
