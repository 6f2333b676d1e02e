//! Sorts kerning pairs into lookups.
//!
//! A group may mix directions, and letters with marks, so each is cut into parts that do not. Pairs with marks get
//! lookups of their own, since the others skip marks. Scripts that are kerned against each other share a lookup.

use std::collections::{BTreeMap, BTreeSet};

use unicode_bidi::{BidiClass, bidi_class};

use super::{NamedLookup, Writer, WriterInput, declared_scripts};
use crate::font::layout::Category;
use crate::font::layout::code::FeatureFile;
use crate::font::layout::compile::Outcome;
use crate::font::layout::kerning::PairSide;
use crate::font::layout::scripts::{self, COMMON, ScriptCode, TextDirection};

/// The most values: one for each pair of glyphs that an exception stands for, and one for each two groups.
const MOST_PAIRS: usize = 5_000_000;

type ScriptSet = BTreeSet<ScriptCode>;

pub(super) struct KernLookup {
    pub scripts: ScriptSet,
    pub lookup: NamedLookup,
}

/// The glyphs of one side of a pair that are kerned in the same way.
#[derive(Default)]
struct SidePart {
    /// The glyph or the class, in feature code.
    name: String,
    glyphs: Vec<usize>,
    is_group: bool,
    is_mark: bool,
    /// The direction of its scripts. Glyphs that all scripts share have none.
    direction: Option<TextDirection>,
    scripts: ScriptSet,
    /// The directions of its characters. Digits run left to right in any script.
    bidi: BTreeSet<TextDirection>,
}

struct PartPair<'a> {
    first: &'a SidePart,
    second: &'a SidePart,
    value: i16,
}

/// What the characters of glyphs say of them.
struct GlyphTraits {
    scripts: Vec<ScriptSet>,
    bidi: BTreeMap<TextDirection, BTreeSet<usize>>,
}

impl GlyphTraits {
    fn new(input: &WriterInput, file: &FeatureFile) -> Self {
        let known = &input.glyphs.scripts() | &declared_scripts(file);
        let is_known = |script: &ScriptCode| scripts::is_shared(script) || known.contains(script);
        let mut scripts = vec![ScriptSet::new(); input.glyphs.names.len()];
        for (script, glyphs) in
            input.classify(|character| scripts::using(character).into_iter().filter(is_known).collect())
        {
            glyphs.into_iter().for_each(|id| _ = scripts[id].insert(script));
        }
        // A glyph that is shared is nothing else, so that no pair lies in two lookups of one script.
        for set in scripts.iter_mut().filter(|set| set.is_empty() || set.iter().copied().any(scripts::is_shared)) {
            *set = [COMMON].into();
        }
        let bidi = input.classify(|character| match bidi_class(character) {
            BidiClass::L | BidiClass::AN | BidiClass::EN => vec![TextDirection::LeftToRight],
            BidiClass::R | BidiClass::AL => vec![TextDirection::RightToLeft],
            _ => vec![],
        });
        Self { scripts, bidi }
    }

    /// The parts of a side, as yet without names.
    fn parts(&self, side: &PairSide, is_mark: impl Fn(usize) -> bool) -> Vec<SidePart> {
        let mut parts = BTreeMap::new();
        for &id in side.glyphs() {
            let directions: BTreeSet<_> = self.scripts[id].iter().map(|script| scripts::direction(script)).collect();
            for direction in directions {
                let (is_group, is_mark) = (side.is_group(), is_mark(id));
                let empty = || SidePart { is_group, is_mark, direction, ..SidePart::default() };
                let part = parts.entry((is_mark, direction)).or_insert_with(empty);
                part.glyphs.push(id);
                part.scripts.extend(&self.scripts[id]);
                part.bidi.extend(
                    self.bidi.iter().filter(|(_, glyphs)| glyphs.contains(&id)).map(|(&direction, _)| direction),
                );
            }
        }
        parts.into_values().collect()
    }
}

impl PartPair<'_> {
    fn has_bidi(&self, direction: TextDirection) -> bool {
        self.first.bidi.contains(&direction) || self.second.bidi.contains(&direction)
    }

    fn direction(&self) -> Option<TextDirection> {
        self.first.direction.or(self.second.direction)
    }

    /// Text is cut into runs where its direction changes, so such a pair never meets.
    fn mixes_scripts(&self) -> bool {
        self.first.direction.zip(self.second.direction).is_some_and(|(first, second)| first != second)
    }

    fn mixes_characters(&self) -> bool {
        self.has_bidi(TextDirection::LeftToRight) && self.has_bidi(TextDirection::RightToLeft)
    }

    fn scripts(&self) -> ScriptSet {
        let mut scripts = &self.first.scripts | &self.second.scripts;
        if self.direction().is_some() {
            scripts.remove(COMMON);
        }
        scripts
    }

    fn is_of_groups(&self) -> bool {
        self.first.is_group && self.second.is_group
    }

    /// The pairs of glyphs that the compiler makes of it.
    fn exceptions(&self) -> usize {
        if self.is_of_groups() { 0 } else { self.first.glyphs.len() * self.second.glyphs.len() }
    }

    fn is_leftward(&self) -> bool {
        self.direction() == Some(TextDirection::RightToLeft) && !self.has_bidi(TextDirection::LeftToRight)
    }

    fn rule(&self) -> String {
        let Self { first, second, value } = self;
        // From right to left, the first glyph must move as well as advance less.
        let record = if self.is_leftward() { format!("<{value} 0 {value} 0>") } else { value.to_string() };
        let spelling = if first.is_group == second.is_group { "" } else { "enum " };
        format!("{spelling}pos {} {} {record};\n", first.name, second.name)
    }
}

