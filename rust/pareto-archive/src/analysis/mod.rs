//! Questions about a finished set of points: its quality, its spacing, which one to pick, and the
//! paper's theory.

mod crowding;
mod distances;
mod epsilon;
mod pick;
mod scale;
pub mod theory;

pub use crowding::crowding_distances;
pub use distances::{gd, gd_plus, igd, igd_plus, spacing};
pub use epsilon::{additive_epsilon, multiplicative_epsilon};
pub use pick::{compromise, knee};
