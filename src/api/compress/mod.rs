//! Makes the smallest WOFF2 of a font that lays out and looks as the font does.

mod characters;
mod options;

pub use options::{CompressOptions, UnitsPerEm};

use super::figures::Figures;
use super::plan;
use super::truetype::enter;
use crate::error::{Error, Result};
use crate::fit::FitOptions;
use crate::font::loss::Losses;
use crate::font::web::PlainWoff2;
use crate::font::web::autohint::Autohinted;
use crate::font::{Flavour, Font, Format, OpenOptions, Outlines};
use crate::parallel::each_glyph;
use crate::report::{Compression, Report};
use crate::source::Plan;
use crate::truetype::{Goal, TrueTypeFont};
use crate::{font, truetype};

/// A share of the baseline. Dropping names and bearings alone saves less, so a smaller result need not be weighed
/// against that.
const CLEAR_GAIN: f64 = 0.88;

const NAMES_DROPPED: &str = "glyph names were dropped, as browsers do not use them; --keep-names keeps them";

/// A web font.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compressed {
    /// The WOFF2 file.
    pub bytes: Vec<u8>,
    /// Its errors and sizes.
    pub report: Report,
    /// The font that the file holds.
    pub font: crate::Font,
    /// The source or its subset, and that as plain WOFF2 without hints.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) source: crate::Font,
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) baseline: Vec<u8>,
}

impl Compressed {
    /// The `@font-face` rule for the file at `url`, with its family, weight, style, width and `unicode-range`.
    pub fn font_face(&self, url: &str) -> String {
        self.font.inner.font_face(url)
    }
}

/// New outlines, or why the font keeps its own.
type NewOutlines = std::result::Result<TrueTypeFont, &'static str>;

