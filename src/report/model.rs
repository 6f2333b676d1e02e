//! The report of a fit or a comparison. `docs/reports.md` describes its JSON.

use serde::{Serialize, Serializer};

use crate::checks::check::Check;
use crate::fit::{Method, StyleReport, TreatAs};
use crate::font::sfnt::sizes::Sizes;
use crate::outline::overlap::Overlaps;
use crate::source::OutlineKind;

/// What a fit did. Errors and the tolerance are in thousandths of the em.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this format.
    pub version: u32,
    /// The font's full name.
    pub font: String,
    /// The fitter, if one was used.
    pub method: Option<Method>,
    /// How the source's outlines were made.
    pub outlines: Option<OutlineKind>,
    /// What a fit took them to be, whether it was asked to or worked that out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub treated_as: Option<TreatAs>,
    /// Cells per em.
    #[serde(serialize_with = "whole_if_possible")]
    pub grid: f64,
    /// Why that grid was chosen.
    pub grid_reason: String,
    /// The bound. A comparison may have none.
    pub tolerance: Option<f64>,
    /// The units per em, if the source's were too few for smooth curves and the result has a multiple of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub em: Option<BeforeAfter>,
    /// Figures for the whole font.
    pub summary: Summary,
    /// What the glyphs were found to share, if they were held to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub style: Option<StyleReport>,
    /// What the user should know.
    pub warnings: Vec<String>,
    /// The findings of each check, in the glyphs that both fonts draw without components. See [`Report::add_findings`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub findings: Option<std::collections::BTreeMap<Check, BeforeAfter>>,
    /// The glyphs of a designspace that were left as they are, because their masters are incompatible.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub incompatible: Vec<String>,
    /// What only a comparison has.
    #[serde(flatten)]
    pub comparison: Option<Comparison>,
    /// What only a pack has.
    #[serde(flatten)]
    pub pack: Option<PackReport>,
    /// What only a compressed font has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compression: Option<Compression>,
    /// What only a font that was revived from pages has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub revival: Option<super::revival::Revival>,
    /// Figures for each glyph.
    pub glyphs: Vec<GlyphReport>,
}

/// Figures for a whole font.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The number of glyphs.
    pub glyphs: usize,
    /// On-curve and off-curve points as the source stores them, with components resolved.
    pub points_before: usize,
    /// On-curve and off-curve points of the result, with components resolved.
    pub points_after: usize,
    /// The size of the source file.
    pub bytes_before: usize,
    /// The size of the result.
    pub bytes_after: usize,
    /// What those bytes are spent on, if both are OpenType files.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bytes: Option<Bytes>,
    /// The bytes of each part when it is compressed on its own, if both files are compressed and the result is the
    /// larger.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compressed_bytes: Option<Bytes>,
    /// The largest error of any glyph.
    pub max_error: f64,
    /// The glyph with that error.
    pub worst_glyph: Option<String>,
    /// The mean of the mean errors of the glyphs that have outlines.
    pub mean_error: f64,
    /// Glyphs in which some of the source had to be copied.
    pub fallbacks: usize,
    /// Glyphs whose overlaps were removed.
    pub overlaps_removed: usize,
    /// Glyphs that keep their overlaps because the union failed.
    pub overlaps_failed: usize,
    /// For pixels: those that differ when the result is drawn at its own size, as a share of the inked ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pixels_differing: Option<f64>,
}

/// The parts of the two files. They add up to each file's size.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Bytes {
    /// The tables of outlines and their variations, without the hints in them.
    pub outlines: BeforeAfter,
    /// Stem hints, TrueType instructions and the tables that serve them.
    pub hints: BeforeAfter,
    /// All other tables.
    pub other_tables: BeforeAfter,
    /// The directory and the padding, less what compression saves.
    pub container: BeforeAfter,
}

/// A figure of the source and of the result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BeforeAfter {
    /// In the source.
    pub before: i64,
    /// In the result.
    pub after: i64,
}

impl BeforeAfter {
    /// How much the figure has grown.
    pub fn growth(self) -> i64 {
        self.after - self.before
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BytePart {
    Outlines,
    Hints,
    OtherTables,
    Container,
}

impl BytePart {
    pub fn label(self) -> &'static str {
        ["In outlines", "In hints", "In other tables", "In the container"][self as usize]
    }
}

impl Summary {
    /// The part of the file that grew most, and by how much. The bytes are compressed ones where those are known.
    pub(crate) fn most_grown(&self) -> Option<(BytePart, i64)> {
        let parts = self.compressed_bytes.or(self.bytes)?.parts();
        parts.into_iter().map(|(part, sizes)| (part, sizes.growth())).max_by_key(|&(_, growth)| growth)
    }
}

impl Bytes {
    pub(crate) fn parts(&self) -> [(BytePart, BeforeAfter); 4] {
        [
            (BytePart::Outlines, self.outlines),
            (BytePart::Hints, self.hints),
            (BytePart::OtherTables, self.other_tables),
            (BytePart::Container, self.container),
        ]
    }

