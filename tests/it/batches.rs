//! Several fonts at once, and the same bytes every time.

use crate::support::*;

#[test]
fn a_batch_carries_on_past_a_bad_font() {
    let folder = Folder::with(&[("a.ttf", &sample(HUMOR)), ("bad.ttf", b"no"), ("c.OTF", &sample(GARAMOND))]);
    let text = folder.exits(2, "fit a.ttf bad.ttf c.OTF -o out/ --report r.json");
    assert!(
        text.ends_with(
            "error: bad.ttf: this is not a font in a format that glyphfit reads\nerror: 1 of 3 fonts failed\n"
        ),
        "{text}"
    );
    assert_eq!(folder.list("out"), ["a.otf", "c.otf"]);
    assert_eq!(folder.json("r-a.json")["summary"]["bytes_after"], folder.read("out/a.otf").len());
}

#[test]
fn two_fonts_with_one_output_name_are_refused() {
    let folder = Folder::with(&[("a.ttf", &sample(HUMOR)), ("x/A.otf", &sample(GARAMOND))]);
    folder.refuses("fit a.ttf x/A.otf -o out/", &["a.ttf", "x/A.otf"]);
    assert!(!folder.path("out").exists());
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    let folder = Folder::with(&[("a.ttf", &sample(HANA))]);
    for (command, extension) in [("fit", "otf"), ("pack", "gfp")] {
        let run = |jobs: u32| {
            (
                folder.run(&format!("{command} a.ttf -o {jobs}.{extension} --jobs {jobs} --report - --quiet")),
                folder.read(&format!("{jobs}.{extension}")),
            )
        };
        assert!(run(1) == run(5));
    }
}

#[test]
fn the_summary_tells_why_a_font_grew() {
    let folder = Folder::with(&[("a.ttf", &sample(HUMOR))]);
    let text = folder.run("fit a.ttf -o a.ufo --grid 128");
    assert!(
        ["glyphs", "points", "largest error", "fallbacks", "128 (as asked)", "a UFO is text"]
            .iter()
            .all(|word| text.contains(word)),
        "{text}"
    );
}

#[test]
fn there_are_completions_and_a_manual() {
    let folder = Folder::with(&[]);
    assert!(folder.run("completions bash").contains("--keep-overlaps"));
    assert!(folder.run("man").contains("keep\\-overlaps"));
}
