//! The edits that finish a font: adding and removing, brackets, copies, building and spacing.

use glyphfit::kurbo::{Affine, BezPath, Rect, Shape};
use glyphfit::{EditList, Font, OpenOptions};

use crate::layout::Built;
use crate::mends::{capitals, letter};
use crate::sources::{Ufo, rectangle};
use crate::style::column;
use crate::support::*;

/// Each edit is a glyph, an operation and its keys, with `; ` between them.
fn text(edits: &[&str]) -> String {
    let entry = |edit: &&str| {
        let mut words = edit.split("; ");
        let (glyph, op) = (words.next().unwrap(), words.next().unwrap());
        format!("\n[[edit]]\nglyph = '{glyph}'\nop = '{op}'\n{}\n", Vec::from_iter(words).join("\n"))
    };
    format!("version = 3\n{}", edits.iter().map(entry).collect::<String>())
}

fn retouched(font: &Font, edits: &[&str]) -> Font {
    font.retouch(&EditList::parse(&text(edits)).unwrap(), false).unwrap()
}

#[track_caller]
fn assert_same(found: &BezPath, expected: &BezPath) {
    assert!(distance(found, expected) < 0.01 && shape(found) == shape(expected), "{}", found.to_svg());
}

/// A stem from 200 to 280, whose foot has this left side, from the stem down to the baseline.
fn foot(left_side: &str) -> BezPath {
    path(&format!("M380 0V30H350C305 30 280 55 280 110V700H200{left_side}Z"))
}

const WEDGE: &str = "V110L130 30H100V0";
const LUMPY: &str = "V100C200 60 180 40 150 34L140 33L104 28L100 0";

#[test]
fn a_node_is_added_without_changing_the_shape_and_can_then_be_moved() {
    let font = capitals(|_| column(200.0, 80.0));
    let added = letter(&retouched(&font, &["A; add; at = [182, 50]", "A; add; at = [203, 400]"]), 'A');
    let (lines, curves) = shape(&column(200.0, 80.0));
    assert!(
        shape(&added) == (lines + 1, curves + 1) && distance(&added, &column(200.0, 80.0)) < 1.0 && kinks(&added) == 0
    );
    let moved = retouched(&font, &["A; add; at = [200, 400]", "A; move; at = [200, 400]; to = [50, 400]"]);
    assert!(letter(&moved, 'A').bounding_box().x0 == 50.0 && moved.warnings().len() == font.warnings().len());
}

#[test]
fn a_contour_is_removed_with_its_counters_and_a_refit_without_it_loses_nothing() {
    let (ring, pinhole) = ("M0 0H400V400H0Z M100 100V300H300V100Z", "M20 20V40H40V20Z");
    let font = capitals(|c| path(&format!("{ring} M500 0H600V100H500Z {}", if c == 'Z' { "" } else { pinhole })));
    let counts = |font: &Font| ['A', 'B', 'Z'].map(|c| contours(&letter(font, c)).len());
    assert_eq!(counts(&retouched(&font, &["A; remove; at = [30, 30]"])), [3, 4, 3]);
    assert_eq!(counts(&retouched(&font, &["A; remove; at = [30, 30]; twins = true"])), [3, 3, 3]);
    assert_eq!(counts(&retouched(&font, &["A; remove; at = [400, 200]"])), [1, 4, 3]);
    let recorded = |glyph: char| format!("{glyph}; remove; at = [30, 30]; was = 'M22 18L20 43L41 40L40 20L22 18'");
    let refitted = retouched(&font, &[&recorded('A'), &recorded('Z')]);
    assert_eq!(counts(&refitted), [3, 4, 3]);
    assert!(refitted.warnings().last().unwrap().contains("\"Z\": this outline has no such contour"));
}

