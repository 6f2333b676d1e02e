//! Writes a TrueType font.

use kurbo::{Point, Rect};
use write_fonts::read::tables::glyf::CurvePoint;
use write_fonts::tables::glyf;
use write_fonts::tables::glyf::{
    Anchor, Bbox, ComponentFlags, CompositeGlyph, GlyfLocaBuilder, SimpleGlyph, Transform,
};
use write_fonts::tables::maxp::Maxp;
use write_fonts::types::{F2Dot14, GlyphId};

use super::{gvar as gvar_write, otf};
use crate::error::{Result, bad_font};
use crate::font::metrics::Bounds;
use crate::font::tables::fields::head;
use crate::font::{Component, Font, Glyphs};
use crate::outline::quadratic::{GlyfPoint, Quadratic};
use crate::parallel::each_glyph;

/// Version 1 and one range: smoothing, and grid-fitting by any autohinter, at every size.
const GASP: [u8; 8] = [0, 1, 0, 1, 0xFF, 0xFF, 0, 0x0F];
/// Turns on dropout control, so that thin strokes do not vanish: `PUSHW 511 SCANCTRL PUSHB 4 SCANTYPE`.
const PREP: [u8; 7] = [0xB8, 0x01, 0xFF, 0x85, 0xB0, 0x04, 0x8D];

/// A glyph, and what `maxp` and the metrics need to know of it with its components resolved.
struct Encoded {
    glyph: glyf::Glyph,
    bounds: Option<Bounds>,
    points: usize,
    contours: usize,
    depth: usize,
}

