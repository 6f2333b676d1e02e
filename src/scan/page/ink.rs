//! Takes the light out of a grey page, so that paper is 0 and the inside of a stem is 255.

use image::GrayImage;

use crate::anatomy::median;

/// The ink from which a pixel lies inside a letter.
pub(in crate::scan) const HALF_INK: u8 = 128;

/// The paper is measured in square blocks, so many along the page. At text sizes each holds a few letters.
const BLOCKS: usize = 64;
/// Pixels. A smaller block could lie wholly inside a stem.
const SMALLEST_BLOCK: usize = 32;
/// The share of a block that is darker than its paper. Dense bold text covers about half.
const PAPER_QUANTILE: f64 = 0.75;
/// The share of a block of text that is the inside of stems, even in light type.
const STEM_QUANTILE: f64 = 0.02;
/// Blocks each way over which paper is found, so that the stems of a title are not taken for shadow.
const PAPER_REACH: usize = 2;
/// The share of the paper's light that print takes at least. Grain, and print that shows through, take less.
const FAINTEST_PRINT: f64 = 0.2;
/// Grey. No paper is darker: this is a picture, or the scanner's lid.
const DARKEST_PAPER: f32 = 32.0;

/// The greys of the stems and of the paper in each block, row by row.
fn block_levels(grey: &GrayImage, block: usize) -> Vec<[f32; 2]> {
    let (width, mut levels) = (grey.width() as usize, vec![]);
    for rows in grey.chunks(width * block) {
        let mut histograms = vec![[0_u32; 256]; width.div_ceil(block)];
        // Every third row is sample enough.
        for row in rows.chunks(width).step_by(3) {
            for (pixels, histogram) in row.chunks(block).zip(&mut histograms) {
                pixels.iter().for_each(|&pixel| histogram[usize::from(pixel)] += 1);
            }
        }
        levels.extend(histograms.iter().map(|counts| [STEM_QUANTILE, PAPER_QUANTILE].map(|at| quantile(counts, at))));
    }
    levels
}

fn quantile(histogram: &[u32; 256], share: f64) -> f32 {
    let (wanted, mut passed) = (share * f64::from(histogram.iter().sum::<u32>()), 0);
    let reaches = |count: &u32| {
        passed += count;
        f64::from(passed) > wanted
    };
    histogram.iter().position(reaches).unwrap_or(255) as f32
}

/// Gives each block the greatest or the least of the values around it.
fn filtered(values: &[f32], columns: usize, choose: fn(f32, f32) -> f32) -> Vec<f32> {
    let around = |at: usize, count: usize| at.saturating_sub(PAPER_REACH)..(at + PAPER_REACH + 1).min(count);
    let chosen = |index: usize| {
        let rows = around(index / columns, values.len() / columns);
        let near = rows.flat_map(|row| around(index % columns, columns).map(move |x| values[row * columns + x]));
        near.fold(values[index], choose)
    };
    (0..values.len()).map(chosen).collect()
}

/// The two blocks between whose middles a pixel lies, and the share of the second.
fn between(pixel: usize, block: usize, blocks: usize) -> (usize, usize, f32) {
    let place = ((pixel as f32 + 0.5) / block as f32 - 0.5).clamp(0.0, (blocks - 1) as f32);
    (place as usize, (place as usize + 1).min(blocks - 1), place.fract())
}

/// The ink of a page. `None` if nothing is printed on it.
pub(in crate::scan) fn ink_of(mut grey: GrayImage) -> Option<GrayImage> {
    let (width, height) = (grey.width() as usize, grey.height() as usize);
    let block = (width.max(height) / BLOCKS).max(SMALLEST_BLOCK);
    let (columns, levels) = (width.div_ceil(block), block_levels(&grey, block));
    // A morphological closing fills the dark blocks, and keeps the slope of the light.
    let paper = Vec::from_iter(levels.iter().map(|&[_, paper]| paper.max(DARKEST_PAPER)));
    let paper = filtered(&filtered(&paper, columns, f32::max), columns, f32::min);
    let darkness = levels.iter().zip(&paper).map(|(&[stem, _], paper)| f64::from(1.0 - stem / paper));
    let gain = 255.0 / median(darkness.filter(|&darkness| darkness > FAINTEST_PRINT).collect())? as f32;

    let across = |blocks: &[f32]| {
        let places = (0..width).map(|x| between(x, block, columns));
        Vec::from_iter(
            places.map(|(left, right, share)| gain / (blocks[left] + share * (blocks[right] - blocks[left]))),
        )
    };
    let factors = Vec::from_iter(paper.chunks(columns).map(across));
    for (y, row) in grey.chunks_mut(width).enumerate() {
        let (above, below, share) = between(y, block, factors.len());
        for ((pixel, above), below) in row.iter_mut().zip(&factors[above]).zip(&factors[below]) {
            *pixel = (gain - f32::from(*pixel) * (above + share * (below - above)) + 0.5) as u8;
        }
    }
    Some(grey)
}
