//! The values in the dictionaries of a Type 1 font.

/// The program as text, up to its charstrings.
pub(super) struct Cleartext(String);

/// The constants of the `eexec` cipher, and the random bytes that it starts with.
const KEY: u16 = 55665;
const FACTOR: u16 = 52845;
const ADDEND: u16 = 22719;
const RANDOM_BYTES: usize = 4;

fn find(data: &[u8], word: &[u8]) -> Option<usize> {
    data.windows(word.len()).position(|window| window == word)
}

/// The contents of a `.pfb`'s segments, one after the other.
fn joined(mut data: &[u8]) -> Vec<u8> {
    let mut plain = vec![];
    while let &[0x80, 1 | 2, a, b, c, d, ref rest @ ..] = data {
        let (segment, after) = rest.split_at(rest.len().min(u32::from_le_bytes([a, b, c, d]) as usize));
        plain.extend(segment);
        data = after;
    }
    [&plain, data].concat()
}

impl Cleartext {
    pub fn new(data: &[u8]) -> Self {
        let data = joined(data);
        let (clear, secret) =
            data.split_at(find(&data, b"currentfile eexec").map_or(data.len(), |at| at + "currentfile eexec".len()));
        let mut secret = secret.trim_ascii_start().to_vec();
        if secret.iter().take(RANDOM_BYTES).all(u8::is_ascii_hexdigit) {
            let digits: Vec<u32> = secret.iter().filter_map(|&byte| char::from(byte).to_digit(16)).collect();
            secret = digits.as_chunks().0.iter().map(|&[high, low]| (high << 4 | low) as u8).collect();
        }
        let mut key = KEY;
        let decrypt = |&byte: &u8| {
            let plain = byte ^ (key >> 8) as u8;
            key = key.wrapping_add(byte.into()).wrapping_mul(FACTOR).wrapping_add(ADDEND);
            plain
        };
        let private: Vec<u8> = secret.iter().map(decrypt).collect();
        let private = &private[..find(&private, b"/CharStrings").unwrap_or(private.len())];
        let text: String = clear.iter().chain(private).map(|&byte| char::from(byte)).collect();
        Self(text.split(['\r', '\n']).filter(|line| !line.starts_with('%')).collect::<Vec<_>>().join("\n"))
    }

    /// What follows each mention of a key.
    fn after(&self, key: &str) -> impl Iterator<Item = &str> {
        let rests = self.0.split('/').scan(0, |at, part| Some(&self.0[std::mem::replace(at, *at + part.len() + 1)..]));
        rests
            .filter_map(move |rest| rest.strip_prefix(key))
            .filter(|rest| !rest.starts_with(char::is_alphanumeric))
            .map(str::trim_start)
    }

    /// An array of numbers, a number or a truth value.
    pub fn numbers(&self, key: &str) -> Option<Vec<f64>> {
        let number = |word: &str| match word {
            "true" | "false" => Some(f64::from(word == "true")),
            _ => word.parse().ok().filter(|number: &f64| number.is_finite()),
        };
        self.after(key).find_map(|rest| match rest.strip_prefix(['[', '{']) {
            Some(array) => array.split([']', '}']).next()?.split_whitespace().map(number).collect(),
            None => Some(vec![number(rest.split_whitespace().next()?)?]),
        })
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        self.numbers(key)?.first().copied()
    }

    /// A string, with its escapes undone.
    pub fn text(&self, key: &str) -> Option<String> {
        let mut characters = self.after(key).find_map(|rest| rest.strip_prefix('('))?.chars().peekable();
        let (mut bytes, mut depth) = (vec![], 0);
        loop {
            match characters.next()? {
                ')' if depth == 0 => {
                    return Some(crate::text::decode_latin_1(&bytes).trim().into())
                        .filter(|text: &String| !text.is_empty());
                }
                '\\' => match characters.next()? {
                    '\n' => {}
                    'n' | 'r' => bytes.push(b'\n'),
                    't' => bytes.push(b'\t'),
                    first @ '0'..='7' => {
                        let rest = std::iter::from_fn(|| characters.next_if(|c| c.is_digit(8))).take(2);
                        bytes.push([first].into_iter().chain(rest).fold(0, |sum, digit| sum << 3 | digit as u8 & 7));
                    }
                    other => bytes.push(other as u8),
                },
                other => {
                    depth += i32::from(other == '(') - i32::from(other == ')');
                    bytes.push(other as u8);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_and_numbers_are_read_as_postscript_reads_them() {
        let program = Cleartext::new(
            b"% /FSType 8\n/Notice (\\251 (a) \\(b) def /FSType 4 def /BlueValues[-10 0.5]def /StdHWx 1",
        );
        assert_eq!(program.text("Notice").unwrap(), "© (a) (b");
        assert_eq!(
            (program.number("FSType"), program.numbers("BlueValues"), program.number("StdHW")),
            (Some(4.0), Some(vec![-10.0, 0.5]), None)
        );
    }
}