#[test]
fn a_wedge_or_a_corner_becomes_one_curve_that_runs_on_from_the_stem() {
    let bracketed =
        |side: &str, keys: &str| letter(&retouched(&capitals(|_| foot(side)), &[&format!("A; bracket; {keys}")]), 'A');
    let bracket = foot("V110C200 62 172 30 130 30H100V0");
    assert_same(&bracketed(WEDGE, "at = [165, 70]"), &bracket);
    assert_same(&bracketed("V30H100V0", "from = [200, 110]; to = [130, 30]"), &bracket);
    // This wedge runs right to the tip.
    assert_same(&bracketed("V110L100 30V0", "at = [150, 70]"), &foot("V110C200 62 160 30 100 30V0"));
    let error =
        capitals(|_| foot(WEDGE)).retouch(&EditList::parse(&text(&["A; bracket; at = [240, 700]"])).unwrap(), false);
    assert!(error.unwrap_err().to_string().contains("no corner here to fill"));
}

#[test]
fn a_good_serif_is_mirrored_over_a_bad_one_and_stays_on_its_stem_and_the_baseline() {
    let font = capitals(|c| if c == 'A' { foot(LUMPY) } else { column(500.0, 96.0) });
    // The places on the stem and under the foot are far from each other's mirror images.
    let copy = "A; copy; from = [200, 300]; to = [150, 0]; source_from = [280, 180]; source_to = [340, 0]";
    assert_same(&letter(&retouched(&font, &[copy]), 'A'), &column(200.0, 80.0));
    // A whole foot from a wider stem is narrowed between its brackets.
    let whole =
        "A; copy; from = [200, 200]; to = [280, 150]; source = 'B'; source_from = [500, 130]; source_to = [596, 250]";
    assert_same(&letter(&retouched(&font, &[whole]), 'A'), &column(200.0, 80.0));
    let unmirrored = letter(&retouched(&font, &[&format!("{copy}; mirror = 'none'")]), 'A');
    assert!(distance(&unmirrored, &column(200.0, 80.0)) > 20.0);
}

#[test]
fn a_copy_reaches_near_twins_whatever_points_they_have_and_leaves_other_serifs() {
    let upside_down = |path: BezPath| (Affine::new([1.0, 0.0, 0.0, -1.0, 0.0, 700.0]) * path).reverse_subpaths();
    let longer = foot("V110C200 55 175 30 130 30H60V0");
    let font = capitals(|c| match c {
        'A' => foot(LUMPY),
        'B' => foot("V104C200 52 170 27 100 27V0"),
        'C' => upside_down(foot(LUMPY)),
        'D' => longer.clone(),
        _ => column(200.0, 80.0),
    });
    let copy = "A; copy; from = [200, 300]; to = [150, 0]; source = 'E'; source_from = [200, 200]; source_to = [150, 0]; twins = true";
    let mended = retouched(&font, &[copy]);
    "ABE".chars().for_each(|c| assert_same(&letter(&mended, c), &column(200.0, 80.0)));
    assert_same(&letter(&mended, 'C'), &upside_down(column(200.0, 80.0)));
    assert_same(&letter(&mended, 'D'), &longer);
    assert_same(&letter(&retouched(&font, &[&format!("{copy}; within = 1")]), 'B'), &letter(&font, 'B'));
}

#[test]
fn a_contour_is_copied_to_the_middle_of_another() {
    let dot = "M50 0C78 0 100 22 100 50C100 78 78 100 50 100C22 100 0 78 0 50C0 22 22 0 50 0Z";
    let font = capitals(|c| path(if c == 'A' { "M210 610H290V690H210Z" } else { dot }));
    let copied = retouched(&font, &["A; copy; at = [250, 650]; source = 'B'; source_at = [50, 50]"]);
    assert_same(&letter(&copied, 'A'), &(Affine::translate((200.0, 600.0)) * path(dot)));
}

