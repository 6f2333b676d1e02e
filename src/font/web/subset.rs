//! Cuts a font down to some characters, with `skera`.

use std::collections::{BTreeMap, BTreeSet};

use read_fonts::FontRef;
use read_fonts::collections::IntSet;
use read_fonts::types::{GlyphId, Tag};
use skera::{Plan, SubsetFlags};

use crate::error::{Error, Result, bad_font};
use crate::font::loss::Losses;
use crate::font::tables::{STALE, Tables};
use crate::font::{Font, OpenOptions, Outlines, Stored, open};
use crate::parallel::each_glyph;

/// Tables that `skera` does not know, and that name no glyph.
const WITHOUT_GLYPHS: [&[u8; 4]; 4] = [b"gasp", b"meta", b"trak", b"ltag"];

impl Font {
    /// The font with the glyphs that these characters can reach through any feature. It must be exported already.
    pub fn subset(&self, characters: &BTreeSet<u32>, warnings: &mut Vec<String>) -> Result<Font> {
        let mut font = self.clone();
        if !font.tables.has(b"GSUB")
            && let Some(tag) = [b"morx", b"mort", b"Silf"].into_iter().find(|tag| font.tables.has(tag))
        {
            return Err(bad_font!("it is shaped by its {} table, which cannot be subset", Tag::new(tag)));
        }
        font.move_kerning_to_gpos(&mut vec![])?;
        let mut tables = font.all_tables()?;
        font.tables.get(b"GPOS").into_iter().for_each(|table| tables.set(b"GPOS", table.to_vec()));
        // These still hold if every glyph keeps its number.
        let needs = |tag: &&[u8; 4]| tables.has(tag) && (*tag == b"SVG " || !font.is_kerned_by_gpos());
        let numbered = Vec::from_iter([b"SVG ", b"kern", b"kerx"].into_iter().filter(needs));
        let file = tables.assemble();
        let file = FontRef::new(&file).map_err(|cause| Error::Internal(cause.to_string()))?;
        let mut plan = plan(&file, characters, &IntSet::empty(), &numbered);
        if matches!(self.outlines, Outlines::Stored(_)) {
            // The file has their components drawn in.
            let (glyphs, mut bases) = (self.glyphs()?, IntSet::empty());
            for (id, _) in old_to_new(&plan) {
                let parts = glyphs.parts(id, &glyphs.components(id)?.unwrap_or_default())?;
                bases.extend(parts.iter().map(|(part, _)| GlyphId::new(part.base as u32)));
            }
            plan = self::plan(&file, characters, &bases, &numbered);
        }
        let cut = skera::subset_font(&file, &plan).map_err(|cause| bad_font!("it cannot be subset: {cause}"))?;
        let subset = open(&cut, &OpenOptions::default())?;
        warnings.lost("these tables cannot be subset, and were dropped", lost_tables(&tables, &Tables::read(&cut, 0)?));
        self.with_subset(subset, &old_to_new(&plan))
    }

    /// Gives a `subset` that was read from a file what only this font knows.
    fn with_subset(&self, mut subset: Font, numbers: &BTreeMap<usize, usize>) -> Result<Font> {
        let mut old_numbers = vec![None; subset.len()];
        numbers.iter().for_each(|(&old, &new)| old_numbers[new] = Some(old));
        if matches!(self.outlines, Outlines::Stored(_)) {
            let glyphs = self.glyphs()?;
            let stored = each_glyph(subset.len(), |id| {
                let Some(old) = old_numbers[id] else { return Ok(Stored::default()) };
                let mut glyph = glyphs.varied(old)?;
                glyph.components.iter_mut().for_each(|(component, _)| component.base = numbers[&component.base]);
                Ok(Stored { points: glyphs.get(old)?.points, ..glyph.into() })
            })?;
            subset = Font {
                source_tables: self.source_tables.clone(),
                is_instance: self.is_instance,
                pixel: self.pixel,
                ..subset.with_glyphs(stored)
            };
        }
        Ok(Font {
            bytes: self.bytes,
            named: self.named,
            is_renamed: self.is_renamed,
            warnings: self.warnings.clone(),
            ..subset
        })
    }
}

/// With `numbered` tables, each glyph keeps its number, and those that are not needed become empty.
fn plan(file: &FontRef, characters: &BTreeSet<u32>, glyphs: &IntSet<GlyphId>, numbered: &[&[u8; 4]]) -> Plan {
    let mut flags = SubsetFlags::SUBSET_FLAGS_NOTDEF_OUTLINE | SubsetFlags::SUBSET_FLAGS_GLYPH_NAMES;
    if !numbered.is_empty() {
        flags |= SubsetFlags::SUBSET_FLAGS_RETAIN_GIDS | SubsetFlags::SUBSET_FLAGS_RETAIN_NUM_GLYPHS;
    }
    let (characters, all) = (characters.iter().copied().collect(), &IntSet::all());
    let mut plan =
        Plan::new(glyphs, &characters, file, flags, &IntSet::empty(), all, all, &IntSet::all(), &IntSet::all());
    plan.set_no_subset_tables(&WITHOUT_GLYPHS.iter().chain(numbered).map(|tag| Tag::new(tag)).collect());
    plan
}

fn old_to_new(plan: &Plan) -> BTreeMap<usize, usize> {
    plan.old_to_new_glyph_mapping().map(|(old, new)| (old.to_u32() as usize, new.to_u32() as usize)).collect()
}

/// The tables that subsetting lost. A table that `skera` knows is dropped only when it has become empty, which is no
/// loss.
fn lost_tables(before: &Tables, after: &Tables) -> Vec<String> {
    const KNOWN: [&[u8; 4]; 11] =
        [b"GDEF", b"GSUB", b"GPOS", b"BASE", b"MATH", b"COLR", b"CPAL", b"CBDT", b"CBLC", b"sbix", b"kern"];
    let is_lost =
        |tag: &&Tag| !after.0.contains_key(*tag) && !KNOWN.iter().chain(&STALE).any(|known| **tag == Tag::new(known));
    before.0.keys().filter(is_lost).map(|tag| tag.to_string().trim().to_owned()).collect()
}
