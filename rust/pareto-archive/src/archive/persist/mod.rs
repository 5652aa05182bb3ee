//! Saving an archive and opening it again.

mod file;
mod labels;
mod snapshot;
