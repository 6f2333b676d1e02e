//! An outline as fine polylines in a tree of boxes: the form in which it is measured.
//!
//! The leaves of the tree are chains that are monotone in x and y, so the box of any part of a leaf is
//! the box of that part's ends.

use kurbo::{Point, Rect};

use super::boxes::{gap_squared, meet, spanned, union};
use super::{Outline, Seg, foot};

/// A place on a scan line, and the winding number of each of two flattened outlines to its right.
pub(crate) struct ScanCrossing {
    pub x: f64,
    windings: [i32; 2],
}

impl ScanCrossing {
    pub fn is_inked(&self, side: usize) -> bool {
        self.windings[side] != 0
    }
}

/// Polylines that stay within `error` of the chains of segments that they were made from.
pub(crate) struct FlatOutline {
    /// All vertices. Edge `i` runs from vertex `i` to `i + 1`; a closed chain repeats its first vertex.
    pub points: Vec<Point>,
    pub chains: Vec<VertexRange>,
    /// The box of each chain.
    pub boxes: Vec<Rect>,
    pub error: f64,
    leaves: Vec<VertexRange>,
    /// A heap: node `k` has the children `2k` and `2k + 1`, and the last `leaves.len()` nodes are leaves.
    tree: Vec<Rect>,
}

/// The vertices `lo..=hi` of one chain.
#[derive(Clone, Copy)]
pub(crate) struct VertexRange {
    pub lo: usize,
    pub hi: usize,
    pub chain: usize,
}

impl VertexRange {
    fn halves(self) -> [Self; 2] {
        let middle = self.lo.midpoint(self.hi);
        [Self { hi: middle, ..self }, Self { lo: middle, ..self }]
    }
}

/// The nearest place on a flattened outline.
#[derive(Clone, Copy)]
pub(crate) struct Nearest {
    pub squared: f64,
    pub edge: usize,
    pub chain: usize,
}

impl Nearest {
    /// Stands for no place, so that a search looks only for those that are nearer than this squared distance.
    pub fn within(squared: f64) -> Self {
        Self { squared, edge: 0, chain: 0 }
    }
}

impl FlatOutline {
    pub fn new(outline: &Outline, error: f64) -> Self {
        Self::of_chains(outline.contours.iter().map(Vec::as_slice), error)
    }

    pub fn of_chain(chain: &[Seg], error: f64) -> Self {
        Self::of_chains([chain].into_iter(), error)
    }

    /// Whether any of these places lies within `reach` of the flattened outline.
    pub fn passes_near(&self, places: &[Point], reach: f64) -> bool {
        places.iter().any(|&place| self.nearest(place, None).squared <= reach * reach)
    }

