//! Decides once for a font what each pattern of pixels means.
//!
//! A *pattern* is the square of pixels round an inner corner of a staircase, whichever way it is mirrored. Where a font
//! has one several times, the mean of their fits stands for all. Lengths are in pixels.

use kurbo::{Point, Vec2};
use rustc_hash::{FxHashMap, FxHashSet};

use super::weights as w;
use crate::anatomy::Joined;
use crate::outline::flip::Flip;
use crate::outline::projector::Projector;
use crate::outline::{Contour, Outline, neighbours, turn};
use crate::source::bitmap::canvas::{Canvas, LatticePoint};
use crate::source::bitmap::reading::{PixelEdge, PixelReading};
use crate::source::bitmap::weights::HALF_GATE;

/// One place at which a pattern occurs.
struct PatternUse {
    /// A bit for each pixel.
    pattern: u128,
    centre: Point,
    /// What turns the place into the pattern's standard form.
    flip: Flip,
}

impl PatternUse {
    fn at([x, y]: LatticePoint, canvas: &Canvas) -> Self {
        let seen = |flip: Flip| {
            let (signs, span) = (flip.vector(Vec2::new(1.0, 1.0)), -w::PATTERN_REACH..=w::PATTERN_REACH);
            let cells =
                span.clone().flat_map(|i| span.clone().map(move |j| [x + i * signs.x as i32, y + j * signs.y as i32]));
            let pattern = cells.fold(0, |bits, cell| bits << 1 | u128::from(canvas.is_inked(cell)));
            Self { pattern, centre: Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5), flip }
        };
        Flip::ALL.map(seen).into_iter().min_by_key(|usage| usage.pattern).unwrap_or(seen(Flip::NONE))
    }

    /// The spot of the standard form that an edge's middle or a vertex has, if it lies in the pattern's middle.
    fn spot(&self, p: Point) -> Option<PatternSpot> {
        let v = self.flip.vector(p - self.centre);
        (v.x.abs().max(v.y.abs()) <= w::PATTERN_MIDDLE)
            .then_some((self.pattern, [v.x, v.y].map(|offset| (2.0 * offset) as i8)))
    }
}

fn occurrences(reading: &PixelReading) -> impl Iterator<Item = PatternUse> {
    let turns = reading.contours.iter().flat_map(|pixel_edges| neighbours(pixel_edges));
    let inner = turns.filter(|(before, after)| before.along().cross(after.along()) < 0.0);
    inner.map(|(_, after)| PatternUse::at(after.beyond(1), &reading.canvas))
}

/// A pattern, and a place in it in half pixels.
type PatternSpot = (u128, [i8; 2]);

/// The sums of what some fits made of one edge or one vertex.
#[derive(Clone, Copy, Default)]
struct FitTally {
    fits: f64,
    /// At an edge: how far outside it they pass. At a vertex: how many have a corner there.
    amount: f64,
    /// At an edge: their normals. At a vertex: the steps to those corners.
    vector: Vec2,
    /// The squares of the amounts.
    squares: f64,
}

impl FitTally {
    fn one(amount: f64, vector: Vec2) -> Self {
        Self { fits: 1.0, amount, vector, squares: amount * amount }
    }

    fn variance(&self) -> f64 {
        self.squares / self.fits - (self.amount / self.fits).powi(2)
    }

    fn add(&mut self, other: &Self, flip: Flip) {
        self.fits += other.fits;
        self.amount += other.amount;
        self.squares += other.squares;
        self.vector += flip.vector(other.vector);
    }
}

