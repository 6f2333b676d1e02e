//! What makes a bitmap font one typeface: its pieces, slant, pinches, joins and overshoot, and the forms it comes in.

use glyphfit::kurbo::{Affine, BezPath, PathSeg, Point, Shape, Vec2};
use read_fonts::TableProvider;
use read_fonts::tables::glyf::Glyph;

use crate::fonts::*;
use crate::support::*;

const FIXED_FONT: &str = "10x20-ISO8859-1.pcf.gz";

/// A glyph as the rows of its cell, from the top down to the baseline.
#[derive(Clone)]
struct Picture {
    code: u32,
    rows: Vec<String>,
}

fn picture(character: char, rows: &str) -> Picture {
    Picture { code: character.into(), rows: rows.split_whitespace().map(String::from).collect() }
}

fn drawn(character: char, width: i32, height: i32, ink: impl Fn(i32, i32) -> bool) -> Picture {
    let row = |y| (0..width).map(|x| if ink(x, y) { '#' } else { '.' }).collect();
    Picture { code: character.into(), rows: (0..height).rev().map(row).collect() }
}

fn bdf(size: usize, pictures: &[Picture]) -> Vec<u8> {
    let glyph = |Picture { code, rows }: &Picture| {
        let byte = |pixels: &[u8]| {
            pixels.iter().zip(0..).map(|(&pixel, bit)| u8::from(pixel == b'#') << (7 - bit)).sum::<u8>()
        };
        let row =
            |row: &String| row.as_bytes().chunks(8).map(|own| format!("{:02X}", byte(own))).collect::<String>() + "\n";
        let (width, height, bitmap) = (rows[0].len(), rows.len(), rows.iter().map(row).collect::<String>());
        format!(
            "STARTCHAR g{code}\nENCODING {code}\nDWIDTH {width} 0\nBBX {width} {height} 0 0\nBITMAP\n{bitmap}ENDCHAR\n"
        )
    };
    let glyphs: String = pictures.iter().map(glyph).collect();
    format!("STARTFONT 2.1\nSTARTPROPERTIES 1\nPIXEL_SIZE {size}\nENDPROPERTIES\n{glyphs}ENDFONT\n").into()
}

/// The fitted font, and what the command said.
fn fit(source: &[u8], flags: &str) -> (Vec<u8>, String) {
    let folder = Folder::with(&[("a", source)]);
    let said = folder.run(format!("fit a -o b.otf {flags}").trim());
    (folder.read("b.otf"), said)
}

fn glyph(font: &[u8], character: char) -> BezPath {
    outline(font, id_of(font, character))
}

/// Each contour as it would lie at the origin.
fn placeless(path: &BezPath) -> Vec<Vec<PathSeg>> {
    let at_origin = |contour: Vec<PathSeg>| {
        let origin = BezPath::from_path_segments(contour.iter().copied()).control_box().origin();
        contour.into_iter().map(|seg| Affine::translate(-origin.to_vec2()) * seg).collect()
    };
    contours(path).into_iter().map(at_origin).collect()
}

/// The length of the ink along a line.
fn ink_along(path: &BezPath, from: Point, to: Point) -> f64 {
    let inked = (0..200).filter(|&k| path.winding(from.lerp(to, (f64::from(k) + 0.5) / 200.0)) != 0).count();
    from.distance(to) * inked as f64 / 200.0
}

#[test]
fn no_letter_keeps_its_steps_and_the_same_pixels_give_the_same_outline() {
    let (font, said) = fit(&sample(FIXED_FONT), "");
    assert!(said.contains("fallbacks         0") && !said.contains("retouching"), "{said}");
    let pieces = |character| placeless(&glyph(&font, character));
    for [plain, accented] in [['u', 'ú'], ['y', 'ý'], ['o', 'ô'], ['n', 'ñ']] {
        assert!(pieces(plain).iter().all(|piece| pieces(accented).contains(piece)), "{accented}");
    }
    let acute = pieces('ú').into_iter().find(|piece| !pieces('u').contains(piece)).unwrap();
    assert!("áéóý".chars().all(|accented| pieces(accented).contains(&acute)));
}

