//! A small run of the quality benchmark, and snapshots of fitted glyphs.
//!
//! After a change that is meant to move outlines, look at the new ones, and accept them with
//! `INSTA_UPDATE=always cargo test --test quality`.

#[path = "../benches/quality/case.rs"]
mod case;
#[path = "../benches/quality/consistency.rs"]
mod consistency;
#[path = "../benches/quality/degrade.rs"]
mod degrade;
#[path = "../benches/quality/figures.rs"]
mod figures;
#[path = "../benches/quality/shape.rs"]
mod shape;

use case::{Case, Kind};
use figures::Figures;
use glyphfit::Method;

/// The figures that a case has today. It may be better, or worse by a little.
struct Held {
    points: f64,
    kinks: usize,
    missed_extrema: usize,
    corners_kept: f64,
    edges_kept: f64,
    corners_invented: f64,
    from_design: f64,
    /// Twins, stems, heights and mirror, where the design has them.
    consistency: [Option<f64>; 4],
}

fn hold(kind: Kind, grid: f64, font: &str, characters: &str, held: Held) {
    let case = Case::new(kind, grid, format!("{}/sample-fonts/{font}", env!("CARGO_MANIFEST_DIR")).as_ref()).unwrap();
    let fitted = case.fit(Method::Refined).unwrap();
    let found: Figures = case.figures(&fitted).unwrap();
    let even =
        found.consistency.as_ref().map_or([f64::NAN; 4], |even| [even.twins, even.stems, even.heights, even.mirror]);
    let strays = |glyph: &figures::Glyph| figures::strays(&glyph.source, &glyph.result, case.tolerance());
    let checks = [
        ("over", found.over == 0),
        ("the bound from the source as drawn", !case.glyphs(&fitted).unwrap().iter().any(strays)),
        ("points", found.points <= 1.01 * held.points),
        ("kinks", found.kinks <= held.kinks + 2),
        ("missed extrema", found.missed_extrema <= held.missed_extrema + 2),
        ("corners kept", found.corners_kept >= held.corners_kept - 0.01),
        ("edges kept", found.edges_kept >= held.edges_kept - 0.02),
        ("corners invented", found.corners_invented <= 1.05 * held.corners_invented + 0.03),
        ("from design", found.from_design <= 1.02 * held.from_design + 0.005),
        (
            "consistency",
            even.iter().zip(held.consistency).all(|(found, held)| held.is_none_or(|held| *found >= held - 0.03)),
        ),
    ];
    for (figure, holds) in checks {
        assert!(holds, "{figure} got worse: {found:#?}");
    }
    let draw = |character: char| {
        let path = glyphfit::report::path_data(&fitted.outline(fitted.characters()[&character.into()]).unwrap());
        let lines = "MLQCZ".chars().fold(path, |path, verb| path.replace(verb, &format!("\n  {verb} ")));
        format!("{character}{}\n", lines.replace("Z ", "Z"))
    };
    insta::assert_snapshot!(
        format!("{kind:?}-{grid}").to_lowercase(),
        characters.chars().map(draw).collect::<String>()
    );
}

const GARAMOND: &str = "EBGaramond12-subset.otf";

#[test]
fn a_serif_as_polygons() {
    let held = Held {
        points: 0.988,
        kinks: 2,
        missed_extrema: 2,
        corners_kept: 0.922,
        edges_kept: 0.981,
        corners_invented: 2.87,
        from_design: 1.29,
        consistency: [Some(0.77), Some(0.95), Some(0.53), Some(1.00)],
    };
    hold(Kind::Polygon, 200.0, GARAMOND, "Hoe", held);
}

#[test]
fn a_serif_as_pixels() {
    let held = Held {
        points: 0.252,
        kinks: 3,
        missed_extrema: 4,
        corners_kept: 0.922,
        edges_kept: 0.969,
        corners_invented: 6.24,
        from_design: 1.26,
        consistency: [Some(0.66), Some(0.83), Some(0.73), Some(1.00)],
    };
    hold(Kind::Pixels, 100.0, GARAMOND, "nS", held);
}

#[test]
fn a_serif_as_a_screen_font() {
    let held = Held {
        points: 0.620,
        kinks: 0,
        missed_extrema: 0,
        corners_kept: 0.980,
        edges_kept: 0.951,
        corners_invented: 10.20,
        from_design: 4.73,
        consistency: [Some(0.66), Some(0.80), Some(0.96), Some(1.00)],
    };
    hold(Kind::Strike, 25.0, GARAMOND, "Ko", held);
}

#[test]
fn a_well_drawn_font() {
    let held = Held {
        points: 0.869,
        kinks: 1,
        missed_extrema: 0,
        corners_kept: 1.000,
        edges_kept: 1.000,
        corners_invented: 0.08,
        from_design: 0.07,
        consistency: [None, None, None, None],
    };
    hold(Kind::Shipped, 1000.0, GARAMOND, "a", held);
}

#[test]
fn ideographs_shipped_as_polygons() {
    let held = Held {
        points: 0.601,
        kinks: 9,
        missed_extrema: 1,
        corners_kept: 0.809,
        edges_kept: 0.992,
        corners_invented: 0.00,
        from_design: 0.43,
        consistency: [None, None, None, None],
    };
    hold(Kind::Shipped, 400.0, "HanaMinA-subset.ttf", "うぇ", held);
}

#[test]
fn a_rough_tracing() {
    let held = Held {
        points: 0.602,
        kinks: 0,
        missed_extrema: 4,
        corners_kept: 0.893,
        edges_kept: 0.942,
        corners_invented: 0.02,
        from_design: 1.44,
        consistency: [None, None, None, None],
    };
    hold(Kind::Shipped, 128.0, "Humor-Sans.ttf", "AO", held);
}
