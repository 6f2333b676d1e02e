//! Turns a fitted contour into a shape: on the coarsest lattice that keeps the bound, and with the basis
//! for each curve that costs the fewest bits.

use std::cell::RefCell;

use kurbo::{Point, Rect, Vec2};

use super::bases::{Piece, analyse, weight};
use super::coder::BitCounter;
use super::container::Header;
use super::model::Model;
use super::shape::{Basis, CurveFrame, EXACT, FINEST, JoinCode, Shape, Stride, WEIGHT_PARTS, step};
use super::syntax::{Placed, Syntax};
use crate::outline::flat::FlatOutline;
use crate::outline::{Contour, Seg, area, is_smooth, kinks, previous, snap, unit};
use crate::verify::{Bound, beyond};

/// The price in bits of a curve that strays by the whole tolerance throughout.
const PRICE_OF_ERROR: f64 = 12.0;

pub(super) struct Chooser<'a> {
    pub header: &'a Header,
    pub bound: &'a Bound,
    pub model: &'a Model<'a>,
    /// Whether only lines and cubics are used.
    pub plain: bool,
}

/// The points of a segment that a font stores, but for its end.
fn stored(seg: &Seg) -> impl Iterator<Item = Point> {
    seg.p.into_iter().take(if seg.is_line() { 1 } else { 3 })
}

/// One way to store a curve.
struct CurveOffer {
    bits: f64,
    link: Stride,
    seg: Seg,
}

