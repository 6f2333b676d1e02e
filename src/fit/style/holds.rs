//! Which equalities a glyph is held to, and which it has given up. The bound always wins.

use kurbo::{Point, Rect};

/// Where a glyph fails, these are given up in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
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
    kind: Kind,
    ring: usize,
    region: Rect,
}

#[derive(Clone, Copy)]
struct Waiver {
    kind: Kind,
    ring: usize,
    at: Point,
}

pub(super) struct Holds {
    taken: Vec<Hold>,
    waived: Vec<Waiver>,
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
    pub fn take(&mut self, kind: Kind, ring: usize, region: Rect) -> bool {
        let region = region.inflate(self.reach, self.reach);
        let is_waived =
            self.waived.iter().any(|waiver| waiver.kind == kind && waiver.ring == ring && region.contains(waiver.at));
        if !is_waived {
            self.taken.push(Hold { kind, ring, region });
        }
        !is_waived
    }

    /// Gives up the least important equality, from `least` on, that lies within `blamed`. Tells whether there was one.
    pub fn waive(&mut self, blamed: Rect, ring: usize, least: Kind) -> bool {
        let is_suspect = |hold: &&Hold| {
            hold.kind >= least && hold.region.overlaps(blamed) && (hold.ring == ring || hold.kind < Kind::Symmetry)
        };
        let off_centre = |hold: &Hold| hold.region.center().distance_squared(blamed.center());
        let suspect = self
            .taken
            .iter()
            .filter(is_suspect)
            .min_by(|a, b| a.kind.cmp(&b.kind).then(off_centre(a).total_cmp(&off_centre(b))));
        self.waived.extend(suspect.map(|hold| Waiver { kind: hold.kind, ring: hold.ring, at: hold.region.center() }));
        suspect.is_some()
    }
}
