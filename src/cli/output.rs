//! Lets writes finish when the user interrupts.

use std::path::PathBuf;
use std::sync::RwLock;

use glyphfit::Content;

use super::{Failure, Result};

/// Writers share this lock. An interrupt takes it alone, and so waits for them.
static WRITING: RwLock<()> = RwLock::new(());

pub(super) fn finish_writes_on_interrupt() {
    // Without the handler an interrupt could still only leave a hidden temporary file.
    let _ = ctrlc::set_handler(|| {
        let _alone = WRITING.write();
        std::process::exit(130);
    });
}

pub(super) fn write(outputs: &[(PathBuf, Content)]) -> Result<()> {
    let _shared = WRITING.read().map_err(|_| Failure::new("interrupted"))?;
    Ok(glyphfit::save(outputs)?)
}
