//! The tables that follow from the glyphs' boxes: bearings, extents and vertical origins.

use std::collections::BTreeMap;
use std::ops::Range;

use read_fonts::TableProvider;

use super::tables::Tables;
use super::tables::fields::{head, hhea};
use super::{Font, VerticalMetrics};
use crate::outline::Outline;

/// The bits of `head.flags` that speak of TrueType instructions.
const INSTRUCTION_FLAGS: i32 = 0b11100;
/// The bit that says each left bearing is its glyph's `xMin`, as ours are. Without it FontForge shifts every CFF glyph
/// by its bearing.
const BEARINGS_AT_ZERO: i32 = 0b10;

/// Left, bottom, right and top, rounded outwards.
pub(crate) type Bounds = [i32; 4];

pub(crate) fn union(boxes: &[Option<Bounds>]) -> Bounds {
    let join = |a: Bounds, b: Bounds| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])];
    boxes.iter().flatten().copied().reduce(join).unwrap_or_default()
}

/// The value that occurs most often; of those, the largest.
pub(crate) fn commonest<T: Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0usize) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(value, _)| value)
}

fn words(values: impl IntoIterator<Item = i32>) -> Vec<u8> {
    values.into_iter().flat_map(|value| (value as u16).to_be_bytes()).collect()
}

pub(crate) fn bounds(outline: &Outline) -> Option<Bounds> {
    // A curve's extreme may miss an integer by a rounding error.
    let ink = outline.bounds()?.inset(-1e-6).abs().expand();
    Some([ink.x0, ink.y0, ink.x1, ink.y1].map(|edge| edge as i32))
}

/// How far some ink reaches beyond the ascent and the descent of `OS/2`, at which Windows clips it.
pub(crate) fn clipped(tables: &Tables, [_, bottom, _, top]: Bounds) -> [i32; 2] {
    let Ok(os2) = tables.os2() else { return [0; 2] };
    [top - i32::from(os2.us_win_ascent()), -bottom - i32::from(os2.us_win_descent())].map(|excess| excess.max(0))
}

/// Adds to that ascent and that descent.
pub(crate) fn grow_win_metrics(tables: &mut Tables, [above, below]: [i32; 2]) {
    let Ok(os2) = (&*tables).os2() else { return };
    let fields = [
        (os2.us_win_ascent_byte_range().start, i32::from(os2.us_win_ascent()) + above),
        (os2.us_win_descent_byte_range().start, i32::from(os2.us_win_descent()) + below),
    ];
    tables.patch(b"OS/2", &fields);
}

/// Rewrites `head`, `maxp` and the horizontal and vertical metrics for glyphs with these boxes.
pub(crate) fn update(tables: &mut Tables, font: &Font, boxes: &[Option<Bounds>]) {
    let [left, bottom, right, top] = union(boxes);
    if font.has_measured_win_metrics {
        grow_win_metrics(tables, clipped(tables, [left, bottom, right, top]));
    }
    let flags = i32::from(tables.field(b"head", head::FLAGS).unwrap_or(0)) & !INSTRUCTION_FLAGS | BEARINGS_AT_ZERO;
    tables.patch(
        b"head",
        &[
            (head::FLAGS, flags),
            (head::X_MIN, left),
            (head::Y_MIN, bottom),
            (head::X_MAX, right),
            (head::Y_MAX, top),
            (head::INDEX_TO_LOC_FORMAT, 0),
        ],
    );
    tables.set(b"maxp", words([0, 0x5000, font.len() as i32]));
    let across = |(&advance, bounds): (&u16, &Option<Bounds>)| Spacing {
        advance: advance.into(),
        ink: bounds.map(|[left, _, right, _]| left..right),
        empty_bearing: 0,
    };
    direction(tables, b"hhea", b"hmtx", &Vec::from_iter(font.advances.iter().zip(boxes).map(across)));
    let Some(vertical) = &font.vertical else { return };
    let down = |(metrics, bounds): (&VerticalMetrics, &Option<Bounds>)| Spacing {
        advance: metrics.advance.into(),
        ink: bounds.map(|[_, bottom, _, top]| i32::from(metrics.origin) - top..i32::from(metrics.origin) - bottom),
        empty_bearing: metrics.origin.into(),
    };
    direction(tables, b"vhea", b"vmtx", &Vec::from_iter(vertical.iter().zip(boxes).map(down)));
    let usual = commonest(vertical.iter().map(|metrics| metrics.origin)).unwrap_or(0);
    let others = vertical.iter().enumerate().filter(|(_, metrics)| metrics.origin != usual);
    let records: Vec<i32> = others.flat_map(|(id, metrics)| [id as i32, metrics.origin.into()]).collect();
    tables.set(b"VORG", words([1, 0, usual.into(), records.len() as i32 / 2].into_iter().chain(records)));
}

/// A glyph along the direction of writing, from its origin.
struct Spacing {
    advance: i32,
    ink: Option<Range<i32>>,
    /// Its bearing if it has no ink. Its box then counts as a point at 0, and TrueType finds the origin from that.
    empty_bearing: i32,
}

/// One direction's header and metrics.
fn direction(tables: &mut Tables, header: &[u8; 4], metrics: &[u8; 4], glyphs: &[Spacing]) {
    let last = glyphs[glyphs.len() - 1].advance;
    let long = glyphs.iter().rposition(|glyph| glyph.advance != last).map_or(1, |id| id + 2);
    let records = glyphs.iter().enumerate().flat_map(|(id, glyph)| {
        (id < long)
            .then_some(glyph.advance)
            .into_iter()
            .chain([glyph.ink.as_ref().map_or(glyph.empty_bearing, |ink| ink.start)])
    });
    tables.set(metrics, words(records));
    let inked = || glyphs.iter().filter_map(|glyph| Some((glyph.advance, glyph.ink.as_ref()?)));
    let short = |value: Option<i32>| value.unwrap_or(0).clamp(-32768, 32767);
    let fields = [
        (hhea::ADVANCE_MAX, glyphs.iter().map(|glyph| glyph.advance).max().unwrap_or(0)),
        (hhea::MIN_FIRST_BEARING, short(inked().map(|(_, ink)| ink.start).min())),
        (hhea::MIN_SECOND_BEARING, short(inked().map(|(advance, ink)| advance - ink.end).min())),
        (hhea::MAX_EXTENT, short(inked().map(|(_, ink)| ink.end).max())),
        (hhea::NUMBER_OF_LONG_METRICS, long as i32),
    ];
    tables.patch(header, &fields);
}
