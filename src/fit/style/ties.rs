//! Equalities between the coordinates of nodes along one axis, and the whole numbers that keep them.
//!
//! Each node has a range in which its samples let it lie. Tied nodes move as one, within the range that they share.
//! A tie for which there is no such range is refused, so the ties that are made first win.

/// The values from `low` to `high`.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub low: f64,
    pub high: f64,
}

impl Room {
    pub fn around(at: f64, reach: f64) -> Self {
        Self { low: at - reach, high: at + reach }
    }

    fn shifted(self, by: f64) -> Self {
        Self { low: self.low + by, high: self.high + by }
    }

    /// What the two have in common, which may be nothing.
    pub fn and(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    /// Its whole values, or else the one that is nearest to its middle.
    fn whole(self) -> Self {
        let whole = Self { low: self.low.ceil(), high: self.high.floor() };
        if whole.is_empty() { Self::around(self.low.midpoint(self.high).round(), 0.0) } else { whole }
    }
}

/// Where a coordinate would like to be, and where it may be.
#[derive(Clone, Copy)]
pub(super) struct Freedom {
    pub at: f64,
    pub weight: f64,
    /// While the segments beside it keep their shapes.
    pub room: Room,
    /// For an edge of a noisy source: where the design may have had it.
    pub possible: Option<Room>,
}

impl Freedom {
    fn shifted(self, by: f64) -> Self {
        Self {
            at: self.at + by,
            room: self.room.shifted(by),
            possible: self.possible.map(|own| own.shifted(by)),
            ..self
        }
    }
}

/// How far a tie goes for want of room.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    /// It is refused.
    Weak,
    /// It is made if the design may have had it. The shapes beside it must then give way.
    Strong,
    Absolute,
}

/// A forest of nodes, each at a whole offset from its parent.
pub(super) struct Ties {
    parents: Vec<usize>,
    offsets: Vec<f64>,
    /// Of each root, for its whole tree.
    freedoms: Vec<Freedom>,
    sizes: Vec<usize>,
    held: Vec<bool>,
}

impl Ties {
    pub fn new(freedoms: impl Iterator<Item = Freedom>) -> Self {
        let whole = |own: Freedom| Freedom { room: own.room.whole(), possible: own.possible.map(Room::whole), ..own };
        let freedoms: Vec<Freedom> = freedoms.map(whole).collect();
        let count = freedoms.len();
        Self {
            parents: (0..count).collect(),
            offsets: vec![0.0; count],
            freedoms,
            sizes: vec![1; count],
            held: vec![false; count],
        }
    }

    /// A node's root, and its offset from that.
    fn root(&self, mut node: usize) -> (usize, f64) {
        let mut offset = 0.0;
        while self.parents[node] != node {
            offset += self.offsets[node];
            node = self.parents[node];
        }
        (node, offset)
    }

    /// Holds `to` at `distance` beyond `from`, and tells whether it could.
    pub fn tie(&mut self, from: usize, to: usize, distance: f64, need: Need) -> bool {
        let ((mut root, from_offset), (mut child, to_offset)) = (self.root(from), self.root(to));
        let mut offset = from_offset + distance - to_offset;
        if root == child {
            return offset == 0.0;
        }
        if self.sizes[root] < self.sizes[child] {
            (root, child, offset) = (child, root, -offset);
        }
        let (a, b) = (self.freedoms[root], self.freedoms[child].shifted(-offset));
        let possible = [a.possible, b.possible].into_iter().flatten().reduce(Room::and);
        let room = match (a.room.and(b.room), need) {
            (shared, _) if !shared.is_empty() => shared,
            (shared, Need::Absolute) => shared.whole(),
            (shared, Need::Strong) if let Some(possible) = possible.filter(|own| !own.is_empty()) => {
                Room::around(shared.whole().low.clamp(possible.low, possible.high), 0.0)
            }
            _ => return false,
        };
        let weight = a.weight + b.weight;
        self.freedoms[root] = Freedom { at: (a.at * a.weight + b.at * b.weight) / weight, weight, room, possible };
        self.parents[child] = root;
        self.offsets[child] = offset;
        self.sizes[root] += self.sizes[child];
        self.held[root] = true;
        true
    }

    /// Holds a node at a value, and tells whether it could.
    pub fn pin(&mut self, node: usize, value: f64) -> bool {
        let (root, offset) = self.root(node);
        let freedom = &mut self.freedoms[root];
        let exactly = Room::around(value - offset, 0.0);
        let is_allowed = !freedom.possible.unwrap_or(freedom.room).and(exactly).is_empty();
        if is_allowed {
            (freedom.room, freedom.possible) = (exactly, freedom.possible.map(|_| exactly));
            self.held[root] = true;
        }
        is_allowed
    }

    /// How far `to` lies beyond `from`, if that is settled.
    pub fn distance(&self, from: usize, to: usize) -> Option<f64> {
        let ((first, from_offset), (second, to_offset)) = (self.root(from), self.root(to));
        let only =
            |root: usize| Some(self.freedoms[root].room).filter(|room| room.low == room.high).map(|room| room.low);
        let between = if first == second { 0.0 } else { only(second)? - only(first)? };
        Some(between + to_offset - from_offset)
    }

    /// A node's coordinate, if anything holds it.
    pub fn value(&self, node: usize) -> Option<f64> {
        let (root, offset) = self.root(node);
        let Freedom { at, room: Room { low, high }, .. } = self.freedoms[root];
        self.held[root].then(|| at.round().max(low).min(high) + offset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_tie_wins_and_tied_nodes_share_their_move() {
        let mut ties = Ties::new([0.0, 80.0, 200.0].into_iter().map(|at| Freedom {
            at,
            weight: 1.0,
            room: Room::around(at, 3.0),
            possible: None,
        }));
        assert!(ties.tie(0, 1, 84.0, Need::Weak));
        assert_eq!([0, 1, 2].map(|node| ties.value(node)), [Some(-2.0), Some(82.0), None]);
        assert!(!ties.tie(0, 1, 83.0, Need::Weak) && !ties.tie(1, 2, 125.0, Need::Weak) && !ties.pin(0, 0.0));
        assert!(ties.pin(1, 83.0));
        assert_eq!(ties.value(0), Some(-1.0));
    }
}
