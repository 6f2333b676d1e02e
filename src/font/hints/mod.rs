//! PostScript hints: a font's zones and standard stems, and each glyph's stems. `docs/shipping.md` describes the
//! method.

mod masks;
mod stems;
mod weights;

use kurbo::{Point, Rect, Vec2};
pub(crate) use masks::Mask;
use stems::{Guide, Hint};
use weights as w;

use crate::anatomy::{Edge, Form, Joined, NodeId, Ruler, edges};
use crate::outline::flat::FlatOutline;
use crate::outline::variable::VariableOutline;
use crate::outline::{Axis, Contour, Outline, Seg};

/// The widths that mark an edge hint, for a bottom and for a top.
const EDGE_WIDTHS: [f64; 2] = [21.0, 20.0];
/// Font units by which a zone reaches past its bounds, unless the font says otherwise.
const BLUE_FUZZ: f64 = 1.0;

/// What a Private DICT tells the hinter. Zones are pairs of heights, from the lowest.
pub(crate) struct FontHints {
    pub blue_values: Vec<f64>,
    pub other_blues: Vec<f64>,
    /// Widths of horizontal and of vertical stems, the standard one first.
    pub stems: [Vec<f64>; 2],
}

pub(crate) struct StemHint {
    /// Its two edges as they are written, in the default and then as deltas.
    pub edges: Vec<[f64; 2]>,
    /// Its extent in each master.
    spans: Vec<[f64; 2]>,
    worth: f64,
    /// The nodes that it holds.
    nodes: Vec<NodeId>,
}

