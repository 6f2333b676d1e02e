//! How far the points of a glyph lie from the source's, and what the offset of a component adds to that.

use kurbo::{Affine, Vec2};

use super::weights as w;
use crate::outline::space::Space;
use crate::outline::variable::Region;
use crate::verify::HullError;

/// What one use as a component asks of a glyph.
pub(super) struct ComponentUse {
    /// The most by which it enlarges the glyph.
    pub stretch: f64,
    /// In each master of the space: how far the rounding of the offset moves the glyph, in the glyph's own frame.
    pub space: Space,
    pub misses: Vec<Vec2>,
}

impl ComponentUse {
    /// Whether it adds nothing to the glyph's error.
    pub fn is_exact(&self) -> bool {
        self.stretch <= 1.0 + f64::EPSILON && self.misses.iter().all(|miss| miss.length() < w::SAME_PLACE)
    }
}

/// How far each point of a glyph lies from the source's. A glyph that was copied has none.
#[derive(Clone, Default)]
pub(super) struct PointErrors {
    regions: Vec<Region>,
    points: Vec<PointError>,
}

#[derive(Clone)]
struct PointError {
    /// By default, and then what each region adds.
    layers: Vec<Vec2>,
    slack: f64,
}

/// The integer vectors round one: four, or fewer where it is integer.
pub(super) fn integer_around(v: Vec2) -> impl Iterator<Item = Vec2> {
    let range = |value: f64| (value + w::SAME_PLACE).floor() as i32..=(value - w::SAME_PLACE).ceil() as i32;
    range(v.x).flat_map(move |x| range(v.y).map(move |y| Vec2::new(x.into(), y.into())))
}

impl PointErrors {
    pub fn new<'a>(space: &Space, points: impl Iterator<Item = &'a HullError>) -> Self {
        let point = |corner: &HullError| PointError {
            layers: space.vector_deltas(corner.in_masters.clone()),
            slack: corner.slack,
        };
        Self { regions: space.regions.clone(), points: points.map(point).collect() }
    }

    pub fn regions(&self) -> impl Iterator<Item = &Region> {
        self.regions.iter()
    }

    /// Offsets near the `wanted` ones, with integer deltas, that keep the glyph within `limit` as a component.
    pub fn integer_offsets(&self, space: &Space, linear: Affine, wanted: &[Vec2], limit: f64) -> Option<Vec<Vec2>> {
        let in_space = |point: &PointError| {
            let layer = |region: &Region| {
                self.regions.iter().position(|known| known == region).map(|index| point.layers[index + 1])
            };
            let values = space.values(point.layers[0], |region| layer(region).unwrap_or_default());
            let layers = values.into_iter().map(|miss| (linear * miss.to_point()).to_vec2()).collect();
            PointError { layers, slack: point.slack * linear.spectral_norm() }
        };
        let exact = PointError { layers: vec![Vec2::ZERO; space.len()], slack: 0.0 };
        let (mut points, mut stored) =
            (Vec::from_iter(self.points.iter().map(in_space).chain([exact])), Vec::<Vec2>::new());
        for (master, &offset) in wanted.iter().enumerate() {
            let base = space.base(master).of(|earlier| stored[earlier]);
            let worst = |candidate: &Vec2| {
                let misses =
                    points.iter().map(|point| (point.layers[master] + *candidate - offset).length() + point.slack);
                // Of those that keep the bound, the nearest is best, and one that needs no delta better still.
                let preference =
                    (*candidate - offset).length() + if *candidate == base { 0.0 } else { w::STILL_OFFSET };
                (misses.fold(0.0, f64::max) - limit).max(0.0) * w::BREACH + preference
            };
            let best =
                integer_around(offset - base).map(|delta| base + delta).min_by(|a, b| worst(a).total_cmp(&worst(b)))?;
            points.iter_mut().for_each(|point| point.layers[master] += best - offset);
            stored.push(best);
        }
        points.iter().all(|point| space.longest(&point.layers) + point.slack <= limit).then_some(stored)
    }
}
