//! Glyph names.

use read_fonts::ps::agl;
use rustc_hash::FxHashSet;

use super::tables::Tables;

/// The customary name of a character's glyph.
pub(crate) fn of_character(code: u32) -> String {
    let mut buffer = [0; 64];
    match (code < 0x100).then(|| agl::char_to_name(code, &mut buffer)).flatten() {
        Some(name) => name.to_owned(),
        None if code <= 0xFFFF => format!("uni{code:04X}"),
        None => format!("u{code:X}"),
    }
}

/// Names the glyphs that `given` leaves out after their characters, and makes all names distinct.
pub(super) fn complete(mut given: Vec<String>, count: usize, tables: &Tables) -> Vec<String> {
    given.resize(count, String::new());
    if given[1..].iter().any(String::is_empty) {
        for (code, id) in tables.characters(count) {
            if given[id].is_empty() {
                given[id] = of_character(code);
            }
        }
    }
    distinct(given)
}

/// Makes the first name `.notdef`, and gives a repeated or empty name its glyph's number.
pub(crate) fn distinct(mut names: Vec<String>) -> Vec<String> {
    names[0] = ".notdef".into();
    let mut seen = FxHashSet::default();
    for (id, name) in names.iter_mut().enumerate() {
        if name.is_empty() {
            *name = format!("glyph{id:05}");
        }
        while !seen.insert(name.clone()) {
            *name = format!("{name}.{id}");
        }
    }
    names
}

/// `name` with only the characters that a PostScript font name may have.
pub(crate) fn postscript(name: &str) -> String {
    let kept: String = name.chars().filter(|&c| c.is_ascii_graphic() && !"[](){}<>/%".contains(c)).take(63).collect();
    if kept.is_empty() { "Untitled".into() } else { kept }
}
