//! Refits font outlines with few, clean cubic curves, within a checked error bound.
//!
//! [`fit_path`] refits one outline and [`fit_font`] a whole font. Every result is measured against its
//! source, both ways and on the rounded coordinates, and is fitted again until it keeps the tolerance.
//! The same input and options give the same bytes on any machine.
//!
//! Fonts are written as OpenType with a CFF table, without hints. Variable fonts are not written.

// Most of the crate serves the command line too.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[doc(hidden)]
pub mod bench;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod editor;
mod error;
mod fit;
mod font;
mod job;
mod measure;
mod outline;
pub mod pack;
mod report;
pub mod retouch;
mod text;

pub use error::Error;
pub use fit::survey::OutlineKind;
pub use fit::{FitOptions, Method, YamadaSato};
pub use kurbo;
use kurbo::BezPath;
pub use outline::overlap::Overlaps;
pub use report::{GlyphReport, Report, Summary};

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
    fit::within("em", Some(units_per_em), 16.0, 16384.0)?;
    let outline = outline::Outline::from_path(path);
    if !outline.in_range() {
        return Err(Error::Options("the path has a coordinate that is not a number within ±32767".into()));
    }
    let plan = job::plan::Plan::for_outlines(vec![outline.clone()], units_per_em, options)?;
    Ok(fit::Fitter::new(options, plan.scale).fit(outline).outline.to_path())
}

/// A refitted font.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FittedFont {
    /// The OpenType file.
    pub bytes: Vec<u8>,
    /// What the fit did.
    pub report: Report,
}

/// Refits a font, given as the bytes of its file. It uses the current `rayon` thread pool.
///
/// ```
/// let source = std::fs::read("sample-fonts/Humor-Sans.ttf")?;
/// let fitted = glyphfit::fit_font(&source, &glyphfit::FitOptions::default())?;
///
/// assert!(fitted.bytes.starts_with(b"OTTO"));
/// assert!(Some(fitted.report.summary.max_error) <= fitted.report.tolerance);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If an option is out of range, or the font is damaged, variable, a collection or past a limit.
pub fn fit_font(data: &[u8], options: &FitOptions) -> Result<FittedFont, Error> {
    let font = pack::open_any(data, &font::OpenOptions::default())?;
    let (fitted, mut report) = job::fit::FitJob::new(options).run(&font)?;
    report.warnings.extend(fitted.losses_in_binary());
    let bytes = font::otf::write(&fitted)?;
    report.summary.bytes_after = bytes.len();
    Ok(FittedFont { bytes, report })
}
