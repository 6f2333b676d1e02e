//! A UFO's anchors, with those that ufo2ft's `propagateAnchors` filter gives to composites.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::{Affine, Point, Vec2};
use plist::{Dictionary, Value};

use super::contours;
use crate::font::MOST_NESTING;
use crate::font::layout::{Category, NamedAnchor};

/// In an anchor's lib, the feature code that says where it applies.
const CONTEXT_KEY: &str = "GPOS_Context";
/// In a glyph's lib, the anchors by which the Glyphs editor attached its components.
const COMPONENT_INFO_KEY: &str = "com.schriftgestaltung.Glyphs.ComponentInfo";
/// The most components of one glyph that are looked at, which also ends a cycle among glyphs that are not exported.
const MOST_PARTS: usize = 1000;
/// The anchor from which a glyph's others are measured.
const ORIGIN: &str = "*origin";

pub(super) fn of_glyph(glyph: &norad::Glyph) -> Vec<NamedAnchor> {
    let read = |anchor: &norad::Anchor| {
        let context = anchor.lib().and_then(|lib| lib.get(CONTEXT_KEY)?.as_string()).map(String::from);
        Some(NamedAnchor { name: anchor.name.as_ref()?.to_string(), at: Point::new(anchor.x, anchor.y), context })
    };
    glyph.anchors.iter().filter_map(read).collect()
}

/// What a glyph hands on to the composites that use it.
#[derive(Clone, Default)]
struct Heritage {
    anchors: Vec<NamedAnchor>,
    /// The letters in it that can carry marks.
    letters: usize,
}

/// Works out the anchors of composites.
pub(super) struct Propagation<'a> {
    pub layer: &'a norad::Layer,
    /// The glyphs that are exported. The others do not hand on anchors of their own.
    pub ids: &'a BTreeMap<&'a str, usize>,
    pub categories: Option<&'a BTreeMap<usize, Category>>,
}

impl<'a> Propagation<'a> {
    /// Gives their new anchors to the composites that the filter's entry in the lib asks for, and to their parts.
    pub fn apply(&self, filter: &Dictionary, anchors: &mut [Vec<NamedAnchor>]) {
        let listed = |key: &str| -> Option<BTreeSet<&str>> {
            Some(filter.get(key)?.as_array()?.iter().filter_map(Value::as_string).collect())
        };
        let (included, excluded) = (listed("include"), listed("exclude").unwrap_or_default());
        let is_chosen =
            |name: &&&str| included.as_ref().is_none_or(|listed| listed.contains(*name)) && !excluded.contains(*name);
        let mut done = BTreeMap::new();
        self.ids.keys().filter(is_chosen).for_each(|name| _ = self.heritage(name, &mut done, 0));
        for (name, heritage) in done {
            if self.layer.get_glyph(name).is_some_and(|glyph| !glyph.components.is_empty()) {
                anchors[self.ids[name]] = heritage.anchors;
            }
        }
    }

    fn heritage(&self, name: &str, done: &mut BTreeMap<&'a str, Heritage>, depth: usize) -> Heritage {
        let known =
            if depth <= MOST_NESTING { self.ids.get_key_value(name).zip(self.layer.get_glyph(name)) } else { None };
        let Some(((&name, id), glyph)) = known else { return Heritage::default() };
        if let Some(heritage) = done.get(name) {
            return heritage.clone();
        }
        // A cycle of components ends here.
        done.insert(name, Heritage::default());
        let (given, category) = (from_origin(of_glyph(glyph)), self.categories.and_then(|all| all.get(id).copied()));
        let attaches = given.iter().any(|anchor| anchor.name.starts_with('_'));
        let is_mark = if self.categories.is_some() { category == Some(Category::Mark) } else { attaches };
        let mut gathered =
            Gathered { attaches, is_ligature: category == Some(Category::Ligature), ..Gathered::default() };
        for (index, (base, affine)) in self.exported_parts(glyph).into_iter().enumerate() {
            let mut part = self.heritage(base, done, depth + 1);
            attached_by(glyph, index).into_iter().for_each(|anchor| take_name(anchor, &mut part.anchors));
            gathered.add(part, affine, index == 0);
        }
        let keeps_its_own = is_mark && !glyph.anchors.is_empty();
        let heritage = if keeps_its_own { Heritage { anchors: given, letters: 0 } } else { gathered.finish(given) };
        done.insert(name, heritage.clone());
        heritage
    }

    /// The bases of a glyph's components, and how they are placed. One that is not exported gives way to its own.
    fn exported_parts(&self, glyph: &'a norad::Glyph) -> Vec<(&'a str, Affine)> {
        let placed = |glyph: &'a norad::Glyph, outer: Affine| {
            glyph
                .components
                .iter()
                .rev()
                .map(move |component| (component.base.as_str(), outer * contours::affine(&component.transform)))
        };
        let (mut pending, mut parts) = (Vec::from_iter(placed(glyph, Affine::IDENTITY)), vec![]);
        for _ in 0..MOST_PARTS {
            let Some((base, affine)) = pending.pop() else { break };
            let skipped = if self.ids.contains_key(base) { None } else { self.layer.get_glyph(base) };
            match skipped {
                Some(skipped) => pending.extend(placed(skipped, affine)),
                None => parts.push((base, affine)),
            }
        }
        parts
    }
}

