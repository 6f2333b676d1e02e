//! What a UFO holds beside its outlines reaches a binary font, and comes back.

use std::io::Write;

use glyphfit::{Font, OpenOptions};
use plist::Value;
use serde_json::json;

use crate::fonts::*;
use crate::support::*;

fn put(folder: &Folder, name: &str, value: serde_json::Value) {
    let mut data = vec![];
    plist::to_writer_xml(&mut data, &value).unwrap();
    folder.write(&format!("a.ufo/{name}.plist"), data);
}

/// Each glyph has a name, a character and some anchors.
const GLYPHS: [(&str, char, &str); 6] = [
    ("a", 'a', r#"<anchor name="top" x="250" y="500"/>"#),
    ("b", 'b', ""),
    ("alef-hb", 'א', ""),
    ("bet-hb", 'ב', ""),
    ("acutecomb", '\u{301}', r#"<anchor name="_top" x="0" y="480"/>"#),
    ("draft", 'd', ""),
];

fn ufo(version: u32) -> Folder {
    let folder = Folder::with(&[]);
    put(&folder, "metainfo", json!({"formatVersion": version}));
    put(
        &folder,
        "glyphs/contents",
        GLYPHS.iter().map(|(name, ..)| (name.to_string(), json!(format!("{name}.glif")))).collect(),
    );
    put(&folder, "lib", json!({"public.glyphOrder": GLYPHS.map(|(name, ..)| name)}));
    if version == 3 {
        put(&folder, "layercontents", json!([["public.default", "glyphs"]]));
    }
    for (name, character, anchors) in GLYPHS {
        let points =
            [(0, 0), (300, 0), (0, 400)].map(|(x, y)| format!(r#"<point x="{x}" y="{y}" type="line"/>"#)).concat();
        let (code, format, anchors) = (character as u32, version - 1, if version == 3 { anchors } else { "" });
        folder.write(
            &format!("a.ufo/glyphs/{name}.glif"),
            format!(r#"<glyph name="{name}" format="{format}"><advance width="500" height="1100"/><unicode hex="{code:04X}"/>{anchors}<outline><contour>{points}</contour></outline></glyph>"#),
        );
    }
    folder
}

fn has(data: &[u8], tag: &[u8; 4], part: &[u8]) -> bool {
    table(data, tag).unwrap().windows(part.len()).any(|window| window == part)
}

#[test]
fn font_info_and_variation_sequences_go_to_a_binary_and_back() {
    let info = json!({
        "familyName": "Mine", "styleName": "Semibold", "styleMapFamilyName": "Mine Light", "styleMapStyleName": "bold",
        "openTypeOS2WeightClass": 600, "openTypeOS2WidthClass": 3, "openTypeOS2VendorID": "MINE", "openTypeOS2Type": [3],
        "openTypeOS2Panose": [2, 1, 2, 3, 4, 5, 6, 7, 8, 9], "openTypeOS2FamilyClass": [8, 2], "openTypeOS2Selection": [7, 8],
        "openTypeOS2CodePageRanges": [0, 17, 63], "openTypeOS2UnicodeRanges": [0, 11, 122], "openTypeOS2WinAscent": 40000,
        "openTypeOS2SubscriptXOffset": -12, "openTypeHheaLineGap": 77, "openTypeHeadCreated": "2001/02/03 04:05:06",
        "openTypeHeadFlags": [0, 1, 13], "openTypeHeadLowestRecPPEM": 9, "openTypeNameDesigner": "A foundry",
        "openTypeVheaVertTypoAscender": 500, "openTypeVheaVertTypoDescender": -500, "postscriptWeightName": "Demi",
        "openTypeNameRecords": [{"nameID": 1, "platformID": 3, "encodingID": 1, "languageID": 0x411, "string": "私"}],
        "postscriptBlueValues": [-10, 0, 400, 410], "postscriptBlueScale": 0.05, "postscriptStemSnapV": [84, 80, 96],
        "postscriptForceBold": true, "postscriptUnderlinePosition": -222, "versionMajor": 2, "versionMinor": 15,
    });
    let sequences = json!({"FE00": {"0061": "b", "0062": "b"}});
    let folder = ufo(3);
    put(&folder, "fontinfo", info.clone());
    put(&folder, "lib", json!({"public.unicodeVariationSequences": sequences}));
    let said = folder.run("fit a.ufo -o b.otf");
    assert!(!said.contains("warning"), "{said}");
    folder.run("fit b.otf -o c.ufo");
    let read = |name: &str| serde_json::to_value(Value::from_file(folder.path(name)).unwrap()).unwrap();
    let back = read("c.ufo/fontinfo.plist");
    for (key, value) in info.as_object().unwrap() {
        assert_eq!(
            back[key].to_string().replace(".0,", ",").replace(".0]", "]").trim_end_matches(".0"),
            value.to_string(),
            "{key}"
        );
    }
    assert_eq!(read("c.ufo/lib.plist")["public.unicodeVariationSequences"], sequences);
    assert!(folder.text("c.ufo/glyphs/a.glif").contains("height=\"1100\""));
    folder.run("compare a.ufo b.otf --strict");
    // Compiled layout does not go back into a UFO. Nothing else is lost.
    folder.exits(1, "compare a.ufo c.ufo --strict --report lost.json");
    let changes = &folder.json("lost.json")["changes"];
    assert!(changes.as_array().unwrap().len() == 1 && changes[0]["kind"] == "mark", "{changes}");

    put(&folder, "fontinfo", json!({"macintoshFONDName": "Old"}));
    assert!(folder.run("fit a.ufo -o b.otf").contains("macintoshFONDName"));
}

#[test]
fn features_anchors_and_kerning_in_both_directions_are_compiled() {
    let folder = ufo(3);
    put(&folder, "kerning", json!({"a": {"b": -30}, "alef-hb": {"bet-hb": -70}}));
    put(
        &folder,
        "lib",
        json!({"public.glyphOrder": ["draft", "a", "b"], "public.skipExportGlyphs": ["draft"], "public.postscriptNames": {"alef-hb": "uni05D0"}}),
    );
    folder.write("a.ufo/features.fea", "languagesystem latn TRK; # include(none.fea)\ninclude(shared/sets.fea);");
    folder.write("shared/sets.fea", "feature ss01 { featureNames { name \"Mine\"; }; sub a by b; } ss01;");
    let said = folder.run("fit a.ufo -o b.otf");
    assert!(!said.contains("warning"), "{said}");
    let data = folder.read("b.otf");
    assert_eq!(
        Font::from_bytes(&data, &OpenOptions::default()).unwrap().glyph_names(),
        [".notdef", "a", "b", "acutecomb", "uni05D0", "bet-hb"]
    );
    assert!(has(&data, b"GSUB", b"ss01") && has(&data, b"GSUB", b"TRK ") && name_entry(&data, 256) == "Mine");
    assert!(
        has(&data, b"GPOS", b"hebr")
            && has(&data, b"GPOS", &words(&[5, -70, -70]))
            && has(&data, b"GPOS", &words(&[1, 250, 500]))
    );
    assert_eq!(kerning(&data, 1, 2), -30);

    folder.write("a.ufo/features.fea", "feature liga { sub a by nothing; } liga;");
    folder.refuses("fit a.ufo -o c.otf", &["a.ufo", "do not compile", "sub a by nothing"]);
    folder.run("fit a.ufo -o c.ufo");
    folder.write("a.ufo/features.fea", "include(none.fea);");
    folder.refuses("compress a.ufo -o c.woff2", &["none.fea", "not found"]);
}

#[test]
fn an_untidy_ufo_2_is_read_from_a_zip_archive() {
    let folder = ufo(2);
    put(&folder, "groups", json!({"@MMK_L_a": ["a"], "@MMK_R_a": ["a", "b"]}));
    put(&folder, "kerning", json!({"@MMK_L_a": {"b": -20}, "@MMK_R_a": {"b": -20, "a": 15}}));
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(vec![]));
    let glyphs = folder.list("a.ufo/glyphs").into_iter().map(|name| format!("glyphs/{name}"));
    for name in folder.list("a.ufo").into_iter().filter(|name| name != "glyphs").chain(glyphs) {
        archive.start_file(format!("a.ufo/{name}"), zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&folder.read(&format!("a.ufo/{name}"))).unwrap();
    }
    let zipped = archive.finish().unwrap().into_inner();
    folder.write("a.ufoz", &zipped);
    folder.run("fit a.ufoz -o b.otf");
    assert_eq!([(1, 2), (2, 2), (1, 1)].map(|(a, b)| kerning(&folder.read("b.otf"), a, b)), [-20, -20, 15]);
    assert!(folder.run("fit a.ufoz -o b.ufo").contains("UFO 3"));
    folder.write("a.ufoz", &zipped[..zipped.len() / 2]);
    folder.refuses("fit a.ufoz -o b.otf", &["a.ufoz", "cut short"]);

    put(&folder, "glyphs/contents", json!({}));
    folder.refuses("fit a.ufo -o c.otf", &["no glyphs"]);
}
