//! What layout needs to know of scripts: their direction, their OpenType tags, and how they are shaped.

use unicode_script::{Script, UnicodeScript};

/// A script's four letters in ISO 15924.
pub(super) type ScriptCode = &'static str;

pub(super) const COMMON: ScriptCode = "Zyyy";
const INHERITED: ScriptCode = "Zinh";
const UNKNOWN: ScriptCode = "Zzzz";
/// Hiragana and katakana share a tag, and are kerned against each other.
const KANA: ScriptCode = "Hrkt";
pub(super) const DEFAULT_TAG: &str = "DFLT";

const RIGHT_TO_LEFT: &str = "Adlm Arab Armi Avst Chrs Cprt Elym Gara Hatr Hebr Hung Khar Lydi Mand Mani Mend Merc Mero \
    Narb Nbat Nkoo Orkh Ougr Palm Phli Phlp Phnx Prti Rohg Samr Sarb Sidt Sogd Sogo Syrc Thaa Yezi";

/// The scripts of HarfBuzz's Indic and Khmer shapers and of the Universal Shaping Engine, as of Unicode 15, which is
/// where fontmake stands.
const SYLLABIC: &str = "Adlm Ahom Bali Batk Beng Bhks Brah Bugi Buhd Cakm Cham Chrs Cpmn Deva Diak Dogr Dupl Egyp Elym \
    Gong Gonm Gran Gujr Guru Hano Hmng Hmnp Java Kali Kawi Khar Khmr Khoj Kits Knda Kthi Lana Lepc Limb Mahj Maka Mand \
    Mani Marc Medf Mlym Modi Mong Mtei Mult Nagm Nand Newa Nkoo Orya Ougr Phag Phlp Plrd Rjng Rohg Saur Shrd Sidd Sind \
    Sinh Sogd Sogo Soyo Sund Sylo Tagb Takr Tale Taml Tavt Telu Tfng Tglg Tibt Tirh Tnsa Toto Vith Wcho Yezi Zanb";

/// Scripts whose tag is not their code in lower case.
const OTHER_TAGS: [(ScriptCode, &str); 5] =
    [(KANA, "kana"), ("Laoo", "lao"), ("Nkoo", "nko"), ("Vaii", "vai"), ("Yiii", "yi")];
/// Scripts that have a second tag, for a newer shaper.
const NEWER_TAGS: [(ScriptCode, &str); 10] = [
    ("Beng", "bng2"),
    ("Deva", "dev2"),
    ("Gujr", "gjr2"),
    ("Guru", "gur2"),
    ("Knda", "knd2"),
    ("Mlym", "mlm2"),
    ("Mymr", "mym2"),
    ("Orya", "ory2"),
    ("Taml", "tml2"),
    ("Telu", "tel2"),
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum TextDirection {
    LeftToRight,
    RightToLeft,
}

fn code(script: Script) -> ScriptCode {
    match script {
        Script::Hiragana | Script::Katakana => KANA,
        Script::Unknown => UNKNOWN,
        _ => script.short_name(),
    }
}

pub(super) fn of(character: char) -> ScriptCode {
    code(character.script())
}

/// The scripts that use a character.
pub(super) fn using(character: char) -> Vec<ScriptCode> {
    let mut scripts: Vec<ScriptCode> = character.script_extension().iter().map(code).collect();
    scripts.sort_unstable();
    scripts.dedup();
    if scripts.is_empty() { vec![UNKNOWN] } else { scripts }
}

/// Whether this stands for characters that belong to whichever script surrounds them.
pub(super) fn is_shared(script: ScriptCode) -> bool {
    script == COMMON || script == INHERITED
}

pub(super) fn direction(script: ScriptCode) -> Option<TextDirection> {
    let is_leftward = RIGHT_TO_LEFT.contains(script);
    (!is_shared(script)).then_some(if is_leftward { TextDirection::RightToLeft } else { TextDirection::LeftToRight })
}

/// Whether its marks are placed by `abvm` and `blwm`, and not by `mark` and `mkmk`.
pub(super) fn uses_abvm(script: ScriptCode) -> bool {
    SYLLABIC.contains(script)
}

/// Whether it is kerned by `dist`, and not by `kern`.
pub(super) fn uses_dist(script: ScriptCode) -> bool {
    uses_abvm(script) || script == "Mymr"
}

pub(super) fn tags(script: ScriptCode) -> Vec<String> {
    if is_shared(script) || script == UNKNOWN {
        return vec![DEFAULT_TAG.into()];
    }
    let listed =
        |list: &[(ScriptCode, &str)]| list.iter().find(|&&(code, _)| code == script).map(|&(_, tag)| tag.into());
    listed(&NEWER_TAGS).into_iter().chain([listed(&OTHER_TAGS).unwrap_or(script.to_lowercase())]).collect()
}

pub(super) fn of_tag(tag: &str) -> Option<ScriptCode> {
    let listed = NEWER_TAGS.iter().chain(&OTHER_TAGS).chain(&[("Hang", "jamo")]).find(|&&(_, known)| known == tag);
    let capitalised = tag.get(..1)?.to_uppercase() + &tag[1..];
    listed.map(|&(script, _)| script).or_else(|| Script::from_short_name(&capitalised).map(code))
}