/// Letters with anchors, an accent, a composite, and a letter that is drawn in full with its accent.
fn accented() -> Ufo {
    let code = "languagesystem DFLT dflt; languagesystem latn dflt;";
    let (small, accent) = (rectangle(100, 0, 500, 480), rectangle(250, 550, 350, 700));
    Ufo::new("u=u x=x i=i U=U acute=´ uacute=ú ugrave=ù Uacute=Ú iacute=í acutecomb=\u{301} u_x space", code)
        .drawn("u", std::slice::from_ref(&small))
        .drawn("x", &[small])
        .drawn("i", &[rectangle(250, 0, 350, 480), rectangle(260, 560, 340, 640)])
        .drawn("acute", std::slice::from_ref(&accent))
        .drawn("ugrave", &[rectangle(130, 0, 510, 470), rectangle(200, 540, 300, 690)])
        .drawn("Uacute", &[])
        .drawn("space", &[])
        .built("uacute", &[("acute", 30.0, 0.0), ("u", 0.0, 0.0)])
        .built("u_x", &[("u", 0.0, 0.0), ("x", 600.0, 0.0)])
        .anchor("x", "top", 300, 500)
        .anchor("u", "top", 300, 500)
        .anchor("acutecomb", "_top", 300, 0)
}

/// The ink and the advance of a glyph, in a font of any format.
fn metrics(folder: &Folder, file: &str, glyph: &str) -> (Rect, u16) {
    let font = Font::open(folder.path(file), &OpenOptions::default()).unwrap();
    let id = font.finder()(glyph).unwrap();
    (font.outline(id).unwrap().bounding_box(), font.advances()[id])
}

#[test]
fn spacing_moves_the_ink_and_the_advance_in_every_way_that_it_is_given() {
    let folder = accented().folder();
    for (keys, left, advance) in [
        ("left = 40; right = 25", 40.0, 465),
        ("left = 40", 40.0, 540),
        ("right = -25", 100.0, 475),
        ("advance = 700", 100.0, 700),
        ("right = 50; advance = 700", 250.0, 700),
    ] {
        folder.write("e.toml", text(&[&format!("x; space; {keys}"), "space; space; advance = 250"]));
        folder.run("retouch a.ufo e.toml -o a.otf");
        assert_eq!(metrics(&folder, "a.otf", "x"), (Rect::new(left, 0.0, left + 400.0, 480.0), advance), "{keys}");
        assert_eq!(metrics(&folder, "a.otf", "space").1, 250);
    }
    // Places are those of the font as it was opened, and the bearings hold after a later edit.
    folder.write("e.toml", text(&["x; space; left = 40; right = 25", "x; move; at = [100, 0]; to = [80, 0]"]));
    folder.run("retouch a.ufo e.toml -o a.otf");
    assert_eq!(metrics(&folder, "a.otf", "x"), (Rect::new(40.0, 0.0, 460.0, 480.0), 485));
}

#[test]
fn marks_and_composites_follow_the_spacing_of_their_letter_in_every_format() {
    let mut ufo = accented();
    ufo.glyph("u_x").width = 1200.0;
    let folder = ufo.folder();
    folder.write(
        "e.toml",
        text(&[
            "u; space; left = 40; right = 25",
            "x; space; left = 150",
            "acute; space; left = 10",
            "acutecomb; space; left = -200",
        ]),
    );
    folder.run("fit a.ufo -o a.otf");
    folder.run("fit a.ufo -o a.ttf");
    for (command, file) in
        ["retouch a.ufo e.toml", "retouch a.otf e.toml", "retouch a.ttf e.toml", "fit a.ufo --retouch e.toml"]
            .into_iter()
            .flat_map(|command| ["b.otf", "b.ttf", "b.ufo"].map(|file| (command, file)))
    {
        folder.run(&format!("{command} -o {file}"));
        let font = Font::open(folder.path(file), &OpenOptions::default()).unwrap();
        let accent = contours(&letter(&font, 'ú')).into_iter().flatten().filter(|seg| seg.bounding_box().y0 > 500.0);
        assert_eq!(accent.map(|seg| seg.bounding_box().x0).reduce(f64::min), Some(220.0), "{command} {file}");
        let lefts = ["u", "uacute", "ugrave", "u_x", "acute"]
            .map(|glyph| metrics(&folder, file, glyph))
            .map(|(ink, advance)| (ink.x0, advance));
        assert_eq!(lefts, [(40.0, 465), (40.0, 465), (70.0, 465), (100.0, 1200), (10.0, 360)], "{command} {file}");
        // A UFO that is made from a binary has no anchors.
        if file != "b.ufo" || command.contains("a.ufo") {
            folder.run(&format!("fit {file} -o c.otf"));
            let built = Built { bytes: folder.read("c.otf"), said: String::new() };
            // The mark's ink has moved by -300, and must still stand over the letter's, which has moved by 50.
            assert_eq!(built.places("x\u{301}"), [[0, 0], [350, 500], [650, 0]], "{command} {file}");
        }
        std::fs::remove_dir_all(folder.path("b.ufo")).ok();
    }
}

