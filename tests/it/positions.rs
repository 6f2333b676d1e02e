//! Marks, joins and kerning stay where they were through every command, and `compare` sees it if they do not.

use write_fonts::from_obj::ToOwnedTable;
use write_fonts::read::{FontRef, TableProvider};
use write_fonts::tables::gpos::{AnchorTable, Gpos, MarkBasePos, PositionLookup};

use crate::fonts::*;
use crate::layout::Built;
use crate::sources::{Ufo, rectangle};
use crate::support::*;

const LETTERS: &str = "a=a b=b c=c acutecomb=\u{301} dotcomb=\u{323}";
const MARKS: &str = "markClass dotcomb <anchor 100 0> @below; markClass acutecomb <anchor 100 500> @above;
    feature mark { pos base [a b c] <anchor 300 -20> mark @below <anchor 320 720> mark @above; } mark;";

fn built(ufo: &Ufo) -> Vec<u8> {
    let folder = ufo.folder();
    folder.run("fit a.ufo -o a.ttf");
    folder.read("a.ttf")
}

fn places(font: &[u8], text: &str) -> Vec<[i32; 2]> {
    Built { bytes: font.to_vec(), said: String::new() }.places(text)
}

fn space(glyph: &str, left: i32) -> String {
    format!("version = 3\n[[edit]]\nglyph = \"{glyph}\"\nop = \"space\"\nleft = {left}\n")
}

fn respaced(font: &[u8], glyph: &str, left: i32) -> Vec<u8> {
    let folder = Folder::with(&[("a.ttf", font), ("e.toml", space(glyph, left).as_bytes())]);
    folder.run("retouch a.ttf e.toml -o b.ttf");
    folder.read("b.ttf")
}

/// A GPOS whose one feature has one lookup, of one subtable.
fn gpos(feature: &[u8; 4], kind: i32, subtable: &[i32]) -> (&'static [u8; 4], Vec<u8>) {
    let scripts = [&words(&[1])[..], b"DFLT", &words(&[8, 4, 0, 0, -1, 1, 0])].concat();
    let features = [&words(&[1])[..], feature, &words(&[8, 0, 1, 0])].concat();
    (b"GPOS", [words(&[1, 0, 10, 30, 44]), scripts, features, words(&[1, 4, kind, 0, 1, 8]), words(subtable)].concat())
}

#[test]
fn an_anchor_that_names_a_point_keeps_its_own_coordinates_in_every_command() {
    let source = built(&Ufo::new(LETTERS, MARKS));
    let mut table: Gpos = FontRef::new(&source).unwrap().gpos().unwrap().to_owned_table();
    let PositionLookup::MarkToBase(lookup) = &mut *table.lookup_list.as_mut().unwrap().lookups[0] else { panic!() };
    let MarkBasePos::Format1(subtable) = &mut *lookup.subtables[0] else { panic!() };
    subtable.base_array.base_records[0].base_anchors[1] = Some(AnchorTable::format_2(320, 720, 2)).into();
    let source = with_tables(&source, &[(b"GPOS", write_fonts::dump_table(&table).unwrap())]);
    let folder = Folder::with(&[("a.ttf", &source), ("e.toml", space("c", 90).as_bytes())]);
    for command in ["fit a.ttf", "retouch a.ttf e.toml", "compress a.ttf --em keep"] {
        folder.run(&format!("{command} -o b.woff2"));
        assert_eq!(places(&folder.read_font("b.woff2"), "a\u{301}")[1], [220, 220], "{command}");
    }
}

#[test]
fn respacing_a_letter_moves_no_mark_of_another_if_a_class_is_unused() {
    // The acute is in class 1, and no mark is in class 0. The bases are a and b.
    let [marks, bases] = [[1, 1, 4].as_slice(), &[1, 2, 1, 2]];
    let mark_array = [1, 1, 6, 1, 100, 500];
    let base_array = [2, 10, 16, 10, 22, 1, 0, -99, 1, 320, 720, 1, 330, 730];
    let subtable = [&[1, 12, 18, 2, 26, 38], marks, bases, &mark_array, &base_array].concat();
    let source = with_tables(&built(&Ufo::new(LETTERS, MARKS)), &[gpos(b"mark", 4, &subtable)]);
    let acutes = |font: &[u8]| ["a\u{301}", "b\u{301}"].map(|text| places(font, text)[1]);
    assert_eq!(acutes(&source), [[220, 220], [230, 230]]);
    assert_eq!(acutes(&respaced(&source, "a", 140)), [[260, 220], [230, 230]]);
}

