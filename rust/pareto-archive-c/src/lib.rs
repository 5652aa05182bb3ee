//! The C interface. It checks pointers and lengths, shields the host and the core crate from each
//! other, and leaves everything else to that crate.
//!
//! cbindgen turns the public items and their comments into `include/pareto_archive.h`.

#![deny(missing_docs)]
// Every unsafe function here has the one contract that opens the header, and passes it on whole
// to the functions of `pointers`, which alone touch the caller's memory.
#![allow(clippy::missing_safety_doc, unsafe_op_in_unsafe_fn)]

pub mod status;

pub mod outcome;

pub mod callbacks;

pub mod options;

pub mod rule;

pub mod handle;

pub mod archive;

pub mod reports;

pub mod table;

pub mod fronts;

pub mod indicators;

pub mod volumes;

/// cbindgen:ignore
mod float_environment;

mod pointers;
