//! Alignment zones and standard stems.

use kurbo::{Point, Rect};
use read_fonts::ps::cff::dict::{Entry, entries};

use crate::error::Result;
use crate::font::Glyphs;
use crate::font::cff::dict::{self, Dict};
use crate::outline::Outline;
use crate::outline::trace::Trace;

/// Zones are pairs of heights, from the lowest.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Hints {
    pub blue_values: Vec<f64>,
    pub other_blues: Vec<f64>,
    /// Widths of horizontal and of vertical stems, the standard one first.
    pub stems: [Vec<f64>; 2],
}

impl Hints {
    /// Reads a Private DICT.
    pub fn read(private: &[u8]) -> Self {
        let mut hints = Self::default();
        for entry in entries(private, None).map_while(|entry| entry.ok()) {
            let flat = |blues: read_fonts::ps::Blues| {
                blues.values().iter().flat_map(|z| [z.0.to_f64(), z.1.to_f64()]).collect()
            };
            match entry {
                Entry::BlueValues(blues) => hints.blue_values = flat(blues),
                Entry::OtherBlues(blues) => hints.other_blues = flat(blues),
                Entry::StdHw(width) => hints.stems[0] = vec![width.to_f64()],
                Entry::StdVw(width) => hints.stems[1] = vec![width.to_f64()],
                _ => {}
            }
        }
        hints
    }

    /// Adds to a Private DICT whichever of these values it lacks.
    pub fn add_to(&self, private: &[u8]) -> Vec<u8> {
        let (present, mut dict) = (Self::read(private), Dict(private.to_vec()));
        if present.blue_values.is_empty() && !self.blue_values.is_empty() {
            dict.deltas(dict::BLUE_VALUES, &self.blue_values);
            if present.other_blues.is_empty() {
                dict.deltas(dict::OTHER_BLUES, &self.other_blues);
            }
            // Overshoot may be suppressed only while the tallest zone is under a pixel.
            let tallest = self.blue_values.chunks_exact(2).map(|zone| zone[1] - zone[0]).fold(0.0, f64::max);
            if tallest * 0.039625 >= 1.0 && dict::split(private).all(|(op, _)| op != dict::BLUE_SCALE) {
                dict.put(dict::BLUE_SCALE, &[(9000.0 / tallest).floor() / 10000.0]);
            }
        }
        for (axis, op) in [dict::STD_HW, dict::STD_VW].into_iter().enumerate() {
            if let (None, Some(&width)) = (present.stems[axis].first(), self.stems[axis].first()) {
                dict.put(op, &[width]);
            }
        }
        dict.0
    }
}

/// Flat and round letters (Latin, Cyrillic, Greek) that mark a zone, and whether it is at their top.
const ZONES: [(&str, &str, bool); 5] = [
    ("HEZLxzНПΗΠ", "OCSoecОоΟο", false),
    ("xzvwнпт", "oecsоеο", true),
    ("HEZTНПΗΠ", "OCSGОСΟ", true),
    ("bdhkl", "", true),
    ("pq", "", false),
];

/// The glyphs that [`measure`] takes its zones from.
pub(super) fn marking_glyphs(glyphs: &Glyphs) -> Vec<usize> {
    let characters = glyphs.font.tables.characters(glyphs.font.len());
    let letters = ZONES.iter().flat_map(|(flat, round, _)| flat.chars().chain(round.chars()));
    letters.filter_map(|letter| characters.get(&letter.into()).copied()).collect()
}

/// Zones that no glyph reaches, as fonts of ideographs have. A renderer then aligns to the em box.
pub(super) fn no_zones(em: f64) -> Vec<f64> {
    [-1.1, -1.1, 1.9, 1.9].map(|share| (share * em).round()).into()
}

/// The widths of the bars and of the stems of some glyphs.
pub(super) fn stems(sample: &[Outline], em: f64) -> [Vec<f64>; 2] {
    let turned: Vec<Outline> = sample.iter().map(|outline| outline.map(|p| Point::new(p.y, p.x))).collect();
    [&turned[..], sample].map(|outlines| vec![stem(outlines, em).unwrap_or(0.08 * em).round().max(1.0)])
}

/// The values at a location.
pub(super) fn measure(glyphs: &Glyphs, location: &[f64]) -> Result<Hints> {
    let outline = |id: usize| Ok(glyphs.varied_outline(id)?.at(location));
    let (font, mut hints) = (glyphs.font, Hints::default());
    let (em, characters) = (f64::from(font.units_per_em), font.tables.characters(font.len()));
    let letters = |text: &str| -> Result<Vec<Outline>> {
        text.chars().filter_map(|c| characters.get(&c.into())).map(|&id| outline(id)).collect()
    };
    for (flat, round, top) in ZONES {
        let height = |text| -> Result<Option<f64>> {
            let edge = |bounds: Rect| if top { bounds.y1 } else { bounds.y0 }.round();
            Ok(median(letters(text)?.iter().filter_map(Outline::bounds).map(edge).collect()))
        };
        let (flat, round) = (height(flat)?, height(round)?);
        let Some(flat) = flat.or(round) else { continue };
        let round = round.filter(|round| (round - flat).abs() <= 0.03 * em).unwrap_or(flat);
        let zone = [flat.min(round), flat.max(round)];
        // Zones must stand three units apart.
        if top != hints.blue_values.is_empty() && hints.blue_values.last().is_none_or(|last| zone[0] >= last + 3.0) {
            hints.blue_values.extend(zone);
        } else if !top && hints.blue_values.first().is_some_and(|first| zone[1] <= first - 3.0) {
            hints.other_blues.extend(zone);
        }
    }
    if hints.blue_values.len() < 4 {
        hints.blue_values = no_zones(em);
        hints.other_blues.clear();
    }
    let mut sample = letters("HEFLTnhoelнп")?;
    if sample.len() < 3 {
        sample = (0..font.len()).step_by(font.len() / 24 + 1).map(outline).collect::<Result<_>>()?;
    }
    hints.stems = stems(&sample, em);
    Ok(hints)
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// The median length of the short stretches of ink along horizontal lines.
fn stem(outlines: &[Outline], em: f64) -> Option<f64> {
    let mut widths = vec![];
    for (outline, bounds) in outlines.iter().filter_map(|outline| Some((outline, outline.bounds()?))) {
        let trace = Trace::new(outline, em / 1000.0);
        for line in 3..14 {
            let mut xs = vec![];
            trace.scan(bounds.y0 + bounds.height() * f64::from(line) / 16.1, |x, _, _| xs.push(x));
            xs.sort_by(f64::total_cmp);
            widths.extend(xs.chunks_exact(2).map(|ink| ink[1] - ink[0]).filter(|&width| width < 0.25 * em));
        }
    }
    median(widths)
}