#[test]
fn accented_letters_are_components_where_the_format_has_them() {
    let folder = Folder::with(&[("a", &sample(FIXED_FONT))]);
    for line in ["fit a -o b.ttf", "fit a -o b.ufo", "fit a -o b.otf", "fit a -o c.ttf --skip U+FA"] {
        folder.run(line);
    }
    let bases = |data: &[u8], character| {
        let (loca, glyf) = (font(data).loca(None).unwrap(), font(data).glyf().unwrap());
        match loca.get_glyf(id_of(data, character).into(), &glyf).unwrap() {
            Some(Glyph::Composite(glyph)) => glyph.components().map(|own| own.glyph.to_u32()).collect(),
            _ => vec![],
        }
    };
    let (ttf, otf) = (folder.read("b.ttf"), folder.read("b.otf"));
    assert_eq!(bases(&ttf, 'ú'), [id_of(&ttf, 'u'), bases(&ttf, 'á')[1]]);
    assert!(bases(&ttf, 'i').is_empty() && bases(&folder.read("c.ttf"), 'ú').is_empty());
    assert!("úÁñÿ".chars().all(|own| distance(&glyph(&ttf, own), &glyph(&otf, own)) < 15.0));
    assert!(folder.text("b.ufo/glyphs/uacute.glif").contains("<component base=\"u\""));
}

#[test]
fn stems_that_step_unevenly_get_one_slant_and_one_weight_and_the_font_says_so() {
    let stem = |index: u8| {
        let slope = 0.235 + 0.004 * f64::from(index);
        drawn((b'a' + index).into(), 14, 20, |x, y| {
            (1..4).contains(&(x - (slope * f64::from(y) + 0.1 * f64::from(index)) as i32))
        })
    };
    let folder = Folder::with(&[("a", &bdf(25, &Vec::from_iter((0..10).map(stem))))]);
    folder.run("fit a -o b.otf");
    folder.run("fit a -o b.ufo");
    let data = folder.read("b.otf");
    let (angle, hhea) = (font(&data).post().unwrap().italic_angle().to_f64(), font(&data).hhea().unwrap());
    let slant = (-angle).to_radians().tan();
    assert!((-15.5..-13.0).contains(&angle), "{angle}");
    assert!(folder.text("b.ufo/fontinfo.plist").contains(&format!(">{}<", (10.0 * angle).round() / 10.0)));
    assert_eq!((hhea.caret_slope_rise(), hhea.caret_slope_run()), (1000, (1000.0 * slant).round() as i16));
    for path in ('a'..='j').map(|own| glyph(&data, own)) {
        let lines = path.segments().filter_map(|seg| seg.as_line()).map(|line| line.p1 - line.p0);
        let slopes = Vec::from_iter(lines.filter(|line| line.y.abs() > 600.0).map(|line| line.x / line.y));
        assert!(slopes.len() == 2 && slopes.iter().all(|slope| (slope - slant).abs() < 0.005), "{}", path.to_svg());
        let weight = ink_along(&path, Point::new(0.0, 400.0), Point::new(400.0, 400.0));
        assert!((weight - 120.0).abs() <= 4.0, "{weight}");
    }
}

#[test]
fn the_white_runs_through_a_narrow_crotch_and_the_ink_through_a_thin_diagonal() {
    // The white of this V narrows to single pixels, which touch by their corners.
    let vee = drawn('V', 40, 22, |x, y| {
        let (across, gap) = (x - y, (y - 8).max(0) / 2);
        let is_white = y >= 5 && (3..=3 + gap).contains(&across);
        (0..7 + gap).contains(&across) && !is_white
    });
    let source = bdf(25, &[vee, drawn('/', 14, 12, |x, y| x == y + 1)]);
    let [(smooth, _), (pixels, _)] = ["", "--keep-pixels"].map(|flags| fit(&source, flags));
    assert!(contours(&glyph(&pixels, 'V')).len() > 1);
    assert_eq!(contours(&glyph(&smooth, 'V')).len(), 1, "{}", glyph(&smooth, 'V').to_svg());
    for pinch in (1..12).map(|k| Point::new(40.0 * f64::from(k + 1), 40.0 * f64::from(k))) {
        let across = Vec2::new(40.0, -40.0);
        assert!(ink_along(&glyph(&smooth, '/'), pinch - across, pinch + across) > 20.0);
    }
}

