//! The names in a rule's state that are reported but not saved. [`Reduce::state`] describes them.
//!
//! Reports travel in the state so that a rule which wraps another passes them on with it.
//!
//! [`Reduce::state`]: super::Reduce::state

#[cfg(feature = "serde")]
pub const PREFIX: &str = "report.";
pub const REFERENCE: &str = "report.reference";
pub const SCALE: &str = "report.scale";
pub const DIVISIONS: &str = "report.divisions";
pub const LOW: &str = "report.low";
pub const HIGH: &str = "report.high";
pub const SCALED_TO: &str = "report.scaled_to";
