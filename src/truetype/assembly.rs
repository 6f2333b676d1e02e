//! Which glyphs are stored as components of others.

use std::collections::BTreeMap;

use kurbo::{Affine, Point, Vec2};
use rustc_hash::FxHashMap;

use super::copies::ContourPrint;
use super::weights as w;
use crate::error::Result;
use crate::font::{Component, Glyphs, Shifts};
use crate::outline::varied::{Region, Varied};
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
    let prints = each_glyph(font.len(), |id| {
        let outline = if finds_more && all[id].is_empty() { glyphs.varied_outline(id)? } else { Varied::default() };
        Ok(Vec::from_iter((0..outline.default.contours.len()).map(|contour| VariedPrint::of(&outline, contour))))
    })?;
    found(&prints, &mut all);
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
    let suits = |own: &Placement| {
        Component { base: own.base, affine: own.affine.with_translation(Vec2::ZERO), turned: false }.suits_true_type()
    };
    Ok(if placements.iter().all(|own| suits(own) && glyphs.font.is_exported(own.base)) { placements } else { vec![] })
}

/// A contour's shape in every master, and its place in each.
struct VariedPrint {
    /// Of the default, and then of each region that changes it.
    shape: Vec<[i32; 2]>,
    points: usize,
    start: Point,
    shifts: BTreeMap<Region, Vec2>,
}

impl VariedPrint {
    fn of(outline: &Varied, contour: usize) -> Self {
        let ContourPrint { shape, start } = ContourPrint::of(&outline.default.contours[contour]);
        let mut print = Self { points: shape.len(), shape, start, shifts: BTreeMap::new() };
        for delta in &outline.deltas {
            let ContourPrint { shape, start } = ContourPrint::of(&delta.outline.contours[contour]);
            if shape.iter().any(|&step| step != [0, 0]) {
                let tents = delta.region.0.iter().flat_map(|tent| [[tent.start, tent.peak], [tent.end, 0]]);
                print.shape.extend(tents.map(|steps| steps.map(i32::from)).chain(shape));
            }
            print.shifts.insert(delta.region.clone(), start.to_vec2());
        }
        print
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
fn found(prints: &[Vec<VariedPrint>], all: &mut [Vec<Placement>]) {
    let size = |id: usize| prints[id].iter().map(|print| print.points).sum::<usize>();
    let mut is_base = vec![false; all.len()];
    all.iter().flatten().for_each(|placement| is_base[placement.base] = true);
    let mut order: Vec<usize> =
        (0..prints.len()).filter(|&id| (1..=w::MOST_ASSEMBLED).contains(&prints[id].len())).collect();
    order.sort_by_key(|&id| (prints[id].len(), !is_base[id]));
    // The glyphs that are drawn in full so far, by their first contour.
    let mut bases = FxHashMap::<&[[i32; 2]], Vec<usize>>::default();
    for id in order {
        let pays = |parts: &Vec<Placement>| !is_base[id] && size(id) > w::POINTS_FOR_COMPONENT * parts.len();
        match covered(&prints[id], prints, &bases).filter(pays) {
            Some(parts) => all[id] = parts,
            None => bases.entry(&prints[id][0].shape).or_default().push(id),
        }
    }
}

/// Bases that together have exactly a glyph's contours.
fn covered(
    own: &[VariedPrint],
    prints: &[Vec<VariedPrint>],
    bases: &FxHashMap<&[[i32; 2]], Vec<usize>>,
) -> Option<Vec<Placement>> {
    let (mut left, mut parts) = (Vec::from_iter(0..own.len()), vec![]);
    while !left.is_empty() {
        let mut best: Option<(Placement, Vec<usize>)> = None;
        for &first in &left {
            for &base in bases.get(&own[first].shape[..]).into_iter().flatten().take(w::MOST_BASES_TRIED) {
                let (part, mut rest) = (own[first].placement(base, &prints[base][0]), left.clone());
                let takes = |print: &VariedPrint| {
                    let is_same = |&index: &usize| {
                        own[index].shape == print.shape && own[index].placement(base, print).is_same(&part)
                    };
                    rest.iter().position(is_same).map(|position| rest.remove(position)).is_some()
                };
                if prints[base].iter().all(takes) && best.as_ref().is_none_or(|(_, other)| rest.len() < other.len()) {
                    best = Some((part, rest));
                }
            }
        }
        let (part, rest) = best.filter(|_| parts.len() < w::MOST_FOUND)?;
        parts.push(part);
        left = rest;
    }
    Some(parts)
}
