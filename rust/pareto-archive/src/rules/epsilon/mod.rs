//! The epsilon rules of Knowles and Corne (2002), Section 6.

mod approximate;
mod boxes;
mod pareto;
mod powers;
mod search;
mod settings;

pub use approximate::EpsilonApproximate;
pub use pareto::{EpsilonPareto, WithinBox};
