//! Gives a font another em: every length outside its outlines is scaled.

mod cursor;
mod deltas;
mod layout;
mod math;

use std::ops::RangeInclusive;

use cursor::Rescaler;
pub(crate) use cursor::whole;

use super::{Font, VerticalMetrics};

/// The ems that the format allows.
pub(crate) const EMS: RangeInclusive<u16> = 16..=16384;

/// Tables that hold no length in font units, or that the writer makes anew.
const WITHOUT_LENGTHS: [&[u8; 4]; 30] = [
    b"avar", b"BDF ", b"CBDT", b"CBLC", b"cmap", b"CPAL", b"Debg", b"EBDT", b"EBLC", b"EBSC", b"feat", b"FFTM",
    b"fvar", b"GSUB", b"head", b"hmtx", b"ltag", b"maxp", b"meta", b"mort", b"morx", b"name", b"prop", b"STAT",
    b"vmtx", b"VORG", b"bdat", b"bloc", b"Feat", b"Sill",
];

/// `hhea` or `vhea`: the line's metrics and the caret's offset. The writer finds the extents.
fn line_metrics(table: &mut Rescaler) -> Option<()> {
    [4, 6, 8, 22].into_iter().try_for_each(|at| table.length(at))
}

fn os2(table: &mut Rescaler) -> Option<()> {
    let has_heights = table.word(0)? >= 2 && table.source(90).is_some();
    let heights = [86, 88].into_iter().filter(|_| has_heights);
    [2, 28, 68, 70, 72].into_iter().chain((10..26).step_by(2)).chain(heights).try_for_each(|at| table.length(at))?;
    table.thickness(26)?;
    table.each(74, 2, 2, Rescaler::unsigned_length)
}

/// The table with its lengths scaled, or why that cannot be done.
fn scaled_table(tag: &[u8; 4], data: &[u8], factor: f64) -> Result<Vec<u8>, &'static str> {
    let mut table = Rescaler::new(data, factor);
    let done = match tag {
        _ if WITHOUT_LENGTHS.contains(&tag) => Some(()),
        // The first version only stacks glyphs.
        b"COLR" if data.starts_with(&[0, 0]) => Some(()),
        b"hhea" | b"vhea" => line_metrics(&mut table),
        b"OS/2" => os2(&mut table),
        b"post" => table.length(8).and(table.thickness(10)),
        b"GPOS" => layout::gpos(&mut table),
        b"GDEF" => layout::gdef(&mut table),
        b"BASE" => layout::base(&mut table),
        b"kern" => layout::kern(&mut table),
        b"MATH" => math::math(&mut table),
        b"HVAR" | b"VVAR" => deltas::advances(&mut table),
        b"MVAR" => deltas::metrics(&mut table),
        _ => return Err("may hold lengths that glyphfit cannot scale"),
    };
    done.map(|()| table.scaled)
        .ok_or("is malformed, has a part that glyphfit cannot scale, or has a length that would not fit")
}

impl Font {
    /// The font on another em, but for its outlines. The error says what stands in the way.
    pub fn rescaled(&self, em: u16) -> Result<Self, String> {
        let (mut font, factor) = (self.clone(), f64::from(em) / f64::from(self.units_per_em));
        if em == self.units_per_em {
            return Ok(font);
        }
        for (tag, data) in &self.tables.0 {
            let scaled = scaled_table(&tag.to_be_bytes(), data, factor);
            let scaled = scaled.map_err(|cause| format!("its {} table {cause}", tag.to_string().trim()))?;
            font.tables.set(&tag.to_be_bytes(), scaled);
        }
        font.tables.patch(b"head", &[(18, em.into())]);
        let too_long = |_| "an advance would be too long for its field".to_owned();
        let scaled = |length: f64| whole(length * factor);
        for advance in &mut font.advances {
            *advance = scaled((*advance).into()).try_into().map_err(too_long)?;
        }
        for VerticalMetrics { advance, origin } in font.vertical.iter_mut().flatten() {
            *advance = scaled((*advance).into()).try_into().map_err(too_long)?;
            *origin = scaled((*origin).into()).try_into().map_err(too_long)?;
        }
        Ok(Self { units_per_em: em, ..font })
    }
}
