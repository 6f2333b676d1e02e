//! Moves repeats into subroutines.
//!
//! Each repeat has a price: its call, plus a share of its body. Every charstring, and every body, is
//! spelled by the cheapest sequence of tokens and calls. The calls made set the next prices, and repeats
//! that do not pay drop out. In the last two rounds the bodies are paid for, and a call costs only itself.

use std::ops::Range;

use rayon::prelude::*;

use super::operands::{CALL_GLOBAL, CALL_LOCAL, END, HINT_MASK, RETURN, SIZED_MASKS, integer, integer_size};
use super::repeats;
use super::repeats::{PADDING, Repeat, tokens};

/// The format allows ten levels.
const MOST_NESTING: u8 = 9;
/// Bytes. A body as short as this could save next to nothing by a call.
const LONGEST_PLAIN_BODY: u16 = 4;
/// Global and local subroutines together.
const MOST_SUBROUTINES: usize = 130_000;
/// The longest charstring that the format allows.
const LONGEST_PROGRAM: usize = 65535;
/// Charstrings. A thread of its own needs a table of counts, which fewer would not repay.
const FEWEST_IN_SHARE: usize = 2000;
/// Rounds with shared prices, and all rounds. Further ones save under a thousandth of the table.
const PRICED_ROUNDS: usize = 4;
const ROUNDS: usize = 5;

pub(in crate::font) struct Programs {
    pub glyphs: Vec<Vec<u8>>,
    /// The global and the local subroutines.
    pub subroutines: [Vec<Vec<u8>>; 2],
}

#[derive(Clone, Copy)]
struct Call {
    /// Where it stands in the text.
    start: u32,
    repeat: u32,
}

/// The cheapest spelling from a place in the text to the end.
#[derive(Clone, Copy)]
struct Spelled {
    /// The bytes that its calls save.
    saving: f32,
    /// Its first call.
    call: Call,
}

const NO_CALL: Call = Call { start: u32::MAX, repeat: 0 };

/// What spelling needs to know of a repeat.
#[derive(Clone, Copy)]
struct Offer {
    price: f32,
    length: u16,
    depth: u8,
    /// One more than the index of the next shorter live repeat with the same start, or zero.
    prefix: u32,
}

struct Market {
    text: Vec<u8>,
    repeats: Vec<Repeat>,
    longest: Vec<u32>,
    offers: Vec<Offer>,
    /// The calls in each repeat's body.
    bodies: Vec<Vec<Call>>,
    /// The bytes in a call to each repeat.
    call_sizes: Vec<u8>,
}

impl Programs {
    /// Puts `hintmask` in the place of the codes that stood for it. The programs can then no longer be cut into tokens.
    pub fn with_real_masks(mut self) -> Self {
        for programs in self.subroutines.iter_mut().chain([&mut self.glyphs]) {
            programs.par_iter_mut().for_each(|program| {
                let masks: Vec<usize> = tokens(program).filter(|&at| SIZED_MASKS.contains(&program[at])).collect();
                masks.into_iter().for_each(|at| program[at] = HINT_MASK);
            });
        }
        self
    }

    /// Drops the operators that end a program, which CFF2 does without.
    pub fn without_ends(mut self) -> Self {
        for program in self.subroutines.iter_mut().flatten().chain(&mut self.glyphs) {
            if let Some(last) = tokens(program).last().filter(|&last| [END, RETURN].contains(&program[last])) {
                program.truncate(last);
            }
        }
        self
    }
}

