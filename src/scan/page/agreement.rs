//! Tells whether a text is that of a page, and whether the page has type at all.

use std::collections::BTreeMap;

use kurbo::Rect;

use super::word::Word;

/// The words, or the pairs of equal letters, from which their share tells something.
const TELLING: usize = 20;
/// The share of the pairs of equal letters that have one size. The right text gives over 0.8, and another under 0.4.
const AGREEING_PAIRS: f64 = 0.55;
/// The share of the longer words that may have a space in them. The boxes of another page give over a half.
const SPLIT_WORDS: f64 = 0.3;
/// The narrowest word space, in heights of a letter.
const SPACE: f64 = 0.45;
/// The confidence from which OCR has read a word, and not guessed at it.
const READ: f64 = 0.6;
/// The letters in such words that a page of type has at least.
const FEWEST_READ: usize = 8;

/// OCR finds a few short words in any picture, but is sure of none.
pub(super) fn is_type(words: &[Word]) -> bool {
    let read = words.iter().filter(|word| word.letters.len() > 1 && word.confidence >= Some(READ));
    words.iter().any(|word| word.confidence.is_none())
        || read.map(|word| word.letters.len()).sum::<usize>() >= FEWEST_READ
}

/// `letters` are those of the whole text. The error says how the two differ.
pub(super) fn check(words: &[Word], letters: usize) -> Result<(), &'static str> {
    if 4 * words.iter().map(|word| word.letters.len()).sum::<usize>() < letters {
        return Err("the page has no type where its words should be");
    }
    let boxes = |word: &Word| Vec::from_iter(word.stacks(&word.pieces).iter().map(|stack| stack.bounds(word.to_line)));
    let words = Vec::from_iter(words.iter().map(|word| (word, boxes(word))));
    let (clean, others): (Vec<_>, Vec<_>) = words.iter().partition(|(word, boxes)| boxes.len() == word.letters.len());
    let is_split = |(word, boxes): &(&Word, Vec<Rect>)| {
        let spaces = boxes.windows(2).filter(|pair| pair[1].x0 - pair[0].x1 > SPACE * word.letter_height).count();
        // A letterspaced word has nothing but spaces.
        boxes.len() != word.letters.len() && spaces > 0 && 2 * spaces < boxes.len()
    };
    let are_split = Vec::from_iter(words.iter().filter(|(word, _)| word.letters.len() > 4).map(is_split));

    // Each line of a specimen may be another face. But there most words are clean, and give pairs enough in their line.
    let is_by_line = clean.len() > others.len();
    let (mut have_one_size, mut last_boxes) = (vec![], BTreeMap::new());
    for (word, boxes) in clean {
        for (letter, bounds) in word.letters.iter().zip(boxes) {
            if let Some(last) = last_boxes.insert((letter, is_by_line.then_some(word.place.line)), bounds) {
                let difference = (bounds.width() - last.width()).abs().max((bounds.height() - last.height()).abs());
                have_one_size.push(difference <= 1.2 + 0.06 * word.letter_height);
            }
        }
    }
    if share(&are_split).is_some_and(|share| share > SPLIT_WORDS) {
        Err("its words do not end where those on the page do")
    } else if share(&have_one_size).is_some_and(|share| share < AGREEING_PAIRS) {
        Err("its letters are not those that are printed there")
    } else {
        Ok(())
    }
}

fn share(findings: &[bool]) -> Option<f64> {
    (findings.len() >= TELLING).then(|| findings.iter().filter(|&&holds| holds).count() as f64 / findings.len() as f64)
}
