//! The epsilon rules of Section 6.

pub(super) const RULES: &[super::Entry] = &[];
