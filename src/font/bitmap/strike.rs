//! The bitmaps that an OpenType font embeds in EBLC and EBDT.

use std::ops::Range;

use read_fonts::TableProvider;
use read_fonts::tables::bitmap::{BitmapContent, BitmapDataFormat, BitmapMetrics, BitmapSize};
use read_fonts::tables::ebdt::Ebdt;
use read_fonts::tables::eblc::Eblc;
use read_fonts::types::GlyphId;

use super::{Em, Metrics};
use crate::error::{Error, Result, Setting, bad_font};
use crate::font::build::NewGlyph;
use crate::font::info::Info;
use crate::font::loss::Losses;
use crate::font::tables::fields::{head, os2};
use crate::font::tables::{STALE, Tables, required};
use crate::font::{Font, Strike, names};

/// The most components in one bitmap, at any depth.
const MOST_COMPONENTS: usize = 64;

struct Bitmaps<'a> {
    eblc: Eblc<'a>,
    ebdt: Ebdt<'a>,
    size: &'a BitmapSize,
}

impl Bitmaps<'_> {
    /// A glyph's metrics and its pixels by rows from the top, or `None` if the strike lacks it.
    fn get(&self, id: u32, budget: &mut usize) -> Result<Option<(Metrics, Vec<bool>)>, &'static str> {
        let Some(location) =
            self.size.location(self.eblc.offset_data(), GlyphId::new(id)).ok().filter(|at| !at.is_empty())
        else {
            return Ok(None);
        };
        let bitmap = self.ebdt.data(&location).map_err(|_| "its bitmap is malformed")?;
        let (width, height, left, top, advance) = match bitmap.metrics {
            BitmapMetrics::Small(m) => (m.width(), m.height(), m.bearing_x(), m.bearing_y(), m.advance()),
            BitmapMetrics::Big(m) => (m.width(), m.height(), m.hori_bearing_x(), m.hori_bearing_y(), m.hori_advance()),
        };
        let bottom = i32::from(top) - i32::from(height);
        let metrics =
            Metrics { advance: advance.into(), left: left.into(), bottom, width: width.into(), height: height.into() };
        let (width, depth) = (usize::from(width), usize::from(location.bit_depth));
        let mut ink = vec![false; width * usize::from(height)];
        match bitmap.content {
            BitmapContent::Data(BitmapDataFormat::Png, _) => return Err("its bitmap is a PNG"),
            BitmapContent::Data(format, bits) => {
                let stride =
                    (width * depth).next_multiple_of(if format == BitmapDataFormat::ByteAligned { 8 } else { 1 });
                for (index, pixel) in ink.iter_mut().enumerate() {
                    // The first bit of a grey pixel tells whether it is more than half dark.
                    let bit = index / width * stride + index % width * depth;
                    *pixel = bits.get(bit / 8).ok_or("its bitmap is cut short")? & 128 >> (bit % 8) != 0;
                }
            }
            BitmapContent::Composite(components) => {
                for component in components {
                    *budget =
                        budget.checked_sub(1).ok_or("its bitmap's components form a cycle, or are more than 64")?;
                    let (part, pixels) = self
                        .get(component.glyph_id().to_u32(), budget)?
                        .ok_or("a component of its bitmap is missing")?;
                    for index in (0..pixels.len() as i32).filter(|&index| pixels[index as usize]) {
                        let (x, y) = (
                            index % part.width + i32::from(component.x_offset()),
                            index / part.width + i32::from(component.y_offset()),
                        );
                        if (0..metrics.width).contains(&x) && (0..metrics.height).contains(&y) {
                            ink[(y * metrics.width + x) as usize] = true;
                        }
                    }
                }
            }
        }
        Ok(Some((metrics, ink)))
    }
}

