//! The font comes out as one design, and the grid is the one that the user meant.

use glyphfit::kurbo::{Affine, BezPath, ParamCurve, PathSeg, Point, Shape, Vec2};
use glyphfit::{FitOptions, Font, OpenOptions, OutlineKind, PathFitter, Watch};

use crate::support::*;

/// A design as chords on a grid of 5 units.
pub fn degraded(design: &BezPath) -> BezPath {
    let mut flat = BezPath::new();
    glyphfit::kurbo::flatten(design, 2.0, |element| flat.push(element));
    let snapped =
        |segs: Vec<PathSeg>| polygon(segs.iter().map(|seg| ((seg.start().to_vec2() / 5.0).round() * 5.0).to_point()));
    contours(&flat).into_iter().flat_map(snapped).collect()
}

/// A stem on a bracketed foot. `right` is counted from `left`.
pub fn column(left: f64, right: f64) -> BezPath {
    let data = format!(
        "M-100 0 L{far} 0 L{far} 30 L{near} 30 C{} 30 {right} 55 {right} 110 L{right} 700 L0 700 L0 110 C0 55 -25 30 -70 30 L-100 30 Z",
        right + 25.0,
        far = right + 100.0,
        near = right + 70.0,
    );
    Affine::translate((left, 0.0)) * path(&data)
}

fn stem_width(fitted: &BezPath) -> f64 {
    let tops = joins(fitted).into_iter().map(|(p, ..)| p).filter(|p| p.y > 600.0).map(|p| p.x);
    tops.clone().fold(f64::MIN, f64::max) - tops.fold(f64::MAX, f64::min)
}

fn fit_all(sources: &[BezPath], options: &FitOptions) -> Vec<BezPath> {
    let fitter = PathFitter::new(sources, 1000.0, options).unwrap();
    let fitted: Vec<BezPath> = sources.iter().map(|source| fitter.fit(source).unwrap().path).collect();
    assert!(sources.iter().zip(&fitted).all(|(source, fitted)| distance(source, fitted) <= 5.01));
    fitted
}

#[test]
fn stems_and_serifs_that_the_grid_made_different_come_out_equal_and_a_heavier_stem_stays_so() {
    let sources: Vec<BezPath> =
        (0..20).map(|i| degraded(&column(200.0 + 1.3 * f64::from(i), if i < 15 { 83.0 } else { 102.0 }))).collect();
    let mut options = grid(200.0);
    let fitted = fit_all(&sources, &options);
    let widths: Vec<f64> = fitted.iter().map(stem_width).collect();
    assert!(widths[..15].iter().all(|&width| width == 83.0), "{widths:?}");
    assert!(widths[15..].iter().all(|&width| width == widths[15] && (width - 102.0).abs() <= 1.0), "{widths:?}");

    let bracket = |seg: PathSeg| {
        let cubic = if seg.start().y < seg.end().y { seg } else { seg.reverse() }.to_cubic();
        [cubic.p1, cubic.p2, cubic.p3].map(|p| ((p.x - cubic.p0.x).abs() as i32, (p.y - cubic.p0.y) as i32))
    };
    let brackets: Vec<_> = fitted
        .iter()
        .flat_map(|path| path.segments())
        .filter(|seg| !matches!(seg, PathSeg::Line(_)))
        .map(bracket)
        .collect();
    let commonest = brackets.iter().map(|one| brackets.iter().filter(|other| one == *other).count()).max().unwrap();
    assert!(brackets.len() == 40 && commonest >= 32, "{brackets:?}");

    options.no_style = true;
    let widths: Vec<f64> = fit_all(&sources, &options).iter().map(stem_width).collect();
    assert!(widths.contains(&80.0) && widths.contains(&85.0));
}

#[test]
fn no_width_is_invented_beside_one_that_many_stems_have_exactly() {
    let width = |i: i32| if i < 30 { 100.0 } else { 110.0 };
    let sources: Vec<BezPath> = (0..36).map(|i| degraded(&column(200.0 + 1.3 * f64::from(i), width(i)))).collect();
    let widths: Vec<f64> = fit_all(&sources, &grid(200.0)).iter().map(stem_width).collect();
    assert_eq!(widths, Vec::from_iter((0..36).map(width)));
}

#[test]
fn bars_on_the_baseline_that_the_grid_tells_apart_stay_apart() {
    let thickness = |i: i32| 40.0 + 5.0 * f64::from(i % 2);
    let bar = |i: i32| path(&format!("M0 0 H{} V{} H0 Z", 300 + 5 * i, thickness(i)));
    let bowl = |i: i32| {
        degraded(&glyphfit::kurbo::Circle::new((300.0, 245.0 + f64::from(i)), 251.0 + f64::from(i)).to_path(0.01))
    };
    let sources: Vec<BezPath> = (0..16).map(bar).chain((0..16).map(bowl)).collect();
    for (i, fitted) in (0..16).zip(fit_all(&sources, &grid(200.0))) {
        assert_eq!((fitted.bounding_box().y0, fitted.bounding_box().y1), (0.0, thickness(i)));
    }
}

