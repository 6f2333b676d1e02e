//! Designspaces and variable fonts, whose masters are fitted together.

use glyphfit::kurbo::{BezPath, ParamCurve, PathEl, Point, Shape, Vec2};
use glyphfit::{Font, OpenOptions, PathFitter};
use skrifa::MetadataProvider;

use crate::fonts::{simple, true_type, words};
use crate::support::*;
use crate::variable::font_with_axis;

/// An egg as a polygon of 60 sides. The larger `swell`, the less it is an ellipse.
pub fn egg(width: f64, swell: f64) -> BezPath {
    let vertex = |i: u32| {
        let Vec2 { x, y } = Vec2::from_angle(f64::from(i) * std::f64::consts::TAU / 60.0);
        Point::new(400.0 + width * x * (1.0 + swell * y), 350.0 + 350.0 * y).round()
    };
    polygon((0..60).map(vertex))
}

fn blend(a: &BezPath, b: &BezPath, share: f64) -> BezPath {
    let element = |pair| match pair {
        (PathEl::MoveTo(a), PathEl::MoveTo(b)) => PathEl::MoveTo(a.lerp(b, share)),
        (PathEl::LineTo(a), PathEl::LineTo(b)) => PathEl::LineTo(a.lerp(b, share)),
        (PathEl::CurveTo(a, b, c), PathEl::CurveTo(d, e, f)) => {
            PathEl::CurveTo(a.lerp(d, share), b.lerp(e, share), c.lerp(f, share))
        }
        (PathEl::ClosePath, PathEl::ClosePath) => PathEl::ClosePath,
        pair => panic!("incompatible: {pair:?}"),
    };
    assert_eq!(a.elements().len(), b.elements().len());
    a.iter().zip(b.iter()).map(element).collect()
}

#[test]
fn the_bound_and_smooth_joins_hold_between_masters() {
    let mut next = random(7);
    for _ in 0..6 {
        let [light, bold] = [(); 2].map(|()| egg(120.0 + next(200) as f64, next(40) as f64 / 100.0));
        let fitter = PathFitter::new(std::slice::from_ref(&light), 1000.0, &grid(300.0)).unwrap();
        let fitted = fitter.fit_masters(&[(bold.clone(), vec![1.0]), (light.clone(), vec![0.0])]).unwrap();
        for share in [0.0, 0.3, 0.5, 1.0] {
            let result = blend(&fitted[1].path, &fitted[0].path, share);
            assert!(distance(&blend(&light, &bold, share), &result) <= fitter.tolerance() + 0.01);
            assert!(kinks(&result) == 0 && result.segments().count() <= 8, "{}", result.to_svg());
        }
    }
}

/// Two masters, in which every glyph but `X` is compatible.
pub fn family() -> Folder {
    let folder = Folder::with(&[]);
    let font = Font::from_bytes(&sample(HUMOR), &OpenOptions::default()).unwrap();
    for (name, egg, cross) in
        [("light", egg(200.0, 0.0), "M0 0L300 0L0 300Z"), ("bold", egg(300.0, 0.45), "M0 0L300 0L300 300L0 300Z")]
    {
        let draw = |glyph: &String| match glyph.as_str() {
            "A" | "B" | "C" | "D" | "E" | "F" | "G" | "H" | "I" | "J" | "O" => egg.clone(),
            "X" => path(cross),
            _ => BezPath::new(),
        };
        let paths: Vec<BezPath> = font.glyph_names().iter().map(draw).collect();
        font.with_outlines(&paths).unwrap().save(folder.path(&format!("{name}.ufo"))).unwrap();
    }
    folder.write("F.designspace", DOCUMENT);
    folder
}

const DOCUMENT: &str = r#"<designspace format="5.0">
<axes><axis tag="wght" name="Weight" minimum="400" default="400" maximum="700"/></axes>
<rules><rule name="swap"><conditionset><condition name="Weight" minimum="600"/></conditionset><sub name="A" with="B"/></rule></rules>
<sources>
<source filename="light.ufo"><location><dimension name="Weight" xvalue="400"/></location></source>
<source filename="bold.ufo"><location><dimension name="Weight" xvalue="700"/></location></source>
</sources>
</designspace>"#;

fn glyph(folder: &Folder, ufo: &str, name: &str) -> BezPath {
    let font = Font::open(folder.path(ufo), &OpenOptions::default()).unwrap();
    font.outline(font.finder()(name).unwrap()).unwrap()
}

#[test]
fn a_designspace_keeps_its_document_and_names_its_incompatible_glyphs() {
    let folder = family();
    let said = folder.run("fit F.designspace -o out/F.designspace --grid 300 --report r.json");
    assert!(
        said.contains("incompatible") && folder.json("r.json")["incompatible"] == serde_json::json!(["X"]),
        "{said}"
    );
    assert_eq!(folder.text("out/F.designspace"), DOCUMENT);
    let middle = |prefix: &str| {
        let [light, bold] = ["light", "bold"].map(|name| glyph(&folder, &format!("{prefix}{name}.ufo"), "O"));
        blend(&light, &bold, 0.5)
    };
    assert!(middle("out/").segments().count() <= 8 && distance(&middle(""), &middle("out/")) <= 3.5);
    assert_eq!(glyph(&folder, "bold.ufo", "X"), glyph(&folder, "out/bold.ufo", "X"));
}

