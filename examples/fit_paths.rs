//! Refits outlines that belong to no font: `cargo run --example fit_paths`.

use glyphfit::kurbo::{BezPath, Vec2};
use glyphfit::{FitOptions, PathFitter};

/// A circle of 48 sides, on whole numbers.
fn polygon(radius: f64) -> BezPath {
    let mut path = BezPath::new();
    path.move_to((radius, 0.0));
    for side in 1..48 {
        path.line_to((Vec2::from_angle((7.5 * f64::from(side)).to_radians()) * radius).round().to_point());
    }
    path
}

fn main() -> Result<(), glyphfit::Error> {
    let paths = [polygon(100.0), polygon(300.0)];
    let mut options = FitOptions::default();
    options.grid = Some(400.0);
    let fitter = PathFitter::new(&paths, 1000.0, &options)?;
    for path in &paths {
        let fitted = fitter.fit(path)?;
        println!("{:.2} of {} ‰: {}", fitted.max_error, fitter.tolerance(), fitted.path.to_svg());
    }
    Ok(())
}