/// What one fit, on the lattice, made of each edge and each vertex of a contour.
fn tallies(pixel_edges: &[PixelEdge], fit: &Contour) -> Vec<(Point, FitTally)> {
    let mut projector = Projector::new(fit);
    let mut found: Vec<(Point, FitTally)> =
        pixel_edges.iter().map(|pixel_edge| (pixel_edge.start(), FitTally::one(0.0, Vec2::ZERO))).collect();
    for corner in (0..fit.len()).filter(|&node| !fit.is_smooth(node)).map(|node| fit[node].start()) {
        if let Some((vertex, tally)) =
            found.iter_mut().min_by(|a, b| a.0.distance(corner).total_cmp(&b.0.distance(corner)))
        {
            *tally = FitTally::one(1.0, corner - *vertex);
        }
    }
    for pixel_edge in pixel_edges {
        let foot = projector.foot(pixel_edge.aim());
        let normal = -fit[foot.piece].direction(foot.t).turn_90();
        let offset =
            normal.dot(foot.at - pixel_edge.middle()) / normal.dot(pixel_edge.outwards()).max(w::LEAST_BEARING);
        found.push((pixel_edge.middle(), FitTally::one(offset.clamp(-HALF_GATE, HALF_GATE), normal)));
    }
    found
}

/// What the fits of a font made of each pattern that it repeats.
pub(crate) struct Patterns {
    spots: FxHashMap<PatternSpot, FitTally>,
    /// An italic's stems lie anywhere between their pixels, and take their serifs along. So its patterns must settle
    /// the stems too, and the least disagreement counts.
    leans: bool,
}

impl Patterns {
    /// Learns from bitmaps and their fits, which are in font units.
    pub fn learn<'a>(examples: impl Iterator<Item = (&'a PixelReading, &'a Outline)>, pixel: f64, leans: bool) -> Self {
        let mut all = FxHashMap::<PatternSpot, FitTally>::default();
        for (reading, fit) in examples.filter(|(reading, fit)| reading.contours.len() == fit.contours.len()) {
            let fit = fit.map(|p| ((p - reading.canvas.origin) / pixel).to_point());
            let of_glyph: Vec<_> = reading
                .contours
                .iter()
                .zip(&fit.contours)
                .flat_map(|(pixel_edges, fit)| tallies(pixel_edges, fit))
                .collect();
            for place in occurrences(reading) {
                for (spot, tally) in of_glyph.iter().filter_map(|(at, tally)| Some((place.spot(*at)?, tally))) {
                    all.entry(spot).or_default().add(tally, place.flip);
                }
            }
        }
        // Where the fits agree already, the model's own predictions are nearer to the design than those fits are.
        let allowed = if leans { 0.0 } else { w::DISPUTED };
        let is_disputed = |tally: &FitTally| tally.variance() > allowed * allowed;
        let disputed: FxHashSet<u128> =
            all.iter().filter(|(_, tally)| is_disputed(tally)).map(|(spot, _)| spot.0).collect();
        all.retain(|(pattern, _), _| disputed.contains(pattern));
        Self { spots: all, leans }
    }

    /// Puts the font's answers in the place of the model's predictions.
    pub fn apply(&self, reading: &mut PixelReading) {
        let places: Vec<PatternUse> = occurrences(reading).collect();
        let tally = |at: Point| {
            let mut sum = FitTally::default();
            for place in &places {
                place.spot(at).and_then(|spot| self.spots.get(&spot)).inspect(|known| sum.add(known, place.flip));
            }
            Some(sum).filter(|sum| sum.fits > 0.0)
        };
        let reach = if self.leans { w::FARTHEST_SETTLED } else { HALF_GATE };
        for pixel_edge in reading.contours.iter_mut().flatten() {
            if let Some(edge) = tally(pixel_edge.middle()) {
                pixel_edge.draws_lines = self.leans;
                pixel_edge.prediction.offset = (edge.amount / edge.fits).clamp(-reach, reach);
                pixel_edge.prediction.angle = turn(edge.vector, pixel_edge.outwards());
                pixel_edge.prediction.spread = pixel_edge.prediction.spread.min(w::AGREED_SPREAD);
            }
            // Two vertices share a pinch.
            if let Some(vertex) = tally(pixel_edge.start())
                && !reading.canvas.is_pinch(pixel_edge.corner)
            {
                let prediction = &mut pixel_edge.prediction;
                prediction.corner += w::PATTERN_TRUST * (vertex.amount / vertex.fits - prediction.corner);
                if vertex.amount > 0.0 {
                    prediction.corner_at = vertex.vector / vertex.amount;
                }
            }
        }
    }
}
