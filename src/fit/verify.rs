//! The loop that enforces the bound on one glyph.
//!
//! A method fits each contour, and the rounded result is measured. Each place that fails adds *heat* to
//! the source segments near it, and a method fits hot segments more tightly. The hottest are copied.

use kurbo::{Circle, Point};

use super::evidence::{Clues, End};
use super::heat::{COPIED, EXACT};
use super::options::{FitOptions, Method};
use super::pose::Pose;
use super::refined::{Refined, Staircases};
use super::scale::Scale;
use super::style::{Case, Draft, Evening, Strokes, Style, StyleReport};
use super::weights::style::LEAST_BLUR;
use super::weights::verify as w;
use super::yamada_sato;
use crate::measure::{Distance, changed_topology, distance};
use crate::outline::overlap::{Overlaps, Prepared, prepare};
use crate::outline::trace::Trace;
use crate::outline::{Contour, FIXED, Outline, Seg, foot, merge_lines, snap};

pub(crate) struct Fitted {
    pub outline: Outline,
    pub error: Distance,
    /// Whether some of the source had to be copied.
    pub fallback: bool,
    pub overlaps: Overlaps,
}

pub(crate) struct Fitter {
    pub options: FitOptions,
    pub scale: Scale,
    refined: Refined,
    style: Option<Style>,
}

impl Fitter {
    pub fn new(options: &FitOptions, scale: Scale) -> Self {
        Self { options: options.clone(), scale, refined: Refined::new(scale), style: None }
    }

    /// Whether a source that has noise would be held to a style under these options.
    pub fn takes_style(&self) -> bool {
        let options = &self.options;
        options.method == Method::Refined
            && !options.no_style
            && !options.keep_pixels
            && self.scale.blur() >= LEAST_BLUR
    }

    /// Whether the style has anything to even in such glyphs. The strokes of a drawn bitmap lie on their pixels.
    pub fn holds(&self, case: Case) -> bool {
        case != Case::Tile && !(case == Case::Strokes && self.scale.is_drawn_bitmap())
    }

    /// The free fit of a glyph, to learn from.
    pub fn draft(&self, outline: Outline, case: Case) -> Option<Draft> {
        let (_, source) = Pose::of(&self.prepare(outline));
        let clues = Clues::new(&source.outline, &self.scale);
        draft(&source, &clues, &self.fit_freely(&source, &clues, None), case)
    }

    /// Holds all later fits to the style of these glyphs.
    pub fn learn(&mut self, drafts: &[Draft]) {
        self.style = Some(Style::learn(drafts, &self.scale));
    }

    pub fn style(&self) -> Option<StyleReport> {
        self.style.as_ref().map(|style| style.report(&self.scale))
    }

    pub fn prepare(&self, outline: Outline) -> Prepared {
        let mut outline = self.options.fill.apply(outline, self.scale.trace_error()).straightened();
        if self.scale.pixel.is_some() {
            outline.contours =
                outline.contours.into_iter().map(merge_lines).filter(|contour| !contour.is_empty()).collect();
        }
        prepare(outline, !self.options.keep_overlaps, self.scale.trace_error())
    }

    pub fn fit(&self, outline: Outline, case: Case) -> Fitted {
        self.fit_prepared(&self.prepare(outline), case)
    }

    pub fn fit_prepared(&self, source: &Prepared, case: Case) -> Fitted {
        if self.options.keep_pixels
            || (case == Case::Tile && self.scale.pixel.is_some() && source.outline.segments().all(Seg::is_level))
        {
            return self.exact(source, false);
        }
        if self.options.method == Method::YamadaSato {
            return self.fit_freely(source, &Clues::new(&source.outline, &Scale { pixel: None, ..self.scale }), None);
        }
        let (pose, posed) = Pose::of(source);
        let clues = Clues::new(&posed.outline, &self.scale);
        let mut fitted = match self.style.as_ref().filter(|_| self.holds(case)) {
            None => self.fit_freely(&posed, &clues, None),
            Some(style) if case == Case::Strokes => {
                self.fit_freely(&posed, &clues, Some(Strokes::new(style, &self.scale)))
            }
            Some(style) => {
                let free = self.fit_freely(&posed, &clues, None);
                self.evened(style, &posed, &clues, &free, case).unwrap_or(free)
            }
        };
        fitted.outline = pose.undo(&fitted.outline, &source.outline);
        fitted.error.at = pose.undo_point(fitted.error.at);
        fitted
    }

