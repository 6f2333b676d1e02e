//! Applies one edit to an outline. `pull`, `round`, `bulge` and `fair` draw a new curve, and the fitter turns that into
//! few cubics.

use kurbo::{Point, Vec2};

use super::curves::{arc_chain, bulge, fair, pull};
use super::edits::{Edit, Operation, Record, Target};
use super::graft::PartWithFlanks;
use super::record::ContourChange;
use super::stretch::{Stretch, nearest};
use super::{bracket, contours, graft, points, round};
use crate::anatomy::GlyphClass;
use crate::error::Result;
use crate::fit::evidence::End;
use crate::outline::{Outline, Seg, kinks, snap};
use crate::source::Fitter;

/// A glyph on its way through an edit list.
#[derive(Clone, Default)]
pub(crate) struct Retouched {
    pub outline: Outline,
    /// The smooth nodes that were made corners, so that their handles may move apart.
    pub corners: Vec<Point>,
    pub warnings: Vec<String>,
}

pub(crate) struct Retoucher {
    fitter: Fitter,
}

impl Retoucher {
    /// `unit` is a thousandth of the em.
    pub fn new(unit: f64) -> Self {
        Self { fitter: Fitter::plain(unit, (0.8 * unit).max(0.9)) }
    }

    /// Removes overlaps from a glyph that was built from components, and rounds it.
    pub fn merge(&self, outline: Outline) -> Outline {
        self.fitter.fit(outline, GlyphClass::Other).outline
    }

    /// `good` is the part that a `copy` puts in. The edit's record is put in if the outline is another than it was made
    /// on.
    pub fn apply(&self, glyph: &mut Retouched, edit: &Edit, good: Option<&PartWithFlanks>) -> Result<()> {
        let elsewhere = edit.record.as_ref().filter(|record| !record.is_of(&glyph.outline));
        if let (Operation::Delete, Some(record), None) = (&edit.operation, &edit.record, elsewhere) {
            // An earlier release may have bridged the gap otherwise, and the designer has accepted that curve.
            let mut tried = glyph.clone();
            if self.apply_as(&mut tried, edit, good, None).is_ok() && !record.is_in(&tried.outline) {
                return self.apply_as(glyph, edit, good, Some(record));
            }
        }
        self.apply_as(glyph, edit, good, elsewhere)
    }

    /// Puts in `elsewhere`, or without that does what the edit's own keys say.
    pub fn apply_as(
        &self,
        glyph: &mut Retouched,
        edit: &Edit,
        good: Option<&PartWithFlanks>,
        elsewhere: Option<&Record>,
    ) -> Result<()> {
        let (unit, mut doubt) = (self.fitter.bound().unit, None);
        if let (Operation::Remove, Target::Contour { at }) = (&edit.operation, edit.target) {
            let index = match elsewhere {
                Some(record) => contours::recorded(&glyph.outline, &record.was, unit),
                None => Some(contours::find(&glyph.outline, at, unit).map_err(|cause| edit.error("at", cause))?),
            };
            match index {
                Some(index) => contours::remove(&mut glyph.outline, index),
                None => glyph.warnings.push(edit.warning("this outline has no such contour, so none was removed")),
            }
            return Ok(());
        }
        let (index, contour) = match elsewhere {
            Some(record) => {
                let spliced = record.splice(&glyph.outline, edit, unit)?;
                doubt = spliced.doubt;
                (spliced.index, spliced.contour)
            }
            None => self.draw(glyph, edit, good, &mut doubt)?,
        };
        let meant_to_turn = matches!(edit.target, Target::Point { .. }) || edit.record.is_some();
        if !meant_to_turn && kinks(&contour).count() > kinks(&glyph.outline.contours[index]).count() {
            doubt = Some("it leaves a kink".into());
        }
        glyph.outline.contours[index] = contour;
        if !glyph.outline.in_range() {
            return Err(edit.error("op", "the outline would leave the range of coordinates"));
        }
        glyph.warnings.extend(doubt.map(|doubt| edit.warning(doubt)));
        Ok(())
    }

    /// The part that an edit names, as a change that changes nothing.
    pub fn chosen(&self, outline: &Outline, edit: &Edit) -> Result<Option<ContourChange>> {
        let unit = self.fitter.bound().unit;
        let (contour, size) = match edit.target {
            Target::Glyph => return Ok(None),
            Target::Stretch { .. } | Target::Segment { .. } => {
                let stretch = Stretch::of(outline, edit, edit.target, "", unit)?;
                let mut contour = outline.contours[stretch.contour].clone();
                contour.rotate_left(
                    nearest(&outline.contours[stretch.contour], stretch.segs[0].eval(0.5)).place as usize
                        % outline.contours[stretch.contour].len(),
                );
                (contour, stretch.segs.len())
            }
            Target::Point { at } | Target::Contour { at } => {
                let Some(found) = points::find(outline, at, true, unit) else { return Ok(None) };
                let (mut contour, size) =
                    (outline.contours[found.contour].clone(), if found.point == 0 { 2 } else { 1 });
                let first = (found.seg + contour.len() + 1 - size) % contour.len();
                contour.rotate_left(first);
                (contour, size)
            }
        };
        Ok(Some(ContourChange { kept: contour.len().saturating_sub(size), before: contour.clone(), after: contour }))
    }

