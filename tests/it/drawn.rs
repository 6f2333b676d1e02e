//! The bound holds for what is drawn: through components, colour paints and instances.

use glyphfit::kurbo::{Affine, BezPath, Point, Shape};
use glyphfit::{Font, OpenOptions};
use read_fonts::TableProvider;
use read_fonts::tables::glyf::{CompositeGlyphFlags, Glyph};

use crate::fonts::*;
use crate::sources::*;
use crate::support::*;
use crate::variable::font_with_axis;

const MIDDLE: Point = Point::new(301.0, 351.0);

fn drawing(folder: &Folder, file: &str, id: usize) -> BezPath {
    Font::open(folder.path(file), &OpenOptions::default()).unwrap().outline(id).unwrap()
}

/// The flags of a composite's first component.
fn component_flags(data: &[u8], id: u32) -> Option<CompositeGlyphFlags> {
    let font = font(data);
    let Glyph::Composite(glyph) = font.loca(None).unwrap().get_glyf(id.into(), &font.glyf().unwrap()).unwrap()? else {
        return None;
    };
    glyph.components().next().map(|component| component.flags)
}

/// A is a block with a disc on it.
fn block_with(disc: Vec<Point>) -> Ufo {
    Ufo::new("A=A block disc", "").drawn("disc", &[disc]).built("A", &[("block", 0.0, 0.0), ("disc", 0.0, 0.0)])
}

#[test]
fn a_component_that_runs_the_other_way_still_cuts_its_hole() {
    let cut_by_base = block_with(reversed(disc(120.0, 40)));
    let mut cut_by_own_contour = Ufo::new("A=A block", "").built("A", &[("block", 0.0, 0.0)]);
    cut_by_own_contour = cut_by_own_contour.drawn("A", &[reversed(disc(120.0, 40))]);
    for ufo in [cut_by_base, cut_by_own_contour] {
        let folder = ufo.folder();
        for line in
            ["fit a.ufo -o b.ufo", "fit a.ufo -o b.ttf", "fit a.ufo -o c.ttf --glyphs A", "compress a.ufo -o b.woff2"]
        {
            folder.run(line);
            let result = drawing(&folder, line.split(' ').nth(3).unwrap(), 1);
            assert!(result.winding(MIDDLE) == 0 && result.winding(Point::new(110.0, 10.0)) != 0, "{line}");
        }
    }
}

#[test]
fn a_component_is_measured_with_the_matrix_that_truetype_stores() {
    let folder = Ufo::new("A=A block", "").built("A", &[("block", 0.0, 0.0)]).folder();
    let glif = "a.ufo/glyphs/A_.glif";
    let text = String::from_utf8(folder.read(glif)).unwrap();
    folder.write(glif, text.replace("base=\"block\"", "base=\"block\" xScale=\"0.1\" yScale=\"0.1\""));
    folder.run("fit a.ufo -o b.ttf");
    assert!(component_flags(&folder.read("b.ttf"), 1).is_some());
    assert!((drawing(&folder, "b.ttf", 1).bounding_box().y1 - 70.0).abs() < 0.1);
}

#[test]
fn a_hole_outlives_an_edit_of_the_component_that_it_is_cut_from() {
    let folder = block_with(reversed(disc(120.0, 40))).folder();
    folder
        .write("e.toml", "version = 2\n[[edit]]\nglyph = \"block\"\nop = \"move\"\nat = [500, 700]\nto = [560, 700]\n");
    for output in ["b.otf", "b.ttf"] {
        folder.run(&format!("retouch a.ufo e.toml -o {output}"));
        let result = drawing(&folder, output, 1);
        assert!(result.winding(MIDDLE) == 0 && result.winding(Point::new(530.0, 690.0)) != 0, "{output}");
    }
}

#[test]
fn compare_sees_a_hole_that_is_filled_by_the_same_contours() {
    let folder = block_with(reversed(disc(120.0, 40))).folder();
    block_with(disc(120.0, 40)).save(&folder, "b.ufo");
    folder.exits(1, "compare a.ufo b.ufo --tolerance 50");
    folder.exits(1, "compare b.ufo a.ufo --tolerance 50");
    folder.run("compare a.ufo a.ufo --tolerance 1");
}

#[test]
fn a_hole_where_a_stroke_crosses_its_mirror_image_is_named() {
    let stroke = [(50.0, 0.0), (170.0, 0.0), (550.0, 500.0), (430.0, 500.0)].map(Point::from);
    let mirrored = stroke.map(|p| Point::new(600.0 - p.x, p.y));
    let folder = Ufo::new("X=X", "").drawn("X", &[stroke.into(), mirrored.into()]).folder();
    assert!(folder.run("fit a.ufo -o a.otf").contains("wrong way"));
}

