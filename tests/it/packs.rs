//! Packs.

use glyphfit::FitOptions;
use glyphfit::kurbo::Shape;
use glyphfit::pack::Pack;

use crate::fonts::{simple, triangle, true_type};
use crate::support::*;

#[test]
fn an_unpacked_font_keeps_the_bound_its_tables_and_its_smooth_joins() {
    for (name, cells) in [(HANA, 400), (GARAMOND, 1000), (GARAMOND, 200)] {
        let source = sample(name);
        let folder = Folder::with(&[("a", &source)]);
        folder.run(&format!("pack a -o a.gfp --grid {cells} --report r.json"));
        folder.run(&format!("fit a -o fitted.otf --grid {cells} --no-style"));
        folder.run("unpack a.gfp -o a.otf");
        folder.run(&format!("compare a a.gfp --tolerance {}", 1000.0 / f64::from(cells)));
        let (packed, result, fitted, report) =
            (folder.read("a.gfp"), folder.read("a.otf"), folder.read("fitted.otf"), folder.json("r.json"));
        let pack = Pack::open(&packed).unwrap();
        for id in 0..count(&source) {
            let drawn = outline(&result, id);
            assert!(
                distance(&pack.glyph(id as usize).unwrap(), &drawn) < 0.03
                    && kinks(&drawn) <= kinks(&outline(&fitted, id)),
                "{name} {id}"
            );
            let (reach, own) = (2000.0 / f64::from(cells) + 0.2, outline(&fitted, id).control_box());
            let room = own.inflate(reach, reach).union(drawn.bounding_box());
            assert!(room.contains_rect(drawn.control_box()), "{name} {id}: a handle sticks out");
            let overlapped = report["glyphs"][id as usize]["overlaps"] == "removed";
            assert!(
                overlapped
                    || distance(&outline(&source, id), &drawn)
                        <= f64::from(pack.units_per_em()) / f64::from(cells) + 0.03,
                "{name} {id}"
            );
        }
        assert!(
            [b"cmap", b"name", b"OS/2", b"GSUB", b"GPOS", b"GDEF", b"VORG"]
                .iter()
                .all(|tag| table(&fitted, tag) == table(&result, tag))
        );
        assert!(
            (packed.len() as f64) < 0.85 * report["source_woff2_bytes"].as_f64().unwrap(),
            "{name}: {}",
            packed.len()
        );
        folder.run(&format!("fit a -o fitted.woff2 --grid {cells}"));
        assert!(packed.len() < folder.read("fitted.woff2").len(), "{name}: {}", packed.len());
        assert!(["line", "cubic", "arc", "conic"].iter().all(|basis| report["bases"][basis].as_u64() > Some(0)));
    }
}

/// The bytes of the pack of glyphs that each have one contour, which must unpack within the tolerance.
fn packed_size(contours: &[Vec<(i32, i32)>], tolerance: f64) -> usize {
    let glyphs: Vec<_> = [triangle()].into_iter().chain(contours.iter().map(|contour| simple(&[contour]))).collect();
    let folder = Folder::with(&[("a", &true_type(1000, &glyphs, &[]))]);
    folder.run(&format!("pack a -o a.gfp --no-woff2 --grid 1000 --tolerance {tolerance}"));
    folder.run(&format!("compare a a.gfp --tolerance {tolerance}"));
    folder.read("a.gfp").len()
}

#[test]
fn an_edge_that_many_contours_share_is_stored_once() {
    let mut next = random(8);
    let mut edge = || (0..50).map(|i| (i * 40, 500 + i % 2 * 600 + next(500) as i32)).collect::<Vec<_>>();
    let on_base = |edge: Vec<(i32, i32)>, depth: i32| [edge, vec![(1960, -depth), (0, -depth)]].concat();
    let common = edge();
    let alike: Vec<_> = (0..20).map(|depth| on_base(common.clone(), 10 * depth)).collect();
    let (one, all) = (packed_size(&alike[..1], 1.0), packed_size(&alike, 1.0));
    // Fifty random heights take over 50 bytes.
    assert!(all - one < 19 * 25, "{one} and {all}");
}

