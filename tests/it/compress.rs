//! `compress`: small files that are still the same typeface.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use glyphfit::kurbo::{Affine, BezPath, Circle, PathSeg, Point, Shape};
use glyphfit::{CompressOptions, Compressed, Error, Font, OpenOptions, UnitsPerEm};
use skrifa::MetadataProvider;
use skrifa::raw::TableProvider;
use skrifa::raw::tables::glyf::Glyph;

use crate::fonts::*;
use crate::support::*;
use crate::variable::font_with_axis;

fn options(tolerance: f64, em: UnitsPerEm) -> CompressOptions<'static> {
    let mut options = CompressOptions::default();
    (options.tolerance, options.em) = (tolerance, em);
    options
}

fn open(data: &[u8]) -> Font {
    Font::from_bytes(data, &OpenOptions::default()).unwrap()
}

/// The result, and the TrueType font inside it.
fn compress(font: &Font, tolerance: f64, em: UnitsPerEm) -> (Compressed, Vec<u8>) {
    let web = font.compress(&options(tolerance, em)).unwrap();
    let inner = wuff::decompress_woff2(&web.bytes).unwrap();
    (web, inner)
}

fn em(data: &[u8]) -> f64 {
    font(data).head().unwrap().units_per_em().into()
}

fn advance(data: &[u8], id: u32) -> f64 {
    font(data).hmtx().unwrap().advance(id.into()).unwrap().into()
}

fn in_thousandths(data: &[u8], id: u32) -> BezPath {
    Affine::scale(1000.0 / em(data)) * exact(data, id)
}

fn is_composite(data: &[u8], id: u32) -> bool {
    let font = font(data);
    matches!(font.loca(None).unwrap().get_glyf(id.into(), &font.glyf().unwrap()), Ok(Some(Glyph::Composite(_))))
}

fn share_of_plain(web: &Compressed) -> f64 {
    web.bytes.len() as f64 / web.report.compression.unwrap().plain_woff2_bytes as f64
}

#[test]
fn real_fonts_shrink_within_the_bound() {
    for (name, most) in [(CALADEA, 0.8), (GARAMOND, 0.66), (HANA, 0.65)] {
        let source = sample(name);
        let (web, result) = compress(&open(&source), 2.0, UnitsPerEm::Auto);
        assert!(share_of_plain(&web) < most && em(&result) == 500.0, "{name}: {}", share_of_plain(&web));
        assert!(web.report.summary.max_error <= 2.0 && web.report.summary.fallbacks <= 1, "{name}");
        let mut new_kinks = 0;
        for row in web.report.glyphs.iter().step_by(3).filter(|row| row.overlaps != glyphfit::Overlaps::Removed) {
            let [before, after] = [&source, &result].map(|data| in_thousandths(data, row.id as u32));
            assert!(distance(&before, &after) <= 2.01, "{name}: {}", row.name);
            new_kinks += kinks(&outline(&result, row.id as u32)).saturating_sub(kinks(&before));
        }
        assert!(new_kinks * 30 < web.report.glyphs.len(), "{name}: {new_kinks}");
        assert_eq!(name_entry(&result, 4), name_entry(&source, 4));
    }
}

#[test]
fn text_keeps_its_length_and_accents_stay_components() {
    let source = sample(CALADEA);
    let (_, result) = compress(&open(&source), 2.0, UnitsPerEm::Auto);
    for text in ["Sphinx of black quartz, judge my vow.", "0123456789"] {
        let length = |data: &[u8]| text.chars().map(|c| advance(data, id_of(data, c))).sum::<f64>() / em(data);
        assert!((length(&result) / length(&source) - 1.0).abs() < 0.0015, "{text}");
    }
    let advances =
        BTreeSet::from_iter((0..count(&source)).map(|id| [&source, &result].map(|data| advance(data, id) as i32)));
    assert_eq!(advances.len(), BTreeSet::from_iter(advances.iter().map(|[before, _]| before)).len());
    let composites = |data: &[u8]| (0..count(data)).filter(|&id| is_composite(data, id)).count();
    assert!(composites(&result) * 10 >= composites(&source) * 9 && composites(&source) > 20);
}

