//! The deltas of TrueType glyphs.

use std::collections::BTreeMap;

use kurbo::{Point, Vec2};
use read_fonts::TableProvider;
use read_fonts::tables::glyf;
use read_fonts::tables::glyf::Anchor;
use read_fonts::tables::gvar::Gvar;
use read_fonts::types::GlyphId;

use super::{GlyfGlyphs, Result, draw, simple_points};
use crate::font::glyph::{Shifts, VariableGlyph};
use crate::font::limits::MOST_REGIONS;
use crate::font::tables::{Tables, required};
use crate::outline::Builder;
use crate::outline::quadratic::{PointDeltas, Quadratic, infer_untouched};
use crate::outline::variable::{Delta, Region, Tent, VariableOutline};

const MALFORMED: &str = "its variations are malformed";
/// The points after a glyph's own, which move its origin, its advance, its top and its bottom.
pub(crate) const PHANTOMS: usize = 4;

/// How far one region moves the edges of a glyph's metrics.
pub(crate) struct Phantoms {
    pub region: Region,
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

pub(crate) struct Deltas<'a> {
    glyphs: GlyfGlyphs<'a>,
    gvar: Option<Gvar<'a>>,
}

impl<'a> Deltas<'a> {
    pub fn new(tables: &'a Tables) -> crate::error::Result<Self> {
        let gvar = tables.has(b"gvar").then(|| required("gvar", tables.gvar())).transpose()?;
        if gvar.as_ref().is_some_and(|gvar| tables.fvar().is_ok_and(|fvar| fvar.axis_count() != gvar.axis_count())) {
            return Err(crate::error::bad_font!("its gvar and fvar tables disagree on the number of axes"));
        }
        Ok(Self { glyphs: GlyfGlyphs::new(tables)?, gvar })
    }

    /// Each stored tuple: its region, and the moves that it gives of so many points and of the phantom points.
    fn tuples(&self, id: usize, count: usize) -> Result<Vec<(Region, Vec<Option<Vec2>>)>> {
        let mut found = vec![];
        let Some(gvar) = &self.gvar else { return Ok(found) };
        let data = gvar.glyph_variation_data(GlyphId::new(id as u32)).map_err(|_| MALFORMED)?;
        for (index, tuple) in data.iter().flat_map(|data| data.tuples()).enumerate() {
            if index == MOST_REGIONS {
                return Err(format!("it varies in more than {MOST_REGIONS} regions"));
            }
            let tent = |axis: usize| {
                let peak = tuple.peak().get(axis)?.to_bits();
                let [start, end] = [tuple.intermediate_start(), tuple.intermediate_end()]
                    .map(|coordinates| Some(coordinates?.get(axis)?.to_bits()));
                Some(Tent { start: start.unwrap_or(peak.min(0)), peak, end: end.unwrap_or(peak.max(0)) })
            };
            let region = Region((0..gvar.axis_count().into()).map(tent).collect::<Option<_>>().ok_or(MALFORMED)?);
            if region.0.iter().any(|tent| tent.peak != 0 && !tent.is_active()) {
                return Err(
                    "a region of its variations is out of order or spans the default, and renderers disagree on such"
                        .into(),
                );
            }
            let mut given = vec![None; count + PHANTOMS];
            for delta in tuple.deltas().take(given.len()).filter(|delta| usize::from(delta.position) < count + PHANTOMS)
            {
                given[usize::from(delta.position)] = Some(Vec2::new(delta.x_delta.into(), delta.y_delta.into()));
            }
            found.push((region, given));
        }
        Ok(found)
    }

    /// For each region, the moves of so many points and of the phantom points. `infer` fills in those left out.
    fn moves(
        &self,
        id: usize,
        count: usize,
        infer: impl Fn(&mut [Option<Vec2>]),
    ) -> Result<BTreeMap<Region, Vec<Vec2>>> {
        let mut found = BTreeMap::new();
        for (region, mut given) in self.tuples(id, count)? {
            infer(&mut given);
            let sums = found.entry(region).or_insert_with(|| vec![Vec2::ZERO; given.len()]);
            sums.iter_mut().zip(given).for_each(|(sum, delta)| *sum += delta.unwrap_or_default());
        }
        Ok(found)
    }