    /// The fit that keeps as much of the style as the bound allows.
    fn evened(&self, style: &Style, source: &Prepared, clues: &Clues, free: &Fitted, case: Case) -> Option<Fitted> {
        let draft = draft(source, clues, free, case)?;
        let mut evening = Evening::new(style, &draft, &self.scale);
        loop {
            let (outline, blemishes) =
                evening.next().filter(|(outline, _)| outline.in_range() && *outline != free.outline)?;
            let (error, mut places) = measure(source, &outline, &self.scale);
            places.extend(blemishes);
            if places.is_empty() {
                return Some(Fitted { outline, error, fallback: false, overlaps: source.overlaps });
            }
            evening.give_way(&outline, &places).then_some(())?;
        }
    }

    /// The source's own shape, without the points that it does not need.
    fn exact(&self, source: &Prepared, fallback: bool) -> Fitted {
        let (scale, contours) = (&self.scale, &source.outline.contours);
        let merged = contours
            .iter()
            .map(|contour| merge_lines(contour.iter().map(|seg| seg.map(|p| snap(p, 1.0 / FIXED))).collect()));
        let outline = Outline { contours: merged.filter(|contour| !contour.is_empty()).collect() };
        let has_dust = source.trace.chains.len() > contours.len();
        let error = has_dust
            .then(|| distance(&source.trace, &Trace::new(&outline, scale.trace_error()), f64::MAX, scale.precision()));
        Fitted { outline, error: error.unwrap_or_default(), fallback, overlaps: source.overlaps }
    }

    /// Fits a glyph with no regard to the others. Any `strokes` are evened before it is measured, which saves measuring
    /// it twice.
    fn fit_freely(&self, source: &Prepared, clues: &Clues, strokes: Option<Strokes>) -> Fitted {
        self.fit_from_heat(source, clues, strokes, 0)
    }

    /// Free fits that lie nearer and nearer to the source. Each is made only when it is asked for.
    pub fn tighter_fits(&self, source: &Prepared) -> impl Iterator<Item = Outline> {
        let heats = (1..COPIED).filter(|_| self.options.method == Method::Refined && !self.options.keep_pixels);
        heats.map(|heat| self.fit_from_heat(source, &Clues::new(&source.outline, &self.scale), None, heat).outline)
    }

    fn fit_from_heat(&self, source: &Prepared, clues: &Clues, mut strokes: Option<Strokes>, heat: u8) -> Fitted {
        let (scale, contours) = (&self.scale, &source.outline.contours);
        let mut heat: Vec<Vec<u8>> = contours.iter().map(|contour| vec![heat; contour.len()]).collect();
        let mut outline = Outline { contours: vec![vec![]; contours.len()] };
        let (mut stale, mut copied) = (vec![true; contours.len()], vec![false; contours.len()]);
        let mut staircases = Staircases::default();
        for _ in 0..w::ROUNDS {
            for i in (0..contours.len()).filter(|&i| stale[i]) {
                (outline.contours[i], copied[i]) =
                    self.contour(&contours[i], &heat[i], || self.refined.contour(clues, i, &heat[i], &mut staircases));
            }
            if !outline.in_range() {
                break;
            }
            let places = loop {
                let evened = strokes.as_mut().and_then(|strokes| strokes.even(&outline));
                let (error, places) = measure(source, evened.as_ref().unwrap_or(&outline), scale);
                if places.is_empty() {
                    let outline = evened.unwrap_or(outline);
                    return Fitted { outline, error, fallback: copied.contains(&true), overlaps: source.overlaps };
                }
                if !strokes.as_mut().is_some_and(|strokes| strokes.give_way(&places)) {
                    break places;
                }
            };
            stale = warm(source, &places, &mut heat, scale);
        }
        self.exact(source, true)
    }

    /// Fits an open chain of segments within the tolerance. Its end points stay exactly where they are.
    pub fn fit_chain(&self, chain: &[Seg], ends: [End; 2]) -> Vec<Seg> {
        let trace = |segs: &[Seg]| Trace::of_chains([segs].into_iter(), self.scale.trace_error());
        let keeps_bound = |fitted: &Vec<Seg>| {
            distance(&trace(chain), &trace(fitted), self.scale.tolerance, self.scale.precision()).over.is_empty()
        };
        (0..COPIED)
            .map(|heat| self.refined.chain(chain, ends, heat))
            .find(keeps_bound)
            .unwrap_or_else(|| chain.to_vec())
    }

    /// One contour, and whether some of it was copied.
    fn contour(&self, contour: &[Seg], heat: &[u8], refined: impl FnOnce() -> Contour) -> (Contour, bool) {
        let (mut fitted, copied) = match self.options.method {
            _ if heat.iter().all(|&heat| heat >= EXACT) => {
                (contour.iter().map(|seg| seg.map(|p| snap(p, 1.0 / FIXED))).collect(), true)
            }
            Method::Refined => (refined(), false),
            Method::YamadaSato => yamada_sato::contour(contour, heat, &self.scale, &self.options.yamada_sato),
        };
        if heat.iter().all(|&heat| heat < EXACT) {
            let room = self.scale.tolerance.min(1.0);
            fitted
                .iter_mut()
                .filter(|seg| is_crushed(seg, room))
                .for_each(|seg| *seg = Seg::line(seg.start(), seg.end()));
        }
        let is_whole = |seg: &Seg| seg.is_line() && seg.start() == seg.start().round();
        if self.scale.is_angular && contour.iter().all(is_whole) && !fitted.iter().all(Seg::is_line) {
            fitted = contour.to_vec();
        }
        (merge_lines(fitted), copied || heat.iter().any(|&heat| heat >= COPIED))
    }
}