#[test]
fn joined_letters_keep_their_strokes_at_the_edges_of_their_cells() {
    let tooth = "...##... ..#..#.. ..#..#.. ...##... ..#..#.. ##....##";
    let hanging = "######## .....#.. ..##.#.. .#..##.. .#...#.. ..#..#..";
    let cursive = Vec::from_iter(('a'..='f').map(|own| picture(own, tooth)));
    let fonts = [
        (vec![picture('\u{FEEC}', tooth)], 0.0),
        (vec![picture('\u{712}', tooth)], 0.0),
        (vec![picture('न', hanging)], 5.0),
        (cursive, 0.0),
    ];
    for (pictures, row) in fonts {
        let folder = Folder::with(&[("a", &bdf(20, &pictures))]);
        for command in ["fit a -o b.otf", "fit a -o b.ttf", "pack a -o c.gfp", "unpack c.gfp -o c.otf"] {
            folder.run(command);
        }
        for file in ["b.otf", "b.ttf", "c.otf"] {
            let path = outline(&folder.read(file), 1);
            assert!(path.segments().any(|seg| !matches!(seg, PathSeg::Line(_))), "{file}: {}", path.to_svg());
            for x in [0.5, 399.5] {
                let ink = ink_along(&path, Point::new(x, 50.0 * row), Point::new(x, 50.0 * row + 50.0));
                assert!(ink > 48.0, "{file}: {ink} in {}", path.to_svg());
            }
        }
    }
}

#[test]
fn the_layers_of_a_colour_glyph_still_meet() {
    let steps = Vec::from_iter((0..6).flat_map(|k| [(100 * k, 100 * k + 100), (100 * k + 100, 100 * k + 100)]));
    let lower = simple(&[&[&[(0, 0)], &steps[..], &[(600, 0)]].concat()]);
    let upper = simple(&[&Vec::from_iter([(0, 700), (600, 700)].into_iter().chain(steps.into_iter().rev()))]);
    let glyphs = [vec![vec![], lower.clone(), lower.clone(), upper], vec![lower; 20]].concat();
    let source = true_type(1000, &glyphs, &[(b"COLR", words(&[0, 1, 0, 14, 0, 20, 2, 1, 0, 2, 2, 0, 3, 1]))]);
    let (font, said) = fit(&source, "--grid 10");
    assert!(outline(&font, 1).segments().count() < 8, "a glyph that is no layer is smoothed: {said}");
    assert!([2, 3].iter().all(|&id| distance(&outline(&font, id), &outline(&source, id)) < 0.01));
    assert!(said.contains("their other colours"), "{said}");
}

const RING: &str = "..####.. .#....#. #......# #......# #......# #......# #......# #......# .#....#. ..####..";

#[test]
fn enlarged_pixels_are_fitted_as_the_font_that_they_came_from() {
    let single = [picture('O', RING), drawn('/', 10, 10, |x, y| x == y), drawn('\\', 6, 10, |x, y| x == 4 - y / 2)];
    let double = |Picture { code, rows }: &Picture| {
        let wide = |row: &String| row.chars().flat_map(|pixel| [pixel; 2]).collect::<String>();
        Picture { code: *code, rows: rows.iter().flat_map(|row| [wide(row), wide(row)]).collect() }
    };
    let doubled = Vec::from_iter(single.iter().map(double).chain([picture('o', RING)]));
    let ((wanted, _), (font, said)) = (fit(&bdf(20, &single), ""), fit(&bdf(40, &doubled), ""));
    assert!(said.contains("enlarged 2 times"), "{said}");
    assert!("O/\\".chars().all(|own| glyph(&font, own) == glyph(&wanted, own)));
    // A glyph that was not enlarged keeps the bound of its own pixels.
    let (pixels, _) = fit(&bdf(40, &doubled), "--keep-pixels");
    assert!(shape(&glyph(&font, 'o')).1 > 0 && distance(&glyph(&font, 'o'), &glyph(&pixels, 'o')) < 25.0);
    assert!(!fit(&bdf(40, &doubled), "--grid 40").1.contains("enlarged"));
}

