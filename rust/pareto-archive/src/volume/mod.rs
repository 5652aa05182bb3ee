//! Exact hypervolume.
