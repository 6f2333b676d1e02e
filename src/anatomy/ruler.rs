//! What is measured, and how closely.

use kurbo::{Point, Vec2};

use super::noise::Noise;
use super::weights as w;
use crate::outline::{Axis, Contour, Seg, is_smooth};

/// Lengths are in font units.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ruler {
    /// A thousandth of the em.
    pub unit: f64,
    /// The span of places that the outlines cannot tell apart.
    pub blur: f64,
    /// How far from the fit's top or bottom that of the source is sought.
    pub extreme_reach: f64,
    /// Whether a fitted line lies where the source has it. If not, the source's own extreme is sought for it too.
    pub are_lines_exact: bool,
    /// With a model of the noise, measurements are pooled by their likelihood. Without one, they are grouped.
    pub noise: Option<Noise>,
    /// The change in x for each unit of y along a stem, without its sign.
    pub slant: f64,
    /// Whether places count as edges that no node could hold exactly: those that are only nearly axis-aligned, those
    /// beside a corner, and those inside a curve.
    pub is_lenient: bool,
}

impl Ruler {
    /// For finished outlines, which only the rounding to integer units has blurred.
    pub fn finished(unit: f64) -> Self {
        Self { is_lenient: true, ..Self::for_fits(unit, 1.0) }
    }

    /// For fits, whose axis-aligned edges are exactly axis-aligned.
    pub fn for_fits(unit: f64, blur: f64) -> Self {
        Self {
            unit,
            blur,
            extreme_reach: w::EXTREME_REACH * blur,
            are_lines_exact: true,
            noise: None,
            slant: 0.0,
            is_lenient: false,
        }
    }

    /// Whether a step runs across `axis`, with no change along it that counts.
    pub fn is_flat(&self, step: Vec2, axis: Axis) -> bool {
        let (rise, run) = (axis.along(step).abs(), axis.other().along(step).abs());
        let allowed = if self.is_lenient { (w::FLAT_SLOPE * run).min(w::FLAT_RISE * self.unit) } else { 0.0 };
        rise <= allowed
    }
}

/// A closed contour that can tell which of its joins are smooth. An index may have gone round.
pub(crate) trait Joined {
    /// Whether the ink is known to lie on the left. A finished font may run either way.
    const IS_ORIENTED: bool = false;

    fn len(&self) -> usize;

    fn seg(&self, index: usize) -> &Seg;

    fn before(&self, index: usize) -> &Seg {
        self.seg(index + self.len() - 1)
    }

    fn chain(&self, indices: std::ops::Range<usize>) -> Vec<Seg> {
        indices.map(|index| *self.seg(index)).collect()
    }

    /// Whether a segment joins the one before it smoothly. Two lines never do.
    fn is_smooth(&self, index: usize) -> bool {
        let (before, seg) = (self.before(index), self.seg(index));
        !(before.is_line() && seg.is_line()) && is_smooth(before.arriving(), seg.leaving())
    }

    /// Whether one curve runs smoothly into another at the start of a segment.
    fn is_within_curve(&self, index: usize) -> bool {
        !self.before(index).is_line() && !self.seg(index).is_line() && self.is_smooth(index)
    }

    /// The best estimate of where a line starts.
    fn line_start(&self, index: usize) -> Point {
        self.seg(index).start()
    }
}

impl Joined for Contour {
    fn len(&self) -> usize {
        self.len()
    }

    fn seg(&self, index: usize) -> &Seg {
        &self[index % self.len()]
    }
}
