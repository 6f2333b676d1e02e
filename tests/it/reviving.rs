//! What `revive` makes of a page: its letters, faces and spacing.

use glyphfit::kurbo::{Affine, BezPath, ParamCurve, ParamCurveNearest, Shape};
use harfrust::{Buffer, ShapeOptions, ShaperFont};
use serde_json::Value;
use skrifa::MetadataProvider;
use skrifa::raw::TableProvider;

use crate::printing::{PROSE, Page, ROMAN, Type};
use crate::support::{CALADEA, Folder, GARAMOND, distance, exact, fixture, font, id_of, name_entry, outline, sample};

const SAMPLE: &str = "revive page.png --text page.txt -o a.otf --report a.json";

fn sample_folder() -> Folder {
    Folder::with(&[("page.png", &sample("page.png")), ("page.txt", &sample("page.txt"))])
}

/// The font, and the part of the report that is about the page.
fn revive(page: &Page, text: &str, flags: &str) -> (Vec<u8>, Value) {
    let folder = Folder::with(&[("page.png", &page.png()), ("page.txt", text.as_bytes())]);
    folder.run(format!("{SAMPLE} {flags}").trim());
    (folder.read("a.otf"), folder.json("a.json")["revival"].take())
}

pub fn copies(revival: &Value, text: &str) -> u64 {
    let glyph = revival["glyphs"].as_array().unwrap().iter().find(|glyph| glyph["text"] == text);
    glyph.map_or(0, |glyph| glyph["copies"].as_u64().unwrap())
}

fn advances(data: &[u8], text: &str) -> Vec<f64> {
    let (shaper, mut buffer) = (harfrust::Font::new(data.to_vec(), 0).unwrap(), Buffer::new());
    buffer.push_str(text);
    buffer.guess_segment_properties();
    harfrust::shape(&ShaperFont::new(&shaper), &mut buffer, ShapeOptions::default()).unwrap();
    buffer.glyph_positions().iter().map(|position| position.x_advance.into()).collect()
}

fn letter(data: &[u8], character: char) -> BezPath {
    outline(data, id_of(data, character))
}

/// The factor that brings the spacing of a revived font to that of its design.
fn scale(design: &[u8], revived: &[u8]) -> f64 {
    let width = |data| advances(data, "honeandmount").iter().sum::<f64>();
    width(design) / width(revived)
}

/// The mean distance of a revived letter from its design, once they have one size and one middle.
fn error(design: &[u8], revived: &[u8], character: char) -> f64 {
    let height = |data| "bdghpy".chars().map(|tall| letter(data, tall).bounding_box().height()).sum::<f64>();
    let wanted = letter(design, character);
    let found = Affine::scale(height(design) / height(revived)) * letter(revived, character);
    let found = Affine::translate((wanted.bounding_box().center().x - found.bounding_box().center().x, 0.0)) * found;
    let (mut sum, mut length) = (0.0, 0.0);
    for seg in found.segments() {
        for step in 0..8 {
            let (at, weight) = (seg.eval((f64::from(step) + 0.5) / 8.0), seg.perimeter(0.1));
            sum +=
                weight * wanted.segments().map(|seg| seg.nearest(at, 0.01).distance_sq).fold(f64::MAX, f64::min).sqrt();
            length += weight;
        }
    }
    sum / length
}

/// How far the middles of two letters lie further apart than in the design, with the kerning of both.
fn spacing_error(design: &[u8], revived: &[u8], pair: [char; 2]) -> f64 {
    let apart = |data| {
        let [first, second] = pair.map(|character| letter(data, character).bounding_box().center().x);
        advances(data, &String::from_iter(pair))[0] - first + second
    };
    apart(revived) * scale(design, revived) - apart(design)
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values = Vec::from_iter(values);
    values.iter().sum::<f64>() / values.len() as f64
}

