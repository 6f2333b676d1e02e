//! What the names of anchors mean, by the conventions that font editors share.
//!
//! `_top` on a mark meets `top` on a base or on another mark, and `top_2` on a ligature's second letter. `_2` alone
//! says that this letter takes no marks. `*top` applies only in a context.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::Point;

use super::{Writer, WriterInput};
use crate::font::layout::code::FeatureFile;
use crate::font::layout::{Category, NamedAnchor};

/// More letters in one ligature are a slip in an anchor's name.
const MOST_LETTERS: usize = 64;

/// An anchor that has to do with marks.
#[derive(Clone, Copy)]
pub(super) struct MarkAnchor<'a> {
    /// The name that it shares with the anchors that it meets.
    pub key: &'a str,
    pub at: Point,
    /// Whether a mark is attached by it, and not to it.
    pub attaches: bool,
    /// The letter of a ligature, from 1.
    pub letter: Option<usize>,
    pub context: Option<&'a str>,
}

impl<'a> MarkAnchor<'a> {
    fn parse(anchor: &'a NamedAnchor) -> Option<Self> {
        let contextual = anchor.name.strip_prefix('*').zip(anchor.context.as_deref());
        let name = contextual.and_then(|(name, _)| name.split('.').next()).unwrap_or(&anchor.name);
        let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let (name, letter) = match name.rsplit_once('_').filter(|(_, last)| is_number(last)) {
            Some((name, number)) => {
                (name, Some(number.parse().ok().filter(|letter| (1..=MOST_LETTERS).contains(letter))?))
            }
            None => (name, None),
        };
        let (attaches, key) = name.strip_prefix('_').map_or((false, name), |key| (true, key));
        let is_named = key.starts_with(char::is_alphabetic);
        let is_sound = if letter.is_some() { !attaches && (is_named || key.is_empty()) } else { is_named };
        is_sound.then_some(Self { key, at: anchor.at, attaches, letter, context: contextual.map(|(_, code)| code) })
    }

    /// Whether `blwm` places it in the scripts that have that feature. All others go to `abvm`.
    pub fn is_below(&self) -> bool {
        self.key.starts_with("bottom") || self.key.starts_with("nukta")
    }
}

/// The marks that are attached by one anchor.
pub(super) struct MarkClass {
    pub name: String,
    pub marks: BTreeMap<usize, Point>,
    /// Whether the code has begun it, and so may have given it more marks.
    pub is_in_code: bool,
}

