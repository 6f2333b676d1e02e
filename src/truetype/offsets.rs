//! Integer offsets for components. Their rounding adds to the error of the base, and the sum must keep the bound.

use std::collections::BTreeSet;

use kurbo::{Affine, Vec2};

use super::assembly::Placement;
use super::band::Allowance;
use super::goal::{Goal, Price};
use super::params::{CheckedGlyph, SearchParams};
use super::point_errors::{ComponentUse, PointErrors, integer_around};
use super::weights as w;
use crate::anatomy::GlyphClass;
use crate::error::Result;
use crate::font::{Component, Glyphs, Shifts, Stored, stored_matrix};
use crate::outline::flat::FlatOutline;
use crate::outline::overlap::MOST_CROSSINGS;
use crate::outline::placed::PlacedParts;
use crate::outline::quadratic::Quadratic;
use crate::outline::space::Space;
use crate::outline::variable::{Region, VariableOutline};
use crate::outline::{Outline, hull};
use crate::verify::{Distance, distance};

impl Placement {
    fn linear(&self) -> Affine {
        self.affine.with_translation(Vec2::ZERO)
    }

    /// Its offset in each master of a space, in new units.
    fn offsets(&self, space: &Space, factor: f64) -> Vec<Vec2> {
        let shift =
            |region: &Region| self.shifts.iter().filter(|(other, _)| other == region).map(|&(_, shift)| shift).sum();
        space.values(self.affine.translation(), shift).into_iter().map(|offset| offset * factor).collect()
    }

    /// What this use asks of its base, if each offset is rounded to the nearest.
    pub fn usage(&self, factor: f64) -> ComponentUse {
        let space = space_of(self.shifts.iter().map(|(region, _)| region));
        let (wanted, mut stored) = (self.offsets(&space, factor), Vec::<Vec2>::new());
        for (master, &offset) in wanted.iter().enumerate() {
            let base = space.base(master).of(|earlier| stored[earlier]);
            stored.push(base + (offset - base).round());
        }
        let back = if self.linear().determinant().abs() > w::SAME_PLACE {
            self.linear().inverse()
        } else {
            Affine::scale(0.0)
        };
        let misses = stored
            .iter()
            .zip(wanted)
            .map(|(&offset, wanted)| (back * (offset - wanted).to_point()).to_vec2())
            .collect();
        ComponentUse { stretch: self.affine.spectral_norm(), space, misses }
    }
}

fn space_of<'a>(regions: impl Iterator<Item = &'a Region>) -> Space {
    Space::new(Vec::from_iter(BTreeSet::from_iter(regions.cloned())))
}

/// The room that all its uses leave a static base.
pub(super) fn allowance(uses: &[ComponentUse], params: &SearchParams) -> Allowance {
    let stretch = uses.iter().map(|usage| usage.stretch).fold(1.0, f64::max);
    // A use that is reduced has room to spare.
    let shifts = Vec::from_iter(uses.iter().map(|usage| usage.misses[0] * usage.stretch.min(1.0).powi(2)));
    Allowance { limit: params.limit() / stretch, shifts: vec![] }.shifted(&shifts)
}

/// A glyph that is drawn in full, and may serve as a base.
#[derive(Clone, Default)]
pub(super) struct Finished {
    pub checked: CheckedGlyph,
    /// In a variable font, how far each point lies from the source's.
    pub errors: PointErrors,
    /// What a fitted base was measured from, which may have other contours than the font stores.
    pub source: Option<Outline>,
}

/// Points that have no error.
impl From<Quadratic> for Finished {
    fn from(glyph: Quadratic) -> Self {
        Self { checked: CheckedGlyph { glyph: glyph.into(), ..CheckedGlyph::default() }, ..Self::default() }
    }
}

/// One component with integer offsets, and its outlines in new units.
struct PlacedComponent {
    component: Component,
    shifts: Shifts,
    source: Outline,
    result: Outline,
    error: Distance,
    location: Vec<f64>,
}

pub(super) struct ComponentPlacer<'a> {
    pub glyphs: &'a Glyphs<'a>,
    pub goal: &'a Goal<'a>,
    pub params: &'a SearchParams<'a>,
    pub bases: &'a [Option<Finished>],
}

