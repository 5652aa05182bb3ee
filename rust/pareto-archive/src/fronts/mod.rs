//! Dominance within a whole table of rows, and between two tables.

pub(crate) mod filter;
mod outperformance;

pub use filter::is_nondominated;
pub use outperformance::weakly_outperforms;
