//! Joining two archives.

use super::Archive;
use super::engine::MAX_OFFERS;
use crate::points::Points;
use crate::rule::Outcome;
use crate::support::Error;
use crate::support::error::{ensure, same_length};

impl<P: Clone> Archive<P> {
    /// Offers the other archive's members and their twins, oldest first, with their payloads.
    ///
    /// They get new ids. Both archives must maximise the same objectives.
    pub fn merge(&mut self, other: &Self) -> Result<Vec<Outcome>, Error> {
        self.check_same_objectives(other)?;
        let (ids, values) = other.held_offers();
        self.extend_with(
            Points::trusted(&values, other.engine.space.n_objectives()),
            Some(&mut |row| other.payload(ids[row]).cloned()),
            Some(&vec![other.violation(); ids.len()]),
        )
    }

    /// Like `merge`, for the archive of the rows that follow this one's in a single table.
    ///
    /// Ids stay the rows' positions in that table, and a row counts under its first outcome.
    #[doc(hidden)]
    pub fn followed_by(mut self, next: &Self) -> Result<Self, Error> {
        let (first, counts) = (self.offered(), self.engine.counts);
        if first == 0 {
            return Ok(next.clone());
        }
        ensure(first + next.offered() < MAX_OFFERS, "there are more offers than ids")?;
        self.check_same_objectives(next)?;
        let (ids, values) = next.held_offers();
        for (id, point) in ids.into_iter().zip(values.chunks(self.engine.space.n_objectives())) {
            self.engine.offered = first + id;
            self.add_with(point, next.payload(id).cloned(), next.violation())?;
        }
        self.engine.offered = first + next.offered();
        self.engine.counts = std::array::from_fn(|at| counts[at] + next.engine.counts[at]);
        self.engine.evicted.clear();
        Ok(self)
    }

    fn check_same_objectives(&self, other: &Self) -> Result<(), Error> {
        if other.is_empty() {
            return Ok(());
        }
        let n_objectives = other.engine.space.n_objectives();
        let expected = self.n_objectives().unwrap_or(n_objectives);
        same_length("each point of the other archive", expected, n_objectives)?;
        let expand = |archive: &Self| archive.maximized().expand("maximize", n_objectives);
        let (own, found) = (expand(self)?, expand(other)?);
        if own != found {
            return Err(Error::setting("the other's maximize", found, format!("{own:?}")));
        }
        Ok(())
    }

    /// The ids and the points of the members and their twins, oldest first.
    fn held_offers(&self) -> (Vec<u64>, Vec<f64>) {
        let members = &self.engine.members;
        let mut rows = Vec::new();
        for slot in members.slots() {
            let id = members.id(slot);
            rows.extend([id].iter().chain(self.duplicates(id)).map(|&id| (id, slot)));
        }
        rows.sort_unstable_by_key(|row| row.0);
        let (ids, slots): (Vec<u64>, Vec<_>) = rows.into_iter().unzip();
        (ids, self.engine.space.oriented(&members.gather(&slots)))
    }
}
