//! Faults that a type designer would mend. `docs/audit.md` gives each threshold and its reason.

use kurbo::Point;

use super::check::Check;
use super::curvature::{flat_spot, stretches};
use super::evenness::{Alphabet, Evenness};
use crate::outline::overlap::MOST_CROSSINGS;
use crate::outline::trace::Trace;
use crate::outline::{Kind, Outline, Seg, area, is_kink, neighbours, overhang, unit};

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
}

impl Checker {
    /// The faults of a glyph on its own, and those that show beside the rest of the font.
    pub fn check_glyph(&self, id: usize, outline: &Outline) -> Vec<(Check, Point)> {
        let mut found = self.check(outline);
        found.extend(self.alphabets[id].into_iter().flat_map(|alphabet| self.evenness.check(alphabet, outline)));
        found.sort_by_key(|&(check, _)| check);
        found
    }

    fn check(&self, outline: &Outline) -> Vec<(Check, Point)> {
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
                .filter(|s| s[0].direction(0.0).dot(s[s.len() - 1].direction(1.0)) < 0.5);
            found.extend(
                bowls
                    .filter_map(|stretch| flat_spot(&stretch, 50.0 * self.unit..400.0 * self.unit))
                    .map(|at| (Check::UnevenCurvature, at)),
            );
        }
        let trace = Trace::new(outline, 0.05 * self.unit);
        let mut crossings = trace.crossings(MOST_CROSSINGS);
        if crossings.is_empty() {
            for (contour, outside) in outline.contours.iter().zip(trace.surroundings()) {
                // A contour outside all others runs counter-clockwise, and one within ink runs against it.
                if if outside == 0 { area(contour) < 0.0 } else { area(contour) * f64::from(outside) > 0.0 } {
                    found.push((Check::WrongDirection, contour[0].start()));
                }
            }
        }
        crossings.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        crossings.dedup_by(|a, b| a.distance(*b) < 2.0 * self.unit);
        found.extend(crossings.into_iter().map(|at| (Check::Crossing, at)));
        found.sort_by_key(|&(check, _)| check);
        found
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
        let found =
            Checker { unit: 1.0, heights: vec![0.0, 700.0], ..Checker::default() }.check(&Outline::from_svg(svg));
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
        ] {
            let found = findings(svg);
            assert!(
                found.iter().any(|f| f.0 == finding.0 && (f.1 - finding.1).abs() + (f.2 - finding.2).abs() < 40),
                "{svg}: {found:?}"
            );
        }
    }
}
