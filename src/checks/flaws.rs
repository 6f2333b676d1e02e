//! The flaws that pixels leave in a fit: staircases, pinholes and pinched strokes. Lengths are in thousandths of the
//! em.

use kurbo::{Point, Vec2};

use crate::anatomy::{Ruler, edges, median, stems};
use crate::outline::flat::FlatOutline;
use crate::outline::pixels::staircases;
use crate::outline::{Axis, Outline, Seg, area, hull, neighbours, unit};

/// The steps of a staircase rise by one pixel, and few fonts have under 8 of them. Stepped serifs rise by more.
const HIGHEST_RISER: f64 = 130.0;
/// A side that is over three and a half such pixels long is a stem or a bar.
const LONGEST_TREAD: f64 = 440.0;

/// The area of the largest pinhole: one pixel of a font of 20 pixels. The counters of small figures are larger.
const PINHOLE_AREA: f64 = 2600.0;
/// A glyph with more small holes is a pattern.
const MOST_PINHOLES: usize = 4;

/// The hairline of a font that has no letters to measure.
const USUAL_HAIRLINE: f64 = 40.0;
/// The letters in which the hairline is measured. A median needs no more.
const HAIRLINE_LETTERS: usize = 200;
/// A neck is under this share of the hairline. Joins are thinned by design, but not by half.
const NECK_SHARE: f64 = 0.5;
/// A wider neck still prints at text sizes, however bold the font.
const WIDEST_NECK: f64 = 25.0;
/// The outline is searched in steps no shorter than this, which bounds the time for a hairline font.
const SHORTEST_STEP: f64 = 10.0;
/// The distances from a neck at which the stroke may have its width again.
const SWELLING_DISTANCES: [f64; 4] = [25.0, 50.0, 85.0, 120.0];
/// On both sides of a neck the stroke is so many times wider, and wider than any neck. A taper swells on one side.
const SWELLING: f64 = 3.0;

/// The middle of each staircase.
pub(super) fn stairs(outline: &Outline, unit: f64) -> Vec<Point> {
    staircases(outline, LONGEST_TREAD * unit, HIGHEST_RISER * unit).collect()
}

/// The middle of each tiny counter, in an outline that has its ink on the left and no overlaps.
pub(super) fn pinholes(outline: &Outline, unit: f64) -> Vec<Point> {
    let is_pinhole = |contour: &[Seg]| (-PINHOLE_AREA * unit * unit..0.0).contains(&area(contour));
    let holes = outline.contours.iter().filter(|contour| is_pinhole(contour));
    let middles: Vec<Point> = holes.map(|contour| hull(contour).center()).collect();
    if middles.len() > MOST_PINHOLES { vec![] } else { middles }
}

/// The width, in font units, under which a stroke of a font with these letters may be pinched.
pub(crate) fn widest_neck<'a>(letters: impl Iterator<Item = &'a Outline>, unit: f64) -> f64 {
    let thinnest = |letter: &Outline| {
        let strokes = Axis::BOTH.map(|axis| stems(&edges(&letter.contours, axis, &Ruler::finished(unit)), unit));
        strokes.iter().flatten().map(|stroke| stroke.value).reduce(f64::min)
    };
    let widths: Vec<f64> = letters.take(HAIRLINE_LETTERS).filter_map(thinnest).collect();
    let hairline = median(widths).unwrap_or(USUAL_HAIRLINE * unit);
    (NECK_SHARE * hairline).min(WIDEST_NECK * unit)
}

/// Two places on the outline with little ink between them.
struct Neck {
    middle: Point,
    across: Vec2,
}

/// The middle of each neck with a full stroke on both sides, in an outline as [`pinholes`] wants it.
pub(super) fn pinches(outline: &Outline, flattened: &FlatOutline, widest: f64, unit: f64) -> Vec<Point> {
    let mut necks = necks(outline, flattened, widest, widest.max(SHORTEST_STEP * unit));
    necks.sort_by(|a, b| a.across.length().total_cmp(&b.across.length()));
    let mut found: Vec<Point> = vec![];
    for Neck { middle, across } in necks {
        let wanted = (SWELLING * across.length()).max(2.0 * widest);
        let swells = |way: Vec2| {
            let probes = SWELLING_DISTANCES.map(|distance| middle + way * distance * unit);
            // Beyond a stretch of paper lies another stroke.
            let mut inked = probes.into_iter().take_while(|&probe| flattened.winding(probe) != 0);
            inked.any(|probe| 2.0 * flattened.foot(probe).distance(probe) >= wanted)
        };
        let along = across.normalize().turn_90();
        // The stroke may bend at the neck.
        let swells_about =
            |way: Vec2| [0.0, -0.5, 0.5].iter().any(|&aside| swells((way + way.turn_90() * aside).normalize()));
        let is_new = found.iter().all(|other| other.distance(middle) > SWELLING_DISTANCES[3] * unit);
        if is_new && swells_about(along) && swells_about(-along) {
            found.push(middle);
        }
    }
    found
}

/// The places at which the ink is thinner than `widest`, from samples that lie `step` apart.
fn necks(outline: &Outline, flattened: &FlatOutline, widest: f64, step: f64) -> Vec<Neck> {
    let (mut necks, mut last) = (vec![], None);
    for (before, seg) in outline.contours.iter().flat_map(|contour| neighbours(contour)) {
        let count = (seg.length() / step).ceil();
        for t in (0..count as u32).map(|index| f64::from(index) / count) {
            let heading = if t == 0.0 { unit(before.direction(1.0) + seg.direction(0.0)) } else { seg.direction(t) };
            let (at, inwards) = (seg.eval(t), heading.turn_90());
            // From halfway in, the far side is the nearer one if the ink is thinner than `widest`.
            let across = flattened.next_foot(at + inwards * (widest / 2.0), &mut last) - at;
            let is_opposite = across.dot(inwards) > across.length() / 2.0;
            if is_opposite && (2.0 * flattened.error.max(0.1)..widest).contains(&across.length()) {
                necks.push(Neck { middle: at + across / 2.0, across });
            }
        }
    }
    necks
}
