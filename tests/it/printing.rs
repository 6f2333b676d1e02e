//! Prints pages from the sample fonts, and writes their text as OCR would.

use std::io::Cursor;

use ab_glyph_rasterizer::{Rasterizer, point};
use glyphfit::kurbo::{Affine, BezPath, PathSeg, Rect, Shape};
use image::{GrayImage, ImageFormat};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};
use skrifa::raw::TableProvider;

use crate::support::{CALADEA, font, id_of, outline, random, sample};

pub const PIXELS_PER_EM: f64 = 44.0;

/// Lines that have every small letter several times, and few capitals.
pub const PROSE: [&str; 8] = [
    "the quick brown fox jumps over the lazy dog and then",
    "rests in the shade of the old stone wall near the river",
    "where five dozen ducks quack and jostle for a next turn",
    "on the water in the long and hazy hours of the morning",
    "Nothing here is quite as it was when the mill was new",
    "and the men came over the hill in their sixties to join",
    "the work that is done in an hour on a machine these days",
    "so the fox has the whole of the valley to itself again",
];

/// How a run of text is printed.
#[derive(Clone, Copy)]
pub struct Type {
    pub font: &'static str,
    /// As a share of the usual size.
    pub size: f64,
    /// The change in x for each unit of y.
    pub slant: f64,
    /// Ems that are added to each advance.
    pub tracking: f64,
    /// The advance of every letter in ems, if they have one.
    pub pitch: Option<f64>,
}

pub const ROMAN: Type = Type { font: CALADEA, size: 1.0, slant: 0.0, tracking: 0.0, pitch: None };

pub struct Page {
    /// Each line has words, each with its box on the page.
    pub lines: Vec<Vec<(String, Rect)>>,
    paths: Vec<BezPath>,
    skew: Affine,
    size: [u32; 2],
}

impl Page {
    /// The size is in ems, and the skew in degrees.
    pub fn new(width: f64, height: f64, skew: f64) -> Self {
        let size = [width, height].map(|ems| (ems * PIXELS_PER_EM) as u32);
        Self { lines: vec![], paths: vec![], skew: Affine::rotate(skew.to_radians()), size }
    }

    pub fn of(lines: &[&str], face: Type) -> Self {
        let mut page = Self::new(38.0, 1.3 * lines.len() as f64 + 4.0, 0.5);
        page.set(lines, face, [2.0, 2.0]);
        page
    }

    /// Sets lines from a place in ems, without kerning.
    pub fn set(&mut self, lines: &[&str], face: Type, [left, top]: [f64; 2]) {
        let data = sample(face.font);
        let em = f64::from(font(&data).head().unwrap().units_per_em());
        let metrics = font(&data).glyph_metrics(Size::unscaled(), LocationRef::default());
        let advance = |letter: char| f64::from(metrics.advance_width(id_of(&data, letter).into()).unwrap()) / em;
        for (row, line) in lines.iter().enumerate() {
            let (mut x, mut words) = (0.0, vec![]);
            for word in line.split(' ') {
                let first = self.paths.len();
                for letter in word.chars() {
                    let width = face.pitch.unwrap_or(advance(letter)) + face.tracking;
                    let in_line = Affine::new([1.0, 0.0, face.slant, -1.0, x + 0.5 * (width - advance(letter)), 0.0]);
                    let on_page =
                        Affine::translate((left, top + 1.3 * face.size * row as f64)) * Affine::scale(face.size);
                    let transform =
                        self.skew * Affine::scale(PIXELS_PER_EM) * on_page * in_line * Affine::scale(1.0 / em);
                    self.paths.push(transform * outline(&data, id_of(&data, letter)));
                    x += width;
                }
                let bounds = self.paths[first..].iter().map(Shape::bounding_box).reduce(|a, b| a.union(b));
                words.push((word.to_owned(), bounds.unwrap().expand()));
                x += face.pitch.unwrap_or(0.3);
            }
            self.lines.push(words);
        }
    }

    /// The grey scan, with grain.
    pub fn grey(&self) -> GrayImage {
        let [width, height] = self.size;
        let (mut rasterizer, at) = (Rasterizer::new(width as usize, height as usize), |p: glyphfit::kurbo::Point| {
            point(p.x as f32, p.y as f32)
        });
        for seg in self.paths.iter().flat_map(BezPath::segments) {
            let cubic = PathSeg::to_cubic(&seg);
            rasterizer.draw_cubic(at(cubic.p0), at(cubic.p1), at(cubic.p2), at(cubic.p3));
        }
        let (mut image, mut next) = (GrayImage::new(width, height), random(7));
        rasterizer.for_each_pixel_2d(|x, y, ink| {
            image.put_pixel(x, y, [(225.0 - 200.0 * ink.min(1.0)) as u8 + next(16) as u8].into())
        });
        image
    }

    pub fn png(&self) -> Vec<u8> {
        encoded(&self.grey().into(), ImageFormat::Png)
    }

