//! Console fonts, Unifont's format and Windows fonts, and what small bitmaps must keep.

use glyphfit::kurbo::{Affine, BezPath, Rect, Shape};
use glyphfit::{Error, FitOptions, Font, Format, OpenOptions, OutlineKind, Setting, Strike};

use crate::support::*;

/// Sixteen rows of eight pixels, with two below the baseline.
const H: [u8; 16] = [0, 0, 0, 0, 0x42, 0x42, 0x42, 0x42, 0x7E, 0x42, 0x42, 0x42, 0x42, 0x42, 0, 0];
const X: [u8; 16] = [0, 0, 0, 0, 0, 0, 0, 0x82, 0x44, 0x28, 0x10, 0x28, 0x44, 0x82, 0, 0];
const I: [u8; 16] = [0, 0, 0, 0, 0x10, 0, 0x10, 0x10, 0x10, 0x10, 0x10, 0x10, 0x10, 0x10, 0, 0];
const SHADE: [u8; 16] =
    [0xAA, 0x55, 0xAA, 0x55, 0xAA, 0x55, 0xAA, 0x55, 0xAA, 0x55, 0xAA, 0x55, 0xAA, 0x55, 0xAA, 0x55];
const GLYPHS: [(char, [u8; 16]); 4] = [('H', H), ('I', I), ('J', X), ('▒', SHADE)];
/// The font units in a pixel at 16 pixels per em.
const PIXEL: f64 = 63.0;

fn longs(values: &[usize]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as u32).to_le_bytes()).collect()
}

fn psf1() -> Vec<u8> {
    let glyph = |index: usize| GLYPHS.get(index);
    let bitmaps = (0..256).flat_map(|index| glyph(index).map_or([0; 16], |&(_, rows)| rows));
    let table = (0..256)
        .flat_map(|index| glyph(index).map(|&(c, _)| c as u16).into_iter().chain([0xFFFF]))
        .flat_map(u16::to_le_bytes);
    [0x36, 0x04, 2, 16].into_iter().chain(bitmaps).chain(table).collect()
}

fn psf2() -> Vec<u8> {
    let table = GLYPHS.map(|(c, _)| [c.to_string().as_bytes(), &[0xFF]].concat()).concat();
    [longs(&[0x864A_B572, 0, 32, 1, 4, 16, 16, 8]), GLYPHS.map(|(_, rows)| rows).concat(), table].concat()
}

fn hex() -> Vec<u8> {
    GLYPHS
        .map(|(c, rows)| format!("{:04X}:{}\n", c as u32, rows.map(|row| format!("{row:02X}")).concat()))
        .concat()
        .into()
}

/// A font of version 2 with the three letters.
fn fnt() -> Vec<u8> {
    let mut data = vec![0; 118];
    for (at, value) in [(1, 2), (2, 200), (74, 14), (86, 8), (88, 16), (95, b'H'), (96, b'J'), (105, 178)] {
        data[at] = value;
    }
    data.extend((0..3).flat_map(|index| [8, 0, 130 + 16 * index, 0]));
    [&data[..], &H, &I, &X, b"Console\0"].concat()
}

/// A 16-bit library with that font twice.
fn fon() -> Vec<u8> {
    let mut data = vec![0; 256];
    data[..2].copy_from_slice(b"MZ");
    data[64..66].copy_from_slice(b"NE");
    for (at, value) in [(0x3C, 64), (64 + 0x24, 64), (128, 4), (130, 8), (131, 0x80), (132, 2), (138, 16), (150, 16)] {
        data[at] = value;
    }
    [data, fnt()].concat()
}

fn open(data: &[u8]) -> Font {
    Font::from_bytes(data, &OpenOptions::default()).unwrap()
}

fn letter(font: &Font, character: char) -> BezPath {
    font.outline(font.characters()[&character.into()]).unwrap()
}