impl Chooser<'_> {
    pub fn meter(&self) -> Syntax<'_, BitCounter<'_>> {
        Syntax::new(BitCounter { model: self.model, bits: 0.0 }, self.header, &|_| None, usize::MAX)
    }

    pub fn bases(&self) -> &'static [Basis] {
        if self.plain { &Basis::CURVES[..1] } else { &Basis::CURVES }
    }

    /// The contour on the first lattice from level `coarsest` that will do, or else exactly.
    pub fn contour(&self, source: &[Seg], fitted: &[Seg], coarsest: i64) -> Placed {
        let flattened = |contour: &[Seg]| FlatOutline::of_chain(contour, self.bound.flattening_error());
        // Starting at the lowest point of the left edge makes like contours code alike.
        let first = (0..fitted.len()).min_by(|&a, &b| {
            <(f64, f64)>::from(fitted[a].start()).partial_cmp(&fitted[b].start().into()).unwrap_or(a.cmp(&b))
        });
        let (source_trace, fitted) =
            (flattened(source), [&fitted[first.unwrap_or(0)..], &fitted[..first.unwrap_or(0)]].concat());
        let is_sound = |placed: &Placed| {
            let drawn = placed.shape.draw(placed.start, &self.header.steps);
            let keeps_bound =
                || beyond(&source_trace, &flattened(&drawn), self.bound.tolerance, self.bound.precision()).is_empty();
            kinks(&drawn).count() <= kinks(&fitted).count() && area(&drawn) / area(&fitted) > 0.5 && keeps_bound()
        };
        let bits = |placed: &Placed| {
            let mut meter = self.meter();
            meter.shape(&placed.shape).map_or(f32::INFINITY, |_| meter.coder.bits)
        };
        let mut levels = (coarsest..EXACT).filter(|&level| {
            level == coarsest || step(level, &self.header.steps) != step(level - 1, &self.header.steps)
        });
        let on_lattice = |level: i64| {
            let can_pin = step(level, &self.header.steps) == 1.0
                && fitted.iter().all(|seg| seg.start() != seg.end() && stored(seg).all(|p| p == p.round()));
            let linked = match self.linked(&source_trace, &fitted, level, can_pin) {
                Some((placed, faults)) if can_pin => self.mended(placed, faults, &source_trace, &fitted),
                linked => linked.map(|(placed, _)| placed).filter(is_sound),
            };
            let circle = self
                .circle(&source_trace, &fitted, level)
                .filter(|circle| linked.as_ref().is_none_or(|linked| bits(circle) < bits(linked)));
            circle.filter(is_sound).or(linked)
        };
        levels.find_map(on_lattice).unwrap_or_else(|| exact(&fitted, &self.header.steps))
    }

    fn circle(&self, source: &FlatOutline, fitted: &[Seg], level: i64) -> Option<Placed> {
        let (bounds, step) = (source.boxes[0], step(level, &self.header.steps));
        let may_be = !self.plain
            && fitted.len() <= 8
            && !fitted.iter().any(Seg::is_line)
            && (bounds.width() - bounds.height()).abs() < 2.0 * self.bound.tolerance;
        let [Piece::Circle { centre, radius }] =
            may_be.then(|| analyse(&source.points, 0.8 * self.bound.tolerance))?[..]
        else {
            return None;
        };
        let radius = ((radius / step).round().max(1.0) * area(fitted).signum()) as i64;
        Some(Placed { start: snap(centre, step), shared: None, shape: Shape { level, radius, ..Shape::default() } })
    }

    /// The contour as links, and the curves for which no basis would do. There are none unless `can_pin`.
    fn linked(&self, source: &FlatOutline, fitted: &[Seg], level: i64, can_pin: bool) -> Option<(Placed, Vec<usize>)> {
        let (step, count) = (step(level, &self.header.steps), fitted.len());
        let places: Vec<Point> = (0..count).map(|i| node(&fitted[previous(i, count)], &fitted[i], step)).collect();
        // A segment shorter than a step may vanish.
        let kept: Vec<usize> = (0..count).filter(|&i| places[i] != places[(i + 1) % count]).collect();
        let link = |(position, &i): (usize, &usize)| {
            let (seg, next, delta) =
                (&fitted[i], &fitted[kept[(position + 1) % kept.len()]], (places[(i + 1) % count] - places[i]) / step);
            let (u, v) = (seg.arriving(), next.leaving());
            let join = match (seg.is_line(), next.is_line()) {
                (true, true) => JoinCode::Corner,
                _ if !is_smooth(u, v) => JoinCode::Corner,
                (false, false) if u.y == 0.0 && v.y == 0.0 => JoinCode::Horizontal,
                (false, false) if u.x == 0.0 && v.x == 0.0 => JoinCode::Vertical,
                _ => JoinCode::Smooth,
            };
            Stride {
                delta: [delta.x, delta.y].map(|value| value.round() as i64),
                basis: if seg.is_line() { Basis::Line } else { Basis::Cubic },
                numbers: [0; 4],
                join,
            }
        };
        let (start, mut shape) = (
            places[*kept.first()?],
            Shape { level, links: kept.iter().enumerate().map(link).collect(), ..Shape::default() },
        );
        let (nodes, mut drawn, mut faults) = (shape.nodes(Point::ZERO, step), Contour::new(), vec![]);
        for (i, wanted) in kept.iter().map(|&i| fitted[i].map(|p| p - start.to_vec2())).enumerate() {
            let setting = shape.setting(i, &nodes, &drawn, step);
            if !wanted.is_line() {
                let last = RefCell::new(None);
                let foot = |p| source.next_foot(p + start.to_vec2(), &mut last.borrow_mut()) - start.to_vec2();
                match self.curve(&shape, i, &setting, &wanted, foot) {
                    Some(link) => shape.links[i] = link,
                    None if can_pin => faults.push(i),
                    None => return None,
                }
            }
            drawn.push(setting.draw(shape.links[i].basis, &shape.links[i].numbers));
        }
        Some((Placed { start, shared: None, shape }, faults))
    }

    /// The cheapest link for curve `i` that stays near the source. `foot` gives the nearest point of that.
    fn curve(
        &self,
        shape: &Shape,
        i: usize,
        setting: &CurveFrame,
        wanted: &Seg,
        foot: impl Fn(Point) -> Point,
    ) -> Option<Stride> {
        let gap = |p: Point| foot(p).distance_squared(p);
        let (limit, passes_on) =
            (self.bound.safe().powi(2), shape.links[i].join == JoinCode::Smooth && setting.directions[1].is_none());
        let priced = self.bases().iter().flat_map(|&basis| {
            numbers(basis, setting, wanted, &foot).into_iter().map(move |numbers| Stride {
                basis,
                numbers,
                ..shape.links[i]
            })
        });
        // HarfBuzz places marks that have no anchor by the box of the control points.
        let [near, far] = [0.5, 2.0].map(|share| share * self.bound.tolerance);
        let room =
            wanted.hull().inflate(near, near).union(Rect::from_points(wanted.start(), wanted.end()).inflate(far, far));
        let mut offers: Vec<CurveOffer> = vec![];
        for link in priced {
            let (seg, mut meter) = (setting.draw(link.basis, &link.numbers), self.meter());
            // A corner must stay as sharp as it is, and the next curve must be able to follow a smooth join.
            let least = [0.96, if passes_on { 0.997 } else { 0.96 }];
            let turned = |end: usize| {
                setting.directions[end].is_none()
                    && seg.direction(end as f64).dot(wanted.direction(end as f64)) < least[end]
            };
            let is_tiny = wanted.length() < 4.0 * setting.step;
            let is_worse = seg.bulge() > wanted.bulge().max(0.9 * self.bound.unit)
                || (seg.has_bad_handle() && !wanted.has_bad_handle())
                || !seg.p[1..3].iter().all(|&p| room.contains(p));
            if !is_worse && (is_tiny || !(turned(0) || turned(1))) && meter.curve(shape, i, &link).is_some() {
                offers.push(CurveOffer { bits: meter.coder.bits.into(), link, seg });
            }
        }
        offers.sort_by(|a, b| a.bits.total_cmp(&b.bits));
        let (mut best, mut least) = (None, f64::INFINITY);
        for CurveOffer { bits, link, seg } in offers {
            if least <= bits {
                break;
            }
            let error = [4, 2, 6, 1, 3, 5, 7].into_iter().try_fold(0.0, |sum, k| {
                Some(gap(seg.eval(f64::from(k) / 8.0))).filter(|&gap| gap < 0.95 * limit).map(|gap| sum + gap)
            });
            let price = error.map(|error| bits + PRICE_OF_ERROR * error / (7.0 * limit));
            if let Some(price) = price.filter(|&price| price < least) {
                (best, least) = (Some(link), price);
            }
        }
        best
    }
}

