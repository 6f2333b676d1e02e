//! The heights, widths and slant that a font's glyphs share.
//!
//! A grid moves each edge by up to half a cell, so a stem of 84 units shows as 80 or 85. Values that one true value
//! explains are grouped, the fullest group first, and the group's mean stands for them all.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use unicode_script::{Script, UnicodeScript};

use super::draft::{Axis, Ring};
use super::edges::{Edge, Form, Role, Width};
use crate::fit::scale::Scale;
use crate::fit::weights::style as w;
use crate::outline::Seg;

/// Capitals have heavier stems than small letters, often by less than a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Case {
    Upper,
    Lower,
    /// No letter, but a shape that must meet its neighbours, such as box drawing. It is never moved to suit the style.
    Tile,
    /// An ideograph or a Hangul syllable, of which only [the stems and bars](super::strokes) are evened.
    Strokes,
    #[default]
    Other,
}

impl Case {
    pub fn of(character: char) -> Self {
        match character {
            // Pieces of tall brackets, scan lines, boxes and blocks, triangles that fill the cell, Powerline and mosaics.
            '\u{2320}'..='\u{2321}'
            | '\u{239B}'..='\u{23BD}'
            | '\u{2500}'..='\u{259F}'
            | '\u{25E2}'..='\u{25E5}'
            | '\u{E0B0}'..='\u{E0D7}'
            | '\u{1CC00}'..='\u{1CEBF}'
            | '\u{1FB00}'..='\u{1FBEF}' => Self::Tile,
            '\u{AC00}'..='\u{D7A3}' => Self::Strokes,
            _ if matches!(character.script(), Script::Han | Script::Tangut) => Self::Strokes,
            _ if character.is_uppercase() => Self::Upper,
            _ if character.is_lowercase() => Self::Lower,
            _ => Self::Other,
        }
    }
}

/// Splits items into groups whose values lie within `window`, from the fullest, down to groups of `least`.
fn groups<T>(mut items: Vec<T>, value: impl Fn(&T) -> f64, window: f64, least: usize) -> Vec<Vec<T>> {
    items.sort_by(|a, b| value(a).total_cmp(&value(b)));
    let mut found = vec![];
    loop {
        let from = |start: usize| {
            start..start + items[start..].partition_point(|item| value(item) <= value(&items[start]) + window)
        };
        let firsts = (0..items.len()).filter(|&i| i == 0 || value(&items[i]) > value(&items[i - 1]));
        match firsts.map(from).rev().max_by_key(ExactSizeIterator::len).filter(|fullest| fullest.len() >= least) {
            Some(fullest) => found.push(items.drain(fullest).collect()),
            None => return found,
        }
    }
}

fn mean(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().sum::<f64>() / values.count().max(1) as f64
}

/// A top or a bottom.
#[derive(Clone, Copy)]
pub(super) struct Extreme {
    pub is_top: bool,
    pub is_flat: bool,
    /// How far the source reaches there, and how far the fit.
    pub source: f64,
    pub fitted: f64,
}

impl Extreme {
    pub fn of(edge: &Edge, source: &[Seg], scale: &Scale) -> Self {
        let reach = w::EXTREME_REACH * scale.blur();
        let reach = scale.pixel.map_or(reach, |pixel| pixel / 2.0);
        let up = if edge.faces_up { 1.0 } else { -1.0 };
        let around = edge.bounds.inflate(reach, reach);
        let reaches = source.iter().filter(|seg| seg.hull().overlaps(around)).map(Seg::bounds);
        let reaches = reaches.map(|bounds| if edge.faces_up { bounds.y1 } else { bounds.y0 });
        let farthest = reaches.filter(|y| (y - edge.at.y).abs() <= reach).max_by(|a, b| (up * a).total_cmp(&(up * b)));
        let is_flat = edge.form == Form::Flat;
        Self {
            is_top: edge.faces_up,
            is_flat,
            source: farthest.filter(|_| !is_flat || scale.pixel.is_some()).unwrap_or(edge.at.y),
            fitted: edge.at.y,
        }
    }
}

pub(super) struct Height {
    pub y: f64,
    pub is_top: bool,
    pub is_flat: bool,
    pub glyphs: usize,
    /// Where the source shows it.
    source: f64,
    /// Where bowls that chords have cut short show it.
    cut: Option<f64>,
}

pub(super) struct Heights(pub Vec<Height>);

