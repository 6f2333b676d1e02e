//! Tells where a font's bytes, points and faults are.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::Point;

use super::compare::partners;
use super::figures::reported_location;
use super::findings::{FontChecker, MasterFindings, checker, fingerprint};
use crate::checks::check::Check;
use crate::checks::curvature::{graph, jets, stretches};
use crate::error::{Error, Result};
use crate::fit::FitOptions;
use crate::font::{Font, Glyphs, cff};
use crate::outline::projector::Projector;
use crate::outline::{Contour, Outline, hull};
use crate::parallel::{Watch, each_glyph, spread};
use crate::report::audit::{Audit, AxisValues, Block, Curvature, Finding, GlyphAudit, MOST_LISTED, Saving, TableSize};
use crate::report::{Baseline, BeforeAfter, Report, rounded};
use crate::source::Plan;

/// The savings of a larger font are estimated from this many glyphs.
const SAMPLE: usize = 500;

/// The findings of one glyph that are compared with those of others.
const MOST_TOLD_APART: usize = 200;

struct Audited<'a> {
    row: GlyphAudit<'a>,
    identities: Vec<(Check, Option<Identity>)>,
    findings: Vec<Finding<'a>>,
    /// The check of each finding that the baseline lacks, and the first few of those findings.
    new_checks: Vec<Check>,
    news: Vec<Finding<'a>>,
    curvature: Vec<Curvature<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Identity {
    fingerprint: u64,
    /// The place of the finding, from the corner of its contour's box.
    from_corner: [i32; 2],
}

fn tenth(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

/// The first few findings of each check in one master of a glyph.
fn listed<'a>(font: &'a Font, id: usize, location: &Option<AxisValues>, found: &[(Check, Point)]) -> Vec<Finding<'a>> {
    let firsts = found.chunk_by(|(a, _), (b, _)| a == b).flat_map(|group| group.iter().take(MOST_LISTED));
    let finding = |&(check, at): &(Check, Point)| Finding {
        glyph: &font.names[id],
        id,
        check,
        x: tenth(at.x),
        y: tenth(at.y),
        location: location.clone(),
    };
    firsts.map(finding).collect()
}

/// What identifies a finding, wherever its contour repeats.
fn identity(outline: &Outline, at: Point) -> Option<Identity> {
    let gap = |contour: &&Contour| Projector::new(contour).foot(at).at.distance(at);
    let contour = outline.contours.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
    let from_corner = (at - hull(contour).origin()).round();
    Some(Identity { fingerprint: fingerprint(contour), from_corner: [from_corner.x as i32, from_corner.y as i32] })
}

impl Report {
    /// Adds what an audit finds before and after, in the glyphs that both fonts draw without components. That takes
    /// about as long as a fit of a clean font.
    ///
    /// # Errors
    /// If a glyph is damaged, or the work is cancelled.
    pub fn add_findings(&mut self, before: &crate::Font, after: &crate::Font, watch: Watch) -> Result<()> {
        let (before, after) = (&before.inner, &after.inner);
        let (glyphs, partners) = ([before.glyphs()?, after.glyphs()?], partners(before, after));
        let checkers = [checker(&glyphs[0])?, checker(&glyphs[1])?];
        let has_same_order = before.names == after.names;
        let found = each_glyph(before.len(), |id| {
            watch.check()?;
            let partner = if has_same_order { Some(id) } else { partners[id] };
            let Some(partner) = partner else { return Ok(Default::default()) };
            let (old, new) = (glyphs[0].get(id)?, glyphs[1].get(partner)?);
            let are_simple = old.components.is_empty() && new.components.is_empty();
            let check = |side: usize, id: usize, outline| {
                if are_simple { checkers[side].check_glyph(id, outline) } else { vec![] }
            };
            Ok([check(0, id, &old.outline), check(1, partner, &new.outline)])
        })?;
        let mut counts = BTreeMap::<Check, BeforeAfter>::new();
        for [old, new] in found {
            old.into_iter().for_each(|(check, _)| counts.entry(check).or_default().before += 1);
            new.into_iter().for_each(|(check, _)| counts.entry(check).or_default().after += 1);
        }
        self.findings = Some(counts);
        Ok(())
    }
}