#[test]
fn a_strike_is_read_where_only_notdef_has_an_outline() {
    let strike = crate::bitmaps::otb();
    let tables = [b"EBLC", b"EBDT"].map(|tag| (tag, table(&strike, tag).unwrap().to_vec()));
    let (font, _) = fit(&true_type(2048, &[triangle(), vec![], vec![], vec![]], &tables), "");
    assert_eq!(outline(&font, 2), outline(&fit(&strike, "").0, 2));
    let (font, _) = fit(&true_type(2048, &[vec![], triangle(), vec![], vec![]], &tables), "");
    assert!(outline(&font, 2).is_empty());
}

#[test]
fn a_strike_keeps_the_embedding_rights_and_the_vendor_of_its_font() {
    let mut os2 = vec![0; 78];
    os2[9] = 4;
    os2[58..62].copy_from_slice(b"OURS");
    let (font, said) = fit(&with_tables(&crate::bitmaps::otb(), &[(b"OS/2", os2), (b"MATH", vec![0; 10])]), "");
    let os2 = table(&font, b"OS/2").unwrap();
    assert!(os2[8..10] == [0, 4] && os2[58..62] == *b"OURS" && said.contains("MATH"), "{said}");
}

#[test]
fn a_font_whose_letters_all_take_one_cell_is_monospaced() {
    let block = |character, width| drawn(character, width, 8, |x, _| x > 0);
    for (last, is_fixed) in [(block('X', 6), 1), (block('あ', 12), 1), (block('W', 12), 0), (block('é', 7), 0)] {
        let (font, _) = fit(&bdf(10, &[block('H', 6), block('O', 6), last]), "--keep-pixels");
        assert_eq!(table(&font, b"post").unwrap()[15], is_fixed);
    }
}

#[test]
fn a_mark_with_a_cell_of_its_own_goes_over_its_letter() {
    let dot = "...##... ...##... ........";
    let (data, said) = fit(&bdf(20, &['.', '\u{307}', '\u{5B9}'].map(|own| picture(own, dot))), "");
    let placed = |own| {
        let advance = font(&data).hmtx().unwrap().advance(id_of(&data, own).into());
        (advance, glyph(&data, own).bounding_box().x0)
    };
    assert_eq!(['.', '\u{307}', '\u{5B9}'].map(placed), [(Some(400), 150.0), (Some(0), -250.0), (Some(0), 150.0)]);
    assert!(said.contains("combining marks") && said.contains("uni0307"), "{said}");
}

#[test]
fn bowls_get_the_overshoot_that_is_asked_for_and_flat_letters_none() {
    let source = sample(FIXED_FONT);
    let [(plain, _), (font, said)] = ["", "--overshoot 10"].map(|flags| fit(&source, flags));
    for own in "OCSoec".chars() {
        let [before, after] = [&plain, &font].map(|font| glyph(font, own).bounding_box());
        assert_eq!([after.y0 - before.y0, after.y1 - before.y1].map(f64::round), [-10.0, 10.0], "{own}");
    }
    assert!("HExz°".chars().all(|own| glyph(&font, own) == glyph(&plain, own)) && !said.contains("no room"), "{said}");

    let ((font, said), (pixels, _)) = (fit(&source, "--overshoot 90"), fit(&source, "--keep-pixels"));
    assert!(
        said.contains("no room for the whole overshoot") && distance(&glyph(&font, 'O'), &glyph(&pixels, 'O')) <= 50.0
    );
    assert!(fit(&sample(HUMOR), "--overshoot 10 --glyphs A").1.contains("has no effect"));
    let folder = Folder::with(&[("a", &source)]);
    folder.refuses("fit a -o b.otf --overshoot 10 --keep-pixels", &["overshoot"]);
    folder.refuses("fit a -o b.otf --overshoot 101", &["overshoot", "100"]);
}
