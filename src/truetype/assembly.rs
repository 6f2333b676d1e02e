//! Which glyphs are stored as components of others.

use std::collections::BTreeMap;

use kurbo::{Affine, Point, Vec2};
use rustc_hash::FxHashMap;

use super::copies::ContourKey;
use super::weights as w;
use crate::error::Result;
use crate::font::{Component, Glyphs, Shifts};
use crate::outline::variable::{Region, VariableOutline};
use crate::parallel::each_glyph;

/// A glyph without components, as another places it. Lengths are in the source's units.
#[derive(Clone)]
pub(super) struct Placement {
    pub base: usize,
    pub affine: Affine,
    pub shifts: Shifts,
}

/// For each glyph, the glyphs that it is put together from. One that is drawn in full has none. Without `finds_more`,
/// they are the source's own components.
pub(super) fn assemblies(glyphs: &Glyphs, finds_more: bool) -> Result<Vec<Vec<Placement>>> {
    let font = glyphs.font;
    let mut all = each_glyph(font.len(), |id| given(glyphs, id))?;
    let shape_keys = each_glyph(font.len(), |id| {
        let outline =
            if finds_more && all[id].is_empty() { glyphs.variable_outline(id)? } else { VariableOutline::default() };
        Ok(Vec::from_iter((0..outline.default.contours.len()).map(|contour| VariableOutlineKey::of(&outline, contour))))
    })?;
    found(&shape_keys, &mut all);
    // A glyph that is painted large needs a finer bound than its parts have.
    font.painted.keys().for_each(|&id| all[id].clear());
    Ok(all)
}

/// The source's own components, without nesting, if TrueType can hold them.
fn given(glyphs: &Glyphs, id: usize) -> Result<Vec<Placement>> {
    let Some(components) = glyphs.components(id)? else { return Ok(vec![]) };
    // This finds cycles, and glyphs that would grow too large.
    glyphs.parts(id, &components)?;
    let (mut pending, mut placements) =
        (vec![Placement { base: id, affine: Affine::IDENTITY, shifts: vec![] }], vec![]);
    while let Some(outer) = pending.pop() {
        let glyph = glyphs.varied(outer.base)?;
        let has_contours = !glyph.outline.default.contours.is_empty();
        let is_turned = glyph.components.iter().any(|(component, _)| component.turned);
        if is_turned || (has_contours && !glyph.components.is_empty()) {
            return Ok(vec![]);
        }
        let linear = outer.affine.with_translation(Vec2::ZERO);
        for (component, shifts) in glyph.components.into_iter().rev() {
            let inner = shifts.into_iter().map(|(region, shift)| (region, (linear * shift.to_point()).to_vec2()));
            let shifts = inner.chain(outer.shifts.iter().cloned()).collect();
            pending.push(Placement { base: component.base, affine: outer.affine * component.affine, shifts });
        }
        placements.extend(has_contours.then_some(outer));
    }
    let suits = |placement: &Placement| {
        Component { base: placement.base, affine: placement.affine.with_translation(Vec2::ZERO), turned: false }
            .suits_true_type()
    };
    Ok(if placements.iter().all(|placement| suits(placement) && glyphs.font.is_exported(placement.base)) {
        placements
    } else {
        vec![]
    })
}

/// A contour's shape in every master, and its place in each.
struct VariableOutlineKey {
    /// Of the default, and then of each region that changes it.
    shape: Vec<[i32; 2]>,
    points: usize,
    start: Point,
    shifts: BTreeMap<Region, Vec2>,
}

impl VariableOutlineKey {
    fn of(outline: &VariableOutline, contour: usize) -> Self {
        let ContourKey { shape, start } = ContourKey::of(&outline.default.contours[contour]);
        let mut shape_key = Self { points: shape.len(), shape, start, shifts: BTreeMap::new() };
        for delta in &outline.deltas {
            let ContourKey { shape, start } = ContourKey::of(&delta.outline.contours[contour]);
            if shape.iter().any(|&step| step != [0, 0]) {
                let tents = delta.region.0.iter().flat_map(|tent| [[tent.start, tent.peak], [tent.end, 0]]);
                shape_key.shape.extend(tents.map(|steps| steps.map(i32::from)).chain(shape));
            }
            shape_key.shifts.insert(delta.region.clone(), start.to_vec2());
        }
        shape_key
    }

