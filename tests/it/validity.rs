//! A flaw of the source that browsers or Windows would refuse is mended, or else the font is refused with that cause.

use read_fonts::TableProvider;
use skrifa::MetadataProvider;

use crate::fonts::*;
use crate::support::*;
use crate::variable::font_with_axis;

fn letters(extra: &[(&[u8; 4], Vec<u8>)]) -> Folder {
    Folder::with(&[("a.ttf", &with_tables(&true_type(1000, &[vec![], triangle(), triangle()], &[]), extra))])
}

/// A map of one range of characters from A, with this offset in its closing segment.
fn cmap(last: char, closing_offset: i32) -> (&'static [u8; 4], Vec<u8>) {
    (b"cmap", words(&[0, 1, 3, 1, 0, 12, 4, 32, 0, 4, 4, 1, 0, last as i32, -1, 0, 65, -1, -64, 1, 0, closing_offset]))
}

#[test]
fn a_cmap_that_names_lost_glyphs_is_built_anew() {
    let folder = letters(&[cmap('Z', 0)]);
    for command in ["fit", "compress"] {
        assert!(folder.run(&format!("{command} a.ttf -o b.woff2")).contains("its cmap"));
        let mapped = Vec::from_iter(font(&folder.read_font("b.woff2")).cmap().unwrap().subtable(0).unwrap().iter());
        assert_eq!(mapped[..2], [(65, 1u32.into()), (66, 2u32.into())]);
        assert!(mapped.iter().all(|(_, glyph)| glyph.to_u32() < 3));
    }
}

#[test]
fn constants_that_browsers_insist_on_are_put_right() {
    let (tag, mut map) = cmap('B', 0);
    // This is the search range.
    map[21] = 0;
    let mut head = table(&true_type(1000, &[vec![]], &[]), b"head").unwrap().to_vec();
    (head[12], head[53]) = (0, 1);
    let folder = letters(&[(tag, map), (b"head", head), (b"OS/2", words(&[&[4][..], &[0; 42]].concat()))]);
    folder.run("compress a.ttf -o b.woff2");
    let result = folder.read_font("b.woff2");
    let (head, os2) = (font(&result).head().unwrap(), font(&result).os2().unwrap());
    assert_eq!((head.magic_number(), head.glyph_data_format(), os2.version()), (0x5F0F_3CF5, 0, 1));
    let map = font(&result).cmap().unwrap().subtable(0).unwrap();
    assert!(matches!(map, read_fonts::tables::cmap::CmapSubtable::Format4(map) if map.search_range() == 4));
}

#[test]
fn a_cmap_that_browsers_accept_is_copied() {
    for source in [cmap('B', 0), cmap('B', 0xFFFF)] {
        let folder = letters(std::slice::from_ref(&source));
        folder.run("fit a.ttf -o b.ttf");
        assert_eq!(table(&folder.read("b.ttf"), b"cmap").unwrap(), source.1);
    }
}

#[test]
fn layout_that_browsers_refuse_makes_no_web_font() {
    let lookup =
        |kind: i32, subtable: &[i32]| words(&[&[1, 0, 10, 12, 14, 0, 0, 1, 4, kind, 0, 1, 8], subtable].concat());
    let kerned_with = |second: i32| (b"GPOS", lookup(2, &[1, 18, 4, 0, 1, 12, 1, second, -40, 1, 1, 1]));
    let replaced_by = |glyph: i32| (b"GSUB", lookup(1, &[2, 8, 1, glyph, 1, 1, 1]));
    for flawed in [kerned_with(9), replaced_by(9)] {
        let (folder, tag) = (letters(std::slice::from_ref(&flawed)), str::from_utf8(flawed.0).unwrap());
        for command in ["compress a.ttf -o b.woff2", "fit a.ttf -o b.woff2", "fit a.ttf -o b.woff"] {
            folder.refuses(command, &["a.ttf", tag, "names glyph 9"]);
        }
        assert_eq!(folder.list(""), ["a.ttf"]);
    }
    let cut_short = (b"GSUB", lookup(1, &[2, 8, 500, 2, 1, 1, 1]));
    letters(&[cut_short]).refuses("compress a.ttf -o b.woff2", &["GSUB", "cut short"]);
    let mut store = table(&font_with_axis(), b"GDEF").unwrap().to_vec();
    // This is the region of its one column.
    store[47] = 5;
    let folder = Folder::with(&[("a.ttf", &with_tables(&font_with_axis(), &[(b"GDEF", store)]))]);
    folder.refuses("compress a.ttf -o b.woff2", &["GDEF", "region that does not exist"]);
    // Two ranges of a coverage may share a glyph.
    let twice = (b"GSUB", lookup(1, &[1, 6, 1, 2, 2, 1, 1, 0, 1, 1, 1]));
    for sound in [kerned_with(2), replaced_by(2), twice] {
        letters(&[sound]).run("compress a.ttf -o b.woff2");
    }
}

