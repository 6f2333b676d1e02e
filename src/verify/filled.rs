//! The distance between two glyphs that may differ in their overlaps.

use super::distance::{Distance, distance};
use crate::outline::Outline;
use crate::outline::fill::{FillDifference, deepest_difference};
use crate::outline::overlap::{Overlaps, PreparedOutline, prepare};

/// How far a flattened outline may stray, in thousandths of the em.
pub(crate) const FILLED_FLATTENING_ERROR: f64 = 0.01;

/// The least distance between two glyphs, each taken as its contours or as its filled shape. Contours that lie close
/// but fill differently do not count. Against an empty glyph it is the size of the other.
pub(crate) fn filled_distance(before: Outline, after: Outline, unit: f64) -> Distance {
    let measure = |a: &PreparedOutline, b: &PreparedOutline| {
        let mut found = distance(a.flattened(), b.flattened(), f64::INFINITY, FILLED_FLATTENING_ERROR * unit);
        if let Some(bounds) = before.bounds().or(after.bounds())
            && found.max.is_infinite()
        {
            found.max = bounds.size().to_vec2().length();
            found.mean = found.max;
        }
        found
    };
    let [old, new] = [&before, &after].map(|outline| prepare(outline.clone(), false, FILLED_FLATTENING_ERROR * unit));
    let plain = measure(&old, &new);
    if old.overlaps == Overlaps::None && new.overlaps == Overlaps::None {
        return plain;
    }
    let FillDifference { at, depth } = deepest_difference(old.flattened(), new.flattened());
    let explains_fill = |found: &Distance| depth <= found.max + 2.0 * FILLED_FLATTENING_ERROR * unit;
    if plain.max == 0.0 && explains_fill(&plain) {
        return plain;
    }
    let [old_filled, new_filled] = [(&before, &old), (&after, &new)].map(|(outline, kept)| {
        (kept.overlaps != Overlaps::None).then(|| prepare(outline.clone(), true, FILLED_FLATTENING_ERROR * unit))
    });
    let [old_filled, new_filled] = [old_filled.as_ref(), new_filled.as_ref()];
    let pairs = [old_filled.zip(new_filled), old_filled.zip(Some(&new)), Some(&old).zip(new_filled)];
    let others = pairs.into_iter().flatten().map(|(a, b)| measure(a, b));
    let least = [plain].into_iter().chain(others).filter(explains_fill).min_by(|a, b| a.max.total_cmp(&b.max));
    least.unwrap_or(Distance { max: depth, at, ..Distance::default() })
}
