//! Equalities between the coordinates of nodes along one axis, and the whole numbers that keep them.
//!
//! Each node has a range in which its samples let it lie. Tied nodes move as one, within the range that they share.
//! A tie for which there is no such range is refused, so the ties that are made first win.

/// Where a coordinate would like to be, and where it may be.
#[derive(Clone, Copy)]
pub(super) struct Freedom {
    pub at: f64,
    pub weight: f64,
    pub low: f64,
    pub high: f64,
}

impl Freedom {
    fn shifted(self, by: f64) -> Self {
        Self { at: self.at + by, low: self.low + by, high: self.high + by, ..self }
    }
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
        let whole = |freedom: Freedom| {
            let (low, high) = (freedom.low.ceil(), freedom.high.floor());
            let only = freedom.low.midpoint(freedom.high).round();
            if low <= high { Freedom { low, high, ..freedom } } else { Freedom { low: only, high: only, ..freedom } }
        };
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

    /// Holds `to` at `distance` beyond `from`, and tells whether it could. With `force` it does so even if their ranges
    /// do not meet.
    pub fn tie(&mut self, from: usize, to: usize, distance: f64, force: bool) -> bool {
        let ((mut root, from_offset), (mut child, to_offset)) = (self.root(from), self.root(to));
        let mut offset = from_offset + distance - to_offset;
        if root == child {
            return offset == 0.0;
        }
        if self.sizes[root] < self.sizes[child] {
            (root, child, offset) = (child, root, -offset);
        }
        let (a, b) = (self.freedoms[root], self.freedoms[child].shifted(-offset));
        let (mut low, mut high) = (a.low.max(b.low), a.high.min(b.high));
        if low > high {
            if !force {
                return false;
            }
            low = low.midpoint(high).round();
            high = low;
        }
        let weight = a.weight + b.weight;
        self.freedoms[root] = Freedom { at: (a.at * a.weight + b.at * b.weight) / weight, weight, low, high };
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
        let is_allowed = (freedom.low..=freedom.high).contains(&(value - offset));
        if is_allowed {
            (freedom.low, freedom.high) = (value - offset, value - offset);
            self.held[root] = true;
        }
        is_allowed
    }

    /// A node's coordinate, if anything holds it.
    pub fn value(&self, node: usize) -> Option<f64> {
        let (root, offset) = self.root(node);
        let Freedom { at, low, high, .. } = self.freedoms[root];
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
            low: at - 3.0,
            high: at + 3.0,
        }));
        assert!(ties.tie(0, 1, 84.0, false));
        assert_eq!([0, 1, 2].map(|node| ties.value(node)), [Some(-2.0), Some(82.0), None]);
        assert!(!ties.tie(0, 1, 83.0, false) && !ties.tie(1, 2, 125.0, false) && !ties.pin(0, 0.0));
        assert!(ties.pin(1, 83.0));
        assert_eq!(ties.value(0), Some(-1.0));
    }
}
