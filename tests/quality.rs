//! Holds the figures of `tests/quality.csv`, and snapshots of fitted glyphs.
//!
//! After a change that is meant to move outlines, look at the new ones, and accept them with
//! `INSTA_UPDATE=always cargo test --test quality`. `cargo bench --bench quality -- --tighten` holds the figures that
//! got better. Nothing accepts one that got worse.

#[path = "../benches/quality/case.rs"]
mod case;
#[path = "../benches/quality/consistency.rs"]
mod consistency;
#[path = "../benches/quality/degrade.rs"]
mod degrade;
#[path = "../benches/quality/figures.rs"]
mod figures;
#[path = "../benches/quality/held.rs"]
#[expect(dead_code, reason = "only the benchmark stores the figures")]
mod held;
#[path = "../benches/quality/shape.rs"]
mod shape;

use std::process::Command;

use case::Case;
use consistency::Consistency;
use figures::Figures;
use glyphfit::{Font, Method};
use held::Held;

/// The characters whose outlines are stored, by the start of a case's name. They are those of the first such case.
const SNAPSHOTS: [[&str; 2]; 7] = [
    ["polygon:200", "Hoe"],
    ["traced:180", "Ha"],
    ["pixels:100", "nS"],
    ["strike:25", "Ko"],
    ["shipped:1000", "a"],
    ["shipped:400", "うぇ"],
    ["shipped:128", "AO"],
];

fn drawing(font: &Font, character: char) -> String {
    let path = glyphfit::report::path_data(&font.outline(font.characters()[&character.into()]).unwrap());
    let lines = "MLQCZ".chars().fold(path, |path, verb| path.replace(verb, &format!("\n  {verb} ")));
    format!("{character}{}\n", lines.replace("Z ", "Z"))
}

#[test]
fn every_case_keeps_the_bound_its_figures_and_its_outlines() {
    let held = Held::load().unwrap();
    let (mut breaches, mut drawings, mut wanted) = (vec![], vec![], Vec::from(SNAPSHOTS));
    for name in held.cases() {
        let case = Case::named(&name).unwrap();
        let fitted = case.fit(Method::Refined).unwrap();
        let strays = |glyph: &figures::Glyph| figures::strays(&glyph.source, &glyph.result, case.bound());
        let figures = case.figures(&fitted).unwrap();
        assert!(figures.over == 0 && !case.glyphs(&fitted).unwrap().iter().any(strays), "{name} breaks the bound");
        breaches.extend(held.breaches(&name, &figures));
        for [start, characters] in wanted.extract_if(.., |[start, _]| name.starts_with(&format!("{start}:"))) {
            let drawn: String = characters.chars().map(|character| drawing(&fitted, character)).collect();
            drawings.push([start.replace(':', "-"), drawn]);
        }
    }
    assert!(breaches.is_empty(), "{breaches:#?}");
    assert_eq!(drawings.len(), SNAPSHOTS.len());
    for [name, drawn] in drawings {
        insta::assert_snapshot!(name, drawn);
    }
}

/// What git prints, or nothing where there is no git or no repository, as in a published crate.
fn git(arguments: &[&str]) -> Vec<u8> {
    Command::new("git").args(arguments).output().map(|output| output.stdout).unwrap_or_default()
}

#[test]
fn no_figure_is_looser_than_in_any_commit() {
    let held = Held::load().unwrap();
    let commits = String::from_utf8(git(&["log", "--format=%h", "--", held::FILE])).unwrap();
    for commit in commits.lines() {
        let earlier = Held::parse(&git(&["show", &format!("{commit}:./{}", held::FILE)])).unwrap();
        let loosened = held.loosened_since(&earlier);
        assert!(loosened.is_empty(), "since {commit}: {loosened:#?}");
    }
    assert!(held.0.iter().all(|row| row.best_in.is_some() == (row.held != row.best)));
}

#[test]
fn figures_only_tighten_and_the_best_release_is_remembered() {
    let figures = |points, corners_kept| Figures {
        points,
        bytes: f64::NAN,
        over: 0,
        kinks: 0,
        missed_extrema: 0,
        corners_kept,
        edges_kept: 1.0,
        corners_invented: 0.0,
        from_design: 1.0,
        consistency: Consistency::UNKNOWN,
    };
    let parse = |rows: &str| Held::parse(format!("case,figure,held,best,best_in\n{rows}").as_bytes()).unwrap();
    let first = parse("a,points,0.8,0.8,\na,corners_kept,0.9,0.9,");
    let mut held = first.clone();
    held.tighten("a", &figures(0.9, 0.95), Some("0.1"));
    assert_eq!(held, parse("a,points,0.8,0.8,\na,corners_kept,0.9,0.95,0.1"));
    held.tighten("a", &figures(0.85, 0.92), None);
    assert_eq!(held.0[..2], parse("a,points,0.8,0.8,\na,corners_kept,0.92,0.95,0.1").0);
    held.tighten("a", &figures(0.7, 0.96), None);
    assert_eq!(held.0[..2], parse("a,points,0.7,0.7,\na,corners_kept,0.96,0.96,").0);

    assert!(held.breaches("a", &figures(0.705, 0.955)).is_empty());
    assert_eq!(held.breaches("a", &figures(0.72, f64::NAN)).len(), 2);
    assert!(held.loosened_since(&first).is_empty());
    assert_eq!(parse("a,points,0.81,0.8,0.2").loosened_since(&first).len(), 2);
}
