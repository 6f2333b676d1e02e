//! `compress` as a site uses it: the same layout and pixels, subsets, folders and style sheets.

use glyphfit::kurbo::Shape;
use glyphfit::{CompressOptions, Font, OpenOptions};
use skrifa::MetadataProvider;
use skrifa::raw::TableProvider;
use skrifa::raw::tables::glyf::{CompositeGlyphFlags, Glyph};

use crate::fonts::*;
use crate::layout::Built;
use crate::support::*;

const PREP: [u8; 7] = [0xB8, 0x01, 0xFF, 0x85, 0xB0, 0x04, 0x8D];

fn open(data: &[u8]) -> Font {
    Font::from_bytes(data, &OpenOptions::default()).unwrap()
}

fn compressed(source: &[u8]) -> Vec<u8> {
    wuff::decompress_woff2(&open(source).compress(&CompressOptions::default()).unwrap().bytes).unwrap()
}

fn glyph<'a>(data: &'a [u8], id: u32) -> Option<Glyph<'a>> {
    let font = font(data);
    font.loca(None).unwrap().get_glyf(id.into(), &font.glyf().unwrap()).unwrap()
}

/// Where a shaper puts each glyph of a text, and where the text ends.
fn places(data: &[u8], text: &str) -> Vec<[i32; 2]> {
    Built { bytes: data.to_vec(), said: String::new() }.places(text)
}

#[test]
fn text_lays_out_and_is_autohinted_as_before() {
    for name in [CALADEA, HANA, INTER] {
        let (source, result) = (sample(name), compressed(&sample(name)));
        assert!(table(&result, b"glyf").unwrap().len() < table(&source, b"glyf").unwrap().len(), "{name}");
        for tag in [b"GPOS", b"GSUB", b"OS/2", b"HVAR"] {
            assert!(table(&result, tag) == table(&source, tag), "{name}");
        }
        let lengths = |data: &[u8]| {
            let (font, boxed) = (font(data), |own: Glyph| [own.x_min(), own.y_min(), own.x_max(), own.y_max()]);
            let (hhea, hmtx) = (font.hhea().unwrap(), font.hmtx().unwrap());
            let glyphs =
                Vec::from_iter((0..count(data)).map(|id| (hmtx.advance(id.into()), glyph(data, id).map(boxed))));
            (font.head().unwrap().units_per_em(), hhea.ascender(), hhea.descender(), hhea.line_gap(), glyphs)
        };
        assert!(lengths(&result) == lengths(&source), "{name}");
        for size in [12.0, 14.0, 16.0] {
            let [before, after] = [&source, &result].map(|data| autohinted(data, size));
            let moved = before.iter().zip(&after).position(|(a, b)| !a.is_empty() && distance(a, b) > 0.5);
            assert_eq!(moved, None, "{name} at {size}");
        }
    }
}

#[test]
fn extrema_stay_points() {
    let missing = |data: &[u8]| {
        let audit = serde_json::to_value(open(data).audit(glyphfit::Watch::default()).unwrap()).unwrap();
        // A slanted master has no upright extrema to keep.
        let upright = audit["findings"].as_array().unwrap().iter().filter(|own| own["location"]["slnt"] != -10.0);
        upright.filter(|own| own["check"] == "missing-extremum").count()
    };
    for name in [CALADEA, INTER] {
        assert!(missing(&compressed(&sample(name))) <= missing(&sample(name)), "{name}");
    }
}

#[test]
fn a_small_prep_stays_and_a_hinting_program_goes() {
    let unhinted = with_tables(&sample(CALADEA), &[(b"prep", PREP.into())]);
    let web = open(&unhinted).compress(&CompressOptions::default()).unwrap();
    assert_eq!(table(&wuff::decompress_woff2(&web.bytes).unwrap(), b"prep"), Some(&PREP[..]));
    assert!(!web.report.warnings.iter().any(|warning| warning.contains("prep")), "{:?}", web.report.warnings);
    let hinted = with_tables(&unhinted, &[(b"fpgm", vec![0xB0, 0, 0x2C, 0x2D])]);
    assert_eq!(table(&compressed(&hinted), b"prep"), None);
}

#[test]
fn only_the_components_that_the_source_snaps_to_pixels_are_snapped() {
    const ROUND: i32 = 4;
    let bar = |y: i32| [(60, y), (60, y + 60), (300, y + 64), (540, y + 60), (540, y), (300, y - 4)];
    let glyphs = [
        vec![],
        simple(&[&bar(300)]),
        simple(&[&bar(205), &bar(395)]),
        composite(&[&[OFFSET | ROUND, 1, 0, 50]]),
        composite(&[&[OFFSET, 1, 0, 70]]),
    ];
    let mut options = CompressOptions::default();
    options.em = glyphfit::UnitsPerEm::Exactly(2000);
    let web = open(&true_type(1000, &glyphs, &[])).compress(&options).unwrap();
    let result = wuff::decompress_woff2(&web.bytes).unwrap();
    let is_snapped = |id: u32| match glyph(&result, id) {
        Some(Glyph::Composite(own)) => {
            Some(own.components().any(|part| part.flags.contains(CompositeGlyphFlags::ROUND_XY_TO_GRID)))
        }
        _ => None,
    };
    assert_eq!([2, 3, 4].map(is_snapped), [Some(false), Some(true), Some(false)]);
}

