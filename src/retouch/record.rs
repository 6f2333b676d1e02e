//! What an edit changed, and how that change is laid on another fit of the same glyph.

use std::ops::Range;

use kurbo::Point;

use super::edits::{Edit, Record, Target};
use super::stretch::{Stretch, aim, farthest};
use crate::error::Result;
use crate::outline::{Contour, Outline, Seg, area, is_kink, is_smooth, kinks, unit};

/// Thousandths of the em. Two fits of one source differ by less, even on a grid of 100.
pub(super) const SAME_SHAPE: f64 = 20.0;
/// Thousandths of the em by which a recorded shape's ends may move to meet the new outline. More would show.
const SAME_END: f64 = 12.0;

/// Whether two segments differ by no more than writing them down explains.
pub(super) fn is_same(a: &Seg, b: &Seg) -> bool {
    a.p.iter().zip(b.p).all(|(a, b)| a.distance(b) < 0.01)
}

fn has_all(outline: &Outline, segs: &[Seg]) -> bool {
    segs.iter().all(|seg| outline.segments().any(|other| is_same(other, seg)))
}

/// One contour before and after an edit. Both start with the segments that changed.
pub(crate) struct ContourChange {
    pub before: Contour,
    pub after: Contour,
    /// The number of segments at the end that stayed.
    pub kept: usize,
}

impl ContourChange {
    pub fn between(before: &Outline, after: &Outline) -> Option<Self> {
        if after.contours.len() < before.contours.len() {
            let gone = before.contours.iter().filter(|contour| !after.contours.contains(contour));
            let outermost = gone.max_by(|a, b| area(a).abs().total_cmp(&area(b).abs()))?;
            return Some(Self { before: outermost.clone(), after: vec![], kept: 0 });
        }
        let stays = |seg: &Seg, other: &[Seg]| other.iter().any(|candidate| is_same(candidate, seg));
        let differs = |(a, b): &(&Contour, &Contour)| a.len() != b.len() || !a.iter().all(|seg| stays(seg, b));
        let (old, new) = before.contours.iter().zip(&after.contours).find(differs)?;
        let mut best = Self { before: old.clone(), after: new.clone(), kept: 0 };
        for last in (0..old.len()).filter(|&last| !stays(&old[(last + 1) % old.len()], new)) {
            let Some(partner) = new.iter().position(|seg| is_same(seg, &old[last])) else { continue };
            let [before, after] =
                [(old, last), (new, partner)].map(|(contour, last)| [&contour[last + 1..], &contour[..=last]].concat());
            let kept = before.iter().rev().zip(after.iter().rev()).take_while(|(a, b)| is_same(a, b)).count();
            if kept > best.kept {
                best = Self { before, after, kept };
            }
        }
        Some(best)
    }

    /// The changed segments of `before`.
    pub fn span(&self) -> Range<usize> {
        0..self.before.len() - self.kept
    }

    /// The segments that the edit drew.
    pub fn fresh(&self) -> Vec<Seg> {
        Vec::from_iter(self.after.iter().filter(|seg| !self.before.iter().any(|old| is_same(old, seg))).copied())
    }

    pub fn record(&self) -> Record {
        Record { was: self.before[self.span()].into(), result: self.after[..self.after.len() - self.kept].into() }
    }
}

/// A contour with a recorded shape in it.
pub(super) struct Spliced {
    pub index: usize,
    pub contour: Contour,
    /// Why it may not be what was meant.
    pub doubt: Option<String>,
}

impl Record {
    /// Whether the outline is the one that the edit was made on.
    pub(crate) fn is_of(&self, outline: &Outline) -> bool {
        has_all(outline, &self.was)
    }

    /// Whether the outline has what the edit gave.
    pub(super) fn is_in(&self, outline: &Outline) -> bool {
        has_all(outline, &self.result)
    }