pub(in crate::font) fn subroutinise(mut glyphs: Vec<Vec<u8>>) -> Programs {
    let (mut text, mut spans, mut pieces) =
        (Vec::with_capacity(glyphs.iter().map(Vec::len).sum::<usize>() + PADDING), vec![], vec![]);
    for (id, glyph) in glyphs.iter_mut().enumerate() {
        let program = std::mem::take(glyph);
        if program.len() > LONGEST_PROGRAM {
            pieces.extend(cut(&program).into_iter().map(|piece| (id, piece)));
        } else {
            spans.push((id, text.len()..text.len() + program.len()));
            text.extend(program);
        }
    }
    text.extend([END; PADDING]);
    let share = |spans: &[(usize, Range<usize>)]| spans[0].1.start..spans[spans.len() - 1].1.end;
    let in_share = spans.len().div_ceil(rayon::current_num_threads()).max(FEWEST_IN_SHARE);
    let mut market = Market::new(text, &Vec::from_iter(spans.chunks(in_share).map(share)));
    let (mut calls, mut used) = (vec![], vec![]);
    for round in 0..ROUNDS {
        market.spell_bodies();
        calls = spans
            .par_iter()
            .map_init(Vec::new, |table, (_, span)| market.spell(span.start, span.end, false, table))
            .collect();
        let uses = market.count(&calls);
        used = (0..uses.len()).filter(|&i| uses[i] > 0).collect();
        used.sort_by_key(|&i| std::cmp::Reverse(uses[i]));
        if round + 1 < ROUNDS {
            market.reprice(&uses, &used, round, MOST_SUBROUTINES.saturating_sub(pieces.len()));
        }
    }

    let slots = slots(used.len() + pieces.len());
    let mut slot_of = vec![Address::default(); market.repeats.len()];
    used.iter().zip(&slots).for_each(|(&i, &slot)| slot_of[i] = slot);
    let write = |from: usize, to: usize, calls: &[Call]| {
        let (mut out, mut at) = (Vec::with_capacity(to - from + 1), from);
        for &Call { start, repeat } in calls {
            out.extend(&market.text[at..start as usize]);
            call(&mut out, slot_of[repeat as usize]);
            at = (start + market.repeats[repeat as usize].length) as usize;
        }
        out.extend(&market.text[at..to]);
        out
    };
    let written: Vec<Vec<u8>> =
        spans.par_iter().zip(calls).map(|((_, span), calls)| write(span.start, span.end, &calls)).collect();
    spans.iter().zip(written).for_each(|((id, _), program)| glyphs[*id] = program);
    let mut subroutines = [0, 1].map(|set| vec![vec![]; slots.iter().filter(|slot| slot.set == set).count()]);
    for (&i, &Address { set, index, .. }) in used.iter().zip(&slots) {
        let (from, length) = (market.repeats[i].start as usize, market.repeats[i].length as usize);
        subroutines[set][index] = write(from, from + length, &market.bodies[i]);
        subroutines[set][index].extend((!ends_glyph(&market.text[from..from + length])).then_some(RETURN));
    }
    for ((id, piece), &slot) in pieces.into_iter().zip(&slots[used.len()..]) {
        call(&mut glyphs[id], slot);
        subroutines[slot.set][slot.index] = piece;
    }
    Programs { glyphs, subroutines }
}

fn ends_glyph(body: &[u8]) -> bool {
    body.last() == Some(&END) && tokens(body).last() == Some(body.len() - 1)
}

/// Cuts a charstring that is too long into subroutines.
fn cut(program: &[u8]) -> Vec<Vec<u8>> {
    let (mut pieces, mut from) = (vec![], 0);
    for at in tokens(program) {
        if at - from > LONGEST_PROGRAM - 8 {
            pieces.push([&program[from..at], &[RETURN]].concat());
            from = at;
        }
    }
    pieces.push(program[from..].to_vec());
    pieces
}

#[derive(Clone, Copy, Default)]
struct Address {
    /// 0 for the global subroutines, and 1 for the local ones.
    set: usize,
    index: usize,
    /// The operand that calls it.
    number: i32,
}

fn call(out: &mut Vec<u8>, Address { set, number, .. }: Address) {
    integer(out, number as i16);
    out.push([CALL_GLOBAL, CALL_LOCAL][set]);
}

/// Places for `count` subroutines, from the cheapest to call.
fn slots(count: usize) -> Vec<Address> {
    let mut slots = vec![];
    for (set, size) in [count / 2, count.div_ceil(2)].into_iter().enumerate() {
        let bias = match size {
            ..1240 => 107,
            1240..33900 => 1131,
            _ => 32768,
        };
        slots.extend((0..size).map(|index| Address { set, index, number: index as i32 - bias }));
    }
    slots.sort_by_key(|slot| integer_size(slot.number));
    slots
}

/// The bytes in a call to the subroutine with this rank by use.
fn call_size(rank: usize) -> u8 {
    2 + u8::from(rank >= 2 * 215) + u8::from(rank >= 2 * 2263)
}