    /// Changes what the text says of the first word that is `printed`.
    pub fn misread(&mut self, printed: &str, read: &str) {
        self.lines.iter_mut().flatten().find(|(word, _)| word == printed).unwrap().0 = read.into();
    }

    pub fn plain(&self) -> String {
        self.lines.iter().map(|line| joined(line).0 + "\n").collect()
    }

    fn marked_up(&self, line: impl Fn(&str, Rect, String) -> String, word: impl Fn(&str, Rect) -> String) -> String {
        let words = |words: &[(String, Rect)]| words.iter().map(|(text, bounds)| word(text, *bounds)).collect();
        self.lines.iter().map(|found| line(&joined(found).0, joined(found).1, words(found))).collect()
    }

    pub fn hocr(&self) -> String {
        let bbox = |Rect { x0, y0, x1, y1 }| format!("bbox {x0} {y0} {x1} {y1}");
        let lines = self.marked_up(
            |_, bounds, words| format!("<span class='ocr_line' title='{}'>{words}</span>\n", bbox(bounds)),
            |text, bounds| format!("<span class='ocrx_word' title='{}; x_wconf 90'>{text}</span> ", bbox(bounds)),
        );
        let [width, height] = self.size;
        format!(
            "<!DOCTYPE html>\n<html><body><div class='ocr_page' title='bbox 0 0 {width} {height}'>{lines}</div></body></html>"
        )
    }

    /// In units of half a pixel.
    pub fn alto(&self) -> String {
        let place = |bounds: Rect| {
            let [x, y, width, height] =
                [bounds.x0, bounds.y0, bounds.width(), bounds.height()].map(|pixels| 2.0 * pixels);
            format!("HPOS='{x}' VPOS='{y}' WIDTH='{width}' HEIGHT='{height}'")
        };
        let lines = self.marked_up(
            |_, bounds, words| format!("<TextLine {}>{words}</TextLine>\n", place(bounds)),
            |text, bounds| format!("<String CONTENT='{text}' {}/><SP/>", place(bounds)),
        );
        let [width, height] = self.size.map(|pixels| 2 * pixels);
        format!(
            "<alto xmlns='http://www.loc.gov/standards/alto/ns-v4#'><Layout><Page WIDTH='{width}' HEIGHT='{height}'>{lines}</Page></Layout></alto>"
        )
    }

    /// With whole lines only, as transcription programs write it.
    pub fn page_xml(&self) -> String {
        let line = |text: &str, Rect { x0, y0, x1, y1 }, _| {
            format!(
                "<TextLine><Coords points='{x0},{y0} {x1},{y0} {x1},{y1} {x0},{y1}'/><TextEquiv><Unicode>{text}</Unicode></TextEquiv></TextLine>\n"
            )
        };
        let ([width, height], lines) = (self.size, self.marked_up(line, |_, _| String::new()));
        format!("<?xml version='1.0'?><PcGts><Page imageWidth='{width}' imageHeight='{height}'>{lines}</Page></PcGts>")
    }
}

fn joined(words: &[(String, Rect)]) -> (String, Rect) {
    words.iter().cloned().reduce(|a, b| (format!("{} {}", a.0, b.0), a.1.union(b.1))).unwrap()
}

pub fn encoded(image: &image::DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(vec![]);
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// A TIFF file of black and white pages in Group 4. A fax machine fills its bytes from the low bit.
pub fn group_4(pages: &[GrayImage], is_from_fax: bool) -> Vec<u8> {
    let (mut file, mut link) = (b"II*\0\0\0\0\0".to_vec(), 4);
    for page in pages {
        let mut encoder = fax::encoder::Encoder::new(fax::VecWriter::new());
        for row in page.chunks(page.width() as usize) {
            let colours = row.iter().map(|&grey| if grey < 140 { fax::Color::Black } else { fax::Color::White });
            encoder.encode_line(colours, page.width() as u16).unwrap();
        }
        let (data, start) = (encoder.finish().unwrap().finish(), file.len() as u32);
        file.extend(data.iter().map(|byte| if is_from_fax { byte.reverse_bits() } else { *byte }));
        file.resize(file.len().next_multiple_of(2), 0);
        let directory = file.len() as u32;
        file[link..link + 4].copy_from_slice(&directory.to_le_bytes());
        let (width, height, fill_order) = (page.width(), page.height(), 1 + u32::from(is_from_fax));
        // The width and the height, one bit, Group 4, white as 0, the order of bits, and one strip.
        let tags = [
            (256, width),
            (257, height),
            (258, 1),
            (259, 4),
            (262, 0),
            (266, fill_order),
            (273, start),
            (278, height),
            (279, data.len() as u32),
        ];
        file.extend((tags.len() as u16).to_le_bytes());
        for (tag, value) in tags {
            let kind: u32 = if [258, 259, 262, 266].contains(&tag) { 3 } else { 4 };
            file.extend([tag | kind << 16, 1, value].map(u32::to_le_bytes).concat());
        }
        link = file.len();
        file.extend([0; 4]);
    }
    file
}
