//! Runs `fea-rs` on feature code.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use fea_rs::compile::{Compilation, NopFeatureProvider, NopVariationInfo, compile, validate};
use fea_rs::parse::{SourceLoadError, SourceResolver};
use fea_rs::{DiagnosticSet, GlyphMap, Opts, ParseTree};

use super::glyphs::{Category, FeatureGlyphs};
use super::subtables;
use crate::font::tables::Tables;
use crate::font::tables::name::NameTable;

/// The error is the cause, in words.
pub(super) type Outcome<T> = Result<T, String>;

const FILE: &str = "features.fea";
const FAILED: &str = "the compiler failed";

struct OneFile(Arc<str>);

impl SourceResolver for OneFile {
    fn get_contents(&self, path: &Path) -> Result<Arc<str>, SourceLoadError> {
        (path == Path::new(FILE))
            .then(|| self.0.clone())
            .ok_or_else(|| SourceLoadError::new(path.into(), "it was not found"))
    }
}

/// What the writers need to know of a source's own code.
pub(super) struct FirstPass {
    pub tree: ParseTree,
    /// Its GSUB, if it has one.
    pub tables: Tables,
    /// The classes that its GDEF block gives.
    pub categories: Option<BTreeMap<usize, Category>>,
}

pub(super) fn first_pass(code: &str, glyphs: &FeatureGlyphs) -> Outcome<FirstPass> {
    guarded(|| {
        let map = glyph_map(glyphs)?;
        let tree = parse(code, &map)?;
        let compilation = run(&tree, code, &map, Opts::new().compile_gpos(false))?;
        let category = |(id, class): (&_, &_)| Some((usize::from(*id), Category::of_gdef(*class as u16)?));
        let categories = compilation.gdef_classes.as_ref().map(|classes| classes.iter().filter_map(category).collect());
        Ok(FirstPass { tree, tables: binary(&compilation, &map)?, categories })
    })
}

pub(super) fn tables(code: &str, glyphs: &FeatureGlyphs) -> Outcome<Tables> {
    guarded(|| {
        let map = glyph_map(glyphs)?;
        let mut compilation = run(&parse(code, &map)?, code, &map, Opts::new())?;
        compilation.gpos.iter_mut().for_each(subtables::cut_large);
        // The names of features take numbers that the font's own names have left free.
        let highest = NameTable::of(&glyphs.font.tables).records.keys().map(|key| key.id).max();
        compilation.remap_name_ids(highest.unwrap_or(0).saturating_add(1));
        binary(&compilation, &map)
    })
}

/// The compiler panics on some code that it should refuse.
fn guarded<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|_| FAILED.to_owned())?
}

fn glyph_map(glyphs: &FeatureGlyphs) -> Outcome<GlyphMap> {
    GlyphMap::new(glyphs.names.iter().map(String::as_str)).map_err(|cause| cause.to_string())
}

fn parse(code: &str, map: &GlyphMap) -> Outcome<ParseTree> {
    let parsed = fea_rs::parse::parse_root(FILE.into(), Some(map), Box::new(OneFile(code.into())));
    let (tree, found) = parsed.map_err(|cause| cause.to_string())?;
    let error =
        first_error(&found, code).or_else(|| first_error(&validate::<NopVariationInfo>(&tree, map, None), code));
    error.map_or(Ok(tree), Err)
}

fn run(tree: &ParseTree, code: &str, map: &GlyphMap, options: Opts) -> Outcome<Compilation> {
    let compiled = compile::<NopVariationInfo, NopFeatureProvider>(tree, map, None, None, options);
    compiled.map(|(compilation, _)| compilation).map_err(|found| first_error(&found, code).unwrap_or(FAILED.into()))
}

/// The first error, with the line of code where it lies.
fn first_error(found: &DiagnosticSet, code: &str) -> Option<String> {
    /// More of a line is cut off.
    const MOST_QUOTED: usize = 80;
    let message = found.diagnostics().iter().find(|message| message.is_error())?;
    let start = code.get(..message.span().start).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
    let line: String = code[start..].lines().next().unwrap_or_default().trim().chars().take(MOST_QUOTED).collect();
    Some(format!("{}, in {line:?}", message.text()))
}

fn binary(compilation: &Compilation, map: &GlyphMap) -> Outcome<Tables> {
    let bytes = compilation.to_binary(map).map_err(|cause| cause.to_string())?;
    let mut tables = Tables::read(&bytes, 0).unwrap_or_default();
    // The compiler adds this one of its own accord.
    tables.take(b"maxp");
    Ok(tables)
}
