//! Finds the flaws of the layout tables and their variations for which a browser refuses a whole font.
//!
//! Shapers skip a bad record, so such fonts work on a desktop, and many are in use there. The rules here are those of
//! the OpenType Sanitizer.

mod gdef;
mod gpos;
mod gsub;
mod store;

use std::cell::Cell;

use read_fonts::tables::layout::{
    ChainedSequenceContext, ClassDef, CoverageTable, DeltaFormat, DeviceOrVariationIndex, FeatureList, Lookup,
    LookupFlag, LookupList, ScriptList, SequenceContext, SequenceLookupRecord,
};
use read_fonts::types::{BigEndian, GlyphId16};
use read_fonts::{MinByteRange, ReadError, TableProvider};

use crate::error::{Result, past_limit};
use crate::font::tables::{Tables, is_whole};

/// The most records in a table, where one that several offsets lead to counts for each. The largest real tables have
/// about a million, and a damaged one may claim billions.
const MOST_RECORDS: usize = 20_000_000;
/// A language's required feature, if it has none.
const NO_FEATURE: u16 = 0xFFFF;

/// What a font's layout tables are like.
#[derive(Clone, Default)]
pub(crate) struct LayoutVerdict {
    /// The first flaw, in words.
    pub flaw: Option<String>,
    /// Whether an anchor of GPOS names a point of a contour.
    pub has_linked_anchors: bool,
}

enum Flaw {
    Found(String),
    TooLarge,
}

impl From<ReadError> for Flaw {
    fn from(_: ReadError) -> Self {
        Self::Found("has a part that is cut short or of no known format".into())
    }
}

type Checked<T = ()> = Result<T, Flaw>;

fn require(condition: bool, flaw: &str) -> Checked {
    if condition { Ok(()) } else { Err(Flaw::Found(flaw.into())) }
}

fn whole<'a, T: MinByteRange<'a>>(part: Result<T, ReadError>) -> Checked<T> {
    Ok(Some(part?).filter(is_whole).ok_or(ReadError::OutOfBounds)?)
}

fn lookup_headers(list: Result<LookupList<Lookup>, ReadError>) -> Checked {
    whole(list)?.lookups().iter().try_for_each(|lookup| whole(lookup).map(drop))
}

/// Browsers know none of the formats with 24-bit glyph numbers.
fn unknown_format<T>() -> Checked<T> {
    Err(ReadError::InvalidFormat(0).into())
}

/// `glyphs` is the number of glyphs. The error is for a table that is too large to work on.
pub(in crate::font) fn layout(tables: &Tables, glyphs: usize) -> Result<LayoutVerdict> {
    let mut verdict = LayoutVerdict::default();
    for tag in ["GDEF", "GSUB", "GPOS", "HVAR", "VVAR", "MVAR"] {
        let mut validator = Validator::new(tables, glyphs);
        match tag {
            "GDEF" => tables.gdef().iter().for_each(|gdef| validator.note(validator.gdef(gdef))),
            "GSUB" => validator.gsub(tables),
            "GPOS" => validator.gpos(tables),
            "HVAR" => validator.note(validator.store(tables.hvar().ok().map(|hvar| hvar.item_variation_store()))),
            "VVAR" => validator.note(validator.store(tables.vvar().ok().map(|vvar| vvar.item_variation_store()))),
            _ => validator.note(validator.store(tables.mvar().ok().and_then(|mvar| mvar.item_variation_store()))),
        }
        verdict.has_linked_anchors |= validator.has_linked_anchors.get();
        match validator.first_flaw.take() {
            Some(Flaw::TooLarge) => {
                return Err(past_limit!("its {tag} table has more than the limit of {MOST_RECORDS} records"));
            }
            Some(Flaw::Found(flaw)) => _ = verdict.flaw.get_or_insert(format!("its {tag} table {flaw}")),
            None => {}
        }
    }
    Ok(verdict)
}

/// Checks one table.
struct Validator {
    glyphs: usize,
    lookups: usize,
    mark_sets: usize,
    axes: u16,
    records: Cell<usize>,
    has_linked_anchors: Cell<bool>,
    first_flaw: Cell<Option<Flaw>>,
}

/// The parts that GSUB and GPOS share.
impl Validator {
    fn new(tables: &Tables, glyphs: usize) -> Self {
        let mark_sets = tables.gdef().ok().and_then(|gdef| gdef.mark_glyph_sets_def()?.ok());
        Self {
            glyphs,
            lookups: 0,
            mark_sets: mark_sets.map_or(0, |sets| sets.mark_glyph_set_count().into()),
            axes: tables.fvar().map_or(0, |fvar| fvar.axis_count()),
            records: Cell::new(0),
            has_linked_anchors: Cell::new(false),
            first_flaw: Cell::new(None),
        }
    }

    /// Keeps a flaw, so that the subtables after it are still looked at and counted.
    fn note(&self, checked: Checked) {
        let first = self.first_flaw.take().or(checked.err());
        self.first_flaw.set(if self.records.get() > MOST_RECORDS { Some(Flaw::TooLarge) } else { first });
    }

