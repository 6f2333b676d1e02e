//! What a report tells of the pages that a font was revived from.

use serde::Serialize;

use super::overview::{Overview, first_few, table};
use super::{counted, grouped};

/// What was found on scanned pages. Lengths are in thousandths of the em.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Revival {
    /// The number of pages.
    pub pages: usize,
    /// The faces on them, from the commonest down.
    pub faces: Vec<ScannedFace>,
    /// The index of the face that was revived.
    pub face: usize,
    /// The advance of the space.
    pub word_space: f64,
    /// The number of kerned pairs.
    pub kerning_pairs: usize,
    /// Degrees, as in the `post` table: negative if it leans to the right.
    pub italic_angle: f64,
    /// Whether all letters have one advance.
    pub fixed_pitch: bool,
    /// The glyphs: the doubtful ones first, and then from the fewest copies up.
    pub glyphs: Vec<RevivedGlyph>,
    /// The characters that the text has in this face, but the font lacks.
    pub left_out: Vec<LeftOut>,
    /// The letters, figures and common punctuation that the font lacks.
    pub missing: String,
}

/// One of the faces on some pages.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ScannedFace {
    /// `Regular`, `Italic`, `Bold` or `Bold Italic`.
    pub style: &'static str,
    /// Its size in the scan.
    pub pixels_per_em: f64,
    /// The printed letters that were found in it.
    pub letters: usize,
    /// Some of its words.
    pub sample: String,
}

/// A glyph that is the mean of some copies.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RevivedGlyph {
    /// Its index in the font.
    pub id: usize,
    /// Its character, or those of a ligature.
    pub text: String,
    /// The number of copies in its mean.
    pub copies: usize,
    /// The standard error of the mean's contour.
    pub uncertainty: f64,
    /// Why it should be looked at.
    pub doubt: Option<String>,
}

/// A character of the text that got no glyph.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LeftOut {
    /// The character.
    pub text: String,
    /// Why.
    pub reason: String,
}

impl Revival {
    /// Turns the overview of the fit of the means into that of the revival.
    pub(super) fn add_to(&self, overview: &mut Overview) {
        let face = &self.faces[self.face];
        let copies = self.glyphs.iter().map(|glyph| glyph.copies).sum();
        let ligatures = self.glyphs.iter().filter(|glyph| glyph.text.chars().count() > 1).map(|glyph| &*glyph.text);
        let doubtful =
            Vec::from_iter(self.glyphs.iter().filter(|glyph| glyph.doubt.is_some()).map(|glyph| &*glyph.text));
        let kerning =
            if self.fixed_pitch { "a fixed pitch".into() } else { counted(self.kerning_pairs, "kerning pair") };
        let mut figures = vec![
            (
                "Face",
                format!("{} of {}", self.face, self.faces.len()),
                format!("{}, {} pixels to the em", face.style, face.pixels_per_em),
            ),
            (
                "Glyphs",
                grouped(self.glyphs.len()),
                format!("from {} on {}", counted(copies, "printed letter"), counted(self.pages, "page")),
            ),
            ("Ligatures", Vec::from_iter(ligatures).join(" "), String::new()),
            ("Word space", self.word_space.to_string(), format!("and {kerning}")),
            (
                "Italic angle",
                if self.italic_angle == 0.0 { String::new() } else { format!("{}°", self.italic_angle) },
                String::new(),
            ),
            ("Doubtful", grouped(doubtful.len()), first_few(doubtful.into_iter())),
            ("Missing", self.missing.clone(), String::new()),
        ];
        figures.retain(|(_, figure, _)| !figure.is_empty());
        // The points and bytes of the means are those of no file that the user has.
        let kept = ["Largest error", "Fallbacks", "Retouched", "Heights", "Stems"];
        figures.extend(overview.figures.drain(..).filter(|(label, ..)| kept.contains(label)));
        let row = |(index, face): (usize, &ScannedFace)| {
            [format!("{index} {}: {}", face.style, face.sample), face.pixels_per_em.to_string(), grouped(face.letters)]
        };
        let faces = table(
            "Faces, for --face N",
            ["Face", "Pixels to the em", "Letters"],
            self.faces.iter().enumerate().map(row),
        );
        overview.tables = if self.faces.len() > 1 { vec![faces] } else { vec![] };
        overview.verdict = overview.verdict.replace("of the em.", "of the em from the mean of its copies.");
        (overview.kind, overview.figures) = ("Revival", figures);
    }
}
