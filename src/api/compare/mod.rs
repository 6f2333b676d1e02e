//! Measures one font against another.

mod changes;

use std::collections::BTreeMap;

use kurbo::Affine;

use super::figures::Figures;
use super::plan;
use crate::error::{Result, within};
use crate::fit::FitOptions;
use crate::font::{Font, Glyphs};
use crate::outline::space::Space;
use crate::outline::variable::VariableOutline;
use crate::parallel::{Watch, each_glyph};
use crate::report::{AdvanceChange, Bytes, Comparison, GlyphReport, Report, rounded};
use crate::source::Plan;
use crate::verify::{Distance, FILLED_FLATTENING_ERROR, filled_distance};

/// For each glyph of `before`, its glyph in `after`: by name, then by character, then by index.
pub(crate) fn partners(before: &Font, after: &Font) -> Vec<Option<usize>> {
    let mut names = BTreeMap::<&String, usize>::new();
    if before.named && after.named {
        names.extend(after.names.iter().zip(0..));
    }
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

/// The most locations at which a glyph is measured, unless it has more masters.
const MOST_LOCATIONS: usize = 50;

/// The masters of a glyph in either font and places between them, as locations of the first.
fn locations(fonts: [&Font; 2], glyphs: [&VariableOutline; 2]) -> Vec<Vec<f64>> {
    let mut found = vec![];
    for (font, glyph) in fonts.into_iter().zip(glyphs) {
        for blend in Space::new(glyph.regions()).spread(&[2, 1], MOST_LOCATIONS) {
            let location = font.relocate(&blend.location, fonts[0]);
            found.extend((!found.contains(&location)).then_some(location));
        }
    }
    found
}

/// A glyph's figures, and its advances where they differ most.
fn measure(id: usize, partner: usize, old: &Glyphs, new: &Glyphs) -> Result<(GlyphReport, [f64; 2])> {
    let (before, after) = (old.font, new.font);
    let (a, b, scale) = (old.variable_outline(id)?, new.variable_outline(partner)?, before.unit() / after.unit());
    let (mut worst, mut worst_at) = (Distance::default(), vec![]);
    let mut advances = [f64::from(before.advances[id]), f64::from(after.advances[partner]) * scale];
    for here in locations([before, after], [&a, &b]) {
        let there = before.relocate(&here, after);
        let advances_here = [before.advance_at(id, &here), after.advance_at(partner, &there) * scale];
        // Renderers round a varied advance.
        if (advances_here[0] - advances_here[1]).abs() > (advances[0] - advances[1]).abs().max(scale.max(1.0)) {
            advances = advances_here;
        }
        let error = filled_distance(
            a.at(&here).visible(),
            b.at(&there).visible().transformed(Affine::scale(scale)),
            before.unit(),
        );
        if error.max > worst.max {
            (worst, worst_at) = (error, here);
        }
    }
    let (points_before, points_after) = (old.resolved(id)?.points, new.resolved(partner)?.points);
    let figures = Figures { points_before, points_after, error: worst, location: worst_at, ..Figures::default() };
    Ok((figures.row(before, id), advances))
}

impl crate::Font {
    /// For each glyph, its glyph in `other`: by name, then by character, then by index.
    pub fn partners(&self, other: &Self) -> Vec<Option<usize>> {
        partners(&self.inner, &other.inner)
    }

    /// Measures `after` against this font, and counts the glyphs past `tolerance` thousandths of the em.
    ///
    /// # Errors
    /// If the tolerance is out of range, a glyph is damaged, or the work is cancelled.
    pub fn compare(&self, after: &Self, tolerance: Option<f64>, watch: Watch) -> Result<Report> {
        let (before, after) = (&self.inner, &after.inner);
        within("tolerance", tolerance, 0.0, 1000.0)?;
        if before.is_variable() != after.is_variable() {
            [before, after].into_iter().try_for_each(|font| font.check_static("compared with a static font"))?;
        }
        let (old, new, partners) = (before.glyphs()?, after.glyphs()?, partners(before, after));
        let scale = before.unit() / after.unit();
        let rows = each_glyph(before.len(), |id| {
            watch.step()?;
            partners[id].map(|partner| measure(id, partner, &old, &new)).transpose()
        })?;
        let mut report = Report {
            tolerance,
            warnings: vec![],
            ..plan::report(&Plan::for_font(&old, &FitOptions::default())?, before)
        };
        report.glyphs = rows.iter().flatten().map(|(row, _)| row.clone()).collect();
        report.summary.bytes_after = after.bytes;
        report.summary.bytes = before.sizes().zip(after.sizes()).map(|(before, after)| Bytes::new(before, after));
        report.sum_up();

        let mut comparison = Comparison { changes: changes::find(before, after, &partners)?, ..Comparison::default() };
        let mut left_over: Vec<Option<&String>> = after.names.iter().map(Some).collect();
        for (id, partner) in partners.into_iter().enumerate() {
            let Some((partner, &(_, [was, is]))) = partner.zip(rows[id].as_ref()) else {
                comparison.only_before.push(before.names[id].clone());
                continue;
            };
            left_over[partner] = None;
            // Between different ems, an advance may differ by its rounding.
            if (was - is).abs() > 0.5 * scale.max(1.0) + 1e-9 {
                comparison.changed_advances.push(AdvanceChange {
                    glyph: before.names[id].clone(),
                    before: rounded(was),
                    after: rounded(is),
                });
            }
        }
        comparison.only_after = left_over.into_iter().flatten().cloned().collect();
        comparison.over_tolerance = report
            .glyphs
            .iter()
            .filter(|glyph| tolerance.is_some_and(|bound| glyph.max_error > bound + 2.0 * FILLED_FLATTENING_ERROR))
            .count();
        Ok(Report { comparison: Some(comparison), ..report })
    }
}
