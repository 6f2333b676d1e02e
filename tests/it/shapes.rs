//! Unusual shapes survive: single strokes, icons on a small em, assembled ideographs and painted layers.

use glyphfit::kurbo::{Affine, BezPath, Point, Shape};
use read_fonts::TableProvider;
use write_fonts::tables::cmap::Cmap;

use crate::fonts::*;
use crate::sources::{Ufo, disc, rectangle, reversed};
use crate::support::*;

fn whole(points: Vec<Point>) -> Vec<(i32, i32)> {
    points.iter().map(|p| (p.x as i32, p.y as i32)).collect()
}

fn em(data: &[u8]) -> u16 {
    font(data).head().unwrap().units_per_em()
}

/// A ring of quadratic curves on an em of 24.
fn icon() -> Vec<u8> {
    let square = |low: i32, high: i32| [(low, low), (low, high), (high, high), (high, low)];
    let mut inner = square(4, 19);
    inner.reverse();
    let mut glyph = simple(&[&square(2, 21), &inner]);
    // Every point is off the curve.
    glyph[16..24].fill(0);
    let hhea = words(&[1, 0, 21, -3, 0, 24, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 2]);
    true_type(24, &[vec![], glyph], &[(b"hhea", hhea), (b"hmtx", words(&[24, 0, 24, 2]))])
}

#[test]
fn the_strokes_of_an_engraving_font_are_kept_by_every_command() {
    let out_and_back = |x: i32| simple(&[&[(x, 700), (x + 40, 0), (500, 90), (x + 40, 0)]]);
    let source = true_type(1000, &[vec![], out_and_back(100), out_and_back(150), out_and_back(230)], &[]);
    let folder = Folder::with(&[("a.ttf", &source)]);
    folder.run("pack a.ttf -o a.gfp");
    for (command, output) in
        [("fit a.ttf", "b.otf"), ("fit a.ttf", "b.ttf"), ("compress a.ttf", "c.woff2"), ("unpack a.gfp", "d.otf")]
    {
        folder.run(&format!("{command} -o {output}"));
        let result = folder.read_font(output);
        let stroke = Affine::scale(1000.0 / f64::from(em(&result))) * outline(&result, 1);
        assert!(!stroke.is_empty() && distance(&outline(&source, 1), &stroke) <= 1.0, "{output}");
    }
}

#[test]
fn icons_on_a_small_em_get_a_multiple_of_it_and_stay_round() {
    let folder = Folder::with(&[("a.ttf", &icon())]);
    for output in ["b.otf", "b.ttf"] {
        assert!(folder.run(&format!("fit a.ttf -o {output}")).contains("24 → 1008"));
        let result = folder.read(output);
        // `outline` drops fractions, as FreeType does.
        assert!(distance(&(Affine::scale(42.0) * outline(&icon(), 1)), &outline(&result, 1)) <= 1.5, "{output}");
        folder.run(&format!("compare a.ttf {output} --tolerance 1 --strict"));
    }
    folder.run("fit a.ttf -o b.ufo");
    assert!(folder.text("b.ufo/fontinfo.plist").contains("<integer>24</integer>"));
}

#[test]
fn an_edit_list_is_in_the_units_of_the_source_unless_it_names_an_em() {
    let folder = Folder::with(&[("a.ttf", &icon())]);
    let advance = |list: &[u8]| {
        folder.write("e.toml", list);
        folder.run("fit a.ttf -o b.otf --retouch e.toml");
        font(&folder.read("b.otf")).hmtx().unwrap().advance(1u32.into()).unwrap()
    };
    assert_eq!(advance(b"version = 3\n[[edit]]\nglyph = \"A\"\nop = \"space\"\nadvance = 25\n"), 25 * 42);
    // The stored list is for an em of 504.
    assert_eq!(advance(&fixture("version-4.toml")), 2 * 530);
    folder.write("e.toml", "version = 3\nem = 504\n");
    folder.refuses("retouch a.ttf e.toml -o c.otf", &["e.toml", "line 2", "version = 4"]);
}

#[test]
fn repairing_the_fill_turns_a_shape_together_with_its_counter() {
    // The wheel runs the other way than the box, and touches it at one point.
    let wheel = [rectangle(0, 450, 900, 900), reversed(disc(100.0, 24)), disc(50.0, 24)];
    let folder = Ufo::new("A=A", "").drawn("A", &wheel).folder();
    folder.run("fit a.ufo -o a.otf --fill repair");
    let result = outline(&folder.read("a.otf"), 1);
    let inked = [(300.0, 350.0), (300.0, 275.0), (300.0, 500.0)].map(|place| result.winding(place.into()) != 0);
    assert_eq!(inked, [false, true, true]);
}

