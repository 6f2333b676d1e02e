//! Evidence from outlines that are taken as they are drawn: curves, and the polygons that no model reads.
//!
//! The source is then the design, up to the noise that the grid stands for.

use kurbo::{Point, Vec2};

use super::weights as w;
use crate::fit::evidence::joints::{Joint, joint};
use crate::fit::evidence::run::Run;
use crate::fit::evidence::{Evidence, Join, Knot, Sample, by_size, corner_cost, missed_corner};
use crate::fit::params::FitParams;
use crate::fit::retry_level::allowance;
use crate::fit::weights::joint::{KINK, LINE_RATIO, UNLIKELY_CORNER};
use crate::outline::{Kind, Seg, is_smooth, nearest_axis, unit};

/// A joint inside the run.
#[derive(Clone, Copy)]
struct InnerJoint {
    /// The log-odds of a corner; `None` where the source is smooth.
    odds: Option<f64>,
    /// The direction if there is no corner. For a polygon this is the slope θ of Yamada and Sato.
    slope: Vec2,
}

/// The line of the design that a side may belong to.
#[derive(Clone, Copy, Default)]
struct Line {
    /// How likely the side is a line and not a chord, from 0 to 1.
    belief: f64,
    /// Sides that continue each other exactly count as one.
    length: f64,
}

struct EvidenceBuilder<'a> {
    run: &'a Run,
    params: &'a FitParams,
    is_hurried: bool,
    /// The node at the start of each segment; `None` at the start of an open run.
    nodes: Vec<Option<InnerJoint>>,
    /// What [`EvidenceBuilder::line`] says of each segment.
    lines: Vec<Line>,
    found: Evidence,
}

pub(super) fn gather(run: &Run, params: &FitParams, is_hurried: bool) -> Evidence {
    let (source, count) = (&run.source, run.source.len());
    let node = |i: usize| {
        let (a, b) = (&source[if i == 0 { count } else { i } - 1], &source[i]);
        (i > 0 || run.ends.is_none()).then(|| match joint(a, b, params.cell) {
            Joint::Smooth(slope) => InnerJoint { odds: None, slope },
            Joint::Turning(odds) => InnerJoint {
                odds: Some(odds),
                slope: unit(a.direction(1.0) * a.length() + b.direction(0.0) * b.length()),
            },
        })
    };
    let found = Evidence {
        samples: Vec::with_capacity(4 * count + 4),
        knots: Vec::with_capacity(3 * count + 2),
        ..Evidence::default()
    };
    let mut gather =
        EvidenceBuilder { run, params, is_hurried, nodes: (0..count).map(node).collect(), lines: vec![], found };
    gather.lines = (0..count).map(|i| if source[i].is_line() { gather.line(i) } else { Line::default() }).collect();
    for (i, seg) in source.iter().enumerate() {
        gather.node(i);
        if seg.is_line() { gather.side(i) } else { gather.curve(i) }
    }
    if run.ends.is_some() {
        let last = count - 1;
        gather.push(source[last].end(), 0.0, last);
        let (direction, stiffness) = (source[last].direction(1.0), stiffness(&source[last]));
        gather.found.add_end(run, 1, direction, stiffness);
    }
    let is_polygon = source.iter().all(Seg::is_line);
    let spacing = if is_polygon { w::VERTEX_SPACING } else { w::NODE_SPACING };
    let cosine = if is_polygon && is_hurried { w::IDEOGRAPH_SPACING_COSINE } else { w::SPACING_COSINE };
    gather.found.thin_knots(spacing * params.tolerance, cosine);
    gather.found.finish(run);
    gather.found
}

fn stiffness(seg: &Seg) -> f64 {
    if seg.is_line() { w::SIDE_STIFFNESS } else { w::CURVE_STIFFNESS }
}

