//! What several rules have in common.

pub(super) mod adaptive_reference;
pub(super) mod extremes;
pub(super) mod reference;
