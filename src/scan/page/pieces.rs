//! The connected components of a page's ink, which are called pieces.

use std::ops::Range;

use image::GrayImage;
use kurbo::Rect;

use super::ink::HALF_INK;

/// Runs of ink along the rows of a page. A page of text at 600 dpi has half a million, and a halftone plate four times
/// that. The limit bounds the memory.
const MOST_RUNS: usize = 6_000_000;
/// Pixels. A smaller piece is grain. The dot of an i has four at the smallest size that can be revived.
const SMALLEST_PIECE: usize = 3;
/// The rings of grey pixels around a piece that belong to it however faint they are. A scanner blurs about so far.
const BLUR_RINGS: usize = 2;
/// The rings over which a hairline that is lighter than half ink is followed.
const HAIRLINE_RINGS: usize = 8;
/// The ink of such a hairline. The grain of paper has less.
const FAINTEST_HAIRLINE: u8 = 56;

/// A pixel of a page that has some ink.
#[derive(Clone, Copy, Debug)]
pub(in crate::scan) struct Pixel {
    pub x: u16,
    pub y: u16,
    pub ink: u8,
}

#[derive(Clone, Copy)]
struct Run {
    y: u16,
    start: u16,
    end: u16,
    /// The index of an earlier run of its piece, or its own if it is the first.
    parent: u32,
}

/// A piece, before its pixels are taken from the page.
#[derive(Clone)]
pub(super) struct Piece {
    pub bounds: Rect,
    runs: Range<usize>,
}

pub(super) struct Pieces {
    pub all: Vec<Piece>,
    /// In the order of their pieces.
    runs: Vec<Run>,
    /// What has not been taken yet.
    ink: GrayImage,
}

fn root(runs: &mut [Run], mut index: usize) -> usize {
    while runs[index].parent as usize != index {
        runs[index].parent = runs[runs[index].parent as usize].parent;
        index = runs[index].parent as usize;
    }
    index
}

fn add_runs(runs: &mut Vec<Run>, row: &[u8], y: u16) {
    let mut end = 0;
    while let Some(skipped) = row[end..].iter().position(|&ink| ink >= HALF_INK) {
        let start = end + skipped;
        end = start + row[start..].iter().take_while(|&&ink| ink >= HALF_INK).count();
        runs.push(Run { y, start: start as u16, end: end as u16, parent: runs.len() as u32 });
    }
}

/// Joins the runs of the last row, which start at `first`, with those `above` that they touch, if only by a corner.
fn join_rows(runs: &mut [Run], mut above: Range<usize>, first: usize) {
    for index in first..runs.len() {
        let Run { start, end, .. } = runs[index];
        above.start += runs[above.clone()].iter().take_while(|run| run.end < start).count();
        let touching = runs[above.clone()].iter().take_while(|run| run.start <= end).count();
        for other in above.start..above.start + touching {
            let (one, two) = (root(runs, index), root(runs, other));
            runs[one.max(two)].parent = one.min(two) as u32;
        }
    }
}

impl Pieces {
    /// `None` for a page of noise, or of a fine screen.
    pub fn find(ink: GrayImage) -> Option<Self> {
        let (mut runs, mut above) = (vec![], 0..0);
        for (y, row) in ink.chunks(ink.width() as usize).enumerate() {
            let first = runs.len();
            add_runs(&mut runs, row, y as u16);
            join_rows(&mut runs, above, first);
            above = first..runs.len();
            if runs.len() > MOST_RUNS {
                return None;
            }
        }
        for index in 0..runs.len() {
            runs[index].parent = runs[runs[index].parent as usize].parent;
        }
        runs.sort_by_key(|run| run.parent);
        let (mut all, mut first) = (vec![], 0);
        for piece in runs.chunk_by(|a, b| a.parent == b.parent) {
            let cell = |run: &Run| Rect::new(run.start.into(), run.y.into(), run.end.into(), f64::from(run.y) + 1.0);
            if piece.iter().map(|run| usize::from(run.end - run.start)).sum::<usize>() >= SMALLEST_PIECE {
                let bounds = piece.iter().fold(cell(&piece[0]), |bounds, run| bounds.union(cell(run)));
                all.push(Piece { bounds, runs: first..first + piece.len() });
            }
            first += piece.len();
        }
        Some(Self { all, runs, ink })
    }

    /// From where to where a piece has ink between two heights of the page.
    pub fn extent(&self, piece: usize, heights: Range<f64>) -> Option<Range<f64>> {
        let runs = self.runs[self.all[piece].runs.clone()].iter().filter(|run| heights.contains(&run.y.into()));
        let (start, end) = (runs.clone().map(|run| run.start).min()?, runs.map(|run| run.end).max()?);
        Some(start.into()..end.into())
    }

    /// Takes the pixels of some pieces from the page, each with the grey that lies nearest to it.
    pub fn take(&mut self, chosen: &[usize]) -> Vec<Vec<Pixel>> {
        let mut taken = vec![];
        for &piece in chosen {
            let mut pixels = vec![];
            for &Run { y, start, end, .. } in &self.runs[self.all[piece].runs.clone()] {
                let row = &mut self.ink;
                pixels.extend((start..end).map(|x| Pixel {
                    x,
                    y,
                    ink: std::mem::take(&mut row[(x.into(), y.into())].0[0]),
                }));
            }
            pixels.retain(|pixel| pixel.ink > 0);
            taken.push(pixels);
        }
        let mut rims = vec![0; taken.len()];
        for ring in 0..HAIRLINE_RINGS {
            let faintest = if ring < BLUR_RINGS { 1 } else { FAINTEST_HAIRLINE };
            for (pixels, rim) in taken.iter_mut().zip(&mut rims) {
                for index in std::mem::replace(rim, pixels.len())..pixels.len() {
                    self.take_grey_around(pixels[index], faintest, pixels);
                }
            }
        }
        taken
    }

    fn take_grey_around(&mut self, pixel: Pixel, faintest: u8, taken: &mut Vec<Pixel>) {
        let Pixel { x, y, .. } = pixel;
        for (x, y) in [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)] {
            if let Some(image::Luma([ink])) = self.ink.get_pixel_mut_checked(x.into(), y.into())
                && (faintest..HALF_INK).contains(ink)
            {
                taken.push(Pixel { x, y, ink: std::mem::take(ink) });
            }
        }
    }
}
