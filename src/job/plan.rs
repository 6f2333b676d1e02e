//! Surveys a font for the fitter.

use crate::error::Result;
use crate::fit::{Case, FitOptions, Fitter, Plan};
use crate::font::{Font, Glyphs};
use crate::outline::Outline;
use crate::parallel::{Watch, each_glyph, spread};
use crate::report::Report;

/// The glyphs from which the grid is worked out.
const SAMPLE: usize = 300;

/// The glyphs from which the style is learnt. A larger font gives its first characters, and a spread of the rest.
const STYLE_SAMPLE: usize = 1200;
const FIRST_CHARACTERS: usize = 256;

pub(crate) fn for_font(glyphs: &Glyphs, options: &FitOptions) -> Result<Plan> {
    let (font, em) = (glyphs.font, f64::from(glyphs.font.units_per_em));
    if let Some(pixel) = font.pixel {
        return Plan::for_bitmaps(pixel, em, options);
    }
    let outlines: Result<Vec<Outline>> = spread(font.len(), SAMPLE).map(|id| Ok(glyphs.get(id)?.outline)).collect();
    Plan::for_outlines(outlines?, em, options)
}

/// The case of each glyph's first character. In a font that is mostly ideographs, the symbols and the glyphs without
/// a character count among them.
pub(crate) fn cases(font: &Font) -> Vec<Case> {
    let mut characters = vec![None; font.len()];
    for (code, id) in font.tables.characters(font.len()).into_iter().rev() {
        characters[id] = char::from_u32(code);
    }
    let mut cases: Vec<Case> = characters.iter().map(|character| character.map_or(Case::Other, Case::of)).collect();
    if 2 * cases.iter().filter(|&&case| case == Case::Strokes).count() > characters.iter().flatten().count() {
        for (case, character) in cases.iter_mut().zip(characters) {
            if *case == Case::Other && !character.is_some_and(|own| own.is_ascii() || own.is_alphabetic()) {
                *case = Case::Strokes;
            }
        }
    }
    cases
}

/// A fitter that has learnt the font's style, if the font and the options call for that.
pub(crate) fn fitter(plan: &Plan, glyphs: &Glyphs, options: &FitOptions, watch: Watch) -> Result<Fitter> {
    let (font, mut fitter) = (glyphs.font, Fitter::new(options, plan.scale));
    if plan.is_noisy() && fitter.takes_style() {
        let first = font.tables.characters(font.len()).into_values().take(FIRST_CHARACTERS);
        let sample: std::collections::BTreeSet<usize> = first.chain(spread(font.len(), STYLE_SAMPLE)).collect();
        let cases = cases(font);
        let sample: Vec<usize> = sample.into_iter().filter(|&id| fitter.holds(cases[id])).collect();
        let drafts = each_glyph(sample.len(), |index| {
            watch.check()?;
            Ok(fitter.draft(glyphs.get(sample[index])?.outline, cases[sample[index]]))
        })?;
        fitter.learn(&drafts.into_iter().flatten().collect::<Vec<_>>());
    }
    Ok(fitter)
}

/// A report that has the plan and nothing else.
pub(crate) fn report(plan: &Plan, font: &Font) -> Report {
    let mut report = Report {
        font: font.info().full_name(),
        outlines: Some(plan.survey.kind),
        grid: plan.survey.grid,
        grid_reason: plan.survey.reason.clone(),
        tolerance: Some(plan.tolerance()),
        warnings: font.warnings.clone(),
        ..Report::default()
    };
    report.summary.bytes_before = font.bytes;
    report
}
