//! Python bindings of `pareto-archive`. They convert, and leave algorithms and checks to the core.

mod archive;
mod convert;
mod deferred;
mod dominance;
mod errors;
mod estimate;
mod fair_lock;
mod gains;
mod indicators;
mod long_calls;
mod out_of_memory;
mod outcomes;
mod plain;
mod ranks;
mod rules;
mod signals;
mod table;
mod theory;
mod volume;

use numpy::PyArrayMethods;
use pyo3::prelude::*;

// Garbage collection relies on the interpreter lock: see `fair_lock`.
#[pymodule(gil_used = true)]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // rust-numpy runs Python code when it is first used, and panics if Ctrl-C lands in that.
    numpy::get_array_module(module.py())?;
    numpy::PyArray1::from_vec(module.py(), vec![0.0]).try_readonly()?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<archive::PyArchive>()?;
    fair_lock::watch_forks(module)?;
    convert::register(module)?;
    outcomes::register(module)?;
    dominance::register(module)?;
    estimate::register(module)?;
    gains::register(module)?;
    indicators::register(module)?;
    long_calls::register(module)?;
    ranks::register(module)?;
    out_of_memory::register(module)?;
    rules::register(module)?;
    table::register(module)?;
    theory::register(module)?;
    volume::register(module)?;
    // The module is private, so it has no list of exports.
    module.delattr("__all__")
}
