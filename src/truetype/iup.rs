//! IUP optimisation: leaves out the deltas that a renderer can infer from their neighbours, within the bound.

use kurbo::{Point, Vec2};

use super::deltas::{MasterRing, step_bits};
use super::spline::triple;
use super::weights as w;
use crate::outline::quadratic::{GlyfPoint, Quadratic, inferred};

/// One contour in one master.
pub(super) struct SparseContour {
    /// Where a renderer will put each point.
    pub places: Vec<Point>,
    pub deltas: Vec<Option<[i16; 2]>>,
}

struct IupOptimizer<'a> {
    ring: &'a MasterRing<'a>,
    default: &'a [GlyfPoint],
    /// The places with every delta stored.
    dense: &'a [Point],
    places: Vec<Point>,
    is_stored: Vec<bool>,
    stored: usize,
    /// The points that the change which is being tried would move, in order.
    moved: Vec<(usize, Point)>,
}

fn tuple_bits(deltas: &[Option<Vec2>]) -> f64 {
    let given = || deltas.iter().flatten().copied();
    let values: f64 =
        given().zip([Vec2::ZERO].into_iter().chain(given())).map(|(delta, before)| step_bits(delta, before)).sum();
    values + if deltas.contains(&None) { w::SPARSE_BITS + w::POINT_NUMBER_BITS * given().count() as f64 } else { 0.0 }
}

/// About what a variable glyph costs.
pub(super) fn glyph_bits(glyph: &Quadratic) -> f64 {
    let vector = |delta: &Option<[i16; 2]>| delta.map(|[x, y]| Vec2::new(x.into(), y.into()));
    let deltas: f64 =
        glyph.deltas.iter().map(|deltas| tuple_bits(&Vec::from_iter(deltas.moves.iter().map(vector)))).sum();
    w::POINT_BITS * glyph.points() as f64 + deltas
}

/// The cheaper of all the deltas and a few. Unless it `may_infer`, the few are none at all.
pub(super) fn sparse(ring: &MasterRing, dense: Vec<Point>, default: &[GlyfPoint], may_infer: bool) -> SparseContour {
    let count = dense.len();
    let mut optimizer = IupOptimizer {
        ring,
        default,
        dense: &dense,
        places: dense.clone(),
        is_stored: vec![true; count],
        stored: count,
        moved: vec![],
    };
    // Neighbours move only once the deltas that can go without that have gone.
    for choices in w::NEIGHBOUR_CHOICES {
        (0..count).for_each(|point| _ = optimizer.spare(point, choices));
    }
    let IupOptimizer { places, is_stored, stored, .. } = optimizer;
    let deltas = |places: &[Point], is_stored: &[bool]| {
        Vec::from_iter((0..count).map(|point| is_stored[point].then(|| ring.delta(point, places[point]))))
    };
    let (few, all) = (deltas(&places, &is_stored), deltas(&dense, &vec![true; count]));
    let pays = stored == 0 || (may_infer && tuple_bits(&few) < tuple_bits(&all));
    let (places, deltas) = if pays { (places, few) } else { (dense, all) };
    SparseContour {
        places,
        deltas: deltas.into_iter().map(|delta| delta.map(|vector| [vector.x as i16, vector.y as i16])).collect(),
    }
}

impl IupOptimizer<'_> {
    /// The nearest stored point in one direction: `step` is 1, or one less than the number of points.
    fn next_stored(&self, point: usize, step: usize) -> Option<usize> {
        (1..w::LONGEST_INFERRED).map(|k| (point + k * step) % self.places.len()).find(|&other| self.is_stored[other])
    }

    /// Drops one delta if it can. The stored points beside it may each try so many other places.
    fn spare(&mut self, point: usize, choices: usize) -> Option<()> {
        if !self.is_stored[point] {
            return None;
        }
        let back = self.places.len() - 1;
        let (first, last) = (self.next_stored(point, back)?, self.next_stored(point, 1)?);
        let outer = if self.stored > w::FEWEST_TO_SHIFT {
            self.next_stored(first, back).zip(self.next_stored(last, 1))
        } else {
            None
        };
        let options = |end: usize| {
            let others = self
                .ring
                .places(end)
                .filter(|&at| at != self.places[end] && self.ring.allows(end, at, self.dense[end]));
            Vec::from_iter([self.places[end]].into_iter().chain(others.take(if outer.is_some() { choices } else { 0 })))
        };
        let (firsts, lasts) = (options(first), options(last));
        let mut pairs = firsts.iter().flat_map(|&a| lasts.iter().map(move |&b| [(first, a), (last, b)]));
        pairs.find(|&ends| self.try_span(ends, outer).is_some())?;
        (self.is_stored[point], self.stored) = (false, self.stored - 1);
        Some(())
    }

    /// Puts two stored points in these places, and infers all between them. `outer` are the stored points beyond them.
    fn try_span(&mut self, ends: [(usize, Point); 2], outer: Option<(usize, usize)>) -> Option<()> {
        self.moved.clear();
        if self.stored == 1 {
            let count = self.places.len();
            (0..count).try_for_each(|point| self.plan(point, Vec2::ZERO))?;
            return self.commit();
        }
        self.infer(ends)?;
        if let Some((before, after)) = outer
            && ends.iter().any(|&(end, at)| at != self.places[end])
        {
            self.moved.clear();
            self.infer([(before, self.places[before]), ends[0]])?;
            self.moved.push(ends[0]);
            self.infer(ends)?;
            self.moved.push(ends[1]);
            self.infer([ends[1], (after, self.places[after])])?;
        }
        self.commit()
    }

    fn infer(&mut self, ends: [(usize, Point); 2]) -> Option<()> {
        let (count, [(first, _), (last, _)]) = (self.places.len(), ends);
        let known = ends.map(|(end, at)| (self.default[end].at(), self.ring.delta(end, at)));
        let mut between = (first + 1..).take((last + count - first - 1) % count).map(|point| point % count);
        between.try_for_each(|point| self.plan(point, inferred(self.default[point].at(), known)))
    }

    fn plan(&mut self, point: usize, delta: Vec2) -> Option<()> {
        let at = self.ring.moved_by(point, delta);
        self.ring.allows(point, at, self.dense[point]).then(|| self.moved.push((point, at)))
    }

    /// Makes the planned moves, unless they spoil a join.
    fn commit(&mut self) -> Option<()> {
        let count = self.places.len();
        let swap = |optimizer: &mut Self| {
            optimizer.moved.iter_mut().for_each(|(point, at)| std::mem::swap(&mut optimizer.places[*point], at))
        };
        swap(self);
        let mut near = (self.moved[0].0 + count - 1..).take(self.moved.len() + 2).map(|point| point % count);
        let fault = |places: &[Point], point: usize| self.ring.fault(point, triple(places, point));
        let is_sound =
            near.all(|point| fault(&self.places, point) <= fault(self.dense, point).max(w::ROUGHNESS as f32));
        if !is_sound {
            swap(self);
        }
        is_sound.then_some(())
    }
}
