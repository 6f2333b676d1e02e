//! The lookups for anchors that apply only in a context.
//!
//! A context is a sequence in feature code, where `*` stands for the glyph and `&` for the mark. A `lookupflag`
//! statement may come before it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::NamedLookup;
use super::anchors::{Attachments, Carrier, MarkAnchor};
use crate::font::layout::code::FeatureFile;

#[derive(Default)]
pub(super) struct ContextLookups {
    /// The lookups that the feature lists. They find a context, and call one of the others.
    pub matching: Vec<NamedLookup>,
    pub placing: Vec<NamedLookup>,
    /// The `lookupflag` statement of each matching lookup.
    flags: Vec<String>,
}

/// The anchors that have one context.
struct SharedContext<'a> {
    code: &'a str,
    /// The glyphs with their anchors, by the class of marks.
    anchors: BTreeMap<&'a str, Vec<(usize, &'a MarkAnchor<'a>)>>,
}

/// The contexts of the anchors that `is_wanted` names. Longer ones come first, as they tend to be the more specific.
fn contexts<'a>(
    attachments: &'a Attachments,
    is_wanted: impl Fn(usize, &MarkAnchor) -> bool,
) -> Vec<SharedContext<'a>> {
    let mut ids: Vec<usize> = (0..attachments.targets.len()).collect();
    ids.sort_by_key(|&id| &attachments.input.glyphs.font.names[id]);
    let (mut found, mut places) = (vec![], BTreeMap::new());
    for id in ids {
        for anchor in attachments.targets[id].iter().filter(|anchor| !anchor.key.is_empty() && is_wanted(id, anchor)) {
            let lines = anchor.context.unwrap_or_default().lines().map(|line| line.trim().trim_end_matches(';'));
            for code in lines.filter(|line| !line.is_empty()) {
                let place = *places.entry(code).or_insert(found.len());
                found.extend((place == found.len()).then(|| SharedContext { code, anchors: BTreeMap::new() }));
                found[place].anchors.entry(anchor.key).or_default().push((id, anchor));
            }
        }
    }
    found.sort_by_key(|context| Reverse(context.code.len()));
    found
}

impl ContextLookups {
    /// The lookups of one feature. `abvm` has the glyphs of the scripts that use that feature.
    pub fn new(attachments: &Attachments, tag: &str, abvm: &BTreeSet<usize>, file: &mut FeatureFile) -> Self {
        let mut lookups = Self::default();
        for carrier in [Carrier::Base, Carrier::Ligature, Carrier::Mark] {
            let feature = |id: usize, anchor: &MarkAnchor| match carrier {
                Carrier::Base if abvm.contains(&id) && anchor.is_below() => "blwm",
                Carrier::Base if abvm.contains(&id) => "abvm",
                Carrier::Base | Carrier::Ligature => "mark",
                Carrier::Mark => "mkmk",
            };
            let is_wanted = |id, anchor: &MarkAnchor| {
                attachments.carrier(id, anchor) == Some(carrier) && feature(id, anchor) == tag
            };
            for context in contexts(attachments, is_wanted) {
                lookups.add(attachments, carrier, &context, file);
            }
        }
        lookups
    }

    fn add(&mut self, attachments: &Attachments, carrier: Carrier, context: &SharedContext, file: &mut FeatureFile) {
        let (flag, sequence) = context.code.split_once(';').unwrap_or(("", context.code));
        let index = self.flags.iter().position(|known| known == flag).unwrap_or(self.flags.len());
        if index == self.flags.len() {
            self.flags.push(flag.into());
            self.matching
                .push(NamedLookup::new(file, if flag.is_empty() { String::new() } else { format!("{flag};\n") }));
        }
        let sequence = if sequence.contains('&') { sequence.into() } else { sequence.replace('*', "* &") };
        for (key, anchors) in &context.anchors {
            let rules = anchors.iter().map(|&(id, anchor)| attachments.rule(carrier, id, &[anchor])).collect();
            let placing = NamedLookup::new(file, rules);
            let carriers = format!("[{}]", attachments.input.glyphs.list(anchors.iter().map(|&(id, _)| id)));
            let marks = format!("{}' lookup {}", attachments.classes[key].name, placing.name);
            self.matching[index].rules += &format!("pos {};\n", sequence.replace('*', &carriers).replace('&', &marks));
            self.placing.push(placing);
        }
    }
}
