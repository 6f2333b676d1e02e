//! What the default fitter makes of known shapes and of the sample fonts.

use glyphfit::kurbo::{BezPath, Circle, ParamCurveExtrema, PathEl, PathSeg, Point, Rect, RoundedRect, Shape, Vec2};
use glyphfit::{FitOptions, Method, OutlineKind, Overlaps};

use crate::fonts::*;
use crate::support::*;

/// Chords of the path, snapped to a lattice of 5 units.
fn degraded(design: &BezPath) -> BezPath {
    let mut flat = BezPath::new();
    glyphfit::kurbo::flatten(design, 2.0, |element| {
        let snapped = element.end_point().map(|p| ((p.to_vec2() / 5.0).round() * 5.0).to_point());
        flat.push(snapped.map_or(PathEl::ClosePath, |p| {
            if matches!(element, PathEl::MoveTo(_)) { PathEl::MoveTo(p) } else { PathEl::LineTo(p) }
        }));
    });
    flat
}

#[test]
fn a_polygon_circle_becomes_four_curves_with_level_handles() {
    for radius in [60.0, 145.0, 300.0] {
        let design = Circle::new((400.0, 350.0), radius).to_path(0.01);
        let fitted = fit_path(&degraded(&design), 1000.0, &grid(200.0)).unwrap();
        assert_eq!(shape(&fitted), (0, 4), "{}", fitted.to_svg());
        assert!(joins(&fitted).iter().all(|(p, u, v)| *p == p.round() && u.cross(*v) == 0.0 && u.x * u.y == 0.0));
        assert!(distance(&design, &fitted) < 3.5);
    }
}

#[test]
fn straight_edges_stay_level_on_their_own_coordinates() {
    let fitted =
        fit_path(&degraded(&RoundedRect::new(100.0, 0.0, 500.0, 700.0, 80.0).to_path(0.01)), 1000.0, &grid(200.0))
            .unwrap();
    assert_eq!(
        (shape(&fitted), kinks(&fitted), fitted.control_box()),
        ((4, 4), 0, Rect::new(100.0, 0.0, 500.0, 700.0))
    );
}

#[test]
fn long_lines_keep_their_blunt_corner() {
    for (data, cells) in
        [("M0 0 L800 0 L800 300 L400 340 L0 300 Z", 200.0), ("M0 0 L400 0 L800 24 L800 300 L0 300 Z", 500.0)]
    {
        let lines = path(data);
        let fitted = fit_path(&lines, 1000.0, &grid(cells)).unwrap();
        assert!(shape(&fitted) == (5, 0) && distance(&lines, &fitted) < 1e-9, "{}", fitted.to_svg());
    }
}

#[test]
fn a_well_drawn_outline_stays_as_it_is() {
    let letter = path("M0 0 L200 0 C393 0 550 150 550 350 C550 543 400 700 200 700 L0 700 Z");
    let fitted = fit_path(&letter, 1000.0, &FitOptions::default()).unwrap();
    assert!(shape(&fitted) == (3, 2) && distance(&letter, &fitted) < 1e-9);
}

#[test]
fn overlaps_are_removed_unless_they_are_to_be_kept() {
    let source = true_type(1000, &[vec![], triangle(), composite(&[&[OFFSET, 1, 0, 0], &[OFFSET, 1, 100, 0]])], &[]);
    let mut options = grid(1000.0);
    for (keep, overlaps, parts) in [(false, Overlaps::Removed, 1), (true, Overlaps::Kept, 2)] {
        options.keep_overlaps = keep;
        let fitted = fit_file(&source, &options).unwrap();
        assert_eq!((fitted.report.glyphs[2].overlaps, contours(&outline(&fitted.bytes, 2)).len()), (overlaps, parts));
    }
}

#[test]
fn counters_that_touch_do_not_stop_the_union() {
    // A peak inside the counter reaches its far side, and a bar crosses the frame.
    let source = path("M0 0 H600 V600 H0 Z M100 100 V500 H500 V100 H400 L300 500 L200 100 Z M550 250 H700 V350 H550 Z");
    let fitted = fit_path(&source, 1000.0, &FitOptions::default()).unwrap();
    assert_eq!(fitted.area(), 600.0 * 600.0 - 400.0 * 400.0 + 100.0 * 400.0 + 100.0 * 100.0, "{}", fitted.to_svg());
}

#[test]
fn a_curl_in_a_contour_leaves_no_speck() {
    let source = path("M0 0 H300 V300 H149 L150 301 L150 299 L148 300 H0 Z");
    let fitted = fit_path(&source, 1000.0, &grid(400.0)).unwrap();
    assert!(shape(&fitted) == (4, 0) && distance(&source, &fitted) <= 2.5, "{}", fitted.to_svg());
}

