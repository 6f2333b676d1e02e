//! A tracing is recognised, and the letter that was printed comes back. `tests/quality.csv` holds its figures.

use glyphfit::kurbo::{Affine, BezPath, ParamCurve, ParamCurveArclen, PathSeg, Point, RoundedRect, Shape, Vec2};
use glyphfit::{FitOptions, Font, OpenOptions, OutlineKind, PathFitter};

use crate::style::{column, degraded};
use crate::support::*;

fn open(name: &str) -> Font {
    Font::from_bytes(&sample(name), &OpenOptions::default()).unwrap()
}

/// A design as a dense polyline that wanders by about a unit, and cuts each corner.
pub fn wobbly(design: &BezPath, seed: u64) -> BezPath {
    let mut next = random(seed);
    let mut trace = |segs: Vec<PathSeg>| {
        let along = |seg: &PathSeg| {
            let count = (seg.arclen(0.1) / 4.0).ceil();
            Vec::from_iter(
                (0..count as u32).map(|i| seg.eval(seg.inv_arclen(seg.arclen(0.1) * f64::from(i) / count, 0.1))),
            )
        };
        let mut stray = || next(1201) as f64 / 100.0 - 6.0;
        let points: Vec<Vec2> =
            segs.iter().flat_map(along).map(|p| p.to_vec2() + Vec2::new(stray(), stray())).collect();
        let mean = |i: usize| (i..i + 5).map(|k| points[k % points.len()]).sum::<Vec2>() / 5.0;
        polygon((0..points.len()).map(|i| mean(i).round().to_point()))
    };
    contours(design).into_iter().flat_map(&mut trace).collect()
}

fn corners(path: &BezPath) -> Vec<Point> {
    joins(path).into_iter().filter(|(_, u, v)| u.normalize().dot(v.normalize()) < 0.9).map(|(p, ..)| p).collect()
}

fn is_level(seg: PathSeg) -> bool {
    matches!(seg, PathSeg::Line(line) if line.p0.x == line.p1.x || line.p0.y == line.p1.y)
}

#[test]
fn the_command_says_that_it_found_a_tracing_and_a_tolerance_alone_keeps_the_style() {
    let folder = Folder::with(&[("a.otf", &sample(TRACED))]);
    let said = folder.run("fit a.otf -o one.otf -j 1 --report a.json");
    assert!(said.contains("a tracing that strays by about 1."), "{said}");
    let report = folder.json("a.json");
    assert_eq!(report["outlines"], "tracing");
    assert!((8.0..16.0).contains(&report["tolerance"].as_f64().unwrap()));
    assert!(report["summary"]["max_error"].as_f64() <= report["tolerance"].as_f64());
    folder.run("fit a.otf -o three.otf -j 3");
    assert!(folder.read("one.otf") == folder.read("three.otf"));

    for tolerance in [2.0, 6.0, 20.0] {
        folder.run(&format!("fit a.otf -o b.otf --tolerance {tolerance} --report b.json"));
        let report = folder.json("b.json");
        assert!(report["summary"]["max_error"].as_f64() <= Some(tolerance));
        assert_eq!(report["summary"]["fallbacks"], 0, "{tolerance}");
        assert!(report["style"]["heights"].as_array().is_some_and(|heights| heights.len() > 3), "{tolerance}");
    }
}

#[test]
fn no_font_that_was_drawn_is_taken_for_a_tracing() {
    let kinds = [
        (GARAMOND, OutlineKind::Curves),
        (CALADEA, OutlineKind::Curves),
        (HANA, OutlineKind::Polygons),
        (HUMOR, OutlineKind::Polygons),
    ];
    for (name, kind) in kinds {
        assert_eq!(fit(&open(name), &FitOptions::default()).unwrap().report.outlines, Some(kind), "{name}");
    }
    // Nor is any one of its glyphs, or a tracing that has been restored.
    for font in [open(GARAMOND), open(CALADEA)] {
        for path in (0..font.glyph_count()).map(|id| font.outline(id).unwrap()) {
            let fitter = PathFitter::new(std::slice::from_ref(&path), 1000.0, &FitOptions::default()).unwrap();
            assert_eq!(fitter.tolerance(), 1.0, "{}", path.to_svg());
        }
    }
    let restored = fit(&open(TRACED), &FitOptions::default()).unwrap().font;
    assert_eq!(fit(&restored, &FitOptions::default()).unwrap().report.outlines, Some(OutlineKind::Curves));
}

