//! Dominance within a whole table of rows, and between two tables.

pub(crate) mod filter;
mod front_filter;
mod outperformance;
mod ranks;
mod violations;

pub use filter::is_nondominated;
pub use front_filter::FrontFilter;
pub use outperformance::weakly_outperforms;
pub use ranks::pareto_ranks;
pub(crate) use violations::shortfall;
