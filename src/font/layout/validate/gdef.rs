//! The flaws of GDEF.

use read_fonts::tables::gdef::{CaretValue, Gdef};

use super::{Checked, Validator, require, whole};

/// The highest glyph class that GDEF knows: that of components.
const LAST_GLYPH_CLASS: u32 = 4;

impl Validator {
    pub(super) fn gdef(&self, gdef: &Gdef) -> Checked {
        gdef.glyph_class_def().map_or(Ok(()), |classes| self.classes(classes, LAST_GLYPH_CLASS))?;
        gdef.mark_attach_class_def().map_or(Ok(()), |classes| self.classes(classes, u32::MAX))?;
        if let Some(sets) = gdef.mark_glyph_sets_def() {
            self.coverages(whole(sets)?.coverages().iter())?;
        }
        if let Some(list) = gdef.attach_list().map(whole).transpose()? {
            self.coverage(list.coverage())?;
            list.attach_points().iter().try_for_each(|points| self.count(whole(points)?.point_indices().len()))?;
        }
        if let Some(list) = gdef.original_lig_caret_list().map(whole).transpose()? {
            self.coverage(list.coverage())?;
            for ligature in list.lig_glyphs().iter() {
                let ligature = whole(ligature)?;
                require(ligature.caret_count() > 0, "has an empty list of carets")?;
                self.each(ligature.caret_values().iter(), |validator, caret| match caret {
                    CaretValue::Format3(caret) => validator.device(Some(caret.device())),
                    _ => Ok(()),
                })?;
            }
        }
        self.store(gdef.item_var_store())
    }
}
