//! Bad input gets a clear error, and nothing is lost.

use glyphfit::{Content, Error, Font, Format, OpenOptions, Request};

use crate::fonts::*;
use crate::support::*;

#[test]
fn a_file_that_is_no_font_is_named_and_the_old_output_stays() {
    let good = sample(HUMOR);
    let files: [(&str, &[u8], &str); 4] = [
        ("empty.ttf", b"", "empty"),
        ("short.ttf", &good[..9000], "cut short"),
        ("head.ttf", &good[..20], "cut short"),
        ("text.ttf", b"Dear sir", "not a font"),
    ];
    for (name, data, cause) in files {
        let folder = Folder::with(&[(name, data), ("out.otf", b"old")]);
        folder.refuses(&format!("fit {name} -o out.otf --report r.json"), &[name, cause]);
        assert_eq!((folder.text("out.otf"), folder.list("").len()), ("old".into(), 2));
    }
}

#[test]
fn bad_usage_is_refused_before_any_work() {
    let folder = Folder::with(&[("a.otf", &sample(GARAMOND))]);
    for (line, cause) in [
        ("fit a.otf -o a.otf", "overwrite an input"),
        ("fit a.otf -o ./", "overwrite an input"),
        ("fit a.otf -o b.ttf --hints", "ttfautohint"),
        ("fit a.otf -o b.otf --truetype", "--truetype is for"),
        ("fit a.otf -o b.ufo --hints", "--hints is for"),
        ("fit a.otf -o none/b.otf", "does not exist"),
        ("fit a.otf -o b.otf --report b.txt", ".json"),
        ("fit a.otf -o b.otf --grid 0", "grid"),
        ("fit a.otf -o b.otf --tolerance NaN", "tolerance"),
        ("fit b.otf -o c.otf", "b.otf"),
    ] {
        folder.refuses(line, &[cause]);
    }
    assert!(folder.list("") == ["a.otf"] && folder.read("a.otf") == sample(GARAMOND));
}

#[test]
fn a_glyph_that_cannot_be_read_is_named() {
    let twice = |base: i32| composite(&[&[OFFSET, base, 0, 0], &[OFFSET, base, 1, 0]]);
    for (glyphs, cause) in [
        (vec![triangle()[..16].to_vec()], "cut short"),
        (vec![composite(&[&[OFFSET, 2, 0, 0]]), composite(&[&[OFFSET, 1, 0, 0]])], "cycle"),
        (vec![composite(&[&[OFFSET, 9, 0, 0]])], "glyf table"),
        ((2..30).map(twice).chain([triangle()]).collect(), "250000 points"),
    ] {
        let error =
            fit_file(&true_type(1000, &[vec![vec![]], glyphs].concat(), &[]), &grid(1000.0)).unwrap_err().to_string();
        assert!(error.starts_with("glyph \"A\"") && error.contains(cause), "{error}");
    }
}

#[test]
fn a_subroutine_that_calls_itself_meets_the_limit() {
    let source = fit_file(&sample(GARAMOND), &grid(1000.0)).unwrap().bytes;
    let mut cff = table(&source, b"CFF ").unwrap().to_vec();
    let first = read_fonts::ps::cff::CffFontRef::new(&cff, 0, None).unwrap().global_subrs().get(0).unwrap().as_ptr()
        as usize
        - cff.as_ptr() as usize;
    // The number -107 calls subroutine 0.
    cff[first..first + 2].copy_from_slice(&[32, 29]);
    let error = fit_file(&with_tables(&source, &[(b"CFF ", cff)]), &grid(1000.0)).unwrap_err().to_string();
    assert!(error.starts_with("glyph ") && error.contains("10 deep"), "{error}");
}

#[test]
fn text_from_a_font_cannot_steer_the_terminal() {
    let folder = Folder::with(&[(
        "a.ttf",
        &true_type(
            1000,
            &[vec![], simple(&[&[(0, 0), (0, 9), (1, 300), (300, 0)]])],
            &[post(&[".notdef", "a\x1b[2J"])],
        ),
    )]);
    let text = folder.run("audit a.ttf");
    assert!(text.contains("a\\u{1b}[2J") && !text.contains('\x1b'), "{text}");
}

