//! Compares two fonts as the autohinter draws them at text sizes.
//!
//! On Linux, ChromeOS and Android, a font without hints is fitted to the pixels by FreeType's light autohinter, or by
//! its port in `skrifa`. That rounds what it reads of the points, so a change far within the bound can move a whole
//! pixel.

use ab_glyph_rasterizer::Rasterizer;
use kurbo::{BezPath, PathEl, Point, Rect};
use skrifa::outline::autohint::{GlyphStyles, SCRIPT_CLASSES, ScriptGroup};
use skrifa::{DrawMemory, FontRef, HintOptions, MetadataProvider, PathSink, RasterTarget, ScalerFont};

use crate::error::{Error, Result};
use crate::font::Font;
use crate::font::sfnt::ttf;
use crate::font::tables::Tables;
use crate::parallel::{Watch, each_glyph};

/// Pixels per em: each size of running text, and the usual ones of headings.
const SIZES: [f32; 11] = [10.0, 11.0, 12.0, 13.0, 14.0, 15.0, 16.0, 17.0, 18.0, 20.0, 24.0];
/// The sizes at which a variable font's bold is compared too.
const BOLD_SIZES: [f32; 4] = [13.0, 14.0, 16.0, 20.0];
const BOLD: (&str, f32) = ("wght", 700.0);
/// The share of its ink by which a pixel may change. A reader can find a change of a half, and FreeType's pixels differ
/// from these by up to a tenth in each font.
const MOST_CHANGE: f32 = 0.35;
/// Pixels by which the chords of a curve may miss it.
const FLATNESS: f64 = 0.03;
/// A drawing with more pixels is no text, and is not compared.
const MOST_PIXELS: f64 = 250_000.0;

/// A font as readers have seen it.
pub(crate) struct Autohinted {
    file: Vec<u8>,
    font: skrifa::Font,
    /// Whether its boxes are those of TrueType's points, which a result can keep exactly.
    has_point_boxes: bool,
}

/// A glyph that is drawn differently, and where, in font units.
pub(crate) struct Difference {
    pub id: usize,
    pub place: Rect,
}

#[derive(Default)]
struct PathPen(BezPath);