    /// The contour that an edit changes, and its new segments.
    fn draw(
        &self,
        glyph: &mut Retouched,
        edit: &Edit,
        good: Option<&PartWithFlanks>,
        doubt: &mut Option<String>,
    ) -> Result<(usize, Vec<Seg>)> {
        let (unit, outline) = (self.fitter.bound().unit, &mut glyph.outline);
        if let (Operation::Copy(wanted), Some(good)) = (&edit.operation, good) {
            return graft::copy(outline, edit, good, wanted.mirror, unit);
        }
        Ok(match edit.target {
            Target::Point { at } => {
                let is_move = matches!(edit.operation, Operation::Move { .. });
                let missing = format!("there is no point at [{}, {}]", at.x, at.y);
                let found = match edit.operation {
                    Operation::Add => points::insert(outline, at, unit).ok_or_else(|| {
                        edit.error("at", format!("the outline does not pass near [{}, {}]", at.x, at.y))
                    })?,
                    _ => {
                        let found = points::find(outline, at, is_move, unit).or_else(|| {
                            *doubt = Some(format!("{missing}, so one was added"));
                            let may_add = is_move || matches!(edit.operation, Operation::Corner);
                            may_add.then(|| points::insert(outline, at, unit))?
                        });
                        found.ok_or_else(|| edit.error("at", missing))?
                    }
                };
                let mut contour = outline.contours[found.contour].clone();
                points::apply(&mut contour, found, &edit.operation, &mut glyph.corners)
                    .map_err(|cause| edit.error("op", cause))?;
                (found.contour, contour)
            }
            Target::Contour { at } => self.round_contour(outline, at).map_err(|cause| edit.error("at", cause))?,
            _ => {
                let stretch = Stretch::of(outline, edit, edit.target, "", unit)?;
                let mut drawn = match &edit.operation {
                    Operation::Pull { through, near, tension } => pull(&stretch, through, near, *tension, unit),
                    Operation::Round => round::arc(&stretch).map(arc_chain).map_err(String::from),
                    Operation::Bulge { amount } => bulge(&stretch, *amount),
                    Operation::Fair { alpha } => fair(&stretch, *alpha),
                    Operation::Bracket => {
                        return Ok((
                            stretch.contour,
                            bracket::draw(&stretch, &self.fitter).map_err(|cause| edit.error("op", cause))?,
                        ));
                    }
                    _ => return Ok((stretch.contour, points::line(stretch).map_err(|cause| edit.error("op", cause))?)),
                }
                .map_err(|cause| edit.error("op", cause))?;
                let last = drawn.len() - 1;
                drawn[0] = drawn[0].with_ends(stretch.segs[0].start(), drawn[0].end());
                drawn[last] = drawn[last].with_ends(drawn[last].start(), stretch.rest[0].start());
                if !(Outline { contours: vec![drawn.clone()] }).in_range() {
                    return Err(edit.error("op", "the curve would leave the range of coordinates"));
                }
                (stretch.contour, [self.fitter.fit_chain(&drawn, stretch.ends()), stretch.rest].concat())
            }
        })
    }

    fn round_contour(&self, outline: &Outline, at: Point) -> Result<(usize, Vec<Seg>), String> {
        let index = contours::find(outline, at, self.fitter.bound().unit)?;
        let arcs = round::whole(&outline.contours[index]).ok_or("the contour is too thin to become an ellipse")?;
        let chains = arcs.map(arc_chain);
        let node = |i: usize| {
            let (first, v) = (chains[i % 4][0], chains[i % 4][0].leaving());
            (
                snap(first.start(), 1.0),
                End::Along(if v.x.abs() > v.y.abs() {
                    Vec2::new(v.x.signum(), 0.0)
                } else {
                    Vec2::new(0.0, v.y.signum())
                }),
            )
        };
        let quarter = |i: usize| {
            // The arc is stretched a little, to run between its rounded ends.
            let ((start, leaving), (end, arriving), chain) = (node(i), node(i + 1), &chains[i]);
            let (origin, size) = (chain[0].start(), chain[chain.len() - 1].end() - chain[0].start());
            let fit = |p: Point| {
                Point::new(
                    start.x + (p.x - origin.x) * (end.x - start.x) / size.x,
                    start.y + (p.y - origin.y) * (end.y - start.y) / size.y,
                )
            };
            let mut drawn: Vec<Seg> = chain.iter().map(|seg| seg.map(fit)).collect();
            drawn.last_mut().into_iter().for_each(|last| last.p[3] = end);
            self.fitter.fit_chain(&drawn, [leaving, arriving])
        };
        Ok((index, (0..4).flat_map(quarter).collect()))
    }
}
