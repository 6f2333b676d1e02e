//! Remembers how a font was fitted, so that it can be fitted again for another format.

use std::sync::Arc;

use super::fit;
use super::task::Task;
use crate::error::{Error, Result};
use crate::font::{Font, Format};
use crate::parallel::Watch;
use crate::report::Report;
use crate::truetype::finest_tolerance;

pub(crate) const NO_HINTS: &str = "a TrueType font gets no hints; ttfautohint can write them";

#[derive(Clone)]
pub(crate) struct Recipe {
    pub source: Arc<Font>,
    pub task: Arc<Task>,
    pub format: Format,
}

pub(crate) struct Made {
    pub font: Font,
    pub report: Report,
    pub recipe: Recipe,
}

impl Recipe {
    pub fn follow(self, watch: Watch) -> Result<Made> {
        let task = self.task.for_format(self.format);
        let (font, mut report) = fit::run(&task, &self.source, watch)?;
        report.warnings.extend((self.task.options.hints && !task.options.hints).then(|| NO_HINTS.into()));
        Ok(Made { font, report, recipe: self })
    }

    /// The fit for `format`, unless the font that this recipe gave serves that too. It keeps the family names of `given`.
    pub fn refit(&self, given: &Font, format: Format) -> Result<Option<Made>> {
        if given.family.is_some() || self.task.is_same_for([self.format, format]) {
            return Ok(None);
        }
        let mut recipe = Self { format, ..self.clone() };
        let mut made = recipe.clone().follow(Watch::default());
        // The bound was set without TrueType in mind, and may be finer than its whole coordinates can keep.
        if format == Format::Ttf && matches!(made, Err(Error::Glyph { .. })) {
            Arc::make_mut(&mut recipe.task).options.tolerance = Some(finest_tolerance(given));
            made = recipe.follow(Watch::default());
        }
        let Made { mut font, report, .. } = made?;
        if font.units_per_em != given.units_per_em {
            // Only one of the two formats needs a finer em, so no other table serves both.
            given.tables.get(b"name").into_iter().for_each(|names| font.tables.set(b"name", names.to_vec()));
            let font = Font { ufo: given.ufo.clone(), is_renamed: given.is_renamed, ..font };
            return Ok(Some(Made { font, report, recipe: Self { format, ..self.clone() } }));
        }
        // In a format with components, the accents of a bitmap font may have become glyphs of their own.
        let Font { outlines, flavour, names, advances, .. } = font;
        let font = Font { outlines, flavour, names, advances, ..given.clone() };
        Ok(Some(Made { font, report, recipe: Self { format, ..self.clone() } }))
    }
}
