//! One instance of a variable font, as a static font.

use kurbo::Vec2;
use rayon::prelude::*;
use read_fonts::types::{F2Dot14, GlyphId, Tag};
use read_fonts::{FontRef, TableProvider};
use skrifa::instance::{Location, Size};
use skrifa::outline::DrawSettings;
use skrifa::{AxisCollection, MetadataProvider};

use super::{VariationAxis, layout};
use crate::error::{Error, Result, Setting, bad_font};
use crate::font::change::rename::STYLE_NAMES;
use crate::font::info::{FAMILY_NAMES, Info, StyleLink, id, name_entries};
use crate::font::loss::Losses;
use crate::font::sfnt::read as sfnt;
use crate::font::tables::Tables;
use crate::font::tables::fields::{head, hhea, os2, post};
use crate::font::{Component, Font, Glyphs, Outlines, Shifts, Stored, VariableGlyph, VerticalMetrics};
use crate::outline::{Builder, quadratic};

const VARIATION_TABLES: [&[u8; 4]; 7] = [b"fvar", b"avar", b"gvar", b"HVAR", b"VVAR", b"MVAR", b"STAT"];

/// The tags of MVAR, with the table and offset of the field that each one varies.
const METRICS: [(&[u8; 4], &[u8; 4], usize); 28] = [
    (b"hasc", b"OS/2", os2::TYPO_ASCENDER),
    (b"hdsc", b"OS/2", os2::TYPO_DESCENDER),
    (b"hlgp", b"OS/2", os2::TYPO_LINE_GAP),
    (b"hasc", b"hhea", hhea::ASCENDER),
    (b"hdsc", b"hhea", hhea::DESCENDER),
    (b"hlgp", b"hhea", hhea::LINE_GAP),
    (b"hcla", b"OS/2", os2::WIN_ASCENT),
    (b"hcld", b"OS/2", os2::WIN_DESCENT),
    (b"vasc", b"vhea", hhea::ASCENDER),
    (b"vdsc", b"vhea", hhea::DESCENDER),
    (b"vlgp", b"vhea", hhea::LINE_GAP),
    (b"hcrs", b"hhea", hhea::CARET_SLOPE_RISE),
    (b"hcrn", b"hhea", hhea::CARET_SLOPE_RUN),
    (b"hcof", b"hhea", hhea::CARET_OFFSET),
    (b"xhgt", b"OS/2", os2::X_HEIGHT),
    (b"cpht", b"OS/2", os2::CAP_HEIGHT),
    (b"sbxs", b"OS/2", os2::SUBSCRIPT_X_SIZE),
    (b"sbys", b"OS/2", os2::SUBSCRIPT_Y_SIZE),
    (b"sbxo", b"OS/2", os2::SUBSCRIPT_X_OFFSET),
    (b"sbyo", b"OS/2", os2::SUBSCRIPT_Y_OFFSET),
    (b"spxs", b"OS/2", os2::SUPERSCRIPT_X_SIZE),
    (b"spys", b"OS/2", os2::SUPERSCRIPT_Y_SIZE),
    (b"spxo", b"OS/2", os2::SUPERSCRIPT_X_OFFSET),
    (b"spyo", b"OS/2", os2::SUPERSCRIPT_Y_OFFSET),
    (b"strs", b"OS/2", os2::STRIKEOUT_SIZE),
    (b"stro", b"OS/2", os2::STRIKEOUT_POSITION),
    (b"undo", b"post", post::UNDERLINE_POSITION),
    (b"unds", b"post", post::UNDERLINE_THICKNESS),
];

#[derive(Clone)]
struct Instance {
    /// One for each axis.
    values: Vec<f32>,
    style: String,
}

