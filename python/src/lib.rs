//! The native part of the Python package.
//!
//! It compiles the command's own modules, which use only the library's public API. So the package's command is the
//! real one, and its functions share that command's flags, checks and messages.

#[path = "../../src/cli/mod.rs"]
mod cli;
#[path = "../../src/editor/mod.rs"]
mod editor;
mod fonts;
mod outlines;
mod worker;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the command, and gives its exit status.
#[pyfunction(name = "main")]
fn command(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| cli::main(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(fonts::run, module)?)?;
    module.add_function(wrap_pyfunction!(outlines::fit_outlines, module)?)
}
