//! Finds the runs of links that are cheaper stored once, such as serifs and the ends of strokes.
//!
//! Every run that repeats is a candidate. Its price is the cost of naming it, plus its share of the cost
//! of storing it. Each shape takes its cheapest reading at those prices, the uses set new prices, and so on.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::shape::{Basis, EXACT, LONGEST_PHRASE, Phrase, PhraseUse, Shape, Word};

/// The rounds of reading and pricing. More change next to nothing.
const ROUNDS: usize = 6;
/// The bits that a phrase costs beyond its links: its length, and its share of the index.
const OVERHEAD: f32 = 10.0;
/// A phrase with more uses than this is common.
const COMMON: u32 = 8;
/// With this many candidates, no longer ones are sought.
const MOST_RUNS: usize = 8_000_000;

/// The links of all shapes in a row, as numbers. A zero ends each shape.
struct Text {
    tokens: Vec<u32>,
    /// What each number stands for.
    links: Vec<Word>,
    /// The price of each link where it stands.
    bits: Vec<f32>,
    /// Where each shape starts, and last the end.
    starts: Vec<usize>,
}

impl Text {
    fn new(shapes: &[&mut Shape], price: impl Fn(&Shape, &mut [f32]) + Sync) -> Self {
        let (mut numbers, mut links) = (FxHashMap::<Word, u32>::default(), vec![Default::default()]);
        let (mut tokens, mut starts) = (vec![], vec![0]);
        for shape in shapes {
            for (i, &link) in shape.links.iter().enumerate() {
                let entry = Word { link, ends: if link.basis == Basis::Line { 0 } else { shape.ends(i) } };
                tokens.push(*numbers.entry(entry).or_insert_with(|| {
                    links.push(entry);
                    links.len() as u32 - 1
                }));
            }
            tokens.push(0);
            starts.push(tokens.len());
        }
        let bits = shapes.par_iter().flat_map_iter(|shape| {
            let mut bits = vec![0.0; shape.links.len() + 1];
            price(shape, &mut bits);
            bits
        });
        Self { tokens, links, bits: bits.collect(), starts }
    }
}

#[derive(Clone, Copy, Default)]
struct Recurrence {
    /// Where one copy starts.
    start: u32,
    length: u32,
    /// The longest candidate that this one starts with; the first run is empty and stands for none.
    prefix: u32,
    uses: u32,
    /// The mean price of its links.
    bits: f32,
}

/// A place in the text, with the run that starts there and the token after that run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Continuation {
    prefix: u32,
    token: u32,
    at: u32,
}

/// The runs that repeat, and for each place the longest that starts there.
fn candidates(text: &Text) -> (Vec<Recurrence>, Vec<u32>) {
    let (mut runs, mut longest) = (vec![Recurrence::default()], vec![0u32; text.tokens.len()]);
    let mut places: Vec<u32> = (0..text.tokens.len() as u32).collect();
    for length in 1..=LONGEST_PHRASE {
        if runs.len() > MOST_RUNS {
            break;
        }
        let next = |at: u32| at as usize + length - 1;
        let mut keyed: Vec<Continuation> = places
            .iter()
            .filter(|&&at| text.tokens[next(at)] != 0)
            .map(|&at| Continuation { prefix: longest[at as usize], token: text.tokens[next(at)], at })
            .collect();
        keyed.par_sort_unstable();
        places.clear();
        for group in keyed.chunk_by(|a, b| a.prefix == b.prefix && a.token == b.token).filter(|group| group.len() > 1) {
            let Continuation { prefix, at: start, .. } = group[0];
            let mean = group.iter().map(|copy| text.bits[next(copy.at)]).sum::<f32>() / group.len() as f32;
            for &Continuation { at, .. } in group {
                longest[at as usize] = runs.len() as u32;
                places.push(at);
            }
            let bits = runs[prefix as usize].bits + mean;
            runs.push(Recurrence { start, length: length as u32, prefix, uses: group.len() as u32, bits });
        }
    }
    (runs, longest)
}

/// The cheapest way to write a shape, given the price of each link and of each run.
fn read(shape: &Shape, bits: &[f32], longest: &[u32], runs: &[Recurrence], prices: &[f32]) -> Vec<PhraseUse> {
    let count = shape.links.len();
    // From each link to the end: the least cost, and the run to begin with.
    let (mut costs, mut firsts) = (vec![0.0; count + 1], vec![0; count + 1]);
    // A phrase that ends at the shape's start closes it.
    let nodes = shape.nodes(kurbo::Point::ZERO, 1.0);
    let may_end = |end: usize| end == count || nodes[end] != kurbo::Point::ZERO;
    for at in (0..count).rev() {
        costs[at] = bits[at] + costs[at + 1];
        let mut index = longest[at] as usize;
        while index != 0 {
            let end = at + runs[index].length as usize;
            if prices[index] + costs[end] < costs[at] && may_end(end) {
                (costs[at], firsts[at]) = (prices[index] + costs[end], index);
            }
            index = runs[index].prefix as usize;
        }
    }
    let (mut quotes, mut at) = (vec![], 0);
    while at < count {
        let phrase = firsts[at];
        quotes.extend((phrase != 0).then_some(PhraseUse { at, phrase }));
        at += runs[phrase].length.max(1) as usize;
    }
    quotes
}

/// Gives the shapes their quotes, and returns the phrases. `price` fills in the bits of each link of a shape.
pub(super) fn quote(shapes: &mut Vec<&mut Shape>, price: impl Fn(&Shape, &mut [f32]) + Sync) -> Vec<Phrase> {
    shapes.retain(|shape| shape.level < EXACT && !shape.links.is_empty());
    let text = Text::new(shapes, price);
    let (mut runs, longest) = candidates(&text);
    for _ in 0..ROUNDS {
        let price = |run: &Recurrence| match run.uses as f32 {
            ..2.0 => f32::INFINITY,
            uses => libm::log2f(text.tokens.len() as f32 / uses) + (run.bits + OVERHEAD) / uses,
        };
        let prices: Vec<f32> = runs.iter().map(price).collect();
        shapes.par_iter_mut().zip(&text.starts).for_each(|(shape, &start)| {
            shape.quotes = read(shape, &text.bits[start..], &longest[start..], &runs, &prices);
        });
        runs.iter_mut().for_each(|run| run.uses = 0);
        shapes.iter().flat_map(|shape| &shape.quotes).for_each(|quote| runs[quote.phrase].uses += 1);
    }
    // Common phrases get the short numbers, and the rest follow in the order of their first use.
    let (mut order, mut numbers) = (vec![], vec![usize::MAX; runs.len()]);
    for shape in shapes.iter_mut() {
        shape.quotes.retain(|quote| runs[quote.phrase].uses > 1);
        order.extend(
            shape.quotes.iter().map(|quote| quote.phrase).filter(|&run| std::mem::replace(&mut numbers[run], 0) != 0),
        );
    }
    order.sort_by_key(|&run| std::cmp::Reverse(runs[run].uses.max(COMMON)));
    order.iter().enumerate().for_each(|(number, &run)| numbers[run] = number);
    shapes.iter_mut().flat_map(|shape| &mut shape.quotes).for_each(|quote| quote.phrase = numbers[quote.phrase]);
    let phrase = |run: &Recurrence| {
        let tokens = &text.tokens[run.start as usize..][..run.length as usize];
        tokens.iter().map(|&token| text.links[token as usize]).collect()
    };
    order.iter().map(|&run| phrase(&runs[run])).collect()
}
