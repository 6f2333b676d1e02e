//! Gathers what the HTML and SVG reports show.

use std::collections::BTreeSet;

use kurbo::Affine;

use super::compare::partners;
use super::figures::reported_location;
use super::findings::FontChecker;
use super::font::Provenance;
use super::revive::FIRST_SCANNED;
use crate::checks::check::Check;
use crate::error::Result;
use crate::font::{Content, Font, Format, Glyphs, MOST_REGIONS};
use crate::outline::space::Space;
use crate::outline::variable::{Region, Tent};
use crate::report::pictures::Pictures;
use crate::report::proof::{Drawing, DrawnDelta, Proof, Row, Variations, path};
use crate::report::{Audit, Report};

/// The most bytes of outlines that a report holds.
const ROOM: usize = 5 << 20;
/// The most findings that are marked in a glyph.
const MOST_MARKED: usize = 200;

/// Draws the glyphs of one font, and numbers the regions that they vary in.
struct Drawer<'a> {
    glyphs: Glyphs<'a>,
    scale: f64,
    advances: Space,
    regions: Vec<Region>,
}

impl<'a> Drawer<'a> {
    fn new(font: &'a Font, scale: f64) -> Result<Self> {
        let mut regions = font.advance_regions();
        regions.truncate(if font.is_variable() { MOST_REGIONS } else { 0 });
        let advances = Space::new(regions);
        Ok(Self { glyphs: font.glyphs()?, scale, regions: advances.regions.clone(), advances })
    }

    fn draw(&mut self, id: usize) -> Result<(String, Vec<DrawnDelta>)> {
        let (font, scale) = (self.glyphs.font, Affine::scale(self.scale));
        let varied = self.glyphs.variable_outline(id)?;
        let advances =
            self.advances.peaks().iter().map(|peak| font.advance_at(id, &peak.location) * self.scale).collect();
        let advances = self.advances.deltas(advances, |sum, delta, share| *sum += delta * share);
        let new: Vec<Region> = varied.regions().into_iter().filter(|region| !self.regions.contains(region)).collect();
        self.regions.extend(new);
        let drawn = |(index, region): (usize, &Region)| {
            let delta = varied.deltas.iter().find(|delta| delta.region == *region);
            let path = delta.map_or(String::new(), |delta| path(&delta.outline.transformed(scale)));
            let advance = advances.get(index + 1).map_or(0.0, |advance| advance.round());
            (!path.is_empty() || advance != 0.0).then_some(DrawnDelta { region: index, path, advance })
        };
        Ok((path(&varied.default.transformed(scale)), self.regions.iter().enumerate().filter_map(drawn).collect()))
    }

    fn variations(&self) -> Variations {
        let tent = |tent: &Tent| if tent.is_active() { tent.coordinates() } else { [0.0; 3] };
        let regions = self.regions.iter().map(|region| region.0.iter().map(tent).collect()).collect();
        Variations { axes: self.glyphs.font.axes.clone(), regions }
    }
}

impl Proof {
    /// The proof of a fit, a pack or a comparison. The glyphs in `wanted` are sure to be drawn.
    ///
    /// # Errors
    /// If `before` lacks a glyph of the report or of `wanted`, or a glyph is damaged.
    pub fn of_report(report: &Report, before: &crate::Font, after: &crate::Font, wanted: &[usize]) -> Result<Self> {
        report.glyphs.iter().map(|glyph| &glyph.id).chain(wanted).try_for_each(|&id| before.check_id(id))?;
        let gathered = gather(Some(&before.inner), &after.inner, report.rows(), wanted)?;
        let mut proof =
            Self { overview: report.overview(), tolerance: report.tolerance, font: report.font.clone(), ..gathered };
        if let Some(Provenance { revival, scan, pages }) = before.provenance.as_deref() {
            proof.pictures = Some(Pictures::new(revival, scan, pages, FIRST_SCANNED));
            // The browser sets text in both, so that the kerning and the ligatures show.
            if let (Content::File(means), Content::File(fitted)) =
                (before.write(Format::Woff)?.content, after.write(Format::Woff)?.content)
            {
                proof = proof.with_web_fonts(&means, &fitted, after.characters().into_keys().collect());
            }
        }
        Ok(proof)
    }