    /// How a `base` that has the contour `other` must be placed for that to lie on this one.
    fn placement(&self, base: usize, other: &Self) -> Placement {
        let mut shifts = self.shifts.clone();
        other.shifts.iter().for_each(|(region, &shift)| *shifts.entry(region.clone()).or_default() -= shift);
        let shifts = shifts.into_iter().filter(|(_, shift)| shift.length() > w::SAME_PLACE).collect();
        Placement { base, affine: Affine::translate(self.start - other.start), shifts }
    }
}

impl Placement {
    fn is_same(&self, other: &Self) -> bool {
        let is_near = |a: Vec2, b: Vec2| (a - b).length() < w::SAME_PLACE;
        is_near(self.affine.translation(), other.affine.translation())
            && self.shifts.len() == other.shifts.len()
            && self.shifts.iter().zip(&other.shifts).all(|(a, b)| a.0 == b.0 && is_near(a.1, b.1))
    }
}

/// Finds the glyphs that only repeat the contours of others, as the accented letters of a CFF font do.
fn found(shape_keys: &[Vec<VariableOutlineKey>], all: &mut [Vec<Placement>]) {
    let size = |id: usize| shape_keys[id].iter().map(|shape_key| shape_key.points).sum::<usize>();
    let mut is_base = vec![false; all.len()];
    all.iter().flatten().for_each(|placement| is_base[placement.base] = true);
    let mut order: Vec<usize> =
        (0..shape_keys.len()).filter(|&id| (1..=w::MOST_ASSEMBLED).contains(&shape_keys[id].len())).collect();
    order.sort_by_key(|&id| (shape_keys[id].len(), !is_base[id]));
    // The glyphs that are drawn in full so far, by their first contour.
    let mut bases = FxHashMap::<&[[i32; 2]], Vec<usize>>::default();
    for id in order {
        let pays = |parts: &Vec<Placement>| !is_base[id] && size(id) > w::POINTS_FOR_COMPONENT * parts.len();
        match covered(&shape_keys[id], shape_keys, &bases).filter(pays) {
            Some(parts) => all[id] = parts,
            None => bases.entry(&shape_keys[id][0].shape).or_default().push(id),
        }
    }
}

/// Bases that together have exactly a glyph's contours.
fn covered(
    keys: &[VariableOutlineKey],
    shape_keys: &[Vec<VariableOutlineKey>],
    bases: &FxHashMap<&[[i32; 2]], Vec<usize>>,
) -> Option<Vec<Placement>> {
    let (mut left, mut parts) = (Vec::from_iter(0..keys.len()), vec![]);
    while !left.is_empty() {
        let mut best: Option<(Placement, Vec<usize>)> = None;
        for &first in &left {
            for &base in bases.get(&keys[first].shape[..]).into_iter().flatten().take(w::MOST_BASES_TRIED) {
                let (part, mut rest) = (keys[first].placement(base, &shape_keys[base][0]), left.clone());
                let takes = |shape_key: &VariableOutlineKey| {
                    let is_same = |&index: &usize| {
                        keys[index].shape == shape_key.shape && keys[index].placement(base, shape_key).is_same(&part)
                    };
                    rest.iter().position(is_same).map(|position| rest.remove(position)).is_some()
                };
                if shape_keys[base].iter().all(takes) && best.as_ref().is_none_or(|(_, other)| rest.len() < other.len())
                {
                    best = Some((part, rest));
                }
            }
        }
        if parts.len() >= w::MOST_FOUND {
            return None;
        }
        let (part, rest) = best?;
        parts.push(part);
        left = rest;
    }
    Some(parts)
}
