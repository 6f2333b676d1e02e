//! Glyph names.

use read_fonts::ps::agl;
use rustc_hash::{FxBuildHasher, FxHashSet};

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
    let mut known = FxHashSet::with_capacity_and_hasher(names.len(), FxBuildHasher);
    if names.iter().all(|name| !name.is_empty() && known.insert(name.as_str())) {
        return names;
    }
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

/// `name` with only the characters that a PostScript font name may have. Where that loses letters, a checksum of the
/// name keeps two fonts apart.
pub(crate) fn postscript(name: &str) -> String {
    const LONGEST: usize = 63;
    let allowed = |text: &str| -> String { text.chars().filter(|&c| is_postscript(c)).collect() };
    let kept = allowed(name);
    if name.is_ascii() && kept.len() <= LONGEST {
        return if kept.is_empty() { "Untitled".into() } else { kept };
    }
    let (family, style) = name.rsplit_once('-').unwrap_or((name, ""));
    let mark = |text: &str, room: usize| {
        let kept = allowed(text);
        if text.is_ascii() && kept.len() <= room {
            kept
        } else {
            format!("{kept:.0$}{1:08X}", room - 8, crc32fast::hash(text.as_bytes()))
        }
    };
    let prefix = if allowed(family).is_empty() { "Font" } else { "" };
    format!("{prefix}{}-{}", mark(family, 38), mark(style, 20)).trim_end_matches('-').into()
}

/// A glyph name as a CFF table may hold it.
pub(super) fn portable(name: &str) -> String {
    const LONGEST: usize = 127;
    let mut portable = String::with_capacity(name.len());
    for character in name.chars() {
        if is_postscript(character) {
            portable.push(character)
        } else {
            portable += &format!("uni{:04X}", u32::from(character))
        }
    }
    portable.truncate(LONGEST);
    portable
}

/// Whether a PostScript name may have this character.
fn is_postscript(character: char) -> bool {
    character.is_ascii_graphic() && !matches!(character, '[' | ']' | '(' | ')' | '{' | '}' | '<' | '>' | '/' | '%')
}

/// The names in a `post` table. Its strings are taken as Latin-1, which some editors write.
pub(super) fn of_post(post: &[u8]) -> Option<Vec<String>> {
    use read_fonts::tables::post::DEFAULT_GLYPH_NAMES as STANDARD;
    match post.first_chunk()? {
        [0, 1, 0, 0] => return Some(STANDARD.map(String::from).into()),
        [0, 2, 0, 0] => {}
        _ => return None,
    }
    let count = usize::from(u16::from_be_bytes(*post.get(32..)?.first_chunk()?));
    let (indices, mut rest) = post[34..].split_at_checked(2 * count)?;
    let mut from_name = vec![];
    while let Some((text, after)) = rest.split_first().and_then(|(&length, rest)| rest.split_at_checked(length.into()))
    {
        from_name.push(
            str::from_utf8(text).map_or_else(|_| text.iter().map(|&byte| char::from(byte)).collect(), String::from),
        );
        rest = after;
    }
    let name = |index: usize| {
        STANDARD.get(index).map(|&name| name.into()).or_else(|| from_name.get(index - STANDARD.len()).cloned())
    };
    Some(
        indices.as_chunks().0.iter().map(|&bytes| name(u16::from_be_bytes(bytes).into()).unwrap_or_default()).collect(),
    )
}

/// Names from TeX's fonts that Adobe's list lacks, or gives a private use code.
const TEX: [(&str, char); 40] = [
    ("dotlessj", 'ȷ'),
    ("visiblespace", '␣'),
    ("cwm", '\u{200C}'),
    ("compwordmark", '\u{200C}'),
    ("Germandbls", 'ẞ'),
    ("Ng", 'Ŋ'),
    ("ng", 'ŋ'),
    ("dbar", 'đ'),
    ("Dbar", 'Đ'),
    ("angbracketleft", '⟨'),
    ("angbracketright", '⟩'),
    ("bardbl", '∥'),
    ("ceilingleft", '⌈'),
    ("ceilingright", '⌉'),
    ("floorleft", '⌊'),
    ("floorright", '⌋'),
    ("circledot", '⊙'),
    ("circleminus", '⊖'),
    ("circledivide", '⊘'),
    ("circlecopyrt", '◯'),
    ("epsilon1", 'ϵ'),
    ("pi1", 'ϖ'),
    ("rho1", 'ϱ'),
    ("lscript", 'ℓ'),
    ("flat", '♭'),
    ("natural", '♮'),
    ("sharp", '♯'),
    ("lessmuch", '≪'),
    ("greatermuch", '≫'),
    ("follows", '≻'),
    ("similarequal", '≃'),
    ("owner", '∋'),
    ("latticetop", '⊤'),
    ("turnstileleft", '⊢'),
    ("turnstileright", '⊣'),
    ("arrowbothv", '↕'),
    ("negationslash", '\u{338}'),
    ("prime", '′'),
    ("star", '⋆'),
    ("triangle", '△'),
];

/// Names that FreeType gives a second character, if no other glyph has that.
const SECOND: [(&str, char); 10] = [
    ("Delta", 'Δ'),
    ("Omega", 'Ω'),
    ("fraction", '∕'),
    ("hyphen", '\u{AD}'),
    ("macron", 'ˉ'),
    ("mu", 'μ'),
    ("periodcentered", '∙'),
    ("space", '\u{A0}'),
    ("Tcommaaccent", 'Ț'),
    ("tcommaaccent", 'ț'),
];

/// The characters that glyph names stand for. Names such as `a65` are Zapf's only in a font of `dingbats`.
pub(super) fn characters(names: &[&str], dingbats: bool) -> Vec<Vec<char>> {
    let of_name = |name: &str| {
        let is_numbered = name.strip_prefix('a').is_some_and(|rest| rest.parse::<u16>().is_ok());
        let listed = if !name.contains('_') && (dingbats || !is_numbered) { agl::name_to_char(name) } else { None };
        listed
            .into_iter()
            .chain(TEX.iter().filter(|&&(known, _)| known == name).map(|&(_, character)| character))
            .collect::<Vec<_>>()
    };
    let mut found: Vec<Vec<char>> =
        names.iter().map(|name| if name.contains('.') { vec![] } else { of_name(name) }).collect();
    let mut taken: FxHashSet<char> = found.iter().flatten().copied().collect();
    for (name, characters) in names.iter().zip(&mut found) {
        // A variant stands in for a base that the font lacks.
        let variant = name.split_once('.').map_or(vec![], |(base, _)| of_name(base));
        let second = SECOND.iter().filter(|(base, _)| base == name).map(|&(_, character)| character);
        characters.extend(variant.into_iter().chain(second).filter(|&character| taken.insert(character)));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_map_to_characters_as_in_freetype() {
        let found = characters(&["Delta", "mu", "uni03BC", "a65", "b.sc", "dotlessj", "f_i"], false);
        let wanted: [&[char]; 7] = [&['∆', 'Δ'], &['µ'], &['μ'], &[], &['b'], &['\u{F6BE}', 'ȷ'], &[]];
        assert_eq!(found, wanted);
        assert_eq!(characters(&["a65"], true)[0].len(), 1);
    }
}
