//! Packs a font that has been fitted.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use kurbo::{Point, Rect, Vec2};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::choose::Chooser;
use super::container::Header;
use super::content::Payload;
use super::extras;
use super::model::Model;
use super::shape::{Basis, EXACT};
use super::syntax::Placed;
use crate::anatomy::GlyphClass;
use crate::error::{Result, past_limit};
use crate::font::{Glyphs, Seams, metrics};
use crate::outline::flat::FlatOutline;
use crate::outline::overlap::PreparedOutline;
use crate::outline::{Outline, PackedOutline, Seg};
use crate::parallel::{Watch, each_glyph, spread};
use crate::report::GlyphReport;
use crate::source::{Fitted, Fitter};
use crate::verify::{Bound, Distance, verify};

/// The glyphs from which the prices of the bases are learnt.
const SAMPLE: usize = 400;

/// Font units. No lattice keeps a finer bound, and a distance so small could not be measured.
const LEAST_ROOM: f64 = 0.1;

pub(crate) struct EncodedPack {
    pub bytes: Vec<u8>,
    pub glyphs: Vec<GlyphReport>,
    /// The number of segments in each basis, with shared contours counted at each use.
    pub bases: BTreeMap<&'static str, usize>,
}

pub(crate) struct Packer<'a> {
    pub glyphs: &'a Glyphs<'a>,
    pub fitter: &'a Fitter,
    pub classes: Vec<GlyphClass>,
    pub seams: Seams,
    /// Whether only lines and cubics are used.
    pub plain: bool,
    pub watch: Watch<'a>,
}

/// A contour without its place, as a hash; and that place.
fn identity(contour: &[Seg]) -> (u64, Vec2) {
    let origin = contour[0].start().to_vec2().floor();
    (
        FxBuildHasher.hash_one(PackedOutline::new(&Outline {
            contours: vec![contour.iter().map(|seg| seg.map(|p| p - origin)).collect()],
        })),
        origin,
    )
}

/// For each contour that occurs more than once, the place of its first use.
type Repeats = FxHashMap<u64, Vec2>;