/// The definitions of the classes, and the lookups.
pub(super) fn of(input: &WriterInput, writer: &Writer, file: &mut FeatureFile) -> Outcome<(String, Vec<KernLookup>)> {
    let (kerning, traits, mut classes) = (&input.layout.kerning, GlyphTraits::new(input, file), String::new());
    let mut named_parts = |side: &PairSide| {
        let mut parts = traits.parts(side, |id| writer.ignores_marks && input.is(id, Category::Mark));
        for part in &mut parts {
            part.name = input.glyphs.list(part.glyphs.iter().copied());
            if part.is_group {
                let list = std::mem::replace(&mut part.name, file.new_name("@glyphfit"));
                classes += &format!("{} = [{list}];\n", part.name);
            }
        }
        parts
    };
    let [firsts, seconds] =
        kerning.sides.each_ref().map(|sides| sides.iter().map(&mut named_parts).collect::<Vec<_>>());
    let mut pairs = vec![];
    for pair in &kerning.pairs {
        for first in &firsts[pair.first] {
            pairs.extend(seconds[pair.second].iter().map(|second| PartPair { first, second, value: pair.value }));
        }
    }
    // A zero between groups makes no exception to anything.
    pairs.retain(|pair| !(pair.mixes_scripts() || pair.is_of_groups() && pair.value == 0));
    let groups = |side: &[Vec<SidePart>]| side.iter().filter(|parts| parts.iter().any(|part| part.is_group)).count();
    if pairs.iter().map(PartPair::exceptions).sum::<usize>() + groups(&firsts) * groups(&seconds) > MOST_PAIRS {
        return Err(format!("its kerning is past the limit of {MOST_PAIRS} pairs"));
    }
    // The first rule for two glyphs wins, so exceptions come first.
    pairs.sort_by_key(|pair| (pair.first.is_group, pair.second.is_group));

    let (of_marks, of_bases) = pairs.iter().partition(|pair| pair.first.is_mark || pair.second.is_mark);
    let skipping = if writer.ignores_marks { skipping_marks(input) } else { String::new() };
    let mut lookups = vec![];
    for (pairs, flag) in [(of_bases, skipping), (of_marks, String::new())] {
        for (scripts, mut pairs) in by_scripts(pairs) {
            pairs.retain(|pair| !pair.mixes_characters());
            if !pairs.is_empty() {
                let rules: String = pairs.iter().map(|pair| pair.rule()).collect();
                lookups.push(KernLookup { scripts, lookup: NamedLookup::new(file, flag.clone() + &rules) });
            }
        }
    }
    Ok((classes, lookups))
}

/// The flag that skips marks. Those with an advance stand between letters, and so stop their kerning.
fn skipping_marks(input: &WriterInput) -> String {
    let is_spacing = |&id: &usize| input.is(id, Category::Mark) && input.glyphs.font.advances[id] != 0;
    match input.glyphs.list((0..input.glyphs.names.len()).filter(is_spacing)) {
        spacing if spacing.is_empty() => "lookupflag IgnoreMarks;\n".into(),
        spacing => format!("lookupflag UseMarkFilteringSet [{spacing}];\n"),
    }
}

/// The pairs of each set of scripts that pairs tie together, in the order that they had.
fn by_scripts<'a>(pairs: Vec<&'a PartPair<'a>>) -> Vec<(ScriptSet, Vec<&'a PartPair<'a>>)> {
    let pair_scripts: Vec<ScriptSet> = pairs.iter().map(|pair| pair.scripts()).collect();
    let mut sets: Vec<ScriptSet> = vec![];
    for scripts in BTreeSet::from_iter(&pair_scripts) {
        let tied = sets.extract_if(.., |set| !set.is_disjoint(scripts)).flatten().collect();
        sets.push(scripts | &tied);
    }
    let members = |set: ScriptSet| {
        let within = pairs.iter().zip(&pair_scripts).filter(|(_, scripts)| !set.is_disjoint(scripts));
        let pairs = within.map(|(&pair, _)| pair).collect();
        (set, pairs)
    };
    sets.into_iter().map(members).collect()
}
