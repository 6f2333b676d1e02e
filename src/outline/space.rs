//! The masters of one glyph, and every location as a weighted sum of them. `docs/families.md` has the argument.

use std::collections::BTreeSet;

use kurbo::{Point, Vec2};

use super::Outline;
use super::variable::{AXIS_STEPS, Delta, Region, VariableOutline};

/// The most corners that are visited: five axes that vary both ways. Beyond that a coarser bound serves.
const MOST_CORNERS: usize = 243;

/// A location, with the weight of each master there.
pub(crate) struct Blend {
    pub location: Vec<f64>,
    pub weights: Vec<f64>,
}

impl Blend {
    pub fn of(&self, value: impl Fn(usize) -> Vec2) -> Vec2 {
        let used = self.weights.iter().enumerate().filter(|&(_, &weight)| weight != 0.0);
        used.fold(Vec2::ZERO, |sum, (master, &weight)| sum + value(master) * weight)
    }

    pub fn outline(&self, masters: &[Outline]) -> Outline {
        let mut outline = masters[0].map(|_| Point::ZERO);
        masters.iter().zip(&self.weights).for_each(|(master, &weight)| outline.add_scaled(master, weight));
        outline
    }
}

/// A box of locations within which the masters' weights are linear along each axis.
#[derive(Clone)]
pub(crate) struct DesignCell(Vec<[f64; 2]>);

/// Every way of taking one value from each list.
fn combinations<T: Clone>(lists: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.fold(vec![vec![]], |found, list| {
        let extended =
            |start: &Vec<T>| Vec::from_iter(list.iter().map(|last| [start, std::slice::from_ref(last)].concat()));
        found.iter().flat_map(extended).collect()
    })
}

impl DesignCell {
    pub fn corners(&self) -> Vec<Vec<f64>> {
        combinations(self.0.iter().map(|&[from, to]| if from == to { vec![from] } else { vec![from, to] }))
    }

    /// The cell cut in two along each axis.
    pub fn halves(&self) -> Vec<Self> {
        let halves = |&[from, to]: &[f64; 2]| {
            if from == to { vec![[from, to]] } else { vec![[from, from.midpoint(to)], [from.midpoint(to), to]] }
        };
        combinations(self.0.iter().map(halves)).into_iter().map(Self).collect()
    }
}

/// Master 0 is the default. Each region gives one more: its own delta, plus the earlier ones as they are at its peak.
pub(crate) struct Space {
    pub regions: Vec<Region>,
    /// For each master, the share of the default and of each earlier delta in it.
    shares: Vec<Vec<f64>>,
    /// The corners of the cells within which the weights are linear along each axis, unless there are too many.
    corners: Option<Vec<Blend>>,
}

impl Space {
    pub fn new(mut pending: Vec<Region>) -> Self {
        let mut regions = vec![];
        // A region comes after those that reach its peak, so that its master is the font's own shape there.
        pending.sort_by_key(|region| region.0.iter().filter(|tent| tent.is_active()).count());
        while !pending.is_empty() {
            let is_ready = |region: &Region| {
                let peak = region.peak();
                pending.iter().all(|other| other == region || other.scalar(&peak) == 0.0)
            };
            regions.push(pending.remove(pending.iter().position(is_ready).unwrap_or(0)));
        }
        let shares = |(index, region): (usize, &Region)| scalars(&regions[..index], &region.peak());
        let shares = std::iter::once(vec![]).chain(regions.iter().enumerate().map(shares)).collect();
        let mut space = Self { regions, shares, corners: None };
        space.corners = space.lattice(1, MOST_CORNERS);
        space
    }

    /// The number of masters.
    pub fn len(&self) -> usize {
        self.shares.len()
    }

    /// The weights of the masters that add up to these shares of the default and the deltas.
    fn weights(&self, mut shares: Vec<f64>) -> Vec<f64> {
        for master in (0..shares.len()).rev() {
            let weight = shares[master];
            shares.iter_mut().zip(&self.shares[master]).for_each(|(earlier, share)| *earlier -= weight * share);
        }
        shares
    }