#[test]
fn a_hand_drawn_font_is_not_evened() {
    assert!(fit(&open(HUMOR), &FitOptions::default()).unwrap().report.style.is_none());
}

#[test]
fn a_bracket_that_the_grid_cut_to_a_wedge_becomes_like_its_twins() {
    let column = |left: f64, bracket: &str| {
        let data = format!("M-110 0 L220 0 L220 45 {bracket} L110 700 L0 700 L0 80 L-5 65 L-15 55 L-45 47 L-110 45 Z");
        Affine::translate((left, 0.0)) * path(&data)
    };
    let mut sources: Vec<BezPath> =
        (0..8).map(|i| column(200.0 + 5.0 * f64::from(i), "L155 47 L125 55 L115 65 L110 80")).collect();
    sources.push(column(200.0, "L200 45 L130 55 L110 65"));
    let corners =
        |fitted: &BezPath| joins(fitted).iter().filter(|(_, u, v)| u.normalize().dot(v.normalize()) < 0.9).count();
    let mut options = grid(200.0);
    assert_eq!(corners(&fit_all(&sources, &options)[8]), 6);
    options.no_style = true;
    assert_eq!(corners(&fit_all(&sources, &options)[8]), 7);
}

#[test]
fn bowls_share_their_overshoot_and_are_symmetric() {
    let bowl = |i: i32| {
        glyphfit::kurbo::Ellipse::new((301.7 + f64::from(i), 250.0), (200.0 + 13.0 * f64::from(i), 264.0), 0.0)
            .to_path(0.01)
    };
    let all = fit_all(&(0..8).map(|i| degraded(&bowl(i))).collect::<Vec<_>>(), &grid(200.0));
    let first = all[0].bounding_box();
    // The design's overshoot, to within half a cell.
    assert!((first.y0 + 14.0).abs() < 2.5 && (first.y1 - 514.0).abs() < 2.5);
    for fitted in all {
        let bounds = fitted.bounding_box();
        assert_eq!((bounds.y0, bounds.y1), (first.y0, first.y1));
        let mirror = Affine::new([-1.0, 0.0, 0.0, 1.0, bounds.x0 + bounds.x1, 0.0]);
        assert!(distance(&fitted, &(mirror * &fitted)) < 0.01, "{}", fitted.to_svg());
    }
}

fn open(name: &str) -> Font {
    Font::from_bytes(&sample(name), &OpenOptions::default()).unwrap()
}

#[test]
fn the_stems_of_ideographs_come_out_equal() {
    let hana = open(HANA);
    let columns: Vec<BezPath> =
        (0..hana.glyph_count()).map(|id| degraded(&column(200.0 + 1.3 * id as f64, 83.0))).collect();
    let characters = hana.characters();
    let ideographs: Vec<_> = characters.range(0x4E00..=0x9FFF).map(|(_, &id)| id).collect();
    let widths =
        |font: &Font| -> Vec<f64> { ideographs.iter().map(|&id| stem_width(&font.outline(id).unwrap())).collect() };
    let source = hana.with_outlines(&columns).unwrap();
    assert!(widths(&source).contains(&80.0) && widths(&source).contains(&85.0));
    let fitted = widths(&fit(&source, &grid(200.0)).unwrap().font);
    assert!(fitted.iter().all(|&width| width == 83.0), "{fitted:?}");
}

#[test]
fn mirroring_a_glyph_or_starting_it_elsewhere_does_not_change_its_fit() {
    let restarted = |path: &BezPath| -> BezPath {
        let restart = |mut segs: Vec<PathSeg>| {
            let middle = segs.len() / 2;
            segs.rotate_left(middle);
            BezPath::from_path_segments(segs.into_iter())
        };
        contours(path).into_iter().rev().flat_map(restart).collect()
    };
    let bitmaps = Font::from_bytes(crate::bitmaps::bdf().as_bytes(), &OpenOptions::default()).unwrap();
    for font in [open(HUMOR), open(GARAMOND), bitmaps] {
        let fit = |change: &dyn Fn(&BezPath) -> BezPath| {
            let paths: Vec<BezPath> = (0..font.glyph_count()).map(|id| change(&font.outline(id).unwrap())).collect();
            fit(&font.with_outlines(&paths).unwrap(), &FitOptions::default()).unwrap().font
        };
        let (plain, mirrored, moved) = (fit(&BezPath::clone), fit(&|path| Affine::FLIP_X * path), fit(&restarted));
        for id in 0..font.glyph_count() {
            let nodes = |path: BezPath| {
                let mut nodes: Vec<(i32, i32)> =
                    path.segments().map(|seg| (seg.start().x as i32, seg.start().y as i32)).collect();
                nodes.sort_unstable();
                nodes
            };
            let own = nodes(plain.outline(id).unwrap());
            assert_eq!(own, nodes(moved.outline(id).unwrap()), "{font:?} {id}");
            assert_eq!(own, nodes(Affine::FLIP_X * mirrored.outline(id).unwrap()), "{font:?} {id}");
        }
    }
}

