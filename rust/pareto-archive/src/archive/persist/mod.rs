//! Saving an archive and opening it again.

mod file;
mod snapshot;