    /// The proof of an audit.
    ///
    /// # Errors
    /// As [`Proof::of_report`].
    pub fn of_audit(audit: &Audit, font: &crate::Font, wanted: &[usize]) -> Result<Self> {
        audit.glyphs.iter().map(|glyph| &glyph.id).chain(wanted).try_for_each(|&id| font.check_id(id))?;
        Ok(Self { overview: audit.overview(), ..gather(None, &font.inner, audit.rows(), wanted)? })
    }
}

/// `rows` come worst first. The glyphs in `wanted`, and those of the sample text, are drawn before them.
fn gather(before: Option<&Font>, after: &Font, mut rows: Vec<Row>, wanted: &[usize]) -> Result<Proof> {
    let font = before.unwrap_or(after);
    let scale = font.unit() / after.unit();
    let (mut old, mut new) = (before.map(|before| Drawer::new(before, 1.0)).transpose()?, Drawer::new(after, scale)?);
    let partners = match before {
        Some(before) if before.names != after.names => partners(before, after),
        _ => (0..after.len()).map(Some).collect(),
    };
    let glyphs = after.glyphs()?;
    let (checker, characters) = (FontChecker::new(&glyphs)?, font.tables.characters(font.len()));
    let first = font.first_characters();
    rows.iter_mut().for_each(|row| row.character = first[row.id].map(u32::from));

    let shown = BTreeSet::from_iter(rows.iter().map(|row| row.id));
    let latin = characters.range(..0x100).map(|(_, &id)| id).filter(|id| shown.contains(id));
    let order = wanted
        .iter()
        .copied()
        .chain(rows.iter().take(48).map(|row| row.id))
        .chain(latin)
        .chain(rows.iter().map(|row| row.id));
    let (mut drawings, mut seen, mut size) = (vec![], BTreeSet::new(), 0);
    for (id, partner) in order.filter(|&id| seen.insert(id)).filter_map(|id| Some((id, partners[id]?))) {
        let mut findings = vec![];
        for master in checker.check(partner)? {
            let location = master.location.map(|location| reported_location(after, &location));
            for (check, at) in master.found.into_iter().take(MOST_MARKED - findings.len()) {
                findings.push((check, (at.x * scale).round(), (at.y * scale).round(), location.clone()));
            }
        }
        let (before, old_deltas) = old.as_mut().map(|old| old.draw(id)).transpose()?.unzip();
        let (drawn, new_deltas) = new.draw(partner)?;
        let drawing = Drawing {
            id,
            before,
            after: drawn,
            deltas: [old_deltas.unwrap_or_default(), new_deltas],
            advances: [font.advances[id].into(), (f64::from(after.advances[partner]) * scale).round()],
            findings,
        };
        size += drawing.after.len() + drawing.before.as_ref().map_or(0, String::len) + 30 * drawing.findings.len();
        size += drawing.deltas.iter().flatten().map(|delta| delta.path.len() + 40).sum::<usize>();
        drawings.push(drawing);
        if size > ROOM {
            break;
        }
    }
    let info = font.info();
    Ok(Proof {
        font: info.full_name(),
        em: font.units_per_em,
        ascent: info.ascent,
        descent: info.descent,
        characters: characters.into_iter().filter(|(_, id)| seen.contains(id)).collect(),
        variations: [old.as_ref().unwrap_or(&new), &new].map(Drawer::variations).into(),
        meanings: Check::ALL.map(|wording| (wording.name, wording.meaning)).into(),
        wanted: wanted.to_vec(),
        rows,
        drawings,
        ..Proof::default()
    })
}
