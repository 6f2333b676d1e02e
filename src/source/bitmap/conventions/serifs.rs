//! Gives the serifs of a hand-drawn bitmap one form.
//!
//! A pixel or two between a serif and its stem may be a wedge, a bracket or a slab, and a free fit takes whichever is
//! a little cheaper. The font's serifs vote, and each is then drawn again in the form that won.

use kurbo::{Point, Vec2};

use super::weights as w;
use crate::anatomy::{Joined, median};
use crate::fit::evidence::Sample;
use crate::fit::params::FitParams;
use crate::outline::flip::Flip;
use crate::outline::overlap::PreparedOutline;
use crate::outline::projector::Projector;
use crate::outline::{Axis, Contour, Outline, Seg, hull, unit};
use crate::verify::{Measured, verify};

#[derive(Clone, Copy, Debug, PartialEq)]
enum SerifForm {
    /// An axis-aligned line that meets the stem in a corner.
    Slab,
    /// A sloping one.
    Wedge,
    /// A curve that runs into the stem.
    Bracket,
}

/// The most segments between a tip and its stem.
const LONGEST_FILLET: usize = 3;

/// Half a serif, in a contour that runs along its back, round its tip, through its *fillet* and on along its stem.
struct Serif {
    /// The index of the tip, and the number of segments in the fillet.
    tip: usize,
    segments: usize,
    form: SerifForm,
    /// Where the fillet starts, and where the stem would meet a slab.
    start: Point,
    corner: Point,
    /// The direction of the stem, away from the serif, and how far its line goes from the corner.
    up: Vec2,
    stem: f64,
    /// How far from the corner the fillet ends.
    height: f64,
}

impl Serif {
    fn at(contour: &Contour, tip: usize, pixel: f64, em: f64) -> Option<Self> {
        let (back, end) = (contour.before(tip), contour.seg(tip));
        let thickness = end.chord().y.abs();
        let is_tip = end.is_line()
            && end.chord().x.abs() < thickness
            && thickness <= (w::THICKEST_TIP * em).max(1.5 * pixel)
            && back.chord().cross(end.chord()) > 0.0;
        if !is_tip || !back.is_line() || back.chord().y.abs() > w::STEEPEST_BACK * back.chord().x.abs() {
            return None;
        }
        let (inwards, upwards) = (-back.chord().x.signum(), end.chord().y.signum());
        let is_stem = |seg: &Seg| seg.is_line() && seg.chord().x.abs() < w::FLATTEST_STEM * seg.chord().y * upwards;
        let most = LONGEST_FILLET.min(contour.len().saturating_sub(3));
        let segments = (1..=most).find(|count| is_stem(contour.seg(tip + count + 1)))?;
        let (first, stem) = (contour.seg(tip + 1), contour.seg(tip + segments + 1));
        // The side of the tip that is no slab's may have been tilted along with the fillet.
        let in_pixels = (thickness / pixel).round().max(1.0) * pixel;
        let y = if back.is_axis_aligned() { (end.start().y + upwards * in_pixels).round() } else { end.end().y };
        let (start, up) = (Point::new(end.end().x, y), unit(stem.chord()));
        let corner = stem.start() + up * ((y - stem.start().y) / up.y);
        let (length, height) = ((corner.x - start.x) * inwards, up.dot(stem.start() - corner));
        let is_hollow = (1..=segments).all(|k| contour.seg(tip + k).chord().y * upwards > -pixel / 2.0);
        // The back of a crossbar ends at the stem.
        let passes_stem = back.chord().x.abs() > length + pixel / 2.0;
        let stands_out = length.min((stem.start().x - start.x) * inwards);
        let is_serif = length > pixel / 2.0 && stands_out < w::LONGEST_SERIF * em && height < w::HIGHEST_BRACKET * em;
        let form = match (segments, first.is_line()) {
            (1, true) if first.is_axis_aligned() => SerifForm::Slab,
            (1, true) => SerifForm::Wedge,
            _ => SerifForm::Bracket,
        };
        let stem = up.dot(stem.end() - corner);
        (is_hollow && passes_stem && is_serif).then_some(Self { tip, segments, form, start, corner, up, stem, height })
    }

    /// A fillet that ends so far along the stem.
    fn fillet(&self, form: SerifForm, height: f64) -> Seg {
        let end = (self.corner + self.up * height).round();
        match form {
            SerifForm::Slab => Seg::line(self.start, Point::new(self.corner.x.round(), self.start.y)),
            SerifForm::Wedge => Seg::line(self.start, end),
            SerifForm::Bracket => {
                let [first, last] = [self.start, end].map(|node| node.lerp(self.corner, w::BRACKET_TENSION).round());
                Seg::cubic([self.start, Point::new(first.x, self.start.y), last, end])
            }
        }
    }

