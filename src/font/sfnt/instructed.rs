//! TrueType fonts whose ideographs are put together by their instructions.
//!
//! Some fonts from Taiwan, such as MingLiU and DFKai, store each stroke once, and have instructions move and stretch it
//! into its place. Without those their glyphs are a heap of strokes. FreeType calls such fonts *tricky*.

use kurbo::Affine;
use read_fonts::FontRef;
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{Engine, HintingInstance, HintingOptions, OutlineGlyphCollection, Target};

use crate::anatomy::GlyphClass;
use crate::error::{Result, bad_font};
use crate::font::glyf::GlyfGlyphs;
use crate::font::{Font, Outlines, Stored};
use crate::outline::{Builder, Outline, quadratic};
use crate::parallel::{each_glyph, spread};

/// The pixels per em at which instructions are run. Fitting to so fine a grid moves nothing that shows, and many fonts
/// turn their instructions off from 2,048 on.
const SIZE: f32 = 2000.0;
/// The ideographs that are tried in a font that FreeType does not know.
const SAMPLE: usize = 24;
/// Thousandths of the em. Hints move a stroke by a few pixels, which is under 2 here.
const ASSEMBLING_MOVE: f64 = 25.0;
/// One in so many of the sample must move that far. A lone glyph that does has a faulty hint.
const ASSEMBLED_SHARE: usize = 4;

struct Interpreter<'a> {
    glyphs: OutlineGlyphCollection<'a>,
    hinter: HintingInstance,
    /// From pixels to font units.
    scale: Affine,
}

impl<'a> Interpreter<'a> {
    fn new(file: &FontRef<'a>, units_per_em: u16) -> Option<Self> {
        let glyphs = file.outline_glyphs();
        // Only for black and white are moves along x obeyed.
        let options = HintingOptions { engine: Engine::Interpreter, target: Target::Mono };
        let hinter = HintingInstance::new(&glyphs, Size::new(SIZE), LocationRef::default(), options).ok()?;
        Some(Self { glyphs, hinter, scale: Affine::scale(f64::from(units_per_em) / f64::from(SIZE)) })
    }

    fn draw(&self, id: usize) -> Option<Outline> {
        let mut pen = Builder::default();
        self.glyphs.get((id as u32).into())?.draw(&self.hinter, &mut pen).ok()?;
        Some(quadratic::turned(pen).transformed(self.scale))
    }
}

/// How far the box of any contour has moved.
fn largest_move(stored: &Outline, instructed: &Outline) -> f64 {
    let boxes = stored.contours.iter().zip(&instructed.contours).map(|(a, b)| [a, b].map(crate::outline::hull));
    let moves = boxes.flat_map(|[a, b]| [a.x0 - b.x0, a.y0 - b.y0, a.x1 - b.x1, a.y1 - b.y1]);
    moves.map(f64::abs).fold(0.0, f64::max)
}

/// Gives such a font the outlines that its instructions make. `file` is what it was read from.
pub(crate) fn assemble(font: &mut Font, file: &FontRef) -> Result<()> {
    let Outlines::TrueType(tables) = &font.outlines else { return Ok(()) };
    let (is_known, glyf) = (file.outline_glyphs().require_interpreter(), GlyfGlyphs::new(tables)?);
    let has_instructions = |id: &usize| glyf.instruction_size(*id) > 0;
    // Most large fonts have none at all, and that is quicker to learn than which glyphs are ideographs.
    if !is_known && !spread(font.len(), SAMPLE * SAMPLE).any(|id| has_instructions(&id)) {
        return Ok(());
    }
    let classes = font.glyph_classes();
    let ideographs =
        Vec::from_iter((0..font.len()).filter(|&id| classes[id] == GlyphClass::Ideograph).filter(has_instructions));
    if !is_known && ideographs.is_empty() {
        return Ok(());
    }
    let failed = || bad_font!("its glyphs are put together by TrueType instructions, and these fail");
    let Some(interpreter) = Interpreter::new(file, font.units_per_em) else {
        return if is_known { Err(failed()) } else { Ok(()) };
    };
    let glyphs = font.glyphs()?;
    let is_assembled = |&index: &usize| {
        let both = glyphs.outline(ideographs[index]).ok().zip(interpreter.draw(ideographs[index]));
        both.is_some_and(|(stored, instructed)| largest_move(&stored, &instructed) > ASSEMBLING_MOVE * font.unit())
    };
    let sample = Vec::from_iter(spread(ideographs.len(), SAMPLE));
    if !is_known && ASSEMBLED_SHARE * sample.iter().copied().filter(is_assembled).count() < sample.len() {
        return Ok(());
    }
    let stored = each_glyph(font.len(), |id| {
        // Reading the stored glyph first holds it to the limits.
        let points = glyphs.resolved(id)?.points;
        let outline = interpreter.draw(id).filter(Outline::in_range).ok_or_else(failed)?;
        Ok(Stored { points, ..Stored::from(&outline) })
    })?;
    font.outlines = Outlines::Stored(stored.into());
    Ok(())
}
