//! Opening a font, looking into it, and writing it.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use kurbo::BezPath;

use super::select::GlyphLookup;
use super::truetype;
use crate::error::{Error, Result};
use crate::font::{Content, Flavour, Format, OpenOptions};
use crate::outline::Seg;
use crate::parallel::each_glyph;
use crate::report::{Revival, rounded};
use crate::scan::{PageFile, Scan};
use crate::truetype::finest_tolerance;
use crate::{disk, font, pack};

/// A font in memory, from any format. Its operations give new fonts, and use the current `rayon` thread pool.
///
/// ```
/// use glyphfit::{Font, Format, OpenOptions};
///
/// let font = Font::open("sample-fonts/Humor-Sans.ttf", &OpenOptions::default())?;
/// assert!(font.write(Format::Woff2)?.content.size() < font.file_size());
/// # Ok::<(), glyphfit::Error>(())
/// ```
#[derive(Clone)]
pub struct Font {
    pub(crate) inner: font::Font,
    /// What a font of means was made from.
    pub(super) provenance: Option<Arc<Provenance>>,
}

/// The pages that a font was revived from, and what was found on them.
pub(super) struct Provenance {
    pub revival: Revival,
    pub scan: Scan,
    pub pages: Vec<PageFile>,
}

/// A font in one format.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The file, or the folder.
    pub content: Content,
    /// What the format could not hold.
    pub warnings: Vec<String>,
}

impl std::fmt::Debug for Font {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Font").field("name", &self.full_name()).field("glyphs", &self.glyph_count()).finish()
    }
}

impl Font {
    pub(super) fn new(inner: font::Font) -> Self {
        Self { inner, provenance: None }
    }

    /// Reads a font file, a UFO folder or a designspace. The format is told by the content.
    ///
    /// # Errors
    /// If it cannot be read, is damaged or past a limit, or holds several fonts and `options` chooses none.
    pub fn open(path: impl AsRef<Path>, options: &OpenOptions) -> Result<Self> {
        disk::read::font(path.as_ref(), options).map(Self::new)
    }

    /// Reads the bytes of a font file.
    ///
    /// # Errors
    /// As [`Font::open`].
    pub fn from_bytes(data: &[u8], options: &OpenOptions) -> Result<Self> {
        pack::open_any(data, options).map(Self::new)
    }

    /// The bytes of a font file, within the limit of size that [`Font::open`] has.
    ///
    /// # Errors
    /// If it cannot be read, or is too large.
    pub fn read_file(path: impl AsRef<Path>) -> Result<Vec<u8>> {
        disk::read::file(path.as_ref(), font::MOST_BYTES)
    }

    /// The PostScript names of a collection's faces, or `None` if the file is no readable collection.
    pub fn faces(path: impl AsRef<Path>) -> Option<Vec<String>> {
        disk::read::faces(path.as_ref())
    }

    /// Its family and style.
    pub fn full_name(&self) -> String {
        self.inner.info().full_name()
    }

    /// Its PostScript name.
    pub fn postscript_name(&self) -> String {
        self.inner.info().postscript_name()
    }

    /// The size of the em, in font units.
    pub fn units_per_em(&self) -> u16 {
        self.inner.units_per_em
    }

    /// The height of a line above the baseline.
    pub fn ascent(&self) -> i16 {
        self.inner.info().ascent
    }

    /// The depth of a line, which is negative below the baseline.
    pub fn descent(&self) -> i16 {
        self.inner.info().descent
    }

    /// The size of the file that it was read from, or that its source was.
    pub fn file_size(&self) -> usize {
        self.inner.bytes
    }

    /// What the user should know about the reading of it, and about what was done to it since.
    pub fn warnings(&self) -> &[String] {
        &self.inner.warnings
    }

    /// Whether it is a variable font or a designspace. Its outlines and metrics are then those of the default master.
    pub fn is_variable(&self) -> bool {
        self.inner.is_variable()
    }