#[test]
fn a_desktop_font_gets_the_names_that_its_source_was_stripped_of() {
    let family = [words(&[0, 1, 18, 3, 1, 0x409, 1, 6, 0]), words(&['W' as i32, 'e' as i32, 'b' as i32])].concat();
    let folder = letters(&[(b"name", family)]);
    for output in ["b.ttf", "b.otf"] {
        folder.run(&format!("fit a.ttf -o {output}"));
        let names = [1, 2, 3, 4, 6].map(|id| name_entry(&folder.read(output), id));
        assert!(names[..2] == ["Web", "Regular"] && names[2..].iter().all(|name| name.contains("Web")), "{names:?}");
    }
}

#[test]
fn windows_clips_nothing_that_a_fit_has_raised() {
    let folder = Folder::with(&[("a.pcf.gz", &sample("10x20-ISO8859-1.pcf.gz"))]);
    folder.run("fit a.pcf.gz -o b.otf");
    let result = folder.read("b.otf");
    let (head, os2) = (font(&result).head().unwrap(), font(&result).os2().unwrap());
    // The pixels reach from -200 to 800.
    assert!(head.y_max() > 800 || head.y_min() < -200, "nothing has risen");
    assert!(os2.us_win_ascent() as i16 >= head.y_max() && os2.us_win_descent() as i16 >= -head.y_min());
}

#[test]
fn a_font_of_65535_glyphs_is_written() {
    let mut glyphs = vec![vec![]; 65_535];
    glyphs[65_534] = triangle();
    let folder = Folder::with(&[("a.ttf", &true_type(1000, &glyphs, &[]))]);
    for command in ["fit a.ttf", "compress a.ttf --em keep"] {
        folder.run(&format!("{command} -o b.woff2"));
        let result = folder.read_font("b.woff2");
        assert!(count(&result) == 65_535 && shape(&outline(&result, 65_534)) == (3, 0));
        assert_eq!(font(&result).charmap().map('A'), Some(1u32.into()));
    }
}

#[test]
fn an_empty_glyph_keeps_its_top_bearing() {
    let vhea = words(&[1, 0, 500, -500, 0, 1000, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 3]);
    let folder = letters(&[(b"vhea", vhea), (b"vmtx", words(&[1000, 880, 1000, 580, 1000, 580]))]);
    for command in ["fit a.ttf -o b.ttf", "compress a.ttf --em 2000 -o b.woff2"] {
        folder.run(command);
        let result = folder.read_font(command.rsplit(' ').next().unwrap());
        let factor = font(&result).head().unwrap().units_per_em() as i16 / 1000;
        assert_eq!(font(&result).vmtx().unwrap().side_bearing(0u32.into()), Some(880 * factor), "{command}");
    }
}

#[test]
fn a_designers_windows_ascent_grows_only_for_ink_that_it_held() {
    let win_ascent = |data: &[u8]| font(data).os2().unwrap().us_win_ascent();
    let raise = b"version = 3\n[[edit]]\nglyph = \"A\"\nop = \"move\"\nat = [100, 300]\nto = [100, 340]\n";
    // The triangle is 300 high, though `head` says 0.
    for (ascent, grown) in [(310, 340), (290, 290)] {
        let folder = letters(&[(b"OS/2", words(&[&[0; 37][..], &[ascent, 200]].concat()))]);
        folder.write("e.toml", raise);
        folder.run("retouch a.ttf e.toml -o b.ttf");
        folder.run("compress a.ttf --em keep -o c.woff2");
        assert_eq!(["b.ttf", "c.woff2"].map(|name| i32::from(win_ascent(&folder.read_font(name)))), [grown, ascent]);
    }
}
