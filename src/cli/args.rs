//! The commands and their flags.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::report::Check;
use crate::{CompressOptions, Fill, FitOptions, Format, Method, OpenOptions, Request, Strike, TreatAs, UnitsPerEm};

/// Refits font outlines with few, clean cubic curves, within a checked error bound.
///
/// Fonts are recognised by content: TrueType, OpenType, WOFF, WOFF2, collections, Type 1, UFO, designspaces,
/// BDF, PCF,
/// PSF, Unifont hex, Windows raster fonts and packs. Outputs and reports take their format from the extension.
///
/// Exit status: 0 done; 1 a check that you asked for failed; 2 bad usage, bad input or an I/O error.
#[derive(Parser)]
#[command(name = "glyphfit", version, allow_negative_numbers = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// The number of threads [default: all cores]
    #[arg(long, short, global = true, value_name = "N", display_order = 900)]
    pub jobs: Option<NonZeroUsize>,
    /// Print errors only
    #[arg(long, short, global = true, display_order = 901)]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Refit the outlines of one or more fonts
    Fit(FitArgs),
    /// Make a font from scanned pages, by averaging the copies of each letter
    Revive(ReviveArgs),
    /// Make the smallest WOFF2 of one or more fonts that lays out and looks the same
    Compress(CompressArgs),
    /// Turn every glyph into a polygon on a grid
    Flatten(FlattenArgs),
    /// Tell where a font's bytes, points and faults are
    Audit(AuditArgs),
    /// Measure one font against another
    Compare(CompareArgs),
    /// Apply an edit list to a font
    Retouch(RetouchArgs),
    /// Retouch a font in the browser
    Edit(EditArgs),
    /// Store a font in glyphfit's own compact format
    Pack(PackArgs),
    /// Turn a pack into a font
    Unpack(UnpackArgs),
    /// Print completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}

/// How a font is read.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Reading {
    /// The face of a collection, from 0
    #[arg(long, value_name = "N")]
    pub face: Option<u32>,
    /// The instance of a variable font: a name, or values such as wght=700,wdth=100 [default: the whole font]
    #[arg(long, value_name = "INSTANCE")]
    pub instance: Option<String>,
    /// Read embedded bitmaps of this size, or `largest`, in place of outlines
    #[arg(long, value_name = "PPEM", value_parser = strike)]
    pub strike: Option<Strike>,
    /// The character set of a bitmap font, such as koi8-r or cp437, in place of the one that it names
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
}

impl Reading {
    pub fn options(&self) -> OpenOptions {
        let Self { face, instance, strike, encoding } = self.clone();
        OpenOptions { face, instance, strike, encoding, metrics: None }
    }
}

/// Where a font is written.
#[derive(Args)]
pub(crate) struct Writing {
    /// The font to write: .otf, .ttf, .woff2, .woff, .ufo or .designspace
    #[arg(long, short, value_name = "OUT")]
    pub output: PathBuf,
    #[command(flatten)]
    pub naming: Naming,
}

#[derive(Args, Default)]
pub(crate) struct Naming {
    /// Give the font this family name
    #[arg(long, value_name = "NAME")]
    pub family_name: Option<String>,
    /// Give the font this PostScript name [default: its own, or one made from a new family name]
    #[arg(long, value_name = "NAME")]
    pub postscript_name: Option<String>,
}

impl Naming {
    pub fn request(&self, format: Format) -> Request {
        Request {
            family_name: self.family_name.clone(),
            postscript_name: self.postscript_name.clone(),
            ..Request::new(format)
        }
    }
}

/// Cells per em, or `None` for `auto`.
#[derive(Clone, Copy)]
pub(crate) struct Grid(pub Option<f64>);

#[derive(Args)]
pub(crate) struct Bound {
    /// What the outlines are taken to be, which decides whether they are restored or keep their look
    #[arg(long, default_value = "auto")]
    pub treat_as: TreatAs,
    /// Cells per em: how coarse the source is taken to be
    #[arg(long, value_name = "N|auto", default_value = "auto", value_parser = grid)]
    pub grid: Grid,
    /// The bound, in thousandths of the em [default: one cell, or two for a tracing]
    #[arg(long, value_name = "T")]
    pub tolerance: Option<f64>,
}

impl Bound {
    pub fn options(&self) -> FitOptions {
        FitOptions { treat_as: self.treat_as, grid: self.grid.0, tolerance: self.tolerance, ..FitOptions::default() }
    }
}

