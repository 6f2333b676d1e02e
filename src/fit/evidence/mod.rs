//! What the search knows about a run: samples to pass near, and knots at which segments may meet.
//!
//! All costs are in points: a line costs 1 and a cubic 3.

mod breaks;
mod glyph;
pub(crate) mod joints;
pub(crate) mod run;
mod split;

pub(crate) use glyph::GlyphEvidence;
pub(crate) use joints::{Joint, JointShape, corner_cost, joint, missed_corner, smooth_direction};
use kurbo::{Point, Vec2};
pub(crate) use run::{Cut, End, Pin, Run};
pub(crate) use split::split;

use super::weights::run::{FREE_SEAM_RETRY_LEVEL, LAST_RANK};
use super::weights::search::{CUBIC, LEAST_CHANCE, MISSED_EXTREMUM, RIGID};
use super::weights::style::MISSED_GATE;
use crate::outline::flip::Flip;
use crate::outline::projector::Projector;
use crate::outline::{Seg, is_axis_aligned};

/// What it costs to draw the source, from one sample to the next, as something that it does not look like.
#[derive(Clone, Copy, Default)]
pub(crate) struct Penalties {
    /// With no corner at the sample.
    pub missed_corner: f64,
    /// As a curve.
    pub bend: f64,
    /// As a slanted line.
    pub tilt: f64,
    /// As a line that runs smoothly into a curve.
    pub flatten: f64,
}

impl std::ops::AddAssign for Penalties {
    fn add_assign(&mut self, other: Self) {
        self.missed_corner += other.missed_corner;
        self.bend += other.bend;
        self.tilt += other.tilt;
        self.flatten += other.flatten;
    }
}

/// A curve that is straight to within the noise should be a line.
#[derive(Clone, Copy)]
pub(crate) struct FlatCurve {
    /// Its handles lie nearer than this to its chord.
    pub swerve: f64,
    /// It is longer than this.
    pub length: f64,
    pub cost: f64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Sample {
    /// A point of the source.
    pub at: Point,
    /// Where the design most likely passed.
    pub aim: Point,
    /// How sure the source is of `aim`: the cost of a squared unit of distance from it.
    pub weight: f64,
    /// The outline must pass within `limit` of `at`, plus the part of `gate` that lies across it.
    pub limit: f64,
    pub gate: Vec2,
    /// Whether the search's curves may ignore it.
    pub minor: bool,
    /// Whether `at` lies off the design even where that is a line. The side of a polygon does not.
    pub is_off_line: bool,
    /// The limit during the search, which is wider as knots cannot move yet.
    pub search_limit: f64,
    /// The length of the source up to here.
    pub arc: f64,
    pub penalties: Penalties,
}

impl Sample {
    /// Where the design passed, if it is a line here.
    pub fn likeliest(&self) -> Point {
        if self.gate != Vec2::ZERO || self.is_off_line { self.aim } else { self.at }
    }

