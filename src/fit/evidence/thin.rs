//! Drops the vertices of a dense tracing that say nothing, before it is fitted.

use std::borrow::Cow;

use crate::fit::scale::Scale;
use crate::fit::weights::joint as w;
use crate::outline::{Seg, foot};

/// Joins short sides where that moves the outline by an eighth of the tolerance at most. In a
/// staircase, joins the sides that continue each other.
pub(super) fn thin<'a>(
    contour: &'a [Seg],
    heat: &'a [u8],
    scale: &Scale,
    staircase: bool,
) -> (Cow<'a, [Seg]>, Cow<'a, [u8]>) {
    let is_short = |seg: &Seg| seg.is_line() && seg.chord().hypot2() < scale.cell * scale.cell;
    let continues = |a: &Seg, b: &Seg| a.chord().dot(b.chord()) > 0.0;
    let count = contour.len();
    let needed = match staircase {
        true => (0..count).any(|i| continues(&contour[i], &contour[(i + 1) % count])),
        false => contour.iter().filter(|seg| is_short(seg)).count() > w::DENSE_SIDES,
    };
    if !needed {
        return (contour.into(), heat.into());
    }
    let first =
        (0..count).find(|&i| staircase && !continues(&contour[(i + count - 1) % count], &contour[i])).unwrap_or(0);
    let (contour, heat) = ([&contour[first..], &contour[..first]].concat(), [&heat[first..], &heat[..first]].concat());
    let (mut segs, mut heats, mut from) = (vec![], vec![], 0);
    while from < count {
        let joins = |&last: &usize| {
            let (a, b) = (contour[from].start(), contour[last].end());
            let near = |seg: &Seg| foot(seg.end(), a, b).distance(seg.end()) <= w::THINNING * scale.tolerance;
            let dense = || {
                (from..=last).all(|i| is_short(&contour[i]) && heat[i] < w::THINNING_HEAT)
                    && last - from < w::MOST_MERGED
            };
            if staircase {
                continues(&contour[from], &contour[last])
            } else {
                a != b && dense() && contour[from..last].iter().all(near)
            }
        };
        let last = (from + 1..count).take_while(joins).last().unwrap_or(from);
        segs.push(if last == from { contour[from] } else { Seg::line(contour[from].start(), contour[last].end()) });
        heats.extend(heat[from..=last].iter().max());
        from = last + 1;
    }
    (segs.into(), heats.into())
}
