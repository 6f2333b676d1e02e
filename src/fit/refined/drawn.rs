//! Evidence from polygons and curves.
//!
//! A polygon's vertices lie near the design, and its sides are chords of it. A curve is the design, up
//! to the noise that the grid stands for.

use kurbo::{Point, Vec2};

use super::evidence::{Evidence, Join, Knot, Sample, against, level};
use super::joints::{Joint, jog, joint};
use super::run::Run;
use crate::fit::Scale;
use crate::fit::glyph::allowance;
use crate::outline::{Kind, Seg, is_smooth, unit};

/// The cost of a squared cell of error at a vertex of a polygon.
const VERTEX_WEIGHT: f64 = 0.82;
/// The same for all the samples along a side together.
const SIDE_WEIGHT: f64 = 1.1;
/// The same at a sample of a curve. It is low because the bound, and not noise, is what limits a fit there.
const CURVE_WEIGHT: f64 = 0.13;
/// The most that a corner costs for want of evidence.
const DEAREST_CORNER: f64 = 5.6;
/// The log-odds of a corner in a jog, at the most.
const JOG_ODDS: f64 = -3.0;
/// The cost of a corner that comes out blunt.
const KINK: f64 = 6.0;
/// The cost of a smooth knot that is not at an extremum: a designer would rather have none.
const OFF_EXTREMUM: f64 = 0.24;

/// The sag of a chord, in cells, that flattening is taken to have allowed.
const SAG: f64 = 0.45;

/// A joint inside the run.
#[derive(Clone, Copy)]
struct Node {
    /// The log-odds of a corner; `None` where the source is smooth.
    odds: Option<f64>,
    /// The direction if there is no corner. For a polygon this is the slope θ of Yamada and Sato.
    slope: Vec2,
}

struct Gather<'a> {
    run: &'a Run,
    scale: &'a Scale,
    /// The node at the start of each segment; `None` at the start of an open run.
    nodes: Vec<Option<Node>>,
    /// What [`Gather::line`] says of each segment.
    lines: Vec<(f64, f64)>,
    /// What [`Gather::sag`] says of each.
    sags: Vec<f64>,
    found: Evidence,
}

pub(super) fn gather(run: &Run, scale: &Scale) -> Evidence {
    let (source, count) = (&run.source, run.source.len());
    let node = |i: usize| {
        let (a, b) = (&source[if i == 0 { count } else { i } - 1], &source[i]);
        (i > 0 || run.ends.is_none()).then(|| match joint(a, b, scale) {
            Joint::Smooth(slope) => Node { odds: None, slope },
            Joint::Turning(odds) if let Some(slope) = jog(source, i, run.ends.is_none(), scale) => {
                Node { odds: Some(odds.min(JOG_ODDS)), slope }
            }
            Joint::Turning(odds) => Node {
                odds: Some(odds + if is_gentle(a.chord(), b.chord()) { 0.0 } else { zigzag(run, i) }),
                slope: unit(a.direction(1.0) * a.length() + b.direction(0.0) * b.length()),
            },
        })
    };
    let found = Evidence {
        samples: Vec::with_capacity(4 * count + 4),
        knots: Vec::with_capacity(3 * count + 2),
        cubic: 3.0,
        facet: 0.0,
    };
    let mut gather = Gather { run, scale, nodes: (0..count).map(node).collect(), lines: vec![], sags: vec![], found };
    gather.lines = (0..count).map(|i| if source[i].is_line() { gather.line(i) } else { (0.0, 0.0) }).collect();
    gather.sags = (0..count).map(|i| if source[i].is_line() { gather.sag(i) } else { 0.0 }).collect();
    for (i, seg) in source.iter().enumerate() {
        gather.node(i);
        if seg.is_line() { gather.side(i) } else { gather.curve(i) }
    }
    if run.ends.is_some() {
        let last = count - 1;
        gather.push(source[last].end(), Vec2::ZERO, 0.0, last);
        let (own, stiffness) = (gather.tangents(last)[1], stiffness(&source[last]));
        gather.found.add_end(run, 1, own, stiffness);
    }
    // A polygon's vertices are only where its flattening fell, so fewer of them need be tried.
    let spacing = if source.iter().all(Seg::is_line) { 50.0 } else { 11.0 };
    gather.found.thin_knots(spacing * scale.tolerance, 0.96);
    gather.found.finish(run);
    gather.found
}

