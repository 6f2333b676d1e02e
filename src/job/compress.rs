//! Makes the smallest WOFF2 of a font that lays out and looks as the font does.

use super::figures::Figures;
use super::truetype::enter;
use super::{characters, plan};
use crate::error::{Error, Result};
use crate::fit::{FitOptions, Plan};
use crate::font::autohint::Autohinted;
use crate::font::loss::Losses;
use crate::font::web::PlainWoff2;
use crate::font::{self, Flavour, Font, Format, OpenOptions, Outlines};
use crate::parallel::{Watch, each_glyph};
use crate::report::{Compression, Report};
use crate::truetype::{self, Goal, TrueTypeFont};

/// A share of the baseline. Dropping names and bearings alone saves less, so a smaller result need not be weighed
/// against that.
const CLEAR_GAIN: f64 = 0.88;

const NAMES_DROPPED: &str = "glyph names were dropped, as browsers do not use them; --keep-names keeps them";

pub(crate) struct WebTask<'a> {
    /// In thousandths of the em.
    pub tolerance: f64,
    /// The em that was asked for, and whether the font's own may serve if that is too coarse.
    pub em: Option<u16>,
    pub may_keep_em: bool,
    pub keeps_names: bool,
    /// A list of ranges and a text, if the font is to be subset.
    pub subset: Option<(&'a str, &'a str)>,
    pub watch: Watch<'a>,
}

pub(crate) struct WebFont {
    pub woff2: Vec<u8>,
    pub font: Font,
    /// What the report's rows are measured from: the source, or its subset.
    pub source: Font,
    pub report: Report,
    pub baseline: Vec<u8>,
}

/// New outlines, or why the font keeps its own.
type NewOutlines = std::result::Result<TrueTypeFont, &'static str>;

pub(crate) fn run(source: &Font, task: &WebTask) -> Result<WebFont> {
    if source.family.is_some() {
        return Err(Error::Options(
            "a designspace cannot be compressed; compile it with fontmake, and compress the variable font".into(),
        ));
    }
    source.check_format(Format::Woff2)?;
    let mut warnings = vec![];
    let font = prepared(source, task, &mut warnings)?;
    let options = FitOptions { tolerance: Some(task.tolerance), ..FitOptions::default() };
    let plan = plan::for_font(&font.glyphs()?, &options)?;
    let mut report = plan::report(&plan, source);
    font.correct_hint_warning(&mut report.warnings);
    report.warnings.extend(warnings);
    // Other tools store an instance with its points rounded.
    let plain = if font.is_instance { truetype::rounded(&font)? } else { font.clone() };
    let earlier = source.compressed_within().filter(|&earlier| earlier >= task.tolerance);
    let redrawn_file = || {
        let redrawn = redrawn(&font, &plain, &plan, task, earlier.is_some(), &mut report.warnings)?;
        let file = redrawn.as_ref().ok().map(|result| result.font.write_smallest(task.tolerance)).transpose()?;
        Ok::<_, Error>((redrawn, file))
    };
    let (found, baseline) = rayon::join(redrawn_file, || plain.baseline());
    let ((redrawn, file), baseline) = (found?, baseline?);
    task.watch.check()?;
    let mut redrawn = redrawn.map(|result| (result, file.unwrap_or_default()));
    let could_lose = |(result, file): &(TrueTypeFont, Vec<u8>)| {
        let is_own_possible = result.font.units_per_em == font.units_per_em && !font.is_instance;
        is_own_possible && file.len() as f64 > CLEAR_GAIN * baseline.woff2.len() as f64
    };
    let own = match &redrawn {
        Ok(found) if !could_lose(found) => vec![],
        _ => smallest_with_own_outlines(&font, task, earlier, &baseline)?,
    };
    if redrawn.as_ref().is_ok_and(|(_, file)| (1..=file.len()).contains(&own.len())) {
        redrawn = Err("new outlines would be no smaller");
    }
    let (woff2, result) = match redrawn {
        Ok((result, file)) => {
            enter(&result, &font, &mut report)?;
            (file, result.font)
        }
        Err(why) => {
            let result = enter_unchanged(&own, &font, why, &mut report)?;
            (own, result)
        }
    };
    if woff2.len() > baseline.woff2.len() {
        report.warnings.push("it is larger than the source as plain WOFF2".into());
    }
    if font.named && !result.named {
        report.warnings.push(NAMES_DROPPED.into());
    }
    report.summary.bytes_after = woff2.len();
    report.compression = Some(Compression {
        em_before: source.units_per_em,
        em_after: result.units_per_em,
        plain_woff2_bytes: baseline.woff2.len(),
        source_is_baseline: baseline.is_source,
        hint_bytes: baseline.hint_bytes,
    });
    Ok(WebFont { woff2, font: result, source: font, report, baseline: baseline.woff2 })
}

