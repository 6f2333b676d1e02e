//! WOFF2's transform of the `glyf` and `loca` tables.

use read_fonts::TableProvider;
use read_fonts::tables::glyf::{CompositeGlyph, CompositeGlyphFlags as Flags, Glyph, SimpleGlyph};

use super::triplet::{PointStep, Triplet};
use crate::error::{Result, bad_font};
use crate::font::glyf::{GlyfGlyphs, simple_points};
use crate::font::tables::fields::head;
use crate::font::tables::{Tables, required};

/// The end of the last glyph that a short `loca` can give.
const MOST_SHORT_OFFSET: usize = 2 * 0xFFFF;
/// A glyph's number of contours, and its box.
const GLYPH_HEADER: usize = 10;

/// The number of the part that holds the instructions.
pub(crate) const INSTRUCTIONS: usize = 7;

pub(super) struct TransformedGlyf {
    /// The header, and then each stream.
    pub parts: Vec<Vec<u8>>,
    /// The sizes of the two tables that a decoder makes of it. It pads each glyph to four bytes, so they may be larger
    /// than the ones that were given.
    pub glyf_size: usize,
    pub loca_size: usize,
    pub has_long_offsets: bool,
    /// The left of each glyph's box.
    pub lefts: Vec<i16>,
}

#[derive(Default)]
struct Streams {
    keeps_instructions: bool,
    contours: Vec<u8>,
    points: Vec<u8>,
    flags: Vec<u8>,
    steps: Vec<u8>,
    components: Vec<u8>,
    boxes: Vec<u8>,
    instructions: Vec<u8>,
}

/// The specification's `255UInt16`.
fn put_short(out: &mut Vec<u8>, value: usize) {
    match value {
        0..253 => out.push(value as u8),
        253..506 => out.extend([255, (value - 253) as u8]),
        506..762 => out.extend([254, (value - 506) as u8]),
        _ => out.extend([253, (value >> 8) as u8, value as u8]),
    }
}

/// The bytes that TrueType's flags and coordinates take for these steps.
fn plain_size(steps: &[PointStep], has_overlaps: bool) -> usize {
    let size = |value: i32| usize::from(value != 0) + usize::from(value.abs() > 255);
    let form = |value: i32| if size(value) == 1 { value.signum() } else { 2 * size(value) as i32 };
    let flags: Vec<_> = (0..)
        .zip(steps)
        .map(|(k, step)| (form(step.x), form(step.y), step.is_on_curve, has_overlaps && k == 0))
        .collect();
    let runs = flags.chunk_by(|a, b| a == b).flat_map(|same| same.chunks(256));
    runs.map(|run| run.len().min(2)).sum::<usize>()
        + steps.iter().map(|step| size(step.x) + size(step.y)).sum::<usize>()
}

impl Streams {
    /// Gives the bytes that the instructions take in a glyph.
    fn add_instructions(&mut self, instructions: &[u8]) -> usize {
        let kept = if self.keeps_instructions { instructions } else { &[] };
        put_short(&mut self.steps, kept.len());
        self.instructions.extend(kept);
        2 + kept.len()
    }