#[test]
fn a_cff_font_keeps_its_outlines_point_for_point() {
    let (source, result) = (sample(GARAMOND), compressed(&sample(GARAMOND)));
    assert!(table(&result, b"CFF ").is_some());
    assert!((0..count(&source)).all(|id| exact(&source, id) == exact(&result, id)));
}

#[test]
fn glyph_names_go_unless_they_are_to_stay() {
    for name in [CALADEA, GARAMOND] {
        let folder = Folder::with(&[("a", &sample(name))]);
        assert!(folder.run("compress a -o b.woff2").contains("glyph names were dropped"));
        assert!(!folder.run("compress a -o c.woff2 --keep-names").contains("glyph names were dropped"));
        assert_eq!(open(&folder.read("c.woff2")).glyph_names(), open(&sample(name)).glyph_names());
        assert!(folder.read("b.woff2").len() < folder.read("c.woff2").len());
        assert!(folder.exits(1, "compare a b.woff2 --strict").contains("changes of glyph name."));
    }
}

#[test]
fn compressing_a_result_again_changes_nothing() {
    for (name, flags) in [(CALADEA, ""), (CALADEA, " --tolerance 2 --em auto"), (GARAMOND, ""), (INTER, "")] {
        let folder = Folder::with(&[("a", &sample(name))]);
        folder.run(&format!("compress a -o b.woff2{flags}"));
        let said = folder.run(&format!("compress b.woff2 -o c.woff2{flags}"));
        assert!(folder.read("b.woff2") == folder.read("c.woff2"), "{name}");
        assert!(said.contains("the same as the source"), "{said}");
    }
}

#[test]
fn a_result_that_is_subset_keeps_its_outlines() {
    let folder = Folder::with(&[("a.ttf", &sample(CALADEA))]);
    folder.run("compress a.ttf -o b.woff2");
    folder.run("compress b.woff2 -o c.woff2 --unicodes 61-7A");
    let [first, second] = ["b.woff2", "c.woff2"].map(|name| folder.read_font(name));
    assert!(
        ('a'..='z').all(|letter| outline(&first, id_of(&first, letter)) == outline(&second, id_of(&second, letter)))
    );
}

#[test]
fn a_woff2_source_is_its_own_baseline() {
    let folder = Folder::with(&[("a.ttf", &sample(CALADEA))]);
    // Without its mark, a result is a WOFF2 like any other, but packed more tightly than the plain one.
    folder.run("compress a.ttf -o b.woff2");
    let mut tight = folder.read("b.woff2");
    let mark = tight.windows(8).rposition(|bytes| bytes == b"glyphfit").unwrap();
    tight[mark] = b'x';
    folder.write("c.woff2", &tight);
    folder.run("compress c.woff2 -o d.woff2 --tolerance 0.05 --report r.json");
    let compression = &folder.json("r.json")["compression"];
    assert!(compression["plain_woff2_bytes"] == tight.len() && compression["source_is_baseline"] == true);
    assert!(folder.read("d.woff2").len() <= tight.len());
}

#[test]
fn an_instance_is_measured_against_truetype_and_names_the_axes_that_it_pins() {
    let folder = Folder::with(&[("a.ttf", &sample(INTER))]);
    let said = folder.run("compress a.ttf -o b.woff2 --instance slnt=0 --report r.json");
    assert!(said.contains("pinned at their defaults too: wght=400"), "{said}");
    let report = folder.json("r.json");
    let share = report["summary"]["bytes_after"].as_f64().unwrap()
        / report["compression"]["plain_woff2_bytes"].as_f64().unwrap();
    assert!((0.75..0.95).contains(&share) && table(&folder.read_font("b.woff2"), b"glyf").is_some(), "{share}");
}

#[test]
fn a_subset_has_its_characters_and_every_feature_that_they_reach() {
    for (name, flags) in [(CALADEA, ""), (GARAMOND, ""), (INTER, ""), (INTER, " --instance wght=400,slnt=0")] {
        let folder = Folder::with(&[("a", &sample(name)), ("t.txt", "\u{FEFF}To e\u{301}\r\nfi☃".as_bytes())]);
        let said =
            folder.run(&format!("compress a -o b.woff2 --unicodes U+41,56 --text-file t.txt --report r.html{flags}"));
        assert!(said.contains("lacks these characters of the text") && said.contains("U+2603"), "{said}");
        let result = folder.read_font("b.woff2");
        let characters =
            String::from_iter(font(&result).charmap().mappings().filter_map(|(code, _)| char::from_u32(code)));
        assert_eq!(characters, " ATVefioé", "{name}");
        assert_eq!(places(&result, "AVATo fié"), places(&sample(name), "AVATo fié"), "{name}");
        let [before, after] = [&sample(name), &result].map(|data| exact(data, id_of(data, 'é')));
        assert!(distance(&before, &after) <= 2.82 && count(&result) < 40, "{name}");
    }
}

