//! Notices that a batch of UFOs were the masters of one family.

use std::collections::BTreeMap;
use std::path::Path;

use crate::report::counted;

use super::console::Console;

/// Fonts are taken for masters if this share of their common glyphs is compatible. Unrelated fonts agree only on
/// hyphens and the like.
const COMPATIBLE_SHARE: f64 = 0.5;

/// The structure of each glyph of one font, before its fit and after.
pub(super) struct Structures {
    pub before: BTreeMap<String, u32>,
    pub after: BTreeMap<String, u32>,
}

/// The glyphs of two fonts that their fits have made incompatible, if the fonts were masters.
fn broken<'a>(a: &'a Structures, b: &Structures) -> Vec<&'a String> {
    let common = || a.before.keys().filter(|name| b.before.contains_key(*name));
    let compatible: Vec<&String> = common().filter(|name| a.before[*name] == b.before[*name]).collect();
    let are_masters = compatible.len() as f64 >= COMPATIBLE_SHARE * common().count() as f64;
    compatible.into_iter().filter(|name| are_masters && a.after.get(*name) != b.after.get(*name)).collect()
}

pub(super) fn warn_if_broken(fonts: &[Structures], out: &Path, console: &Console) {
    let pairs = fonts.iter().enumerate().flat_map(|(index, a)| fonts[..index].iter().map(move |b| (a, b)));
    let names: std::collections::BTreeSet<&String> = pairs.flat_map(|(a, b)| broken(a, b)).collect();
    if let Some(first) = names.first() {
        let warning = format!(
            "these UFOs were compatible masters, and no longer are in {}; the first is {first:?}. To keep them so, fit \
             them together: glyphfit fit Family.designspace -o out/Family.designspace",
            counted(names.len(), "glyph")
        );
        console.warn(out, &[warning]);
    }
}
