//! Threads for long calls.
