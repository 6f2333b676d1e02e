//! Spaces glyphs after all their outlines are drawn, so that bearings hold whatever else an edit list does.

use std::collections::BTreeMap;

use kurbo::Affine;

use super::drawing::{ALL, Drawings};
use crate::anatomy::GlyphClass;
use crate::error::Result;
use crate::font::accented::Decomposition;
use crate::font::{Component, MOST_NESTING};
use crate::retouch::edits::{Bearings, Operation};

/// The widest advance and the longest shift that every format can hold.
const LONGEST: f64 = 32767.0;

/// Where a glyph stands between its origin and the next one's. Both are integer font units.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Spaced {
    /// How far its ink has moved to the right.
    pub shift: f64,
    pub advance: f64,
}

#[derive(Default)]
pub(super) struct Spacer {
    /// Whether any edit can change an advance. If none can, no glyph's leader is looked for.
    may_respace: bool,
    decompositions: BTreeMap<usize, Decomposition>,
    classes: Vec<GlyphClass>,
}

impl Spacer {
    pub fn new(drawings: &Drawings) -> Self {
        let (font, plan) = (drawings.source.font, &drawings.plan);
        let may_respace =
            !plan.spacings.is_empty() || plan.outline_edits.keys().any(|&id| plan.build(id, ALL).is_some());
        if may_respace {
            Self { may_respace, decompositions: font.decompositions(), classes: font.glyph_classes() }
        } else {
            Self::default()
        }
    }

    /// The glyph whose spacing this one follows: the one that it is built on, or else the letter that Unicode takes it
    /// to be. So an í follows the dotless i in it if that is respaced, and otherwise the i. An edit that builds
    /// a glyph has the last word.
    fn leader(&self, drawings: &Drawings, id: usize) -> Result<Option<usize>> {
        let base = self.base(drawings, id)?;
        let decomposition = if drawings.plan.build(id, ALL).is_none() { self.decompositions.get(&id) } else { None };
        let Some(letter) = decomposition.map(|parts| parts.letter) else { return Ok(base) };
        let mut next = base;
        for _ in 0..MOST_NESTING {
            let Some(part) = next else { break };
            if drawings.plan.spacings.contains_key(&part) || drawings.plan.build(part, ALL).is_some() {
                return Ok(base);
            }
            next = self.base(drawings, part)?;
        }
        Ok(Some(letter))
    }

    /// The glyph that this one is built on, by an edit or by its components. A ligature is built on none of its parts.
    fn base(&self, drawings: &Drawings, id: usize) -> Result<Option<usize>> {
        if let Some(index) = drawings.plan.build(id, ALL) {
            return Ok(Some(drawings.plan.steps[index].others[0]));
        }
        let source = &drawings.source;
        let components = source.components(id)?.unwrap_or_default();
        let is_letter = |component: &Component| self.classes[component.base] != GlyphClass::Other;
        if components.iter().filter(|component| is_letter(component)).count() > 1 {
            return Ok(None);
        }
        let mut sized = vec![];
        for &component in components.iter().rev() {
            sized.push((component.place(&source.outline(component.base)?).area().abs(), component));
        }
        let largest = sized.into_iter().max_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, component)| component);
        let leads = |main: &Component| {
            let offset = main.affine.translation();
            // In a monospaced font the parts of a ligature have its advance too, but they stand aside.
            let fills_it = source.font.advances[main.base] == source.font.advances[id] && offset.x == 0.0;
            main.affine == Affine::translate(offset) && (is_letter(main) || fills_it)
        };
        Ok(largest.filter(leads).map(|main| main.base))
    }

    pub fn spaced(&self, drawings: &Drawings, id: usize) -> Result<Spaced> {
        let advances = &drawings.current.font.advances;
        let mut line = vec![id];
        while self.may_respace
            && let Some(leader) = self.leader(drawings, line[line.len() - 1])?.filter(|leader| !line.contains(leader))
        {
            line.push(leader);
        }
        // Each glyph takes over the shift of its leader, and the change in its advance.
        let (mut spaced, mut widening) = (Spaced { shift: 0.0, advance: 0.0 }, 0.0);
        let mut last_edit = None;
        for &id in line.iter().rev() {
            let given = f64::from(advances[id]);
            let unspaced = drawings.built(id, ALL)?.map_or(given, |built| built.advance);
            spaced.advance = if unspaced == 0.0 { 0.0 } else { (unspaced + widening).clamp(0.0, LONGEST.max(given)) };
            for &index in drawings.plan.spacings.get(&id).into_iter().flatten() {
                let edit = drawings.plan.steps[index].edit;
                let Operation::Space(bearings) = edit.operation else { continue };
                let ink = drawings.drawn(id, ALL)?.outline.bounds();
                spaced = respaced(spaced, bearings, ink).map_err(|cause| edit.error("op", cause))?;
                last_edit = Some(edit);
            }
            widening = spaced.advance - given;
        }
        let font = drawings.current.font;
        if let Some(edit) = last_edit
            && spaced.shift != 0.0
            && font.is_in_colour(id)
        {
            let name = &font.names[id];
            let cause = format!("the colour layers or images of {name:?} cannot move with it; change only its advance");
            return Err(edit.error("op", cause));
        }
        Ok(spaced)
    }
}

/// What is not given stays: the other bearing if one is given, and the left one with an advance alone.
fn respaced(
    old: Spaced,
    Bearings { left, right, advance }: Bearings,
    ink: Option<kurbo::Rect>,
) -> Result<Spaced, String> {
    let ink = match ink {
        None if left.or(right).is_some() => {
            return Err("it has no ink, and so no bearings; give only its advance".into());
        }
        ink => ink.unwrap_or_default(),
    };
    let shift = match (left, right.zip(advance)) {
        (Some(left), _) => (left - ink.x0).round(),
        (None, Some((right, advance))) => (advance - right - ink.x1).round(),
        (None, None) => old.shift,
    };
    let advance = match (advance, right) {
        (Some(advance), _) => advance.round(),
        (None, Some(right)) => (ink.x1 + shift + right).round(),
        // A combining mark is moved, and still takes no room.
        (None, None) if old.advance == 0.0 => 0.0,
        (None, None) => old.advance + shift - old.shift,
    };
    if !(0.0..=LONGEST).contains(&advance) {
        return Err(format!("its advance would be {advance}, and must be from 0 to {LONGEST}"));
    }
    if [shift, ink.x0 + shift, ink.x1 + shift].iter().any(|x| x.abs() > LONGEST) {
        return Err("the outline would leave the range of coordinates".into());
    }
    Ok(Spaced { shift, advance })
}
