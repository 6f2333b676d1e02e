//! The widths of stems, bars, bowls and serifs. [`Width::between`] is the one place where a stem is measured.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::case::Case;
use super::edges::{Edge, Form};
use super::groups::{groups, mean};
use super::ruler::Joined;
use super::weights as w;
use crate::outline::{Axis, neighbours};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// Ink between two long straight edges. Along y, it is called a bar.
    Stem,
    /// Ink between two short straight edges, as in a serif.
    Slab,
    /// Ink between two edges of which one is not straight.
    Bowl,
    /// From the tip of a serif to its stem.
    Ledge,
}

#[derive(Clone, Copy)]
pub(crate) struct Width {
    pub role: Role,
    /// `to` lies further along the axis.
    pub from: Edge,
    pub to: Edge,
    pub value: f64,
}

impl Width {
    /// The ink between two edges, if they are parallel and face away from each other.
    pub fn between(from: &Edge, to: &Edge, unit: f64) -> Option<Self> {
        let value = from.distance_to(to);
        if from.faces_up || !to.faces_up || from.slant != to.slant || value < 1.0 {
            return None;
        }
        let role = match (from.form, to.form) {
            (Form::Flat, Form::Flat) if from.overlap(to) >= w::LONG_STEM * unit => Role::Stem,
            (Form::Flat, Form::Flat) => Role::Slab,
            _ => Role::Bowl,
        };
        Some(Self { role, from: *from, to: *to, value })
    }
}

/// The strokes among the edges of one axis: each edge with those that lie right opposite it.
pub(crate) fn stems(edges: &[Edge], unit: f64) -> Vec<Width> {
    let (mut found, mut opposite) = (vec![], vec![]);
    let measured = || edges.iter().filter(|edge| edge.form != Form::Pointed);
    for from in measured().filter(|edge| !edge.faces_up && edges.len() <= w::MOST_EDGES) {
        let facing = measured().filter(|to| from.overlap(to) > 0.0).filter_map(|to| Width::between(from, to, unit));
        opposite.clear();
        opposite.extend(facing.filter(|width| width.value < w::WIDEST_STEM * unit));
        let hides = |near: &Width, far: &Width| {
            near.value < far.value && near.to.overlap(&far.to) > from.overlap(&far.to) / 2.0
        };
        found.extend(opposite.iter().filter(|far| !opposite.iter().any(|near| hides(near, far))));
    }
    found
}

/// The strokes and the lengths of serifs, in the order of their roles.
pub(crate) fn widths(edges: &[Edge], contours: &[impl Joined], unit: f64) -> Vec<Width> {
    let mut found = stems(edges, unit);
    let upright: Vec<Edge> =
        edges.iter().filter(|edge| edge.axis == Axis::X && edge.form != Form::Pointed).copied().collect();
    for own in upright.chunk_by(|a, b| a.node.contour == b.node.contour) {
        let count = contours[own[0].node.contour].len();
        for (a, b) in neighbours(own) {
            let is_next = (b.node.index + count - a.node.index) % count <= w::LEDGE_SEGMENTS;
            let is_step = a.faces_up == b.faces_up && a.slant == b.slant && [a.form, b.form].contains(&Form::Flat);
            let (from, to) = if a.distance_to(b) > 0.0 { (*a, *b) } else { (*b, *a) };
            let value = from.distance_to(&to);
            if is_next && is_step && (1.0..w::LONGEST_LEDGE * unit).contains(&value) {
                found.push(Width { role: Role::Ledge, from, to, value });
            }
        }
    }
    found.sort_by_key(|width| width.role);
    found
}

/// Which widths are compared.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct WidthClass {
    pub role: Role,
    pub axis: Axis,
    pub case: Case,
}

impl WidthClass {
    pub fn of(width: &Width, case: Case) -> Self {
        // Serifs and hairlines are as thick in capitals as in small letters.
        let has_case = width.from.axis == Axis::X || width.role == Role::Stem;
        Self { role: width.role, axis: width.from.axis, case: if has_case { case } else { Case::Other } }
    }
}

/// A width that several strokes share.
pub(crate) struct Standard {
    pub class: WidthClass,
    pub width: f64,
    pub count: usize,
    /// The measured widths that stand for it.
    shown: RangeInclusive<f64>,
}

pub(crate) struct Standards {
    /// From the commonest.
    pub all: Vec<Standard>,
}

impl Standards {
    pub(super) fn learn(widths: impl Iterator<Item = (WidthClass, f64)>, blur: f64) -> Self {
        let mut classes = BTreeMap::<WidthClass, Vec<f64>>::new();
        widths.for_each(|(class, value)| classes.entry(class).or_default().push(value));
        let mut standards = vec![];
        for (class, values) in classes {
            let window = blur * if class.role == Role::Bowl { w::ROUND_WINDOW } else { w::WIDTH_WINDOW };
            for group in groups(values, |&value| value, window).take_while(|group| group.len() >= w::LEAST_SHARING) {
                // A value just outside the group is more likely a stray of it than a width of its own.
                let (width, reach) = (mean(&group), w::STRAY_WIDTH * blur);
                let shown = group[0].min(width - reach)..=group[group.len() - 1].max(width + reach);
                standards.push(Standard { class, width: width.round(), count: group.len(), shown });
            }
        }
        standards.sort_by_key(|standard| std::cmp::Reverse(standard.count));
        Self { all: standards }
    }

    /// The standard that a measured width stands for.
    pub fn find(&self, width: &Width, case: Case) -> Option<f64> {
        let class = WidthClass::of(width, case);
        self.all.iter().find(|own| own.class == class && own.shown.contains(&width.value)).map(|own| own.width)
    }

    /// The commonest widths of the strokes along an axis. Bowls stand in where a font has few straight strokes. The usual
    /// stem of small letters comes first, as text is mostly set in those.
    pub fn commonest(&self, axis: Axis) -> Vec<f64> {
        let of_role = |role: Role| self.all.iter().filter(move |own| own.class.axis == axis && own.class.role == role);
        let is_straight = of_role(Role::Stem).next().is_some_and(|own| own.count >= w::LEAST_STRAIGHT);
        let commonest: Vec<&Standard> = of_role(if is_straight { Role::Stem } else { Role::Bowl }).collect();
        let is_text = |own: &&&Standard| axis == Axis::X && own.class.case == Case::Lower;
        let mut widths = vec![];
        for standard in commonest.iter().take(w::MOST_COMMONEST).find(is_text).into_iter().chain(&commonest) {
            if widths.len() < w::MOST_COMMONEST && !widths.contains(&standard.width) {
                widths.push(standard.width);
            }
        }
        widths
    }
}
