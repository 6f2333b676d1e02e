//! Between UFO points and outlines.

use kurbo::{Affine, Point};
use norad::{AffineTransform, Contour, ContourPoint, PointType};

use crate::outline::{Builder, Outline, is_smooth, neighbours};

pub(in crate::font) fn affine(t: &AffineTransform) -> Affine {
    Affine::new([t.x_scale, t.xy_scale, t.yx_scale, t.y_scale, t.x_offset, t.y_offset])
}

pub(super) fn transform(affine: Affine) -> AffineTransform {
    let [x_scale, xy_scale, yx_scale, y_scale, x_offset, y_offset] = affine.as_coeffs();
    AffineTransform { x_scale, xy_scale, yx_scale, y_scale, x_offset, y_offset }
}

/// The closed contours.
pub(super) fn outline(contours: &[Contour]) -> Outline {
    draw(contours, Builder::default())
}

pub(in crate::font) fn is_drawn(contour: &Contour) -> bool {
    contour.is_closed() && !contour.points.is_empty()
}

pub(in crate::font) fn draw(contours: &[Contour], mut pen: Builder) -> Outline {
    let at = |point: &ContourPoint| Point::new(point.x, point.y);
    for points in contours.iter().filter(|contour| is_drawn(contour)).map(|contour| &contour.points) {
        let first = points.iter().position(|point| point.typ != PointType::OffCurve);
        let start = first.map_or(at(&points[points.len() - 1]).midpoint(at(&points[0])), |first| at(&points[first]));
        pen.move_to(start);
        let (from, mut handles) = (first.map_or(0, |first| first + 1), vec![]);
        let steps = points[from..].iter().chain(&points[..from]).map(|point| (at(point), point.typ));
        for (p, kind) in steps.chain(first.is_none().then_some((start, PointType::QCurve))) {
            match (kind, handles.as_slice()) {
                (PointType::OffCurve, _) => {
                    handles.push(p);
                    continue;
                }
                (_, []) => pen.line_to(p),
                (PointType::Curve, &[a, b]) => pen.curve_to(a, b, p),
                (_, all @ &[.., last]) => {
                    all.windows(2).for_each(|pair| pen.quad_to(pair[0], pair[0].midpoint(pair[1])));
                    pen.quad_to(last, p);
                }
            }
            handles.clear();
        }
    }
    pen.finish()
}

pub(in crate::font) fn contours(outline: &Outline) -> Vec<Contour> {
    let point = |p: Point, kind, smooth| ContourPoint::new(p.x, p.y, kind, smooth, None, None);
    let contour = |segs: &Vec<crate::outline::Seg>| {
        let mut points = vec![];
        for (seg, next) in neighbours(segs) {
            if !seg.is_line() {
                points.extend(seg.p[1..3].iter().map(|&p| point(p, PointType::OffCurve, false)));
            }
            let smooth = !(seg.is_line() && next.is_line()) && is_smooth(seg.arriving(), next.leaving());
            points.push(point(seg.end(), if seg.is_line() { PointType::Line } else { PointType::Curve }, smooth));
        }
        points.rotate_right(1);
        Contour::new(points, None)
    };
    outline.contours.iter().map(contour).collect()
}
