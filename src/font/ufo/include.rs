//! Puts the files that feature code includes in its place.

use std::path::{Path, PathBuf};

use super::Files;
use crate::font::layout::code::first_word;
use crate::font::loss::Losses;
use crate::text::decode_utf_8;

/// Gives the bytes of a file that feature code includes, by its path from the folder that holds the UFO.
pub(crate) type Include<'a> = &'a dyn Fn(&Path) -> Option<Vec<u8>>;

/// The most files that one UFO's code may include. A large family has a few hundred.
const MOST_INCLUDED: usize = 10_000;
/// How deep files may include each other, as the feature file specification says. This also ends a cycle.
const MOST_NESTING: usize = 50;
/// The most code, with its included files.
const MOST_BYTES: usize = 64 << 20;

#[derive(Clone)]
pub(crate) struct IncludedFile {
    /// Its path as the code gives it.
    pub name: PathBuf,
    pub text: String,
}

impl IncludedFile {
    /// Whether these bytes hold its text.
    pub fn is_in(&self, data: &[u8]) -> bool {
        decode_utf_8(data).is_ok_and(|text| text == self.text)
    }
}

/// Feature code that needs no other file.
#[derive(Clone, Default)]
pub(crate) struct WholeCode {
    pub text: String,
    pub included: Vec<IncludedFile>,
}

impl WholeCode {
    /// The error is the cause, in words.
    pub(in crate::font) fn of(code: &str, include: Include) -> Result<Self, String> {
        let mut whole = Self::default();
        whole.append(code, include, 0).map(|()| whole)
    }

    fn append(&mut self, mut code: &str, include: Include, depth: usize) -> Result<(), String> {
        while let Some(word) = first_word(code) {
            code = &code[word.len()..];
            let argument = (word == "include").then(|| code.trim_start().strip_prefix('(')?.split_once(')')).flatten();
            let Some((name, rest)) = argument else {
                // The compiler does not end a comment at an old Macintosh's line break.
                self.text += if word == "\r" && !code.starts_with('\n') { "\n" } else { word };
                continue;
            };
            code = rest.trim_start().strip_prefix(';').unwrap_or(rest);
            let name = PathBuf::from(name.trim().replace('\\', "/"));
            let data = include(&name).ok_or_else(|| format!("it includes {name:?}, which was not found"))?;
            let text = decode_utf_8(&data).map_err(|cause| cause.in_file(&name).to_string())?;
            self.included.push(IncludedFile { name, text: text.clone() });
            self.check_limits(depth + 1)?;
            self.append(&text, include, depth + 1)?;
            self.text.push('\n');
        }
        Ok(())
    }

    fn check_limits(&self, depth: usize) -> Result<(), String> {
        let excess = match () {
            _ if depth > MOST_NESTING => format!("each other, or nest past the limit of {MOST_NESTING}"),
            _ if self.included.len() > MOST_INCLUDED => format!("more than the limit of {MOST_INCLUDED} files"),
            _ if self.text.len() > MOST_BYTES => format!("more than the limit of {} MB", MOST_BYTES >> 20),
            _ => return Ok(()),
        };
        Err(format!("its files include {excess}"))
    }

    /// Makes this the code of a UFO that is about to be written.
    pub(in crate::font) fn replace_features(&self, files: &mut Files, warnings: &mut Vec<String>) {
        files.insert("features.fea".into(), self.text.clone().into());
        warnings.lost(
            "its features would not find these files from their new place, so their code was copied into features.fea",
            self.included.iter().map(|file| file.name.display()),
        );
    }
}
