//! Outlines that vary over the axes of a font.
//!
//! A *location* has a normalised coordinate from -1 to 1 for each axis.

use std::sync::Arc;

use kurbo::{Affine, Point, Vec2};

use super::{Outline, Seg, reverse};

/// Steps from the default to the end of an axis: OpenType's 2.14 numbers.
pub(crate) const AXIS_STEPS: f64 = 16384.0;

/// How a region's influence rises and falls along one axis, in steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tent {
    pub start: i16,
    pub peak: i16,
    pub end: i16,
}

impl Tent {
    /// OpenType ignores any other.
    pub fn is_active(self) -> bool {
        self.peak != 0 && self.start <= self.peak && self.peak <= self.end && !(self.start < 0 && self.end > 0)
    }

    /// The start, the peak and the end as normalised coordinates.
    pub fn coordinates(self) -> [f64; 3] {
        [self.start, self.peak, self.end].map(|steps| f64::from(steps) / AXIS_STEPS)
    }

    fn scalar(self, at: f64) -> f64 {
        let [start, peak, end] = self.coordinates();
        if !self.is_active() || at == peak {
            1.0
        } else if at <= start || at >= end {
            0.0
        } else if at < peak {
            (at - start) / (peak - start)
        } else {
            (end - at) / (end - peak)
        }
    }
}

/// A tent for each axis.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Region(pub Arc<[Tent]>);

impl Region {
    /// The share of its delta that applies at a location. Axes that the location lacks are at their defaults.
    pub fn scalar(&self, location: &[f64]) -> f64 {
        self.0.iter().enumerate().map(|(axis, tent)| tent.scalar(location.get(axis).copied().unwrap_or(0.0))).product()
    }

    pub fn peak(&self) -> Vec<f64> {
        self.0.iter().map(|tent| if tent.is_active() { tent.coordinates()[1] } else { 0.0 }).collect()
    }
}

/// What one region adds to each point. `outline` has the segments of the default.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Delta {
    pub region: Region,
    pub outline: Outline,
}

/// Segments that have no length in some masters are kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct VariableOutline {
    pub default: Outline,
    /// In the order of their regions, which are distinct.
    pub deltas: Vec<Delta>,
}

impl Outline {
    /// Adds a multiple of an outline that has the same segments.
    pub fn add_scaled(&mut self, other: &Outline, factor: f64) {
        if factor != 0.0 {
            for (seg, other) in self.contours.iter_mut().flatten().zip(other.segments()) {
                seg.p.iter_mut().zip(other.p).for_each(|(p, q)| *p += q.to_vec2() * factor);
            }
        }
    }

    /// Whether two outlines have the same contours of the same kinds of segment.
    pub fn is_compatible(&self, other: &Outline) -> bool {
        self.contours.iter().map(Vec::len).eq(other.contours.iter().map(Vec::len))
            && self.segments().zip(other.segments()).all(|(a, b)| a.kind == b.kind)
    }

    fn zeroed(&self) -> Self {
        self.map(|_| Point::ZERO)
    }
}

impl VariableOutline {
    /// Sums the deltas of each region, and drops those that move nothing.
    pub fn new(default: Outline, deltas: impl IntoIterator<Item = Delta>) -> Self {
        let mut varied = Self { default, deltas: vec![] };
        deltas.into_iter().for_each(|delta| varied.delta_of(&delta.region).add_scaled(&delta.outline, 1.0));
        varied.deltas.retain(|delta| delta.outline.segments().any(|seg| seg.p != [Point::ZERO; 4]));
        varied
    }

    fn delta_of(&mut self, region: &Region) -> &mut Outline {
        let index = self.deltas.binary_search_by(|delta| delta.region.cmp(region)).unwrap_or_else(|index| {
            self.deltas.insert(index, Delta { region: region.clone(), outline: self.default.zeroed() });
            index
        });
        &mut self.deltas[index].outline
    }

    pub fn regions(&self) -> Vec<Region> {
        self.deltas.iter().map(|delta| delta.region.clone()).collect()
    }

    /// The default, and then the deltas.
    pub fn layers(&self) -> impl Iterator<Item = &Outline> + Clone {
        std::iter::once(&self.default).chain(self.deltas.iter().map(|delta| &delta.outline))
    }

    fn layers_mut(&mut self) -> impl Iterator<Item = &mut Outline> {
        std::iter::once(&mut self.default).chain(self.deltas.iter_mut().map(|delta| &mut delta.outline))
    }

    pub fn at(&self, location: &[f64]) -> Outline {
        let mut outline = self.default.clone();
        self.deltas.iter().for_each(|delta| outline.add_scaled(&delta.outline, delta.region.scalar(location)));
        outline
    }

    /// Closes the contours with lines, and drops the segments that have no length anywhere.
    pub fn tidied(mut self) -> Self {
        for index in 0..self.default.contours.len() {
            for contour in self.layers_mut().map(|layer| &mut layer.contours[index]) {
                contour.push(Seg::line(contour[contour.len() - 1].end(), contour[0].start()));
            }
            let has_length = |seg: usize| self.layers().any(|layer| !layer.contours[index][seg].is_point());
            let kept: Vec<usize> = (0..self.default.contours[index].len()).filter(|&seg| has_length(seg)).collect();
            for contour in self.layers_mut().map(|layer| &mut layer.contours[index]) {
                *contour = kept.iter().map(|&seg| contour[seg]).collect();
            }
        }
        self.layers_mut().for_each(|layer| layer.contours.retain(|contour| !contour.is_empty()));
        self
    }

    /// As a component draws it, whose offset moves by `shifts`.
    pub fn placed<'a>(
        mut self,
        affine: Affine,
        turned: bool,
        shifts: impl Iterator<Item = (&'a Region, Vec2)>,
    ) -> Self {
        self.default = self.default.transformed(affine);
        for delta in &mut self.deltas {
            delta.outline = delta.outline.transformed(affine.with_translation(Vec2::ZERO));
        }
        for (region, shift) in shifts.filter(|&(_, shift)| shift != Vec2::ZERO) {
            let delta = self.delta_of(region);
            *delta = delta.map(|p| p + shift);
        }
        if turned {
            self.layers_mut().flat_map(|layer| &mut layer.contours).for_each(|contour| reverse(contour));
        }
        self
    }

    /// Adds the contours of another.
    pub fn append(&mut self, mut other: Self) {
        self.regions().iter().for_each(|region| _ = other.delta_of(region));
        other.regions().iter().for_each(|region| _ = self.delta_of(region));
        self.layers_mut()
            .zip(other.layers_mut())
            .for_each(|(outline, more)| outline.contours.append(&mut more.contours));
    }
}
