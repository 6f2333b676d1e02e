//! Fitting the outline that a pen has drawn.

use glyphfit::PathFitter;
use glyphfit::kurbo::{BezPath, PathEl, Point};
use pyo3::prelude::*;

use crate::options::{Fitting, Running};
use crate::worker;

/// Closed contours. Each is its start alone, and then the one, two or three points of each segment.
type Contours = Vec<Vec<Vec<(f64, f64)>>>;

#[derive(IntoPyObject)]
pub struct FittedOutline {
    path: Contours,
    max_error: f64,
    mean_error: f64,
    fallback: bool,
}

fn path(contours: &Contours) -> BezPath {
    let mut path = BezPath::new();
    for contour in contours {
        let Some(&start) = contour.first().and_then(|start| start.first()) else { continue };
        path.move_to(start);
        for segment in &contour[1..] {
            match segment[..] {
                [to] => path.line_to(to),
                [handle, to] => path.quad_to(handle, to),
                [first, second, to] => path.curve_to(first, second, to),
                _ => {}
            }
        }
        path.close_path();
    }
    path
}

fn contours(path: BezPath) -> Contours {
    let mut contours: Contours = vec![];
    for element in path {
        let points: &[Point] = match element {
            PathEl::MoveTo(to) => {
                contours.push(vec![]);
                &[to]
            }
            PathEl::LineTo(to) => &[to],
            PathEl::QuadTo(handle, to) => &[handle, to],
            PathEl::CurveTo(first, second, to) => &[first, second, to],
            PathEl::ClosePath => continue,
        };
        if let Some(contour) = contours.last_mut() {
            contour.push(points.iter().map(|point| (point.x, point.y)).collect());
        }
    }
    contours
}

/// Fits one outline, and learns the grid from that alone.
#[pyfunction]
pub fn fit_outline(
    py: Python,
    outline: Contours,
    units_per_em: f64,
    fitting: Fitting,
    running: Running,
) -> PyResult<FittedOutline> {
    worker::run(py, running, move |_| {
        let source = path(&outline);
        let fitted = PathFitter::new(std::slice::from_ref(&source), units_per_em, &fitting.options()?)?.fit(&source)?;
        Ok(FittedOutline {
            path: contours(fitted.path),
            max_error: fitted.max_error,
            mean_error: fitted.mean_error,
            fallback: fitted.fallback,
        })
    })
}
