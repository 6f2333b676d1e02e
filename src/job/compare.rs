//! Measures one font against another.

use std::collections::BTreeMap;

use kurbo::Affine;

use super::plan;
use crate::error::{Result, within};
use crate::fit::FitOptions;
use crate::font::Font;
use crate::measure::{Distance, distance};
use crate::outline::Outline;
use crate::outline::overlap::{Overlaps, Prepared, prepare};
use crate::parallel::{Watch, each_glyph};
use crate::report::{AdvanceChange, Comparison, GlyphReport, Report, rounded};

/// How far a trace may stray, in thousandths of the em.
const ERROR: f64 = 0.01;

/// For each glyph of `before`, its glyph in `after`: by name, then by character, then by index.
pub(crate) fn partners(before: &Font, after: &Font) -> Vec<Option<usize>> {
    let names: BTreeMap<&String, usize> = after.names.iter().zip(0..).filter(|_| before.named && after.named).collect();
    let [old, new] = [before, after].map(|font| font.tables.characters(font.len()));
    let encoded = |characters: &BTreeMap<u32, usize>, count| {
        let mut encoded = vec![false; count];
        characters.values().for_each(|&id| encoded[id] = true);
        encoded
    };
    let (old_encoded, new_encoded) = (encoded(&old, before.len()), encoded(&new, after.len()));
    let by_name = before.names.iter().enumerate().filter_map(|(id, name)| Some((id, *names.get(name)?)));
    let by_character = old.iter().filter_map(|(code, &id)| Some((id, *new.get(code)?)));
    // Two glyphs for different characters are not the same glyph, whatever their index.
    let by_index =
        (0..before.len().min(after.len())).filter(|&id| !(old_encoded[id] && new_encoded[id])).map(|id| (id, id));
    let (mut partners, mut taken) = (vec![None; before.len()], vec![false; after.len()]);
    for (old, new) in by_name.chain(by_character).chain(by_index) {
        if partners[old].is_none() && !std::mem::replace(&mut taken[new], true) {
            partners[old] = Some(new);
        }
    }
    partners
}

/// The least distance between two glyphs, each taken as its contours or as its filled shape. Against an
/// empty glyph it is the size of the other.
pub(crate) fn apart(before: Outline, after: Outline, unit: f64) -> Distance {
    let measure = |a: &Prepared, b: &Prepared| {
        let mut found = distance(&a.trace, &b.trace, f64::INFINITY, ERROR * unit);
        if let Some(bounds) = before.bounds().or(after.bounds()).filter(|_| found.max.is_infinite()) {
            found.max = bounds.size().to_vec2().length();
            found.mean = found.max;
        }
        found
    };
    let [old, new] = [&before, &after].map(|outline| prepare(outline.clone(), false, ERROR * unit));
    let plain = measure(&old, &new);
    let [old_filled, new_filled] = [(&before, &old), (&after, &new)].map(|(outline, kept)| {
        (plain.max > 0.0 && kept.overlaps != Overlaps::None).then(|| prepare(outline.clone(), true, ERROR * unit))
    });
    let [old_filled, new_filled] = [old_filled.as_ref(), new_filled.as_ref()];
    let pairs = [old_filled.zip(new_filled), old_filled.zip(Some(&new)), Some(&old).zip(new_filled)];
    let others = pairs.into_iter().flatten().map(|(a, b)| measure(a, b));
    others.fold(plain, |least, other| if other.max < least.max { other } else { least })
}

pub(crate) fn run(before: &Font, after: &Font, tolerance: Option<f64>, watch: Watch) -> Result<Report> {
    within("tolerance", tolerance, 0.0, 1000.0)?;
    let (old, new, partners) = (before.glyphs()?, after.glyphs()?, partners(before, after));
    let scale = before.unit() / after.unit();
    let rows =
        each_glyph(before.len(), |id| {
            watch.step()?;
            let Some(partner) = partners[id] else { return Ok(None) };
            let (a, b) = (old.resolved(id)?, new.resolved(partner)?);
            let row = GlyphReport {
                id,
                name: before.names[id].clone(),
                points_before: a.points,
                points_after: b.points,
                ..Default::default()
            };
            Ok(Some(row.with_error(
                &apart(a.outline, b.outline.transformed(Affine::scale(scale)), before.unit()),
                before.unit(),
            )))
        })?;
    let mut report =
        Report { tolerance, warnings: vec![], ..plan::report(&plan::for_font(&old, &FitOptions::default())?, before) };
    report.glyphs = rows.into_iter().flatten().collect();
    report.summary.bytes_after = after.bytes;
    report.sum_up();

    let mut comparison =
        Comparison { changes: super::changes::find(before, after, &partners), ..Comparison::default() };
    let mut left_over: Vec<Option<&String>> = after.names.iter().map(Some).collect();
    for (id, partner) in partners.into_iter().enumerate() {
        let Some(partner) = partner else {
            comparison.only_before.push(before.names[id].clone());
            continue;
        };
        left_over[partner] = None;
        let (was, is) = (f64::from(before.advances[id]), f64::from(after.advances[partner]) * scale);
        // Between different ems, an advance may differ by its rounding.
        if (was - is).abs() > 0.5 * scale.max(1.0) + 1e-9 {
            comparison.changed_advances.push(AdvanceChange {
                glyph: before.names[id].clone(),
                before: was,
                after: rounded(is),
            });
        }
    }
    comparison.only_after = left_over.into_iter().flatten().cloned().collect();
    comparison.over_tolerance = report
        .glyphs
        .iter()
        .filter(|glyph| tolerance.is_some_and(|bound| glyph.max_error > bound + 2.0 * ERROR))
        .count();
    Ok(Report { comparison: Some(comparison), ..report })
}
