//! The tops and bottoms that glyphs share.

use super::edges::{Edge, Form, edges};
use super::groups::{groups, mean, median};
use super::mixture::Mixture;
use super::noise::{ErrorModel, Measurement, Noise};
use super::ruler::Ruler;
use super::weights as w;
use crate::outline::{Axis, Outline, Seg};

/// A top or a bottom.
#[derive(Clone, Copy)]
pub(crate) struct Extreme {
    is_top: bool,
    is_flat: bool,
    /// How far the source reaches there, and how far the fit.
    pub source: f64,
    fitted: f64,
}

impl Extreme {
    pub fn of(edge: &Edge, source: &Outline, ruler: &Ruler) -> Self {
        let (is_top, is_flat, fitted) = (edge.faces_up, edge.form == Form::Flat, edge.at.y);
        let reach = ruler.extreme_reach;
        let around = edge.bounds.inflate(reach, reach);
        let nearby = source.contours[edge.node.contour].iter().filter(|seg| seg.hull().overlaps(around));
        let heights = nearby.map(Seg::bounds).map(|bounds| if is_top { bounds.y1 } else { bounds.y0 });
        let farthest = heights.filter(|y| (y - fitted).abs() <= reach).reduce(if is_top { f64::max } else { f64::min });
        let source = if is_flat && ruler.are_lines_exact { fitted } else { farthest.unwrap_or(fitted) };
        Self { is_top, is_flat, source, fitted }
    }
}

pub(crate) struct Height {
    pub y: f64,
    pub is_top: bool,
    pub is_flat: bool,
    pub glyphs: usize,
    /// Where the source shows it.
    source: f64,
    /// Where bowls that chords have cut short show it.
    cut: Option<f64>,
}

pub(crate) struct Heights {
    /// The bottoms, and then the tops.
    pub all: Vec<Height>,
    /// For a noisy source: those of the bottoms and of the tops.
    mixtures: [Mixture; 2],
}

impl Heights {
    pub(super) fn learn(extremes: &[Extreme], blur: f64) -> Self {
        let mut heights: Vec<Height> = vec![];
        for (is_top, outwards) in [(false, -1.0), (true, 1.0)] {
            let facing: Vec<&Extreme> = extremes.iter().filter(|extreme| extreme.is_top == is_top).collect();
            for group in groups(facing, |extreme| extreme.source, 2.0 * w::SAME_EXTREME * blur) {
                let all: Vec<f64> = group.iter().map(|extreme| extreme.fitted).collect();
                let flats: Vec<f64> =
                    group.iter().filter(|extreme| extreme.is_flat).map(|extreme| extreme.fitted).collect();
                let is_flat = flats.len() as f64 >= w::FLAT_SHARE * all.len() as f64;
                let y = if is_flat { median(flats).unwrap_or(mean(&all)) } else { mean(&all) };
                let source = group[0].source.midpoint(group[group.len() - 1].source);
                let is_cut_from = |outer: &&mut Height| {
                    let is_next_line = (0.0..w::WIDTH_WINDOW * blur).contains(&((outer.source - source) * outwards));
                    outer.is_top == is_top && !is_flat && is_next_line && (outer.y - y).abs() <= w::CUT_BOWL * blur
                };
                if let Some(outer) = heights.iter_mut().find(is_cut_from) {
                    outer.cut = Some(source);
                    outer.glyphs += group.len();
                } else if group.len() >= w::LEAST_SHARING {
                    heights.push(Height { y: y.round(), is_top, is_flat, glyphs: group.len(), source, cut: None });
                }
            }
        }
        Self { all: heights, mixtures: Default::default() }
    }

