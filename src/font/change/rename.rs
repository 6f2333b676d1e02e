//! Gives a font another family or style name.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::font::info::{FAMILY_NAMES, Info, id};
use crate::font::tables::cmap;
use crate::font::tables::name::{ENGLISH, Key, MAC, NameTable, WINDOWS};
use crate::font::{Font, build, names};

/// The entries that every installed font has.
const REQUIRED_NAMES: [u16; 6] = [id::FAMILY, id::STYLE, id::UNIQUE, id::FULL, id::VERSION, id::POSTSCRIPT];
/// The entries of the `name` table that name the style alone.
pub(crate) const STYLE_NAMES: [u16; 3] = [id::STYLE, id::TYPOGRAPHIC_STYLE, id::WWS_STYLE];

impl Font {
    pub fn rename_family(&mut self, family: &str) -> Result<()> {
        let family = family.trim();
        if !(1..=200).contains(&family.len()) || family.contains(char::is_control) {
            return Err(Error::Options("the family name must be one line of 1 to 200 bytes".into()));
        }
        let old = self.info();
        let mut info = Info { family: family.into(), entries: Default::default(), ..old.clone() };
        // The links between regular, bold and italic stay as they were.
        info.entries.extend(old.entries.get(&id::STYLE).map(|style| (id::STYLE, style.clone())));
        for id in [id::FAMILY, id::TYPOGRAPHIC_FAMILY, id::COMPATIBLE_FULL, id::WWS_FAMILY] {
            let rest = old.entries.get(&id).and_then(|name| name.strip_prefix(&old.family));
            info.entries.extend(rest.map(|rest| (id, format!("{family}{rest}"))));
        }
        self.replace_names(&info, &FAMILY_NAMES)?;
        self.is_renamed = true;
        self.note_renaming();
        Ok(())
    }

    pub fn set_postscript_name(&mut self, name: &str) -> Result<()> {
        if name != names::postscript(name) {
            return Err(Error::Options(
                "a PostScript name has 1 to 63 ASCII characters, with no space and none of [](){}<>/%".into(),
            ));
        }
        let mut info = self.info();
        info.entries.insert(id::POSTSCRIPT, name.into());
        self.replace_names(&info, &[id::POSTSCRIPT])?;
        self.note_renaming();
        Ok(())
    }

    fn note_renaming(&mut self) {
        let info = self.info();
        self.ufo.iter_mut().for_each(|ufo| Arc::make_mut(ufo).renamed = Some(info.clone()));
    }

    /// Replaces these entries, in all languages, with those of `info`. All other records stay as they are stored.
    pub fn replace_names(&mut self, info: &Info, ids: &[u16]) -> Result<()> {
        let mut table = NameTable::of(&self.tables);
        // The new names go to each platform that had the old ones.
        let home = |key: &Key| match (key.platform, key.encoding) {
            (WINDOWS, 0 | 1 | 10) => Some(Key { language: ENGLISH, ..*key }),
            (0, _) | (MAC, 0) => Some(Key { language: 0, ..*key }),
            _ => None,
        };
        let mut homes: Vec<Key> = table.records.keys().filter(|key| key.id == id::FAMILY).filter_map(home).collect();
        homes.extend(homes.iter().all(|key| key.platform != WINDOWS).then_some(Key::english(id::FAMILY)));
        table.records.retain(|key, _| !ids.contains(&key.id));
        for (id, text) in build::name_entries(info).into_iter().filter(|(id, _)| ids.contains(id)) {
            for &home in &homes {
                table.set(Key { id, ..home }, &text);
            }
        }
        table.store(&mut self.tables)
    }

    /// Adds the names that Windows needs to install a font. Many web fonts have been stripped of them.
    pub fn complete_names(&mut self) -> Result<()> {
        let mut table = NameTable::of(&self.tables);
        let on_windows = |id: u16| {
            table.records.iter().find(|(key, text)| key.platform == WINDOWS && key.id == id && !text.is_empty())
        };
        let missing = Vec::from_iter(REQUIRED_NAMES.into_iter().filter(|&id| on_windows(id).is_none()));
        if missing.is_empty() {
            return Ok(());
        }
        let is_symbol = cmap::is_symbol(&self.tables.characters(self.len()));
        let encoding = on_windows(id::FAMILY).map(|(key, _)| key.encoding).filter(|&encoding| encoding <= 1);
        let encoding = encoding.unwrap_or(u16::from(!is_symbol));
        for (id, text) in
            build::name_entries(&self.info_with_family()).into_iter().filter(|(id, _)| missing.contains(id))
        {
            table.set(Key { encoding, ..Key::english(id) }, &text);
        }
        table.store(&mut self.tables)
    }

    /// Its info. If it has no family name, that is taken from another name, so that two such fonts do not clash.
    fn info_with_family(&self) -> Info {
        let mut info = self.info();
        if [id::FAMILY, id::TYPOGRAPHIC_FAMILY].iter().all(|id| !info.entries.contains_key(id))
            && let Some(name) = info.entries.get(&id::POSTSCRIPT).or(info.entries.get(&id::FULL))
        {
            info.family = name.split('-').next().unwrap_or(name).into();
        }
        info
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

    /// Its warnings, for a user who is about to modify it.
    pub fn warnings_if_modified(&self) -> Vec<String> {
        let reserved =
            "its licence mentions a Reserved Font Name, which a modified font may not keep; give --family-name";
        self.warnings
            .iter()
            .cloned()
            .chain((!self.is_renamed && self.has_reserved_name()).then(|| reserved.into()))
            .collect()
    }
}