    /// The contour with another fillet. It starts at the tip.
    fn redrawn(&self, contour: &Contour, fillet: &[Seg]) -> Contour {
        let (tip, stem) = (contour.seg(self.tip), contour.seg(self.tip + self.segments + 1));
        let rest = (self.segments + 2..contour.len()).map(|k| *contour.seg(self.tip + k));
        let mut redrawn = vec![Seg::line(tip.start(), fillet[0].start())];
        redrawn.extend(fillet);
        redrawn.push(Seg::line(fillet[fillet.len() - 1].end(), stem.end()));
        redrawn.extend(rest);
        redrawn
    }
}

/// A fillet with a node where it turns back, as it does under a stem that leans over it.
fn with_extremum(fillet: Seg, params: &FitParams) -> Vec<Seg> {
    if fillet.bulge() <= params.unit {
        return vec![fillet];
    }
    let Some(t) = fillet.extrema(Axis::X as usize).next() else {
        return vec![fillet];
    };
    let [mut first, mut last] = [fillet.part(0.0, t), fillet.part(t, 1.0)].map(|part| part.map(Point::round));
    (first.p[2].x, last.p[1].x) = (first.end().x, first.end().x);
    vec![first, last]
}

fn serifs(contour: &Contour, pixel: f64, params: &FitParams) -> Vec<Serif> {
    (0..contour.len()).filter_map(|tip| Serif::at(contour, tip, pixel, 1000.0 * params.unit)).collect()
}

/// The squared pixels by which a contour misses the aims of some samples.
fn misfit(contour: &Contour, samples: &[Sample], pixel: f64) -> f64 {
    let mut projector = Projector::new(contour);
    samples.iter().map(|sample| projector.foot(sample.aim).at.distance_squared(sample.aim)).sum::<f64>()
        / (pixel * pixel)
}

/// The form of a font's serifs.
pub(crate) struct Serifs {
    form: SerifForm,
    /// How far up its stem a fillet usually reaches.
    height: f64,
    pixel: f64,
}

