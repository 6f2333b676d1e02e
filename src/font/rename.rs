//! Gives a font another family or style name.

use std::sync::Arc;

use read_fonts::TableProvider;
use write_fonts::from_obj::ToOwnedTable;
use write_fonts::tables::name::Name;

use super::info::{Info, id};
use super::{Font, build};
use crate::error::{Error, Result};

/// The entries of the `name` table that spell out the family or the style.
const NAMING: [u16; 12] = [1, 2, 3, 4, 6, 16, 17, 18, 20, 21, 22, 25];

impl Font {
    pub fn rename_family(&mut self, family: &str) -> Result<()> {
        let family = family.trim();
        if !(1..=200).contains(&family.len()) || family.contains(char::is_control) {
            return Err(Error::Options("the family name must be one line of 1 to 200 bytes".into()));
        }
        let old = self.info();
        let mut info = Info { family: family.into(), entries: Default::default(), ..old.clone() };
        // The links between regular, bold and italic stay as they were.
        if let Some((rest, style)) = old
            .entries
            .get(&id::FAMILY)
            .and_then(|name| name.strip_prefix(&old.family))
            .zip(old.entries.get(&id::STYLE))
        {
            info.entries.extend([(id::FAMILY, format!("{family}{rest}")), (id::STYLE, style.clone())]);
        }
        self.replace_names(&info)?;
        let info = self.info();
        self.ufo.iter_mut().for_each(|ufo| Arc::make_mut(ufo).renamed = Some(info.clone()));
        Ok(())
    }

    /// Replaces the naming entries, in all languages, with those of `info`. All others stay.
    pub(super) fn replace_names(&mut self, info: &Info) -> Result<()> {
        let mut name: Name = (&self.tables).name().map(|name| name.to_owned_table()).unwrap_or_default();
        // A text in a legacy CJK encoding cannot be decoded here, and so cannot be written again.
        let legacy = |platform: u16, encoding: u16| !matches!((platform, encoding), (0, _) | (1, 0) | (3, 0 | 1 | 10));
        name.name_record.retain(|record| {
            !NAMING.contains(&record.name_id.to_u16()) && !legacy(record.platform_id, record.encoding_id)
        });
        name.name_record.extend(
            build::name(info).name_record.into_iter().filter(|record| NAMING.contains(&record.name_id.to_u16())),
        );
        name.name_record.sort();
        name.name_record
            .dedup_by_key(|record| (record.platform_id, record.encoding_id, record.language_id, record.name_id));
        self.tables.compile(b"name", &name)
    }

    /// Whether the copyright or licence text reserves a font name.
    pub fn has_reserved_name(&self) -> bool {
        let entries = self.info().entries;
        let texts = [id::COPYRIGHT, id::TRADEMARK, 10, id::LICENCE].into_iter().filter_map(|id| entries.get(&id));
        let reserves = |text: &String| {
            let spaced = text.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ");
            // The Open Font License's own text defines and mentions the term in every font.
            let mentions = ["\"reserved font name\" refers", "use the reserved font name(s)", "no reserved font name"];
            mentions.iter().fold(spaced, |text, mention| text.replace(mention, "")).contains("reserved font name")
        };
        texts.chain(&self.postscript.notice).chain(&self.postscript.copyright).any(reserves)
    }
}
