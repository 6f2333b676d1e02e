//! The formats of pages and of their text, and what is refused.

use image::{DynamicImage, GrayImage, ImageFormat};

use crate::printing::{PROSE, Page, ROMAN, encoded, group_4};
use crate::reviving::copies;
use crate::support::{Folder, damage, fuzz_cases, random};

/// The copies of e that a command finds.
fn found(folder: &Folder, arguments: &str) -> usize {
    folder.run(&format!("revive {arguments} -o a.otf --report a.json"));
    copies(&folder.json("a.json")["revival"], "e") as usize
}

fn printed() -> usize {
    PROSE.concat().matches('e').count()
}

#[test]
fn every_kind_of_text_labels_a_crooked_page_in_columns() {
    let mut page = Page::new(56.0, 12.0, 3.0);
    page.set(&PROSE[..4], ROMAN, [2.0, 2.0]);
    page.set(&PROSE[4..], ROMAN, [29.0, 2.0]);
    let folder = Folder::with(&[("page.png", &page.png())]);
    let as_on_windows = |text: String| format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    for text in [
        page.hocr(),
        page.alto(),
        page.page_xml(),
        page.plain(),
        as_on_windows(page.plain()),
        as_on_windows(page.hocr()),
    ] {
        folder.write("text", &text);
        assert_eq!(found(&folder, "page.png --text text"), printed(), "{text}");
    }
}

#[test]
fn pages_may_be_coloured_unevenly_lit_transparent_or_faxed() {
    let page = Page::of(&PROSE, ROMAN);
    let (grey, folder) = (page.grey(), Folder::with(&[("text", page.hocr().as_bytes())]));
    let light = |x: u32, y: u32| f64::from(grey[(x, y)].0[0]) * (1.0 - 0.6 * f64::from(x) / f64::from(grey.width()));
    let yellowed = image::RgbImage::from_fn(grey.width(), grey.height(), |x, y| {
        [1.0, 0.9, 0.6].map(|tint| (tint * light(x, y)) as u8).into()
    });
    let transparent =
        image::GrayAlphaImage::from_fn(grey.width(), grey.height(), |x, y| [0, 255 - grey[(x, y)].0[0]].into());
    let mut deep = std::io::Cursor::new(vec![]);
    let samples = DynamicImage::from(yellowed.clone()).into_rgb16();
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut deep).unwrap();
    encoder.write_image::<tiff::encoder::colortype::RGB16>(grey.width(), grey.height(), &samples).unwrap();
    let faxed = group_4(std::slice::from_ref(&grey), true);
    for data in [
        encoded(&yellowed.into(), ImageFormat::Jpeg),
        encoded(&transparent.into(), ImageFormat::Png),
        deep.into_inner(),
        faxed,
    ] {
        // The extension says nothing.
        folder.write("page.png", data);
        assert_eq!(found(&folder, "page.png --text text"), printed());
    }
}

#[test]
fn a_book_may_have_several_pages_to_a_file_and_blank_ones() {
    let (first, second) = (Page::of(&PROSE[..4], ROMAN), Page::of(&PROSE[4..], ROMAN));
    let book = group_4(&[first.grey(), GrayImage::from_pixel(300, 400, [255].into()), second.grey()], false);
    let text = format!("{}\x0C\x0C{}", first.plain(), second.plain());
    let folder =
        Folder::with(&[("book.tif", &book), ("book.txt", text.as_bytes()), ("one.txt", first.plain().as_bytes())]);
    assert_eq!(found(&folder, "book.tif book.tif --text book.txt --text book.txt"), 2 * printed());
    assert_eq!(folder.json("a.json")["warnings"][0], "these pages have no type: book.tif page 2");
    folder
        .refuses("revive book.tif --text one.txt -o b.otf", &["one.txt: it is the text of 1 page, but book.tif has 3"]);
    folder.refuses("revive book.tif book.tif --text book.txt -o b.otf", &["2 files of pages and 1 text"]);
}

