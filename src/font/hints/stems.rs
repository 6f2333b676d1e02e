//! Pairs the edges of one direction into stems.

use std::ops::RangeInclusive;

use super::edges::Edge;
use super::weights as w;

/// Two edges with ink between them, or one edge in a zone.
#[derive(Clone, Copy)]
pub(super) struct Pair {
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
        if edge.is_top { &self.top_zones } else { &self.bottom_zones }.iter().any(|zone| zone.contains(&edge.y))
    }

    /// Long edges that face each other closely are worth most.
    fn worth(&self, bottom: &Edge, top: &Edge) -> f64 {
        let (width, widest) = (top.y - bottom.y, (w::WIDEST * self.unit).max(w::OVER_STANDARD * self.standard));
        let zones = [bottom, top].map(|edge| self.is_in_zone(edge));
        if width < w::THINNEST * self.unit || zones == [true; 2] || (bottom.is_tip && top.is_tip) {
            return 0.0;
        }
        let facing = bottom.right.min(top.right) - bottom.left.max(top.left);
        let apart = match facing / bottom.length().min(top.length()) {
            share @ 0.0.. => width * (1.0 + w::ASKEW * (1.0 - share)),
            _ => (width * (1.0 + w::ASKEW) + facing * facing / (w::GAP * self.unit)) * (-facing / width).max(1.0),
        };
        let worth = bottom.length() * top.length() / (apart * apart) * (widest / apart).min(1.0).powi(4);
        if worth < w::LEAST_WORTH { 0.0 } else { worth * if zones.contains(&true) { w::IN_ZONE } else { 1.0 } }
    }

    /// For each edge, the hint that holds it, if any.
    pub fn pairs(&self, edges: &[Edge]) -> Vec<Option<Pair>> {
        let mut best: Vec<Option<Pair>> = vec![None; edges.len()];
        for (low, bottom) in edges.iter().enumerate().filter(|(_, edge)| !edge.is_top) {
            for (high, top) in edges.iter().enumerate().filter(|(_, edge)| edge.is_top && edge.y > bottom.y) {
                let worth = self.worth(bottom, top);
                for own in [low, high] {
                    if worth > best[own].map_or(0.0, |pair| pair.worth) {
                        best[own] = Some(Pair { bottom: Some(low), top: Some(high), worth });
                    }
                }
            }
        }
        let stands = |pair: &Pair| {
            let rivals = [pair.bottom, pair.top].into_iter().flatten().filter_map(|edge| best[edge]);
            { rivals }.all(|rival| rival.worth <= w::OUTRANKED * pair.worth)
        };
        let hold = |(index, edge): (usize, &Edge)| {
            let alone = Pair {
                bottom: (!edge.is_top).then_some(index),
                top: edge.is_top.then_some(index),
                worth: w::EDGE_HINT,
            };
            best[index].filter(stands).or(self.is_in_zone(edge).then_some(alone))
        };
        edges.iter().enumerate().map(hold).collect()
    }
}
