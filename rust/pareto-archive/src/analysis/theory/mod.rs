//! The paper's formulas for sizing an archive, and its sets of regions.
//!
//! The paper is Knowles and Corne, "Properties of an adaptive archiving algorithm for storing
//! nondominated vectors" (manuscript of 2002; IEEE Transactions on Evolutionary Computation 7(2),
//! 2003). Theorems and definitions are numbered as in the manuscript.
//!
//! Counts are exact. One that would need more than 128 bits is an
//! [`Error::Overflow`](crate::Error::Overflow).
//!
//! ```
//! use pareto_archive::theory::{divisions_for, guaranteed_capacity};
//!
//! assert_eq!(guaranteed_capacity(3, 8)?, 176);
//! assert_eq!(divisions_for(176, 3)?, 8);
//! assert_eq!(divisions_for(175, 3)?, 7);
//! # Ok::<(), pareto_archive::Error>(())
//! ```

mod convergence;
mod regions;
mod sizing;

pub use convergence::upper_bounds_converge;
pub use regions::{critical_regions, noninferior_regions, occupied_regions};
pub use sizing::{
    divisions_for, guaranteed_capacity, max_critical_regions, max_noninferior_regions,
};
