//! Gives the bowls of a bitmap the overshoot that whole pixels could not.

use kurbo::Vec2;

use super::weights as w;
use crate::anatomy::{Anatomy, Edge, Extreme, Form, Joined, edges};
use crate::outline::overlap::PreparedOutline;
use crate::outline::{Axis, Outline, hull, previous};
use crate::source::kind::Fitted;
use crate::verify::{Bound, verify};

/// The top or the bottom of a bowl or of its counter: a node, or a short axis-aligned line between two curves.
struct BowlEnd {
    edge: Edge,
    nodes: usize,
    /// Whether it is on the outside of the bowl.
    is_outer: bool,
}

impl BowlEnd {
    fn of(edge: Edge, outline: &Outline, em: f64) -> Option<Self> {
        let (contour, index) = (&outline.contours[edge.node.contour], edge.node.index);
        let nodes = match edge.form {
            Form::Round => 1,
            Form::Flat if edge.length() < w::FLATTEST_BOWL * em => 2,
            _ => return None,
        };
        let (before, after) = (contour.before(index), contour.seg(index + nodes - 1));
        let is_round = !before.is_line() && !after.is_line() && (0..nodes).all(|k| contour.is_smooth(index + k));
        let turns_back = before.chord().y * after.chord().y < 0.0;
        (is_round && turns_back).then_some(Self { edge, nodes, is_outer: (before.chord().y > 0.0) == edge.faces_up })
    }

    fn raise(&self, outline: &mut Outline, by: f64) {
        let contour = &mut outline.contours[self.edge.node.contour];
        let count = contour.len();
        for node in (0..self.nodes).map(|k| (self.edge.node.index + k) % count) {
            let (before, to) = (previous(node, count), contour[node].start() + Vec2::new(0.0, by));
            contour[before] = contour[before].with_ends(contour[before].start(), to);
            contour[node] = contour[node].with_ends(to, contour[node].end());
        }
    }
}

/// Moves each bowl that turns on a shared height so many font units past it.
pub(super) fn add(fitted: &mut Fitted, source: &PreparedOutline, anatomy: &Anatomy, bound: &Bound, by: f64) {
    let (ruler, em, drawn) = (&anatomy.ruler, 1000.0 * bound.unit, fitted.outline.clone());
    if drawn.contours.len() != source.outline.contours.len() {
        return;
    }
    let all = edges(&drawn.contours, Axis::Y, ruler).into_iter();
    let ends: Vec<BowlEnd> = all.filter_map(|edge| BowlEnd::of(edge, &drawn, em)).collect();
    let is_letter = |end: &BowlEnd| hull(&drawn.contours[end.edge.node.contour]).height() >= w::LOWEST_LETTER * em;
    for bowl in ends.iter().filter(|end| end.is_outer && is_letter(end)) {
        let extreme = Extreme::of(&bowl.edge, &source.outline, ruler);
        let Some(flat) = anatomy.heights.flat_at(&extreme, ruler.blur) else { continue };
        let outwards = if bowl.edge.faces_up { 1.0 } else { -1.0 };
        let gap = |end: &&BowlEnd| end.edge.bounds.center().distance(bowl.edge.bounds.center());
        let is_counter = |end: &&BowlEnd| {
            let is_inside = (bowl.edge.at.y - end.edge.at.y) * outwards > 0.0 && gap(end) < w::BOWL_TO_COUNTER * em;
            !end.is_outer && end.edge.faces_up != bowl.edge.faces_up && is_inside
        };
        let counter = ends.iter().filter(is_counter).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        let moved = |share: f64| {
            let (mut outline, rise) = (fitted.outline.clone(), flat + outwards * (share * by).round() - bowl.edge.at.y);
            counter.into_iter().chain([bowl]).for_each(|end| end.raise(&mut outline, rise));
            let attempt = verify(source, outline, bound);
            attempt.faults.is_empty().then_some((attempt.fit, share))
        };
        match w::OVERSHOOT_SHARES.into_iter().find_map(moved) {
            Some((fit, share)) => {
                (fitted.outline, fitted.error) = (fit.outline, fit.error);
                fitted.lacks_overshoot |= share < 1.0;
            }
            None => fitted.lacks_overshoot = true,
        }
    }
}