/// The instance that `request` asks for.
fn locate(source: &FontRef, tables: &Tables, request: &str) -> Result<Instance> {
    let (axes, names) = (source.axes(), name_entries(tables));
    let named = |instance: skrifa::NamedInstance| Instance {
        values: instance.user_coords().collect(),
        style: names.get(&instance.subfamily_name_id().to_u16()).cloned().unwrap_or_default(),
    };
    let instances: Vec<Instance> = source.named_instances().iter().map(named).collect();
    let refuse = |cause: String| {
        let ranges: Vec<String> =
            axes.iter().map(|axis| format!("{} {} to {}", axis.tag(), axis.min_value(), axis.max_value())).collect();
        let names: Vec<&str> = instances.iter().map(|instance| instance.style.as_str()).collect();
        let names = if names.is_empty() { "none".into() } else { names.join(", ") };
        Error::choice(Setting::Instance, format!("{cause}. Axes: {}. Instances: {names}", ranges.join(", ")))
    };
    if !request.contains('=') {
        let plain = |name: &str| name.to_lowercase().replace([' ', '-'], "");
        let found = instances.iter().find(|instance| plain(&instance.style) == plain(request));
        return found.cloned().ok_or_else(|| refuse(format!("there is no instance {request:?}")));
    }
    let mut values: Vec<f32> = axes.iter().map(|axis| axis.default_value()).collect();
    for setting in request.split(',') {
        let (tag, value) = setting.split_once('=').unwrap_or((setting, ""));
        let axis = axes
            .iter()
            .find(|axis| axis.tag().to_string().trim() == tag.trim())
            .ok_or_else(|| refuse(format!("there is no axis {tag:?}")))?;
        let value = value.trim().parse().ok().filter(|value| (axis.min_value()..=axis.max_value()).contains(value));
        values[axis.index()] = value.ok_or_else(|| refuse(format!("{setting:?} is not within its axis")))?;
    }
    let moved: Vec<String> = axes
        .iter()
        .zip(&values)
        .filter(|(axis, v)| axis.default_value() != **v)
        .map(|(axis, v)| format!("{}{v}", axis.tag()))
        .collect();
    let default = Info::of(tables);
    let slope = ["Italic", "Oblique"].into_iter().filter(|word| default.style.contains(word)).map(String::from);
    let style = if moved.is_empty() {
        default.style.clone()
    } else {
        moved.into_iter().chain(slope).collect::<Vec<_>>().join(" ")
    };
    Ok(instances.into_iter().find(|instance| instance.values == values).unwrap_or(Instance { values, style }))
}

pub(in crate::font) fn instance(tables: Tables, request: &str) -> Result<Font> {
    let file = tables.assemble();
    let source = FontRef::new(&file).map_err(|cause| bad_font!("{cause}"))?;
    let (Instance { values, style }, axes) = (locate(&source, &tables, request)?, source.axes());
    let location = axes.location(axes.iter().map(|axis| axis.tag()).zip(values.iter().copied()));
    let (coords, mut font) = (location.coords(), sfnt::read(tables)?);
    let varying = Font { axes: VariationAxis::all(&font.tables)?, ..font.clone() };
    let (varying, metrics) = (varying.glyphs()?, source.glyph_metrics(Size::unscaled(), &location));
    let draw = |id: usize| {
        let glyph = exact(&varying, id, coords).or_else(|_| rendered(&varying, id, &source, &location))?;
        let advance = metrics.advance_width(GlyphId::new(id as u32));
        Ok((glyph, advance.map_or(font.advances[id], |advance| advance.round() as u16)))
    };
    let drawn: Vec<Result<_>> = (0..font.len()).into_par_iter().map(draw).collect();
    let (glyphs, advances): (Vec<Stored>, Vec<u16>) = drawn.into_iter().collect::<Result<_>>()?;
    (font.outlines, font.advances) = (Outlines::Stored(glyphs.into()), advances);
    font.is_instance = source.glyf().is_ok();
    let is_given =
        |tag: &str| request.split(',').any(|setting| setting.split('=').next().map(str::trim) == Some(tag.trim()));
    let others = axes.iter().filter(|axis| request.contains('=') && !is_given(&axis.tag().to_string()));
    let pinned = others.map(|axis| format!("{}={}", axis.tag(), axis.default_value()));
    font.warnings.lost("an instance is static, so these axes are pinned at their defaults too", pinned);
    vary_metrics(&mut font, &source, coords);
    layout::instance(&mut font, coords)?;
    for tag in VARIATION_TABLES {
        font.tables.take(tag);
    }
    let named = source.named_instances().iter().find(|instance| instance.user_coords().eq(values.iter().copied()));
    let postscript = named.and_then(|instance| font.info().entries.remove(&instance.postscript_name_id()?.to_u16()));
    name(&mut font, &axes, &values, style, postscript)?;
    Ok(font)
}

/// A glyph with its components, and with nothing rounded: rounding would use some of the bound unseen.
fn exact(glyphs: &Glyphs, id: usize, coords: &[F2Dot14]) -> Result<Stored> {
    let location: Vec<f64> = coords.iter().map(|at| at.to_f32().into()).collect();
    let VariableGlyph { outline, components } = glyphs.varied(id)?;
    let moved = |(component, shifts): (Component, Shifts)| {
        let shift: Vec2 = shifts.iter().map(|(region, shift)| *shift * region.scalar(&location)).sum();
        Component { affine: component.affine.then_translate(shift), ..component }
    };
    let (components, points) = (components.into_iter().map(moved).collect(), glyphs.get(id)?.points);
    Ok(Stored { components, points, ..(&outline.at(&location).visible()).into() })
}

