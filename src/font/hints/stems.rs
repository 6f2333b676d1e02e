//! Chooses the stem that holds each edge.

use std::ops::RangeInclusive;

use super::weights as w;
use crate::anatomy::{Edge, Form, WIDEST_STEM, Width};

/// Two edges with ink between them, or one edge in a zone.
#[derive(Clone, Copy)]
pub(super) struct Hint {
    pub bottom: Option<usize>,
    pub top: Option<usize>,
    pub worth: f64,
}

/// What the Private DICT says of one direction.
#[derive(Default)]
pub(super) struct Guide {
    pub bottom_zones: Vec<RangeInclusive<f64>>,
    pub top_zones: Vec<RangeInclusive<f64>>,
    pub standard: f64,
    pub unit: f64,
}

impl Guide {
    fn is_in_zone(&self, edge: &Edge) -> bool {
        if edge.faces_up { &self.top_zones } else { &self.bottom_zones }.iter().any(|zone| zone.contains(&edge.at.y))
    }

    /// Long edges that face each other closely are worth most.
    fn worth(&self, &Width { from, to, value: width, .. }: &Width) -> f64 {
        let widest = (w::FULL_WORTH * WIDEST_STEM * self.unit).max(w::OVER_STANDARD * self.standard);
        let zones = [from, to].map(|edge| self.is_in_zone(&edge));
        if width < w::THINNEST * self.unit || zones == [true; 2] || [from.form, to.form] == [Form::Pointed; 2] {
            return 0.0;
        }
        let facing = from.overlap(&to);
        let apart = if facing >= 0.0 {
            width * (1.0 + w::ASKEW * (1.0 - facing / from.length().min(to.length())))
        } else {
            (width * (1.0 + w::ASKEW) + facing * facing / (w::GAP * self.unit)) * (-facing / width).max(1.0)
        };
        let worth = from.length() * to.length() / (apart * apart) * (widest / apart).min(1.0).powi(4);
        if worth < w::LEAST_WORTH { 0.0 } else { worth * if zones.contains(&true) { w::IN_ZONE } else { 1.0 } }
    }

    /// For each edge, the hint that holds it, if any.
    pub fn hints(&self, edges: &[Edge]) -> Vec<Option<Hint>> {
        let mut best: Vec<Option<Hint>> = vec![None; edges.len()];
        for (low, bottom) in edges.iter().enumerate().filter(|(_, edge)| !edge.faces_up) {
            for (high, top) in edges.iter().enumerate() {
                let worth = Width::between(bottom, top, self.unit).map_or(0.0, |width| self.worth(&width));
                for end in [low, high] {
                    if worth > best[end].map_or(0.0, |hint| hint.worth) {
                        best[end] = Some(Hint { bottom: Some(low), top: Some(high), worth });
                    }
                }
            }
        }
        let stands = |hint: &Hint| {
            let mut rivals = [hint.bottom, hint.top].into_iter().flatten().filter_map(|edge| best[edge]);
            rivals.all(|rival| rival.worth <= w::OUTRANKED * hint.worth)
        };
        let hold = |(index, edge): (usize, &Edge)| {
            let alone = Hint {
                bottom: (!edge.faces_up).then_some(index),
                top: edge.faces_up.then_some(index),
                worth: w::EDGE_HINT,
            };
            best[index].filter(stands).or(self.is_in_zone(edge).then_some(alone))
        };
        edges.iter().enumerate().map(hold).collect()
    }
}
