//! Python's values as the core's. The package has turned users' containers into numbers and labels.

pub mod arguments;
pub mod names;
pub mod plain;
pub mod rules;
pub mod table;