    /// The sample flipped about the origin, and then shifted.
    pub fn moved(self, flip: Flip, shift: Vec2) -> Self {
        Self {
            at: flip.point(self.at) + shift,
            aim: flip.point(self.aim) + shift,
            gate: flip.vector(self.gate),
            ..self
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Join {
    Corner,
    Smooth,
    /// Smooth, and horizontal or vertical.
    AxisAligned,
}

#[derive(Clone, Copy)]
pub(crate) struct Knot {
    pub sample: usize,
    pub at: Point,
    pub join: Join,
    /// The likely directions of travel before and after it.
    pub arrive: Vec2,
    pub leave: Vec2,
    /// The cost of a squared radian away from those directions.
    pub stiffness: f64,
    pub cost: f64,
    /// The further cost of a corner that comes out blunt.
    pub kink: f64,
    /// The index of the source segment that starts here.
    pub node: Option<usize>,
    /// How likely the best outline is to use it; a closed run starts at the likeliest.
    pub rank: f64,
    /// Whether only lines and copies may use it.
    pub unlikely: bool,
    /// Whether the search passes over it: its stretch is settled without it, or it is of use only after a failure.
    pub settled: bool,
}

impl Knot {
    pub fn new(sample: usize, at: Point, join: Join, direction: Vec2, stiffness: f64) -> Self {
        let stiffness = if join == Join::AxisAligned { RIGID } else { stiffness };
        Self {
            sample,
            at,
            join,
            arrive: direction,
            leave: direction,
            stiffness,
            cost: 0.0,
            kink: 0.0,
            node: None,
            rank: LAST_RANK,
            unlikely: false,
            settled: false,
        }
    }
}

/// Knots stand in the order of their samples. The first and the last are the run's ends.
pub(crate) struct Evidence {
    pub samples: Vec<Sample>,
    pub knots: Vec<Knot>,
    /// The cost of a cubic.
    pub cubic: f64,
    /// The cost of a curve that bulges past its ends.
    pub missed_extremum: f64,
    /// A blunt corner beside a line or handle shorter than this is more likely part of a small bend.
    pub facet: f64,
    /// The cost of an outer corner that comes to a point.
    pub needle: f64,
    /// A shorter segment is a nick.
    pub shortest: f64,
    pub flat_curve: Option<FlatCurve>,
}

/// The middles of the gates that a chain does not pass through.
pub(crate) fn missed_gates(segs: &[Seg], samples: impl Iterator<Item = Sample>) -> Vec<Point> {
    let mut projector = Projector::new(segs);
    let is_missed = |sample: &Sample| {
        let foot = projector.foot(sample.at);
        let across = segs[foot.piece].direction(foot.t).turn_90();
        across.dot(foot.at - sample.at).abs() > MISSED_GATE * across.dot(sample.gate).abs()
    };
    samples.filter(|sample| sample.gate != Vec2::ZERO).filter(is_missed).map(|sample| sample.at).collect()
}

/// The entry of the first row whose size is above `size`.
pub(crate) fn by_size<T: Copy>(table: &[(f64, T)], size: f64) -> T {
    let (_, entry) = table.iter().find(|&&(most, _)| size < most).unwrap_or(&table[table.len() - 1]);
    *entry
}

/// The cost in nats of going against a chance.
pub(crate) fn surprisal(chance: f64) -> f64 {
    -libm::log(chance.max(LEAST_CHANCE))
}

impl Default for Evidence {
    fn default() -> Self {
        Self {
            samples: vec![],
            knots: vec![],
            cubic: CUBIC,
            missed_extremum: MISSED_EXTREMUM,
            facet: 0.0,
            needle: 0.0,
            shortest: 0.0,
            flat_curve: None,
        }
    }
}

impl Evidence {
    /// Adds the knot at an end of an open run, on the last sample. `source_direction` is the source's there.
    pub fn add_end(&mut self, run: &Run, which: usize, source_direction: Vec2, stiffness: f64) {
        let Some(Pin { at, end }) = run.ends.map(|ends| ends[which]) else { return };
        let (join, direction, stiffness) = match end {
            End::Corner => (Join::Corner, source_direction, stiffness),
            End::Along(along) => (if is_axis_aligned(along) { Join::AxisAligned } else { Join::Smooth }, along, RIGID),
        };
        let knot = Knot::new(self.samples.len() - 1, at, join, direction, stiffness);
        self.knots.push(Knot { node: Some(which * run.source.len()), ..knot });
    }

    /// Puts these knots, and the samples between them, to full use, for a stretch that is hard to fit.
    pub fn widen(&mut self, knots: std::ops::Range<usize>) {
        let samples = self.knots[knots.start].sample..self.knots[knots.end - 1].sample;
        self.samples[samples].iter_mut().for_each(|sample| sample.minor = false);
        self.knots[knots].iter_mut().for_each(|knot| (knot.unlikely, knot.settled) = (false, false));
    }

    /// Lets the outline miss each gate by `slack` more, and keeps a share of the samples' weights and penalties.
    pub fn loosen(&mut self, slack: f64, trust: f64) {
        for sample in &mut self.samples {
            sample.weight *= trust;
            sample.penalties.missed_corner *= trust;
            if sample.gate != Vec2::ZERO {
                sample.limit += slack;
                sample.search_limit += slack;
            }
        }
    }

    /// Marks as unlikely the smooth knots that follow another closely, with little turn between them.
    /// Solving slides a node further than that. Those that have a rank stay.
    pub fn thin_knots(&mut self, spacing: f64, least_cosine: f64) {
        let mut last: Option<(Point, Vec2)> = None;
        for knot in self.knots.iter_mut().filter(|knot| knot.join == Join::Smooth && !knot.settled) {
            knot.unlikely = knot.rank <= LAST_RANK
                && last.is_some_and(|(at, direction)| {
                    at.distance_squared(knot.at) < spacing * spacing && direction.dot(knot.leave) > least_cosine
                });
            if !knot.unlikely {
                last = Some((knot.at, knot.leave));
            }
        }
    }

    /// Starts a closed run at another of its knots.
    pub fn move_seam(&mut self, knot: usize) {
        self.samples.pop();
        self.knots.pop();
        self.open_at(self.knots[knot]);
        self.measure();
    }

    /// Turns a ring of samples so that it starts at `seam`, and repeats that at the end.
    fn open_at(&mut self, seam: Knot) {
        let count = self.samples.len();
        self.samples.rotate_left(seam.sample);
        self.samples.push(self.samples[0]);
        self.knots.retain(|knot| knot.sample != seam.sample);
        self.knots.iter_mut().for_each(|knot| knot.sample = (knot.sample + count - seam.sample) % count);
        self.knots.extend([0, count].map(|sample| Knot { sample, unlikely: false, settled: false, ..seam }));
        self.knots.sort_by_key(|knot| knot.sample);
    }

    fn measure(&mut self) {
        self.samples[0].arc = 0.0;
        for i in 1..self.samples.len() {
            self.samples[i].arc =
                self.samples[i - 1].arc + self.samples[i].aim.distance(self.samples[i - 1].aim).max(1e-6);
        }
    }

    /// Starts a closed run at its likeliest knot, and measures the arcs.
    pub fn finish(&mut self, run: &Run) {
        if run.ends.is_none() {
            let is_retried = run.highest_retry_level() > FREE_SEAM_RETRY_LEVEL;
            let rank = |knot: &Knot| (is_retried && knot.node.is_some(), knot.rank);
            self.open_at(
                self.knots
                    .iter()
                    .copied()
                    .max_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal))
                    .expect("every node has a knot"),
            );
        }
        let last = self.knots.len() - 1;
        (self.knots[0].unlikely, self.knots[last].unlikely) = (false, false);
        if run.highest_retry_level() > 0 {
            self.widen(0..self.knots.len());
        }
        self.measure();
    }
}