    /// For each glyph that has contours, a hash of their numbers and kinds of segment. Compatible masters have the
    /// same.
    ///
    /// # Errors
    /// If a glyph is damaged.
    pub fn structures(&self) -> Result<BTreeMap<String, u32>> {
        let glyphs = self.inner.glyphs()?;
        let structure = |id: usize| {
            let contours = glyphs.get(id)?.outline.contours;
            let kinds: Vec<u8> =
                contours.iter().flat_map(|contour| contour.iter().map(|seg| seg.points() as u8).chain([0])).collect();
            Ok((!kinds.is_empty()).then(|| (self.inner.names[id].clone(), crc32fast::hash(&kinds))))
        };
        Ok(each_glyph(self.inner.len(), structure)?.into_iter().flatten().collect())
    }

    /// Checks, before any work, that a format can hold this kind of font. [`Font::write`] does so too.
    ///
    /// # Errors
    /// If it cannot.
    pub fn check_format(&self, format: Format) -> Result<()> {
        self.inner.check_format(format)
    }

    /// The number of glyphs.
    pub fn glyph_count(&self) -> usize {
        self.inner.len()
    }

    /// A distinct name for each glyph. Those that the font lacks are made up.
    pub fn glyph_names(&self) -> &[String] {
        &self.inner.names
    }

    /// Each glyph's advance width.
    pub fn advances(&self) -> &[u16] {
        &self.inner.advances
    }

    /// The glyph for each code point.
    pub fn characters(&self) -> BTreeMap<u32, usize> {
        self.inner.tables.characters(self.inner.len())
    }

    /// A function that finds a glyph by its name, its character, or a code such as `U+00E9`.
    pub fn finder(&self) -> impl Fn(&str) -> Option<usize> {
        let finder = GlyphLookup::new(&self.inner);
        move |text| finder.glyph(text)
    }

    /// The glyphs in lists of names, characters and ranges, such as `a,b,U+4E00-9FFF`.
    ///
    /// # Errors
    /// If the font lacks a glyph that is named.
    pub fn select(&self, lists: &[impl AsRef<str>]) -> Result<Vec<usize>> {
        GlyphLookup::new(&self.inner).list(lists)
    }

    /// The glyphs that an option such as `--glyphs` asks for, or `None` if it is not given. It must match some glyph.
    pub(crate) fn wanted(&self, lists: &[String]) -> Result<Option<Vec<usize>>> {
        if lists.is_empty() {
            return Ok(None);
        }
        let ids = self.select(lists)?;
        if ids.is_empty() {
            return Err(Error::Options(format!("no glyph of the font matches {:?}", lists.join(","))));
        }
        Ok(Some(ids))
    }

    pub(crate) fn check_id(&self, id: usize) -> Result<()> {
        if id < self.inner.len() { Ok(()) } else { Err(Error::Options(format!("there is no glyph {id}"))) }
    }

    /// For each glyph, whether it is among `glyphs`, where `None` is all, and is not skipped.
    pub(super) fn chosen(&self, glyphs: Option<&[usize]>, skip: &[usize]) -> Result<Vec<bool>> {
        let mut chosen = vec![glyphs.is_none(); self.glyph_count()];
        for (ids, is_chosen) in [(glyphs.unwrap_or_default(), true), (skip, false)] {
            ids.iter().try_for_each(|&id| self.check_id(id).map(|()| chosen[id] = is_chosen))?;
        }
        if glyphs.is_some_and(|ids| !ids.is_empty()) && !chosen.contains(&true) {
            return Err(Error::Options("every glyph that was chosen is also skipped".into()));
        }
        Ok(chosen)
    }

    /// A glyph's outline, with its components drawn into it.
    ///
    /// # Errors
    /// If there is no such glyph, or it is damaged.
    pub fn outline(&self, id: usize) -> Result<BezPath> {
        self.check_id(id)?;
        Ok(self.inner.glyphs()?.outline(id)?.to_path())
    }

