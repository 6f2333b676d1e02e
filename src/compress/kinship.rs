//! Heights and widths that differ by so little that rounding must not set them a whole unit apart.

use std::collections::BTreeMap;

use super::scaffold::{Scaffold, key};
use super::weights as w;
use crate::font::rescale::whole;
use crate::outline::Axis;

#[derive(Default)]
pub(super) struct Kinship {
    /// For each value, the mean of its kin.
    heights: BTreeMap<i64, f64>,
    widths: [BTreeMap<i64, f64>; 2],
}

impl Kinship {
    /// Values that lie within `reach` are akin.
    pub fn learn(glyphs: &[Scaffold], reach: f64) -> Self {
        let heights = means(glyphs.iter().flat_map(|glyph| glyph.heights).flatten(), reach);
        let widths =
            [0, 1].map(|axis| means(glyphs.iter().flat_map(|glyph| &glyph.braces[axis]).map(|own| own.width), reach));
        Self { heights, widths }
    }

    /// The whole height that stands for one of the source, if lengths grow by `factor`.
    pub fn height(&self, y: f64, factor: f64) -> i32 {
        rounded_as_kin(&self.heights, y, factor, w::KIN_HEIGHT_ERROR).unwrap_or(whole(y * factor))
    }

    /// The whole width that its kin have, unless that is too far from this one.
    pub fn width(&self, axis: Axis, width: f64, factor: f64) -> Option<i32> {
        rounded_as_kin(&self.widths[axis as usize], width, factor, w::KIN_WIDTH_ERROR)
    }
}

/// Groups values round the commonest ones, and gives each the mean of its group.
fn means(values: impl Iterator<Item = f64>, reach: f64) -> BTreeMap<i64, f64> {
    let mut counts = BTreeMap::<i64, usize>::new();
    values.for_each(|value| *counts.entry(key(value)).or_default() += 1);
    let mut commonest: Vec<(i64, usize)> =
        counts.iter().map(|(&own, &count)| (own, count)).filter(|&(_, count)| count > 1).collect();
    commonest.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let mut means = BTreeMap::new();
    for (leader, _) in commonest {
        if counts.contains_key(&leader) {
            let group: Vec<(i64, usize)> =
                counts.extract_if(leader - key(reach)..=leader + key(reach), |_, _| true).collect();
            let sum: f64 = group.iter().map(|&(own, count)| own as f64 * count as f64).sum();
            let mean = sum / group.iter().map(|&(_, count)| count as f64).sum::<f64>() / w::KEYS_IN_UNIT;
            means.extend(group.into_iter().map(|(own, _)| (own, mean)));
        }
    }
    means
}

/// The whole value of its kin, unless that is more than `most` units off.
fn rounded_as_kin(means: &BTreeMap<i64, f64>, value: f64, factor: f64, most: f64) -> Option<i32> {
    let led = whole(means.get(&key(value)).unwrap_or(&value) * factor);
    ((f64::from(led) - value * factor).abs() <= most).then_some(led)
}
