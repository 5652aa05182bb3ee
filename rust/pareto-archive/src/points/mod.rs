//! A caller's points: their rows, their directions, and the checks on their values.

pub(crate) mod dominance;
pub(crate) mod grid_axis;
mod into_points;
mod options;
pub(crate) mod order;
mod per_objective;
mod rows;
pub(crate) mod space;

pub use dominance::dominates;
pub use into_points::{CowPoints, IntoPoints};
pub use options::{OnInvalid, Options};
pub use per_objective::PerObjective;
pub use rows::Points;
pub use space::Space;