#[test]
fn a_glyph_is_built_from_others_and_follows_their_edits() {
    let folder = accented().folder();
    folder.write(
        "e.toml",
        text(&[
            "ù; build; parts = ['u', 'acute']",
            "Ú; build; parts = ['U', '´']",
            "í; build; parts = ['i', 'acute']; offsets = [[0, 0], [20, 0]]",
            "u_x; build; parts = ['x', 'U']",
            "u; move; at = [500, 0]; to = [500, -50]",
            "u; space; left = 50",
        ]),
    );
    for file in ["b.otf", "b.ttf", "b.ufo"] {
        folder.run(&format!("retouch a.ufo e.toml -o {file}"));
        let font = Font::open(folder.path(file), &OpenOptions::default()).unwrap();
        // The accent stands where the old one did over its letter.
        assert_same(&letter(&font, 'ù'), &path("M50 0L450 -50V480H50Z M130 540H230V690H130Z"));
        assert_same(&letter(&font, 'Ú'), &path("M100 0H500V700H100Z M250 750H350V900H250Z"));
        assert_same(&letter(&font, 'í'), &path("M250 0H350V480H250Z M270 550H370V700H270Z"));
        assert_eq!([metrics(&folder, file, "ù").1, metrics(&folder, file, "u_x").1], [550, 1200]);
    }
    let ufo = norad::Font::load(folder.path("b.ufo")).unwrap();
    let glyph = ufo.get_glyph("ugrave").unwrap();
    assert!(glyph.contours.is_empty() && glyph.components.iter().map(|own| own.base.as_str()).eq(["u", "acute"]));

    folder.write("e.toml", text(&["ù; build; parts = ['u']; keep_accents = true"]));
    folder.run("retouch a.ufo e.toml -o b.otf");
    let font = Font::open(folder.path("b.otf"), &OpenOptions::default()).unwrap();
    assert_same(&letter(&font, 'ù'), &path("M100 0H500V480H100Z M180 540H280V690H180Z"));
}

#[test]
fn a_bad_edit_of_version_3_is_an_error_with_its_line() {
    let folder = accented().folder();
    for (edit, words) in [
        ("u; space; left = 1; right = 2; advance = 3", "line 5: space needs one or two"),
        ("u; space; right = -600", "line 5: glyph \"u\": its advance would be -100"),
        ("space; space; left = 10", "it has no ink"),
        ("u; space; left = 10; twins = true", "line 7: the key \"twins\""),
        ("u; build; parts = ['uacute']", "line 6: glyph \"u\": it would be built from itself"),
        ("u; build; parts = ['x', 'nothing']", "line 6: the font has no glyph \"nothing\""),
        ("u; build; parts = []", "line 6: parts must be"),
        ("u; build; parts = ['x']; keep_accents = true", "line 7: glyph \"u\": it has no accent"),
        ("u; build; parts = ['x']; offsets = [[32700, 0]]", "range of coordinates"),
        ("u; copy; at = [100, 0]; source = 'x'; source_at = [900, 900]", "line 8: glyph \"u\": [900, 900] lies"),
        ("u; copy; from = [100, 0]; to = [500, 0]; source_at = [100, 0]", "a stretch over a stretch"),
        ("u; add; at = [300, 240]", "line 6: glyph \"u\": the outline does not pass near"),
    ] {
        folder.write("e.toml", text(&[edit]));
        folder.refuses("retouch a.ufo e.toml -o a.otf", &["e.toml", words]);
        folder.refuses("fit a.ufo --retouch e.toml -o a.otf", &["e.toml", words]);
    }
    folder.write("e.toml", text(&["u; space; left = 1"]).replace("version = 3", "version = 2"));
    folder.refuses("retouch a.ufo e.toml -o a.otf", &["line 5", "needs version = 3"]);
    assert!(!folder.path("a.otf").exists());
}

