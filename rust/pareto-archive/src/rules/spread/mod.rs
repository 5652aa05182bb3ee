//! Rules from later work that thin by spacing.

pub(super) const RULES: &[super::Entry] = &[];
