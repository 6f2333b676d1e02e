//! Checks a written font against the outlines that it was written from.
//!
//! The bound is proven on outlines in memory. `ttf-parser` shares no code with the writer, so if it draws the
//! same outlines from the bytes, the bound holds for the file. Variable fonts are drawn at the peak of each region:
//! `gvar` by `skrifa`, and CFF2 by the interpreter that `skrifa` calls, as `skrifa` itself would drop the fractions.

use read_fonts::FontRef;
use read_fonts::ps::Transform;
use read_fonts::ps::cff::CffFontRef;
use skrifa::MetadataProvider;
use skrifa::instance::Size;
use skrifa::outline::pen::PathStyle;
use skrifa::outline::{DrawSettings, OutlineGlyph};
use ttf_parser::{CFFError, Face, GlyphId, Tag};

use crate::error::{Error, Result};
use crate::font::cff::Pen;
use crate::font::tables::store::coordinates;
use crate::font::{Flavour, Font, MOST_GLYPHS};
use crate::outline::variable::VariableOutline;
use crate::outline::{Builder, Outline, Seg, quadratic};
use crate::parallel::each_glyph;

/// The parser adds up steps in `f32`. That is exact for integers, and loses up to this share of the largest coordinate
/// with each fractional step.
const DRIFT_PER_STEP: f64 = f32::EPSILON as f64;
/// Twice the step of a charstring's 16.16 numbers, in font units.
const STORED_PRECISION: f64 = 1.0 / 32768.0;

/// A few times the step of a component's 2.14 matrix.
const COMPONENT_PRECISION: f64 = 1.0 / 4096.0;

/// The share of a coordinate that a few inferred deltas lose in `f32`.
const DELTA_PRECISION: f64 = 1e-5;

/// The share of a coordinate that each region of a blend loses, as its weight is a 16.16 number.
const BLEND_PRECISION: f64 = 1.0 / 32768.0;

/// Compares every glyph and advance in the OpenType file `bytes` with those of `font`.
pub(crate) fn check(font: &Font, bytes: &[u8]) -> Result<()> {
    let fault = |what: String| Error::Internal(format!("the written font does not read back: {what}"));
    let face = Face::parse(bytes, 0).map_err(|cause| fault(cause.to_string()))?;
    let blended = face.raw_face().table(Tag::from_bytes(b"CFF2")).map(|table| CffFontRef::new(table, 0, None));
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
            blends_alike(&glyphs.variable_outline(id)?, blended, glyph.0.into())
        } else if font.flavour == Flavour::TrueType {
            let mut pen = Builder::default();
            if let Some(glyf) = face.tables().glyf
                && font.len() < MOST_GLYPHS
            {
                glyf.outline(glyph, &mut pen);
            } else {
                // `ttf-parser` cannot count the 65,536 offsets of a full font.
                draw_unrounded(whole.outline_glyphs().get(glyph.0.into()).as_ref(), &[], &mut pen);
            }
            let slack = if glyphs.components(id)?.is_some() { COMPONENT_PRECISION } else { 0.0 };
            is_within(&glyphs.outline(id)?, &quadratic::turned(pen), slack)
                && match &varying {
                    Some(outlines) => moves_alike(&glyphs.variable_outline(id)?, outlines.get(glyph.0.into()), slack),
                    None => true,
                }
        } else {
            let mut pen = Builder::keeping_all();
            let drawn = face.tables().cff.map(|cff| cff.outline(glyph, &mut pen));
            matches!(drawn, Some(Ok(_) | Err(CFFError::ZeroBBox))) && is_same(&glyphs.outline(id)?, &closed(pen))
        };
        if is_true { Ok(()) } else { Err(differs("outline")) }
    };
    each_glyph(font.len(), check_glyph).map(drop)
}

/// A charstring leaves out the line that closes a contour. It may be so short that a reader would take it for drift.
fn closed(pen: Builder) -> Outline {
    let mut outline = pen.finish();
    for contour in &mut outline.contours {
        let (start, end) = (contour[0].start(), contour[contour.len() - 1].end());
        contour.extend((start != end).then(|| Seg::line(end, start)));
    }
    outline
}

