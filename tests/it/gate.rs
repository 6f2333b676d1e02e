//! The audit as the gate of a build: baselines, chosen glyphs and batches.

use glyphfit::kurbo::Point;

use crate::sources::{Ufo, designspace, rectangle};
use crate::support::*;

/// A box with a needless point in its lower side at each of these x.
fn faulty(left: i32, needless: impl IntoIterator<Item = i32>) -> Vec<Vec<Point>> {
    let mut points = rectangle(left, 0, left + 3000, 500);
    points.splice(1..1, needless.into_iter().map(|x| Point::new(f64::from(left + x), 0.0)));
    vec![points]
}

fn project(a: Vec<Vec<Point>>) -> Ufo {
    Ufo::new("a=a b=b", "").drawn("a", &a).drawn("b", &faulty(0, []))
}

/// Audits a later state of a project against an earlier one, and gives what was printed.
fn against(earlier: Ufo, later: Ufo, flags: &str, status: i32) -> String {
    let folder = earlier.folder();
    folder.run("audit a.ufo --report base.json");
    later.save(&folder, "b.ufo");
    folder.exits(status, format!("audit b.ufo --baseline base.json {flags}").trim_end())
}

#[test]
fn a_baseline_fails_only_findings_that_are_new() {
    let old = || project(faulty(0, [100]));
    against(old(), old(), "--deny collinear", 0);
    against(old(), project(faulty(0, [])), "", 0);
    against(old(), project(faulty(0, [120])), "", 0);
    against(old(), project(faulty(200, [100])), "", 0);
    // One fault is mended and another is made, so the counts are the same.
    let said = against(old(), project(faulty(0, [900])), "", 1);
    assert!(said.contains("1 new finding of the check collinear, in a") && said.contains("900, 0"), "{said}");
    assert!(against(old(), project(faulty(0, [70, 100])), "", 1).contains("70, 0"));
    let in_b = || old().drawn("b", &faulty(0, [100]));
    against(old(), in_b(), "--deny collinear", 1);
    against(old(), in_b(), "--deny kink", 0);
    against(old(), in_b(), "--skip b", 0);
}

#[test]
fn findings_past_those_that_a_baseline_lists_are_known_by_their_number() {
    let with = |count: i32| project(faulty(0, (1..=count).map(|index| 100 * index)));
    against(with(25), with(25), "", 0);
    assert!(against(with(25), with(27), "", 1).contains("2 new findings"));
}

#[test]
fn a_baseline_of_an_older_release_or_saved_as_utf_16_serves_and_another_file_is_refused() {
    let folder = project(faulty(0, [100])).folder();
    folder.run("audit a.ufo --report base.json");
    let mut older = folder.json("base.json");
    older["counts"].as_object_mut().unwrap().remove("collinear");
    older["findings"] = serde_json::json!([]);
    older["glyphs"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|row| _ = row.as_object_mut().unwrap().remove("left_bearing"));
    let text = format!("\u{FEFF}{older}\r\n");
    folder.write("older.json", Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)));
    assert!(folder.run("audit a.ufo --baseline older.json").contains("newer than the baseline"));
    folder.exits(1, "audit a.ufo --baseline older.json --deny collinear");
    folder.run("fit a.ufo -o a.otf --report fit.json");
    folder.refuses("audit a.ufo --baseline fit.json", &["fit.json", "audit"]);
    folder.refuses("audit a.ufo --baseline none.json", &["none.json"]);
    folder.refuses("audit a.ufo --baseline base.json --report base.json", &["base.json"]);
}

#[test]
fn only_the_chosen_glyphs_are_audited() {
    let folder = project(faulty(0, [100])).folder();
    folder.exits(1, "audit a.ufo --deny collinear --glyphs a-b");
    folder
        .run("audit a.ufo --deny collinear --glyphs a-b --skip U+0061 --report r.json --report r.html --report r.svg");
    let report = folder.json("r.json");
    assert!(
        report["glyphs"].as_array().unwrap().len() == 1 && report["glyphs"][0]["name"] == "b" && report["points"] == 4
    );
    folder.refuses("audit a.ufo --glyphs a --skip a", &["a.ufo", "also skipped"]);
    folder.refuses("audit a.ufo --skip nothing", &["nothing"]);
}

#[test]
fn a_batch_tells_namesakes_apart_and_has_an_index_and_a_baseline_for_each() {
    let folder = project(faulty(0, [100])).folder();
    folder.write("x/bad.otf", "no font");
    for name in ["a.otf", "a.ttf", "x/a.otf"] {
        folder.run(&format!("fit a.ufo --skip a -o {name}"));
    }
    folder.run("audit a.otf a.ttf --report r.json");
    folder.run("audit a.otf a.ttf --baseline r.json --deny collinear");
    assert_eq!(folder.json("r-a-otf.json")["counts"]["collinear"], 1);
    folder.exits(2, "audit a.otf a.ttf x/a.otf x/bad.otf --deny collinear --report r.html");
    let index = folder.text("r.html");
    let links: Vec<&str> = index.split("<a href=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    assert_eq!(links, ["r-a-otf.html", "r-a-ttf.html", "r-a-otf-x.html"]);
    assert!(links.iter().all(|page| folder.path(page).exists()));
    assert!(index.contains("x/bad.otf") && index.contains("1 finding of the denied check collinear"));
}

/// A family whose bold alone has a side that is almost upright.
fn leaning_bold() -> Folder {
    let folder = Folder::with(&[("a.designspace", designspace(&[400, 700]).as_bytes())]);
    for (weight, lean) in [(400, 0.0), (700, 1.0)] {
        let mut stem = rectangle(100, 0, weight, 700);
        stem[2].x += lean;
        Ufo::new("a=a", "").drawn("a", &[stem]).save(&folder, &format!("W{weight}.ufo"));
    }
    folder
}

#[test]
fn the_audit_reads_every_master() {
    let folder = leaning_bold();
    folder.run("audit W400.ufo --deny almost-level");
    folder.exits(1, "audit a.designspace --deny almost-level --report r.json");
    let findings = &folder.json("r.json")["findings"];
    assert!(findings.as_array().unwrap().len() == 1 && findings[0]["location"]["wght"] == 700.0, "{findings}");
    folder.run("audit a.designspace --deny almost-level --baseline r.json");
}

#[test]
fn a_baseline_of_the_default_master_alone_fails_no_other() {
    let folder = leaning_bold();
    folder.run("audit W400.ufo --report r.json");
    let mut earlier = folder.json("r.json");
    earlier.as_object_mut().unwrap().remove("all_masters").unwrap();
    folder.write("earlier.json", earlier.to_string());
    assert!(folder.run("audit a.designspace --deny almost-level --baseline earlier.json").contains("master"));
    folder.exits(1, "audit a.designspace --deny almost-level --baseline r.json");
}

#[test]
fn glyphs_that_match_nothing_are_an_error_in_every_command() {
    let folder = project(faulty(0, [])).folder();
    for command in ["fit a.ufo -o b.otf", "audit a.ufo", "compare a.ufo a.ufo"] {
        for glyphs in ["U+4E00-4EFF", "x-z", "nothing"] {
            folder.refuses(&format!("{command} --glyphs {glyphs}"), &["a.ufo"]);
        }
    }
    assert_eq!(folder.list(""), ["a.ufo"]);
}
