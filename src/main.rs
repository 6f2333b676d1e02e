//! The `glyphfit` command. It is a crate of its own, and so can use only the library's public API.

mod cli;
mod editor;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::main(std::env::args_os()).into()
}
