//! The lengths of `GPOS`, `GDEF`, `BASE` and `kern`. Device tables count in pixels, and stay as they are.

use super::cursor::Rescaler;
use super::deltas::store;

/// Kinds of lookup.
const MARK_TO_LIGATURE: usize = 5;
const EXTENSION: usize = 9;

pub(super) fn gpos(table: &mut Rescaler) -> Option<()> {
    table.follow(0, 8, |table, lookups| {
        table.list(lookups, lookups, |table, lookup| {
            let kind = table.word(lookup)?;
            table.list(lookup, lookup + 4, |table, at| subtable(table, kind, at))
        })
    })
}

fn subtable(table: &mut Rescaler, kind: usize, at: usize) -> Option<()> {
    if !table.is_new(at) {
        return Some(());
    }
    match (kind, table.word(at)?) {
        (1, 1) => {
            let format = table.word(at + 4)?;
            value(table, format, at + 6)
        }
        (1, 2) => {
            let format = table.word(at + 4)?;
            table.records(at + 6, value_size(format), |table, record| value(table, format, record))
        }
        (2, format @ (1 | 2)) => pairs(table, format, at),
        (3, 1) => table.records(at + 4, 4, |table, record| anchors(table, at, record, 2)),
        (4..=6, 1) => marks(table, kind == MARK_TO_LIGATURE, at),
        // Contexts only call other lookups.
        (7 | 8, _) => Some(()),
        (EXTENSION, 1) => {
            let kind = table.word(at + 2).filter(|&kind| kind != EXTENSION)?;
            table.follow_wide(at, at + 4, 4, |table, at| subtable(table, kind, at))
        }
        _ => None,
    }
}

fn value_size(format: usize) -> usize {
    2 * (format & 0xFF).count_ones() as usize
}

/// The placements and advances of a value record come before its devices.
fn value(table: &mut Rescaler, format: usize, at: usize) -> Option<()> {
    table.each(at, value_size(format & 0xF) / 2, 2, Rescaler::length)
}

fn pairs(table: &mut Rescaler, format: usize, at: usize) -> Option<()> {
    let (first, second) = (table.word(at + 4)?, table.word(at + 6)?);
    let size = value_size(first) + value_size(second);
    let pair =
        |table: &mut Rescaler, at: usize| value(table, first, at).and(value(table, second, at + value_size(first)));
    if format == 2 {
        let count = table.word(at + 12)? * table.word(at + 14)?;
        return table.spend(count * size / 8).and_then(|()| table.each(at + 16, count, size, pair));
    }
    table.list(at, at + 8, |table, set| match table.is_new(set) {
        true => table.records(set, 2 + size, |table, record| pair(table, record + 2)),
        false => Some(()),
    })
}

fn marks(table: &mut Rescaler, is_on_ligatures: bool, at: usize) -> Option<()> {
    let classes = table.word(at + 6)?;
    let matrix = |table: &mut Rescaler, rows: usize| match table.is_new(rows) {
        true => table.records(rows, 2 * classes, |table, row| anchors(table, rows, row, classes)),
        false => Some(()),
    };
    table.follow(at, at + 8, |table, marks| match table.is_new(marks) {
        true => table.records(marks, 4, |table, mark| anchors(table, marks, mark + 2, 1)),
        false => Some(()),
    })?;
    // A ligature has a row for each of its letters.
    table.follow(
        at,
        at + 10,
        |table, bases| if is_on_ligatures { table.list(bases, bases, matrix) } else { matrix(table, bases) },
    )
}

fn anchors(table: &mut Rescaler, base: usize, first: usize, count: usize) -> Option<()> {
    table.each(first, count, 2, |table, at| {
        table.follow(base, at, |table, anchor| table.each(anchor + 2, 2, 2, Rescaler::length))
    })
}

pub(super) fn gdef(table: &mut Rescaler) -> Option<()> {
    // The second format names a point.
    let caret = |table: &mut Rescaler, at: usize| if table.word(at)? == 2 { Some(()) } else { table.length(at + 2) };
    table.follow(0, 8, |table, list| table.list(list, list + 2, |table, glyph| table.list(glyph, glyph, caret)))?;
    if table.word(2)? >= 3 { table.follow_wide(0, 14, 4, |table, at| store(table, at, &[])) } else { Some(()) }
}

pub(super) fn base(table: &mut Rescaler) -> Option<()> {
    let coordinate = |table: &mut Rescaler, at: usize| table.length(at + 2);
    let extents = |table: &mut Rescaler, at: usize| {
        let both = |table: &mut Rescaler, first: usize| {
            table.each(first, 2, 2, |table, link| table.follow(at, link, coordinate))
        };
        both(table, at).and(table.records(at + 4, 8, |table, feature| both(table, feature + 4)))
    };
    let script = |table: &mut Rescaler, at: usize| {
        table.follow(at, at, |table, values| table.list(values, values + 2, coordinate))?;
        table.follow(at, at + 2, extents)?;
        table.records(at + 4, 6, |table, language| table.follow(at, language + 4, extents))
    };
    let scripts =
        |table: &mut Rescaler, at: usize| table.records(at, 6, |table, record| table.follow(at, record + 4, script));
    table.each(4, 2, 2, |table, link| table.follow(0, link, |table, axis| table.follow(axis, axis + 2, scripts)))?;
    if table.word(2)? >= 1 { table.follow_wide(0, 8, 4, |table, at| store(table, at, &[])) } else { Some(()) }
}

/// Lists of pairs and arrays of classes, in Microsoft's form or Apple's.
pub(super) fn kern(table: &mut Rescaler) -> Option<()> {
    let is_apples = table.word(0)? == 1;
    let (count, mut at) = if is_apples { (table.number(4, 4)?, 8) } else { (table.word(2)?, 4) };
    for _ in 0..count {
        let (format_at, body) = if is_apples { (at + 5, at + 8) } else { (at + 4, at + 6) };
        let mut end = at + if is_apples { table.number(at, 4)? } else { table.word(at + 2)? };
        match table.number(format_at, 1)? {
            0 => {
                let pairs = table.word(body)?;
                table.each(body + 12, pairs, 6, Rescaler::length)?;
                // Microsoft's length overflows in a large subtable.
                end = end.max(body + 8 + 6 * pairs);
            }
            2 => {
                // The array has no length of its own. It ends where a class table or the subtable does.
                let [left, right, array] =
                    [at + table.word(body + 2)?, at + table.word(body + 4)?, at + table.word(body + 6)?];
                let array_end = [left, right, end].into_iter().filter(|&other| other > array).min()?;
                table.each(array, (array_end - array) / 2, 2, Rescaler::length)?;
            }
            3 => {
                let values = table.number(body + 2, 1)?;
                table.each(body + 6, values, 2, Rescaler::length)?;
            }
            _ => return None,
        }
        at = end;
    }
    Some(())
}