    pub(super) fn splice(&self, outline: &Outline, edit: &Edit, unit: f64) -> Result<Spliced> {
        let (was, last) = (&self.was, self.was.len() - 1);
        let differs = |gap: f64| {
            (gap > SAME_SHAPE * unit)
                .then(|| format!("the outline lies {gap:.0} units from the one that the edit was made on"))
        };
        if was[0].start() == was[last].end() {
            let gaps = outline.contours.iter().map(|contour| farthest(was, contour)).enumerate();
            let (index, gap) = gaps
                .min_by(|(_, a), (_, b)| a.total_cmp(b))
                .ok_or_else(|| edit.error("was", "the glyph has no outline"))?;
            let mut contour = self.result.clone();
            contour.push(Seg::line(contour[contour.len() - 1].end(), contour[0].start()));
            contour.retain(|seg| !seg.is_point());
            return Ok(Spliced { index, contour, doubt: differs(gap) });
        }
        let replaced =
            Target::Stretch { from: was[0].start(), to: was[last].end(), via: Some(was[last / 2].eval(0.5)) };
        let stretch = Stretch::of(outline, edit, replaced, "", unit)?;
        if stretch.segs[0].start().distance(was[0].start()) > stretch.rest[0].start().distance(was[0].start()) {
            return Err(edit.error("was", "the contour runs the other way than when the edit was made"));
        }
        let (mut shape, mut rest) = (self.result.clone(), stretch.rest_on_whole_points());
        let (shape_last, rest_last) = (shape.len() - 1, rest.len() - 1);
        // A join stays smooth unless the edit itself turned it.
        let is_kept = [
            is_smooth(was[0].leaving(), shape[0].leaving()),
            is_smooth(was[last].arriving(), shape[shape_last].arriving()),
        ];
        let [start, end] = [0, 1].map(|end| is_kept[end] && stretch.smooth_directions()[end].is_some());
        let moved =
            meet(&mut shape[0], 0, &mut rest[rest_last], start).max(meet(&mut shape[shape_last], 1, &mut rest[0], end));
        let mut contour = [shape, rest].concat();
        contour.retain(|seg| !seg.is_point());
        let allowed = kinks(&outline.contours[stretch.contour]).count()
            + self.result.windows(2).filter(|pair| is_kink(pair[0].arriving(), pair[1].leaving())).count();
        let doubt = differs(farthest(was, &stretch.segs))
            .or_else(|| {
                (moved > SAME_END * unit).then(|| format!("an end of its shape had to move by {moved:.0} units"))
            })
            .or_else(|| {
                (kinks(&contour).count() > allowed).then(|| "its shape does not join this outline smoothly".into())
            });
        Ok(Spliced { index: stretch.contour, contour, doubt })
    }
}

/// Joins one end of a recorded shape to its neighbour, and tells how far the two were apart.
fn meet(edited: &mut Seg, end: usize, neighbour: &mut Seg, is_smooth: bool) -> f64 {
    let (wanted, found) = (edited.p[3 * end], neighbour.p[3 * (1 - end)]);
    // A line keeps its course, and its end slides along that to meet a curve. Otherwise a curve gives way to the shape.
    let slid = |line: &Seg, from: Point, far: Point, towards: Point| {
        let slid = (from + unit(line.chord()) * unit(line.chord()).dot(towards - from)).round();
        if (slid - far).dot(from - far) > 0.0 { slid } else { from }
    };
    let at = match (neighbour.is_line(), edited.is_line()) {
        (true, false) if is_smooth => slid(neighbour, found, neighbour.p[3 * end], wanted),
        (true, _) => found,
        (false, true) => slid(edited, wanted, edited.p[3 * (1 - end)], found),
        (false, false) => wanted,
    };
    let place =
        |seg: &Seg, end: usize| if end == 0 { seg.with_ends(at, seg.end()) } else { seg.with_ends(seg.start(), at) };
    (*edited, *neighbour) = (place(edited, end), place(neighbour, 1 - end));
    if is_smooth && neighbour.is_line() {
        aim(edited, end, neighbour.chord());
    } else if is_smooth {
        aim(neighbour, 1 - end, edited.direction(end as f64));
    }
    // A line that only gets longer or shorter is the same shape.
    if edited.is_line() { unit(edited.chord()).cross(at - wanted).abs() } else { wanted.distance(at) }
}
