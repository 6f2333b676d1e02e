//! The axes of a variable font or a family, between the values that users give and normalised ones.

use read_fonts::TableProvider;
use serde::Serialize;

use crate::error::{Result, past_limit};
use crate::font::info::name_entries;
use crate::font::tables::{Tables, required};

/// The most axes. The richest real fonts have under thirty.
const MOST_AXES: usize = 64;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct VariationAxis {
    pub tag: String,
    pub name: String,
    pub min: f64,
    pub default: f64,
    pub max: f64,
    /// Pairs of a user's value and a normalised one, rising. Between them the mapping is linear.
    pub map: Vec<[f64; 2]>,
}

/// Follows a piecewise linear map from one of its columns to the other.
pub(crate) fn follow(map: &[[f64; 2]], from: usize, value: f64) -> f64 {
    let next = map.partition_point(|pair| pair[from] < value);
    match (next.checked_sub(1).map(|last| map[last]), map.get(next)) {
        (Some(a), Some(b)) => a[1 - from] + (b[1 - from] - a[1 - from]) * (value - a[from]) / (b[from] - a[from]),
        (Some(end), None) | (None, Some(&end)) => end[1 - from],
        (None, None) => value,
    }
}

impl VariationAxis {
    pub fn check_count(count: usize) -> Result<()> {
        if count > MOST_AXES { Err(past_limit!("it has {count} axes; the limit is {MOST_AXES}")) } else { Ok(()) }
    }

    /// An axis whose values are normalised already.
    pub fn normalised_only(index: usize) -> Self {
        let tag = format!("axis {index}");
        Self { name: tag.clone(), tag, min: -1.0, default: 0.0, max: 1.0, map: vec![] }
    }

    pub(super) fn all(tables: &Tables) -> Result<Vec<Self>> {
        let (records, names) = (required("fvar", tables.fvar().and_then(|fvar| fvar.axes()))?, name_entries(tables));
        Self::check_count(records.len())?;
        let bends: Vec<Vec<[f64; 2]>> =
            (tables.avar().iter().flat_map(|avar| avar.axis_segment_maps().iter().flatten()))
                .map(|segments| {
                    segments
                        .axis_value_maps()
                        .iter()
                        .map(|pair| [pair.from_coordinate(), pair.to_coordinate()].map(|at| at.to_f32().into()))
                        .collect()
                })
                .collect();
        let axis = |(index, record): (usize, &read_fonts::tables::fvar::VariationAxisRecord)| {
            let [min, default, max] =
                [record.min_value(), record.default_value(), record.max_value()].map(|value| value.to_f64());
            let straight = vec![[min, -1.0], [default, 0.0], [max, 1.0]];
            let bent =
                |bends: &Vec<[f64; 2]>| bends.iter().map(|&[from, to]| [follow(&straight, 1, from), to]).collect();
            let mut map: Vec<[f64; 2]> =
                bends.get(index).filter(|bends| bends.len() >= 3).map_or(straight.clone(), bent);
            map.retain(|&[value, normalised]| value != default || normalised == 0.0);
            let tag = record.axis_tag().to_string().trim().to_owned();
            Self {
                name: names.get(&record.axis_name_id().to_u16()).unwrap_or(&tag).clone(),
                tag,
                min,
                default,
                max,
                map,
            }
        };
        Ok(records.iter().enumerate().map(axis).collect())
    }

    pub fn normalised(&self, value: f64) -> f64 {
        follow(&self.map, 0, value)
    }

    pub fn value(&self, normalised: f64) -> f64 {
        if normalised == 0.0 { self.default } else { follow(&self.map, 1, normalised) }
    }
}