    /// Each edge comes with how much wider than measured the bar is that it bounds, by the font's standards.
    pub(super) fn by_likelihood(extremes: &[(Edge, f64)], noise: &Noise) -> Self {
        let mut all = vec![];
        let mixtures = [false, true].map(|is_top| {
            let facing: Vec<&(Edge, f64)> = extremes.iter().filter(|(edge, _)| edge.faces_up == is_top).collect();
            let measure = |&&(edge, widening): &&(Edge, f64)| match edge.error_model(noise) {
                error_model @ ErrorModel::Snapped(cell) if cell > 0.0 => Measurement {
                    value: edge.at.y + noise.pooling.widening * widening / if is_top { 2.0 } else { -2.0 },
                    error_model,
                },
                error_model => Measurement { value: edge.at.y, error_model },
            };
            let measurements: Vec<Measurement> = facing.iter().map(measure).collect();
            let mut mixture = Mixture::learn(&measurements, noise.pooling.stray_heights, &[0.0], noise);
            for shared in &mut mixture.values {
                if !is_top && shared.value.abs() <= w::BASELINE * noise.cell {
                    shared.value = 0.0;
                }
            }
            let found: Vec<Option<f64>> = measurements.iter().map(|measurement| mixture.find(measurement)).collect();
            for y in mixture.values.iter().map(|shared| shared.value) {
                let members = || facing.iter().zip(&found).filter(|(_, found)| **found == Some(y));
                let (glyphs, flats) = (members().count(), members().filter(|((edge, _), _)| edge.form == Form::Flat));
                let is_flat = flats.count() as f64 >= w::FLAT_SHARE * glyphs as f64;
                if glyphs > 1 && !all.iter().any(|other: &Height| other.y == y && other.is_top == is_top) {
                    all.push(Height { y, is_top, is_flat, glyphs, source: y, cut: None });
                }
            }
            mixture
        });
        Self { all, mixtures }
    }

    /// The height that an edge of a noisy source most likely has.
    pub fn likeliest(&self, edge: &Edge, noise: &Noise) -> Option<f64> {
        self.mixtures[usize::from(edge.faces_up)]
            .find(&Measurement { value: edge.at.y, error_model: edge.error_model(noise) })
    }

    /// The height that a top or a bottom stands for.
    pub fn find(&self, extreme: &Extreme, blur: f64) -> Option<f64> {
        let shows = |at: f64| (at - extreme.source).abs() <= w::SAME_EXTREME * blur;
        let is_match = |height: &&Height| {
            let is_cut = !extreme.is_flat && height.cut.is_some_and(shows);
            height.is_top == extreme.is_top && (shows(height.source) || is_cut)
        };
        self.all.iter().find(is_match).map(|height| height.y)
    }

    /// The height of the flat edges that a top or a bottom lines up with in the source.
    pub fn flat_at(&self, extreme: &Extreme, blur: f64) -> Option<f64> {
        let is_match = |height: &&Height| {
            height.is_top == extreme.is_top && (height.source - extreme.source).abs() <= w::SAME_EXTREME * blur
        };
        self.all.iter().find(is_match).filter(|height| height.is_flat).map(|height| height.y)
    }

    pub fn commonest_first(&self) -> Vec<&Height> {
        let mut heights: Vec<&Height> = self.all.iter().collect();
        heights.sort_by_key(|height| std::cmp::Reverse(height.glyphs));
        heights
    }
}

/// The letters that mark a zone, in Latin, Cyrillic and Greek.
pub(crate) struct ZoneLetters {
    pub flat: &'static str,
    pub round: &'static str,
    is_top: bool,
}

/// The baseline, the x-height, the capitals, the ascenders and the descenders.
pub(crate) const ZONE_LETTERS: [ZoneLetters; 5] = [
    ZoneLetters { flat: "HEZLxzНПΗΠ", round: "OCSoecОоΟο", is_top: false },
    ZoneLetters { flat: "xzvwнпт", round: "oecsоеο", is_top: true },
    ZoneLetters { flat: "HEZTНПΗΠ", round: "OCSGОСΟ", is_top: true },
    ZoneLetters { flat: "bdhkl", round: "", is_top: true },
    ZoneLetters { flat: "pq", round: "", is_top: false },
];

/// A height on which letters align.
#[derive(Clone, Copy)]
pub(crate) struct Zone {
    pub is_top: bool,
    pub flat: f64,
    /// Where bowls turn, which is a little further out.
    pub round: f64,
}

/// The zones of [`ZONE_LETTERS`] for which `letter` gives any outline.
pub(crate) fn zones<'a>(letter: impl Fn(char) -> Option<&'a Outline>, ruler: &Ruler) -> Vec<Zone> {
    let zone = |&ZoneLetters { flat, round, is_top }: &ZoneLetters| {
        let reach = |outline: &Outline| {
            let edges = edges(&outline.contours, Axis::Y, ruler);
            Edge::outermost(&edges).find(|edge| edge.faces_up == is_top).map(|edge| edge.at.y.round())
        };
        let [flat, round] =
            [flat, round].map(|text| median(text.chars().filter_map(&letter).filter_map(reach).collect()));
        let flat = flat.or(round)?;
        let round = round.filter(|round| (round - flat).abs() <= w::MOST_OVERSHOOT * ruler.unit).unwrap_or(flat);
        Some(Zone { is_top, flat, round })
    };
    ZONE_LETTERS.iter().filter_map(zone).collect()
}
