//! Questions about a finished set of points: quality indicators, and the paper's theory.

mod indicators;
pub mod theory;

pub use indicators::{additive_epsilon, igd_plus};
