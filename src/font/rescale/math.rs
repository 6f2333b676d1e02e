//! The lengths of the `MATH` table.

use super::cursor::Rescaler;

/// A length, and the offset of its device table.
const VALUE: usize = 4;
/// The values among the constants. Percentages stand before and after them.
const CONSTANTS: usize = 51;
/// Those that give the thickness of a rule: of a fraction, an overbar, an underbar and a radical.
const RULES: [usize; 4] = [34, 40, 43, 47];

pub(super) fn math(table: &mut Rescaler) -> Option<()> {
    table.follow(0, 4, |table, at| {
        table.each(at + 4, 2, 2, Rescaler::unsigned_length)?;
        table.each(at + 8, CONSTANTS, VALUE, Rescaler::length)?;
        RULES.into_iter().try_for_each(|index| table.thickness(at + 8 + index * VALUE))
    })?;
    table.follow(0, 6, glyph_info)?;
    table.follow(0, 8, variants)
}

fn glyph_info(table: &mut Rescaler, at: usize) -> Option<()> {
    let values = |table: &mut Rescaler, list: usize| table.records(list + 2, VALUE, Rescaler::length);
    let kern = |table: &mut Rescaler, kern: usize| {
        let heights = table.word(kern)?;
        table.each(kern + 2, 2 * heights + 1, VALUE, Rescaler::length)
    };
    table.follow(at, at, values)?;
    table.follow(at, at + 2, values)?;
    table.follow(at, at + 6, |table, list| {
        table.records(list + 2, 8, |table, corners| {
            table.each(corners, 4, 2, |table, link| table.follow(list, link, kern))
        })
    })
}

fn variants(table: &mut Rescaler, at: usize) -> Option<()> {
    let assembly = |table: &mut Rescaler, at: usize| {
        table.length(at)?;
        table.records(at + VALUE, 10, |table, part| table.each(part + 2, 3, 2, Rescaler::unsigned_length))
    };
    let construction = |table: &mut Rescaler, at: usize| {
        table.follow(at, at, assembly)?;
        table.records(at + 2, 4, |table, variant| table.unsigned_length(variant + 2))
    };
    table.unsigned_length(at)?;
    let count = table.word(at + 6)? + table.word(at + 8)?;
    table.each(at + 10, count, 2, |table, link| table.follow(at, link, construction))
}
