//! Fitting outlines that belong to no font.

use std::collections::BTreeMap;

use kurbo::{BezPath, PathEl};

use crate::anatomy::GlyphClass;
use crate::error::{Error, Result, within};
use crate::fit::{FitOptions, MastersFitter, StoredAsIntegers};
use crate::font::designspace::{space_of, steps};
use crate::outline::{Builder, Outline, Seg, chain_path};
use crate::parallel::Watch;
use crate::source::{Fitter, Plan, StyleSample};

/// Refits many outlines on one grid. It remembers the runs that it has fitted, and threads can share it.
///
/// ```
/// use glyphfit::kurbo::{BezPath, Vec2};
///
/// let corners = (0..48).map(|i| Vec2::from_angle(f64::from(i) * 7.5f64.to_radians()) * 300.0);
/// let mut polygon = BezPath::new();
/// polygon.move_to((300.0, 0.0));
/// corners.for_each(|corner| polygon.line_to(corner.round().to_point()));
///
/// let mut options = glyphfit::FitOptions::default();
/// options.grid = Some(400.0);
/// let fitter = glyphfit::PathFitter::new(&[polygon.clone()], 1000.0, &options)?;
/// assert_eq!(fitter.fit(&polygon)?.path.segments().count(), 4);
/// # Ok::<(), glyphfit::Error>(())
/// ```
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

/// Closes each contour with a line in all masters, if it is open in any.
fn close_together(masters: &mut [Outline]) {
    for index in 0..masters[0].contours.len() {
        let closing = |contour: &[Seg]| Seg::line(contour[contour.len() - 1].end(), contour[0].start());
        if masters.iter().any(|master| !closing(&master.contours[index]).is_point()) {
            for contour in masters.iter_mut().map(|master| &mut master.contours[index]) {
                contour.push(closing(contour));
            }
        }
    }
}

impl PathFitter {
    /// A fitter for outlines like those of `sample`, which tells the kind of source, its style, and the grid if
    /// `options` has none. An empty sample stands for outlines that are drawn with curves.
    ///
    /// # Errors
    /// If the em or an option is out of range, or a coordinate is not a number within ±32767.
    pub fn new(sample: &[BezPath], units_per_em: f64, options: &FitOptions) -> Result<Self> {
        Self::for_characters(&sample.iter().map(|path| (path.clone(), None)).collect::<Vec<_>>(), units_per_em, options)
    }

    /// Like [`PathFitter::new`], for outlines with their characters, which tell capitals from small letters, and box
    /// drawing from both.
    ///
    /// # Errors
    /// As [`PathFitter::new`].
    pub fn for_characters(sample: &[(BezPath, Option<char>)], units_per_em: f64, options: &FitOptions) -> Result<Self> {
        within("em", Some(units_per_em), 16.0, 16384.0)?;
        let classes: Vec<GlyphClass> =
            sample.iter().map(|&(_, character)| character.map_or(GlyphClass::Other, GlyphClass::of)).collect();
        let letters =
            sample.iter().filter(|(_, character)| character.is_some_and(|letter| letter.is_ascii_alphabetic()));
        let letters = letters.map(|(path, _)| outline(path)).collect::<Result<_>>()?;
        let sample: Vec<Outline> = sample.iter().map(|(path, _)| outline(path)).collect::<Result<_>>()?;
        let plan = Plan::for_outlines(sample.clone(), letters, units_per_em, options)?;
        let mut fitter = plan.fitter(options);
        fitter.learn(StyleSample {
            classes: &classes,
            outline: &|index| Ok(sample[index].clone()),
            watch: Watch::default(),
        })?;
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
        self.fit_character(path, None)
    }

    /// Refits compatible masters together, so that they stay compatible and the bound holds between them too.
    /// Every segment of the results is written out, the closing one too.
    ///
    /// Each master has a location, with a coordinate from -1 to 1 for each axis. One must be all zeros.
    ///
    /// # Errors
    /// If the paths are not compatible, or the locations are not distinct, in range and of one length up to 64.
    /// Masters take the default method and fill alone.
    pub fn fit_masters(&self, masters: &[(BezPath, Vec<f64>)]) -> Result<Vec<FittedPath>> {
        let refuse = |cause: &str| Error::Options(cause.into());
        let space = space_of(&steps(masters.iter().map(|(_, location)| location))?)
            .filter(|(_, order)| order.len() == masters.len());
        let (space, order) =
            space.ok_or_else(|| refuse("the masters need distinct locations from -1 to 1, and one at the default"))?;
        let mut outlines: Vec<Outline> =
            order.iter().map(|&index| Outline::drawn(&masters[index].0, Builder::keeping_all())).collect();
        if !outlines.iter().all(|outline| outline.in_range() && outline.is_compatible(&outlines[0])) {
            return Err(refuse("the masters are incompatible, or have a coordinate beyond ±32767"));
        }
        close_together(&mut outlines);
        let params = self.fitter.params();
        let fitted =
            MastersFitter::new(self.fitter.options(), params)?.fit(&outlines, &space, StoredAsIntegers::Masters, 1.0);
        let result = |(outline, index): (&Outline, usize)| {
            let path = outline
                .contours
                .iter()
                .flat_map(|contour| chain_path(contour).into_iter().chain([PathEl::ClosePath]))
                .collect();
            let (max_error, mean_error) = (fitted.error.max / params.unit, fitted.error.mean / params.unit);
            (index, FittedPath { path, max_error, mean_error, fallback: fitted.fallback })
        };
        Ok(fitted.masters.iter().zip(order).map(result).collect::<BTreeMap<_, _>>().into_values().collect())
    }

    /// Refits the outline of a character.
    ///
    /// # Errors
    /// As [`PathFitter::fit`].
    pub fn fit_character(&self, path: &BezPath, character: Option<char>) -> Result<FittedPath> {
        let fitted = self.fitter.fit(outline(path)?, character.map_or(GlyphClass::Other, GlyphClass::of));
        let unit = self.fitter.bound().unit;
        Ok(FittedPath {
            path: fitted.outline.to_path(),
            max_error: fitted.error.max / unit,
            mean_error: fitted.error.mean / unit,
            fallback: fitted.fallback,
        })
    }
}
