//! A font from a UFO shapes as fontmake's build does. It is shaped here by `harfrust`, a port of HarfBuzz.

use harfrust::{Buffer, Direction, ShapeOptions, ShaperFont};
use norad::fontinfo::NameRecord;
use serde_json::json;

use crate::sources::Ufo;
use crate::support::*;

const SYSTEMS: &str = "languagesystem DFLT dflt; languagesystem latn dflt; languagesystem arab dflt;\n";
const LATIN: &str = "A=A V=V T=T period=. acutecomb=\u{301}";
const ARABIC: &str = "A=A period=. alef=ا beh=ب lam=ل one=١ two=٢ tooth bowl joined";
const WRITERS: &str = "com.github.googlei18n.ufo2ft.featureWriters";

pub struct Built {
    pub bytes: Vec<u8>,
    pub said: String,
}

impl Built {
    fn of(ufo: &Ufo) -> Self {
        let folder = ufo.folder();
        let said = folder.run("fit a.ufo -o a.otf");
        Self { bytes: folder.read("a.otf"), said }
    }

    /// Where each glyph is drawn, from the left, and then where the line ends.
    pub fn places(&self, text: &str) -> Vec<[i32; 2]> {
        self.places_in(text, None)
    }

    fn places_in(&self, text: &str, language: Option<&str>) -> Vec<[i32; 2]> {
        let (font, mut buffer) = (harfrust::Font::new(self.bytes.clone(), 0).unwrap(), Buffer::new());
        buffer.push_str(text);
        buffer.set_language(language.map(|tag| tag.parse().unwrap()));
        // A program would have learnt this from the bidirectional algorithm.
        if text.starts_with(char::is_numeric) {
            buffer.set_direction(Direction::LeftToRight);
        }
        buffer.guess_segment_properties();
        harfrust::shape(&ShaperFont::new(&font), &mut buffer, ShapeOptions::default()).unwrap();
        let (mut places, mut x) = (vec![], 0);
        for position in buffer.glyph_positions() {
            places.push([x + position.x_offset, position.y_offset]);
            x += position.x_advance;
        }
        [places, vec![[x, 0]]].concat()
    }

    /// What kerning adds between the leftmost glyph and the rightmost.
    fn kerning(&self, text: &str) -> i32 {
        let places = self.places(text);
        places[places.len() - 2][0] - places[0][0] - 600
    }
}

fn accented(features: &str) -> Ufo {
    let ufo = Ufo::new(LATIN, &format!("{SYSTEMS}{features}")).anchor("acutecomb", "_top", 100, 500);
    ufo.anchor("V", "top", 300, 700).anchor("T", "top", 300, 700).kern("V", "A", -80.0)
}

fn joining() -> Ufo {
    let code = "feature init { sub beh by tooth; } init; feature fina { sub beh by bowl; } fina;
        feature rlig { sub lam alef by joined; } rlig;";
    Ufo::new(ARABIC, &format!("{SYSTEMS}{code}"))
}

#[test]
fn letters_kern_across_accents_and_marks_kern_if_they_have_their_category() {
    let ufo = accented("").kern("T", "acutecomb", 20.0);
    let built = Built::of(&ufo);
    assert_eq!([built.kerning("V\u{301}A"), built.places("T\u{301}")[2][0]], [-80, 600]);
    assert!(built.said.contains("these marks are not kerned"), "{}", built.said);

    let categories = json!({"A": "base", "V": "base", "T": "base", "acutecomb": "mark"});
    let mut ufo = ufo.with_lib("public.openTypeCategories", categories);
    let built = Built::of(&ufo);
    assert_eq!([built.kerning("V\u{301}A"), built.places("T\u{301}")[2][0]], [-80, 620]);
    // A mark with an advance stands between the letters.
    ufo.glyph("acutecomb").width = 50.0;
    assert_eq!(Built::of(&ufo).kerning("V\u{301}A"), 0);
}

#[test]
fn kerning_runs_the_way_of_its_script_whatever_the_groups_and_the_names() {
    let ufo = joining().group("public.kern2.stops", "period alef").kern("A", "public.kern2.stops", -100.0);
    let built = Built::of(&ufo.kern("joined", "period", -80.0).kern("one", "two", -30.5));
    assert_eq!(built.places("A."), [[0, 0], [500, 0], [1100, 0]]);
    assert_eq!(built.places("لا."), [[0, 0], [520, 0], [1120, 0]]);
    // Digits run from left to right, and a half is rounded up.
    assert_eq!(built.kerning("١٢"), -30);
}