/// These figures are held: they may only get better.
#[test]
fn the_sample_page_gives_its_design_back() {
    let (folder, design) = (sample_folder(), sample(CALADEA));
    folder.run(&format!("{SAMPLE} --means means.otf"));
    let (revived, report) = (folder.read("a.otf"), folder.json("a.json"));
    let text = String::from_utf8(sample("page.txt")).unwrap();
    let characters = std::collections::BTreeSet::from_iter(text.chars().filter(|character| !character.is_whitespace()));
    let (common, rare): (Vec<char>, Vec<char>) =
        characters.iter().partition(|&&letter| text.matches(letter).count() >= 20);
    let errors = |letters: &[char]| Vec::from_iter(letters.iter().map(|&letter| error(&design, &revived, letter)));
    let letters = Vec::from_iter(characters.iter().copied().filter(char::is_ascii_alphabetic));
    let pairs = letters.iter().flat_map(|&first| ('a'..='z').map(move |second| [first, second]));
    let figures = [
        mean(errors(&common).into_iter()),
        mean(errors(&rare).into_iter()),
        errors(&rare).into_iter().fold(0.0, f64::max),
        mean(pairs.filter(|pair| *pair != ['f', 'i']).map(|pair| spacing_error(&design, &revived, pair).abs())),
    ];
    assert!(figures.iter().zip([2.7, 2.9, 6.2, 5.9]).all(|(found, held)| *found <= held), "{figures:?}");

    assert_eq!([advances(&revived, "fi").len(), advances(&revived, "fa").len()], [1, 2]);
    assert!(advances(&revived, "To")[0] < advances(&revived, "Th")[0] - 30.0);
    assert!((advances(&revived, " ")[0] * scale(&design, &revived) - advances(&design, " ")[0]).abs() < 8.0);
    assert_eq!(report["revival"]["missing"], "‘’“”");

    let (means, tolerance) = (folder.read("means.otf"), report["tolerance"].as_f64().unwrap());
    for id in "agW&é".chars().map(|character| id_of(&revived, character)) {
        assert!(distance(&exact(&means, id), &outline(&revived, id)) <= tolerance + 0.02);
    }
    folder.run(&format!("compare means.otf a.otf --tolerance {} --strict", tolerance + 0.02));
}

#[test]
fn faces_are_told_apart_and_each_can_be_written() {
    let mut page = Page::new(36.0, 28.0, -1.5);
    page.set(&PROSE, ROMAN, [2.0, 3.0]);
    page.set(&PROSE[..4], Type { slant: 0.22, ..ROMAN }, [2.0, 14.0]);
    page.set(&PROSE[4..7], Type { font: GARAMOND, ..ROMAN }, [2.0, 20.0]);
    page.set(&PROSE[6..], Type { size: 0.8, ..ROMAN }, [2.0, 24.5]);
    let (roman, revival) = revive(&page, &page.hocr(), "");
    let styles =
        Vec::from_iter(revival["faces"].as_array().unwrap().iter().map(|face| face["style"].as_str().unwrap()));
    assert_eq!(styles, ["Regular", "Italic", "Regular", "Regular"]);
    assert_eq!(copies(&revival, "e") as usize, PROSE.concat().matches('e').count());
    assert_eq!(font(&roman).post().unwrap().italic_angle().to_f64(), 0.0);

    let (italic, _) = revive(&page, &page.hocr(), "--face 1");
    let angle = font(&italic).post().unwrap().italic_angle().to_f64();
    assert!((angle + 12.4).abs() < 0.6, "{angle}");
    assert_eq!([name_entry(&roman, 2), name_entry(&italic, 2)], ["Regular", "Italic"]);
    // Only the third face and the first have this capital.
    assert!(font(&italic).charmap().map('N').is_none());
}

#[test]
fn shapes_outvote_wrong_labels_and_a_doubtful_letter_is_named() {
    let mut page = Page::of(&PROSE, ROMAN);
    page.misread("shade", "shadc");
    page.misread("stone", "Stone");
    page.misread("wall", "wa1l");
    let (revived, revival) = revive(&page, &page.hocr(), "");
    for letter in ["c", "e"] {
        assert_eq!(copies(&revival, letter) as usize, PROSE.concat().matches(letter).count());
    }
    assert!("S1".chars().all(|letter| font(&revived).charmap().map(letter).is_none()));
    assert_eq!(Vec::from_iter(revival["left_out"].as_array().unwrap().iter().map(|left| &left["text"])), ["1", "S"]);
    assert_eq!(revival["left_out"][0]["reason"], "its copies have the shape of l");
}

#[test]
fn small_capitals_and_italic_figures_do_not_pass_for_those_of_the_text() {
    let mut page = Page::new(36.0, 18.0, 0.0);
    page.set(&PROSE, ROMAN, [2.0, 2.0]);
    page.set(&["RUBRIC BY DAVID"], Type { size: 0.72, ..ROMAN }, [2.0, 13.0]);
    page.set(&["380"], Type { slant: 0.22, ..ROMAN }, [2.0, 14.5]);
    page.set(&["1976"], ROMAN, [2.0, 16.0]);
    let (_, revival) = revive(&page, &page.hocr(), "");
    assert_eq!(["R", "B", "3", "8", "1", "6"].map(|text| copies(&revival, text)), [0, 0, 0, 0, 1, 1]);
    assert!(revival["glyphs"][0]["doubt"].as_str().unwrap().contains("face"));
}

#[test]
fn letters_that_touch_are_parted_and_used() {
    let mut page = Page::new(36.0, 25.0, 0.5);
    page.set(&PROSE, ROMAN, [2.0, 2.0]);
    page.set(&[&PROSE[..], &["Zealous"]].concat(), Type { tracking: -0.05, ..ROMAN }, [2.0, 13.0]);
    let (revived, revival) = revive(&page, &page.hocr(), "");
    assert!(copies(&revival, "n") as usize >= 2 * PROSE.concat().matches('n').count() - 3, "{}", copies(&revival, "n"));
    let errors = ['n', 'h', 'i', 'Z'].map(|letter| error(&sample(CALADEA), &revived, letter));
    assert!(errors.iter().all(|&error| error < 6.0), "{errors:?}");
}

