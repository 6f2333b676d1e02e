//! Works out from a sample of outlines how they were made, and on what grid.

mod lattice;
mod noise;
mod plan;

use std::collections::BTreeMap;

use lattice::lattice;
pub(crate) use plan::Plan;

use super::weights::survey as w;
use crate::outline::{Outline, Seg, neighbours, previous, unit};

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
    /// Straight sides that are the design, and stand for no curves.
    Angular,
}

#[derive(Clone, Debug)]
pub(crate) struct Survey {
    pub kind: OutlineKind,
    pub grid: f64,
    pub reason: String,
    /// The spacing of the lattice that polygons were found on, in font units.
    pub lattice: Option<f64>,
    /// The cell that a tracing is read at, in font units.
    pub noise: Option<f64>,
    /// Whether roughness is the design, as in a hand-drawn or a distressed font.
    pub is_rough: bool,
}

impl Survey {
    /// What is known of outlines that have no noise.
    fn plain(kind: OutlineKind, grid: f64, reason: String) -> Self {
        Self { kind, grid, reason, lattice: None, noise: None, is_rough: false }
    }
}

fn survey(outlines: &[Outline], em: f64) -> Survey {
    let inked: Vec<&Outline> = outlines.iter().filter(|outline| !outline.contours.is_empty()).collect();
    let having = |test: fn(&Seg) -> bool| {
        inked.iter().copied().filter(|outline| outline.segments().all(test)).collect::<Vec<_>>()
    };
    let (stairs, polygons) = (having(Seg::is_level), having(Seg::is_line));
    let most = |some: &[&Outline]| !some.is_empty() && some.len() as f64 >= w::MOST * inked.len() as f64;
    let found = |kind, cell: f64, reason: String| {
        let grid = em / cell;
        let grid =
            if (grid - grid.round()).abs() < w::WHOLE * grid { grid.round() } else { (grid * 100.0).round() / 100.0 };
        Survey {
            is_rough: kind == OutlineKind::Polygons && noise::zigzags(&polygons, em) > w::ZIGZAGS,
            ..Survey::plain(kind, grid, reason)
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
    let fine = em / w::FINE;
    let guessed = |cell: f64| em / (em / cell / 10.0).ceil().max(w::COARSEST_GUESS / 10.0) / 10.0;
    let polygon_lattice =
        most(&polygons).then(|| lattice(sides(&polygons), 1.0, em).filter(|&cell| cell > fine)).flatten();
    let is_sparse = |cell: f64| sides(&polygons).map(|side| side.length() - w::DENSE_SIDE * cell).sum::<f64>() > 0.0;
    if !polygon_lattice.is_some_and(is_sparse)
        && let Some(cell) = noise::tracing_cell(&inked, em / 1000.0)
    {
        let what = if most(&polygons) { "a noisy polyline" } else { "a tracing" };
        let reason = format!("{what} that strays by about {:.1} units", cell / w::CELL_PER_NOISE);
        let cell = cell.max(w::FINEST_TRACING_CELL * fine);
        let grid = (em / cell / w::GRID_STEP).round().max(1.0) * w::GRID_STEP;
        return match cell > w::DISTRESSED * fine {
            true => Survey {
                noise: Some(cell),
                is_rough: true,
                ..found(OutlineKind::Tracing, em / w::COARSEST_GUESS, format!("{reason}, which is kept as its look"))
            },
            false => Survey { noise: Some(em / grid), ..found(OutlineKind::Tracing, em / grid, reason) },
        };
    }
    if !most(&polygons) {
        return found(OutlineKind::Curves, fine, "drawn with curves and lines".into());
    }
    let Some(sag) = Facets::of(&polygons, em).sag(em) else {
        return found(OutlineKind::Angular, fine, "angular by design, so its corners are kept".into());
    };
    if let Some(cell) = polygon_lattice {
        return Survey { lattice: Some(cell), ..found(OutlineKind::Polygons, cell, on_lattice("polygons", cell)) };
    }
    match sag / w::SAG_IN_CELL {
        cell if cell > w::LEAST_NOISE * fine => found(
            OutlineKind::Polygons,
            guessed(cell),
            format!("polygons with no lattice, which stray by about {cell:.1} units"),
        ),
        _ => found(OutlineKind::Polygons, fine, "fine polygons with no coarser lattice".into()),
    }
}

fn joins<'a>(outlines: &'a [&Outline]) -> impl Iterator<Item = (&'a Seg, &'a Seg)> {
    outlines.iter().flat_map(|outline| &outline.contours).flat_map(|contour| neighbours(contour))
}

/// Whether level outlines have the many short sides of pixels, unlike a design made of bars.
fn has_steps(outlines: &[&Outline]) -> bool {
    let contours = outlines.iter().flat_map(|outline| &outline.contours);
    outlines.len() >= w::STAIRCASE_GLYPHS || contours.map(Vec::len).max().unwrap_or(0) > w::STAIRCASE_SIDES
}

/// What the gentle turns of polygons look like.
#[derive(Default)]
struct Facets {
    vertices: usize,
    gentle: usize,
    /// The vertices that start several gentle turns one way.
    arcs: usize,
    /// For each side between two gentle turns: how far the curve through its ends would stray from it.
    sags: Vec<f64>,
    /// How many of those sides have each width and height.
    shapes: BTreeMap<[i32; 2], usize>,
}

impl Facets {
    fn of(outlines: &[&Outline], em: f64) -> Self {
        let mut found = Self::default();
        for contour in outlines.iter().flat_map(|outline| &outline.contours) {
            let count = contour.len();
            let turn = |i: usize| {
                let (a, b) = (&contour[previous(i, count)], &contour[i % count]);
                let (u, v) = (unit(a.chord()), unit(b.chord()));
                (w::FACET_COSINES.contains(&u.dot(v)) && a.length().min(b.length()) < w::LONGEST_FACET * em)
                    .then(|| u.cross(v))
            };
            found.vertices += count;
            for (i, own) in (0..count).filter_map(|i| Some((i, turn(i)?))) {
                found.gentle += 1;
                found.arcs +=
                    usize::from((1..w::ARC_VERTICES).all(|k| turn(i + k).is_some_and(|next| next * own > 0.0)));
                if let Some(next) = turn(i + 1) {
                    found.sags.push(contour[i].length() * (own.abs() + next.abs()) / 16.0);
                    let chord = contour[i].chord().round();
                    *found.shapes.entry([chord.x.abs() as i32, chord.y.abs() as i32]).or_default() += 1;
                }
            }
        }
        found.sags.sort_by(f64::total_cmp);
        found
    }

    /// How far flattening strayed, if the facets look like a sampled curve.
    fn sag(&self, em: f64) -> Option<f64> {
        let quantile = |share: f64| self.sags.get((share * self.sags.len() as f64) as usize).copied();
        let share = |count: usize| count as f64 / self.vertices as f64;
        let mut counts: Vec<usize> = self.shapes.values().copied().collect();
        counts.sort_unstable();
        let stock: usize = counts.iter().rev().take(w::STOCK_FACETS).sum();
        let is_varied = self.sags.len() < w::LEAST_MEASURES || (stock as f64) < w::STOCK_SHARE * self.sags.len() as f64;
        let is_sampled = (share(self.arcs) >= w::ARCS && is_varied) || quantile(0.5)? < w::INVISIBLE_SAG * em / 1000.0;
        quantile(w::SAG_QUANTILE).filter(|_| is_sampled && share(self.gentle) >= w::FACETED)
    }
}

/// Staircases whose pixel is one font unit.
fn unit_steps(outlines: &[&Outline], em: f64) -> Option<f64> {
    let (steps, all) = (joins(outlines).filter(|(a, _)| a.length() == 1.0).count(), joins(outlines).count());
    (steps as f64 >= w::UNIT_STEPS * all as f64 && em < w::FINE).then_some(1.0)
}

fn sides<'a>(outlines: &'a [&Outline]) -> impl Iterator<Item = &'a Seg> {
    joins(outlines).map(|join| join.0)
}

/// The sides between two that run the same way. Fattening the pixels does not change their length.
fn steps<'a>(outlines: &'a [&Outline]) -> impl Iterator<Item = &'a Seg> {
    let triples = outlines.iter().flat_map(|outline| &outline.contours).flat_map(|contour| contour.windows(3));
    triples.filter(|three| three[0].chord().dot(three[2].chord()) > 0.0).map(|three| &three[1])
}
