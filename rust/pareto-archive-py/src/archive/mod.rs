//! The native base of `pareto_archive.Archive`.
//!
//! Python objects are made after the lock is released where that is possible, because making one can
//! start the garbage collector, and with it a finaliser that wants the archive.

pub mod checkpoint;
pub mod class;
mod naming;
mod offers;
pub mod outcomes;
mod payloads;
mod penalties;
mod reports;
mod state;
