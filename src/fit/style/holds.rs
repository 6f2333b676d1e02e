//! Which equalities a glyph is held to, and which it has given up. The bound always wins.

use kurbo::{Point, Rect};

/// Where a glyph fails, these are given up in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Equality {
    Width,
    Twin,
    Stem,
    Height,
    Symmetry,
    /// Any change to a contour.
    Contour,
}

#[derive(Clone, Copy)]
struct Hold {
    kind: Equality,
    ring: usize,
    region: Rect,
}

pub(super) struct Holds {
    taken: Vec<Hold>,
    waived: Vec<Hold>,
    reach: f64,
}

impl Holds {
    /// A failure is laid to the equalities within `reach` of it.
    pub fn new(reach: f64) -> Self {
        Self { taken: vec![], waived: vec![], reach }
    }

    pub fn start_again(&mut self) {
        self.taken.clear();
    }

    /// Tells whether an equality over this region may be held, and notes that it is.
    pub fn take(&mut self, kind: Equality, ring: usize, region: Rect) -> bool {
        let region = region.inflate(self.reach, self.reach);
        let is_waived = self.waived.iter().any(|waiver| {
            waiver.kind == kind
                && waiver.ring == ring
                && region.contains(waiver.region.center())
                && waiver.region.contains(region.center())
        });
        if !is_waived {
            self.taken.push(Hold { kind, ring, region });
        }
        !is_waived
    }

    /// Whether an equality that is less important than some kind is held at a place.
    pub fn has_less_than(&self, kind: Equality, place: Point) -> bool {
        self.taken.iter().any(|hold| hold.kind < kind && hold.region.contains(place))
    }

    /// Gives up the equalities that touch `blamed`: all up to the kind `least`, or else the least important ones. Tells
    /// whether there were any.
    pub fn waive(&mut self, blamed: Rect, ring: usize, least: Equality) -> bool {
        let is_suspect =
            |hold: &&Hold| hold.region.overlaps(blamed) && (hold.ring == ring || hold.kind < Equality::Symmetry);
        let Some(first) = self.taken.iter().filter(is_suspect).map(|hold| hold.kind).min() else { return false };
        self.waived.extend(self.taken.iter().filter(is_suspect).filter(|hold| hold.kind <= first.max(least)));
        true
    }
}
