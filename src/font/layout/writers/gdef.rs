//! The glyph classes of GDEF, and the carets that anchors such as `caret_1` give to ligatures.

use std::collections::BTreeSet;

use super::{Generated, Writer, WriterInput};
use crate::font::layout::code::FeatureFile;
use crate::font::layout::{Category, NamedAnchor};

/// ufo2ft's names for the two parts.
pub(super) const CLASSES: &str = "GlyphClassDefs";
pub(super) const CARETS: &str = "LigatureCarets";

pub(super) fn write(input: &WriterInput, writer: &Writer, file: &mut FeatureFile) -> Generated {
    let mut statements = String::new();
    let wants_classes = writer.features.contains(&CLASSES) && !file.has_glyph_classes;
    if let Some(categories) = input.layout.categories.as_ref().filter(|given| wants_classes && !given.is_empty()) {
        let class = |category: Category| {
            let list = input.glyphs.list(categories.iter().filter(|&(_, &other)| other == category).map(|(&id, _)| id));
            if list.is_empty() { list } else { format!("[{list}]") }
        };
        statements += &format!("GlyphClassDef {};\n", Category::ALL.map(class).join(", "));
    }
    if writer.features.contains(&CARETS) && !file.has_carets {
        for (id, anchors) in input.layout.anchors.iter().enumerate() {
            let carets: BTreeSet<i16> = anchors.iter().filter_map(caret).map(|at| writer.round(at)).collect();
            if !carets.is_empty() {
                let carets: Vec<String> = carets.iter().map(i16::to_string).collect();
                statements += &format!("LigatureCaretByPos {} {};\n", input.glyphs.name(id), carets.join(" "));
            }
        }
    }
    if !statements.is_empty() {
        file.add_to_gdef(&statements);
    }
    Generated::default()
}

fn caret(anchor: &NamedAnchor) -> Option<f64> {
    match anchor.name.split_once('_')? {
        ("caret", _) => Some(anchor.at.x),
        ("vcaret", _) => Some(anchor.at.y),
        _ => None,
    }
}
