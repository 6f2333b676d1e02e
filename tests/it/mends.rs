//! Edits that reach their twins and survive a refit, and the checks that find what to mend.

use glyphfit::kurbo::{Affine, BezPath, Shape};
use glyphfit::report::Check;
use glyphfit::{EditList, Font, OpenOptions, Watch};

use crate::style::column;
use crate::support::*;

fn garamond() -> Font {
    Font::from_bytes(&sample(GARAMOND), &OpenOptions::default()).unwrap()
}

/// A font of the capitals alone, drawn by `draw`.
pub fn capitals(draw: impl Fn(char) -> BezPath) -> Font {
    let font = garamond();
    let mut paths = vec![BezPath::new(); font.glyph_count()];
    ('A'..='Z').for_each(|letter| paths[font.characters()[&letter.into()]] = draw(letter));
    font.with_outlines(&paths).unwrap()
}

pub fn letter(font: &Font, letter: char) -> BezPath {
    font.outline(font.characters()[&letter.into()]).unwrap()
}

#[test]
fn a_mended_serif_reaches_its_twins_mirrored_and_no_other() {
    let other = path(&column(200.0, 80.0).to_svg().replace(",110", ",150"));
    let font = capitals(|c| if c == 'Z' { other.clone() } else { column(200.0, 80.0 + f64::from(c as u8 - b'A')) });
    let edit = "version = 2\n[[edit]]\nglyph = \"A\"\nop = \"move\"\nat = [200, 55]\nto = [200, 35]\n";
    let handles = |font: &Font, c: char| letter(font, c).to_svg().matches(",35 ").count();
    let alone = font.retouch(&EditList::parse(edit).unwrap(), false).unwrap();
    assert_eq!(['A', 'B', 'Z'].map(|c| handles(&alone, c)), [1, 0, 0]);
    let all = font.retouch(&EditList::parse(&format!("{edit}twins = true")).unwrap(), false).unwrap();
    assert!(('A'..='Y').all(|c| handles(&all, c) == 2 && kinks(&letter(&all, c)) == 0));
    assert!(distance(&letter(&all, 'Z'), &other) < 0.01);
}

#[test]
fn a_recorded_drag_along_a_stem_leaves_the_twin_at_its_other_end_as_the_typed_one_does() {
    let stem = |y: i32| {
        let (handle, top) = (y - 28, 750 - y);
        let top_handle = top + 28;
        path(&format!(
            "M30 0H360V32C297 32 240 {handle} 240 {y}V{top}C240 {top_handle} 297 718 360 718V750H30V718\
             C93 718 150 {top_handle} 150 {top}V{y}C150 {handle} 93 32 30 32Z"
        ))
    };
    let edit = "version = 2\n[[edit]]\nglyph = 'H'\nop = 'move'\nat = [150, 91]\nto = [150, 140]\ntwins = true\n";
    let folder = Folder::with(&[("e.toml", edit.as_bytes())]);
    capitals(|_| stem(91)).save(folder.path("a.otf")).unwrap();
    folder.run("retouch a.otf e.toml -o typed.otf --record r.toml");
    assert!(!folder.run("retouch a.otf r.toml -o recorded.otf").contains("r.toml"));
    let recorded = folder.read("recorded.otf");
    assert!(
        recorded == folder.read("typed.otf") && distance(&outline(&recorded, id_of(&recorded, 'H')), &stem(140)) < 0.01
    );
}

#[test]
fn a_recorded_edit_gives_the_same_shape_on_another_fit_or_a_warning() {
    let bowl = path("M250 0C390 0 470 100 470 220C470 340 380 430 250 430C120 430 30 340 30 220C30 100 110 0 250 0Z");
    let source = capitals(|c| if c == 'O' { bowl.clone() } else { BezPath::new() }).flatten(400.0).unwrap();
    let list = "version = 2\n\n[[edit]]\nglyph = \"O\"\nop = \"pull\"\nfrom = [250, 0]\nto = [470, 220]\nthrough = [[425, 45]]\n";
    let folder = Folder::with(&[("e.toml", list.as_bytes())]);
    source.save(folder.path("a.otf")).unwrap();
    folder.run("fit a.otf --grid 400 -o b.otf");
    folder.run("retouch b.otf e.toml -o c.otf --record r.toml");
    let drawn = |name: &str| outline(&folder.read(name), id_of(&folder.read(name), 'O'));
    let mend =
        |path: &BezPath| path.segments().find(|seg| seg.bounding_box().contains((400.0, 60.0))).unwrap().to_path(0.1);
    for cells in [100, 200, 300, 600] {
        let said = folder.run(&format!("fit a.otf --grid {cells} --retouch r.toml -o d.otf"));
        let result = drawn("d.otf");
        assert!(!said.contains("line 3") && distance(&mend(&drawn("c.otf")), &mend(&result)) < 0.6, "{cells}: {said}");
        assert!(joins(&result).iter().all(|(_, u, v)| u.normalize().dot(v.normalize()) > 0.999), "{}", result.to_svg());
    }
    let other = path(&bowl.to_svg().replace("C390,0 470,100", "C320,0 470,160"));
    capitals(|_| other.clone()).save(folder.path("other.otf")).unwrap();
    let said = folder.run("retouch other.otf r.toml -o d.otf");
    assert!(said.contains("warning: r.toml: line 3: glyph \"O\""), "{said}");
    assert!(folder.run("fit other.otf --retouch r.toml -o d.otf").contains("warning: r.toml: line 3"));
}

