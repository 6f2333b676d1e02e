//! The command line: flags, batches and the terminal.

mod args;
mod batch;
mod compress;
mod console;
mod convert;
mod fit;
mod inspect;
mod manual;
mod masters;
mod pack;
mod revive;

use args::{Cli, Command};
use clap::Parser;
use console::Console;

use crate::command::{Failure, Result, guarded, output, threads};

/// Runs the command with these arguments, of which the first is its name. Gives the exit status.
pub fn main(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    let cli = Cli::parse_from(arguments);
    if std::env::var_os("GLYPHFIT_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    let console = Console::new(cli.quiet);
    console.saver.finish_writes_on_interrupt();
    match run(cli, &console).and_then(|passed| console.check().map(|()| passed)) {
        Ok(passed) => u8::from(!passed),
        Err(failure) => {
            console.error(&failure.message);
            2
        }
    }
}

/// Tells whether the checks that the user asked for passed.
fn run(cli: Cli, console: &Console) -> Result<bool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads(cli.jobs));
    pool.build_global().map_err(|cause| Failure::new(format!("threads could not be started: {cause}")))?;
    match &cli.command {
        Command::Audit(args) => return inspect::audit(args, console),
        Command::Compare(args) => return guarded(&args.after, || inspect::compare(args, console)),
        Command::Compress(args) => return compress::run(args, console),
        Command::Fit(args) => return fit::run(args, console),
        Command::Revive(args) => guarded(&args.pages[0], || revive::run(args, console)),
        Command::Flatten(args) => guarded(&args.font, || convert::flatten(args, console)),
        Command::Retouch(args) => guarded(&args.font, || convert::retouch(args, console)),
        Command::Edit(args) => guarded(&args.font, || convert::edit(args, console)),
        Command::Pack(args) => guarded(&args.font, || pack::pack(args, console)),
        Command::Unpack(args) => guarded(&args.pack, || pack::unpack(args, console)),
        Command::Completions { shell } => output::to_stdout(&manual::completions(*shell)),
        Command::Man => output::to_stdout(&manual::page()),
    }
    .map(|()| true)
}
