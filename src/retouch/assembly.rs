//! Finds the places of the parts from which a glyph is built. Lengths are in thousandths of the em.

use kurbo::{Rect, Vec2};

use super::edits::Assembly;
use crate::anatomy::{Accented, MOST_OVERSHOOT};
use crate::outline::Outline;

/// A part whose ink starts higher is an accent above its letter. The middle of small letters lies lower.
const LOWEST_ABOVE: f64 = 330.0;
/// A part whose ink ends lower is an accent below its letter. A full stop reaches higher, and does not hang.
const HIGHEST_BELOW: f64 = 120.0;
/// The gap over a letter of an accent that must be raised to clear it, as is usual over capitals.
const RAISED_GAP: f64 = 50.0;
/// An accent with a smaller gap is raised.
const LEAST_GAP: f64 = 15.0;

/// How far an accent that hangs from its letter, as a cedilla does, reaches into it: enough to join a round one.
const JOINT_DEPTH: f64 = 20.0;

/// A glyph that another is built from.
pub(crate) struct BuildPart {
    pub outline: Outline,
    pub advance: f64,
    /// Whether it is an i or a j.
    pub is_soft_dotted: bool,
}

/// Where the parts go.
pub(crate) struct Arrangement {
    pub offsets: Vec<Vec2>,
    /// The first part without its dot, if it must lose that.
    pub dotless: Option<Outline>,
    /// The glyph's own accents in their new place, if they stay.
    pub accents: Outline,
    pub advance: f64,
}

fn ink(outline: &Outline) -> Rect {
    outline.bounds().unwrap_or_default()
}

/// `old` is the glyph as it was, which shows where its accent belongs. `slant` is the change in x for each unit of y.
pub(crate) fn arrange(
    wanted: &Assembly,
    parts: &[BuildPart],
    old: &Outline,
    slant: f64,
    unit: f64,
) -> Result<Arrangement, &'static str> {
    let is_above = |ink: Rect| ink.y0 > LOWEST_ABOVE * unit;
    let is_accent = |part: &BuildPart| {
        let part_ink = ink(&part.outline);
        part.advance == 0.0 || is_above(part_ink) || (part_ink.y1 < HIGHEST_BELOW * unit && part_ink.center().y < 0.0)
    };
    let split = |outline: &Outline| {
        Accented::of(outline).map(|accented| [accented.letter, accented.accents].map(|part| outline.select(&part)))
    };
    let (old_letter, old_accents) = split(old).map(<(Outline, Outline)>::from).unzip();
    let kept = match (wanted.keep_accents, &old_accents) {
        (true, None) => return Err("it has no accent that stands apart from its letter; name one in parts"),
        (true, Some(accents)) => accents.clone(),
        (false, _) => Outline::default(),
    };
    let accents = Vec::from_iter(parts[1..].iter().filter(|part| is_accent(part)).map(|part| ink(&part.outline)));
    let is_covered = accents.iter().copied().chain(kept.bounds()).any(is_above);
    let loses_dot = parts[0].is_soft_dotted && is_covered;
    let dotless = if loses_dot { split(&parts[0].outline).map(|[letter, _]| letter) } else { None };

    let first = wanted.offsets.first().copied().unwrap_or_default();
    let mut stack = ink(dotless.as_ref().unwrap_or(&parts[0].outline)) + first;
    // The accents move as the letter beneath them does. Screen fonts often have a lower letter under an accent.
    let follow = |(letter, accents): (&Outline, &Outline)| {
        let taller = stack.y1 - ink(letter).y1;
        let rises = is_above(ink(accents)) && taller > MOST_OVERSHOOT * unit;
        Vec2::new(stack.center().x - ink(letter).center().x, if rises { taller } else { 0.0 }).round()
    };
    let moved = old_letter.as_ref().zip(old_accents.as_ref()).map_or(Vec2::ZERO, follow);
    let replaces_accent = accents.len() == 1 && !wanted.keep_accents;
    let old_place = if replaces_accent { old_accents.map(|old| ink(&old) + moved) } else { None };
    let kept = kept.map(|p| p + moved);
    stack =
        kept.bounds().map_or(stack, |kept| Rect::new(stack.x0, stack.y0.min(kept.y0), stack.x1, stack.y1.max(kept.y1)));

    let (mut offsets, mut advance) = (vec![first], first.x + parts[0].advance);
    for (index, part) in parts.iter().enumerate().skip(1) {
        let (part_ink, given) = (ink(&part.outline), wanted.offsets.get(index).copied());
        if !is_accent(part) {
            let offset = given.unwrap_or(Vec2::new(advance, 0.0));
            (stack, advance) = (part_ink + offset, advance.max(offset.x + part.advance));
            offsets.push(offset);
            continue;
        }
        let found = match old_place.filter(|&old| is_above(old) == is_above(part_ink)) {
            Some(old) => Vec2::new(
                old.center().x - part_ink.center().x,
                if is_above(part_ink) { old.y0 - part_ink.y0 } else { old.y1 - part_ink.y1 },
            ),
            None => {
                let rise = match is_above(part_ink) {
                    true if part_ink.y0 < stack.y1 + LEAST_GAP * unit => stack.y1 + RAISED_GAP * unit - part_ink.y0,
                    false if part_ink.y1 > stack.y0 - LEAST_GAP * unit => {
                        (stack.y0 + JOINT_DEPTH * unit - part_ink.y1).max(0.0)
                    }
                    _ => 0.0,
                };
                let aside = slant * (part_ink.center().y + rise - stack.center().y);
                Vec2::new(stack.center().x + aside - part_ink.center().x, rise)
            }
        };
        let offset = given.unwrap_or(found.round());
        stack.y1 = stack.y1.max(part_ink.y1 + offset.y);
        offsets.push(offset);
    }
    Ok(Arrangement { offsets, dotless, accents: kept, advance })
}