impl Market {
    fn new(text: Vec<u8>, shares: &[Range<usize>]) -> Self {
        let (repeats, longest) = repeats::find(&text, shares);
        let mut by_count: Vec<usize> = (0..repeats.len()).collect();
        by_count.sort_by_cached_key(|&i| std::cmp::Reverse(repeats[i].count));
        let mut call_sizes = vec![0; repeats.len()];
        // Most repeats overlap others and will drop out, so each can hope for a better rank.
        by_count.iter().enumerate().for_each(|(rank, &i)| call_sizes[i] = call_size(rank / 4));
        let offer = |(repeat, &call): (&Repeat, &u8)| Offer {
            price: f32::from(call) + (repeat.length + 3) as f32 / repeat.count as f32,
            length: repeat.length as u16,
            depth: 1,
            prefix: repeat.prefix,
        };
        let offers = repeats.iter().zip(&call_sizes).map(offer).collect();
        Self { text, bodies: vec![vec![]; repeats.len()], repeats, longest, offers, call_sizes }
    }

    /// The cheapest calls for `text[from..to]`. `table` is scratch space.
    fn spell(&self, from: usize, to: usize, is_body: bool, table: &mut Vec<Spelled>) -> Vec<Call> {
        let mut best = Spelled { saving: 0.0, call: NO_CALL };
        table.resize(table.len().max(to - from + 1), best);
        let table = &mut table[..=to - from];
        table[to - from] = best;
        // Repeats start and end between tokens, so the tokens themselves need not be read.
        for (at, &longest) in self.longest[from..to].iter().enumerate().rev() {
            let mut next = longest;
            while next != 0 {
                let offer = self.offers[next as usize - 1];
                let length = usize::from(offer.length);
                let is_barred = is_body && (length == to - from || offer.depth >= MOST_NESTING);
                if let Some(rest) = table.get(at + length)
                    && !is_barred
                {
                    let call = Call { start: (from + at) as u32, repeat: next - 1 };
                    let spelled = Spelled { saving: rest.saving + (f32::from(offer.length) - offer.price), call };
                    best = std::hint::select_unpredictable(spelled.saving > best.saving, spelled, best);
                }
                next = offer.prefix;
            }
            table[at] = best;
        }
        let (mut calls, mut call) = (vec![], best.call);
        while call.start != NO_CALL.start {
            calls.push(call);
            call = table[call.start as usize - from + usize::from(self.offers[call.repeat as usize].length)].call;
        }
        calls
    }

    /// Spells the bodies of the live repeats, so that none nests too deep.
    ///
    /// A body's depth depends on those that it calls, but few come near the limit. So all are spelled at once as if
    /// there were none, and only those that pass it are spelled again, from the shortest.
    fn spell_bodies(&mut self) {
        let may_call = |offer: &Offer| offer.price.is_finite() && offer.length > LONGEST_PLAIN_BODY;
        self.offers.iter_mut().for_each(|offer| offer.depth = 1);
        let mut bodies = std::mem::take(&mut self.bodies);
        bodies.par_iter_mut().enumerate().for_each_init(Vec::new, |table, (i, body)| {
            if may_call(&self.offers[i]) {
                *body = self.spell_body(i, table);
            }
        });
        let mut table = vec![];
        for (i, body) in bodies.iter_mut().enumerate() {
            if may_call(&self.offers[i]) {
                if self.depth(body) > MOST_NESTING {
                    *body = self.spell_body(i, &mut table);
                }
                self.offers[i].depth = self.depth(body);
            }
        }
        self.bodies = bodies;
    }

    fn spell_body(&self, repeat: usize, table: &mut Vec<Spelled>) -> Vec<Call> {
        let Repeat { start, length, .. } = self.repeats[repeat];
        self.spell(start as usize, (start + length) as usize, true, table)
    }

    /// The levels of calls that a subroutine with this body takes.
    fn depth(&self, body: &[Call]) -> u8 {
        1 + body.iter().map(|call| self.offers[call.repeat as usize].depth).max().unwrap_or(0)
    }

