//! The stages that `benches/` times on their own. This is no part of the public API.

use kurbo::BezPath;

use crate::font::{OpenOptions, otf};
use crate::job::plan::Plan;
use crate::outline::Outline;
use crate::outline::trace::Trace;
use crate::{Error, FitOptions, job, measure, pack};

/// A font in memory.
pub struct Font(crate::font::Font);

impl Font {
    pub fn open(data: &[u8]) -> Result<Self, Error> {
        pack::open_any(data, &OpenOptions::default()).map(Self)
    }

    pub fn paths(&self) -> Result<Vec<BezPath>, Error> {
        let glyphs = self.0.glyphs()?;
        (0..self.0.len()).map(|id| Ok(glyphs.outline(id)?.to_path())).collect()
    }

    pub fn fit(&self, options: &FitOptions) -> Result<Self, Error> {
        job::fit::FitJob::new(options).run(&self.0).map(|fitted| Self(fitted.0))
    }

    pub fn write(&self) -> Result<Vec<u8>, Error> {
        otf::write(&self.0)
    }

    pub fn pack(&self, options: &FitOptions) -> Result<Vec<u8>, Error> {
        job::pack::run(&self.0, options, false, &|| {}).map(|packed| packed.0)
    }

    /// The largest distance between each pair of paths, measured as a fit of this font measures it.
    pub fn distances(&self, pairs: &[(BezPath, BezPath)], options: &FitOptions) -> Result<Vec<f64>, Error> {
        let scale = Plan::for_font(&self.0.glyphs()?, options)?.scale;
        let trace = |path| Trace::new(&Outline::from_path(path), scale.trace_error());
        Ok(pairs
            .iter()
            .map(|(a, b)| measure::distance(&trace(a), &trace(b), scale.tolerance, scale.precision()).max)
            .collect())
    }
}
