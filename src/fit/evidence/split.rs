//! Cuts a contour into runs, at the joints that every good fit keeps.

use kurbo::Point;

use super::breaks;
use super::joints::end_as_drawn;
use super::run::{Cut, Pin, Run, RunPlace};
use crate::fit::params::FitParams;
use crate::fit::retry_level::{COPIED, EXACT, allowance};
use crate::fit::weights::joint as w;
use crate::fit::weights::solve::FIXED;
use crate::outline::{Seg, neighbours, previous, snap};

/// `cut` is given each joint and its retry level. The runs get a place if the contour's `index` in its glyph is given.
pub(crate) fn split(
    contour: &[Seg],
    retry_levels: &[u8],
    index: Option<usize>,
    params: &FitParams,
    cut: impl Fn(usize, u8) -> Option<Cut>,
) -> Vec<Run> {
    let count = contour.len();
    let retry_level_at = |index: usize| retry_levels[index].max(retry_levels[previous(index, count)]);
    let cut = |index: usize| match retry_level_at(index) {
        COPIED.. => Some(Cut { index, at: contour[index].start(), end: end_as_drawn(contour, index) }),
        retry_level => cut(index, retry_level),
    };
    let mut cuts: Vec<Cut> = (0..count).filter_map(cut).collect();
    breaks::add(contour, &mut cuts, params);
    let order: Vec<usize> = (0..count).chain(0..count).collect();
    let run = |indices: &[usize], ends| Run {
        source: indices.iter().map(|&i| contour[i]).collect(),
        retry_levels: indices.iter().map(|&i| retry_levels[i]).collect(),
        ends,
        place: index.map(|contour| RunPlace { contour, first: indices[0] }),
    };
    if cuts.is_empty() {
        return vec![run(&order[..count], None)];
    }
    let pin = |cut: &Cut| (cut.index, Pin { at: place(cut.at, retry_level_at(cut.index), params), end: cut.end });
    let pins = Vec::from_iter(cuts.iter().map(pin));
    let between = |(&(from, start), &(to, end)): (&(usize, Pin), &(usize, Pin))| {
        run(&order[from..if to > from { to } else { to + count }], Some([start, end]))
    };
    neighbours(&pins).map(between).collect()
}

/// Where a cut is written: on integers if the bound allows.
fn place(p: Point, retry_level: u8, params: &FitParams) -> Point {
    let share =
        if retry_level == COPIED { 1.0 } else { w::PIN_REACH * allowance(retry_level.saturating_sub(w::PIN_PATIENCE)) };
    let is_near = |q: &Point| retry_level < EXACT && q.distance(p) <= params.bound().safe() * share;
    let rounded = [1.0, w::PIN_FRACTION].into_iter().map(|step| snap(p, step)).find(is_near);
    rounded.unwrap_or_else(|| snap(p, 1.0 / FIXED))
}