/// A font of 2,048 units with these glyphs after `.notdef`, each 600 wide.
fn drawn(paths: impl Iterator<Item = BezPath>) -> Font {
    let paths = Vec::from_iter([BezPath::new()].into_iter().chain(paths));
    open(&true_type(2048, &vec![triangle(); paths.len()], &[])).with_outlines(&paths).unwrap()
}

#[test]
fn equal_stems_and_heights_stay_equal_wherever_they_stand() {
    let aitch = |k: i32| {
        let (left, bar) = (40 + 3 * k, 500 + 7 * k);
        let right = left + 250 + k;
        path(&format!(
            "M{left} 0h83V{bar}H{right}V0h83V1381h-83V{top}H{inner}V1381h-83Z",
            top = bar + 61,
            inner = left + 83
        ))
    };
    let bowl =
        |k: i32| Circle::new((300.0 + f64::from(k), 1405.0 - f64::from(200 + k)), f64::from(200 + k)).to_path(0.1);
    let (_, result) = compress(&drawn((0..20).map(aitch).chain((0..6).map(bowl))), 2.0, UnitsPerEm::Auto);
    let measure = |id: u32| {
        let lines: Vec<PathSeg> = outline(&result, id).segments().collect();
        let corners = Vec::from_iter(lines.iter().map(|seg| seg.to_cubic().p0));
        assert!(
            lines
                .iter()
                .all(|seg| matches!(seg, PathSeg::Line(line) if line.p0.x == line.p1.x || line.p0.y == line.p1.y))
        );
        let rails =
            |along: fn(&Point) -> f64| Vec::from_iter(BTreeSet::from_iter(corners.iter().map(|p| along(p) as i32)));
        let (xs, ys) = (rails(|p| p.x), rails(|p| p.y));
        [xs[1] - xs[0], xs[3] - xs[2], ys[2] - ys[1], ys[0], ys[3]]
    };
    let measures = BTreeSet::from_iter((1..=20).map(measure));
    assert!(measures.len() == 1 && measures.iter().all(|own| own[0] == own[1]) && em(&result) < 700.0, "{measures:?}");
    let tops = BTreeSet::from_iter((21..=26).map(|id| (outline(&result, id).bounding_box().y1 * 100.0).round() as i32));
    assert_eq!(tops.len(), 1, "{tops:?}");
}

#[test]
fn joined_glyphs_still_meet() {
    // Each has a stroke from its origin to its advance, and a tooth of its own.
    let tooth = |k: i32| {
        path(&format!("M0 151H600V262Q{} 262 {} {}Q{} 262 0 262Z", 400 + 5 * k, 330 + k, 600 + 9 * k, 250 - 3 * k))
    };
    let (_, result) = compress(&drawn((0..24).map(tooth)), 2.0, UnitsPerEm::Auto);
    let ends = |id: u32| {
        let corners = joins(&outline(&result, id));
        [0.0, advance(&result, id)]
            .map(|x| BTreeSet::from_iter(corners.iter().filter(|join| join.0.x == x).map(|join| join.0.y as i32)))
    };
    let seams = BTreeSet::from_iter((1..=24).flat_map(ends));
    assert!(seams.len() == 1 && seams.iter().all(|heights| heights.len() == 2), "{seams:?}");
}

#[test]
fn repeated_contours_become_components() {
    let dot = |x: f64, y: f64| Circle::new((x, y), 90.0).to_path(0.1);
    let bowl = Circle::new((300.0, 300.0), 280.0).to_path(0.1);
    let dotted = (0..8).map(|k| bowl.iter().chain(dot(200.0 + 33.0 * f64::from(k), 801.0).iter()).collect());
    let source = drawn([bowl.clone(), dot(100.0, 100.0)].into_iter().chain(dotted));
    let (_, result) = compress(&source, 2.0, UnitsPerEm::Auto);
    for id in 3..=10 {
        let before = Affine::scale(1000.0 / 2048.0) * source.outline(id as usize).unwrap();
        assert!(is_composite(&result, id) && distance(&before, &in_thousandths(&result, id)) <= 2.01, "glyph {id}");
    }
}

