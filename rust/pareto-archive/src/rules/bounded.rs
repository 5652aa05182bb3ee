//! The simplest bounded archive: once full, it admits only a point that dominates a member.
//!
//! So it never gets worse, and an offer costs nothing beyond the search for dominance.
//!
//! Source: Knowles and Corne (2002), Figure 3.

use crate::contract::{Fields, Members, Offer, Outcome, Reduce};
use crate::index::Slot;
use crate::support::{Error, limits};

/// Keeps at most `capacity` points. Once full, it admits only a point that dominates a member.
///
/// It converges, but parts of the front can become unreachable.
#[derive(Clone, Copy, Debug)]
pub struct Bounded {
    capacity: usize,
}

impl Bounded {
    /// A rule that keeps at most `capacity` points.
    ///
    /// # Errors
    ///
    /// If `capacity` is 0, or past its [limit](crate::limits).
    pub fn new(capacity: usize) -> Result<Self, Error> {
        Ok(Self { capacity: limits::capacity(capacity)? })
    }
}

impl super::Listed for Bounded {
    const NAME: &'static str = "bounded";

    fn from_settings(settings: &Fields) -> Result<Self, Error> {
        Self::new(settings.require("capacity")?)
    }
}

impl Reduce for Bounded {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        _: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        Ok(offer.uncontested(members, self.capacity).unwrap_or(Outcome::SteadyState))
    }

    fn capacity(&self) -> Option<usize> {
        Some(self.capacity)
    }

    fn settings(&self) -> Option<Fields> {
        Some(super::named(self))
    }
}
