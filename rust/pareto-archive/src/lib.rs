#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![deny(missing_docs, clippy::missing_errors_doc)]

// The layers, from the top down. Each uses only those after it, which `tests/layers.rs` checks.
mod archive;

mod rules;

mod table;

mod analysis;

mod contract;

mod volume;

mod fronts;

mod index;

mod points;

mod support;

pub use analysis::{
    additive_epsilon, compromise, crowding_distances, gd, gd_plus, igd, igd_plus, knee,
    multiplicative_epsilon, spacing, theory,
};
#[doc(hidden)]
pub use archive::Unfinished;
pub use archive::{
    Archive, ArchiveOptions, BatchReceipt, Entry, Grid, IntoIter, Iter, Member, Naming, OfferError,
    Receipt, SharedPoint, reduce,
};
pub use contract::{
    CloneRule, Field, Fields, FromField, Members, Merged, Offer, Outcome, Reduce, Scale,
};
pub use fronts::{is_nondominated, pareto_ranks, sorted_fronts, weakly_outperforms};
pub use index::Slot;
pub use points::{
    CowPoints, IntoPoints, Matching, MaximizeByName, Names, OnInvalid, Options, PerObjective,
    Points, Space, dominates, total_violations, usual_worst,
};
pub use rules::{
    AdaptiveGrid, Bounded, CrowdingDistance, Custom, EpsilonApproximate, EpsilonPareto,
    EstimatedHypervolume, Hypervolume, Indicator, MultiLevelGrid, NearestNeighbor, Quality,
    ReduceFunction, Unbounded, WithinBox, rule_from_settings, rule_names,
};
#[doc(hidden)]
pub use support::Tuning;
pub use support::{Draws, Error, Interrupt, Label, limits};
pub use table::{FrontFilter, Table};
pub use volume::estimate::{Estimate, estimate_hypervolume};
pub use volume::{
    Losses, Selection, SelectionMethod, expected_improvement, hypervolume,
    hypervolume_contributions, hypervolume_history, hypervolume_improvement, hypervolume_losses,
    normalized_hypervolume, reference_point, select, select_by_estimate, select_with,
};