/// A glyph as a renderer draws it. Only that can place components by matching points.
fn rendered(glyphs: &Glyphs, id: usize, source: &FontRef, location: &Location) -> Result<Stored> {
    // Reading the default glyph first holds it to the limits.
    let (points, mut pen) = (glyphs.resolved(id)?.points, Builder::default());
    let outline = source.outline_glyphs().get(GlyphId::new(id as u32));
    let drawn = outline.and_then(|glyph| glyph.draw(DrawSettings::unhinted(Size::unscaled(), location), &mut pen).ok());
    drawn.ok_or_else(|| glyphs.font.glyph_error(id, "its variations are malformed"))?;
    let outline = if source.glyf().is_ok() { quadratic::turned(pen) } else { pen.finish() };
    Ok(Stored { points, ..(&outline).into() })
}

fn vary_metrics(font: &mut Font, source: &FontRef, coords: &[F2Dot14]) {
    for (tag, table, offset) in METRICS {
        let delta = source.mvar().ok().and_then(|mvar| mvar.metric_delta(Tag::new(tag), coords));
        if let Some((delta, value)) = delta.zip(font.tables.field(table, offset)) {
            font.tables.patch(table, &[(offset, i32::from(value) + delta.to_i32())]);
        }
    }
    let Some(vertical) = &mut font.vertical else { return };
    let (vvar, outlines) = (source.vvar().ok(), source.gvar().ok().zip(source.glyf().ok().zip(source.loca(None).ok())));
    for (id, VerticalMetrics { advance, origin }) in vertical.iter_mut().enumerate() {
        let id = GlyphId::new(id as u32);
        // Without VVAR, the last two phantom points of a glyph are its top and its bottom.
        let phantoms =
            outlines.as_ref().and_then(|(gvar, (glyf, loca))| gvar.phantom_point_deltas(glyf, loca, coords, id));
        let [top, bottom] = phantoms.map_or([0.0; 2], |points| [points[2].y.to_f64(), points[3].y.to_f64()]);
        let taller =
            vvar.as_ref().and_then(|vvar| vvar.advance_delta(id, coords)).map_or(top - bottom, |delta| delta.to_f64());
        let higher =
            vvar.as_ref().and_then(|vvar| vvar.v_origin_y_delta(id, coords)).map_or(top, |delta| delta.to_f64());
        *advance = advance.saturating_add_signed(taller.round() as i16);
        *origin = origin.saturating_add(higher.round() as i16);
    }
}

/// Sets the style's name, classes and flags.
fn name(
    font: &mut Font,
    axes: &AxisCollection,
    values: &[f32],
    mut style: String,
    postscript: Option<String>,
) -> Result<()> {
    let value = |tag: &[u8; 4]| {
        axes.get_by_tag(Tag::new(tag)).and_then(|axis| values.get(axis.index())).map(|&value| f64::from(value))
    };
    let old = font.info();
    let class = |percent: f64| {
        1 + [56.25, 68.75, 81.25, 93.75, 106.25, 118.75, 137.5, 175.0].iter().filter(|&&edge| percent > edge).count()
            as u16
    };
    if (value(b"ital") == Some(1.0) || old.style.contains("Italic")) && !style.contains("Italic") {
        style += " Italic";
    }
    let info = Info {
        style,
        entries: postscript.map(|name| (id::POSTSCRIPT, name)).into_iter().collect(),
        weight: value(b"wght").map(|weight| weight.clamp(1.0, 1000.0) as u16).or(old.weight),
        width: value(b"wdth").map(class).or(old.width),
        italic_angle: value(b"slnt").unwrap_or(old.italic_angle),
        ..old
    };
    let others = |tag, offset, mask: u16| font.tables.field(tag, offset).unwrap_or(0) as u16 & !mask;
    let selection = i32::from(others(b"OS/2", os2::FS_SELECTION, StyleLink::SELECTION) | info.link().selection());
    let mac_style = i32::from(others(b"head", head::MAC_STYLE, 3) | info.link().mac_style());
    font.tables.patch(
        b"OS/2",
        &[
            (os2::WEIGHT_CLASS, info.weight_class().into()),
            (os2::WIDTH_CLASS, info.width.unwrap_or(5).into()),
            (os2::FS_SELECTION, selection),
        ],
    );
    font.tables.patch(b"head", &[(head::MAC_STYLE, mac_style)]);
    let angle = (info.italic_angle * 65536.0) as i32;
    font.tables.patch(b"post", &[(post::ITALIC_ANGLE, angle >> 16), (post::ITALIC_ANGLE_FRACTION, angle)]);
    font.replace_names(&info, &[&FAMILY_NAMES[..], &STYLE_NAMES].concat())
}
