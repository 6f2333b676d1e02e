//! The flaws of GPOS.

use read_fonts::tables::gpos::{
    AnchorTable, CursivePos, MarkArray, MarkBasePos, MarkLigPos, MarkMarkPos, PairPos, PositionSubtables, SinglePos,
    ValueFormat, ValueRecord,
};
use read_fonts::tables::layout::CoverageTable;
use read_fonts::{ReadError, ResolveOffset, TableProvider};

use super::{Checked, Validator, lookup_headers, unknown_format, whole};
use crate::font::tables::Tables;

impl Validator {
    pub(super) fn gpos(&mut self, tables: &Tables) {
        let Ok(gpos) = tables.gpos() else { return };
        let Ok(list) = gpos.lookup_list() else { return };
        self.lookups = list.lookups().len();
        self.note(lookup_headers(gpos.lookup_list_offset().offset().resolve(gpos.offset_data())));
        self.note(self.lists(gpos.script_list(), gpos.feature_list()));
        self.note(self.each_part(list.lookups().iter(), |validator, lookup| {
            validator.note(validator.filter(lookup.lookup_flag(), lookup.mark_filtering_set()));
            match lookup.subtables()? {
                PositionSubtables::Single(tables) => validator.each(tables.iter(), Self::single_position),
                PositionSubtables::Pair(tables) => validator.each(tables.iter(), Self::pair),
                PositionSubtables::Cursive(tables) => validator.each(tables.iter(), Self::cursive),
                PositionSubtables::MarkToBase(tables) => validator.each(tables.iter(), Self::mark_to_base),
                PositionSubtables::MarkToLig(tables) => validator.each(tables.iter(), Self::mark_to_ligature),
                PositionSubtables::MarkToMark(tables) => validator.each(tables.iter(), Self::mark_to_mark),
                PositionSubtables::Contextual(tables) => validator.each(tables.iter(), Self::context),
                PositionSubtables::ChainContextual(tables) => validator.each(tables.iter(), Self::chain),
                PositionSubtables::EmptyExtension => Ok(()),
            }
        }));
    }

    fn value(&self, value: &ValueRecord) -> Checked {
        if !value.format().intersects(ValueFormat::ANY_DEVICE_OR_VARIDX) {
            return Ok(());
        }
        let devices = [
            value.x_placement_device(),
            value.y_placement_device(),
            value.x_advance_device(),
            value.y_advance_device(),
        ];
        devices.into_iter().try_for_each(|device| self.device(device))
    }

    fn single_position(&self, table: SinglePos) -> Checked {
        match table {
            SinglePos::Format1(table) => {
                self.coverage(table.coverage())?;
                self.value(&table.value_record())
            }
            SinglePos::Format2(table) => {
                self.coverage(table.coverage())?;
                self.count(table.value_count().into())?;
                table.value_records().iter().try_for_each(|value| self.value(&value?))
            }
            _ => unknown_format(),
        }
    }

    fn pair(&self, table: PairPos) -> Checked {
        match table {
            PairPos::Format1(table) => {
                for set in table.pair_sets().iter() {
                    let set = whole(set)?;
                    self.count(set.pair_value_count().into())?;
                    for pair in set.pair_value_records().iter() {
                        let pair = pair?;
                        self.glyph(pair.second_glyph().to_u32())?;
                        self.value(pair.value_record1())?;
                        self.value(pair.value_record2())?;
                    }
                }
                self.coverage(table.coverage())
            }
            PairPos::Format2(table) => {
                let (rows, columns) = (table.class1_count(), table.class2_count());
                self.count(usize::from(rows) * usize::from(columns))?;
                if (table.value_format1() | table.value_format2()).intersects(ValueFormat::ANY_DEVICE_OR_VARIDX) {
                    for row in table.class1_records().iter() {
                        for pair in row?.class2_records().iter() {
                            let pair = pair?;
                            self.value(pair.value_record1())?;
                            self.value(pair.value_record2())?;
                        }
                    }
                }
                self.coverage(table.coverage())?;
                self.classes(table.class_def1(), u32::MAX)?;
                self.classes(table.class_def2(), u32::MAX)
            }
            _ => unknown_format(),
        }
    }

    /// The null offsets among anchors are `None`.
    fn anchors<'a>(&self, anchors: impl IntoIterator<Item = Option<Result<AnchorTable<'a>, ReadError>>>) -> Checked {
        for anchor in anchors {
            self.count(0)?;
            match anchor.transpose()? {
                Some(AnchorTable::Format2(_)) => self.has_linked_anchors.set(true),
                Some(AnchorTable::Format3(anchor)) => {
                    self.device(anchor.x_device())?;
                    self.device(anchor.y_device())?;
                }
                Some(AnchorTable::Format1(_)) | None => {}
            }
        }
        Ok(())
    }

    fn cursive(&self, table: CursivePos) -> Checked {
        let CursivePos::Format1(table) = table else { return unknown_format() };
        for record in table.entry_exit_record() {
            self.anchors([record.entry_anchor(table.offset_data()), record.exit_anchor(table.offset_data())])?;
        }
        self.coverage(table.coverage())
    }

    fn marks(&self, coverage: Result<CoverageTable, ReadError>, marks: Result<MarkArray, ReadError>) -> Checked {
        let marks = whole(marks)?;
        self.anchors(marks.mark_records().iter().map(|mark| Some(mark.mark_anchor(marks.offset_data()))))?;
        self.coverage(coverage)
    }

    fn mark_to_base(&self, table: MarkBasePos) -> Checked {
        let MarkBasePos::Format1(table) = table else { return unknown_format() };
        self.marks(table.mark_coverage(), table.mark_array())?;
        let bases = whole(table.base_array())?;
        for row in bases.base_records().iter() {
            self.anchors(row?.base_anchors(bases.offset_data()).iter())?;
        }
        self.coverage(table.base_coverage())
    }

    fn mark_to_ligature(&self, table: MarkLigPos) -> Checked {
        let MarkLigPos::Format1(table) = table else { return unknown_format() };
        self.marks(table.mark_coverage(), table.mark_array())?;
        for ligature in whole(table.ligature_array())?.ligature_attaches().iter() {
            let ligature = match ligature {
                Err(ReadError::NullOffset) => continue,
                ligature => whole(ligature)?,
            };
            for row in ligature.component_records().iter() {
                self.anchors(row?.ligature_anchors(ligature.offset_data()).iter())?;
            }
        }
        self.coverage(table.ligature_coverage())
    }

    fn mark_to_mark(&self, table: MarkMarkPos) -> Checked {
        let MarkMarkPos::Format1(table) = table else { return unknown_format() };
        self.marks(table.mark1_coverage(), table.mark1_array())?;
        let carriers = whole(table.mark2_array())?;
        for row in carriers.mark2_records().iter() {
            self.anchors(row?.mark2_anchors(carriers.offset_data()).iter())?;
        }
        self.coverage(table.mark2_coverage())
    }
}
