//! Which equalities a glyph is held to, and which it has given up. The bound always wins.

use kurbo::{Point, Rect};

/// Where a glyph fails, these are given up in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ConstraintKind {
    Width,
    Twin,
    Stem,
    Height,
    Symmetry,
    /// Any change to a contour.
    Contour,
}

#[derive(Clone, Copy)]
struct Constraint {
    kind: ConstraintKind,
    ring: usize,
    region: Rect,
}

pub(super) struct Constraints {
    taken: Vec<Constraint>,
    released: Vec<Constraint>,
    reach: f64,
}

impl Constraints {
    /// A failure is laid to the equalities within `reach` of it.
    pub fn new(reach: f64) -> Self {
        Self { taken: vec![], released: vec![], reach }
    }

    pub fn start_again(&mut self) {
        self.taken.clear();
    }

    /// Tells whether an equality over this region may be held, and notes that it is.
    pub fn take(&mut self, kind: ConstraintKind, ring: usize, region: Rect) -> bool {
        let region = region.inflate(self.reach, self.reach);
        let is_released = self.released.iter().any(|released| {
            released.kind == kind
                && released.ring == ring
                && region.contains(released.region.center())
                && released.region.contains(region.center())
        });
        if !is_released {
            self.taken.push(Constraint { kind, ring, region });
        }
        !is_released
    }

    /// Whether an equality that is less important than some kind is held at a place.
    pub fn has_less_than(&self, kind: ConstraintKind, place: Point) -> bool {
        self.taken.iter().any(|constraint| constraint.kind < kind && constraint.region.contains(place))
    }

    /// Gives up the equalities that touch `blamed`: all up to the kind `least`, or else the least important ones. Tells
    /// whether there were any.
    pub fn release(&mut self, blamed: Rect, ring: usize, least: ConstraintKind) -> bool {
        let is_suspect = |constraint: &&Constraint| {
            constraint.region.overlaps(blamed)
                && (constraint.ring == ring || constraint.kind < ConstraintKind::Symmetry)
        };
        let Some(first) = self.taken.iter().filter(is_suspect).map(|constraint| constraint.kind).min() else {
            return false;
        };
        self.released
            .extend(self.taken.iter().filter(is_suspect).filter(|constraint| constraint.kind <= first.max(least)));
        true
    }
}
