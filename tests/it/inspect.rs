//! `audit`, `compare` and the reports.

use serde_json::json;

use crate::fonts::*;
use crate::support::*;

fn tilted() -> Vec<u8> {
    simple(&[&[(0, 0), (0, 300), (301, 300), (300, 0)]])
}

#[test]
fn an_audit_lists_bytes_blocks_savings_and_findings() {
    let source = true_type(1000, &[vec![], triangle(), tilted()], &[]);
    let folder = Folder::with(&[("a.ttf", &source)]);
    folder.run("audit a.ttf --report a.json --report a.csv --deny kink,spike");
    let report = folder.json("a.json");
    assert_eq!(report["findings"], json!([{"glyph": "B", "id": 2, "check": "almost-level", "x": 300.5, "y": 150.0}]));
    assert_eq!(report["blocks"][0], json!({"name": "Basic Latin", "glyphs": 2, "points": 7}));
    assert!(
        report["tables"]
            .as_array()
            .unwrap()
            .contains(&json!({"tag": "glyf", "bytes": table(&source, b"glyf").unwrap().len()}))
    );
    assert_eq!(
        report["savings"]
            .as_array()
            .unwrap()
            .iter()
            .map(|saving| saving["tolerance"].as_f64().unwrap())
            .collect::<Vec<_>>(),
        [0.5, 1.0, 2.0]
    );
    assert_eq!(folder.text("a.csv"), "\u{FEFF}id,glyph,check,x,y,location\r\n2,B,almost-level,300.5,150,\r\n");
    assert!(folder.exits(1, "audit a.ttf --deny almost-level").contains("1 finding of the denied check almost-level"));
}

#[test]
fn an_audit_gives_each_curved_stretch_its_curvature_graph() {
    let folder = Folder::with(&[("a.otf", &sample(GARAMOND))]);
    folder.run("audit a.otf --report a.json");
    let report = folder.json("a.json");
    let of_o: Vec<_> =
        report["curvature"].as_array().unwrap().iter().filter(|stretch| stretch["glyph"] == "o").collect();
    assert!(
        of_o.len() == 8
            && of_o.iter().all(|stretch| stretch["slope"].is_f64() && stretch["residual"].as_f64() >= Some(0.0)),
        "{of_o:?}"
    );
}

#[test]
fn compare_matches_by_name_then_character_then_index_across_ems() {
    let big = |shift: i32| simple(&[&[(200, 0), (200, 600 + shift), (600, 0)]]);
    let before = true_type(
        1000,
        &[vec![], triangle(), triangle(), triangle(), triangle()],
        &[post(&[".notdef", "one", "two", "three", "lost"])],
    );
    let advances = (b"hmtx", words(&[1200, 0, 1200, 200, 1200, 200, 1300, 200]));
    let after =
        true_type(2000, &[vec![], big(0), big(6), big(0)], &[post(&[".notdef", "two", "one", "other"]), advances]);
    let folder = Folder::with(&[("a.ttf", &before), ("b.ttf", &after)]);
    folder.run("compare a.ttf b.ttf --report r.json");
    let report = folder.json("r.json");
    let errors: Vec<_> =
        report["glyphs"].as_array().unwrap().iter().map(|glyph| glyph["max_error"].as_f64().unwrap()).collect();
    assert_eq!((errors, &report["only_before"]), (vec![0.0, 3.0, 0.0, 0.0], &json!(["lost"])));
    assert_eq!(report["changed_advances"], json!([{"glyph": "three", "before": 600.0, "after": 650.0}]));
    folder.exits(1, "compare a.ttf b.ttf --tolerance 5");
    folder.run("compare b.ttf a.ttf --tolerance 3");
    folder.exits(1, "compare b.ttf a.ttf --tolerance 2.9");
}

#[test]
fn compare_agrees_with_the_fit() {
    let folder = Folder::with(&[("a.ttf", &sample(HANA))]);
    folder.run("fit a.ttf -o a.woff2 --grid 400 --report fit.json");
    folder.run("compare a.ttf a.woff2 --tolerance 2.5 --report compare.json");
    let [fit, compared] = ["fit.json", "compare.json"].map(|name| folder.json(name));
    assert_eq!([&fit["version"], &fit["grid"], &fit["tolerance"]], [&json!(1), &json!(400), &json!(2.5)]);
    for field in ["glyphs", "points_before", "points_after", "bytes_before", "bytes_after", "max_error", "mean_error"] {
        assert!(
            (fit["summary"][field].as_f64().unwrap() - compared["summary"][field].as_f64().unwrap()).abs() < 0.06,
            "{field}"
        );
    }
}

#[test]
fn names_stay_text_in_every_report() {
    let names = [".notdef", "</script><b>", "=1+1", "a,\"b\""];
    let folder = Folder::with(&[("a.ttf", &true_type(1000, &[vec![], tilted(), tilted(), tilted()], &[post(&names)]))]);
    for command in ["fit a.ttf -o a.otf", "compare a.ttf a.otf", "audit a.ttf"] {
        folder.run(&format!("{command} --report r.json --report r.csv --report r.svg --report r.html"));
        assert_eq!(folder.json("r.json")["glyphs"][1]["name"], names[1]);
        assert!(folder.text("r.csv").contains(",'=1+1,") && folder.text("r.csv").contains(",\"a,\"\"b\"\"\","));
        assert!(folder.text("r.svg").contains("&lt;/script&gt;&lt;b&gt;") && !folder.text("r.html").contains("<b>"));
    }
    folder.run("audit a.ttf --glyphs B --report r.svg");
    assert!(folder.text("r.svg").contains("=1+1") && !folder.text("r.svg").contains("script"));
}

#[test]
fn a_proof_sheet_shows_the_points_before_and_after() {
    let padded = simple(&[&[(0, 0), (0, 150), (0, 300), (300, 300), (300, 0)]]);
    let folder = Folder::with(&[("a.ttf", &true_type(1000, &[vec![], padded], &[]))]);
    folder.run("fit a.ttf -o a.otf --glyphs A --report r.svg");
    let sheet = folder.text("r.svg");
    assert_eq!(["class=\"was\"", "class=\"on\""].map(|dot| sheet.matches(dot).count()), [5, 4]);
    assert!(sheet.contains("before: 5 points") && sheet.contains("after: 4 points"));
}

#[test]
fn compare_accepts_a_fit_that_closes_a_hairline_crack() {
    let thrice = [(41, 15), (41, 34), (73, 9), (74, 4)];
    let (lead, middle) = ([(63, 12), (58, 6), (76, 5), (47, 12)], [(43, 30), (79, 11), (73, 39), (40, 20), (66, 24)]);
    let tangle = [&lead[..], &thrice, &middle, &thrice, &thrice].concat();
    let folder = Folder::with(&[("a", &true_type(1000, &[triangle(), simple(&[&tangle])], &[]))]);
    folder.run("fit a -o b.otf --grid 1000 --tolerance 0.3");
    folder.run("compare a b.otf --tolerance 0.3");
    folder.run("compare b.otf a --tolerance 0.3");
    folder.exits(1, "compare a b.otf --tolerance 0.05");
}
