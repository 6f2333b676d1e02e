//! Chooses the em. A smaller one makes every step cheaper, but leaves less of the bound to the search, and rounds
//! advances, stems and heights more coarsely.

use std::collections::BTreeMap;

use kurbo::Vec2;
use rayon::prelude::*;
use unicode_script::{Script, UnicodeScript};

use super::pins::{Pins, Rounding};
use super::snap::SnapTable;
use super::stems::StemGraph;
use super::weights as w;
use crate::font::Font;
use crate::font::rescale::{EMS, whole};
use crate::outline::varied::Region;
use crate::parallel::spread;

/// Lengths that add up to a line, in the source's units.
struct TextLine(Vec<Share>);

#[derive(Clone, Copy)]
struct Share {
    default: f64,
    /// What a master adds. It is rounded apart.
    delta: f64,
    weight: f64,
}

impl TextLine {
    /// The share by which rounding changes its length.
    fn drift(&self, factor: f64) -> f64 {
        let sum = |length: &dyn Fn(&Share) -> f64| self.0.iter().map(|own| own.weight * length(own)).sum::<f64>();
        let exact = sum(&|own| (own.default + own.delta) * factor);
        let rounded = sum(&|own| f64::from(whole(own.default * factor) + whole(own.delta * factor)));
        if exact > 0.0 { (rounded / exact - 1.0).abs() } else { 0.0 }
    }
}

/// Lines that stand for the text which the font will set, in each master: English, the alphabet, figures, and the small
/// letters and capitals of each script. The height of a line is among them.
fn lines(font: &Font) -> Vec<TextLine> {
    let characters = font.tables.characters(font.len());
    let spell = |text: &str| Vec::from_iter(text.chars().filter_map(|letter| characters.get(&letter.into()).copied()));
    let mut alphabets = BTreeMap::<(u8, bool), Vec<usize>>::new();
    for (letter, &id) in characters.iter().filter_map(|(&code, id)| Some((char::from_u32(code)?, id))) {
        if letter.is_alphabetic() && letter.script() != Script::Common {
            alphabets.entry((letter.script() as u8, letter.is_uppercase())).or_default().push(id);
        }
    }
    let alphabets = alphabets.into_values().filter(|ids| ids.len() >= w::LEAST_ALPHABET);
    let mut texts: Vec<Vec<usize>> = w::TEXTS.into_iter().map(spell).collect();
    texts.extend(alphabets.map(|ids| ids.into_iter().take(w::LONGEST_ALPHABET).collect()));
    texts.push(spread(font.len(), w::LONGEST_ALPHABET).collect());
    let peaks = font.advance_regions().iter().take(w::MOST_MASTERS_SET).map(Region::peak).collect::<Vec<_>>();
    let mut lines = vec![];
    for (location, text) in peaks.iter().chain([&vec![]]).flat_map(|peak| texts.iter().map(move |text| (peak, text))) {
        let mut counts = BTreeMap::<usize, f64>::new();
        text.iter().for_each(|&id| *counts.entry(id).or_default() += 1.0);
        let share = |(id, weight): (usize, f64)| {
            let default = f64::from(font.advances[id]);
            Share { default, delta: font.advance_at(id, location) - default, weight }
        };
        lines.push(TextLine(counts.into_iter().map(share).collect()));
    }
    let metric = |offset: usize| font.tables.field(b"hhea", offset).map_or(0.0, |value| f64::from(value).abs());
    lines.push(TextLine([4, 6, 8].map(|offset| Share { default: metric(offset), delta: 0.0, weight: 1.0 }).into()));
    lines
}

/// The largest share by which rounding changes one of the lines.
fn worst_drift(lines: &[TextLine], factor: f64) -> f64 {
    lines.iter().map(|line| line.drift(factor)).fold(0.0, f64::max)
}

pub(super) struct EmChoice<'a> {
    pub font: &'a Font,
    /// In thousandths of the em.
    pub tolerance: f64,
    pub snaps: &'a SnapTable,
    pub graphs: &'a [StemGraph],
    /// The offset of each component, with the share by which the file would grow if it were drawn in full.
    pub offsets: Vec<(Vec2, f64)>,
    /// Whether the source has TrueType's integer points, so that it needs no finer em than its own.
    pub is_whole: bool,
}

