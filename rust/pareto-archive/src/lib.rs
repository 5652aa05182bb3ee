#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

mod archive;
mod dominance;
mod draws;
mod error;
mod fields;
mod filter;
mod index;
mod indicators;
mod interrupt;
mod lanes;
pub mod limits;
mod members;
mod options;
mod order;
mod outcome;
mod parallel;
mod per_objective;
mod points;
mod reduce;
mod rules;
mod sorted_list;
mod space;
pub mod theory;
mod tuning;
mod volume;

pub use archive::{Archive, Member, reduce};
pub use dominance::{dominates, weakly_outperforms};
pub use draws::Draws;
pub use error::Error;
pub use fields::{Field, Fields, FromField};
pub use filter::is_nondominated;
pub use indicators::{additive_epsilon, igd_plus};
pub use interrupt::Interrupt;
pub use members::{Members, Slot};
pub use options::{ArchiveOptions, OnInvalid, Options};
pub use outcome::Outcome;
pub use per_objective::PerObjective;
pub use points::Points;
pub use reduce::{CloneRule, Offer, Reduce};
pub use rules::{
    AdaptiveGrid, Bounded, CrowdingDistance, Custom, EpsilonApproximate, EpsilonPareto, Grid,
    Hypervolume, Indicator, MultiLevelGrid, NearestNeighbor, Quality, ReduceFunction, Scale,
    Unbounded, WithinBox, rule_from_settings,
};
pub use space::Space;
#[doc(hidden)]
pub use tuning::Tuning;
pub use volume::{
    Losses, hypervolume, hypervolume_contributions, hypervolume_losses, reference_point, select,
};
