//! Clears the temporary files that a killed run has left.
//!
//! Every run holds a shared lock on a folder while it has temporary files there, and the system drops that lock when
//! the run dies. So whoever gets the lock alone knows that all such files are stale.

use std::fs::{self, File};
use std::path::Path;
use std::time::Duration;

/// Six random letters and digits follow it.
pub(super) const PREFIX: &str = ".glyphfit-";
/// How often, 10 ms apart, a run asks for the lock while another clears. It then writes without: some other program
/// may hold the folder for good.
const TRIES: usize = 100;

/// Clears `folder` if no other run is writing there. Until the result is dropped, no other run clears it.
pub(super) fn claim(folder: &Path) -> Option<File> {
    let handle = File::open(folder).ok()?;
    if handle.try_lock().is_ok() {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries
            .filter(|entry| entry.file_name().to_str().is_some_and(is_temporary))
            .for_each(|entry| clear(&entry.path()));
        handle.unlock().ok()?;
    }
    for _ in 0..TRIES {
        match handle.try_lock_shared() {
            Err(fs::TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(10)),
            _ => break,
        }
    }
    Some(handle)
}

fn is_temporary(name: &str) -> bool {
    name.strip_prefix(PREFIX).is_some_and(|rest| rest.len() == 6 && rest.bytes().all(|c| c.is_ascii_alphanumeric()))
}

fn clear(path: &Path) {
    if !path.symlink_metadata().is_ok_and(|kind| kind.is_dir()) {
        return drop(fs::remove_file(path));
    }
    // A run that was killed between its two renames left the only copy of the old UFO here.
    let is_mid_swap = path.join("old").exists() && path.join("new").exists();
    let is_ours = fs::read_dir(path)
        .into_iter()
        .flatten()
        .flatten()
        .all(|entry| entry.file_name() == "old" || entry.file_name() == "new");
    if is_ours && !is_mid_swap {
        drop(fs::remove_dir_all(path));
    }
}
