//! Writes files beside their targets, and renames them into place once all of them are whole.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::RwLock;

use tempfile::{Builder, NamedTempFile, TempDir};

use super::{About, Failure, Result, input};
use crate::font::{Written, ufo};

/// Writers share this lock. An interrupt takes it alone, and so waits for them.
static WRITING: RwLock<()> = RwLock::new(());

pub(super) fn finish_writes_on_interrupt() {
    // Without the handler an interrupt could still only leave a hidden temporary file.
    let _ = ctrlc::set_handler(|| {
        let _alone = WRITING.write();
        std::process::exit(130);
    });
}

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
pub(super) fn check(inputs: &[&Path], targets: &[&Path]) -> Result<()> {
    let (inputs, mut seen): (Vec<PathBuf>, _) =
        (inputs.iter().map(|path| real(path)).collect(), std::collections::BTreeSet::new());
    for &target in targets {
        let place = real(target);
        if inputs.iter().any(|input| place.starts_with(input) || input.starts_with(&place)) {
            return Err("writing this would overwrite an input").about(target);
        }
        // Some file systems do not tell upper case from lower.
        if !seen.insert(place.to_string_lossy().to_lowercase()) {
            return Err("two outputs would get this name").about(target);
        }
        if !place.parent().is_some_and(Path::is_dir) {
            return Err("its folder does not exist").about(target);
        }
    }
    Ok(())
}

enum Staged {
    File(NamedTempFile),
    /// The new folder lies in it as `new`.
    Folder(TempDir),
}

fn stage(target: &Path, content: &Written) -> io::Result<Staged> {
    let (folder, mut builder) = (target.parent().unwrap_or(Path::new(".")), Builder::new());
    builder.prefix(".glyphfit-");
    match content {
        Written::File(_) if target.exists() && !target.is_file() => Err(io::Error::other("this is not a plain file")),
        Written::File(bytes) => {
            #[cfg(unix)]
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
            let mut file = builder.tempfile_in(folder)?;
            file.as_file_mut().write_all(bytes)?;
            fs::metadata(target).map_or(Ok(()), |old| file.as_file().set_permissions(old.permissions()))?;
            Ok(Staged::File(file))
        }
        Written::Folder(files) => {
            if target.exists() {
                is_replaceable(target, files)?;
            }
            let staging = builder.tempdir_in(folder)?;
            for (name, bytes) in files {
                let path = staging.path().join("new").join(name);
                path.parent().map_or(Ok(()), fs::create_dir_all)?;
                fs::write(path, bytes)?;
            }
            Ok(Staged::Folder(staging))
        }
    }
}

/// A folder is replaced only if it is a UFO and holds nothing else.
fn is_replaceable(target: &Path, new: &ufo::Files) -> io::Result<()> {
    let old =
        input::list(target).map_err(|_| io::Error::other("this exists and is not a UFO, so it is not replaced"))?;
    let is_own = |path: &&PathBuf| {
        ufo::is_part(path)
            || path.ends_with(".DS_Store")
            || new.get(*path).is_some_and(|data| fs::read(target.join(path)).is_ok_and(|old| &old == data))
    };
    match old.iter().find(|path| !is_own(path)) {
        Some(foreign) => Err(io::Error::other(format!(
            "this folder holds {}, which is no part of a UFO, so it is not replaced",
            foreign.display()
        ))),
        None if old.is_empty() || target.join("metainfo.plist").is_file() => Ok(()),
        None => Err(io::Error::other("this folder is not a UFO, so it is not replaced")),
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
            fs::rename(new, target).inspect_err(|_| drop(fs::rename(old, target)))
        }
    }
}

pub(crate) fn write(outputs: &[(PathBuf, Written)]) -> Result<()> {
    let _shared = WRITING.read().map_err(|_| Failure("interrupted".into()))?;
    let staged: Vec<Staged> =
        outputs.iter().map(|(path, content)| stage(&real(path), content).about(path)).collect::<Result<_>>()?;
    outputs.iter().zip(staged).try_for_each(|((path, _), staged)| commit(&real(path), staged).about(path))
}
