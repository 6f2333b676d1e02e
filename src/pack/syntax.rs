//! The numbers that make up a glyph, and the contexts of each.
//!
//! One description serves all four coders. Each function takes the value to write, which a decoder
//! ignores, and gives back the value that was coded.

use kurbo::Point;

use super::coder::Coder;
use super::container::Header;
use super::model::{Contexts, FEATURES, mix};
use super::shape::{Basis, EXACT, FINEST, Join, Link, Shape, step};

/// A contour of a glyph.
#[derive(Clone, Debug, Default)]
pub(super) struct Placed {
    pub start: Point,
    /// The index of a shared contour; otherwise `shape` is its own.
    pub shared: Option<usize>,
    pub shape: Shape,
}

#[derive(Clone, Copy)]
enum Field {
    More,
    Kind,
    Shared,
    StartX,
    StartY,
    Level,
    Radius,
    Last,
    Curved,
    DeltaX,
    DeltaY,
    Join,
    Basis,
    Number,
}

/// A number's size is under 2 to this power.
const MOST_BITS: u32 = 40;
const MOST_GUESSES: usize = 16;

pub(super) struct Syntax<C> {
    pub coder: C,
    steps: [u16; 3],
    shapes: usize,
    /// The links and contours that may still be coded.
    pub room: usize,
}

fn hash(values: &[i64]) -> i64 {
    values.iter().fold(0, |hash, &value| mix(hash, value)).into()
}

