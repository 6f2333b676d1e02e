//! The shortest Type 2 charstring for an outline.
//!
//! Every operator writes the differences that are not zero, so operators differ only in how many zeros
//! they write and in how many segments they take. A shortest path over the state of the open operator
//! chooses among them.

use kurbo::Point;

use crate::font::metrics::commonest;
use crate::outline::{FIXED, Outline, Seg, floor};

pub(super) const CALL_LOCAL: u8 = 10;
pub(super) const RETURN: u8 = 11;
pub(super) const END: u8 = 14;
pub(super) const CALL_GLOBAL: u8 = 29;

/// The stack holds 48 numbers, and one place is left for the number of a subroutine.
const MOST_OPERANDS: usize = 47;

pub(super) fn integer(out: &mut Vec<u8>, value: i16) {
    match value {
        -107..=107 => out.push((value + 139) as u8),
        108..=1131 => out.extend(((value - 108) as u16 + (247 << 8)).to_be_bytes()),
        -1131..=-108 => out.extend(((-value - 108) as u16 + (251 << 8)).to_be_bytes()),
        _ => out.extend([28, (value >> 8) as u8, value as u8]),
    }
}

pub(super) fn integer_size(value: i32) -> usize {
    1 + usize::from(value.abs() > 107) + usize::from(value.abs() > 1131)
}

/// The bytes in the operand or operator that starts with `first`.
#[inline]
pub(super) fn token_size(first: u8) -> usize {
    1 + usize::from(first >= 247) + 2 * usize::from(first == 28) + 3 * usize::from(first == 255)
}

fn number(out: &mut Vec<u8>, fixed: i32) {
    if fixed & 0xFFFF == 0 {
        integer(out, (fixed >> 16) as i16);
    } else {
        out.push(255);
        out.extend(fixed.to_be_bytes());
    }
}

/// The width that costs nothing, and the one from which the others are counted.
#[derive(Clone, Copy)]
pub(crate) struct Widths {
    pub default: u16,
    pub nominal: u16,
}

