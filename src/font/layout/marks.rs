//! Feature code from named anchors, by the conventions that font editors share.
//!
//! `_top` on a mark meets `top` on a base or another mark, and `top_2` on a ligature's second letter. `entry` and
//! `exit` join letters, and `caret_1` parts a ligature.

use std::collections::{BTreeMap, BTreeSet};

use super::{FeatureGlyphs, feature, is_combining};

/// More letters in one ligature are a slip in an anchor's name.
const MOST_COMPONENTS: usize = 64;

#[derive(Default)]
pub(crate) struct Anchors {
    /// Each glyph's anchors by name.
    pub places: Vec<BTreeMap<String, [i16; 2]>>,
    /// `base`, `ligature`, `mark` or `component`, for the glyphs whose class the source gives.
    pub classes: BTreeMap<usize, String>,
}

fn anchor(place: Option<&[i16; 2]>) -> String {
    place.map_or("<anchor NULL>".into(), |[x, y]| format!("<anchor {x} {y}>"))
}

impl Anchors {
    /// A spacing accent has the anchors of a mark too, but must keep its advance.
    pub(super) fn is_mark(&self, id: usize, character: Option<char>) -> bool {
        let attaches = || self.places.get(id).is_some_and(|own| own.keys().any(|name| name.starts_with('_')));
        if self.classes.is_empty() {
            attaches() && character.is_none_or(is_combining)
        } else {
            self.classes.get(&id).is_some_and(|class| class == "mark")
        }
    }

    /// `is_wanted` tells whether a feature or a table is still to be written.
    pub(super) fn code(&self, glyphs: &FeatureGlyphs, is_wanted: &dyn Fn(&str, &str) -> bool) -> String {
        let own = |marks: bool| self.places.iter().enumerate().filter(move |&(id, _)| glyphs.is_mark[id] == marks);
        let kinds: BTreeSet<&str> =
            own(true).flat_map(|(_, places)| places.keys()).filter_map(|name| name.strip_prefix('_')).collect();
        let (mut text, mut to_bases, mut to_marks) = (String::new(), vec![], vec![]);
        for (number, kind) in kinds.into_iter().enumerate() {
            let class = format!("@glyphfit_marks{number}");
            let marks: Vec<(usize, &[i16; 2])> =
                own(true).filter_map(|(id, places)| Some((id, places.get(&format!("_{kind}"))?))).collect();
            for &(id, place) in &marks {
                text += &format!("markClass {} {} {class};\n", glyphs.list(&[id]), anchor(Some(place)));
            }
            let bases = |marks: bool| own(marks).filter_map(|(id, places)| Some((id, places.get(kind)?)));
            let rules = |word: &str, marks| {
                bases(marks)
                    .map(|(id, place)| {
                        format!("pos {word} {} {} mark {class};\n", glyphs.list(&[id]), anchor(Some(place)))
                    })
                    .collect::<String>()
            };
            to_bases.extend([
                rules("base", false),
                own(false).filter_map(|(id, places)| ligature(&glyphs.list(&[id]), places, kind, &class)).collect(),
            ]);
            let involved: BTreeSet<usize> = marks.iter().copied().chain(bases(true)).map(|(id, _)| id).collect();
            let flag = format!("lookupflag UseMarkFilteringSet [{}];\n", glyphs.list(&Vec::from_iter(involved)));
            to_marks.extend(Some(rules("mark", true)).filter(|rules| !rules.is_empty()).map(|rules| flag + &rules));
        }
        let joins = |is_leftward: bool| {
            let joining = own(false).filter(|&(id, places)| {
                glyphs.is_leftward[id] == is_leftward && (places.contains_key("entry") || places.contains_key("exit"))
            });
            let rules: String = joining
                .map(|(id, places)| {
                    format!(
                        "pos cursive {} {} {};\n",
                        glyphs.list(&[id]),
                        anchor(places.get("entry")),
                        anchor(places.get("exit"))
                    )
                })
                .collect();
            if rules.is_empty() {
                rules
            } else {
                format!("lookupflag IgnoreMarks{};\n{rules}", if is_leftward { " RightToLeft" } else { "" })
            }
        };
        for (tag, lookups) in [("curs", vec![joins(false), joins(true)]), ("mark", to_bases), ("mkmk", to_marks)] {
            if is_wanted("feature", tag) {
                text += &feature(tag, lookups.into_iter().filter(|rules| !rules.is_empty()));
            }
        }
        if is_wanted("table", "GDEF") { text + &self.definitions(glyphs) } else { text }
    }

    /// The glyph classes and carets.
    fn definitions(&self, glyphs: &FeatureGlyphs) -> String {
        let mut text = String::new();
        if !self.classes.is_empty() {
            let class = |name: &str| {
                let ids: Vec<usize> =
                    self.classes.iter().filter(|&(_, class)| class == name).map(|(&id, _)| id).collect();
                if ids.is_empty() { String::new() } else { format!("[{}]", glyphs.list(&ids)) }
            };
            text += &format!("GlyphClassDef {};\n", ["base", "ligature", "mark", "component"].map(class).join(", "));
        }
        for (id, places) in self.places.iter().enumerate() {
            let carets: BTreeSet<i16> =
                places.iter().filter(|(name, _)| name.starts_with("caret_")).map(|(_, &[x, _])| x).collect();
            if !carets.is_empty() {
                text += &format!(
                    "LigatureCaretByPos {} {};\n",
                    glyphs.list(&[id]),
                    carets.iter().map(i16::to_string).collect::<Vec<_>>().join(" ")
                );
            }
        }
        if text.is_empty() { text } else { format!("table GDEF {{\n{text}}} GDEF;\n") }
    }
}

/// The rule that puts one class of marks on the letters of a ligature, if it has anchors for them.
fn ligature(glyph: &str, places: &BTreeMap<String, [i16; 2]>, kind: &str, class: &str) -> Option<String> {
    let numbered = || {
        places
            .keys()
            .filter_map(|name| name.rsplit_once('_'))
            .filter_map(|(kind, number)| Some((kind, number.parse::<usize>().ok()?)))
    };
    numbered().find(|&(own, _)| own == kind)?;
    let count = numbered()
        .filter(|&(own, _)| own != "caret")
        .map(|(_, number)| number)
        .max()
        .filter(|count| (1..=MOST_COMPONENTS).contains(count))?;
    let letter = |number: usize| match places.get(&format!("{kind}_{number}")) {
        None => anchor(None),
        place => format!("{} mark {class}", anchor(place)),
    };
    Some(format!("pos ligature {glyph} {};\n", (1..=count).map(letter).collect::<Vec<_>>().join(" ligComponent ")))
}
