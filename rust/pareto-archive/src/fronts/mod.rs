//! Dominance within a whole table of rows, and between two tables.

pub(crate) mod filter;
mod outperformance;
mod ranks;
mod sorted_fronts;

pub use filter::is_nondominated;
pub use outperformance::weakly_outperforms;
pub use ranks::pareto_ranks;
pub use sorted_fronts::sorted_fronts;
