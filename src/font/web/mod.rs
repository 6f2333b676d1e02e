//! A font as browsers get it: the plain WOFF2 that `compress` must beat, and the smallest WOFF2 of some outlines.

pub(crate) mod autohint;
mod css;
mod subset;

use super::glyf::GlyfGlyphs;
use super::sfnt::otf;
use super::sfnt::read::HINTS_DROPPED;
use super::sfnt::sizes::Sizes;
use super::tables::fields::maxp;
use super::tables::{STALE, Tables};
use super::woff::woff2;
use super::woff::woff2::Packing;
use super::{Flavour, Font, Format, Outlines};
use crate::error::Result;

/// Bytes. A `prep` of this size can only set the rasteriser's modes. The usual one has 7.
const SMALL_PREP: usize = 32;
/// A result's private block starts with this, and ends with its tolerance.
const MARK: &str = "glyphfit ";
/// The tables that reading or renaming may have changed, and that a browser needs.
const MENDED: [&[u8; 4]; 5] = [b"name", b"cmap", b"OS/2", b"post", b"GDEF"];

/// What a user has without glyphfit.
pub(crate) struct PlainWoff2 {
    /// The font with its outlines as they are, and without hints.
    pub woff2: Vec<u8>,
    /// Whether that is the file that was read.
    pub is_source: bool,
    /// What the hints would add.
    pub hint_bytes: usize,
}

impl Font {
    /// The tables of the file that was read, if they hold its outlines.
    pub fn file_tables(&self) -> Option<Tables> {
        if matches!(self.outlines, Outlines::Stored(_)) {
            return None;
        }
        let mut tables = self.source_tables.clone()?;
        tables.0.retain(|tag, _| tag != "DSIG" && !self.malformed.contains(&tag.to_string()));
        tables.mend_headers();
        for tag in MENDED {
            self.tables.get(tag).into_iter().for_each(|table| tables.set(tag, table.to_vec()));
        }
        Some(tables)
    }

    /// The tables of the font's file, or else the tables that it is written with.
    pub fn all_tables(&self) -> Result<Tables> {
        self.file_tables().map_or_else(|| Tables::read(&self.sfnt(Format::Woff2)?, 0), Ok)
    }

    /// The WOFF2 file that was read, if nothing in it has been changed or mended since.
    pub fn unchanged_woff2(&self) -> Option<&[u8]> {
        let (read, now) = (self.source_tables.as_ref()?, self.file_tables()?);
        let is_same = read.0.iter().all(|(tag, table)| now.0.get(tag) == Some(table)) && read.0.len() == now.0.len();
        if is_same { self.woff2.as_deref() } else { None }
    }

    /// The tolerance within which `compress` has moved these outlines already.
    pub fn compressed_within(&self) -> Option<f64> {
        if matches!(self.outlines, Outlines::Stored(_)) {
            return None;
        }
        let file = self.woff2.as_deref()?;
        str::from_utf8(woff2::private_block(file)?).ok()?.strip_prefix(MARK)?.trim_end_matches('\0').parse().ok()
    }

    /// The source's tables, if it is TrueType and has no instructions but for a small `prep`.
    fn unhinted_source(&self) -> Option<&Tables> {
        let tables = self.source_tables.as_ref()?;
        let glyphs = GlyfGlyphs::new(tables).ok()?;
        let has_programs = tables.has(b"fpgm")
            || tables.has(b"cvt ")
            || tables.get(b"prep").is_some_and(|prep| prep.len() > SMALL_PREP);
        (!has_programs && (0..self.len()).all(|id| glyphs.instruction_size(id) == 0)).then_some(tables)
    }

    /// Takes the tables that a web font keeps out of the warning about hints.
    pub fn correct_hint_warning(&self, warnings: &mut Vec<String>) {
        let start = format!("{HINTS_DROPPED}: ");
        let (Some(index), Some(_)) =
            (warnings.iter().position(|warning| warning.starts_with(&start)), self.unhinted_source())
        else {
            return;
        };
        let dropped =
            Vec::from_iter(warnings[index][start.len()..].split(", ").filter(|tag| !["prep", "gasp"].contains(tag)));
        if dropped.is_empty() {
            warnings.remove(index);
        } else {
            warnings[index] = start + &dropped.join(", ");
        }
    }

