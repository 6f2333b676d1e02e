//! Gives the bowls of a bitmap the overshoot that whole pixels could not.

use kurbo::Vec2;

use super::Style;
use crate::anatomy::{Edge, Extreme, Form, Joined, edges};
use crate::fit::scale::Scale;
use crate::fit::verify::{Measured, verify};
use crate::fit::weights::pixels as w;
use crate::outline::overlap::Prepared;
use crate::outline::{Axis, Outline, hull, previous};

/// The top or the bottom of a bowl or of its counter: a node, or a short level line between two curves.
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

/// A fit with its overshoots.
pub(in crate::fit) struct Overshot {
    pub fit: Measured,
    /// Whether the bound kept a bowl from getting all of it.
    pub is_short: bool,
}

impl Style {
    /// Moves each bowl that turns on a shared height so many font units past it.
    pub(in crate::fit) fn overshoot(&self, fit: Measured, source: &Prepared, scale: &Scale, by: f64) -> Overshot {
        let (ruler, em, drawn) = (&self.anatomy.ruler, 1000.0 * scale.unit, fit.outline.clone());
        let mut done = Overshot { fit, is_short: false };
        if drawn.contours.len() != source.outline.contours.len() {
            return done;
        }
        let all = edges(&drawn.contours, Axis::Y, ruler).into_iter();
        let ends: Vec<BowlEnd> = all.filter_map(|edge| BowlEnd::of(edge, &drawn, em)).collect();
        let is_letter = |end: &BowlEnd| hull(&drawn.contours[end.edge.node.contour]).height() >= w::LOWEST_LETTER * em;
        for bowl in ends.iter().filter(|end| end.is_outer && is_letter(end)) {
            let extreme = Extreme::of(&bowl.edge, &source.outline, ruler);
            let Some(flat) = self.anatomy.heights.flat_at(&extreme, ruler.blur) else { continue };
            let outwards = if bowl.edge.faces_up { 1.0 } else { -1.0 };
            let gap = |end: &&BowlEnd| end.edge.bounds.center().distance(bowl.edge.bounds.center());
            let is_counter = |end: &&BowlEnd| {
                let is_inside = (bowl.edge.at.y - end.edge.at.y) * outwards > 0.0 && gap(end) < w::BOWL_TO_COUNTER * em;
                !end.is_outer && end.edge.faces_up != bowl.edge.faces_up && is_inside
            };
            let counter = ends.iter().filter(is_counter).min_by(|a, b| gap(a).total_cmp(&gap(b)));
            let moved = |share: f64| {
                let (mut outline, rise) =
                    (done.fit.outline.clone(), flat + outwards * (share * by).round() - bowl.edge.at.y);
                counter.into_iter().chain([bowl]).for_each(|end| end.raise(&mut outline, rise));
                let attempt = verify(source, outline, scale);
                attempt.faults.is_empty().then_some((attempt.fit, share))
            };
            match w::OVERSHOOT_SHARES.into_iter().find_map(moved) {
                Some((fit, share)) => done = Overshot { fit, is_short: done.is_short || share < 1.0 },
                None => done.is_short = true,
            }
        }
        done
    }
}
