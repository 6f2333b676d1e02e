//! The `kern` and `dist` features: which lookups each script gets.

use std::collections::BTreeSet;

use super::kern_lookups::{self, KernLookup};
use super::{Generated, Writer, WriterInput};
use crate::font::layout::code::{FeatureFile, NewFeature};
use crate::font::layout::compile::Outcome;
use crate::font::layout::scripts::{self, COMMON, DEFAULT_TAG, ScriptCode, TextDirection};

pub(super) fn write(
    input: &WriterInput,
    writer: &Writer,
    tags: &[&'static str],
    file: &mut FeatureFile,
) -> Outcome<Generated> {
    if input.layout.kerning.pairs.is_empty() {
        return Ok(Generated::default());
    }
    let (classes, lookups) = kern_lookups::of(input, writer, file)?;
    let kerned: BTreeSet<ScriptCode> = lookups.iter().flat_map(|lookup| lookup.scripts.iter().copied()).collect();
    let (mut written, mut used) = (Generated { classes, ..Generated::default() }, BTreeSet::new());
    for &tag in &writer.features {
        let is_served = |&&script: &&ScriptCode| script != COMMON && scripts::uses_dist(script) == (tag == "dist");
        let served: Vec<ScriptCode> = kerned.iter().filter(is_served).copied().collect();
        if !tags.contains(&tag) {
            let has_pairs = !served.is_empty() || (tag == "kern" && kerned.contains(COMMON));
            written.overruled.extend(has_pairs.then_some(tag));
            continue;
        }
        let mut body = String::new();
        let mut register = |script_tag: &str, scripts: &[ScriptCode]| {
            let serves = |&index: &usize| scripts.iter().any(|script| lookups[index].scripts.contains(script));
            let serving: Vec<usize> = (0..lookups.len()).filter(serves).collect();
            body += &registration(file, script_tag, serving.iter().map(|&index| &lookups[index]));
            used.extend(serving);
        };
        if tag == "kern" {
            register(DEFAULT_TAG, &for_default_script(&served));
        }
        for &script in &served {
            scripts::tags(script).iter().for_each(|script_tag| register(script_tag, &[COMMON, script]));
        }
        if !body.is_empty() {
            written.kerned.extend(served);
            written.features.push(NewFeature { tag, body, ..NewFeature::default() });
        }
    }
    if let Some(first) = written.features.first_mut() {
        first.early_lookups = used.into_iter().map(|index| lookups[index].lookup.definition()).collect();
    }
    Ok(written)
}

/// Some programs choose no script, so the default one is kerned as all scripts of one direction are.
fn for_default_script(served: &[ScriptCode]) -> Vec<ScriptCode> {
    let is_rightward = |script: &ScriptCode| scripts::direction(script) == Some(TextDirection::LeftToRight);
    let has_rightward = served.iter().any(is_rightward);
    served.iter().copied().filter(|script| is_rightward(script) == has_rightward).chain([COMMON]).collect()
}

/// The statements that give lookups to a script, in each of its languages.
fn registration<'a>(file: &FeatureFile, script_tag: &str, lookups: impl Iterator<Item = &'a KernLookup>) -> String {
    let references: String = lookups.map(|kern| kern.lookup.reference()).collect();
    if references.is_empty() {
        return references;
    }
    let languages: String = file.languages(script_tag).map(|language| format!("language {language};\n")).collect();
    format!("script {script_tag};\nlanguage dflt;\n{references}{languages}")
}
