//! Only a plain tracing of printed type is restored. A finished design keeps its look, unless the user says otherwise.

use glyphfit::kurbo::{self, Affine, BezPath, Circle, Shape, Stroke, StrokeOpts};
use glyphfit::{FitOptions, Font, OpenOptions, OutlineKind, PathFitter, TreatAs};

use crate::mends::capitals;
use crate::support::*;
use crate::tracings::wobbly;

fn treating(treat_as: TreatAs) -> FitOptions {
    let mut options = FitOptions::default();
    options.treat_as = treat_as;
    options
}

/// One bent stroke of a round pen. Each has its own lean, and stands at its own height.
fn pen_stroke(seed: u64) -> BezPath {
    let mut next = random(seed);
    let mut stray = |reach: usize| next(2 * reach) as f64 - reach as f64;
    let mut line = BezPath::new();
    line.move_to((200.0 + stray(80), stray(30)));
    line.curve_to((200.0 + stray(90), 250.0), (250.0 + stray(90), 450.0), (260.0 + stray(120), 680.0 + stray(30)));
    wobbly(&kurbo::stroke(&line, &Stroke::new(50.0), &StrokeOpts::default(), 0.1), seed)
}

#[test]
fn traced_handwriting_keeps_its_look_whole_or_subsetted() {
    let strokes = Vec::from_iter((1..=26).map(pen_stroke));
    for sample in [&strokes[..], &strokes[..8], &strokes[12..]] {
        let fitter = PathFitter::new(sample, 1000.0, &FitOptions::default()).unwrap();
        assert!(distance(&sample[0], &fitter.fit(&sample[0]).unwrap().path) <= 1.0, "{}", sample.len());
    }
    assert!(PathFitter::new(&strokes, 1000.0, &treating(TreatAs::Traced)).unwrap().tolerance() > 4.0);
}

#[test]
fn letters_that_are_built_of_many_rough_parts_are_no_print() {
    let bars = |count: u8| {
        capitals(|letter| {
            let bar = |index: u8| {
                let design = Affine::translate((120.0 * f64::from(index), 0.0)) * path("M0 0 H80 V700 H0 Z");
                wobbly(&design, u64::from(letter) * 10 + u64::from(index))
            };
            (0..count).flat_map(bar).collect()
        })
    };
    let is_restored =
        |font: Font| fit(&font, &FitOptions::default()).unwrap().report.outlines == Some(OutlineKind::Tracing);
    assert_eq!([2, 6].map(bars).map(is_restored), [true, false]);
}

#[test]
fn the_summary_says_what_was_chosen_and_the_user_can_choose_otherwise() {
    let folder = Folder::with(&[("traced.otf", &sample(TRACED)), ("drawn.ttf", &sample(CALADEA))]);
    let fit = |arguments: &str| {
        let said = folder.run(&format!("fit {arguments} -o b.otf --glyphs A-E --report r.json"));
        (said, folder.json("r.json"))
    };
    let (said, report) = fit("traced.otf");
    assert!(said.contains("traced (to choose otherwise, give --treat-as drawn|polygon|bitmap)"), "{said}");
    assert!(report["treated_as"] == "traced" && report["tolerance"].as_f64() > Some(8.0));
    let (_, report) = fit("traced.otf --treat-as drawn");
    assert!(report["treated_as"] == "drawn" && report["tolerance"] == 1.0 && report["style"].is_null());
    for (choice, outlines) in [("auto", "curves"), ("traced", "tracing"), ("polygon", "polygons")] {
        assert_eq!(fit(&format!("drawn.ttf --treat-as {choice}")).1["outlines"], outlines);
    }
    folder.refuses("fit drawn.ttf -o c.otf --treat-as bitmap", &["drawn.ttf", "no lattice of pixels"]);
}

#[test]
fn staircases_that_are_treated_as_drawn_keep_their_steps() {
    let font = Font::from_bytes(&sample(DOTS), &OpenOptions::default()).unwrap();
    let moved = |treat_as| fit(&font, &treating(treat_as)).unwrap().report.summary.max_error;
    assert!(moved(TreatAs::Drawn) <= 1.0 && moved(TreatAs::Bitmap) > 10.0);
}

#[test]
fn curves_and_diagonals_among_staircases_keep_their_shape() {
    let stairs = path("M0 0 H300 V50 H250 V100 H200 V150 H150 V200 H100 V250 H50 V300 H0 Z");
    let logo = path("M0 0 C100 30 200 -30 300 0 C330 100 270 200 300 300 C200 330 100 270 0 300 Z");
    let chevron = path("M0 0 H50 V300 H0 Z M150 0 L100 150 L150 300 H200 L170 150 L200 0 Z");
    for drawn in [logo, chevron] {
        let font = capitals(|letter| if letter == 'Z' { drawn.clone() } else { stairs.clone() });
        let fitted = fit(&font, &FitOptions::default()).unwrap();
        assert_eq!((fitted.report.outlines, fitted.report.summary.fallbacks), (Some(OutlineKind::Pixels), 1));
        assert!(distance(&drawn, &crate::mends::letter(&fitted.font, 'Z')) < 0.1);
    }
}

#[test]
fn a_contour_that_stays_rough_in_a_restored_font_is_a_fallback() {
    let ring = |letter: char| wobbly(&Circle::new((300.0, 300.0), 250.0).to_path(0.1), letter.into());
    // Its zigzag is too long for the model to read.
    let teeth = (0..400).map(|index| (f64::from(index) * 20.0, f64::from(index % 2) * 700.0).into());
    let comb = polygon(teeth.chain([(8000.0, -100.0).into(), (0.0, -100.0).into()]));
    let font = capitals(|letter| if letter == 'Z' { comb.clone() } else { ring(letter) });
    let report = fit(&font, &treating(TreatAs::Traced)).unwrap().report;
    assert_eq!(Vec::from_iter(report.glyphs.iter().filter(|glyph| glyph.fallback).map(|glyph| &glyph.name)), ["Z"]);
}