impl EvidenceBuilder<'_> {
    fn before(&self, i: usize) -> usize {
        if i == 0 { self.nodes.len() - 1 } else { i - 1 }
    }

    fn after(&self, i: usize) -> usize {
        if i + 1 == self.nodes.len() { 0 } else { i + 1 }
    }

    /// Adds a sample on segment `i`, and gives its index. `weight` is per squared cell.
    fn push(&mut self, at: Point, weight: f64, i: usize) -> usize {
        let params = self.params;
        let limit = w::LIMIT * params.bound().safe() * allowance(self.run.retry_levels[i]);
        let room = if self.run.source[i].kind == Kind::Cubic { w::SEARCH_ROOM_ON_CUBICS } else { w::SEARCH_ROOM };
        let search_limit = limit * room;
        let noise = params.cell.max(params.tolerance);
        let weight = weight / (noise * noise);
        self.found.samples.push(Sample { at, aim: at, weight, limit, search_limit, ..Sample::default() });
        self.found.samples.len() - 1
    }

    /// The nodes at the ends of side `i` that are probably not corners, with the segments beyond them.
    fn smooth_ends(&self, i: usize) -> [Option<(InnerJoint, &Seg)>; 2] {
        [(i, self.before(i)), (self.after(i), self.after(i))].map(|(node, other)| {
            self.nodes[node]
                .filter(|node| node.odds.is_none_or(|odds| odds < 0.0))
                .map(|node| (node, &self.run.source[other]))
        })
    }

    fn line(&self, i: usize) -> Line {
        let (chord, mut neighbour) = (self.run.source[i].chord(), 1e-9f64);
        let mut length = chord.length();
        for way in 0..2 {
            let mut at = i;
            for _ in 0..w::MOST_COLLINEAR {
                let Some((_, other)) = self.smooth_ends(at)[way].filter(|(_, other)| other.is_line()) else { break };
                if other.chord().cross(chord) != 0.0 {
                    neighbour = neighbour.max(other.length());
                    break;
                }
                length += other.length();
                at = if way == 0 { self.before(at) } else { self.after(at) };
            }
        }
        Line { belief: LINE_RATIO.at(chord.length() / neighbour), length }
    }

    fn node(&mut self, i: usize) {
        let (a, b) = (self.run.source[self.before(i)], self.run.source[i]);
        let facets = a.is_line() && b.is_line();
        let stricter = if self.nodes[i].is_some() && self.run.retry_levels[self.before(i)] > self.run.retry_levels[i] {
            self.before(i)
        } else {
            i
        };
        let sample = self.push(b.start(), if facets { w::VERTEX_WEIGHT } else { w::NODE_WEIGHT }, stricter);
        let Some(node) = self.nodes[i] else {
            return self.found.add_end(self.run, 0, b.direction(0.0), stiffness(&b));
        };
        let knot = |join, direction| Knot {
            node: Some(i),
            ..Knot::new(sample, b.start(), join, direction, stiffness(&a).min(stiffness(&b)))
        };
        let missed_corner = node.odds.map_or(0.0, missed_corner);
        self.found.samples[sample].penalties.missed_corner = missed_corner;
        if let Some(odds) = node.odds {
            let (arrive, leave) = (a.direction(1.0), b.direction(0.0));
            let cost = corner_cost(odds);
            let slight = facets
                && a.length().min(b.length()) > w::SLIGHT_SIDE * self.params.cell
                && is_smooth(a.chord(), b.chord());
            let cost = if slight { w::SLIGHT_CORNER } else { cost };
            let sureness = if facets { w::SURE_VERTEX } else { w::SURE_NODE }.at(odds);
            let kink = KINK * (1.0 - w::SURE_KINK_DISCOUNT * sureness);
            self.found.knots.push(Knot {
                arrive,
                cost,
                kink,
                rank: odds,
                unlikely: !slight && odds < UNLIKELY_CORNER,
                settled: !slight && self.is_hurried && odds < w::HOPELESS_CORNER,
                ..knot(Join::Corner, leave)
            });
        }
        let axis = nearest_axis(node.slope);
        let (back, on) = (axis.cross(-a.arriving()), axis.cross(b.leaving()));
        let extremum = back * on >= 0.0 && axis.dot(a.arriving()) > 0.0 && axis.dot(b.leaving()) > 0.0;
        let off = axis.cross(node.slope).abs();
        if extremum {
            let rank = if back * on > 0.0 || !facets { w::NODE_RANK } else { 0.0 } - missed_corner;
            self.found.knots.push(Knot { cost: missed_corner, rank, ..knot(Join::AxisAligned, axis) });
        }
        if off > 0.0 {
            self.found.knots.push(Knot {
                cost: missed_corner + if facets { w::VERTEX_OFF_EXTREMUM } else { w::OFF_EXTREMUM },
                ..knot(Join::Smooth, node.slope)
            });
        }
    }

    fn side(&mut self, i: usize) {
        let (seg, cell) = (self.run.source[i], self.params.cell.min(self.params.tolerance));
        let Line { belief: straight, length: line_length } = self.lines[i];
        let length = seg.length();
        let first = self.found.samples.len() - 1;
        let count = by_size(&w::SIDE_PARTS, length / cell) << self.run.retry_levels[i].min(1);
        let weight = (w::SIDE_WEIGHT + w::LINE_WEIGHT * straight) * w::INDEPENDENT_SIDE.at(length / cell)
            / f64::from(count - 1).max(1.0);
        for k in 1..count {
            let t = f64::from(k) / f64::from(count);
            let sample = self.push(seg.eval(t), weight, i);
            if 2 * k == count {
                self.apex(i, sample, straight);
            } else {
                self.found.samples[sample].minor = length < w::MINOR_SIDE * cell;
            }
        }
        let cells = line_length / self.params.cell;
        let (size, edge) = (w::SIZE.at(cells), w::EDGE.at(line_length / self.params.unit));
        let mut tilt = 0.0;
        let bend = if seg.is_axis_aligned() {
            tilt = (1.0 + straight) * (w::TILT_BY_SIZE * size + w::TILT_BY_EDGE * edge);
            let as_line = w::AXIS_ALIGNED_BEND_BY_SIZE * size + w::AXIS_ALIGNED_BEND_BY_EDGE * edge;
            straight * as_line + w::LONG_AXIS_ALIGNED_BEND * edge * w::LONG_AXIS_ALIGNED.at(cells)
        } else {
            straight * (w::SLANTED_BEND_BY_SIZE * size + w::SLANTED_BEND_BY_EDGE * edge * w::LONG_SLANTED.at(cells))
        };
        let flatten = w::FLATTEN * (1.0 - straight) * w::CHORD.at(length / self.params.cell);
        let share = length / line_length / f64::from(count);
        for sample in &mut self.found.samples[first..] {
            sample.penalties.bend = bend * share;
            sample.penalties.tilt = tilt * share;
            sample.penalties.flatten = flatten / f64::from(count);
        }
    }

    /// Adds an axis-aligned knot if the top of a bowl lies over the middle part of side `i`.
    fn apex(&mut self, i: usize, sample: usize, straight: f64) {
        let seg = self.run.source[i];
        let ([Some((start, _)), Some((end, _))], axis) = (self.smooth_ends(i), nearest_axis(seg.chord())) else {
            return;
        };
        let (rise, fall) = (axis.cross(start.slope), -axis.cross(end.slope));
        let t = if seg.is_axis_aligned() { 0.5 } else { rise / (rise + fall) };
        if (rise * fall > 0.0 || seg.is_axis_aligned()) && w::APEX.contains(&t) {
            let rank = if rise * fall > 0.0 { w::EXTREMUM_RANK - w::LINE_RANK * straight } else { -w::EXTREMUM_RANK };
            self.found.knots.push(Knot { rank, ..Knot::new(sample, seg.eval(t), Join::AxisAligned, axis, 0.0) });
        }
    }

    fn curve(&mut self, i: usize) {
        let (seg, tolerance) = (self.run.source[i], self.params.tolerance);
        let [a, b, c, d] = seg.p;
        let bow = ((c - b) - (b - a)).hypot2().max(((d - c) - (c - b)).hypot2()).sqrt() / tolerance;
        let [quadratic, cubic] = by_size(&w::CURVE_PARTS, bow.max(seg.length() / tolerance / w::LENGTH_PER_BOW));
        let count = if seg.kind == Kind::Cubic { cubic } else { quadratic } << self.run.retry_levels[i].min(1);
        let mut places: Vec<(f64, bool)> = (1..count).map(|k| (f64::from(k) / f64::from(count), false)).collect();
        for t in seg.extrema(0).chain(seg.extrema(1)).filter(|t| w::INNER.contains(t)) {
            places.retain(|&(other, extremum)| extremum || (other - t).abs() > w::CROWDED / f64::from(count));
            places.push((t, true));
        }
        places.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        for (t, extremum) in places {
            let (at, direction) = (seg.eval(t), seg.direction(t));
            let sample = self.push(at, w::CURVE_WEIGHT, i);
            if extremum {
                self.found.knots.push(Knot {
                    rank: w::EXTREMUM_RANK,
                    ..Knot::new(sample, at, Join::AxisAligned, nearest_axis(direction), 0.0)
                });
            } else if count >= 4 && (4.0 * t).fract() == 0.0 && (t == 0.5 || count > 6) {
                self.found.knots.push(Knot {
                    cost: w::OFF_EXTREMUM,
                    // A quadratic bends so evenly that a cubic seldom ends at its quarters.
                    settled: seg.kind == Kind::Quad && t != 0.5,
                    ..Knot::new(sample, at, Join::Smooth, direction, stiffness(&seg))
                });
            }
        }
    }
}
