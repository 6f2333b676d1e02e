//! The numbers that make up a glyph, and the contexts of each.
//!
//! One description serves all four coders. Each function takes the value to write, which a decoder
//! ignores, and gives back the value that was coded.

use kurbo::Point;

use super::coder::Coder;
use super::container::Header;
use super::model::FEATURES;
use super::number::{self, Guesses, MOST_BITS, MOST_GUESSES, class, each, hash, none};
use super::shape::{Basis, EXACT, FINEST, JoinCode, LONGEST_PHRASE, Phrase, PhraseUse, Shape, Stride, Word, step};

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
    JoinCode,
    Basis,
    Number,
    Quoted,
    Phrase,
    Length,
    Ends,
}

type Features = [i64; FEATURES - 2];

/// Looks up a phrase.
pub(super) type PhraseLookup<'a> = &'a dyn Fn(usize) -> Option<Phrase>;

pub(super) struct Syntax<'a, C> {
    pub coder: C,
    header: &'a Header,
    book: PhraseLookup<'a>,
    /// The phrases quoted so far in this block, and the highest of them.
    quoted: Vec<i64>,
    highest: i64,
    /// The links and contours that may still be coded.
    pub room: usize,
}

fn only(context: i64) -> Features {
    [0, context, 0, 0, 0, 0, 0, 0]
}

/// Two hashes of a link: of its rough size, and of its exact one.
#[derive(Clone, Copy, Default)]
struct LinkHash {
    brief: i64,
    exact: i64,
}

fn describe(link: Option<&Stride>) -> LinkHash {
    link.map_or(LinkHash::default(), |link| {
        let ([x, y], rest) = (link.delta, 4 * i64::from(link.basis != Basis::Line) + link.join as i64);
        LinkHash { brief: hash(&[class(x), class(y), rest]), exact: hash(&[x, y, rest]) }
    })
}

/// The links of a shape or phrase so far.
#[derive(Default)]
struct History {
    level: i64,
    links: Vec<Stride>,
    /// For each axis: the way back to the start, and the long moves that no move has undone yet.
    home: [i64; 2],
    open: [Vec<i64>; 2],
    /// The last four links, from the latest.
    past: [LinkHash; 4],
}

impl History {
    fn undo(&self, axis: usize) -> i64 {
        self.open[axis].last().map_or(0, |last| -last)
    }

    fn push(&mut self, link: Stride) -> Option<()> {
        for axis in 0..2 {
            self.home[axis] = Some(self.home[axis] - link.delta[axis]).filter(|home| home.abs() < 1 << MOST_BITS)?;
            match (link.delta[axis], self.undo(axis)) {
                (-7..=7, _) => {}
                (long, undo) if (long < 0) == (undo < 0) && undo != 0 => drop(self.open[axis].pop()),
                (long, _) => self.open[axis].push(long),
            }
        }
        self.past = [describe(Some(&link)), self.past[0], self.past[1], self.past[2]];
        self.links.push(link);
        Some(())
    }

    fn way_home(&self) -> i64 {
        hash(&self.home.map(class))
    }

    fn contexts(&self, context: i64, exact: i64, more: i64) -> Features {
        let [a, b, c, d] = self.past.map(|link| link.brief);
        let [exact_a, exact_b, exact_c, _] = self.past.map(|link| link.exact);
        let with = |values: &[i64]| hash(values) + context;
        [
            self.level + 32 * context,
            with(&[a]),
            more,
            with(&[a, b]),
            hash(&[exact_a, exact, self.level]),
            with(&[a, b, c, d]),
            hash(&[exact_a, exact_b, exact]),
            hash(&[exact_a, exact_b, exact_c, exact]),
        ]
    }

    /// A move often has the size of a recent move, or returns to a recent coordinate.
    fn guesses(&self, axis: usize) -> [Guesses; 2] {
        let moves =
            || self.links.iter().rev().map(|link| link.delta[axis]).take(4 * MOST_GUESSES).filter(|&step| step != 0);
        let returns = moves().scan(0, |back, step| {
            *back -= step;
            Some(*back)
        });
        [
            Guesses::new([self.undo(axis)].into_iter().chain(moves().flat_map(|step| [step, -step]))),
            Guesses::new([self.home[axis]].into_iter().chain(returns.filter(|&back| back != 0))),
        ]
    }
}

impl<'a, C: Coder> Syntax<'a, C> {
    pub fn new(coder: C, header: &'a Header, book: PhraseLookup<'a>, room: usize) -> Self {
        Self { coder, header, book, quoted: vec![], highest: -1, room }
    }

    fn code(&mut self, field: Field, given: Features, guesses: [Guesses; 2], value: i64) -> Option<i64> {
        number::code(&mut self.coder, field as u32, given, guesses, value, false)
    }

