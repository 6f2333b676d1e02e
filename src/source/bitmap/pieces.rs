//! Fits a bitmap piece by piece, so that the same pixels give the same outline throughout a font.
//!
//! A *piece* is ink that hangs together, with its counters. Its fit depends on nothing round it. In a hand-drawn bitmap
//! it does not depend on its height or its glyph's case either.

use kurbo::{Point, Vec2};

use super::canvas::Canvas;
use super::pixels::Pixels;
use super::weights as w;
use crate::anatomy::GlyphClass;
use crate::fit::GlyphFit;
use crate::fit::cache::{Cache, PackedPoints};
use crate::outline::flat::FlatOutline;
use crate::outline::overlap::PreparedOutline;
use crate::outline::{Outline, PackedOutline, Seg, hull};
use crate::verify::{Bound, Distance, changed_topology};

/// The bytes in the keys of the pieces that are remembered: room for all that Unifont has.
const CACHED_PIECES: usize = 24 << 20;

pub(super) struct InkPiece {
    /// Moved to the origin.
    pub source: PreparedOutline,
    pub class: GlyphClass,
    /// What puts it back.
    pub shift: Vec2,
    /// The glyph's index of each of its contours.
    contours: Vec<usize>,
}

impl InkPiece {
    /// The pieces of a glyph, if it is all staircases.
    pub fn all(glyph: &PreparedOutline, class: GlyphClass, pixels: Pixels) -> Option<Vec<Self>> {
        if glyph.outline.contours.len() > w::MOST_CONTOURS {
            return None;
        }
        let is_drawn = pixels.is_hand_drawn();
        let class = if is_drawn && class != GlyphClass::Ideograph { GlyphClass::Other } else { class };
        let piece = |contours: Vec<usize>| {
            let bounds = hull(contours.iter().flat_map(|&index| &glyph.outline.contours[index]));
            let shift = Vec2::new(bounds.x0, if is_drawn { bounds.y0 } else { 0.0 }).floor();
            Self { source: glyph.part(&contours, -shift), class, shift, contours }
        };
        Some(Canvas::new(&glyph.outline, pixels.size).pieces()?.into_iter().map(piece).collect())
    }
}

/// All that the fit of a piece depends on.
pub(super) fn key(source: &PreparedOutline, class: GlyphClass) -> Vec<u8> {
    let mut key = PackedPoints::with_room_for(source.outline.segments().count());
    key.bytes.extend([class as u8, source.overlaps as u8]);
    key.put(Point::new(source.seams.len() as f64, 0.0));
    source.seams.iter().for_each(|&seam| key.put(seam));
    for contour in &source.outline.contours {
        key.put(Point::new(contour.len() as f64, 0.0));
        contour.iter().for_each(|seg| key.put(seg.start()));
    }
    key.bytes
}

struct KeptPiece {
    outline: PackedOutline,
    error: Distance,
    fallback: bool,
}

pub(super) struct KnownPieces(Cache<KeptPiece>);

impl KnownPieces {
    pub fn new() -> Self {
        Self(Cache::new(CACHED_PIECES))
    }

    pub fn get_or(&self, piece: &InkPiece, fit: impl FnOnce() -> GlyphFit) -> GlyphFit {
        let key = key(&piece.source, piece.class);
        let unpack = |kept: &KeptPiece| GlyphFit {
            outline: kept.outline.outline(),
            error: kept.error.clone(),
            fallback: kept.fallback,
            keeps_noise: false,
        };
        self.0.get(&key, unpack).unwrap_or_else(|| {
            let fit = fit();
            let kept = KeptPiece {
                outline: PackedOutline::new(&fit.outline),
                error: fit.error.clone(),
                fallback: fit.fallback,
            };
            self.0.put(&key, kept);
            fit
        })
    }
}

/// Puts the fits of a glyph's pieces together. Where two collide, the intruder is replaced by a `tighter` fit, which is
/// given a retry level. `None` if they still collide.
pub(super) fn assemble(
    glyph: &PreparedOutline,
    pieces: &[InkPiece],
    mut fits: Vec<GlyphFit>,
    bound: &Bound,
    tighter: impl Fn(&InkPiece, u8) -> GlyphFit,
) -> Option<GlyphFit> {
    let mut retry_levels = vec![0; pieces.len()];
    for _ in 0..w::COLLISION_ROUNDS {
        let mut outline = Outline { contours: vec![vec![]; glyph.outline.contours.len()] };
        for (piece, fit) in pieces.iter().zip(&fits) {
            if fit.outline.contours.len() != piece.contours.len() {
                return None;
            }
            for (&index, contour) in piece.contours.iter().zip(fit.outline.map(|p| p + piece.shift).contours) {
                outline.contours[index] = contour;
            }
        }
        let fallback = fits.iter().any(|fit| fit.fallback);
        // Each piece keeps the bound, so the whole does. They can only collide.
        let collisions = if pieces.len() > 1 {
            changed_topology(glyph, &outline, bound.tolerance, bound.flattening_error())
        } else {
            vec![]
        };
        if collisions.is_empty() {
            return Some(GlyphFit { outline, error: joint_error(pieces, &fits), fallback, keeps_noise: false });
        }
        let mut blamed: Vec<usize> = collisions.iter().filter_map(|&at| intruder(at, pieces, &fits, bound)).collect();
        blamed.sort_unstable();
        blamed.dedup();
        for index in blamed {
            retry_levels[index] += 1;
            fits[index] = tighter(&pieces[index], retry_levels[index]);
        }
    }
    None
}

/// The largest error of the pieces, and their mean one by length.
fn joint_error(pieces: &[InkPiece], fits: &[GlyphFit]) -> Distance {
    let (mut error, mut whole_length) = (Distance::default(), 0.0);
    for (piece, fit) in pieces.iter().zip(fits) {
        if fit.error.max > error.max {
            (error.max, error.at) = (fit.error.max, fit.error.at + piece.shift);
        }
        let length: f64 = piece.source.outline.segments().map(Seg::length).sum();
        whole_length += length;
        error.mean += (fit.error.mean - error.mean) * length / whole_length;
    }
    error
}

/// Of the pieces whose fits pass a place, the one that is farthest from its pixels there.
fn intruder(place: Point, pieces: &[InkPiece], fits: &[GlyphFit], bound: &Bound) -> Option<usize> {
    let passes = |&index: &usize| {
        let (at, outline, reach) = (place - pieces[index].shift, &fits[index].outline, bound.tolerance / 4.0);
        hull(outline.segments()).inflate(reach, reach).contains(at)
            && FlatOutline::new(outline, bound.flattening_error()).passes_near(&[at], reach)
    };
    let stray = |index: usize| pieces[index].source.flattened().nearest(place - pieces[index].shift, None).squared;
    (0..pieces.len()).filter(passes).max_by(|&a, &b| stray(a).total_cmp(&stray(b)))
}
