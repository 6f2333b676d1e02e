//! Chooses the circle or ellipse that a stretch or a contour becomes.

use std::f64::consts::TAU;

use kurbo::{Affine, Point, Vec2};

use super::stretch::Stretch;
use crate::outline::{Seg, area, bounds, is_axis_aligned, neighbours, turn, unit};

/// An arc of the unit circle under an affine map.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub map: Affine,
    pub from: f64,
    pub sweep: f64,
}

/// How far a stretch may be from a circle and still become one, as a share of its chord.
const NEARLY: f64 = 0.04;

fn angle(v: Vec2) -> f64 {
    turn(Vec2::new(1.0, 0.0), v)
}

/// The map from the unit circle to the ellipse with this centre and matrix of second moments.
fn ellipse(centre: Point, [xx, xy, yy]: [f64; 3]) -> Affine {
    Affine::new([xx.sqrt(), xy / xx.sqrt(), 0.0, (yy - xy * xy / xx).sqrt(), centre.x, centre.y])
}

/// The conics that touch two directions at two points: `L₀·L₁ + k·M² = 0`, where the L are the distances
/// from the tangents and M is the distance from the chord. The first point is the origin.
struct ConicPencil {
    start: Point,
    chord: Vec2,
    directions: [Vec2; 2],
}

impl ConicPencil {
    fn terms(&self, p: Point) -> (f64, f64) {
        let v = p - self.start;
        (self.directions[0].cross(v) * self.directions[1].cross(v - self.chord), unit(self.chord).cross(v).powi(2))
    }

    /// The quadratic part: xx, xy and yy.
    fn matrix(&self, k: f64) -> [f64; 3] {
        let [a, b, m] = [self.directions[0], self.directions[1], unit(self.chord)].map(Vec2::turn_90);
        [a.x * b.x + k * m.x * m.x, (a.x * b.y + a.y * b.x) / 2.0 + k * m.x * m.y, a.y * b.y + k * m.y * m.y]
    }

    /// The k of the member that is nearest to a circle.
    fn roundest(&self) -> f64 {
        let split = |[xx, xy, yy]: [f64; 3]| (xx + yy, Vec2::new(xx - yy, 2.0 * xy));
        let (flattened, shape) = split(self.matrix(0.0));
        let (_, shape_at_one) = split(self.matrix(1.0));
        let change = shape_at_one - shape;
        (shape.hypot2() - flattened * shape.dot(change)) / (flattened - shape.dot(change))
    }

    fn arc(&self, k: f64) -> Option<Arc> {
        let [xx, xy, yy] = self.matrix(k);
        let (det, linear) = (xx * yy - xy * xy, self.directions[0].turn_90() * -self.directions[1].cross(self.chord));
        let centre = Vec2::new(xy * linear.y - yy * linear.x, xy * linear.x - xx * linear.y) / (2.0 * det);
        let size = -linear.dot(centre) / (2.0 * det);
        let map = ellipse(self.start + centre, [yy * size, -xy * size, xx * size]);
        let [from, to] = [self.start, self.start + self.chord].map(|p| angle((map.inverse() * p).to_vec2()));
        let way = self.directions[0].cross(self.chord).signum();
        let arc = Arc { map, from, sweep: ((to - from) * way).rem_euclid(TAU) * way };
        (det > 0.0 && map.is_finite() && arc.sweep.is_finite() && map.spectral_norm() < 200.0 * self.chord.length())
            .then_some(arc)
    }
}

