//! Writes an OpenType font with a CFF or CFF2 table.

use write_fonts::tables::post::Post;

use crate::error::{Result, bad_font, past_limit};
use crate::font::cff::variable::Blended;
use crate::font::hints::{FontHints, GlyphHints, Hinter, is_texture};
use crate::font::tables::Tables;
use crate::font::tables::fields::post;
use crate::font::{Flavour, Font, MOST_BYTES, cff, metrics, privates};
use crate::outline::variable::VariableOutline;
use crate::parallel::each_glyph;

/// Names in `post` have 16-bit numbers, of which the standard names take 258.
pub(crate) const MOST_POST_NAMES: usize = 65_277;

/// The bytes of the file, which are still to be read back.
pub(crate) fn write(font: &Font) -> Result<Vec<u8>> {
    if font.len() < 2 {
        return Err(bad_font!("the font has no glyphs but .notdef, and browsers refuse such a font"));
    }
    let (glyphs, widths) = (font.glyphs()?, cff::Widths::choose(&font.advances));
    let is_hinted = font.flavour == Flavour::HintedCff;
    let for_hints = is_hinted.then(|| privates::of(&glyphs)).transpose()?;
    let dicts = for_hints.iter().flat_map(|privates| &privates.dicts);
    let hinters = Vec::from_iter(dicts.map(|private| Hinter::new(FontHints::read(private), font.unit())));
    let characters = is_hinted.then(|| font.tables.characters(font.len())).into_iter().flatten();
    let textures: Vec<usize> =
        characters.filter(|&(code, _)| char::from_u32(code).is_some_and(is_texture)).map(|(_, id)| id).collect();
    let encode = |id: usize| {
        let varied = if font.is_variable() {
            glyphs.variable_outline(id)?
        } else {
            VariableOutline::new(glyphs.outline(id)?, [])
        };
        let width = if font.is_variable() { None } else { widths.operand(font.advances[id]) };
        let hints = match &for_hints {
            Some(privates) if !textures.contains(&id) => hinters[privates.of_glyph(id)].hint(&varied),
            _ => GlyphHints::default(),
        };
        let bytes =
            cff::charstring(&varied.layers().collect::<Vec<_>>(), width, &hints, font.flavour == Flavour::WebCff)
                .ok_or_else(|| font.glyph_error(id, "it spans more than the 32767 units that CFF allows"))?;
        Ok((Blended { bytes, regions: varied.regions() }, metrics::bounds(&varied.default)))
    };
    let (programs, boxes): (Vec<Blended>, Vec<_>) = each_glyph(font.len(), encode)?.into_iter().unzip();
    if programs.iter().map(|program| program.bytes.len()).sum::<usize>() > MOST_BYTES {
        return Err(past_limit!("the outlines take more than the limit of {} MB", MOST_BYTES >> 20));
    }
    let privates = || for_hints.map_or_else(|| privates::of(&glyphs), Ok);
    if font.is_variable() {
        let mut tables = tables(font, &boxes);
        add_glyph_names(&mut tables, font)?;
        tables.set(b"CFF2", cff::variable::write(font, programs, privates::blended(&glyphs, &privates()?.dicts[0])?)?);
        return Ok(tables.assemble());
    }
    // Each side has steps that use one core.
    let glyph_programs = programs.into_iter().map(|program| program.bytes).collect();
    let subroutinised = || match font.flavour {
        Flavour::WebCff => cff::Programs { glyphs: glyph_programs, subroutines: Default::default() },
        _ => cff::subroutinise(glyph_programs),
    };
    let (programs, (privates, mut tables)) = rayon::join(subroutinised, || (privates(), tables(font, &boxes)));
    tables.set(b"CFF ", cff::write(font, programs, &privates?, widths, metrics::union(&boxes)));
    Ok(tables.assemble())
}

/// The tables that go with a CFF table whose glyphs have these boxes.
pub(crate) fn tables(font: &Font, boxes: &[Option<metrics::Bounds>]) -> Tables {
    let mut tables = font.tables.clone();
    metrics::update(&mut tables, font, boxes);
    // The CFF table has them.
    drop_glyph_names(&mut tables);
    tables
}

/// Gives `post` its version 3.
pub(crate) fn drop_glyph_names(tables: &mut Tables) {
    let stored = tables.get(b"post").and_then(|table| table.get(post::ITALIC_ANGLE..post::NUM_GLYPHS));
    let fields = stored.unwrap_or(&[0; post::NUM_GLYPHS - post::ITALIC_ANGLE]);
    tables.set(b"post", [&[0, 3, 0, 0], fields].concat());
}

/// Puts the glyph names into `post`, for outlines that cannot hold them.
pub(crate) fn add_glyph_names(tables: &mut Tables, font: &Font) -> Result<()> {
    if font.named && font.len() <= MOST_POST_NAMES {
        let fields = tables.get(b"post").unwrap_or_default()[post::ITALIC_ANGLE..post::NUM_GLYPHS].to_vec();
        tables.compile(b"post", &Post::new_v2(font.names.iter().map(String::as_str)))?;
        tables.overwrite(b"post", post::ITALIC_ANGLE, &fields);
    }
    Ok(())
}