impl EmChoice<'_> {
    /// What lengths grow by on this em.
    fn factor(&self, em: u16) -> f64 {
        f64::from(em) / f64::from(self.font.units_per_em)
    }

    fn least(&self, units: f64) -> u16 {
        ((units * 1000.0 / self.tolerance).ceil() as u16).clamp(w::LEAST_EM, *EMS.end())
    }

    /// The smallest em on which a lattice of so many `cells` is integer, and lines keep their length. Unless all advances
    /// and positions lie on the lattice too, the tolerance must still be so many `units`.
    pub fn on_lattice(&self, cells: u16, units: f64) -> Option<u16> {
        let (font, source, lines) = (self.font, self.font.units_per_em, lines(self.font));
        let is_whole = |&advance: &u16| (u32::from(advance) * u32::from(cells)).is_multiple_of(source.into());
        let has_positions = [b"GPOS", b"kern", b"MATH"].iter().any(|tag| font.tables.has(tag));
        let least = if font.advances.iter().all(is_whole) && !has_positions { w::LEAST_EM } else { self.least(units) };
        let keeps_lines = |&em: &u16| worst_drift(&lines, self.factor(em)) <= w::MOST_DRIFT;
        (least..=source).filter(|em| em.is_multiple_of(cells)).find(keeps_lines)
    }

    /// The best em at which the tolerance is at least so many units.
    pub fn best(&self, units: f64) -> u16 {
        let source = self.font.units_per_em;
        let least = self.least(units);
        // A cubic source has its nodes on integer units too, and its next exact em is twice as fine.
        let is_near_enough = f64::from(source) >= w::CUBIC_EM_SHARE * f64::from(least);
        if source <= least && (self.is_whole || is_near_enough) {
            return source;
        }
        let most = if self.is_whole { source } else { source.saturating_mul(least.div_ceil(source)).min(*EMS.end()) };
        let lines = lines(self.font);
        let mut priced: Vec<(f64, u16)> = vec![];
        let mut bar = f64::INFINITY;
        for em in (least..=most).filter(|&em| em <= source || em.is_multiple_of(source)) {
            // Prices are shares of the file's size.
            let size = w::SIZE_FOR_EM * libm::log(f64::from(em) / f64::from(least));
            if size > bar + w::WORTH_TRYING && em != source {
                continue;
            }
            let drift = worst_drift(&lines, self.factor(em));
            let drifting = w::DRIFT * (drift / w::MOST_DRIFT).powi(w::DRIFT_POWER);
            let exactness = if em == source { w::SAME_EM } else { 0.0 };
            let price = size + self.lost_components(em) + drifting - exactness;
            priced.push((price, em));
            bar = bar.min(price);
        }
        priced.sort_by(|a, b| a.0.total_cmp(&b.0));
        priced.truncate(w::EMS_TRIED);
        priced.par_iter_mut().for_each(|(price, em)| *price += w::UNEVEN_STEMS * self.uneven_stems(*em));
        priced.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(least, |(_, em)| em)
    }

    /// The share by which the file is likely to grow for components whose offsets round too badly.
    fn lost_components(&self, em: u16) -> f64 {
        let (factor, tolerance) = (self.factor(em), self.tolerance * f64::from(em) / 1000.0);
        let loss = |&(offset, share): &(Vec2, f64)| {
            share * (((offset * factor).round() - offset * factor).length() / tolerance).powi(3)
        };
        w::LOST_COMPONENTS * self.offsets.iter().map(loss).sum::<f64>()
    }

    /// The share of stems that the bound would keep from their width, or that rounding would part from their group.
    fn uneven_stems(&self, em: u16) -> f64 {
        let factor = self.factor(em);
        let limit = w::USUAL_LIMIT * self.tolerance * f64::from(em) / 1000.0;
        let (mut stems, mut uneven) = (0, 0);
        for index in spread(self.graphs.len(), w::EM_SAMPLE) {
            let pins = Pins::new(&self.graphs[index], Rounding { snaps: self.snaps, factor, limit }, &[]);
            (stems, uneven) = (stems + pins.stems, uneven + pins.uneven_stems);
        }
        uneven as f64 / stems.max(1) as f64 + self.snaps.parted_widths(factor)
    }
}
