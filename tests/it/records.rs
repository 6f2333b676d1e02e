//! Properties of every edit: its record changes nothing about it, and it does no damage.

use glyphfit::kurbo::{BezPath, ParamCurve, PathSeg, Point, Shape, Vec2};
use glyphfit::report::Check;
use glyphfit::{EditList, FitOptions, Font, OpenOptions};

use crate::support::*;

const LETTERS: [char; 12] = ['H', 'I', 'E', 'T', 'n', 'u', 'o', 'a', 'é', 'ü', 'É', 'K'];

/// Cubic, TrueType with components, and fitted to pixels.
fn fonts() -> [Font; 3] {
    let open = |name: &str| Font::from_bytes(&sample(name), &OpenOptions::default()).unwrap();
    [open(GARAMOND), open(CALADEA), fit(&open("10x20-ISO8859-1.pcf.gz"), &FitOptions::default()).unwrap().font]
}

fn place(p: Point) -> String {
    format!("[{}, {}]", p.x.round(), p.y.round())
}

/// The keys of a stretch of a few segments, which may start within one.
fn stretch(path: &BezPath, prefix: &str, next: &mut impl FnMut(usize) -> usize) -> String {
    let contours = contours(path);
    let segs = &contours[next(contours.len())];
    let first = next(segs.len());
    let (from, to) = (segs[first].eval(0.5 * next(2) as f64), segs[(first + next(3)) % segs.len()].end());
    format!("{prefix}from = {}\n{prefix}to = {}\n", place(from), place(to))
}

fn random_edit(letter: char, path: &BezPath, other: (char, &BezPath), next: &mut impl FnMut(usize) -> usize) -> String {
    let segs = Vec::from_iter(path.segments());
    let (seg, step) =
        (segs[next(segs.len())], Vec2::new(next(3) as f64 - 1.0, next(3) as f64 - 1.0) * [1.0, 30.0][next(2)]);
    let (node, middle, span) = (place(seg.start()), place(seg.eval(0.5)), stretch(path, "", next));
    let keys = match next(14) {
        0..=2 => format!("op = 'move'\nat = {node}\nto = {}", place(seg.start() + step)),
        3 => format!("op = 'move'\nat = {}\nto = {}", place(seg.to_cubic().p1), place(seg.to_cubic().p1 + step)),
        4 => format!("op = '{}'\nat = {node}", ["delete", "smooth", "corner"][next(3)]),
        5 => format!("op = 'delete'\nat = {node}"),
        6 => format!("op = '{}'\nat = {middle}", ["add", "remove", "round", "bracket"][next(4)]),
        7 | 8 => format!("op = '{}'\n{span}", ["line", "round", "fair", "bracket"][next(4)]),
        9 => format!("op = 'bulge'\n{span}amount = 0.2"),
        10 => format!(
            "op = 'pull'\nfrom = {node}\nto = {}\nthrough = [{}]",
            place(seg.end()),
            place(seg.eval(0.5) + step)
        ),
        _ => format!("op = 'copy'\n{span}source = '{}'\n{}", other.0, stretch(other.1, "source_", next)),
    };
    format!("[[edit]]\nglyph = '{letter}'\n{keys}\ntwins = {}\n", next(3) > 0)
}

fn list(edits: &[String]) -> EditList {
    EditList::parse(&format!("version = 3\n{}", edits.concat()))
        .unwrap_or_else(|error| panic!("{error}\n{}", edits.concat()))
}

