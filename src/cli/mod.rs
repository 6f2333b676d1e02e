//! The command line.

pub(crate) mod args;
mod batch;
mod console;
pub(crate) mod convert;
mod fit;
mod input;
mod inspect;
mod manual;
mod masters;
mod output;
mod pack;
mod reports;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use args::{Cli, Command};
use clap::Parser;
use console::Console;
use glyphfit::{Error, Setting};

/// Why a command stopped, in words for the user.
#[derive(Debug)]
pub(crate) struct Failure(pub String);

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// Names the file that an error is about.
pub(crate) trait About<T> {
    fn about(self, path: &Path) -> Result<T>;
}

impl<T> About<T> for std::result::Result<T, Error> {
    fn about(self, path: &Path) -> Result<T> {
        self.map_err(|error| match error {
            Error::Io { .. } => error.into(),
            _ => Failure::at(path, Failure::from(error).0),
        })
    }
}

impl Failure {
    fn at(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self(format!("{}: {cause}", path.display()))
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
        Self(format!("{error}{advice}"))
    }
}

/// Turns a panic, which is a fault in glyphfit or in a crate that it uses, into an error.
fn guarded<T>(path: &Path, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        Err(Failure::at(path, format!("internal error, perhaps on damaged data: {cause}")))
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
            console.error(&failure.0);
            2
        }
    }
}

/// Tells whether the checks that the user asked for passed.
fn run(cli: Cli, console: &Console) -> Result<bool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.jobs.map_or(0, |jobs| jobs.get().min(256)));
    pool.build_global().map_err(|cause| Failure(format!("threads could not be started: {cause}")))?;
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
