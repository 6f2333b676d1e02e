//! What is to stay equal in one glyph: its axis-aligned edges, its stems, its top and bottom, and the places where it
//! joins others.

use std::collections::BTreeMap;

use kurbo::{Point, Rect};

use super::weights as w;
use crate::anatomy::{Edge, Form, GlyphClass, Role, Ruler, edges, stems};
use crate::outline::{Axis, Outline, Seg, is_smooth, neighbours};

/// A coordinate or a width in the source's units, without the errors of arithmetic.
pub(super) fn key(value: f64) -> i64 {
    (value * w::KEYS_IN_UNIT).round() as i64
}

/// A coordinate that some edges of a glyph share.
#[derive(Clone, Copy)]
pub(super) struct EdgePosition {
    pub value: f64,
    /// Whether it is part of a join, so that other glyphs must have it in the same place.
    pub is_joined: bool,
}

/// Two edges with ink between them.
pub(super) struct StemLink {
    pub positions: [i64; 2],
    pub width: f64,
    pub bounds: Rect,
}

/// Lengths are in the source's units.
#[derive(Default)]
pub(super) struct StemGraph {
    pub positions: [BTreeMap<i64, EdgePosition>; 2],
    /// The longest stems come first.
    pub links: [Vec<StemLink>; 2],
    /// The corners that lie on an edge of each axis.
    pub corners: Vec<[i64; 2]>,
    /// Corners that keep their place though no axis-aligned edge ends there: tips, and the ends of joins.
    pub tips: Vec<[i64; 2]>,
    pub heights: Option<[f64; 2]>,
}

impl StemGraph {
    pub fn of(outline: &Outline, advance: f64, class: GlyphClass, unit: f64) -> Self {
        let mut graph = Self::default();
        let Some(bounds) = outline.bounds() else { return graph };
        graph.heights = Some([bounds.y0, bounds.y1]);
        let is_outermost = |y: f64| key(y) == key(bounds.y0) || key(y) == key(bounds.y1);
        let may_join = class != GlyphClass::Ideograph && advance > 0.0;
        let joins = |rect: Rect| class == GlyphClass::Tile || (may_join && (rect.x0 <= 0.0 || rect.x1 >= advance));
        for axis in Axis::BOTH {
            let edges = edges(&outline.contours, axis, &Ruler { is_lenient: false, ..Ruler::finished(unit) });
            for edge in &edges {
                let is_height = axis == Axis::Y && is_outermost(edge.at.y);
                if edge.form == Form::Flat || is_height {
                    graph.add_position(axis, edge.at, joins(edge.bounds));
                }
                if edge.form == Form::Pointed && is_height {
                    graph.tips.push([key(edge.at.x), key(edge.at.y)]);
                }
            }
            graph.add_links(axis, &edges, unit);
        }
        let is_corner = |(a, b): &(&Seg, &Seg)| !is_smooth(a.arriving(), b.leaving());
        for (_, seg) in outline.contours.iter().flat_map(|contour| neighbours(contour)).filter(is_corner) {
            let (at, keys) = (seg.start(), [key(seg.start().x), key(seg.start().y)]);
            if joins(Rect::from_points(at, at)) {
                Axis::BOTH.into_iter().for_each(|axis| graph.add_position(axis, at, true));
                graph.tips.push(keys);
            }
            if graph.positions[0].contains_key(&keys[0]) && graph.positions[1].contains_key(&keys[1]) {
                graph.corners.push(keys);
            }
        }
        graph.tips.sort_unstable();
        graph
    }

    fn add_position(&mut self, axis: Axis, at: Point, is_joined: bool) {
        let edge = self.positions[axis as usize]
            .entry(key(axis.of(at)))
            .or_insert(EdgePosition { value: axis.of(at), is_joined });
        edge.is_joined |= is_joined;
    }

    fn add_links(&mut self, axis: Axis, edges: &[Edge], unit: f64) {
        let mut widths = stems(edges, unit);
        widths.retain(|width| width.role != Role::Bowl);
        widths.sort_by(|a, b| b.from.overlap(&b.to).total_cmp(&a.from.overlap(&a.to)));
        self.links[axis as usize].extend(widths.iter().map(|width| StemLink {
            positions: [width.from.at, width.to.at].map(|at| key(axis.of(at))),
            width: width.value,
            bounds: width.from.bounds.union(width.to.bounds),
        }));
    }
}
