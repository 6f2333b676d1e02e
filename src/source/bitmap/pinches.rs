//! *Pinches*: places where two inked pixels touch by their corners alone.
//!
//! Either the ink runs through a pinch, as in a thin diagonal, or the white does, as in a narrow crotch. Whichever
//! does gets a real width.

use kurbo::Vec2;
use rustc_hash::FxHashMap;

use super::canvas::{Canvas, LatticePoint};
use super::reading::{PixelEdge, PixelReader, PixelReading};
use super::weights as w;
use crate::outline::{Contour, Outline, Seg, area, previous, unit};
use crate::source::dense::chance;

/// The two sides that leave a pinch, by their numbers among all the sides of a piece.
struct Pinch {
    leaving: [usize; 2],
    white_through: f64,
}

fn pinches(reading: &PixelReading) -> Vec<Pinch> {
    let (mut waiting, mut found, mut first) = (FxHashMap::<LatticePoint, (usize, f64)>::default(), vec![], 0);
    let mut sealed = vec![];
    for pixel_edges in &reading.contours {
        let at_pinches: Vec<&PixelEdge> =
            pixel_edges.iter().filter(|pixel_edge| reading.canvas.is_pinch(pixel_edge.corner)).collect();
        let area: f64 = pixel_edges.iter().map(|pixel_edge| pixel_edge.start().x * pixel_edge.along().y).sum();
        // No counter is so small. A tiny ring has four pinches, and the end of a crotch one or two.
        if (-w::SPECK * reading.pixels_per_em.powi(2)..0.0).contains(&area) && at_pinches.len() <= 2 {
            sealed.extend(at_pinches.iter().map(|pixel_edge| pixel_edge.corner));
        }
        for pixel_edge in at_pinches {
            let side = first + pixel_edge.side;
            if let Some((other, odds)) = waiting.insert(pixel_edge.corner, (side, pixel_edge.ink_through)) {
                let least = if sealed.contains(&pixel_edge.corner) { w::WHITE_BY_A_SPECK } else { 0.0 };
                found.push(Pinch {
                    leaving: [other, side],
                    white_through: chance(-odds - pixel_edge.ink_through).max(least),
                });
            }
        }
        first += pixel_edges.last().map_or(0, |last| last.side + 1);
    }
    found
}

/// The staircases, joined anew so that the white runs through the pinches where it should. `None` if it runs through
/// none.
pub(crate) fn open_pinches(outline: &Outline, reader: &PixelReader) -> Option<Outline> {
    let (canvas, mut opened) = (Canvas::new(outline, reader.pixels.size), Outline::default());
    let (mut has_changed, is_pinched) =
        (false, |&contour: &usize| canvas.contours[contour].iter().flatten().any(|&corner| canvas.is_pinch(corner)));
    for contours in canvas.pieces()? {
        let mut piece = outline.select(&contours);
        if contours.iter().any(is_pinched) {
            let given = piece.clone();
            piece = open_piece(piece, reader);
            has_changed |= piece != given;
        }
        opened.contours.extend(piece.contours);
    }
    has_changed.then_some(opened)
}

/// A piece of staircases, with its contours joined so that the white runs through the pinches where it should.
/// The shape stays the same.
fn open_piece(piece: Outline, reader: &PixelReader) -> Outline {
    let mut pinches = pinches(&reader.read_pinches(&piece));
    pinches.retain(|pinch| pinch.white_through > w::OPENS_PINHOLE);
    pinches.sort_by(|a, b| b.white_through.total_cmp(&a.white_through));
    let sides: Vec<Seg> = piece.segments().copied().collect();
    let mut before = vec![];
    for contour in &piece.contours {
        let first = before.len();
        before.extend((0..contour.len()).map(|index| first + previous(index, contour.len())));
    }
    // The sides of the contour that starts with one.
    let ring = |before: &[usize], start: usize| {
        let back = std::iter::successors(Some(before[start]), |&side| (side != start).then(|| before[side]));
        Vec::from_iter(Vec::from_iter(back).into_iter().rev())
    };
    let contour = |ring: &[usize]| ring.iter().map(|&side| sides[side]).collect::<Contour>();
    for Pinch { leaving, white_through } in pinches.into_iter().take(w::MOST_OPENED) {
        let rings = leaving.map(|side| ring(&before, side));
        let is_pinhole =
            |ring: &Vec<usize>| (-w::PINHOLE * reader.pixels.em.powi(2)..0.0).contains(&area(&contour(ring)));
        let needed = match rings[0].contains(&leaving[1]) {
            true => w::PARTS_INK,
            false if rings.iter().any(is_pinhole) => w::OPENS_PINHOLE,
            false => w::OPENS_COUNTER,
        };
        if white_through > needed {
            before.swap(leaving[0], leaving[1]);
        }
    }
    let (mut is_done, mut contours) = (vec![false; sides.len()], vec![]);
    for start in 0..sides.len() {
        if !is_done[start] {
            let ring = ring(&before, start);
            ring.iter().for_each(|&side| is_done[side] = true);
            contours.push(contour(&ring));
        }
    }
    Outline { contours }
}

/// From a pinch towards the side on which a contour passes it, given the contour's directions there.
pub(super) fn aside(arriving: Vec2, leaving: Vec2) -> Vec2 {
    unit(unit(leaving) - unit(arriving))
}

/// Moves any corner at a pinch aside. Two axis-aligned lines would meet on the pinch itself, so the less likely gives
/// way.
pub(super) fn give_width(pixel_edges: &mut [PixelEdge], canvas: &Canvas) {
    for index in 0..pixel_edges.len() {
        if !canvas.is_pinch(pixel_edges[index].corner) {
            continue;
        }
        let before = previous(index, pixel_edges.len());
        let aside = aside(pixel_edges[before].along(), pixel_edges[index].along());
        let corner = &mut pixel_edges[index].prediction.corner_at;
        *corner += aside * (w::CORNER_BESIDE_PINCH - aside.dot(*corner)).max(0.0);
        let least = pixel_edges[before].prediction.axis_aligned.min(pixel_edges[index].prediction.axis_aligned);
        if least > w::AXIS_ALIGNED_AT_CORNER {
            for side in [before, index].into_iter() {
                let axis_aligned = &mut pixel_edges[side].prediction.axis_aligned;
                *axis_aligned = if *axis_aligned == least { 0.0 } else { *axis_aligned };
            }
        }
    }
}
