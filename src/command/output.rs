//! Writes files, and lets that finish when the user interrupts.

use std::io::{ErrorKind, Write, stdout};
use std::path::PathBuf;
use std::sync::{Arc, RwLock};

use super::{Failure, Result};
use crate::Content;

/// Its clones share a lock while they write. An interrupt takes the lock alone, and so waits for them.
#[derive(Clone, Default)]
pub(crate) struct Saver(Arc<RwLock<()>>);

impl Saver {
    pub fn finish_writes_on_interrupt(&self) {
        let writing = self.0.clone();
        // Without the handler an interrupt could still only leave a hidden temporary file.
        let _ = ctrlc::set_handler(move || {
            let _alone = writing.write();
            std::process::exit(130);
        });
    }

    pub fn save(&self, outputs: &[(PathBuf, Content)]) -> Result<()> {
        let _shared = self.0.read().map_err(|_| Failure::new("interrupted"))?;
        Ok(crate::save(outputs)?)
    }
}

/// A reader that has gone away is no error.
pub(crate) fn to_stdout(bytes: &[u8]) -> Result<()> {
    let mut out = stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(Failure::new(format!("standard output: {cause}"))),
        _ => Ok(()),
    }
}
