//! Faults that a type designer would mend. `docs/audit.md` gives each threshold and its reason.

use kurbo::Point;

use super::check::Check;
use super::curvature::{flat_spot, stretches};
use super::evenness::{Alphabet, Evenness};
use super::flaws;
use super::overlaps::{is_buried, is_twist};
use crate::anatomy::GlyphClass;
use crate::outline::fill::wrong_way;
use crate::outline::flat::FlatOutline;
use crate::outline::nesting::surroundings;
use crate::outline::overlap::{MOST_CROSSINGS, Overlaps, prepare};
use crate::outline::{Kind, Outline, Seg, area, is_kink, neighbours, overhang, unit};

/// Thousandths of the em, and far under the least that any check reports.
const FLATTENING_ERROR: f64 = 0.05;

/// What the checks need to know of a font.
#[derive(Default)]
pub(crate) struct Checker {
    /// A thousandth of the em.
    pub unit: f64,
    /// The baseline, and the other heights that letters share.
    pub heights: Vec<f64>,
    pub evenness: Evenness,
    /// For each glyph, its alphabet, if it is a letter.
    pub alphabets: Vec<Option<Alphabet>>,
    pub classes: Vec<GlyphClass>,
    /// The width under which a stroke may be pinched.
    pub widest_neck: f64,
    /// Whether the font is variable, and so must keep its overlaps.
    pub is_variable: bool,
}

impl Checker {
    /// The faults of a glyph on its own, and those that show beside the rest of the font.
    pub fn check_glyph(&self, id: usize, outline: &Outline) -> Vec<(Check, Point)> {
        let mut found = self.check(outline, self.classes[id]);
        found.extend(self.alphabets[id].into_iter().flat_map(|alphabet| self.evenness.check(alphabet, outline)));
        found.sort_by_key(|&(check, _)| check);
        found
    }

    fn check(&self, outline: &Outline, class: GlyphClass) -> Vec<(Check, Point)> {
        let mut found = vec![];
        for contour in &outline.contours {
            for (a, b) in neighbours(contour) {
                found.extend(
                    self.segment(a).into_iter().chain(self.join(a, b)).filter_map(|(check, at)| Some((check, at?))),
                );
            }
            let long = |stretch: &Vec<Seg>| stretch.iter().map(Seg::length).sum::<f64>() > 150.0 * self.unit;
            let bowls = stretches(contour)
                .into_iter()
                .filter(long)
                .filter(|chain| chain[0].direction(0.0).dot(chain[chain.len() - 1].direction(1.0)) < 0.5);
            found.extend(
                bowls
                    .filter_map(|stretch| flat_spot(&stretch, 50.0 * self.unit..400.0 * self.unit))
                    .map(|at| (Check::UnevenCurvature, at)),
            );
        }
        let flattened = FlatOutline::new(outline, FLATTENING_ERROR * self.unit);
        if self.is_variable {
            found.retain(|&(_, at)| !is_buried(&flattened, at, self.unit));
        }
        let mut crossings = flattened.crossings(MOST_CROSSINGS);
        if crossings.is_empty() {
            for (contour, outside) in outline.contours.iter().zip(surroundings(outline, FLATTENING_ERROR * self.unit)) {
                // A contour outside all others runs counter-clockwise, and one within ink runs against it.
                if if outside == 0 { area(contour) < 0.0 } else { area(contour) * f64::from(outside) > 0.0 } {
                    found.push((Check::WrongDirection, contour[0].start()));
                }
            }
        }
        found.extend(self.flaws(outline, &flattened, class, !crossings.is_empty()));
        crossings.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        crossings.dedup_by(|a, b| a.distance(*b) < 2.0 * self.unit);
        if self.is_variable && !crossings.is_empty() {
            crossings.retain(|&at| is_twist(&flattened, at, outline.area(), self.unit));
            let misdirected = wrong_way(outline, self.unit).into_iter().map(|index| &outline.contours[index]);
            // One that runs with the others is a stroke that lies wholly within another.
            let holes = misdirected.filter(|contour| area(contour) * outline.area() < 0.0);
            found.extend(holes.map(|contour| (Check::WrongDirection, contour[0].start())));
        }
        found.extend(crossings.into_iter().map(|at| (Check::Crossing, at)));
        found
    }

