//! The features that place marks: `mark` and `mkmk`, or `abvm` and `blwm` in Indic scripts and their kin.

use std::collections::BTreeSet;

use super::anchors::{Attachments, Carrier, MarkAnchor};
use super::contexts::ContextLookups;
use super::{Generated, NamedLookup, Writer, WriterInput, declared_scripts};
use crate::font::layout::code::{FeatureFile, NewFeature};
use crate::font::layout::scripts::{self, COMMON};

/// The glyphs for each pair of features. One that several scripts use may be in both sets.
struct MarkFeatureGlyphs {
    abvm: BTreeSet<usize>,
    mark: BTreeSet<usize>,
}

impl MarkFeatureGlyphs {
    fn new(input: &WriterInput, file: &FeatureFile) -> Self {
        let declared = declared_scripts(file);
        let uses_abvm =
            |&script: &&'static str| scripts::uses_abvm(script) && (declared.is_empty() || declared.contains(script));
        let abvm = input.classify(|character| match scripts::using(character) {
            scripts if scripts.contains(&COMMON) => vec![],
            scripts => vec![scripts.iter().any(uses_abvm)],
        });
        let abvm = abvm.get(&true).cloned().unwrap_or_default();
        let mut mark: BTreeSet<usize> = (0..input.glyphs.names.len()).filter(|id| !abvm.contains(id)).collect();
        if !abvm.is_empty() {
            let others =
                input.classify(|character| vec![!scripts::using(character).into_iter().all(scripts::uses_abvm)]);
            mark.extend(others.get(&true).into_iter().flatten());
        }
        Self { abvm, mark }
    }
}

/// What one feature places.
struct MarkFeature<'a> {
    attachments: &'a Attachments<'a>,
    tag: &'static str,
    glyphs: &'a BTreeSet<usize>,
}

pub(super) fn write(input: &WriterInput, writer: &Writer, tags: &[&'static str], file: &mut FeatureFile) -> Generated {
    let attachments = Attachments::new(input, writer, file);
    if attachments.classes.is_empty() {
        return Generated::default();
    }
    let glyphs = MarkFeatureGlyphs::new(input, file);
    let mut features = vec![];
    for &tag in tags {
        let marks = if matches!(tag, "abvm" | "blwm") { &glyphs.abvm } else { &glyphs.mark };
        let contexts = ContextLookups::new(&attachments, tag, &glyphs.abvm, file);
        features.extend(MarkFeature { attachments: &attachments, tag, glyphs: marks }.write(&contexts, file));
    }
    if features.is_empty() {
        return Generated::default();
    }
    let carriers = input.glyphs.characters.iter().filter(|&(_, &id)| !attachments.targets[id].is_empty());
    Generated {
        classes: attachments.class_definitions(),
        features,
        marked: carriers.map(|(&character, _)| scripts::of(character)).collect(),
        marks: attachments.marks,
        ..Generated::default()
    }
}

impl MarkFeature<'_> {
    fn write(&self, contexts: &ContextLookups, file: &mut FeatureFile) -> Option<NewFeature> {
        let mut lookups = |carriers: &[Carrier]| -> Vec<NamedLookup> {
            let rules = carriers.iter().flat_map(|&carrier| self.lookups(carrier));
            rules.map(|rules| NamedLookup::new(file, rules)).collect()
        };
        let (main, last) = match self.tag {
            "mark" => (lookups(&[Carrier::Base, Carrier::Ligature]), vec![]),
            "mkmk" => (lookups(&[Carrier::Mark]), vec![]),
            _ => (lookups(&[Carrier::Base, Carrier::Ligature]), lookups(&[Carrier::Mark])),
        };
        let body: String = main.iter().chain(&contexts.matching).chain(&last).map(NamedLookup::reference).collect();
        let mut feature = NewFeature { tag: self.tag, body, ..NewFeature::default() };
        // The last lookup to place a mark wins, so those with a context follow the others.
        let place = if contexts.matching.is_empty() { &mut feature.lookups } else { &mut feature.early_lookups };
        place.extend(main.iter().chain(&contexts.placing).chain(&contexts.matching).map(NamedLookup::definition));
        feature.lookups.extend(last.iter().map(NamedLookup::definition));
        (!feature.body.is_empty()).then_some(feature)
    }

    /// The rules of each lookup for one kind of carrier.
    fn lookups(&self, carrier: Carrier) -> Vec<String> {
        let Attachments { input, classes, targets, .. } = self.attachments;
        let mut lookups = vec![];
        for keys in self.keys_by_lookup(carrier) {
            let (mut rules, mut carriers) = (String::new(), BTreeSet::new());
            for &id in self.glyphs {
                let is_here = |anchor: &&MarkAnchor| keys.contains(&anchor.key) && self.places(carrier, id, anchor);
                let anchors: Vec<&MarkAnchor> = targets[id].iter().filter(is_here).collect();
                if !anchors.is_empty() {
                    rules += &self.attachments.rule(carrier, id, &anchors);
                    carriers.insert(id);
                }
            }
            if carrier == Carrier::Mark && !rules.is_empty() {
                // A mark finds the one that carries it across marks of other classes.
                let class = &classes[keys[0]];
                carriers.extend(class.marks.keys().filter(|id| self.glyphs.contains(id)));
                let from_code = if class.is_in_code { class.name.as_str() } else { "" };
                rules =
                    format!("lookupflag UseMarkFilteringSet [{} {from_code}];\n{rules}", input.glyphs.list(carriers));
            }
            lookups.extend((!rules.is_empty()).then_some(rules));
        }
        lookups
    }

    fn places(&self, carrier: Carrier, id: usize, anchor: &MarkAnchor) -> bool {
        let is_elsewhere = self.tag == if anchor.is_below() { "abvm" } else { "blwm" };
        !is_elsewhere && anchor.context.is_none() && self.attachments.carrier(id, anchor) == Some(carrier)
    }

    /// The classes of each lookup. As the last lookup wins, `top.alt` follows `top`.
    fn keys_by_lookup(&self, carrier: Carrier) -> Vec<Vec<&str>> {
        let Attachments { writer, classes, targets, .. } = self.attachments;
        if carrier == Carrier::Mark || !writer.groups_mark_classes {
            return classes.keys().map(|&key| vec![key]).collect();
        }
        let mut used = BTreeSet::new();
        for (id, anchors) in targets.iter().enumerate() {
            let is_carried = |anchor: &&MarkAnchor| {
                anchor.context.is_none() && self.attachments.carrier(id, anchor) == Some(carrier)
            };
            used.extend(anchors.iter().filter(is_carried).map(|anchor| anchor.key).filter(|key| !key.is_empty()));
        }
        let mut groups: Vec<Vec<&str>> = vec![];
        for key in used {
            let shares_a_mark =
                |other: &&str| classes[key].marks.keys().any(|id| classes[other].marks.contains_key(id));
            match groups.iter_mut().find(|group| !group.iter().any(shares_a_mark)) {
                Some(group) => group.push(key),
                None => groups.push(vec![key]),
            }
        }
        // Grouped classes have an older rule, by which `bottom` wins, and then `top`.
        groups.sort_by_key(|group| (group.contains(&"bottom"), group.contains(&"top")));
        groups
    }
}
