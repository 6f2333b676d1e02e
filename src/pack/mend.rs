//! Mends a shape on the lattice of integer units, by pinning its faulty curves to the fitted ones.
//!
//! A fitted curve may use all of the tolerance, so that nothing else will do in its place. Pinning it
//! leaves the rest of the contour its cheap bases.

use kurbo::Point;

use super::choose::{Chooser, numbers};
use super::shape::{Basis, JoinCode, Shape, Stride};
use super::syntax::Placed;
use crate::outline::flat::FlatOutline;
use crate::outline::{Seg, area, is_kink, previous};
use crate::verify::beyond;

/// Marks curve `i` and those that take a direction from it, or give it one.
fn mark_chain(shape: &Shape, i: usize, pinned: &mut [bool]) {
    let count = shape.links.len();
    for way in [1, count - 1] {
        let mut at = i;
        pinned[at] = shape.links[at].basis != Basis::Line;
        while pinned[at] {
            let next = (at + way) % count;
            let join = shape.links[if way == 1 { at } else { next }].join;
            if join != JoinCode::Smooth || pinned[next] {
                break;
            }
            (at, pinned[next]) = (next, shape.links[next].basis != Basis::Line);
        }
    }
}

impl Chooser<'_> {
    /// Pins the curves `faults`, and then any that add a kink or break the bound, until none does.
    pub fn mended(
        &self,
        mut placed: Placed,
        mut faults: Vec<usize>,
        source: &FlatOutline,
        fitted: &[Seg],
    ) -> Option<Placed> {
        let wanted: Vec<Seg> = fitted.iter().map(|seg| seg.map(|p| p - placed.start.to_vec2())).collect();
        let (count, mut pinned) = (fitted.len(), vec![false; fitted.len()]);
        loop {
            let before = pinned.clone();
            faults.iter().for_each(|&i| mark_chain(&placed.shape, i, &mut pinned));
            let fresh: Vec<usize> = (0..count).filter(|&i| pinned[i] && !before[i]).collect();
            self.pin(&mut placed.shape, &fresh, &wanted)?;

            let drawn = placed.shape.draw(placed.start, &self.header.steps);
            let flattened = FlatOutline::of_chain(&drawn, self.bound.flattening_error());
            let over = beyond(source, &flattened, self.bound.tolerance, self.bound.precision());
            let kinked = |contour: &[Seg], i: usize| is_kink(contour[i].arriving(), contour[(i + 1) % count].leaving());
            let adds_kink = |i: usize| kinked(&drawn, i) && !kinked(fitted, i);
            let is_near = |i: usize| {
                FlatOutline::of_chain(&drawn[i..=i], self.bound.flattening_error())
                    .passes_near(&over, 2.0 * self.bound.tolerance)
            };
            let is_free = |&i: &usize| !pinned[i] && !drawn[i].is_line();
            let is_faulty =
                |&i: &usize| adds_kink(i) || adds_kink(previous(i, count)) || (!over.is_empty() && is_near(i));
            faults = (0..count).filter(is_free).filter(is_faulty).collect();
            if faults.is_empty() {
                return (area(&drawn) / area(fitted) > 0.5).then_some(placed);
            }
        }
    }

    /// Makes these curves draw exactly what is wanted.
    fn pin(&self, shape: &mut Shape, curves: &[usize], wanted: &[Seg]) -> Option<()> {
        let (nodes, count) = (shape.nodes(Point::ZERO, 1.0), wanted.len());
        // A handle that rounding has put off its neighbour's line is stored in full, as at a corner.
        for &i in curves {
            let setting = shape.setting(i, &nodes, &wanted[..i], 1.0);
            let drawn = setting.draw(Basis::Cubic, &numbers(Basis::Cubic, &setting, &wanted[i], &|p| p)[0]);
            for (handle, joint) in [(1, previous(i, count)), (2, i)] {
                if drawn.p[handle] != wanted[i].p[handle] && shape.links[joint].join == JoinCode::Smooth {
                    shape.links[joint].join = JoinCode::Corner;
                }
            }
        }
        for &i in curves {
            let setting = shape.setting(i, &nodes, &wanted[..i], 1.0);
            let offers = self.bases().iter().flat_map(|&basis| {
                numbers(basis, &setting, &wanted[i], &|p| p).into_iter().map(move |numbers| (basis, numbers))
            });
            let priced = offers.filter(|(basis, numbers)| setting.draw(*basis, numbers).p == wanted[i].p).filter_map(
                |(basis, numbers)| {
                    let (link, mut meter) = (Stride { basis, numbers, ..shape.links[i] }, self.meter());
                    meter.curve(shape, i, &link).map(|_| (meter.coder.bits, link))
                },
            );
            shape.links[i] = priced.min_by(|a, b| a.0.total_cmp(&b.0))?.1;
        }
        Some(())
    }
}
