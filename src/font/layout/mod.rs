//! Builds GSUB, GPOS and GDEF. What a source gives as data is written as feature code, and `fea-rs` compiles that
//! together with the source's own.

mod context;
pub(crate) mod kerning;
pub(super) mod marks;
pub(super) mod points;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use fea_rs::compile::{NopFeatureProvider, NopVariationInfo};
use fea_rs::parse::{SourceLoadError, SourceResolver};
use fea_rs::{Compiler, GlyphMap};
use kerning::Kerning;
use marks::Anchors;
use unicode_bidi::{BidiClass, bidi_class};
use unicode_script::UnicodeScript;

use super::Font;
use super::loss::Losses;
use super::name_table::NameTable;
use super::tables::Tables;
use crate::error::{Result, bad_font};

/// What a source says of layout.
#[derive(Default)]
pub(super) struct Layout {
    /// Feature code, with its included files in place.
    pub code: String,
    pub kerning: Kerning,
    pub anchors: Anchors,
    /// The two glyphs of each ligature, and then the ligature.
    pub ligatures: Vec<[usize; 3]>,
}

/// The glyphs as feature code knows them.
struct FeatureGlyphs {
    names: Vec<String>,
    is_leftward: Vec<bool>,
    is_mark: Vec<bool>,
}

pub(super) fn is_combining(character: char) -> bool {
    bidi_class(character) == BidiClass::NSM
}

impl FeatureGlyphs {
    fn new(font: &Font, count: usize, anchors: &Anchors) -> Self {
        let is_plain = |name: &str| {
            !name.starts_with(|c: char| c.is_ascii_digit() || c == '-')
                && name.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
        };
        let name = |(id, name): (usize, &String)| if is_plain(name) { name.clone() } else { format!("glyphfit.{id}") };
        let characters = font.first_characters();
        let ids: BTreeMap<&str, usize> = font.names[..count].iter().map(String::as_str).zip(0..).collect();
        // A variant or a ligature runs the way that its first letter does.
        let letter =
            |id: usize| characters[id].or_else(|| characters[*ids.get(font.names[id].split(['.', '_']).next()?)?]);
        let is_leftward = |id: usize| letter(id).is_some_and(|c| matches!(bidi_class(c), BidiClass::R | BidiClass::AL));
        Self {
            names: font.names[..count].iter().enumerate().map(name).collect(),
            is_leftward: (0..count).map(is_leftward).collect(),
            is_mark: (0..count).map(|id| anchors.is_mark(id, characters[id])).collect(),
        }
    }

    fn list(&self, ids: &[usize]) -> String {
        ids.iter().map(|&id| format!("\\{}", self.names[id])).collect::<Vec<_>>().join(" ")
    }
}

/// A feature with a lookup for each list of rules, or nothing if there are none.
fn feature(tag: &str, lookups: impl Iterator<Item = String>) -> String {
    let lookups: String = lookups
        .enumerate()
        .map(|(k, rules)| format!("lookup glyphfit_{tag}{k} {{\n{rules}}} glyphfit_{tag}{k};\n"))
        .collect();
    if lookups.is_empty() { lookups } else { format!("feature {tag} {{\n{lookups}}} {tag};\n") }
}

/// A script's tags, with the one to declare first.
fn script_tags(character: char) -> Vec<String> {
    let tag = character.script().short_name().to_lowercase();
    let other = match &*tag {
        "zyyy" | "zinh" | "zzzz" => return vec![],
        "hira" => "kana",
        "laoo" => "lao",
        "nkoo" => "nko",
        "vaii" => "vai",
        "yiii" => "yi",
        "beng" => "bng2",
        "deva" => "dev2",
        "gujr" => "gjr2",
        "guru" => "gur2",
        "knda" => "knd2",
        "mlym" => "mlm2",
        "mymr" => "mym2",
        "orya" => "ory2",
        "taml" => "tml2",
        "telu" => "tel2",
        _ => return vec![tag],
    };
    vec![other.into(), tag]
}

/// The code without comments, but with a word in the place of one that asks for generated rules.
pub(super) fn uncommented(code: &str) -> String {
    let line = |line: &str| {
        let mut is_quoted = false;
        let comment = line.find(|c| {
            is_quoted ^= c == '"';
            c == '#' && !is_quoted
        });
        let (kept, comment) = line.split_at(comment.unwrap_or(line.len()));
        format!("{kept}{}\n", if comment.starts_with(AUTOMATIC) { AUTOMATIC } else { "" })
    };
    code.lines().map(line).collect()
}

/// The comment with which font editors mark the place for generated rules.
const AUTOMATIC: &str = "# Automatic Code";

/// Whether the code has a block, such as `feature kern`, that is meant to be all there is of it.
fn defines(code: &str, kind: &str, tag: &str) -> bool {
    let body = |(at, _): (usize, &str)| {
        let rest = code[at + kind.len()..].trim_start().strip_prefix(tag)?.trim_start();
        let rest = rest.strip_prefix("useExtension").unwrap_or(rest).trim_start().strip_prefix('{')?;
        let is_end = |&(end, _): &(usize, &str)| {
            rest[end + 1..].trim_start().strip_prefix(tag).is_some_and(|after| after.trim_start().starts_with(';'))
        };
        Some(&rest[..rest.match_indices('}').find(is_end)?.0])
    };
    let bodies: Vec<&str> = code.match_indices(kind).filter_map(body).collect();
    !bodies.is_empty() && !bodies.iter().any(|body| body.contains(AUTOMATIC))
}