    /// Traces chains of segments, open or closed.
    pub fn of_chains<'a>(chains: impl Iterator<Item = &'a [Seg]>, error: f64) -> Self {
        let (points, leaves) = (Vec::with_capacity(512), Vec::with_capacity(64));
        let mut flattened = Self { points, chains: vec![], boxes: vec![], error: 0.0, leaves, tree: vec![] };
        for chain in chains {
            let first = flattened.points.len();
            flattened.points.extend(chain.first().map_or(Some(Point::ZERO), |seg| Some(seg.start())));
            for seg in chain {
                if !seg.is_line() {
                    flattened.error = error;
                    flattened.add_curve(seg, error);
                }
                if flattened.points.last() != Some(&seg.end()) {
                    flattened.points.push(seg.end());
                }
            }
            if flattened.points.len() == first + 1 {
                flattened.points.push(flattened.points[first]);
            }
            flattened.add_chain(first);
        }
        let count = flattened.leaves.len();
        flattened.tree = vec![Rect::ZERO; 2 * count];
        for k in (1..2 * count).rev() {
            flattened.tree[k] = if k >= count {
                flattened.rect(flattened.leaves[k - count])
            } else {
                union(flattened.tree[2 * k], flattened.tree[2 * k + 1])
            };
        }
        flattened
    }

    /// A chord over `1/n` of the parameter range strays at most `max|C''| / 8n²` from the curve.
    fn add_curve(&mut self, seg: &Seg, error: f64) {
        let [a, b, c, d] = seg.p;
        let (first, second) = ((c - b) - (b - a), (d - c) - (c - b));
        let count = (0.75 * first.hypot2().max(second.hypot2()).sqrt() / error).sqrt().ceil().max(1.0);
        let (linear, square, cube) = ((b - a) * 3.0, first * 3.0, second - first);
        let step = 1.0 / count;
        self.points.extend((1..count as u32).map(|i| {
            let t = f64::from(i) * step;
            a + (linear + (square + cube * t) * t) * t
        }));
    }

    fn add_chain(&mut self, first: usize) {
        let (last, chain, first_leaf) = (self.points.len() - 1, self.chains.len(), self.leaves.len());
        let (mut lo, mut seen) = (first, 0);
        for (i, ends) in (first..).zip(self.points[first..].windows(2)) {
            let v = ends[1] - ends[0];
            let now =
                u8::from(v.x > 0.0) | u8::from(v.x < 0.0) << 1 | u8::from(v.y > 0.0) << 2 | u8::from(v.y < 0.0) << 3;
            seen |= now;
            if seen & 3 == 3 || seen & 12 == 12 {
                self.leaves.push(VertexRange { lo, hi: i, chain });
                (lo, seen) = (i, now);
            }
        }
        self.leaves.push(VertexRange { lo, hi: last, chain });
        self.chains.push(VertexRange { lo: first, hi: last, chain });
        self.boxes.extend(self.leaves[first_leaf..].iter().map(|&leaf| self.rect(leaf)).reduce(union));
    }

    #[inline]
    fn rect(&self, span: VertexRange) -> Rect {
        spanned(self.points[span.lo], self.points[span.hi])
    }

    fn leaf(&self, node: usize) -> Option<VertexRange> {
        node.checked_sub(self.leaves.len()).map(|i| self.leaves[i])
    }

    /// The squared distance from `p` to one edge.
    #[inline]
    pub fn squared_to(&self, p: Point, edge: usize) -> f64 {
        foot(p, self.points[edge], self.points[edge + 1]).distance_squared(p)
    }

    /// The nearest place to `p`, given a place that is known already.
    pub fn nearest(&self, p: Point, known: Option<Nearest>) -> Nearest {
        let mut best = known.unwrap_or(Nearest::within(f64::INFINITY));
        if !self.leaves.is_empty() {
            self.search_node(1, p, &mut best);
        }
        best
    }

    /// The nearest point to `p`.
    pub fn foot(&self, p: Point) -> Point {
        let edge = self.nearest(p, None).edge;
        foot(p, self.points[edge], self.points[edge + 1])
    }

    /// The nearest point to `p`, for points that follow each other closely. `last` is the place that was found before,
    /// and is renewed.
    pub fn next_foot(&self, p: Point, last: &mut Option<Nearest>) -> Point {
        let known = last.map(|last| Nearest { squared: self.squared_to(p, last.edge), ..last });
        let edge = last.insert(self.nearest(p, known)).edge;
        foot(p, self.points[edge], self.points[edge + 1])
    }

    fn search_node(&self, node: usize, p: Point, best: &mut Nearest) {
        if let Some(span) = self.leaf(node) {
            return self.search_span(span, p, best);
        }
        let (left, right) = (gap_squared(self.tree[2 * node], p), gap_squared(self.tree[2 * node + 1], p));
        let nearer = 2 * node + usize::from(right < left);
        let (near, far) = if right < left { (right, left) } else { (left, right) };
        if near < best.squared {
            self.search_node(nearer, p, best);
        }
        if far < best.squared {
            self.search_node(nearer ^ 1, p, best);
        }
    }

    fn search_span(&self, span: VertexRange, p: Point, best: &mut Nearest) {
        if span.hi - span.lo <= 2 {
            for edge in span.lo..span.hi {
                let squared = self.squared_to(p, edge);
                if squared < best.squared {
                    *best = Nearest { squared, edge, chain: span.chain };
                }
            }
            return;
        }
        let halves = span.halves();
        let gaps = [gap_squared(self.rect(halves[0]), p), gap_squared(self.rect(halves[1]), p)];
        let nearer = usize::from(gaps[1] < gaps[0]);
        for half in [nearer, 1 - nearer] {
            if gaps[half] < best.squared {
                self.search_span(halves[half], p, best);
            }
        }
    }

    /// Calls `found` with x and the direction (1 upwards, -1 downwards) wherever a chain passes height `y`.
    pub fn scan(&self, y: f64, mut found: impl FnMut(f64, i32, usize)) {
        if !self.leaves.is_empty() {
            self.scan_node(1, y, &mut found);
        }
    }

    /// The places at which this trace and `other` pass height `y`, from the left.
    pub fn scan_both(&self, other: &Self, y: f64) -> Vec<ScanCrossing> {
        // Room for the strokes of an ideograph.
        let mut borders = Vec::with_capacity(32);
        self.scan(y, |x, direction, _| borders.push(ScanCrossing { x, windings: [direction, 0] }));
        other.scan(y, |x, direction, _| borders.push(ScanCrossing { x, windings: [0, direction] }));
        borders.sort_by(|a, b| a.x.total_cmp(&b.x));
        for index in 1..borders.len() {
            borders[index].windings =
                [0, 1].map(|side| borders[index - 1].windings[side] + borders[index].windings[side]);
        }
        borders
    }

    fn scan_node(&self, node: usize, y: f64, found: &mut impl FnMut(f64, i32, usize)) {
        if y < self.tree[node].y0 || y >= self.tree[node].y1 {
            return;
        }
        let Some(span) = self.leaf(node) else {
            self.scan_node(2 * node, y, found);
            return self.scan_node(2 * node + 1, y, found);
        };
        let points = &self.points[span.lo..=span.hi];
        let rises = points[0].y <= y;
        let after = points.partition_point(|p| (p.y <= y) == rises);
        let (a, b) = (points[after - 1], points[after]);
        found(a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y), if rises { 1 } else { -1 }, span.chain);
    }

    /// The winding number of a place, which is positive inside a counter-clockwise chain.
    pub fn winding(&self, p: Point) -> i32 {
        let mut winding = 0;
        self.scan(p.y, |x, direction, _| winding += if x > p.x { direction } else { 0 });
        winding
    }

    /// The winding number that all other chains give to the start of each chain.
    pub(super) fn surroundings(&self) -> Vec<i32> {
        let around = |&VertexRange { lo, chain, .. }: &VertexRange| {
            let (p, mut winding) = (self.points[lo].midpoint(self.points[lo + 1]), 0);
            if self.chains.len() > 1 {
                self.scan(p.y, |x, direction, other| winding += direction * i32::from(other != chain && x > p.x));
            }
            winding
        };
        self.chains.iter().map(around).collect()
    }

    /// Places where closed chains cross or touch themselves or each other, `most` at the most.
    pub fn crossings(&self, most: usize) -> Vec<Point> {
        let mut search = Crossings { flattened: self, found: vec![], most };
        for node in 1..self.leaves.len() {
            search.nodes(2 * node, 2 * node + 1);
        }
        search.found
    }
}