/// A fault is reported in the glyph that draws it, not in each one built from that.
fn audit_glyph<'a>(
    glyphs: &Glyphs<'a>,
    id: usize,
    mut masters: Vec<MasterFindings>,
    baseline: Option<&Baseline>,
) -> Result<Audited<'a>> {
    let (font, MasterFindings { outline, found, .. }) = (glyphs.font, &mut masters[0]);
    let glyph = font.names[id].as_str();
    if font.family.as_ref().is_some_and(|family| family.is_incompatible(glyph)) {
        found.push((Check::IncompatibleMasters, outline.segments().next().map_or(Point::ZERO, |seg| seg.start())));
    }
    let curved = outline.contours.iter().flat_map(stretches).filter_map(|stretch| {
        let line = graph(jets(&stretch).map(|(_, jet)| jet))?;
        let [from, to] = [stretch[0].start(), stretch[stretch.len() - 1].end()].map(|p| [tenth(p.x), tenth(p.y)]);
        Some(Curvature { glyph, from, to, slope: rounded(line.slope), residual: rounded(line.residual) })
    });
    let left_bearing = outline.bounds().map_or(0.0, |ink| tenth(ink.x0));
    let row = GlyphAudit { id, name: glyph, points: glyphs.resolved(id)?.points, findings: 0, left_bearing };
    let mut audited = Audited {
        row,
        identities: vec![],
        findings: vec![],
        new_checks: vec![],
        news: vec![],
        curvature: curved.collect(),
    };
    for MasterFindings { location, outline, found } in masters {
        let location = location.map(|location| reported_location(font, &location));
        audited.row.findings += found.len();
        audited.findings.extend(listed(font, id, &location, &found));
        // The first few of a glyph are told apart; a flood of them counts in full.
        for (index, &(check, at)) in found.iter().enumerate() {
            audited.identities.push((check, (index < MOST_TOLD_APART).then(|| identity(&outline, at)).flatten()));
        }
        if let Some(baseline) = baseline {
            let news = baseline.news(glyph, location.as_ref(), &found, left_bearing, font.unit());
            audited.new_checks.extend(news.iter().map(|&(check, _)| check));
            audited.news.extend(listed(font, id, &location, &news));
        }
    }
    Ok(audited)
}

/// What an audit looks at. Start from the default and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct AuditTask<'a> {
    /// The glyphs to audit, as [`Font::select`](crate::Font::select) gives them. `None` is all of them.
    pub glyphs: Option<Vec<usize>>,
    /// Glyphs to leave out.
    pub skip: Vec<usize>,
    /// An earlier audit, against which the findings that are new are told.
    pub baseline: Option<&'a Baseline>,
    /// Progress and cancellation.
    pub watch: Watch<'a>,
}

impl<'a> From<Watch<'a>> for AuditTask<'a> {
    /// Every glyph, with no baseline.
    fn from(watch: Watch<'a>) -> Self {
        Self { watch, ..Self::default() }
    }
}

impl crate::Font {
    /// The number of findings in each glyph. This is much quicker than a whole audit.
    ///
    /// # Errors
    /// If a glyph is damaged.
    pub fn count_findings(&self) -> Result<Vec<usize>> {
        let glyphs = self.inner.glyphs()?;
        let checker = FontChecker::new(&glyphs)?;
        each_glyph(self.inner.len(), |id| Ok(checker.check(id)?.iter().map(|master| master.found.len()).sum()))
    }

    /// Tells where the bytes, points and faults are in the glyphs that `task` chooses. What is usual in the font is
    /// learnt from all glyphs.
    ///
    /// # Errors
    /// If a glyph is damaged, the font lacks a chosen glyph, or the work is cancelled.
    pub fn audit<'a>(&self, task: impl Into<AuditTask<'a>>) -> Result<Audit<'_>> {
        let AuditTask { glyphs, skip, baseline, watch } = task.into();
        let is_chosen = self.chosen(glyphs.as_deref(), &skip)?;
        let chosen = Vec::from_iter((0..is_chosen.len()).filter(|&id| is_chosen[id]));
        audit_font(&self.inner, &chosen, baseline, watch)
    }
}

