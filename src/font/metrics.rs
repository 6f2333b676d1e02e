//! The tables that follow from the glyphs' boxes: bearings, extents and vertical origins.

use std::collections::BTreeMap;

use super::Font;
use super::tables::Tables;

/// The bits of `head.flags` that speak of TrueType instructions.
const INSTRUCTION_FLAGS: i32 = 0b11100;
/// The bit that says each left bearing is its glyph's `xMin`, as ours are. Without it FontForge shifts every CFF glyph
/// by its bearing.
const BEARINGS_AT_ZERO: i32 = 0b10;

/// Left, bottom, right and top, rounded outwards.
pub(super) type Bounds = [i32; 4];

pub(super) fn union(boxes: &[Option<Bounds>]) -> Bounds {
    let join = |a: Bounds, b: Bounds| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])];
    boxes.iter().flatten().copied().reduce(join).unwrap_or_default()
}

/// The value that occurs most often; of those, the largest.
pub(super) fn commonest<T: Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0usize) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(value, _)| value)
}

fn words(values: impl IntoIterator<Item = i32>) -> Vec<u8> {
    values.into_iter().flat_map(|value| (value as u16).to_be_bytes()).collect()
}

/// Rewrites `head`, `maxp` and the horizontal and vertical metrics for glyphs with these boxes.
pub(super) fn update(tables: &mut Tables, font: &Font, boxes: &[Option<Bounds>]) {
    let [left, bottom, right, top] = union(boxes);
    let flags = i32::from(tables.field(b"head", 16).unwrap_or(0)) & !INSTRUCTION_FLAGS | BEARINGS_AT_ZERO;
    tables.patch(b"head", &[(16, flags), (36, left), (38, bottom), (40, right), (42, top), (50, 0)]);
    tables.set(b"maxp", words([0, 0x5000, font.len() as i32]));
    let across = font.advances.iter().zip(boxes).map(|(&advance, b)| (advance, b.map(|b| (b[0], b[2] - b[0]))));
    direction(tables, b"hhea", b"hmtx", &across.collect::<Vec<_>>());
    let Some(vertical) = &font.vertical else { return };
    let down =
        vertical.iter().zip(boxes).map(|(&(advance, y), b)| (advance, b.map(|b| (i32::from(y) - b[3], b[3] - b[1]))));
    direction(tables, b"vhea", b"vmtx", &down.collect::<Vec<_>>());
    let usual = commonest(vertical.iter().map(|&(_, origin)| origin)).unwrap_or(0);
    let others = vertical.iter().enumerate().filter(|(_, metrics)| metrics.1 != usual);
    let records: Vec<i32> = others.flat_map(|(id, &(_, origin))| [id as i32, origin.into()]).collect();
    tables.set(b"VORG", words([1, 0, usual.into(), records.len() as i32 / 2].into_iter().chain(records)));
}

/// One direction's header and metrics, from each glyph's advance and its ink's bearing and size.
fn direction(tables: &mut Tables, header: &[u8; 4], metrics: &[u8; 4], glyphs: &[(u16, Option<(i32, i32)>)]) {
    let last = glyphs[glyphs.len() - 1].0;
    let long = glyphs.iter().rposition(|glyph| glyph.0 != last).map_or(1, |id| id + 2);
    let records = glyphs.iter().enumerate().flat_map(|(id, &(advance, ink))| {
        (id < long).then_some(advance.into()).into_iter().chain([ink.map_or(0, |ink| ink.0)])
    });
    tables.set(metrics, words(records));
    let inked =
        || glyphs.iter().filter_map(|&(advance, ink)| ink.map(|(bearing, size)| (i32::from(advance), bearing, size)));
    let short = |value: Option<i32>| value.unwrap_or(0).clamp(-32768, 32767);
    let fields = [
        (10, glyphs.iter().map(|glyph| glyph.0).max().unwrap_or(0).into()),
        (12, short(inked().map(|(_, bearing, _)| bearing).min())),
        (14, short(inked().map(|(advance, bearing, size)| advance - bearing - size).min())),
        (16, short(inked().map(|(_, bearing, size)| bearing + size).max())),
        (34, long as i32),
    ];
    tables.patch(header, &fields);
}
