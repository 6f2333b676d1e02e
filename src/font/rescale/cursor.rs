//! Scales the lengths of a table where they stand. No subtable is packed again, so no offset can overflow.

use std::ops::Range;

use rustc_hash::FxHashSet;

/// Fields that may be scaled for each byte of a table. Subtables that overlap could claim billions.
const WORK_FOR_BYTE: usize = 16;

/// The whole length nearest to one. Halves go away from zero, whatever the errors of arithmetic.
pub(crate) fn whole(length: f64) -> i32 {
    (length * (1.0 + 1e-12)).round() as i32
}

/// Each method gives `None` if the table is malformed, or a length no longer fits its field.
pub(super) struct Rescaler<'a> {
    source: &'a [u8],
    pub scaled: Vec<u8>,
    pub factor: f64,
    seen: FxHashSet<usize>,
    work: usize,
}

impl<'a> Rescaler<'a> {
    pub fn new(source: &'a [u8], factor: f64) -> Self {
        Self { source, scaled: source.to_vec(), factor, seen: FxHashSet::default(), work: WORK_FOR_BYTE * source.len() }
    }

    pub fn source(&self, from: usize) -> Option<&'a [u8]> {
        self.source.get(from..)
    }

    /// Counts some work against the limit.
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.work = self.work.checked_sub(work)?;
        Some(())
    }

    /// The unsigned number of `size` bytes at an offset.
    pub fn number(&mut self, at: usize, size: usize) -> Option<usize> {
        self.spend(1)?;
        Some(self.source.get(at..at + size)?.iter().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    }

    pub fn word(&mut self, at: usize) -> Option<usize> {
        self.number(at, 2)
    }

    pub fn signed(&mut self, at: usize, size: usize) -> Option<i64> {
        let unused = 64 - 8 * size;
        Some((self.number(at, size)? as i64) << unused >> unused)
    }

    /// Stores a value in `size` bytes, if it lies in their range.
    pub fn put(&mut self, at: usize, size: usize, value: i64, range: Range<i64>) -> Option<()> {
        self.scaled[at..at + size].copy_from_slice(&value.to_be_bytes()[8 - size..]);
        range.contains(&value).then_some(())
    }

    pub fn length(&mut self, at: usize) -> Option<()> {
        let scaled = whole(self.signed(at, 2)? as f64 * self.factor);
        self.put(at, 2, scaled.into(), -0x8000..0x8000)
    }

    pub fn unsigned_length(&mut self, at: usize) -> Option<()> {
        let scaled = whole(self.word(at)? as f64 * self.factor);
        self.put(at, 2, scaled.into(), 0..0x10000)
    }

    /// A length that must not vanish, as that of a rule.
    pub fn thickness(&mut self, at: usize) -> Option<()> {
        let given = self.signed(at, 2)?;
        self.put(at, 2, i64::from(whole(given as f64 * self.factor)).max(given.min(1)), -0x8000..0x8000)
    }

    /// Scales the subtable that an offset of `size` bytes gives from `base`, unless there is none or it is done.
    pub fn follow_wide(
        &mut self,
        base: usize,
        at: usize,
        size: usize,
        scale: impl FnOnce(&mut Self, usize) -> Option<()>,
    ) -> Option<()> {
        let offset = self.number(at, size)?;
        if offset == 0 { Some(()) } else { scale(self, base + offset) }
    }

    pub fn follow(&mut self, base: usize, at: usize, scale: impl FnOnce(&mut Self, usize) -> Option<()>) -> Option<()> {
        self.follow_wide(base, at, 2, scale)
    }

    /// Whether a large subtable is met for the first time.
    pub fn is_new(&mut self, at: usize) -> bool {
        self.seen.insert(at)
    }

    /// Visits the records of `size` bytes that follow their count.
    pub fn records(
        &mut self,
        count_at: usize,
        size: usize,
        visit: impl FnMut(&mut Self, usize) -> Option<()>,
    ) -> Option<()> {
        let count = self.word(count_at)?;
        self.each(count_at + 2, count, size, visit)
    }

    pub fn each(
        &mut self,
        first: usize,
        count: usize,
        size: usize,
        mut visit: impl FnMut(&mut Self, usize) -> Option<()>,
    ) -> Option<()> {
        (0..count).filter(|_| size > 0).try_for_each(|index| visit(self, first + index * size))
    }

    /// Scales the subtables of a list of offsets from `base` that follows its count.
    pub fn list(&mut self, base: usize, count_at: usize, scale: impl Fn(&mut Self, usize) -> Option<()>) -> Option<()> {
        self.records(count_at, 2, |own, at| own.follow(base, at, &scale))
    }
}