#[test]
fn random_shapes_keep_the_bound_on_any_em() {
    let mut next = random(26);
    for case in 0..fuzz_cases(6) {
        let mut shape = |_| {
            let (mut path, reach) = (BezPath::new(), [6, 60, 900][next(3)]);
            let point = |next: &mut dyn FnMut(usize) -> usize| Point::new(next(reach) as f64, next(reach) as f64);
            path.move_to(point(&mut next));
            for _ in 0..2 + next(7) {
                match next(3) {
                    0 => path.line_to(point(&mut next)),
                    1 => path.quad_to(point(&mut next), point(&mut next)),
                    _ => path.curve_to(point(&mut next), point(&mut next), point(&mut next)),
                }
            }
            path.close_path();
            path
        };
        let (source, tolerance) = (drawn((0..12).map(&mut shape)), [0.7, 2.0, 9.0][case % 3]);
        let web = source.compress(&options(tolerance, [UnitsPerEm::Auto, UnitsPerEm::Keep][case % 2])).unwrap();
        let report = source.compare(&open(&web.bytes), Some(tolerance), Default::default()).unwrap();
        assert!(report.overview().passed && share_of_plain(&web) <= 1.0, "case {case}: {:?}", report.summary);
    }
}

#[test]
fn a_table_that_cannot_be_scaled_keeps_the_em() {
    let source = with_tables(&sample(CALADEA), &[(b"trak", vec![0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0])]);
    let (web, result) = compress(&open(&source), 2.0, UnitsPerEm::Exactly(500));
    assert!(web.report.warnings.iter().any(|warning| warning.starts_with("its em stays 1000, as its trak table")));
    assert!(em(&result) == 1000.0 && table(&result, b"trak") == table(&source, b"trak") && share_of_plain(&web) < 0.95);
}

#[test]
fn damaged_layout_tables_never_panic() {
    let (source, mut next) = (sample(CALADEA), random(5));
    let small = true_type(1000, &[vec![], triangle()], &[]);
    for case in 0..fuzz_cases(120) {
        let tag = [b"GPOS", b"GDEF", b"MATH", b"BASE", b"kern", b"HVAR", b"MVAR"][case % 7];
        let data = damage(&table(&source, b"GPOS").unwrap()[..400], &mut next);
        let Ok(font) = Font::from_bytes(&with_tables(&small, &[(tag, data)]), &OpenOptions::default()) else {
            continue;
        };
        let result = font.compress(&options(2.0, UnitsPerEm::Exactly([500, 3000][case % 2])));
        assert!(!matches!(result, Err(Error::Internal(_))), "case {case}: {result:?}");
    }
}

#[test]
fn a_font_that_cannot_shrink_comes_back_as_it_is() {
    let (web, result) = compress(&open(&sample(GARAMOND)), 0.02, UnitsPerEm::Exactly(1000));
    assert!(share_of_plain(&web) <= 1.0 && table(&result, b"CFF ").is_some() && web.report.summary.max_error == 0.0);
    assert!(
        web.report
            .warnings
            .iter()
            .any(|warning| warning.ends_with("so fine a bound, so it keeps its own cubic outlines"))
    );
    assert!(web.report.compression.unwrap().hint_bytes > 1000);
}

#[test]
fn a_bitmap_keeps_its_pixels_on_any_em_that_holds_them() {
    let source = open(&sample("10x20-ISO8859-1.pcf.gz"));
    for (wanted, units) in [(UnitsPerEm::Keep, 1000.0), (UnitsPerEm::Exactly(80), 80.0)] {
        let (web, result) = compress(&source, 1.0, wanted);
        assert_eq!([em(&result), web.report.summary.max_error, advance(&result, 5)], [units, 0.0, units / 2.0]);
    }
}

