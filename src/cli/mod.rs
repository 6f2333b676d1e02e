//! The command line. The Python package compiles it too, and calls the parts that are `pub(crate)`.

pub(crate) mod args;
mod batch;
mod console;
mod convert;
pub(crate) mod fit;
pub(crate) mod input;
pub(crate) mod inspect;
mod manual;
mod masters;
mod output;
mod pack;
pub(crate) mod reports;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use args::{Cli, Command};
use clap::Parser;
use console::Console;
use glyphfit::{Error, Setting, Watch};

/// Why a command stopped, in words for the user.
#[derive(Debug)]
pub(crate) struct Failure {
    pub message: String,
    /// The library's error, unless the usage was at fault.
    pub cause: Option<Box<Error>>,
}

/// Follows long work.
pub(crate) trait Watcher {
    fn watch<T>(&self, glyphs: usize, work: impl FnOnce(Watch) -> T) -> T;
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// Names the file that an error is about.
pub(crate) trait About<T> {
    fn about(self, path: &Path) -> Result<T>;
}

impl<T> About<T> for std::result::Result<T, Error> {
    fn about(self, path: &Path) -> Result<T> {
        self.map_err(|error| Failure::from(error).in_file(path))
    }
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), cause: None }
    }

    fn at(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self::new(cause.to_string()).in_file(path)
    }

    fn in_file(self, path: &Path) -> Self {
        match self.cause.as_deref() {
            Some(Error::Io { .. }) => self,
            _ => Self { message: format!("{}: {}", path.display(), self.message), ..self },
        }
    }
}

/// Adds the flag that an error is about.
impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let advice = match error {
            Error::Choice { setting: Setting::Face, .. } => "; choose with --face N",
            Error::Choice { setting: Setting::Instance, .. } => "; choose with --instance",
            Error::Choice { setting: Setting::Strike, .. } => "; choose with --strike",
            Error::NoBitmaps => "; leave out --strike",
            _ => "",
        };
        Self { message: format!("{error}{advice}"), cause: Some(error.into()) }
    }
}

/// Turns a panic, which is a fault in glyphfit or in a crate that it uses, into an error.
pub(crate) fn guarded<T>(path: &Path, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        Err(Error::Internal(format!("{cause}; the data may be damaged"))).about(path)
    })
}

/// Runs the command with these arguments, of which the first is its name. Gives the exit status.
pub(crate) fn main(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    let cli = Cli::parse_from(arguments);
    if std::env::var_os("GLYPHFIT_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    output::finish_writes_on_interrupt();
    let console = Console::new(cli.quiet);
    match run(cli, &console) {
        Ok(passed) => u8::from(!passed),
        Err(failure) => {
            console.error(&failure.message);
            2
        }
    }
}

/// Tells whether the checks that the user asked for passed.
fn run(cli: Cli, console: &Console) -> Result<bool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads());
    pool.build_global().map_err(|cause| Failure::new(format!("threads could not be started: {cause}")))?;
    match &cli.command {
        Command::Audit(args) => return inspect::audit(args, console),
        Command::Compare(args) => return guarded(&args.after, || inspect::compare(args, console)),
        Command::Fit(args) => return fit::run(args, console),
        Command::Flatten(args) => guarded(&args.font, || convert::flatten(args, console)),
        Command::Retouch(args) => guarded(&args.font, || convert::retouch(args, console)),
        Command::Edit(args) => guarded(&args.font, || convert::edit(args, console)),
        Command::Pack(args) => guarded(&args.font, || pack::pack(args, console)),
        Command::Unpack(args) => guarded(&args.pack, || pack::unpack(args, console)),
        Command::Completions { shell } => console::to_stdout(&manual::completions(*shell)),
        Command::Man => console::to_stdout(&manual::page()),
    }
    .map(|()| true)
}
