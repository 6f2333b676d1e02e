//! From one page and its text to words, each with its pixels and its baseline.

mod agreement;
mod baseline;
pub(super) mod image;
mod ink;
mod labels;
mod pieces;
mod rows;
mod word;

use kurbo::{Affine, Rect, Size};
use labels::{Labeller, Line};
use pieces::Pieces;
pub(super) use pieces::Pixel;
pub(super) use word::{Ink, Place, Word};

use self::image::PageFile;
use super::text::{PageText, Span, tesseract};
use crate::error::Result;
use crate::text::counted;

/// The share by which the shapes of a page and of the page that a text describes may differ, through rounding.
const SAME_SHAPE: f64 = 0.01;
/// The letters of a text from which it cannot be what OCR makes of dirt or a picture.
const REAL_TEXT: usize = 200;
/// Heights of a letter by which a line falls short of the one above it, if it ends a paragraph.
const SHORT_LINE: f64 = 4.0;
/// The letters of a word. A longer one is a row of dots, or a line of a script without spaces.
const LONGEST_WORD: usize = 64;

pub(super) enum Reading {
    Words(Vec<Word>),
    /// Why the page has none, though nothing is wrong with it or its text.
    Nothing(&'static str),
}

const BLANK: &str = "the page is blank";
const NO_TEXT: &str = "its text is empty; the page may be a photograph or a drawing";
const NO_TYPE: &str = "no type was found on the page, which may be a photograph or a drawing";

/// `index` is that of the page among all. Without a `text`, Tesseract reads it.
pub(super) fn read(file: &PageFile, index: usize, text: Option<&PageText>, language: Option<&str>) -> Result<Reading> {
    let mismatch = |cause: String| file.error(format!("its text is for another page: {cause}"));
    let grey = file.decode()?;
    let size = Size::new(grey.width().into(), grey.height().into());
    let Some(ink) = ink::ink_of(grey) else {
        return match text.map_or(0, PageText::letter_count) {
            letters @ REAL_TEXT.. => Err(mismatch(format!("it has {letters} letters, but {BLANK}"))),
            _ => Ok(Reading::Nothing(BLANK)),
        };
    };
    if text.is_some_and(|text| text.letter_count() == 0) {
        return Ok(Reading::Nothing(NO_TEXT));
    }
    let read_by_ocr =
        if text.is_none() { Some(tesseract::read(&ink, language).map_err(|cause| file.error(cause))?) } else { None };
    let (Some(text), Some(mut pieces)) = (text.or(read_by_ocr.as_ref()), Pieces::find(ink)) else {
        return Ok(Reading::Nothing(NO_TYPE));
    };
    let skew = rows::skew(&Vec::from_iter(pieces.all.iter().map(|piece| piece.bounds)));
    let labeller = Labeller::new(&pieces, skew);
    let lines = match text {
        PageText::Placed { lines, size: described } => {
            labeller.placed(&scaled(lines, *described, size).map_err(mismatch)?)
        }
        PageText::Plain(lines) => labeller.plain(lines).map_err(|found| {
            let [text, page] = [lines.len(), found].map(|count| counted(count, "line"));
            file.error(format!(
                "its text does not go line for line with it: that has {text}, and the page has {page} of type"
            ))
        })?,
    };
    let words = cut_out(lines, &mut pieces, index, skew);
    if read_by_ocr.is_none() && text.letter_count() >= REAL_TEXT {
        agreement::check(&words, text.letter_count()).map_err(|cause| mismatch(cause.into()))?;
    }
    Ok(if agreement::is_type(&words) { Reading::Words(words) } else { Reading::Nothing(NO_TYPE) })
}

/// The lines in pixels of the page. ALTO may count in tenths of a millimetre, and OCR may have seen a smaller copy.
fn scaled(lines: &[Vec<Span>], described: Option<Size>, size: Size) -> std::result::Result<Vec<Vec<Span>>, String> {
    let described = described.filter(|size| size.min_side() > 0.0).unwrap_or(size);
    let (across, down) = (size.width / described.width, size.height / described.height);
    if (across / down - 1.0).abs() > SAME_SHAPE {
        let [described, size] = [described, size].map(|size| format!("{} × {}", size.width, size.height));
        return Err(format!("that one measures {described}, and this one {size}"));
    }
    let transform = Affine::scale_non_uniform(across, down);
    let span = |span: &Span| Span { region: transform.transform_rect_bbox(span.region), ..span.clone() };
    Ok(lines.iter().map(|line| line.iter().map(span).collect()).collect())
}

fn cut_out(lines: Vec<Line>, pieces: &mut Pieces, page: usize, skew: f64) -> Vec<Word> {
    let (mut words, mut last_end) = (vec![], 0.0);
    for (line_index, line) in lines.into_iter().enumerate() {
        let boxes = Vec::from_iter(line.iter().flat_map(|word| &word.pieces).map(|&piece| pieces.all[piece].bounds));
        let Some(letter_height) = rows::letter_height(boxes.iter().copied()) else { continue };
        let (end, words_in_line) = (boxes.iter().map(|bounds| bounds.x1).fold(0.0, f64::max), line.len());
        let is_in_short_line = end < std::mem::replace(&mut last_end, end) - SHORT_LINE * letter_height;
        for (index, word) in line.into_iter().enumerate().filter(|(_, word)| word.letters.len() <= LONGEST_WORD) {
            let bounds = word.pieces.iter().map(|&piece| pieces.all[piece].bounds).reduce(|a, b| a.union(b));
            let Some(bounds) = bounds.filter(|bounds| is_word_sized(*bounds, word.letters.len(), letter_height)) else {
                continue;
            };
            let baseline::Baseline { at, slope } = baseline::at(bounds.center().x, &boxes, skew);
            let along = kurbo::Vec2::new(1.0, slope).normalize();
            let to_page = Affine::new([along.x, along.y, along.y, -along.x, at.x, at.y]);
            let taken = pieces.take(&word.pieces).into_iter().filter(|pixels| !pixels.is_empty());
            words.push(Word {
                place: Place { page, line: line_index, word: index },
                words_in_line,
                is_in_short_line,
                letters: word.letters,
                confidence: word.confidence,
                pieces: taken.map(|pixels| Ink(pixels.into())).collect(),
                letter_height,
                to_line: to_page.inverse(),
                corrections: vec![],
            });
        }
    }
    words.retain(|word| !word.pieces.is_empty());
    words
}

/// OCR reads words into pictures and rules too. A real one has no more than a bracket's height, and a long dash's width
/// for each letter.
fn is_word_sized(bounds: Rect, letters: usize, letter_height: f64) -> bool {
    let skewed = 0.2 * bounds.width();
    bounds.height() < 4.0 * letter_height + skewed && bounds.width() < 4.0 * letter_height * letters as f64
}
