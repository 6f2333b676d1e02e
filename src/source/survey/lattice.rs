//! Finds the lattice that the sides of polygons lie on, even if it was rounded into another em.

use std::collections::BTreeMap;

use super::weights as w;
use crate::outline::Seg;

/// A length in x or y, and the number of sides that have it.
struct Extent {
    length: f64,
    count: f64,
}

/// The coarsest spacing of which nearly all sides are multiples, to within less than `slack` units. A
/// side between two rounded vertices misses a multiple by less than one.
pub(crate) fn lattice<'a>(sides: impl Iterator<Item = &'a Seg>, slack: f64, em: f64) -> Option<f64> {
    let mut counts = BTreeMap::new();
    for length in sides.flat_map(|seg| [seg.chord().x.abs(), seg.chord().y.abs()]).filter(|&length| length >= 0.5) {
        *counts.entry((length * w::EXTENT_STEPS).round() as u32).or_insert(0.0) += 1.0;
    }
    let extents: Vec<Extent> =
        counts.into_iter().map(|(steps, count)| Extent { length: f64::from(steps) / w::EXTENT_STEPS, count }).collect();
    let total: f64 = extents.iter().map(|extent| extent.count).sum();
    let share = |test: &dyn Fn(f64) -> bool| {
        extents.iter().filter(|extent| test(extent.length)).map(|extent| extent.count).sum::<f64>() / total
    };
    let is_lattice = |&cell: &f64| {
        let fits = |length: f64| miss(length, cell) < (slack - 1e-6).min(w::MOST_MISS * cell);
        let by_chance = (1..=w::CHANCE_TRIALS).filter(|&length| fits(f64::from(length) + (3.0 * cell).ceil())).count();
        let chance = by_chance as f64 / f64::from(w::CHANCE_TRIALS);
        (w::SMALLEST_CELL..=em / 4.0).contains(&cell)
            && chance < w::MOST_CHANCE
            && share(&|length| length < 1.5 * cell && fits(length)) > w::SINGLE_CELLS
            && 1.0 - share(&fits) < w::MISSES * (1.0 - chance)
    };
    let common = extents.iter().filter(|extent| extent.count > w::COMMON_EXTENT * total).take(w::GUESSES);
    let guesses = common.flat_map(|extent| [0.0, 0.25, 0.5].map(|rounded_off| extent.length + rounded_off));
    if total < w::LEAST_EXTENTS {
        return None;
    }
    guesses.map(|guess| refine(guess, &extents)).filter(is_lattice).max_by(f64::total_cmp)
}

/// The distance to the nearest multiple.
fn miss(length: f64, cell: f64) -> f64 {
    (length - (length / cell).round().max(1.0) * cell).abs()
}

/// The cell that best explains the extents near the multiples of a guess.
fn refine(mut cell: f64, extents: &[Extent]) -> f64 {
    for most in w::REFINING_MULTIPLES {
        let (mut sum, mut squares) = (0.0, 0.0);
        for extent in extents
            .iter()
            .filter(|extent| extent.length < most * cell && miss(extent.length, cell) < w::REFINING_MISS * cell)
        {
            let multiple = (extent.length / cell).round();
            sum += extent.count * multiple * extent.length;
            squares += extent.count * multiple * multiple;
        }
        cell = if squares > 0.0 { sum / squares } else { cell };
    }
    if (cell - cell.round()).abs() < w::NEARLY_INTEGER * cell { cell.round() } else { cell }
}
