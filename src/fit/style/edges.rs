//! The edges of a glyph that a designer would measure, and the widths between them.

use kurbo::{Point, Rect};

use super::draft::{Axis, Ring, level_axis};
use crate::fit::scale::Scale;
use crate::fit::weights::style as w;
use crate::outline::Seg;

/// The start of a piece of a ring.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Node {
    pub ring: usize,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Form {
    /// A level line, or one with the font's slant.
    Flat,
    /// The extremum of a bowl.
    Round,
    /// A corner that is a top or a bottom.
    Pointed,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub node: Node,
    pub at: Point,
    /// The axis along which it faces.
    pub axis: Axis,
    /// Whether it faces up or right.
    pub faces_up: bool,
    pub form: Form,
    /// The change in x for each unit of y.
    pub slant: f64,
    /// The line, or the handles.
    pub bounds: Rect,
}

impl Edge {
    fn span(&self) -> [f64; 2] {
        if self.axis == Axis::X { [self.bounds.y0, self.bounds.y1] } else { [self.bounds.x0, self.bounds.x1] }
    }

    /// How far along the axis a parallel edge lies.
    fn distance_to(&self, other: &Self) -> f64 {
        self.axis.along(other.at - self.at) - self.slant * (other.at.y - self.at.y)
    }
}

/// The slant that a line has, if it is the font's or its mirror image.
fn slant_of(seg: &Seg, slant: f64, blur: f64) -> Option<f64> {
    let chord = seg.chord();
    let own = slant.copysign(chord.x * chord.y);
    let has_it = chord.y.abs() >= w::TELLING_LINE * blur && (chord.x - own * chord.y).abs() <= w::OFF_SLANT * blur;
    (slant != 0.0 && has_it).then_some(own)
}

/// The edges of all rings, each ring's in their order.
pub(super) fn edges(rings: &[Ring], slant: f64, blur: f64) -> Vec<Edge> {
    let mut found = vec![];
    for (number, ring) in rings.iter().enumerate() {
        for (index, piece) in ring.0.iter().enumerate() {
            let (before, seg) = (ring.before(index).seg, piece.seg);
            let (arriving, leaving) = (before.arriving(), seg.leaving());
            let edge = |axis: Axis, form, bounds| {
                // Ink lies on the left.
                let faces_up = axis.along((arriving * f64::from(form != Form::Flat) + leaving).turn_90()) < 0.0;
                let at = if form == Form::Flat { piece.source_start() } else { seg.start() };
                Edge { node: Node { ring: number, index }, at, axis, faces_up, form, slant: 0.0, bounds }
            };
            let level = [Axis::X, Axis::Y].into_iter().find(|axis| axis.along(leaving) == 0.0);
            if piece.smooth && !before.is_line() && !seg.is_line() {
                found.extend(level.map(|axis| edge(axis, Form::Round, Rect::from_points(before.p[2], seg.p[1]))));
            } else if !piece.smooth && before.chord().y * seg.chord().y < 0.0 && arriving.cross(leaving) > 0.0 {
                found.push(Edge {
                    faces_up: seg.chord().y < 0.0,
                    ..edge(Axis::Y, Form::Pointed, Rect::from_points(seg.start(), seg.start()))
                });
            }
            if seg.is_line() {
                let slanted =
                    || slant_of(&seg, slant, blur).map(|slant| Edge { slant, ..edge(Axis::X, Form::Flat, seg.hull()) });
                found.extend(level.map(|axis| edge(axis, Form::Flat, seg.hull())).or_else(slanted));
            }
        }
    }
    found
}

/// The level lines that face along one axis, in their order, where they were fitted.
pub(super) fn flats(rings: &[Ring], axis: Axis) -> Vec<Edge> {
    let mut found = vec![];
    for (number, ring) in rings.iter().enumerate() {
        for (index, piece) in ring.0.iter().enumerate().filter(|(_, piece)| level_axis(&piece.seg) == Some(axis)) {
            let (node, at, bounds) = (Node { ring: number, index }, piece.seg.start(), piece.seg.hull());
            let faces_up = axis.along(piece.seg.chord().turn_90()) < 0.0;
            found.push(Edge { node, at, axis, faces_up, form: Form::Flat, slant: 0.0, bounds });
        }
    }
    found
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// Ink between two long straight edges.
    Stem,
    /// The same between short ones, as in a serif.
    Slab,
    /// Ink between two edges of which one is a bowl's.
    Bowl,
    /// From the tip of a serif to its stem.
    Ledge,
}

#[derive(Clone, Copy)]
pub(super) struct Width {
    pub role: Role,
    /// `to` lies further along the axis.
    pub from: Edge,
    pub to: Edge,
    pub value: f64,
}

/// The ink between edges that face away from each other.
pub(super) fn stroke_widths(edges: &[Edge], scale: &Scale) -> Vec<Width> {
    let (mut found, mut opposite) = (vec![], Vec::<&Edge>::new());
    let measured = || edges.iter().filter(|edge| edge.form != Form::Pointed);
    let overlap = |a: &Edge, b: &Edge| a.span()[1].min(b.span()[1]) - a.span()[0].max(b.span()[0]);
    for from in measured().filter(|edge| !edge.faces_up) {
        let is_opposite = |to: &&Edge| {
            to.faces_up
                && to.axis == from.axis
                && to.slant == from.slant
                && (1.0..w::WIDEST_STEM * scale.unit).contains(&from.distance_to(to))
                && overlap(from, to) > 0.0
        };
        opposite.clear();
        opposite.extend(measured().filter(is_opposite));
        for &to in &opposite {
            let is_hidden = |other: &&Edge| {
                from.distance_to(other) < from.distance_to(to) && overlap(other, to) > overlap(from, to) / 2.0
            };
            let role = match (from.form, to.form) {
                (Form::Flat, Form::Flat) if overlap(from, to) >= w::LONG_STEM * scale.unit => Role::Stem,
                (Form::Flat, Form::Flat) => Role::Slab,
                _ => Role::Bowl,
            };
            if !opposite.iter().any(is_hidden) {
                found.push(Width { role, from: *from, to: *to, value: from.distance_to(to) });
            }
        }
    }
    found
}

/// The widths of strokes and the lengths of serifs, by their roles.
pub(super) fn widths(edges: &[Edge], rings: &[Ring], scale: &Scale) -> Vec<Width> {
    let mut found = stroke_widths(edges, scale);
    for own in edges.chunk_by(|a, b| a.node.ring == b.node.ring) {
        let count = rings[own[0].node.ring].len();
        for (position, a) in own.iter().enumerate().filter(|(_, edge)| edge.form != Form::Pointed) {
            let next = own[position + 1..]
                .iter()
                .chain(&own[..position])
                .find(|b| b.axis == a.axis && b.form != Form::Pointed);
            let Some(b) = next.filter(|b| (b.node.index + count - a.node.index) % count <= w::LEDGE_SEGMENTS) else {
                continue;
            };
            let (from, to) = if a.distance_to(b) > 0.0 { (*a, *b) } else { (*b, *a) };
            let is_ledge = a.axis == Axis::X
                && a.faces_up == b.faces_up
                && a.slant == b.slant
                && (a.form == Form::Flat || b.form == Form::Flat);
            if is_ledge && (1.0..w::LONGEST_LEDGE * scale.unit).contains(&from.distance_to(&to)) {
                found.push(Width { role: Role::Ledge, from, to, value: from.distance_to(&to) });
            }
        }
    }
    found.sort_by_key(|width| width.role);
    found
}
