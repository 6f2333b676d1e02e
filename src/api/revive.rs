//! Makes a font of the means of the letters on scanned pages.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::font::{Font, Provenance};
use crate::error::Result;
use crate::font::build::{self, NewGlyph};
use crate::font::info::Info;
use crate::font::layout::kerning::{Kerning, KerningPair, PairSide};
use crate::font::layout::{Layout, Ligature};
use crate::font::loss::Losses;
use crate::font::{self, names};
use crate::parallel::Watch;
use crate::report::{LeftOut, Revival, RevivedGlyph, ScannedFace, rounded};
use crate::scan::{self, Doubt, EM, Typeface};

/// `.notdef` and the space come before the scanned glyphs.
pub(super) const FIRST_SCANNED: usize = 2;
/// What a font needs to set a text in the Latin script, beside its letters.
const FIGURES_AND_PUNCTUATION: &str = "0123456789.,:;!?-()‘’“”&";
/// The alphabets of which a font should have all letters, if it has several.
const ALPHABETS: [&str; 3] =
    ["abcdefghijklmnopqrstuvwxyz", "αβγδεζηθικλμνξοπρστυφχψω", "абвгдежзийклмнопрстуфхцчшщъыьэюя"];

/// Scanned pages with their text.
///
/// ```
/// use glyphfit::{Format, Request, Scans, Watch};
///
/// let scans = Scans::open(&["sample-fonts/page.png"], &["sample-fonts/page.txt"])?;
/// let means = scans.means(Watch::default())?;
/// let output = Request::new(Format::Otf).fit(&means, Watch::default())?;
/// assert!(output.fit.report.revival.is_some_and(|revival| revival.glyphs.len() > 60));
/// # Ok::<(), glyphfit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scans {
    /// The face to revive. The commonest is 0.
    pub face: usize,
    /// The languages that Tesseract reads, such as `deu+fra`, if the pages have no text.
    pub language: Option<String>,
    /// A file that relabels copies, or leaves them out.
    pub corrections: Option<PathBuf>,
    pages: scan::Pages,
}

impl Scans {
    /// Reads the texts, and the sizes of the pages. A file of pages is a PNG, JPEG or TIFF. Each has one of `texts`:
    /// hOCR, ALTO, PAGE or plain lines. With no texts at all, Tesseract will read the pages.
    ///
    /// # Errors
    /// If a file cannot be read, is damaged or past a limit, or the texts are not as many as the pages.
    pub fn open(pages: &[impl AsRef<Path>], texts: &[impl AsRef<Path>]) -> Result<Self> {
        let pages = Vec::from_iter(pages.iter().map(|path| path.as_ref().into()));
        let texts = Vec::from_iter(texts.iter().map(|path| path.as_ref().into()));
        Ok(Self { face: 0, language: None, corrections: None, pages: scan::Pages::open(&pages, &texts)? })
    }

    /// The number of pages in all files.
    pub fn page_count(&self) -> usize {
        self.pages.files.len()
    }

    /// A spaced and kerned font whose glyphs are the contours of the means. A [`Request`](crate::Request) turns it into
    /// type, and reports on the pages too. `watch` counts pages.
    ///
    /// # Errors
    /// If a page is damaged, a text is that of another page, no page has type, or there is no such face.
    pub fn means(&self, watch: Watch) -> Result<Font> {
        let scan = self.pages.scan(self.face, self.language.as_deref(), self.corrections.as_deref(), watch)?;
        let face = |face: &scan::FaceSummary| ScannedFace {
            style: face.style,
            pixels_per_em: face.pixels_per_em.round(),
            letters: face.letters,
            sample: face.sample.clone(),
        };
        let revival = Revival {
            pages: self.page_count(),
            faces: scan.faces.iter().map(face).collect(),
            face: self.face,
            ..revival(&scan.typeface)
        };
        let mut warnings = scan.warnings.clone();
        warnings.lost(
            "these characters of the text were left out as doubtful",
            revival.left_out.iter().map(|left| &left.text),
        );
        let mut inner = font_of(&scan.typeface, &revival, &mut warnings)?;
        (inner.warnings, inner.is_scanned) = (warnings, true);
        let provenance = Provenance { revival, scan, pages: self.pages.files.clone() };
        Ok(Font { inner, provenance: Some(Arc::new(provenance)) })
    }
}

fn in_words(doubt: &Doubt) -> String {
    match doubt {
        Doubt::LooksLike(other) => format!("its copies have the shape of {other}"),
        Doubt::WrongHeight => "its copies are too high or too low for it".into(),
        Doubt::NotFound => "no copy could be parted from its word".into(),
        Doubt::Disagreeing => "most of its copies are unlike each other".into(),
        Doubt::Unsure => "the OCR was unsure of its few copies".into(),
        Doubt::UnprovenFace => "its words have no common letter by which to tell their face".into(),
        Doubt::NotComposed => "Unicode has no single character for it".into(),
    }
}

