//! WOFF, collections, Type 1, and names.

use glyphfit::kurbo::{Rect, Shape};

use crate::fonts::*;
use crate::support::*;

#[test]
fn woff_and_woff2_hold_the_same_font_and_are_read_by_content() {
    let folder = Folder::with(&[("a.ttf", &sample(HUMOR))]);
    folder.run("fit a.ttf -o a.otf");
    folder.run("fit a.otf -o again.otf --keep-pixels");
    for name in ["a.woff", "a.WOFF2"] {
        folder.run(&format!("fit a.ttf -o {name}"));
        folder.write("wrong.bin", folder.read(name));
        folder.run("fit wrong.bin -o b.otf --keep-pixels");
        let (unwrapped, plain) = (folder.read("b.otf"), folder.read("again.otf"));
        // WOFF2 sets a flag in `head`.
        for tag in font(&plain).table_directory().table_records().iter().map(|record| record.tag().to_be_bytes()) {
            let from = if &tag == b"head" { 18 } else { 0 };
            assert!(table(&unwrapped, &tag).unwrap()[from..] == table(&plain, &tag).unwrap()[from..], "{name}");
        }
        assert!(unwrapped.len() == plain.len() && folder.read(name).len() < folder.read("a.otf").len());
    }
}

#[test]
fn an_input_that_expands_past_the_limit_is_refused() {
    let folder = Folder::with(&[("a.ttf", &sample(HUMOR))]);
    folder.run("fit a.ttf -o a.woff");
    let mut woff = folder.read("a.woff");
    woff[56..60].fill(0x7F);
    folder.write("a.woff", woff);
    folder.refuses("fit a.woff -o b.otf", &["a.woff", "256 MB"]);
}

fn collection(fonts: [Vec<u8>; 2]) -> Vec<u8> {
    let mut out = [&b"ttcf"[..], &words(&[1, 0, 0, 2, 0, 20]), &(20 + fonts[0].len() as u32).to_be_bytes()].concat();
    for mut font in fonts {
        for at in (0..usize::from(font[5])).map(|table| 20 + 16 * table) {
            let offset = u32::from_be_bytes(font[at..at + 4].try_into().unwrap()) + out.len() as u32;
            font[at..at + 4].copy_from_slice(&offset.to_be_bytes());
        }
        out.extend(font);
    }
    out
}

#[test]
fn a_collection_gives_one_face_or_all() {
    let folder =
        Folder::with(&[("a.ttc", &collection([sample(HUMOR), sample(GARAMOND)])), ("b.otf", &sample(GARAMOND))]);
    folder.refuses("fit a.ttc -o a.otf", &["--face", "1 EBGaramond12-Regular"]);
    folder.refuses("fit a.ttc -o a.otf --face 2", &["no face 2"]);
    folder.run("fit a.ttc -o a.otf --face 1");
    folder.run("fit a.ttc -o out/");
    assert_eq!(folder.list("out"), ["EBGaramond12-Regular.otf", "HumorSans.otf"]);
    assert!(folder.read("a.otf") == folder.read("out/EBGaramond12-Regular.otf"));
    folder.run("compare a.ttc b.otf --face 1 --tolerance 0");
}

fn encrypt(mut key: u16, data: &[u8]) -> Vec<u8> {
    let cipher = |&plain: &u8| {
        let byte = plain ^ (key >> 8) as u8;
        key = key.wrapping_add(byte.into()).wrapping_mul(52845).wrapping_add(22719);
        byte
    };
    b"zzzz".iter().chain(data).map(cipher).collect()
}

