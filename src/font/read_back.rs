//! Checks a written font against the outlines that it was written from.
//!
//! The bound is proven on outlines in memory. `ttf-parser` shares no code with the writer, so if it draws the
//! same outlines from the bytes, the bound holds for the file. It cannot give the deltas of CFF2, so the
//! interpreter of `read-fonts` draws those, and `skrifa` those of `gvar`.

use read_fonts::FontRef;
use read_fonts::types::F2Dot14;
use skrifa::MetadataProvider;
use skrifa::instance::Size;
use skrifa::outline::pen::PathStyle;
use skrifa::outline::{DrawSettings, OutlineGlyph};
use ttf_parser::{CFFError, Face, GlyphId, Tag};

use super::Font;
use super::cff::CffGlyphs;
use crate::error::{Error, Result};
use crate::outline::varied::Varied;
use crate::outline::{Builder, Outline, Seg, quadratic};
use crate::parallel::each_glyph;

/// The parser adds up steps in `f32`. That is exact for whole numbers, and loses up to this share of the largest
/// coordinate with each fractional step.
const DRIFT_PER_STEP: f64 = f32::EPSILON as f64;
/// Twice the step of a charstring's 16.16 numbers, in font units.
const STORED_PRECISION: f64 = 1.0 / 32768.0;

/// A few times the step of a component's 2.14 matrix.
const COMPONENT_PRECISION: f64 = 1.0 / 4096.0;

/// The share of a coordinate that a few inferred deltas lose in `f32`.
const DELTA_PRECISION: f64 = 1e-5;

/// Compares every glyph and advance in the OpenType file `bytes` with those of `font`.
pub(super) fn check(font: &Font, bytes: &[u8]) -> Result<()> {
    let fault = |what: String| Error::Internal(format!("the written font does not read back: {what}"));
    let face = Face::parse(bytes, 0).map_err(|cause| fault(cause.to_string()))?;
    let blended = face.raw_face().table(Tag::from_bytes(b"CFF2")).map(|table| CffGlyphs::new(table, font.units_per_em));
    let blended = blended.transpose().map_err(|cause| fault(cause.to_string()))?;
    let counts = [Some(face.number_of_glyphs()), face.tables().cff.map(|cff| cff.number_of_glyphs())];
    if counts.into_iter().flatten().any(|count| usize::from(count) != font.len()) {
        return Err(fault("it has another number of glyphs".into()));
    }
    let (glyphs, whole) = (font.glyphs()?, FontRef::new(bytes).map_err(|cause| fault(cause.to_string()))?);
    let varying = font.is_variable().then(|| whole.outline_glyphs());
    let check_glyph = |id: usize| {
        let differs = |part: &str| fault(format!("the {part} of glyph {:?} differs", font.names[id]));
        let glyph = GlyphId(id as u16);
        if face.tables().hmtx.and_then(|hmtx| hmtx.advance(glyph)) != Some(font.advances[id]) {
            return Err(differs("advance"));
        }
        let is_true = if let Some(blended) = &blended {
            let meant = glyphs.varied_outline(id)?;
            blended.varied(id).is_ok_and(|read| varies_alike(&meant, &read))
        } else if let Some(glyf) = face.tables().glyf {
            let mut pen = Builder::default();
            glyf.outline(glyph, &mut pen);
            let slack = if glyphs.components(id)?.is_some() { COMPONENT_PRECISION } else { 0.0 };
            is_within(&glyphs.outline(id)?, &quadratic::turned(pen), slack)
                && match &varying {
                    Some(outlines) => moves_alike(&glyphs.varied_outline(id)?, outlines.get(glyph.0.into()), slack),
                    None => true,
                }
        } else {
            let mut pen = Builder::default();
            let drawn = face.tables().cff.map(|cff| cff.outline(glyph, &mut pen));
            matches!(drawn, Some(Ok(_) | Err(CFFError::ZeroBBox))) && is_same(&glyphs.outline(id)?, &pen.finish())
        };
        if is_true { Ok(()) } else { Err(differs("outline")) }
    };
    each_glyph(font.len(), check_glyph).map(drop)
}

/// Whether `skrifa` draws a variable TrueType glyph as it is meant at the peak of each region.
fn moves_alike(meant: &Varied, read: Option<OutlineGlyph>, share: f64) -> bool {
    let is_true_at = |peak: Vec<f64>| {
        let (coordinates, mut pen) =
            (Vec::from_iter(peak.iter().map(|&at| F2Dot14::from_f32(at as f32))), Builder::default());
        // In this style the deltas are not rounded.
        let settings = DrawSettings::unhinted(Size::unscaled(), &coordinates[..]).with_path_style(PathStyle::HarfBuzz);
        read.as_ref().is_some_and(|glyph| glyph.draw(settings, &mut pen).is_ok())
            && is_within(&meant.at(&peak), &quadratic::turned(pen), share + DELTA_PRECISION)
    };
    meant.deltas.iter().map(|delta| delta.region.peak()).all(is_true_at)
}