impl crate::Font {
    /// Finds the smallest WOFF2 that keeps the bound, and that lays out and looks as the font does. It is never larger
    /// than a WOFF2 source, or than the font as plain WOFF2 without hints, unless the options demand another em.
    ///
    /// ```
    /// use glyphfit::{CompressOptions, Font, OpenOptions};
    ///
    /// let mut options = CompressOptions::default();
    /// options.tolerance = 2.0;
    /// let web = Font::open("sample-fonts/Caladea-subset.ttf", &OpenOptions::default())?.compress(&options)?;
    /// assert!(web.bytes.starts_with(b"wOF2") && web.report.summary.max_error <= 2.0);
    /// # Ok::<(), glyphfit::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an option is out of range, a glyph is damaged, the font is a designspace or has none of the characters, the
    /// em that was asked for is too coarse for the tolerance, or the work is cancelled.
    pub fn compress(&self, options: &CompressOptions) -> Result<Compressed> {
        options.check()?;
        let source = &self.inner;
        if source.family.is_some() {
            return Err(Error::Options(
                "a designspace cannot be compressed; compile it with fontmake, and compress the variable font".into(),
            ));
        }
        source.check_format(Format::Woff2)?;
        let mut warnings = vec![];
        let font = prepared(source, options, &mut warnings)?;
        let plan = Plan::for_font(
            &font.glyphs()?,
            &FitOptions { tolerance: Some(options.tolerance), ..FitOptions::default() },
        )?;
        let mut report = plan::report(&plan, source);
        font.correct_hint_warning(&mut report.warnings);
        report.warnings.extend(warnings);
        // Other tools store an instance with its points rounded.
        let plain = if font.is_instance { truetype::rounded(&font)? } else { font.clone() };
        let earlier = source.compressed_within().filter(|&earlier| earlier >= options.tolerance);
        let redrawn_file = || {
            let redrawn = redrawn(&font, &plain, &plan, options, earlier.is_some(), &mut report.warnings)?;
            let file = redrawn.as_ref().ok().map(|result| result.font.write_smallest(options.tolerance)).transpose()?;
            Ok::<_, Error>((redrawn, file))
        };
        let (found, baseline) = rayon::join(redrawn_file, || plain.baseline());
        let ((redrawn, file), baseline) = (found?, baseline?);
        options.watch.check()?;
        let mut redrawn = redrawn.map(|result| (result, file.unwrap_or_default()));
        let could_lose = |(result, file): &(TrueTypeFont, Vec<u8>)| {
            let is_own_possible = result.font.units_per_em == font.units_per_em && !font.is_instance;
            is_own_possible && file.len() as f64 > CLEAR_GAIN * baseline.woff2.len() as f64
        };
        let with_source_outlines = match &redrawn {
            Ok(found) if !could_lose(found) => vec![],
            _ => smallest_with_own_outlines(&font, options, earlier, &baseline)?,
        };
        if redrawn.as_ref().is_ok_and(|(_, file)| (1..=file.len()).contains(&with_source_outlines.len())) {
            redrawn = Err("new outlines would be no smaller");
        }
        let (woff2, result) = match redrawn {
            Ok((result, file)) => {
                enter(&result, &font, &mut report)?;
                (file, result.font)
            }
            Err(why) => {
                let result = enter_unchanged(&with_source_outlines, &font, why, &mut report)?;
                (with_source_outlines, result)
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
        Ok(Compressed {
            bytes: woff2,
            font: Self::new(result),
            source: Self::new(font),
            report,
            baseline: baseline.woff2,
        })
    }
}

/// The font as a binary holds it, cut to the characters that are wanted.
fn prepared(source: &Font, options: &CompressOptions, warnings: &mut Vec<String>) -> Result<Font> {
    let mut font = source.exported_as(Flavour::TrueType, warnings)?;
    if options.unicodes.or(options.text).is_some() {
        let (list, text) = (options.unicodes.unwrap_or_default(), options.text.unwrap_or_default());
        font = font.subset(&characters::wanted(&font, list, text, warnings)?, warnings)?;
    }
    // No browser has seen outlines that are in no binary file, and a multiple of the em changes no length.
    if font.source_tables.is_none() && options.wanted_em().is_none() && font.fine_em() != font.units_per_em {
        font = font.enlarged(font.fine_em())?;
    }
    Ok(font)
}

/// The font with new TrueType outlines. `plain` is what they must look like.
fn redrawn(
    font: &Font,
    plain: &Font,
    plan: &Plan,
    options: &CompressOptions,
    is_compressed: bool,
    warnings: &mut Vec<String>,
) -> Result<NewOutlines> {
    let own_em = Font { named: font.named && options.keep_names, ..font.clone() };
    let target = own_em.rescaled(options.wanted_em().unwrap_or(font.units_per_em)).unwrap_or_else(|cause| {
        warnings.push(format!("its em stays {}, as {cause}", font.units_per_em));
        own_em.clone()
    });
    let (keeps_em, is_cff) = (target.units_per_em == font.units_per_em, matches!(font.outlines, Outlines::Cff(_)));
    if is_compressed && keeps_em && !(is_cff && options.wanted_em().is_some()) {
        return Ok(Err("it has been compressed already"));
    }
    if is_cff && options.wanted_em().is_none() {
        return Ok(Err("TrueType's curves would be drawn differently at text sizes"));
    }
    if plan.source.keeps_all_shapes() {
        return Ok(Err("it is drawn with single strokes"));
    }
    let is_seen = keeps_em && (font.is_instance || matches!(font.outlines, Outlines::TrueType(_)));
    let reference = is_seen.then(|| Autohinted::new(&plain.all_tables()?)).transpose()?;
    match truetype::convert(font, &target, &Goal::smallest(plan, reference.as_ref()), options.watch) {
        Ok(result) if result.differing.is_empty() => Ok(Ok(result)),
        // An instance has no integer points of its own to go back to.
        Ok(result) if font.is_instance => {
            let names = result.differing.iter().map(|&id| &font.names[id]);
            warnings.lost("these glyphs may be drawn a pixel differently at some sizes", names);
            Ok(Ok(result))
        }
        Ok(_) => Ok(Err("new outlines would be drawn differently at text sizes")),
        Err(Error::Glyph { .. }) if keeps_em => Ok(Err("whole points cannot keep so fine a bound")),
        Err(Error::Glyph { .. }) if options.em == UnitsPerEm::Auto => {
            warnings.push(format!("its em stays {}, as a smaller one cannot keep the bound", font.units_per_em));
            redrawn(
                font,
                plain,
                plan,
                &CompressOptions {
                    em: UnitsPerEm::Exactly(font.units_per_em),
                    watch: options.watch.silent(),
                    ..*options
                },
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
    options: &CompressOptions,
    earlier: Option<f64>,
    baseline: &PlainWoff2,
) -> Result<Vec<u8>> {
    if earlier.is_some() && baseline.is_source && (options.keep_names || !font.named) {
        return Ok(baseline.woff2.clone());
    }
    let file = Font { named: font.named && options.keep_names, ..font.clone() }
        .write_smallest(earlier.unwrap_or(options.tolerance))?;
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