impl Serifs {
    /// `None` if the font has too few serifs to tell.
    pub fn learn<'a>(fits: impl Iterator<Item = &'a Outline>, pixel: f64, params: &FitParams) -> Option<Self> {
        let both_ways = |contour: &Contour| [Flip::NONE, Flip::X].map(|flip| flip.chain(contour, Vec2::ZERO));
        let contours = fits.flat_map(|fit| &fit.contours).flat_map(both_ways);
        let all: Vec<Serif> = contours.flat_map(|contour| serifs(&contour, pixel, params)).collect();
        let count = |form: SerifForm| all.iter().filter(|serif| serif.form == form).count() as f64;
        let [slabs, wedges, brackets] = [SerifForm::Slab, SerifForm::Wedge, SerifForm::Bracket].map(count);
        let form = if slabs >= w::SLAB_SHARE * all.len() as f64 {
            SerifForm::Slab
        } else if brackets >= w::BRACKET_SHARE * (brackets + wedges) {
            SerifForm::Bracket
        } else {
            SerifForm::Wedge
        };
        let height = median(all.iter().filter(|serif| serif.form == form).map(|serif| serif.height).collect())?;
        (all.len() >= w::FEWEST_SERIFS).then_some(Self { form, height, pixel })
    }

    /// The ways to draw a serif in a form that suit its pixels well enough, from the best.
    fn choices(
        &self,
        form: SerifForm,
        serif: &Serif,
        contour: &Contour,
        samples: &[Sample],
        params: &FitParams,
    ) -> Vec<Contour> {
        let (pixel, step) = (self.pixel, w::HEIGHT_STEP * self.pixel);
        let highest = (serif.stem - w::LEAST_STEM * pixel).min(2.0 * self.height.max(serif.height));
        let heights = match form {
            SerifForm::Slab => 0..=0,
            SerifForm::Wedge => 1..=(highest / step) as i32,
            SerifForm::Bracket => (w::LOWEST_BRACKET / w::HEIGHT_STEP) as i32..=(highest / step) as i32,
        };
        let around =
            hull(&[serif.fillet(SerifForm::Wedge, highest), serif.fillet(SerifForm::Slab, 0.0)]).inflate(pixel, pixel);
        let near: Vec<Sample> =
            samples.iter().filter(|sample| sample.gate != Vec2::ZERO && around.contains(sample.aim)).copied().collect();
        let most = misfit(contour, &near, pixel) + w::WORTH_OF_A_SERIF;
        let mut choices = vec![];
        for height in heights.map(|steps| f64::from(steps) * step) {
            let fillet = with_extremum(serif.fillet(form, height), params);
            let redrawn = serif.redrawn(contour, &fillet);
            let misfit = misfit(&redrawn, &near, pixel);
            if misfit <= most && fillet.iter().all(|seg| !seg.has_bad_handle() && !params.is_nick(seg)) {
                choices.push((misfit + w::UNUSUAL_HEIGHT * ((height - self.height) / pixel).powi(2), redrawn));
            }
        }
        choices.sort_by(|a, b| a.0.total_cmp(&b.0));
        choices.into_iter().map(|(_, contour)| contour).collect()
    }

    /// A fit with its serifs in the font's form, as far as the bound allows. `samples` gives those of each contour.
    pub fn evened(
        &self,
        mut fit: Measured,
        source: &PreparedOutline,
        params: &FitParams,
        samples: impl Fn(usize) -> Vec<Sample>,
    ) -> Measured {
        for index in 0..fit.outline.contours.len() {
            for flip in [Flip::NONE, Flip::X] {
                let posed = |fit: &Measured| flip.chain(&fit.outline.contours[index], Vec2::ZERO);
                let contour = posed(&fit);
                let tips: Vec<Point> =
                    serifs(&contour, self.pixel, params).iter().map(|serif| contour[serif.tip].start()).collect();
                if tips.is_empty() {
                    continue;
                }
                let samples: Vec<Sample> =
                    samples(index).into_iter().map(|sample| sample.moved(flip, Vec2::ZERO)).collect();
                for tip in tips {
                    let contour = posed(&fit);
                    let has_this_tip = |serif: &Serif| contour[serif.tip].start() == tip;
                    let Some(serif) = serifs(&contour, self.pixel, params).into_iter().find(has_this_tip) else {
                        continue;
                    };
                    let sound = |choice: Contour| {
                        let mut outline = fit.outline.clone();
                        outline.contours[index] = flip.chain(&choice, Vec2::ZERO);
                        Some(verify(source, outline, &params.bound())).filter(|attempt| attempt.faults.is_empty())
                    };
                    // Where the pixels rule out a slab, a wedge suits the font's straight serifs better than a bracket.
                    let second =
                        (self.form == SerifForm::Slab && serif.form == SerifForm::Bracket).then_some(SerifForm::Wedge);
                    let mut choices = [self.form]
                        .into_iter()
                        .chain(second)
                        .flat_map(|form| self.choices(form, &serif, &contour, &samples, params));
                    if let Some(attempt) = choices.find_map(sound) {
                        fit = attempt.fit;
                    }
                }
            }
        }
        fit
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::anatomy::GlyphClass;
    use crate::fit::Grid;
    use crate::fit::evidence::GlyphEvidence;
    use crate::outline::overlap::prepare;
    use crate::source::bitmap::glyph::BitmapGlyph;
    use crate::source::bitmap::pixels::Pixels;
    use crate::source::bitmap::reading::PixelReader;
    use crate::source::drawn::DrawnGlyph;

    /// The foot of a stem, in pixels of 30 units: its staircase, and fits with each form of serif on either side.
    const PIXELS: &str = "M0 0H330V30H270V60H210V600H120V60H60V30H0Z";
    const WEDGES: &str = "M0 0H330V30L210 60V600H120V60L0 30Z";
    const MIXED: &str = "M0 0H330V30C244 30 210 55 210 120V600H120V60L0 30Z";

    fn forms(outline: &Outline, params: &FitParams) -> Vec<SerifForm> {
        let both_ways = [Flip::NONE, Flip::X].map(|flip| flip.chain(&outline.contours[0], Vec2::ZERO));
        both_ways.iter().flat_map(|contour| serifs(contour, 30.0, params)).map(|serif| serif.form).collect()
    }

    #[test]
    fn the_serifs_vote_and_both_sides_of_a_stem_get_the_same_form() {
        let pixels = Pixels::upright(30.0, 1.0);
        let params = pixels.params(Grid::plain(1.0, 30.0));
        let [wedges, mixed] = [WEDGES, MIXED].map(Outline::from_svg);
        assert_eq!(forms(&mixed, &params), [SerifForm::Bracket, SerifForm::Wedge]);
        assert!(Serifs::learn([&mixed; 3].into_iter(), 30.0, &params).is_none());
        let source = prepare(Outline::from_svg(PIXELS), true, params.bound().flattening_error());
        let reading = PixelReader::new(pixels).read(&source.outline, &[]);
        let evidence = BitmapGlyph::new(DrawnGlyph::new(&source.outline, GlyphClass::Other, &params), pixels, reading);
        for (usual, form) in [(&mixed, SerifForm::Bracket), (&wedges, SerifForm::Wedge)] {
            let learnt = Serifs::learn([usual; w::FEWEST_SERIFS].into_iter(), 30.0, &params).unwrap();
            let fit = verify(&source, mixed.clone(), &params.bound()).fit;
            let evened = learnt.evened(fit, &source, &params, |contour| {
                evidence.samples(contour, source.outline.contours[contour].len(), 30.0)
            });
            assert_eq!(forms(&evened.outline, &params), [form; 2]);
        }
    }
}
