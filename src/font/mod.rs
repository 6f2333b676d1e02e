//! Fonts: a reader or writer for each format, and the tables. Nothing here knows about fitting.
//!
//! Every reader gives a [`Font`], which is a set of OpenType tables with the outlines held apart.

pub(crate) mod accented;
mod anatomy;
mod bitmap;
pub(crate) mod build;
pub(crate) mod cff;
pub(crate) mod change;
pub(crate) mod designspace;
mod glyf;
mod glyph;
mod glyphs;
mod hints;
pub(crate) mod info;
pub(crate) mod layout;
mod limits;
pub(crate) mod loss;
pub(crate) mod metrics;
pub(crate) mod names;
mod open;
mod options;
pub(crate) mod privates;
pub(crate) mod rescale;
mod seams;
pub(crate) mod sfnt;
pub(crate) mod tables;
mod type1;
pub(crate) mod ufo;
mod variable;
pub(crate) mod web;
pub(crate) mod woff;
mod write;

pub(crate) use glyph::{Component, Glyph, Outlines, Shifts, Stored, VariableGlyph, VerticalMetrics, stored_matrix};
pub(crate) use glyphs::Glyphs;
pub(crate) use limits::{MOST_BYTES, MOST_GLYPHS, MOST_NESTING, MOST_REGIONS};
pub(crate) use open::{faces, open};
pub use options::{OpenOptions, Strike};
pub(crate) use seams::Seams;
pub(crate) use sfnt::gvar::compressed_deltas;
use tables::Tables;
pub(crate) use variable::VariationAxis;
pub use write::{Content, FamilyFiles, Format};

use crate::error::Error;

/// How a binary font stores its outlines.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Flavour {
    #[default]
    Cff,
    HintedCff,
    /// For the web: its contours start where they did, and it has no made-up names and no subroutines, which Brotli
    /// finds.
    WebCff,
    TrueType,
}

#[derive(Clone, Default)]
pub(crate) struct Font {
    /// The tables that do not hold outlines.
    pub tables: Tables,
    pub outlines: Outlines,
    pub units_per_em: u16,
    /// A distinct name for each glyph.
    pub names: Vec<String>,
    /// Whether the names came with the font.
    pub named: bool,
    pub advances: Vec<u16>,
    pub vertical: Option<Vec<VerticalMetrics>>,
    pub postscript: cff::PostScript,
    /// The size of a pixel in font units, for a font that was read from bitmaps.
    pub pixel: Option<f64>,
    /// Whether its outlines are the contours of the means of scanned letters.
    pub is_scanned: bool,
    /// The glyphs that colour paints enlarge, each with its largest factor.
    pub painted: std::sync::Arc<std::collections::BTreeMap<usize, f64>>,
    /// The UFO that the font was read from.
    pub ufo: Option<std::sync::Arc<ufo::Source>>,
    /// The layout of that UFO, until it is compiled into `tables`.
    pub pending_layout: Option<std::sync::Arc<layout::PendingLayout>>,
    /// The axes, if the font is variable.
    pub axes: Vec<VariationAxis>,
    /// The designspace, if the font is its default master with the variations of the others.
    pub family: Option<std::sync::Arc<designspace::Family>>,
    pub flavour: Flavour,
    /// Whether the source had no Windows ascent and descent, so that they were measured from its ink.
    pub has_measured_win_metrics: bool,
    /// Whether it has got another family name since it was read.
    pub is_renamed: bool,
    /// The tables of the file that was read, if it had such tables.
    pub source_tables: Option<Tables>,
    /// The file that was read, if it is a WOFF2 of one font.
    pub woff2: Option<std::sync::Arc<[u8]>>,
    /// Whether its outlines are those of a variable TrueType font at one location.
    pub is_instance: bool,
    /// The size of the file that was read.
    pub bytes: usize,
    /// The size of each table or part of that file, before any compression.
    pub table_sizes: Vec<(String, usize)>,
    /// What the user should know about the reading of this font.
    pub warnings: Vec<String>,
    /// The tables that could not be parsed, and were dropped.
    pub malformed: Vec<String>,
    /// What the layout tables of the file that was read are like.
    pub layout: layout::validate::LayoutVerdict,
}

impl Font {
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Font units in a thousandth of the em.
    pub fn unit(&self) -> f64 {
        f64::from(self.units_per_em) / 1000.0
    }

    /// The most by which a colour paint enlarges a glyph, and with it its error.
    pub fn painted_size(&self, id: usize) -> f64 {
        self.painted.get(&id).copied().unwrap_or(1.0)
    }

    pub fn glyph_error(&self, id: usize, cause: impl ToString) -> Error {
        Error::Glyph { name: self.names[id].clone(), cause: cause.to_string() }
    }

    /// A copy of the font with other glyphs.
    pub fn with_glyphs(&self, glyphs: Vec<Stored>) -> Self {
        let flavour = if self.flavour == Flavour::TrueType { Flavour::Cff } else { self.flavour };
        Self {
            outlines: Outlines::Stored(glyphs.into()),
            pixel: None,
            is_scanned: false,
            is_instance: false,
            flavour,
            ..self.clone()
        }
    }
}
