//! Decides what the next search keeps of the glyphs that the autohinter draws differently.

use std::collections::BTreeSet;

use super::FontPass;
use crate::font::web::autohint::Difference;
use crate::truetype::assembly::Placement;
use crate::truetype::params::Keep;

impl FontPass<'_> {
    /// Makes the next search keep more of some glyphs, or of their components. Gives those for which it could.
    pub fn keep_more_of(&mut self, differences: &[Difference]) -> BTreeSet<usize> {
        let is_open = |id: usize| self.keep[id] != Keep::Points;
        let is_simple = |difference: &&Difference| self.assemblies[difference.id].is_empty();
        let simple = differences.iter().filter(is_simple).filter(|difference| is_open(difference.id));
        let (mut changed, mut nested) = (BTreeSet::from_iter(simple.map(|difference| difference.id)), vec![]);
        for &Difference { id, place } in differences.iter().filter(|difference| !is_simple(difference)) {
            let parts = &self.assemblies[id];
            if parts.iter().any(|part| changed.contains(&part.base)) {
                continue;
            }
            // Order costs least to keep. Beyond that, the likeliest cause is the part that covers most of the place.
            let unordered =
                Vec::from_iter(parts.iter().map(|part| part.base).filter(|&base| self.keep[base] < Keep::Order));
            let covered = |part: &&Placement| {
                let bounds =
                    self.glyphs.outline(part.base).ok().and_then(|outline| outline.bounds()).unwrap_or_default();
                part.affine.transform_rect_bbox(bounds).intersect(place).area()
            };
            match parts.iter().filter(|part| is_open(part.base)).max_by(|a, b| covered(a).total_cmp(&covered(b))) {
                Some(_) if !unordered.is_empty() => changed.extend(unordered),
                Some(part) => changed.extend([part.base]),
                // Components that were found here may come in another order than its contours did.
                None if !self.glyphs.is_composite(id) => changed.extend([id]),
                // A renderer rounds a scaled component at each level, so nesting matters.
                None => nested.push(id),
            }
        }
        changed.iter().for_each(|&id| self.keep[id] = self.keep[id].more());
        while let Some(id) = nested.pop() {
            let components = self.glyphs.components(id).ok().flatten().unwrap_or_default();
            if !components.is_empty() && self.keep[id] != Keep::Points && self.own_components(id).is_some() {
                self.keep[id] = Keep::Points;
                changed.insert(id);
                nested.extend(components.iter().map(|component| component.base));
            }
        }
        changed.iter().for_each(|&id| self.assemblies[id].clear());
        changed
    }

    /// Makes it keep all their points. Gives those that had not.
    pub fn keep_points_of(&mut self, ids: &[usize]) -> BTreeSet<usize> {
        let bases = ids.iter().flat_map(|&id| &self.assemblies[id]).map(|part| part.base);
        let drawn = ids.iter().copied().filter(|&id| self.assemblies[id].is_empty());
        let changed = BTreeSet::from_iter(bases.chain(drawn).filter(|&id| self.keep[id] != Keep::Points));
        changed.iter().for_each(|&id| self.keep[id] = Keep::Points);
        changed
    }
}
