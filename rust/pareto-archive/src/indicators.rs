//! Distances from a set of points to a front.