#[derive(Default)]
pub(crate) struct GlyphHints {
    /// The horizontal and the vertical stems, each rising.
    pub stems: [Vec<StemHint>; 2],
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

/// Whether a character is a shade or a hatching. Hints would push its dots onto whole pixels, and so make stripes.
pub(crate) fn is_texture(character: char) -> bool {
    matches!(
        character,
        '\u{2427}'..='\u{2429}'
            | '\u{2591}'..='\u{2593}'
            | '\u{25A4}'..='\u{25A9}'
            | '\u{25CD}'
            | '\u{1CC40}'..='\u{1CC47}'
            | '\u{1F67E}'..='\u{1F67F}'
            | '\u{1FB8C}'..='\u{1FB99}'
            | '\u{1FB9C}'..='\u{1FB9F}'
    )
}

/// Hints the glyphs of one Private DICT.
pub(crate) struct Hinter([Guide; 2]);

impl Hinter {
    pub fn new(FontHints { blue_values, other_blues, stems }: FontHints, unit: f64) -> Self {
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

    pub fn hint(&self, glyph: &VariableOutline) -> GlyphHints {
        let stems = [self.0[0].stems(glyph, Axis::Y), self.0[1].stems(glyph, Axis::X)];
        let all: Vec<(usize, &StemHint)> = stems
            .iter()
            .enumerate()
            .flat_map(|(axis, along_axis)| along_axis.iter().map(move |stem| (axis, stem)))
            .collect();
        let mut wants: Vec<Vec<Mask>> = glyph.default.contours.iter().map(|contour| vec![0; contour.len()]).collect();
        let mut conflicts = vec![0; all.len()];
        for (index, &(axis, stem)) in all.iter().enumerate() {
            stem.nodes.iter().for_each(|node| wants[node.contour][node.index] |= 1 << index);
            for (other, &(_, earlier)) in
                all[..index].iter().enumerate().filter(|(_, (other_axis, _))| *other_axis == axis)
            {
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
}

impl Guide {
    fn stems(&self, glyph: &VariableOutline, axis: Axis) -> Vec<StemHint> {
        let (outline, ruler) = (&glyph.default, Ruler::finished(self.unit));
        let mut found = edges(&outline.contours, axis, &ruler);
        found.retain(|edge| !outline.contours[edge.node.contour][edge.node.index].is_point());
        found.iter_mut().for_each(|edge| edge.bounds = reach(edge, &outline.contours[edge.node.contour], &ruler));
        if found.len() > w::MOST_EDGES {
            found.sort_by(|a, b| b.length().total_cmp(&a.length()));
            found.truncate(w::MOST_EDGES);
        }
        // Only masters are sure to have overlaps.
        if !glyph.deltas.is_empty() {
            drop_hidden(&mut found, outline, axis, self.unit);
        }
        let mut stems: Vec<StemHint> = vec![];
        for (edge, hint) in found.iter().zip(self.hints(&found)) {
            let Some(mut stem) = hint.and_then(|hint| stem(glyph, &found, hint)) else { continue };
            let next = NodeId { index: (edge.node.index + 1) % outline.contours[edge.node.contour].len(), ..edge.node };
            stem.nodes = match edge.form {
                Form::Flat => vec![edge.node, next],
                _ if edge.t > 0.0 => vec![next],
                _ => vec![edge.node],
            };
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

/// The stretch along which an edge looks flat at text sizes. A line runs on into the curves that continue it.
fn reach(edge: &Edge, contour: &Contour, ruler: &Ruler) -> Rect {
    let (index, across) = (edge.node.index, edge.axis.other());
    let (before, seg, after) = (contour.before(index), contour.seg(index), contour.seg(index + 1));
    let onwards = |curve: &Seg, handle: Vec2| {
        let continues = !curve.is_line() && ruler.is_flat(handle, edge.axis) && handle.dot(seg.chord()) > 0.0;
        if continues { handle * w::HANDLE_SHARE } else { Vec2::ZERO }
    };
    match edge.form {
        Form::Flat => Rect::from_points(
            seg.start() - onwards(before, before.arriving()),
            seg.end() + onwards(after, after.leaving()),
        ),
        Form::Round => edge.bounds.scale_from_origin(w::HANDLE_SHARE) + edge.at.to_vec2() * (1.0 - w::HANDLE_SHARE),
        Form::Pointed => Rect::from_center_size(edge.at, across.step(w::TIP * ruler.unit).to_size()),
    }
}

/// Drops the edges that lie within the ink of overlapping contours.
fn drop_hidden(edges: &mut Vec<Edge>, outline: &Outline, axis: Axis, unit: f64) {
    // A flattened outline is scanned along x, so upright edges are turned level.
    let flattened = FlatOutline::new(&outline.map(|p| Point::new(axis.other().of(p), axis.of(p))), unit);
    edges.retain(|edge| {
        let outside = axis.of(edge.at) + if edge.faces_up { 2.0 * unit } else { -2.0 * unit };
        let is_ink = |share: f64| {
            let (x, mut winding) = (edge.span()[0] + share * edge.length(), 0);
            flattened.scan(outside, |crossing, direction, _| winding += if crossing < x { direction } else { 0 });
            winding != 0
        };
        ![0.1, 0.5, 0.9].into_iter().all(is_ink)
    });
}

/// A hint as it is written, unless it turns over in some master.
fn stem(glyph: &VariableOutline, found: &[Edge], hint: Hint) -> Option<StemHint> {
    let place = |layer: &Outline, edge: usize| {
        let Edge { node, t, axis, .. } = found[edge];
        axis.of(layer.contours[node.contour][node.index].eval(t)).round()
    };
    let sides = [hint.bottom.or(hint.top)?, hint.top.or(hint.bottom)?];
    let mut edges: Vec<[f64; 2]> = glyph.layers().map(|layer| sides.map(|edge| place(layer, edge))).collect();
    match (hint.bottom, hint.top) {
        (Some(_), None) => edges[0][0] += EDGE_WIDTHS[0],
        (None, Some(_)) => edges[0][1] -= EDGE_WIDTHS[1],
        _ => {}
    }
    let at_peak = |peak: Vec<f64>| {
        let moves = |side: usize| {
            glyph
                .deltas
                .iter()
                .zip(&edges[1..])
                .map(|(delta, delta_edges)| delta.region.scalar(&peak) * delta_edges[side])
                .sum::<f64>()
        };
        [0, 1].map(|side| edges[0][side] + moves(side))
    };
    let masters: Vec<[f64; 2]> =
        std::iter::once(edges[0]).chain(glyph.deltas.iter().map(|delta| at_peak(delta.region.peak()))).collect();
    let is_sound = sides[0] == sides[1] || masters.iter().all(|[low, high]| low < high);
    let spans = masters.iter().map(|&[a, b]| [a.min(b), a.max(b)]).collect();
    is_sound.then_some(StemHint { edges, spans, worth: hint.worth, nodes: vec![] })
}
