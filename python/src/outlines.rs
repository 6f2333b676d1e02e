//! Fitting the outlines of pens and of font objects.

use std::ffi::OsString;

use glyphfit::kurbo::{BezPath, PathEl, Point};
use glyphfit::{Error, FittedPath, Format, PathFitter, Watch};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::cli::args::Command;
use crate::cli::fit::Job;
use crate::cli::{Failure, Result, Watcher};
use crate::worker;

/// Closed contours. Each is its start alone, and then the one, two or three points of each segment.
type Contours = Vec<Vec<Vec<(f64, f64)>>>;
/// An outline, its largest and mean errors, and whether some of it was copied.
type Answer = (Contours, f64, f64, bool);

/// A name, a character, and the outline and location of each master. A static font's location is empty.
#[derive(FromPyObject)]
pub struct Glyph(String, Option<u32>, Vec<(Contours, Vec<f64>)>);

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

fn answer(fitted: FittedPath) -> Answer {
    let mut contours: Contours = vec![];
    for element in fitted.path {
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
    (contours, fitted.max_error, fitted.mean_error, fitted.fallback)
}

fn fit(fitter: &PathFitter, Glyph(name, code, masters): &Glyph, watch: Watch) -> Result<Vec<Answer>> {
    let fitted = match &masters[..] {
        [(contours, location)] if location.is_empty() => {
            fitter.fit_character(&path(contours), code.and_then(char::from_u32)).map(|fitted| vec![fitted])
        }
        _ => fitter.fit_masters(&masters.iter().map(|(own, at)| (path(own), at.clone())).collect::<Vec<_>>()),
    };
    watch.progress.inspect(|step| step());
    let named = |error: Error| match name.as_str() {
        "" => Failure::from(error),
        _ => Failure::new(format!("glyph {name:?}: {error}")),
    };
    Ok(fitted.map_err(named)?.into_iter().map(answer).collect())
}

/// Learns the grid and the style from `sample`, and fits `glyphs` as the flags ask. Gives the tolerance too.
#[pyfunction]
pub fn fit_outlines(
    py: Python,
    arguments: Vec<OsString>,
    units_per_em: f64,
    sample: Vec<(Contours, Option<u32>)>,
    glyphs: Vec<Glyph>,
    progress: Option<Bound<PyAny>>,
) -> PyResult<(f64, Vec<Vec<Answer>>)> {
    let line = ["fit", "outlines", "--output=outlines.otf"].map(OsString::from).into_iter().chain(arguments);
    worker::run(py, worker::parse(py, line.collect())?, progress, move |cli, progress| {
        let Command::Fit(args) = &cli.command else { return Err(Failure::new("outlines can only be fitted")) };
        let sample: Vec<_> = sample.iter().map(|(own, code)| (path(own), code.and_then(char::from_u32))).collect();
        let fitter = PathFitter::for_characters(&sample, units_per_em, &Job::new(args, Format::Otf)?.options)?;
        let results: Vec<Result<_>> = progress.watch(glyphs.len(), |watch| {
            glyphs.par_iter().map(|glyph| progress.check().and_then(|()| fit(&fitter, glyph, watch))).collect()
        });
        Ok((fitter.tolerance(), results.into_iter().collect::<Result<_>>()?))
    })
}
