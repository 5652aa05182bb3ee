//! Saving an archive and opening it again.

mod file;
mod labels;
mod payload_check;
mod snapshot;