    /// A simple glyph with its deltas as they are stored, less the move of its origin. `None` if a region has two
    /// tuples.
    pub fn as_stored(&self, id: usize, mut glyph: Quadratic) -> Option<Quadratic> {
        let count = glyph.points();
        for (region, given) in self.tuples(id, count).ok()? {
            let shift = Vec2::new(-given[count].unwrap_or_default().x, 0.0);
            let (mut given, mut moves) = (given.into_iter(), vec![]);
            for contour in &glyph.contours {
                let mut of_contour: Vec<Option<Vec2>> = given.by_ref().take(contour.len()).collect();
                if of_contour.iter().all(Option::is_none) && shift != Vec2::ZERO {
                    of_contour[0] = Some(Vec2::ZERO);
                }
                moves.extend(
                    of_contour
                        .into_iter()
                        .map(|delta| delta.map(|vector| [(vector + shift).x as i16, vector.y as i16])),
                );
            }
            if glyph.deltas.iter().any(|earlier| earlier.region == region) {
                return None;
            }
            glyph.deltas.push(PointDeltas { region, moves });
        }
        Some(glyph)
    }

    pub fn phantoms(&self, id: usize) -> Result<Vec<Phantoms>> {
        let id = self.glyphs.lender(id)?;
        let count = match self.glyphs.raw(id)? {
            None => 0,
            Some(glyf::Glyph::Simple(simple)) => simple.num_points(),
            Some(glyf::Glyph::Composite(composite)) => composite.components().count(),
        };
        let phantoms = |(region, moves): (Region, Vec<Vec2>)| {
            let phantoms = &moves[count..];
            Phantoms { region, left: phantoms[0].x, right: phantoms[1].x, top: phantoms[2].y, bottom: phantoms[3].y }
        };
        Ok(self.moves(id, count, |_| ())?.into_iter().map(phantoms).collect())
    }

    /// A renderer keeps the left phantom point at the origin, and so moves the glyph by this.
    fn shifts(&self, id: usize) -> Result<Shifts> {
        Ok(self.phantoms(id)?.into_iter().map(|phantoms| (phantoms.region, Vec2::new(-phantoms.left, 0.0))).collect())
    }

    pub fn get(&self, id: usize) -> Result<VariableGlyph> {
        let own_shifts = self.shifts(id)?;
        match self.glyphs.raw(id)? {
            None => Ok(VariableGlyph::default()),
            Some(glyf::Glyph::Simple(simple)) => {
                let (points, flags) = simple_points(&simple)?;
                let outline = |points: Vec<Point>| draw(Builder::keeping_all(), &simple, &points, &flags);
                let shift = self.glyphs.shift(id)?;
                let default = outline(points.iter().map(|&p| p + shift).collect())?;
                let infer = |given: &mut [Option<Vec2>]| {
                    let mut start = 0;
                    for end in simple.end_pts_of_contours().iter().map(|end| usize::from(end.get()) + 1) {
                        infer_untouched(&points[start..end], &mut given[start..end]);
                        start = end;
                    }
                };
                let mut deltas = vec![];
                for (region, moves) in self.moves(id, points.len(), infer)? {
                    let shift =
                        own_shifts.iter().find(|(other, _)| *other == region).map_or(Vec2::ZERO, |&(_, shift)| shift);
                    let moved = moves[..points.len()].iter().map(|&step| (step + shift).to_point());
                    deltas.push(Delta { region, outline: outline(moved.collect())? });
                }
                Ok(VariableGlyph { outline: VariableOutline::new(default, deltas).tidied(), components: vec![] })
            }
            Some(glyf::Glyph::Composite(composite)) => {
                if composite.components().any(|component| matches!(component.anchor, Anchor::Point { .. })) {
                    return Err(
                        "its components are placed by matching points, which is read only in an instance".into()
                    );
                }
                let components = self.glyphs.get(id)?.components;
                let moves = self.moves(id, components.len(), |_| ())?;
                let mut glyph = VariableGlyph::default();
                for (index, (component, raw)) in components.into_iter().zip(composite.components()).enumerate() {
                    let linear = component.affine.with_translation(Vec2::ZERO);
                    let [xx, yx, xy, yy, ..] = linear.as_coeffs();
                    let is_scaled = raw.flags.contains(glyf::CompositeGlyphFlags::SCALED_COMPONENT_OFFSET);
                    let [x, y] =
                        if is_scaled { [Vec2::new(xx, xy).length(), Vec2::new(yy, yx).length()] } else { [1.0; 2] };
                    let offsets = moves
                        .iter()
                        .map(|(region, steps)| (region.clone(), Vec2::new(x * steps[index].x, y * steps[index].y)));
                    // A base is not shifted where it serves as a component.
                    let back = self
                        .shifts(component.base)?
                        .into_iter()
                        .map(|(region, shift)| (region, Point::ZERO - linear * shift.to_point()));
                    glyph.components.push((component, offsets.chain(back).chain(own_shifts.clone()).collect()));
                }
                Ok(glyph)
            }
        }
    }
}
