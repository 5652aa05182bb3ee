//! A caller's points: their rows, their names and directions, and the checks on their values.

pub(crate) mod distant;
pub(crate) mod dominance;
pub(crate) mod grid_axis;
pub(crate) mod into_points;
mod names;
mod options;
pub(crate) mod order;
mod per_objective;
mod rows;
pub(crate) mod space;
pub(crate) mod violations;

pub use distant::usual_worst;
pub use dominance::dominates;
pub use into_points::{CowPoints, IntoPoints};
pub use names::{Matching, MaximizeByName, Names};
pub use options::{OnInvalid, Options};
pub use per_objective::PerObjective;
pub use rows::Points;
pub use space::Space;
pub use violations::total_violations;