    pub fn blend(&self, location: Vec<f64>) -> Blend {
        Blend { weights: self.weights(scalars(&self.regions, &location)), location }
    }

    /// The blend of the earlier masters to which a master's delta is added.
    pub fn base(&self, master: usize) -> Blend {
        Blend { location: vec![], weights: self.weights(self.shares[master].clone()) }
    }

    /// The default, and the peak of each region.
    pub fn peaks(&self) -> Vec<Blend> {
        std::iter::once(vec![]).chain(self.regions.iter().map(Region::peak)).map(|at| self.blend(at)).collect()
    }

    /// For each axis, the coordinates at which its cells end if each is cut into `parts`, unless that gives more than
    /// `most` corners.
    fn stops(&self, parts: i32, most: usize) -> Option<Vec<Vec<f64>>> {
        let (mut all, mut corners) = (vec![], 1);
        for axis in 0..self.regions.first().map_or(0, |region| region.0.len()) {
            let mut stops = BTreeSet::from([0]);
            for tent in self.regions.iter().map(|region| region.0[axis]).filter(|tent| tent.is_active()) {
                let [start, peak, end] = [tent.start, tent.peak, tent.end].map(i32::from);
                // A tent with an upright side has fallen to nothing one step beyond it.
                let sides = [start.min(peak - 1), peak, end.max(peak + 1)];
                stops.extend(sides.map(|stop| stop.clamp(-AXIS_STEPS as i32, AXIS_STEPS as i32)));
            }
            let ends = Vec::from_iter(stops.clone());
            stops.extend(ends.windows(2).flat_map(|end| (1..parts).map(|k| end[0] + (end[1] - end[0]) * k / parts)));
            corners *= stops.len();
            if corners > most {
                return None;
            }
            all.push(stops.into_iter().map(|stop| f64::from(stop) / AXIS_STEPS).collect());
        }
        Some(all)
    }

    /// Every corner of the cells, each cut into `parts` along each axis, if there are no more than `most`.
    pub fn lattice(&self, parts: i32, most: usize) -> Option<Vec<Blend>> {
        Some(combinations(self.stops(parts, most)?.into_iter()).into_iter().map(|at| self.blend(at)).collect())
    }

    /// The cells, if they have no more than `most` corners.
    pub fn cells(&self, most: usize) -> Option<Vec<DesignCell>> {
        let spans = |stops: Vec<f64>| match stops[..] {
            [only] => vec![[only, only]],
            _ => stops.windows(2).map(|ends| [ends[0], ends[1]]).collect(),
        };
        Some(combinations(self.stops(1, most)?.into_iter().map(spans)).into_iter().map(DesignCell).collect())
    }

    /// The masters and places between them: the finest lattice of no more than `most`, or else each peak and the
    /// place halfway to it.
    pub fn spread(&self, parts: &[i32], most: usize) -> Vec<Blend> {
        parts.iter().find_map(|&parts| self.lattice(parts, most)).unwrap_or_else(|| {
            let halfway = |region: &Region| self.blend(region.peak().iter().map(|at| at / 2.0).collect());
            self.peaks().into_iter().chain(self.regions.iter().map(halfway)).collect()
        })
    }

    /// The locations at which a blend of the masters is largest, or the peaks if there are too many of those.
    pub fn extremes(&self) -> Vec<Blend> {
        self.lattice(1, MOST_CORNERS).unwrap_or_else(|| self.peaks())
    }

    /// The value in each master of a vector with this default, and this delta for each region.
    pub fn values(&self, default: Vec2, delta: impl Fn(&Region) -> Vec2) -> Vec<Vec2> {
        let layers: Vec<Vec2> = std::iter::once(default).chain(self.regions.iter().map(delta)).collect();
        let value = |(shares, &master_value): (&Vec<f64>, &Vec2)| {
            shares.iter().zip(&layers).fold(master_value, |sum, (&share, &layer)| sum + layer * share)
        };
        self.shares.iter().zip(&layers).map(value).collect()
    }

