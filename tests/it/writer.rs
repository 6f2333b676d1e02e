//! The faults that other converters have.

use glyphfit::FitOptions;
use glyphfit::kurbo::{Point, Rect, Shape, Vec2};
use read_fonts::TableProvider;
use read_fonts::ps::cff::CffFontRef;
use skrifa::MetadataProvider;

use crate::fonts::*;
use crate::support::*;

fn exactly() -> FitOptions {
    let mut options = grid(1000.0);
    options.keep_pixels = true;
    options
}

fn cff(data: &[u8]) -> CffFontRef<'_> {
    CffFontRef::new(table(data, b"CFF ").unwrap(), 0, None).unwrap()
}

fn names(data: &[u8]) -> Vec<String> {
    font(data).glyph_names().iter().map(|(_, name)| name.to_string()).collect()
}

#[test]
fn the_em_is_applied_once_in_name_keyed_and_cid_keyed_fonts() {
    for (count, is_cid) in [(3, false), (1500, true)] {
        let result = fit_file(&true_type(2048, &vec![triangle(); count], &[]), &exactly()).unwrap().bytes;
        assert_eq!((cff(&result).is_cid(), cff(&result).upem()), (is_cid, 2048));
        assert_eq!(outline(&result, 2).bounding_box(), Rect::new(100.0, 0.0, 300.0, 300.0));
        // Reading our own CID-keyed font must not apply it twice either.
        assert_eq!(outline(&fit_file(&result, &exactly()).unwrap().bytes, 2), outline(&result, 2));
    }
}

#[test]
fn the_largest_font_is_cid_keyed_and_says_that_its_names_are_gone() {
    let names: Vec<String> = (0..65535).map(|id| format!("n{}", id % 60000)).collect();
    let glyphs: Vec<Vec<u8>> =
        (0..65535).map(|id| simple(&[&[(0, 0), (0, 100 + id % 500), (100 + id / 500, 0)]])).collect();
    let fitted =
        fit_file(&true_type(1000, &glyphs, &[post(&names.iter().map(String::as_str).collect::<Vec<_>>())]), &exactly())
            .unwrap();
    assert!(
        cff(&fitted.bytes).is_cid() && fitted.report.warnings.iter().any(|warning| warning.contains("glyph names"))
    );
    assert_eq!(outline(&fitted.bytes, 65534).bounding_box(), Rect::new(0.0, 0.0, 231.0, 134.0));
}

#[test]
fn a_glyph_too_long_for_one_charstring_is_drawn_whole() {
    let mut next = random(1);
    let spoke = |i: i32| {
        (Vec2::from_angle(-f64::from(i) * std::f64::consts::TAU / 24000.0)
            * (f64::from(12000 + i % 2 * 2000) + next(900) as f64))
            .round()
    };
    let star: Vec<(i32, i32)> = (0..24000).map(spoke).map(|v| (v.x as i32, v.y as i32)).collect();
    let result = fit_file(&true_type(16384, &[vec![], simple(&[&star])], &[]), &exactly()).unwrap().bytes;
    let mut drawn: Vec<(i32, i32)> = outline(&result, 1)
        .segments()
        .map(|seg| seg.as_path_el().end_point().unwrap())
        .map(|p| (p.x as i32, p.y as i32))
        .collect();
    let mut wanted = star;
    drawn.sort_unstable();
    wanted.sort_unstable();
    assert!(drawn == wanted && table(&result, b"CFF ").unwrap().len() > 65535);
}

#[test]
fn the_head_flags_say_that_bearings_are_at_zero() {
    let mut source = true_type(1000, &[vec![], triangle()], &[]);
    let head = font(&source).table_directory().table_records().iter().find(|record| record.tag() == "head").unwrap();
    let flags = head.offset() as usize + 16;
    source[flags..flags + 2].fill(0);
    let folder = Folder::with(&[("a.ttf", &source)]);
    for result in ["b.otf", "b.ttf"] {
        folder.run(&format!("fit a.ttf -o {result}"));
        assert_eq!(font(&folder.read(result)).head().unwrap().flags().bits(), 0b10, "{result}");
    }
}

#[test]
fn components_and_bearings_resolve_as_a_renderer_draws_them() {
    let glyphs = [
        vec![],
        triangle(),
        composite(&[&[OFFSET | SCALE_XY, 1, 700, 0, -0x4000, 0x4000]]),
        composite(&[&[OFFSET | SCALE_XY, 1, 10, 20, 0x2000, 0x6000], &[OFFSET, 2, 0, 500]]),
        composite(&[&[OFFSET, 1, 0, 0], &[0, 2, 1, 2]]),
        triangle(),
        composite(&[&[OFFSET | MY_METRICS, 5, 50, 0]]),
        composite(&[&[OFFSET, 5, 50, 0]]),
    ];
    let bearings = [0, 100, 0, 0, 0, 140, 0, -7].map(|bearing| words(&[600, bearing])).concat();
    let source = true_type(1000, &glyphs, &[(b"hmtx", bearings)]);
    let result = fit_file(&source, &grid(1000.0)).unwrap().bytes;
    for id in 1..8 {
        let drawn = outline(&result, id);
        assert!(distance(&outline(&source, id), &drawn) < 0.01, "glyph {id}");
        assert!(
            contours(&drawn).into_iter().all(|contour| glyphfit::kurbo::BezPath::from_path_segments(
                contour.into_iter()
            )
            .area()
                > 0.0),
            "glyph {id}"
        );
        assert_eq!(font(&result).hmtx().unwrap().side_bearing(id.into()), Some(drawn.bounding_box().x0 as i16));
    }
    assert_eq!([5, 6, 7].map(|id| outline(&result, id).bounding_box().x0), [140.0, 190.0, 143.0]);
}