/// The font as a binary holds it, cut to the characters that are wanted.
fn prepared(source: &Font, task: &WebTask, warnings: &mut Vec<String>) -> Result<Font> {
    let mut font = source.exported_as(Flavour::TrueType, warnings)?;
    if let Some((list, text)) = task.subset {
        font = font.subset(&characters::wanted(&font, list, text, warnings)?, warnings)?;
    }
    // No browser has seen outlines that are in no binary file, and a multiple of the em changes no length.
    if font.source_tables.is_none() && task.em.is_none() && font.fine_em() != font.units_per_em {
        font = font.enlarged(font.fine_em())?;
    }
    Ok(font)
}

/// The font with new TrueType outlines. `plain` is what they must look like.
fn redrawn(
    font: &Font,
    plain: &Font,
    plan: &Plan,
    task: &WebTask,
    is_compressed: bool,
    warnings: &mut Vec<String>,
) -> Result<NewOutlines> {
    let own_em = Font { named: font.named && task.keeps_names, ..font.clone() };
    let target = own_em.rescaled(task.em.unwrap_or(font.units_per_em)).unwrap_or_else(|cause| {
        warnings.push(format!("its em stays {}, as {cause}", font.units_per_em));
        own_em.clone()
    });
    let (keeps_em, is_cff) = (target.units_per_em == font.units_per_em, matches!(font.outlines, Outlines::Cff(_)));
    if is_compressed && keeps_em && !(is_cff && task.em.is_some()) {
        return Ok(Err("it has been compressed already"));
    }
    if is_cff && task.em.is_none() {
        return Ok(Err("TrueType's curves would be drawn differently at text sizes"));
    }
    if plan.scale.has_strokes {
        return Ok(Err("it is drawn with single strokes"));
    }
    let is_seen = keeps_em && (font.is_instance || matches!(font.outlines, Outlines::TrueType(_)));
    let reference = is_seen.then(|| Autohinted::new(&plain.all_tables()?)).transpose()?;
    match truetype::convert(font, &target, &Goal::smallest(plan, reference.as_ref()), task.watch) {
        Ok(result) if result.differing.is_empty() => Ok(Ok(result)),
        // An instance has no integer points of its own to go back to.
        Ok(result) if font.is_instance => {
            let names = result.differing.iter().map(|&id| &font.names[id]);
            warnings.lost("these glyphs may be drawn a pixel differently at some sizes", names);
            Ok(Ok(result))
        }
        Ok(_) => Ok(Err("new outlines would be drawn differently at text sizes")),
        Err(Error::Glyph { .. }) if keeps_em => Ok(Err("whole points cannot keep so fine a bound")),
        Err(Error::Glyph { .. }) if task.may_keep_em => {
            warnings.push(format!("its em stays {}, as a smaller one cannot keep the bound", font.units_per_em));
            redrawn(
                font,
                plain,
                plan,
                &WebTask { em: Some(font.units_per_em), watch: task.watch.silent(), ..*task },
                is_compressed,
                warnings,
            )
        }
        Err(error) => Err(error),
    }
}

/// The smallest file with the font's own outlines. `earlier` is the tolerance that they have been compressed within.
fn smallest_with_own_outlines(
    font: &Font,
    task: &WebTask,
    earlier: Option<f64>,
    baseline: &PlainWoff2,
) -> Result<Vec<u8>> {
    if earlier.is_some() && baseline.is_source && (task.keeps_names || !font.named) {
        return Ok(baseline.woff2.clone());
    }
    let file = Font { named: font.named && task.keeps_names, ..font.clone() }
        .write_smallest(earlier.unwrap_or(task.tolerance))?;
    // The baseline of an instance is rounded, and so may break the bound.
    Ok(if file.len() < baseline.woff2.len() || font.is_instance { file } else { baseline.woff2.clone() })
}

/// The font of a `file` that has the outlines of its `source`, which is entered in the report as the result.
fn enter_unchanged(file: &[u8], source: &Font, why: &str, report: &mut Report) -> Result<Font> {
    let (result, glyphs) = (font::open(file, &OpenOptions::default())?, source.glyphs()?);
    let kind = if matches!(result.outlines, Outlines::Cff(_)) { "cubic" } else { "TrueType" };
    if source.unchanged_woff2() == Some(file) {
        // Nothing has been dropped from the very file that was read.
        report.warnings.clear();
    }
    report.warnings.push(format!("{why}, so it keeps its own {kind} outlines"));
    report.glyphs = each_glyph(source.len(), |id| {
        let points = glyphs.resolved(id)?.points;
        Ok(Figures { points_before: points, points_after: points, ..Figures::default() }.row(source, id))
    })?;
    report.sum_up();
    Ok(Font { names: source.names.clone(), ..result })
}
