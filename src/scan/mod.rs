//! From scanned pages and their text to the outlines, certainty and spacing of a typeface. Nothing here knows about
//! fitting. `docs/reviving.md` explains the method.
//!
//! There are three systems of coordinates. The *page* has the scan's pixels, with y down. The *line* has y up from the
//! baseline of a word, and the same pixels unless the type is large. The font has 1,000 units to the em.

mod corrections;
mod faces;
mod gaps;
mod letters;
mod mean;
mod page;
mod patch;
mod pictures;
mod review;
mod sample;
mod spacing;
mod statistics;
mod style;
mod text;
mod typeface;

use std::path::{Path, PathBuf};

use corrections::Correction;
pub(crate) use faces::Doubt;
use faces::FoundFace;
pub(crate) use page::image::PageFile;
use page::image::{MOST_PAGES, MOST_PIXELS};
use page::{Reading, Word};
pub(crate) use pictures::{CopyPicture, Picture};
use sample::Sample;
use style::Style;
use text::PageText;
pub(crate) use typeface::{EM, ScannedGlyph, Typeface};

use crate::anatomy::median;
use crate::error::{Error, Result, Setting, past_limit};
use crate::font::loss::Losses;
use crate::parallel::{Watch, each_glyph};
use crate::text::counted;

/// Pixels. Letters that are higher are compared at this height, which tells them apart as well and takes less time.
const WORKING_HEIGHT: f64 = 30.0;
/// The size of the largest type, in that of the usual. The mean of one larger initial could fill the memory.
const LARGEST_TYPE: f64 = 12.0;
/// The share of the letters that must be found in some face. With fewer, those that agree do so by chance.
const LEAST_READ: f64 = 0.15;
/// The letters in the words that stand for a face in a list.
const SAMPLE_LETTERS: usize = 24;

/// Pages with their text, of which the images have not been decoded yet.
#[derive(Clone, Debug)]
pub(crate) struct Pages {
    pub files: Vec<PageFile>,
    /// One for each page, or none at all.
    texts: Vec<PageText>,
}

/// One of the faces on the pages.
pub(crate) struct FaceSummary {
    pub style: &'static str,
    pub pixels_per_em: f64,
    pub letters: usize,
    /// Some of its words.
    pub sample: String,
}

/// What was found on the pages.
pub(crate) struct Scan {
    pub typeface: Typeface,
    /// From the commonest down.
    pub faces: Vec<FaceSummary>,
    /// The text of the corrections.
    pub corrections: Option<String>,
    pub warnings: Vec<String>,
}

impl Pages {
    /// `texts` has a file for each of `images`, or is empty.
    pub fn open(images: &[PathBuf], texts: &[PathBuf]) -> Result<Self> {
        if images.is_empty() {
            return Err(Error::Options("no pages were given".into()));
        }
        if !texts.is_empty() && texts.len() != images.len() {
            let (images, texts) = (counted(images.len(), "file"), counted(texts.len(), "text"));
            return Err(Error::Options(format!(
                "there are {images} of pages and {texts}; give one text for each, or none"
            )));
        }
        let mut pages = Self { files: vec![], texts: vec![] };
        for (index, image) in images.iter().enumerate() {
            let files = PageFile::all_in(image)?;
            if pages.files.len() + files.len() > MOST_PAGES {
                return Err(past_limit!(
                    "{}: with it there are more than the limit of {MOST_PAGES} pages",
                    image.display()
                ));
            }
            if let Some(path) = texts.get(index) {
                let texts = text::read(path)?;
                if texts.len() != files.len() {
                    let (text, found) = (counted(texts.len(), "page"), files.len());
                    return Err(Error::page(
                        path,
                        format!("it is the text of {text}, but {} has {found}", image.display()),
                    ));
                }
                pages.texts.extend(texts);
            }
            pages.files.extend(files);
        }
        Ok(pages)
    }

