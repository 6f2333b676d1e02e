//! Learns what a font's glyphs share from a sample of them, before any is fitted for good.

use kurbo::Vec2;
use rustc_hash::FxHashSet;

use super::pixels::with_serifs;
use super::{Fitter, draft};
use crate::anatomy::Case;
use crate::error::Result;
use crate::fit::evidence::{Conventions, Patterns, PixelReading};
use crate::fit::options::FitOptions;
use crate::fit::pieces::{InkPiece, key};
use crate::fit::pose::Pose;
use crate::fit::scale::Scale;
use crate::fit::style::{Draft, Serifs, Style};
use crate::fit::survey::Plan;
use crate::outline::Outline;
use crate::outline::overlap::Prepared;
use crate::parallel::{Watch, each_glyph};

/// A glyph or a piece to learn from.
struct Example {
    source: Prepared,
    case: Case,
}

impl Fitter {
    /// A fitter that has learnt the style of a sample of glyphs, if the source and the options call for that.
    pub fn with_style(
        plan: &Plan,
        options: &FitOptions,
        cases: &[Case],
        outline: impl Fn(usize) -> Result<Outline> + Sync,
        watch: Watch,
    ) -> Result<Self> {
        let mut fitter = Self::new(options, plan.scale);
        if let Some(pixel) = plan.single_pixel {
            let single =
                Scale { cell: pixel, tolerance: plan.scale.tolerance.min(pixel), pixel: Some(pixel), ..plan.scale };
            fitter.finer = Some(Self::new(options, single).into());
        }
        if !(plan.has_style() && fitter.searches() && !options.no_style) {
            return Ok(fitter);
        }
        let example = |fitter: &Self, index: usize| {
            watch.check()?;
            let outline = fitter.holds(cases[index]).then(|| outline(index)).transpose()?;
            let usual = outline.filter(|outline| std::ptr::eq(fitter.for_pixels_of(outline), fitter));
            Ok(usual.map(|outline| Example { source: fitter.prepare(outline), case: cases[index] }))
        };
        let drafts = if plan.scale.pixel.is_some() {
            let glyphs = each_glyph(cases.len(), |index| example(&fitter, index))?;
            let pieces = fitter.distinct_pieces(glyphs.into_iter().flatten());
            fitter.learn_from_pixels(&pieces, watch)?;
            each_glyph(pieces.len(), |index| watch.check().map(|()| fitter.draft_of(&pieces[index])))?
        } else {
            each_glyph(cases.len(), |index| Ok(example(&fitter, index)?.and_then(|own| fitter.draft_of(&own))))?
        };
        let style = Style::learn(&Vec::from_iter(drafts.into_iter().flatten()), &fitter.scale);
        Ok(Self { style: Some(style), ..fitter })
    }

    fn draft_of(&self, example: &Example) -> Option<Draft> {
        let (_, source) = Pose::of(&example.source, self.scale.leans);
        let (clues, free) = self.best_free_fit(&source, example.case, None, 0);
        draft(&source, &clues, &with_serifs(self.serifs.as_ref(), free, &source, &clues, &self.scale), example.case)
    }

    /// Each piece of some bitmaps once, at its own height. A letter then counts no more for having many accents.
    fn distinct_pieces(&self, glyphs: impl Iterator<Item = Example>) -> Vec<Example> {
        let (mut seen, mut distinct) = (FxHashSet::default(), vec![]);
        for glyph in glyphs {
            let Some(pieces) = InkPiece::all(&glyph.source, glyph.case, &self.scale) else {
                distinct.push(glyph);
                continue;
            };
            for InkPiece { source, case, shift, .. } in pieces {
                if seen.insert(key(&source, case)) {
                    let contours = Vec::from_iter(0..source.outline.contours.len());
                    distinct.push(Example { source: source.part(&contours, Vec2::new(0.0, shift.y)), case });
                }
            }
        }
        distinct
    }

    fn telling_reading(&self, source: &Prepared) -> Option<PixelReading> {
        PixelReading::of(&source.outline, &[], &self.scale).filter(|reading| !reading.is_artwork())
    }

    fn learn_conventions(&self, examples: &[Example], watch: Watch) -> Result<Conventions> {
        let readings = each_glyph(examples.len(), |index| {
            watch.check()?;
            let Example { source, case } = &examples[index];
            Ok((*case != Case::Strokes).then(|| self.telling_reading(source)).flatten())
        })?;
        Ok(Conventions::learn(&Vec::from_iter(readings.into_iter().flatten()), self.line_reach()))
    }

    /// Each step is learnt from fits that follow the steps before it.
    fn learn_from_pixels(&mut self, examples: &[Example], watch: Watch) -> Result<()> {
        let mut conventions = self.learn_conventions(examples, watch)?;
        if conventions.slant != 0.0 {
            // The model reads an italic better when it knows that it is one.
            *self = Self { finer: self.finer.take(), ..Self::new(&self.options, Scale { leans: true, ..self.scale }) };
            conventions = self.learn_conventions(examples, watch)?;
        }
        self.conventions = Some(conventions);

        let Some(pixel) = self.scale.pixel.filter(|_| self.scale.is_drawn_bitmap()) else { return Ok(()) };
        let posed = each_glyph(examples.len(), |index| Ok(Pose::of(&examples[index].source, self.scale.leans).1))?;
        let free = each_glyph(examples.len(), |index| {
            watch.check().map(|()| self.best_free_fit(&posed[index], examples[index].case, None, 0))
        })?;
        let serifs = Serifs::learn(free.iter().map(|(_, fit)| &fit.outline), &self.scale);
        let evened = each_glyph(examples.len(), |index| {
            let (source, (clues, fit)) = (&posed[index], &free[index]);
            let fit = with_serifs(serifs.as_ref(), fit.clone(), source, clues, &self.scale);
            Ok(self.telling_reading(source).zip((!fit.fallback).then_some(fit.outline)))
        })?;
        let fits = evened.iter().flatten().map(|(reading, fit)| (reading, fit));
        self.patterns = Some(Patterns::learn(fits, pixel, self.scale.leans));
        self.serifs = serifs;
        Ok(())
    }
}