impl PathSink for PathPen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, control_x: f32, control_y: f32, x: f32, y: f32) {
        self.0.quad_to((control_x, control_y), (x, y));
    }

    fn curve_to(&mut self, first_x: f32, first_y: f32, second_x: f32, second_y: f32, x: f32, y: f32) {
        self.0.curve_to((first_x, first_y), (second_x, second_y), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}

/// A glyph that cannot be drawn is empty, as it is on the screen.
fn draw(scaler: &ScalerFont, id: usize) -> BezPath {
    let mut pen = PathPen::default();
    let drawn = scaler.outline((id as u32).into()).map(|outline| outline.draw(DrawMemory::Scratch, &mut pen));
    if matches!(drawn, Some(Ok(_))) { pen.0 } else { BezPath::new() }
}

/// The ink in each pixel of a frame. As in FreeType, overlapping contours add up.
fn coverage(path: &BezPath, frame: Rect) -> Vec<f32> {
    let mut rasterizer = Rasterizer::new(frame.width() as usize, frame.height() as usize);
    let in_frame = |p: Point| ab_glyph_rasterizer::point((p.x - frame.x0) as f32, (p.y - frame.y0) as f32);
    let (mut start, mut last) = (Point::ZERO, Point::ZERO);
    kurbo::flatten(path, FLATNESS, |element| {
        if let PathEl::MoveTo(to) = element {
            (start, last) = (to, to);
        } else {
            let to = element.end_point().unwrap_or(start);
            rasterizer.draw_line(in_frame(last), in_frame(to));
            last = to;
        }
    });
    let mut pixels = Vec::with_capacity(frame.area() as usize);
    rasterizer.for_each_pixel(|_, ink| pixels.push(ink.min(1.0)));
    pixels
}

/// The box of the pixels that differ.
fn changed_pixels(before: &BezPath, after: &BezPath) -> Option<Rect> {
    let frame = before.control_box().union(after.control_box()).inflate(1.0, 1.0).expand();
    if before == after || frame.area() > MOST_PIXELS {
        return None;
    }
    let (pairs, width) = (coverage(before, frame).into_iter().zip(coverage(after, frame)), frame.width() as usize);
    let changed = pairs.enumerate().filter(|(_, (a, b))| (a - b).abs() > MOST_CHANGE).map(|(index, _)| index);
    let pixel = |index: usize| Rect::from_origin_size(((index % width) as f64, (index / width) as f64), (1.0, 1.0));
    Some(changed.map(pixel).reduce(|a, b| a.union(b))? + frame.origin().to_vec2())
}

/// The autohinter at each size that is compared.
fn scalers(font: &skrifa::Font, is_variable: bool) -> Vec<ScalerFont> {
    let hinted = |font: &skrifa::Font, size: f32| {
        ScalerFont::hinted(font.clone(), size, HintOptions::auto().with_target(RasterTarget::Light))
    };
    let mut scalers = Vec::from(SIZES.map(|size| hinted(font, size)));
    if is_variable {
        let bold = font.instance_builder().variations([BOLD]).build();
        scalers.extend(BOLD_SIZES.map(|size| hinted(&bold, size)));
    }
    scalers
}

fn parse(file: Vec<u8>) -> Result<skrifa::Font> {
    skrifa::Font::new(file, 0).ok_or_else(|| Error::Internal("the autohinter cannot read the font".into()))
}

impl Autohinted {
    pub fn new(tables: &Tables) -> Result<Self> {
        let file = tables.assemble();
        Ok(Self { font: parse(file.clone())?, file, has_point_boxes: tables.has(b"glyf") })
    }

    /// Which of these glyphs a TrueType `result` draws differently, or gives another box.
    pub fn differences(&self, result: &Font, ids: &[usize], watch: Watch) -> Result<Vec<Difference>> {
        let fonts = [&self.font, &parse(ttf::write(result, false)?)?];
        let [before, after] = fonts.map(|font| scalers(font, result.is_variable()));
        let unscaled = fonts.map(|font| ScalerFont::force_unhinted(font.clone(), None));
        let found = each_glyph(ids.len(), |index| {
            let id = ids[index];
            watch.check()?;
            let [old_box, new_box] = unscaled.each_ref().map(|scaler| draw(scaler, id).control_box());
            if self.has_point_boxes && old_box != new_box {
                return Ok(Some(Difference { id, place: old_box }));
            }
            // The largest size comes first, as it tells the place best.
            let at_size = |(before, after): (&ScalerFont, &ScalerFont)| {
                let pixel = f64::from(result.units_per_em) / f64::from(before.ppem()?);
                Some(changed_pixels(&draw(before, id), &draw(after, id))?.inflate(1.0, 1.0).scale_from_origin(pixel))
            };
            Ok(before.iter().zip(&after).rev().find_map(at_size).map(|place| Difference { id, place }))
        })?;
        Ok(found.into_iter().flatten().collect())
    }

    /// For each glyph, whether its segments are put on the pixel grid. Ideographs and icons get a gentler autohinter.
    pub fn snapped_glyphs(&self, count: usize) -> Vec<bool> {
        let styles = FontRef::new(&self.file).map(|font| GlyphStyles::new(&font.outline_glyphs()));
        let group = |id: usize| Some(styles.as_ref().ok()?.get((id as u32).into())?.style_class()?.script.group);
        (0..count).map(|id| group(id) == Some(ScriptGroup::Default)).collect()
    }

    /// The glyphs from which the autohinter learns the zones and stem widths of all others.
    pub fn reference_glyphs(&self) -> Vec<usize> {
        let texts = SCRIPT_CLASSES
            .iter()
            .flat_map(|script| script.blues.iter().map(|&(text, _)| text).chain([script.std_chars]));
        let charmap = self.font.charmap();
        texts
            .flat_map(str::chars)
            .filter_map(|letter| charmap.map_unicode(letter))
            .map(|id| id.to_u32() as usize)
            .collect()
    }
}
