//! Stems, overshoots and parts that just miss what the rest of the font has. Lengths are in thousandths of the em.

use std::collections::BTreeMap;

use kurbo::{Point, Vec2};

use super::checks::Check;
use crate::outline::flip::Flip;
use crate::outline::{Outline, Seg, is_smooth};

/// A stem's edges face each other for this long. Shorter ones are serifs and stubs, which a designer sizes freely.
const LONG_STEM: f64 = 150.0;
const WIDEST_STEM: f64 = 260.0;
/// A width or a height that misses a habit by more is meant. This is just over a cell of a 200 grid, and finds
/// little more in well-drawn fonts than half of it does.
const NEAR_MISS: f64 = 6.0;
/// The same for each point of a part. Parts have more cousins, so it is smaller.
const NEAR_PART: f64 = 5.0;
/// Rounding alone moves a point of a part by up to this many font units.
const ROUNDING: f64 = 1.0;
/// The sizes of the parts that are compared: from a serif's bracket to a dot.
const PART_SIZES: std::ops::Range<f64> = 25.0..200.0;
/// A value that so many glyphs have is a habit of the font,
const HABIT: usize = 8;
/// and one that is so many times rarer may be a slip.
const RARER: usize = 6;
/// The most habits of one kind that are kept, which keeps the time linear.
const MOST_HABITS: usize = 100;

/// The script and the case of a letter. Only letters of one class are compared.
pub(crate) type Class = (&'static str, bool);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Stem,
    Bar,
    Top,
    Bottom,
    /// With so many numbers.
    Part(usize),
}

/// One width, one height, or the points of one part.
struct Trait {
    kind: Kind,
    values: Vec<i32>,
    at: Point,
}

/// How many glyphs have each value, and the commonest values.
#[derive(Default)]
struct Tally {
    counts: BTreeMap<Vec<i32>, usize>,
    habits: Vec<(Vec<i32>, usize)>,
}

#[derive(Default)]
pub(crate) struct Evenness {
    tallies: BTreeMap<(Class, Kind), Tally>,
    unit: f64,
}

fn widths(outline: &Outline, kind: Kind, unit: f64, found: &mut Vec<Trait>) {
    // Bars are turned upright, so that the ink of both lies right of a falling edge.
    let turn = |p: Point| if kind == Kind::Stem { p } else { Point::new(p.y, -p.x) };
    let upright = |seg: &Seg| seg.is_line() && seg.chord().x == 0.0 && seg.length() >= LONG_STEM * unit;
    let edges: Vec<Seg> = outline.segments().map(|seg| seg.map(turn)).filter(upright).take(MOST_HABITS).collect();
    for left in edges.iter().filter(|edge| edge.chord().y < 0.0) {
        let facing = |right: &Seg| [left.end().y.max(right.start().y), left.start().y.min(right.end().y)];
        let faces =
            |right: &&Seg| right.start().x > left.start().x && facing(right)[1] - facing(right)[0] >= LONG_STEM * unit;
        let Some(right) = edges.iter().filter(faces).min_by(|a, b| a.start().x.total_cmp(&b.start().x)) else {
            continue;
        };
        let (width, [low, high]) = (right.start().x - left.start().x, facing(right));
        let middle = Point::new(left.start().x + width / 2.0, low.midpoint(high));
        let at = if kind == Kind::Stem { middle } else { Point::new(-middle.y, middle.x) };
        found.extend((width < WIDEST_STEM * unit).then(|| Trait { kind, values: vec![width.round() as i32], at }));
    }
}

