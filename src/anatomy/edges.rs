//! The places of a glyph from which a designer would measure.

use kurbo::{Point, Rect, Vec2};

use super::groups::groups;
use super::noise::{ErrorModel, Noise};
use super::ruler::{Joined, Ruler};
use super::weights as w;
use crate::outline::{Axis, Seg};

/// The start of a segment of a glyph.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NodeId {
    pub contour: usize,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Form {
    /// An axis-aligned line, or one with the font's slant.
    Flat,
    /// The extremum of a bowl.
    Round,
    /// A corner that is an extremum, such as the tip of a V.
    Pointed,
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    /// Its segment, and the parameter of `at` on that.
    pub node: NodeId,
    pub t: f64,
    pub at: Point,
    /// The axis along which it faces.
    pub axis: Axis,
    /// Whether it faces up or right.
    pub faces_up: bool,
    pub form: Form,
    /// The change in x for each unit of y.
    pub slant: f64,
    /// The line, or the handles.
    pub bounds: Rect,
}

impl Edge {
    /// Where it starts and ends across its axis.
    pub fn span(&self) -> [f64; 2] {
        if self.axis == Axis::X { [self.bounds.y0, self.bounds.y1] } else { [self.bounds.x0, self.bounds.x1] }
    }

    /// The length over which it lies opposite a parallel edge. It is negative if they miss each other.
    pub fn overlap(&self, other: &Self) -> f64 {
        let ([start, end], [other_start, other_end]) = (self.span(), other.span());
        end.min(other_end) - start.max(other_start)
    }

    pub fn length(&self) -> f64 {
        self.overlap(self)
    }

    /// How far it may lie from where the design had it.
    pub fn error_model(&self, noise: &Noise) -> ErrorModel {
        let Noise { cell, lattice, pooling } = *noise;
        let error = match (self.form, lattice) {
            (Form::Flat, Some(_)) if self.axis == Axis::Y && self.at.y == 0.0 && !self.faces_up => {
                return ErrorModel::BASELINE;
            }
            (Form::Flat, Some(lattice)) if self.slant == 0.0 => return ErrorModel::Snapped(lattice),
            (Form::Flat, _) => pooling.line_error + pooling.short_line_error / (1.0 + self.length() / cell).sqrt(),
            _ => pooling.round_error,
        };
        ErrorModel::Normal((error * cell).max(w::LEAST_ERROR))
    }

    /// How far along the axis a parallel edge lies.
    pub(super) fn distance_to(&self, other: &Self) -> f64 {
        self.axis.along(other.at - self.at) - self.slant * (other.at.y - self.at.y)
    }

    /// The bottom and the top of a glyph, among its edges along y. Of equal ones, it is the flattest.
    pub fn outermost(edges: &[Self]) -> impl Iterator<Item = &Self> {
        [false, true].into_iter().filter_map(|is_top| {
            let reach = |edge: &Self| if is_top { edge.at.y } else { -edge.at.y };
            let facing = edges.iter().filter(|edge| edge.faces_up == is_top);
            facing.max_by(|a, b| reach(a).total_cmp(&reach(b)).then(b.form.cmp(&a.form)))
        })
    }
}

