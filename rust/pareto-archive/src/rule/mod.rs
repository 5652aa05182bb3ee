//! What a rule is: the `Reduce` trait, and all that it is shown and gives back.

pub(crate) mod fields;
mod members;
mod outcome;
mod reduce;

pub use fields::{Field, Fields, FromField};
pub use members::Members;
pub use outcome::Outcome;
pub use reduce::{CloneRule, Offer, Reduce};
