//! Whether an outline gives back the bitmap that it came from.

use crate::outline::flat::FlatOutline;

/// The most rows that are compared.
const MOST_ROWS: f64 = 4096.0;

/// The pixels that a staircase inks, and those in which its fit differs from it.
#[derive(Clone, Copy, Default)]
pub(crate) struct PixelCount {
    pub inked: usize,
    pub differing: usize,
}

/// Samples both at the centres of the staircase's pixels.
pub(crate) fn differing_pixels(staircase: &FlatOutline, result: &FlatOutline, pixel: f64) -> PixelCount {
    let Some(bounds) = staircase.boxes.iter().copied().reduce(|a, b| a.union(b)) else { return PixelCount::default() };
    // Fattened pixels stand out equally on all sides.
    let excess = |size: f64| (size - (size / pixel).round() * pixel) / 2.0;
    let bounds = bounds.inflate(-excess(bounds.width()), -excess(bounds.height()));
    let (mut differing, mut inked) = (0, 0);
    let column = |x: f64| ((x - bounds.x0) / pixel + 0.5).floor() as i64;
    for row in -1..=(bounds.height() / pixel).round().min(MOST_ROWS) as i32 {
        let y = bounds.y0 + (f64::from(row) + 0.5) * pixel;
        for pair in staircase.scan_both(result, y).windows(2) {
            let pixels = (column(pair[1].x) - column(pair[0].x)) as usize;
            inked += pixels * usize::from(pair[0].is_inked(0));
            differing += pixels * usize::from(pair[0].is_inked(0) != pair[0].is_inked(1));
        }
    }
    PixelCount { inked, differing }
}