#[test]
fn kerning_is_not_made_up_and_unseen_sides_suit_their_shapes() {
    let page = Page::of(&[&PROSE[..], &["then H and O and V and L stand alone"]].concat(), ROMAN);
    let ((revived, revival), design) = (revive(&page, &page.hocr(), ""), sample(CALADEA));
    assert_eq!(revival["kerning_pairs"], 0);
    for pair in [['H', 'h'], ['O', 'h'], ['V', 'h'], ['L', 'h'], ['h', 'H'], ['z', 'b']] {
        assert!(spacing_error(&design, &revived, pair).abs() < 20.0, "{pair:?}");
    }
}

#[test]
fn a_typewriter_gets_one_pitch() {
    let page = Page::of(&PROSE.map(|line| line[..40].trim()), Type { pitch: Some(0.84), ..ROMAN });
    let (revived, _) = revive(&page, &page.hocr(), "");
    let widths = advances(&revived, "imlw No");
    assert!(widths.iter().all(|width| *width == widths[0]), "{widths:?}");
    assert_eq!(font(&revived).post().unwrap().is_fixed_pitch(), 1);
}

#[test]
fn a_specimen_sheet_needs_one_copy_of_each_letter() {
    let rows = [
        "A B C D E F G H I J K L M",
        "a b c d e f g h i j k l m",
        "n o p q r s t u v w x y z",
        "1 2 3 4 5 é ü ç & % \"",
    ];
    let mut page = Page::new(40.0, 19.0, 0.3);
    page.set(&rows, Type { size: 3.0, ..ROMAN }, [2.0, 4.0]);
    let (revived, revival) = revive(&page, &page.plain(), "");
    assert!(rows.iter().flat_map(|row| row.split(' ')).all(|text| copies(&revival, text) == 1), "{revival}");
    let gap = advances(&revived, "n")[0] - letter(&revived, 'n').bounding_box().width();
    assert!((20.0..140.0).contains(&gap), "{gap}");
}

#[test]
fn corrections_relabel_and_leave_out_copies() {
    let folder = sample_folder();
    folder.write("fixes.toml", fixture("corrections-1.toml"));
    let printed = folder.run(&format!("{SAMPLE} --corrections fixes.toml"));
    let revival = &folder.json("a.json")["revival"];
    assert_eq!(["Q", "&", "⅋"].map(|text| copies(revival, text)), [1, 0, 1]);
    assert!(printed.contains("these lines of fixes.toml name no copy that was found: 15"), "{printed}");

    for (text, cause) in [
        ("version = 2", "version is 2"),
        ("version = 1\n[[copy]]\nfile = 'a'\nat = [1, 2]", "line 2: a copy needs either"),
        ("version = 1\n[[copy]]\nfile = 'a'\nat = [1, 2]\nomitt = true", "line 5: unknown field `omitt`"),
    ] {
        folder.write("fixes.toml", text);
        folder.refuses(&format!("{SAMPLE} --corrections fixes.toml"), &["fixes.toml: ", cause]);
    }
}

#[test]
fn it_takes_the_flags_and_formats_of_fit_and_gives_the_bytes_of_the_library() {
    let page = Page::of(&PROSE, ROMAN);
    let edits = "version = 3\n[[edit]]\nglyph = 'o'\nop = 'space'\nadvance = 777\n";
    let folder =
        Folder::with(&[("p.png", &page.png()), ("p.txt", page.plain().as_bytes()), ("e.toml", edits.as_bytes())]);
    folder.run(
        "revive p.png --text p.txt -o a.otf --family-name Mill --hints --retouch e.toml --report a.csv --report a.svg",
    );
    let revived = folder.read("a.otf");
    assert_eq!((name_entry(&revived, 1), advances(&revived, "o")), ("Mill".into(), vec![777.0]));
    assert!(folder.text("a.csv").contains(",N,N,1,"));
    for name in ["a.ttf", "a.woff2", "a.ufo"] {
        folder.run(&format!("revive p.png --text p.txt -o {name} --jobs 1"));
        folder.run(&format!("compare a.otf {name} --tolerance 30"));
    }
    let scans = glyphfit::Scans::open(&[folder.path("p.png")], &[folder.path("p.txt")]).unwrap();
    let output = glyphfit::Request::new(glyphfit::Format::Ttf)
        .fit(&scans.means(Default::default()).unwrap(), Default::default());
    assert!(matches!(output.unwrap().content, glyphfit::Content::File(bytes) if bytes == folder.read("a.ttf")));
}