fn stiffness(seg: &Seg) -> f64 {
    if seg.is_line() { 1.0 } else { 2.6 }
}

/// Whether a turn is under 26°.
fn is_gentle(u: Vec2, v: Vec2) -> bool {
    2.0 * u.cross(v).abs() < u.dot(v)
}

/// The further log-odds of a corner at a sharp vertex whose neighbours turn the other way. A small round
/// end turns one way throughout.
fn zigzag(run: &Run, i: usize) -> f64 {
    let (source, count) = (&run.source, run.source.len());
    let sides = |i: usize| (&source[(i + count - 1) % count], &source[i % count]);
    let turn = |i: usize| {
        let (a, b) = sides(i);
        let known = a.is_line() && b.is_line() && (run.ends.is_none() || !i.is_multiple_of(count));
        if known { (unit(b.chord()) - unit(a.chord())).length().copysign(a.chord().cross(b.chord())) } else { 0.0 }
    };
    let own = turn(i);
    if own.abs() < 0.5 {
        return 0.0;
    }
    let against = |other: usize| (-turn(other) * own.signum() / 0.4).clamp(-0.36, 1.0);
    4.5 * (own.abs() - 0.5).min(0.7) / 0.7 * (against(i + count - 1) + against(i + 1))
}

fn ramp(value: f64, from: f64, to: f64) -> f64 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

