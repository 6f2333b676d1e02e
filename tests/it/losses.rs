//! Characters, names, layout and fills are carried over, or a warning names them.

use glyphfit::kurbo::Shape;
use glyphfit::{Fill, FitOptions, Font, OpenOptions};

use crate::fonts::*;
use crate::support::*;

fn letters(extra: &[(&[u8; 4], Vec<u8>)]) -> Vec<u8> {
    with_tables(&true_type(1000, &[vec![], triangle(), triangle(), triangle()], &[]), extra)
}

/// A `name` table from each record's platform, encoding, language, number and bytes.
fn names(records: &[([i32; 4], &[u8])]) -> (&'static [u8; 4], Vec<u8>) {
    let (mut table, mut storage) = (words(&[0, records.len() as i32, 6 + 12 * records.len() as i32]), vec![]);
    for (key, text) in records {
        table.extend([words(key), words(&[text.len() as i32, storage.len() as i32])].concat());
        storage.extend(*text);
    }
    (b"name", [table, storage].concat())
}

#[test]
fn old_character_maps_become_unicode() {
    let mac = words(&[0, 1, 1, 0, 0, 12, 6, 14, 0, 0x80, 2, 1, 2]);
    // Shift-JIS in format 2: the first byte 0x88 leads to 0x9F.
    let mut keys = [0; 256];
    keys[0x88] = 8;
    let japanese =
        [words(&[0, 1, 3, 2, 0, 12, 2, 538, 0]), words(&keys), words(&[0x41, 1, 0, 10, 0x9F, 1, 0, 4, 1, 2])].concat();
    for (cmap, text) in [(mac, "ÄÅ"), (japanese, "A亜")] {
        let fitted = fit_file(&letters(&[(b"cmap", cmap)]), &FitOptions::default()).unwrap();
        assert_eq!(text.chars().map(|c| id_of(&fitted.bytes, c)).collect::<Vec<_>>(), [1, 2]);
    }
}

#[test]
fn a_symbol_cmap_hides_no_character_of_the_unicode_one() {
    let both = words(&[0, 2, 3, 0, 0, 20, 3, 1, 0, 32, 6, 12, 0, 0xF041, 1, 1, 6, 14, 0, 0x41, 2, 1, 2]);
    let folder = Folder::with(&[("a.ttf", &letters(&[(b"cmap", both), post(&[".notdef", "A", "B", "C"])]))]);
    folder.run("fit a.ttf -o a.ufo");
    let ufo = norad::Font::load(folder.path("a.ufo")).unwrap();
    assert_eq!(
        ["A", "B"].map(|name| String::from_iter(ufo.get_glyph(name).unwrap().codepoints.iter())),
        ["A\u{F041}", "B"]
    );
}

#[test]
fn a_glyph_name_beyond_ascii_shifts_no_other() {
    let (tag, mut table) = post(&[".notdef", "x.one", "b.two", "c.three"]);
    let at = table.iter().position(|&byte| byte == b'x').unwrap();
    table[at] = 0xE9;
    let fitted = fit_file(&letters(&[(tag, table)]), &FitOptions::default()).unwrap();
    assert_eq!(
        Font::from_bytes(&fitted.bytes, &OpenOptions::default()).unwrap().glyph_names()[1..],
        ["uni00E9.one", "b.two", "c.three"]
    );
    assert!(fitted.report.warnings.concat().contains("é.one"));
}

#[test]
fn renaming_keeps_other_records_and_gives_distinct_postscript_names() {
    let notice: &[u8] = b"\x92\x98\x8d\xec\x8c\xa0";
    let source = letters(&[names(&[
        ([1, 1, 11, 0], notice),
        ([3, 1, 0x407, 2], b"\0F\0e\0t\0t"),
        ([3, 1, 0x409, 1], b"\0O\0l\0d"),
        ([3, 1, 0x409, 2], b"\0B\0o\0l\0d"),
    ])]);
    let folder = Folder::with(&[("a.ttf", &source)]);
    let [first, second] = ["明朝", "Шрифт"].map(|family| {
        folder.run(&format!("fit a.ttf -o b.otf --family-name {family}"));
        let data = folder.read("b.otf");
        assert_eq!(name_entry(&data, 1), family);
        assert!(
            [notice, b"\0F\0e\0t\0t"]
                .iter()
                .all(|text| table(&data, b"name").unwrap().windows(text.len()).any(|part| part == *text))
        );
        name_entry(&data, 6)
    });
    assert!(
        first != second && first.is_ascii() && first.starts_with("Font") && first.ends_with("-Bold"),
        "{first} {second}"
    );
    folder.run("fit a.ttf -o b.otf --postscript-name Mine-Bd");
    assert_eq!([1, 6].map(|id| name_entry(&folder.read("b.otf"), id)), ["Old", "Mine-Bd"]);
    folder.refuses("fit a.ttf -o b.otf --postscript-name A(b)", &["PostScript name"]);
}

#[test]
fn a_kern_table_becomes_gpos_unless_that_would_misplace_marks() {
    let kern = (b"kern", words(&[0, 1, 0, 20, 1, 1, 6, 0, 0, 1, 2, -80]));
    assert_eq!(
        kerning(&fit_file(&letters(std::slice::from_ref(&kern)), &FitOptions::default()).unwrap().bytes, 1, 2),
        -80
    );
    let with_acute = (b"cmap", words(&[0, 1, 3, 1, 0, 12, 6, 12, 0, 0x301, 1, 3]));
    let fitted = fit_file(&letters(&[kern, with_acute]), &FitOptions::default()).unwrap();
    assert!(table(&fitted.bytes, b"GPOS").is_none() && fitted.report.warnings.concat().contains("combining marks"));
}

