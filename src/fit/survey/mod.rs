//! Works out from a sample of outlines how they were made, and on what grid.

mod plan;

pub(crate) use plan::Plan;
use rustc_hash::FxHashMap;

use crate::outline::{Outline, Seg, unit};

/// The grid of a font that was drawn with curves.
const FINE: f64 = 1000.0;

/// How a font's outlines were made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum OutlineKind {
    /// Drawn with curves and lines.
    Curves,
    /// Short straight sides that stand for curves.
    Polygons,
    /// Staircases that follow pixels.
    Pixels,
    /// Traced from a scan, with its noise.
    Tracing,
}

#[derive(Clone, Debug)]
pub(crate) struct Survey {
    pub kind: OutlineKind,
    pub grid: f64,
    pub reason: String,
}

fn survey(outlines: &[Outline], em: f64) -> Survey {
    let inked: Vec<&Outline> = outlines.iter().filter(|outline| !outline.contours.is_empty()).collect();
    let having = |test: fn(&Seg) -> bool| {
        inked.iter().copied().filter(|outline| outline.segments().all(test)).collect::<Vec<_>>()
    };
    let (stairs, polygons) = (having(Seg::is_level), having(Seg::is_line));
    let most = |some: &[&Outline]| !some.is_empty() && 10 * some.len() >= 8 * inked.len();
    let found = |kind, cell: f64, reason: String| {
        let grid = em / cell;
        Survey {
            kind,
            grid: if (grid - grid.round()).abs() < 0.002 * grid {
                grid.round()
            } else {
                (grid * 100.0).round() / 100.0
            },
            reason,
        }
    };
    let on_lattice = |what: &str, cell: f64| format!("{what} on a lattice of {} units", (cell * 100.0).round() / 100.0);
    if most(&stairs)
        && has_steps(&stairs)
        && let Some(cell) = lattice(sides(&stairs), 1.0, em)
            .or_else(|| lattice(steps(&stairs), 2.0, em))
            .or_else(|| unit_steps(&stairs, em))
    {
        return found(OutlineKind::Pixels, cell, on_lattice("staircases", cell));
    }
    let faceted = most(&polygons) && has_facets(&polygons, em);
    if faceted && let Some(cell) = lattice(sides(&polygons), 1.0, em).filter(|&cell| cell > em / FINE) {
        return found(OutlineKind::Polygons, cell, on_lattice("polygons", cell));
    }
    match noise(&inked, em, faceted).filter(|&cell| cell > 1.2 * em / FINE) {
        Some(cell) => {
            let (kind, what) =
                if faceted { (OutlineKind::Polygons, "polygons") } else { (OutlineKind::Tracing, "a rough tracing") };
            found(
                kind,
                em / (em / cell / 10.0).ceil() / 10.0,
                format!("{what} with no lattice, and noise of about {cell:.1} units"),
            )
        }
        None if faceted => found(OutlineKind::Polygons, em / FINE, "fine polygons with no coarser lattice".into()),
        None => found(OutlineKind::Curves, em / FINE, "drawn with curves and lines".into()),
    }
}

fn joins<'a>(outlines: &'a [&Outline]) -> impl Iterator<Item = (&'a Seg, &'a Seg)> {
    outlines
        .iter()
        .flat_map(|outline| &outline.contours)
        .flat_map(|contour| contour.iter().zip(contour.iter().cycle().skip(1)))
}

/// Whether level outlines have the many short sides of pixels, unlike a design made of bars.
fn has_steps(outlines: &[&Outline]) -> bool {
    let contours = outlines.iter().flat_map(|outline| &outline.contours);
    outlines.len() >= 20 || contours.map(Vec::len).max().unwrap_or(0) > 16
}

/// Whether polygons stand for curves: many of their vertices are blunt, between short sides.
fn has_facets(outlines: &[&Outline], em: f64) -> bool {
    let is_facet =
        |(a, b): &(&Seg, &Seg)| unit(a.chord()).dot(unit(b.chord())) > 0.7 && a.length().min(b.length()) < 0.12 * em;
    5 * joins(outlines).filter(is_facet).count() >= joins(outlines).count()
}

/// Staircases whose pixel is one font unit.
fn unit_steps(outlines: &[&Outline], em: f64) -> Option<f64> {
    let (steps, all) = (joins(outlines).filter(|(a, _)| a.length() == 1.0).count(), joins(outlines).count());
    (5 * steps >= all && em < FINE).then_some(1.0)
}

fn sides<'a>(outlines: &'a [&Outline]) -> impl Iterator<Item = &'a Seg> {
    joins(outlines).map(|join| join.0)
}

