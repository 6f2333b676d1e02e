//! Learns what a bitmap font's glyphs share from a sample of them, before any is fitted for good.

use kurbo::Vec2;
use rustc_hash::FxHashSet;

use super::BitmapSource;
use super::conventions::Conventions;
use super::conventions::patterns::Patterns;
use super::conventions::serifs::Serifs;
use super::pieces::{InkPiece, key};
use super::pixels::Pixels;
use super::reading::{PixelReader, PixelReading};
use crate::anatomy::GlyphClass;
use crate::error::Result;
use crate::fit::Engine;
use crate::fit::pose::CanonicalPose;
use crate::fit::style::Style;
use crate::outline::overlap::PreparedOutline;
use crate::parallel::{Watch, each_glyph};
use crate::source::kind::{Source, StyleSample};

/// A glyph or a piece to learn from.
struct Example {
    glyph: PreparedOutline,
    class: GlyphClass,
}

impl BitmapSource {
    /// Each step is learnt from fits that follow the steps before it.
    pub(super) fn learn_style(&mut self, engine: &mut Engine, sample: StyleSample) -> Result<()> {
        let (examples, watch) = (self.examples(engine, sample)?, sample.watch);
        let mut conventions = self.learn_conventions(engine, &examples, watch)?;
        if conventions.slant != 0.0 {
            // The model reads an italic better when it knows that it is one.
            self.reader = PixelReader::new(Pixels { leans: true, ..self.pixels() });
            *engine = self.engine(engine.params().grid(), &engine.options);
            conventions = self.learn_conventions(engine, &examples, watch)?;
        }
        self.conventions = Some(conventions);

        let posed = each_glyph(examples.len(), |index| {
            let Example { glyph, class } = &examples[index];
            Ok(Example { glyph: CanonicalPose::of(glyph, self.pixels().leans).1, class: *class })
        })?;
        if self.pixels().is_hand_drawn() {
            self.learn_serifs_and_patterns(engine, &posed, watch)?;
        }
        let drafts = each_glyph(posed.len(), |index| {
            watch.check()?;
            let Example { glyph, class } = &posed[index];
            let (evidence, free) = self.best_free_fit(engine, glyph, *class, None, 0);
            Ok(engine.draft(glyph, *class, &evidence, &self.with_serifs(engine, free, glyph, &evidence)))
        })?;
        engine.style = Some(Style::learn(&Vec::from_iter(drafts.into_iter().flatten()), engine.params()));
        Ok(())
    }

    /// Each piece of the sample once, at its own height. A letter then counts no more for having many accents.
    fn examples(&self, engine: &Engine, sample: StyleSample) -> Result<Vec<Example>> {
        let glyphs = each_glyph(sample.classes.len(), |index| {
            sample.watch.check()?;
            let class = sample.classes[index];
            if !self.is_evened(class) {
                return Ok(None);
            }
            let outline = (sample.outline)(index)?;
            let has_usual_pixels = self.finer.is_none() || outline.lies_on_lattice(self.pixels().size);
            Ok(has_usual_pixels.then(|| Example { glyph: self.prepare(engine, outline), class }))
        })?;
        let (mut seen, mut distinct) = (FxHashSet::default(), vec![]);
        for example in glyphs.into_iter().flatten() {
            let Some(pieces) = self.pieces_of(&example.glyph, example.class) else {
                distinct.push(example);
                continue;
            };
            for InkPiece { source, class, shift, .. } in pieces {
                if seen.insert(key(&source, class)) {
                    let contours = Vec::from_iter(0..source.outline.contours.len());
                    distinct.push(Example { glyph: source.part(&contours, Vec2::new(0.0, shift.y)), class });
                }
            }
        }
        Ok(distinct)
    }

    /// What the model says of a glyph, unless that is artwork.
    fn read_letter(&self, glyph: &PreparedOutline) -> Option<PixelReading> {
        Some(self.reader.read(&glyph.outline, &[])).filter(|reading| !reading.is_artwork())
    }

    fn learn_conventions(&self, engine: &Engine, examples: &[Example], watch: Watch) -> Result<Conventions> {
        let readings = each_glyph(examples.len(), |index| {
            watch.check()?;
            let Example { glyph, class } = &examples[index];
            Ok(if *class == GlyphClass::Ideograph { None } else { self.read_letter(glyph) })
        })?;
        Ok(Conventions::learn(&Vec::from_iter(readings.into_iter().flatten()), self.line_reach(engine)))
    }

    fn learn_serifs_and_patterns(&mut self, engine: &Engine, posed: &[Example], watch: Watch) -> Result<()> {
        let free = each_glyph(posed.len(), |index| {
            watch.check()?;
            Ok(self.best_free_fit(engine, &posed[index].glyph, posed[index].class, None, 0))
        })?;
        self.serifs = Serifs::learn(free.iter().map(|(_, fit)| &fit.outline), self.pixels().size, engine.params());
        let evened = each_glyph(posed.len(), |index| {
            let (glyph, (evidence, fit)) = (&posed[index].glyph, &free[index]);
            let fit = self.with_serifs(engine, fit.clone(), glyph, evidence);
            Ok(if fit.fallback { None } else { self.read_letter(glyph).map(|reading| (reading, fit.outline)) })
        })?;
        let fits = evened.iter().flatten().map(|(reading, fit)| (reading, fit));
        self.patterns = Some(Patterns::learn(fits, self.pixels().size, self.pixels().leans));
        Ok(())
    }
}