/// A font of one strike. It keeps the glyph order, the characters and the names.
pub(in crate::font) fn read(tables: &Tables, strike: Strike) -> Result<Font> {
    let (eblc, ebdt) = (required("EBLC", tables.eblc())?, required("EBDT", tables.ebdt())?);
    let (sizes, count) = (eblc.bitmap_sizes(), usize::from(required("maxp", tables.maxp())?.num_glyphs()));
    let wanted = |size: &&BitmapSize| strike == Strike::Largest || strike == Strike::Size(size.ppem_y());
    let size =
        sizes.iter().filter(wanted).max_by_key(|size| (size.ppem_y(), size.bit_depth() == 1)).ok_or_else(|| {
            let list: Vec<String> = sizes.iter().map(|size| size.ppem_y().to_string()).collect();
            Error::choice(Setting::Strike, format!("the font has no such strike; its sizes are {}", list.join(", ")))
        })?;
    if count == 0 {
        return Err(bad_font!("the font has no glyphs"));
    }
    let given: Vec<String> =
        tables.post().iter().flat_map(|post| post.glyph_names()).map(|(_, name)| name.into()).collect();
    let (named, mut em, bitmaps) = (!given.is_empty(), Em::new(size.ppem_y().into())?, Bitmaps { eblc, ebdt, size });
    let outlines = Info::of(tables);
    let scaled =
        |units: f64| (units * f64::from(size.ppem_y()) / f64::from(outlines.units_per_em.max(1))).round() as i32;
    let is_space = |code: u32| char::from_u32(code).is_some_and(char::is_whitespace);
    let spaces: Vec<usize> =
        tables.characters(count).into_iter().filter(|&(code, _)| is_space(code)).map(|(_, id)| id).collect();
    let (mut glyphs, mut present) = (vec![], vec![]);
    for (id, name) in names::complete(given, count, tables).into_iter().enumerate() {
        let fail = |cause: &str| Error::Glyph { name: name.clone(), cause: cause.into() };
        let bitmap = bitmaps.get(id as u32, &mut MOST_COMPONENTS.clone()).map_err(fail)?;
        // A strike need not hold a glyph that has no ink.
        let blank = spaces.contains(&id).then(|| {
            (
                Metrics {
                    advance: scaled(
                        tables.hmtx().ok().and_then(|hmtx| hmtx.advance((id as u32).into())).unwrap_or(0).into(),
                    ),
                    ..Metrics::default()
                },
                vec![],
            )
        });
        let bitmap = bitmap.or(blank);
        present.push(bitmap.is_some());
        let (metrics, ink) = bitmap.unwrap_or_default();
        let glyph = em.glyph(metrics, |x, y| ink[y * metrics.width as usize + x]).map_err(|cause| fail(&cause))?;
        glyphs.push(NewGlyph { name, ..glyph });
    }
    for (code, id) in tables.characters(count).into_iter().filter(|&(_, id)| present[id]) {
        glyphs[id].characters.extend(char::from_u32(code));
    }
    let (ascent, descent) = (em.units(size.hori().ascender().into()), -em.units(size.hori().descender().into()).abs());
    let (ascent, descent) = if ascent > descent {
        (ascent, descent)
    } else {
        (em.units(scaled(outlines.ascent.into())), em.units(scaled(outlines.descent.into())))
    };
    let info =
        Info { ascent, descent, line_gap: 0, underline: None, x_height: None, cap_height: None, ..Info::of(tables) };
    let mut font = Font { named, ..em.font(info, glyphs)? };
    let missing = present[1..].iter().filter(|&&present| !present).count();
    if missing > 0 {
        font.warnings.push(format!(
            "{missing} of the glyphs are not in the strike of {} pixels; they are empty and have no character",
            em.pixels
        ));
    }
    carry_over(tables, &mut font, missing == 0)?;
    Ok(font)
}

/// The fields that say whose the font is and how it may be used, each with its table and bytes: the embedding rights,
/// the family class and PANOSE, the vendor, the revision, and the dates.
const IDENTITY: [(&[u8; 4], Range<usize>); 5] = [
    (b"OS/2", os2::FS_TYPE..10),
    (b"OS/2", os2::FAMILY_CLASS..42),
    (b"OS/2", os2::VENDOR_ID..62),
    (b"head", head::FONT_REVISION..8),
    (b"head", head::CREATED..36),
];
/// The tables that hold the outlines or the strikes, or that only serve them.
const REPLACED: [&[u8; 4]; 11] =
    [b"glyf", b"loca", b"CFF ", b"CFF2", b"EBLC", b"EBDT", b"EBSC", b"hmtx", b"maxp", b"BDF ", b"FFTM"];

/// Gives the font of a strike what does not depend on the outlines, and names the rest.
fn carry_over(tables: &Tables, font: &mut Font, has_all_glyphs: bool) -> Result<()> {
    for (tag, bytes) in IDENTITY {
        // A field that says nothing leaves what was worked out.
        let field = tables
            .get(tag)
            .and_then(|table| table.get(bytes.clone()))
            .filter(|bytes| bytes.iter().any(|&byte| byte != 0));
        field.into_iter().for_each(|field| _ = font.tables.overwrite(tag, bytes.start, field));
    }
    let sequences = tables.sequences(font.len());
    if !sequences.is_empty() {
        font.tables.set_characters(&font.tables.characters(font.len()), &sequences)?;
    }
    let tags: &[&[u8; 4]] = if has_all_glyphs { &[b"GSUB", b"GDEF", b"meta"] } else { &[b"meta"] };
    for &tag in tags {
        tables.get(tag).into_iter().for_each(|table| font.tables.set(tag, table.to_vec()));
    }
    let is_dropped = |tag: &[u8; 4]| !font.tables.has(tag) && !REPLACED.contains(&tag) && !STALE.contains(&tag);
    let dropped = tables.0.keys().filter(|tag| is_dropped(&tag.to_be_bytes()));
    let dropped: Vec<String> = dropped.map(|tag| tag.to_string().trim().into()).collect();
    font.warnings.lost("tables that belong to the outlines were dropped", dropped);
    Ok(())
}
