//! Tells a letter from its accents.

use crate::outline::{Outline, area, hull};

/// The indices of an outline's contours.
pub(crate) struct Accented {
    pub letter: Vec<usize>,
    pub accents: Vec<usize>,
}

impl Accented {
    /// `None` if nothing stands apart from the largest contour. The ink must lie on the left.
    pub fn of(outline: &Outline) -> Option<Self> {
        let contours = &outline.contours;
        let body = hull(contours.iter().max_by(|a, b| area(a).total_cmp(&area(b)))?);
        let (letter, accents): (Vec<usize>, _) =
            (0..contours.len()).partition(|&index| body.contains(hull(&contours[index]).center()));
        let has_own_counters = |part: &[usize]| {
            let holds = |hole: usize| {
                part.iter().any(|&outer| {
                    area(&contours[outer]) > 0.0 && hull(&contours[outer]).contains_rect(hull(&contours[hole]))
                })
            };
            part.iter().all(|&index| area(&contours[index]) > 0.0 || holds(index))
        };
        (!accents.is_empty() && has_own_counters(&letter) && has_own_counters(&accents))
            .then_some(Self { letter, accents })
    }
}
