//! Keeps the words of a long book within a fixed amount of memory.

use rustc_hash::FxHashMap;

use super::page::Word;

/// The pixels of ink that are kept: about 20 pages at 300 dpi. With all that is made of them, each takes 35 bytes.
const MOST_PIXELS: usize = 12_000_000;
/// The copies of a letter that are kept at first, once not all can be. More change its mean by under 0.3 ‰ of the em.
const COPIES: usize = 300;
/// A pair needs this much fewer copies than a letter, as it gives one distance and no shape.
const COPIES_PER_PAIR: usize = 30;
/// Classes of size to an octave, so that a rare letter in a heading or a footnote does not count for the text's.
const SIZES_PER_OCTAVE: f64 = 3.0;

/// All words while they fit, and then those that have a letter or a pair of which there are few.
pub(super) struct Sample {
    words: Vec<Word>,
    pixels: usize,
    most_pixels: usize,
    /// The copies that are wanted of each letter. `None` while all are kept.
    quota: Option<usize>,
    /// By class of size, letter, and the letter after it if this is a pair.
    counts: FxHashMap<(i32, char, Option<char>), usize>,
}

impl Default for Sample {
    fn default() -> Self {
        Self { words: vec![], pixels: 0, most_pixels: MOST_PIXELS, quota: None, counts: FxHashMap::default() }
    }
}

impl Sample {
    pub fn add(&mut self, words: Vec<Word>) {
        words.into_iter().for_each(|word| self.offer(word));
        while self.pixels > self.most_pixels {
            self.quota = Some(self.quota.map_or(COPIES, |quota| quota * 3 / 4));
            self.counts.clear();
            self.pixels = 0;
            std::mem::take(&mut self.words).into_iter().for_each(|word| self.offer(word));
            if self.quota == Some(0) {
                break;
            }
        }
    }

    fn offer(&mut self, word: Word) {
        if let Some(quota) = self.quota {
            let size = (SIZES_PER_OCTAVE * libm::log2(word.letter_height)).round() as i32;
            let letters = Vec::from_iter(word.letters.iter().filter_map(|letter| letter.chars().next()));
            let singles = letters.iter().map(|&letter| ((size, letter, None), quota));
            let pairs = letters.windows(2).map(|pair| ((size, pair[0], Some(pair[1])), quota / COPIES_PER_PAIR));
            let needs = Vec::from_iter(singles.chain(pairs));
            let is_needed = needs.iter().any(|(key, quota)| self.counts.get(key).unwrap_or(&0) < quota);
            if !is_needed && word.corrections.is_empty() {
                return;
            }
            needs.into_iter().for_each(|(key, _)| *self.counts.entry(key).or_default() += 1);
        }
        self.pixels += word.pixel_count();
        self.words.push(word);
    }

    pub fn into_words(self) -> Vec<Word> {
        self.words
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scan::page::{Ink, Pixel, Place};

    fn word(text: &str) -> Word {
        Word {
            place: Place { page: 0, line: 0, word: 0 },
            words_in_line: 1,
            is_in_short_line: false,
            letters: text.chars().map(String::from).collect(),
            confidence: None,
            pieces: vec![Ink([Pixel { x: 0, y: 0, ink: 255 }; 10].into())],
            letter_height: 20.0,
            to_line: kurbo::Affine::IDENTITY,
            corrections: vec![],
        }
    }

    #[test]
    fn a_long_book_keeps_its_rare_letters_and_no_more_than_fits() {
        let mut sample = Sample { most_pixels: 2000, ..Sample::default() };
        for page in 0..100 {
            sample.add((0..50).map(|_| word("the")).chain((page == 90).then(|| word("Quiz"))).collect());
        }
        let kept = Vec::from_iter(sample.into_words().iter().map(|word| word.letters.concat()));
        assert!((100..=200).contains(&kept.len()) && kept.contains(&"Quiz".into()), "{}", kept.len());
    }
}
