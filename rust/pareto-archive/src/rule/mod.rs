//! What a rule is: the `Reduce` trait, and all that it is shown and gives back.

pub(crate) mod fields;
mod id_table;
mod members;
mod outcome;
mod reduce;
mod report;

pub use fields::{Field, Fields, FromField};
pub use members::Members;
pub use outcome::Outcome;
pub use reduce::{CloneRule, Offer, Reduce};
pub use report::{Grid, Merged, Report};