#[test]
fn tangles_made_of_repeated_moves_unpack_within_the_bound() {
    let mut next = random(9);
    for case in 0..fuzz_cases(200) / 50 {
        let reach = [6, 40, 300][case % 3];
        let mut motif = |_| (0..2 + next(5)).map(|_| (next(reach) as i32, next(reach) as i32)).collect::<Vec<_>>();
        let motifs: Vec<_> = (0..6).map(&mut motif).collect();
        let mut contour = |_| {
            let pieces = (0..2 + next(4)).map(|_| (&motifs[next(6)], (next(2) * reach) as i32));
            pieces.flat_map(|(motif, shift)| motif.iter().map(move |&(x, y)| (x + shift, y))).collect::<Vec<_>>()
        };
        packed_size(&(0..24).map(&mut contour).collect::<Vec<_>>(), [1.0, 0.3, 4.0, 1.0][case % 4]);
    }
}

#[test]
fn the_stored_version_1_pack_gives_the_stored_outlines() {
    let (data, wanted) = (fixture("version-1.gfp"), String::from_utf8(fixture("version-1.paths.txt")).unwrap());
    let pack = Pack::open(&data).unwrap();
    assert_eq!(
        (0..pack.glyph_count()).map(|id| pack.glyph(id).unwrap()).collect::<Vec<_>>(),
        wanted.lines().map(path).collect::<Vec<_>>()
    );
    let result = fit_file(&data, &FitOptions::default()).unwrap().bytes;
    assert_eq!((name_entry(&result, 1), count(&result) as usize), ("HanaMinA".into(), pack.glyph_count()));
    assert!(id_of(&result, '永') > 0 && table(&result, b"VORG").is_some());
}

#[test]
fn a_damaged_short_or_newer_pack_is_refused() {
    let data = fixture("version-1.gfp");
    let folder = Folder::with(&[
        ("short.gfp", &data[..data.len() - 1]),
        ("newer.gfp", &[&data[..5], &[2], &data[6..]].concat()),
        ("font.gfp", &sample(HUMOR)),
    ]);
    folder.refuses("unpack short.gfp -o a.otf", &["short.gfp", "cut short"]);
    folder.refuses("unpack newer.gfp -o a.otf", &["version 2", "newer glyphfit"]);
    folder.refuses("unpack font.gfp -o a.otf", &["not a pack"]);
    for at in (0..data.len()).step_by(23) {
        let mut damaged = data.clone();
        damaged[at] ^= 4;
        assert!(fit_file(&damaged, &FitOptions::default()).is_err(), "byte {at}");
    }
}

/// Makes the checksums fit again, as far as the layout can still be followed.
fn reseal(data: &mut [u8]) -> Option<()> {
    let long = |data: &[u8], at: usize| Some(u32::from_be_bytes(*data.get(at..)?.first_chunk()?) as usize);
    let blocks = |kind: usize| Some(long(data, 16 - 4 * kind)?.div_ceil((*data.get(28 + kind)?).max(1).into()));
    let (index, entries) =
        (39 + 1usize.checked_shl((*data.get(26)?).into())?, blocks(0)? + blocks(1)? + blocks(2)? + 1);
    let (body, mut start) = (index.checked_add(8 * entries)?, 0);
    for at in (0..entries).map(|entry| index + 8 * entry) {
        let end = long(data, at)?;
        let sum = crc32fast::hash(data.get(body + start..body + end)?);
        data[at + 4..at + 8].copy_from_slice(&sum.to_be_bytes());
        start = end;
    }
    let sum = crc32fast::hash(&[&data[..35], &data[39..body]].concat());
    data[35..39].copy_from_slice(&sum.to_be_bytes());
    Some(())
}

#[test]
fn the_decoder_survives_damage_behind_valid_checksums() {
    let (data, mut next, mut outcomes) = (fixture("version-1.gfp"), random(5), [0; 2]);
    let folder = Folder::with(&[]);
    for case in 0..fuzz_cases(1500) {
        let mut damaged = damage(&data, &mut next);
        reseal(&mut damaged);
        let glyph = Pack::open(&damaged).and_then(|pack| pack.glyph(next(pack.glyph_count())));
        assert!(glyph.iter().all(|path| path.is_finite()));
        outcomes[usize::from(glyph.is_ok())] += 1;
        if case % 16 == 0 {
            folder.write("a.gfp", damaged);
            let status = assert_cmd::cargo::cargo_bin_cmd!("glyphfit")
                .current_dir(folder.path(""))
                .args(["unpack", "a.gfp", "-o", "a.otf"])
                .output()
                .unwrap();
            assert!(
                matches!(status.status.code(), Some(0 | 2))
                    && !String::from_utf8_lossy(&status.stderr).contains("internal"),
                "{status:?}"
            );
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}