fn encode(glyphs: &Glyphs, id: usize) -> Result<Encoded> {
    let (quadratic, components) =
        (glyphs.quadratic(id).unwrap_or_default(), glyphs.components(id)?.unwrap_or_default());
    let places = |glyph: &Quadratic| glyph.contours.iter().flatten().map(|node| node.at()).collect::<Vec<Point>>();
    let (mut points, mut contours) = (places(&quadratic), quadratic.contours.len());
    for (component, _) in glyphs.parts(id, &components)? {
        let base = glyphs.quadratic(component.base).unwrap_or_default();
        points.extend(places(&base).into_iter().map(|p| (component.affine * p).round()));
        contours += base.contours.len();
    }
    let bounds = points.iter().map(|&p| Rect::from_points(p, p)).reduce(|a, b| a.union(b));
    let steps_fit = bounds.is_none_or(|bounds| bounds.width().max(bounds.height()) <= 32767.0);
    if points.len() > usize::from(u16::MAX) || contours >= i16::MAX as usize || !steps_fit {
        return Err(glyphs.font.glyph_error(id, "it has more points, or spans more units, than TrueType allows"));
    }
    let bounds = bounds.map(|bounds| [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(|value| value as i32));
    let [x_min, y_min, x_max, y_max] = bounds.unwrap_or_default().map(|value| value as i16);
    let bbox = Bbox { x_min, y_min, x_max, y_max };
    let glyph = match CompositeGlyph::try_from_iter(placed(glyphs, id, &components).map(|component| (component, bbox)))
    {
        Ok(composite) => composite.into(),
        Err(_) if quadratic.contours.is_empty() => glyf::Glyph::Empty,
        Err(_) => {
            let contour = |nodes: &Vec<GlyfPoint>| {
                nodes.iter().map(|node| CurvePoint::new(node.x, node.y, node.is_on_curve)).collect::<Vec<_>>().into()
            };
            SimpleGlyph {
                bbox,
                contours: quadratic.contours.iter().map(contour).collect(),
                instructions: vec![],
                overlaps: quadratic.has_overlaps,
            }
            .into()
        }
    };
    Ok(Encoded { glyph, bounds, points: points.len(), contours, depth: depth(glyphs, id)? })
}

fn depth(glyphs: &Glyphs, id: usize) -> Result<usize> {
    let bases = glyphs.components(id)?.unwrap_or_default().into_iter().map(|component| depth(glyphs, component.base));
    Ok(bases.collect::<Result<Vec<_>>>()?.into_iter().max().map_or(0, |deepest| deepest + 1))
}

fn placed(glyphs: &Glyphs, id: usize, components: &[Component]) -> impl Iterator<Item = glyf::Component> {
    let (font, has_overlaps) = (glyphs.font, glyphs.has_overlap_flag(id));
    let round_xy_to_grid = glyphs.rounds_offsets(id);
    // A hinter then moves an accented letter's metrics with its base.
    let lends = |component: &Component| {
        component.affine == kurbo::Affine::IDENTITY && font.advances[component.base] == font.advances[id]
    };
    let lender = if font.vertical.is_none() && !font.is_variable() { components.iter().position(lends) } else { None };
    components.iter().enumerate().map(move |(index, component)| {
        let [matrix @ .., x, y] = component.affine.as_coeffs();
        let [xx, yx, xy, yy] = matrix.map(|value| F2Dot14::from_f32(value as f32));
        let flags = ComponentFlags {
            round_xy_to_grid,
            use_my_metrics: lender == Some(index),
            overlap_compound: has_overlaps && index == 0,
            ..Default::default()
        };
        let anchor = Anchor::Offset { x: x as i16, y: y as i16 };
        glyf::Component::new(GlyphId::new(component.base as u32), anchor, Transform { xx, yx, xy, yy }, flags)
    })
}

fn maxp(all: &[Encoded]) -> Maxp {
    let most = |is_composite: bool, value: fn(&Encoded) -> usize| {
        Some(all.iter().filter(|encoded| (encoded.depth > 0) == is_composite).map(value).max().unwrap_or(0) as u16)
    };
    let components = |encoded: &Encoded| {
        if let glyf::Glyph::Composite(glyph) = &encoded.glyph { glyph.components().len() } else { 0 }
    };
    Maxp {
        num_glyphs: all.len() as u16,
        max_points: most(false, |encoded| encoded.points),
        max_contours: most(false, |encoded| encoded.contours),
        max_composite_points: most(true, |encoded| encoded.points),
        max_composite_contours: most(true, |encoded| encoded.contours),
        max_zones: Some(1),
        max_twilight_points: Some(0),
        max_storage: Some(0),
        max_function_defs: Some(0),
        max_instruction_defs: Some(0),
        max_stack_elements: Some(1),
        max_size_of_instructions: Some(0),
        max_component_elements: most(true, components),
        max_component_depth: most(true, |encoded| encoded.depth),
    }
}

/// The bytes of the file, which are still to be read back.
pub(crate) fn write(font: &Font, is_for_brotli: bool) -> Result<Vec<u8>> {
    let glyphs = font.glyphs()?;
    let encoded = each_glyph(font.len(), |id| encode(&glyphs, id))?;
    let mut builder = GlyfLocaBuilder::new();
    for (id, encoding) in encoded.iter().enumerate() {
        builder.add_glyph(&encoding.glyph).map_err(|cause| font.glyph_error(id, cause))?;
    }
    if encoded.iter().all(|encoded| encoded.bounds.is_none()) {
        return Err(bad_font!("no glyph has an outline, and browsers refuse such a TrueType font"));
    }
    let (outlines, offsets, offset_size) = builder.build();
    let mut tables = otf::tables(font, &encoded.iter().map(|encoded| encoded.bounds).collect::<Vec<_>>());
    tables.compile(b"glyf", &outlines)?;
    tables.compile(b"loca", &offsets)?;
    tables.compile(b"maxp", &maxp(&encoded))?;
    tables.patch(b"head", &[(head::INDEX_TO_LOC_FORMAT, offset_size as i32)]);
    tables.set(b"gasp", GASP.into());
    tables.set(b"prep", PREP.into());
    tables.take(b"VORG");
    if font.is_variable() {
        tables.set(b"gvar", gvar_write::table(&glyphs, is_for_brotli)?);
    }
    otf::add_glyph_names(&mut tables, font)?;
    Ok(tables.assemble())
}
