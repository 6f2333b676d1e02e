//! One font on one grid: its design, its source, and the figures of a result.

use std::path::Path;
use std::sync::OnceLock;

use glyphfit::kurbo::{Affine, BezPath};
use glyphfit::{CompressOptions, Font, Format, Method, OpenOptions, Request, Watch};

use super::degrade;
use super::figures::{Figures, Glyph, Lengths};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// How the source is made from a font.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// It is the font as it was shipped.
    Shipped,
    /// The same with all its glyphs and tables, as components, masters and `compress` need.
    File,
    Polygon,
    Pixels,
    /// A bitmap with its stems on whole pixels.
    Strike,
    /// Polygons that were made from the font before, in a file of their own.
    Flattened,
    /// A tracing of the font, in a file of its own. It is fitted with no options, as nobody knows its grid.
    Traced,
}

/// What is made of the source.
#[derive(Clone, Copy, PartialEq)]
enum Product {
    Cubic,
    TrueType,
    Compressed,
}

/// The glyphs that are taken from a font, of which up to half are its first characters.
const GLYPHS: usize = 200;

pub struct Case {
    pub kind: Kind,
    pub grid: f64,
    pub design: Font,
    pub source: Font,
    filled: Font,
    /// The points of the source as it is stored. For a tracing, they are those of the design.
    points: usize,
    /// The tolerance that the fit chose, in thousandths of the em.
    bound: OnceLock<f64>,
    product: Product,
    /// The size of a compressed font, over that of plain WOFF2.
    bytes: OnceLock<f64>,
}

pub fn outlines(font: &Font) -> Result<Vec<BezPath>> {
    Ok((0..font.glyph_count()).map(|id| font.outline(id)).collect::<std::result::Result<_, _>>()?)
}

/// The same shapes, with their overlaps removed.
fn merged(font: &Font) -> Result<Font> {
    let mut request = Request::new(Format::Otf);
    request.options.keep_pixels = true;
    request.options.grid = Some(1000.0);
    Ok(request.fit(font, Watch::default())?.fit.font)
}

impl Case {
    /// The case with a name such as `polygon:200:fonts/Serif.otf` or `traced:150:fonts/Serif.otf+fonts/Traced.otf`.
    /// `ttf-` or `compress-` may stand before the kind.
    pub fn named(name: &str) -> Result<Self> {
        for (prefix, product) in [("ttf-", Product::TrueType), ("compress-", Product::Compressed)] {
            if let Some(rest) = name.strip_prefix(prefix) {
                return Ok(Self { product, ..Self::named(rest)? });
            }
        }
        let [kind, grid, font] = name.splitn(3, ':').collect::<Vec<_>>()[..] else {
            return Err("this is neither a folder nor KIND:GRID:FONT".into());
        };
        let kinds =
            [Kind::Shipped, Kind::File, Kind::Polygon, Kind::Pixels, Kind::Strike, Kind::Flattened, Kind::Traced];
        let known = kinds.into_iter().find(|known| format!("{known:?}").eq_ignore_ascii_case(kind));
        match known.ok_or(format!("there is no kind {kind}"))? {
            kind @ (Kind::Flattened | Kind::Traced) => {
                let (design, source) = font.split_once('+').ok_or("this kind needs DESIGN+SOURCE")?;
                Self::of_files(kind, grid.parse()?, design, source)
            }
            Kind::File => Self::of_file(grid.parse()?, font),
            kind => Self::new(kind, grid.parse()?, Path::new(font)),
        }
    }

    fn of_file(grid: f64, path: &str) -> Result<Self> {
        let source = Font::open(path, &OpenOptions::default())?;
        let (filled, points) = (merged(&source)?, source.points()?.iter().sum());
        Ok(Self::of_fonts(Kind::File, grid, filled.clone(), source, filled, points))
    }

    fn of_fonts(kind: Kind, grid: f64, design: Font, source: Font, filled: Font, points: usize) -> Self {
        let (bound, bytes) = (OnceLock::new(), OnceLock::new());
        Self { kind, grid, design, source, filled, points, bound, product: Product::Cubic, bytes }
    }

    fn of_files(kind: Kind, grid: f64, design: &str, source: &str) -> Result<Self> {
        let (design, source) =
            (Font::open(design, &OpenOptions::default())?, Font::open(source, &OpenOptions::default())?);
        let (mut paths, mut points) = (vec![], 0);
        let (designed, flattened) = (design.points()?, source.points()?);
        for (id, partner) in source.partners(&design).into_iter().enumerate() {
            paths.push(partner.map_or(Ok(BezPath::new()), |partner| design.outline(partner))?);
            points += if kind == Kind::Traced { partner.map_or(0, |partner| designed[partner]) } else { flattened[id] };
        }
        let (design, filled) = (merged(&source.with_outlines(&paths)?)?, merged(&source)?);
        Ok(Self::of_fonts(kind, grid, design, source, filled, points))
    }

