//! Gathers what the HTML and SVG reports show.

use std::collections::BTreeSet;

use kurbo::Affine;

use super::audit::checker;
use super::compare::partners;
use crate::error::Result;
use crate::font::Font;
use crate::report::proof::{Drawing, Proof, Row, path};

/// The most bytes of outlines that a report holds.
const ROOM: usize = 5 << 20;

/// `rows` come worst first. The glyphs in `wanted`, and those of the sample text, are drawn before them.
pub(crate) fn gather(before: Option<&Font>, after: &Font, mut rows: Vec<Row>, wanted: &[usize]) -> Result<Proof> {
    let font = before.unwrap_or(after);
    let (old, new) = (before.map(Font::glyphs).transpose()?, after.glyphs()?);
    let partners = match before {
        Some(before) if before.names != after.names => partners(before, after),
        _ => (0..after.len()).map(Some).collect(),
    };
    let (scale, checker, characters) = (font.unit() / after.unit(), checker(&new)?, font.tables.characters(font.len()));
    let mut first = vec![None; font.len()];
    characters.iter().rev().for_each(|(&code, &id)| first[id] = Some(code));
    rows.iter_mut().for_each(|row| row.character = first[row.id]);

    let latin = characters.range(..0x100).map(|(_, &id)| id);
    let order = wanted
        .iter()
        .copied()
        .chain(rows.iter().take(48).map(|row| row.id))
        .chain(latin)
        .chain(rows.iter().map(|row| row.id));
    let (mut drawings, mut seen, mut size) = (vec![], BTreeSet::new(), 0);
    for (id, partner) in order.filter(|&id| seen.insert(id)).filter_map(|id| Some((id, partners[id]?))) {
        let found = checker.check(&new.get(partner)?.outline);
        let drawing = Drawing {
            id,
            before: old.as_ref().map(|old| old.outline(id)).transpose()?.as_ref().map(path),
            after: path(&new.outline(partner)?.transformed(Affine::scale(scale))),
            advances: [font.advances[id].into(), (f64::from(after.advances[partner]) * scale).round()],
            findings: found
                .iter()
                .take(200)
                .map(|(check, at)| (*check, (at.x * scale).round(), (at.y * scale).round()))
                .collect(),
        };
        size += drawing.after.len() + drawing.before.as_ref().map_or(0, String::len) + 30 * drawing.findings.len();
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
        wanted: wanted.to_vec(),
        rows,
        drawings,
        ..Proof::default()
    })
}