fn revival(typeface: &Typeface) -> Revival {
    let glyph = |(glyph, id): (&scan::ScannedGlyph, usize)| RevivedGlyph {
        id,
        text: glyph.text.clone(),
        copies: glyph.copies,
        uncertainty: rounded(glyph.uncertainty),
        doubt: glyph.doubt.as_ref().map(in_words),
    };
    let mut glyphs = Vec::from_iter(typeface.glyphs.iter().zip(FIRST_SCANNED..).map(glyph));
    glyphs.sort_by_key(|glyph| (glyph.doubt.is_none(), glyph.copies));

    let has = |letter: &char| glyphs.iter().any(|glyph| glyph.text.parse() == Ok(*letter));
    let cases = ALPHABETS.map(|small| small.to_uppercase() + small);
    let wanted =
        cases.iter().filter(|letters| letters.chars().filter(has).count() >= 5).flat_map(|letters| letters.chars());
    Revival {
        word_space: typeface.space,
        kerning_pairs: typeface.kerning.len(),
        italic_angle: (-10.0 * libm::atan(typeface.slant).to_degrees()).round() / 10.0 + 0.0,
        fixed_pitch: typeface.is_fixed_pitch,
        left_out: typeface
            .left_out
            .iter()
            .map(|left| LeftOut { text: left.text.clone(), reason: in_words(&left.doubt) })
            .collect(),
        missing: wanted.chain(FIGURES_AND_PUNCTUATION.chars()).filter(|letter| !has(letter)).collect(),
        glyphs,
        ..Revival::default()
    }
}

fn new_glyph(glyph: &scan::ScannedGlyph) -> NewGlyph {
    let name = Vec::from_iter(glyph.text.chars().map(|letter| names::of_character(letter.into()))).join("_");
    // Unicode has characters for the commonest ligatures.
    let ligature = ('ﬀ'..='ﬄ').find(|ligature| ligature.nfkc().eq(glyph.text.chars()));
    let characters = Vec::from_iter(glyph.text.parse().ok().or(ligature));
    NewGlyph { name, characters, advance: glyph.advance, glyph: (&glyph.outline).into() }
}

/// A hollow box, so that a missing character shows.
fn notdef(advance: f64) -> NewGlyph {
    use kurbo::{Rect, Shape};
    let outer = Rect::new(50.0, 0.0, advance - 50.0, 700.0);
    let mut path = outer.to_path(0.0);
    path.extend(outer.inset(-50.0).to_path(0.0).reverse_subpaths());
    NewGlyph { advance, glyph: (&crate::outline::Outline::from_path(&path)).into(), ..NewGlyph::default() }
}

fn font_of(typeface: &Typeface, revival: &Revival, warnings: &mut Vec<String>) -> Result<font::Font> {
    let info = Info {
        family: "Revival".into(),
        style: revival.faces[revival.face].style.into(),
        units_per_em: EM,
        // The faces of a family must share these, and each is revived alone. They hold accented capitals.
        ascent: 950,
        descent: -300,
        italic_angle: revival.italic_angle,
        fixed_pitch: typeface.is_fixed_pitch,
        ..Info::default()
    };
    let space = NewGlyph {
        name: "space".into(),
        characters: vec![' ', '\u{A0}'],
        advance: typeface.space,
        ..NewGlyph::default()
    };
    let first = [notdef(if typeface.is_fixed_pitch { typeface.space } else { 500.0 }), space];
    let mut font = build::font(&info, first.into_iter().chain(typeface.glyphs.iter().map(new_glyph)).collect())?;

    let ids =
        BTreeMap::from_iter(typeface.glyphs.iter().zip(FIRST_SCANNED..).map(|(glyph, id)| (glyph.text.as_str(), id)));
    let ligature = |(text, &whole): (&&str, &usize)| {
        let parts: Vec<usize> =
            text.chars().map(|letter| ids.get(&*letter.to_string()).copied()).collect::<Option<_>>()?;
        (parts.len() > 1).then_some(Ligature { parts, whole })
    };
    let pair = |(&[left, right], &value): (&[usize; 2], &f64)| {
        // A pair is stored in the order of the text.
        let is_reversed = [left, right]
            .iter()
            .any(|&index| unicode_bidi::ParagraphBidiInfo::new(&typeface.glyphs[index].text, None).has_rtl());
        let [first, second] =
            if is_reversed { [right, left] } else { [left, right] }.map(|index| index + FIRST_SCANNED);
        KerningPair { first, second, value: value.round() as i16 }
    };
    let sides = [(); 2].map(|()| (0..font.len()).map(PairSide::Glyph).collect());
    let kerning = Kerning { sides, pairs: typeface.kerning.iter().map(pair).collect() };
    let layout = Layout::of_pairs(&font, kerning, &Vec::from_iter(ids.iter().filter_map(ligature)));
    layout.compile(&font, font.len())?.add_to(&mut font, warnings)?;
    Ok(font)
}