/// The sides between two that run the same way. Fattening the pixels does not change their length.
fn steps<'a>(outlines: &'a [&Outline]) -> impl Iterator<Item = &'a Seg> {
    let triples = outlines.iter().flat_map(|outline| &outline.contours).flat_map(|contour| contour.windows(3));
    triples.filter(|three| three[0].chord().dot(three[2].chord()) > 0.0).map(|three| &three[1])
}

/// The coarsest spacing of which nearly all sides are multiples, to within less than `slack` units. A
/// side between two rounded vertices misses a multiple by less than one.
fn lattice<'a>(sides: impl Iterator<Item = &'a Seg>, slack: f64, em: f64) -> Option<f64> {
    let mut counts = FxHashMap::default();
    for seg in sides {
        for extent in [seg.chord().x, seg.chord().y].into_iter().filter(|extent| extent.abs() >= 0.5) {
            *counts.entry((extent.abs() * 16.0).round() as u32).or_insert(0.0) += 1.0;
        }
    }
    let mut extents: Vec<(f64, f64)> =
        counts.into_iter().map(|(extent, count)| (f64::from(extent) / 16.0, count)).collect();
    extents.sort_by(|a, b| a.0.total_cmp(&b.0));
    let total: f64 = extents.iter().map(|extent| extent.1).sum();
    let fits = |extent: f64, cell: f64| {
        (extent - (extent / cell).round().max(1.0) * cell).abs() < (slack - 1e-6).min(0.45 * cell)
    };
    let refine = |mut cell: f64| {
        for multiples in [1.5, 2.5, 4.5, 8.5, 16.5, 40.0, 1e4] {
            let near = extents
                .iter()
                .filter(|e| e.0 < multiples * cell && (e.0 / cell - (e.0 / cell).round().max(1.0)).abs() < 0.42);
            let (sum, squares) = near.fold((0.0, 0.0), |(sum, squares), &(extent, count)| {
                let k = (extent / cell).round();
                (sum + count * k * extent, squares + count * k * k)
            });
            cell = if squares > 0.0 { sum / squares } else { cell };
        }
        if (cell - cell.round()).abs() < 0.002 * cell { cell.round() } else { cell }
    };
    // The share of sides that fit, beyond what whole numbers would reach by chance.
    let is_lattice = |&cell: &f64| {
        let share = extents.iter().filter(|e| fits(e.0, cell)).map(|e| e.1).sum::<f64>() / total;
        let chance =
            (1..=200).filter(|&extent| fits(f64::from(extent) + (3.0 * cell).ceil(), cell)).count() as f64 / 200.0;
        let shortest = extents.iter().filter(|e| e.0 < 1.5 * cell && fits(e.0, cell)).map(|e| e.1).sum::<f64>() / total;
        cell >= 1.9 && cell <= em / 4.0 && chance < 0.92 && shortest > 0.02 && 1.0 - share < 0.12 * (1.0 - chance)
    };
    let guesses = extents.iter().filter(|e| e.1 > 0.004 * total).take(12).flat_map(|e| [e.0, e.0 + 0.25, e.0 + 0.5]);
    guesses.map(refine).filter(is_lattice).max_by(f64::total_cmp).filter(|_| total >= 24.0)
}

/// The size of a rough outline's noise: how far its blunt joins stand out from their neighbours.
fn noise(outlines: &[&Outline], em: f64, faceted: bool) -> Option<f64> {
    let (mut heights, mut wobbles, mut all) = (vec![], 0, 0);
    for contour in outlines.iter().flat_map(|outline| &outline.contours) {
        let count = contour.len();
        let height = |i: usize| {
            let (u, v) = (contour[i % count].chord(), contour[(i + 1) % count].chord());
            (unit(u).dot(unit(v)) > 0.5 && u.length().max(v.length()) < 0.08 * em)
                .then(|| u.cross(v) / (u + v).length())
        };
        for (a, b) in (0..count).filter_map(|i| height(i).zip(height(i + 1))) {
            // Noise turns the outline now left and now right; a design turns one way for a while.
            wobbles += usize::from(a * b < 0.0);
            heights.push(if a * b < 0.0 || faceted { a.abs().min(b.abs()) } else { f64::NAN });
        }
        all += count;
    }
    heights.retain(|height| height.is_finite());
    heights.sort_by(f64::total_cmp);
    let rough = faceted || (wobbles as f64) > 0.15 * all as f64;
    (rough && heights.len() >= 50)
        .then(|| (heights[heights.len() / 2] * if faceted { 0.7 } else { 1.5 }).min(em / 150.0))
}