    /// `gasp` stays, as it asks for smoothing too.
    fn without_hints(&self, tables: &Tables) -> Tables {
        let (mut tables, keeps_prep) = (tables.clone(), self.unhinted_source().is_some());
        let stays = |tag: &[u8; 4]| tag == b"gasp" || (tag == b"prep" && keeps_prep);
        STALE.into_iter().filter(|tag| !stays(tag)).for_each(|tag| drop(tables.take(tag)));
        tables
    }

    pub fn baseline(&self) -> Result<PlainWoff2> {
        let (tables, file) = (self.all_tables()?, self.unchanged_woff2());
        let whole = || file.map_or_else(|| woff2::encode(&tables, &Packing::default()), |file| Ok(file.to_vec()));
        let gasp = tables.get(b"gasp").map_or(0, <[u8]>::len);
        let is_in_memory = matches!(self.outlines, Outlines::Stored(_));
        if is_in_memory || self.unhinted_source().is_some() || Sizes::of(&tables, 0).hints <= gasp as i64 {
            return Ok(PlainWoff2 { woff2: whole()?, is_source: file.is_some(), hint_bytes: 0 });
        }
        let unhinted = || match self.outlines {
            Outlines::TrueType(_) => {
                woff2::encode(&self.without_hints(&tables), &Packing { omits_instructions: true, ..Packing::default() })
            }
            _ => woff2::encode(
                &Tables::read(&otf::write(&Font { flavour: Flavour::WebCff, named: true, ..self.clone() })?, 0)?,
                &Packing::default(),
            ),
        };
        let (whole, unhinted) = rayon::join(whole, unhinted);
        let (whole, unhinted) = (whole?, unhinted?);
        Ok(match whole.len().saturating_sub(unhinted.len()) {
            0 => PlainWoff2 { woff2: whole, is_source: file.is_some(), hint_bytes: 0 },
            hint_bytes => PlainWoff2 { woff2: unhinted, is_source: false, hint_bytes },
        })
    }

    /// The smallest WOFF2 file of a font that is exported already, marked as compressed within a `tolerance`.
    pub fn write_smallest(&self, tolerance: f64) -> Result<Vec<u8>> {
        let mark = format!("{MARK}{tolerance}");
        let packing =
            Packing { omits_instructions: true, omits_bearings: true, tries_layouts: true, private: mark.as_bytes() };
        if let (Outlines::TrueType(_), Some(tables)) = (&self.outlines, self.file_tables()) {
            let mut tables = self.without_hints(&tables);
            if !self.named {
                otf::drop_glyph_names(&mut tables);
            }
            return woff2::encode(&tables, &packing);
        }
        let font = Font {
            flavour: if self.flavour == Flavour::TrueType { self.flavour } else { Flavour::WebCff },
            ..self.clone()
        };
        let mut tables = Tables::read(&font.sfnt(Format::Woff2)?, 0)?;
        tables.take(b"prep");
        if let Some(source) = self.source_tables.as_ref().filter(|source| source.has(b"glyf")) {
            // A TrueType source has done without these, and phantom points give the same metrics.
            [b"gasp", b"HVAR", b"VVAR"]
                .into_iter()
                .filter(|tag| !source.has(tag))
                .for_each(|tag| drop(tables.take(tag)));
        }
        if let Some(source) = self.unhinted_source()
            && font.flavour == Flavour::TrueType
        {
            // Any `prep` makes FreeType's full hinting leave the outlines alone.
            for tag in [b"prep", b"gasp"] {
                source.get(tag).into_iter().for_each(|table| tables.set(tag, table.to_vec()));
            }
            let stack = source.field(b"maxp", maxp::MAX_STACK_ELEMENTS).unwrap_or(0).clamp(1, SMALL_PREP as i16);
            tables.patch(b"maxp", &[(maxp::MAX_STACK_ELEMENTS, stack.into())]);
        }
        font.read_back(woff2::encode(&tables, &packing)?)
    }
}
