//! Tells a tracing of printed type from handwriting, and from a design that is rough on purpose.
//!
//! All three are noisy. But under the noise of type lie straight stems at one slant and letters that stand on one line.
//! And a tracer puts its nodes anywhere, while a designer who has finished a font has put them on the extrema.

use kurbo::{Point, Vec2};

use super::noise::{axis_aligned_share, bulging};
use super::weights as w;
use crate::outline::flat::FlatOutline;
use crate::outline::{Contour, Outline, area};
use crate::source::survey::posed;
use crate::source::traced::reading::{context, even_steps};
use crate::verify::{MOST_FLATTENING_ERROR, beyond};

/// A stretch of outline that runs roughly up or down.
struct StemSide {
    /// Degrees from the vertical. A positive slant leans to the right.
    slant: f64,
    /// The root of its mean squared distance from its line.
    wobble: f64,
}

/// What the sides of some letters have in common.
struct Stems {
    slant: f64,
    /// The share of the outline that is straight and has that slant.
    share: f64,
    /// The straight length that has that slant, as a share of the sides that roughly have it.
    parallel: f64,
}

/// `cell` is the one that their noise calls for, and `unit` a thousandth of the em.
pub(super) fn is_plainly_traced(letters: &[&Outline], cell: f64, unit: f64) -> bool {
    if cell > w::DISTRESSED * unit {
        return false;
    }
    // Round letters have no stems, but no hand draws them symmetric to within the noise of a scan.
    let is_print =
        has_printed_stems(letters, cell, unit) || letters.iter().all(|letter| is_symmetric_bowl(letter, cell, unit));
    let model = || context(&posed(letters, w::SAMPLE, unit), cell, unit);
    is_print && model().is_some_and(|model| model.traced >= w::PRINTED)
}

/// Whether most of some Latin letters have more parts than type has.
pub(super) fn are_ornamented(letters: &[&Outline], unit: f64) -> bool {
    let is_part = |contour: &&Contour| area(contour).abs() > w::SPECK * unit * unit;
    let has_many = |letter: &&&Outline| letter.contours.iter().filter(is_part).count() > w::MOST_PARTS;
    2 * letters.iter().filter(has_many).count() > letters.len()
}

fn has_printed_stems(letters: &[&Outline], cell: f64, unit: f64) -> bool {
    let Some(stems) = Stems::of(letters, cell / w::CELL_PER_NOISE, unit) else { return false };
    if stems.share < w::LEAST_STEMS || (w::UPRIGHT..w::ITALIC).contains(&stems.slant.abs()) {
        return false;
    }
    if bulging(letters, unit) < w::RAW_BULGING {
        // A tool may have added the extrema to a tracing. It then takes better stems to tell, and ones that no hand
        // has made exactly upright.
        return stems.parallel >= w::VERY_PARALLEL && axis_aligned_share(letters) < w::RAW_AXIS_ALIGNED;
    }
    stems.parallel >= w::PARALLEL
        || (stems.parallel >= w::FAIRLY_PARALLEL && aligned_feet(letters, cell, unit) >= w::ALIGNED)
}

impl StemSide {
    /// The line of least squares through some points, if they run roughly straight up or down.
    fn through(points: &[Point], step: f64) -> Option<Self> {
        let (count, chord) = (points.len() as f64, points[points.len() - 1] - points[0]);
        if chord.length() < w::STRAIGHT_CHORD * step * (count - 1.0) {
            return None;
        }
        let mean = points.iter().map(|p| p.to_vec2()).sum::<Vec2>() / count;
        let moment = |product: fn(Vec2) -> f64| points.iter().map(|p| product(p.to_vec2() - mean)).sum::<f64>() / count;
        let (xx, yy, xy) = (moment(|v| v.x * v.x), moment(|v| v.y * v.y), moment(|v| v.x * v.y));
        let slant = (0.5 * libm::atan2(2.0 * xy, yy - xx)).to_degrees();
        let least_variance = xx.midpoint(yy) - Vec2::new((xx - yy) / 2.0, xy).length();
        (slant.abs() < w::STEEPEST).then(|| Self { slant, wobble: least_variance.max(0.0).sqrt() })
    }
}

impl Stems {
    /// `noise` is the mean distance of the outlines from their design.
    fn of(letters: &[&Outline], noise: f64, unit: f64) -> Option<Self> {
        let (step, mut sides, mut places) = (w::STEP * unit, vec![], 0);
        for contour in letters.iter().flat_map(|letter| &letter.contours) {
            let mut points = even_steps(contour, step);
            places += points.len();
            if points.len() >= 2 * w::SIDE_STEPS {
                points.extend_from_within(..w::SIDE_STEPS);
                sides.extend(points.windows(w::SIDE_STEPS + 1).filter_map(|window| StemSide::through(window, step)));
            }
        }
        let mut straight =
            Vec::from_iter(sides.iter().filter(|side| side.wobble < noise + w::ROUNDING * unit).map(|side| side.slant));
        straight.sort_by(f64::total_cmp);
        let alike = |slant: f64| {
            straight.partition_point(|&other| other < slant + w::SAME_SLANT)
                - straight.partition_point(|&other| other <= slant - w::SAME_SLANT)
        };
        let slant = straight.iter().copied().max_by_key(|&slant| alike(slant))?;
        let near = sides.iter().filter(|side| (side.slant - slant).abs() < w::NEAR_SLANT).count();
        Some(Self { slant, share: alike(slant) as f64 / places as f64, parallel: alike(slant) as f64 / near as f64 })
    }
}

/// Of the pairs of letters that stand at roughly one height, the share that do so to within half a cell.
fn aligned_feet(letters: &[&Outline], cell: f64, unit: f64) -> f64 {
    let feet = Vec::from_iter(letters.iter().filter_map(|letter| letter.bounds()).map(|ink| ink.y0));
    let pairs_within = |reach: f64| {
        let later_within =
            |index: usize| feet[index + 1..].iter().filter(|&&other| (other - feet[index]).abs() < reach).count();
        (0..feet.len()).map(later_within).sum::<usize>()
    };
    pairs_within(cell / 2.0) as f64 / pairs_within(w::SAME_LINE * unit).max(1) as f64
}

/// An ornament may be symmetric too, but it has more contours than a bowl and its counter.
fn is_symmetric_bowl(letter: &Outline, cell: f64, unit: f64) -> bool {
    if letter.contours.len() > 2 {
        return false;
    }
    let Some(ink) = letter.bounds() else { return false };
    let mirrored = letter.map(|p| Point::new(ink.x0 + ink.x1 - p.x, p.y));
    let [original, mirrored] =
        [letter, &mirrored].map(|outline| FlatOutline::new(outline, MOST_FLATTENING_ERROR * unit));
    beyond(&original, &mirrored, w::ASYMMETRY * cell, unit).is_empty()
}