#[test]
fn what_is_no_page_of_this_text_is_refused_with_the_cause() {
    let (page, mut reversed) = (Page::of(&PROSE, ROMAN), PROSE);
    reversed.reverse();
    let other = Page::of(&reversed, ROMAN);
    let clouds =
        |x: u32, y: u32| [(128.0 + 100.0 * (f64::from(x) / 90.0).sin() * (f64::from(y) / 70.0).cos()) as u8].into();
    let folder = Folder::with(&[
        ("page.png", &page.png()),
        ("blank.png", &encoded(&GrayImage::from_pixel(800, 600, [240].into()).into(), ImageFormat::Png)),
        ("photo.jpg", &encoded(&GrayImage::from_fn(800, 600, clouds).into(), ImageFormat::Jpeg)),
        ("cut.png", &page.png()[..3000]),
        ("page.txt", page.plain().as_bytes()),
        ("empty.txt", b""),
        ("other.txt", other.plain().as_bytes()),
        ("other.hocr", other.hocr().as_bytes()),
        ("short.hocr", Page::of(&PROSE[..4], ROMAN).hocr().as_bytes()),
        ("long.txt", page.plain().repeat(2).as_bytes()),
        ("cut.hocr", &page.hocr().as_bytes()[..500]),
        ("deep.xml", "<a>".repeat(100_000).as_bytes()),
    ]);
    for (arguments, cause) in [
        ("blank.png", "blank.png: the page is blank"),
        ("blank.png --text page.txt", "the page is blank"),
        ("photo.jpg --text empty.txt", "photo.jpg: its text is empty; the page may be a photograph"),
        ("photo.jpg --text page.txt", "photo.jpg: "),
        ("page.png --text other.hocr", "page.png: its text is for another page"),
        ("page.png --text other.txt", "another page"),
        ("page.png --text short.hocr", "its text is for another page: that one measures"),
        ("page.png --text long.txt", "that has 16 lines, and the page has 8 lines"),
        ("page.png --text cut.hocr", "cut.hocr: its XML is malformed"),
        ("page.png --text deep.xml", "deep.xml: its elements lie more than 100 deep"),
        ("page.png --text page.png", "page.png: line 1: this is not UTF-8"),
        ("page.png --text page.txt --face 3", "there is no face 3; the faces are 0 Regular"),
        ("page.txt", "page.txt: this is not a PNG, JPEG or TIFF image"),
        ("cut.png --text page.txt", "cut.png: the image cannot be decoded"),
    ] {
        folder.refuses(&format!("revive {arguments} -o a.otf"), &[cause]);
    }
    assert!(!folder.path("a.otf").exists());
    folder.refuses("fit page.png -o a.otf", &["this is an image; glyphfit revive"]);
}

#[test]
fn a_line_that_is_not_the_printed_one_gives_no_letters() {
    let page = Page::of(&PROSE, ROMAN);
    let text = page.plain().replace(PROSE[7], "αβ γδε");
    let folder = Folder::with(&[("page.png", &page.png()), ("text", text.as_bytes())]);
    assert_eq!(found(&folder, "page.png --text text"), printed() - PROSE[7].matches('e').count());
    assert!("αβγδε".chars().all(|letter| copies(&folder.json("a.json")["revival"], &letter.to_string()) == 0));
}

#[test]
fn a_page_past_the_limit_is_refused_by_its_header() {
    let mut png = encoded(&GrayImage::new(8, 8).into(), ImageFormat::Png);
    png[16..24].copy_from_slice(&[20_000_u32; 2].map(u32::to_be_bytes).concat());
    let checksum = crc32fast::hash(&png[12..29]);
    png[29..33].copy_from_slice(&checksum.to_be_bytes());
    Folder::with(&[("huge.png", &png)])
        .refuses("revive huge.png -o a.otf", &["huge.png: it has 20000 × 20000 pixels; the limits"]);
}

#[cfg(unix)]
#[test]
fn without_a_text_tesseract_is_run_or_asked_for() {
    use std::os::unix::fs::PermissionsExt;
    let page = Page::of(&PROSE, ROMAN);
    let folder = Folder::with(&[("page.png", &page.png()), ("read.hocr", page.hocr().as_bytes())]);
    let run = || {
        let mut command = assert_cmd::cargo::cargo_bin_cmd!("glyphfit");
        command.current_dir(folder.path("")).env("PATH", folder.path("bin"));
        command.args("revive page.png -o a.otf --language deu --report a.json".split(' ')).output().unwrap()
    };
    assert!(String::from_utf8(run().stderr).unwrap().contains("tesseract is not installed; install Tesseract"));

    folder.write("bin/tesseract", "#!/bin/sh\nread -r header; echo \"$header $*\" > asked; exec /bin/cat read.hocr\n");
    std::fs::set_permissions(folder.path("bin/tesseract"), PermissionsExt::from_mode(0o755)).unwrap();
    assert!(run().status.success());
    assert!(folder.text("asked").starts_with("P5 1672 633 255 stdin stdout -l deu"), "{}", folder.text("asked"));
    assert_eq!(copies(&folder.json("a.json")["revival"], "e") as usize, printed());
}

#[test]
fn damaged_pages_and_texts_never_panic() {
    let (page, mut next) = (Page::of(&PROSE[..2], ROMAN), random(43));
    let (image, folder) = (group_4(&[page.grey()], false), Folder::with(&[]));
    let (texts, mut revived) = ([page.hocr(), page.alto(), page.page_xml(), page.plain()], 0);
    for case in 0..fuzz_cases(48) {
        let mut text = texts[case % 4].clone().into_bytes();
        // Other digits keep the XML whole, and move its boxes anywhere.
        for _ in 0..8 {
            let at = next(text.len());
            text[at] = if text[at].is_ascii_digit() || case % 4 == 3 { b"0123456789"[next(10)] } else { text[at] };
        }
        folder.write("page", if case % 3 == 0 { damage(&image, &mut next) } else { image.clone() });
        folder.write("text", text);
        let scans = glyphfit::Scans::open(&[folder.path("page")], &[folder.path("text")]);
        revived += usize::from(scans.and_then(|scans| scans.means(Default::default())).is_ok());
    }
    assert!(revived >= 12, "{revived}");
}