fn traits(outline: &Outline, unit: f64) -> Vec<Trait> {
    let (mut found, bounds) = (vec![], outline.bounds().unwrap_or_default());
    [Kind::Stem, Kind::Bar].into_iter().for_each(|kind| widths(outline, kind, unit, &mut found));
    for contour in &outline.contours {
        let before = |index: usize| &contour[(index + contour.len() - 1) % contour.len()];
        let continues = |index: usize| {
            let (a, b) = (before(index), &contour[index % contour.len()]);
            !a.is_line() && !b.is_line() && is_smooth(a.arriving(), b.leaving())
        };
        for (index, seg) in contour.iter().enumerate().filter(|(_, seg)| !seg.is_line()) {
            let at = seg.start();
            if continues(index) {
                let is_bowl = before(index).start().distance(seg.end()) >= LONG_STEM * unit;
                let kind = [(Kind::Top, bounds.y1), (Kind::Bottom, bounds.y0)]
                    .into_iter()
                    .find(|&(_, y)| is_bowl && y == at.y);
                found.extend(kind.map(|(kind, y)| Trait { kind, values: vec![y.round() as i32], at }));
                continue;
            }
            let count = 1 + (index + 1..index + contour.len()).take_while(|&next| continues(next)).count();
            let part: Vec<Seg> = contour.iter().cycle().skip(index).take(count).copied().collect();
            if PART_SIZES.contains(&(part.iter().map(Seg::length).sum::<f64>() / unit)) {
                let standard = Flip::standard(&part).chain(&part, Vec2::ZERO);
                let points = standard.iter().flat_map(|seg| &seg.p[1..]).map(|&p| (p - standard[0].start()).round());
                let values: Vec<i32> = points.flat_map(|v| [v.x as i32, v.y as i32]).collect();
                found.push(Trait { kind: Kind::Part(values.len()), values, at: part[count / 2].eval(0.5) });
            }
        }
    }
    found
}

impl Evenness {
    pub fn learn(letters: &[(Class, Outline)], unit: f64) -> Self {
        let mut tallies = BTreeMap::<_, Tally>::new();
        for (class, outline) in letters {
            let own: std::collections::BTreeSet<_> =
                traits(outline, unit).into_iter().map(|own| (own.kind, own.values)).collect();
            own.into_iter().for_each(|(kind, values)| {
                *tallies.entry((*class, kind)).or_default().counts.entry(values).or_default() += 1
            });
        }
        for Tally { counts, habits } in tallies.values_mut() {
            habits.extend(
                counts.iter().filter(|&(_, &count)| count >= HABIT).map(|(values, &count)| (values.clone(), count)),
            );
            habits.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
            habits.truncate(MOST_HABITS);
        }
        Self { tallies, unit }
    }

    /// The commonest width of stems and of bars in each class.
    pub fn common_widths(&self) -> [Vec<f64>; 2] {
        [Kind::Stem, Kind::Bar].map(|wanted| {
            let tallies = self.tallies.iter().filter(|((_, kind), _)| *kind == wanted);
            let widths: std::collections::BTreeSet<i32> =
                tallies.filter_map(|(_, tally)| Some(tally.habits.first()?.0[0])).collect();
            widths.into_iter().map(f64::from).collect()
        })
    }

    pub fn check(&self, class: Class, outline: &Outline) -> Vec<(Check, Point)> {
        let slip = |own: Trait| {
            let (check, least, most) = match own.kind {
                Kind::Stem | Kind::Bar => (Check::UnevenStem, 0.0, NEAR_MISS),
                Kind::Top | Kind::Bottom => (Check::OffOvershoot, 0.0, NEAR_MISS),
                Kind::Part(_) => (Check::UnevenPart, ROUNDING, NEAR_PART),
            };
            let tally = self.tallies.get(&(class, own.kind))?;
            let count = tally.counts.get(&own.values).copied().unwrap_or(1);
            let gap = |habit: &[i32]| {
                habit.iter().zip(&own.values).map(|(a, b)| f64::from(a.abs_diff(*b))).fold(0.0, f64::max)
            };
            let is_missed = |(habit, usual): &(Vec<i32>, usize)| {
                *usual >= RARER * count && gap(habit) <= (most * self.unit).max(1.0)
            };
            let is_own = tally.habits.iter().any(|(habit, _)| gap(habit) <= least);
            (!is_own && tally.habits.iter().any(is_missed)).then_some((check, own.at))
        };
        traits(outline, self.unit).into_iter().filter_map(slip).collect()
    }
}
