//! UFO in and out.

use crate::fonts::*;
use crate::support::*;

/// A UFO with a polygon `o`, a composite, an anchor, a second layer, kerning, features and data.
fn source() -> Folder {
    let plist = |body: &str| {
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- mine -->\n<plist version=\"1.0\">{body}</plist>")
    };
    let glif = |name: &str, body: &str| {
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<glyph name=\"{name}\" format=\"2\"><advance width=\"600\"/>{body}</glyph>"
        )
    };
    let point = |i: i32| (glyphfit::kurbo::Vec2::from_angle(f64::from(i * 10).to_radians()) * 200.0).round();
    let ring: String = (0..36)
        .map(point)
        .map(|v| format!("<point x=\"{}\" y=\"{}\" type=\"line\"/>", v.x + 300.0, v.y + 200.0))
        .collect();
    let files = [
        ("metainfo.plist", plist("<dict><key>formatVersion</key><integer>3</integer></dict>")),
        (
            "fontinfo.plist",
            plist("<dict><key>familyName</key><string>Ring</string><key>copyright</key><string>Ours</string></dict>"),
        ),
        ("lib.plist", plist("<dict><key>com.example.key</key><true/></dict>")),
        (
            "groups.plist",
            plist("<dict><key>public.kern1.o</key><array><string>o</string><string>oo</string></array></dict>"),
        ),
        (
            "kerning.plist",
            plist(
                "<dict><key>public.kern1.o</key><dict><key>o</key><integer>-30</integer></dict><key>oo</key><dict><key>o</key><integer>15</integer></dict></dict>",
            ),
        ),
        (
            "layercontents.plist",
            plist(
                "<array><array><string>public.default</string><string>glyphs</string></array><array><string>old</string><string>glyphs.old</string></array></array>",
            ),
        ),
        (
            "glyphs/contents.plist",
            plist("<dict><key>o</key><string>o.glif</string><key>oo</key><string>oo.glif</string></dict>"),
        ),
        (
            "glyphs/o.glif",
            glif(
                "o",
                &format!(
                    "<unicode hex=\"006F\"/><anchor x=\"300\" y=\"420\" name=\"top\"/><guideline y=\"77\"/><outline><contour>{ring}</contour></outline>"
                ),
            ),
        ),
        (
            "glyphs/oo.glif",
            glif("oo", "<outline><component base=\"o\"/><component base=\"o\" xOffset=\"500\"/></outline>"),
        ),
        ("glyphs.old/contents.plist", plist("<dict><key>o</key><string>o.glif</string></dict>")),
        ("glyphs.old/o.glif", glif("o", &format!("<outline><contour>{ring}</contour></outline>"))),
        ("features.fea", "feature liga { sub o o by oo; } liga;\n".into()),
        ("data/com.example/notes.txt", "notes".into()),
    ];
    let folder = Folder::with(&[]);
    files.iter().for_each(|(name, text)| folder.write(&format!("a.ufo/{name}"), text));
    folder
}

#[test]
fn from_ufo_to_ufo_only_the_outlines_change() {
    let folder = source();
    folder.run("fit a.ufo -o b.ufo --grid 400");
    for name in [
        "fontinfo.plist",
        "lib.plist",
        "groups.plist",
        "kerning.plist",
        "features.fea",
        "glyphs/oo.glif",
        "glyphs.old/o.glif",
        "data/com.example/notes.txt",
    ] {
        assert_eq!(folder.text(&format!("a.ufo/{name}")), folder.text(&format!("b.ufo/{name}")));
    }
    let ufo = norad::Font::load(folder.path("b.ufo")).unwrap();
    let o = ufo.get_glyph("o").unwrap();
    assert_eq!((o.contours[0].points.len(), o.contours[0].points.iter().filter(|point| point.smooth).count()), (12, 4));
    assert_eq!((o.anchors.len(), o.guidelines.len(), o.codepoints.iter().next()), (1, 1, Some('o')));

    folder.run("fit a.ufo -o b.ufo --family-name Hoop");
    let info = norad::Font::load(folder.path("b.ufo")).unwrap().font_info;
    assert_eq!((info.family_name.as_deref(), info.copyright.as_deref()), (Some("Hoop"), Some("Ours")));
}

