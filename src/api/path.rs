//! Fitting outlines that belong to no font.

use kurbo::BezPath;

use crate::error::{Error, Result, within};
use crate::fit::{Case, FitOptions, Fitter, Plan};
use crate::outline::Outline;

/// Refits many outlines on one grid. It remembers the runs that it has fitted, and threads can share it.
pub struct PathFitter {
    fitter: Fitter,
    tolerance: f64,
}

/// A refitted outline. Its errors are in thousandths of the em.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FittedPath {
    /// The outline. Outer contours run counter-clockwise, with y upwards.
    pub path: BezPath,
    /// The largest distance to the source, measured both ways.
    pub max_error: f64,
    /// The mean distance along both outlines.
    pub mean_error: f64,
    /// Whether some of the source had to be copied.
    pub fallback: bool,
}

pub(super) fn outline(path: &BezPath) -> Result<Outline> {
    let refusal = || Error::Options("the path has a coordinate that is not a number within ±32767".into());
    Some(Outline::from_path(path)).filter(Outline::in_range).ok_or_else(refusal)
}

impl PathFitter {
    /// A fitter for outlines like those of `sample`, which tells the kind of source, its style, and the grid if `options`
    /// has none. An empty sample stands for outlines that are drawn with curves.
    ///
    /// # Errors
    /// If the em or an option is out of range, or a coordinate is not a number within ±32767.
    pub fn new(sample: &[BezPath], units_per_em: f64, options: &FitOptions) -> Result<Self> {
        within("em", Some(units_per_em), 16.0, 16384.0)?;
        let sample: Vec<Outline> = sample.iter().map(outline).collect::<Result<_>>()?;
        let plan = Plan::for_outlines(sample.clone(), units_per_em, options)?;
        let mut fitter = Fitter::new(options, plan.scale);
        if plan.is_noisy() && fitter.takes_style() {
            let drafts: Vec<_> = sample.into_iter().filter_map(|outline| fitter.draft(outline, Case::Other)).collect();
            fitter.learn(&drafts);
        }
        Ok(Self { fitter, tolerance: plan.tolerance() })
    }

    /// The bound, in thousandths of the em.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Refits one outline. Every subpath is taken as closed and filled by the non-zero rule.
    ///
    /// # Errors
    /// If a coordinate is not a number within ±32767.
    pub fn fit(&self, path: &BezPath) -> Result<FittedPath> {
        let fitted = self.fitter.fit(outline(path)?, Case::Other);
        let unit = self.fitter.scale.unit;
        Ok(FittedPath {
            path: fitted.outline.to_path(),
            max_error: fitted.error.max / unit,
            mean_error: fitted.error.mean / unit,
            fallback: fitted.fallback,
        })
    }
}

/// Refits one outline, drawn on an em of `units_per_em`.
///
/// Every subpath is taken as closed and filled by the non-zero rule. Outer contours come out
/// counter-clockwise, with y upwards.
///
/// ```
/// use glyphfit::kurbo::{BezPath, Vec2};
///
/// let corners = (0..48).map(|i| Vec2::from_angle(f64::from(i) * 7.5f64.to_radians()) * 300.0);
/// let mut polygon = BezPath::new();
/// polygon.move_to((300.0, 0.0));
/// corners.for_each(|v| polygon.line_to(v.round().to_point()));
///
/// let mut options = glyphfit::FitOptions::default();
/// options.grid = Some(400.0);
/// let circle = glyphfit::fit_path(&polygon, 1000.0, &options)?;
/// assert_eq!(circle.segments().count(), 4);
/// # Ok::<(), glyphfit::Error>(())
/// ```
///
/// # Errors
/// If an option is out of range, or a coordinate is not a number within ±32767.
pub fn fit_path(path: &BezPath, units_per_em: f64, options: &FitOptions) -> Result<BezPath, Error> {
    Ok(PathFitter::new(std::slice::from_ref(path), units_per_em, options)?.fit(path)?.path)
}