    /// A copy of the font with one new outline for each glyph, and no components.
    ///
    /// # Errors
    /// If the number of paths is not that of the glyphs, or a coordinate is not a number within ±32767.
    pub fn with_outlines(&self, paths: &[BezPath]) -> Result<Font> {
        self.inner.check_static("given plain outlines")?;
        if paths.len() != self.inner.len() {
            return Err(Error::Options(format!("{} paths were given for {} glyphs", paths.len(), self.inner.len())));
        }
        let glyphs = paths.iter().map(|path| Ok((&super::path::outline(path)?).into())).collect::<Result<_>>()?;
        Ok(Font::new(self.inner.with_glyphs(glyphs)))
    }

    /// Reads every glyph, and gives the number of points in each, with its components resolved.
    ///
    /// # Errors
    /// If a glyph is damaged.
    pub fn points(&self) -> Result<Vec<usize>> {
        let glyphs = self.inner.glyphs()?;
        each_glyph(self.inner.len(), |id| Ok(glyphs.resolved(id)?.points))
    }

    /// Whether its licence mentions a Reserved Font Name, which a modified font may not keep.
    pub fn has_reserved_name(&self) -> bool {
        self.inner.has_reserved_name()
    }

    /// Gives it another family name.
    ///
    /// # Errors
    /// If the name is not one line of 1 to 200 bytes.
    pub fn rename(&mut self, family: &str) -> Result<()> {
        self.inner.rename_family(family)
    }

    /// Gives it another PostScript name.
    ///
    /// # Errors
    /// If the name is not a valid one.
    pub fn set_postscript_name(&mut self, name: &str) -> Result<()> {
        self.inner.set_postscript_name(name)
    }

    /// Adds a warning, which its reports will carry.
    pub fn warn(&mut self, warning: impl Into<String>) {
        self.inner.warnings.push(warning.into());
    }

    /// Writes it in memory. A binary font is read back, and compared glyph by glyph, before it is returned.
    ///
    /// Nothing is fitted here. Cubic curves are converted for a `.ttf`, which adds an error that a warning gives. A
    /// [`Request`](crate::Request) for that format has none to add.
    ///
    /// # Errors
    /// If the format cannot hold a glyph; [`Error::Internal`] if the font does not read back.
    pub fn write(&self, format: Format) -> Result<Written> {
        let (mut font, mut warnings) = (self.inner.clone(), vec![]);
        font.check_format(format)?;
        if matches!(format, Format::Otf | Format::Woff | Format::Woff2)
            && font.fine_em() != font.units_per_em
            && has_fractions(&font)?
        {
            warnings.push(format!(
                "its em of {} units became {}, to keep its curves smooth",
                font.units_per_em,
                font.fine_em()
            ));
            font = font.enlarged(font.fine_em())?;
        }
        if format == Format::Ttf && font.flavour != Flavour::TrueType {
            if font.flavour == Flavour::HintedCff {
                warnings.push("a TrueType font gets no hints; ttfautohint can write them".into());
            }
            let bound = rounded(finest_tolerance(&font));
            warnings
                .push(format!("its curves were converted to TrueType's, which may move them by a further {bound} ‰"));
            font = truetype::convert(&font)?;
        }
        Ok(Written { content: font.write(format, &mut warnings)?, warnings })
    }

    /// Writes it to the disk, whole or not at all, in the format that the extension names. Gives the warnings
    /// of [`Font::write`].
    ///
    /// # Errors
    /// As [`Format::of`], [`Font::write`] and [`save`](crate::save).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        let Written { content, warnings } = self.bound_for(path.as_ref()).write(Format::of(path.as_ref())?)?;
        disk::save::save(&[(path.as_ref().into(), content)])?;
        Ok(warnings)
    }

    /// The font as it is to be stored at `target`. A UFO may not find there the feature files that it includes.
    pub(crate) fn bound_for(&self, target: &Path) -> Self {
        let mut font = self.clone();
        if matches!(Format::of(target), Ok(Format::Ufo)) {
            disk::read::keep_included_code(&mut font.inner, target);
        }
        font
    }
}

/// Whether a point of a font's cubic outlines lies between integer units.
fn has_fractions(font: &font::Font) -> Result<bool> {
    let glyphs = font.glyphs()?;
    Ok(each_glyph(font.len(), |id| Ok(glyphs.outline(id)?.segments().all(Seg::is_on_integers)))?.contains(&false))
}
