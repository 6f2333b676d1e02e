//! The flaws of GSUB.

use read_fonts::tables::gsub::{
    AlternateSubst, LigatureSubst, MultipleSubst, ReverseChainSingleSubst, SingleSubst, SubstitutionSubtables,
};
use read_fonts::{ResolveOffset, TableProvider};

use super::{Checked, Validator, lookup_headers, require, unknown_format, whole};
use crate::font::tables::Tables;

impl Validator {
    pub(super) fn gsub(&mut self, tables: &Tables) {
        let Ok(gsub) = tables.gsub() else { return };
        let Ok(list) = gsub.lookup_list() else { return };
        self.lookups = list.lookups().len();
        self.note(lookup_headers(gsub.lookup_list_offset().offset().resolve(gsub.offset_data())));
        self.note(self.lists(gsub.script_list(), gsub.feature_list()));
        self.note(self.each_part(list.lookups().iter(), |validator, lookup| {
            validator.note(validator.filter(lookup.lookup_flag(), lookup.mark_filtering_set()));
            match lookup.subtables()? {
                SubstitutionSubtables::Single(tables) => validator.each(tables.iter(), Self::single_substitution),
                SubstitutionSubtables::Multiple(tables) => validator.each(tables.iter(), Self::multiple),
                SubstitutionSubtables::Alternate(tables) => validator.each(tables.iter(), Self::alternate),
                SubstitutionSubtables::Ligature(tables) => validator.each(tables.iter(), Self::ligature),
                SubstitutionSubtables::Contextual(tables) => validator.each(tables.iter(), Self::context),
                SubstitutionSubtables::ChainContextual(tables) => validator.each(tables.iter(), Self::chain),
                SubstitutionSubtables::Reverse(tables) => validator.each(tables.iter(), Self::reverse),
                SubstitutionSubtables::EmptyExtension => Ok(()),
            }
        }));
    }

    fn single_substitution(&self, table: SingleSubst) -> Checked {
        match table {
            SingleSubst::Format1(table) => self.coverage(table.coverage()),
            SingleSubst::Format2(table) => {
                self.coverage(table.coverage())?;
                self.sequence(table.substitute_glyph_ids())
            }
            _ => unknown_format(),
        }
    }

    fn multiple(&self, table: MultipleSubst) -> Checked {
        let MultipleSubst::Format1(table) = table else { return unknown_format() };
        self.coverage(table.coverage())?;
        table.sequences().iter().try_for_each(|sequence| self.sequence(whole(sequence)?.substitute_glyph_ids()))
    }

    fn alternate(&self, table: AlternateSubst) -> Checked {
        let AlternateSubst::Format1(table) = table else { return unknown_format() };
        self.coverage(table.coverage())?;
        table.alternate_sets().iter().try_for_each(|set| self.sequence(whole(set)?.alternate_glyph_ids()))
    }

    fn ligature(&self, table: LigatureSubst) -> Checked {
        let LigatureSubst::Format1(table) = table else { return unknown_format() };
        self.coverage(table.coverage())?;
        for set in table.ligature_sets().iter() {
            for ligature in whole(set)?.ligatures().iter() {
                let ligature = whole(ligature)?;
                require(ligature.component_count() > 0, "has a ligature of no glyphs")?;
                self.glyph(ligature.ligature_glyph().to_u32())?;
                self.sequence(ligature.component_glyph_ids())?;
            }
        }
        Ok(())
    }

    fn reverse(&self, table: ReverseChainSingleSubst) -> Checked {
        let ReverseChainSingleSubst::Format1(table) = table else { return unknown_format() };
        self.coverage(table.coverage())?;
        self.coverages(table.backtrack_coverages().iter())?;
        self.coverages(table.lookahead_coverages().iter())?;
        self.sequence(table.substitute_glyph_ids())
    }
}
