//! Turns the accented letters of a bitmap font into components.
//!
//! The same pixels have got the same outline, so this changes no shape. An accent that is no character of the font
//! gets a glyph of its own, after all the others.

use kurbo::{Affine, Point};
use rustc_hash::FxHashMap;

use crate::anatomy::{Accented, Case};
use crate::error::Result;
use crate::font::{Component, Font, Glyphs, MOST_GLYPHS, Stored, names};
use crate::outline::flip::{shape, whole};
use crate::outline::{Outline, Seg, hull};
use crate::source::Fitter;

/// A glyph with more contours is no letter with accents.
const MOST_CONTOURS: usize = 16;

/// An outline without its place.
type OutlinePrint = Vec<[[i32; 2]; 4]>;

fn origin(outline: &Outline) -> Point {
    hull(outline.segments()).origin()
}

fn print(outline: &Outline) -> OutlinePrint {
    let origin = origin(outline);
    let print = |seg: &Seg| {
        let [chord, first, second] = shape(seg);
        [whole(seg.start() - origin), chord, first, second]
    };
    let mut print: OutlinePrint = outline.segments().map(print).collect();
    print.sort_unstable();
    print
}

/// A source and its fit, each with the glyphs that the components need.
pub(super) struct Composed {
    pub source: Font,
    pub fitted: Font,
}

/// `is_free` tells the glyphs that may become components, or be used as one.
pub(super) fn compose(
    source: &Font,
    fitted: &Font,
    fitter: &Fitter,
    is_free: impl Fn(usize) -> bool,
) -> Result<Composed> {
    let (given, fits, characters, cases) =
        (source.glyphs()?, fitted.glyphs()?, source.first_characters(), source.cases());
    let outlines = |glyphs: &Glyphs| {
        (0..source.len()).map(|id| Ok(Stored::from(&glyphs.outline(id)?))).collect::<Result<Vec<_>>>()
    };
    let (mut sources, mut stored) = (outlines(&given)?, outlines(&fits)?);
    // An edit list may have built some already.
    for id in (0..source.len()).filter(|&id| fits.is_composite(id)) {
        let glyph = fits.get(id)?;
        stored[id] = Stored { components: glyph.components, ..(&glyph.outline).into() };
    }
    let (mut bases, mut uses, mut accented) = (FxHashMap::default(), FxHashMap::<_, usize>::default(), vec![]);
    for id in (1..source.len()).filter(|&id| is_free(id) && !matches!(cases[id], Case::Strokes | Case::Tile)) {
        let outline = fits.outline(id)?;
        let is_accented = cases[id] != Case::Other
            && characters[id].is_some_and(|own| !own.is_ascii())
            && outline.contours.len() <= MOST_CONTOURS;
        match is_accented.then(|| Accented::of(&outline)).flatten() {
            Some(Accented { letter, accents }) => {
                let parts = [letter, accents];
                parts.iter().for_each(|part| *uses.entry(print(&outline.select(part))).or_default() += 1);
                accented.push((id, outline, parts));
            }
            None => _ = bases.entry(print(&outline)).or_insert((id, origin(&outline))),
        }
    }
    let mut names = source.names.clone();
    for (id, outline, parts) in accented {
        let pixels = fitter.prepare(given.outline(id)?).outline;
        let prints = parts.each_ref().map(|part| print(&outline.select(part)));
        // A new glyph for a part that only this letter has would save nothing, unless the other part is shared.
        let pays = prints.iter().any(|print| bases.contains_key(print) || uses[print] > 1);
        if !pays || pixels.contours.len() != outline.contours.len() || names.len() + 2 > MOST_GLYPHS {
            continue;
        }
        let mut components = vec![];
        for ((part, print), role) in parts.iter().zip(prints).zip(["base", "accent"]) {
            let own = outline.select(part);
            let (base, at) = *bases.entry(print).or_insert_with(|| {
                names.push(format!("_{}.{role}", source.names[id]));
                sources.push((&pixels.select(part)).into());
                stored.push((&own).into());
                (names.len() - 1, origin(&own))
            });
            components.push(Component { base, affine: Affine::translate(origin(&own) - at), turned: false });
        }
        stored[id] = Stored { components, ..Stored::default() };
    }
    let names = names::distinct(names);
    let extended = |font: &Font, glyphs: Vec<Stored>| {
        let mut font = Font { names: names.clone(), ..font.with_glyphs(glyphs) };
        font.advances.resize(names.len(), 0);
        font
    };
    Ok(Composed { source: extended(source, sources), fitted: extended(fitted, stored) })
}