    /// A bound on the length, at any location, of the vector that has these values in the masters.
    pub fn longest(&self, values: &[Vec2]) -> f64 {
        if let Some(corners) = &self.corners {
            return corners.iter().map(|corner| corner.of(|master| values[master]).hypot2()).fold(0.0, f64::max).sqrt();
        }
        // Each region adds from none to all of its delta.
        let deltas = self.vector_deltas(values.to_vec());
        let reach = |along: fn(&Vec2) -> f64| {
            let farthest = |pick: fn(f64, f64) -> f64| {
                along(&deltas[0]) + deltas[1..].iter().map(|delta| pick(along(delta), 0.0)).sum::<f64>()
            };
            farthest(f64::max).max(-farthest(f64::min))
        };
        Vec2::new(reach(|v| v.x), reach(|v| v.y)).length()
    }

    /// Turns the masters' values into the default and the deltas. `add` adds a multiple of one value to another.
    pub fn deltas<T>(&self, mut values: Vec<T>, add: impl Fn(&mut T, &T, f64)) -> Vec<T> {
        for master in 1..values.len() {
            let (earlier, rest) = values.split_at_mut(master);
            earlier.iter().zip(&self.shares[master]).for_each(|(delta, &share)| add(&mut rest[0], delta, -share));
        }
        values
    }

    pub fn vector_deltas(&self, values: Vec<Vec2>) -> Vec<Vec2> {
        self.deltas(values, |sum, delta, share| *sum += *delta * share)
    }

    pub fn masters(&self, varied: &VariableOutline) -> Vec<Outline> {
        let master = |index: usize| {
            let mut outline = varied.default.clone();
            let shares = self.shares[index].iter().chain([&1.0]).skip(1);
            for (region, &share) in self.regions.iter().zip(shares) {
                let delta = varied.deltas.iter().find(|delta| delta.region == *region);
                delta.into_iter().for_each(|delta| outline.add_scaled(&delta.outline, share));
            }
            outline
        };
        (0..self.len()).map(master).collect()
    }

    pub fn varied(&self, masters: Vec<Outline>) -> VariableOutline {
        let mut layers = self.deltas(masters, Outline::add_scaled).into_iter();
        let default = layers.next().unwrap_or_default();
        VariableOutline::new(
            default,
            self.regions.iter().cloned().zip(layers).map(|(region, outline)| Delta { region, outline }),
        )
    }
}

fn scalars(regions: &[Region], location: &[f64]) -> Vec<f64> {
    std::iter::once(1.0).chain(regions.iter().map(|region| region.scalar(location))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outline::variable::Tent;

    fn axes(count: usize) -> Space {
        let tent =
            |is_on_axis: bool| if is_on_axis { Tent { start: 0, peak: 16384, end: 16384 } } else { Tent::default() };
        Space::new(
            (0..count).map(|peak_axis| Region((0..count).map(|axis| tent(axis == peak_axis)).collect())).collect(),
        )
    }

    #[test]
    fn errors_add_up_where_axes_do() {
        for count in [2, 9] {
            let mut errors = vec![Vec2::new(1.0, 0.0); count + 1];
            errors[0] = Vec2::ZERO;
            assert_eq!(axes(count).longest(&errors), count as f64);
        }
        assert_eq!(axes(2).blend(vec![1.0, 1.0]).weights, [-1.0, 1.0, 1.0]);
    }

    #[test]
    fn an_intermediate_master_comes_after_the_region_that_spans_it() {
        let region = |start, peak| Region([Tent { start, peak, end: 16384 }].into());
        let space = Space::new(vec![region(0, 8192), region(0, 16384)]);
        assert_eq!(space.blend(vec![0.5]).weights, [0.0, 0.0, 1.0]);
        assert_eq!(space.blend(vec![0.75]).weights, [0.0, 0.5, 0.5]);
    }
}