/// The arc for a stretch. It is circular where the joins and the present shape allow, and else upright between
/// axis-aligned ends, and else the ellipse nearest to the present shape.
pub(super) fn arc(stretch: &Stretch) -> Result<Arc, &'static str> {
    let (start, chord) = (stretch.at(0.0), stretch.at(1.0) - stretch.at(0.0));
    let samples: Vec<Point> = (1..16).map(|i| stretch.at(f64::from(i) / 16.0)).collect();
    let is_near = |arc: &Arc| {
        let gap = |p: &Point| p.distance(arc.map * unit((arc.map.inverse() * *p).to_vec2()).to_point());
        samples.iter().all(|p| gap(p) < NEARLY * chord.length())
    };
    // A circle meets its chord at equal angles.
    let mirrored = |v: Vec2| unit(chord) * (2.0 * unit(chord).dot(v)) - v;
    let circle = |direction: Vec2| {
        let pencil = ConicPencil { start, chord, directions: [direction, mirrored(direction)] };
        pencil.arc(-1.0)
    };
    let middle = stretch.at(0.5);
    let lean = -turn(middle - start, stretch.at(1.0) - middle);
    let free = match stretch.smooth_directions() {
        [None, None] => circle(unit(chord) * libm::cos(lean) + unit(chord).turn_90() * libm::sin(lean)),
        [Some(direction), None] => circle(direction),
        [None, Some(direction)] => circle(mirrored(direction)),
        [Some(_), Some(_)] => None,
    };
    let pencil = ConicPencil { start, chord, directions: stretch.directions() };
    let [first, second] = pencil.directions.map(|direction| direction.cross(unit(chord)));
    if first * second > -1e-6 {
        let is_corners = stretch.smooth_directions().contains(&None);
        return match free {
            Some(arc) if is_corners => Ok(arc),
            _ => Err("the stretch is straight or S-shaped, so no arc has its end directions"),
        };
    }
    let upright = pencil.matrix(0.0)[1] / (pencil.matrix(0.0)[1] - pencil.matrix(1.0)[1]);
    let quadrant =
        pencil.directions.into_iter().all(is_axis_aligned) && pencil.directions[0].dot(pencil.directions[1]) == 0.0;
    let (products, squares) = samples
        .iter()
        .map(|&p| pencil.terms(p))
        .fold((0.0, 0.0), |(products, squares), (l, m)| (products + l * m, squares + m * m));
    let roundest = pencil.arc(pencil.roundest());
    let circular = roundest.filter(|arc| (first + second).abs() < 0.03 && is_near(arc));
    let as_quadrant = if quadrant { pencil.arc(upright) } else { None };
    let chosen = free.filter(is_near).or(circular).or(as_quadrant).or(pencil.arc(-products / squares));
    chosen.or(roundest).ok_or("no ellipse has the end directions of this stretch")
}

/// The four arcs, between extrema, of the ellipse that has a contour's box and slant. A box that is
/// square to within 4% gives a circle.
pub(super) fn whole(contour: &[Seg]) -> Option<[Arc; 4]> {
    let bounds = bounds(contour)?;
    let points: Vec<Vec2> =
        contour.iter().flat_map(|seg| (0..16).map(|i| seg.eval(f64::from(i) / 16.0) - bounds.center())).collect();
    // The second moments of the enclosed area about the centre, up to a factor.
    let moment = |f: fn(Vec2) -> f64, g: fn(Vec2) -> f64| {
        let sides = neighbours(&points);
        sides.map(|(&p, &q)| p.cross(q) * (f(p) * g(p) + f(q) * g(q) + f(p + q) * g(p + q))).sum::<f64>()
            * area(contour).signum()
    };
    let slant = moment(|p| p.x, |p| p.y) / (moment(|p| p.x, |p| p.x) * moment(|p| p.y, |p| p.y)).sqrt();
    let (mut a, mut b, slant) =
        (bounds.width() / 2.0, bounds.height() / 2.0, if slant.abs() < 0.08 { 0.0 } else { slant });
    if slant == 0.0 && (a - b).abs() < NEARLY * a.max(b) {
        (a, b) = (b, b);
    }
    let map = ellipse(bounds.center(), [a * a, slant * a * b, b * b]);
    let top = angle(Vec2::new(slant, (1.0 - slant * slant).sqrt()));
    let stops = [0.0, top, TAU / 2.0, top + TAU / 2.0, TAU];
    let arc = |i: usize| if area(contour) > 0.0 { (stops[i], stops[i + 1]) } else { (stops[4 - i], stops[3 - i]) };
    (map.is_finite() && a.min(b) >= 2.0 && slant.abs() < 0.98)
        .then(|| [0, 1, 2, 3].map(arc).map(|(from, to)| Arc { map, from, sweep: to - from }))
}
