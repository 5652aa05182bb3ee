//! The archive of every point that no offer has dominated.
//!
//! An offer costs nothing beyond the search for dominance.
//!
//! Source: Knowles and Corne (2002), Figure 2.

use crate::contract::{Fields, Members, Offer, Outcome, Reduce};
use crate::index::Slot;
use crate::support::Error;

/// Keeps every point that no offer has dominated.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unbounded;

impl super::Listed for Unbounded {
    const NAME: &'static str = "unbounded";

    fn from_settings(_: &Fields) -> Result<Self, Error> {
        Ok(Self)
    }
}

impl Reduce for Unbounded {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        _: &Members,
        _: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        Ok(if offer.dominated().is_empty() { Outcome::Fill } else { Outcome::Dominates })
    }

    fn settings(&self) -> Option<Fields> {
        Some(super::named(self))
    }
}
