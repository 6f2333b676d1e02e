//! Where the bytes of a result went, and why it is larger than its source.

use crate::font::sfnt::sizes::{Sizes, tables_of};
use crate::font::{Content, Flavour, Font, Format, Outlines};
use crate::report::{BytePart, Bytes, Summary};

/// Enters the sizes of the source of a `fitted` font, and of the `content` that it was written as.
pub(crate) fn account(summary: &mut Summary, fitted: &Font, content: &Content) {
    summary.bytes_after = content.size();
    let file = if let Content::File(file) = content { Some(&file[..]) } else { None };
    let after = file.and_then(|file| Sizes::of_file(file, fitted));
    summary.bytes = fitted.sizes().zip(after).map(|(before, after)| Bytes::new(before, after));
    let compressed = |file: &[u8]| {
        let before = || Sizes::compressed(fitted.source_tables.as_ref()?, fitted.bytes);
        let (before, after) = rayon::join(before, || Sizes::compressed(&tables_of(file)?, file.len()));
        Some(Bytes::new(before?, after?))
    };
    // This takes as long as the writing did, so it is done only where the plain sizes would mislead.
    let has_grown = |file: &&[u8]| file.starts_with(b"wOF") && fitted.was_compressed() && file.len() > fitted.bytes;
    summary.compressed_bytes = file.filter(has_grown).and_then(compressed);
}

/// The likely reason for the growth of the part that grew most.
pub(crate) fn reason(source: &Font, fitted: &Font, summary: &Summary, format: Format) -> &'static str {
    let has_components = || source.glyphs().is_ok_and(|glyphs| (0..source.len()).any(|id| glyphs.is_composite(id)));
    let is_true_type = fitted.flavour == Flavour::TrueType;
    let left_true_type = matches!(source.outlines, Outlines::TrueType(_)) && !is_true_type;
    match (format, summary.most_grown().map(|(part, _)| part)) {
        (Format::Ufo | Format::Designspace, _) => "a UFO is text",
        _ if source.pixel.is_some() => "outlines take more room than small bitmaps",
        (Format::Otf | Format::Ttf, _) if source.was_compressed() => "the source was compressed; try .woff2",
        (Format::Woff, Some(BytePart::Container)) => "the source was compressed more tightly; try .woff2",
        (_, Some(BytePart::Container)) => "its tables are no larger, but are packed less tightly",
        (_, Some(BytePart::Hints)) => "it has more hints than the source had",
        (_, Some(BytePart::OtherTables)) => "tables were added, or glyph names moved into them",
        _ if left_true_type && source.is_variable() => "CFF2 has no components, and stores deltas that gvar infers",
        (Format::Woff2, _) if left_true_type => "WOFF2 compresses TrueType outlines better than CFF",
        _ if is_true_type && matches!(source.outlines, Outlines::Cff(_)) => {
            "TrueType has no subroutines to share what glyphs repeat; try cubic outlines"
        }
        _ if summary.points_after > summary.points_before => {
            "smooth curves with points at extrema need more points here; try a larger tolerance"
        }
        _ if left_true_type && has_components() => {
            "CFF has no components, and scaled or overlapping ones are drawn in full; try .ttf"
        }
        _ => "the fitted glyphs repeat less of each other than the source's did",
    }
}