#[test]
fn scaling_changes_no_glyph_number_that_shares_its_bytes_with_a_length() {
    // The one pair of A is with glyph 2, by -40. Its value is also the count of the coverage that follows.
    let glyphs = [vec![], triangle(), triangle(), triangle(), triangle()];
    let shared = [1, 16, 4, 0, 1, 12, 1, 2, 1, 1, 1];
    let source = true_type(1000, &glyphs, &[gpos(b"kern", 2, &shared)]);
    assert_eq!(kerning(&source, 1, 2), 1);
    let folder = Folder::with(&[("a.ttf", &source)]);
    folder.run("compress a.ttf -o b.woff2 --em 2000");
    assert_eq!([2, 4].map(|second| kerning(&folder.read_font("b.woff2"), 1, second)), [2, 0]);
}

#[test]
fn an_accented_i_follows_its_letter_and_a_ligature_follows_none() {
    let ufo = Ufo::new("i=i j=j dotlessi=ı acute=´ iacute=í ij=ĳ", "").drawn("acute", &[rectangle(250, 750, 350, 850)]);
    let ufo = ufo.built("iacute", &[("dotlessi", 0.0, 0.0), ("acute", 0.0, 0.0)]);
    let source = built(&ufo.built("ij", &[("i", -250.0, 0.0), ("j", 250.0, 0.0)]));
    for leader in ["i", "dotlessi"] {
        let result = respaced(&source, leader, 160);
        let left = |letter| glyphfit::kurbo::Shape::bounding_box(&outline(&result, id_of(&result, letter))).x0;
        assert_eq!([left('í'), left('ĳ')], [160.0, -150.0], "{leader}");
        assert_eq!(places(&result, "íĳ"), [[0, 0], [660, 0], [1260, 0]], "{leader}");
    }
}

#[test]
fn a_colour_glyph_is_not_respaced_without_its_layers() {
    let colour = (b"COLR", words(&[0, 1, 0, 14, 0, 20, 1, 1, 0, 1, 2, 0]));
    let source = true_type(1000, &[vec![], triangle(), triangle()], &[colour]);
    let folder = Folder::with(&[("a.ttf", &source), ("e.toml", space("A", 150).as_bytes())]);
    folder.refuses("retouch a.ttf e.toml -o b.ttf", &["e.toml: line", "colour layers"]);
}

#[test]
fn a_strict_comparison_fails_a_moved_mark_or_join_and_says_so() {
    let joins = "feature curs { pos cursive a <anchor 0 0> <anchor 600 40>; } curs;";
    let code = format!("{MARKS}{joins}");
    for (changed, kind) in
        [(code.replace("320 720", "320 760"), "mark"), (code.replace("600 40", "600 90"), "cursive-join")]
    {
        let [before, after] = [&code, &changed].map(|code| built(&Ufo::new(LETTERS, code)));
        let folder = Folder::with(&[("a.ttf", &before), ("b.ttf", &after)]);
        let said = folder.exits(1, "compare a.ttf b.ttf --tolerance 1 --strict --report r.json --report r.html");
        let report = folder.json("r.json");
        assert!(report["changes"].as_array().unwrap().iter().all(|change| change["kind"] == kind), "{report}");
        for verdict in [said, folder.text("r.html")] {
            assert!(verdict.contains("The strict comparison fails") && !verdict.contains("Every glyph is within"));
        }
        assert!(folder.run("compare a.ttf b.ttf --tolerance 1").contains("Every glyph is within"));
    }
}

#[test]
fn a_strict_comparison_passes_layout_that_was_only_scaled() {
    let folder = Folder::with(&[("a.ttf", &built(&Ufo::new(LETTERS, MARKS)))]);
    folder.run("compress a.ttf -o b.woff2 --tolerance 2 --em 613 --keep-names");
    assert!(folder.run("compare a.ttf b.woff2 --tolerance 2 --strict").contains("Nothing else has changed"));
}

#[test]
fn only_a_name_with_the_prefix_of_kerning_is_a_group() {
    let source = built(&Ufo::new("A=A B=B V=V", "").group("A", "A B").kern("A", "V", -80.0));
    assert_eq!([1, 2].map(|first| kerning(&source, first, 3)), [-80, 0]);
}

#[test]
fn anchors_join_a_class_of_marks_that_the_code_has_begun() {
    let ufo = Ufo::new(LETTERS, "markClass acutecomb <anchor 100 500> @mark_top;");
    let source = built(&ufo.anchor("a", "top", 320, 720).anchor("dotcomb", "_top", 100, 0));
    assert_eq!(places(&source, "a\u{301}")[1], [220, 220]);
}

#[test]
fn feature_code_that_does_not_compile_gives_no_font() {
    let folder = Ufo::new(LETTERS, "feature liga { sub a b by missing; } liga;").folder();
    folder.refuses("fit a.ufo -o a.otf", &["a.ufo", "do not compile", "missing"]);
    folder.run("fit a.ufo -o b.ufo");
    assert_eq!(folder.list(""), ["a.ufo", "b.ufo"]);
}