#[test]
fn every_format_gives_the_same_letters_however_it_was_saved() {
    let text = String::from_utf8(hex()).unwrap().to_lowercase().replace('\n', "\r\n");
    let wide: Vec<u8> = format!("\u{FEFF}# A comment\r\n{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut gzipped = vec![];
    std::io::copy(&mut flate2::read::GzEncoder::new(&psf1()[..], flate2::Compression::fast()), &mut gzipped).unwrap();
    let first = open(&hex());
    assert_eq!(letter(&first, 'H').bounding_box(), Rect::new(PIXEL, 0.0, 7.0 * PIXEL, 10.0 * PIXEL));
    for data in [psf1(), psf2(), fnt(), fon(), wide, gzipped] {
        let font = open(&data);
        assert!("HIJ".chars().all(|c| letter(&font, c) == letter(&first, c)), "{font:?}");
    }
    assert_eq!(open(&fon()).full_name(), "Console");
}

#[test]
fn a_console_font_is_named_after_its_file_and_terminals_take_it_for_monospaced() {
    let folder = Folder::with(&[("Lat2-Mine16.psf", &psf2())]);
    folder.run("fit Lat2-Mine16.psf -o a.otf");
    let data = folder.read("a.otf");
    let (os2, post) = (table(&data, b"OS/2").unwrap(), table(&data, b"post").unwrap());
    assert_eq!(
        (name_entry(&data, 1), &os2[2..4], os2[35], post[15]),
        ("Lat2-Mine16".into(), &504u16.to_be_bytes()[..], 9, 1)
    );
}

#[test]
fn an_encoding_overrides_the_label_and_a_strike_is_chosen() {
    let bdf = crate::bitmaps::bdf();
    let folder = Folder::with(&[
        ("a.bdf", bdf.as_bytes()),
        (
            "b.bdf",
            bdf.replace("8859-5", "8859-1")
                .replace("ENCODING 224", "ENCODING 128")
                .replace("ENCODING 225", "ENCODING 9474")
                .as_bytes(),
        ),
    ]);
    folder.run("fit a.bdf -o a.otf --encoding koi8-r");
    assert_ne!(id_of(&folder.read("a.otf"), 'Ю'), 0);
    folder.refuses("fit a.bdf -o a.otf --encoding klingon", &["a.bdf", "klingon"]);
    folder.run("fit b.bdf -o b.otf");
    assert!("€│â".chars().all(|c| id_of(&folder.read("b.otf"), c) != 0));

    let mut options = OpenOptions::default();
    options.strike = Some(Strike::Size(9));
    assert!(matches!(Font::from_bytes(&fon(), &options), Err(Error::Choice { setting: Setting::Strike, .. })));
    assert!(open(&fon()).warnings()[0].contains("only face 0"));
}

#[test]
fn tiles_dots_gaps_and_symmetry_survive_and_ends_are_blunt() {
    let source = open(&hex());
    let fit = fit(&source, &FitOptions::default()).unwrap();
    assert!(distance(&letter(&source, '▒'), &letter(&fit.font, '▒')) < 1e-9);
    assert!(distance(&letter(&source, 'I'), &letter(&fit.font, 'I')) < 1e-9);
    assert_eq!(fit.report.summary.pixels_differing, Some(0.0));
    let cross = letter(&fit.font, 'J');
    assert!(
        distance(&cross, &(Affine::new([-1.0, 0.0, 0.0, 1.0, 7.0 * PIXEL, 0.0]) * &cross)) <= 1.05,
        "{}",
        cross.to_svg()
    );
    assert!(
        joins(&cross).iter().all(|(_, u, v)| u.normalize().dot(v.normalize()) > -0.85),
        "a needle in {}",
        cross.to_svg()
    );
    assert!(cross.segments().count() <= 20, "{}", cross.to_svg());
}

#[test]
fn steps_that_are_an_ornament_are_kept() {
    let font = open(&sample(HUMOR));
    let meander = |id: usize| {
        let mut next = random(id as u64);
        let mut level = 3;
        let column = |x: usize| {
            let old = std::mem::replace(&mut level, 2 + next(3));
            let span = if x.is_multiple_of(2) {
                old.min(level)..old.max(level) + 1
            } else {
                level = old;
                old..old + 1
            };
            Rect::new(50.0 * x as f64, 50.0 * span.start as f64, 50.0 * (x + 1) as f64, 50.0 * span.end as f64)
                .to_path(0.1)
        };
        (0..14).flat_map(column).collect::<BezPath>()
    };
    let font = font.with_outlines(&(0..font.glyph_count()).map(meander).collect::<Vec<_>>()).unwrap();
    let report = fit(&font, &FitOptions::default()).unwrap().report;
    assert_eq!((report.outlines, report.summary.max_error), (Some(OutlineKind::Angular), 0.0));
}

#[test]
fn damaged_files_give_an_error_or_a_font() {
    let mut next = random(11);
    for source in [psf1(), psf2(), hex(), fnt(), fon()] {
        let (mut read, mut refused) = (0, 0);
        for _ in 0..fuzz_cases(200) {
            match Font::from_bytes(&damage(&source, &mut next), &OpenOptions::default())
                .and_then(|font| font.write(Format::Otf))
            {
                Ok(_) => read += 1,
                Err(Error::Internal(cause)) => panic!("{cause}"),
                Err(_) => refused += 1,
            }
        }
        assert!(read > 0 && refused > 0);
    }
    for (data, cause) in [
        (&psf2()[..40], "bitmaps are cut short"),
        (&psf2()[..98], "Unicode table"),
        (&fnt()[..140], "cut short"),
        (b"0041:00\n", "line 1"),
    ] {
        assert!(Font::from_bytes(data, &OpenOptions::default()).unwrap_err().to_string().contains(cause), "{cause}");
    }
}