#[test]
fn the_style_is_reported_for_a_noisy_font_and_not_for_a_well_drawn_one() {
    let folder = Folder::with(&[("a.ttf", &sample(HANA)), ("b.otf", &sample(GARAMOND))]);
    let said = folder.run("fit a.ttf -o one.otf -j 1 --report a.json");
    assert!(["heights", "stems", "repeated parts"].iter().all(|word| said.contains(word)), "{said}");
    assert!(folder.json("a.json")["style"]["parts"].as_u64() > Some(10));
    folder.run("fit a.ttf -o three.otf -j 3");
    assert!(folder.read("one.otf") == folder.read("three.otf"));
    for line in ["fit a.ttf -o c.otf --no-style --report c.json", "fit b.otf -o c.otf --grid 200 --report c.json"] {
        folder.run(line);
        assert!(folder.json("c.json")["style"].is_null());
    }
}

#[test]
fn polygons_without_a_lattice_are_smoothed_with_no_flags() {
    let fitted = fit(&open(HANA), &FitOptions::default()).unwrap().font;
    assert!(fitted.audit(Watch::default()).unwrap().counts[&glyphfit::report::Check::Kink] < 30);
}

#[test]
fn a_wobbly_tracing_gets_a_grid_that_spans_its_noise() {
    let mut next = random(5);
    let mut oval = |width: f64| {
        let point = |i: i32| {
            let (way, stray) = (Vec2::from_angle((7.5 * f64::from(i)).to_radians()), next(61) as f64 / 10.0 - 3.0);
            Point::new(way.x * (width + stray), way.y * (300.0 + stray))
        };
        let points: Vec<Point> = (0..48).map(point).collect();
        let at =
            |i: usize, way: f64| (points[i % 48] + (points[(i + 1) % 48] - points[(i + 47) % 48]) * way / 6.0).round();
        let mut path = BezPath::new();
        path.move_to(at(0, 0.0));
        (0..48).for_each(|i| path.curve_to(at(i, 1.0), at(i + 1, -1.0), at(i + 1, 0.0)));
        path
    };
    let sources = [250.0, 280.0, 310.0, 340.0].map(&mut oval);
    let fitter = PathFitter::new(&sources, 1000.0, &FitOptions::default()).unwrap();
    let (tolerance, segments) = (fitter.tolerance(), fitter.fit(&sources[0]).unwrap().path.segments().count());
    // The noise is 1.5 units on average, which makes a cell of about 6.
    assert!((8.0..=16.0).contains(&tolerance) && segments == 4, "{tolerance} {segments}");
}

#[test]
fn a_design_of_bevels_is_kept_and_the_summary_names_the_flag_that_smooths_it() {
    let font = open(HUMOR);
    let bevelled = |id: usize| {
        let side = 200 + 50 * (id % 7);
        path(&format!("M75 0 h{side} l50 25 l25 50 v400 l-25 50 l-50 25 h-{side} l-50 -25 l-25 -50 v-400 l25 -50 Z"))
    };
    let angular = font.with_outlines(&(0..font.glyph_count()).map(bevelled).collect::<Vec<_>>()).unwrap();
    let report = fit(&angular, &FitOptions::default()).unwrap().report;
    assert_eq!((report.outlines, report.summary.max_error), (Some(OutlineKind::Angular), 0.0));
    assert_eq!(report.summary.points_after, report.summary.points_before);
    let folder = Folder::with(&[]);
    angular.save(folder.path("a.otf")).unwrap();
    assert!(folder.run("fit a.otf -o b.otf").contains("--treat-as polygon|"));
}

#[test]
fn lines_stay_lines() {
    let fit = |svg: &str, cells: f64| fit_path(&path(svg), 1000.0, &grid(cells)).unwrap();
    assert_eq!(shape(&fit("M0 0 L400 0 L800 30 L800 300 L0 300 Z", 500.0)), (5, 0));
    let stem =
        fit("M0 0 L300 0 C240 10 201 30 200 100 C200 200 200 300 200 400 C200 450 240 490 300 500 L0 500 Z", 1000.0);
    assert!(
        stem.segments().any(|seg| matches!(seg, PathSeg::Line(line) if line.p1 - line.p0 == Vec2::new(0.0, 300.0))),
        "{}",
        stem.to_svg()
    );
}

#[test]
fn strokes_that_lie_on_each_other_are_merged() {
    let stroke = |from: Point, step: Vec2| {
        let length = step.length();
        let capsule = glyphfit::kurbo::RoundedRect::new(-33.0, -33.0, length + 33.0, 33.0, 33.0).to_path(0.1);
        Affine::translate(from.to_vec2()) * Affine::rotate(step.atan2()) * capsule
    };
    let steps = [(64.0, 0.0), (0.0, 64.0), (64.0, 64.0), (64.0, -64.0)].map(Vec2::from);
    let block: BezPath = (0..16)
        .flat_map(|i| steps.map(|step| stroke(Point::new(64.0 * f64::from(i % 4), 64.0 * f64::from(i / 4)), step)))
        .flatten()
        .collect();
    assert_eq!(contours(&fit_path(&block, 1000.0, &grid(1000.0)).unwrap()).len(), 1);
}
