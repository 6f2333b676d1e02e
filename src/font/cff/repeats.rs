//! Finds the sequences of operands and operators that repeat among charstrings.
//!
//! The suffixes that start at a token are sorted, eight bytes at a time. Each range of suffixes with a
//! common prefix is a repeat. A repeat that always follows the same byte is part of a longer one, and
//! is passed over; that keeps the sort from taking quadratic time on glyphs that are alike.

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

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

/// The number of values of the first two bytes of a suffix, by which the suffixes are sorted first.
const BUCKETS: usize = 1 << 16;
/// The large buckets lie together, so in longer tasks one thread would be left with them.
const BUCKETS_IN_TASK: usize = 32;

fn bucket(text: &[u8], at: usize) -> usize {
    usize::from(text[at]) << 8 | usize::from(text[at + 1])
}

/// Numbers that several threads fill in, each at places of its own.
fn shared_zeros(count: usize) -> Vec<AtomicU32> {
    (0..count).into_par_iter().with_min_len(1 << 16).map(|_| AtomicU32::new(0)).collect()
}

/// The suffixes in the order of their buckets, and where each bucket ends. Each thread takes one of the `shares`.
fn in_buckets(text: &[u8], shares: &[Range<usize>]) -> (Vec<u32>, Vec<u32>) {
    let starts = |share: &Range<usize>| {
        let first = share.start;
        tokens(&text[share.clone()]).map(move |at| first + at)
    };
    let count = |share: &Range<usize>| {
        let mut counts = vec![0u32; BUCKETS];
        starts(share).for_each(|at| counts[bucket(text, at)] += 1);
        counts
    };
    // Each share's counts become its next free place in each bucket.
    let (mut places, mut total, mut ends) = (shares.par_iter().map(count).collect::<Vec<_>>(), 0, vec![0; BUCKETS]);
    for (bucket, end) in ends.iter_mut().enumerate() {
        places.iter_mut().for_each(|counts| total += std::mem::replace(&mut counts[bucket], total));
        *end = total;
    }
    let suffixes = shared_zeros(total as usize);
    shares.par_iter().zip(places).for_each(|(share, mut places)| {
        for at in starts(share) {
            let place = &mut places[bucket(text, at)];
            suffixes[*place as usize].store(at as u32, Relaxed);
            *place += 1;
        }
    });
    (suffixes.into_iter().map(AtomicU32::into_inner).collect(), ends)
}

/// The repeats from the shortest, and for each byte one more than the index of the longest that starts there.
/// `shares` cut the text, less its padding, between charstrings.
pub(super) fn find(text: &[u8], shares: &[Range<usize>]) -> (Vec<Repeat>, Vec<u32>) {
    let (mut suffixes, ends) = in_buckets(text, shares);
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
    let mut repeats: Vec<Repeat> =
        buckets.into_par_iter().with_max_len(BUCKETS_IN_TASK).flat_map_iter(search).collect();
    if repeats.len() > MOST {
        repeats.select_nth_unstable_by_key(MOST, |repeat| (-repeat.promise(), repeat.rank, repeat.length));
        repeats.truncate(MOST);
        repeats.shrink_to_fit();
    }
    repeats.par_sort_unstable_by_key(|repeat| (repeat.length, repeat.rank));
    // Repeats that start with different bytes share no suffix, so each thread takes some of the buckets.
    let (longest, threads) = (shared_zeros(text.len()), rayon::current_num_threads());
    let mut tasks: Vec<Vec<(u32, &mut Repeat)>> = (0..threads).map(|_| vec![]).collect();
    for (number, repeat) in (1..).zip(&mut repeats) {
        tasks[bucket(text, repeat.start as usize) % threads].push((number, repeat));
    }
    tasks.into_par_iter().for_each(|task| {
        for (number, repeat) in task {
            repeat.prefix = longest[repeat.start as usize].load(Relaxed);
            for &at in &suffixes[repeat.rank as usize..][..repeat.count as usize] {
                longest[at as usize].store(number, Relaxed);
            }
        }
    });
    (repeats, longest.into_iter().map(AtomicU32::into_inner).collect())
}

/// The byte before a suffix, or `None` at the start of a charstring.
fn before(text: &[u8], at: u32) -> Option<u8> {
    text.get((at as usize).wrapping_sub(1)).copied().filter(|&byte| byte != END)
}

/// Sorts suffixes that agree in `depth` bytes, and notes how many bytes each shares with the one before it.
fn sort(text: &[u8], group: &mut [u32], shared: &mut [u16], depth: usize) {
    let key = |at: u32| {
        text.get(at as usize + depth..).and_then(<[u8]>::first_chunk).map_or(0, |&bytes| u64::from_be_bytes(bytes))
    };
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