impl Heights {
    pub fn learn(extremes: &[Extreme], blur: f64) -> Self {
        let mut heights: Vec<Height> = vec![];
        for is_top in [false, true] {
            let own: Vec<&Extreme> = extremes.iter().filter(|extreme| extreme.is_top == is_top).collect();
            for group in groups(own, |extreme| extreme.source, 2.0 * w::SAME_EXTREME * blur, 1) {
                let mut flats: Vec<f64> =
                    group.iter().filter(|extreme| extreme.is_flat).map(|extreme| extreme.fitted).collect();
                flats.sort_by(f64::total_cmp);
                let is_flat = flats.len() as f64 >= w::FLAT_SHARE * group.len() as f64;
                let y = if is_flat { flats[flats.len() / 2] } else { mean(group.iter().map(|extreme| extreme.fitted)) };
                let source = group[0].source.midpoint(group[group.len() - 1].source);
                let inwards = |outer: &Height| (outer.source - source) * if is_top { 1.0 } else { -1.0 };
                let takes_them = |outer: &&mut Height| {
                    outer.is_top == is_top
                        && !is_flat
                        && (0.0..w::WIDTH_WINDOW * blur).contains(&inwards(outer))
                        && (outer.y - y).abs() <= w::CUT_BOWL * blur
                };
                if let Some(outer) = heights.iter_mut().find(takes_them) {
                    outer.cut = Some(source);
                    outer.glyphs += group.len();
                } else if group.len() >= w::LEAST_AT_HEIGHT {
                    heights.push(Height { y: y.round(), is_top, is_flat, glyphs: group.len(), source, cut: None });
                }
            }
        }
        Self(heights)
    }

    /// Whether an edge lies near enough to a height to be worth [`Heights::find`].
    pub fn is_near(&self, edge: &Edge, blur: f64) -> bool {
        edge.axis == Axis::Y
            && self
                .0
                .iter()
                .any(|height| height.is_top == edge.faces_up && (height.y - edge.at.y).abs() <= w::MOST_MOVE * blur)
    }

    pub fn find(&self, extreme: &Extreme, blur: f64) -> Option<f64> {
        let shows = |&at: &f64| (at - extreme.source).abs() <= w::SAME_EXTREME * blur;
        let is_own = |height: &&Height| {
            height.is_top == extreme.is_top
                && (shows(&height.source) || (!extreme.is_flat && height.cut.as_ref().is_some_and(shows)))
        };
        self.0.iter().find(is_own).map(|height| height.y)
    }
}

/// Which widths are compared.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Class {
    pub role: Role,
    pub axis: Axis,
    pub case: Case,
}

impl Class {
    pub fn of(width: &Width, case: Case) -> Self {
        // Serifs and hairlines are as thick in capitals as in small letters.
        let has_case = width.from.axis == Axis::X || width.role == Role::Stem;
        Self { role: width.role, axis: width.from.axis, case: if has_case { case } else { Case::Other } }
    }
}

pub(super) struct Standard {
    pub width: f64,
    pub count: usize,
    shown: RangeInclusive<f64>,
}

/// For each class, its widths from the commonest.
pub(super) struct Standards(pub BTreeMap<Class, Vec<Standard>>);

impl Standards {
    pub fn learn(widths: impl Iterator<Item = (Class, f64)>, blur: f64) -> Self {
        let mut classes = BTreeMap::<Class, Vec<f64>>::new();
        widths.for_each(|(class, value)| classes.entry(class).or_default().push(value));
        let learn = |(class, values): (Class, Vec<f64>)| {
            let window = blur * if class.role == Role::Bowl { w::ROUND_WINDOW } else { w::WIDTH_WINDOW };
            let standard = |group: Vec<f64>| {
                let width = mean(group.iter().copied());
                // A value just outside the group is more likely a stray of it than a width of its own.
                let reach = w::STRAY_WIDTH * blur;
                Standard {
                    width: width.round(),
                    count: group.len(),
                    shown: group[0].min(width - reach)..=group[group.len() - 1].max(width + reach),
                }
            };
            (class, groups(values, |&value| value, window, w::LEAST_OF_WIDTH).into_iter().map(standard).collect())
        };
        Self(classes.into_iter().map(learn).collect())
    }

    pub fn find(&self, class: Class, value: f64) -> Option<f64> {
        self.0.get(&class)?.iter().find(|standard| standard.shown.contains(&value)).map(|standard| standard.width)
    }
}

/// The slope that most steep lines share, whichever way they lean, or zero.
pub(super) fn slant<'a>(rings: impl Iterator<Item = &'a Ring>, scale: &Scale) -> f64 {
    let lines = rings.flat_map(|ring| &ring.0).filter(|piece| piece.seg.is_line()).map(|piece| piece.seg.chord());
    let steep: Vec<_> = lines
        .filter(|line| line.y.abs() >= w::SLANTED_LINE * scale.unit && (line.x / line.y).abs() < w::SLANTS.end)
        .collect();
    let all: f64 = steep.iter().map(|line| line.y.abs()).sum();
    let commonest = groups(steep, |line| (line.x / line.y).abs(), w::SLANT_WINDOW, w::LEAST_OF_WIDTH)
        .into_iter()
        .next()
        .unwrap_or_default();
    let rise: f64 = commonest.iter().map(|line| line.y.abs()).sum();
    let slope = commonest.iter().map(|line| line.x.abs()).sum::<f64>() / rise;
    if rise >= w::SLANT_SHARE * all && w::SLANTS.contains(&slope) { slope } else { 0.0 }
}
