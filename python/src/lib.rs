//! The native part of the Python package.
//!
//! Its functions turn typed options into the library's `Request`, and call what the command line calls.

mod fonts;
mod layers;
mod options;
mod outlines;
mod worker;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the command, and gives its exit status.
#[pyfunction(name = "main")]
fn command(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| glyphfit::cli::main(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(fonts::fit, module)?)?;
    module.add_function(wrap_pyfunction!(fonts::revive, module)?)?;
    module.add_function(wrap_pyfunction!(fonts::compress, module)?)?;
    module.add_function(wrap_pyfunction!(fonts::compress_all, module)?)?;
    module.add_function(wrap_pyfunction!(fonts::audit, module)?)?;
    module.add_function(wrap_pyfunction!(fonts::compare, module)?)?;
    module.add_function(wrap_pyfunction!(layers::fit_layers, module)?)?;
    module.add_function(wrap_pyfunction!(outlines::fit_outline, module)?)
}