/// The lattice point for the joint of two segments. It may slide along a smooth join, unless that is level.
fn node(before: &Seg, after: &Seg, step: f64) -> Point {
    let (at, [u, v]) = (after.start(), [before.arriving(), after.leaving()]);
    let (nearest, cost) = (snap(at, step), |p: &Point| {
        unit(u).cross(*p - at).powi(2) + unit(v).cross(*p - at).powi(2) + 0.3 * p.distance_squared(at)
    });
    let corner = Point::new((at.x / step).floor() * step, (at.y / step).floor() * step);
    let choices =
        [(0.0, 0.0), (step, 0.0), (0.0, step), (step, step)].into_iter().map(|offset| corner + Vec2::from(offset));
    let keeps_level = |p: &Point| (u.x * v.x != 0.0 || p.x == nearest.x) && (u.y * v.y != 0.0 || p.y == nearest.y);
    choices.filter(|p| is_smooth(u, v) && keeps_level(p)).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(nearest)
}

/// The numbers with which a basis comes near to a curve. `foot` gives the nearest point of the source.
pub(super) fn numbers(
    basis: Basis,
    setting: &CurveFrame,
    wanted: &Seg,
    foot: &impl Fn(Point) -> Point,
) -> Vec<[i64; 4]> {
    let ([_, start, end, _], middle) = (setting.nodes, || foot(wanted.eval(0.5)).midpoint(wanted.eval(0.5)));
    let steps = |size: f64| (size / setting.step).round() as i64;
    let padded = |values: Vec<i64>| std::array::from_fn(|k| values.get(k).copied().unwrap_or(0));
    match basis {
        Basis::Cubic => {
            // The handles move with their nodes, and may lean so that the curve comes back to the source.
            let with = |lean: [Vec2; 2]| {
                let handles = [wanted.p[1] - wanted.p[0] + lean[0], wanted.p[3] - wanted.p[2] - lean[1]]
                    .into_iter()
                    .zip(setting.directions);
                padded(
                    handles
                        .flat_map(|(v, known)| {
                            known.map_or(vec![steps(v.x), steps(v.y)], |direction| {
                                vec![steps(v.dot(unit(direction))).max(1)]
                            })
                        })
                        .collect(),
                )
            };
            let moved = wanted.with_ends(start, end);
            let [a, b] = [1.0, 2.0].map(|third| moved.eval(third / 3.0)).map(|p| foot(p) - p);
            let mut all =
                vec![with([Vec2::ZERO; 2]), with([(a + b) * 0.7; 2]), with([a * 3.0 - b * 1.5, b * 3.0 - a * 1.5])];
            all.dedup();
            all
        }
        Basis::Arc => vec![padded(vec![
            steps(unit(end - start).cross(middle() - start));
            basis.numbers(setting.directions.map(|direction| direction.is_some()))
        ])],
        Basis::Conic => {
            let middle = middle();
            let [u, v] = [0, 1].map(|end| setting.directions[end].map_or(wanted.direction(end as f64), unit));
            let apex = start + u * ((end - start).cross(v) / u.cross(v));
            let place = match setting.directions {
                _ if !apex.is_finite() || apex.distance(middle) >= 2.0 * wanted.length() => return vec![],
                [Some(_), Some(_)] => vec![],
                [Some(_), None] => vec![steps((apex - start).dot(u))],
                [None, Some(_)] => vec![steps((end - apex).dot(v))],
                [None, None] => vec![steps(apex.x - start.x), steps(apex.y - start.y)],
            };
            let with = |weight: i64| padded([weight].into_iter().chain(place.iter().copied()).collect());
            let best = weight([start, setting.apex(&with(0)), end], middle)
                .map(|weight| (weight * WEIGHT_PARTS).round().clamp(1.0, 64.0) as i64);
            // A parabola is the commonest conic, and so often the cheapest.
            best.filter(|&best| best != WEIGHT_PARTS as i64)
                .into_iter()
                .chain([WEIGHT_PARTS as i64])
                .map(with)
                .collect()
        }
        _ => vec![[0; 4]],
    }
}

/// The contour as it is, on the coarsest lattice that holds all its points.
fn exact(fitted: &[Seg], steps: &[u16; 3]) -> Placed {
    let holds = |level: &i64| fitted.iter().flat_map(|seg| seg.p).all(|p| snap(p, step(*level, steps)) == p);
    let level = (EXACT..FINEST).find(holds).unwrap_or(FINEST);
    let whole = |from: Point, to: Point| {
        [to.x - from.x, to.y - from.y].map(|value| (value / step(level, steps)).round() as i64)
    };
    let link = |seg: &Seg| {
        let ([a, b], [c, d]) = (whole(seg.p[0], seg.p[1]), whole(seg.p[2], seg.p[3]));
        Stride {
            delta: whole(seg.start(), seg.end()),
            basis: if seg.is_line() { Basis::Line } else { Basis::Cubic },
            numbers: [a, b, c, d],
            join: JoinCode::Corner,
        }
    };
    Placed {
        start: fitted[0].start(),
        shared: None,
        shape: Shape { level, links: fitted.iter().map(link).collect(), ..Shape::default() },
    }
}