#[test]
fn rounding_leaves_no_loop_and_no_straight_curve() {
    for (font, method) in [(HUMOR, Method::Refined), (HANA, Method::Refined), (HANA, Method::YamadaSato)] {
        let mut options = grid(400.0);
        options.method = method;
        let fitted = fit_file(&sample(font), &options).unwrap().bytes;
        for id in 0..count(&fitted) {
            let is_crushed = |seg: &PathSeg| match *seg {
                PathSeg::Cubic(c) => [c.p1, c.p2].iter().all(|&p| (p - c.p0).cross(c.p3 - c.p0) == 0.0),
                _ => false,
            };
            assert_eq!(outline(&fitted, id).segments().find(is_crushed), None, "glyph {id} of {font}, {method:?}");
        }
    }
}

#[test]
fn a_jog_in_a_smooth_stroke_is_no_corner() {
    let at = |i: i32| Point::new(400.0, 400.0) + Vec2::from_angle(f64::from(i) * 0.15) * 300.0;
    let mut points: Vec<_> = (0..42).map(|i| at(i).round()).collect();
    points.insert(6, points[5] + (2.0, 1.0));
    let fitted = fit_path(&polygon(points), 1000.0, &grid(400.0)).unwrap();
    assert!(joins(&fitted).iter().all(|(_, u, v)| u.cross(*v).abs() < 0.05 * u.dot(*v)), "{}", fitted.to_svg());
}

#[test]
fn polygons_lose_points_and_kinks_and_a_second_fit_changes_next_to_nothing() {
    let (source, options) = (sample(HANA), grid(400.0));
    let once = fit_file(&source, &options).unwrap();
    let total = |data: &[u8], measure: fn(&BezPath) -> usize| {
        (0..count(data)).map(|id| measure(&outline(data, id))).sum::<usize>()
    };
    let bulging = |path: &BezPath| {
        let ends = |seg: &PathSeg| Rect::from_points(seg.to_cubic().p0, seg.to_cubic().p3).inflate(1.024, 1.024);
        path.segments().filter(|seg| !ends(seg).contains_rect(ParamCurveExtrema::bounding_box(seg))).count()
    };
    assert!(once.report.summary.points_after * 100 < once.report.summary.points_before * 80);
    assert!(total(&once.bytes, kinks) * 200 < total(&source, kinks) && total(&once.bytes, bulging) <= 10);

    let twice = fit_file(&once.bytes, &FitOptions::default()).unwrap().report.summary;
    assert!(
        twice.points_after.abs_diff(twice.points_before) * 50 < twice.points_before && twice.mean_error < 0.03,
        "{twice:?}"
    );
}

#[test]
fn the_grid_is_found_from_the_font() {
    let folder = Folder::with(&[("a.otf", &sample(GARAMOND))]);
    assert_eq!(fit_file(&sample(GARAMOND), &FitOptions::default()).unwrap().report.grid, 1000.0);
    // The cells of the last two are no whole number of units.
    for cells in [200.0, 100.0, 128.0, 170.0] {
        folder.run(&format!("flatten a.otf -o flat.otf --grid {cells}"));
        let (flat, source) = (folder.read("flat.otf"), folder.read("a.otf"));
        let (o, report) = (id_of(&flat, 'O'), fit_file(&flat, &FitOptions::default()).unwrap().report);
        assert_eq!(
            (report.outlines, report.grid, shape(&outline(&flat, o)).1),
            (Some(OutlineKind::Polygons), cells, 0),
            "{}",
            report.grid_reason
        );
        assert!((outline(&flat, o).area() / outline(&source, o).area() - 1.0).abs() < 0.04);
    }
}

#[test]
fn glyphs_that_are_not_chosen_keep_their_outlines_exactly() {
    let source = sample(HANA);
    let folder = Folder::with(&[("a.ttf", &source)]);
    folder.run("fit a.ttf -o a.otf --grid 400 --glyphs a-e,U+3042-3044,永 --skip c");
    let result = folder.read("a.otf");
    let changed = |c: char| distance(&outline(&source, id_of(&source, c)), &outline(&result, id_of(&source, c))) > 0.02;
    assert_eq!("abcefあいう永文".chars().filter(|&c| changed(c)).collect::<String>(), "abeあい永");
    folder.refuses("fit a.ttf -o a.otf --glyphs nothing", &["a.ttf", "\"nothing\""]);
}