#[test]
fn hundreds_of_groups_on_each_side_compile_as_data_or_as_code() {
    let character = |index: u32| char::from_u32(0x4E00 + index).unwrap();
    let glyphs: String = (0..400).map(|index| format!("g{index}={} ", character(index))).collect();
    let mut ufo = Ufo::new(&glyphs, "");
    for first in 0..400 {
        let [left, right] = [1, 2].map(|side| format!("public.kern{side}.k{first}"));
        ufo = ufo.group(&left, &format!("g{first}")).group(&right, &format!("g{first}"));
        for step in 0..20 {
            ufo = ufo.kern(&left, &format!("public.kern2.k{}", (7 * first + 13 * step) % 400), f64::from(-10 - step));
        }
    }
    let mut as_code = Ufo::new(&glyphs, "feature kern {\n");
    for (first, row) in &ufo.0.kerning {
        for (second, value) in row {
            as_code.0.features += &format!("pos [{}] [{}] {value};\n", ufo.0.groups[first][0], ufo.0.groups[second][0]);
        }
    }
    as_code.0.features += "} kern;";
    for built in [&ufo, &as_code].map(Built::of) {
        let pairs = [[0, 0], [200, 213], [399, 240], [399, 241]];
        assert_eq!(pairs.map(|pair| built.kerning(&String::from_iter(pair.map(character)))), [-10, -11, -29, 0]);
    }
}

#[test]
fn the_names_of_features_replace_none_of_the_font() {
    let mut ufo = Ufo::new(LATIN, "feature ss01 { featureNames { name \"Set\"; }; sub A by V; } ss01;");
    let own = NameRecord { name_id: 256, platform_id: 3, encoding_id: 1, language_id: 0x409, string: "Own".into() };
    ufo.0.font_info.open_type_name_records = Some(vec![own]);
    let built = Built::of(&ufo);
    assert_eq!([256, 257].map(|id| name_entry(&built.bytes, id)), ["Own", "Set"]);
}

#[test]
fn each_language_and_an_indic_script_get_their_kerning_and_marks() {
    let code = "languagesystem DFLT dflt; languagesystem latn dflt; languagesystem latn TRK; languagesystem dev2 dflt;";
    let ufo = Ufo::new("A=A V=V ka=क ga=ग ucomb=\u{941}", code).kern("V", "A", -80.0).kern("ka", "ga", -40.0);
    let built = Built::of(&ufo.anchor("ka", "bottom", 300, -20).anchor("ucomb", "_bottom", 100, 0));
    assert_eq!(built.places_in("VA", Some("tr"))[1], [520, 0]);
    assert_eq!(built.places("कुग")[1..3], [[200, -20], [560, 0]]);
    let has = |tag: &[u8]| table(&built.bytes, b"GPOS").unwrap().windows(4).any(|own| own == tag);
    assert!(has(b"dist") && has(b"blwm") && !has(b"mark"));
}

#[test]
fn a_script_that_is_kerned_but_not_declared_is_named() {
    let mut ufo = accented("");
    ufo.0.features.clear();
    assert!(Built::of(&ufo).said.contains("need a languagesystem: latn"));
    assert!(!Built::of(&accented("")).said.contains("warning"));
}

#[test]
fn an_anchor_that_meets_no_other_leaves_a_letter_its_advance() {
    let ufo = Ufo::new("A=A A.alt", "feature calt { sub A by A.alt; } calt;").anchor("A.alt", "_connect", 0, 0);
    assert_eq!(Built::of(&ufo).places("A")[1], [600, 0]);
    let built = Built::of(&accented("").anchor("period", "_top", 0, 0));
    assert!(built.said.contains("lose their advances") && built.said.contains("period"), "{}", built.said);
}

#[test]
fn cursive_anchors_join_in_the_direction_of_their_script_or_their_names() {
    for (suffix, heights) in [("", [0, -100]), (".1", [0, -100]), (".LTR", [100, 0])] {
        let ufo = joining().anchor("tooth", &format!("exit{suffix}"), 0, 100);
        let places = Built::of(&ufo.anchor("bowl", &format!("entry{suffix}"), 600, 0)).places("بب");
        assert_eq!([places[0][1], places[1][1]], heights, "{suffix}");
    }
}

#[test]
fn generated_rules_go_where_the_marker_stands() {
    let own = "pos base T <anchor 300 900> mark @OWN;";
    for (body, heights) in [
        (format!("# Automatic Code\n{own}"), [200, 400]),
        (format!("{own}\n# Automatic Code End\n"), [200, 200]),
        (format!("lookup inner {{\n# Automatic Code\n{own} }} inner;"), [0, 400]),
    ] {
        let built = Built::of(&accented(&format!(
            "markClass acutecomb <anchor 100 500> @OWN; feature mark {{\n{body}}} mark;"
        )));
        assert_eq!(["V\u{301}", "T\u{301}"].map(|text| built.places(text)[1][1]), heights, "{body}");
    }
}

