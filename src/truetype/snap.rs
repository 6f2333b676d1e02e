//! Heights and widths that differ by so little that rounding must not set them a full unit apart.

use std::collections::BTreeMap;

use super::stems::{StemGraph, key};
use super::weights as w;
use crate::font::rescale::whole;
use crate::outline::Axis;

pub(super) struct SnapTable {
    heights: Lengths,
    widths: [Lengths; 2],
}

/// The lengths of one kind that a font has, in the source's units.
struct Lengths {
    all: BTreeMap<i64, SnapValue>,
    reach: f64,
    /// New units by which one may be rounded to follow its group.
    most_error: f64,
}

#[derive(Clone, Copy)]
struct SnapValue {
    value: f64,
    count: usize,
    /// The size and the mean of its group.
    group_size: usize,
    mean: f64,
}

impl SnapTable {
    /// Values that lie within `reach` are one group.
    pub fn learn(glyphs: &[StemGraph], reach: f64) -> Self {
        let heights = glyphs.iter().flat_map(|glyph| glyph.heights).flatten();
        let widths = |axis: usize| glyphs.iter().flat_map(move |glyph| &glyph.links[axis]).map(|own| own.width);
        Self {
            heights: Lengths::new(heights, reach, w::SNAP_HEIGHT_ERROR),
            widths: [0, 1].map(|axis| Lengths::new(widths(axis), reach, w::SNAP_WIDTH_ERROR)),
        }
    }

    /// The integer height that stands for one of the source, if lengths grow by `factor`.
    pub fn height(&self, y: f64, factor: f64) -> i32 {
        self.heights.rounded(y, factor)
    }

    /// Whether several glyphs have this top or bottom.
    pub fn is_common_height(&self, y: f64) -> bool {
        self.heights.all.get(&key(y)).is_some_and(|entry| entry.group_size >= w::COMMON_HEIGHT)
    }

    /// The integer width that stands for one of the source.
    pub fn width(&self, axis: Axis, width: f64, factor: f64) -> i32 {
        self.widths[axis as usize].rounded(width, factor)
    }

    /// The share of widths that rounding would set apart from a neighbour which is next to equal.
    pub fn parted_widths(&self, factor: f64) -> f64 {
        let all: usize = self.widths.iter().flat_map(|own| own.all.values()).map(|entry| entry.count).sum();
        self.widths.iter().map(|own| own.parted(factor)).sum::<usize>() as f64 / all.max(1) as f64
    }
}

impl Lengths {
    /// Groups values round the commonest ones.
    fn new(values: impl Iterator<Item = f64>, reach: f64, most_error: f64) -> Self {
        let mut left = BTreeMap::<i64, SnapValue>::new();
        values.for_each(|value| {
            left.entry(key(value)).or_insert(SnapValue { value, count: 0, group_size: 1, mean: value }).count += 1
        });
        let mut commonest: Vec<SnapValue> = left.values().copied().filter(|entry| entry.count > 1).collect();
        commonest.sort_by_key(|entry| std::cmp::Reverse(entry.count));
        let mut all = BTreeMap::new();
        for leader in commonest.iter().map(|entry| key(entry.value)) {
            if left.contains_key(&leader) {
                let group = Vec::from_iter(left.extract_if(leader - key(reach)..=leader + key(reach), |_, _| true));
                let sum: f64 = group.iter().map(|(_, entry)| entry.value * entry.count as f64).sum();
                let group_size: usize = group.iter().map(|(_, entry)| entry.count).sum();
                let mean = sum / group_size as f64;
                all.extend(group.into_iter().map(|(own, entry)| (own, SnapValue { group_size, mean, ..entry })));
            }
        }
        all.append(&mut left);
        Self { all, reach, most_error }
    }

    /// The integer value of its group, unless that is too far off.
    fn rounded(&self, value: f64, factor: f64) -> i32 {
        let shared = whole(self.all.get(&key(value)).map_or(value, |entry| entry.mean) * factor);
        if (f64::from(shared) - value * factor).abs() <= self.most_error { shared } else { whole(value * factor) }
    }

    fn parted(&self, factor: f64) -> usize {
        let near = self.all.values().zip(self.all.values().skip(1)).filter(|(a, b)| b.value - a.value <= self.reach);
        let parted = near.filter(|(a, b)| self.rounded(a.value, factor) != self.rounded(b.value, factor));
        parted.map(|(a, b)| 2 * a.count.min(b.count)).sum()
    }
}
