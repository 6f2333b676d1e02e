//! Studies a font once, so that it can be compressed on one em after another.

use kurbo::Vec2;

use super::assembly::{Placement, assemblies};
use super::em::EmChoice;
use super::guiding::Guiding;
use super::params::{CheckedGlyph, SearchParams};
use super::pass::{FontPass, Material};
use super::snap::SnapTable;
use super::stems::StemGraph;
use super::weights as w;
use crate::anatomy::Case;
use crate::error::Result;
use crate::fit::Scale;
use crate::font::{Font, Glyphs, Outlines};
use crate::parallel::{Watch, each_glyph};

/// What is known of a font before its em is chosen.
pub(crate) struct TrueTypeEngine<'a> {
    glyphs: Glyphs<'a>,
    /// In thousandths of the em.
    tolerance: f64,
    guiding: Guiding,
    cases: Vec<Case>,
    assemblies: Vec<Vec<Placement>>,
    /// The points of each glyph that is drawn in full.
    sizes: Vec<usize>,
    graphs: Vec<StemGraph>,
    snaps: SnapTable,
    /// For each glyph, whether it is to keep its own points, if it has TrueType's and the em stays.
    pub is_kept: Vec<bool>,
}

impl<'a> TrueTypeEngine<'a> {
    pub fn new(font: &'a Font, tolerance: f64, guiding: Guiding) -> Result<Self> {
        let (glyphs, cases, sample) = (font.glyphs()?, font.cases(), font.sample());
        let assemblies = assemblies(&glyphs, guiding.finds_components)?;
        let sizes =
            each_glyph(font.len(), |id| Ok(if assemblies[id].is_empty() { glyphs.resolved(id)?.points } else { 0 }))?;
        let graphs = each_glyph(sample.len(), |index| {
            let id = sample[index];
            Ok(StemGraph::of(&glyphs.outline(id)?, font.advances[id].into(), cases[id], font.unit()))
        })?;
        let snaps = SnapTable::learn(&graphs, (w::SNAP_SHARE * tolerance).min(w::SNAP_REACH) * font.unit());
        Ok(Self {
            glyphs,
            tolerance,
            guiding,
            cases,
            assemblies,
            sizes,
            graphs,
            snaps,
            is_kept: vec![false; font.len()],
        })
    }

    /// The best em, and then finer ones for a font in which some glyph cannot keep the bound on that.
    pub fn ems(&self) -> impl Iterator<Item = u16> {
        let font = self.glyphs.font;
        let is_whole = matches!(font.outlines, Outlines::TrueType(_));
        let choice = EmChoice {
            font,
            offsets: self.offsets(),
            tolerance: self.tolerance,
            snaps: &self.snaps,
            graphs: &self.graphs,
            is_whole,
        };
        let ideographs = self.cases.iter().filter(|&&case| case == Case::Strokes).count();
        let static_units = if 2 * ideographs > font.len() { w::IDEOGRAPH_UNITS } else { w::UNITS };
        let units = if font.is_variable() { w::VARIED_UNITS } else { static_units };
        let (on_lattice, mut last) = (self.guiding.lattice.and_then(|cells| choice.on_lattice(cells, units)), 0);
        let searched = w::FINER_EMS
            .into_iter()
            .map(move |finer| choice.best(units * finer))
            .chain(is_whole.then_some(font.units_per_em));
        on_lattice.into_iter().chain(searched).filter(move |&em| em > std::mem::replace(&mut last, em))
    }

    /// The offset of each component, with the share of the font's points that drawing it in full would add.
    fn offsets(&self) -> Vec<(Vec2, f64)> {
        let whole = self.sizes.iter().sum::<usize>().max(1) as f64;
        self.assemblies
            .iter()
            .flatten()
            .map(|part| (part.affine.translation(), self.sizes[part.base] as f64 / whole))
            .collect()
    }

    /// Every glyph on an em. A glyph that integer points cannot keep within the bound gives `Error::Glyph`.
    pub fn run(&self, em: u16, watch: Watch) -> Result<Vec<CheckedGlyph>> {
        let (font, unit) = (self.glyphs.font, f64::from(em) / 1000.0);
        let params = SearchParams {
            factor: f64::from(em) / f64::from(font.units_per_em),
            scale: Scale::plain(unit, self.tolerance * unit),
            snaps: &self.snaps,
            fitter: self.guiding.polygons.as_ref(),
        };
        let Self { glyphs, guiding, cases, assemblies, is_kept, .. } = self;
        FontPass::new(Material { glyphs, guiding, cases, assemblies, is_kept }, &params, watch).run()
    }
}