#[derive(Args)]
pub(crate) struct ReportPaths {
    /// Write a report: .json, .csv, .svg or .html, or - for JSON on standard output. May be repeated
    #[arg(long = "report", value_name = "FILE")]
    pub paths: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct FitArgs {
    /// The fonts. With several, or a whole collection, OUT is a folder
    #[arg(required = true, value_name = "FONT")]
    pub fonts: Vec<PathBuf>,
    #[command(flatten)]
    pub writing: Writing,
    /// The format of the fonts that are written into a folder [default: otf]
    #[arg(long)]
    pub format: Option<Format>,
    #[command(flatten)]
    pub bound: Bound,
    /// The fitter
    #[arg(long, default_value = "refined")]
    pub method: Method,
    /// How the contours are read: by their directions, as a tracing for the even-odd rule, or by their likely intent
    #[arg(long, default_value = "non-zero")]
    pub fill: Fill,
    /// Leave overlapping contours as they are
    #[arg(long)]
    pub keep_overlaps: bool,
    /// Keep the exact shape, pixels and all, with the fewest points
    #[arg(long, conflicts_with = "method")]
    pub keep_pixels: bool,
    /// Fit each glyph on its own, without evening out the font's heights, stems and repeated parts
    #[arg(long)]
    pub no_style: bool,
    /// Let the bowls of a bitmap font reach this far past its flat heights, in thousandths of the em
    #[arg(long, value_name = "N")]
    pub overshoot: Option<f64>,
    /// Write stem hints, for crisper text at small sizes. For cubic outlines only
    #[arg(long)]
    pub hints: bool,
    /// Give a .woff or .woff2 TrueType's quadratic outlines, as a .ttf has
    #[arg(long)]
    pub truetype: bool,
    /// Exit with 1, and write nothing, if the result is larger than the source
    #[arg(long)]
    pub fail_if_larger: bool,
    /// Fit only these: names, characters and ranges, such as a,b,U+4E00-9FFF
    #[arg(long, value_name = "LIST")]
    pub glyphs: Vec<String>,
    /// Leave these glyphs as they are
    #[arg(long, value_name = "LIST")]
    pub skip: Vec<String>,
    /// Apply this edit list after the fit
    #[arg(long, value_name = "EDITS.toml")]
    pub retouch: Option<PathBuf>,
    #[command(flatten)]
    pub reports: ReportPaths,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct ReviveArgs {
    /// The scanned pages: PNG, JPEG or TIFF
    #[arg(required = true, value_name = "PAGE")]
    pub pages: Vec<PathBuf>,
    #[command(flatten)]
    pub writing: Writing,
    /// The text of each file of pages, in their order: hOCR, ALTO, PAGE, or plain lines [default: what tesseract reads]
    #[arg(long = "text", value_name = "FILE")]
    pub texts: Vec<PathBuf>,
    /// The languages that tesseract reads, such as deu+fra [default: eng]
    #[arg(long, value_name = "CODES", conflicts_with = "texts")]
    pub language: Option<String>,
    /// The face to write, from 0 for the commonest
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub face: usize,
    /// Relabel or leave out the copies that this file names. An HTML report helps to write it
    #[arg(long, value_name = "FILE.toml")]
    pub corrections: Option<PathBuf>,
    /// Also write the contours of the means as a font, for `edit --source` and `compare`
    #[arg(long, value_name = "FONT")]
    pub means: Option<PathBuf>,
    /// The bound, in thousandths of the em from the means [default: by how rough they are]
    #[arg(long, value_name = "T")]
    pub tolerance: Option<f64>,
    /// Fit each glyph on its own, without evening out the font's heights, stems and repeated parts
    #[arg(long)]
    pub no_style: bool,
    /// Write stem hints, for crisper text at small sizes. For cubic outlines only
    #[arg(long)]
    pub hints: bool,
    /// Give a .woff or .woff2 TrueType's quadratic outlines, as a .ttf has
    #[arg(long)]
    pub truetype: bool,
    /// Apply this edit list after the fit
    #[arg(long, value_name = "EDITS.toml")]
    pub retouch: Option<PathBuf>,
    #[command(flatten)]
    pub reports: ReportPaths,
}

#[derive(Args)]
pub(crate) struct CompressArgs {
    /// The fonts, or folders of fonts. With several, or a whole collection, OUT is a folder
    #[arg(required = true, value_name = "FONT|FOLDER")]
    pub fonts: Vec<PathBuf>,
    /// The .woff2 to write, or a folder
    #[arg(long, short, value_name = "OUT")]
    pub output: PathBuf,
    /// The bound, in thousandths of the em
    #[arg(long, value_name = "T", default_value_t = CompressOptions::default().tolerance)]
    pub tolerance: f64,
    /// The units per em: the source's, a number, or 1,000 ÷ the tolerance. Another em changes layout and pixels a
    /// little
    #[arg(long, value_name = "N|keep|auto", default_value = "keep", value_parser = em)]
    pub em: UnitsPerEm,
    /// Keep only these characters, such as U+20-7E,U+4??, with every feature. May be repeated
    #[arg(long, value_name = "LIST")]
    pub unicodes: Vec<String>,
    /// Keep only the characters of this UTF-8 text, and any --unicodes. May be repeated
    #[arg(long = "text-file", value_name = "FILE")]
    pub text_files: Vec<PathBuf>,
    /// Write the @font-face rules of all the fonts
    #[arg(long, value_name = "FILE")]
    pub css: Option<PathBuf>,
    /// Keep the glyph names, which browsers do not use
    #[arg(long)]
    pub keep_names: bool,
    /// Exit with 1, and write nothing, if the result is larger than the source
    #[arg(long)]
    pub fail_if_larger: bool,
    #[command(flatten)]
    pub naming: Naming,
    #[command(flatten)]
    pub reports: ReportPaths,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct FlattenArgs {
    /// The font
    pub font: PathBuf,
    #[command(flatten)]
    pub writing: Writing,
    /// Cells per em
    #[arg(long, value_name = "N")]
    pub grid: f64,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct AuditArgs {
    /// The fonts
    #[arg(required = true, value_name = "FONT")]
    pub fonts: Vec<PathBuf>,
    /// Exit with 1 if this check has a finding. May be repeated
    #[arg(long, value_name = "CHECK", value_delimiter = ',')]
    pub deny: Vec<Check>,
    /// Exit with 1 only for findings that this earlier report lacks: those of the denied checks, or else of any
    #[arg(long, value_name = "REPORT.json")]
    pub baseline: Option<PathBuf>,
    /// Audit only these: names, characters and ranges, such as a,b,U+4E00-9FFF
    #[arg(long, value_name = "LIST")]
    pub glyphs: Vec<String>,
    /// Leave these glyphs out
    #[arg(long, value_name = "LIST")]
    pub skip: Vec<String>,
    #[command(flatten)]
    pub reports: ReportPaths,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct CompareArgs {
    /// The font to measure against
    pub before: PathBuf,
    /// The font to measure
    pub after: PathBuf,
    /// Exit with 1 if a glyph is missing or further off than this, in thousandths of the em
    #[arg(long, value_name = "T")]
    pub tolerance: Option<f64>,
    /// Exit with 1 if an advance, character, glyph name, line metric, style flag, kerning pair, mark or cursive join
    /// has changed
    #[arg(long)]
    pub strict: bool,
    #[command(flatten)]
    pub reports: ReportPaths,
    /// The glyphs that an SVG report shows [default: the worst]
    #[arg(long, value_name = "LIST")]
    pub glyphs: Vec<String>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct RetouchArgs {
    /// The font
    pub font: PathBuf,
    /// The edit list
    #[arg(value_name = "EDITS.toml")]
    pub edits: PathBuf,
    /// Also write the edit list with each edit's result recorded, so that it gives the same shapes on another fit
    #[arg(long, value_name = "NEW.toml")]
    pub record: Option<PathBuf>,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct EditArgs {
    /// The font
    pub font: PathBuf,
    /// The edit list to read and save [default: FONT with the extension .edits.toml]
    #[arg(long, value_name = "EDITS.toml")]
    pub edits: Option<PathBuf>,
    /// The font that FONT was fitted from, to show beneath it and to rank its glyphs by their errors
    #[arg(long, value_name = "FONT")]
    pub source: Option<PathBuf>,
    /// The port on this computer [default: any free one]
    #[arg(long, value_name = "N")]
    pub port: Option<u16>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct PackArgs {
    /// The font
    pub font: PathBuf,
    /// The pack to write
    #[arg(long, short, value_name = "OUT.gfp")]
    pub output: PathBuf,
    #[command(flatten)]
    pub bound: Bound,
    #[command(flatten)]
    pub naming: Naming,
    /// Use lines and cubics alone, and none of the other bases
    #[arg(long)]
    pub plain: bool,
    /// Do not work out the size of the source as WOFF2, which is slow for a large font
    #[arg(long)]
    pub no_woff2: bool,
    #[command(flatten)]
    pub reports: ReportPaths,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct UnpackArgs {
    /// The pack
    pub pack: PathBuf,
    #[command(flatten)]
    pub writing: Writing,
}

fn grid(text: &str) -> Result<Grid, &'static str> {
    if text == "auto" {
        Ok(Grid(None))
    } else {
        text.parse().map(|cells| Grid(Some(cells))).map_err(|_| "give a number of cells, or auto")
    }
}

fn em(text: &str) -> Result<UnitsPerEm, &'static str> {
    match text {
        "auto" => Ok(UnitsPerEm::Auto),
        "keep" => Ok(UnitsPerEm::Keep),
        _ => {
            text.parse().map(UnitsPerEm::Exactly).map_err(|_| "give a number of units from 16 to 16384, keep, or auto")
        }
    }
}

fn strike(text: &str) -> Result<Strike, &'static str> {
    if text == "largest" {
        Ok(Strike::Largest)
    } else {
        text.parse().map(Strike::Size).map_err(|_| "give a size in pixels, or largest")
    }
}