#[test]
fn from_ufo_to_a_binary_kerning_and_features_carry_over() {
    let folder = source();
    folder.run("fit a.ufo -o a.otf");
    let result = folder.read("a.otf");
    assert!(table(&result, b"GSUB").unwrap().windows(4).any(|tag| tag == b"liga"));
    assert_eq!([(1, 1), (2, 1), (1, 2)].map(|(first, second)| kerning(&result, first, second)), [-30, 15, 0]);

    let text = folder.text("a.ufo/glyphs/o.glif").replace("UTF-8", "UTF-16").replace('\n', "\r\n");
    folder.write(
        "a.ufo/glyphs/o.glif",
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    folder.run("fit a.ufo -o b.otf");
    assert!(folder.read("b.otf") == result);
}

#[test]
fn the_maximum_context_is_that_of_the_longest_rule() {
    let folder = source();
    for (rule, glyphs) in [
        ("sub o by oo;", 2),
        ("sub o o o by oo;", 3),
        ("sub oo oo o' o o o by oo;", 4),
        ("rsub oo o' o o by oo;", 3),
        ("pos o' 10 oo o oo o;", 5),
    ] {
        folder.write("a.ufo/features.fea", format!("feature calt {{ {rule} }} calt;"));
        folder.run("fit a.ufo -o a.otf");
        assert_eq!(table(&folder.read("a.otf"), b"OS/2").unwrap()[94..96], [0, glyphs], "{rule}");
    }
}

#[test]
fn from_a_binary_to_ufo_components_and_pair_kerning_carry_over() {
    let kern = (b"kern", words(&[0, 1, 0, 20, 1, 1, 6, 0, 0, 1, 2, -50]));
    let small = true_type(1000, &[vec![], triangle(), composite(&[&[OFFSET, 1, 40, 0]])], &[kern]);
    let folder = Folder::with(&[("a.ttf", &small), ("b.otf", &sample(GARAMOND))]);
    folder.run("fit a.ttf -o a.ufo");
    let ufo = norad::Font::load(folder.path("a.ufo")).unwrap();
    let built = ufo.get_glyph("B").unwrap();
    assert_eq!(
        (built.components[0].base.as_str(), built.components[0].transform.x_offset, built.contours.len()),
        ("A", 40.0, 0)
    );
    assert_eq!(ufo.kerning_resolver().get("A", "B"), Some(-50.0));

    assert!(folder.run("fit b.otf -o b.ufo").contains("liga"));
    folder.run("fit b.ufo -o c.otf");
    let (ufo, back) = (norad::Font::load(folder.path("b.ufo")).unwrap(), folder.read("c.otf"));
    let value = ufo.kerning_resolver().get("A", "V").unwrap();
    assert!(value < -50.0 && value == f64::from(kerning(&back, id_of(&back, 'A'), id_of(&back, 'V'))));
}

#[test]
fn no_name_in_a_ufo_leads_outside_it() {
    let folder = source();
    folder.write("secret.glif", folder.read("a.ufo/glyphs/o.glif"));
    let contents = folder.text("a.ufo/glyphs/contents.plist");
    folder.write("a.ufo/glyphs/contents.plist", contents.replace(">o.glif", ">../../secret.glif"));
    folder.refuses("fit a.ufo -o b.ufo", &["a.ufo", "secret.glif"]);
    #[cfg(unix)]
    {
        folder.write("a.ufo/glyphs/contents.plist", contents);
        std::os::unix::fs::symlink(folder.path("secret.glif"), folder.path("a.ufo/data/link")).unwrap();
        folder.refuses("fit a.ufo -o b.ufo", &["link", "inside the UFO"]);
    }
    folder.write("c.ttf", true_type(1000, &[vec![], triangle()], &[post(&[".notdef", "../../escaped"])]));
    folder.run("fit c.ttf -o c.ufo");
    assert_eq!(folder.list(""), ["a.ufo", "c.ttf", "c.ufo", "secret.glif"]);
}

#[test]
fn deep_xml_is_refused() {
    let folder = source();
    folder.write("a.ufo/lib.plist", format!("<plist>{}</plist>", "<array>".repeat(100_000)));
    folder.refuses("fit a.ufo -o b.otf", &["lib.plist", "100 deep"]);
}

#[test]
fn a_folder_is_replaced_only_if_it_is_a_ufo_and_nothing_else() {
    let folder = source();
    folder.run("fit a.ufo -o b.ufo");
    folder.run("fit a.ufo -o b.ufo");
    folder.write("b.ufo/thesis.txt", "precious");
    folder.refuses("fit a.ufo -o b.ufo", &["thesis.txt"]);
    folder.refuses("fit a.ufo -o a.ufo/inner.otf", &["overwrite an input"]);
    assert_eq!(
        (folder.text("b.ufo/thesis.txt"), folder.list("")),
        ("precious".into(), vec!["a.ufo".into(), "b.ufo".into()])
    );
}
