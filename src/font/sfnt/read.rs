//! Reads TrueType and OpenType files.

use std::sync::Arc;

use read_fonts::TableProvider;
use read_fonts::types::{GlyphId, Tag};

use crate::error::{Result, bad_font};
use crate::font::cff::PostScript;
use crate::font::glyf::GlyfGlyphs;
use crate::font::loss::Losses;
use crate::font::tables::{STALE, Tables, colour, required};
use crate::font::{Font, Outlines, Stored, VerticalMetrics, build, cff, layout, names};

pub(crate) const HINTS_DROPPED: &str = "hints and other data tied to the old outlines were dropped";

/// Makes a font of its tables. Without outline tables its glyphs are empty.
pub(crate) fn read(mut tables: Tables) -> Result<Font> {
    let units_per_em = required("head", (&tables).head())?.units_per_em();
    if !(16..=16384).contains(&units_per_em) {
        return Err(bad_font!("it has {units_per_em} units per em; the format allows 16 to 16384"));
    }
    let count = usize::from(required("maxp", (&tables).maxp())?.num_glyphs());
    if count == 0 {
        return Err(bad_font!("the font has no glyphs"));
    }
    let hmtx = required("hmtx", (&tables).hmtx())?;
    let advances: Option<Vec<u16>> = (0..count as u32).map(|id| hmtx.advance(GlyphId::new(id))).collect();
    let advances = advances.ok_or_else(|| bad_font!("the hmtx table is malformed"))?;
    required("cmap", (&tables).cmap())?;

    tables.mend_headers();
    let mut stale: Vec<String> = vec![];
    for tag in STALE.into_iter().filter(|tag| tables.take(tag).is_some()) {
        stale.push(Tag::new(tag).to_string().trim().to_owned());
    }
    let is_source = |tag: &Tag| tag.to_be_bytes().starts_with(b"TSI");
    stale.extend(tables.0.keys().filter(|tag| is_source(tag)).map(Tag::to_string));
    tables.0.retain(|tag, _| !is_source(tag));
    let (outlines, postscript, given) = take_outlines(&mut tables, units_per_em, count)?;
    if postscript.hinted {
        stale.insert(0, "stem hints".into());
    }
    let malformed = tables.drop_malformed();
    tables.mend_gdef();
    let layout = layout::validate::layout(&tables, count)?;
    let mut warnings: Vec<String> =
        malformed.iter().map(|tag| format!("the {tag} table is malformed and was dropped")).collect();
    warnings.lost(HINTS_DROPPED, stale);
    let given = given.or_else(|| names::of_post(tables.get(b"post")?));
    let given = given.unwrap_or_default();
    let (named, names) = (!given.is_empty() && postscript.cid.is_none(), names::complete(given, count, &tables));
    let mut font = Font {
        tables,
        outlines,
        units_per_em,
        names,
        named,
        advances,
        postscript,
        warnings,
        malformed,
        layout,
        ..Font::default()
    };
    font.vertical = vertical(&font)?;
    font.painted = colour::enlargements(&font.tables, count).into();
    build::add_missing_tables(&mut font)?;
    layout::anchors::unlink_carets_from_points(&mut font)?;
    Ok(font)
}

fn take_outlines(tables: &mut Tables, em: u16, count: usize) -> Result<(Outlines, PostScript, Option<Vec<String>>)> {
    let whole = tables.clone();
    let (glyf, _) = (tables.take(b"glyf"), tables.take(b"loca"));
    match (glyf.filter(|glyf| !glyf.is_empty()), tables.take(b"CFF ").or(tables.take(b"CFF2"))) {
        (_, Some(data)) => {
            let (postscript, names) = cff::describe(&data, em, count)?;
            Ok((Outlines::Cff(data), postscript, names))
        }
        (Some(_), None) => Ok((Outlines::TrueType(Arc::new(whole)), PostScript::default(), None)),
        (None, None) => Ok((Outlines::Stored(vec![Stored::default(); count].into()), PostScript::default(), None)),
    }
}

/// Advance heights and vertical origins. Without VORG an origin lies one bearing above the glyph's top.
fn vertical(font: &Font) -> Result<Option<Vec<VerticalMetrics>>> {
    let Ok(vmtx) = (&font.tables).vmtx() else { return Ok(None) };
    let (vorg, glyphs) = ((&font.tables).vorg().ok(), font.glyphs()?);
    let glyf = if let Outlines::TrueType(tables) = &font.outlines { Some(GlyfGlyphs::new(tables)?) } else { None };
    let metrics = |id: usize| {
        let glyph = GlyphId::new(id as u32);
        let above = |top: i16| top.saturating_add(vmtx.side_bearing(glyph).unwrap_or(0));
        let origin = match (&vorg, &glyf) {
            (Some(vorg), _) => vorg.vertical_origin_y(glyph),
            (None, Some(glyf)) => above(glyf.top(id)),
            (None, None) => above(glyphs.outline(id)?.bounds().map_or(0, |bounds| bounds.y1.ceil() as i16)),
        };
        Ok(VerticalMetrics { advance: vmtx.advance(glyph).unwrap_or(0), origin })
    };
    (0..font.len()).map(metrics).collect::<Result<_>>().map(Some)
}
