//! The heights of a face, and whether a copy stands where its letter must.

use kurbo::Rect;
use unicode_normalization::UnicodeNormalization;

use crate::scan::statistics::weighted_median;

const X_HIGH: &str = "acemnorsuvwxzαεικνοπστυωавгежзиклмнопстхчшыьэюя";
const ASCENDING: &str = "bdhkl";
const DESCENDING: &str = "gpqy";
/// The figures that descend in an old style.
const OLD_STYLE_LOW: &str = "34579";
/// The x-height as a share of the capitals' height, for a face that has only one of them. Text faces have 0.6 to 0.75.
const USUAL_X_HEIGHT: f64 = 0.68;
/// X-heights by which two letters of one height may differ: an overshoot, and the pointed top of an A.
const SAME_HEIGHT: f64 = 0.1;

/// From the baseline. Each is known if the face has some letters that show it.
#[derive(Clone, Copy, Default)]
pub(in crate::scan) struct Heights {
    pub x_height: Option<f64>,
    pub ascender: Option<f64>,
    pub descender: Option<f64>,
    pub capital: Option<f64>,
    /// The top of the figures, if they are lining ones.
    pub figure: Option<f64>,
    /// The x-height, or what stands for it in a face or a script that has none.
    pub unit: f64,
}

impl Heights {
    /// From each letter's label, box and number of copies.
    pub fn of(letters: &[(&str, Rect, usize)]) -> Self {
        let usual = |is_member: &dyn Fn(char) -> bool, edge: fn(&Rect) -> f64| {
            let members = letters.iter().filter(|(label, ..)| single(label).is_some_and(is_member));
            // The root keeps one common letter from outvoting all the others.
            weighted_median(members.map(|(_, bounds, copies)| (edge(bounds), (*copies as f64).sqrt())).collect())
        };
        let (top, bottom) = (|bounds: &Rect| bounds.y1, |bounds: &Rect| bounds.y0);
        let x_height = usual(&|letter| X_HIGH.contains(letter), top);
        let capital = usual(&|letter| letter.is_uppercase() && !has_accent(letter), top);
        let any = usual(&char::is_alphanumeric, Rect::height).or(usual(&|_| true, Rect::height));
        let unit = x_height.or(capital.or(any).map(|height| USUAL_X_HEIGHT * height)).unwrap_or(1.0).max(1.0);
        let is_low = |letter| OLD_STYLE_LOW.contains(letter);
        let are_lining = usual(&is_low, bottom).is_some_and(|bottom| bottom > -SAME_HEIGHT * unit - 1.0);
        Self {
            x_height,
            ascender: usual(&|letter| ASCENDING.contains(letter), top),
            descender: usual(&|letter| DESCENDING.contains(letter), bottom),
            capital,
            figure: if are_lining { usual(&|letter| letter.is_ascii_digit(), top) } else { None },
            unit,
        }
    }

    /// Whether a box in the line suits a label. It does not if a small capital, a superior figure or a letter of
    /// another size was read as the text's own, or one letter as another.
    pub fn suit(&self, label: &str, bounds: Rect) -> bool {
        let Some(letter) = single(label) else { return true };
        let (top, bottom, unit) = (bounds.y1, bounds.y0, self.unit);
        let slack = SAME_HEIGHT * unit + 0.8;
        let is_near = |value: f64, height: Option<f64>, slacks: f64| {
            height.is_none_or(|height| (value - height).abs() <= slacks * slack)
        };
        let stands = bottom.abs() <= slack;
        let is_tall = self
            .x_height
            .zip(self.ascender)
            .is_none_or(|(low, high)| top > 0.6 * low + 0.4 * high - 0.5 && top < high + 2.0 * slack);
        match letter {
            'z' => is_near(top, self.x_height, 1.0),
            'f' | 'ſ' => is_near(top, self.ascender, 1.5),
            'i' | 't' => stands && top > unit,
            'j' => is_near(bottom, self.descender, 2.0) && top > unit,
            _ if X_HIGH.contains(letter) => stands && is_near(top, self.x_height, 1.0),
            _ if ASCENDING.contains(letter) => stands && is_near(top, self.ascender, 1.0),
            _ if DESCENDING.contains(letter) => {
                is_near(bottom, self.descender, 2.0) && is_near(top, self.x_height, 2.5)
            }
            'A'..='Z' => {
                is_tall && is_near(top, self.capital, 1.0) && (stands || (bottom < 0.0 && "JQ".contains(letter)))
            }
            '0'..='9' if self.figure.is_some() => stands && is_near(top, self.figure, 1.0) && is_tall,
            '0'..='2' => stands && (is_tall || is_near(top, self.x_height, 1.5)),
            '6' | '8' => stands && is_tall,
            '3'..='9' => (stands && is_tall) || (bottom < -slack && is_near(top, self.x_height, 2.5)),
            '.' => stands && top < 0.55 * unit,
            ',' => bottom < -0.05 * unit && top < 0.6 * unit && top > 0.0,
            ':' => stands && is_near(top, Some(unit), 2.5),
            ';' => bottom < -0.05 * unit && is_near(top, Some(unit), 2.5),
            '!' | '?' | '&' => stands && top > unit,
            '-' | '–' | '—' => bottom > 0.1 * unit && top < 1.1 * unit && bounds.width() > 0.8 * bounds.height(),
            '\'' | '"' | '‘' | '’' | '“' | '”' => bottom > 0.45 * unit,
            '(' | ')' | '[' | ']' | '{' | '}' => bottom < slack && top > 1.1 * unit,
            _ if letter.is_uppercase() => top > 1.1 * unit,
            _ => !letter.is_alphanumeric() || bounds.height() > 0.3 * unit,
        }
    }
}

/// The character of a label that has only one.
pub(in crate::scan) fn single(label: &str) -> Option<char> {
    label.parse().ok()
}

fn has_accent(letter: char) -> bool {
    letter.nfd().count() > 1
}
