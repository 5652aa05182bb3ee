//! The core's functions. Each runs without the interpreter lock.

pub mod fronts;
pub mod groups;
pub mod indicators;
pub mod rules;
pub mod theory;
pub mod volumes;
