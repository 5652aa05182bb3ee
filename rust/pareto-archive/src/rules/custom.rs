//! A caller's own Reduce function, in the form of Knowles and Corne (2002): from an archive and a
//! point to the next archive.

use rustc_hash::FxHashMap;

use crate::contract::{Members, Offer, Outcome, Reduce};
use crate::index::Slot;
use crate::points::{Points, Space};
use crate::support::Error;

/// A function from an archive and a point to the next archive.
pub trait ReduceFunction: Clone + Send + Sync + 'static {
    /// Returns the rows to keep, row after row. All are in the user's signs, and oldest first.
    ///
    /// # Errors
    ///
    /// Any, such as [`Error::Caller`]. The offer then fails with it, and changes nothing.
    fn next_archive(&self, members: Points<'_>, point: &[f64]) -> Result<Vec<f64>, Error>;
}

/// Makes a rule of a [`ReduceFunction`]. It copies every member for each offer that reaches it.
#[derive(Clone, Debug)]
pub struct Custom<F> {
    function: F,
    space: Space,
}

impl<F: PartialEq> PartialEq for Custom<F> {
    fn eq(&self, other: &Self) -> bool {
        self.function == other.function
    }
}

impl<F: ReduceFunction> Custom<F> {
    /// Wraps the function.
    pub fn new(function: F) -> Self {
        Self { function, space: Space::default() }
    }

    /// The function.
    pub fn function(&self) -> &F {
        &self.function
    }
}

fn key(point: &[f64]) -> Vec<u64> {
    point.iter().map(|value| (value + 0.0).to_bits()).collect()
}

impl<F: ReduceFunction> Reduce for Custom<F> {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        let n_objectives = self.space.n_objectives();
        let slots = members.in_order();
        let values = self.space.oriented(&members.gather(&slots));
        let given = Points::trusted(&values, n_objectives);
        let point = self.space.oriented(offer.point());
        let answer = self.function.next_archive(given, &point)?;

        let rows: FxHashMap<_, _> = given.rows().chain([&point[..]]).map(key).zip(0..).collect();
        let mut kept = vec![false; rows.len()];
        for row in answer.chunks(n_objectives) {
            let stranger = || format!("returned {row:?}, which is neither a member nor the offer");
            let position: usize =
                *rows.get(&key(row)).ok_or_else(|| Error::BadAnswer(stranger()))?;
            kept[position] = true;
        }
        evict.extend(slots.iter().zip(&kept).filter(|(_, kept)| !**kept).map(|(slot, _)| slot));
        Ok(match (kept[slots.len()], offer.dominated().is_empty(), evict.is_empty()) {
            (false, ..) => Outcome::SteadyState,
            (true, false, _) => Outcome::Dominates,
            (true, true, true) => Outcome::Fill,
            (true, true, false) => Outcome::ReduceCrowding,
        })
    }

    fn start(&mut self, space: &Space) -> Result<(), Error> {
        self.space = space.clone();
        Ok(())
    }

    fn may_fail(&self) -> bool {
        true
    }

    fn may_be_slow(&self) -> bool {
        true
    }
}