impl Widths {
    pub fn choose(advances: &[u16]) -> Self {
        let default = commonest(advances.iter().copied()).unwrap_or(0);
        let mut others: Vec<i32> = advances.iter().filter(|&&w| w != default).map(|&w| w.into()).collect();
        others.sort_unstable();
        let within = |centre: i32, reach: i32| {
            others.partition_point(|&w| w <= centre + reach) - others.partition_point(|&w| w < centre - reach)
        };
        let mut centres: Vec<i32> = others.iter().map(|w| (w + 107).min(32767)).collect();
        centres.dedup();
        let best = centres.into_iter().max_by_key(|&c| (within(c, 32767), within(c, 107) + within(c, 1131)));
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
struct Form {
    /// The differences that are written, by their place in dx1 dy1 dx2 dy2 dx3 dy3. The rest must be zero.
    written: &'static [usize],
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
) -> Form {
    Form { written, opens, follows, leaves }
}

const LINES: [Form; 4] = [
    form(&[0], Some(6), Some((State::LineAcross, None)), State::LineUp),
    form(&[1], Some(7), Some((State::LineUp, None)), State::LineAcross),
    form(&[0, 1], Some(5), Some((State::Lines, None)), State::Lines),
    form(&[0, 1], None, Some((State::Curves, Some(24))), State::Closed),
];

const CURVES: [Form; 10] = [
    form(&[0, 2, 3, 5], Some(31), Some((State::CurveAcross, None)), State::CurveUp),
    form(&[1, 2, 3, 4], Some(30), Some((State::CurveUp, None)), State::CurveAcross),
    form(&[0, 2, 3, 4], Some(27), Some((State::AllAcross, None)), State::AllAcross),
    form(&[1, 2, 3, 5], Some(26), Some((State::AllUp, None)), State::AllUp),
    form(&[0, 2, 3, 5, 4], Some(31), Some((State::CurveAcross, None)), State::Closed),
    form(&[1, 2, 3, 4, 5], Some(30), Some((State::CurveUp, None)), State::Closed),
    form(&[1, 0, 2, 3, 4], Some(27), None, State::AllAcross),
    form(&[0, 1, 2, 3, 5], Some(26), None, State::AllUp),
    form(&[0, 1, 2, 3, 4, 5], Some(8), Some((State::Curves, None)), State::Curves),
    form(&[0, 1, 2, 3, 4, 5], None, Some((State::Lines, Some(25))), State::Closed),
];

/// A segment's differences in 16.16, and whether it is a line.
type Step = ([i32; 6], bool);

fn fixed(p: Point) -> [i64; 2] {
    [p.x, p.y].map(|v| floor(v * FIXED + 0.5) as i64)
}

fn difference(from: Point, to: Point) -> Option<[i32; 2]> {
    let (a, b) = (fixed(from), fixed(to));
    Some([(b[0] - a[0]).try_into().ok()?, (b[1] - a[1]).try_into().ok()?])
}

fn step(seg: &Seg) -> Option<Step> {
    if seg.is_line() {
        return difference(seg.start(), seg.end()).map(|[x, y]| ([x, y, 0, 0, 0, 0], true));
    }
    let [a, b, c] = [0, 1, 2].map(|i| difference(seg.p[i], seg.p[i + 1]));
    Some(([a?[0], a?[1], b?[0], b?[1], c?[0], c?[1]], false))
}

/// The charstring, or `None` if a step is too long for the format.
pub(crate) fn charstring(outline: &Outline, width: Option<i16>) -> Option<Vec<u8>> {
    let (mut out, mut at) = (Vec::with_capacity(3 * outline.points() + 4), Point::ZERO);
    width.into_iter().for_each(|width| integer(&mut out, width));
    for contour in &outline.contours {
        let mut steps: Vec<Step> = contour.iter().map(step).collect::<Option<_>>()?;
        let last = last_segment(contour, &steps);
        steps.rotate_left((last + 1) % contour.len());
        let (operands, op): (&[i32], u8) = match difference(at, contour[last].end())? {
            [x, 0] => (&[x], 22),
            [0, y] => (&[y], 4),
            [x, y] => (&[x, y], 21),
        };
        operands.iter().for_each(|&value| number(&mut out, value));
        out.push(op);
        at = contour[last].end();
        if contour[last].is_line() {
            steps.pop();
            at = contour[last].start();
        }
        draw(&mut out, &steps);
    }
    out.push(END);
    Some(out)
}

/// The segment to end with. A closing line is not written, so the dearest line is best. The choice
/// depends on the shape alone, so that a contour that repeats is written alike each time.
fn last_segment(contour: &[Seg], steps: &[Step]) -> usize {
    let count = steps.len();
    let saving = |i: usize| {
        let ((d, line), before, after) = (steps[i], steps[(i + count - 1) % count], steps[(i + 1) % count]);
        let size = |v: i32| if v & 0xFFFF != 0 { 5 } else { usize::from(v != 0) * integer_size(v >> 16) };
        let level = |step: Step| step.0[0] == 0 || step.0[1] == 0;
        let breaks = |other: Step| usize::from(!other.1 || level(other) != level(steps[i]));
        if line { 2 * (size(d[0]) + size(d[1])) + breaks(before) + breaks(after) } else { usize::from(!level(after)) }
    };
    (0..count).max_by_key(|&i| (saving(i), fixed(contour[i].end()).map(|v| -v))).unwrap_or(0)
}

/// The cheapest way to a state.
#[derive(Clone, Copy)]
struct Way {
    cost: u32,
    operands: u8,
    form: u8,
    before: u8,
    opened: bool,
}

fn draw(out: &mut Vec<u8>, steps: &[Step]) {
    const NONE: Way = Way { cost: u32::MAX / 2, operands: 0, form: 0, before: 0, opened: false };
    let forms = |line: bool| if line { &LINES[..] } else { &CURVES[..] };
    let cheapest = |ways: &[Way; STATES]| (0..STATES).min_by_key(|&state| ways[state].cost).unwrap_or(0);
    let (mut table, mut ways) = (Vec::with_capacity(steps.len()), [NONE; STATES]);
    ways[State::Closed as usize].cost = 0;
    for (d, line) in steps {
        let (mut next, best) = ([NONE; STATES], cheapest(&ways));
        let needed = d.iter().filter(|&&v| v != 0).count();
        for (index, form) in forms(*line).iter().enumerate() {
            if form.written.iter().filter(|&&k| d[k] != 0).count() < needed {
                continue;
            }
            let size = form.written.len();
            let mut offer = |before: usize, opened: bool| {
                let operands = size + if opened { 0 } else { usize::from(ways[before].operands) };
                let (cost, way) =
                    (ways[before].cost + size as u32 + u32::from(opened), &mut next[form.leaves as usize]);
                if operands <= MOST_OPERANDS && cost < way.cost {
                    *way = Way { cost, operands: operands as u8, form: index as u8, before: before as u8, opened };
                }
            };
            form.opens.iter().for_each(|_| offer(best, true));
            form.follows.iter().for_each(|&(state, _)| offer(state as usize, false));
        }
        ways = next;
        table.push(ways);
    }
    let mut state = cheapest(&ways);
    let mut path: Vec<Way> = vec![];
    for ways in table.iter().rev() {
        path.push(ways[state]);
        state = ways[state].before.into();
    }
    let mut open = None;
    for ((d, line), way) in steps.iter().zip(path.iter().rev()) {
        let form = &forms(*line)[usize::from(way.form)];
        if way.opened {
            out.extend(std::mem::replace(&mut open, form.opens));
        } else if let Some((_, Some(op))) = form.follows {
            open = Some(op);
        }
        form.written.iter().for_each(|&k| number(out, d[k]));
    }
    out.extend(open);
}

#[cfg(test)]
mod tests {
    use kurbo::BezPath;

    use super::*;

    fn encode(svg: &str) -> Vec<i32> {
        let bytes = charstring(&Outline::from_path(&BezPath::from_svg(svg).unwrap()), None).unwrap();
        // Operators are shown from 1000 up.
        bytes.iter().map(|&b| if b < 32 { 1000 + i32::from(b) } else { i32::from(b) - 139 }).collect()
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
