//! Gives a font another em: every length outside its outlines is scaled.

mod deltas;
mod enlarge;
mod factor;
mod headers;
mod layout;
mod math;

use std::ops::RangeInclusive;

use factor::Factor;
pub(crate) use factor::whole;
use read_fonts::types::Tag;

use super::tables::Tables;
use super::tables::fields::colr;
use super::{Font, VerticalMetrics};
use crate::error::{Result, bad_font};

/// The ems that the format allows.
pub(crate) const EMS: RangeInclusive<u16> = 16..=16384;

/// Tables that hold no length in font units, or that the writer makes anew.
const WITHOUT_LENGTHS: [&[u8; 4]; 31] = [
    b"avar", b"BDF ", b"CBDT", b"CBLC", b"cmap", b"CPAL", b"Debg", b"EBDT", b"EBLC", b"EBSC", b"feat", b"FFTM",
    b"fvar", b"GSUB", b"head", b"hmtx", b"ltag", b"maxp", b"meta", b"mort", b"morx", b"name", b"prop", b"STAT",
    b"vmtx", b"VORG", b"bdat", b"bloc", b"Feat", b"Sill", b"webf",
];

fn scale_table(tables: &mut Tables, tag: Tag, factor: Factor) -> Result<()> {
    match &tag.to_be_bytes() {
        plain if WITHOUT_LENGTHS.contains(&plain) => Ok(()),
        // The first version only stacks glyphs.
        b"COLR" if tables.field(b"COLR", colr::VERSION) == Some(0) => Ok(()),
        header @ (b"hhea" | b"vhea") => headers::line_metrics(tables, header, factor),
        b"OS/2" => headers::os2(tables, factor),
        b"post" => headers::post(tables, factor),
        b"GPOS" => layout::gpos(tables, factor),
        b"GDEF" => layout::gdef(tables, factor),
        b"BASE" => layout::base(tables, factor),
        b"kern" => layout::kern(tables, factor),
        b"MATH" => math::math(tables, factor),
        b"HVAR" => deltas::widths(tables, factor),
        b"VVAR" => deltas::heights(tables, factor),
        b"MVAR" => deltas::metrics(tables, factor),
        _ => Err(bad_font!("its {} table may hold lengths that glyphfit cannot scale", tag.to_string().trim())),
    }
}

impl Font {
    /// The font on another em, but for its outlines. The error says what stands in the way.
    pub fn rescaled(&self, em: u16) -> Result<Self> {
        let (mut font, factor) = (self.clone(), Factor(f64::from(em) / f64::from(self.units_per_em)));
        if em == self.units_per_em {
            return Ok(font);
        }
        self.tables.0.keys().try_for_each(|&tag| scale_table(&mut font.tables, tag, factor))?;
        headers::head(&mut font.tables, em)?;
        font.advances.iter_mut().try_for_each(|advance| factor.scale(advance))?;
        for VerticalMetrics { advance, origin } in font.vertical.iter_mut().flatten() {
            factor.scale(advance)?;
            factor.scale(origin)?;
        }
        Ok(Self { units_per_em: em, ..font })
    }
}
