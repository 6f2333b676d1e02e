//! Holds a static glyph to the bound: it is searched again near its faults, then mended, and at last only rounded.

use kurbo::{Affine, Point, Vec2};

use super::glyph::{EncoderState, GlyphSearch, Sweep};
use super::mend::mended;
use super::params::{CheckedGlyph, Keep};
use super::spline::rounded_contours;
use super::weights as w;
use crate::outline::flat::FlatOutline;
use crate::outline::overlap::Overlaps;
use crate::outline::quadratic::{GlyfPoint, Quadratic};
use crate::source::Fitter;
use crate::verify::{Attempt, Measured, Retry, beyond, verify};

struct Rounded {
    contours: Vec<Vec<GlyfPoint>>,
    measured: Measured,
}

struct Retries<'a, 'b> {
    search: &'a mut GlyphSearch<'b>,
    state: &'a EncoderState,
    /// The first try that was sound itself, though not in every place where a component puts it.
    sound_alone: Option<Rounded>,
    /// The first try that kept the bound, though a gap finer than a unit closed in it.
    within_bound: Option<Rounded>,
    latest: Vec<Vec<GlyfPoint>>,
}

/// The finished glyph, or `None` if integer points cannot keep the bound. A `fitter` has made the search's guide.
pub(super) fn finish(search: &mut GlyphSearch, state: &EncoderState, fitter: Option<&Fitter>) -> Option<CheckedGlyph> {
    let is_searched = search.keep != Keep::Points;
    let mut tries = Retries { search, state, sound_alone: None, within_bound: None, latest: vec![] };
    let mut sound = if is_searched { tries.sound() } else { tries.plainly_rounded() };
    if let Some(fitter) = fitter
        && sound.is_none()
    {
        // Where a corner is as thin as a needle, its rounded sides may cross.
        let tighter = Vec::from_iter(fitter.tighter_fits(&tries.search.source, tries.search.class));
        sound = tighter.into_iter().find_map(|fit| {
            tries.search.follow(Some(fit.outline));
            tries.sound()
        });
    }
    let has_left_fit = fitter.is_some() && (sound.is_none() || !tries.search.is_guided);
    if sound.is_none() && tries.search.is_guided {
        tries.search.follow(None);
        sound = tries.sound();
    }
    let fallback = sound.is_none() || has_left_fit;
    let Rounded { contours, measured } = sound.or(tries.within_bound.take()).or_else(|| tries.plainly_rounded())?;
    let (search, contours) = (tries.search, Vec::from_iter(contours.iter().map(Vec::as_slice)));
    let overlaps = search.source.overlaps;
    let glyph =
        Quadratic::new(search.arranged(&contours, state), matches!(overlaps, Overlaps::Kept | Overlaps::Failed));
    Some(CheckedGlyph { glyph: glyph.into(), error: measured.error, location: vec![], fallback, overlaps })
}

impl Retries<'_, '_> {
    fn sound(&mut self) -> Option<Rounded> {
        self.until_valid(w::ROUNDS).or(self.sound_alone.take()).or_else(|| {
            let starts = self.within_bound.iter().map(|rounded| &rounded.contours).chain([&self.latest]);
            let found =
                starts.cloned().find_map(|start| mended(start, |contours| self.measure(contours.clone()).faults))?;
            Some(self.measure(found).fit)
        })
    }

    fn measure(&self, contours: Vec<Vec<GlyfPoint>>) -> Attempt<Rounded> {
        let (glyph, GlyphSearch { source, params, .. }) = (Quadratic::new(contours, false), &*self.search);
        let Attempt { fit: measured, faults } = verify(source, glyph.outline(), &params.bound);
        Attempt { fit: Rounded { contours: glyph.contours, measured }, faults }
    }

    /// Where it would break the bound as a component, or in a paint.
    fn faults_in_use(&self, rounded: &Rounded) -> Vec<Point> {
        let GlyphSearch { source, params, allowance, .. } = &*self.search;
        let bound = &params.bound;
        let limit = bound.room_at(params.limit() / allowance.limit);
        let faults = |&shift| {
            let flattened = FlatOutline::new(
                &rounded.measured.outline.transformed(Affine::translate(shift)),
                bound.flattening_error(),
            );
            beyond(source.flattened(), &flattened, limit, bound.precision())
        };
        let is_in_doubt = |shift: &&Vec2| rounded.measured.error.max + shift.length() > limit.min(bound.accepted());
        let is_use = |shift: &&Vec2| **shift != Vec2::ZERO || limit < bound.tolerance;
        allowance.shifts.iter().filter(is_use).filter(is_in_doubt).flat_map(faults).collect()
    }

    fn keeps_bound(&self, rounded: &Rounded) -> bool {
        rounded.measured.error.max <= self.search.params.bound.safe()
    }

    /// The source's own points at the nearest integer places.
    fn plainly_rounded(&self) -> Option<Rounded> {
        let limit = w::LAST_CONVERSION_SHARE * self.search.params.bound.tolerance;
        let contours = rounded_contours(&self.search.source.outline, limit);
        Some(self.measure(contours).fit).filter(|rounded| self.keeps_bound(rounded))
    }
}

impl Retry for Retries<'_, '_> {
    type Fit = Rounded;
    type Fault = Point;

    fn attempt(&mut self, round: usize) -> Option<Attempt<Rounded>> {
        if round >= w::ROUNDS_FOR_COMPONENTS && self.sound_alone.is_some() {
            return None;
        }
        self.search.sweep(Sweep::All, self.state);
        self.latest = self.search.placed();
        let mut attempt = self.measure(self.latest.clone());
        if attempt.faults.is_empty() {
            attempt.faults = self.faults_in_use(&attempt.fit);
            if !attempt.faults.is_empty() && self.sound_alone.is_none() {
                self.sound_alone = Some(self.measure(self.latest.clone()).fit);
            }
        }
        Some(attempt)
    }

    fn blame(&mut self, failed: Attempt<Rounded>, _: usize) -> bool {
        self.search.note(&failed.faults);
        if self.within_bound.is_none() && self.keeps_bound(&failed.fit) {
            self.within_bound = Some(failed.fit);
        }
        true
    }
}
