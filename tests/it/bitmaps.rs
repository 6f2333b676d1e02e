//! Bitmap fonts and staircases.

use std::io::Write;

use glyphfit::kurbo::{Point, Rect, Shape};
use glyphfit::{FitOptions, OutlineKind};
use read_fonts::TableProvider;

use crate::fonts::*;
use crate::support::*;

const SIZE: i32 = 20;

/// Which pixels each glyph inks, with y upwards: a stem with a dot, a ring, and a diagonal.
const GLYPHS: [fn(i32, i32) -> bool; 3] = [
    |x, y| x == 4 && (y < 12 || y == 15),
    |x, y| (130..330).contains(&((2 * x - 19).pow(2) + (2 * y - 19).pow(2))),
    |x, y| (x - y / 2 - 2) as u32 <= 2,
];

/// The rows from the top, in the high bits of a word.
fn rows(glyph: usize) -> impl Iterator<Item = u32> {
    (0..SIZE).rev().map(move |y| (0..SIZE).map(|x| u32::from(GLYPHS[glyph](x, y)) << (31 - x)).sum())
}

pub fn bdf() -> String {
    let glyph = |i: usize| {
        let bitmap: String = rows(i).map(|row| format!("{:06X}\n", row >> 8)).collect();
        format!(
            "STARTCHAR g{i}\nENCODING {}\nSWIDTH 1000 0\nDWIDTH 21 0\nBBX 20 20 0 0\nBITMAP\n{bitmap}ENDCHAR\n",
            0xE0 + i
        )
    };
    format!(
        "STARTFONT 2.1\nCOMMENT café\nFONT -Test-Blocks-Bold-R-Normal--25-250-75-75-P-100-ISO8859-5\nSIZE 25 75 75\nFONTBOUNDINGBOX 20 20 0 0\n\
         STARTPROPERTIES 3\nFONT_ASCENT 20\nFONT_DESCENT 5\nCOPYRIGHT \"The \"\"Test\"\" Foundry\"\nENDPROPERTIES\nCHARS 3\n{}ENDFONT\n",
        (0..3).map(glyph).collect::<String>()
    )
}

/// The same font as PCF, with its numbers, bytes and bits in one order or the other.
pub fn pcf(big: bool) -> Vec<u8> {
    let ordered = |mut bytes: Vec<u8>| {
        (
            if big {
            } else {
                bytes.reverse()
            },
            bytes,
        )
            .1
    };
    let longs =
        |values: &[i32]| values.iter().flat_map(|value| ordered(value.to_be_bytes().into())).collect::<Vec<u8>>();
    let shorts = |values: &[i32]| values.iter().flat_map(|&value| ordered(words(&[value]))).collect::<Vec<u8>>();
    let strings = b"FONT\0-Test-Blocks-Bold-R-Normal--25-250-75-75-P-100-ISO8859-5\0";
    let bits = (0..3)
        .flat_map(rows)
        .flat_map(|row| row.to_be_bytes().map(|byte| if big { byte } else { byte.reverse_bits() }));
    let tables = [
        (
            1,
            [longs(&[1, 0]), vec![1], longs(&[5]), vec![0; 3], longs(&[strings.len() as i32]), strings.to_vec()]
                .concat(),
        ),
        (4, [longs(&[3]), shorts(&[0, 20, 21, 20, 0, 0].repeat(3))].concat()),
        (8, [longs(&[3, 0, 80, 160, 0, 0, 240, 0]), bits.collect()].concat()),
        (32, shorts(&[0xE0, 0xE2, 0, 0, -1, 0, 1, 2])),
    ];
    let (format, mut offset) = (if big { 14i32 } else { 2 }, 8 + 16 * tables.len() as i32);
    let directory = tables
        .iter()
        .flat_map(|(kind, data)| [*kind, format, data.len() as i32 + 4, (offset, offset += data.len() as i32 + 4).0]);
    let head: Vec<u8> = [tables.len() as i32].into_iter().chain(directory).flat_map(i32::to_le_bytes).collect();
    [
        b"\x01fcp".to_vec(),
        head,
        tables.iter().flat_map(|(_, data)| [&format.to_le_bytes()[..], data].concat()).collect(),
    ]
    .concat()
}

/// The same glyphs as a strike of 25 pixels, in a font without outlines.
pub fn otb() -> Vec<u8> {
    let image = |i: usize| {
        [20, 20, 0, 20, 21]
            .into_iter()
            .chain(rows(i).flat_map(|row| row.to_be_bytes()[..3].to_vec()))
            .collect::<Vec<u8>>()
    };
    let size = [words(&[0, 56, 0, 32, 0, 1, 0, 0]), [20, 251].into(), vec![0; 22], words(&[1, 3]), vec![25, 25, 1, 1]]
        .concat();
    let locations =
        [words(&[2, 0, 0, 1]), size, words(&[1, 3, 0, 8, 1, 1, 0, 4, 0, 0, 0, 65, 0, 130, 0, 195])].concat();
    true_type(
        2048,
        &vec![vec![]; 4],
        &[(b"EBLC", locations), (b"EBDT", [words(&[2, 0]), image(0), image(1), image(2)].concat())],
    )
}

