//! What the HTML report shows of scanned pages.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use image::codecs::png::PngEncoder;
use serde::Serialize;

use super::revival::Revival;
use crate::scan::{CopyPicture, PageFile, Picture, Scan};

/// The most bytes of copies that a report holds. A Latin font has a twentieth of that.
const ROOM: usize = 12 << 20;

#[derive(Serialize)]
pub(crate) struct Pictures {
    revival: Revival,
    /// In the order of `revival.glyphs`.
    means: Vec<Png>,
    /// For each of `revival.glyphs`, and then for each of `revival.left_out`.
    copies: Vec<Vec<ShownCopy>>,
    /// A line of a page, and its text.
    line: Option<(Png, String)>,
    /// The text of the corrections that were applied, to which the page adds.
    corrections: Option<String>,
}

#[derive(Serialize)]
struct Png {
    base64: String,
    /// The least x and y, and the greatest: in font units for a mean, and else in pixels of the page.
    bounds: [f64; 4],
}

#[derive(Serialize)]
struct ShownCopy {
    picture: Png,
    file: String,
    page: Option<usize>,
    at: [f64; 2],
    word: String,
    used: bool,
}

impl Png {
    fn of(Picture { image, bounds }: &Picture) -> Self {
        let mut bytes = vec![];
        image.write_with_encoder(PngEncoder::new(&mut bytes)).expect("a picture has pixels, and memory can be written");
        Self {
            base64: STANDARD.encode(bytes),
            bounds: [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(super::rounded),
        }
    }
}

impl Pictures {
    /// `first_id` is the index in the font of the first scanned glyph.
    pub fn new(revival: &Revival, scan: &Scan, pages: &[PageFile], first_id: usize) -> Self {
        let glyphs = revival.glyphs.iter().map(|glyph| &scan.typeface.glyphs[glyph.id - first_id]);
        let shown = |copy: &CopyPicture| ShownCopy {
            picture: Png::of(&copy.picture),
            file: pages[copy.page].file_name(),
            page: pages[copy.page].number,
            at: [copy.at.x, copy.at.y],
            word: copy.word.clone(),
            used: copy.is_used,
        };
        let (mut copies, mut size) = (vec![], 0);
        for strip in
            glyphs.clone().map(|glyph| &glyph.shown).chain(scan.typeface.left_out.iter().map(|left| &left.shown))
        {
            let strip = if size < ROOM { Vec::from_iter(strip.iter().map(shown)) } else { vec![] };
            size += strip.iter().map(|copy| copy.picture.base64.len()).sum::<usize>();
            copies.push(strip);
        }
        Self {
            revival: revival.clone(),
            means: glyphs.map(|glyph| Png::of(&glyph.mean)).collect(),
            copies,
            line: scan.typeface.line.as_ref().map(|line| (Png::of(&line.picture), line.text.clone())),
            corrections: scan.corrections.clone(),
        }
    }
}
