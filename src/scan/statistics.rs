//! Robust averages.

/// The value at which half of the weight has passed. Each item is a value and its weight.
pub(super) fn weighted_median(mut items: Vec<(f64, f64)>) -> Option<f64> {
    items.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = 0.5 * items.iter().map(|(_, weight)| weight).sum::<f64>();
    let passes_half = |(_, weight): &(f64, f64)| {
        rest -= weight;
        rest < 0.0
    };
    items.into_iter().find(passes_half).map(|(value, _)| value)
}

/// Each item is a value and its weight. `None` without any weight.
pub(super) fn weighted_mean(items: impl IntoIterator<Item = (f64, f64)>) -> Option<f64> {
    let (sum, total) =
        items.into_iter().fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    (total > 0.0).then(|| sum / total)
}

/// The value under which a share of all lies.
pub(super) fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get((share * values.len() as f64) as usize).copied()
}
