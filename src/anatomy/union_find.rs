//! Equalities between the coordinates of nodes along one axis, and the integers that keep them.
//!
//! Each node has a range in which its samples let it lie. Tied nodes move as one, within the range that they share.
//! A tie for which there is no such range is refused, so the ties that are made first win.

/// The values from `low` to `high`.
#[derive(Clone, Copy)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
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

    /// Its integer values, or else the one that is nearest to its middle.
    fn integers(self) -> Self {
        let integers = Self { low: self.low.ceil(), high: self.high.floor() };
        if integers.is_empty() { Self::around(self.low.midpoint(self.high).round(), 0.0) } else { integers }
    }
}

/// Where a coordinate would like to be, and where it may be.
#[derive(Clone, Copy)]
pub(crate) struct Variable {
    pub at: f64,
    pub weight: f64,
    /// While the segments beside it keep their shapes.
    pub room: Interval,
    /// For an edge of a noisy source: where the design may have had it.
    pub possible: Option<Interval>,
}

impl Variable {
    fn shifted(self, by: f64) -> Self {
        Self {
            at: self.at + by,
            room: self.room.shifted(by),
            possible: self.possible.map(|interval| interval.shifted(by)),
            ..self
        }
    }
}

/// How far a tie goes for want of room.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Strength {
    /// It is refused.
    Weak,
    /// It is made if the design may have had it. The shapes beside it must then give way.
    Strong,
    Absolute,
}

/// A union-find forest of nodes, each at an integer offset from its parent.
pub(crate) struct OffsetUnionFind {
    parents: Vec<usize>,
    offsets: Vec<f64>,
    /// Of each root, for its whole tree.
    variables: Vec<Variable>,
    sizes: Vec<usize>,
    held: Vec<bool>,
}

impl OffsetUnionFind {
    pub fn new(variables: impl Iterator<Item = Variable>) -> Self {
        let on_integers = |variable: Variable| Variable {
            room: variable.room.integers(),
            possible: variable.possible.map(Interval::integers),
            ..variable
        };
        let variables: Vec<Variable> = variables.map(on_integers).collect();
        let count = variables.len();
        Self {
            parents: (0..count).collect(),
            offsets: vec![0.0; count],
            variables,
            sizes: vec![1; count],
            held: vec![false; count],
        }
    }

    /// A node's root, and its offset from that.
    pub fn root(&self, mut node: usize) -> (usize, f64) {
        let mut offset = 0.0;
        while self.parents[node] != node {
            offset += self.offsets[node];
            node = self.parents[node];
        }
        (node, offset)
    }

    /// Holds `to` at `distance` beyond `from`, and tells whether it could.
    pub fn tie(&mut self, from: usize, to: usize, distance: f64, strength: Strength) -> bool {
        let ((mut root, from_offset), (mut child, to_offset)) = (self.root(from), self.root(to));
        let mut offset = from_offset + distance - to_offset;
        if root == child {
            return offset == 0.0;
        }
        if self.sizes[root] < self.sizes[child] {
            (root, child, offset) = (child, root, -offset);
        }
        let (a, b) = (self.variables[root], self.variables[child].shifted(-offset));
        let possible = [a.possible, b.possible].into_iter().flatten().reduce(Interval::and);
        let room = match (a.room.and(b.room), strength) {
            (shared, _) if !shared.is_empty() => shared,
            (shared, Strength::Absolute) => shared.integers(),
            (shared, Strength::Strong) if let Some(possible) = possible.filter(|interval| !interval.is_empty()) => {
                Interval::around(shared.integers().low.clamp(possible.low, possible.high), 0.0)
            }
            _ => return false,
        };
        let weight = a.weight + b.weight;
        self.variables[root] = Variable { at: (a.at * a.weight + b.at * b.weight) / weight, weight, room, possible };
        self.parents[child] = root;
        self.offsets[child] = offset;
        self.sizes[root] += self.sizes[child];
        self.held[root] = true;
        true
    }

    /// Holds a node at a value, and tells whether it could.
    pub fn pin(&mut self, node: usize, value: f64) -> bool {
        let (root, offset) = self.root(node);
        let variable = &mut self.variables[root];
        let exactly = Interval::around(value - offset, 0.0);
        let is_allowed = !variable.possible.unwrap_or(variable.room).and(exactly).is_empty();
        if is_allowed {
            (variable.room, variable.possible) = (exactly, variable.possible.map(|_| exactly));
            self.held[root] = true;
        }
        is_allowed
    }

    /// How far `to` lies beyond `from`, if that is settled.
    pub fn distance(&self, from: usize, to: usize) -> Option<f64> {
        let ((first, from_offset), (second, to_offset)) = (self.root(from), self.root(to));
        let only =
            |root: usize| Some(self.variables[root].room).filter(|room| room.low == room.high).map(|room| room.low);
        let between = if first == second { 0.0 } else { only(second)? - only(first)? };
        Some(between + to_offset - from_offset)
    }

    /// The integers that a root may take.
    pub fn room(&self, root: usize) -> Interval {
        self.variables[root].room
    }

    /// A node's coordinate, if anything holds it.
    pub fn value(&self, node: usize) -> Option<f64> {
        let (root, offset) = self.root(node);
        let Variable { at, room: Interval { low, high }, .. } = self.variables[root];
        self.held[root].then(|| at.round().max(low).min(high) + offset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_tie_wins_and_tied_nodes_share_their_move() {
        let mut ties = OffsetUnionFind::new([0.0, 80.0, 200.0].into_iter().map(|at| Variable {
            at,
            weight: 1.0,
            room: Interval::around(at, 3.0),
            possible: None,
        }));
        assert!(ties.tie(0, 1, 84.0, Strength::Weak));
        assert_eq!([0, 1, 2].map(|node| ties.value(node)), [Some(-2.0), Some(82.0), None]);
        assert!(!ties.tie(0, 1, 83.0, Strength::Weak) && !ties.tie(1, 2, 125.0, Strength::Weak) && !ties.pin(0, 0.0));
        assert!(ties.pin(1, 83.0));
        assert_eq!(ties.value(0), Some(-1.0));
    }
}
