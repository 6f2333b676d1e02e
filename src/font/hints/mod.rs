//! PostScript hints: a font's zones and standard stems, and each glyph's stems. `docs/shipping.md` describes the method.

mod edges;
mod masks;
mod privates;
mod stems;
mod weights;
mod zones;

use edges::{Edge, drop_hidden, edges};
use kurbo::Point;
pub(crate) use masks::Mask;
pub(super) use privates::blended_private;
pub(crate) use privates::{Privates, privates, standard_stems};
use stems::{Guide, Pair};
use weights as w;
pub(crate) use zones::Hints;

use crate::outline::varied::Varied;
use crate::outline::{Outline, area};

/// The widths that mark an edge hint, for a bottom and for a top.
const EDGE_WIDTHS: [f64; 2] = [21.0, 20.0];
/// Font units by which a zone reaches past its bounds, unless the font says otherwise.
const BLUE_FUZZ: f64 = 1.0;

pub(crate) struct Stem {
    /// Its two edges as they are written, in the default and then as deltas.
    pub edges: Vec<[f64; 2]>,
    /// Its extent in each master.
    spans: Vec<[f64; 2]>,
    worth: f64,
    /// The contours and nodes that it holds.
    nodes: Vec<(usize, usize)>,
}

#[derive(Default)]
pub(crate) struct GlyphHints {
    /// The horizontal and the vertical stems, each rising.
    pub stems: [Vec<Stem>; 2],
    /// For each stem, those that it overlaps.
    conflicts: Vec<Mask>,
    by_worth: Vec<usize>,
    /// For each contour and node, the stems that hold it.
    wants: Vec<Vec<Mask>>,
}

impl GlyphHints {
    pub fn count(&self) -> usize {
        self.conflicts.len()
    }
}

/// Hints the glyphs of one Private DICT.
pub(crate) struct Hinter([Guide; 2]);

impl Hinter {
    pub fn new(private: &[u8], unit: f64) -> Self {
        let Hints { blue_values, other_blues, stems } = Hints::read(private);
        let zones = |values: &[f64]| -> Vec<_> {
            values.chunks_exact(2).map(|zone| zone[0] - BLUE_FUZZ..=zone[1] + BLUE_FUZZ).collect()
        };
        let [mut across, upright] =
            stems.map(|widths| Guide { standard: widths.first().copied().unwrap_or(0.0), unit, ..Guide::default() });
        // The first zone is the baseline's, and the rest are tops.
        let (baseline, tops) = blue_values.split_at(blue_values.len().min(2));
        (across.bottom_zones, across.top_zones) = ([zones(baseline), zones(&other_blues)].concat(), zones(tops));
        Self([across, upright])
    }

    pub fn hint(&self, glyph: &Varied) -> GlyphHints {
        let stems = [0, 1].map(|axis| self.stems(glyph, axis));
        let all: Vec<(usize, &Stem)> =
            stems.iter().enumerate().flat_map(|(axis, own)| own.iter().map(move |stem| (axis, stem))).collect();
        let mut wants: Vec<Vec<Mask>> = glyph.default.contours.iter().map(|contour| vec![0; contour.len()]).collect();
        let mut conflicts = vec![0; all.len()];
        for (index, &(axis, stem)) in all.iter().enumerate() {
            stem.nodes.iter().for_each(|&(contour, node)| wants[contour][node] |= 1 << index);
            for (other, &(_, earlier)) in all[..index].iter().enumerate().filter(|(_, (own, _))| *own == axis) {
                if stem.spans.iter().zip(&earlier.spans).any(|(a, b)| a[0] <= b[1] && b[0] <= a[1]) {
                    conflicts[index] |= 1 << other;
                    conflicts[other] |= 1 << index;
                }
            }
        }
        let mut by_worth: Vec<usize> = (0..all.len()).collect();
        by_worth.sort_by(|&a, &b| all[b].1.worth.total_cmp(&all[a].1.worth));
        GlyphHints { stems, conflicts, by_worth, wants }
    }

    fn stems(&self, glyph: &Varied, axis: usize) -> Vec<Stem> {
        let turned = (axis == 1).then(|| glyph.default.map(|p| Point::new(p.y, p.x)));
        let (outline, guide): (&Outline, _) = (turned.as_ref().unwrap_or(&glyph.default), &self.0[axis]);
        let mut found =
            edges(outline, outline.contours.iter().map(|contour| area(contour)).sum::<f64>().signum(), guide.unit);
        // Only masters are sure to have overlaps.
        if !glyph.deltas.is_empty() {
            drop_hidden(&mut found, outline, guide.unit);
        }
        let mut stems: Vec<Stem> = vec![];
        for (edge, pair) in found.iter().zip(guide.pairs(&found)) {
            let Some(mut stem) = pair.and_then(|pair| stem(glyph, axis, &found, pair)) else { continue };
            stem.nodes = edge.nodes.map(|node| (edge.contour, node)).into();
            match stems.iter_mut().find(|other| other.edges == stem.edges) {
                Some(same) => {
                    same.worth = same.worth.max(stem.worth);
                    same.nodes.extend(stem.nodes);
                }
                None => stems.push(stem),
            }
        }
        stems.sort_by(|a, b| b.worth.total_cmp(&a.worth));
        stems.truncate(w::MOST_STEMS);
        stems.sort_by(|a, b| a.edges[0][0].total_cmp(&b.edges[0][0]).then(a.edges[0][1].total_cmp(&b.edges[0][1])));
        stems
    }
}

/// A pair as it is written, unless it turns over in some master.
fn stem(glyph: &Varied, axis: usize, found: &[Edge], pair: Pair) -> Option<Stem> {
    let place = |layer: &Outline, edge: usize| {
        let Edge { contour, seg, t, .. } = found[edge];
        let p = layer.contours[contour][seg].eval(t);
        if axis == 0 { p.y } else { p.x }.round()
    };
    let sides = [pair.bottom.or(pair.top)?, pair.top.or(pair.bottom)?];
    let mut edges: Vec<[f64; 2]> = glyph.layers().map(|layer| sides.map(|edge| place(layer, edge))).collect();
    match (pair.bottom, pair.top) {
        (Some(_), None) => edges[0][0] += EDGE_WIDTHS[0],
        (None, Some(_)) => edges[0][1] -= EDGE_WIDTHS[1],
        _ => {}
    }
    let at_peak = |peak: Vec<f64>| {
        let moves = |side: usize| {
            glyph.deltas.iter().zip(&edges[1..]).map(|(delta, own)| delta.region.scalar(&peak) * own[side]).sum::<f64>()
        };
        [0, 1].map(|side| edges[0][side] + moves(side))
    };
    let masters: Vec<[f64; 2]> =
        std::iter::once(edges[0]).chain(glyph.deltas.iter().map(|delta| at_peak(delta.region.peak()))).collect();
    let is_sound = sides[0] == sides[1] || masters.iter().all(|[low, high]| low < high);
    let spans = masters.iter().map(|&[a, b]| [a.min(b), a.max(b)]).collect();
    is_sound.then_some(Stem { edges, spans, worth: pair.worth, nodes: vec![] })
}
