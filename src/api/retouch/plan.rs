//! Finds the glyphs that an edit list names.

use std::collections::BTreeMap;

use crate::api::select::GlyphLookup;
use crate::error::{Error, Result};
use crate::font::{Font, Glyphs, MOST_NESTING};
use crate::retouch::edits::{Edit, Operation};

/// The most glyphs that one is built from, at all depths.
const MOST_PARTS: usize = 1000;

pub(super) struct PlannedEdit<'a> {
    pub edit: &'a Edit,
    pub glyph: usize,
    /// The glyph that it copies from, or those that it builds from.
    pub others: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct EditPlan<'a> {
    pub(super) steps: Vec<PlannedEdit<'a>>,
    /// For each glyph that has edits of its outline, their indices.
    pub(super) outline_edits: BTreeMap<usize, Vec<usize>>,
    /// For each glyph that has edits of its spacing, their indices.
    pub(super) spacings: BTreeMap<usize, Vec<usize>>,
    /// The indices of the edits that have twins.
    pub(super) shared: Vec<usize>,
}

impl<'a> EditPlan<'a> {
    pub fn new(font: &Font, list: &'a [Edit]) -> Result<Self> {
        let (finder, mut plan) = (GlyphLookup::new(font), Self::default());
        for (index, edit) in list.iter().enumerate() {
            let find = |key: &str, name: &String| {
                let unknown =
                    || Error::Edit { line: edit.line_of(key), cause: format!("the font has no glyph {name:?}") };
                finder.glyph(name).ok_or_else(unknown)
            };
            let glyph = find("glyph", &edit.glyph)?;
            let others = match &edit.operation {
                Operation::Copy(good) => vec![find("source", &good.glyph)?],
                Operation::Build(assembly) => {
                    assembly.parts.iter().map(|part| find("parts", part)).collect::<Result<_>>()?
                }
                _ => vec![],
            };
            let kind = if matches!(edit.operation, Operation::Space(_)) {
                &mut plan.spacings
            } else {
                &mut plan.outline_edits
            };
            kind.entry(glyph).or_default().push(index);
            plan.shared.extend(edit.twins.then_some(index));
            plan.steps.push(PlannedEdit { edit, glyph, others });
        }
        let glyphs = font.glyphs()?;
        // The last comes first, as it is the likeliest to have closed a circle.
        for step in plan.steps.iter().rev().filter(|step| matches!(step.edit.operation, Operation::Build(_))) {
            plan.check_nesting(step, &glyphs)?;
        }
        Ok(plan)
    }

    /// The indices of the edits that build a glyph anew.
    fn builds(&self, id: usize) -> impl DoubleEndedIterator<Item = usize> {
        let indices = self.outline_edits.get(&id).into_iter().flatten().copied();
        indices.filter(|&index| matches!(self.steps[index].edit.operation, Operation::Build(_)))
    }

    /// The last of those before the edit `until`.
    pub(super) fn build(&self, id: usize, until: usize) -> Option<usize> {
        self.builds(id).rfind(|&index| index < until)
    }

    /// Follows all that a glyph is built from at any time, since an edit may look at it as it was then.
    fn check_nesting(&self, step: &PlannedEdit, glyphs: &Glyphs) -> Result<()> {
        let (mut pending, mut count) = (Vec::from_iter(step.others.iter().map(|&part| (part, 1))), 0);
        while let Some((id, depth)) = pending.pop() {
            count += 1;
            if id == step.glyph {
                return Err(step.edit.error("parts", "it would be built from itself"));
            }
            if depth > MOST_NESTING || count > MOST_PARTS {
                let cause =
                    format!("its parts would nest more than {MOST_NESTING} deep, or number more than {MOST_PARTS}");
                return Err(step.edit.error("parts", cause));
            }
            let components = glyphs.components(id)?.into_iter().flatten().map(|component| component.base);
            let parts = self.builds(id).flat_map(|index| self.steps[index].others.iter().copied());
            pending.extend(components.chain(parts).map(|part| (part, depth + 1)));
        }
        Ok(())
    }
}