/// A fit's error, and the places where it breaks the bound or changes what is filled.
pub(super) fn measure(source: &Prepared, outline: &Outline, scale: &Scale) -> (Distance, Vec<Point>) {
    let trace = Trace::new(outline, scale.trace_error());
    let mut error = distance(&source.trace, &trace, scale.tolerance, scale.precision());
    let mut places = std::mem::take(&mut error.over);
    places.extend(changed_topology(source, outline, &trace, scale.tolerance));
    (error, places)
}

fn draft(source: &Prepared, clues: &Clues, free: &Fitted, case: Case) -> Option<Draft> {
    if free.fallback || case == Case::Tile {
        None
    } else {
        Draft::new(&source.outline, &free.outline, case, |contour| clues.samples(contour))
    }
}

/// Whether rounding has left nothing of a curve but a line, or a tangle of handles within `room` of one.
fn is_crushed(seg: &Seg, room: f64) -> bool {
    let is_straight =
        |&p: &Point| (p - seg.start()).cross(seg.chord()) == 0.0 && (p - seg.start()).dot(seg.end() - p) >= 0.0;
    let is_tangle = || {
        seg.chord().hypot2() <= (w::TANGLE_LENGTH * room).powi(2)
            && seg.p.iter().all(|&p| foot(p, seg.start(), seg.end()).distance(p) <= w::TANGLE_WIDTH * room)
            && (seg.has_bad_handle() || seg.start() == seg.end() || (seg.p[2] - seg.p[1]).dot(seg.chord()) < 0.0)
    };
    !seg.is_line() && (seg.p[1..3].iter().all(is_straight) || is_tangle())
}

/// Heats the segments near `places`, and tells which contours they are in.
fn warm(source: &Prepared, places: &[Point], heat: &mut [Vec<u8>], scale: &Scale) -> Vec<bool> {
    let reach = |p: Point| source.trace.nearest(p, None).squared.sqrt() + w::HEAT_REACH * scale.tolerance;
    let mut places: Vec<Circle> = places.iter().map(|&p| Circle::new(p, reach(p))).collect();
    places.sort_by(|a, b| a.center.x.total_cmp(&b.center.x));
    let widest = places.iter().map(|place| place.radius).fold(0.0, f64::max);
    let is_hot = |seg: &Seg| {
        let hull = seg.hull();
        let from = places.partition_point(|place| place.center.x < hull.x0 - widest);
        let beside = places[from..].iter().take_while(|place| place.center.x <= hull.x1 + widest);
        beside.filter(|place| hull.inflate(place.radius, place.radius).contains(place.center)).any(
            |&Circle { center: p, radius: reach }| {
                let count = if seg.is_line() { 1.0 } else { (2.0 * seg.length() / scale.tolerance).sqrt().ceil() };
                let at = |i: u32| seg.eval(f64::from(i) / count);
                (0..count as u32).any(|i| foot(p, at(i), at(i + 1)).distance(p) <= reach)
            },
        )
    };
    let warm_contour = |(contour, heat): (&Contour, &mut Vec<u8>)| {
        let hot: Vec<usize> = (0..contour.len()).filter(|&i| is_hot(&contour[i])).collect();
        hot.iter().for_each(|&i| heat[i] += 1);
        if hot.iter().any(|&i| heat[i] > EXACT + 1) {
            heat.fill(EXACT);
        }
        !hot.is_empty()
    };
    source.outline.contours.iter().zip(heat).map(warm_contour).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loops_and_straight_curves_are_crushed_but_small_arcs_are_not() {
        let crushed = |p: [(i32, i32); 4]| is_crushed(&Seg::cubic(p.map(|(x, y)| Point::new(x.into(), y.into()))), 1.0);
        assert!(crushed([(392, 107), (393, 107), (393, 107), (392, 107)]));
        assert!(crushed([(0, 0), (10, 10), (30, 30), (90, 90)]));
        assert!(crushed([(247, 484), (247, 483), (247, 484), (246, 483)]));
        assert!(!crushed([(0, 0), (1, 0), (2, 1), (2, 2)]));
        assert!(!crushed([(0, 0), (50, 50), (-50, 50), (0, 0)]));
    }
}