#[test]
fn recorded_edits_survive_a_refit() {
    let design = |c: char| {
        if c == 'A' {
            foot(LUMPY)
        } else if c == 'B' {
            foot(WEDGE)
        } else {
            column(200.0, 80.0)
        }
    };
    let folder = Folder::with(&[]);
    capitals(|c| if c <= 'D' { design(c) } else { BezPath::new() })
        .flatten(500.0)
        .unwrap()
        .save(folder.path("a.otf"))
        .unwrap();
    folder.write(
        "e.toml",
        text(&[
            "A; copy; from = [200, 300]; to = [150, 0]; source = 'C'; source_from = [200, 200]; source_to = [150, 0]",
            "B; bracket; from = [200, 110]; to = [130, 30]",
            "C; add; at = [240, 700]",
            "C; move; at = [240, 700]; to = [240, 740]",
            "E; build; parts = ['A']",
            "A; space; left = 20; right = 30",
        ]),
    );
    folder.run("fit a.otf --grid 500 -o b.otf");
    folder.run("retouch b.otf e.toml -o c.otf --record r.toml");
    let first = Font::open(folder.path("c.otf"), &OpenOptions::default()).unwrap();
    for cells in [150, 300, 1000] {
        let said = folder.run(&format!("fit a.otf --grid {cells} --retouch r.toml -o d.otf"));
        let refit = Font::open(folder.path("d.otf"), &OpenOptions::default()).unwrap();
        let moved = ['A', 'B', 'C', 'E'].map(|c| distance(&letter(&first, c), &letter(&refit, c)));
        assert!(
            !said.contains("r.toml") && moved.iter().all(|&own| own < 1000.0 / f64::from(cells) + 2.0),
            "{cells}: {moved:?} {said}"
        );
        let (ink, advance) = metrics(&folder, "d.otf", "E");
        assert_eq!([ink.x0.round(), (f64::from(advance) - ink.x1).round()], [20.0, 30.0]);
    }
}

#[test]
fn a_cedilla_is_joined_to_its_letter() {
    let folder = accented().drawn("acute", &[rectangle(250, -200, 350, 0)]).folder();
    folder.write("e.toml", text(&["Ú; build; parts = ['U', 'acute']"]));
    folder.run("retouch a.ufo e.toml -o a.otf");
    let font = Font::open(folder.path("a.otf"), &OpenOptions::default()).unwrap();
    assert_same(&letter(&font, 'Ú'), &path("M100 0H250V-180H350V0H500V700H100Z"));
}

#[test]
fn a_mended_glyph_of_a_bitmap_font_is_the_same_in_truetype() {
    let folder = Folder::with(&[("a.pcf.gz", &sample("10x20-ISO8859-1.pcf.gz"))]);
    folder.write(
        "e.toml",
        text(&[
            "O; round; at = [50, 300]",
            "S; space; left = 80; advance = 500",
            "Ó; build; parts = ['O']; keep_accents = true",
        ]),
    );
    let source = Font::open(folder.path("a.pcf.gz"), &OpenOptions::default()).unwrap();
    let mut request = glyphfit::Request::new(glyphfit::Format::Otf);
    request.edits = EditList::open(folder.path("e.toml")).unwrap();
    let cubic = request.fit(&source, Default::default()).unwrap().fit.font;
    cubic.save(folder.path("b.ttf")).unwrap();
    // The accent was drawn over a lower O, and must rise.
    assert_eq!(contours(&letter(&cubic, 'Ó')).len(), 3);
    assert!(folder.run("fit a.pcf.gz --retouch e.toml -o a.ttf").contains("past the ascent"));
    for quadratic in ["a.ttf", "b.ttf"].map(|file| Font::open(folder.path(file), &OpenOptions::default()).unwrap()) {
        let moved = ['O', 'S', 'Ó'].map(|c| distance(&letter(&cubic, c), &letter(&quadratic, c)));
        assert!(moved.iter().all(|&own| own < 1.1), "{moved:?}");
    }
}