struct Crossings<'a> {
    flattened: &'a FlatOutline,
    found: Vec<Point>,
    most: usize,
}

impl Crossings<'_> {
    #[inline]
    fn nodes(&mut self, a: usize, b: usize) {
        if meet(self.flattened.tree[a], self.flattened.tree[b]) && self.found.len() < self.most {
            self.meeting_nodes(a, b);
        }
    }

    fn meeting_nodes(&mut self, a: usize, b: usize) {
        let flattened = self.flattened;
        match (flattened.leaf(a), flattened.leaf(b)) {
            (Some(a), Some(b)) => self.spans(a, b),
            // The lower number is the higher node, and so not a leaf.
            _ => [0, 1].into_iter().for_each(|side| self.nodes(2 * a.min(b) + side, a.max(b))),
        }
    }

    fn spans(&mut self, a: VertexRange, b: VertexRange) {
        // Neighbours that go one way along an axis can meet only in the two edges that they join by.
        let (first, second) = if a.lo < b.lo { (a, b) } else { (b, a) };
        let whole = self.flattened.chains[first.chain];
        let is_seam = whole.lo == first.lo && whole.hi == second.hi && first.hi < second.lo;
        let (first, second) = if is_seam { (second, first) } else { (first, second) };
        let points = &self.flattened.points;
        if first.hi == second.lo || (is_seam && points[first.hi] == points[second.lo]) {
            let [p, q, r] = [points[first.lo], points[first.hi], points[second.hi]];
            if (q.x - p.x) * (r.x - q.x) >= 0.0 || (q.y - p.y) * (r.y - q.y) >= 0.0 {
                return self
                    .note(VertexRange { lo: first.hi - 1, ..first }, VertexRange { hi: second.lo + 1, ..second });
            }
        }
        let (long, short) = if a.hi - a.lo >= b.hi - b.lo { (a, b) } else { (b, a) };
        if long.hi - long.lo == 1 {
            return self.note(a, b);
        }
        let rect = self.flattened.rect(short);
        for half in long.halves() {
            if meet(self.flattened.rect(half), rect) {
                self.spans(half, short);
            }
        }
    }

    /// Notes where two single edges meet, if they do.
    #[inline]
    fn note(&mut self, one: VertexRange, other: VertexRange) {
        if let Some(meeting) = self.edges(one, other)
            && self.found.len() < self.most
        {
            self.found.push(meeting);
        }
    }

    #[inline]
    fn edges(&self, one: VertexRange, other: VertexRange) -> Option<Point> {
        let points = &self.flattened.points;
        let (a, b, c, d) = (points[one.lo], points[one.hi], points[other.lo], points[other.hi]);
        let (u, v) = (b - a, d - c);
        let whole = self.flattened.chains[one.chain];
        let follows = |x: VertexRange, y: VertexRange| x.hi == y.lo || (x.hi == whole.hi && y.lo == whole.lo);
        if follows(one, other) || follows(other, one) {
            // Neighbours share a vertex. They overlap only by folding back along one line.
            return (u.cross(v) == 0.0 && u.dot(v) < 0.0).then_some(if follows(one, other) { b } else { a });
        }
        let (side_a, side_b) = (v.cross(a - c), v.cross(b - c));
        if u.cross(c - a) * u.cross(d - a) > 0.0 || side_a * side_b > 0.0 {
            return None;
        }
        Some(if side_a == side_b { foot(a, c, d) } else { a.lerp(b, side_a / (side_a - side_b)) })
    }
}
