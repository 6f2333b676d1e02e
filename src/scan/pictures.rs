//! What a report shows of the pages: means, copies and a line.

use image::GrayImage;
use kurbo::{Affine, Point, Rect};

use super::mean::Mean;
use super::page::{Ink, Word};

/// Ink on white, and the box that it fills.
#[derive(Clone)]
pub(crate) struct Picture {
    pub image: GrayImage,
    pub bounds: Rect,
}

/// One copy as it is on its page.
#[derive(Clone)]
pub(crate) struct CopyPicture {
    /// Its box is in pixels of the page.
    pub picture: Picture,
    /// The index of its page.
    pub page: usize,
    /// A pixel in its ink, by which a correction can name it.
    pub at: Point,
    pub word: String,
    /// Whether it is part of a mean.
    pub is_used: bool,
}

impl Picture {
    /// Some ink of a page, of which there is a pixel at least.
    pub(super) fn of_ink(ink: &Ink) -> Self {
        let bounds = ink.bounds(Affine::IDENTITY).inflate(2.0, 2.0);
        let mut image = GrayImage::from_pixel(bounds.width() as u32, bounds.height() as u32, [255].into());
        for pixel in ink.0.iter().filter(|pixel| bounds.contains(pixel.centre())) {
            let at = pixel.centre() - bounds.origin();
            image.put_pixel(at.x as u32, at.y as u32, [255 - pixel.ink].into());
        }
        Self { image, bounds }
    }

    /// `to_font` leads from the line, with the mean's origin at 0. Only its scale and its shift are followed.
    pub(super) fn of_mean(mean: &Mean, to_font: Affine) -> Self {
        let patch = &mean.image;
        let grey = |x: u32, y: u32| {
            [(255.5 - 255.0 * patch.values[(patch.height - 1 - y as usize) * patch.width + x as usize]) as u8].into()
        };
        let bounds = patch.bounds().inflate(0.5, 0.5).scale_from_origin(1.0 / mean.zoom);
        let size = bounds.size() * to_font.as_coeffs()[0];
        Self {
            image: GrayImage::from_fn(patch.width as u32, patch.height as u32, grey),
            bounds: Rect::from_center_size(to_font * bounds.center(), size),
        }
    }
}

impl CopyPicture {
    pub(super) fn new(word: &Word, ink: &Ink, is_used: bool) -> Self {
        // The middle of its thickest part is far from any other letter.
        let inside = Vec::from_iter(ink.inside());
        let candidates = crate::parallel::spread(inside.len(), 16).map(|index| inside[index]);
        let at = candidates.max_by_key(|at| inside.iter().filter(|other| other.distance_squared(*at) < 6.0).count());
        let at = at.unwrap_or_default().floor();
        Self { picture: Picture::of_ink(ink), page: word.place.page, at, word: word.letters.concat(), is_used }
    }
}
