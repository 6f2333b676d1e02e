//! A program written against release 0.1. It must compile and pass, unchanged, with every later release.

use glyphfit::kurbo::{BezPath, Point};
use glyphfit::pack::Pack;
use glyphfit::retouch::Bezier;
use glyphfit::{
    Error, FitOptions, FittedFont, GlyphReport, Method, OutlineKind, Overlaps, Report, Summary, YamadaSato,
};

const FONT: &[u8] = include_bytes!("../sample-fonts/Humor-Sans.ttf");

fn can_cross_threads<T: Send + Sync + std::panic::UnwindSafe + 'static>() {}

#[test]
fn a_font_is_fitted_and_reported() {
    let fit_font: fn(&[u8], &FitOptions) -> Result<FittedFont, Error> = glyphfit::fit_font;
    let mut options = FitOptions::default();
    options.method = Method::YamadaSato;
    options.grid = Some(128.0);
    options.tolerance = Some(8.0);
    options.keep_overlaps = true;
    options.keep_pixels = false;
    options.yamada_sato = YamadaSato::default();
    assert_eq!(options.clone(), options);

    let FittedFont { bytes, report, .. } = fit_font(FONT, &options).unwrap();
    let json = serde_json::to_value(&report).unwrap();
    let Report { version, font, method, outlines, grid, grid_reason, tolerance, summary, warnings, glyphs, .. } =
        report;
    assert_eq!(
        (version, &*font, method, grid, tolerance),
        (1, "Humor Sans", Some(Method::YamadaSato), 128.0, Some(8.0))
    );
    assert!(
        outlines != Some(OutlineKind::Pixels)
            && !grid_reason.is_empty()
            && json["warnings"] == serde_json::json!(warnings)
    );

    let Summary { glyphs: count, bytes_before, bytes_after, max_error, mean_error, worst_glyph, .. } = summary;
    assert_eq!((count, bytes_before, bytes_after), (glyphs.len(), FONT.len(), bytes.len()));
    assert!(mean_error < max_error && max_error <= 8.0);
    assert_eq!(summary.points_before, glyphs.iter().map(|glyph| glyph.points_before).sum::<usize>());
    assert_eq!(summary.points_after, glyphs.iter().map(|glyph| glyph.points_after).sum::<usize>());
    assert_eq!(summary.fallbacks, glyphs.iter().filter(|glyph| glyph.fallback).count());
    assert_eq!((summary.overlaps_removed, summary.overlaps_failed, summary.pixels_differing), (0, 0, None));

    let worst: &GlyphReport = glyphs.iter().find(|glyph| Some(&glyph.name) == worst_glyph.as_ref()).unwrap();
    assert!(worst.max_error_at.is_some() && worst.overlaps != Overlaps::Removed && worst.intended_change.is_none());
    assert_eq!(json["glyphs"][worst.id]["mean_error"], worst.mean_error);
    can_cross_threads::<(FitOptions, FittedFont, Error)>();
}

#[test]
fn a_path_is_fitted() {
    let fit_path: fn(&BezPath, f64, &FitOptions) -> Result<BezPath, Error> = glyphfit::fit_path;
    let square = BezPath::from_svg("M0 0 L50 0 L100 0 L100 100 L0 100 Z").unwrap();
    assert_eq!(fit_path(&square, 1000.0, &FitOptions::default()).unwrap().segments().count(), 4);
    assert!(matches!(fit_path(&square, 1.0, &FitOptions::default()), Err(Error::Options(_))));
}

#[test]
fn errors_keep_their_variants() {
    let error = |data: &[u8]| glyphfit::fit_font(data, &FitOptions::default()).unwrap_err();
    for data in [&b""[..], b"Dear sir", &FONT[..9000], b"ttcf\0\x01\0\0\xFF\xFF\xFF\xFF"] {
        assert!(matches!(error(data), Error::Font(cause) if !cause.is_empty()));
    }
    let two_empty_faces = [&b"ttcf\0\x01\0\0\0\0\0\x02\0\0\0\x14\0\0\0\x14OTTO"[..], &[0; 8]].concat();
    assert!(matches!(error(&two_empty_faces), Error::Options(_)));
    assert!(matches!(Pack::open(b"no pack"), Err(Error::Font(_))));
}

#[test]
fn a_pack_and_a_curve_are_read() {
    let pack = Pack::open(include_bytes!("fixtures/version-1.gfp")).unwrap();
    assert!(pack.glyph_count() > 5 && pack.units_per_em() >= 1000 && pack.glyph(5).unwrap().segments().count() > 0);
    assert_eq!(Bezier(vec![Point::ZERO, Point::new(2.0, 4.0)]).eval(0.5), Point::new(1.0, 2.0));
}
