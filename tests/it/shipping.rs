//! Hints, TrueType output, and the account of the bytes.

use glyphfit::kurbo::{Affine, ParamCurve, PathSeg, Shape};
use skrifa::raw::TableProvider;
use skrifa::raw::tables::glyf::Glyph;

use crate::fonts::*;
use crate::sources::{Ufo, rectangle};
use crate::support::*;

#[test]
fn hints_put_heights_on_whole_pixels_and_move_no_outline() {
    let folder = Folder::with(&[("a.otf", &sample(GARAMOND))]);
    assert!(folder.run("fit a.otf -o plain.otf --glyphs A-Z").contains("--hints"));
    assert!(!folder.run("fit a.otf -o hinted.otf --glyphs A-Z --hints").contains("dropped"));
    let [plain, with_hints] = ["plain.otf", "hinted.otf"].map(|name| folder.read(name));
    assert!((0..count(&plain)).all(|id| distance(&outline(&plain, id), &outline(&with_hints, id)) < 0.01));
    let blur = |data: &[u8], c: char, size: f32| {
        let bounds = hinted(data, id_of(data, c), size).bounding_box();
        [bounds.y0, bounds.y1].map(|y| (y - y.round()).abs()).into_iter().fold(0.0, f64::max)
    };
    for size in [12.0, 13.0, 16.0] {
        assert!("HIOoex".chars().all(|c| blur(&with_hints, c, size) < 0.08), "{size}");
        assert!("HIOoex".chars().any(|c| blur(&plain, c, size) > 0.15), "{size}");
    }
}

#[test]
fn a_ttf_keeps_the_bound_with_few_smooth_quadratics() {
    let source = sample(HANA);
    let folder = Folder::with(&[("a.ttf", &source)]);
    folder.run("fit a.ttf -o b.ttf --grid 400 --report r.json");
    let (result, report) = (folder.read("b.ttf"), folder.json("r.json"));
    let summary = &report["summary"];
    assert!(summary["points_after"].as_f64().unwrap() < 0.7 * summary["points_before"].as_f64().unwrap(), "{summary}");
    assert!(table(&result, b"CFF ").is_none() && table(&result, b"gasp").is_some());
    let (font, unit) = (font(&result), f64::from(font(&source).head().unwrap().units_per_em()) / 1000.0);
    let (mut most_points, mut found_kinks) = (0, 0);
    for id in 0..count(&source) {
        let drawn = outline(&result, id);
        let is_measured = id % 8 == 0 && report["glyphs"][id as usize]["overlaps"] == "none";
        assert!(!is_measured || distance(&outline(&source, id), &drawn) <= 2.5 * unit + 0.01, "glyph {id}");
        assert!(drawn.area() <= 0.0 && !drawn.segments().any(|seg| matches!(seg, PathSeg::Cubic(_))));
        found_kinks += kinks(&drawn);
        if let Some(Glyph::Simple(glyph)) = font.loca(None).unwrap().get_glyf(id.into(), &font.glyf().unwrap()).unwrap()
        {
            most_points = most_points.max(glyph.num_points());
        }
    }
    assert_eq!(font.maxp().unwrap().max_points(), Some(most_points as u16));
    assert!(found_kinks < count(&source) as usize / 4, "{found_kinks}");
}

#[test]
fn components_stay_and_a_glyph_that_cannot_be_bettered_keeps_its_points() {
    let source = true_type(1000, &[vec![], triangle(), composite(&[&[OFFSET, 1, 40, 400]])], &[]);
    let folder = Folder::with(&[("a.ttf", &source)]);
    folder.run("fit a.ttf -o b.woff2 --truetype");
    assert_eq!(&folder.read("b.woff2")[4..8], [0, 1, 0, 0]);
    folder.run("fit b.woff2 -o c.ttf");
    let result = folder.read("c.ttf");
    let font = font(&result);
    assert!(matches!(
        font.loca(None).unwrap().get_glyf(2u32.into(), &font.glyf().unwrap()),
        Ok(Some(Glyph::Composite(_)))
    ));
    assert!(
        [1, 2].iter().all(|&id| joins(&outline(&source, id)).len() == 3
            && distance(&outline(&source, id), &outline(&result, id)) < 0.01)
    );
}

#[test]
fn the_parts_add_up_to_the_files_and_a_larger_result_can_be_refused() {
    let folder = Folder::with(&[("a.otf", &sample(GARAMOND))]);
    folder.run("fit a.otf -o b.woff2 --glyphs a --report r.json --fail-if-larger");
    let bytes = folder.json("r.json")["summary"]["bytes"].clone();
    let total = |side: &str| bytes.as_object().unwrap().values().map(|part| part[side].as_i64().unwrap()).sum::<i64>();
    assert_eq!(["before", "after"].map(total), ["a.otf", "b.woff2"].map(|name| folder.read(name).len() as i64));
    assert!(bytes["hints"]["before"].as_i64() > Some(3000) && bytes["hints"]["after"] == 0, "{bytes}");

    let said = folder.exits(1, "fit b.woff2 -o c.otf --glyphs a --report c.json --fail-if-larger");
    assert!(said.contains("try .woff2") && !folder.path("c.otf").exists() && !folder.path("c.json").exists());
    let said = folder.run("fit b.woff2 -o c.woff2 --glyphs a --hints");
    assert!(said.contains("more hints") && !said.contains("try .woff2"), "{said}");
}

