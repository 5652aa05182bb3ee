//! What a rule is: the `Reduce` trait, and all that it is shown and gives back.

mod fields;
mod id_table;
mod members;
mod outcome;
mod reduce;
pub(crate) mod report;
mod scale;

pub use fields::{Field, Fields, FromField};
pub use members::Members;
pub use outcome::Outcome;
pub use reduce::{CloneRule, Merged, Offer, Reduce};
pub use scale::Scale;