/// Has `skrifa` draw a TrueType glyph, and tells whether it could.
fn draw_unrounded(glyph: Option<&OutlineGlyph>, location: &[f64], pen: &mut Builder) -> bool {
    let coordinates = coordinates(location);
    // In this style the deltas are not rounded.
    let settings = DrawSettings::unhinted(Size::unscaled(), &coordinates[..]).with_path_style(PathStyle::HarfBuzz);
    glyph.is_some_and(|glyph| glyph.draw(settings, pen).is_ok())
}

/// Whether a variable TrueType glyph is drawn as it is meant at the peak of each region.
fn moves_alike(meant: &VariableOutline, read: Option<OutlineGlyph>, share: f64) -> bool {
    let is_true_at = |peak: Vec<f64>| {
        let mut pen = Builder::default();
        draw_unrounded(read.as_ref(), &peak, &mut pen)
            && is_within(&meant.at(&peak), &quadratic::turned(pen), share + DELTA_PRECISION)
    };
    meant.deltas.iter().map(|delta| delta.region.peak()).all(is_true_at)
}

/// Whether a CFF2 glyph is drawn as it is meant, by default and at the peak of each region.
fn blends_alike(meant: &VariableOutline, table: &CffFontRef, glyph: read_fonts::types::GlyphId) -> bool {
    let Some(subfont) = table.subfont_index(glyph).and_then(|index| table.subfont(index, &[]).ok()) else {
        return false;
    };
    let is_true_at = |location: &[f64], share: f64| {
        let mut pen = Pen::default();
        table.evaluate_charstring(&subfont, glyph, &coordinates(location), &mut pen).is_ok()
            && pen.finish(Transform::IDENTITY).is_ok_and(|read| is_within(&meant.at(location), &read, share))
    };
    let share = BLEND_PRECISION * meant.deltas.len() as f64;
    is_true_at(&[], 0.0) && meant.deltas.iter().all(|delta| is_true_at(&delta.region.peak(), share))
}

/// Whether two outlines have the same contours, wherever each of those starts.
fn is_same(meant: &Outline, read: &Outline) -> bool {
    let is_equal = |(a, b): (&Vec<Seg>, &Vec<Seg>)| is_rotation(a, b);
    let are_equal =
        meant.contours.len() == read.contours.len() && meant.contours.iter().zip(&read.contours).all(is_equal);
    are_equal || is_within(meant, read, 0.0)
}

fn is_rotation(a: &[Seg], b: &[Seg]) -> bool {
    a.len() == b.len() && (0..a.len()).any(|start| a[start..].iter().chain(a).zip(b).all(|(a, b)| a == b))
}

/// Whether two outlines agree, with a further slack as a share of the largest coordinate.
fn is_within(meant: &Outline, read: &Outline, share: f64) -> bool {
    let points = || meant.segments().flat_map(|seg| seg.p);
    let largest = points().map(|p| p.x.abs().max(p.y.abs())).fold(1.0, f64::max);
    let fractional = meant.segments().filter(|seg| !seg.is_on_integers()).count();
    let slack = STORED_PRECISION + share * largest + 3.0 * fractional as f64 * largest * DRIFT_PER_STEP;
    let agree = |a: &Seg, b: &Seg| (0..4).all(|k| a.p[k].distance_squared(b.p[k]) <= slack * slack);
    // Drift opens a contour, and the line that closes it again is no part of the font. It also shrinks a tiny segment
    // to nothing.
    let is_tiny = |seg: &Seg| seg.p.iter().all(|p| p.distance(seg.start()) <= slack);
    let is_alike = |a: &Vec<Seg>, b: &Vec<Seg>| {
        let from = |start: usize| pair_up(a[start..].iter().chain(&a[..start]), b.iter(), agree, is_tiny);
        (0..a.len()).any(from)
    };
    pair_up(meant.contours.iter(), read.contours.iter(), is_alike, |contour| contour.iter().all(is_tiny))
}