#[test]
fn no_path_in_a_designspace_leads_out_of_the_output_folder() {
    let folder = family();
    folder.write("deep/F.designspace", DOCUMENT.replace("filename=\"", "filename=\"../"));
    let before = glyph(&folder, "light.ufo", "O");
    folder.run("fit deep/F.designspace -o out/F.designspace --grid 300");
    assert_eq!(glyph(&folder, "light.ufo", "O"), before);
    assert!(!folder.text("out/F.designspace").contains("../"));
    folder.run("fit out/F.designspace -o again/F.designspace");
    folder.refuses("fit F.designspace -o G.designspace", &["overwrite an input"]);
}

#[test]
fn a_batch_that_breaks_masters_points_to_the_designspace() {
    let said = family().run("fit light.ufo bold.ufo -o out/ --format ufo --grid 1000 --tolerance 2");
    assert!(said.contains("no longer are") && said.contains(".designspace"), "{said}");
}

#[test]
fn a_variable_font_becomes_cff2_with_the_same_outlines_and_advances() {
    let folder = Folder::with(&[("a.ttf", &font_with_axis())]);
    for flags in ["", " --hints"] {
        folder.run(&format!("fit a.ttf -o b.otf{flags}"));
        let result = folder.read("b.otf");
        assert!(
            [b"CFF2", b"HVAR", b"fvar"].iter().all(|tag| table(&result, tag).is_some())
                && table(&result, b"gvar").is_none()
        );
        for (weight, growth) in [(400.0, 0.0), (650.0, 50.0), (900.0, 100.0)] {
            let location = font(&result).axes().location([("wght", weight)]);
            let advance =
                font(&result).glyph_metrics(skrifa::instance::Size::unscaled(), &location).advance_width(1u32.into());
            assert_eq!(advance, Some(600.0 + growth));
            assert_eq!(outline_at(&result, 1, &location).bounding_box().x1, 300.0 + f64::from(growth));
        }
    }
}

/// An egg that widens along one axis and swells along the other. Nobody drew the corner where both add up.
fn font_with_two_axes() -> Vec<u8> {
    let points = |path: BezPath| -> Vec<(i32, i32)> {
        path.segments().map(|seg| (seg.start().x as i32, seg.start().y as i32)).collect()
    };
    let default = points(egg(200.0, 0.0));
    let deltas = |master: BezPath| {
        let moves: Vec<i32> =
            points(master).iter().zip(&default).map(|(to, from)| to.0 - from.0).chain([0; 4]).collect();
        // All 64 points, with their x as words, and their y as zeros.
        [vec![0, 0x7F], words(&moves), vec![0xBF]].concat()
    };
    let (wide, swollen) = (deltas(egg(300.0, 0.0)), deltas(egg(200.0, 0.4)));
    let size = wide.len() as i32;
    let variations = [words(&[2, 20, size, 0xA000, 0x4000, 0, size, 0xA000, 0, 0x4000]), wide, swollen].concat();
    let axis = |tag: &[u8]| [tag, &words(&[0, 0, 0, 0, 100, 0, 0, 256])].concat();
    let tables = [
        (b"fvar", [words(&[1, 0, 16, 2, 2, 20, 0, 12]), axis(b"wdth"), axis(b"SWEL")].concat()),
        (b"gvar", [words(&[1, 0, 2, 0, 0, 0, 2, 0, 0, 26, 0, 0, variations.len() as i32 / 2]), variations].concat()),
    ];
    true_type(1000, &[vec![], simple(&[&default])], &tables)
}

#[test]
fn a_font_with_two_axes_keeps_the_bound_at_every_corner_and_between() {
    let source = font_with_two_axes();
    let fitted = fit_file(&source, &grid(250.0)).unwrap();
    for [width, swell] in [[0.0, 0.0], [100.0, 0.0], [0.0, 100.0], [100.0, 100.0], [40.0, 70.0]] {
        let [before, after] = [&source, &fitted.bytes]
            .map(|data| outline_at(data, 1, &font(data).axes().location([("wdth", width), ("SWEL", swell)])));
        assert!(before.bounding_box().width() >= f64::from(400.0 + 2.0 * width));
        // The renderer rounds the points of both.
        assert!(distance(&before, &after) <= 4.0 + 1.0 && after.segments().count() <= 8, "{}", after.to_svg());
    }
    let row = &fitted.report.glyphs[1];
    assert!(row.max_error <= 4.0 && !row.fallback && row.worst_location.as_ref().unwrap().len() == 2);
}

#[test]
fn a_contour_of_thousands_of_points_gets_as_few_curves_as_one_of_hundreds() {
    let light = polygon(crate::sources::disc(4000.0, 3000));
    let bold = polygon(crate::sources::disc(4000.0, 3000).iter().map(|p| Point::new(1.05 * p.x, 0.97 * p.y).round()));
    let fitter = PathFitter::new(std::slice::from_ref(&light), 10_000.0, &grid(200.0)).unwrap();
    let fitted = fitter.fit_masters(&[(light.clone(), vec![0.0]), (bold, vec![1.0])]).unwrap();
    assert!(fitted[0].path.segments().count() <= 6 && kinks(&fitted[0].path) == 0, "{}", fitted[0].path.to_svg());
    assert!(distance(&light, &fitted[0].path) <= fitter.tolerance());
}