    fn flag(&mut self, field: Field, given: Features, value: bool) -> Option<bool> {
        number::code(&mut self.coder, field as u32, given, none(), value.into(), true).map(|value| value != 0)
    }

    fn plain(&mut self, field: Field, context: i64, value: i64) -> Option<i64> {
        self.code(field, only(context), none(), value)
    }

    fn spend(&mut self) -> Option<()> {
        self.room.checked_sub(1).map(|room| self.room = room)
    }

    pub fn glyph(&mut self, given: &[Placed]) -> Option<Vec<Placed>> {
        let (mut contours, mut at, blank) = (Vec::<Placed>::new(), Point::ZERO, Placed::default());
        while self.flag(Field::More, only(class(contours.len() as i64)), contours.len() < given.len())? {
            self.spend()?;
            let (wanted, last) = (
                given.get(contours.len()).unwrap_or(&blank),
                contours.last().and_then(|last| last.shared).map_or(-1, |index| index as i64),
            );
            let mut placed = Placed::default();
            let unit = if self.plain(Field::Kind, last.signum(), wanted.shared.is_some().into())? != 0 {
                let index =
                    self.code(Field::Shared, [0; 8], each([last + 1, last]), wanted.shared.unwrap_or(0) as i64)?;
                placed.shared = Some(usize::try_from(index).ok().filter(|&index| index < self.header.shapes)?);
                1.0
            } else {
                placed.shape = self.shape(&wanted.shape)?;
                step(placed.shape.level, &self.header.steps)
            };
            // A start lies on its contour's lattice. It is counted from the point there nearest to the last start.
            let shape_level = placed.shared.map_or(placed.shape.level, |index| 100 + index as i64);
            let mut axis = |field: Field, from: f64, to: f64, other: i64| {
                let (from, first) = ((from / unit + 0.5).floor(), i64::from(contours.is_empty()));
                let given = [
                    first,
                    hash(&[first, class(other)]),
                    hash(&[shape_level, first]),
                    hash(&[(from * unit / 64.0).floor() as i64]),
                    0,
                    0,
                    0,
                    0,
                ];
                self.code(field, given, each([0, -from as i64]), (to / unit - from) as i64)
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
        let mut shape = Shape { level, radius: self.plain(Field::Radius, 0, given.radius)?, ..Shape::default() };
        if shape.radius != 0 {
            return Some(shape);
        }
        // First come the nodes and joins, and then the curves that no phrase has supplied.
        let (mut walk, mut curves, mut quotes) =
            (History { level, ..History::default() }, vec![], given.quotes.iter().peekable());
        loop {
            let (at, way_home) = (walk.links.len(), walk.way_home());
            let (contexts, quote) = (walk.contexts(0, way_home, way_home), quotes.next_if(|quote| quote.at == at));
            self.coder.turn_to(at);
            if self.header.phrases > 0 && level < EXACT && self.flag(Field::Quoted, contexts, quote.is_some())? {
                self.quote(&mut walk, quote)?;
                if walk.home == [0; 2] {
                    break;
                }
                continue;
            }
            let is_last = self.flag(Field::Last, contexts, at + 1 == given.links.len())?;
            self.link(&mut walk, is_last, &given.links.get(at).copied().unwrap_or_default())?;
            curves.extend((walk.links[at].basis != Basis::Line).then_some(at));
            if is_last {
                break;
            }
        }
        shape.links = walk.links;
        for i in curves {
            self.coder.turn_to(i);
            shape.links[i] = self.curve(&shape, i, &given.links.get(i).copied().unwrap_or_default())?;
        }
        Some(shape)
    }

    /// Adds a phrase's links. Rare phrases are numbered by first use, so the next one is a good guess.
    fn quote(&mut self, walk: &mut History, wanted: Option<&PhraseUse>) -> Option<()> {
        let (last, LinkHash { brief, exact }) = (self.quoted.last().copied().unwrap_or(-1), walk.past[0]);
        let guesses = [Guesses::new([self.highest + 1, last + 1]), Guesses::new(self.quoted.iter().rev().copied())];
        let given = [0, brief, 0, 0, exact, 0, 0, 0];
        let index = self.code(Field::Phrase, given, guesses, wanted.map_or(0, |quote| quote.phrase as i64))?;
        let phrase = (self.book)(usize::try_from(index).ok().filter(|&index| index < self.header.phrases)?)?;
        self.quoted.push(index);
        self.highest = self.highest.max(index);
        phrase.iter().try_for_each(|word| self.spend().and_then(|()| walk.push(word.link)))
    }

    pub fn phrase(&mut self, given: &Phrase) -> Option<Phrase> {
        let length = self.plain(Field::Length, 0, given.len() as i64)?;
        let length = usize::try_from(length).ok().filter(|length| (1..=LONGEST_PHRASE).contains(length))?;
        let (mut walk, wanted) = (History::default(), |i: usize| given.get(i).copied().unwrap_or_default());
        (0..length).try_for_each(|i| self.link(&mut walk, false, &wanted(i).link))?;
        let complete = |(i, &link): (usize, &Stride)| {
            if link.basis == Basis::Line {
                return Some(Word { link, ends: 0 });
            }
            // Which directions are known depends on links that may lie outside the phrase.
            let (before, after) = (walk.links.get(i.wrapping_sub(1)), walk.links.get(i + 1));
            let joins = [
                before.map_or(4, |before| before.join as i64),
                link.join as i64,
                after.map_or(2, |after| (after.basis != Basis::Line).into()),
            ];
            let ends = self.plain(Field::Ends, hash(&joins), wanted(i).ends).filter(|ends| (0..4).contains(ends))?;
            Some(Word { link: self.basis([before, Some(&link), after], ends, &wanted(i).link)?, ends })
        };
        walk.links.iter().enumerate().map(complete).collect()
    }

    /// Adds a link's delta and join. Any curve is a cubic so far.
    fn link(&mut self, walk: &mut History, is_last: bool, wanted: &Stride) -> Option<()> {
        self.spend()?;
        let contexts = walk.contexts(is_last.into(), is_last.into(), walk.way_home());
        let curved = i64::from(self.flag(Field::Curved, contexts, wanted.basis != Basis::Line)?);
        let mut link = Stride {
            delta: walk.home,
            basis: if curved == 0 { Basis::Line } else { Basis::Cubic },
            ..Stride::default()
        };
        if !is_last {
            for axis in 0..2 {
                let (field, known) = if axis == 0 { (Field::DeltaX, 0) } else { (Field::DeltaY, link.delta[0]) };
                let more = hash(&[curved, known, if axis == 0 { class(walk.undo(0)) } else { walk.level }]);
                let contexts = walk.contexts(curved + 2 * (class(known) + 64), 2 * known + curved, more);
                link.delta[axis] = self.code(field, contexts, walk.guesses(axis), wanted.delta[axis])?;
            }
        }
        if walk.level < EXACT {
            let LinkHash { brief, exact } = describe(Some(&link));
            let join = self.code(Field::JoinCode, walk.contexts(brief, exact, curved), none(), wanted.join as i64)?;
            link.join = *[JoinCode::Corner, JoinCode::Smooth, JoinCode::Horizontal, JoinCode::Vertical]
                .get(usize::try_from(join).ok()?)?;
        }
        walk.push(link)
    }

    /// The basis and the numbers of a shape's curve `i`.
    pub fn curve(&mut self, shape: &Shape, i: usize, wanted: &Stride) -> Option<Stride> {
        let count = shape.links.len();
        self.basis([count - 1, 0, 1].map(|offset| shape.links.get((i + offset) % count)), shape.ends(i), wanted)
    }

    /// The basis and the numbers of the middle one of three links.
    fn basis(&mut self, links: [Option<&Stride>; 3], ends: i64, wanted: &Stride) -> Option<Stride> {
        let (mut link, known) = (*links[1]?, [ends & 1 != 0, ends & 2 != 0]);
        let [before, brief, after] = links.map(|link| describe(link).brief);
        let (exact, [x, y]) = (describe(Some(&link)).exact, link.delta);
        let contexts = |context: i64, past: i64, last: i64| {
            let size = class(x.abs().max(y.abs()));
            [
                context,
                hash(&[context, size]),
                hash(&[context, brief]),
                hash(&[context, class(last), brief]),
                hash(&[context, exact, past]),
                hash(&[context, before, brief, after]),
                hash(&[context, exact]),
                hash(&[context, last, before]),
            ]
        };
        let index = Basis::CURVES.iter().position(|&basis| basis == wanted.basis).unwrap_or(0);
        let index = self.code(Field::Basis, contexts(ends, 0, 0), none(), index as i64)?;
        (link.basis, link.numbers) = (*Basis::CURVES.get(usize::try_from(index).ok()?)?, [0; 4]);
        let span = (x.abs().max(y.abs()) + x.abs().min(y.abs()) / 2) / if link.basis == Basis::Cubic { 3 } else { 2 };
        for k in 0..link.basis.numbers(known) {
            let context = ends + 4 * index + 32 * k as i64;
            let share = [x, y][(k + usize::from(known[0] || link.basis == Basis::Conic)) % 2]
                / if link.basis == Basis::Cubic { 3 } else { 2 };
            let given = contexts(context, hash(&link.numbers), link.numbers[k.saturating_sub(1)]);
            link.numbers[k] = self.code(Field::Number, given, each([span, share]), wanted.numbers[k])?;
        }
        Some(link)
    }
}
