//! Runs of steps that the font has already. A part that takes the same steps costs Brotli one reference.

use std::hash::{Hash, Hasher};

use kurbo::Vec2;
use rustc_hash::{FxHashMap, FxHasher};

use super::costs::steps;
use super::spline::SplinePoint;
use super::weights as w;
use crate::font::woff::woff2::PointStep;
use crate::outline::floor;
use crate::outline::quadratic::GlyfPoint;

/// A run of steps as it was first rounded.
#[derive(Clone, Copy)]
struct KnownRun {
    steps: [PointStep; w::MATCH_LENGTH],
    is_repeated: bool,
}

#[derive(Default)]
pub(super) struct MatchDictionary {
    /// By the rough shape of the run before it was rounded.
    known: FxHashMap<u64, Vec<KnownRun>>,
}

/// A run of a ring's steps before they are rounded.
struct UnroundedRun {
    key: u64,
    steps: [Vec2; w::MATCH_LENGTH],
}

impl UnroundedRun {
    /// The run that leaves each point.
    fn all(ring: &[SplinePoint]) -> impl Iterator<Item = Self> {
        (0..ring.len()).map(|first| {
            let point = |k: usize| &ring[(first + k) % ring.len()];
            let (steps, mut hasher) = (std::array::from_fn(|k| point(k + 1).at - point(k).at), FxHasher::default());
            for (k, step) in (1..).zip(steps) {
                let rough = [step.x, step.y].map(|length| floor(length / w::MATCH_BIN + 0.5) as i32);
                (rough, point(k).is_on_curve).hash(&mut hasher);
            }
            Self { key: hasher.finish(), steps }
        })
    }

    /// Whether rounding could give it those steps.
    fn could_take(&self, earlier: &KnownRun) -> bool {
        let is_near = |(step, other): (&Vec2, &PointStep)| {
            (step.x - f64::from(other.x)).abs().max((step.y - f64::from(other.y)).abs()) <= w::MATCH_REACH
        };
        self.steps.iter().zip(&earlier.steps).all(is_near)
    }
}

impl MatchDictionary {
    pub fn add(&mut self, ring: &[SplinePoint], placed: &[GlyfPoint]) {
        let placed: Vec<PointStep> = steps(placed).collect();
        for (first, run) in UnroundedRun::all(ring).enumerate() {
            let known = self.known.entry(run.key).or_default();
            if let Some(earlier) = known.iter_mut().find(|earlier| run.could_take(earlier)) {
                earlier.is_repeated = true;
            } else if known.len() < w::MOST_VARIANTS {
                known.push(KnownRun {
                    steps: std::array::from_fn(|k| placed[(first + k) % placed.len()]),
                    is_repeated: false,
                });
            }
        }
    }

    /// For each point, the step to it that another part of the font takes.
    pub fn suggestions(&self, ring: &[SplinePoint]) -> Vec<Option<PointStep>> {
        let mut suggestions = vec![None; ring.len()];
        if !self.known.is_empty() {
            for (first, run) in UnroundedRun::all(ring).enumerate() {
                let earlier =
                    self.known.get(&run.key).and_then(|known| known.iter().find(|earlier| run.could_take(earlier)));
                for (k, &step) in
                    (1..).zip(earlier.iter().filter(|earlier| earlier.is_repeated).flat_map(|earlier| &earlier.steps))
                {
                    suggestions[(first + k) % ring.len()].get_or_insert(step);
                }
            }
        }
        suggestions
    }
}