#[test]
fn symmetry_does_not_turn_a_pixel_4_into_an_h() {
    let boxes = |all: &[[i32; 4]]| -> BezPath {
        let unit = |value: i32| (f64::from(value) * 1000.0 / 24.0).round() as i32;
        let edges = all.iter().map(|edges| edges.map(unit));
        edges.flat_map(|[left, bottom, right, top]| polygon(rectangle(left, bottom, right, top))).collect()
    };
    let frame = [[1, 5, 23, 7], [1, 19, 23, 21], [1, 7, 3, 19], [21, 7, 23, 19]];
    let four = [[5, 12, 7, 17], [7, 12, 9, 14], [9, 9, 11, 17]];
    let h = [[13, 9, 15, 17], [15, 12, 17, 14], [17, 9, 19, 17]];
    let pyramid = Vec::from_iter((0..5).map(|step| [2 * step + 1, 2 * step + 5, 23 - 2 * step, 2 * step + 7]));
    let font =
        crate::mends::capitals(
            |letter| if letter == 'Z' { boxes(&[&frame[..], &four, &h].concat()) } else { boxes(&pyramid) },
        );
    let folder = Folder::with(&[]);
    font.save(folder.path("a.otf")).unwrap();
    assert!(folder.run("fit a.otf -o b.otf").contains("staircases"));
    let result = folder.read("b.otf");
    assert_eq!(outline(&result, id_of(&result, 'Z')).winding(Point::new(250.0, 417.0)), 0);
}

/// An ideograph of two bars that lie on each other, until its instructions raise the second so far.
fn instructed(rise: i32) -> Vec<u8> {
    const SET_VECTORS_TO_Y: u8 = 0x00;
    const PUSH_TWO_BYTES: u8 = 0xB1;
    const READ_CVT: u8 = 0x45;
    const SHIFT_POINT: u8 = 0x38;
    let bars = [rectangle(50, 50, 950, 120), rectangle(200, 130, 800, 200)].map(|bar| whole(reversed(bar)));
    let mut glyph = simple(&[&bars[0], &bars[1]]);
    let shifts = (4..8).flat_map(|point| [PUSH_TWO_BYTES, point, 0, READ_CVT, SHIFT_POINT]);
    let code = Vec::from_iter([SET_VECTORS_TO_Y; 2].into_iter().chain(shifts));
    glyph.splice(14..16, [words(&[code.len() as i32]), code].concat());
    let cmap = write_fonts::dump_table(&Cmap::from_mappings([('二', 1u32.into())]).unwrap()).unwrap();
    let maxp = words(&[1, 0, 2, 99, 9, 99, 9, 2, 0, 0, 0, 0, 16, 64, 9, 9]);
    true_type(1000, &[vec![], glyph], &[(b"cmap", cmap), (b"maxp", maxp), (b"cvt ", words(&[rise]))])
}

#[test]
fn instructions_that_assemble_an_ideograph_are_obeyed_and_hints_are_not() {
    for (rise, top) in [(400, 600.0), (5, 200.0)] {
        let folder = Folder::with(&[("a.ttf", &instructed(rise))]);
        for command in ["fit a.ttf", "compress a.ttf --em keep"] {
            folder.run(&format!("{command} -o b.woff2"));
            assert_eq!(outline(&folder.read_font("b.woff2"), 1).bounding_box().y1, top, "{command}");
        }
    }
}

#[test]
fn a_pack_keeps_the_bound_for_a_layer_at_the_size_at_which_it_is_painted() {
    // A paints B at eight times its size.
    let header = words(&[1, 0, 0, 0, 0, 0, 0, 0, 34, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 0, 10]);
    let paints = [
        &[12, 0, 0, 31, 0, 0, 7][..],
        &words(&[8, 0, 0, 0, 0, 0, 8, 0, 0, 0, 0, 0]),
        &[10, 0, 0, 6, 0, 2, 2, 0, 0, 64, 0],
    ];
    let glyphs = [vec![], vec![], simple(&[&whole(reversed(disc(60.0, 50)))])];
    let source = true_type(1000, &glyphs, &[(b"COLR", [header, paints.concat()].concat())]);
    let folder = Folder::with(&[("a.ttf", &source)]);
    folder.run("pack a.ttf -o a.gfp --tolerance 4");
    folder.run("unpack a.gfp -o b.otf");
    assert!(8.0 * distance(&outline(&source, 2), &exact(&folder.read("b.otf"), 2)) <= 4.0);
}

#[test]
fn a_truetype_glyph_keeps_its_points_if_whole_ones_cannot_draw_its_union() {
    let tangle = [(1, 3), (19, 5), (20, 10), (16, 0), (6, 10), (29, 9)];
    let source = true_type(1000, &[vec![], simple(&[&[(100, 0), (100, 700), (500, 0)], &tangle])], &[]);
    let folder = Folder::with(&[("a.ttf", &source)]);
    folder.run("fit a.ttf -o b.ttf --report r.json");
    assert_eq!(outline(&folder.read("b.ttf"), 1), outline(&source, 1));
    assert_eq!(folder.json("r.json")["summary"]["fallbacks"], 1);
}
