//! Turns the accented letters of a bitmap font into components.
//!
//! The same pixels have got the same outline, so this changes no shape. An accent that is no character of the font
//! gets a glyph of its own, after all the others.

use kurbo::{Affine, Point};
use rustc_hash::FxHashMap;

use crate::anatomy::{Accented, GlyphClass};
use crate::error::Result;
use crate::font::{Component, Font, Glyphs, MOST_GLYPHS, Stored, names};
use crate::outline::flip::{shape, to_integers};
use crate::outline::{Outline, Seg, hull};
use crate::source::Fitter;

/// A glyph with more contours is no letter with accents.
const MOST_CONTOURS: usize = 16;

/// An outline without its place.
type OutlineKey = Vec<[[i32; 2]; 4]>;

fn origin(outline: &Outline) -> Point {
    hull(outline.segments()).origin()
}

fn shape_key(outline: &Outline) -> OutlineKey {
    let origin = origin(outline);
    let shape_key = |seg: &Seg| {
        let [chord, first, second] = shape(seg);
        [to_integers(seg.start() - origin), chord, first, second]
    };
    let mut shape_key: OutlineKey = outline.segments().map(shape_key).collect();
    shape_key.sort_unstable();
    shape_key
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
    let (given, fits, characters, classes) =
        (source.glyphs()?, fitted.glyphs()?, source.first_characters(), source.glyph_classes());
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
    for id in
        (1..source.len()).filter(|&id| is_free(id) && !matches!(classes[id], GlyphClass::Ideograph | GlyphClass::Tile))
    {
        let outline = fits.outline(id)?;
        let is_accented = classes[id] != GlyphClass::Other
            && characters[id].is_some_and(|character| !character.is_ascii())
            && outline.contours.len() <= MOST_CONTOURS;
        match is_accented.then(|| Accented::of(&outline)).flatten() {
            Some(Accented { letter, accents }) => {
                let parts = [letter, accents];
                parts.iter().for_each(|part| *uses.entry(shape_key(&outline.select(part))).or_default() += 1);
                accented.push((id, outline, parts));
            }
            None => _ = bases.entry(shape_key(&outline)).or_insert((id, origin(&outline))),
        }
    }
    let mut names = source.names.clone();
    for (id, outline, parts) in accented {
        let pixels = fitter.prepare(given.outline(id)?).outline;
        let shape_keys = parts.each_ref().map(|part| shape_key(&outline.select(part)));
        // A new glyph for a part that only this letter has would save nothing, unless the other part is shared.
        let pays = shape_keys.iter().any(|shape_key| bases.contains_key(shape_key) || uses[shape_key] > 1);
        if !pays || pixels.contours.len() != outline.contours.len() || names.len() + 2 > MOST_GLYPHS {
            continue;
        }
        let mut components = vec![];
        for ((part, shape_key), role) in parts.iter().zip(shape_keys).zip(["base", "accent"]) {
            let part_outline = outline.select(part);
            let (base, at) = *bases.entry(shape_key).or_insert_with(|| {
                names.push(format!("_{}.{role}", source.names[id]));
                sources.push((&pixels.select(part)).into());
                stored.push((&part_outline).into());
                (names.len() - 1, origin(&part_outline))
            });
            components.push(Component { base, affine: Affine::translate(origin(&part_outline) - at), turned: false });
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