#[test]
fn a_composite_says_whether_its_parts_overlap() {
    let ufo = Ufo::new("A=A B=B block", "").built("A", &[("block", 0.0, 0.0), ("block", 300.0, 100.0)]);
    let folder = ufo.built("B", &[("block", 0.0, 0.0), ("block", 500.0, 0.0)]).folder();
    folder.run("fit a.ufo -o a.ttf");
    let overlaps =
        |id| component_flags(&folder.read("a.ttf"), id).unwrap().contains(CompositeGlyphFlags::OVERLAP_COMPOUND);
    assert!(overlaps(1) && !overlaps(2));
}

#[test]
fn a_layer_keeps_the_bound_at_the_size_at_which_it_is_painted() {
    let points = |radius| Vec::from_iter(reversed(disc(radius, 60)).into_iter().map(|p| (p.x as i32, p.y as i32)));
    // Glyph 1 paints glyph 2 under a transform that enlarges it ten times.
    let paints = [
        &[12, 0, 0, 31, 0, 0, 7][..],
        &words(&[10, 0, 0, 0, 0, 0, 10, 0, 0, 0, 0, 0]),
        &[10, 0, 0, 6, 0, 2, 2, 0, 0, 64, 0],
    ];
    let header = words(&[1, 0, 0, 0, 0, 0, 0, 0, 34, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 0, 10]);
    let discs = (40..60).map(|radius| simple(&[&points(radius.into())]));
    let glyphs = Vec::from_iter([vec![], vec![]].into_iter().chain(discs));
    let source = true_type(1000, &glyphs, &[(b"COLR", [header, paints.concat()].concat())]);
    let folder = Folder::with(&[("a.ttf", &source)]);
    // The autohinter would keep the polygons of a TrueType source as they are.
    folder.run("fit a.ttf -o a.otf --keep-pixels");
    for line in
        ["fit a.ttf -o b.otf --grid 100", "fit a.ttf -o b.ttf --grid 100", "compress a.otf -o b.woff2 --em 1000"]
    {
        folder.run(&format!("{line} --tolerance 5"));
        let moved = |id: usize| {
            distance(&drawing(&folder, "a.ttf", id), &drawing(&folder, line.split(' ').nth(3).unwrap(), id))
        };
        assert!(moved(2) <= 0.5 && moved(3) > 0.5, "{line}: {} and {}", moved(2), moved(3));
    }
    let grown = [&glyphs[..2], &glyphs[3..4], &glyphs[3..]].concat();
    folder.write("c.ttf", true_type(1000, &grown, &[]));
    folder.run("compare c.ttf a.ttf --tolerance 5");
    folder.exits(1, "compare a.ttf c.ttf --tolerance 5");
}

#[test]
fn an_instance_is_not_rounded_before_it_is_fitted() {
    let folder = Folder::with(&[("a.ttf", &font_with_axis())]);
    folder.run("fit a.ttf -o a.otf");
    for source in ["a.ttf", "a.otf"] {
        folder.run(&format!("fit {source} -o b.otf --instance wght=402.5 --tolerance 0.2"));
        assert!((exact(&folder.read("b.otf"), 1).bounding_box().x1 - 300.5).abs() <= 0.2, "{source}");
    }
}

#[test]
fn an_instance_keeps_its_components_and_their_rounding_counts() {
    // From weight 400 to 900, the one component of glyph 2 moves 100 to the right.
    let variation = [words(&[1, 10, 13, 0xA000, 0x4000]), vec![0, 4, 100, 0, 0, 0, 0, 4, 0, 0, 0, 0, 0, 0]].concat();
    let deltas = [words(&[1, 0, 1, 0, 0, 0, 3, 0, 0, 28, 0, 0, 0, 12]), variation].concat();
    let axes = table(&font_with_axis(), b"fvar").unwrap().to_vec();
    let glyphs = [vec![], triangle(), composite(&[&[OFFSET, 1, 0, 0]])];
    let folder = Folder::with(&[("a.ttf", &true_type(1000, &glyphs, &[(b"fvar", axes), (b"gvar", deltas)]))]);
    folder.run("fit a.ttf -o b.ttf --instance wght=452 --report b.json");
    let (result, report) = (folder.read("b.ttf"), folder.json("b.json"));
    assert!(component_flags(&result, 2).is_some());
    assert!(distance(&(Affine::translate((10.0, 0.0)) * outline(&result, 1)), &outline(&result, 2)) < 1e-6);
    assert!((report["glyphs"][2]["max_error"].as_f64().unwrap() - 0.4).abs() < 0.02, "{report}");
    // So fine a bound has no room for the rounding.
    folder.refuses("fit a.ttf -o c.ttf --instance wght=452 --tolerance 0.2", &["larger tolerance"]);
}
