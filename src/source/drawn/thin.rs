//! Drops the vertices of a dense polygon that say nothing, before it is fitted.

use std::borrow::Cow;

use super::weights as w;
use crate::fit::params::FitParams;
use crate::outline::{Seg, foot};

/// Joins short sides where that moves the outline by an eighth of the tolerance at most.
pub(super) fn thin<'a>(
    contour: &'a [Seg],
    retry_levels: &'a [u8],
    params: &FitParams,
) -> (Cow<'a, [Seg]>, Cow<'a, [u8]>) {
    let is_short = |seg: &Seg| seg.is_line() && seg.chord().hypot2() < params.cell * params.cell;
    if contour.iter().filter(|seg| is_short(seg)).count() <= w::DENSE_SIDES {
        return (contour.into(), retry_levels.into());
    }
    let (mut segs, mut levels, mut from) = (vec![], vec![], 0);
    while from < contour.len() {
        let joins = |&last: &usize| {
            let (a, b) = (contour[from].start(), contour[last].end());
            let near = |seg: &Seg| foot(seg.end(), a, b).distance(seg.end()) <= w::THINNING * params.tolerance;
            let is_dense = (from..=last).all(|i| is_short(&contour[i]) && retry_levels[i] < w::THINNING_RETRY_LEVEL);
            a != b && is_dense && last - from < w::MOST_MERGED && contour[from..last].iter().all(near)
        };
        let last = (from + 1..contour.len()).take_while(joins).last().unwrap_or(from);
        segs.push(if last == from { contour[from] } else { Seg::line(contour[from].start(), contour[last].end()) });
        levels.extend(retry_levels[from..=last].iter().max());
        from = last + 1;
    }
    (segs.into(), levels.into())
}
