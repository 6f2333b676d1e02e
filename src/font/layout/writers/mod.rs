//! The feature writers. Each follows the one of that name in ufo2ft, so that a font shapes as fontmake's build does.

mod anchors;
mod contexts;
mod cursive;
mod gdef;
mod kern;
mod kern_lookups;
mod marks;

use std::collections::{BTreeMap, BTreeSet};

use kurbo::Point;

use super::Layout;
use super::code::{FeatureFile, NewFeature};
use super::compile::Outcome;
use super::glyphs::{Category, FeatureGlyphs};
use super::scripts::{self, ScriptCode};
use crate::font::loss::Losses;
use crate::font::tables::Tables;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::font) enum WriterKind {
    Cursive,
    Kern,
    Mark,
    Gdef,
}

impl WriterKind {
    /// In the order in which they run, unless the source gives another.
    pub const ALL: [Self; 4] = [Self::Cursive, Self::Kern, Self::Mark, Self::Gdef];

    /// What it can write, in the order in which it does.
    fn features(self) -> &'static [&'static str] {
        match self {
            Self::Cursive => &["curs"],
            Self::Kern => &["kern", "dist"],
            Self::Mark => &["abvm", "blwm", "mark", "mkmk"],
            Self::Gdef => &[gdef::CLASSES, gdef::CARETS],
        }
    }
}

/// A writer with its options.
#[derive(Clone, Debug)]
pub(in crate::font) struct Writer {
    pub kind: WriterKind,
    pub features: Vec<&'static str>,
    /// Whether it adds to the features that the code has. If not, it leaves those alone unless they have a marker.
    pub appends: bool,
    /// Kerning and anchors are rounded to multiples of this.
    pub quantum: f64,
    /// Whether letters are kerned across the marks between them.
    pub ignores_marks: bool,
    /// Whether classes that share no mark share a lookup.
    pub groups_mark_classes: bool,
}

impl Writer {
    pub fn new(kind: WriterKind) -> Self {
        let features = kind.features().to_vec();
        Self { kind, features, appends: false, quantum: 1.0, ignores_marks: true, groups_mark_classes: false }
    }

    /// Halves are rounded up, as OpenType asks.
    pub fn round(&self, value: f64) -> i16 {
        let half_up = |value: f64| (value + 0.5).floor();
        half_up(self.quantum * half_up(value / self.quantum)) as i16
    }

    fn anchor(&self, at: Option<Point>) -> String {
        at.map_or("<anchor NULL>".into(), |at| format!("<anchor {} {}>", self.round(at.x), self.round(at.y)))
    }
}

/// What the writers read.
pub(super) struct WriterInput<'a> {
    pub layout: &'a Layout,
    pub glyphs: &'a FeatureGlyphs<'a>,
    /// The classes by the code's GDEF block if it has one, and else by the source.
    pub categories: Option<&'a BTreeMap<usize, Category>>,
    /// Tables whose GSUB tells the script of glyphs that have no character.
    pub substitutions: &'a Tables,
}

/// What a writer made, and what that means for others.
#[derive(Default)]
struct Generated {
    classes: String,
    features: Vec<NewFeature>,
    /// The glyphs that became marks.
    marks: BTreeSet<usize>,
    /// The scripts that got kerning.
    kerned: BTreeSet<ScriptCode>,
    /// The scripts whose characters got anchors for marks.
    marked: BTreeSet<ScriptCode>,
    /// The features that would have got kerning, had the code not defined them.
    overruled: Vec<&'static str>,
}

/// A lookup that lies outside any feature.
struct NamedLookup {
    name: String,
    rules: String,
}

impl NamedLookup {
    fn new(file: &mut FeatureFile, rules: String) -> Self {
        Self { name: file.new_name("glyphfit"), rules }
    }

    fn definition(&self) -> String {
        format!("lookup {0} {{\n{1}}} {0};\n", self.name, self.rules)
    }

    fn reference(&self) -> String {
        format!("lookup {};\n", self.name)
    }
}

impl WriterInput<'_> {
    /// Adds what each writer makes to the code, and gives the warnings.
    pub fn write(&self, file: &mut FeatureFile) -> Outcome<Vec<String>> {
        let mut all = Generated::default();
        for writer in &self.layout.writers {
            let is_wanted = |tag: &&str| writer.appends || !file.is_complete(tag);
            let tags: Vec<&'static str> = writer.features.iter().copied().filter(is_wanted).collect();
            let written = match writer.kind {
                WriterKind::Kern => kern::write(self, writer, &tags, file)?,
                _ if tags.is_empty() => continue,
                WriterKind::Cursive => cursive::write(self, writer, file),
                WriterKind::Mark => marks::write(self, writer, &tags, file),
                WriterKind::Gdef => gdef::write(self, writer, file),
            };
            file.insert(written.classes, &written.features, !writer.appends);
            all.marks.extend(written.marks);
            all.kerned.extend(written.kerned);
            all.marked.extend(written.marked);
            all.overruled.extend(written.overruled);
        }
        let mut warnings = vec![];
        self.warn_of_traps(&all, file, &mut warnings);
        Ok(warnings)
    }

    /// Names what the source seems to ask for, but fontmake does not give it either.
    fn warn_of_traps(&self, written: &Generated, file: &FeatureFile, warnings: &mut Vec<String>) {
        warnings.lost(
            "as in fontmake's build, its kerning was left out of these features, which its code has with no \
             \"# Automatic Code\"",
            &written.overruled,
        );
        let declared = declared_scripts(file);
        let kerned_only = written.kerned.intersection(&written.marked).filter(|script| !declared.contains(*script));
        warnings.lost(
            "as in fontmake's build, marks are not placed in these kerned scripts, which need a languagesystem",
            kerned_only.flat_map(|&script| scripts::tags(script)),
        );
        if self.categories.is_some() || self.layout.categories.is_some() {
            return;
        }
        let font = self.glyphs.font;
        let spacing = self.glyphs.characters.iter().filter(|&(&character, &id)| {
            written.marks.contains(&id) && font.advances[id] > 0 && !super::is_combining(character)
        });
        warnings.lost(
            "as in fontmake's build, these glyphs are marks by their anchors and lose their advances, unless \
             public.openTypeCategories says otherwise",
            spacing.map(|(_, &id)| &font.names[id]),
        );
        let kerned = self.layout.kerning.sides.iter().flatten().flat_map(|side| side.glyphs());
        warnings.lost(
            "as in fontmake's build, these marks are not kerned unless public.openTypeCategories names them",
            kerned.filter(|id| written.marks.contains(id) && !written.kerned.is_empty()).map(|&id| &font.names[id]),
        );
    }

    fn is(&self, id: usize, category: Category) -> bool {
        self.categories.is_some_and(|categories| categories.get(&id) == Some(&category))
    }

    /// Whether a glyph is in this class, or else no glyph has a class.
    fn may_be(&self, id: usize, category: Category) -> bool {
        self.categories.is_none() || self.is(id, category)
    }

    fn classify<Class: Ord>(&self, classes_of: impl Fn(char) -> Vec<Class>) -> BTreeMap<Class, BTreeSet<usize>> {
        self.glyphs.classify(self.substitutions, classes_of)
    }
}

fn declared_scripts(file: &FeatureFile) -> BTreeSet<ScriptCode> {
    file.language_systems.iter().filter_map(|system| scripts::of_tag(&system.script)).collect()
}
