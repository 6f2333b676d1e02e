//! Finds the few true values behind many noisy measurements.
//!
//! Each measurement is of one of the shared values, or is a *stray* with a value of its own. Values are added one at a
//! time, as long as each makes the measurements likelier by more than its price. So a width that only the noise
//! suggests is never invented, and two that the source can tell apart stay apart.

use super::noise::{ErrorModel, Measurement, Noise};
use super::weights as w;

#[derive(Clone, Copy, Debug)]
pub(super) struct SharedValue {
    pub value: f64,
    /// The expected number of its measurements.
    pub mass: f64,
}

#[derive(Default)]
pub(super) struct Mixture {
    pub values: Vec<SharedValue>,
    /// The expected number of strays in each font unit.
    strays: f64,
}

/// Measurements that are as good as equal.
struct Bin {
    measurement: Measurement,
    count: f64,
}

/// The measurements that lie near enough to each other to share values.
struct Cluster<'a> {
    bins: &'a [Bin],
    strays: f64,
    price: &'a dyn Fn(f64) -> f64,
    /// The price of each measurement that would be taken for the wrong value.
    confusion: f64,
    /// The distance between the values that are tried.
    step: f64,
}

/// Some values, and their log-likelihood less their prices.
#[derive(Clone)]
struct Hypothesis {
    values: Vec<SharedValue>,
    worth: f64,
}

fn bins(measurements: &[Measurement], step: f64) -> Vec<Bin> {
    let coarse = |&Measurement { value, error_model }: &Measurement| match error_model {
        ErrorModel::Normal(error) => Measurement {
            value: (2.0 * value / step).round() * step / 2.0,
            error_model: ErrorModel::Normal((w::ERROR_STEPS * error / step).ceil() * step / w::ERROR_STEPS),
        },
        _ => Measurement { value: (2.0 * value).round() / 2.0, error_model },
    };
    let mut sorted: Vec<Measurement> = measurements.iter().map(coarse).collect();
    sorted.sort_by(|a, b| a.value.total_cmp(&b.value).then(a.error_model.most().total_cmp(&b.error_model.most())));
    sorted.chunk_by(|a, b| a == b).map(|equal| Bin { measurement: equal[0], count: equal.len() as f64 }).collect()
}

impl Mixture {
    /// `stray_share` is that in each cell. A value that is `known` already costs less than a new one.
    pub fn learn(measurements: &[Measurement], stray_share: f64, known: &[f64], noise: &Noise) -> Self {
        let strays = stray_share * (measurements.len() as f64).max(w::FEWEST_MEASURED) / noise.cell;
        let step = (noise.cell / w::VALUES_IN_CELL).round().max(1.0);
        let price =
            |value: f64| if known.contains(&value) { noise.pooling.known_value } else { noise.pooling.new_value };
        let bins = bins(measurements, step);
        let are_near = |a: &Bin, b: &Bin| b.measurement.value - a.measurement.value <= w::CLUSTER_GAP * noise.cell;
        let clusters = bins.chunk_by(are_near).map(|bins| Cluster {
            bins,
            strays,
            price: &price,
            confusion: noise.pooling.confusion,
            step,
        });
        Self { values: clusters.flat_map(|cluster| cluster.explain()).collect(), strays }
    }

    /// The value that a measurement is most likely of, unless it is likelier a stray.
    pub fn find(&self, measurement: &Measurement) -> Option<f64> {
        let density = |shared: &SharedValue| shared.mass * measurement.likelihood(shared.value);
        let best = self.values.iter().max_by(|a, b| density(a).total_cmp(&density(b)))?;
        (density(best) > self.strays).then_some(best.value)
    }
}