    /// How often each repeat is called by the glyphs, and by the bodies that are in use.
    fn count(&self, calls: &[Vec<Call>]) -> Vec<u32> {
        let mut uses = vec![0; self.repeats.len()];
        calls.iter().flatten().for_each(|call| uses[call.repeat as usize] += 1);
        for i in (0..uses.len()).rev() {
            if uses[i] > 0 {
                self.bodies[i].iter().for_each(|call| uses[call.repeat as usize] += 1);
            }
        }
        uses
    }

    fn reprice(&mut self, uses: &[u32], used: &[usize], round: usize, most: usize) {
        let size = |market: &Self, i: usize| {
            let saved = |call: &Call| {
                market.repeats[call.repeat as usize].length as f32 - f32::from(market.call_sizes[call.repeat as usize])
            };
            market.repeats[i].length as f32 - market.bodies[i].iter().map(saved).sum::<f32>()
        };
        // A subroutine also costs its `return` and its offset in the INDEX.
        let overhead = if used.len() > 8000 { 4.0 } else { 3.0 };
        let mut prices = vec![f32::INFINITY; uses.len()];
        let mut kept = vec![];
        for &i in used {
            let (call, body, count) = (call_size(kept.len()), size(self, i), uses[i] as f32);
            let gain = count * (body - f32::from(call)) - body - overhead;
            self.call_sizes[i] = call;
            if gain > 0.0 || (round < 2 && uses[i] > 1) {
                let share = if round + 1 < PRICED_ROUNDS { (body + overhead) / count } else { 0.0 };
                prices[i] = f32::from(call) + share;
                kept.push((gain, i));
            }
        }
        if kept.len() > most && round >= 2 {
            kept.sort_by(|(a, _), (b, _)| b.total_cmp(a));
            kept[most..].iter().for_each(|&(_, i)| prices[i] = f32::INFINITY);
        }
        for (i, price) in prices.into_iter().enumerate() {
            let prefix = self.offers[i].prefix;
            let dead =
                (prefix as usize).checked_sub(1).map(|p| self.offers[p]).filter(|offer| offer.price.is_infinite());
            self.offers[i] = Offer { price, prefix: dead.map_or(prefix, |offer| offer.prefix), ..self.offers[i] };
        }
        // Most repeats drop out at once. Spelling is quicker if the text no longer leads to them.
        if round == 0 {
            let live = |(i, offer): (usize, &Offer)| if offer.price.is_finite() { i as u32 + 1 } else { offer.prefix };
            let live: Vec<u32> = std::iter::once(0).chain(self.offers.iter().enumerate().map(live)).collect();
            self.longest.par_iter_mut().with_min_len(1 << 16).for_each(|longest| *longest = live[*longest as usize]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The byte that stands for zero. In a small set of subroutines, it calls the one at 107.
    const ZERO: u8 = 139;

    /// Adds a program of one-byte tokens to `out` with its calls written out, and gives the levels that they take.
    fn expand(mut program: &[u8], all: &Programs, out: &mut Vec<u8>) -> u8 {
        let mut depth = 0;
        loop {
            program = match *program {
                [] | [RETURN] => return depth,
                [number, operator @ (CALL_GLOBAL | CALL_LOCAL), ref rest @ ..] => {
                    let set = &all.subroutines[usize::from(operator == CALL_LOCAL)];
                    depth = depth.max(1 + expand(&set[usize::from(number + 107 - ZERO)], all, out));
                    rest
                }
                [token, ref rest @ ..] => {
                    out.push(token);
                    rest
                }
            };
        }
    }

    #[test]
    fn repeats_within_repeats_nest_as_deep_as_the_limit_and_no_deeper() {
        // Each level is the one before it and twelve more numbers, and four glyphs use it.
        let level = |level: u8| Vec::from_iter(32..32 + 12 * level);
        let copies = |kind: u8| (0..4).map(move |copy| [&[240 + copy], &level(kind)[..], &[240 + copy, END]].concat());
        let glyphs = Vec::from_iter((1..=16).flat_map(copies));
        let programs = subroutinise(glyphs.clone());
        let mut deepest = 0;
        for (program, glyph) in programs.glyphs.iter().zip(&glyphs) {
            let mut expanded = vec![];
            deepest = deepest.max(expand(program, &programs, &mut expanded));
            assert_eq!(&expanded, glyph);
        }
        assert_eq!(deepest, MOST_NESTING);
    }
}
