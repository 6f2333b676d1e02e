//! The source as plain WOFF2: what a user has without glyphfit, and what `compress` must beat.

use super::sizes::{Sizes, tables_of};
use super::tables::{STALE, Tables};
use super::woff2::{self, Omissions};
use super::{Content, Flavour, Font, Format, Outlines};
use crate::error::{Error, Result};

pub(crate) struct Plain {
    /// The font with its outlines as they are, and without hints.
    pub woff2: Vec<u8>,
    /// What the hints would add.
    pub hint_bytes: usize,
}

impl Plain {
    /// The same font, without its bearings if that is smaller.
    pub fn smallest(&self) -> Result<Vec<u8>> {
        let true_type = tables_of(&self.woff2).filter(|tables| tables.has(b"glyf"));
        let lean = true_type
            .map(|tables| woff2::encode(&tables, Omissions { instructions: true, bearings: true }))
            .transpose()?;
        Ok(lean.filter(|lean| lean.len() < self.woff2.len()).unwrap_or_else(|| self.woff2.clone()))
    }
}

impl Font {
    pub fn plain(&self) -> Result<Plain> {
        let written = || match (Font { flavour: Flavour::Cff, ..self.clone() }).write(Format::Woff2, &mut vec![])? {
            Content::File(file) => Ok(file),
            _ => Err(Error::Internal("a binary font was not written as one file".into())),
        };
        // Outlines that are held in memory have no file of their own.
        let Some(mut tables) = self.source_tables.clone().filter(|_| !matches!(self.outlines, Outlines::Stored(_)))
        else {
            return Ok(Plain { woff2: written()?, hint_bytes: 0 });
        };
        tables.0.retain(|tag, _| tag != "DSIG" && !self.malformed.contains(&tag.to_string()));
        tables.mend_headers();
        // These may have been renamed, converted or built, and a browser needs them.
        for tag in [b"name", b"cmap", b"OS/2", b"post", b"GDEF"] {
            self.tables.get(tag).into_iter().for_each(|table| tables.set(tag, table.to_vec()));
        }
        let (whole, gasp) =
            (|| woff2::encode(&tables, Omissions::default()), tables.get(b"gasp").map_or(0, <[u8]>::len));
        if Sizes::of(&tables, 0).hints <= gasp as i64 {
            return Ok(Plain { woff2: whole()?, hint_bytes: 0 });
        }
        let unhinted = || match self.outlines {
            Outlines::TrueType(_) => {
                woff2::encode(&without_hints(&tables), Omissions { instructions: true, bearings: false })
            }
            _ => written(),
        };
        let (whole, unhinted) = rayon::join(whole, unhinted);
        let (whole, unhinted) = (whole?, unhinted?);
        let hint_bytes = whole.len().saturating_sub(unhinted.len());
        Ok(Plain { woff2: if hint_bytes > 0 { unhinted } else { whole }, hint_bytes })
    }
}

/// `gasp` stays, as it asks for smoothing too.
fn without_hints(tables: &Tables) -> Tables {
    let mut tables = tables.clone();
    STALE.into_iter().filter(|&tag| tag != b"gasp").for_each(|tag| drop(tables.take(tag)));
    tables
}
