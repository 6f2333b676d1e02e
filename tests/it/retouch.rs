//! Edit lists.

use glyphfit::kurbo::{BezPath, ParamCurve, ParamCurveCurvature, ParamCurveNearest, Point, Shape};

use crate::fonts::*;
use crate::support::*;

/// A font in which `A` is a lumpy D, and `B` is built from it.
fn folder() -> Folder {
    let glif = |name: &str, code: &str, body: &str| {
        format!(
            "<glyph name=\"{name}\" format=\"2\"><advance width=\"600\"/><unicode hex=\"{code}\"/><outline>{body}</outline></glyph>"
        )
    };
    let points = "0 0 line,200 0 line,420 0,500 90,500 300 curve,500 400,310 600,200 600 curve,0 600 line"
        .split(',')
        .map(|point| {
            let words: Vec<&str> = point.split(' ').chain(["offcurve"]).collect();
            format!("<point x=\"{}\" y=\"{}\" type=\"{}\"/>", words[0], words[1], words[2])
        });
    let folder = Folder::with(&[
        ("a.ufo/metainfo.plist", b"<plist><dict><key>formatVersion</key><integer>2</integer></dict></plist>"),
        (
            "a.ufo/glyphs/contents.plist",
            b"<plist><dict><key>A</key><string>a.glif</string><key>B</key><string>b.glif</string></dict></plist>",
        ),
    ]);
    folder
        .write("a.ufo/glyphs/a.glif", glif("A", "0041", &format!("<contour>{}</contour>", points.collect::<String>())));
    folder.write("a.ufo/glyphs/b.glif", glif("B", "0042", "<component base=\"A\" xOffset=\"50\"/>"));
    folder
}

fn list(edits: &[&str]) -> String {
    edits.iter().fold("version = 1\n".into(), |text, edit| {
        format!("{text}\n[[edit]]\nglyph = \"A\"\n{}\n", edit.replace("; ", "\n"))
    })
}

fn retouched(edits: &[&str]) -> BezPath {
    retouched_by(&list(edits))
}

fn retouched_2(edits: &[&str]) -> BezPath {
    retouched_by(&list(edits).replace("version = 1", "version = 2"))
}

fn retouched_by(list: &str) -> BezPath {
    let folder = folder();
    folder.write("e.toml", list);
    folder.run("retouch a.ufo e.toml -o a.otf");
    let (result, drawn) = (folder.read("a.otf"), outline(&folder.read("a.otf"), 1));
    assert!(
        distance(&(glyphfit::kurbo::Affine::translate((50.0, 0.0)) * &drawn), &outline(&result, 2)) < 0.01,
        "the edit did not reach B"
    );
    assert!(kinks(&drawn) == 0 && drawn.area() > 0.0, "{}", drawn.to_svg());
    drawn
}

fn gap(path: &BezPath, p: (f64, f64)) -> f64 {
    path.segments().map(|seg| seg.nearest(p.into(), 1e-9).distance_sq.sqrt()).fold(f64::INFINITY, f64::min)
}

const UPPER: &str = "from = [500, 300]; to = [200, 600]";

/// The curves of the upper quarter. The rest must be as it was.
fn upper(path: &BezPath) -> Vec<glyphfit::kurbo::CubicBez> {
    let (upper, rest): (Vec<_>, Vec<_>) =
        path.segments().partition(|seg| seg.eval(0.5).x > 200.0 && seg.eval(0.5).y > 300.0);
    assert!(
        rest.len() == 4 && retouched(&[]).segments().filter(|seg| rest.contains(seg)).count() == 4,
        "{}",
        path.to_svg()
    );
    upper.iter().map(|seg| seg.to_cubic()).collect()
}