impl Gather<'_> {
    fn before(&self, i: usize) -> usize {
        if i == 0 { self.nodes.len() - 1 } else { i - 1 }
    }

    fn after(&self, i: usize) -> usize {
        if i + 1 == self.nodes.len() { 0 } else { i + 1 }
    }

    /// Adds a sample on segment `i`, and gives its index. `weight` is per squared cell.
    fn push(&mut self, at: Point, lift: Vec2, weight: f64, i: usize) -> usize {
        let scale = self.scale;
        let limit = 0.99 * scale.safe() * allowance(self.run.heat[i]);
        // The search gives most room to cubics, where sliding a node is the only way to save one.
        let search_limit = limit * [1.4, 1.4, 2.7][self.run.source[i].kind as usize];
        let noise = scale.cell.max(scale.tolerance);
        let weight = weight / (noise * noise);
        self.found.samples.push(Sample { at, aim: at + lift, weight, limit, search_limit, ..Sample::default() });
        self.found.samples.len() - 1
    }

    /// The nodes at the ends of side `i` that are probably not corners, with the segments beyond them.
    fn smooth_ends(&self, i: usize) -> [Option<(Node, &Seg)>; 2] {
        [(i, self.before(i)), (self.after(i), self.after(i))].map(|(node, other)| {
            self.nodes[node]
                .filter(|node| node.odds.is_none_or(|odds| odds < 0.0))
                .map(|node| (node, &self.run.source[other]))
        })
    }

    /// How likely side `i` is a line of the design and not a chord, from 0 to 1, and the length of that line.
    /// Sides that continue each other exactly count as one.
    fn line(&self, i: usize) -> (f64, f64) {
        let (chord, mut neighbour) = (self.run.source[i].chord(), 1e-9f64);
        let mut length = chord.length();
        for way in 0..2 {
            let mut at = i;
            for _ in 0..8 {
                let Some((_, other)) = self.smooth_ends(at)[way].filter(|end| end.1.is_line()) else { break };
                if other.chord().cross(chord) != 0.0 {
                    neighbour = neighbour.max(other.length());
                    break;
                }
                length += other.length();
                at = if way == 0 { self.before(at) } else { self.after(at) };
            }
        }
        // The top of a bowl can be snapped flat for longer than one chord.
        (ramp(chord.length().max(0.6 * length) / neighbour, 1.3, 2.3), length)
    }

    /// How far the design lay to the left of the middle of side `i`.
    fn sag(&self, i: usize) -> f64 {
        let chord = self.run.source[i].chord();
        let [start, end] = self.smooth_ends(i).map(|end| end.map(|(node, _)| chord.cross(node.slope)));
        let lean = match (start, end) {
            (Some(start), Some(end)) => (start - end) / 2.0,
            _ => start.or(end.map(|end| -end)).unwrap_or(0.0),
        };
        (lean / 4.0).clamp(-SAG * self.scale.cell, SAG * self.scale.cell) * (1.0 - self.lines[i].0)
    }

    /// The design's directions at the ends of segment `i`, if it had corners there.
    fn tangents(&self, i: usize) -> [Vec2; 2] {
        let seg = &self.run.source[i];
        if !seg.is_line() {
            return [seg.direction(0.0), seg.direction(1.0)];
        }
        let lean = unit(seg.chord()).turn_90() * (4.0 * self.sags[i]);
        [unit(seg.chord() + lean), unit(seg.chord() - lean)]
    }

    fn node(&mut self, i: usize) {
        let (a, b) = (self.run.source[self.before(i)], self.run.source[i]);
        let facets = a.is_line() && b.is_line();
        let hotter = if self.nodes[i].is_some() && self.run.heat[self.before(i)] > self.run.heat[i] {
            self.before(i)
        } else {
            i
        };
        let sample = self.push(b.start(), Vec2::ZERO, if facets { VERTEX_WEIGHT } else { 0.1 }, hotter);
        let Some(node) = self.nodes[i] else {
            return self.found.add_end(self.run, 0, self.tangents(i)[0], stiffness(&b));
        };
        let knot = |join, direction| Knot {
            node: Some(i),
            ..Knot::new(sample, b.start(), join, direction, stiffness(&a).min(stiffness(&b)))
        };
        let swallow = node.odds.map_or(0.0, |odds| 0.8 * (against(odds) - 0.1).max(0.0));
        self.found.samples[sample].swallow = swallow;
        if let Some(odds) = node.odds {
            let (arrive, leave) = (self.tangents(self.before(i))[1], self.tangents(i)[0]);
            let cost = (0.83 * against(-odds)).min(DEAREST_CORNER);
            // Long lines may meet almost straight: no eye sees a kink there.
            let slight =
                facets && a.length().min(b.length()) > 20.0 * self.scale.cell && is_smooth(a.chord(), b.chord());
            let cost = if slight { 0.5 } else { cost };
            let kink = KINK * (1.0 - 0.3 * ramp(odds, 0.0, if facets { 5.0 } else { 1.0 }));
            self.found.knots.push(Knot {
                arrive,
                cost,
                kink,
                likelihood: odds,
                spare: !slight && odds < -3.0,
                ..knot(Join::Corner, leave)
            });
        }
        let axis = level(node.slope);
        let (back, on) = (axis.cross(-a.arriving()), axis.cross(b.leaving()));
        let extremum = back * on >= 0.0 && axis.dot(a.arriving()) > 0.0 && axis.dot(b.leaving()) > 0.0;
        let off = axis.cross(node.slope).abs();
        if extremum || (!facets && off < 0.06) {
            let likelihood = if back * on > 0.0 || !facets { 0.8 - 4.0 * off } else { 0.0 } - swallow;
            self.found.knots.push(Knot { cost: swallow, likelihood, ..knot(Join::Level, axis) });
        }
        if off > 0.0 {
            self.found.knots.push(Knot {
                cost: swallow + if facets { 0.59 } else { OFF_EXTREMUM },
                ..knot(Join::Smooth, node.slope)
            });
        }
    }

    fn side(&mut self, i: usize) {
        let (seg, cell) = (self.run.source[i], self.scale.cell.min(self.scale.tolerance));
        let (length, (straight, whole), sag) = (seg.length(), self.lines[i], self.sags[i]);
        let first = self.found.samples.len() - 1;
        let count = match length / cell {
            ..1.5 => 1,
            ..7.0 => 2,
            ..40.0 => 4,
            _ => 6,
        } << self.run.heat[i].min(1);
        let normal = unit(seg.chord()).turn_90();
        let weight = (SIDE_WEIGHT + 0.53 * straight) * ramp(length / cell, 0.0, 8.0) / f64::from(count - 1).max(1.0);
        for k in 1..count {
            let t = f64::from(k) / f64::from(count);
            let sample = self.push(seg.eval(t), normal * (4.0 * t * (1.0 - t) * sag), weight, i);
            if 2 * k == count {
                self.apex(i, sample, straight);
            } else {
                self.found.samples[sample].minor = length < 25.0 * cell;
            }
        }
        let (size, edge) = (ramp(whole / self.scale.cell, 2.0, 15.0), ramp(whole / self.scale.unit, 50.0, 75.0));
        let share = length / whole / f64::from(count);
        let (bend, tilt) = match seg.is_level() {
            true => (
                straight * (0.59 * size + 3.4 * edge) + 2.0 * edge * ramp(whole / self.scale.cell, 14.0, 24.0),
                (1.0 + straight) * (0.46 * size + 2.0 * edge),
            ),
            false => (straight * (0.3 * size + 5.0 * edge * ramp(whole / self.scale.cell, 20.0, 50.0)), 0.0),
        };
        for sample in &mut self.found.samples[first..] {
            let flatten = 1.5 * (1.0 - straight) * ramp(length / self.scale.cell, 2.0, 8.0) / f64::from(count);
            (sample.bend, sample.tilt, sample.flatten) = (bend * share, tilt * share, flatten);
        }
    }

    /// Adds a level knot if the top of a bowl lies over the middle part of side `i`.
    fn apex(&mut self, i: usize, sample: usize, straight: f64) {
        let seg = self.run.source[i];
        let ([Some((start, _)), Some((end, _))], axis) = (self.smooth_ends(i), level(seg.chord())) else { return };
        let (rise, fall) = (axis.cross(start.slope), -axis.cross(end.slope));
        let t = if seg.is_level() { 0.5 } else { rise / (rise + fall) };
        if (rise * fall > 0.0 || seg.is_level()) && (0.2..=0.8).contains(&t) {
            let lift = self.found.samples[sample].aim - self.found.samples[sample].at;
            let at = seg.eval(t) + lift * (4.0 * t * (1.0 - t));
            let likelihood = if rise * fall > 0.0 { 1.0 - 0.5 * straight } else { -1.0 };
            self.found.knots.push(Knot { likelihood, ..Knot::new(sample, at, Join::Level, axis, 0.0) });
        }
    }

    fn curve(&mut self, i: usize) {
        let (seg, tolerance) = (self.run.source[i], self.scale.tolerance);
        let [a, b, c, d] = seg.p;
        let bow = ((c - b) - (b - a)).hypot2().max(((d - c) - (c - b)).hypot2()).sqrt() / tolerance;
        // Samples by the size of the curve, for a quadratic and for a cubic. An odd count offers no knots.
        let [quadratic, cubic] = match bow.max(seg.length() / tolerance / 8.0) {
            ..2.0 => [3, 4],
            ..12.0 => [5, 6],
            ..40.0 => [8, 8],
            _ => [8, 12],
        };
        let count = if seg.kind == Kind::Cubic { cubic } else { quadratic } << self.run.heat[i].min(1);
        let mut places: Vec<(f64, bool)> = (1..count).map(|k| (f64::from(k) / f64::from(count), false)).collect();
        for t in seg.extrema(0).chain(seg.extrema(1)).filter(|t| (0.04..0.96).contains(t)) {
            places.retain(|&(other, extremum)| extremum || (other - t).abs() > 0.3 / f64::from(count));
            places.push((t, true));
        }
        places.sort_by(|p, q| p.0.total_cmp(&q.0));
        for (t, extremum) in places {
            let (at, direction) = (seg.eval(t), seg.direction(t));
            let sample = self.push(at, Vec2::ZERO, CURVE_WEIGHT, i);
            if extremum {
                self.found
                    .knots
                    .push(Knot { likelihood: 1.0, ..Knot::new(sample, at, Join::Level, level(direction), 0.0) });
            } else if count >= 4 && (4.0 * t).fract() == 0.0 && (t == 0.5 || count > 6) {
                self.found.knots.push(Knot {
                    cost: OFF_EXTREMUM,
                    ..Knot::new(sample, at, Join::Smooth, direction, stiffness(&seg))
                });
            }
        }
    }
}
