//! The glyphs as feature code knows them: their names, and what their characters say of them.

use std::collections::{BTreeMap, BTreeSet};

use read_fonts::TableProvider;
use read_fonts::collections::IntSet;
use read_fonts::types::GlyphId;
use unicode_bidi::{BidiClass, bidi_class};

use super::code::{first_word, is_in_name};
use super::scripts::{self, ScriptCode};
use crate::font::Font;
use crate::font::tables::Tables;

/// A glyph's class in GDEF.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::font) enum Category {
    Base,
    Ligature,
    Mark,
    Component,
}

impl Category {
    /// In the order of their numbers, from 1.
    pub const ALL: [Self; 4] = [Self::Base, Self::Ligature, Self::Mark, Self::Component];

    pub(super) fn of_gdef(number: u16) -> Option<Self> {
        Self::ALL.get(usize::from(number).checked_sub(1)?).copied()
    }

    pub fn named(name: &str) -> Option<Self> {
        Some(Self::ALL[["base", "ligature", "mark", "component"].iter().position(|&known| known == name)?])
    }
}

pub(in crate::font) fn is_combining(character: char) -> bool {
    bidi_class(character) == BidiClass::NSM
}

pub(super) struct FeatureGlyphs<'a> {
    pub font: &'a Font,
    /// Each glyph's own name, or an alias if the compiler cannot read that.
    pub names: Vec<String>,
    pub characters: BTreeMap<char, usize>,
}

/// The compiler allows fewer characters in a name than the specification does.
fn is_readable(name: &str) -> bool {
    (name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') || name == ".notdef")
        && name.chars().all(|character| character.is_ascii_alphanumeric() || "._-".contains(character))
}

impl<'a> FeatureGlyphs<'a> {
    pub fn new(font: &'a Font, count: usize) -> Self {
        let name =
            |(id, name): (usize, &String)| if is_readable(name) { name.clone() } else { format!("glyphfit.{id}") };
        let character = |(code, id)| Some((char::from_u32(code)?, id));
        Self {
            font,
            names: font.names[..count].iter().enumerate().map(name).collect(),
            characters: font.tables.characters(count).into_iter().filter_map(character).collect(),
        }
    }

    /// The code with an alias for each name that fontmake reads, but our compiler does not.
    pub fn aliased(&self, code: &str) -> String {
        let pairs = self.font.names.iter().zip(&self.names);
        let is_number = |name: &str| name.starts_with(|first: char| first.is_ascii_digit() || first == '-');
        let aliased = pairs.filter(|(name, alias)| name != alias && name.starts_with(is_in_name) && !is_number(name));
        let aliases: BTreeMap<&str, &str> = aliased.map(|(name, alias)| (name.as_str(), alias.as_str())).collect();
        let (mut text, mut rest) = (String::new(), code);
        while let Some(word) = first_word(rest) {
            text += aliases.get(word).unwrap_or(&word);
            rest = &rest[word.len()..];
        }
        text
    }

    pub fn name(&self, id: usize) -> String {
        format!("\\{}", self.names[id])
    }

    pub fn list(&self, ids: impl IntoIterator<Item = usize>) -> String {
        ids.into_iter().map(|id| self.name(id)).collect::<Vec<_>>().join(" ")
    }

    /// The scripts that have a character of their own in the font.
    pub fn scripts(&self) -> BTreeSet<ScriptCode> {
        let users = self.characters.keys().map(|&character| scripts::using(character));
        users.filter(|scripts| scripts.len() == 1).flatten().collect()
    }

    /// The glyphs of each class that `classes_of` puts characters in. A glyph that GSUB makes of them is in that class
    /// too, unless characters of no class are enough to make it.
    pub fn classify<Class: Ord>(
        &self,
        substitutions: &Tables,
        classes_of: impl Fn(char) -> Vec<Class>,
    ) -> BTreeMap<Class, BTreeSet<usize>> {
        let (mut neutral, mut classes) = (BTreeSet::new(), BTreeMap::<Class, BTreeSet<usize>>::new());
        for (&character, &id) in &self.characters {
            let of_character = classes_of(character);
            neutral.extend(of_character.is_empty().then_some(id));
            of_character.into_iter().for_each(|class| _ = classes.entry(class).or_default().insert(id));
        }
        let neutral = self.closure(substitutions, &neutral);
        for members in classes.values_mut() {
            let reached = self.closure(substitutions, &(&*members | &neutral));
            members.extend(reached.difference(&neutral));
        }
        classes
    }

    /// These glyphs, and all that GSUB can make of them.
    fn closure(&self, substitutions: &Tables, glyphs: &BTreeSet<usize>) -> BTreeSet<usize> {
        let mut reached: IntSet<GlyphId> = glyphs.iter().map(|&id| GlyphId::new(id as u32)).collect();
        if let Ok(gsub) = substitutions.gsub() {
            let lookups = gsub.collect_lookups(&IntSet::all()).unwrap_or_default();
            // What was reached before a damaged lookup still counts.
            gsub.closure_glyphs_with_num_glyphs(&lookups, &mut reached, self.names.len() as u32).ok();
        }
        reached.iter().map(|id| id.to_u32() as usize).collect()
    }
}