impl Packer<'_> {
    fn source(&self, id: usize) -> Result<(PreparedOutline, usize)> {
        let glyph = self.glyphs.resolved(id)?;
        let mut source = self.fitter.prepare(glyph.outline);
        source.seams = self.seams.of(id, &source.outline);
        Ok((source, glyph.points))
    }

    /// The lattices. A corner moves by at most 0.71 of a step. Pixels and coarse polygons keep their own.
    fn header(&self) -> Header {
        let bound = &self.fitter.bound();
        let most = (1.28 * bound.safe()).floor().max(1.0);
        let first = self.fitter.source().lattice_step(self.fitter.params().grid(), most).unwrap_or(most);
        let steps = [first, (first * 0.67).floor().max(1.0), 1.0].map(|step| step as u16);
        Header {
            units_per_em: self.glyphs.font.units_per_em,
            glyphs: self.glyphs.font.len(),
            steps,
            shapes: 0,
            phrases: 0,
            per_block: [16; 3],
        }
    }

    fn repeats(&self) -> Result<Repeats> {
        let identities = each_glyph(self.glyphs.font.len(), |id| {
            self.watch.check()?;
            Ok(self.source(id)?.0.outline.contours.iter().map(|contour| identity(contour)).collect::<Vec<_>>())
        })?;
        let (mut origins, mut repeats) = (FxHashMap::default(), Repeats::default());
        for (hash, origin) in identities.into_iter().flatten() {
            origins.entry(hash).and_modify(|first| _ = repeats.insert(hash, *first)).or_insert(origin);
        }
        Ok(repeats)
    }

    /// Quantises a glyph, and holds the outline that a decoder will draw to the bound.
    fn glyph(&self, id: usize, chooser: &Chooser, repeats: &Repeats) -> Result<(Vec<Placed>, GlyphReport)> {
        let ((source, points_before), size) = (self.source(id)?, self.glyphs.font.painted_size(id));
        let as_it_is = || Fitted { outline: source.outline.clone(), overlaps: source.overlaps, ..Fitted::default() };
        let fitted = self.fitter.fit_for_size(&source, self.classes[id], size).unwrap_or_else(as_it_is);
        // A colour paint that enlarges the glyph enlarges its error.
        let bound = &Bound { tolerance: self.fitter.bound().room_at(size), ..self.fitter.bound() };
        let stays_exact = source.has_strokes || bound.tolerance < LEAST_ROOM;
        let (sources, fits) = (&source.outline.contours, &fitted.outline.contours);
        // A repeated contour is quantised where it first stood, so that every use gets the same shape.
        let choose = |i: usize, coarsest: i64| {
            let source = sources.get(i).unwrap_or(&fits[i]);
            let (hash, origin) = identity(source);
            let shift = match repeats.get(&hash) {
                Some(&first) if coarsest == 0 => first - origin,
                _ => Vec2::ZERO,
            };
            let moved = |contour: &[Seg]| contour.iter().map(|seg| seg.map(|p| p + shift)).collect::<Vec<_>>();
            let placed = chooser.contour(&moved(source), &moved(&fits[i]), coarsest);
            Placed { start: placed.start - shift, ..placed }
        };
        let mut coarsest = vec![if sources.len() == fits.len() && !stays_exact { 0 } else { EXACT }; fits.len()];
        let mut contours: Vec<Placed> = (0..fits.len()).map(|i| choose(i, coarsest[i])).collect();
        loop {
            let outline = drawn(&contours, chooser.header);
            let (mut error, mut places) = (fitted.error.clone(), vec![]);
            if contours.iter().any(|placed| placed.shape.level < EXACT) {
                let attempt = verify(&source, outline.clone(), bound);
                (error, places) = (attempt.fit.error, attempt.faults);
                places.extend((!outline.in_range()).then_some(Point::ZERO));
                // A lattice that misses the edge of the cell would leave a hairline between joined letters.
                let is_kept = |seam: &Point| {
                    outline.segments().any(|seg| seg.is_line() && seg.hull().overlaps(Rect::from_points(*seam, *seam)))
                };
                places.extend(source.seams.iter().filter(|seam| !is_kept(seam)));
            }
            if places.is_empty() {
                let (name, points_after) = (self.glyphs.font.names[id].clone(), outline.points());
                let row = GlyphReport {
                    id,
                    name,
                    points_before,
                    points_after,
                    fallback: fitted.fallback,
                    overlaps: fitted.overlaps,
                    ..Default::default()
                };
                return Ok((
                    contours,
                    row.with_error(&Distance { max: error.max * size, mean: error.mean * size, ..error }, bound.unit),
                ));
            }
            // The contours near a fault move to a finer lattice; if they cannot, all do.
            let coarse: Vec<usize> = (0..contours.len()).filter(|&i| contours[i].shape.level < EXACT).collect();
            let is_near = |&i: &usize| {
                FlatOutline::of_chain(&outline.contours[i], bound.flattening_error())
                    .passes_near(&places, 1.5 * bound.tolerance)
            };
            let near: Vec<usize> = coarse.iter().copied().filter(is_near).collect();
            for i in if near.is_empty() { coarse } else { near } {
                coarsest[i] = contours[i].shape.level + 1;
                contours[i] = choose(i, coarsest[i]);
            }
        }
    }

    pub fn run(&self) -> Result<EncodedPack> {
        let (font, header, repeats) = (self.glyphs.font, self.header(), self.repeats()?);
        let sample: Vec<usize> = spread(font.len(), SAMPLE).collect();
        let choose = |model: &Model, ids: &[usize], watch: Watch| {
            let chooser = Chooser { header: &header, bound: &self.fitter.bound(), model, plain: self.plain };
            each_glyph(ids.len(), |index| watch.step().and_then(|()| self.glyph(ids[index], &chooser, &repeats)))
        };
        // Choices set the prices and prices set the choices.
        let mut prices = Model::blank();
        for _ in 0..2 {
            let glyphs = choose(&prices, &sample, self.watch.silent())?.into_iter().map(|(shapes, _)| shapes).collect();
            prices = Payload::new(&header, glyphs).train(13, 6, 4);
        }
        let (glyphs, rows): (Vec<Vec<Placed>>, _) =
            choose(&prices, &(0..font.len()).collect::<Vec<_>>(), self.watch)?.into_iter().unzip();
        let bases = count_bases(&glyphs);
        let boxes = each_glyph(glyphs.len(), |id| Ok(metrics::bounds(&drawn(&glyphs[id], &header))))?;
        let bytes = Payload::new(&header, glyphs).write(&extras::write(font, metrics::union(&boxes))?);
        let bytes = bytes.ok_or_else(|| past_limit!("its outlines are past the limits of a pack"))?;
        Ok(EncodedPack { bytes, glyphs: rows, bases })
    }
}

/// What a decoder draws.
fn drawn(contours: &[Placed], header: &Header) -> Outline {
    Outline { contours: contours.iter().map(|placed| placed.shape.draw(placed.start, &header.steps)).collect() }
}

fn count_bases(glyphs: &[Vec<Placed>]) -> BTreeMap<&'static str, usize> {
    const NAMES: [&str; 7] = ["line", "cubic", "arc", "conic", "catmull-rom", "cardinal", "circle"];
    let mut counts = [0; 7];
    for shape in glyphs.iter().flatten().map(|placed| &placed.shape) {
        counts[6] += usize::from(shape.links.is_empty());
        shape.links.iter().for_each(|link| counts[link.basis as usize - Basis::Line as usize] += 1);
    }
    NAMES.into_iter().zip(counts).collect()
}