#[test]
fn a_noisy_polyline_gets_level_lines_sharp_corners_and_equal_stems() {
    let design = |i: u32| {
        let right = 300 + 17 * i;
        path(&format!("M50 0 H140 V320 H{right} V0 h90 V700 h-90 V400 H140 V700 H50 Z"))
    };
    let sources: Vec<BezPath> = (0..10).map(|i| wobbly(&design(i), u64::from(i) + 1)).collect();
    let fitter = PathFitter::new(&sources, 1000.0, &FitOptions::default()).unwrap();
    let mut widths = vec![];
    for (i, source) in (0..).zip(&sources) {
        let fitted = fitter.fit(source).unwrap().path;
        assert!(shape(&fitted) == (12, 0) && fitted.segments().all(is_level), "{}", fitted.to_svg());
        assert!(distance(source, &fitted) <= fitter.tolerance() && distance(&design(i), &fitted) <= 3.0);
        assert_eq!((fitted.bounding_box().y0, fitted.bounding_box().y1), (0.0, 700.0));
        let mut feet: Vec<f64> = corners(&fitted).iter().filter(|p| p.y == 0.0).map(|p| p.x).collect();
        feet.sort_by(f64::total_cmp);
        widths.extend([feet[1] - feet[0], feet[3] - feet[2]]);
    }
    assert!(widths.iter().all(|&width| width == 90.0), "{widths:?}");
}

#[test]
fn round_corners_stay_round_in_a_tracing_and_in_polygons() {
    let design = |i: u32| RoundedRect::new(51.0, 0.0, 250.0 + 31.0 * f64::from(i), 700.0, 35.0).to_path(0.01);
    let traced: Vec<BezPath> = (0..10).map(|i| wobbly(&design(i), u64::from(i) + 1)).collect();
    let flattened: Vec<BezPath> = (0..10).map(|i| degraded(&design(i))).collect();
    for (sources, options) in [(traced, FitOptions::default()), (flattened, grid(200.0))] {
        let fitter = PathFitter::new(&sources, 1000.0, &options).unwrap();
        for fitted in sources.iter().map(|source| fitter.fit(source).unwrap().path) {
            assert!(shape(&fitted) == (4, 4) && corners(&fitted).is_empty(), "{}", fitted.to_svg());
        }
    }
}

#[test]
fn a_tiny_rounded_corner_that_was_drawn_is_kept() {
    let design =
        path("M2 0 H298 C299 0 300 1 300 2 V198 C300 199 299 200 298 200 H2 C1 200 0 199 0 198 V2 C0 1 1 0 2 0 Z");
    let fitted = fit_path(&design, 1000.0, &grid(1000.0)).unwrap();
    assert!(corners(&fitted).is_empty(), "{}", fitted.to_svg());
}

#[test]
fn the_stems_of_a_traced_italic_get_one_slant() {
    let slanted = |i: u32| Affine::skew(0.25, 0.0) * column(200.0 + 1.3 * f64::from(i), 83.0);
    let sources: Vec<BezPath> = (0..12).map(|i| wobbly(&slanted(i), u64::from(i) + 1)).collect();
    let fitter = PathFitter::new(&sources, 1000.0, &FitOptions::default()).unwrap();
    let mut misses = vec![];
    for fitted in sources.iter().map(|source| fitter.fit(source).unwrap().path) {
        let lines = fitted.segments().filter(|seg| matches!(seg, PathSeg::Line(_))).map(|seg| seg.end() - seg.start());
        misses.extend(lines.filter(|line| line.y.abs() > 400.0).map(|line| (line.x - 0.25 * line.y).abs()));
    }
    // Whole units leave up to a half, and the slant itself is an estimate.
    assert!(misses.len() == 24 && misses.iter().all(|&miss| miss <= 1.0), "{misses:?}");
}

#[test]
fn a_mirrored_tracing_gets_the_mirrored_fit() {
    let font = open(TRACED);
    let fit = |affine: Affine| {
        let paths: Vec<BezPath> = (0..font.glyph_count()).map(|id| affine * font.outline(id).unwrap()).collect();
        let fitted = fit(&font.with_outlines(&paths).unwrap(), &FitOptions::default()).unwrap().font;
        let nodes = |id: usize| {
            let path = affine * fitted.outline(id).unwrap();
            std::collections::BTreeSet::from_iter(
                path.segments().map(|seg| [seg.start().x as i32, seg.start().y as i32]),
            )
        };
        Vec::from_iter((0..font.glyph_count()).map(nodes))
    };
    assert!(fit(Affine::IDENTITY) == fit(Affine::FLIP_X));
}
