//! Finds the few true values behind many noisy measurements.
//!
//! Each measurement is of one of the shared values, or is a *stray* with a value of its own. Values are added one at a
//! time, as long as each makes the measurements likelier by more than its price. So a width that only the noise
//! suggests is never invented, and two that the source can tell apart stay apart.

use super::noise::{Doubt, Measurement, Noise};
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
struct Heap {
    measurement: Measurement,
    count: f64,
}

/// The measurements that lie near enough to each other to share values.
struct Crowd<'a> {
    heaps: &'a [Heap],
    strays: f64,
    price: &'a dyn Fn(f64) -> f64,
    /// The price of each measurement that would be taken for the wrong value.
    confusion: f64,
    /// The distance between the values that are tried.
    step: f64,
}

/// Some values, and their log-likelihood less their prices.
#[derive(Clone)]
struct Explanation {
    values: Vec<SharedValue>,
    worth: f64,
}

fn heaps(measurements: &[Measurement], step: f64) -> Vec<Heap> {
    let coarse = |&Measurement { value, doubt }: &Measurement| match doubt {
        Doubt::Normal(error) => Measurement {
            value: (2.0 * value / step).round() * step / 2.0,
            doubt: Doubt::Normal((w::ERROR_STEPS * error / step).ceil() * step / w::ERROR_STEPS),
        },
        _ => Measurement { value: (2.0 * value).round() / 2.0, doubt },
    };
    let mut sorted: Vec<Measurement> = measurements.iter().map(coarse).collect();
    sorted.sort_by(|a, b| a.value.total_cmp(&b.value).then(a.doubt.most().total_cmp(&b.doubt.most())));
    sorted.chunk_by(|a, b| a == b).map(|equal| Heap { measurement: equal[0], count: equal.len() as f64 }).collect()
}

impl Mixture {
    /// `stray_share` is that in each cell. A value that is `known` already costs less than a new one.
    pub fn learn(measurements: &[Measurement], stray_share: f64, known: &[f64], noise: &Noise) -> Self {
        let strays = stray_share * (measurements.len() as f64).max(w::FEWEST_MEASURED) / noise.cell;
        let step = (noise.cell / w::VALUES_IN_CELL).round().max(1.0);
        let price =
            |value: f64| if known.contains(&value) { noise.pooling.known_value } else { noise.pooling.new_value };
        let heaps = heaps(measurements, step);
        let are_near = |a: &Heap, b: &Heap| b.measurement.value - a.measurement.value <= w::CROWD_GAP * noise.cell;
        let crowds = heaps.chunk_by(are_near).map(|heaps| Crowd {
            heaps,
            strays,
            price: &price,
            confusion: noise.pooling.confusion,
            step,
        });
        Self { values: crowds.flat_map(|crowd| crowd.explain()).collect(), strays }
    }

    /// The value that a measurement is most likely of, unless it is likelier a stray.
    pub fn find(&self, measurement: &Measurement) -> Option<f64> {
        let density = |own: &SharedValue| own.mass * measurement.likelihood(own.value);
        let best = self.values.iter().max_by(|a, b| density(a).total_cmp(&density(b)))?;
        (density(best) > self.strays).then_some(best.value)
    }
}