fn from_origin(mut anchors: Vec<NamedAnchor>) -> Vec<NamedAnchor> {
    let origin = anchors.iter().find(|anchor| anchor.name == ORIGIN).map_or(Vec2::ZERO, |anchor| anchor.at.to_vec2());
    anchors.retain(|anchor| anchor.name != ORIGIN);
    anchors.iter_mut().for_each(|anchor| anchor.at -= origin);
    anchors
}

fn attached_by(glyph: &norad::Glyph, component: usize) -> Option<&str> {
    let mut entries = glyph.lib.get(COMPONENT_INFO_KEY)?.as_array()?.iter().filter_map(Value::as_dictionary);
    let index = |entry: &Dictionary| entry.get("index")?.as_unsigned_integer();
    entries.find(|entry| index(entry) == Some(component as u64))?.get("anchor")?.as_string()
}

/// A mark that sits on `top_2` offers its own `top` under that name.
fn take_name(carrier: &str, anchors: &mut [NamedAnchor]) {
    let Some((key, _)) = carrier.split_once('_') else { return };
    let attaches = anchors.iter().any(|anchor| anchor.name.strip_prefix('_') == Some(key));
    if let Some(anchor) = anchors.iter_mut().find(|anchor| attaches && anchor.name == key) {
        anchor.name = carrier.into();
    }
}

fn is_cursive(name: &str) -> bool {
    name.starts_with("entry") || name.starts_with("exit")
}

/// An anchor's name in a component that may be mirrored or turned upside down.
fn mirrored(name: &str, affine: Affine) -> String {
    let [xx, yx, ..] = affine.as_coeffs();
    let flips_x = xx < 0.0 && yx.abs() < 1e-5;
    let flips_y = (affine.determinant() < 0.0) != flips_x;
    let mut name = name.to_owned();
    for (is_flipped, one, other) in [(flips_x, "left", "right"), (flips_x, "exit", "entry"), (flips_y, "bottom", "top")]
    {
        if is_flipped {
            name = if name.contains(one) { name.replace(one, other) } else { name.replace(other, one) };
        }
    }
    name
}

/// The anchors of a composite so far. Later components replace those of earlier ones.
#[derive(Default)]
struct Gathered {
    places: BTreeMap<String, Point>,
    letters: usize,
    /// Whether it has an anchor by which it is attached.
    attaches: bool,
    is_ligature: bool,
}

impl Gathered {
    fn add(&mut self, part: Heritage, affine: Affine, is_first: bool) {
        let keeps_exit = |name: &str| name.starts_with("exit") || (name.starts_with('_') && name.len() > 1);
        if !part.anchors.iter().any(|anchor| keeps_exit(&anchor.name)) {
            self.places.retain(|name, _| !name.starts_with("exit"));
        }
        for anchor in &part.anchors {
            let attaches = anchor.name.starts_with('_');
            if (attaches && (self.attaches || !is_first)) || (!is_first && anchor.name.starts_with("entry")) {
                continue;
            }
            let mut name = mirrored(&anchor.name, affine);
            if self.is_ligature && part.letters > 0 && !attaches && !is_cursive(&name) {
                let (key, number) = name.split_once('_').unwrap_or((&name, ""));
                name = format!("{key}_{}", self.letters.saturating_add(number.parse().unwrap_or(1)));
            }
            self.places.insert(name, affine * anchor.at);
            self.attaches |= attaches;
        }
        self.letters = self.letters.saturating_add(part.letters);
    }

    /// Adds the glyph's own anchors, which win.
    fn finish(mut self, given: Vec<NamedAnchor>) -> Heritage {
        self.places.extend(given.iter().map(|anchor| (anchor.name.clone(), anchor.at)));
        let letters = if self.letters > 0 { self.letters } else { self.letters_by_names() };
        // A mark that hangs below has no use for the top of its parts, and the other way round.
        for (attaching, other) in [("_bottom", "top"), ("_top", "bottom")] {
            if given.iter().any(|anchor| anchor.name == attaching) {
                self.places.retain(|name, _| name.strip_prefix('_').unwrap_or(name) != other);
            }
        }
        let anchor = |(name, at): (String, Point)| {
            let context = given.iter().find(|anchor| anchor.name == name).and_then(|anchor| anchor.context.clone());
            NamedAnchor { name, at, context }
        };
        Heritage { anchors: self.places.into_iter().map(anchor).collect(), letters }
    }

    fn letters_by_names(&self) -> usize {
        let names = || self.places.keys();
        let is_letter = names().any(|name| name.starts_with(|first: char| first.is_ascii_alphabetic()))
            && !names().any(|name| name.starts_with('_'));
        let numbered = |name: &String| {
            let (key, number) = name.split_once('_').filter(|(key, _)| !key.is_empty() && !is_cursive(key))?;
            // Carets stand between letters.
            number.parse::<usize>().ok()?.checked_add(key.starts_with("caret").into())
        };
        let counted = if self.is_ligature { None } else { names().filter_map(numbered).max() };
        counted.unwrap_or(0).max(is_letter.into())
    }
}
