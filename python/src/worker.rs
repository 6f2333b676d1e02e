//! Runs long work on threads of its own, while the caller's thread answers signals and reports progress.

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use glyphfit::command::{Failure, Result, Watcher, guarded, threads};
use glyphfit::{Error, Watch};
use pyo3::prelude::*;

use crate::options::Running;

/// Short enough for Ctrl-C to feel immediate, and long enough to leave the GIL to others.
const POLL: Duration = Duration::from_millis(40);
/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// What the two sides share.
#[derive(Default)]
pub struct Progress {
    done: AtomicUsize,
    total: AtomicUsize,
    cancel: AtomicBool,
}

impl Watcher for Progress {
    fn watch<T>(&self, glyphs: usize, work: impl FnOnce(Watch) -> T) -> T {
        self.total.store(self.done.load(Relaxed) + glyphs, Relaxed);
        let step = || {
            self.done.fetch_add(1, Relaxed);
        };
        let mut watch = Watch::default();
        watch.progress = Some(&step);
        watch.cancel = Some(&self.cancel);
        work(watch)
    }
}

/// An exception of `glyphfit.errors`.
fn exception(py: Python, class: &str, message: &str) -> PyErr {
    let made = py.import("glyphfit.errors").and_then(|errors| errors.call_method1(class, (message,)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

fn raised(py: Python, Failure { message, cause }: Failure) -> PyErr {
    let class = match cause.map(|cause| *cause) {
        Some(Error::Io { kind, .. }) => return std::io::Error::new(kind, message).into(),
        Some(Error::Font(_)) => "FontError",
        Some(Error::NotAFont(_)) => "NotAFontError",
        Some(Error::Glyph { .. }) => "GlyphError",
        Some(Error::Page { .. }) => "PageError",
        Some(Error::Limit(_)) => "LimitError",
        Some(Error::Edit { .. }) => "EditError",
        Some(Error::Choice { .. }) => "ChoiceError",
        Some(Error::Internal(_)) => "InternalError",
        Some(Error::Options(_) | Error::NoBitmaps) | None => "OptionError",
        Some(_) => "Error",
    };
    exception(py, class, &message)
}

/// Does `work` without the GIL. On Ctrl-C, or if `callback` raises, it returns at once and the work soon ends.
///
/// Each call has a pool of its own, since a global one would hang in the child of a fork.
pub fn run<T: Send + 'static>(
    py: Python,
    Running { jobs, progress: callback }: Running,
    work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads(jobs)).stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|cause| exception(py, "Error", &format!("threads could not be started: {cause}")))?;
    let (sender, receiver) = mpsc::channel();
    let (receiver, progress) = (Mutex::new(receiver), Arc::new(Progress::default()));
    let shared = progress.clone();
    pool.spawn(move || drop(sender.send(guarded(Path::new("glyphfit"), || work(&shared)))));

    let mut reported = 0;
    loop {
        let result = py.detach(|| receiver.lock().ok()?.recv_timeout(POLL).ok());
        let total = progress.total.load(Relaxed);
        let done = if matches!(result, Some(Ok(_))) { total } else { progress.done.load(Relaxed).min(total) };
        let answered = py.check_signals().and_then(|()| match &callback {
            Some(callback) if done > reported => callback.call1((done, total)).map(drop),
            _ => Ok(()),
        });
        answered.inspect_err(|_| progress.cancel.store(true, Relaxed))?;
        reported = done;
        if let Some(result) = result {
            return result.map_err(|failure| raised(py, failure));
        }
    }
}