impl MarkClass {
    /// It gets the name that ufo2ft gives it, which the code may use. If the code has a class of that name, the two
    /// become one, unless they give a mark different anchors.
    fn new(
        key: &str,
        marks: BTreeMap<usize, Point>,
        input: &WriterInput,
        writer: &Writer,
        file: &mut FeatureFile,
    ) -> Self {
        let plain = key.replace(|character: char| !character.is_ascii_alphanumeric() && !"._".contains(character), "");
        let name = format!("@mark_{plain}");
        let agrees = |anchors: BTreeMap<String, Vec<i16>>| {
            marks.iter().all(|(&id, at)| {
                let in_code = anchors.get(&input.glyphs.names[id]);
                in_code.is_none_or(|anchor| *anchor == [writer.round(at.x), writer.round(at.y)])
            })
        };
        let is_in_code = file.mark_classes.remove(&name).is_some_and(agrees);
        Self { name: if is_in_code { name } else { file.new_name(&name) }, marks, is_in_code }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Carrier {
    Base,
    Ligature,
    Mark,
}

/// The anchors that meet others.
pub(super) struct Attachments<'a> {
    pub input: &'a WriterInput<'a>,
    pub writer: &'a Writer,
    /// For each glyph, those that marks are attached to.
    pub targets: Vec<Vec<MarkAnchor<'a>>>,
    pub classes: BTreeMap<&'a str, MarkClass>,
    pub marks: BTreeSet<usize>,
}

impl<'a> Attachments<'a> {
    pub fn new(input: &'a WriterInput, writer: &'a Writer, file: &mut FeatureFile) -> Self {
        let of_glyph = |(id, anchors): (usize, &'a Vec<NamedAnchor>)| {
            let takes_part =
                [Category::Base, Category::Ligature, Category::Mark].iter().any(|&category| input.may_be(id, category));
            // Of two anchors with one name, the last counts.
            let by_name: BTreeMap<&str, &NamedAnchor> =
                anchors.iter().map(|anchor| (anchor.name.as_str(), anchor)).collect();
            if takes_part { by_name.into_values().filter_map(MarkAnchor::parse).collect() } else { vec![] }
        };
        let mut targets: Vec<Vec<MarkAnchor>> = input.layout.anchors.iter().enumerate().map(of_glyph).collect();
        let offered: BTreeSet<&str> =
            targets.iter().flatten().filter(|anchor| !anchor.attaches).map(|anchor| anchor.key).collect();
        let mut members = BTreeMap::<&str, BTreeMap<usize, Point>>::new();
        for (id, anchors) in targets.iter().enumerate().filter(|&(id, _)| input.may_be(id, Category::Mark)) {
            for anchor in anchors.iter().filter(|anchor| anchor.attaches && offered.contains(anchor.key)) {
                members.entry(anchor.key).or_default().insert(id, anchor.at);
            }
        }
        let class = |(key, marks)| (key, MarkClass::new(key, marks, input, writer, file));
        let classes = BTreeMap::from_iter(members.into_iter().map(class));
        for anchors in &mut targets {
            anchors.retain(|anchor| !anchor.attaches && (anchor.key.is_empty() || classes.contains_key(anchor.key)));
        }
        let marks = classes.values().flat_map(|class| class.marks.keys().copied()).collect();
        Self { input, writer, targets, classes, marks }
    }

    pub fn class_definitions(&self) -> String {
        let mut text = String::new();
        for class in self.classes.values() {
            for (&id, &at) in &class.marks {
                let (glyph, anchor) = (self.input.glyphs.name(id), self.writer.anchor(Some(at)));
                text += &format!("markClass {glyph} {anchor} {};\n", class.name);
            }
        }
        text
    }

    /// How a glyph carries marks on this anchor, if its class lets it.
    pub fn carrier(&self, id: usize, anchor: &MarkAnchor) -> Option<Carrier> {
        // In a context, a whole ligature may serve as a base.
        let is_whole_ligature = anchor.context.is_some() && self.input.is(id, Category::Ligature);
        match anchor.letter {
            None if self.marks.contains(&id) => Some(Carrier::Mark),
            _ if self.marks.contains(&id) => None,
            None => (self.input.may_be(id, Category::Base) || is_whole_ligature).then_some(Carrier::Base),
            Some(_) => self.input.may_be(id, Category::Ligature).then_some(Carrier::Ligature),
        }
    }

    /// The rule that attaches marks to these anchors of a glyph.
    pub fn rule(&self, carrier: Carrier, id: usize, anchors: &[&MarkAnchor]) -> String {
        let of_letter = |letter: Option<usize>| {
            let of_letter = anchors.iter().filter(|anchor| anchor.letter == letter);
            let text = |anchor: &&MarkAnchor| {
                format!("{} mark {}", self.writer.anchor(Some(anchor.at)), self.classes[anchor.key].name)
            };
            let texts: Vec<String> = of_letter.map(text).collect();
            if texts.is_empty() { self.writer.anchor(None) } else { texts.join(" ") }
        };
        let (word, text) = match carrier {
            Carrier::Base => ("base", of_letter(None)),
            Carrier::Mark => ("mark", of_letter(None)),
            Carrier::Ligature => {
                // A contextual anchor counts among the letters only in its own rule.
                let is_contextual = anchors.iter().any(|anchor| anchor.context.is_some());
                let counted = self.targets[id].iter().filter(|anchor| is_contextual || anchor.context.is_none());
                let letters = 1..=counted.filter_map(|anchor| anchor.letter).max().unwrap_or(1);
                ("ligature", letters.map(Some).map(of_letter).collect::<Vec<_>>().join(" ligComponent "))
            }
        };
        format!("pos {word} {} {text};\n", self.input.glyphs.name(id))
    }
}
