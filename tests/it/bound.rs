//! The promise: every outline stays within the tolerance of its source.

use glyphfit::kurbo::{BezPath, Point, Vec2};
use glyphfit::{FitOptions, Method, Overlaps};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

const METHODS: [Method; 2] = [Method::Refined, Method::YamadaSato];

fn options(method: Method, cells: f64) -> FitOptions {
    let mut options = grid(cells);
    (options.method, options.keep_overlaps) = (method, true);
    options
}

#[test]
fn every_sample_glyph_keeps_the_bound_and_the_report_tells_the_truth() {
    for (name, cells, em) in [
        (HUMOR, 128.0, 1024.0),
        (HANA, 400.0, 1024.0),
        (GARAMOND, 200.0, 1000.0),
        (GARAMOND, 1000.0, 1000.0),
        (DOTS, 100.0, 1000.0),
        (DOTS, 16.0, 1000.0),
    ] {
        for method in METHODS {
            let source = sample(name);
            let fitted = fit_file(&source, &options(method, cells)).unwrap();
            // Only a fit that takes the steps for pixels counts the ones that changed.
            assert_eq!(fitted.report.summary.pixels_differing.is_some(), cells == 16.0);
            for glyph in &fitted.report.glyphs {
                let error =
                    distance(&exact(&source, glyph.id as u32), &exact(&fitted.bytes, glyph.id as u32)) * 1000.0 / em;
                assert!(
                    error <= 1000.0 / cells + 0.03 && (error - glyph.max_error).abs() < 0.7,
                    "{name} {method:?} {}: {error}, not {}",
                    glyph.name,
                    glyph.max_error
                );
                assert_ne!(glyph.overlaps, Overlaps::Removed);
            }
            assert!(fitted.report.summary.fallbacks * 20 <= fitted.report.summary.glyphs, "{name} {method:?}");
        }
    }
}

/// Many nodes of a TrueType font lie on halves, where the least error in arithmetic decides the rounding.
#[test]
fn yamada_sato_closes_a_contour_that_starts_on_a_half() {
    let fitted = fit_file(&sample(CALADEA), &options(Method::YamadaSato, 1000.0));
    let report = fitted.expect("every contour is closed, and so reads back").report;
    assert!(report.glyphs.iter().any(|glyph| glyph.name == "ampersand"));
}

#[test]
fn awkward_contours_keep_the_bound() {
    let flat = polygon(
        (0..200).map(|i| Point::new(f64::from(i) * 5.0, f64::from(i % 3) * 0.01)).chain([Point::new(500.0, 300.0)]),
    );
    let drawn = [
        "M0 0 L500 0 L200 0 L700 0 Z",
        "M0 0 L900 1 L900 2 Z",
        "M0 0 L0 0 L100 0 L100 0 L100 0 L50 80 Z",
        "M0 0 L300 200 Z",
        "M0 0 L100 0 L100 100 L0 100 Z M100 100 L200 100 L200 200 L100 200 Z",
        "M0 0 C300 300 -300 300 0 0 Z",
        "M0 0 C400 0 -100 0 300 0 Z",
        "M0.2 0.2 L0.4 0.2 L0.3 0.4 Z",
    ];
    for (source, method) in
        drawn.map(path).iter().chain([&flat]).flat_map(|source| METHODS.map(|method| (source, method)))
    {
        let fitted = fit_path(source, 1000.0, &options(method, 200.0)).unwrap();
        assert!(distance(source, &fitted) <= 5.01, "{} became {}", source.to_svg(), fitted.to_svg());
    }
    assert!(fit_path(&path("M5 5 Z"), 1000.0, &grid(200.0)).unwrap().is_empty());
}

#[test]
fn a_tracing_of_twenty_thousand_vertices_becomes_few_curves() {
    let mut next = random(3);
    let vertex = |i: u32| {
        let angle = f64::from(i) * std::f64::consts::TAU / 20000.0;
        (Vec2::from_angle(angle) * (6000.0 + 900.0 * (5.0 * angle).sin() + next(100) as f64 / 50.0)).round().to_point()
    };
    let source = polygon((0..20000).map(vertex));
    let fitted = fit_path(&source, 16000.0, &grid(1000.0)).unwrap();
    assert!(distance(&source, &fitted) <= 16.0 && fitted.segments().count() < 80, "{:?}", shape(&fitted));
}

#[test]
fn a_very_long_run_stays_smooth_where_it_is_broken() {
    let vertex = |i: u32| {
        let angle = f64::from(i) * std::f64::consts::TAU / 6000.0;
        (Vec2::from_angle(angle) * (1800.0 + 60.0 * (30.0 * angle).sin())).round().to_point()
    };
    let source = polygon((0..6000).map(vertex));
    let fitted = fit_path(&source, 1000.0, &grid(400.0)).unwrap();
    assert!(distance(&source, &fitted) <= 2.5 && fitted.segments().count() < 150, "{:?}", shape(&fitted));
    for (p, u, v) in joins(&fitted) {
        assert!(u.normalize().dot(v.normalize()) > 0.99, "a kink at {p:?}");
    }
}

