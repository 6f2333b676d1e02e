//! The shortest Type 2 charstring for an outline.
//!
//! Every operator writes the differences that are not zero, so operators differ only in how many zeros
//! they write and in how many segments they take. A shortest path over the state of the open operator
//! chooses among them.

use kurbo::Point;

use super::operands::{END, Program, integer, integer_size};
use super::stems;
use crate::font::hints::GlyphHints;
use crate::font::metrics::commonest;
use crate::outline::{Contour, FIXED, Outline, Seg, floor, previous};

const VMOVETO: u8 = 4;
const RLINETO: u8 = 5;
const HLINETO: u8 = 6;
const VLINETO: u8 = 7;
const RRCURVETO: u8 = 8;
const RMOVETO: u8 = 21;
const HMOVETO: u8 = 22;
const RCURVELINE: u8 = 24;
const RLINECURVE: u8 = 25;
const VVCURVETO: u8 = 26;
const HHCURVETO: u8 = 27;
const VHCURVETO: u8 = 30;
const HVCURVETO: u8 = 31;

/// The stack holds 48 numbers, and one place is left for the number of a subroutine.
const MOST_OPERANDS: u8 = 47;
/// Bytes that are enough for the segments of most glyphs, on average.
const USUAL_STEP_SIZE: usize = 6;

/// The width that costs nothing, and the one from which the others are counted.
#[derive(Clone, Copy)]
pub(crate) struct Widths {
    pub default: u16,
    pub nominal: u16,
}

impl Widths {
    pub fn choose(advances: &[u16]) -> Self {
        let default = commonest(advances.iter().copied()).unwrap_or(0);
        let mut others: Vec<i32> =
            advances.iter().filter(|&&width| width != default).map(|&width| width.into()).collect();
        others.sort_unstable();
        let within = |centre: i32, reach: i32| {
            others.partition_point(|&width| width <= centre + reach)
                - others.partition_point(|&width| width < centre - reach)
        };
        let mut centres: Vec<i32> = others.iter().map(|width| (width + 107).min(32767)).collect();
        centres.dedup();
        let best = centres
            .into_iter()
            .max_by_key(|&centre| (within(centre, 32767), within(centre, 107) + within(centre, 1131)));
        Self { default, nominal: best.unwrap_or(0) as u16 }
    }

    pub fn operand(self, advance: u16) -> Option<i16> {
        (advance != self.default).then(|| (i32::from(advance) - i32::from(self.nominal)).min(32767) as i16)
    }
}

/// What the open operator can take next.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Lines,
    LineAcross,
    LineUp,
    Curves,
    AllAcross,
    AllUp,
    CurveAcross,
    CurveUp,
    Closed,
}
const STATES: usize = 9;

/// One way to write a segment.
struct Spelling {
    /// The differences that are written, by their place in dx1 dy1 dx2 dy2 dx3 dy3. The rest must be zero.
    written: &'static [usize],
    /// A bit for each of them.
    mask: u8,
    /// The operator, if this form can open one.
    opens: Option<u8>,
    /// The state that this form can continue, and the operator that the open one then becomes.
    follows: Option<(State, Option<u8>)>,
    leaves: State,
}

const fn form(
    written: &'static [usize],
    opens: Option<u8>,
    follows: Option<(State, Option<u8>)>,
    leaves: State,
) -> Spelling {
    let (mut mask, mut index) = (0, 0);
    while index < written.len() {
        mask |= 1 << written[index];
        index += 1;
    }
    Spelling { written, mask, opens, follows, leaves }
}

const LINES: [Spelling; 4] = [
    form(&[0], Some(HLINETO), Some((State::LineAcross, None)), State::LineUp),
    form(&[1], Some(VLINETO), Some((State::LineUp, None)), State::LineAcross),
    form(&[0, 1], Some(RLINETO), Some((State::Lines, None)), State::Lines),
    form(&[0, 1], None, Some((State::Curves, Some(RCURVELINE))), State::Closed),
];

const CURVES: [Spelling; 10] = [
    form(&[0, 2, 3, 5], Some(HVCURVETO), Some((State::CurveAcross, None)), State::CurveUp),
    form(&[1, 2, 3, 4], Some(VHCURVETO), Some((State::CurveUp, None)), State::CurveAcross),
    form(&[0, 2, 3, 4], Some(HHCURVETO), Some((State::AllAcross, None)), State::AllAcross),
    form(&[1, 2, 3, 5], Some(VVCURVETO), Some((State::AllUp, None)), State::AllUp),
    form(&[0, 2, 3, 5, 4], Some(HVCURVETO), Some((State::CurveAcross, None)), State::Closed),
    form(&[1, 2, 3, 4, 5], Some(VHCURVETO), Some((State::CurveUp, None)), State::Closed),
    form(&[1, 0, 2, 3, 4], Some(HHCURVETO), None, State::AllAcross),
    form(&[0, 1, 2, 3, 5], Some(VVCURVETO), None, State::AllUp),
    form(&[0, 1, 2, 3, 4, 5], Some(RRCURVETO), Some((State::Curves, None)), State::Curves),
    form(&[0, 1, 2, 3, 4, 5], None, Some((State::Lines, Some(RLINECURVE))), State::Closed),
];

