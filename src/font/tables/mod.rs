//! A font's tables, and which of them outlive a change of outlines.

pub(crate) mod cmap;
pub(crate) mod cmap_check;
pub(crate) mod colour;
pub(crate) mod coverage;
pub(crate) mod fields;
pub(crate) mod name;
pub(crate) mod store;

use std::collections::BTreeMap;
use std::sync::Arc;

use fields::{head, hhea, os2};
use read_fonts::tables::gpos::Gpos;
use read_fonts::tables::gsub::Gsub;
use read_fonts::types::Tag;
use read_fonts::{FontData, FontRef, MinByteRange, ReadError, TableProvider};
use write_fonts::validate::Validate;
use write_fonts::{FontBuilder, FontWrite, dump_table, read};

use super::limits::MOST_BYTES;
use crate::error::{Result, bad_font, past_limit};

#[derive(Clone, Default)]
pub(crate) struct Tables(pub BTreeMap<Tag, Arc<[u8]>>);

impl<'a> TableProvider<'a> for &'a Tables {
    fn data_for_tag(&self, tag: Tag) -> Option<FontData<'a>> {
        self.0.get(&tag).map(|data| FontData::new(data))
    }
}

/// Hints, and other tables that describe the old outlines.
pub(crate) const STALE: [&[u8; 4]; 11] =
    [b"fpgm", b"prep", b"cvt ", b"hdmx", b"LTSH", b"VDMX", b"DSIG", b"gasp", b"cvar", b"TTFA", b"VTT "];

impl Tables {
    /// The tables of one face, as the file stores them.
    pub fn read(data: &[u8], face: u32) -> Result<Self> {
        let cut = || bad_font!("the file is cut short: its table directory is incomplete");
        let font = FontRef::from_index(data, face).map_err(|_| cut())?;
        let records = font.table_directory().table_records();
        if records.len() < usize::from(font.table_directory().num_tables()) {
            return Err(cut());
        }
        if records.iter().map(|record| u64::from(record.length())).sum::<u64>() > MOST_BYTES as u64 {
            return Err(past_limit!("its tables add up to more than the limit of {} MB", MOST_BYTES >> 20));
        }
        let mut tables = Self::default();
        for record in records {
            let (tag, start) = (record.tag(), record.offset() as usize);
            let table = data.get(start..).and_then(|rest| rest.get(..record.length() as usize));
            let table = table.ok_or_else(|| bad_font!("the file is cut short: its {tag} table runs past the end"))?;
            tables.0.insert(tag, table.into());
        }
        Ok(tables)
    }

    /// The file that holds these tables.
    pub fn assemble(&self) -> Vec<u8> {
        let mut builder = FontBuilder::new();
        for (&tag, data) in &self.0 {
            builder.add_raw(tag, &**data);
        }
        builder.build()
    }

    pub fn get(&self, tag: &[u8; 4]) -> Option<&[u8]> {
        self.0.get(&Tag::new(tag)).map(|data| &**data)
    }

    pub fn has(&self, tag: &[u8; 4]) -> bool {
        self.get(tag).is_some()
    }

    pub fn set(&mut self, tag: &[u8; 4], data: Vec<u8>) {
        self.0.insert(Tag::new(tag), data.into());
    }

    pub fn take(&mut self, tag: &[u8; 4]) -> Option<Arc<[u8]>> {
        self.0.remove(&Tag::new(tag))
    }

    /// A copy of a table that can be changed and [compiled](Self::compile) again, if the font has it.
    pub fn editable<'a, T: read::FontRead<'a, Args = ()> + read::TopLevelTable>(&'a self) -> Option<T> {
        T::read(read::FontData::new(self.0.get(&T::TAG)?)).ok()
    }

    /// An editable copy of a table that the font is known to have.
    pub fn required_editable<'a, T: read::FontRead<'a, Args = ()> + read::TopLevelTable>(&'a self) -> Result<T> {
        self.editable().ok_or_else(|| bad_font!("its {} table is malformed", T::TAG))
    }

    pub fn compile(&mut self, tag: &[u8; 4], table: &(impl FontWrite + Validate)) -> Result<()> {
        let data =
            dump_table(table).map_err(|cause| bad_font!("the {} table cannot be built: {cause}", Tag::new(tag)))?;
        self.set(tag, data);
        Ok(())
    }

    /// Overwrites 16-bit fields, given by their offsets. Fields past the table's end are left out.
    pub fn patch(&mut self, tag: &[u8; 4], fields: &[(usize, i32)]) {
        let Some(mut data) = self.get(tag).map(<[u8]>::to_vec) else { return };
        for &(offset, value) in fields {
            if let Some(field) = data.get_mut(offset..offset + 2) {
                field.copy_from_slice(&(value as u16).to_be_bytes());
            }
        }
        self.set(tag, data);
    }

    /// Overwrites bytes from an offset, if the table is long enough. Tells whether it is.
    pub fn overwrite(&mut self, tag: &[u8; 4], offset: usize, bytes: &[u8]) -> bool {
        let mut data = self.get(tag).unwrap_or_default().to_vec();
        let Some(field) = data.get_mut(offset..offset + bytes.len()) else { return false };
        field.copy_from_slice(bytes);
        self.set(tag, data);
        true
    }

    /// The signed 16-bit field at `offset`.
    pub fn field(&self, tag: &[u8; 4], offset: usize) -> Option<i16> {
        self.get(tag)?.get(offset..)?.first_chunk().map(|&bytes| i16::from_be_bytes(bytes))
    }

