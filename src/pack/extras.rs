//! All of a font but its outlines, as the table section of a pack holds it.

use serde::{Deserialize, Serialize};

use super::container::damaged;
use crate::error::Result;
use crate::font::cff::{Cid, CidGlyph, PostScript};
use crate::font::change::clipping;
use crate::font::sfnt::{otf, read as sfnt};
use crate::font::tables::Tables;
use crate::font::{Font, metrics, names, privates};

/// The tag of the entry that holds what the CFF table would.
const OWN: &[u8; 4] = b"GFPK";

/// The fields of a [`Cid`] as the format has them: in JSON arrays, without names.
type CidFields = (String, String, i32, Vec<(u16, u8)>);

#[derive(Serialize, Deserialize)]
struct Own {
    privates: Vec<Vec<u8>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    names: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    notice: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    copyright: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    weight: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cid: Option<CidFields>,
}

/// `ink` is the box of all the packed glyphs.
pub(super) fn write(font: &Font, ink: metrics::Bounds) -> Result<Vec<u8>> {
    let PostScript { notice, copyright, weight, cid, .. } = font.postscript.clone();
    let stored = |glyph: &CidGlyph| (glyph.cid, glyph.private);
    let cid = cid.map(|cid| (cid.registry, cid.ordering, cid.supplement, cid.glyphs.iter().map(stored).collect()));
    let extras = Own {
        privates: privates::dicts(&font.glyphs()?)?,
        names: font.named.then(|| font.names.clone()),
        notice,
        copyright,
        weight,
        cid,
    };
    // Bearings follow from the outlines, so they are stored as zeros.
    let mut tables = otf::tables(font, &vec![None; font.len()]);
    clipping::avoid_clipping(&mut tables, font, ink)?;
    tables.set(OWN, serde_json::to_vec(&extras).expect("the value has only text keys"));
    let entries =
        tables.0.iter().flat_map(|(tag, data)| [tag.to_be_bytes(), (data.len() as u32).to_be_bytes()].concat());
    Ok((tables.0.len() as u16)
        .to_be_bytes()
        .into_iter()
        .chain(entries)
        .chain(tables.0.values().flat_map(|data| data.iter().copied()))
        .collect())
}

fn split(mut data: &[u8]) -> Option<(Tables, Own)> {
    let count = u16::from_be_bytes(data.split_off(..2)?.try_into().ok()?);
    let mut tables = Tables::default();
    for entry in data.split_off(..8 * usize::from(count))?.as_chunks::<8>().0 {
        tables.set(entry.first_chunk()?, data.split_off(..u32::from_be_bytes(*entry.last_chunk()?) as usize)?.to_vec());
    }
    let extras = serde_json::from_slice(&tables.take(OWN)?).ok()?;
    Some((tables, extras))
}

/// The font, with empty glyphs.
pub(super) fn read(data: &[u8]) -> Result<Font> {
    let (tables, Own { privates, names, notice, copyright, weight, cid }) =
        split(data).ok_or_else(|| damaged("its table section"))?;
    let mut font = sfnt::read(tables)?;
    let cid = cid.map(|(registry, ordering, supplement, glyphs)| {
        let glyphs = glyphs.into_iter().map(|(cid, private)| CidGlyph { cid, private }).collect();
        Cid { registry, ordering, supplement, glyphs }
    });
    let keys_fit = |cid: &Cid| {
        cid.glyphs.len() == font.len() && cid.glyphs.iter().all(|glyph| usize::from(glyph.private) < privates.len())
    };
    if !(1..=256).contains(&privates.len())
        || !cid.as_ref().is_none_or(keys_fit)
        || names.as_ref().is_some_and(|names| names.len() != font.len())
    {
        return Err(damaged("its table section"));
    }
    font.named = names.is_some();
    let keyed = || cid.as_ref().map(|cid| cid.glyphs.iter().map(|glyph| format!("cid{:05}", glyph.cid)).collect());
    font.names = names.or_else(keyed).map_or(font.names, names::distinct);
    Ok(Font { postscript: PostScript { notice, copyright, privates, weight, cid, ..PostScript::default() }, ..font })
}
