//! Averages the copies of a letter on a finer grid than the scan's, and finds the contour of that mean.

use kurbo::{Affine, Point, Rect, Vec2};

use super::faces::LetterCopy;
use super::page::Word;
use super::patch::Patch;
use crate::outline::pixels::Bitmap;
use crate::outline::{Contour, Outline, area, polygon};

/// Pixels of a mean to one of the scan. Its edges are found between them, so more would show nothing new.
const ZOOM: f64 = 4.0;
/// The most pixels of a mean to one of a line, which bounds the work for large type.
const MOST_ZOOM: f64 = 8.0;
/// Pixels of the scan: the width of the Gaussian that smooths the steps of one copy, and what hundreds still need.
const SMOOTHING: [f64; 2] = [0.75, 0.3];
/// Pixels of a line around the template, for the blur to run out in.
const MARGIN: f64 = 3.0;
/// Square pixels of the scan. A smaller contour is grain, or a crumb of the next letter.
const SMALLEST_CONTOUR: f64 = 2.0;
/// Pixels of the scan: the width of the unsharp mask. The scanner, the wandering of the ink and our own smoothing
/// together blur by about this, which shortens serifs and breaks hairlines.
const BLUR: f64 = 1.2;
/// The strength of that mask. A stronger one brings out the steps of a letter that has few copies.
const SHARPENING: f32 = 1.2;

/// The share of the copies that have ink at each place.
pub(super) struct Mean {
    pub image: Patch,
    /// Its pixels to one of a line.
    pub zoom: f64,
    /// Its pixels to one of the scan.
    scan_pixel: f64,
}

impl Mean {
    /// Each copy comes with its origin on the page. `bounds` holds their ink, in the line and from the origin.
    /// The edges of the mean are moved inwards by `spread`.
    ///
    /// This is kernel regression: each pixel of a copy is a sample of the letter at one point. Copies fall differently
    /// on the pixels, so the more there are, the narrower the kernel can be.
    pub fn of(copies: &[(&Word, &LetterCopy, Point)], bounds: Rect, spread: f64) -> Self {
        let scale = copies[0].0.scale();
        let zoom = (ZOOM / scale).min(MOST_ZOOM);
        let mut ink = Patch::covering(bounds.inflate(MARGIN, MARGIN).scale_from_origin(zoom));
        let mut samples = ink.clone();
        for &(word, copy, origin) in copies {
            let to_mean = word.to_line.then_translate(-(word.to_line * origin).to_vec2()).then_scale(zoom);
            for pixel in copy.ink.0.iter() {
                ink.splat(to_mean * pixel.centre(), f32::from(pixel.ink) / 255.0);
            }
            let on_page = to_mean.inverse().transform_rect_bbox(ink.bounds()).expand();
            for y in on_page.y0 as i32..on_page.y1 as i32 {
                for x in on_page.x0 as i32..on_page.x1 as i32 {
                    samples.splat(to_mean * Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5), 1.0);
                }
            }
        }
        let scan_pixel = zoom * scale;
        let smoothing = scan_pixel * (SMOOTHING[0] / libm::pow(copies.len() as f64, 0.25)).max(SMOOTHING[1]);
        let samples = samples.blurred(smoothing);
        let image = ink.blurred(smoothing).map(|x, y, ink| ink / samples.at(x, y).max(1e-6));
        let soft = image.blurred(BLUR * scan_pixel);
        let image = image.map(|x, y, ink| ink + SHARPENING * (ink - soft.at(x, y)));
        let thinning = (spread * zoom) as f32;
        let image = image.map(|x, y, ink| ink - thinning * image.gradient(x, y).length_squared().sqrt() as f32);
        Self { image, zoom, scan_pixel }
    }

    /// The contour at half ink, in the line and from the origin.
    pub fn outline(&self) -> Outline {
        let Patch { left, bottom, width, height, .. } = self.image;
        let bitmap = Bitmap::from_fn(width, height, |x, y| self.image.values[y * width + x] > 0.5);
        let steps =
            bitmap.outline(|x, y| Point::new(f64::from(left) + x as f64 - 0.5, f64::from(bottom) + y as f64 - 0.5));
        let mut contours = Vec::from_iter(steps.contours.iter().map(|steps| self.between_pixels(steps)));
        contours.retain(|contour| area(contour).abs() > SMALLEST_CONTOUR * self.scan_pixel * self.scan_pixel);
        Outline { contours }.transformed(Affine::scale(1.0 / self.zoom))
    }

    /// Marching squares: moves the middle of each pixel's side to where the ink is half, between that pixel and the
    /// next.
    fn between_pixels(&self, steps: &Contour) -> Contour {
        let ink = |at: Point| f64::from(self.image.at(at.x.round() as i32, at.y.round() as i32));
        let mut points: Vec<Point> = vec![];
        for side in steps {
            let along = (side.end() - side.start()).normalize();
            let outwards = Vec2::new(along.y, -along.x);
            for step in 0..side.length().round() as u32 {
                let inside = side.start() + along * (f64::from(step) + 0.5) - 0.5 * outwards;
                let point = inside + outwards * (ink(inside) - 0.5) / (ink(inside) - ink(inside + outwards));
                // The mean is smooth over a pixel of it at least.
                if points.last().is_none_or(|last| last.distance(point) > 0.99) {
                    points.push(point);
                }
            }
        }
        polygon(&points)
    }
}