/// `chosen` has the glyphs to audit, in their order.
fn audit_font<'a>(font: &'a Font, chosen: &[usize], baseline: Option<&Baseline>, watch: Watch) -> Result<Audit<'a>> {
    if chosen.is_empty() {
        return Err(Error::Options("no glyph is left to audit".into()));
    }
    let glyphs = font.glyphs()?;
    let (plan, checker) = (Plan::for_font(&glyphs, &FitOptions::default())?, FontChecker::new(&glyphs)?);
    let results = each_glyph(chosen.len(), |index| {
        watch.step()?;
        audit_glyph(&glyphs, chosen[index], checker.check(chosen[index])?, baseline)
    })?;
    let mut audit = Audit {
        version: 1,
        all_masters: true,
        font: font.info().full_name(),
        bytes: font.bytes,
        units_per_em: font.units_per_em,
        outlines: plan.verdict.outlines,
        grid: plan.verdict.cells_per_em,
        grid_reason: plan.verdict.reason.clone(),
        points: results.iter().map(|result| result.row.points).sum(),
        tables: font.table_sizes.iter().map(|(tag, bytes)| TableSize { tag: tag.clone(), bytes: *bytes }).collect(),
        blocks: vec![],
        savings_sample: chosen.len().min(SAMPLE),
        savings: savings(&glyphs, chosen, &plan, watch)?,
        counts: Check::ALL.map(|wording| (wording.check, 0)).into(),
        distinct_counts: Check::ALL.map(|wording| (wording.check, 0)).into(),
        new_counts: baseline.map(|_| Check::ALL.map(|wording| (wording.check, 0)).into()),
        new_findings: baseline.map(|_| vec![]),
        glyphs: vec![],
        findings: vec![],
        curvature: vec![],
        warnings: font.malformed.iter().map(|tag| format!("the {tag} table is malformed and was not read")).collect(),
    };
    let mut seen = BTreeSet::new();
    for Audited { row, identities, findings, new_checks, news, curvature } in results {
        if let Some((counts, findings)) = audit.new_counts.as_mut().zip(audit.new_findings.as_mut()) {
            new_checks.into_iter().for_each(|check| *counts.entry(check).or_default() += 1);
            findings.extend(news);
        }
        for (check, identity) in identities {
            *audit.counts.entry(check).or_default() += 1;
            *audit.distinct_counts.entry(check).or_default() +=
                usize::from(identity.is_none() || seen.insert((check, identity)));
        }
        audit.glyphs.push(row);
        audit.findings.extend(findings);
        audit.curvature.extend(curvature);
    }
    if let Some(other) = baseline.map(|baseline| &baseline.font).filter(|&name| *name != audit.font) {
        audit.warnings.push(format!("the baseline is of a font with another name: {other}"));
    }
    if font.is_variable() && baseline.is_some_and(|baseline| !baseline.has_all_masters) {
        audit
            .warnings
            .push("the baseline has the default master alone, so no finding in another is new; write it again".into());
    }
    audit.tables.sort_by_key(|table| std::cmp::Reverse(table.bytes));
    audit.blocks = blocks(font, &audit.glyphs);
    Ok(audit)
}

/// A glyph counts once, in the block of its first character.
fn blocks(font: &Font, glyphs: &[GlyphAudit]) -> Vec<Block> {
    let block =
        |character: char| unicode_blocks::find_unicode_block(character).map_or("Unassigned", |block| block.name());
    let (characters, mut blocks) = (font.first_characters(), BTreeMap::new());
    for glyph in glyphs {
        let name = characters[glyph.id].map_or("No character", block);
        let block = blocks.entry(name).or_insert(Block { name, glyphs: 0, points: 0 });
        (block.glyphs, block.points) = (block.glyphs + 1, block.points + glyph.points);
    }
    let mut blocks: Vec<Block> = blocks.into_values().collect();
    blocks.sort_by_key(|block| std::cmp::Reverse(block.points));
    blocks
}

/// Fits at half, once and twice the default tolerance.
fn savings(glyphs: &Glyphs, chosen: &[usize], plan: &Plan, watch: Watch) -> Result<Vec<Saving>> {
    let (sample, classes) =
        (Vec::from_iter(spread(chosen.len(), SAMPLE).map(|index| chosen[index])), glyphs.font.glyph_classes());
    let bytes = |outline: &Outline| {
        cff::charstring(&[outline], None, &Default::default(), false).map_or(0, |program| program.len())
    };
    let estimate = |factor: f64| {
        let tolerance = plan.grid.tolerance * factor;
        let fitter = plan.with_tolerance(tolerance).fitter(&FitOptions::default());
        let sizes = each_glyph(sample.len(), |index| {
            watch.check()?;
            let source = glyphs.resolved(sample[index])?;
            let fitted = fitter.fit(source.outline, classes[sample[index]]).outline;
            Ok([source.points, fitted.points(), bytes(&fitted)])
        })?;
        let [before, after, bytes] = [0, 1, 2].map(|k| sizes.iter().map(|size| size[k]).sum::<usize>());
        Ok(Saving {
            tolerance: rounded(tolerance / plan.grid.unit),
            points_ratio: rounded(after as f64 / before.max(1) as f64),
            charstring_bytes: bytes * chosen.len() / sample.len().max(1),
        })
    };
    [0.5, 1.0, 2.0].into_iter().map(estimate).collect()
}