#[test]
fn pull_passes_through_its_points_and_comes_nearer_with_each_repeat() {
    let through = retouched(&[&format!("op = \"pull\"; {UPPER}; through = [[420, 510]]")]);
    assert!(gap(&through, (420.0, 510.0)) <= 1.0 && upper(&through).len() <= 3);
    let near = format!("op = \"pull\"; {UPPER}; near = [[420, 510]]");
    let gaps = [0, 1, 3].map(|repeats| gap(&retouched(&vec![near.as_str(); repeats]), (420.0, 510.0)));
    assert!(gaps[1] < 0.85 * gaps[0] && gaps[2] < 0.7 * gaps[1], "{gaps:?}");
    assert!(gap(&retouched(&[&format!("{near}; tension = 0.2")]), (420.0, 510.0)) > gaps[1] + 5.0);
}

#[test]
fn round_makes_a_true_arc_or_a_whole_ellipse() {
    let arc = upper(&retouched(&[&format!("op = \"round\"; {UPPER}")]));
    assert!(
        arc.len() == 1
            && (0..=10)
                .all(|i| (arc[0].eval(f64::from(i) / 10.0).distance(Point::new(200.0, 300.0)) - 300.0).abs() < 0.6)
    );
    let whole = retouched(&["op = \"round\"; at = [250, 300]"]);
    assert_eq!(shape(&whole), (0, 4));
    assert!(distance(&whole, &glyphfit::kurbo::Ellipse::new((250.0, 300.0), (250.0, 300.0), 0.0).to_path(0.01)) < 25.0);
}

#[test]
fn bulge_scales_the_handles() {
    for (amount, handle) in [(0.5, 450.0), (-0.3, 370.0)] {
        let curves = upper(&retouched(&[&format!("op = \"bulge\"; {UPPER}; amount = {amount}")]));
        assert!(curves.len() == 1 && curves[0].p1.distance((500.0, handle).into()) <= 3.0, "{curves:?}");
    }
}

#[test]
fn fair_gives_monotone_curvature_or_says_why_not() {
    let drawn = retouched(&["op = \"fair\"; from = [200, 0]; to = [470, 110]; alpha = 1"]);
    let curves: Vec<_> =
        drawn.segments().filter(|seg| (200.0..470.0).contains(&seg.eval(0.5).x) && seg.eval(0.5).y < 110.0).collect();
    let curvatures = [0.1, 0.5, 0.9].map(|t| {
        curves[(t * curves.len() as f64) as usize].to_cubic().curvature((t * curves.len() as f64).fract()).abs()
    });
    assert!(curvatures.is_sorted(), "{curvatures:?}");
    let folder = folder();
    folder.write("e.toml", list(&["op = \"fair\"; from = [200, 0]; to = [200, 600]; via = [500, 300]"]));
    folder.refuses("retouch a.ufo e.toml -o a.otf", &["e.toml: line 5", "180°"]);
}

/// How far the outline turns at a node, in degrees.
fn turn_at(path: &BezPath, node: (f64, f64)) -> f64 {
    let (_, u, v) =
        joins(path).into_iter().find(|(p, ..)| *p == node.into()).unwrap_or_else(|| panic!("{}", path.to_svg()));
    u.cross(v).abs().atan2(u.dot(v)).to_degrees()
}

#[test]
fn a_moved_node_or_handle_keeps_its_join_smooth_unless_it_was_made_a_corner() {
    let moved = retouched_2(&["op = \"move\"; at = [500, 300]; to = [520, 310]"]);
    assert!(turn_at(&moved, (520.0, 310.0)) == 0.0 && shape(&moved) == (3, 2));
    let handle = "op = \"move\"; at = [500, 400]; to = [440, 400]";
    assert!(turn_at(&retouched_2(&[handle]), (500.0, 300.0)) < 0.5);
    let corner = "op = \"corner\"; at = [500, 300]";
    assert!((turn_at(&retouched_2(&[corner, handle]), (500.0, 300.0)) - 31.0).abs() < 0.1);
    let mended = retouched_2(&[corner, handle, "op = \"smooth\"; at = [500, 300]"]);
    assert!(turn_at(&mended, (500.0, 300.0)) < 0.5);
}

