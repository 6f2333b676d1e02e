//! The most glyphs that one rule reads, from the glyph where it starts: OS/2's `usMaxContext`.
//! The formats for more than 65,535 glyphs are passed over, as the compiler does not write them.

use read_fonts::tables::gpos::PositionSubtables;
use read_fonts::tables::gsub::{LigatureSubst, SubstitutionSubtables};
use read_fonts::tables::layout::{ChainedSequenceContext, SequenceContext};
use read_fonts::{ReadError, TableProvider};

use crate::font::tables::Tables;
use crate::font::tables::fields::os2;

/// What kerning reads. No rule of a kind that is passed over below reads more.
const PAIR: u16 = 2;

type Length = Result<u16, ReadError>;

/// Raises `usMaxContext` to suit the font's GSUB and GPOS.
pub(super) fn update(tables: &mut Tables) {
    let Some(known) = tables.field(b"OS/2", os2::MAX_CONTEXT) else { return };
    let lengths = [substitutions(tables), positionings(tables)];
    let length = lengths.into_iter().flatten().fold(known as u16, u16::max);
    tables.patch(b"OS/2", &[(os2::MAX_CONTEXT, length.into())]);
}

fn longest<T>(items: impl Iterator<Item = Result<T, ReadError>>, length: impl Fn(T) -> Length) -> Length {
    let mut most = PAIR;
    for item in items {
        most = most.max(length(item?)?);
    }
    Ok(most)
}

fn substitutions(tables: &Tables) -> Length {
    longest(tables.gsub()?.lookup_list()?.lookups().iter(), |lookup| match lookup.subtables()? {
        SubstitutionSubtables::Ligature(all) => longest(all.iter(), ligatures),
        SubstitutionSubtables::Contextual(all) => longest(all.iter(), sequences),
        SubstitutionSubtables::ChainContextual(all) => longest(all.iter(), chains),
        SubstitutionSubtables::Reverse(all) => {
            longest(all.iter(), |rule| Ok(rule.lookahead_glyph_count().saturating_add(1)))
        }
        _ => Ok(PAIR),
    })
}

fn positionings(tables: &Tables) -> Length {
    longest(tables.gpos()?.lookup_list()?.lookups().iter(), |lookup| match lookup.subtables()? {
        PositionSubtables::Contextual(all) => longest(all.iter(), sequences),
        PositionSubtables::ChainContextual(all) => longest(all.iter(), chains),
        _ => Ok(PAIR),
    })
}

fn ligatures(subtable: LigatureSubst) -> Length {
    let LigatureSubst::Format1(subtable) = subtable else { return Ok(PAIR) };
    longest(subtable.ligature_sets().iter(), |set| longest(set.ligatures().iter(), |rule| Ok(rule.component_count())))
}

fn sequences(subtable: SequenceContext) -> Length {
    match subtable {
        SequenceContext::Format1(by_glyph) => longest(by_glyph.seq_rule_sets().iter().flatten(), |set| {
            longest(set.seq_rules().iter(), |rule| Ok(rule.glyph_count()))
        }),
        SequenceContext::Format2(by_class) => longest(by_class.class_seq_rule_sets().iter().flatten(), |set| {
            longest(set.class_seq_rules().iter(), |rule| Ok(rule.glyph_count()))
        }),
        SequenceContext::Format3(rule) => Ok(rule.glyph_count()),
        _ => Ok(PAIR),
    }
}

/// The glyphs before a chain's input do not count.
fn chains(subtable: ChainedSequenceContext) -> Length {
    let both = |input: u16, lookahead: u16| Ok(input.saturating_add(lookahead));
    match subtable {
        ChainedSequenceContext::Format1(by_glyph) => {
            longest(by_glyph.chained_seq_rule_sets().iter().flatten(), |set| {
                longest(set.chained_seq_rules().iter(), |rule| {
                    both(rule.input_glyph_count(), rule.lookahead_glyph_count())
                })
            })
        }
        ChainedSequenceContext::Format2(by_class) => {
            longest(by_class.chained_class_seq_rule_sets().iter().flatten(), |set| {
                let rules = set.chained_class_seq_rules();
                longest(rules.iter(), |rule| both(rule.input_glyph_count(), rule.lookahead_glyph_count()))
            })
        }
        ChainedSequenceContext::Format3(rule) => both(rule.input_glyph_count(), rule.lookahead_glyph_count()),
        _ => Ok(PAIR),
    }
}