    fn count(&self, records: usize) -> Checked {
        self.records.set(self.records.get().saturating_add(1 + records));
        if self.records.get() > MOST_RECORDS { Err(Flaw::TooLarge) } else { Ok(()) }
    }

    fn glyph(&self, id: u32) -> Checked {
        if (id as usize) < self.glyphs {
            return Ok(());
        }
        Err(Flaw::Found(format!("names glyph {id}, but the last glyph is {}", self.glyphs - 1)))
    }

    fn sequence(&self, glyphs: &[BigEndian<GlyphId16>]) -> Checked {
        self.count(glyphs.len())?;
        glyphs.iter().try_for_each(|id| self.glyph(id.get().to_u32()))
    }

    /// Ranges of glyphs, each by its first and its last. Each starts at least `step` after the end of the one before.
    fn ranges(&self, ranges: impl ExactSizeIterator<Item = [GlyphId16; 2]>, step: u32) -> Checked {
        self.count(ranges.len())?;
        let mut next = 0;
        for [first, last] in ranges.map(|range| range.map(GlyphId16::to_u32)) {
            require(next <= first && first <= last, "has ranges of glyphs that are out of order")?;
            next = last + step;
        }
        Ok(())
    }

    fn coverage(&self, coverage: Result<CoverageTable, ReadError>) -> Checked {
        match whole(coverage)? {
            CoverageTable::Format1(table) => self.sequence(table.glyph_array()),
            CoverageTable::Format2(table) => {
                let (ranges, mut covered) = (table.range_records(), 0);
                for range in ranges {
                    let index = usize::from(range.start_coverage_index());
                    require(index == covered, "has a coverage that is misnumbered")?;
                    covered += range.population();
                }
                // A glyph that a feature file lists twice ends one range and starts the next, which browsers allow.
                self.ranges(ranges.iter().map(|range| [range.start_glyph_id(), range.end_glyph_id()]), 0)
            }
            _ => unknown_format(),
        }
    }