    /// Drops the optional tables that cannot be parsed, and names them.
    pub(crate) fn drop_malformed(&mut self) -> Vec<String> {
        let broken: Vec<Tag> = self.0.keys().copied().filter(|&tag| self.parse(tag).is_err()).collect();
        self.0.retain(|tag, _| !broken.contains(tag));
        broken.iter().map(Tag::to_string).collect()
    }

    /// Leaves out the parts of GDEF that cannot be read, as shapers do. Fonts from before 1998 have a shorter header,
    /// and so seem to have such a part.
    pub(crate) fn mend_gdef(&mut self) {
        let Ok(gdef) = (&*self).gdef() else { return };
        let has_bad_classes =
            [gdef.glyph_class_def(), gdef.mark_attach_class_def()].iter().flatten().any(Result::is_err);
        let has_bad_carets = gdef.lig_caret_list().is_some_and(|carets| carets.is_err());
        if (has_bad_classes || has_bad_carets)
            && let Some(readable) = self.editable::<write_fonts::tables::gdef::Gdef>()
        {
            // If it cannot be written either, it stays as it is and counts as flawed.
            self.compile(b"GDEF", &readable).ok();
        }
    }

    /// Gives the headers the constants that the format prescribes, and `OS/2` no later version than it has fields for.
    /// Desktop programs do not look at these, but browsers do.
    pub(crate) fn mend_headers(&mut self) {
        /// The size of each version of `OS/2`.
        const OS2_SIZES: [usize; 6] = [78, 86, 96, 96, 96, 100];
        /// The low half of `vhea`'s version 1.1.
        const VHEA_MINOR: i16 = 0x1000;
        // The versions, the magic number, and the formats of the glyphs and the metrics.
        self.patch(
            b"head",
            &[
                (head::MAJOR_VERSION, 1),
                (head::MAGIC_NUMBER, 0x5F0F),
                (head::MAGIC_NUMBER_LOW, 0x3CF5),
                (head::GLYPH_DATA_FORMAT, 0),
            ],
        );
        self.patch(b"hhea", &[(hhea::MAJOR_VERSION, 1), (hhea::METRIC_DATA_FORMAT, 0)]);
        let minor = self.field(b"vhea", hhea::MINOR_VERSION).filter(|&minor| minor == VHEA_MINOR).unwrap_or(0);
        self.patch(
            b"vhea",
            &[(hhea::MAJOR_VERSION, 1), (hhea::MINOR_VERSION, minor.into()), (hhea::METRIC_DATA_FORMAT, 0)],
        );
        if let Some((version, table)) = self.field(b"OS/2", os2::VERSION).zip(self.get(b"OS/2")) {
            let latest = OS2_SIZES.iter().rposition(|&size| size <= table.len()).unwrap_or(0);
            self.patch(b"OS/2", &[(os2::VERSION, i32::from(version).min(latest as i32))]);
        }
    }

    fn parse(&self, tag: Tag) -> Result<(), ReadError> {
        match &tag.to_be_bytes() {
            _ if self.0[&tag].is_empty() => Err(ReadError::OutOfBounds),
            b"GSUB" => parse_gsub(&self.gsub()?),
            b"GPOS" => parse_gpos(&self.gpos()?),
            b"GDEF" => whole(self.gdef()?.version().major == 1),
            b"name" => {
                let name = self.name()?;
                whole(name.name_record().len() == usize::from(name.count()))
            }
            b"OS/2" => whole(self.os2()?.version() <= 5 && self.0[&tag].len() >= 78),
            b"post" => whole(self.0[&tag].len() >= 32),
            b"kern" => self.kern()?.subtables().try_for_each(|subtable| subtable.map(drop)),
            b"BASE" => self.base().map(drop),
            b"COLR" => self.colr().map(drop),
            b"CPAL" => self.cpal().map(drop),
            b"morx" => self.morx().map(drop),
            b"kerx" => self.kerx().map(drop),
            b"vhea" => self.vhea().map(drop),
            b"vmtx" => whole(!self.vmtx()?.v_metrics().is_empty()),
            b"VORG" => self.vorg().map(drop),
            _ => Ok(()),
        }
    }
}

/// Whether a part of a table can be read to its end. The reader gives an empty list in place of one that is cut short.
pub(crate) fn is_whole<'a>(part: &impl MinByteRange<'a>) -> bool {
    part.min_table_bytes().len() == part.min_byte_range().len()
}

fn whole(condition: bool) -> Result<(), ReadError> {
    if condition { Ok(()) } else { Err(ReadError::OutOfBounds) }
}

/// Reads the lists of a layout table. Any may be absent. Shapers skip a damaged lookup, and so that is no cause.
macro_rules! parse_layout {
    ($name:ident, $table:ty) => {
        fn $name(table: &$table) -> Result<(), ReadError> {
            if !table.script_list_offset().is_null() {
                table.script_list()?;
            }
            if !table.feature_list_offset().is_null() {
                table.feature_list()?;
            }
            if !table.lookup_list_offset().is_null() {
                table.lookup_list()?;
            }
            whole(table.version().major == 1)
        }
    };
}
parse_layout!(parse_gsub, Gsub);
parse_layout!(parse_gpos, Gpos);

pub(crate) fn required<T>(tag: &str, table: Result<T, ReadError>) -> Result<T> {
    table.map_err(|cause| match cause {
        ReadError::TableIsMissing(missing) => bad_font!("the font has no {missing} table"),
        _ => bad_font!("the {tag} table is malformed"),
    })
}
