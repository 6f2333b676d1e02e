//! The `curs` feature. A glyph's `exit` meets the next one's `entry`, and `exit.1` meets `entry.1`.

use std::collections::BTreeSet;

use super::{Generated, NamedLookup, Writer, WriterInput};
use crate::font::layout::code::{FeatureFile, NewFeature};
use crate::font::layout::scripts::{self, TextDirection};

pub(super) fn write(input: &WriterInput, writer: &Writer, file: &mut FeatureFile) -> Generated {
    let names: BTreeSet<&str> = input.layout.anchors.iter().flatten().map(|anchor| anchor.name.as_str()).collect();
    let is_paired =
        |suffix: &&str| (suffix.is_empty() || suffix.starts_with('.')) && names.contains(&*format!("exit{suffix}"));
    let suffixes: Vec<&str> = names.iter().filter_map(|name| name.strip_prefix("entry")).filter(is_paired).collect();
    if suffixes.is_empty() {
        return Generated::default();
    }
    let mut directions = input.classify(|character| scripts::direction(scripts::of(character)).into_iter().collect());
    let rightward = directions.remove(&TextDirection::LeftToRight).unwrap_or_default();
    let mut feature = NewFeature { tag: "curs", ..NewFeature::default() };
    for suffix in suffixes {
        let is_rightward =
            |id: usize| suffix.ends_with(".LTR") || (!suffix.ends_with(".RTL") && rightward.contains(&id));
        let sides = [format!("entry{suffix}"), format!("exit{suffix}")];
        let rule = |id: usize| {
            let find = |name: &String| {
                input.layout.anchors[id].iter().find(|anchor| anchor.name == *name).map(|anchor| anchor.at)
            };
            let [entry, exit] = sides.each_ref().map(find);
            entry.or(exit)?;
            Some(format!("pos cursive {} {} {};\n", input.glyphs.name(id), writer.anchor(entry), writer.anchor(exit)))
        };
        // From right to left it is the last glyph that stays on the baseline.
        for (runs_right, flags) in [(true, "IgnoreMarks"), (false, "RightToLeft IgnoreMarks")] {
            let glyphs = (0..input.layout.anchors.len()).filter(|&id| is_rightward(id) == runs_right);
            let rules: String = glyphs.filter_map(rule).collect();
            if !rules.is_empty() {
                let lookup = NamedLookup::new(file, format!("lookupflag {flags};\n{rules}"));
                feature.lookups += &lookup.definition();
                feature.body += &lookup.reference();
            }
        }
    }
    Generated { features: vec![feature], ..Generated::default() }
}