#[test]
fn coordinates_are_fractional_only_where_the_bound_needs_it() {
    let is_whole = |path: &BezPath| joins(path).iter().all(|(p, ..)| *p == p.round());
    let (source, mut tight) = (path("M0.4 0.4 L300.4 0.4 C300.4 200 200 300.4 0.4 300.4 Z"), grid(1000.0));
    assert!(is_whole(&fit_path(&source, 1000.0, &tight).unwrap()));
    tight.tolerance = Some(0.1);
    let fitted = fit_path(&source, 1000.0, &tight).unwrap();
    assert!(!is_whole(&fitted) && distance(&source, &fitted) <= 0.1);
}

#[test]
fn a_union_that_strays_from_the_source_is_not_used() {
    use glyphfit::kurbo::{ParamCurve, ParamCurveNearest};
    let source = path(
        "M30,27 L19,32 L33,55 L28,38 L54,47 L29,31 C33,41 1,39 18,15 L52,16 Q51,16 23,22 Q43,49 22,19 Z \
         M19,7 C19,7 40,38 26,41 L33,3 L26,14 C15,58 56,8 50,14 C24,56 45,31 31,35 L42,5 L27,39 C12,6 10,16 26,21 \
         Q9,18 9,46 L37,14 L1,1 Z M55,5 L50,50 C25,40 55,10 25,0 L55,55 Q5,10 20,25 C15,30 45,20 50,50 L10,35 Z",
    );
    let fitted = fit_path(&source, 1000.0, &grid(1000.0)).unwrap();
    for p in fitted.segments().flat_map(|seg| (0..20).map(move |i| seg.eval(f64::from(i) / 20.0))) {
        assert!(source.segments().any(|seg| seg.nearest(p, 1e-6).distance_sq <= 1.0), "{p:?}");
    }
}

/// SVG data for contours of lines and curves. A small spread repeats points and lines them up.
fn contours() -> impl Strategy<Value = String> {
    let contour = (prop::sample::select(vec![3, 12, 60, 900]), prop::sample::select(vec![0.37, 1.0, 5.0]))
        .prop_flat_map(|(spread, step)| {
            let point =
                (0..spread, 0..spread).prop_map(move |(x, y)| Point::new(f64::from(x) * step, f64::from(y) * step));
            prop::collection::vec((0..4u8, [point.clone(), point.clone(), point]), 1..12)
        });
    prop::collection::vec(contour, 1..4).prop_map(|contours| {
        let mut path = BezPath::new();
        for contour in contours {
            path.move_to(contour[0].1[0]);
            for (kind, [a, b, c]) in contour {
                match kind {
                    0 => path.curve_to(a, b, c),
                    1 => path.quad_to(b, c),
                    _ => path.line_to(c),
                }
            }
            path.close_path();
        }
        path.to_svg()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: fuzz_cases(150) as u32, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn random_contours_keep_the_bound(svg in contours(), cells in prop::sample::select(vec![50.0, 200.0, 1000.0, 4000.0])) {
        let source = path(&svg);
        // A contour of one point has no outline.
        prop_assume!(crate::support::contours(&source).iter().all(|segs| segs.iter().any(|seg| glyphfit::kurbo::Shape::perimeter(seg, 0.1) > 0.0)));
        for method in METHODS {
            let fitted = fit_path(&source, 1000.0, &options(method, cells)).unwrap();
            prop_assert!(distance(&source, &fitted) <= 1000.0 / cells + 0.011, "{:?}: {}", method, fitted.to_svg());
        }
    }

    #[test]
    fn removing_overlaps_keeps_the_fill(svg in contours()) {
        let (source, mut next) = (path(&svg), random(6));
        let probes = (0..400).map(|_| (next(9973) as f64 / 9973.0, next(9967) as f64 / 9967.0));
        use glyphfit::kurbo::{ParamCurveNearest, Shape};
        let (fitted, bounds) = (fit_path(&source, 1000.0, &grid(1000.0)).unwrap(), source.bounding_box());
        // kurbo's winding of a cubic can be wrong where that is nearly a quadratic.
        let [before, after] = [&source, &fitted].map(|path| {
            let mut flat = BezPath::new();
            glyphfit::kurbo::flatten(path, 0.005, |element| flat.push(element));
            flat
        });
        for p in probes.map(|(x, y)| Point::new(bounds.x0 + x * bounds.width(), bounds.y0 + y * bounds.height())) {
            if source.segments().all(|seg| seg.nearest(p, 1e-6).distance_sq > 1.1) {
                prop_assert_eq!(before.winding(p) != 0, after.winding(p) != 0, "at {:?} in {}", p, fitted.to_svg());
            }
        }
    }
}