    /// Revives the `face`-th commonest face, from 0. `watch` counts pages.
    pub fn scan(&self, face: usize, language: Option<&str>, corrections: Option<&Path>, watch: Watch) -> Result<Scan> {
        let (text, listed) = corrections.map(corrections::read).transpose()?.unzip();
        let listed = listed.unwrap_or_default();
        let mut warnings = vec![];
        let mut words = self.words(language, &listed, &mut warnings, watch)?;
        let height = median(words.iter().map(|word| word.letter_height).collect()).unwrap_or(WORKING_HEIGHT);
        words.retain(|word| word.letter_height <= LARGEST_TYPE * height);
        let scale = (WORKING_HEIGHT / height).min(1.0);
        words.iter_mut().for_each(|word| word.to_line = word.to_line.then_scale(scale));

        let found = faces::find(&words, watch)?;
        let styles = Vec::from_iter(found.iter().map(|found| Style::of(&found.face)));
        let summary = |(found, style): (&FoundFace, &Style)| FaceSummary {
            style: style.name(&styles[0]),
            pixels_per_em: style.em / scale,
            letters: found.letter_count(),
            sample: sample_words(found, &words),
        };
        let faces = Vec::from_iter(found.iter().zip(&styles).map(summary));
        if face >= faces.len() && !faces.is_empty() {
            let list = Vec::from_iter(
                faces.iter().enumerate().map(|(index, face)| format!("{index} {} ({:?})", face.style, face.sample)),
            );
            return Err(Error::choice(
                Setting::Face,
                format!("there is no face {face}; the faces are {}", list.join(", ")),
            ));
        }
        let typeface = found.get(face).map(|found| Typeface::of(found, &styles[face], &words));
        let letters: usize = words.iter().map(|word| word.letters.len()).sum();
        let is_read = faces.iter().map(|face| face.letters).sum::<usize>() as f64 >= LEAST_READ * letters as f64;
        let Some(typeface) = typeface.filter(|typeface| is_read && !typeface.glyphs.is_empty()) else {
            let cause =
                "too few letters could be told apart; they may be joined or too small, or the text be for another page";
            return Err(self.files[0].error(cause));
        };
        if let Some(path) = corrections {
            let copies = found.iter().flat_map(|found| &found.words).flat_map(|read| &read.copies);
            let applied = Vec::from_iter(copies.filter_map(|copy| copy.correction));
            let idle = listed.iter().map(|correction| correction.line).filter(|line| !applied.contains(line));
            warnings.lost(&format!("these lines of {} name no copy that was found", path.display()), idle);
        }
        Ok(Scan { typeface, faces, corrections: text, warnings })
    }

    /// Reads the pages side by side, but never more pixels at once than one page may have.
    fn words(
        &self,
        language: Option<&str>,
        corrections: &[Correction],
        warnings: &mut Vec<String>,
        watch: Watch,
    ) -> Result<Vec<Word>> {
        let largest = self.files.iter().map(|file| file.pixels).max().unwrap_or(1);
        let at_once = (MOST_PIXELS / largest.max(1)).clamp(1, 64) as usize;
        let (mut sample, mut empty) = (Sample::default(), vec![]);
        for (batch, files) in self.files.chunks(at_once).enumerate() {
            let readings = each_glyph(files.len(), |offset| {
                let index = batch * at_once + offset;
                watch.check()?;
                let reading = page::read(&files[offset], index, self.texts.get(index), language)?;
                watch.step().map(|()| reading)
            })?;
            for (file, reading) in files.iter().zip(readings) {
                match reading {
                    Reading::Words(mut words) => {
                        words.iter_mut().for_each(|word| word.take_corrections(corrections, file));
                        sample.add(words);
                    }
                    Reading::Nothing(cause) => empty.push((file, cause)),
                }
            }
        }
        // A book has blank pages and plates.
        if empty.len() == self.files.len() {
            return Err(empty[0].0.error(empty[0].1));
        }
        warnings.lost("these pages have no type", empty.iter().map(|(file, _)| file.name()));
        Ok(sample.into_words())
    }
}

fn sample_words(found: &FoundFace, words: &[Word]) -> String {
    let mut sample = vec![];
    for read in &found.words {
        sample.push(words[read.word].letters.concat());
        if sample.concat().chars().count() >= SAMPLE_LETTERS {
            break;
        }
    }
    text::in_reading_order(&sample)
}