/// Whether two lists agree item by item, but for negligible items that either may have alone.
fn pair_up<'a, T: 'a>(
    a: impl Iterator<Item = &'a T>,
    b: impl Iterator<Item = &'a T>,
    agree: impl Fn(&T, &T) -> bool,
    is_negligible: impl Fn(&T) -> bool,
) -> bool {
    let (mut a, mut b) = (a.peekable(), b.peekable());
    loop {
        match (a.peek(), b.peek()) {
            (None, None) => return true,
            (Some(first), Some(second)) if agree(first, second) => _ = (a.next(), b.next()),
            (Some(first), _) if is_negligible(first) => _ = a.next(),
            (_, Some(second)) if is_negligible(second) => _ = b.next(),
            _ => return false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::cff::variable::Blended;
    use crate::font::cff::{charstring, variable};
    use crate::font::sfnt::otf;
    use crate::font::{OpenOptions, VariationAxis, open};
    use crate::outline::variable::{AXIS_STEPS, Delta, Region, Tent};

    fn written() -> (Font, Vec<u8>) {
        let font =
            open(include_bytes!("../../../sample-fonts/EBGaramond12-subset.otf"), &OpenOptions::default()).unwrap();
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
    fn a_blend_that_is_off_by_a_fraction_or_has_another_region_is_found() {
        let weight =
            VariationAxis { tag: "wght".into(), name: "Weight".into(), min: 0.0, default: 0.0, max: 1.0, map: vec![] };
        let font = Font { axes: vec![weight], ..written().0 };
        let square = |side: f64| Outline::from_svg(&format!("M0 0 H{side} V{side} H0 Z"));
        let varied = |peak: f64, growth: f64| {
            let region = Region([Tent { start: 0, peak: (peak * AXIS_STEPS) as i16, end: AXIS_STEPS as i16 }].into());
            VariableOutline::new(square(500.5), [Delta { region, outline: square(growth) }])
        };
        let blends = |stored: VariableOutline| {
            let bytes = charstring(&Vec::from_iter(stored.layers()), None, &Default::default(), false).unwrap();
            let private = Blended { bytes: vec![], regions: vec![] };
            let table = variable::write(&font, vec![Blended { bytes, regions: stored.regions() }], private).unwrap();
            blends_alike(&varied(0.5, 40.25), &CffFontRef::new(&table, 0, None).unwrap(), 0u32.into())
        };
        assert!(blends(varied(0.5, 40.25)));
        assert!(!blends(varied(0.5, 40.5)) && !blends(varied(0.75, 40.25)));
    }

    #[test]
    fn segments_of_any_tiny_size_may_drift_but_none_may_go_astray() {
        let with_spur = |length: f64, drift: f64| {
            Outline::from_svg(&format!("M0.5 0 H900.5 V900 h{} v{} H0.5 Z", length + drift, length / 2.0 + drift))
        };
        for length in (1..100).map(|step| f64::from(step) / 20_000.0) {
            assert!(is_within(&with_spur(length, 0.0), &with_spur(length, 0.0005), 0.0), "{length}");
            assert!(!is_within(&with_spur(length, 0.0), &with_spur(length, 0.05), 0.0), "{length}");
        }
    }

    #[test]
    fn a_closing_line_of_a_hair_reads_back() {
        let mut pen = Builder::keeping_all();
        pen.move_to((0.0, 0.0).into());
        pen.line_to((9.0, 9.0).into());
        pen.line_to((0.004, 0.0).into());
        assert!(is_same(&Outline::from_svg("M0.004 0 H0 L9 9 Z"), &closed(pen)));
    }

    #[test]
    fn a_corrupted_advance_is_an_internal_error() {
        let (font, mut bytes) = written();
        let at = offset(table(&bytes, b"hmtx"), &bytes);
        bytes[at + 1] ^= 1;
        assert!(matches!(check(&font, &bytes), Err(Error::Internal(cause)) if cause.contains("advance")));
    }
}
