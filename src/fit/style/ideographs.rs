//! Evens the stems and bars of an ideograph.
//!
//! A font has tens of thousands of them, and strokes that it repeats get one fit already. So no templates or mirrors
//! are tried and nothing is fitted again: axis-aligned edges move a little, and take their neighbours' handles along.

use kurbo::{Point, Rect};

use super::Style;
use super::draft::blemishes;
use crate::anatomy::union_find::{Interval, OffsetUnionFind, Strength, Variable};
use crate::anatomy::{Form, GlyphClass, Joined, NodeId, Role, edges, stems};
use crate::fit::params::FitParams;
use crate::fit::weights::style as w;
use crate::outline::{Axis, Contour, Outline, Seg};

/// The tries at evening one glyph. Each leaves alone the places where an earlier one failed.
pub(crate) struct IdeographStems<'a> {
    style: &'a Style,
    params: &'a FitParams,
    /// The surroundings of the segments that the last try changed.
    changed: Vec<Rect>,
    spared: Vec<Point>,
    failures: usize,
}

impl<'a> IdeographStems<'a> {
    pub fn new(style: &'a Style, params: &'a FitParams) -> Self {
        Self { style, params, changed: vec![], spared: vec![], failures: 0 }
    }

    /// The outline with standard widths, if that changes it.
    pub fn even(&mut self, free: &Outline) -> Option<Outline> {
        self.changed.clear();
        if self.failures >= w::STROKE_TRIES || !super::is_letter(free) {
            return None;
        }
        let mut outline = free.clone();
        for axis in Axis::BOTH {
            self.even_along(axis, &free.contours, &mut outline);
        }
        for (contour, free) in outline.contours.iter_mut().zip(&free.contours).filter(|(new, old)| new != old) {
            if blemishes(contour, self.params).len() > blemishes(free, self.params).len() {
                contour.clone_from(free);
            }
            let changed = contour.iter().zip(free).filter(|(new, old)| new != old);
            let surroundings: Vec<Rect> = changed.map(|(_, old)| self.surroundings(old)).collect();
            self.changed.extend(surroundings);
        }
        (!self.changed.is_empty() && outline.in_range()).then_some(outline)
    }

    /// Spares those of these places that the last try changed. Tells whether there were any.
    pub fn relax(&mut self, places: &[Point]) -> bool {
        let known = self.spared.len();
        self.spared.extend(places.iter().filter(|&&place| self.changed.iter().any(|rect| rect.contains(place))));
        let is_to_blame = self.spared.len() > known;
        self.failures += usize::from(is_to_blame);
        is_to_blame
    }

    fn surroundings(&self, seg: &Seg) -> Rect {
        let reach = w::BLAME_REACH * self.params.tolerance;
        seg.hull().inflate(reach, reach)
    }

    fn even_along(&self, axis: Axis, free: &[Contour], outline: &mut Outline) {
        let mut edges = edges(free, axis, &self.params.style.ruler);
        edges.retain(|edge| edge.form == Form::Flat);
        let number = |node: NodeId| edges.partition_point(|edge| edge.node < node);
        let mut ties = OffsetUnionFind::new(
            edges.iter().map(|edge| self.variable(&free[edge.node.contour], edge.node.index, axis)),
        );
        for width in stems(&edges, self.params.unit).iter().filter(|width| width.role == Role::Stem) {
            if let Some(standard) = self.style.anatomy.standards.find(width, GlyphClass::Ideograph) {
                ties.tie(number(width.from.node), number(width.to.node), standard, Strength::Weak);
            }
        }
        for (number, edge) in edges.iter().enumerate() {
            let Some(value) = ties.value(number).filter(|&value| value != axis.of(edge.at)) else { continue };
            let contour = &mut outline.contours[edge.node.contour];
            let [before, line, after] = [contour.len() - 1, 0, 1].map(|step| (edge.node.index + step) % contour.len());
            contour[line] = contour[line].map(|p| axis.set(p, value));
            contour[before] = contour[before].with_ends(contour[before].start(), contour[line].start());
            contour[after] = contour[after].with_ends(contour[line].end(), contour[after].end());
        }
    }

    /// How far the axis-aligned line that is segment `index` may move across itself.
    fn variable(&self, contour: &Contour, index: usize, axis: Axis) -> Variable {
        let (line, neighbours) = (contour.seg(index), [contour.before(index), contour.seg(index + 1)]);
        let is_spared = |seg: &Seg| self.spared.iter().any(|&place| self.surroundings(seg).contains(place));
        let mut reach = if is_spared(line) { 0.0 } else { w::STROKE_MOVE * self.params.blur() };
        let mut weight = 1.0;
        for seg in neighbours {
            reach = reach.min(if is_spared(seg) { 0.0 } else { w::STROKE_STRAIN * axis.along(seg.chord()).abs() });
            if !seg.is_axis_aligned() {
                weight += w::DRAGGING_EDGE;
            }
        }
        let at = axis.of(line.start());
        Variable { at, weight, room: Interval::around(at, reach), possible: None }
    }
}