#[test]
fn the_feature_writers_of_the_lib_are_followed_or_named() {
    let ufo = || accented("feature kern { pos V T 10; } kern;");
    let built = Built::of(&ufo());
    assert!(built.kerning("VA") == 0 && built.said.contains("its kerning was left out"), "{}", built.said);

    let appending = json!({"class": "KernFeatureWriter", "options": {"mode": "append", "quantization": 25}});
    let built = Built::of(&ufo().with_lib(WRITERS, json!([appending, {"module": "ours", "class": "OwnWriter"}])));
    assert_eq!([built.kerning("VA"), built.kerning("VT"), built.places("V\u{301}")[1][1]], [-75, 10, 0]);
    assert!(built.said.contains("featureWriters") && built.said.contains("OwnWriter"), "{}", built.said);
}

#[test]
fn marks_find_the_letters_of_a_ligature_each_other_and_their_context() {
    let code = format!("{SYSTEMS}feature liga {{ lookupflag IgnoreMarks; sub A V by A+V:1; }} liga;");
    let mut ufo = Ufo::new(&format!("{LATIN} A+V:1"), &code)
        .anchor("A+V:1", "top_1", 100, 700)
        .anchor("A+V:1", "top_2", 400, 750);
    ufo = ufo.anchor("acutecomb", "_top", 100, 500).anchor("acutecomb", "top", 100, 650);
    ufo = ufo.anchor("T", "top", 300, 700).anchor("T", "*top", 300, 800);
    ufo.glyph("T").anchors[1].replace_lib([("GPOS_Context", "period *")].into_iter().collect());
    let built = Built::of(&ufo);
    assert_eq!(built.places("A\u{301}V\u{301}")[1..3], [[0, 200], [300, 250]]);
    assert_eq!(built.places("T\u{301}\u{301}")[1..3], [[200, 200], [200, 350]]);
    assert_eq!(built.places("T.T\u{301}")[3], [1400, 300]);
}

#[test]
fn any_name_can_be_kerned_and_code_is_read_with_any_line_breaks() {
    let names = ["a~b", "^x", ":z", "a/b", "é", "1a", "-", "sub", "NULL", "x!", "*", "a#b", ".null", "A-V"];
    let glyphs: String = names.iter().zip('一'..).map(|(name, character)| format!("{name}={character} ")).collect();
    for end in ["\n", "\r\n", "\r"] {
        let code = format!("# A comment.{end}feature ccmp {{ sub a~b ^x by x!; sub \\.null by \\sub; }} ccmp;");
        let ufo =
            names.iter().fold(Ufo::new(&format!("{glyphs} A=A V=V"), &code), |ufo, name| ufo.kern(name, "A", -5.0));
        let built = Built::of(&ufo);
        assert!(('一'..).take(names.len()).all(|character| built.kerning(&format!("A{character}A")) == 595));
        assert_eq!(built.places("一丁").len(), 2);
    }
}

#[test]
fn composites_get_the_anchors_of_their_parts_if_the_lib_asks() {
    // The accent reaches A through a glyph that is not exported.
    let mut ufo = accented("").anchor("acutecomb", "top", 100, 650).built("period", &[("acutecomb", 200.0, 0.0)]);
    ufo = ufo
        .built("A", &[("V", 0.0, 0.0), ("period", 0.0, 200.0)])
        .with_lib("public.skipExportGlyphs", json!(["period"]));
    assert_eq!(Built::of(&ufo).places("A\u{301}")[1], [600, 0]);
    let built = Built::of(&ufo.with_lib("com.github.googlei18n.ufo2ft.filters", json!([{"name": "propagateAnchors"}])));
    assert!(built.places("A\u{301}")[1] == [200, 350] && !built.said.contains("warning"), "{}", built.said);
}

#[test]
fn layout_is_compiled_only_for_a_binary() {
    // Spelled out, these exceptions are more pairs than the limit allows.
    let names: Vec<String> = (0..2300).map(|index| format!("g{index}")).collect();
    let mut ufo = Ufo::new(&names.join(" "), "").group("public.kern2.all", &names.join(" "));
    for name in &names {
        ufo = ufo.kern(name, "public.kern2.all", -10.0).drawn(name, &[]);
    }
    let folder = ufo.folder();
    folder.run("audit a.ufo");
    folder.run("fit a.ufo -o b.ufo");
    folder.refuses("fit a.ufo -o a.otf", &["a.ufo", "limit of 5000000 pairs"]);
}

#[test]
fn kerning_on_the_second_glyph_reaches_a_ufo_and_what_is_no_kerning_is_named() {
    for (rule, value, is_lost) in
        [("pos A <0 0 0 0> V <-80 0 -80 0>;", -80.0, false), ("pos A V <0 30 -20 0>;", -20.0, true)]
    {
        let folder = Ufo::new(LATIN, &format!("feature kern {{ {rule} }} kern;")).folder();
        folder.run("fit a.ufo -o a.otf");
        assert_eq!(folder.run("fit a.otf -o b.ufo").contains("kerning that is not"), is_lost);
        assert_eq!(norad::Font::load(folder.path("b.ufo")).unwrap().kerning_resolver().get("A", "V"), Some(value));
    }
}