impl Crowd<'_> {
    /// The measurements that could be of a value from `low` to `high`.
    fn near(&self, low: f64, high: f64, reach: f64) -> &[Heap] {
        let first = self.heaps.partition_point(|heap| heap.measurement.value < low - reach);
        &self.heaps[first..self.heaps.partition_point(|heap| heap.measurement.value <= high + reach)]
    }

    /// Gives the `free` values their likeliest masses, by expectation and maximisation. The worth counts the `heaps`
    /// alone, which have these densities without them.
    fn weigh(&self, heaps: &[Heap], densities: &[f64], mut free: Vec<SharedValue>) -> Explanation {
        let likelihoods = |own: &SharedValue| heaps.iter().map(|heap| heap.measurement.likelihood(own.value)).collect();
        let likelihoods: Vec<Vec<f64>> = free.iter().map(likelihoods).collect();
        let mut totals = densities.to_vec();
        for round in 0..=w::WEIGHING_ROUNDS {
            totals.copy_from_slice(densities);
            for (own, likelihoods) in free.iter().zip(&likelihoods) {
                totals.iter_mut().zip(likelihoods).for_each(|(total, likelihood)| *total += own.mass * likelihood);
            }
            for (own, likelihoods) in free.iter_mut().zip(&likelihoods).filter(|_| round < w::WEIGHING_ROUNDS) {
                own.mass *= (0..heaps.len()).map(|k| heaps[k].count * likelihoods[k] / totals[k]).sum::<f64>();
            }
        }
        let explained: f64 = heaps.iter().zip(&totals).map(|(heap, &total)| heap.count * libm::log(total)).sum();
        let paid: f64 = free.iter().map(|own| own.mass + (self.price)(own.value)).sum();
        let confused = |k: usize| {
            let shares = free.iter().zip(&likelihoods).map(|(own, likelihoods)| own.mass * likelihoods[k] / totals[k]);
            heaps[k].count * (shares.clone().sum::<f64>() - shares.fold(0.0, f64::max))
        };
        let confusion = self.confusion * (0..heaps.len()).map(confused).sum::<f64>();
        Explanation { values: free, worth: explained - paid - confusion }
    }

    /// The best explanation that moving the values one step at a time leads to.
    fn settle(&self, heaps: &[Heap], densities: &[f64], start: Vec<SharedValue>) -> Explanation {
        let mut best = self.weigh(heaps, densities, start);
        for _ in 0..w::SETTLING_ROUNDS {
            let before = best.worth;
            for (index, step) in (0..best.values.len()).flat_map(|index| [(index, self.step), (index, -self.step)]) {
                let mut values = best.values.clone();
                values[index].value += step;
                let moved = self.weigh(heaps, densities, values);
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
        let reach = self.heaps.iter().map(|heap| heap.measurement.doubt.most()).fold(0.0, f64::max);
        let [first, last] = [0, self.heaps.len() - 1].map(|index| self.heaps[index].measurement.value / self.step);
        let tried = (first.floor() as i32..=last.ceil() as i32).map(|k| f64::from(k) * self.step);
        let mut values: Vec<SharedValue> = vec![];
        let density = |heap: &Heap, values: &[SharedValue]| {
            self.strays + values.iter().map(|own| own.mass * heap.measurement.likelihood(own.value)).sum::<f64>()
        };
        // What a value gains if it is added and nothing else changes.
        let alone = |value: f64, values: &[SharedValue]| {
            let heaps = self.near(value, value, reach);
            let densities: Vec<f64> = heaps.iter().map(|heap| density(heap, values)).collect();
            let with = self.weigh(heaps, &densities, vec![SharedValue { value, mass: 1.0 }]);
            Explanation { worth: with.worth - self.weigh(heaps, &densities, vec![]).worth, ..with }
        };
        let mut promises: Vec<Explanation> = tried.map(|value| alone(value, &values)).collect();
        while let Some(best) = (0..promises.len()).max_by(|&a, &b| promises[a].worth.total_cmp(&promises[b].worth)) {
            let new = promises[best].values[0];
            if promises[best].worth + (self.price)(new.value) < w::LEAST_PROMISE {
                break;
            }
            // Its neighbours may move and lose mass to make room for it.
            let (beside, fixed): (Vec<_>, Vec<_>) =
                values.iter().partition(|own| (own.value - new.value).abs() < reach);
            let heaps = self.near(new.value - reach, new.value + reach, reach);
            let densities: Vec<f64> = heaps.iter().map(|heap| density(heap, &fixed)).collect();
            let without = self.weigh(heaps, &densities, beside.clone());
            let mut with = self.settle(heaps, &densities, [beside, vec![new]].concat());
            // It may also have made one of them needless.
            for index in (0..with.values.len() - 1).rev() {
                let mut fewer = with.values.clone();
                fewer.remove(index);
                with = Some(self.settle(heaps, &densities, fewer))
                    .filter(|fewer| fewer.worth > with.worth)
                    .unwrap_or(with);
            }
            promises.retain(|own| (own.values[0].value - new.value).abs() > self.step);
            if with.worth > without.worth {
                values = [fixed, with.values].concat();
                for promise in &mut promises {
                    let value = promise.values[0].value;
                    if (value - new.value).abs() < 2.0 * reach {
                        *promise = alone(value, &values);
                    }
                }
            }
        }
        values.retain(|own| own.mass >= w::LEAST_MASS);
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
            stray_ledges: 0.01,
            stray_heights: 0.01,
            widening: 1.0,
            off_slant: 1.0,
            reach: 2.0,
        },
    };

    fn values(counts: &[(f64, usize)], doubt: Doubt, known: &[f64]) -> Vec<f64> {
        let repeated = counts.iter().flat_map(|&(value, count)| vec![Measurement { value, doubt }; count]);
        let mut values: Vec<f64> =
            Mixture::learn(&Vec::from_iter(repeated), 0.01, known, &NOISE).values.iter().map(|own| own.value).collect();
        values.sort_by(f64::total_cmp);
        values
    }

    #[test]
    fn a_width_between_two_lattice_values_is_found_from_their_shares() {
        assert_eq!(values(&[(80.0, 16), (85.0, 24), (120.0, 1)], Doubt::SnappedTwice(5.0), &[]), [83.0]);
        assert_eq!(values(&[(100.0, 92)], Doubt::SnappedTwice(5.0), &[]), [100.0]);
    }

    #[test]
    fn a_few_measurements_take_a_known_value_where_a_new_one_would_gain_little() {
        let few = [(80.0, 3), (85.0, 3)];
        assert_eq!(values(&few, Doubt::SnappedTwice(5.0), &[84.0]), [84.0]);
        assert_eq!(values(&few, Doubt::SnappedTwice(5.0), &[90.0]).len(), 1);
    }

    #[test]
    fn noise_founds_no_second_value_and_a_real_one_is_kept() {
        let around = |at: f64| [(at - 2.0, 3), (at - 1.0, 8), (at, 12), (at + 1.0, 8), (at + 2.0, 3)];
        assert_eq!(values(&around(700.0), Doubt::Normal(1.2), &[]), [700.0]);
        assert_eq!(values(&[around(700.0), around(706.0)].concat(), Doubt::Normal(1.2), &[]), [700.0, 706.0]);
    }
}
