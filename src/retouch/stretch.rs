//! Finds the stretch of an outline that an edit names.

use kurbo::{ParamCurveNearest, Point, Vec2};

use super::edits::{Edit, Target};
use crate::error::Result;
use crate::fit::evidence::End;
use crate::outline::{FIXED, Outline, Seg, is_smooth, snap, unit};

/// How far from the outline a place may be, in thousandths of the em.
pub(super) const REACH: f64 = 50.0;
/// A place this close to a point of the outline means that point.
pub(super) const CAPTURE: f64 = 8.0;

/// The place on a chain that is nearest to a point.
#[derive(Clone, Copy)]
pub(super) struct Closest {
    pub gap: f64,
    /// Its segment's index, plus the parameter there.
    pub place: f64,
}

pub(super) fn nearest(chain: &[Seg], p: Point) -> Closest {
    let places = chain.iter().enumerate().map(|(index, seg)| {
        let found = if seg.is_line() {
            kurbo::Line::new(seg.start(), seg.end()).nearest(p, 1e-9)
        } else {
            seg.bezier().nearest(p, 1e-6)
        };
        Closest { gap: found.distance_sq.sqrt(), place: index as f64 + found.t }
    });
    places.min_by(|a, b| a.gap.total_cmp(&b.gap)).unwrap_or(Closest { gap: f64::INFINITY, place: 0.0 })
}

/// The index of the contour that is nearest to a point, and the place on it.
pub(super) fn nearest_contour(outline: &Outline, p: Point) -> Option<(usize, Closest)> {
    let places = outline.contours.iter().map(|contour| nearest(contour, p)).enumerate();
    places.min_by(|(_, a), (_, b)| a.gap.total_cmp(&b.gap))
}

/// How far samples of one chain lie from another at the most.
pub(super) fn farthest(from: &[Seg], to: &[Seg]) -> f64 {
    from.iter().flat_map(|seg| [0.25, 0.5, 0.75].map(|t| nearest(to, seg.eval(t)).gap)).fold(0.0, f64::max)
}

/// How far each end of a chord lies from the place where the tangents at the two meet. The directions are those of
/// travel, at length one. A reach is negative if that place lies the wrong way, and not finite if there is none.
pub(super) fn tangent_reaches(chord: Vec2, [leaving, arriving]: [Vec2; 2]) -> [f64; 2] {
    [chord.cross(arriving), leaving.cross(chord)].map(|area| area / leaving.cross(arriving))
}

/// Turns the handle at one end of a curve into a direction of travel, to the integer point that follows it best.
pub(super) fn aim(seg: &mut Seg, end: usize, direction: Vec2) {
    if seg.is_line() {
        return;
    }
    let (node, way) = (seg.p[3 * end], unit(direction) * if end == 0 { 1.0 } else { -1.0 });
    let length = Some(seg.p[1 + end].distance(node)).filter(|&length| length >= 1.0).unwrap_or(seg.length() / 3.0);
    let choices = [0.0, -1.0, 1.0].map(|more| (node + way * (length + more).max(1.0)).round());
    let off = |p: &Point| way.cross(*p - node).abs();
    let mut p = seg.p;
    p[1 + end] = choices.into_iter().min_by(|a, b| off(a).total_cmp(&off(b))).unwrap_or(node);
    *seg = Seg::cubic(p);
}

fn length(chain: &[Seg]) -> f64 {
    chain.iter().map(Seg::length).sum()
}

/// The contour from one place forwards to another.
fn between(contour: &[Seg], from: f64, to: f64) -> Vec<Seg> {
    let to = if to > from { to } else { to + contour.len() as f64 };
    let part = |i: usize| contour[i % contour.len()].part((from - i as f64).max(0.0), (to - i as f64).min(1.0));
    (from as usize..to.ceil() as usize).map(part).collect()
}

pub(super) struct Stretch {
    pub contour: usize,
    pub segs: Vec<Seg>,
    /// The remainder of the contour, from the stretch's end to its start.
    pub rest: Vec<Seg>,
    /// The share of the length at the start of each segment, and 1.
    shares: Vec<f64>,
}

impl Stretch {
    /// The stretch or the segment that a target names. `prefix` starts the keys that errors name.
    pub fn of(outline: &Outline, edit: &Edit, target: Target, prefix: &str, unit: f64) -> Result<Self> {
        match target {
            Target::Stretch { from, to, via } => Self::find(outline, edit, [from, to], via, prefix, unit),
            Target::Segment { at } => {
                let found = nearest_contour(outline, at).filter(|(_, closest)| closest.gap <= REACH * unit);
                let (index, Closest { place, .. }) = found.ok_or_else(|| {
                    edit.error(
                        "at",
                        format!("at = [{}, {}] lies more than {:.0} units from the outline", at.x, at.y, REACH * unit),
                    )
                })?;
                let mut segs = outline.contours[index].clone();
                let first = (place as usize).min(segs.len() - 1);
                segs.rotate_left(first);
                let rest = segs.split_off(1);
                if rest.is_empty() {
                    return Err(edit.error("at", "the segment is the whole of its contour"));
                }
                Ok(Self { contour: index, segs, rest, shares: vec![0.0, 1.0] })
            }
            _ => Err(edit.error("op", "it needs a stretch")),
        }
    }