#[test]
fn a_variable_font_keeps_its_deltas_in_every_table() {
    let source = font_with_axis();
    let folder = Folder::with(&[("a.ttf", &source)]);
    folder.run("fit a.ttf -o b.ttf");
    let results = [UnitsPerEm::Exactly(500), UnitsPerEm::Keep].map(|em| compress(&open(&source), 2.0, em).1);
    for result in [&results[0], &results[1], &folder.read("b.ttf")] {
        let factor = em(result) / 1000.0;
        for weight in [400.0, 650.0, 900.0] {
            let location = font(result).axes().location([("wght", weight)]);
            let before = Affine::scale(factor) * outline_at(&source, 1, &location);
            assert!(
                distance(&before, &outline_at(result, 1, &location)) <= 2.0 * factor
                    && table(result, b"gvar").is_some()
            );
        }
        // An instance takes its advance from the phantom points where there is no HVAR.
        let without_hvar = with_tables(result, &[(b"HVAR", vec![])]);
        for data in [result, &without_hvar] {
            folder.write("c.ttf", data);
            folder.run("fit c.ttf -o c.otf --instance wght=900");
            let bold = folder.read("c.otf");
            assert_eq!([em(&bold), advance(&bold, 1), kerning(&bold, 1, 1).into()], [1000.0, 700.0, -50.0]);
        }
    }
    assert_eq!(em(&results[0]), 500.0);
}

#[test]
fn curves_with_two_axes_lose_points_and_keep_the_bound_between_their_masters() {
    let (source, mut next) = (sample(INTER), random(41));
    let folder = Folder::with(&[("a.ttf", &source)]);
    folder.run("fit a.ttf -o b.ttf --tolerance 2 --report r.json");
    let fitted = &folder.json("r.json")["summary"];
    assert!(fitted["points_after"].as_f64().unwrap() < 0.85 * fitted["points_before"].as_f64().unwrap(), "{fitted}");
    let mut results = vec![(folder.read("b.ttf"), 2.0)];
    for (tolerance, wanted, most) in [(1.0, UnitsPerEm::Keep, 0.87), (2.0, UnitsPerEm::Auto, 0.9)] {
        let (web, result) = compress(&open(&source), tolerance, wanted);
        let summary = &web.report.summary;
        assert!(
            (summary.points_after as f64) < most * summary.points_before as f64 && share_of_plain(&web) < 0.92,
            "{summary:?}"
        );
        results.push((result, tolerance));
    }
    for _ in 0..fuzz_cases(3) {
        let values = [("wght", 100.0 + next(801) as f32), ("slnt", -(next(11) as f32))];
        let drawn = |data: &[u8], id: u32| {
            Affine::scale(1000.0 / em(data)) * unrounded_at(data, id, &font(data).axes().location(values))
        };
        for ((result, tolerance), id) in
            results.iter().flat_map(|own| (0..count(&source)).step_by(2).map(move |id| (own, id)))
        {
            let error = distance(&drawn(&source, id), &drawn(result, id));
            assert!(error <= tolerance + 0.02, "glyph {id} at {values:?}: {error}");
        }
    }
}

