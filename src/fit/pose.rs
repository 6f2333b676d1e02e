//! Puts glyphs and runs in one standard position, so that mirror images get the same fit.

use std::cmp::Ordering;

use kurbo::{Point, Vec2};

use super::engine::GlyphFit;
use crate::outline::boxes::least;
use crate::outline::flip::{Flip, shape, to_integers};
use crate::outline::overlap::PreparedOutline;
use crate::outline::{Contour, Outline, Seg, merge_lines_where};

/// How a glyph was brought into its standard position: mirrored or not, with its contours in a standard order and
/// each starting at its lowest point.
pub(crate) struct CanonicalPose {
    flip: Flip,
    shift: Vec2,
    /// The source's index of each posed contour.
    order: Vec<usize>,
}

/// What brings the leftmost node of a flipped outline within a unit of the origin.
fn shift_to_origin(flip: Flip, outline: &Outline) -> Vec2 {
    let left = outline.segments().map(|seg| flip.point(seg.start()).x).reduce(least).unwrap_or(0.0);
    Vec2::new(-left.floor(), 0.0)
}

/// Puts points in order from the lowest, and then from the leftmost.
fn from_below(p: Point) -> [i32; 2] {
    let [x, y] = to_integers(p.to_vec2());
    [y, x]
}

/// Whether the mirrored pose starts left of the plain one. That settles most glyphs without posing them twice.
fn compare_starts(outline: &Outline) -> Ordering {
    let [mirrored, plain] = [Flip::X, Flip::NONE].map(|flip| {
        let shift = shift_to_origin(flip, outline);
        outline.segments().map(|seg| from_below(flip.point(seg.start()) + shift)).min()
    });
    mirrored.cmp(&plain)
}

impl CanonicalPose {
    fn with(flip: Flip, outline: &Outline) -> (Self, Outline) {
        let shift = shift_to_origin(flip, outline);
        let start = |seg: &Seg| from_below(seg.start());
        let order = |a: &Seg, b: &Seg| {
            start(a).cmp(&start(b)).then_with(|| to_integers(a.chord()).cmp(&to_integers(b.chord())))
        };
        let restart = |contour: &Contour| {
            // A point within an axis-aligned line is no part of the shape, and some writers drop it.
            let mut posed = merge_lines_where(flip.chain(contour, shift), Seg::is_axis_aligned);
            let lowest = (0..posed.len()).min_by(|&a, &b| order(&posed[a], &posed[b])).unwrap_or(0);
            posed.rotate_left(lowest);
            posed
        };
        let mut contours: Vec<(usize, Contour)> = outline.contours.iter().map(restart).enumerate().collect();
        contours.sort_by_key(|(_, contour)| contour.first().map(|seg| (start(seg), to_integers(seg.chord()))));
        let (order, contours) = contours.into_iter().unzip();
        (Self { flip, shift, order }, Outline { contours })
    }

    /// A glyph that `leans` is not mirrored, as its stems must keep the font's slant.
    pub fn of(source: &PreparedOutline, leans: bool) -> (Self, PreparedOutline) {
        let posed = |flip: Flip| Self::with(flip, &source.outline);
        let mirrored_start = if leans { Ordering::Greater } else { compare_starts(&source.outline) };
        let (pose, outline) = match mirrored_start {
            Ordering::Less => posed(Flip::X),
            Ordering::Greater => posed(Flip::NONE),
            Ordering::Equal => {
                let [plain, mirrored] = [Flip::NONE, Flip::X].map(posed);
                let key = |seg: &Seg| (to_integers(seg.start().to_vec2()), shape(seg));
                if mirrored.1.segments().map(key).lt(plain.1.segments().map(key)) { mirrored } else { plain }
            }
        };
        let posed = source.redrawn(outline, |p| pose.flip.point(p) + pose.shift);
        (pose, posed)
    }

    /// Puts the fit of the posed glyph back, with the place of its largest error.
    pub fn restore(&self, mut fit: GlyphFit, source: &PreparedOutline) -> GlyphFit {
        fit.outline = self.undo(&fit.outline, &source.outline);
        fit.error.at = self.flip.point(fit.error.at - self.shift);
        fit
    }

    /// Puts a fit of the posed glyph back. Each contour starts as near as it can to where the source's did.
    fn undo(&self, fitted: &Outline, source: &Outline) -> Outline {
        let restore = |posed: &Contour| self.flip.chain(posed, -self.flip.vector(self.shift));
        if fitted.contours.len() != self.order.len() {
            // A contour without area has vanished, so the rest cannot be told apart.
            return Outline { contours: fitted.contours.iter().map(restore).collect() };
        }
        let mut contours = vec![vec![]; source.contours.len()];
        for (posed, &index) in fitted.contours.iter().zip(&self.order) {
            let mut contour = restore(posed);
            let gap = |i: usize| contour[i].start().distance_squared(source.contours[index][0].start());
            let start = (0..contour.len()).min_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
            contour.rotate_left(start);
            contours[index] = contour;
        }
        Outline { contours }
    }
}