#[test]
fn the_stored_version_2_list_applies() {
    let list = EditList::parse(&String::from_utf8(fixture("version-2.toml")).unwrap()).unwrap();
    let (before, after) = (garamond(), garamond().retouch(&list, false).unwrap());
    let moved = |c: char| distance(&letter(&before, c), &letter(&after, c)).round();
    assert_eq!(['o', 'H', 'I', 'T', 'O', 'a'].map(moved), [10.0, 6.0, 6.0, 6.0, 0.0, 0.0]);
    assert!(letter(&after, 'D').to_svg().contains("C310,659 219,651 162,651"));
    assert_eq!(letter(&after, 'D').segments().count() + 1, letter(&before, 'D').segments().count());
    assert!(after.warnings().iter().all(|warning| !warning.contains("line ")), "{:?}", after.warnings());
}

#[test]
fn the_stored_version_3_list_applies_with_its_letters_composed_or_not() {
    let text = String::from_utf8(fixture("version-3.toml")).unwrap();
    for text in [text.replace('ú', "u\u{301}"), text] {
        let (before, after) = (garamond(), garamond().retouch(&EditList::parse(&text).unwrap(), false).unwrap());
        let ink = |font: &Font, c: char| letter(font, c).bounding_box();
        let advance = |c: char| after.advances()[after.characters()[&c.into()]];
        assert!(joins(&letter(&after, 'H')).iter().any(|(node, ..)| *node == (400.0, 350.0).into()));
        assert!(
            distance(&letter(&before, 'H'), &letter(&after, 'H')) > 10.0 && contours(&letter(&after, 'i')).len() == 1
        );
        assert_eq!([ink(&after, '1').x0, ink(&after, '.').width()], [-3.0, 101.0]);
        assert_eq!([ink(&after, 'u').x0, ink(&after, 'ü').x0, ink(&after, 'ú').x0], [49.0, 49.0, ink(&before, 'n').x0]);
        assert_eq!([' ', 'u', 'ù', 'ü'].map(advance), [250, 567, 567, 567]);
        assert!(distance(&letter(&before, 'O'), &letter(&after, 'O')) < 1e-9);
        assert!(after.warnings().iter().all(|warning| !warning.contains("line ")), "{:?}", after.warnings());
    }
}

#[test]
fn the_audit_finds_the_stem_the_serif_and_the_bowl_that_just_miss_their_twins() {
    let bowl = |top: f64| {
        format!(
            "M700 -12C800 -12 880 150 880 350C880 550 800 {top} 700 {top}C600 {top} 520 550 520 350C520 150 600 -12 700 -12Z"
        )
    };
    let font = capitals(|c| {
        // The stem of `W` is heavier by design.
        let stem = column(
            200.0,
            if c == 'S' {
                84.0
            } else if c == 'W' {
                100.0
            } else {
                80.0
            },
        )
        .to_svg();
        let stem = if c == 'P' { stem.replace("L200,110 C200,55", "L200,114 C200,57") } else { stem };
        path(&(stem + &bowl(if c == 'O' { 708.0 } else { 712.0 })))
    });
    let audit = font.audit(Watch::default()).unwrap();
    let found =
        |check: Check| audit.findings.iter().filter(|own| own.check == check).map(|own| own.glyph).collect::<Vec<_>>();
    assert_eq!([Check::UnevenStem, Check::UnevenPart, Check::OffOvershoot].map(found), [["S"], ["P"], ["O"]]);
}

#[test]
fn findings_are_counted_alike_whether_or_not_components_are_resolved() {
    use crate::fonts::*;
    let kinked = simple(&[&[(0, 0), (0, 600), (200, 600), (400, 601), (400, 0)]]);
    let source = true_type(1000, &[vec![], kinked, composite(&[&[OFFSET, 1, 50, 0]])], &[]);
    let folder = Folder::with(&[("a.ttf", &source)]);
    folder.run("fit a.ttf --keep-pixels -o b.otf --report r.json");
    let report = folder.json("r.json");
    let findings = report["findings"].as_object().unwrap();
    assert!(!findings.is_empty() && findings.values().all(|own| own["before"] == own["after"]), "{findings:?}");
    let audits = ["a.ttf", "b.otf"].map(|name| {
        folder.run(&format!("audit {name} --report r.json"));
        folder.json("r.json")["distinct_counts"].clone()
    });
    assert_eq!(audits[0], audits[1]);
    assert!(
        distance(&(Affine::translate((50.0, 0.0)) * outline(&source, 1)), &outline(&folder.read("b.otf"), 2)) < 0.01
    );
}
