//! The masters of one glyph, and the places that each of them can store.

use kurbo::{Point, Vec2};

use crate::fit::params::FitParams;
use crate::fit::weights::masters as w;
use crate::outline::space::{Blend, Space};
use crate::outline::{Seg, snap};

/// One segment in each master.
pub(super) type MasterSegs = Vec<Seg>;

/// What is stored as integers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum StoredAsIntegers {
    Masters,
    Deltas,
}

/// What all contours of a glyph share.
pub(super) struct MasterSet<'a> {
    pub space: &'a Space,
    pub params: &'a FitParams,
    /// For each master, the blend from which its coordinates differ by integers.
    bases: Vec<Blend>,
    /// Where the joins are looked at.
    pub probes: Vec<Blend>,
}

impl<'a> MasterSet<'a> {
    pub fn new(space: &'a Space, integers: StoredAsIntegers, params: &'a FitParams) -> Self {
        let bases = match integers {
            StoredAsIntegers::Deltas => (0..space.len()).map(|master| space.base(master)).collect(),
            StoredAsIntegers::Masters => vec![],
        };
        Self { space, params, bases, probes: space.spread(&w::PROBE_PARTS, w::MOST_PROBES) }
    }

    /// The nearest place that a master can store, given the same point in the earlier masters.
    pub fn nearest(&self, p: Point, master: usize, earlier: impl Fn(usize) -> Point) -> Point {
        let base = self.bases.get(master).map_or(Vec2::ZERO, |base| base.of(|master| earlier(master).to_vec2()));
        snap(p - base, 1.0) + base
    }

    pub fn rounded(&self, places: &[Point]) -> Vec<Point> {
        let mut rounded: Vec<Point> = vec![];
        for (master, &p) in places.iter().enumerate() {
            rounded.push(self.nearest(p, master, |earlier| rounded[earlier]));
        }
        rounded
    }
}
