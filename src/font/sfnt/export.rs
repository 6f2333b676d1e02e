//! The last changes before a font becomes a binary, and what that loses.

use read_fonts::TableProvider;

use super::otf::MOST_POST_NAMES;
use crate::error::{Error, Result, bad_font};
use crate::font::glyph::Outlines;
use crate::font::info::id;
use crate::font::layout::kerning::Kerning;
use crate::font::layout::{Layout, anchors, is_combining};
use crate::font::loss::Losses;
use crate::font::tables::cmap_check;
use crate::font::{Flavour, Font, Glyphs, Stored, names};

/// A glyph of a font of which only the first `count` are exported.
fn exported_glyph(glyphs: &Glyphs, id: usize, count: usize) -> Result<Stored> {
    if glyphs.font.flavour != Flavour::TrueType {
        return Ok(Stored::from(&glyphs.outline(id)?));
    }
    let components = glyphs.components(id)?.unwrap_or_default();
    if components.iter().any(|component| component.base >= count) {
        return Err(Error::Internal("a component's base is not exported".into()));
    }
    Ok(Stored {
        components,
        has_exact_offsets: !glyphs.rounds_offsets(id),
        ..glyphs.quadratic(id).unwrap_or_default().into()
    })
}

impl Font {
    /// Whether a binary font will have this glyph.
    pub fn is_exported(&self, id: usize) -> bool {
        self.ufo.as_ref().is_none_or(|source| id < source.final_names.len())
    }

    /// The font as a binary holds it. What that loses is added to `warnings`.
    pub fn exported(&self, warnings: &mut Vec<String>) -> Result<Font> {
        self.exported_as(self.flavour, warnings)
    }

    /// Like [`Self::exported`], for a font that is still to get outlines of this flavour.
    pub fn exported_as(&self, flavour: Flavour, warnings: &mut Vec<String>) -> Result<Font> {
        let mut font = self.clone();
        if let Some(source) = self.ufo.as_deref() {
            if source.has_open_strokes {
                return Err(bad_font!(
                    "its letters are open contours, which a binary font cannot hold; expand or close them"
                ));
            }
            warnings.extend(source.not_compiled.iter().cloned());
            font.add_layout(warnings)?;
            if source.final_names.len() < self.len() {
                // The glyphs that are not exported stand last, and may be components of the others.
                let glyphs = self.glyphs()?;
                let stored =
                    (0..source.final_names.len()).map(|id| exported_glyph(&glyphs, id, source.final_names.len()));
                font.outlines = Outlines::Stored(stored.collect::<Result<_>>()?);
                font.advances.truncate(source.final_names.len());
                font.vertical.iter_mut().for_each(|vertical| vertical.truncate(source.final_names.len()));
            }
            font.names = names::distinct(source.final_names.clone());
        }
        if font.named && font.is_cid_keyed() {
            warnings.push("the font has too many glyphs for a CFF table to name, so it is CID-keyed and its glyph names were dropped".into());
        } else {
            let portable = names::distinct(font.names.iter().map(|name| names::portable(name)).collect());
            let changed = font.names.iter().zip(&portable).filter(|(old, new)| old != new);
            warnings.lost(
                "a binary font cannot hold these glyph names, so they were changed",
                changed.map(|(old, new)| format!("{old} to {new}")),
            );
            font.names = portable;
        }
        if font.named && font.len() > MOST_POST_NAMES && !font.is_cid_keyed() {
            warnings.push(
                "the font has too many glyphs for its post table to name, so its glyph names were dropped".into(),
            );
        }
        let info = font.info();
        if let Some(old) = info.entries.get(&id::POSTSCRIPT).filter(|&name| *name != info.postscript_name()) {
            warnings.push(format!("the PostScript name {old:?} is not valid, so it became {}", info.postscript_name()));
            font.replace_names(&info, &[id::POSTSCRIPT])?;
        }
        if std::mem::take(&mut font.layout.has_linked_anchors) {
            anchors::unlink_anchors_from_points(&mut font.tables)?;
        }
        if let Some(flaw) = &font.layout.flaw {
            warnings.push(format!("{flaw}; shapers skip that, but browsers refuse the font, as they do its source"));
        }
        if !cmap_check::is_sound(&font.tables, font.len()) {
            warnings.push(if font.tables.has_unicode() {
                "its cmap breaks rules that browsers or Windows rely on, so it was built anew with the same characters"
                    .into()
            } else {
                "its cmap was in an old encoding that few programs read, and was converted to Unicode".into()
            });
            font.tables.set_characters(&font.tables.characters(font.len()), &font.tables.sequences(font.len()))?;
        }
        if flavour == Flavour::TrueType {
            warnings.lost("a TrueType font has no place for these", font.postscript.cid.iter().map(|_| "its CID keys"));
            return Ok(font);
        }
        if font.tables.has(b"sbix") {
            warnings.push(
                "some renderers place an sbix image by the box of a TrueType glyph, so its images may shift".into(),
            );
        }
        font.move_kerning_to_gpos(warnings)?;
        Ok(font)
    }

    pub fn is_kerned_by_gpos(&self) -> bool {
        let features = (&self.tables).gpos().and_then(|gpos| gpos.feature_list());
        features.is_ok_and(|list| list.feature_records().iter().any(|record| record.feature_tag() == "kern"))
    }

    /// Many programs ignore a `kern` table in a font with CFF outlines.
    pub fn move_kerning_to_gpos(&mut self, warnings: &mut Vec<String>) -> Result<()> {
        let tables = &self.tables;
        if self.is_kerned_by_gpos() || !tables.has(b"kern") || tables.has(b"kerx") {
            return Ok(());
        }
        let (kerning, has_more) = Kerning::of(self);
        let has_marks = tables.characters(self.len()).into_keys().filter_map(char::from_u32).any(is_combining);
        let obstacle = match () {
            _ if tables.has(b"GPOS") => "its GPOS table has no kerning",
            _ if has_more => "it is not made of plain pairs",
            _ if has_marks => "a GPOS table would stop shapers from placing its combining marks",
            _ => return Layout::of_pairs(self, kerning, &[]).compile(self, self.len())?.add_to(self, warnings),
        };
        warnings
            .push(format!("many programs ignore the kern table of a CFF font, but it was left as it is: {obstacle}"));
        Ok(())
    }
}
