//! Questions about a finished set of points: its quality, its spacing, which one to pick, and the
//! paper's theory.

mod crowding;
mod indicators;
mod pick;
mod scale;
pub mod theory;

pub use crowding::crowding_distances;
pub use indicators::{additive_epsilon, igd, igd_plus, multiplicative_epsilon};
pub use pick::{compromise, knee};
