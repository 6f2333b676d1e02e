//! Writes files beside their targets, and renames them into place once all of them are whole.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile, TempDir};

use super::read;
use crate::error::{Error, Result};
use crate::font::{Content, FamilyFiles, ufo};

/// The start of a temporary file's name. One that a killed run has left stays, as nothing tells it from a user's file.
const PREFIX: &str = ".glyphfit-";

/// The path with its links resolved, as far as it exists.
fn real(path: &Path) -> PathBuf {
    let beside = || {
        Some(
            real(path.parent().map(|parent| if parent == Path::new("") { Path::new(".") } else { parent })?)
                .join(path.file_name()?),
        )
    };
    path.canonicalize().ok().or_else(beside).unwrap_or(path.into())
}

/// Refuses, before any work, targets that would destroy an input or each other, or that have no folder.
///
/// # Errors
/// [`Error::Io`], with the first such target.
pub fn check_targets(inputs: &[&Path], targets: &[&Path]) -> Result<()> {
    let (inputs, mut seen): (Vec<PathBuf>, _) = (inputs.iter().map(|path| real(path)).collect(), BTreeSet::new());
    for &target in targets {
        let place = real(target);
        if inputs.iter().any(|input| place.starts_with(input) || input.starts_with(&place)) {
            return Err(Error::refused(target, "writing this would overwrite an input"));
        }
        // Some file systems do not tell upper case from lower.
        if !seen.insert(place.to_string_lossy().to_lowercase()) {
            return Err(Error::refused(target, "two outputs would get this name"));
        }
        if !place.parent().is_some_and(Path::is_dir) {
            return Err(Error::refused(target, "its folder does not exist"));
        }
    }
    Ok(())
}

enum Staged {
    File(NamedTempFile),
    /// The new folder lies in it as `new`.
    Folder(TempDir),
}

fn stage(target: &Path, content: &Content) -> io::Result<Staged> {
    let (folder, mut builder) = (target.parent().unwrap_or(Path::new(".")), Builder::new());
    builder.prefix(PREFIX);
    // This fails for a name that the file system refuses, before any other target has changed.
    let exists = target.try_exists()?;
    match content {
        Content::File(_) | Content::Family(_) if exists && !target.is_file() => {
            Err(io::Error::other("this is not a plain file"))
        }
        Content::File(bytes) | Content::Family(FamilyFiles { document: bytes, .. }) => {
            #[cfg(unix)]
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
            let mut file = builder.tempfile_in(folder)?;
            file.as_file_mut().write_all(bytes)?;
            fs::metadata(target).map_or(Ok(()), |old| file.as_file().set_permissions(old.permissions()))?;
            Ok(Staged::File(file))
        }
        Content::Folder(files) => {
            if exists {
                is_replaceable(target, files)?;
            }
            let staging = builder.tempdir_in(folder)?;
            for (name, bytes) in files {
                if !ufo::is_inside(name) {
                    return Err(io::Error::other(format!("{} would lie outside it", name.display())));
                }
                let path = staging.path().join("new").join(name);
                path.parent().map_or(Ok(()), fs::create_dir_all)?;
                fs::write(path, bytes)?;
            }
            Ok(Staged::Folder(staging))
        }
    }
}

/// A folder is replaced only if it is a UFO, and holds no file of the user's that the new one lacks.
fn is_replaceable(target: &Path, new: &ufo::Files) -> io::Result<()> {
    let old =
        read::list(target).map_err(|_| io::Error::other("this exists and is not a UFO, so it is not replaced"))?;
    for path in &old {
        let cause = if ufo::is_attachment(path) && !new.contains_key(path) {
            "which the new UFO lacks"
        } else if ufo::is_part(path)
            || path.ends_with(".DS_Store")
            || new.get(path).is_some_and(|data| fs::read(target.join(path)).is_ok_and(|old| &old == data))
        {
            continue;
        } else {
            "which is no part of a UFO"
        };
        return Err(io::Error::other(format!("this folder holds {}, {cause}, so it is not replaced", path.display())));
    }
    if old.is_empty() || target.join("metainfo.plist").is_file() {
        Ok(())
    } else {
        Err(io::Error::other("this folder is not a UFO, so it is not replaced"))
    }
}

fn commit(target: &Path, staged: Staged) -> io::Result<()> {
    match staged {
        Staged::File(file) => file.persist(target).map(drop).map_err(|error| error.error),
        Staged::Folder(staging) => {
            let (new, old) = (staging.path().join("new"), staging.path().join("old"));
            if target.exists() {
                fs::rename(target, &old)?;
            }
            let Err(cause) = fs::rename(new, target) else { return Ok(()) };
            if old.exists() && fs::rename(&old, target).is_err() {
                let kept = staging.keep().join("old");
                return Err(io::Error::other(format!("{cause}; the old folder is now {}", kept.display())));
            }
            Err(cause)
        }
    }
}

/// The targets of what lies beside a designspace. Their folders are made.
fn beside<'a>(document: &Path, family: &'a FamilyFiles) -> Result<Vec<(PathBuf, &'a Content)>> {
    let folder = real(document).with_file_name("");
    let outputs: Vec<_> = family.beside.iter().map(|(name, content)| (folder.join(name), content)).collect();
    for (target, _) in &outputs {
        let place = real(target);
        if !place.starts_with(&folder) || !place.strip_prefix(&folder).is_ok_and(ufo::is_inside) {
            return Err(Error::refused(target, "this leads out of the output's folder, so it is not written"));
        }
        if family.sources.iter().any(|source| place.starts_with(source) || source.starts_with(&place)) {
            return Err(Error::refused(
                target,
                "writing this would overwrite an input; give the output a folder of its own",
            ));
        }
    }
    for (target, _) in &outputs {
        target.parent().map_or(Ok(()), fs::create_dir_all).map_err(|cause| Error::io(target, cause))?;
    }
    Ok(outputs)
}

/// Stores files and UFO folders. No target changes until all of them have been written in full beside their
/// targets, and a folder is replaced only if it holds nothing but a UFO.
///
/// # Errors
/// [`Error::Io`], with the target that failed.
pub fn save(outputs: &[(PathBuf, Content)]) -> Result<()> {
    let mut all = vec![];
    for (path, content) in outputs {
        if let Content::Family(family) = content {
            all.extend(beside(path, family)?);
        }
        all.push((path.clone(), content));
    }
    let mut staged = vec![];
    for (path, content) in &all {
        staged.push((path, stage(&real(path), content).map_err(|cause| Error::io(path, cause))?));
    }
    staged
        .into_iter()
        .try_for_each(|(path, staged)| commit(&real(path), staged).map_err(|cause| Error::io(path, cause)))
}