#[test]
fn a_recorded_edit_gives_what_the_typed_one_gave() {
    let (mut next, mut with_twins) = (random(29), 0);
    for (font, _) in fonts().iter().cycle().zip(0..fuzz_cases(36)) {
        let ids = LETTERS.into_iter().filter_map(|letter| Some((letter, *font.characters().get(&letter.into())?)));
        let (ids, mut typed, mut recorded) = (Vec::from_iter(ids), vec![], vec![]);
        // Edits of few glyphs are the likeliest to meet.
        let few = [ids[next(ids.len())], ids[next(ids.len())]];
        for _ in 0..6 {
            let ((letter, id), (other, other_id), so_far) = (few[next(2)], ids[next(ids.len())], list(&typed));
            let [path, other_path] = [id, other_id].map(|id| font.preview(&so_far).unwrap().outline(id).unwrap());
            if path.is_empty() || other_path.is_empty() {
                continue;
            }
            let edit = random_edit(letter, &path, (other, &other_path), &mut next);
            let longer = list(&[&typed[..], std::slice::from_ref(&edit)].concat());
            let preview = font.preview(&longer).unwrap();
            let Ok(record) = preview.check().and_then(|()| preview.record(typed.len())) else { continue };
            with_twins += usize::from(record.twin_count > Some(0));
            let keys = [("was", record.was), ("result", record.result), ("source_shape", record.source_shape)];
            let keys: String =
                keys.into_iter().filter_map(|(key, data)| Some(format!("{key} = '{}'\n", data?))).collect();
            recorded.push(format!("{edit}{keys}twin_count = {}\n", record.twin_count.unwrap_or(0)));
            typed.push(edit);
        }
        for keep_components in [false, true] {
            let [expected, found] =
                [&typed, &recorded].map(|edits| font.retouch(&list(edits), keep_components).unwrap());
            let differs = |&id: &usize| expected.outline(id).unwrap() != found.outline(id).unwrap();
            let wrong = Vec::from_iter((0..font.glyph_count()).filter(differs).map(|id| &font.glyph_names()[id]));
            assert!(wrong.is_empty(), "{wrong:?} of {}:\n{}", font.full_name(), recorded.concat());
            assert!(
                found.warnings().len() <= expected.warnings().len(),
                "{:?}\n{}",
                found.warnings(),
                recorded.concat()
            );
        }
    }
    assert!(with_twins > 20, "{with_twins}");
}

#[test]
fn a_deleted_node_leaves_no_handle_sticking_out() {
    let [garamond, _, pixels] = fonts();
    let mut curves = 0;
    for (font, letter) in
        [&garamond, &pixels].into_iter().flat_map(|font| "HKRSaegkrst2".chars().map(move |own| (font, own)))
    {
        let id = font.characters()[&letter.into()];
        let before = font.outline(id).unwrap();
        for segs in contours(&before) {
            for (first, second) in segs.iter().zip(segs.iter().cycle().skip(1)) {
                let edit =
                    list(&[format!("[[edit]]\nglyph = '{letter}'\nop = 'delete'\nat = {}\n", place(first.end()))]);
                let Ok(after) = font.preview(&edit).unwrap().outline(id) else { continue };
                let new = after.segments().find(|seg| (seg.start(), seg.end()) == (first.start(), second.end()));
                let Some(PathSeg::Cubic(new)) = new else { continue };
                let room = first.bounding_box().union(second.bounding_box()).inflate(2.0, 2.0);
                let old =
                    [first, second].into_iter().map(PathSeg::to_cubic).flat_map(|own| [own.p0, own.p1, own.p2, own.p3]);
                let hull = old.fold(room, |hull, p| hull.union_pt(p)).inflate(3.0, 3.0);
                // One curve can make a U only with handles that reach past it.
                let is_u = (new.p1 - new.p0).normalize().dot((new.p3 - new.p2).normalize()) < -0.45;
                let is_modest = is_u || (hull.contains(new.p1) && hull.contains(new.p2));
                assert!(is_modest && room.contains_rect(new.bounding_box()), "{letter}: {first:?} {second:?} {new:?}");
                curves += 1;
            }
        }
    }
    assert!(curves > 300, "{curves}");
}

#[test]
fn deleting_the_corner_of_a_serifs_tip_leaves_sound_handles() {
    let font = &fonts()[0];
    let mut paths = vec![BezPath::new(); font.glyph_count()];
    paths[1] = path("M30 0H360V32C297 32 240 63 240 91V700H150V91C150 63 93 32 30 32Z");
    let font = font.with_outlines(&paths).unwrap();
    for at in ["[30, 32]", "[360, 32]", "[150, 91]"] {
        let edit = list(&[format!("[[edit]]\nglyph = '{}'\nop = 'delete'\nat = {at}\n", font.glyph_names()[1])]);
        let findings = font.preview(&edit).unwrap().findings(1).unwrap();
        assert!(
            findings.iter().all(|(check, _)| ![Check::BadHandle, Check::MissingExtremum].contains(check)),
            "{at}: {findings:?}"
        );
    }
}