#[test]
fn a_caret_that_names_a_point_gets_its_place_and_an_anchor_keeps_its_own() {
    let gdef = words(&[1, 0, 0, 0, 12, 0, 6, 1, 12, 1, 1, 1, 1, 4, 2, 2]);
    let gpos = words(&[1, 0, 10, 12, 14, 0, 0, 1, 4, 3, 0, 1, 8, 1, 10, 1, 16, 0, 1, 1, 1, 2, 7, 7, 1]);
    let fitted = fit_file(&letters(&[(b"GDEF", gdef), (b"GPOS", gpos)]), &FitOptions::default()).unwrap().bytes;
    assert!(table(&fitted, b"GDEF").unwrap().windows(4).any(|caret| caret == words(&[1, 300])));
    assert!(table(&fitted, b"GPOS").unwrap().ends_with(&words(&[1, 7, 7])));
}

#[test]
fn a_colour_glyph_keeps_the_points_that_give_its_box() {
    let colour = (b"COLR", words(&[0, 1, 0, 14, 0, 20, 1, 1, 0, 1, 2, 0]));
    let source = true_type(1000, &[vec![], simple(&[&[(100, 0)], &[(500, 700)]]), triangle()], &[colour]);
    let bounds = outline(&fit_file(&source, &FitOptions::default()).unwrap().bytes, 1).bounding_box();
    assert_eq!((bounds.width(), bounds.y0, bounds.y1), (400.0, 0.0, 700.0));
}

#[test]
fn contours_that_run_the_wrong_way_are_named_and_can_be_mended() {
    let counter = "M0 0 H500 V500 H0 Z M100 100 H400 V400 H100 Z";
    let cross = "M0 200 H500 V300 H0 Z M200 0 V500 H300 V0 Z";
    let theta = "M0 0 H500 V500 H0 Z M100 100 V400 H400 V100 Z M50 200 H450 V300 H50 Z";
    let is_inked = |svg: &str, fill: Fill| {
        let mut options = FitOptions::default();
        options.fill = fill;
        fit_path(&path(svg), 1000.0, &options).unwrap().winding((250.0, 250.0).into()) != 0
    };
    assert_eq!(
        [counter, cross, theta].map(|svg| [Fill::NonZero, Fill::EvenOdd, Fill::Repair].map(|fill| is_inked(svg, fill))),
        [[true, false, false], [false, false, true], [true, true, true]]
    );

    let font =
        Font::from_bytes(&letters(&[post(&[".notdef", "o", "plus", "theta"])]), &OpenOptions::default()).unwrap();
    let font = font.with_outlines(&["", counter, cross, theta].map(path)).unwrap();
    let warnings = fit(&font, &FitOptions::default()).unwrap().report.warnings;
    assert!(
        warnings.iter().any(|warning| warning.contains("wrong way") && warning.ends_with(": o, plus")),
        "{warnings:?}"
    );
}

#[test]
fn compare_lists_what_changed_around_the_outlines() {
    let kern = |value| (b"kern", words(&[0, 1, 0, 20, 1, 1, 6, 0, 0, 1, 2, value]));
    let before = letters(&[kern(-80), post(&[".notdef", "A", "B", "C"])]);
    let mut hhea = table(&before, b"hhea").unwrap().to_vec();
    hhea[9] += 50;
    let mut head = table(&before, b"head").unwrap().to_vec();
    head[45] = 1;
    let only_two = words(&[0, 1, 3, 1, 0, 12, 6, 14, 0, 0x41, 2, 1, 2]);
    let after = letters(&[
        kern(-20),
        post(&[".notdef", "A", "Bee", "C"]),
        (b"hhea", hhea),
        (b"head", head),
        (b"cmap", only_two),
    ]);
    let folder = Folder::with(&[("a.ttf", &before), ("b.ttf", &after)]);
    folder.run("compare a.ttf a.ttf --strict");
    folder.run("compare a.ttf b.ttf --tolerance 1 --report c.json");
    folder.exits(1, "compare a.ttf b.ttf --strict");
    let changes = folder.json("c.json")["changes"].to_string();
    for wanted in ["hhea line gap", "macStyle", "U+0043", "Bee", "A B"] {
        assert!(changes.contains(wanted), "{wanted} in {changes}");
    }
}

#[test]
fn type_1_keeps_its_ligatures_and_woff2_says_that_it_is_compressed() {
    let afm = "StartFontMetrics 4.1\nC 65 ; WX 600 ; N A ; L acute Aacute ;\nEndFontMetrics\n";
    let folder = Folder::with(&[("a.pfb", &crate::containers::type1()), ("a.afm", afm.as_bytes())]);
    folder.run("fit a.pfb -o a.woff2");
    folder.run("fit a.woff2 -o a.otf");
    let data = folder.read("a.otf");
    assert!(table(&data, b"GSUB").unwrap().windows(4).any(|tag| tag == b"liga"));
    assert_eq!(table(&data, b"head").unwrap()[16] & 8, 8);
}
