//! Turns a number into bits, and gives each bit its contexts.

use super::coder::Coder;
use super::model::{Contexts, FEATURES, mix};

/// A number's size is under 2 to this power.
pub(super) const MOST_BITS: u32 = 40;
pub(super) const MOST_GUESSES: usize = 16;

pub(super) fn hash(values: &[i64]) -> i64 {
    values.iter().fold(0, |hash, &value| mix(hash, value)).into()
}

/// A number's sign and rough size.
pub(super) fn class(value: i64) -> i64 {
    i64::from(64 - value.unsigned_abs().leading_zeros()) * value.signum()
}

/// The bits of a number's code, from the lowest: not zero; negative; a one for each binary digit after the
/// first, and a zero; then those digits from the highest.
#[inline]
fn bits_of(value: i64) -> u128 {
    let digits = value.unsigned_abs().max(1).ilog2().min(MOST_BITS);
    let rest = value.unsigned_abs().reverse_bits() >> (63 - digits) >> 1;
    u128::from(value != 0) | u128::from(value < 0) << 1 | ((1 << digits) - 1) << 2 | u128::from(rest) << (3 + digits)
}

/// The guesses at a number that its bits so far have borne out, from the likeliest.
pub(super) struct Guesses {
    codes: [u64; MOST_GUESSES],
    count: usize,
    /// The bits in which the codes differ.
    disputed: u64,
    /// The bit of the codes that comes next, or zero past their end.
    place: u64,
}

impl Guesses {
    #[inline]
    pub fn new(values: impl IntoIterator<Item = i64>) -> Self {
        let mut guesses = Self { codes: [0; MOST_GUESSES], count: 0, disputed: 0, place: 1 };
        values.into_iter().take(MOST_GUESSES).for_each(|value| guesses.keep(bits_of(value) as u64, true));
        guesses
    }

    /// Adds a code if it is `wanted`, with no branch to mispredict.
    #[inline]
    fn keep(&mut self, code: u64, wanted: bool) {
        self.codes[self.count] = code;
        self.disputed |= (code ^ self.codes[0]) * u64::from(wanted);
        self.count += usize::from(wanted);
    }

    /// What they say of the next bit: 0 for nothing, and else the first one's bit and whether all agree.
    #[inline]
    fn advice(&self) -> i64 {
        let (first, agreed) = (self.codes[0] & self.place != 0, self.disputed & self.place == 0);
        i64::from(self.count > 0) * (1 + i64::from(first) + 2 * i64::from(agreed))
    }

    #[inline]
    fn follow(&mut self, bit: bool) {
        if self.disputed & self.place == 0 {
            self.count *= usize::from((self.codes[0] & self.place != 0) == bit);
            self.disputed *= u64::from(self.count > 0);
        } else {
            self.disputed = 0;
            for index in 0..std::mem::take(&mut self.count) {
                let code = self.codes[index];
                self.keep(code, (code & self.place != 0) == bit);
            }
        }
        self.place <<= 1;
    }
}

pub(super) fn none() -> [Guesses; 2] {
    [Guesses::new([]), Guesses::new([])]
}

pub(super) fn each(values: [i64; 2]) -> [Guesses; 2] {
    values.map(|value| Guesses::new([value]))
}

/// Codes a number under two lists of guesses and eight contexts. A flag is the first bit of a number.
#[inline]
pub(super) fn code(
    coder: &mut impl Coder,
    field: u32,
    given: [i64; FEATURES - 2],
    mut guesses: [Guesses; 2],
    value: i64,
    is_flag: bool,
) -> Option<i64> {
    let mut seeds = [0; FEATURES];
    (0..FEATURES).for_each(|k| seeds[k] = mix(mix(field, k as i64), if k < 2 { 0 } else { given[k - 2] }));
    let (mut rest, mut path) = (bits_of(value), 1);
    let mut next = |phase: i64| {
        let mut contexts: Contexts = seeds;
        contexts.iter_mut().for_each(|context| *context = mix(*context, path));
        (0..2).for_each(|k| contexts[k] = mix(seeds[k], guesses[k].advice() + 5 * phase));
        let bit = coder.bit(&contexts, rest & 1 != 0)?;
        guesses.iter_mut().for_each(|guesses| guesses.follow(bit));
        (rest, path) = (rest >> 1, (2 * path + i64::from(bit)) & 0xFFFF_FFFF);
        Some(bit)
    };
    let nonzero = next(0)?;
    if !nonzero || is_flag {
        return Some(nonzero.into());
    }
    let (negative, mut digits) = (next(1)?, 0);
    while next(2 + digits.min(7))? {
        digits = Some(digits + 1).filter(|&digits| digits < MOST_BITS.into())?;
    }
    let size = (0..digits).try_fold(1, |size, done| {
        Some(2 * size + i64::from(next(10 + 4 * done.min(5) + (digits - done - 1).min(3))?))
    })?;
    Some(if negative { -size } else { size })
}
