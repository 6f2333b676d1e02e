//! TrueType outlines, placed as FreeType places them.

pub(crate) mod gvar;

use kurbo::{Affine, Point, Vec2};
use read_fonts::tables::glyf;
use read_fonts::tables::glyf::{Anchor, CompositeGlyph, CompositeGlyphFlags as Flags, Glyf, PointFlags, SimpleGlyph};
use read_fonts::tables::hmtx::Hmtx;
use read_fonts::tables::loca::Loca;
use read_fonts::types::GlyphId;
use read_fonts::{TableProvider, types};

use super::limits::{MOST_NESTING, MOST_POINTS};
use super::tables::{Tables, required};
use super::{Component, Glyph};
use crate::outline::quadratic::{GlyfPoint, Quadratic};
use crate::outline::{Builder, Outline, polygon, quadratic};

pub(crate) type Result<T> = std::result::Result<T, String>;

pub(crate) struct GlyfGlyphs<'a> {
    has_colour: bool,
    glyf: Glyf<'a>,
    loca: Loca<'a>,
    hmtx: Hmtx<'a>,
}

impl<'a> GlyfGlyphs<'a> {
    pub fn new(tables: &'a Tables) -> crate::error::Result<Self> {
        let (glyf, loca) = (required("glyf", tables.glyf())?, required("loca", tables.loca(None))?);
        Ok(Self {
            has_colour: tables.has(b"COLR") || tables.has(b"sbix"),
            glyf,
            loca,
            hmtx: required("hmtx", tables.hmtx())?,
        })
    }

