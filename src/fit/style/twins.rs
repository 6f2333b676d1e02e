//! Puts templates in the place of a ring's parts.

use std::cell::OnceCell;

use super::constraints::{ConstraintKind, Constraints};
use super::draft::Ring;
use super::parts::{Match, Part, parts, rough_parts};
use super::templates::Templates;
use crate::anatomy::Joined;
use crate::fit::params::FitParams;

struct Candidate {
    part: Part,
    is_rough: bool,
    /// Its template, which is looked for once, however often the glyph is tried.
    found: OnceCell<Option<Match>>,
}

/// The parts of one ring. Rough ones come first, as they cover the others.
pub(super) struct Twins(Vec<Candidate>);

impl Twins {
    pub fn of(ring: &Ring, params: &FitParams) -> Self {
        if !params.style.uses_templates {
            return Self(vec![]);
        }
        let candidate = |is_rough| move |part| Candidate { part, is_rough, found: OnceCell::new() };
        let rough = rough_parts(ring, params).into_iter().map(candidate(true));
        Self(rough.chain(parts(ring, params).into_iter().map(candidate(false))).collect())
    }

    /// The ring, which is number `index` of its glyph, with a template in the place of each part that has one.
    pub fn laid_on(&self, ring: &Ring, index: usize, templates: &Templates, constraints: &mut Constraints) -> Ring {
        let mut slots: Vec<_> = ring.pieces.iter().map(|piece| vec![piece.clone()]).collect();
        let mut is_taken = vec![false; ring.len()];
        for Candidate { part, is_rough, found } in &self.0 {
            let indices = (part.first..part.first + part.shape.curves.len()).map(|index| index % ring.len());
            let find = || {
                let found = templates.find(part)?;
                (!is_rough || templates.is_common(found.template)).then_some(found.laid)
            };
            if !indices.clone().any(|index| is_taken[index])
                && let Some(found) = found.get_or_init(find)
                && constraints.take(ConstraintKind::Twin, index, part.shape.bounds())
            {
                part.replace(found, &mut slots);
                indices.for_each(|index| is_taken[index] = true);
            }
        }
        Ring { pieces: slots.into_iter().flatten().collect() }
    }
}
