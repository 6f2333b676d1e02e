//! Tells polygons that stand for curves from those that are angular by design.

use std::collections::BTreeMap;

use super::weights as w;
use crate::outline::{Outline, previous, unit};

/// What the gentle turns of polygons look like.
#[derive(Default)]
pub(super) struct Facets {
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
    pub fn of(outlines: &[&Outline], em: f64) -> Self {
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
            for (i, sine) in (0..count).filter_map(|i| Some((i, turn(i)?))) {
                found.gentle += 1;
                found.arcs +=
                    usize::from((1..w::ARC_VERTICES).all(|k| turn(i + k).is_some_and(|next| next * sine > 0.0)));
                if let Some(next) = turn(i + 1) {
                    found.sags.push(contour[i].length() * (sine.abs() + next.abs()) / 16.0);
                    let chord = contour[i].chord().round();
                    *found.shapes.entry([chord.x.abs() as i32, chord.y.abs() as i32]).or_default() += 1;
                }
            }
        }
        found.sags.sort_by(f64::total_cmp);
        found
    }

    fn quantile(&self, share: f64) -> Option<f64> {
        self.sags.get((share * self.sags.len() as f64) as usize).copied()
    }

    /// How far flattening strayed.
    pub fn usual_sag(&self) -> Option<f64> {
        self.quantile(w::SAG_QUANTILE)
    }

    /// How far flattening strayed, if the facets look like a sampled curve.
    pub fn sag(&self, em: f64) -> Option<f64> {
        let share = |count: usize| count as f64 / self.vertices as f64;
        let mut counts: Vec<usize> = self.shapes.values().copied().collect();
        counts.sort_unstable();
        let stock: usize = counts.iter().rev().take(w::STOCK_FACETS).sum();
        let is_varied = self.sags.len() < w::LEAST_MEASURES || (stock as f64) < w::STOCK_SHARE * self.sags.len() as f64;
        let is_sampled =
            (share(self.arcs) >= w::ARCS && is_varied) || self.quantile(0.5)? < w::INVISIBLE_SAG * em / 1000.0;
        if is_sampled && share(self.gentle) >= w::FACETED { self.usual_sag() } else { None }
    }
}