    pub fn raw(&self, id: usize) -> Result<Option<glyf::Glyph<'a>>> {
        self.loca
            .get_glyf(GlyphId::new(id as u32), &self.glyf)
            .map_err(|_| "its data lies outside the glyf table".into())
    }

    pub fn is_composite(&self, id: usize) -> bool {
        matches!(self.raw(id), Ok(Some(glyf::Glyph::Composite(_))))
    }

    pub fn has_overlap_flag(&self, id: usize) -> bool {
        match self.raw(id) {
            Ok(Some(glyf::Glyph::Simple(simple))) => simple.has_overlapping_contours(),
            _ => self.has_component_flag(id, Flags::OVERLAP_COMPOUND),
        }
    }

    pub fn has_component_flag(&self, id: usize, flag: Flags) -> bool {
        let Ok(Some(glyf::Glyph::Composite(composite))) = self.raw(id) else { return false };
        composite.components().any(|component| component.flags.contains(flag))
    }

    /// The top of the glyph's stored box.
    pub fn top(&self, id: usize) -> i16 {
        self.raw(id).ok().flatten().map_or(0, |glyph| glyph.y_max())
    }

    /// The glyph whose metrics this one uses.
    pub fn lender(&self, mut id: usize) -> Result<usize> {
        for _ in 0..MOST_NESTING {
            let Some(glyf::Glyph::Composite(composite)) = self.raw(id)? else { break };
            let Some(lender) = composite.components().filter(|c| c.flags.contains(Flags::USE_MY_METRICS)).last() else {
                break;
            };
            id = lender.glyph.to_u32() as usize;
        }
        Ok(id)
    }

    /// How far a renderer moves the glyph, so that its box starts at its left side bearing.
    pub fn shift(&self, id: usize) -> Result<Vec2> {
        let id = self.lender(id)?;
        let Some(glyph) = self.raw(id)? else { return Ok(Vec2::ZERO) };
        let bearing = self.hmtx.side_bearing(GlyphId::new(id as u32)).unwrap_or(glyph.x_min());
        Ok(Vec2::new(f64::from(bearing) - f64::from(glyph.x_min()), 0.0))
    }

    pub fn get(&self, id: usize) -> Result<Glyph> {
        let shift = self.shift(id)?;
        match self.raw(id)? {
            None => Ok(Glyph::default()),
            Some(glyf::Glyph::Simple(simple)) => {
                let (mut points, flags) = simple_points(&simple)?;
                points.iter_mut().for_each(|p| *p += shift);
                let mut outline = draw(Builder::default(), &simple, &points, &flags)?;
                // Lone points may be all that gives a colour glyph its box.
                if self.has_colour && outline.contours.is_empty() {
                    outline.contours.extend(Some(polygon(&points)).filter(|contour| contour.len() == 2));
                }
                Ok(Glyph { outline, components: vec![], points: points.len() })
            }
            Some(glyf::Glyph::Composite(composite)) => {
                let matched = composite.components().any(|component| matches!(component.anchor, Anchor::Point { .. }));
                let mut components = self.components(&composite, matched.then_some(&mut vec![]), 0, &mut 0)?;
                for component in &mut components {
                    // A base is not shifted where it serves as a component.
                    let back = Affine::translate(-self.shift(component.base)?);
                    component.affine = Affine::translate(shift) * component.affine * back;
                }
                Ok(Glyph { components, ..Glyph::default() })
            }
        }
    }

    /// A simple glyph's own points.
    pub fn points_as_stored(&self, id: usize) -> Option<Quadratic> {
        let glyf::Glyph::Simple(simple) = self.raw(id).ok()?? else { return None };
        let ((points, flags), shift) = (simple_points(&simple).ok()?, self.shift(id).ok()?);
        let mut nodes = points.iter().zip(flags).map(|(&p, flags)| GlyfPoint::new(p + shift, flags.is_on_curve()));
        let mut start = 0;
        let contour =
            |end: usize| nodes.by_ref().take(end.saturating_sub(std::mem::replace(&mut start, end))).collect();
        let contours = simple.end_pts_of_contours().iter().map(|end| usize::from(end.get()) + 1).map(contour);
        Some(Quadratic::new(
            contours.filter(|contour: &Vec<GlyfPoint>| !contour.is_empty()).collect(),
            simple.has_overlapping_contours(),
        ))
    }

    /// The bytes of a glyph's instructions.
    pub fn instruction_size(&self, id: usize) -> usize {
        match self.raw(id) {
            Ok(Some(glyf::Glyph::Simple(simple))) => simple.instructions().len(),
            Ok(Some(glyf::Glyph::Composite(composite))) => composite.instructions().map_or(0, <[u8]>::len),
            _ => 0,
        }
    }

    /// Places the components. Point matching needs `points`, which collects the points placed so far.
    fn components(
        &self,
        composite: &CompositeGlyph,
        mut points: Option<&mut Vec<Point>>,
        depth: usize,
        work: &mut usize,
    ) -> Result<Vec<Component>> {
        let (mut components, mut more) = (vec![], true);
        for component in composite.components() {
            let (t, base) = (component.transform, component.glyph.to_u32() as usize);
            let [xx, yx, xy, yy] = [t.xx, t.yx, t.xy, t.yy].map(|value| f64::from(value.to_f32()));
            let linear = Affine::new([xx, yx, xy, yy, 0.0, 0.0]);
            let base_points = if points.is_some() { self.points(base, depth + 1, work)? } else { vec![] };
            let offset = match component.anchor {
                Anchor::Offset { x, y } if component.flags.contains(Flags::SCALED_COMPONENT_OFFSET) => {
                    Vec2::new(f64::from(x) * Vec2::new(xx, xy).length(), f64::from(y) * Vec2::new(yy, yx).length())
                }
                Anchor::Offset { x, y } => Vec2::new(x.into(), y.into()),
                Anchor::Point { base, component } => {
                    let pair = points
                        .as_ref()
                        .and_then(|p| p.get(usize::from(base)))
                        .zip(base_points.get(usize::from(component)));
                    pair.map(|(&to, &from)| to - linear * from)
                        .ok_or("a component is matched to a point that it lacks")?
                }
            };
            let affine = linear.then_translate(offset);
            if let Some(points) = &mut points {
                points.extend(base_points.iter().map(|&p| affine * p));
            }
            components.push(Component { base, affine, turned: false });
            more = component.flags.contains(Flags::MORE_COMPONENTS);
        }
        if more { Err("its list of components is cut short".into()) } else { Ok(components) }
    }

    /// The point that a layout table means by this number.
    pub fn point(&self, id: usize, number: usize) -> Option<Point> {
        Some(*self.points(id, 0, &mut 0).ok()?.get(number)? + self.shift(id).ok()?)
    }

    /// The points of a glyph in the order in which point matching counts them.
    fn points(&self, id: usize, depth: usize, work: &mut usize) -> Result<Vec<Point>> {
        if depth > MOST_NESTING || *work > MOST_POINTS {
            return Err(format!(
                "its components form a cycle, nest more than {MOST_NESTING} deep or hold too many points"
            ));
        }
        let mut points = vec![];
        match self.raw(id)? {
            None => {}
            Some(glyf::Glyph::Simple(simple)) => points = simple_points(&simple)?.0,
            Some(glyf::Glyph::Composite(inner)) => drop(self.components(&inner, Some(&mut points), depth, work)?),
        }
        *work += 1 + points.len();
        Ok(points)
    }
}

pub(crate) fn simple_points(glyph: &SimpleGlyph) -> Result<(Vec<Point>, Vec<PointFlags>)> {
    let count = glyph.num_points();
    let (mut points, mut flags) = (vec![types::Point::<i32>::default(); count], vec![PointFlags::default(); count]);
    glyph.read_points_fast(&mut points, &mut flags).map_err(|_| "its points are cut short")?;
    Ok((points.iter().map(|p| Point::new(p.x.into(), p.y.into())).collect(), flags))
}

/// Draws the contours, turned from TrueType's direction to PostScript's.
pub(crate) fn draw(mut pen: Builder, glyph: &SimpleGlyph, points: &[Point], flags: &[PointFlags]) -> Result<Outline> {
    let mut start = 0;
    for end in glyph.end_pts_of_contours().iter().map(|end| usize::from(end.get()) + 1) {
        let (p, on) = points.get(start..end).zip(flags.get(start..end)).ok_or("its contours are out of order")?;
        start = end;
        quadratic::draw(&mut pen, p, |index| on[index].is_on_curve());
    }
    Ok(quadratic::turned(pen))
}
