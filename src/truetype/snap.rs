//! Heights and widths that differ by so little that rounding must not set them a full unit apart.

use std::collections::BTreeMap;

use super::stems::StemGraph;
use super::weights as w;
use crate::font::rescale::whole;
use crate::outline::Axis;

pub(super) struct SnapTable {
    heights: LengthHistogram,
    widths: [LengthHistogram; 2],
}

/// The lengths of one kind that a font has, in the source's units.
struct LengthHistogram {
    /// By their nearest multiple of `step`.
    bins: BTreeMap<i64, LengthBin>,
    step: f64,
    /// New units by which one may be rounded to follow the others.
    most_error: f64,
}

/// The lengths that are nearest to one step of the designer's grid.
#[derive(Clone, Copy)]
struct LengthBin {
    range: [f64; 2],
    sum: f64,
    count: usize,
    /// The size and the mean of its group: the commonest bin nearby, with the bins beside that.
    group_size: usize,
    group_mean: f64,
}

impl SnapTable {
    /// `reach` is a step of the designer's grid.
    pub fn learn(glyphs: &[StemGraph], reach: f64) -> Self {
        let heights = glyphs.iter().flat_map(|glyph| glyph.heights).flatten();
        let widths = |axis: usize| glyphs.iter().flat_map(move |glyph| &glyph.links[axis]).map(|link| link.width);
        Self {
            heights: LengthHistogram::new(heights, reach, w::SNAP_HEIGHT_ERROR),
            widths: [0, 1].map(|axis| LengthHistogram::new(widths(axis), reach, w::SNAP_WIDTH_ERROR)),
        }
    }

    /// The integer height that stands for one of the source, if lengths grow by `factor`.
    pub fn height(&self, y: f64, factor: f64) -> i32 {
        self.heights.rounded(y, factor)
    }

    /// Whether several glyphs have this top or bottom.
    pub fn is_common_height(&self, y: f64) -> bool {
        self.heights.bin(y).is_some_and(|bin| bin.group_size >= w::COMMON_HEIGHT)
    }

    /// The integer width that stands for one of the source.
    pub fn width(&self, axis: Axis, width: f64, factor: f64) -> i32 {
        self.widths[axis as usize].rounded(width, factor)
    }
}

impl LengthHistogram {
    fn new(values: impl Iterator<Item = f64>, reach: f64, most_error: f64) -> Self {
        let (step, mut left) = (reach.max(1.0 / w::KEYS_IN_UNIT), BTreeMap::<i64, LengthBin>::new());
        for value in values {
            let empty = LengthBin { range: [value; 2], sum: 0.0, count: 0, group_size: 0, group_mean: value };
            let bin = left.entry((value / step).round() as i64).or_insert(empty);
            bin.range = [bin.range[0].min(value), bin.range[1].max(value)];
            bin.sum += value;
            bin.count += 1;
        }
        let mut commonest = Vec::from_iter(left.iter().map(|(&key, bin)| (std::cmp::Reverse(bin.count), key)));
        commonest.sort_unstable();
        let mut bins = BTreeMap::new();
        for (_, leader) in commonest {
            if left.contains_key(&leader) {
                let group = Vec::from_iter(left.extract_if(leader - 1..=leader + 1, |_, _| true));
                let group_size: usize = group.iter().map(|(_, bin)| bin.count).sum();
                let group_mean = group.iter().map(|(_, bin)| bin.sum).sum::<f64>() / group_size as f64;
                bins.extend(group.into_iter().map(|(key, bin)| (key, LengthBin { group_size, group_mean, ..bin })));
            }
        }
        Self { bins, step, most_error }
    }

    fn bin(&self, value: f64) -> Option<&LengthBin> {
        self.bins.get(&((value / self.step).round() as i64))
    }

    /// The rounding of its group, or else one that suits its whole bin, unless those are too far off.
    fn rounded(&self, value: f64, factor: f64) -> i32 {
        let Some(&LengthBin { range: [least, most], group_mean, .. }) = self.bin(value) else {
            return whole(value * factor);
        };
        let suits = |&rounded: &i32| {
            [least, value, most].iter().all(|length| (f64::from(rounded) - length * factor).abs() <= self.most_error)
        };
        [group_mean, least.midpoint(most)]
            .map(|length| whole(length * factor))
            .into_iter()
            .find(suits)
            .unwrap_or(whole(value * factor))
    }
}