/// The edges of a glyph that face along `axis`, in the order of their nodes.
pub(crate) fn edges<C: Joined>(contours: &[C], axis: Axis, ruler: &Ruler) -> Vec<Edge> {
    // It is 1 if the ink lies on the left of the contours, and -1 if not.
    let ink_side = if C::IS_ORIENTED { 1.0 } else { segments(contours).map(Seg::area).sum::<f64>().signum() };
    let is_flat = |step: Vec2| ruler.is_flat(step, axis);
    let is_flat_seg = |seg: &Seg| {
        let stays_flat = || ruler.is_lenient && axis.along(seg.hull().size().to_vec2()) <= w::FLAT_RISE * ruler.unit;
        is_flat(seg.chord()) && (seg.is_line() || stays_flat())
    };
    let mut found = vec![];
    for (number, contour) in contours.iter().enumerate() {
        for index in 0..contour.len() {
            let (before, seg) = (contour.before(index), contour.seg(index));
            let (node, arriving, leaving) = (seg.start(), before.arriving(), seg.leaving());
            let edge = |form: Form, travel: Vec2, bounds: Rect| {
                let faces_up = axis.along(travel.turn_90()) * ink_side < 0.0;
                Edge {
                    node: NodeId { contour: number, index },
                    t: 0.0,
                    at: node,
                    axis,
                    faces_up,
                    form,
                    slant: 0.0,
                    bounds,
                }
            };
            let is_beside_flat = is_flat_seg(before) || is_flat_seg(seg);
            let turns_back = axis.along(before.chord()) * axis.along(seg.chord()) < 0.0;
            if contour.is_within_curve(index) && is_flat(leaving) && !is_beside_flat {
                found.push(edge(Form::Round, arriving + leaving, Rect::from_points(before.p[2], seg.p[1])));
            } else if turns_back && !contour.is_smooth(index) && arriving.cross(leaving) * ink_side > 0.0 {
                let tip = edge(Form::Pointed, leaving, Rect::from_points(node, node));
                found.push(Edge { faces_up: axis.along(seg.chord()) < 0.0, ..tip });
            }
            if ruler.is_lenient && !is_beside_flat && !contour.is_within_curve(index) {
                let handles = [(before, arriving, node - arriving), (seg, leaving, node + leaving)];
                for (_, travel, handle) in handles.into_iter().filter(|(seg, step, _)| !seg.is_line() && is_flat(*step))
                {
                    found.push(edge(Form::Round, travel, Rect::from_points(node, handle)));
                }
            }

            let line = || Edge { at: contour.line_start(index), ..edge(Form::Flat, seg.chord(), seg.hull()) };
            if is_flat_seg(seg) {
                let line = line();
                let rise = axis.along(seg.chord());
                let is_end_outer = rise != 0.0 && (rise > 0.0) == line.faces_up;
                found.push(if is_end_outer { Edge { t: 1.0, at: seg.end(), ..line } } else { line });
            } else if let Some(slant) = slant_of(seg, ruler)
                && axis == Axis::X
            {
                // Its middle is known better than its ends are.
                let aside = if ruler.noise.is_some() { (seg.chord().x - slant * seg.chord().y) / 2.0 } else { 0.0 };
                found.push(Edge { slant, at: node + Vec2::new(aside, 0.0), ..line() });
            } else if ruler.is_lenient {
                for t in seg.extrema(axis as usize) {
                    let (at, half) = (seg.eval(t), axis.other().step(w::BULGE_SHARE * seg.chord().length() / 2.0));
                    if axis.along(at - node).abs().min(axis.along(at - seg.end()).abs()) > w::BULGE * ruler.unit {
                        found.push(Edge {
                            t,
                            at,
                            ..edge(Form::Round, seg.velocity(t), Rect::from_points(at - half, at + half))
                        });
                    }
                }
            }
        }
    }
    found
}

fn segments<'a, C: Joined + 'a>(contours: impl IntoIterator<Item = &'a C>) -> impl Iterator<Item = &'a Seg> {
    contours.into_iter().flat_map(|contour| (0..contour.len()).map(|index| contour.seg(index)))
}

/// The slant that a line has, if it is the font's or its mirror image.
fn slant_of(seg: &Seg, ruler: &Ruler) -> Option<f64> {
    let chord = seg.chord();
    let slant = ruler.slant.copysign(chord.x * chord.y);
    let is_telling = seg.is_line() && chord.y.abs() >= w::TELLING_LINE * ruler.blur;
    let reach = ruler.noise.map_or(w::OFF_SLANT, |noise| noise.pooling.off_slant) * ruler.blur;
    (slant != 0.0 && is_telling && (chord.x - slant * chord.y).abs() <= reach).then_some(slant)
}

/// The slope that most steep lines share, whichever way they lean, or zero.
pub(super) fn slant<'a, C: Joined + 'a>(contours: impl Iterator<Item = &'a C>, unit: f64) -> f64 {
    let slope = |line: &Vec2| (line.x / line.y).abs();
    let rise = |lines: &[Vec2]| lines.iter().map(|line| line.y.abs()).sum::<f64>();
    let lines = segments(contours).filter(|seg| seg.is_line()).map(Seg::chord);
    let steep: Vec<Vec2> =
        lines.filter(|line| line.y.abs() >= w::SLANTED_LINE * unit && slope(line) < w::SLANTS.end).collect();
    let all = rise(&steep);
    let commonest = groups(steep, slope, w::SLANT_WINDOW).next().unwrap_or_default();
    let mean = commonest.iter().map(|line| line.x.abs()).sum::<f64>() / rise(&commonest);
    let is_shared = commonest.len() >= w::LEAST_SHARING && rise(&commonest) >= w::SLANT_SHARE * all;
    if is_shared && w::SLANTS.contains(&mean) { mean } else { 0.0 }
}