impl ComponentPlacer<'_> {
    /// A glyph as components, unless that would break the bound, open or close a gap between them, or change what
    /// they fill.
    pub fn composite(&self, id: usize, parts: &[Placement], class: GlyphClass) -> Result<Option<CheckedGlyph>> {
        let mut placed = vec![];
        for part in parts {
            let Some(base) = &self.bases[part.base] else { return Ok(None) };
            // The edges of a tile were pinned where it stands itself.
            let offset = part.affine.translation() * self.params.factor;
            let slips = class == GlyphClass::Tile && (offset.round() - offset).length() > w::SAME_PLACE;
            let source = match &base.source {
                Some(source) => VariableOutline::new(source.clone(), []),
                None if base.checked.error.max == 0.0 && self.params.factor == 1.0 => {
                    base.checked.glyph.varied().outline
                }
                None => self.glyphs.varied(part.base)?.outline,
            };
            let placed_part = if slips { None } else { self.place(part, &source, base) };
            match placed_part {
                Some(component) => placed.push(component),
                None => return Ok(None),
            }
        }
        let Some(meet) = self.meet(&placed) else { return Ok(None) };
        let worst = placed.iter().max_by(|a, b| a.error.max.total_cmp(&b.error.max));
        let (error, location) = worst.map(|placed| (placed.error.clone(), placed.location.clone())).unwrap_or_default();
        // A fit may have turned the contours of a base round or merged them, so that a part which cut a hole fills it.
        if self.goal.price == Price::Points && !self.glyphs.font.is_variable() {
            let source =
                || self.goal.static_fit().map_or_else(|| self.glyphs.outline(id), |fit| fit.held_to(self.glyphs, id));
            let parts = PlacedParts(placed.iter().map(|placed| placed.result.clone()).collect());
            if !parts.fill_as(source, error.max, self.params.bound.flattening_error())? {
                return Ok(None);
            }
        }
        let bases = || parts.iter().filter_map(|part| self.bases[part.base].as_ref()).map(|base| &base.checked);
        let (components, shifts) = placed.into_iter().map(|placed| (placed.component, placed.shifts)).unzip();
        Ok(Some(CheckedGlyph {
            glyph: Stored { shifts, ..Stored::composite(components, meet) },
            error,
            location,
            fallback: bases().any(|base| base.fallback),
            overlaps: bases()
                .map(|base| base.overlaps)
                .find(|&overlaps| overlaps != Default::default())
                .unwrap_or_default(),
        }))
    }

    fn place(&self, part: &Placement, source: &VariableOutline, base: &Finished) -> Option<PlacedComponent> {
        let SearchParams { factor, bound, .. } = *self.params;
        let shifts = part.shifts.iter().map(|(region, shift)| (region, *shift * factor));
        let source = source.clone().placed(part.affine.then_scale(factor), false, shifts);
        let result = base.checked.glyph.varied().outline;
        let space = space_of(
            source.deltas.iter().chain(&result.deltas).map(|delta| &delta.region).chain(base.errors.regions()),
        );
        let wanted = part.offsets(&space, factor);
        let with = |offsets: Vec<Vec2>| {
            let is_exact = offsets.iter().zip(&wanted).all(|(a, b)| (*a - *b).length() < w::SAME_PLACE);
            let mut deltas = space.vector_deltas(offsets).into_iter().map(Vec2::round);
            let affine = stored_matrix(part.affine).with_translation(deltas.next()?);
            let shifts: Shifts =
                space.regions.iter().cloned().zip(deltas).filter(|&(_, shift)| shift != Vec2::ZERO).collect();
            let result = result.clone().placed(affine, false, shifts.iter().map(|(region, shift)| (region, *shift)));
            let (mut error, mut location) = (Distance::default(), vec![]);
            let stretch = affine.spectral_norm();
            if is_exact
                && part.linear() == stored_matrix(affine)
                && bound.holds_enlarged(base.checked.error.max, stretch)
            {
                let Distance { max, mean, at, .. } = base.checked.error;
                error = Distance { max: max * stretch, mean: mean * stretch, at: affine * at, over: vec![] };
                location.clone_from(&base.checked.location);
            } else {
                for peak in space.peaks() {
                    let [a, b] = [&source, &result].map(|outline| {
                        FlatOutline::new(&outline.at(&peak.location).visible(), bound.flattening_error())
                    });
                    let measured = distance(&a, &b, bound.tolerance, bound.precision());
                    // The offsets of a variable glyph are proven already, point by point.
                    if !measured.over.is_empty() && !self.glyphs.font.is_variable() {
                        return None;
                    }
                    if measured.max > error.max {
                        (error, location) = (measured, peak.location);
                    }
                }
            }
            let component =
                Some(Component { base: part.base, affine, turned: false }).filter(Component::suits_true_type)?;
            let [source, result] = [source.default.clone(), result.default].map(Outline::visible);
            Some(PlacedComponent { component, shifts, source, result, error, location })
        };
        if self.glyphs.font.is_variable() {
            if part.linear() != stored_matrix(part.affine) {
                return None;
            }
            return with(base.errors.integer_offsets(&space, part.linear(), &wanted, self.params.proven_limit())?);
        }
        // The best offset gives an accent the top that its like have. A renderer has rounded an instance's to the
        // nearest.
        let top = |outline: Outline| outline.bounds().map_or(0.0, |bounds| bounds.y1);
        let source_top = top(source.default.clone()) / factor;
        let rise =
            f64::from(self.params.snaps.height(source_top, factor)) - top(result.default.transformed(part.linear()));
        let miss = |offset: &Vec2| {
            (*offset - wanted[0]).hypot2()
                + if (offset.y - rise).abs() < 0.5 || self.params.is_autohinted { 0.0 } else { w::OFF_HEIGHT }
        };
        let mut offsets = Vec::from_iter(integer_around(wanted[0]));
        offsets.sort_by(|a, b| miss(a).total_cmp(&miss(b)));
        offsets.into_iter().find_map(|offset| with(vec![offset]))
    }

    /// Whether any components meet each other. `None` unless they are the ones that meet in the source.
    fn meet(&self, parts: &[PlacedComponent]) -> Option<bool> {
        if parts.len() > w::MOST_ASSEMBLED {
            return None;
        }
        let bound = &self.params.bound;
        let boxes = Vec::from_iter(
            parts.iter().map(|placed| hull(placed.source.segments()).inflate(bound.tolerance, bound.tolerance)),
        );
        let meet = |a: &Outline, b: &Outline| {
            let crossings = |outlines: &[&Outline]| {
                let contours = outlines.iter().flat_map(|outline| &outline.contours).map(Vec::as_slice);
                FlatOutline::of_chains(contours, bound.flattening_error()).crossings(MOST_CROSSINGS).len()
            };
            crossings(&[a, b]) > crossings(&[a]) + crossings(&[b])
        };
        let pairs = (0..parts.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let mut near = pairs.filter(|&(a, b)| boxes[a].overlaps(boxes[b])).map(|(a, b)| (&parts[a], &parts[b]));
        near.try_fold(false, |any, (a, b)| {
            let in_result = meet(&a.result, &b.result);
            (in_result == meet(&a.source, &b.source)).then_some(any || in_result)
        })
    }
}
