//! The formats that are written.

use std::path::{Path, PathBuf};

use super::sfnt::{otf, read_back, ttf};
use super::tables::Tables;
use super::woff::woff2;
use super::woff::woff2::Packing;
use super::{Flavour, Font, ufo, woff};
use crate::error::{Error, Result, bad_font};

/// A format that fonts are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// OpenType with a CFF table, or with CFF2 if the font is variable.
    Otf,
    /// OpenType, compressed with Brotli.
    Woff2,
    /// OpenType, compressed with zlib.
    Woff,
    /// A Unified Font Object, which is a folder.
    Ufo,
    /// A designspace document, with its UFOs beside it.
    Designspace,
    /// TrueType, with quadratic curves.
    Ttf,
}

/// What is to be stored under one name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// The bytes of a file.
    File(Vec<u8>),
    /// The files of a folder, by their paths within it.
    Folder(ufo::Files),
    /// A designspace document, and what is stored beside it.
    Family(FamilyFiles),
}

/// A designspace as it is written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FamilyFiles {
    /// The document.
    pub document: Vec<u8>,
    /// The UFOs and the feature files that they include, by their paths from the document's folder.
    pub beside: Vec<(PathBuf, Content)>,
    /// The files and folders that it was read from, which must not be overwritten.
    pub sources: Vec<PathBuf>,
}

impl Content {
    /// The number of bytes in all its files.
    pub fn size(&self) -> usize {
        match self {
            Self::File(bytes) => bytes.len(),
            Self::Family(family) => {
                family.document.len() + family.beside.iter().map(|(_, content)| content.size()).sum::<usize>()
            }
            Self::Folder(files) => files.values().map(Vec::len).sum(),
        }
    }
}

impl Format {
    /// The format that a path's extension names, in any case.
    ///
    /// # Errors
    /// If it names none.
    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let known = [Self::Otf, Self::Ttf, Self::Woff2, Self::Woff, Self::Ufo, Self::Designspace]
            .into_iter()
            .find(|format| format.extension() == extension);
        let cause = match &*extension {
            "ttc" | "otc" => "collections are not written",
            _ => "the format follows from the extension",
        };
        known.ok_or_else(|| Error::Options(format!("{cause}: use .otf, .ttf, .woff2, .woff, .ufo or .designspace")))
    }

    /// Whether glyphs can be built from components.
    pub fn has_components(self) -> bool {
        matches!(self, Self::Ufo | Self::Designspace | Self::Ttf)
    }

    /// The extension, without its dot.
    pub fn extension(self) -> &'static str {
        ["otf", "woff2", "woff", "ufo", "designspace", "ttf"][self as usize]
    }
}

impl Font {
    /// Refuses a format that cannot hold this kind of font.
    pub fn check_format(&self, format: Format) -> Result<()> {
        let refusal = match (format, &self.family) {
            (Format::Designspace, None) => "only a designspace can be written as one",
            (Format::Designspace, Some(_)) if self.ufo.as_ref().is_some_and(|ufo| ufo.renamed.is_some()) => {
                "only the outlines of a designspace are changed, so it cannot be renamed"
            }
            (Format::Designspace, Some(_)) => return Ok(()),
            (_, Some(_)) => "a designspace is written as a .designspace, which fontmake can then compile",
            (Format::Woff | Format::Woff2, None) if let Some(flaw) = &self.layout.flaw => {
                return Err(bad_font!(
                    "{flaw}, and browsers refuse such a font; mend the table, or write .otf or .ttf"
                ));
            }
            (Format::Ufo, None) => return self.check_static("written as a UFO"),
            _ => return Ok(()),
        };
        Err(Error::Options(refusal.into()))
    }

    /// Writes the font, and adds to `warnings` what the format cannot hold.
    pub fn write(&self, format: Format, warnings: &mut Vec<String>) -> Result<Content> {
        self.check_format(format)?;
        if self.flavour == Flavour::HintedCff && matches!(format, Format::Ufo | Format::Designspace) {
            warnings.push("a UFO gets no hints".into());
        }
        if let Some(family) = &self.family {
            return family.write(warnings).map(Content::Family);
        }
        if format == Format::Ufo {
            return ufo::write(self, warnings).map(Content::Folder);
        }
        let is_cff = format == Format::Otf && self.flavour == Flavour::TrueType;
        let mut font =
            Font { flavour: if is_cff { Flavour::Cff } else { self.flavour }, ..self.clone() }.exported(warnings)?;
        if matches!(format, Format::Otf | Format::Ttf) {
            font.complete_names()?;
        }
        let bytes = font.sfnt(format)?;
        let wrapped = match format {
            Format::Woff => woff::encode(&bytes)?,
            Format::Woff2 => woff2::encode(&Tables::read(&bytes, 0)?, &Packing::default())?,
            _ => return read_back::check(&font, &bytes).map(|()| Content::File(bytes)),
        };
        font.read_back(wrapped).map(Content::File)
    }

    /// The OpenType file that a format holds.
    pub(super) fn sfnt(&self, format: Format) -> Result<Vec<u8>> {
        if self.flavour == Flavour::TrueType { ttf::write(self, format == Format::Woff2) } else { otf::write(self) }
    }

    /// Gives a WOFF or WOFF2 file back if it holds this font.
    pub(super) fn read_back(&self, wrapped: Vec<u8>) -> Result<Vec<u8>> {
        let unwrapped = woff::decode(&wrapped)
            .map_err(|cause| Error::Internal(format!("the written font does not read back: {cause}")))?;
        read_back::check(self, &unwrapped).map(|()| wrapped)
    }
}
