//! Pools measurements that one true value explains.
//!
//! A grid moves each edge by up to half a cell, so a stem of 84 units shows as 80 or 85. Such values are grouped, the
//! fullest group first, and the group's mean stands for them all.

/// Splits items into groups whose values lie within `window`, from the fullest.
pub(crate) fn groups<T>(mut items: Vec<T>, value: impl Fn(&T) -> f64, window: f64) -> impl Iterator<Item = Vec<T>> {
    items.sort_by(|a, b| value(a).total_cmp(&value(b)));
    std::iter::from_fn(move || {
        let group_from = |first: usize| {
            first..first + items[first..].partition_point(|item| value(item) <= value(&items[first]) + window)
        };
        let firsts = (0..items.len()).filter(|&i| i == 0 || value(&items[i]) > value(&items[i - 1]));
        let fullest = firsts.map(group_from).rev().max_by_key(ExactSizeIterator::len)?;
        Some(items.drain(fullest).collect())
    })
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub(crate) fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