#[test]
fn another_em_scales_the_lengths_of_math_base_and_mvar() {
    // Two percentages, two heights, 51 lengths with no devices, and a percentage. Then empty glyph tables.
    let constants = [vec![80, 60, 1300, 1500], (1..=51).flat_map(|k| [10 * k, 0]).collect(), vec![65]].concat();
    let math = words(&[&[1, 0, 10, 224, 232][..], &constants, &[0, 0, 0, 0], &[40, 0, 0, 0, 0]].concat());
    // One script with one baseline, at -120.
    let base = [
        words(&[1, 0, 8, 0, 4, 10, 1]),
        b"ideo".into(),
        words(&[1]),
        b"latn".into(),
        words(&[8, 6, 0, 0, 0, 1, 6, 1, -120]),
    ];
    // The x-height grows by 60, and the rise of the caret by 30.
    let store = words(&[1, 0, 12, 1, 0, 22, 1, 1, 0, 0x4000, 0x4000, 2, 1, 1, 0, 30, 60]);
    let mvar = [words(&[1, 0, 0, 8, 2, 28]), b"hcrs".into(), words(&[0, 0]), b"xhgt".into(), words(&[0, 1]), store];
    let source = with_tables(&font_with_axis(), &[(b"MATH", math), (b"BASE", base.concat()), (b"MVAR", mvar.concat())]);
    let (_, result) = compress(&open(&source), 2.0, UnitsPerEm::Exactly(500));
    let values = |data: &[u8]| {
        let (font, bold) = (font(data), [skrifa::instance::NormalizedCoord::ONE]);
        let word = |tag: &[u8; 4], at: usize| i16::from_be_bytes([0, 1].map(|k| table(data, tag).unwrap()[at + k]));
        let [constants, variants] = [4, 8].map(|at| word(b"MATH", at) as usize);
        let math = [constants, constants + 4, constants + 12, constants + 208, constants + 212, variants]
            .map(|at| word(b"MATH", at));
        let scripts = font.base().unwrap().horiz_axis().unwrap().unwrap().base_script_list().unwrap();
        let script = scripts.base_script_records()[0].base_script(scripts.offset_data()).unwrap();
        let baseline = script.base_values().unwrap().unwrap().base_coords().get(0).unwrap().coordinate();
        let delta = |tag: &[u8; 4]| font.mvar().unwrap().metric_delta(skrifa::Tag::new(tag), &bold).unwrap().to_i32();
        (math, baseline, [delta(b"xhgt"), delta(b"hcrs")])
    };
    assert_eq!(values(&source), ([80, 1300, 20, 510, 65, 40], -120, [60, 30]));
    assert_eq!(values(&result), ([80, 650, 10, 255, 65, 20], -60, [30, 30]));
}

#[test]
fn the_command_gives_the_same_bytes_on_any_number_of_threads() {
    let folder = Folder::with(&[("a.ttf", &sample(CALADEA)), ("b.ttf", &sample(HUMOR))]);
    let said = folder.run("compress a.ttf -o a.woff2 --jobs 1 --report r.json");
    assert!(said.contains("less than plain WOFF2 without hints") && said.contains("within 1 ‰"), "{said}");
    assert_eq!(folder.json("r.json")["summary"]["bytes_after"], folder.read("a.woff2").len());
    folder.run("compress a.ttf b.ttf -o out --jobs 3");
    assert_eq!(folder.list("out"), ["a.woff2", "b.woff2"]);
    assert!(folder.read("out/a.woff2") == folder.read("a.woff2"));
    assert!(open(&sample(CALADEA)).compress(&CompressOptions::default()).unwrap().bytes == folder.read("a.woff2"));

    folder.refuses("compress a.ttf -o c.ttf", &["c.ttf", ".woff2"]);
    folder.refuses("compress a.ttf -o c.woff2 --em 8", &["em must lie between 16 and 16384"]);
    folder.refuses("compress a.ttf -o c.woff2 --em 100", &["a.ttf", "larger tolerance"]);
    folder.refuses("compress a.ttf -o c.woff2 --tolerance 0", &["tolerance"]);
    folder.refuses("compress a.woff2 -o a.woff2", &["a.woff2"]);
    assert!(!folder.path("c.woff2").exists());
}

#[test]
fn progress_counts_each_glyph_once_and_the_work_can_be_cancelled() {
    let (source, steps, stop) = (open(&sample(CALADEA)), AtomicUsize::new(0), AtomicBool::new(false));
    let step = || _ = steps.fetch_add(1, Ordering::Relaxed);
    let mut options = options(2.0, UnitsPerEm::Auto);
    options.watch.progress = Some(&step);
    options.watch.cancel = Some(&stop);
    source.compress(&options).unwrap();
    assert_eq!(steps.load(Ordering::Relaxed), source.glyph_count());
    stop.store(true, Ordering::Relaxed);
    assert!(matches!(source.compress(&options), Err(Error::Cancelled)));
}