fn fitted(data: &[u8]) -> Vec<u8> {
    fit_file(data, &FitOptions::default()).unwrap().bytes
}

#[test]
fn a_bdf_becomes_a_complete_smooth_font_that_gives_back_its_pixels() {
    let FittedFile { bytes: result, report, .. } = fit_file(bdf().as_bytes(), &FitOptions::default()).unwrap();
    assert_eq!(
        (report.outlines, report.grid, report.summary.pixels_differing),
        (Some(OutlineKind::Pixels), 25.0, Some(0.0))
    );
    assert_eq!([0, 1, 2].map(|id| name_entry(&result, id)), ["The \"Test\" Foundry", "Blocks", "Bold"]);
    let (tables, hhea) = (font(&result), font(&result).hhea().unwrap());
    assert_eq!(
        (tables.head().unwrap().units_per_em(), hhea.ascender().to_i16(), hhea.descender().to_i16()),
        (1000, 800, -200)
    );
    assert_eq!(
        (tables.hmtx().unwrap().advance(1u32.into()), tables.os2().unwrap().us_weight_class()),
        (Some(840), 700)
    );

    let drawn = ['р', 'с', 'т'].map(|c| outline(&result, id_of(&result, c)));
    assert_eq!(drawn.each_ref().map(shape), [(8, 0), (0, 8), (4, 0)], "{}", drawn[1].to_svg() + &drawn[2].to_svg());
    assert_eq!(drawn[0].bounding_box(), Rect::new(160.0, 0.0, 200.0, 640.0));
    for (glyph, x, y) in (0..3).flat_map(|glyph| (0..SIZE * SIZE).map(move |i| (glyph, i % SIZE, i / SIZE))) {
        assert_eq!(
            drawn[glyph].winding(Point::new(f64::from(x) * 40.0 + 20.0, f64::from(y) * 40.0 + 20.0)) != 0,
            GLYPHS[glyph](x, y)
        );
    }
}

#[test]
fn a_bdf_reads_alike_however_it_was_saved() {
    let text = bdf();
    let (latin, wide) = (
        text.chars().map(|c| c as u8).collect(),
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    );
    for saved in
        [text.replace('\n', "\r\n").into(), format!("\u{FEFF}\n{}", text.replace('\n', " \n\n")).into(), latin, wide]
    {
        assert!(fitted(&Vec::<u8>::clone(&saved)) == fitted(text.as_bytes()));
    }
    let error = |text: String| fit_file(text.as_bytes(), &FitOptions::default()).unwrap_err().to_string();
    assert!(error(text.replace("ENDFONT\n", "")).contains("cut short"));
    assert!(error(text.replacen("BBX 20 20", "BBX 20 x", 1)).starts_with("glyph \"g0\": line 16"));
}

#[test]
fn pcf_and_embedded_strikes_give_the_same_outlines() {
    let mut zipped = flate2::write::GzEncoder::new(vec![], Default::default());
    zipped.write_all(&pcf(true)).unwrap();
    let wanted = fitted(bdf().as_bytes());
    for source in [pcf(true), pcf(false), zipped.finish().unwrap(), otb()] {
        assert!((1..4).all(|id| outline(&fitted(&source), id) == outline(&wanted, id)));
    }
    let folder = Folder::with(&[("a.otb", &otb())]);
    folder.run("fit a.otb -o a.otf --strike 25");
    folder.refuses("fit a.otb -o a.otf --strike 12", &["sizes are 25"]);
}

#[test]
fn kept_pixels_are_exact_with_a_point_at_each_turn_only() {
    let square = |x: i32, y: i32| [(x, y), (x, y + 50), (x + 50, y + 50), (x + 50, y)];
    let folder = Folder::with(&[(
        "a.ttf",
        &true_type(1000, &[vec![], simple(&[&square(0, 0), &square(50, 0), &square(100, 0), &square(0, 50)])], &[]),
    )]);
    folder.run("fit a.ttf -o a.otf --keep-pixels");
    let drawn = outline(&folder.read("a.otf"), 1);
    assert_eq!((shape(&drawn), drawn.area()), ((6, 0), 10000.0));
}

#[test]
fn pixels_that_touch_at_a_corner_stay_joined() {
    let bitmap: String = (0..8).map(|row| format!("{:02X}\n", 1 << row)).collect();
    let source = format!(
        "STARTFONT 2.1\nFONTBOUNDINGBOX 8 8 0 0\nSTARTCHAR slash\nENCODING 47\nBITMAP\n{bitmap}ENDCHAR\nENDFONT\n"
    );
    let drawn = outline(&fitted(source.as_bytes()), 1);
    assert!(
        contours(&drawn).len() == 1
            && (1..16).all(|i| drawn.winding(Point::new(f64::from(i) * 62.5, f64::from(i) * 62.5 + 0.1)) != 0),
        "{}",
        drawn.to_svg()
    );
}

#[test]
fn outlines_in_a_pixel_style_are_recognised() {
    let report = fit_file(&sample(DOTS), &FitOptions::default()).unwrap().report;
    assert_eq!(report.outlines, Some(OutlineKind::Pixels), "{}", report.grid_reason);
    assert!(
        (15.0..18.0).contains(&report.grid) && report.summary.points_after < report.summary.points_before,
        "{}",
        report.grid_reason
    );
}