impl Cluster<'_> {
    /// The measurements that could be of a value from `low` to `high`.
    fn near(&self, low: f64, high: f64, reach: f64) -> &[Bin] {
        let first = self.bins.partition_point(|bin| bin.measurement.value < low - reach);
        &self.bins[first..self.bins.partition_point(|bin| bin.measurement.value <= high + reach)]
    }

    /// Gives the `free` values their likeliest masses, by expectation and maximisation. The worth counts the `bins`
    /// alone, which have these densities without them.
    fn weigh(&self, bins: &[Bin], densities: &[f64], mut free: Vec<SharedValue>) -> Hypothesis {
        let likelihoods =
            |shared: &SharedValue| bins.iter().map(|bin| bin.measurement.likelihood(shared.value)).collect();
        let likelihoods: Vec<Vec<f64>> = free.iter().map(likelihoods).collect();
        let mut totals = densities.to_vec();
        for round in 0..=w::WEIGHING_ROUNDS {
            totals.copy_from_slice(densities);
            for (shared, likelihoods) in free.iter().zip(&likelihoods) {
                totals.iter_mut().zip(likelihoods).for_each(|(total, likelihood)| *total += shared.mass * likelihood);
            }
            if round < w::WEIGHING_ROUNDS {
                for (shared, likelihoods) in free.iter_mut().zip(&likelihoods) {
                    shared.mass *= (0..bins.len()).map(|k| bins[k].count * likelihoods[k] / totals[k]).sum::<f64>();
                }
            }
        }
        let explained: f64 = bins.iter().zip(&totals).map(|(bin, &total)| bin.count * libm::log(total)).sum();
        let paid: f64 = free.iter().map(|shared| shared.mass + (self.price)(shared.value)).sum();
        let confused = |k: usize| {
            let shares =
                free.iter().zip(&likelihoods).map(|(shared, likelihoods)| shared.mass * likelihoods[k] / totals[k]);
            bins[k].count * (shares.clone().sum::<f64>() - shares.fold(0.0, f64::max))
        };
        let confusion = self.confusion * (0..bins.len()).map(confused).sum::<f64>();
        Hypothesis { values: free, worth: explained - paid - confusion }
    }

    /// The best explanation that moving the values one step at a time leads to.
    fn settle(&self, bins: &[Bin], densities: &[f64], start: Vec<SharedValue>) -> Hypothesis {
        let mut best = self.weigh(bins, densities, start);
        for _ in 0..w::SETTLING_ROUNDS {
            let before = best.worth;
            for (index, step) in (0..best.values.len()).flat_map(|index| [(index, self.step), (index, -self.step)]) {
                let mut values = best.values.clone();
                values[index].value += step;
                let moved = self.weigh(bins, densities, values);
                if moved.worth > best.worth + 1e-3 {
                    best = moved;
                }
            }
            if best.worth == before {
                break;
            }
        }
        best
    }

    fn explain(&self) -> Vec<SharedValue> {
        let reach = self.bins.iter().map(|bin| bin.measurement.error_model.most()).fold(0.0, f64::max);
        let [first, last] = [0, self.bins.len() - 1].map(|index| self.bins[index].measurement.value / self.step);
        let tried = (first.floor() as i32..=last.ceil() as i32).map(|k| f64::from(k) * self.step);
        let mut values: Vec<SharedValue> = vec![];
        let density = |bin: &Bin, values: &[SharedValue]| {
            self.strays
                + values.iter().map(|shared| shared.mass * bin.measurement.likelihood(shared.value)).sum::<f64>()
        };
        // What a value gains if it is added and nothing else changes.
        let alone = |value: f64, values: &[SharedValue]| {
            let bins = self.near(value, value, reach);
            let densities: Vec<f64> = bins.iter().map(|bin| density(bin, values)).collect();
            let with = self.weigh(bins, &densities, vec![SharedValue { value, mass: 1.0 }]);
            Hypothesis { worth: with.worth - self.weigh(bins, &densities, vec![]).worth, ..with }
        };
        let mut candidates: Vec<Hypothesis> = tried.map(|value| alone(value, &values)).collect();
        while let Some(best) =
            (0..candidates.len()).max_by(|&a, &b| candidates[a].worth.total_cmp(&candidates[b].worth))
        {
            let new = candidates[best].values[0];
            if candidates[best].worth + (self.price)(new.value) < w::LEAST_GAIN {
                break;
            }
            // Its neighbours may move and lose mass to make room for it.
            let (beside, fixed): (Vec<_>, Vec<_>) =
                values.iter().partition(|shared| (shared.value - new.value).abs() < reach);
            let bins = self.near(new.value - reach, new.value + reach, reach);
            let densities: Vec<f64> = bins.iter().map(|bin| density(bin, &fixed)).collect();
            let without = self.weigh(bins, &densities, beside.clone());
            let mut with = self.settle(bins, &densities, [beside, vec![new]].concat());
            // It may also have made one of them needless.
            for index in (0..with.values.len() - 1).rev() {
                let mut fewer = with.values.clone();
                fewer.remove(index);
                with =
                    Some(self.settle(bins, &densities, fewer)).filter(|fewer| fewer.worth > with.worth).unwrap_or(with);
            }
            candidates.retain(|hypothesis| (hypothesis.values[0].value - new.value).abs() > self.step);
            if with.worth > without.worth {
                values = [fixed, with.values].concat();
                for candidate in &mut candidates {
                    let value = candidate.values[0].value;
                    if (value - new.value).abs() < 2.0 * reach {
                        *candidate = alone(value, &values);
                    }
                }
            }
        }
        values.retain(|shared| shared.mass >= w::LEAST_MASS);
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::anatomy::Pooling;

    const NOISE: Noise = Noise {
        cell: 5.0,
        lattice: Some(5.0),
        pooling: &Pooling {
            round_error: 0.25,
            line_error: 0.1,
            short_line_error: 0.4,
            new_value: 4.0,
            known_value: 1.0,
            confusion: 0.5,
            stray_stems: 0.01,
            stray_bowls: 0.01,
            stray_slabs: 0.01,
            stray_serif_lengths: 0.01,
            stray_heights: 0.01,
            widening: 1.0,
            off_slant: 1.0,
            reach: 2.0,
        },
    };

    fn values(counts: &[(f64, usize)], error_model: ErrorModel, known: &[f64]) -> Vec<f64> {
        let repeated = counts.iter().flat_map(|&(value, count)| vec![Measurement { value, error_model }; count]);
        let mut values: Vec<f64> = Mixture::learn(&Vec::from_iter(repeated), 0.01, known, &NOISE)
            .values
            .iter()
            .map(|shared| shared.value)
            .collect();
        values.sort_by(f64::total_cmp);
        values
    }

    #[test]
    fn a_width_between_two_lattice_values_is_found_from_their_shares() {
        assert_eq!(values(&[(80.0, 16), (85.0, 24), (120.0, 1)], ErrorModel::SnappedTwice(5.0), &[]), [83.0]);
        assert_eq!(values(&[(100.0, 92)], ErrorModel::SnappedTwice(5.0), &[]), [100.0]);
    }

    #[test]
    fn a_few_measurements_take_a_known_value_where_a_new_one_would_gain_little() {
        let few = [(80.0, 3), (85.0, 3)];
        assert_eq!(values(&few, ErrorModel::SnappedTwice(5.0), &[84.0]), [84.0]);
        assert_eq!(values(&few, ErrorModel::SnappedTwice(5.0), &[90.0]).len(), 1);
    }

    #[test]
    fn noise_founds_no_second_value_and_a_real_one_is_kept() {
        let around = |at: f64| [(at - 2.0, 3), (at - 1.0, 8), (at, 12), (at + 1.0, 8), (at + 2.0, 3)];
        assert_eq!(values(&around(700.0), ErrorModel::Normal(1.2), &[]), [700.0]);
        assert_eq!(values(&[around(700.0), around(706.0)].concat(), ErrorModel::Normal(1.2), &[]), [700.0, 706.0]);
    }
}