    fn new(kind: Kind, grid: f64, path: &Path) -> Result<Self> {
        let font = Font::open(path, &OpenOptions::default())?;
        let (count, cell) = (font.glyph_count(), f64::from(font.units_per_em()) / grid);
        let mut chosen: Vec<usize> = font.characters().range(0x21..).map(|(_, &id)| id).take(GLYPHS / 2).collect();
        chosen.extend((0..GLYPHS / 2).map(|i| i * count / (GLYPHS / 2)));
        let mut paths = match kind {
            Kind::Strike => degrade::hinted(&Font::read_file(path)?, grid, cell).ok_or("the font cannot be hinted")?,
            _ => outlines(&font)?,
        };
        (0..count).filter(|id| !chosen.contains(id)).for_each(|id| paths[id] = BezPath::new());
        let design = merged(&font.with_outlines(&paths)?)?;
        let degrade = |path: &BezPath| match kind {
            Kind::Shipped | Kind::File | Kind::Flattened | Kind::Traced => path.clone(),
            Kind::Polygon => degrade::polygon(path, cell),
            Kind::Pixels | Kind::Strike => degrade::squares(path, cell, kind == Kind::Strike),
        };
        let mut source = design.with_outlines(&outlines(&design)?.iter().map(degrade).collect::<Vec<_>>())?;
        let filled = merged(&source)?;
        if matches!(kind, Kind::Pixels | Kind::Strike) {
            source = filled.clone();
        }
        let points = if kind == Kind::Shipped { &font } else { &source }.points()?;
        let points = (0..count).filter(|id| chosen.contains(id)).map(|id| points[id]).sum();
        Ok(Self::of_fonts(kind, grid, design, source, filled, points))
    }

    pub fn fit(&self, method: Method) -> Result<Font> {
        if self.product == Product::Compressed {
            let mut options = CompressOptions::default();
            options.tolerance = self.tolerance();
            let web = self.source.compress(&options)?;
            let plain = web.report.compression.ok_or("the report has no sizes")?.plain_woff2_bytes;
            self.bytes.get_or_init(|| web.bytes.len() as f64 / plain as f64);
            return Ok(web.font);
        }
        let mut request = Request::new(if self.product == Product::TrueType { Format::Ttf } else { Format::Otf });
        request.options.grid = (self.kind != Kind::Traced).then_some(self.grid);
        request.options.method = method;
        let fit = request.fit(&self.source, Watch::default())?.fit;
        let automatic = if request.options.grid.is_none() { fit.report.tolerance } else { None };
        self.bound.get_or_init(|| automatic.unwrap_or(self.tolerance()));
        Ok(fit.font)
    }

    /// The distance from the source that the fit has promised to keep.
    pub fn bound(&self) -> f64 {
        self.bound.get().copied().unwrap_or(self.tolerance())
    }

    /// One cell, in thousandths of the em.
    pub fn tolerance(&self) -> f64 {
        1000.0 / self.grid
    }

    pub fn glyphs(&self, result: &Font) -> Result<Vec<Glyph>> {
        let scale = Affine::scale(1000.0 / f64::from(self.source.units_per_em()));
        let mut glyphs = vec![];
        for (id, partner) in self.source.partners(result).into_iter().enumerate() {
            let source = scale * self.source.outline(id)?;
            if !source.is_empty() {
                let result = scale * result.outline(partner.ok_or("the result lacks a glyph")?)?;
                let (design, filled) = (scale * self.design.outline(id)?, scale * self.filled.outline(id)?);
                glyphs.push(Glyph { design, source, filled, result });
            }
        }
        Ok(glyphs)
    }

    pub fn figures(&self, result: &Font) -> Result<Figures> {
        let points = result.points()?.iter().sum::<usize>() as f64 / self.points as f64;
        let font_unit = 1000.0 / f64::from(self.source.units_per_em());
        let lengths = Lengths { cell: self.tolerance(), bound: self.bound(), font_unit };
        let figures =
            Figures::new(&self.glyphs(result)?, points, lengths, !matches!(self.kind, Kind::Shipped | Kind::File));
        Ok(Figures { bytes: self.bytes.get().copied().unwrap_or(f64::NAN), ..figures })
    }
}
