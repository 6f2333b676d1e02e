//! Writes files, and lets that finish when the user interrupts.

use std::io::{ErrorKind, Write, stdout};
use std::path::PathBuf;
use std::sync::RwLock;

use crate::Content;

use super::{Failure, Result};

/// Writers share this lock. An interrupt takes it alone, and so waits for them.
static WRITING: RwLock<()> = RwLock::new(());

pub(crate) fn finish_writes_on_interrupt() {
    // Without the handler an interrupt could still only leave a hidden temporary file.
    let _ = ctrlc::set_handler(|| {
        let _alone = WRITING.write();
        std::process::exit(130);
    });
}

pub(crate) fn write(outputs: &[(PathBuf, Content)]) -> Result<()> {
    let _shared = WRITING.read().map_err(|_| Failure::new("interrupted"))?;
    Ok(crate::save(outputs)?)
}

/// A reader that has gone away is no error.
pub(crate) fn to_stdout(bytes: &[u8]) -> Result<()> {
    let mut out = stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(Failure::new(format!("standard output: {cause}"))),
        _ => Ok(()),
    }
}