/// A segment's differences in 16.16.
#[derive(Clone, Copy)]
struct Step {
    differences: [i32; 6],
    is_line: bool,
}

fn fixed(p: Point) -> [i64; 2] {
    [p.x, p.y].map(|value| floor(value * FIXED + 0.5) as i64)
}

fn difference(from: [i64; 2], to: [i64; 2]) -> Option<[i32; 2]> {
    Some([(to[0] - from[0]).try_into().ok()?, (to[1] - from[1]).try_into().ok()?])
}

fn steps(contour: &Contour) -> Option<Vec<Step>> {
    let mut steps = Vec::with_capacity(contour.len());
    for seg in contour {
        let (start, end, mut differences) = (fixed(seg.start()), fixed(seg.end()), [[0; 2]; 3]);
        if seg.is_line() {
            differences[0] = difference(start, end)?;
        } else {
            let (first, second) = (fixed(seg.p[1]), fixed(seg.p[2]));
            differences = [difference(start, first)?, difference(first, second)?, difference(second, end)?];
        }
        let [[a, b], [c, d], [e, f]] = differences;
        steps.push(Step { differences: [a, b, c, d, e, f], is_line: seg.is_line() });
    }
    Some(steps)
}

/// The charstring, or `None` if a step is too long for the format. `layers` has the outline, and then any deltas.
/// Unless it `keeps_starts`, each contour starts where that saves most.
pub(crate) fn charstring(
    layers: &[&Outline],
    width: Option<i16>,
    hints: &GlyphHints,
    keeps_starts: bool,
) -> Option<Vec<u8>> {
    let (mut program, mut pens) = (Program::new(layers.len()), vec![Point::ZERO; layers.len()]);
    width.into_iter().for_each(|width| integer(&mut program.bytes, width));
    let default_steps: Vec<Vec<Step>> = layers[0].contours.iter().map(steps).collect::<Option<_>>()?;
    let lasts = Vec::from_iter(
        layers[0]
            .contours
            .iter()
            .zip(&default_steps)
            .map(|(contour, steps)| if keeps_starts { contour.len() - 1 } else { last_segment(contour, steps) }),
    );
    program.bytes.reserve(USUAL_STEP_SIZE * default_steps.iter().map(Vec::len).sum::<usize>());
    let masks = hints.masks(layers[0], &lasts);
    stems::declare(&mut program, hints, !masks.is_empty())?;
    let mut masks = masks.into_iter().peekable();
    for (index, (&last, default)) in lasts.iter().zip(default_steps).enumerate() {
        let contours = || layers.iter().map(|layer| &layer.contours[index]);
        let mut steps: Vec<Vec<Step>> =
            [Some(default)].into_iter().chain(contours().skip(1).map(steps)).collect::<Option<_>>()?;
        let mut moves = vec![];
        for ((contour, steps), pen) in contours().zip(&mut steps).zip(&mut pens) {
            steps.rotate_left((last + 1) % contour.len());
            moves.push(difference(fixed(*pen), fixed(contour[last].end()))?);
            *pen = contour[last].end();
            if contour[last].is_line() {
                steps.pop();
                *pen = contour[last].start();
            }
        }
        let (axes, operator): (&[usize], u8) = match [0, 1].map(|axis| moves.iter().all(|step| step[axis] == 0)) {
            [_, true] => (&[0], HMOVETO),
            [true, false] => (&[1], VMOVETO),
            [false, false] => (&[0, 1], RMOVETO),
        };
        masks
            .next_if(|change| change.contour == index && change.command == 0)
            .into_iter()
            .for_each(|change| stems::mask(&mut program, hints, change.mask));
        axes.iter().for_each(|&axis| program.operand(|layer| moves[layer][axis]));
        program.operator(operator);
        let mut from = 0;
        while let Some(change) = masks.next_if(|change| change.contour == index) {
            draw(&mut program, &steps, from..change.command - 1);
            stems::mask(&mut program, hints, change.mask);
            from = change.command - 1;
        }
        draw(&mut program, &steps, from..steps[0].len());
    }
    program.operator(END);
    Some(program.bytes)
}

/// The segment to end with. A closing line is not written, so the dearest line is best. The choice
/// depends on the shape alone, so that a contour that repeats is written alike each time.
fn last_segment(contour: &[Seg], steps: &[Step]) -> usize {
    let count = steps.len();
    let saving = |i: usize| {
        let (Step { differences: d, is_line }, before, after) =
            (steps[i], steps[previous(i, count)], steps[if i + 1 < count { i + 1 } else { 0 }]);
        let size = |v: i32| if v & 0xFFFF != 0 { 5 } else { usize::from(v != 0) * integer_size(v >> 16) };
        let level = |step: Step| step.differences[..2].contains(&0);
        let breaks = |other: Step| usize::from(!other.is_line || level(other) != level(steps[i]));
        if is_line {
            2 * (size(d[0]) + size(d[1])) + breaks(before) + breaks(after)
        } else {
            usize::from(!level(after))
        }
    };
    let leftmost = |a: usize, b: usize| fixed(contour[b].end()).cmp(&fixed(contour[a].end()));
    let savings = (0..count).map(|i| (i, saving(i)));
    savings.max_by(|&(a, saving), &(b, other)| saving.cmp(&other).then_with(|| leftmost(a, b))).map_or(0, |(i, _)| i)
}

