//! Parts, and how to tell that two are twins.
//!
//! A *part* is a stretch of smoothly joined curves between corners or lines: a serif's bracket, an arch, a dot. *Twins*
//! have one shape, shifted or mirrored.

use std::ops::Range;

use kurbo::Vec2;

use super::ruler::Joined;
use super::weights as w;
use crate::outline::Seg;
use crate::outline::flip::Flip;

/// The indices of each part's segments. They may go round.
pub(crate) fn parts(contour: &impl Joined) -> Vec<Range<usize>> {
    stretches(contour, |index| contour.is_within_curve(index))
}

/// The stretches of curves that carry on at each node for which `continues` holds.
pub(crate) fn stretches(contour: &impl Joined, continues: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let count = contour.len();
    let is_one_stretch = (0..count).all(&continues);
    let is_first =
        |&index: &usize| if is_one_stretch { index == 0 } else { !contour.seg(index).is_line() && !continues(index) };
    let from =
        |first: usize| first..(first + 1..first + count).find(|&index| !continues(index)).unwrap_or(first + count);
    (0..count).filter(is_first).map(from).collect()
}

/// The shape of a chain without its place: the integer steps from its start to each of its other points.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ShapeKey(Vec<[i32; 2]>);

impl ShapeKey {
    pub fn of(chain: &[Seg]) -> Self {
        let steps = chain.iter().flat_map(|seg| &seg.p[1..]).map(|&p| (p - chain[0].start()).round());
        Self(steps.map(|step| [step.x as i32, step.y as i32]).collect())
    }

    /// The key that an open chain shares with its mirror images.
    pub fn unmirrored(chain: &[Seg]) -> Self {
        Self::of(&Flip::standard(chain).chain(chain, Vec2::ZERO))
    }

    /// The farthest that a point lies from its partner. It is infinite if the numbers of points differ.
    pub fn gap(&self, other: &Self) -> f64 {
        let gap = |(a, b): (&[i32; 2], &[i32; 2])| Vec2::new((a[0] - b[0]).into(), (a[1] - b[1]).into()).length();
        if self.0.len() == other.0.len() {
            self.0.iter().zip(&other.0).map(gap).fold(0.0, f64::max)
        } else {
            f64::INFINITY
        }
    }

    /// Whether only rounding sets the two apart.
    pub fn is_twin_of(&self, other: &Self, unit: f64) -> bool {
        self.gap(other) <= w::SAME_POINT * unit.max(1.0)
    }
}