    /// The flaws of the shape that an outline fills.
    fn flaws(
        &self,
        outline: &Outline,
        flattened: &FlatOutline,
        class: GlyphClass,
        has_crossings: bool,
    ) -> Vec<(Check, Point)> {
        // The steps and holes of shades and mosaics are meant.
        if class == GlyphClass::Tile {
            return vec![];
        }
        let is_plain = !has_crossings && outline.area() > 0.0;
        let merged = (!is_plain).then(|| prepare(outline.clone(), true, FLATTENING_ERROR * self.unit));
        if merged.as_ref().is_some_and(|merged| merged.overlaps == Overlaps::Failed) {
            return vec![];
        }
        let (outline, flattened) =
            merged.as_ref().map_or((outline, flattened), |merged| (&merged.outline, merged.flattened()));
        // The strokes of an ideograph taper, and touch each other with their tips.
        let pinches =
            (class != GlyphClass::Ideograph).then(|| flaws::pinches(outline, flattened, self.widest_neck, self.unit));
        let places = [
            (Check::Staircase, flaws::stairs(outline, self.unit)),
            (Check::Pinhole, flaws::pinholes(outline, self.unit)),
            (Check::Pinch, pinches.unwrap_or_default()),
        ];
        places.into_iter().flat_map(|(check, places)| places.into_iter().map(move |at| (check, at))).collect()
    }

    fn segment(&self, seg: &Seg) -> [(Check, Option<Point>); 5] {
        let (chord, length, middle) = (seg.chord(), seg.length(), seg.eval(0.5));
        let beyond = |p: &Point| overhang(kurbo::Rect::from_points(*p, *p), seg.start(), seg.end()) > 2.0 * self.unit;
        let drift = chord.x.abs().min(chord.y.abs());
        let tilted = seg.is_line()
            && drift > 0.0
            && drift <= (1.5 * self.unit).max(1.0)
            && length > (100.0 * drift).max(75.0 * self.unit);
        let miss = self.heights.iter().map(|height| (seg.start().y - height).abs()).fold(f64::INFINITY, f64::min);
        let astray = seg.is_line()
            && chord.y == 0.0
            && length > 30.0 * self.unit
            && miss > 0.0
            && miss <= (1.5 * self.unit).max(1.0);
        [
            (Check::MissingExtremum, seg.extrema(0).chain(seg.extrema(1)).map(|t| seg.eval(t)).find(beyond)),
            (Check::AlmostLevel, tilted.then_some(middle)),
            (Check::ShortSegment, (length < 2.0 * self.unit).then_some(middle)),
            (Check::OffAlignment, astray.then_some(middle)),
            (
                Check::BadHandle,
                (seg.kind == Kind::Cubic && length > 10.0 * self.unit && seg.has_bad_handle()).then_some(middle),
            ),
        ]
    }