    fn coverages<'a>(&self, mut all: impl Iterator<Item = Result<CoverageTable<'a>, ReadError>>) -> Checked {
        all.try_for_each(|coverage| self.coverage(coverage))
    }

    fn classes(&self, classes: Result<ClassDef, ReadError>, last_class: u32) -> Checked {
        let highest = match whole(classes)? {
            ClassDef::Format1(table) => {
                let values = table.class_value_array();
                self.count(values.len())?;
                self.glyph(table.start_glyph_id().to_u32().max(values.len() as u32).saturating_sub(1))?;
                values.iter().map(|class| class.get()).max()
            }
            ClassDef::Format2(table) => {
                let ranges = table.class_range_records();
                self.ranges(ranges.iter().map(|range| [range.start_glyph_id(), range.end_glyph_id()]), 1)?;
                ranges.iter().map(|range| range.class()).max()
            }
            _ => return unknown_format(),
        };
        require(u32::from(highest.unwrap_or(0)) <= last_class, "puts a glyph in a class that does not exist")
    }

    fn device(&self, device: Option<Result<DeviceOrVariationIndex, ReadError>>) -> Checked {
        let Some(DeviceOrVariationIndex::Device(device)) = device.transpose()? else { return Ok(()) };
        self.count(device.delta_value().len())?;
        let has_sizes = device.start_size() <= device.end_size() && !device.delta_value().is_empty();
        require(device.delta_format() != DeltaFormat::Unknown && has_sizes, "has a damaged device table")
    }

    fn lookup_index(&self, index: u16) -> Checked {
        require(usize::from(index) < self.lookups, "calls a lookup that does not exist")
    }

    /// What a contextual rule does to an input of so many glyphs.
    fn actions(&self, actions: &[SequenceLookupRecord], inputs: usize) -> Checked {
        self.count(actions.len() + inputs)?;
        for action in actions {
            require(usize::from(action.sequence_index()) < self.glyphs.max(inputs), "acts outside a rule's input")?;
            self.lookup_index(action.lookup_list_index())?;
        }
        Ok(())
    }

    fn scripts(&self, scripts: ScriptList, features: u16) -> Checked {
        for record in scripts.script_records() {
            let script = whole(record.script(scripts.offset_data()))?;
            let has_default = script.default_lang_sys().transpose()?.is_some();
            require(has_default || record.script_tag() != "DFLT", "has a default script with no default language")?;
            let tags = script.lang_sys_records().iter().map(|record| record.lang_sys_tag());
            require(tags.is_sorted(), "has languages that are out of order")?;
            // Browsers do not look at a script's default language.
            for record in script.lang_sys_records() {
                let language = whole(record.lang_sys(script.offset_data()))?;
                self.count(language.feature_indices().len())?;
                let required = Some(language.required_feature_index()).filter(|&index| index != NO_FEATURE);
                let mut indices = language.feature_indices().iter().map(|index| index.get()).chain(required);
                require(indices.all(|index| index < features), "gives a language a feature that does not exist")?;
            }
        }
        Ok(())
    }

    /// A list whose offset is null is empty.
    fn lists(&self, scripts: Result<ScriptList, ReadError>, features: Result<FeatureList, ReadError>) -> Checked {
        let Ok(features) = features else { return Ok(()) };
        for record in whole(Ok(features.clone()))?.feature_records() {
            let feature = whole(record.feature(features.offset_data()))?;
            let parameters = feature.feature_params_offset().offset().to_u32() as usize;
            require(parameters < feature.offset_data().len(), "has a feature whose parameters lie outside it")?;
            let indices = feature.lookup_list_indices();
            self.count(indices.len())?;
            indices.iter().try_for_each(|index| self.lookup_index(index.get()))?;
        }
        scripts.map_or(Ok(()), |scripts| self.scripts(whole(Ok(scripts))?, features.feature_count()))
    }

    fn filter(&self, flags: LookupFlag, mark_set: Option<u16>) -> Checked {
        let is_there = mark_set.is_some_and(|set| usize::from(set) < self.mark_sets);
        require(!flags.contains(LookupFlag::USE_MARK_FILTERING_SET) || is_there, "uses a set of marks that GDEF lacks")
    }

    fn each<'a, T: MinByteRange<'a>>(
        &self,
        subtables: impl Iterator<Item = Result<T, ReadError>>,
        check: impl Fn(&Self, T) -> Checked,
    ) -> Checked {
        self.each_part(subtables, |validator, subtable| check(validator, whole(Ok(subtable))?))
    }

    fn each_part<T>(
        &self,
        subtables: impl Iterator<Item = Result<T, ReadError>>,
        check: impl Fn(&Self, T) -> Checked,
    ) -> Checked {
        for subtable in subtables {
            self.count(0)?;
            self.note(subtable.map_err(Flaw::from).and_then(|subtable| check(self, subtable)));
        }
        Ok(())
    }

    fn context(&self, table: SequenceContext) -> Checked {
        match table {
            SequenceContext::Format1(table) => {
                self.coverage(table.coverage())?;
                for set in table.seq_rule_sets().iter().flatten() {
                    for rule in whole(set)?.seq_rules().iter() {
                        let rule = whole(rule)?;
                        self.sequence(rule.input_sequence())?;
                        self.actions(rule.seq_lookup_records(), rule.glyph_count().into())?;
                    }
                }
                Ok(())
            }
            SequenceContext::Format2(table) => {
                self.coverage(table.coverage())?;
                for set in table.class_seq_rule_sets().iter().flatten() {
                    for rule in whole(set)?.class_seq_rules().iter() {
                        let rule = whole(rule)?;
                        self.actions(rule.seq_lookup_records(), rule.glyph_count().into())?;
                    }
                }
                self.classes(table.class_def(), u32::MAX)
            }
            SequenceContext::Format3(rule) => {
                self.coverages(rule.coverages().iter())?;
                self.actions(rule.seq_lookup_records(), rule.glyph_count().into())
            }
            _ => unknown_format(),
        }
    }

    fn chain(&self, table: ChainedSequenceContext) -> Checked {
        match table {
            ChainedSequenceContext::Format1(table) => {
                self.coverage(table.coverage())?;
                for set in table.chained_seq_rule_sets().iter().flatten() {
                    for rule in whole(set)?.chained_seq_rules().iter() {
                        let rule = whole(rule)?;
                        self.sequence(rule.backtrack_sequence())?;
                        self.sequence(rule.input_sequence())?;
                        self.sequence(rule.lookahead_sequence())?;
                        self.actions(rule.seq_lookup_records(), rule.input_glyph_count().into())?;
                    }
                }
                Ok(())
            }
            ChainedSequenceContext::Format2(table) => {
                self.coverage(table.coverage())?;
                for set in table.chained_class_seq_rule_sets().iter().flatten() {
                    for rule in whole(set)?.chained_class_seq_rules().iter() {
                        let rule = whole(rule)?;
                        self.count(rule.backtrack_sequence().len() + rule.lookahead_sequence().len())?;
                        self.actions(rule.seq_lookup_records(), rule.input_glyph_count().into())?;
                    }
                }
                for classes in [table.backtrack_class_def(), table.lookahead_class_def()] {
                    if !matches!(classes, Err(ReadError::NullOffset)) {
                        self.classes(classes, u32::MAX)?;
                    }
                }
                self.classes(table.input_class_def(), u32::MAX)
            }
            ChainedSequenceContext::Format3(rule) => {
                self.coverages(rule.backtrack_coverages().iter())?;
                self.coverages(rule.input_coverages().iter())?;
                self.coverages(rule.lookahead_coverages().iter())?;
                self.actions(rule.seq_lookup_records(), rule.input_glyph_count().into())
            }
            _ => unknown_format(),
        }
    }
}
