//! The widths of stems, bars, bowls and serifs. [`Width::between`] is the one place where a stem is measured.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::edges::{Edge, Form};
use super::glyph_class::GlyphClass;
use super::groups::{groups, mean};
use super::mixture::Mixture;
use super::noise::{Measurement, Noise};
use super::ruler::{Joined, Ruler};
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
    SerifLength,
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

    fn measurement(&self, noise: &Noise) -> Measurement {
        Measurement { value: self.value, error_model: self.from.error_model(noise).and(self.to.error_model(noise)) }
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
    for of_contour in upright.chunk_by(|a, b| a.node.contour == b.node.contour) {
        let count = contours[of_contour[0].node.contour].len();
        for (a, b) in neighbours(of_contour) {
            let is_next = (b.node.index + count - a.node.index) % count <= w::SERIF_SEGMENTS;
            let is_step = a.faces_up == b.faces_up && a.slant == b.slant && [a.form, b.form].contains(&Form::Flat);
            let (from, to) = if a.distance_to(b) > 0.0 { (*a, *b) } else { (*b, *a) };
            let value = from.distance_to(&to);
            if is_next && is_step && (1.0..w::LONGEST_SERIF * unit).contains(&value) {
                found.push(Width { role: Role::SerifLength, from, to, value });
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
    pub glyph_class: GlyphClass,
}

impl WidthClass {
    pub fn of(width: &Width, glyph_class: GlyphClass) -> Self {
        // Serifs and hairlines are as thick in capitals as in small letters.
        let has_case = width.from.axis == Axis::X || width.role == Role::Stem;
        Self {
            role: width.role,
            axis: width.from.axis,
            glyph_class: if has_case { glyph_class } else { GlyphClass::Other },
        }
    }
}

/// A width that several strokes share.
pub(crate) struct Standard {
    pub class: WidthClass,
    pub width: f64,
    pub count: usize,
}

/// The measured widths that stand for a standard one.
struct Window {
    class: WidthClass,
    shown: RangeInclusive<f64>,
    width: f64,
}

/// How measured widths are matched with the standards.
enum Matching {
    Ranges(Vec<Window>),
    Mixtures(Noise, BTreeMap<WidthClass, Mixture>),
}

pub(crate) struct Standards {
    /// From the commonest.
    pub all: Vec<Standard>,
    matching: Matching,
}

impl Standards {
    pub(super) fn learn(widths: impl Iterator<Item = (WidthClass, Width)>, ruler: &Ruler) -> Self {
        let mut classes = BTreeMap::<WidthClass, Vec<Width>>::new();
        widths.for_each(|(class, width)| classes.entry(class).or_default().push(width));
        let mut standards = match ruler.noise {
            Some(noise) => Self::by_likelihood(classes, noise),
            None => Self::by_windows(classes, ruler.blur),
        };
        standards.all.sort_by_key(|standard| std::cmp::Reverse(standard.count));
        standards
    }

    fn by_windows(classes: BTreeMap<WidthClass, Vec<Width>>, blur: f64) -> Self {
        let (mut all, mut ranges) = (vec![], vec![]);
        for (class, widths) in classes {
            let window = blur * if class.role == Role::Bowl { w::ROUND_WINDOW } else { w::WIDTH_WINDOW };
            let values = widths.iter().map(|width| width.value).collect();
            for group in groups(values, |&value| value, window).take_while(|group| group.len() >= w::LEAST_SHARING) {
                // A value just outside the group is more likely a stray of it than a width of its own.
                let (width, reach) = (mean(&group), w::STRAY_WIDTH * blur);
                let shown = group[0].min(width - reach)..=group[group.len() - 1].max(width + reach);
                ranges.push(Window { class, shown, width: width.round() });
                all.push(Standard { class, width: width.round(), count: group.len() });
            }
        }
        Self { all, matching: Matching::Ranges(ranges) }
    }

    /// The fullest classes go first, so that the others can take up their widths.
    fn by_likelihood(classes: BTreeMap<WidthClass, Vec<Width>>, noise: Noise) -> Self {
        let (mut all, mut mixtures) = (Vec::<Standard>::new(), BTreeMap::new());
        let mut classes = Vec::from_iter(classes);
        classes.sort_by_key(|(_, widths)| std::cmp::Reverse(widths.len()));
        for (class, widths) in classes {
            let is_akin = |other: &&Standard| other.class.axis == class.axis && other.class.role == class.role;
            let known: Vec<f64> = all.iter().filter(is_akin).map(|other| other.width).collect();
            let strays = match class.role {
                Role::Stem => noise.pooling.stray_stems,
                Role::Slab => noise.pooling.stray_slabs,
                Role::Bowl => noise.pooling.stray_bowls,
                Role::SerifLength => noise.pooling.stray_serif_lengths,
            };
            let measurements: Vec<Measurement> = widths.iter().map(|width| width.measurement(&noise)).collect();
            let mixture = Mixture::learn(&measurements, strays, &known, &noise);
            let found: Vec<f64> = measurements.iter().filter_map(|measurement| mixture.find(measurement)).collect();
            for width in mixture.values.iter().map(|shared| shared.value) {
                let count = found.iter().filter(|&&value| value == width).count();
                all.extend((count > 1).then_some(Standard { class, width, count }));
            }
            mixtures.insert(class, mixture);
        }
        Self { all, matching: Matching::Mixtures(noise, mixtures) }
    }

    /// The standard that a measured width stands for.
    pub fn find(&self, width: &Width, glyph_class: GlyphClass) -> Option<f64> {
        let class = WidthClass::of(width, glyph_class);
        match &self.matching {
            Matching::Ranges(ranges) => ranges
                .iter()
                .find(|window| window.class == class && window.shown.contains(&width.value))
                .map(|window| window.width),
            Matching::Mixtures(noise, mixtures) => mixtures.get(&class)?.find(&width.measurement(noise)),
        }
    }

    /// The commonest widths of the strokes along an axis. Bowls stand in where a font has few straight strokes. The
    /// usual stem of small letters comes first, as text is mostly set in those.
    pub fn commonest(&self, axis: Axis) -> Vec<f64> {
        let of_role = |role: Role| {
            self.all.iter().filter(move |standard| standard.class.axis == axis && standard.class.role == role)
        };
        let is_straight = of_role(Role::Stem).next().is_some_and(|standard| standard.count >= w::LEAST_STRAIGHT);
        let commonest: Vec<&Standard> = of_role(if is_straight { Role::Stem } else { Role::Bowl }).collect();
        let is_text = |standard: &&&Standard| axis == Axis::X && standard.class.glyph_class == GlyphClass::Lower;
        let mut widths = vec![];
        for standard in commonest.iter().take(w::MOST_COMMONEST).find(is_text).into_iter().chain(&commonest) {
            if widths.len() < w::MOST_COMMONEST && !widths.contains(&standard.width) {
                widths.push(standard.width);
            }
        }
        widths
    }
}
