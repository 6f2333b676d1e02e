//! The `glyphfit` command.

fn main() -> std::process::ExitCode {
    glyphfit::cli::main()
}
