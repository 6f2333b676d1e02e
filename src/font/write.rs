//! The formats that are written.

use std::path::Path;

use super::{Font, otf, ufo, woff};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Format {
    Otf,
    Woff2,
    Woff,
    Ufo,
}

pub(crate) enum Written {
    File(Vec<u8>),
    Folder(ufo::Files),
}

impl Written {
    pub fn size(&self) -> usize {
        match self {
            Self::File(bytes) => bytes.len(),
            Self::Folder(files) => files.values().map(Vec::len).sum(),
        }
    }
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let known =
            [Self::Otf, Self::Woff2, Self::Woff, Self::Ufo].into_iter().find(|format| format.extension() == extension);
        let cause = match &*extension {
            "ttf" | "ttc" => "TrueType holds quadratic curves, and glyphfit writes cubics",
            _ => "the format follows from the extension",
        };
        known.ok_or_else(|| Error::Options(format!("{cause}: use .otf, .woff2, .woff or .ufo")))
    }

    pub fn extension(self) -> &'static str {
        ["otf", "woff2", "woff", "ufo"][self as usize]
    }
}

impl Font {
    /// Writes the font, and adds to `warnings` what the format cannot hold.
    pub fn write(&self, format: Format, warnings: &mut Vec<String>) -> Result<Written> {
        if format == Format::Ufo {
            return ufo::write(self, warnings).map(Written::Folder);
        }
        warnings.extend(self.losses_in_binary());
        let bytes = otf::write(self)?;
        Ok(Written::File(match format {
            Format::Woff => woff::encode(&bytes)?,
            Format::Woff2 => woff::encode2(&bytes)?,
            _ => bytes,
        }))
    }

    pub fn losses_in_binary(&self) -> Vec<String> {
        let mut losses = self.ufo.as_ref().map_or_else(Vec::new, |ufo| ufo.not_compiled.clone());
        if self.named && self.is_cid_keyed() {
            losses.push("the font has too many glyphs for a CFF table to name, so it is CID-keyed and its glyph names were dropped".into());
        }
        losses
    }
}