    fn join(&self, a: &Seg, b: &Seg) -> [(Check, Option<Point>); 3] {
        let (u, v, at) = (a.arriving(), b.leaving(), b.start());
        let offset = u.cross(v).abs() / (u + v).length();
        // Between lines a turn is taken as meant if both are long, and beside a curve if it is 15° or more.
        let meant = if a.is_line() && b.is_line() {
            a.length().min(b.length()) > 50.0 * self.unit
        } else {
            unit(u).dot(unit(v)) < 0.966
        };
        let straight = a.is_line() && b.is_line() && u.dot(v) > 0.0 && offset <= 0.25 * self.unit;
        // The sides of a spike are still together halfway along; those of a cusp have parted.
        let narrow = unit(a.eval(0.5) - at).dot(unit(b.eval(0.5) - at)) > 0.9976;
        [
            (Check::Kink, (is_kink(u, v) && offset > self.unit && !meant).then_some(at)),
            (Check::Collinear, straight.then_some(at)),
            (Check::Spike, (narrow && u.dot(v) < 0.0).then_some(at)),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn findings(svg: &str) -> Vec<(&'static str, i32, i32)> {
        let found = Checker { unit: 1.0, heights: vec![0.0, 700.0], widest_neck: 20.0, ..Checker::default() }
            .check(&Outline::from_svg(svg), GlyphClass::Other);
        found.into_iter().map(|(check, at)| (check.name(), at.x.round() as i32, at.y.round() as i32)).collect()
    }

    #[test]
    fn a_sound_outline_has_no_findings() {
        assert_eq!(
            findings("M0 0 L200 0 C393 0 550 157 550 350 C550 543 393 700 200 700 L0 700 Z M80 80 L80 620 L300 350 Z"),
            []
        );
    }

    #[test]
    fn serifs_small_counters_tapers_and_hairlines_are_no_flaws() {
        for svg in [
            "M0 0 H300 V40 H200 V660 H300 V700 H0 V660 H100 V40 H0 Z",
            "M0 0 H300 V300 H0 Z M100 100 V170 H170 V100 Z",
            "M0 0 H100 L53 600 H47 Z",
            "M0 0 H100 V340 H500 V0 H600 V700 H500 V355 H100 V700 H0 Z",
        ] {
            assert_eq!(findings(svg), [], "{svg}");
        }
    }

    #[test]
    fn a_variable_font_may_overlap_but_not_turn_inside_out() {
        let checks = |svg: &str| {
            let found = Checker { unit: 1.0, is_variable: true, ..Checker::default() }
                .check(&Outline::from_svg(svg), GlyphClass::Other);
            std::collections::BTreeSet::from_iter(found.into_iter().map(|(check, _)| check.name()))
        };
        let stem = "M100 0 H200 V700 H100 Z";
        // The end of the bar has a short segment, which the stem hides.
        assert!(checks(&format!("{stem} M150 300 H400 V380 H151 L150 379 Z")).is_empty());
        assert_eq!(checks(&format!("{stem} M0 300 V380 H400 V300 Z")), ["crossing", "wrong-direction"].into());
        assert_eq!(checks("M0 0 L300 0 L100 300 L200 300 Z"), ["crossing"].into());
    }

    #[test]
    fn each_check_finds_its_fault_and_its_place() {
        for (svg, finding) in [
            ("M0 0 L300 0 C300 200 0 200 0 0 Z", ("missing-extremum", 150, 150)),
            ("M0 0 L300 0 L301 300 L0 300 Z", ("almost-level", 301, 150)),
            ("M0 0 L300 0 L300 100 C290 200 200 300 100 300 L0 300 Z", ("kink", 300, 100)),
            ("M0 0 L300 0 L300 299 L299 300 L0 300 Z", ("short-segment", 300, 300)),
            ("M0 0 L100 0 L300 0 L0 300 Z", ("collinear", 100, 0)),
            ("M0 0 L300 0 L0 10 Z", ("spike", 300, 0)),
            ("M0 0 L300 0 L0 200 L300 200 Z", ("crossing", 150, 100)),
            ("M0 0 L0 300 L300 0 Z", ("wrong-direction", 0, 0)),
            ("M0 0 L300 0 L300 699 L0 699 Z", ("off-alignment", 150, 699)),
            ("M0 0 L300 0 C300 0 200 300 0 300 Z", ("bad-handle", 225, 150)),
            ("M500 0 L900 0 C900 80 820 160 740 240 C660 320 580 400 500 400 Z", ("uneven-curvature", 740, 240)),
            ("M0 0 H300 V100 H250 V150 H200 V200 H150 V300 H0 Z", ("staircase", 250, 125)),
            ("M0 0 H300 V300 H0 Z M100 100 V130 H130 V100 Z", ("pinhole", 115, 115)),
            ("M0 0 H100 L55 350 L100 700 H0 L45 350 Z", ("pinch", 50, 350)),
            ("M0 0 H100 V95 H195 V195 H95 V100 H0 Z", ("pinch", 98, 98)),
        ] {
            let found = findings(svg);
            assert!(
                found.iter().any(|other| other.0 == finding.0 && (other.1 - finding.1).abs() + (other.2 - finding.2).abs() < 40),
                "{svg}: {found:?}"
            );
        }
    }
}