    /// Gives the size of the glyph after its header, and the box of its points.
    fn add_simple(&mut self, glyph: &SimpleGlyph) -> Option<(usize, [i16; 4])> {
        let ((points, flags), mut start) = (simple_points(glyph).ok()?, 0);
        for end in glyph.end_pts_of_contours().iter().map(|end| usize::from(end.get()) + 1) {
            put_short(&mut self.points, end.checked_sub(std::mem::replace(&mut start, end))?);
        }
        let (mut steps, mut at) = (vec![], kurbo::Point::ZERO);
        for (&point, flags) in points.iter().zip(flags) {
            let step = point - std::mem::replace(&mut at, point);
            steps.push(PointStep { x: step.x as i32, y: step.y as i32, is_on_curve: flags.is_on_curve() });
        }
        for triplet in steps.iter().copied().map(Triplet::of) {
            self.flags.push(triplet.flag);
            self.steps.extend(triplet.data());
        }
        let size = 2 * glyph.end_pts_of_contours().len() + plain_size(&steps, glyph.has_overlapping_contours());
        let bounds = points.iter().map(|&p| kurbo::Rect::from_points(p, p)).reduce(|a, b| a.union(b))?;
        Some((
            size + self.add_instructions(glyph.instructions()),
            [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(|value| value as i16),
        ))
    }

    /// Gives the size of the glyph after its header.
    fn add_composite(&mut self, glyph: &CompositeGlyph) -> Option<usize> {
        let (mut rest, first, mut has_instructions) = (glyph.component_data(), self.components.len(), false);
        loop {
            let mut flags = Flags::from_bits_truncate(u16::from_be_bytes(*rest.first_chunk()?));
            let matrices =
                [(Flags::WE_HAVE_A_SCALE, 2), (Flags::WE_HAVE_AN_X_AND_Y_SCALE, 4), (Flags::WE_HAVE_A_TWO_BY_TWO, 8)];
            let matrix = matrices.into_iter().find(|&(flag, _)| flags.contains(flag)).map_or(0, |(_, size)| size);
            let (record, later) =
                rest.split_at_checked(if flags.contains(Flags::ARG_1_AND_2_ARE_WORDS) { 8 } else { 6 } + matrix)?;
            if !self.keeps_instructions {
                flags.remove(Flags::WE_HAVE_INSTRUCTIONS);
            }
            has_instructions |= flags.contains(Flags::WE_HAVE_INSTRUCTIONS);
            self.components.extend(flags.bits().to_be_bytes().iter().chain(&record[2..]));
            rest = later;
            if !flags.contains(Flags::MORE_COMPONENTS) {
                break;
            }
        }
        let instructions =
            if has_instructions { self.add_instructions(glyph.instructions().unwrap_or_default()) } else { 0 };
        Some(self.components.len() - first + instructions)
    }
}

pub(super) fn transform(tables: &Tables, keeps_instructions: bool) -> Result<TransformedGlyf> {
    let (glyphs, count) = (GlyfGlyphs::new(tables)?, usize::from(required("maxp", tables.maxp())?.num_glyphs()));
    let mut streams = Streams { keeps_instructions, ..Streams::default() };
    let (mut has_box, mut has_overlaps) = (vec![0u8; 4 * count.div_ceil(32)], vec![0u8; count.div_ceil(8)]);
    let (mut glyf_size, mut lefts) = (0, vec![0; count]);
    for id in 0..count {
        let damaged = || bad_font!("glyph {id} is damaged");
        let glyph = glyphs.raw(id).map_err(|_| damaged())?.filter(|glyph| glyph.number_of_contours() != 0);
        streams.contours.extend(glyph.as_ref().map_or(0, |glyph| glyph.number_of_contours().max(-1)).to_be_bytes());
        let Some(glyph) = glyph else { continue };
        let (bit, bounds) = (0x80 >> (id % 8), [glyph.x_min(), glyph.y_min(), glyph.x_max(), glyph.y_max()]);
        let (size, found_bounds) = match &glyph {
            Glyph::Simple(simple) => {
                has_overlaps[id / 8] |= if simple.has_overlapping_contours() { bit } else { 0 };
                streams.add_simple(simple).map(|(size, bounds)| (size, Some(bounds)))
            }
            Glyph::Composite(composite) => streams.add_composite(composite).map(|size| (size, None)),
        }
        .ok_or_else(damaged)?;
        if found_bounds != Some(bounds) {
            has_box[id / 8] |= bit;
            streams.boxes.extend(bounds.map(i16::to_be_bytes).concat());
        }
        (glyf_size, lefts[id]) = (glyf_size + (GLYPH_HEADER + size).next_multiple_of(4), bounds[0]);
    }
    let has_long_offsets = glyf_size > MOST_SHORT_OFFSET || tables.field(b"head", head::INDEX_TO_LOC_FORMAT) == Some(1);
    let any_overlaps = has_overlaps.iter().any(|&bits| bits != 0);
    let Streams { contours, points, flags, steps, components, boxes, instructions, .. } = streams;
    let parts = [contours, points, flags, steps, components, [has_box, boxes].concat(), instructions];
    let mut header = [0, any_overlaps.into(), count as u16, has_long_offsets.into()].map(u16::to_be_bytes).concat();
    header.extend(parts.iter().flat_map(|part| (part.len() as u32).to_be_bytes()));
    let parts = [header].into_iter().chain(parts).chain(any_overlaps.then_some(has_overlaps)).collect();
    let loca_size = (count + 1) * if has_long_offsets { 4 } else { 2 };
    Ok(TransformedGlyf { parts, glyf_size, loca_size, has_long_offsets, lefts })
}