/// A number's sign and rough size.
fn class(value: i64) -> i64 {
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

/// Guesses at a number, from the likeliest, by the bits of their codes that are still to come.
struct Guesses {
    codes: [u64; MOST_GUESSES],
    count: usize,
}

impl Guesses {
    #[inline]
    fn new(values: impl IntoIterator<Item = i64>) -> Self {
        let mut guesses = Self { codes: [0; MOST_GUESSES], count: 0 };
        for (code, value) in guesses.codes.iter_mut().zip(values) {
            (*code, guesses.count) = (bits_of(value) as u64, guesses.count + 1);
        }
        guesses
    }

    /// What they say of the next bit: 0 for nothing, and else the first one's bit and whether all agree.
    #[inline]
    fn advice(&self) -> i64 {
        let alive = &self.codes[..self.count];
        alive
            .first()
            .map_or(0, |first| 1 + (first & 1) as i64 + 2 * i64::from(alive.iter().all(|code| (code ^ first) & 1 == 0)))
    }

    #[inline]
    fn follow(&mut self, bit: bool) {
        for index in 0..std::mem::take(&mut self.count) {
            let code = self.codes[index];
            self.codes[self.count] = code >> 1;
            self.count += usize::from(code & 1 == u64::from(bit));
        }
    }
}

fn none() -> [Guesses; 2] {
    [Guesses::new([]), Guesses::new([])]
}

fn each(values: [i64; 2]) -> [Guesses; 2] {
    values.map(|value| Guesses::new([value]))
}

/// A link in brief, and exactly.
fn describe(link: Option<&Link>) -> (i64, i64) {
    link.map_or((0, 0), |link| {
        let ([x, y], rest) = (link.delta, 4 * i64::from(link.basis != Basis::Line) + link.join as i64);
        (hash(&[class(x), class(y), rest]), hash(&[x, y, rest]))
    })
}

impl<C: Coder> Syntax<C> {
    pub fn new(coder: C, header: &Header, room: usize) -> Self {
        Self { coder, steps: header.steps, shapes: header.shapes, room }
    }

    /// Codes a number under two lists of guesses and eight contexts. A flag is the first bit of a number.
    fn code(
        &mut self,
        field: Field,
        given: [i64; FEATURES - 2],
        mut guesses: [Guesses; 2],
        value: i64,
        is_flag: bool,
    ) -> Option<i64> {
        let mut seeds = [0; FEATURES];
        (0..FEATURES).for_each(|k| seeds[k] = mix(mix(field as u32, k as i64), if k < 2 { 0 } else { given[k - 2] }));
        let (mut rest, mut path) = (bits_of(value), 1);
        let mut next = |phase: i64| {
            let mut contexts: Contexts = seeds;
            contexts.iter_mut().for_each(|context| *context = mix(*context, path));
            (0..2).for_each(|k| contexts[k] = mix(seeds[k], guesses[k].advice() + 5 * phase));
            let bit = self.coder.bit(&contexts, rest & 1 != 0)?;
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

    fn plain(&mut self, field: Field, context: i64, value: i64) -> Option<i64> {
        self.code(field, [0, context, 0, 0, 0, 0, 0, 0], none(), value, matches!(field, Field::More))
    }

    fn spend(&mut self) -> Option<()> {
        self.room.checked_sub(1).map(|room| self.room = room)
    }

    pub fn glyph(&mut self, given: &[Placed]) -> Option<Vec<Placed>> {
        let (mut contours, mut at, blank) = (Vec::<Placed>::new(), Point::ZERO, Placed::default());
        while self.plain(Field::More, class(contours.len() as i64), (contours.len() < given.len()).into())? != 0 {
            self.spend()?;
            let (wanted, last) = (
                given.get(contours.len()).unwrap_or(&blank),
                contours.last().and_then(|last| last.shared).map_or(-1, |index| index as i64),
            );
            let mut placed = Placed::default();
            let unit = if self.plain(Field::Kind, last.signum(), wanted.shared.is_some().into())? != 0 {
                let index =
                    self.code(Field::Shared, [0; 8], each([last + 1, last]), wanted.shared.unwrap_or(0) as i64, false)?;
                placed.shared = Some(usize::try_from(index).ok().filter(|&index| index < self.shapes)?);
                1.0
            } else {
                placed.shape = self.shape(&wanted.shape)?;
                step(placed.shape.level, &self.steps)
            };
            // A start lies on its contour's lattice. It is counted from the point there nearest to the last start.
            let own = placed.shared.map_or(placed.shape.level, |index| 100 + index as i64);
            let mut axis = |field: Field, from: f64, to: f64, other: i64| {
                let (from, first) = ((from / unit + 0.5).floor(), i64::from(contours.is_empty()));
                let given = [
                    first,
                    hash(&[first, class(other)]),
                    hash(&[own, first]),
                    hash(&[(from * unit / 64.0).floor() as i64]),
                    0,
                    0,
                    0,
                    0,
                ];
                self.code(field, given, each([0, -from as i64]), (to / unit - from) as i64, false)
                    .map(|delta| (delta, (from + delta as f64) * unit))
            };
            let (dx, x) = axis(Field::StartX, at.x, wanted.start.x, 0)?;
            at = Some(Point::new(x, axis(Field::StartY, at.y, wanted.start.y, dx)?.1))
                .filter(|at| at.x.abs().max(at.y.abs()) <= 32767.0)?;
            contours.push(Placed { start: at, ..placed });
        }
        Some(contours)
    }

    pub fn shape(&mut self, given: &Shape) -> Option<Shape> {
        let level = self.plain(Field::Level, 0, given.level).filter(|level| (0..=FINEST).contains(level))?;
        let mut shape = Shape { level, radius: self.plain(Field::Radius, 0, given.radius)?, links: vec![] };
        if shape.radius == 0 {
            self.links(&mut shape, &given.links)?;
        }
        for i in 0..shape.links.len() {
            if shape.links[i].basis != Basis::Line {
                shape.links[i] = self.curve(&shape, i, &given.links.get(i).copied().unwrap_or_default())?;
            }
        }
        Some(shape)
    }

    /// The nodes and joins. Every curve is a cubic so far.
    fn links(&mut self, shape: &mut Shape, given: &[Link]) -> Option<()> {
        // For each axis: the way back to the start, and the long moves that no move has undone yet.
        let (mut home, mut open, level) = ([0i64; 2], [vec![], vec![]], shape.level);
        loop {
            self.spend()?;
            let (count, wanted) = (shape.links.len(), given.get(shape.links.len()).copied().unwrap_or_default());
            let [(a, exact_a), (b, exact_b), (c, exact_c), (d, _)] =
                [1, 2, 3, 4].map(|back| describe(shape.links.get(count.wrapping_sub(back))));
            let contexts = |own: i64, exact: i64, more: i64| {
                let with = |values: &[i64]| hash(values) + own;
                [
                    level + 32 * own,
                    with(&[a]),
                    more,
                    with(&[a, b]),
                    hash(&[exact_a, exact, level]),
                    with(&[a, b, c, d]),
                    hash(&[exact_a, exact_b, exact]),
                    hash(&[exact_a, exact_b, exact_c, exact]),
                ]
            };
            let way_home = hash(&home.map(class));
            let is_last = self.code(
                Field::Last,
                contexts(0, way_home, way_home),
                none(),
                (count + 1 == given.len()).into(),
                true,
            )?;
            let curved = self.code(
                Field::Curved,
                contexts(is_last, is_last, way_home),
                none(),
                (wanted.basis != Basis::Line).into(),
                true,
            )?;
            let mut delta = home;
            for axis in (0..2).filter(|_| is_last == 0) {
                let (field, known) = if axis == 0 { (Field::DeltaX, 0) } else { (Field::DeltaY, delta[0]) };
                let (own, undo) = (curved + 2 * (class(known) + 64), open[axis].last().map_or(0, |&last: &i64| -last));
                // A move often returns to a recent coordinate, or has the size of a recent move.
                let moves = || {
                    shape
                        .links
                        .iter()
                        .rev()
                        .map(|link| link.delta[axis])
                        .take(4 * MOST_GUESSES)
                        .filter(|&step| step != 0)
                };
                let returns = moves()
                    .scan(0, |back, step| {
                        *back -= step;
                        Some(*back)
                    })
                    .filter(|&back| back != 0);
                let guesses = [
                    Guesses::new([undo].into_iter().chain(moves().flat_map(|step| [step, -step]))),
                    Guesses::new([home[axis]].into_iter().chain(returns)),
                ];
                let more = hash(&[curved, known, if axis == 0 { class(undo) } else { level }]);
                delta[axis] =
                    self.code(field, contexts(own, 2 * known + curved, more), guesses, wanted.delta[axis], false)?;
                home[axis] = Some(home[axis] - delta[axis]).filter(|home| home.abs() < 1 << MOST_BITS)?;
                match delta[axis] {
                    -7..=7 => {}
                    long if (long < 0) == (undo < 0) && undo != 0 => drop(open[axis].pop()),
                    long => open[axis].push(long),
                }
            }
            let mut link =
                Link { delta, basis: if curved == 0 { Basis::Line } else { Basis::Cubic }, ..Link::default() };
            if level < EXACT {
                let (brief, exact) = describe(Some(&link));
                let join = self.code(Field::Join, contexts(brief, exact, curved), none(), wanted.join as i64, false)?;
                link.join =
                    *[Join::Corner, Join::Smooth, Join::Horizontal, Join::Vertical].get(usize::try_from(join).ok()?)?;
            }
            shape.links.push(link);
            if is_last != 0 {
                return Some(());
            }
        }
    }

    /// The basis and the numbers of curve `i`.
    pub fn curve(&mut self, shape: &Shape, i: usize, wanted: &Link) -> Option<Link> {
        let (count, mut link, known) = (shape.links.len(), shape.links[i], shape.known(i));
        let [(before, _), (brief, exact), (after, _)] =
            [count - 1, 0, 1].map(|offset| describe(shape.links.get((i + offset) % count)));
        let (ends, [x, y]) = (i64::from(known[0]) + 2 * i64::from(known[1]), link.delta);
        let contexts = |own: i64, past: i64, last: i64| {
            let size = class(x.abs().max(y.abs()));
            [
                own,
                hash(&[own, size]),
                hash(&[own, brief]),
                hash(&[own, class(last), brief]),
                hash(&[own, exact, past]),
                hash(&[own, before, brief, after]),
                hash(&[own, exact]),
                hash(&[own, last, before]),
            ]
        };
        let index = Basis::CURVES.iter().position(|&basis| basis == wanted.basis).unwrap_or(0);
        let index = self.code(Field::Basis, contexts(ends, 0, 0), none(), index as i64, false)?;
        (link.basis, link.numbers) = (*Basis::CURVES.get(usize::try_from(index).ok()?)?, [0; 4]);
        let span = (x.abs().max(y.abs()) + x.abs().min(y.abs()) / 2) / if link.basis == Basis::Cubic { 3 } else { 2 };
        for k in 0..link.basis.numbers(known) {
            let own = ends + 4 * index + 32 * k as i64;
            let share = [x, y][(k + usize::from(known[0] || link.basis == Basis::Conic)) % 2]
                / if link.basis == Basis::Cubic { 3 } else { 2 };
            let given = contexts(own, hash(&link.numbers), link.numbers[k.saturating_sub(1)]);
            link.numbers[k] = self.code(Field::Number, given, each([span, share]), wanted.numbers[k], false)?;
        }
        Some(link)
    }
}