    fn find(
        outline: &Outline,
        edit: &Edit,
        [from, to]: [Point; 2],
        via: Option<Point>,
        prefix: &str,
        unit: f64,
    ) -> Result<Self> {
        let named = [("from", Some(from)), ("to", Some(to)), ("via", via)];
        let named = || named.iter().filter_map(|&(key, p)| Some((format!("{prefix}{key}"), p?)));
        for (key, p) in named() {
            let gap = outline.contours.iter().map(|contour| nearest(contour, p).gap).fold(f64::INFINITY, f64::min);
            if gap > REACH * unit {
                let cause = if gap.is_finite() {
                    format!("{gap:.0} units from the outline; the limit is {:.0}", REACH * unit)
                } else {
                    "on a glyph with no outline".into()
                };
                return Err(edit.error(&key, format!("{key} = [{}, {}] lies {cause}", p.x, p.y)));
            }
        }
        let gaps =
            outline.contours.iter().map(|contour| named().map(|(_, p)| nearest(contour, p).gap).fold(0.0, f64::max));
        let best = gaps.enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b)).filter(|&(_, gap)| gap <= REACH * unit);
        let (index, _) =
            best.ok_or_else(|| edit.error(&format!("{prefix}to"), "the places lie on different contours"))?;
        let contour = &outline.contours[index];
        let [a, b] = [from, to].map(|p| {
            let place = nearest(contour, p).place;
            let (first, last) = (place as usize % contour.len(), (place as usize + 1) % contour.len());
            let gap = |node: usize| contour[node].start().distance(contour[first].eval(place.fract()));
            let node = if gap(first) <= gap(last) { first } else { last };
            if gap(node) <= CAPTURE * unit { node as f64 } else { place }
        });
        let (mut segs, mut rest) = (between(contour, a, b), between(contour, b, a));
        if a == b || length(&segs).min(length(&rest)) < 2.0 * unit {
            return Err(edit.error(
                &format!("{prefix}to"),
                format!("{prefix}from and {prefix}to are the same place on the outline"),
            ));
        }
        if via.map_or(length(&rest) < length(&segs), |via| nearest(&rest, via).gap < nearest(&segs, via).gap) {
            std::mem::swap(&mut segs, &mut rest);
        }
        [&mut segs, &mut rest].into_iter().flatten().for_each(|seg| *seg = seg.map(|p| snap(p, 1.0 / FIXED)));
        let total = length(&segs);
        let shares = [0.0]
            .into_iter()
            .chain(segs.iter().scan(0.0, |sum, seg| {
                *sum += seg.length();
                Some(*sum / total)
            }))
            .collect();
        Ok(Self { contour: index, segs, rest, shares })
    }

    pub fn length(&self) -> f64 {
        length(&self.segs)
    }

    /// The rest of the contour, with the segments that were cut rounded.
    pub fn rest_on_whole_points(&self) -> Vec<Seg> {
        let (mut rest, last) = (self.rest.clone(), self.rest.len() - 1);
        for (index, end) in [(0, 0), (last, 1)] {
            let seg = &mut rest[index];
            if seg.p[3 * end] != seg.p[3 * end].round() {
                let (directions, mut ends) = ([seg.leaving(), seg.arriving()], [seg.start(), seg.end()]);
                ends[end] = ends[end].round();
                *seg = seg.with_ends(ends[0], ends[1]);
                (0..2).for_each(|end| aim(seg, end, directions[end]));
            }
        }
        rest
    }

    /// The point at a share of the stretch, from 0 to 1.
    pub fn at(&self, share: f64) -> Point {
        let index = self.shares.partition_point(|&start| start <= share).clamp(1, self.segs.len()) - 1;
        self.segs[index].eval((share - self.shares[index]) / (self.shares[index + 1] - self.shares[index]).max(1e-12))
    }

    /// The share of the stretch at a place on its segments.
    pub fn share_at(&self, place: f64) -> f64 {
        let index = (place as usize).min(self.segs.len() - 1);
        self.shares[index] + (place - index as f64) * (self.shares[index + 1] - self.shares[index])
    }

    /// For each end, the neighbour's direction if the join with it is smooth.
    pub fn smooth_directions(&self) -> [Option<Vec2>; 2] {
        let (before, after) = (self.rest[self.rest.len() - 1].arriving(), self.rest[0].leaving());
        let (first, last) = (self.segs[0].leaving(), self.segs[self.segs.len() - 1].arriving());
        [is_smooth(before, first).then(|| unit(before)), is_smooth(last, after).then(|| unit(after))]
    }

    /// The directions at the ends: the neighbours' where the joins are smooth, and otherwise its own.
    pub fn directions(&self) -> [Vec2; 2] {
        let [start, end] = self.smooth_directions();
        [start.unwrap_or(self.segs[0].direction(0.0)), end.unwrap_or(self.segs[self.segs.len() - 1].direction(1.0))]
    }

    pub fn ends(&self) -> [End; 2] {
        self.smooth_directions().map(|direction| direction.map_or(End::Corner, End::Along))
    }

    /// The shares at which the segments meet, with 0 and 1.
    pub fn joints(&self) -> &[f64] {
        &self.shares
    }
}