#[test]
fn a_subset_keeps_the_pairs_of_a_kern_table_and_the_components_of_a_ufo() {
    let pairs = words(&[0, 1, 0, 20, 1, 1, 6, 0, 0, 2, 3, -80]);
    let folder = Folder::with(&[("a.ttf", &true_type(1000, &vec![triangle(); 4], &[(b"kern", pairs)]))]);
    folder.run("compress a.ttf -o b.woff2 --unicodes 42-43");
    assert_eq!(places(&folder.read_font("b.woff2"), "BC"), [[0, 0], [520, 0], [1120, 0]]);

    folder.write("c.ttf", sample(CALADEA));
    folder.run("fit c.ttf -o c.ufo");
    folder.run("compress c.ufo -o c.woff2 --unicodes E9");
    let result = folder.read_font("c.woff2");
    let [before, after] = [&sample(CALADEA), &result].map(|data| outline(data, id_of(data, 'é')));
    assert!(distance(&before, &after) <= 2.0 && before.bounding_box().height() > 600.0);
}

#[test]
fn a_bad_subset_is_refused_with_its_cause() {
    let folder = Folder::with(&[("a.ttf", &sample(CALADEA)), ("latin.txt", b"caf\xE9"), ("empty.txt", b"")]);
    folder.refuses("compress a.ttf -o b.woff2 --unicodes 20-ZZ", &["20-ZZ", "U+20-7E"]);
    folder.refuses("compress a.ttf -o b.woff2 --unicodes 4E00", &["a.ttf", "none of the characters"]);
    folder.refuses("compress a.ttf -o b.woff2 --text-file empty.txt", &["a.ttf", "none of the characters"]);
    folder.refuses("compress a.ttf -o b.woff2 --text-file latin.txt", &["latin.txt", "UTF-8"]);
    folder.refuses("compress a.ttf -o b.woff2 --text-file none.txt", &["none.txt"]);
    folder.refuses("compress a.ttf -o b.woff2 --text-file empty.txt --css empty.txt", &["empty.txt"]);
    assert!(!folder.path("b.woff2").exists());
}

#[test]
fn a_folder_gets_a_total_each_warning_once_and_a_style_sheet() {
    let (caladea, inter) = (sample(CALADEA), sample(INTER));
    let folder = Folder::with(&[
        ("in/a #1.ttf", &caladea),
        ("in/b.bin", &inter),
        ("in/a #1.otf", &caladea),
        ("in/OFL.txt", b"true text"),
        ("css/x", b""),
    ]);
    let said = folder.run("compress in -o out --css css/fonts.css --unicodes 41-43,E9");
    assert_eq!(folder.list("out"), ["a #1.woff2", "b.woff2"]);
    let total = folder.read("out/a #1.woff2").len() + folder.read("out/b.woff2").len();
    assert!(said.contains("Total of 2 fonts") && said.replace(',', "").contains(&format!("→ {total} bytes")), "{said}");
    assert!(
        said.matches("glyph names were dropped").count() == 1 && said.contains("another format: a #1.otf"),
        "{said}"
    );
    let css = folder.text("css/fonts.css");
    let expected = [
        "font-family: \"Caladea\";\n  src: url(\"../out/a%20%231.woff2\") format(\"woff2\");\n  font-weight: 400;\n  font-style: normal;",
        "font-weight: 100 900;\n  font-style: oblique 0deg 10deg;",
        "unicode-range: U+41-43, U+E9;",
    ];
    assert!(expected.iter().all(|part| css.contains(part)), "{css}");

    folder.refuses("compress css -o out", &["css", "no font"]);
    folder.write("in/c.ttf", "no font");
    folder.refuses("compress in -o out --css other.css", &["c.ttf", "1 of 3"]);
    assert!(!folder.path("other.css").exists());
}

#[test]
fn a_family_name_stays_text_in_a_style_sheet() {
    let name = "x\"; } </style>\\\né";
    let text: Vec<u8> = name.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let names = [words(&[0, 1, 18, 3, 1, 0x409, 1, text.len() as i32, 0]), text].concat();
    let web = open(&true_type(1000, &[vec![], triangle()], &[(b"name", names)]))
        .compress(&CompressOptions::default())
        .unwrap();
    let css = web.font_face("a\").woff2");
    assert!(
        css.is_ascii() && css.matches('"').count() == 6 && css.matches('}').count() == 1 && !css.contains('<'),
        "{css}"
    );
}

#[test]
fn a_larger_result_can_fail_the_command() {
    let folder = Folder::with(&[("a.ttf", &sample(CALADEA))]);
    folder.run("compress a.ttf -o b.woff2 --fail-if-larger");
    let said = folder.exits(1, "compress b.woff2 -o c.woff2 --em 16000 --tolerance 0.1 --fail-if-larger --css c.css");
    assert!(
        said.contains("would be larger") && !folder.path("c.woff2").exists() && !folder.path("c.css").exists(),
        "{said}"
    );
}