#[test]
fn a_larger_woff2_is_blamed_on_its_largest_part_in_compressed_bytes() {
    let folder = Folder::with(&[("a.ttf", &sample(CALADEA))]);
    folder.run("fit a.ttf -o b.woff2 --truetype");
    let said = folder.run("fit b.woff2 -o c.woff2 --report r.json");
    let summary = &folder.json("r.json")["summary"];
    let side = |side: &str| summary["compressed_bytes"]["outlines"][side].as_u64().unwrap() as usize;
    let growth = glyphfit::report::grouped(side("after") - side("before"));
    assert!(said.contains(&format!("better than CFF ({growth} more compressed bytes in outlines)")), "{said}");
    assert!(said.contains("glyphfit compress"), "{said}");
}

#[test]
fn a_woff2_states_its_decoded_size_and_keeps_overlap_flags() {
    // Each box takes 26 bytes, and 28 once a decoder has padded it: under 128 kB before, and over it after.
    let boxed = |k: i32| {
        simple(&[&[(1 + k % 97, 0), (1 + k % 97, 600 + k % 83), (500 + k % 89, 600 + k % 83), (500 + k % 89, 0)]])
    };
    let cross = simple(&[&[(0, 100), (0, 200), (300, 200), (300, 100)], &[(100, 0), (100, 300), (200, 300), (200, 0)]]);
    let varied = Vec::from_iter([vec![], cross.clone()].into_iter().chain((0..4900).map(boxed)));
    // This one is so repetitive that it would expand by more than decoders allow.
    let alike = Vec::from_iter([vec![], cross].into_iter().chain(vec![boxed(0); 20_000]));
    for glyphs in [varied, alike] {
        let source = true_type(1000, &glyphs, &[]);
        let folder = Folder::with(&[("a.ttf", &source)]);
        folder.run("fit a.ttf -o b.woff2 --truetype --keep-overlaps --glyphs A");
        let file = folder.read("b.woff2");
        let (result, last) = (wuff::decompress_woff2(&file).unwrap(), glyphs.len() as u32 - 1);
        assert_eq!(file[16..20], (result.len() as u32).to_be_bytes());
        assert!(result.len() <= 100 * file.len());
        assert_eq!(outline(&result, last).bounding_box(), outline(&source, last).bounding_box());
        let first = font(&result).loca(None).unwrap().get_glyf(1u32.into(), &font(&result).glyf().unwrap()).unwrap();
        assert!(matches!(first, Some(Glyph::Simple(glyph)) if glyph.has_overlapping_contours()));
    }
}

#[test]
fn every_bar_of_an_ideograph_is_hinted_on_any_em() {
    for em in [1000, 1024, 2048] {
        let glyphs: String = ('一'..).take(40).enumerate().map(|(index, own)| format!("g{index}={own} ")).collect();
        let mut ufo = Ufo::new(&glyphs, "");
        ufo.0.font_info.units_per_em = Some(em.into());
        for index in 0..40 {
            let units = |length: i32| length * em as i32 / 2048;
            let bar = |y: i32| rectangle(units(200), units(y), units(1850), units(y + 143));
            ufo = ufo.drawn(&format!("g{index}"), &[0, 390 + 2 * index, 760 + 6 * index, 1515].map(bar));
        }
        let folder = ufo.folder();
        folder.run("fit a.ufo -o a.otf --hints");
        let result = folder.read("a.otf");
        for bar in (1..=40).flat_map(|id| contours(&hinted(&result, id, 16.0))) {
            assert!(bar.iter().map(|seg| seg.start().y).any(|y| (y - y.round()).abs() < 0.04), "{em}: {bar:?}");
        }
    }
}

#[test]
fn blue_scale_suits_the_tallest_zone_of_any_kind() {
    for (blues, others, scale) in [(-32.0, -10.0, None), (-10.0, -32.0, None), (-32.0, -10.0, Some(0.05))] {
        let mut ufo = Ufo::new("A=A", "");
        let info = &mut ufo.0.font_info;
        info.postscript_blue_values = Some(vec![blues, 0.0, 700.0, 710.0]);
        (info.postscript_other_blues, info.postscript_blue_scale) = (Some(vec![others - 200.0, -200.0]), scale);
        let folder = ufo.folder();
        folder.run("fit a.ufo -o a.otf --hints");
        folder.run("fit a.otf -o b.ufo");
        let written = norad::Font::load(folder.path("b.ufo")).unwrap().font_info.postscript_blue_scale;
        assert!((0.5..1.0).contains(&(32.0 * written.unwrap())), "{written:?}");
    }
}

#[test]
fn a_shade_gets_no_hints() {
    let rows = Vec::from_iter((0..8).map(|row| rectangle(0, 110 * row + 7, 600, 110 * row + 62)));
    let folder = Ufo::new("shade=▒ bars=≣", "").drawn("shade", &rows).drawn("bars", &rows).folder();
    folder.run("fit a.ufo -o a.otf --hints");
    let result = folder.read("a.otf");
    let moved = |id| distance(&hinted(&result, id, 12.0), &(Affine::scale(0.012) * outline(&result, id)));
    assert!(moved(1) < 0.03 && moved(2) > 0.06, "{} and {}", moved(1), moved(2));
}