#[test]
fn damaged_fonts_give_an_error_or_a_font_that_can_be_read_again() {
    let parts = [
        vec![],
        triangle(),
        simple(&[&[(0, 0), (5, 90), (40, 160), (110, 200), (200, 0)]]),
        composite(&[&[OFFSET, 1, 0, 0], &[0, 2, 1, 2]]),
    ];
    let small = true_type(1000, &parts, &[post(&[".notdef", "A", "B", "C"])]);
    let folder = Folder::with(&[("a.ttf", &small)]);
    let written = ["otf", "woff", "woff2"]
        .map(|format| (folder.run(&format!("fit a.ttf -o a.{format}")), folder.read(&format!("a.{format}"))).1);
    let mut next = random(4);
    let mut reading = OpenOptions::default();
    reading.instance = Some("wght=650".into());
    let others = [
        small,
        crate::bitmaps::bdf().into(),
        crate::bitmaps::pcf(true),
        crate::bitmaps::otb(),
        crate::containers::type1(),
        crate::variable::font_with_axis(),
    ];
    for (index, source) in written.iter().chain(&others).enumerate() {
        let mut read = 0;
        for _ in 0..fuzz_cases(300) {
            let font = Font::from_bytes(&damage(source, &mut next), &reading);
            match font.and_then(|font| {
                Ok((font.glyph_count(), Request::new(Format::Otf).fit(&font, Default::default())?.content))
            }) {
                Ok((count, Content::File(bytes))) => {
                    assert_eq!(fit_file(&bytes, &grid(1000.0)).unwrap().report.summary.glyphs, count);
                    read += 1;
                }
                other => assert!(!matches!(other, Ok(_) | Err(Error::Internal(_))), "source {index}: {other:?}"),
            }
        }
        assert!(read > 0, "no damaged copy of source {index} got past its reader");
    }
}

#[test]
fn a_sound_gzip_file_past_the_limit_is_not_called_damaged() {
    let mut encoder = flate2::write::GzEncoder::new(vec![], flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, &vec![0; 1 << 20]).unwrap();
    let megabyte = encoder.finish().unwrap();
    let folder = Folder::with(&[("large.gz", &megabyte.repeat(257)), ("cut.gz", &megabyte[..megabyte.len() / 2])]);
    folder.refuses("fit large.gz -o a.otf", &["large.gz", "past the limit of 256 MB"]);
    folder.refuses("fit cut.gz -o a.otf", &["cut.gz", "damaged or cut short"]);
}

#[test]
fn no_file_of_the_user_is_deleted_whatever_its_name_or_age() {
    let folder =
        Folder::with(&[("a.ttf", &sample(HUMOR)), (".glyphfit-config", b"mine"), (".glyphfit-Ab12Cd/new", b"mine")]);
    for name in [".glyphfit-config", ".glyphfit-Ab12Cd"] {
        _ = std::fs::File::open(folder.path(name)).and_then(|file| file.set_modified(std::time::UNIX_EPOCH));
    }
    folder.run("fit a.ttf -o b.ufo --glyphs A");
    assert_eq!(folder.list(""), [".glyphfit-Ab12Cd", ".glyphfit-config", "a.ttf", "b.ufo"]);
    folder.write("b.ufo/images/sketch.png", "mine");
    folder.refuses("fit a.ttf -o b.ufo --glyphs A", &["b.ufo", "sketch.png"]);
    assert_eq!(folder.text("b.ufo/images/sketch.png"), "mine");
}

#[test]
fn an_edit_list_in_a_code_page_is_refused() {
    // This is ж in Windows-1251, and æ in Windows-1252.
    let list = b"version = 3\n[[edit]]\nglyph = \"\xE6\"\nop = \"space\"\nleft = 90\n";
    let folder = Folder::with(&[("a.otf", &sample(GARAMOND)), ("e.toml", list)]);
    folder.refuses("retouch a.otf e.toml -o b.otf", &["e.toml", "line 3", "UTF-8"]);
}

#[test]
fn a_record_that_cannot_be_written_leaves_no_font() {
    let list = b"version = 3\n[[edit]]\nglyph = \"n\"\nop = \"space\"\nleft = 90\n";
    let folder = Folder::with(&[("a.otf", &sample(GARAMOND)), ("e.toml", list)]);
    let too_long = "r".repeat(300);
    folder.refuses(&format!("retouch a.otf e.toml -o b.otf --record {too_long}.toml"), &["r.toml"]);
    assert_eq!(folder.list(""), ["a.otf", "e.toml"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_summary_that_cannot_be_written_is_an_error() {
    let folder = Folder::with(&[("a.ttf", &sample(HUMOR))]);
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_glyphfit"));
    let output = command.arg("audit").arg(folder.path("a.ttf")).stdout(full).output().unwrap();
    assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("standard output"));
}