#[test]
fn a_deleted_node_leaves_one_curve_and_a_stretch_becomes_one_line() {
    let before = retouched(&[]);
    let deleted = retouched_2(&["op = \"delete\"; at = [500, 300]"]);
    assert!(shape(&deleted) == (3, 1) && distance(&before, &deleted) < 45.0, "{}", deleted.to_svg());
    assert_eq!([(200.0, 0.0), (200.0, 600.0)].map(|node| turn_at(&deleted, node)), [0.0; 2]);
    let straight = retouched_2(&[&format!("op = \"line\"; {UPPER}")]);
    assert!(shape(&straight) == (4, 1) && gap(&straight, (350.0, 450.0)) < 0.01, "{}", straight.to_svg());
}

#[test]
fn a_bad_edit_is_an_error_with_its_line_and_nothing_is_written() {
    let (folder, good) = (folder(), list(&[&format!("op = \"round\"; {UPPER}")]));
    for (text, words) in [
        (good.replace("\"A\"", "\"Z\""), "line 4: the font has no glyph \"Z\""),
        (good.replace("to =", "too ="), "line 7: the key \"too\""),
        (
            good.replace("[200, 600]", "[200, 900]"),
            "line 7: glyph \"A\": to = [200, 900] lies 300 units from the outline",
        ),
        (good.replace("[500, 300]", "[500, 300"), "line "),
        (good.replace("version = 1", "version = 5"), "line 1: this is an edit list of version 5"),
        (good.clone() + "amount = 1", "line 8: the key \"amount\""),
    ] {
        folder.write("e.toml", text);
        folder.refuses("retouch a.ufo e.toml -o a.otf", &["e.toml", words]);
        folder.refuses("fit a.ufo --retouch e.toml -o a.otf", &["e.toml", words]);
    }
    assert!(!folder.path("a.otf").exists());
}

#[test]
fn after_a_fit_the_report_tells_intended_changes_from_errors() {
    let source = true_type(1000, &[vec![], triangle(), composite(&[&[OFFSET, 1, 0, 400]]), triangle()], &[]);
    let folder = Folder::with(&[
        ("a.ttf", &source),
        ("e.toml", list(&["op = \"pull\"; from = [300, 0]; to = [100, 300]; through = [[230, 170]]"]).as_bytes()),
    ]);
    folder.run("fit a.ttf --retouch e.toml -o a.otf --report r.json");
    let report = folder.json("r.json");
    assert_eq!(
        [1, 2, 3].map(|id| report["glyphs"][id]["intended_change"].as_f64().map(f64::round)),
        [Some(36.0), Some(36.0), None]
    );
    assert_eq!(report["summary"]["max_error"], 0.0);
    assert!(gap(&outline(&folder.read("a.otf"), 2), (230.0, 570.0)) <= 1.0);
}

#[test]
fn the_stored_version_1_list_applies_however_it_was_saved_and_changes_nothing_else() {
    let (source, text) = (sample(GARAMOND), String::from_utf8(fixture("version-1.toml")).unwrap());
    let folder = Folder::with(&[("a.otf", &source), ("e.toml", text.as_bytes())]);
    folder.run("retouch a.otf e.toml -o b.otf");
    let result = folder.read("b.otf");
    let changed: Vec<u32> =
        (0..count(&source)).filter(|&id| distance(&outline(&source, id), &outline(&result, id)) > 1e-9).collect();
    assert_eq!(changed, ['.', 'D', 'O', 'o'].map(|c| id_of(&source, c)));
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    for saved in [windows.as_bytes().to_vec(), windows.encode_utf16().flat_map(u16::to_be_bytes).collect()] {
        folder.write("e.toml", saved);
        folder.run("retouch a.otf e.toml -o c.otf");
        assert!(folder.read("c.otf") == result);
    }
}
