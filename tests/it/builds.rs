//! A source that built before a fit builds after it. `python/tests` builds some with fontmake too.

use glyphfit::kurbo::{Point, Shape};
use norad::PointType::{Line, OffCurve, QCurve};
use serde_json::json;

use crate::sources::*;
use crate::support::*;

const CURVE_TYPE: &str = "com.github.googlei18n.cu2qu.curve_type";
const ALTERNATE: &str = "feature ss01 { sub A by B; } ss01;";

#[test]
fn a_ufo_that_is_marked_as_quadratic_loses_the_mark_and_the_direction() {
    let ufo = Ufo::new("A=A B=B", "").drawn("A", &[reversed(disc(250.0, 40))]).drawn("B", &[reversed(disc(100.0, 5))]);
    let mut ufo = ufo.with_lib(CURVE_TYPE, json!("quadratic"));
    ufo.0.default_layer_mut().lib.insert(CURVE_TYPE.into(), "quadratic".into());
    let points = &mut ufo.glyph("B").contours[0].points;
    (points[1].typ, points[2].typ) = (OffCurve, QCurve);
    let folder = ufo.folder();
    assert!(folder.run("fit a.ufo -o b.ufo --grid 200 --skip B").contains("marked as quadratic"));
    let fitted = norad::Font::load(folder.path("b.ufo")).unwrap();
    assert!(!fitted.lib.contains_key(CURVE_TYPE) && !fitted.default_layer().lib.contains_key(CURVE_TYPE));
    let points = |font: &norad::Font, name: &str| font.get_glyph(name).unwrap().contours[0].points.clone();
    assert!(polygon(points(&fitted, "A").iter().map(|point| Point::new(point.x, point.y))).area() > 0.0);
    let (before, after) = (points(&ufo.0, "B"), points(&fitted, "B"));
    assert!([0, 4, 3, 2, 1].iter().zip(&after).all(|(&old, new)| (before[old].x, before[old].y) == (new.x, new.y)));
    assert_eq!(Vec::from_iter(after.iter().map(|point| point.typ)), [QCurve, Line, Line, Line, OffCurve]);
}

#[test]
fn a_ufo_keeps_its_includes_where_it_finds_them_and_gets_their_code_elsewhere() {
    let folder = Ufo::new("A=A B=B", "include(shared/features.sets)").folder();
    folder.write("shared/features.sets", ALTERNATE);
    folder.write("out/other.txt", "");
    assert!(!folder.run("fit a.ufo -o b.ufo").contains("warning"));
    assert_eq!(folder.text("b.ufo/features.fea"), folder.text("a.ufo/features.fea"));
    assert!(folder.run("fit a.ufo -o out/b.ufo").contains("shared/features.sets"));
    assert_eq!(folder.text("out/b.ufo/features.fea").trim(), ALTERNATE);
}

#[test]
fn a_family_takes_along_the_files_that_it_includes() {
    let folder = Folder::with(&[("top.fea", ALTERNATE.as_bytes()), ("in/own/side.fea", ALTERNATE.as_bytes())]);
    Ufo::new("A=A B=B", "include(../top.fea);").save(&folder, "in/W400.ufo");
    Ufo::new("A=A B=B", "include(own/side.fea);").save(&folder, "in/W700.ufo");
    folder.write("in/F.designspace", designspace(&[400, 700]));
    assert!(folder.run("fit in/F.designspace -o far/out/F.designspace").contains("../top.fea"));
    assert_eq!(folder.text("far/out/W400.ufo/features.fea").trim(), ALTERNATE);
    assert_eq!(folder.text("far/out/W700.ufo/features.fea"), "include(own/side.fea);");
    assert_eq!(folder.text("far/out/own/side.fea"), ALTERNATE);
}

#[test]
fn hundreds_of_includes_are_read_and_a_limit_is_named() {
    let folder = Ufo::new("A=A B=B", &("include(part.fea);\n".repeat(300) + ALTERNATE)).folder();
    folder.write("part.fea", "# Nothing yet.");
    assert!(!folder.run("fit a.ufo -o a.otf").contains("warning") && table(&folder.read("a.otf"), b"GSUB").is_some());
    folder.write("part.fea", "include(empty.fea);".repeat(40));
    folder.write("empty.fea", "");
    folder.refuses("fit a.ufo -o a.otf", &["a.ufo", "limit of 10000 files"]);
}

#[test]
fn masters_beyond_the_ends_of_an_axis_are_fitted_with_the_others() {
    let (folder, weights) = (Folder::with(&[]), [300, 400, 700, 1000]);
    for weight in weights {
        Ufo::new("A=A", "")
            .drawn("A", &[disc(150.0 + f64::from(weight) / 10.0, 40)])
            .save(&folder, &format!("W{weight}.ufo"));
    }
    folder.write("F.designspace", designspace(&weights));
    folder.run("fit F.designspace -o out/F.designspace --grid 200");
    for weight in weights {
        let fitted = norad::Font::load(folder.path(&format!("out/W{weight}.ufo"))).unwrap();
        assert_eq!(fitted.get_glyph("A").unwrap().contours[0].points.len(), 12, "{weight}");
    }
}