/// A Type 1 font with `A`, `V` (whose top is a flex), `acute`, and `Aacute` by `seac`.
pub fn type1() -> Vec<u8> {
    let ops = [
        ("hsbw", &[13u8][..]),
        ("move", &[21]),
        ("line", &[5]),
        ("close", &[9]),
        ("end", &[14]),
        ("seac", &[12, 6]),
        ("other", &[12, 16]),
        ("pop", &[12, 17]),
        ("set", &[12, 33]),
    ];
    let program = |text: &str| {
        let token = |word: &str| {
            word.parse().map_or_else(
                |_| ops.iter().find(|op| op.0 == word).unwrap().1.to_vec(),
                |n: i32| [&[255], &n.to_be_bytes()[..]].concat(),
            )
        };
        encrypt(4330, &text.split(' ').flat_map(token).collect::<Vec<_>>())
    };
    let flex: String = ["-150 0", "100 0", "-50 -20", "-50 0", "-50 0", "-50 20", "-50 0"]
        .map(|step| format!("{step} move 0 2 other "))
        .concat();
    let glyphs = [
        (".notdef", "0 250 hsbw end".into()),
        ("A", "50 600 hsbw 0 0 move 500 0 line -250 700 line close end".into()),
        ("V", format!("0 580 hsbw 250 0 move 150 700 line 0 1 other {flex}50 100 700 3 0 other pop pop set close end")),
        ("acute", "20 300 hsbw 0 0 move 100 0 line 0 100 line close end".into()),
        ("Aacute", "50 600 hsbw 20 200 750 65 194 seac".into()),
    ];
    let mut private = b"dup /Private 8 dict dup begin\n/RD {string currentfile exch readstring pop} def\n/BlueValues [] def\n2 index /CharStrings 5 dict dup begin\n".to_vec();
    for (name, text) in glyphs {
        let code = program(&text);
        private.extend([format!("/{name} {} RD ", code.len()).as_bytes(), &code, b" ND\n"].concat());
    }
    private.extend(b"end\nend\nreadonly put\nmark currentfile closefile\n");
    let hex: String = encrypt(55665, &private).iter().map(|byte| format!("{byte:02x}")).collect();
    let clear = "%!PS-AdobeFont-1.0: Wedge-Bold\n12 dict begin\n/FontInfo 5 dict dup begin\n/Notice (Test notice) readonly def\n/FullName (Wedge Bold) readonly def\n\
        /FamilyName (Wedge) readonly def\nend readonly def\n/FontName /Wedge-Bold def\n/FontType 1 def\n/FontMatrix [0.001 0 0 0.001 0 0] readonly def\n\
        /FontBBox {0 0 600 850} readonly def\n/Encoding StandardEncoding def\ncurrentdict end\ncurrentfile eexec\n";
    format!("{clear}{hex}\n{}\ncleartomark\n", "0".repeat(512)).into()
}

#[test]
fn a_type_1_font_has_its_accents_flex_characters_and_kerning() {
    let folder = Folder::with(&[("a.pfa", &type1())]);
    assert!(folder.run("fit a.pfa -o a.otf").contains("no AFM file"));
    folder.write("a.afm", "\u{FEFF}StartFontMetrics 4.1\r\nKPX A V -80\r\nKPX A missing 5\r\nEndFontMetrics\r\n");
    folder.run("fit a.pfa -o a.otf");
    let result = folder.read("a.otf");
    let [a, v, accented] = ['A', 'V', 'Á'].map(|c| id_of(&result, c));
    assert_eq!((kerning(&result, a, v), kerning(&result, v, a)), (-80, 0));
    assert_eq!(
        (contours(&outline(&result, accented)).len(), outline(&result, accented).bounding_box()),
        (2, Rect::new(50.0, 0.0, 550.0, 850.0))
    );
    assert_eq!(shape(&outline(&result, v)), (2, 2));
    assert_eq!([0, 1, 2, 6].map(|id| name_entry(&result, id)), ["Test notice", "Wedge", "Bold", "Wedge-Bold"]);
}

#[test]
fn a_new_family_name_replaces_the_old_everywhere_and_the_licence_stays() {
    let source = sample(GARAMOND);
    let folder = Folder::with(&[("a.otf", &source)]);
    folder.run("fit a.otf -o b.otf --family-name Renamed");
    let result = folder.read("b.otf");
    assert!(
        [1, 3, 4, 6].iter().all(|&id| name_entry(&result, id).starts_with("Renamed"))
            && !name_entry(&result, 16).contains("Garamond")
    );
    assert_eq!([0, 13, 14].map(|id| name_entry(&result, id)), [0, 13, 14].map(|id| name_entry(&source, id)));
    let cff =
        read_fonts::ps::cff::CffFontRef::new(table(&result, b"CFF ").unwrap(), 0, None).unwrap().metadata().unwrap();
    assert!([cff.name(), cff.full_name(), cff.family_name()].iter().all(|name| name.unwrap().starts_with("Renamed")));
}

#[test]
fn a_reserved_font_name_gets_a_warning_until_the_font_is_renamed() {
    let folder = Folder::with(&[(
        "a.bdf",
        crate::bitmaps::bdf().replace("Foundry", "Foundry, with Reserved Font Name Blocks").as_bytes(),
    )]);
    assert!(folder.run("fit a.bdf -o a.otf").contains("Reserved Font Name"));
    assert!(!folder.run("fit a.bdf -o a.otf --family-name Bricks").contains("Reserved Font Name"));
    folder.write("b.otf", sample(GARAMOND));
    assert!(!folder.run("fit b.otf -o c.otf").contains("Reserved Font Name"), "its licence only defines the term");
}