#[test]
fn names_characters_advances_and_layout_survive() {
    let others = [
        (b"COLR", words(&[0, 0, 0, 14, 0, 14, 0])),
        (b"kern", words(&[0, 1, 0, 20, 1, 1, 6, 0, 0, 1, 2, -50])),
        (b"feat", words(&[1, 0, 0, 0, 0, 0])),
    ];
    for source in [with_tables(&sample(GARAMOND), &others), sample(HANA)] {
        let result = fit_file(&source, &FitOptions::default()).unwrap().bytes;
        for tag in [b"cmap", b"name", b"OS/2", b"GSUB", b"GPOS", b"GDEF", b"BASE", b"kern", b"COLR", b"feat", b"prop"] {
            assert!(table(&source, tag) == table(&result, tag), "{tag:?}");
        }
        let advances =
            |data| (0..count(data)).map(|id| font(data).hmtx().unwrap().advance(id.into())).collect::<Vec<_>>();
        assert_eq!((advances(&source), table(&result, b"maxp").unwrap().len()), (advances(&result), 6));
        assert!(table(&source, b"CFF ").is_none() || names(&source) == names(&result));
        let bounds = (0..count(&result))
            .map(|id| outline(&result, id).bounding_box())
            .reduce(|a, b| a.union(b))
            .unwrap()
            // An extremum at an end point is evaluated with rounding noise.
            .inset(-1e-9)
            .expand();
        let head = font(&result).head().unwrap();
        assert_eq!(
            bounds,
            Rect::from_points(
                Point::new(head.x_min().into(), head.y_min().into()),
                Point::new(head.x_max().into(), head.y_max().into())
            )
        );
    }
    assert_eq!(names(&fit_file(&sample(HUMOR), &grid(128.0)).unwrap().bytes), names(&sample(HUMOR)));
}

#[test]
fn vertical_origins_stay_where_they_were() {
    let vertical = [
        (b"vhea", words(&[1, 0, 500, -500, 0, 1000, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1])),
        (b"vmtx", words(&[1000, 880, 580, 100])),
    ];
    let result = fit_file(&true_type(1000, &[vec![], triangle(), triangle()], &vertical), &exactly()).unwrap().bytes;
    assert_eq!([0u32, 1, 2].map(|id| font(&result).vorg().unwrap().vertical_origin_y(id.into())), [880, 880, 400]);
    assert_eq!(font(&result).vmtx().unwrap().side_bearing(2u32.into()), Some(100));
}

#[test]
fn hints_go_with_one_warning_and_a_malformed_table_with_another() {
    let stale = [b"fpgm", b"prep", b"cvt ", b"hdmx", b"LTSH", b"VDMX", b"DSIG"];
    let tables: Vec<_> =
        stale.iter().map(|&tag| (tag, vec![0; 8])).chain([(b"GPOS", words(&[1, 0, 900, 900, 900]))]).collect();
    let fitted = fit_file(&true_type(1000, &[vec![], triangle()], &tables), &exactly()).unwrap();
    assert!(
        tables.iter().all(|(tag, _)| table(&fitted.bytes, tag).is_none()) && table(&fitted.bytes, b"glyf").is_none()
    );
    assert!(
        matches!(&fitted.report.warnings[..], [first, second] if first.contains("GPOS") && second.starts_with("hints"))
    );
}

#[test]
fn zones_and_stems_are_kept_or_measured() {
    let zones = |data: &[u8]| {
        cff(data)
            .subfont_hinted(0, &[])
            .unwrap()
            .1
            .blues
            .values()
            .iter()
            .map(|zone| (zone.0.to_i32(), zone.1.to_i32()))
            .collect::<Vec<_>>()
    };
    let source = sample(GARAMOND);
    assert_eq!(zones(&fit_file(&source, &exactly()).unwrap().bytes), zones(&source));

    let folder = Folder::with(&[("a.ttf", &sample(HANA))]);
    folder.run("fit a.ttf -o a.otf");
    folder.run("fit a.otf -o a.ufo --keep-pixels");
    let (result, info) = (folder.read("a.otf"), norad::Font::load(folder.path("a.ufo")).unwrap().font_info);
    let cap_height = outline(&result, id_of(&result, 'E')).bounding_box().y1 as i32;
    assert!(zones(&result).iter().any(|zone| (zone.0 - 3..=zone.1).contains(&cap_height)), "{:?}", zones(&result));
    let (across, up) = (info.postscript_stem_snap_h.unwrap()[0], info.postscript_stem_snap_v.unwrap()[0]);
    assert!((10.0..60.0).contains(&across) && (40.0..90.0).contains(&up), "{across} {up}");
}

#[test]
fn a_composite_costs_a_few_bytes() {
    let mut next = random(2);
    let base: Vec<(i32, i32)> =
        (0..60).map(|i| (i * 10, 200 + i % 2 * 200 + next(100) as i32)).chain([(600, 0), (0, 0)]).collect();
    let size = |composites: i32| {
        let built = (0..composites).map(|i| composite(&[&[OFFSET, 1, 0, 0], &[OFFSET, 1, i, 700]]));
        let source = true_type(1000, &[vec![], simple(&[&base])].into_iter().chain(built).collect::<Vec<_>>(), &[]);
        let result = fit_file(&source, &exactly()).unwrap().bytes;
        assert!((1..count(&source)).all(|id| distance(&outline(&source, id), &outline(&result, id)) < 0.01));
        cff(&result).charstrings().size_in_bytes().unwrap()
    };
    assert!(size(100) - size(20) < 80 * 16);
}
