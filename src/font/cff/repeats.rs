//! Finds the sequences of operands and operators that repeat among charstrings.
//!
//! The suffixes that start at a token are sorted, eight bytes at a time. Each range of suffixes with a
//! common prefix is a repeat. A repeat that always follows the same byte is part of a longer one, and
//! is passed over; that keeps the sort from taking quadratic time on glyphs that are alike.

use rayon::prelude::*;

use super::operands::{END, token_size};

/// The longest repeat, in bytes.
const LONGEST: usize = 4000;
/// The most repeats that are weighed.
const MOST: usize = 400_000;
/// Bytes that must follow the last charstring, so that a key can be read anywhere.
pub(super) const PADDING: usize = 16;

pub(super) struct Repeat {
    /// Where one copy starts.
    pub start: u32,
    pub length: u32,
    pub count: u32,
    /// One more than the index of the longest repeat that is a prefix of this one, or zero.
    pub prefix: u32,
    /// Where its range starts among the sorted suffixes.
    rank: u32,
}

impl Repeat {
    /// The bytes saved if every copy became a call of three bytes.
    fn promise(&self) -> i64 {
        i64::from(self.count) * (i64::from(self.length) - 3) - i64::from(self.length) - 2
    }
}

pub(super) fn tokens(text: &[u8]) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), |&at| text.get(at).map(|&first| at + token_size(first)))
        .take_while(|&at| at < text.len())
}

/// The repeats from the shortest, and for each byte one more than the index of the longest that starts there.
pub(super) fn find(text: &[u8]) -> (Vec<Repeat>, Vec<u32>) {
    let body = &text[..text.len() - PADDING];
    let bucket = |at: usize| usize::from(text[at]) << 8 | usize::from(text[at + 1]);
    let mut ends = vec![0u32; 1 << 16];
    tokens(body).for_each(|at| ends[bucket(at)] += 1);
    let total = ends.iter_mut().fold(0, |sum, end| sum + std::mem::replace(end, sum));
    let mut suffixes = vec![0u32; total as usize];
    for at in tokens(body) {
        suffixes[ends[bucket(at)] as usize] = at as u32;
        ends[bucket(at)] += 1;
    }
    let (mut rest, mut start, mut buckets) = (suffixes.as_mut_slice(), 0, vec![]);
    for end in ends {
        let (group, tail) = rest.split_at_mut((end - start) as usize);
        if group.len() > 1 {
            buckets.push((start, group));
        }
        (rest, start) = (tail, end);
    }
    // Small fonts have short calls to spare, so they can use repeats that promise nothing.
    let least = if text.len() < 1 << 21 { -2 } else { 2 };
    let search = |(rank, group): (u32, &mut [u32])| {
        let mut shared = vec![0; group.len()];
        sort(text, group, &mut shared, 2);
        ranges(text, group, &shared, rank, least)
    };
    let mut repeats: Vec<Repeat> = buckets.into_par_iter().flat_map_iter(search).collect();
    if repeats.len() > MOST {
        repeats.select_nth_unstable_by_key(MOST, |repeat| (-repeat.promise(), repeat.rank, repeat.length));
        repeats.truncate(MOST);
        repeats.shrink_to_fit();
    }
    repeats.par_sort_unstable_by_key(|repeat| (repeat.length, repeat.rank));
    let mut longest = vec![0; text.len()];
    for (index, repeat) in repeats.iter_mut().enumerate() {
        repeat.prefix = longest[repeat.start as usize];
        for &at in &suffixes[repeat.rank as usize..][..repeat.count as usize] {
            longest[at as usize] = index as u32 + 1;
        }
    }
    (repeats, longest)
}

/// The byte before a suffix, or `None` at the start of a charstring.
fn before(text: &[u8], at: u32) -> Option<u8> {
    text.get((at as usize).wrapping_sub(1)).copied().filter(|&byte| byte != END)
}

/// Sorts suffixes that agree in `depth` bytes, and notes how many bytes each shares with the one before it.
fn sort(text: &[u8], group: &mut [u32], shared: &mut [u16], depth: usize) {
    let key =
        |at: u32| text.get(at as usize + depth..).and_then(<[u8]>::first_chunk).map_or(0, |&b| u64::from_be_bytes(b));
    let mut keyed: Vec<(u64, u32)> = group.iter().map(|&at| (key(at), at)).collect();
    keyed.sort_unstable();
    for (i, &(key, at)) in keyed.iter().enumerate() {
        group[i] = at;
        if let Some(&(last_key, _)) = keyed[..i].last() {
            shared[i] = (depth + (key ^ last_key).leading_zeros() as usize / 8) as u16;
        }
    }
    drop(keyed);
    let mut start = 0;
    while start < group.len() {
        let end = start + 1 + shared[start + 1..].iter().take_while(|&&n| usize::from(n) == depth + 8).count();
        let (same, first) = (&mut group[start..end], start);
        start = end;
        if same.len() > 1 && depth + 16 < LONGEST {
            let lead = before(text, same[0]);
            let (_, open) = whole_tokens(text, same[0], depth + 8);
            if open && (lead.is_none() || same.iter().any(|&at| before(text, at) != lead)) {
                sort(text, same, &mut shared[first..end], depth + 8);
            }
        }
    }
}

/// The length of the whole tokens among `length` bytes, and whether the charstring goes on after them.
fn whole_tokens(text: &[u8], start: u32, length: usize) -> (usize, bool) {
    let (text, mut at) = (&text[start as usize..], 0);
    while at + token_size(text[at]) <= length {
        if text[at] == END {
            return (at + 1, false);
        }
        at += token_size(text[at]);
    }
    (at, true)
}

/// The repeats among sorted suffixes that promise to save `least` bytes.
fn ranges(text: &[u8], group: &[u32], shared: &[u16], rank: u32, least: i64) -> Vec<Repeat> {
    let mut repeats = vec![];
    // How often the byte before has changed, up to each suffix.
    let (mut changes, mut lead) = (vec![0u32; group.len()], before(text, group[0]));
    for i in 1..group.len() {
        let now = before(text, group[i]);
        changes[i] = changes[i - 1] + u32::from(now.is_none() || now != lead);
        lead = now;
    }
    let mut open: Vec<(u16, usize)> = vec![(0, 0)];
    for i in 1..=group.len() {
        let (depth, mut first) = (shared.get(i).copied().unwrap_or(0), i - 1);
        while let Some((closed, from)) = open.pop_if(|&mut (top, _)| top > depth) {
            first = from;
            let outer = depth.max(open.last().map_or(0, |&(top, _)| top));
            let (start, count) = (group[from], (i - from) as u32);
            let mut repeat = Repeat { start, length: closed.into(), count, prefix: 0, rank: rank + from as u32 };
            let worth = |repeat: &Repeat| repeat.promise() >= least || (repeat.length == 3 && count > 40);
            if changes[i - 1] != changes[from] && (worth(&repeat) || count > 40) {
                let (length, _) = whole_tokens(text, start, closed.into());
                repeat.length = length as u32;
                if repeat.length > outer.max(2).into() && worth(&repeat) {
                    repeats.push(repeat);
                }
            }
        }
        if open.last().is_some_and(|&(top, _)| top < depth) {
            open.push((depth, first));
        }
    }
    repeats
}
