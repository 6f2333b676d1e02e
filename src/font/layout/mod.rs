//! Builds GSUB, GPOS and GDEF. What a source gives as data is written as feature code, as ufo2ft's feature writers do
//! it, and `fea-rs` compiles that together with the source's own code.

pub(super) mod anchors;
pub(crate) mod attachments;
pub(super) mod code;
mod compile;
pub(super) mod deltas;
mod glyphs;
pub(crate) mod kerning;
mod max_context;
pub(super) mod positioning;
mod scripts;
pub(super) mod stored_pairs;
mod subtables;
pub(crate) mod validate;
pub(super) mod writers;

use std::collections::BTreeMap;
use std::sync::OnceLock;

use code::FeatureFile;
use glyphs::FeatureGlyphs;
pub(super) use glyphs::{Category, is_combining};
use kerning::Kerning;
use kurbo::Point;
use writers::{Writer, WriterKind};

use super::Font;
use super::info::FAMILY_NAMES;
use super::loss::Losses;
use super::tables::Tables;
use super::tables::name::NameTable;
use crate::error::{Result, bad_font};

/// What a source says of layout.
pub(crate) struct Layout {
    /// Feature code with its included files in place, or why they could not be put there.
    pub(super) code: compile::Outcome<String>,
    pub(super) kerning: Kerning,
    /// The anchors of each glyph.
    pub(super) anchors: Vec<Vec<NamedAnchor>>,
    /// The classes that the source gives, if it gives any.
    pub(super) categories: Option<BTreeMap<usize, Category>>,
    /// The writers that turn all this into rules, in order.
    pub(super) writers: Vec<Writer>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct NamedAnchor {
    pub name: String,
    pub at: Point,
    /// Lines of feature code that say where a contextual anchor applies.
    pub context: Option<String>,
}

/// Some glyphs, and the one that replaces them.
pub(crate) struct Ligature {
    pub parts: Vec<usize>,
    pub whole: usize,
}

/// The tables that layout compiles to, and what was left out of them.
pub(crate) struct CompiledLayout {
    tables: Tables,
    warnings: Vec<String>,
}

/// A UFO's layout. Only a binary font needs it compiled, and all copies of the font share that work.
pub(crate) struct PendingLayout {
    layout: Layout,
    compiled: OnceLock<CompiledLayout>,
}

impl From<Layout> for PendingLayout {
    fn from(layout: Layout) -> Self {
        Self { layout, compiled: OnceLock::new() }
    }
}

impl Font {
    /// Adds the tables of the layout that is still to be compiled.
    pub fn add_layout(&mut self, warnings: &mut Vec<String>) -> Result<()> {
        let Some(pending) = self.pending_layout.take() else { return Ok(()) };
        let compiled = match pending.compiled.get() {
            Some(compiled) => compiled,
            None => {
                let exported = (0..self.len()).filter(|&id| self.is_exported(id)).count();
                let compiled = pending.layout.compile(self, exported)?;
                pending.compiled.get_or_init(|| compiled)
            }
        };
        compiled.add_to(self, warnings)?;
        // The layout is that of the UFO as it was read.
        let shifts = self.ufo.as_ref().map(|source| &source.shifts).filter(|shifts| !shifts.is_empty());
        shifts.map_or(Ok(()), |shifts| anchors::shift(&mut self.tables, shifts))
    }
}

impl Layout {
    /// The layout of a font that has pairs and ligatures, but no feature code to declare its scripts.
    pub fn of_pairs(font: &Font, kerning: Kerning, ligatures: &[Ligature]) -> Self {
        let glyphs = FeatureGlyphs::new(font, font.len());
        let rule = |ligature: &Ligature| {
            format!("sub {} by {};\n", glyphs.list(ligature.parts.iter().copied()), glyphs.name(ligature.whole))
        };
        let rules: String = ligatures.iter().map(rule).collect();
        let mut code = String::new();
        if !rules.is_empty() {
            // Not every shaper falls back on the default script.
            let tags = glyphs.scripts().into_iter().flat_map(scripts::tags).filter(|tag| tag != scripts::DEFAULT_TAG);
            for tag in [scripts::DEFAULT_TAG.into()].into_iter().chain(tags) {
                code += &format!("languagesystem {tag} dflt;\n");
            }
            // A second pass joins a ligature with the next letter, as in ffi.
            code += &format!("feature liga {{ lookup one {{\n{rules}}} one; lookup two {{\n{rules}}} two; }} liga;\n");
        }
        let writer = Writer { ignores_marks: false, ..Writer::new(WriterKind::Kern) };
        Self { code: Ok(code), kerning, anchors: vec![], categories: None, writers: vec![writer] }
    }

    /// Compiles the tables for the first `count` glyphs of the font.
    pub fn compile(&self, font: &Font, count: usize) -> Result<CompiledLayout> {
        let glyphs = FeatureGlyphs::new(font, count);
        let compiled = self.code.clone().and_then(|code| self.compile_with(&glyphs.aliased(&code), &glyphs));
        compiled.map_err(|cause| bad_font!("its features, kerning or anchors do not compile: {cause}"))
    }

    fn compile_with(&self, code: &str, glyphs: &FeatureGlyphs) -> compile::Outcome<CompiledLayout> {
        let first_pass = compile::first_pass(code, glyphs)?;
        let mut file = FeatureFile::of(&first_pass.tree);
        // A GDEF block without classes hides the source's from the other writers, unless they are put into it first.
        let is_gdef_first = self.writers.first().is_some_and(|writer| writer.kind == WriterKind::Gdef);
        let given = if is_gdef_first || !file.has_gdef() { self.categories.as_ref() } else { None };
        let categories = first_pass.categories.as_ref().or(given);
        let substitutions = if first_pass.tables.has(b"GSUB") { &first_pass.tables } else { &glyphs.font.tables };
        let source = writers::WriterInput { layout: self, glyphs, categories, substitutions };
        let mut warnings = source.write(&mut file)?;
        let tables = compile::tables(&file.text(), glyphs)?;
        let is_kept = |tag: &[u8; 4]| KEPT.contains(&tag) || tag == b"name";
        let others = tables.0.keys().filter(|tag| !is_kept(&tag.to_be_bytes()));
        warnings.lost("the values that its feature code gives for these tables were left out", others);
        Ok(CompiledLayout { tables, warnings })
    }
}

/// The tables that are taken from the compiler as they are.
const KEPT: [&[u8; 4]; 5] = [b"GSUB", b"GPOS", b"GDEF", b"BASE", b"STAT"];

impl CompiledLayout {
    pub fn add_to(&self, font: &mut Font, warnings: &mut Vec<String>) -> Result<()> {
        warnings.extend(self.warnings.iter().cloned());
        if self.tables.has(b"name") {
            let mut added = NameTable::of(&self.tables).records;
            // A new name was asked for after the code was written.
            let is_renamed = font.ufo.as_ref().is_some_and(|source| source.renamed.is_some());
            added.retain(|key, _| !(is_renamed && FAMILY_NAMES.contains(&key.id)));
            let mut names = NameTable::of(&font.tables);
            names.records.extend(added);
            names.store(&mut font.tables)?;
        }
        for tag in KEPT {
            self.tables.get(tag).into_iter().for_each(|table| font.tables.set(tag, table.to_vec()));
        }
        if KEPT.iter().any(|tag| self.tables.has(tag)) {
            max_context::update(&mut font.tables);
        }
        Ok(())
    }
}