/// Whether two outlines are the same by default, and at the peak of each region of either.
fn varies_alike(meant: &Varied, read: &Varied) -> bool {
    let peaks = meant.deltas.iter().chain(&read.deltas).map(|delta| delta.region.peak());
    let mut locations: Vec<Vec<f64>> = vec![vec![]];
    peaks.for_each(|peak| locations.extend((!locations.contains(&peak)).then_some(peak)));
    locations.iter().all(|location| is_same(&meant.at(location), &read.at(location)))
}

/// Whether two outlines have the same contours, wherever each of those starts.
fn is_same(meant: &Outline, read: &Outline) -> bool {
    is_within(meant, read, 0.0)
}

/// The same, with a further slack as a share of the largest coordinate.
fn is_within(meant: &Outline, read: &Outline, share: f64) -> bool {
    let points = || meant.segments().flat_map(|seg| seg.p);
    let largest = points().map(|p| p.x.abs().max(p.y.abs())).fold(1.0, f64::max);
    let is_whole = |seg: &&Seg| {
        seg.p.iter().step_by(if seg.is_line() { 3 } else { 1 }).all(|p| p.x.fract() == 0.0 && p.y.fract() == 0.0)
    };
    let fractional = meant.segments().filter(|seg| !is_whole(seg)).count();
    let slack = STORED_PRECISION + share * largest + 3.0 * fractional as f64 * largest * DRIFT_PER_STEP;
    let agree = |a: &Seg, b: &Seg, slack: f64| (0..4).all(|k| a.p[k].distance_squared(b.p[k]) <= slack * slack);
    // Drift opens a contour, and the line that closes it again is no part of the font.
    let visible = |outline: &Outline| -> Vec<Vec<Seg>> {
        let has_size = |seg: &&Seg| !agree(seg, &Seg::line(seg.start(), seg.start()), slack);
        let contours =
            outline.contours.iter().map(|contour| contour.iter().filter(has_size).copied().collect::<Vec<_>>());
        contours.filter(|contour| !contour.is_empty()).collect()
    };
    let is_rotation = |(a, b): (&Vec<Seg>, &Vec<Seg>)| {
        let from = |start: usize| a[start..].iter().chain(a).zip(b).all(|(a, b)| agree(a, b, slack));
        a.len() == b.len() && (0..a.len()).any(from)
    };
    let (meant, read) = (visible(meant), visible(read));
    meant.len() == read.len() && meant.iter().zip(&read).all(is_rotation)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::{OpenOptions, open, otf};

    fn written() -> (Font, Vec<u8>) {
        let font = open(include_bytes!("../../sample-fonts/EBGaramond12-subset.otf"), &OpenOptions::default()).unwrap();
        let bytes = otf::write(&font).unwrap();
        (font, bytes)
    }

    fn offset(part: &[u8], file: &[u8]) -> usize {
        part.as_ptr() as usize - file.as_ptr() as usize
    }

    fn table<'a>(file: &'a [u8], tag: &[u8; 4]) -> &'a [u8] {
        ttf_parser::RawFace::parse(file, 0).unwrap().table(ttf_parser::Tag::from_bytes(tag)).unwrap()
    }

    #[test]
    fn a_corrupted_charstring_is_an_internal_error() {
        let (font, bytes) = written();
        let id = font.names.iter().position(|name| name == "S").unwrap();
        let cff = read_fonts::ps::cff::CffFontRef::new(table(&bytes, b"CFF "), 0, None).unwrap();
        let charstring = cff.charstrings().get(id).unwrap();
        // The first three bytes may be the width, which `hmtx` overrules.
        for at in 3..charstring.len() {
            let mut corrupted = bytes.clone();
            corrupted[offset(charstring, &bytes) + at] ^= 1;
            let result = check(&font, &corrupted);
            assert!(
                matches!(&result, Err(Error::Internal(cause)) if cause.contains("outline of glyph \"S\"")),
                "byte {at}: {result:?}"
            );
        }
    }

    #[test]
    fn a_corrupted_advance_is_an_internal_error() {
        let (font, mut bytes) = written();
        let at = offset(table(&bytes, b"hmtx"), &bytes);
        bytes[at + 1] ^= 1;
        assert!(matches!(check(&font, &bytes), Err(Error::Internal(cause)) if cause.contains("advance")));
    }
}