    pub(crate) fn new(before: Sizes, after: Sizes) -> Self {
        let part = |part: fn(Sizes) -> i64| BeforeAfter { before: part(before), after: part(after) };
        Self {
            outlines: part(|sizes| sizes.outlines),
            hints: part(|sizes| sizes.hints),
            other_tables: part(|sizes| sizes.other_tables),
            container: part(|sizes| sizes.container),
        }
    }
}

/// Figures for one glyph.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct GlyphReport {
    /// The glyph's index in the source.
    pub id: usize,
    /// Its name.
    pub name: String,
    /// Its points in the source.
    pub points_before: usize,
    /// Its points in the result.
    pub points_after: usize,
    /// The largest distance between the two outlines, measured both ways.
    pub max_error: f64,
    /// The mean distance along both outlines.
    pub mean_error: f64,
    /// Where the largest distance lies, in font units.
    pub max_error_at: Option<[f64; 2]>,
    /// In a variable font or a family: the value of each axis at which the distance is largest, by tag.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_location: Option<std::collections::BTreeMap<String, f64>>,
    /// Whether some of the source had to be copied.
    pub fallback: bool,
    /// What became of its overlaps.
    pub overlaps: Overlaps,
    /// For a glyph that was retouched: how far that moved it. The errors are those of the fit alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub intended_change: Option<f64>,
}

/// How two fonts differ, beyond their outlines.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The number of glyphs past the tolerance.
    pub over_tolerance: usize,
    /// The glyphs that only the first font has.
    pub only_before: Vec<String>,
    /// The glyphs that only the second font has.
    pub only_after: Vec<String>,
    /// The advances that differ.
    pub changed_advances: Vec<AdvanceChange>,
    /// The characters, glyph names, line metrics, style flags, kerning, marks and cursive joins that differ.
    pub changes: Vec<Change>,
    /// Whether a missing glyph, a changed advance or any of those changes fails the comparison.
    pub strict: bool,
}

/// One difference between two fonts, with each value in its own font's units.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// `character`, `glyph-name`, `line-metric`, `style`, `kerning`, `mark` or `cursive-join`.
    pub kind: &'static str,
    /// The character, glyph, field or pair.
    pub what: String,
    /// Its value in the first font, if it has one.
    pub before: Option<String>,
    /// Its value in the second.
    pub after: Option<String>,
}

/// What a pack holds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PackReport {
    /// The size of the source as WOFF2, if that was worked out.
    pub source_woff2_bytes: Option<usize>,
    /// The number of segments in each basis.
    pub bases: std::collections::BTreeMap<&'static str, usize>,
}

/// How a compressed font compares with its source.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Compression {
    /// The source's units per em.
    pub em_before: u16,
    /// The result's units per em.
    pub em_after: u16,
    /// The size of the source, or of its subset, as plain WOFF2 without hints.
    pub plain_woff2_bytes: usize,
    /// Whether that is the source file itself: a WOFF2 that dropping hints does not shrink.
    pub source_is_baseline: bool,
    /// What the source's hints would add to that.
    pub hint_bytes: usize,
}

/// An advance that differs, in the first font's units.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AdvanceChange {
    /// The glyph's name.
    pub glyph: String,
    /// Its advance in the first font.
    pub before: f64,
    /// Its advance in the second.
    pub after: f64,
}

pub(super) fn whole_if_possible<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    if value.fract() == 0.0 { serializer.serialize_u64(*value as u64) } else { serializer.serialize_f64(*value) }
}

impl GlyphReport {
    /// Its worst location as `--instance` takes it, if it has one.
    pub(crate) fn location(&self) -> Option<String> {
        self.worst_location.as_ref().map(location_in_words)
    }

    /// Records a distance in font units, of which `unit` make a thousandth of the em.
    pub(crate) fn with_error(self, error: &crate::verify::Distance, unit: f64) -> Self {
        let max_error_at =
            (error.max > 0.0).then(|| [error.at.x, error.at.y].map(|value| (value * 10.0).round() / 10.0));
        Self { max_error: rounded(error.max / unit), mean_error: rounded(error.mean / unit), max_error_at, ..self }
    }
}

/// The values of some axes, as `--instance` takes them.
pub(crate) fn location_in_words(values: &std::collections::BTreeMap<String, f64>) -> String {
    Vec::from_iter(values.iter().map(|(tag, &value)| format!("{tag}={}", rounded(value)))).join(",")
}

/// To three decimals.
pub(crate) fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

impl Report {
    /// Notes that the fit was made on another em, and brings its places back to the source's units.
    pub(crate) fn note_em(&mut self, before: u16, after: u16) {
        self.em = Some(BeforeAfter { before: before.into(), after: after.into() });
        for coordinate in self.glyphs.iter_mut().flat_map(|glyph| &mut glyph.max_error_at).flatten() {
            *coordinate = rounded(*coordinate * f64::from(before) / f64::from(after));
        }
    }

    /// Fills in those figures of the summary that follow from the glyphs.
    pub(crate) fn sum_up(&mut self) {
        let (glyphs, summary) = (&self.glyphs, &mut self.summary);
        let count = |test: fn(&&GlyphReport) -> bool| glyphs.iter().filter(test).count();
        let worst = glyphs
            .iter()
            .rev()
            .filter(|glyph| glyph.max_error > 0.0)
            .max_by(|a, b| a.max_error.total_cmp(&b.max_error));
        self.version = 1;
        summary.glyphs = glyphs.len();
        summary.points_before = glyphs.iter().map(|glyph| glyph.points_before).sum();
        summary.points_after = glyphs.iter().map(|glyph| glyph.points_after).sum();
        summary.max_error = worst.map_or(0.0, |glyph| glyph.max_error);
        summary.worst_glyph = worst.map(|glyph| glyph.name.clone());
        let inked = count(|glyph| glyph.points_before + glyph.points_after > 0).max(1);
        summary.mean_error = rounded(glyphs.iter().map(|glyph| glyph.mean_error).sum::<f64>() / inked as f64);
        summary.fallbacks = count(|glyph| glyph.fallback);
        summary.overlaps_removed = count(|glyph| glyph.overlaps == Overlaps::Removed);
        summary.overlaps_failed = count(|glyph| glyph.overlaps == Overlaps::Failed);
    }
}
