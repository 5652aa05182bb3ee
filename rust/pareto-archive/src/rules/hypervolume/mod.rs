//! Figure 8 of the paper: the S metric.

pub(super) const RULES: &[super::Entry] = &[];
