//! The lengths of the `MATH` table.

use write_fonts::tables::math::{Math, MathConstants, MathGlyphInfo, MathVariants};

use super::factor::Factor;
use crate::error::Result;
use crate::font::tables::Tables;

pub(super) fn math(tables: &mut Tables, factor: Factor) -> Result<()> {
    let mut math: Math = tables.required_editable()?;
    constants(&mut math.math_constants, factor)?;
    glyph_info(&mut math.math_glyph_info, factor)?;
    variants(&mut math.math_variants, factor)?;
    tables.compile(b"MATH", &math)
}

/// All but the three percentages.
fn constants(constants: &mut MathConstants, factor: Factor) -> Result<()> {
    factor.scale_unsigned(&mut constants.delimited_sub_formula_min_height)?;
    factor.scale_unsigned(&mut constants.display_operator_min_height)?;
    let rules = [
        &mut constants.fraction_rule_thickness,
        &mut constants.overbar_rule_thickness,
        &mut constants.underbar_rule_thickness,
        &mut constants.radical_rule_thickness,
    ];
    for rule in rules {
        let mut thickness = rule.value.to_i16();
        factor.scale_thickness(&mut thickness)?;
        rule.value = thickness.into();
    }
    let lengths = [
        &mut constants.math_leading,
        &mut constants.axis_height,
        &mut constants.accent_base_height,
        &mut constants.flattened_accent_base_height,
        &mut constants.subscript_shift_down,
        &mut constants.subscript_top_max,
        &mut constants.subscript_baseline_drop_min,
        &mut constants.superscript_shift_up,
        &mut constants.superscript_shift_up_cramped,
        &mut constants.superscript_bottom_min,
        &mut constants.superscript_baseline_drop_max,
        &mut constants.sub_superscript_gap_min,
        &mut constants.superscript_bottom_max_with_subscript,
        &mut constants.space_after_script,
        &mut constants.upper_limit_gap_min,
        &mut constants.upper_limit_baseline_rise_min,
        &mut constants.lower_limit_gap_min,
        &mut constants.lower_limit_baseline_drop_min,
        &mut constants.stack_top_shift_up,
        &mut constants.stack_top_display_style_shift_up,
        &mut constants.stack_bottom_shift_down,
        &mut constants.stack_bottom_display_style_shift_down,
        &mut constants.stack_gap_min,
        &mut constants.stack_display_style_gap_min,
        &mut constants.stretch_stack_top_shift_up,
        &mut constants.stretch_stack_bottom_shift_down,
        &mut constants.stretch_stack_gap_above_min,
        &mut constants.stretch_stack_gap_below_min,
        &mut constants.fraction_numerator_shift_up,
        &mut constants.fraction_numerator_display_style_shift_up,
        &mut constants.fraction_denominator_shift_down,
        &mut constants.fraction_denominator_display_style_shift_down,
        &mut constants.fraction_numerator_gap_min,
        &mut constants.fraction_num_display_style_gap_min,
        &mut constants.fraction_denominator_gap_min,
        &mut constants.fraction_denom_display_style_gap_min,
        &mut constants.skewed_fraction_horizontal_gap,
        &mut constants.skewed_fraction_vertical_gap,
        &mut constants.overbar_vertical_gap,
        &mut constants.overbar_extra_ascender,
        &mut constants.underbar_vertical_gap,
        &mut constants.underbar_extra_descender,
        &mut constants.radical_vertical_gap,
        &mut constants.radical_display_style_vertical_gap,
        &mut constants.radical_extra_ascender,
        &mut constants.radical_kern_before_degree,
        &mut constants.radical_kern_after_degree,
    ];
    lengths.into_iter().try_for_each(|length| factor.scale_signed(&mut length.value))
}

fn glyph_info(info: &mut MathGlyphInfo, factor: Factor) -> Result<()> {
    let mut lists = vec![];
    lists.extend(info.math_italics_correction_info.as_mut().map(|table| &mut table.italics_correction));
    lists.extend(info.math_top_accent_attachment.as_mut().map(|table| &mut table.top_accent_attachment));
    for glyph in info.math_kern_info.as_mut().into_iter().flat_map(|table| &mut table.math_kern_info_records) {
        let corners = [
            &mut glyph.top_right_math_kern,
            &mut glyph.top_left_math_kern,
            &mut glyph.bottom_right_math_kern,
            &mut glyph.bottom_left_math_kern,
        ];
        for kern in corners.into_iter().filter_map(|corner| corner.as_mut()) {
            lists.extend([&mut kern.correction_height, &mut kern.kern_values]);
        }
    }
    lists.into_iter().flatten().try_for_each(|length| factor.scale_signed(&mut length.value))
}

fn variants(variants: &mut MathVariants, factor: Factor) -> Result<()> {
    factor.scale_unsigned(&mut variants.min_connector_overlap)?;
    for construction in variants.vert_glyph_constructions.iter_mut().chain(&mut variants.horiz_glyph_constructions) {
        for variant in &mut construction.math_glyph_variant_records {
            factor.scale_unsigned(&mut variant.advance_measurement)?;
        }
        let Some(assembly) = construction.glyph_assembly.as_mut() else { continue };
        factor.scale_signed(&mut assembly.italics_correction.value)?;
        for part in &mut assembly.part_records {
            factor.scale_unsigned(&mut part.start_connector_length)?;
            factor.scale_unsigned(&mut part.end_connector_length)?;
            factor.scale_unsigned(&mut part.full_advance)?;
        }
    }
    Ok(())
}