/// The cheapest way to a state.
#[derive(Clone, Copy)]
struct Cheapest {
    cost: u32,
    operands: u8,
    form: u8,
    before: u8,
    opened: bool,
}

/// Adds one segment to the cheapest `ways`, in each form that writes the differences whose bits are `needed`.
#[inline(always)]
fn extend(forms: &[Spelling], needed: u8, ways: &[Cheapest; STATES], best: usize, next: &mut [Cheapest; STATES]) {
    for (index, form) in forms.iter().enumerate().filter(|(_, form)| needed & !form.mask == 0) {
        let (size, way) = (form.written.len() as u8, &mut next[form.leaves as usize]);
        let mut offer = |before: usize, opened: bool| {
            let operands = size + if opened { 0 } else { ways[before].operands };
            let cost = ways[before].cost + u32::from(size) + u32::from(opened);
            let candidate = Cheapest { cost, operands, form: index as u8, before: before as u8, opened };
            *way = std::hint::select_unpredictable((operands <= MOST_OPERANDS) & (cost < way.cost), candidate, *way);
        };
        form.opens.iter().for_each(|_| offer(best, true));
        form.follows.iter().for_each(|&(state, _)| offer(state as usize, false));
    }
}

/// Writes some of the steps, of which each layer has a list.
fn draw(program: &mut Program, steps: &[Vec<Step>], range: std::ops::Range<usize>) {
    const NONE: Cheapest = Cheapest { cost: u32::MAX / 2, operands: 0, form: 0, before: 0, opened: false };
    let forms = |line: bool| if line { &LINES[..] } else { &CURVES[..] };
    let (mut table, mut ways) = (Vec::with_capacity(range.len()), [NONE; STATES]);
    let mut best = State::Closed as usize;
    ways[best].cost = 0;
    for at in range.clone() {
        let bits = |layer: &Vec<Step>| (0..6).map(|k| u8::from(layer[at].differences[k] != 0) << k).sum::<u8>();
        let needed = steps.iter().map(bits).fold(0, |all, mask| all | mask);
        let mut next = [NONE; STATES];
        if steps[0][at].is_line {
            extend(&LINES, needed, &ways, best, &mut next);
        } else {
            extend(&CURVES, needed, &ways, best, &mut next);
        }
        // The state rides in the low bits of its cost.
        best =
            (0..STATES).map(|state| u64::from(next[state].cost) << 4 | state as u64).min().unwrap_or(0) as usize % 16;
        ways = next;
        table.push(ways);
    }
    let mut path: Vec<Cheapest> = Vec::with_capacity(table.len());
    for ways in table.iter().rev() {
        path.push(ways[best]);
        best = ways[best].before.into();
    }
    let mut open = None;
    for (at, way) in range.zip(path.iter().rev()) {
        let form = &forms(steps[0][at].is_line)[usize::from(way.form)];
        if way.opened {
            std::mem::replace(&mut open, form.opens).into_iter().for_each(|operator| program.operator(operator));
        } else if let Some((_, Some(op))) = form.follows {
            open = Some(op);
        }
        form.written.iter().for_each(|&k| program.operand(|layer| steps[layer][at].differences[k]));
    }
    open.into_iter().for_each(|operator| program.operator(operator));
}

#[cfg(test)]
mod tests {
    use kurbo::BezPath;

    use super::*;

    fn encode(svg: &str) -> Vec<i32> {
        let bytes =
            charstring(&[&Outline::from_path(&BezPath::from_svg(svg).unwrap())], None, &GlyphHints::default(), false)
                .unwrap();
        // Operators are shown from 1000 up.
        bytes.iter().map(|&byte| if byte < 32 { 1000 + i32::from(byte) } else { i32::from(byte) - 139 }).collect()
    }

    #[test]
    fn the_dearest_line_closes_the_contour() {
        assert_eq!(encode("M50 0 L50 40 L0 0 Z"), [0, 1022, 50, 40, 1006, 1014]);
    }

    #[test]
    fn a_circle_takes_one_operator() {
        let circle = encode("M0 9 C0 4 4 0 9 0 C14 0 18 4 18 9 C18 14 14 18 9 18 C4 18 0 14 0 9 Z");
        assert_eq!(circle, [9, 1004, -5, 4, -4, 5, 5, 4, 4, 5, 5, -4, 4, -5, -5, -4, -4, -5, 1030, 1014]);
    }

    #[test]
    fn the_commonest_width_is_free_and_its_neighbours_take_a_byte() {
        let widths = Widths::choose(&[500, 500, 500, 600, 700, 814, 3000]);
        assert_eq!([500, 600, 814].map(|w| widths.operand(w)), [None, Some(-107), Some(107)]);
    }
}
