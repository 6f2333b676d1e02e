//! Puts glyphs and runs in one standard position, so that mirror images get the same fit.

use kurbo::{Point, Vec2};

pub(super) use crate::outline::flip::Flip;
use crate::outline::flip::{shape, whole};
use crate::outline::overlap::Prepared;
use crate::outline::trace::Trace;
use crate::outline::{Contour, Outline, Seg, merge_lines_where, polygon};

/// How a glyph was brought into its standard position: mirrored or not, with its contours in a standard order and
/// each starting at its lowest point.
pub(super) struct Pose {
    flip: Flip,
    shift: Vec2,
    /// The source's index of each posed contour.
    order: Vec<usize>,
}

impl Pose {
    fn with(flip: Flip, outline: &Outline) -> (Self, Outline) {
        let left = outline.segments().map(|seg| flip.point(seg.start()).x).reduce(f64::min).unwrap_or(0.0);
        let shift = Vec2::new(-left.floor(), 0.0);
        let place = |seg: &Seg| {
            let [x, y] = whole(seg.start().to_vec2());
            (y, x, whole(seg.chord()))
        };
        let restart = |contour: &Contour| {
            // A point within a level line is no part of the shape, and some writers drop it.
            let mut posed = merge_lines_where(flip.chain(contour, shift), Seg::is_level);
            let lowest = (0..posed.len()).min_by_key(|&i| place(&posed[i])).unwrap_or(0);
            posed.rotate_left(lowest);
            posed
        };
        let mut contours: Vec<(usize, Contour)> = outline.contours.iter().map(restart).enumerate().collect();
        contours.sort_by_key(|(_, contour)| contour.first().map(place));
        let (order, contours) = contours.into_iter().unzip();
        (Self { flip, shift, order }, Outline { contours })
    }

    /// A glyph that `leans` is not mirrored, as its stems must keep the font's slant.
    pub fn of(source: &Prepared, leans: bool) -> (Self, Prepared) {
        let [plain, mirrored] = [Flip::NONE, Flip::X].map(|flip| Self::with(flip, &source.outline));
        let key = |seg: &Seg| (whole(seg.start().to_vec2()), shape(seg));
        let (pose, outline) =
            if !leans && mirrored.1.segments().map(key).lt(plain.1.segments().map(key)) { mirrored } else { plain };
        let posed = |p: &Point| pose.flip.point(*p) + pose.shift;
        let dust = source.trace.chains[outline.contours.len()..].iter();
        let dust: Vec<Contour> = dust
            .map(|speck| polygon(&source.trace.points[speck.lo..speck.hi].iter().map(posed).collect::<Vec<_>>()))
            .collect();
        let chains = outline.contours.iter().chain(dust.iter().filter(|speck| !speck.is_empty()));
        let trace = Trace::of_chains(chains.map(Vec::as_slice), source.trace.error);
        let [crossings, seams] = [&source.crossings, &source.seams].map(|places| places.iter().map(posed).collect());
        (pose, Prepared { outline, trace, crossings, overlaps: source.overlaps, seams })
    }

    pub fn undo_point(&self, p: Point) -> Point {
        self.flip.point(p - self.shift)
    }

    /// Puts a fit of the posed glyph back. Each contour starts as near as it can to where the source's did.
    pub fn undo(&self, fitted: &Outline, source: &Outline) -> Outline {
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
