//! Several fonts, and what their outputs are called.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::{Failure, Input, Reports, Result};
use crate::{Font, Format, OpenOptions};

/// One font, or one face of a collection.
pub struct Item {
    pub path: PathBuf,
    options: OpenOptions,
    /// What its outputs are called in a folder.
    pub name: String,
    pub reports: Reports,
}

impl Item {
    pub fn input(&self) -> Input<'_> {
        Input::file(&self.path, &self.options)
    }
}

/// The file of one font, or the folder of several.
pub(crate) struct Destination<'a> {
    out: &'a Path,
    pub is_folder: bool,
}

impl<'a> Destination<'a> {
    pub fn new(out: &'a Path, has_several: bool) -> Result<Self> {
        let is_named_as_folder =
            out.to_string_lossy().ends_with(std::path::is_separator) || (has_several && out.extension().is_none());
        let is_folder = Format::of(out).is_err() && (out.is_dir() || is_named_as_folder);
        if !is_folder && has_several {
            return Err(Failure::at(out, "with several fonts, the output must be a folder, such as out/"));
        }
        Ok(Self { out, is_folder })
    }

    pub fn target(&self, item: &Item, format: Format) -> PathBuf {
        if self.is_folder { self.out.join(format!("{}.{}", item.name, format.extension())) } else { self.out.into() }
    }

    /// Refuses items that would share a name, and makes the folder. `check` then gets the fonts, targets and reports.
    pub fn prepare(
        &self,
        items: &[Item],
        format: Format,
        has_postscript_name: bool,
        check: impl FnOnce(&[&Path], &[&Path], &[&Reports]) -> Result<()>,
    ) -> Result<()> {
        if items.len() > 1 && has_postscript_name {
            return Err(Failure::at(self.out, "several fonts cannot share one --postscript-name"));
        }
        let mut names = BTreeMap::new();
        for item in items {
            if let Some(other) = names.insert(item.name.to_lowercase(), &item.path) {
                let cause = format!("both {} and {} would be written here", other.display(), item.path.display());
                return Err(Failure::at(&self.target(item, format), cause));
            }
        }
        if self.is_folder {
            std::fs::create_dir_all(self.out).map_err(|cause| Failure::at(self.out, cause))?;
        }
        let targets: Vec<PathBuf> = items.iter().map(|item| self.target(item, format)).collect();
        let (fonts, reports): (Vec<&Path>, Vec<&Reports>) =
            items.iter().map(|item| (&*item.path, &item.reports)).unzip();
        check(&fonts, &Vec::from_iter(targets.iter().map(PathBuf::as_path)), &reports)
    }
}

/// The fonts, with every face of each collection if `all_faces` is set and no face is chosen.
pub(crate) fn items(paths: &[PathBuf], options: &OpenOptions, all_faces: bool, reports: &Reports) -> Vec<Item> {
    let mut items = vec![];
    for path in paths {
        let item = |face, name| Item {
            path: path.clone(),
            options: OpenOptions { face, ..options.clone() },
            name,
            reports: reports.clone(),
        };
        let Some(faces) = (all_faces && options.face.is_none()).then(|| Font::faces(path)).flatten() else {
            let is_zipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
            let unzipped = if is_zipped { path.with_extension("") } else { path.clone() };
            items.push(item(options.face, unzipped.file_stem().unwrap_or_default().to_string_lossy().into()));
            continue;
        };
        for (face, name) in (0..).zip(&faces) {
            let is_shared = faces.iter().filter(|&other| other == name).count() > 1;
            let name = if is_shared { format!("{name}-{face}") } else { name.clone() };
            items.push(item(Some(face), name.replace(|c: char| !c.is_ascii_alphanumeric() && !"-_+".contains(c), "_")));
        }
    }
    if items.len() > 1 {
        items.iter_mut().for_each(|item| item.reports = reports.named(&item.name));
    }
    items
}

/// Gives items that share a name longer ones: with their extensions, then their folders, and then numbers.
pub(crate) fn tell_apart(items: &mut [Item], reports: &Reports) {
    /// What tells an item apart, given its index and its path.
    type Suffix<'a> = &'a dyn Fn(usize, &Path) -> String;
    let word = |part: Option<&OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
    let suffixes: [Suffix; 3] = [
        &|_, path| word(path.extension()).to_lowercase(),
        &|_, path| word(path.parent().and_then(Path::file_name)),
        &|index, _| (index + 1).to_string(),
    ];
    for suffix in suffixes {
        let mut namesakes = BTreeMap::<String, Vec<usize>>::new();
        (0..items.len()).for_each(|index| namesakes.entry(items[index].name.to_lowercase()).or_default().push(index));
        for group in namesakes.into_values() {
            let suffixes = Vec::from_iter(group.iter().map(|&index| suffix(index, &items[index].path)));
            let differ = suffixes.iter().any(|suffix| *suffix != suffixes[0]);
            for (index, suffix) in group.into_iter().zip(suffixes).filter(|(_, suffix)| differ && !suffix.is_empty()) {
                items[index].name += &format!("-{suffix}");
                items[index].reports = reports.named(&items[index].name);
            }
        }
    }
}