/// The code with every script of the font declared. Shapers do not all fall back on the default one.
fn with_scripts(code: &str, font: &Font) -> String {
    let (mut declared, mut rest) = (vec![], String::new());
    for statement in code.split_inclusive(';') {
        match statement.trim_end_matches(';').split_whitespace().collect::<Vec<_>>()[..] {
            ["languagesystem", script, language] => declared.push((script.to_owned(), language.to_owned())),
            _ => rest += statement,
        }
    }
    let characters = font.tables.characters(font.len()).into_keys().filter_map(char::from_u32);
    let examples: BTreeMap<&str, char> =
        characters.map(|character| (character.script().short_name(), character)).collect();
    let scripts: BTreeSet<Vec<String>> = examples.into_values().map(script_tags).chain([vec!["DFLT".into()]]).collect();
    for tags in scripts {
        if !declared.iter().any(|(script, _)| tags.contains(script)) {
            declared.extend(tags.first().map(|tag| (tag.clone(), "dflt".into())));
        }
    }
    declared.sort_by_key(|(script, language)| (script != "DFLT", script == "DFLT" && language != "dflt"));
    declared.iter().map(|(script, language)| format!("languagesystem {script} {language};\n")).collect::<String>()
        + &rest
}

struct OneFile(Arc<str>);

impl SourceResolver for OneFile {
    fn get_contents(&self, path: &Path) -> std::result::Result<Arc<str>, SourceLoadError> {
        (path == Path::new(FILE))
            .then(|| self.0.clone())
            .ok_or_else(|| SourceLoadError::new(path.into(), "it was not found"))
    }
}

const FILE: &str = "features.fea";

fn compile(code: String, glyphs: &FeatureGlyphs) -> std::result::Result<Vec<u8>, String> {
    let map = GlyphMap::new(glyphs.names.iter().map(String::as_str)).map_err(|cause| cause.to_string())?;
    let run = || {
        Compiler::<NopFeatureProvider, NopVariationInfo>::new(FILE, &map)
            .with_resolver(OneFile(code.into()))
            .compile_binary()
    };
    let compiled =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).map_err(|_| "the compiler failed".to_owned())?;
    compiled.map_err(|error| {
        let is_error = |message: &&fea_rs::Diagnostic| message.is_error();
        let first = error.diagnostics().and_then(|found| found.diagnostics().iter().find(is_error));
        first.map_or(error.to_string(), |message| message.text().to_owned())
    })
}

impl Layout {
    fn generated(&self, code: &str, glyphs: &FeatureGlyphs) -> Result<String> {
        let mut text = code.to_owned();
        if !defines(code, "feature", "kern") && !self.kerning.pairs.is_empty() {
            text += &self.kerning.feature(glyphs)?;
        }
        let rules: String = self
            .ligatures
            .iter()
            .map(|[a, b, both]| format!("sub {} by {};\n", glyphs.list(&[*a, *b]), glyphs.list(&[*both])))
            .collect();
        // A second pass joins a ligature with the next letter, as in ffi.
        text += &feature("liga", std::iter::repeat_n(rules, 2).filter(|rules| !rules.is_empty()));
        Ok(text + &self.anchors.code(glyphs, &|kind, tag| !defines(code, kind, tag)))
    }

    /// Adds the tables for the first `count` glyphs of the font, and gives the warnings.
    pub fn add_to(&self, font: &mut Font, count: usize) -> Result<Vec<String>> {
        let (glyphs, mut warnings) = (FeatureGlyphs::new(font, count, &self.anchors), vec![]);
        let attempt = |code: &str| -> Result<_> {
            let text = self.generated(code, &glyphs)?;
            Ok(if text.trim().is_empty() { Ok(vec![]) } else { compile(with_scripts(&text, font), &glyphs) })
        };
        let compiled = match attempt(&self.code)? {
            Err(cause) if !self.code.trim().is_empty() => {
                warnings.push(format!("its feature code does not compile, and was left out: {cause}"));
                attempt("")?
            }
            compiled => compiled,
        };
        let compiled =
            compiled.map_err(|cause| bad_font!("its kerning, anchors or ligatures cannot be compiled: {cause}"))?;
        let Ok(mut tables) = Tables::read(&compiled, 0) else { return Ok(warnings) };
        let mut names = NameTable::of(&font.tables);
        names.records.extend(NameTable::of(&tables).records);
        names.store(&mut font.tables)?;
        tables.take(b"name");
        // The compiler adds this one of its own accord.
        tables.take(b"maxp");
        for tag in [b"GSUB", b"GPOS", b"GDEF", b"BASE", b"STAT"] {
            tables.take(tag).into_iter().for_each(|table| font.tables.set(tag, table.to_vec()));
        }
        context::update(&mut font.tables);
        warnings.lost("the values that its feature code gives for these tables were left out", tables.0.keys());
        Ok(warnings)
    }
}
