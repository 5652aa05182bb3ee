//! Joining two archives.
//!
//! The other archive's members are offered like any points. But each stands for offers that the
//! other archive dropped, so an error bound must then be widened by the other archive's. The rule
//! may do that itself, and if it does not, the archive does.

use super::Archive;
use super::engine::MAX_OFFERS;
use crate::contract::{Merged, Outcome};
use crate::points::Points;
use crate::support::Error;
use crate::support::error::{ensure, same_length};

/// The outcomes after which some offer may be better, in some way, than every member.
const LOSSES: [Outcome; 5] = [
    Outcome::Extends,
    Outcome::ReduceCrowding,
    Outcome::Size,
    Outcome::Covered,
    Outcome::SteadyState,
];

impl<P: Clone> Archive<P> {
    /// Offers the other archive's members and their twins, oldest first, with their payloads.
    ///
    /// They get new ids. Both archives must maximise the same objectives. Those are matched by name
    /// if both have the same [`names`](Archive::names), and otherwise by position. Afterwards
    /// [`error_bound`](Archive::error_bound) holds for the offers to both.
    ///
    /// # Errors
    ///
    /// If the objectives or their directions differ. Also if only some names are the same, and going
    /// by position would pair one of those with another.
    pub fn merge(&mut self, other: &Self) -> Result<Vec<Outcome>, Error> {
        let (ours, theirs) = (self.names().labels(), other.names().labels());
        if ours.iter().zip(theirs).any(|(our, their)| our != their && ours.contains(their))
            && let Some(mismatch) =
                self.names().clone().matching("the other archive", theirs)?.mismatch
            && !other.is_empty()
        {
            return Err(mismatch);
        }
        self.merge_whatever_the_names(other)
    }

    /// Like `merge`, for a caller that has warned of names that differ.
    #[doc(hidden)]
    pub fn merge_whatever_the_names(&mut self, other: &Self) -> Result<Vec<Outcome>, Error> {
        if other.is_empty() {
            return self.extend(Points::trusted(&[], 0));
        }
        self.by_name(other.names().labels(), |archive, matching| {
            let order = matching.order.unwrap_or_else(|| other.own_order());
            archive.check_same_objectives(other, &order)?;
            let (ids, values) = other.held_offers(&order);
            let outcomes = archive.extend_with(
                Points::trusted(&values, order.len()),
                Some(&mut |row| other.payload(ids[row]).cloned()),
                Some(&vec![other.violation(); ids.len()]),
            )?;
            archive.inherit_error(other, &order, &values);
            Ok(outcomes)
        })
    }

    /// Like `merge`, for the archive of the rows that follow this one's in a single table.
    ///
    /// Ids stay the rows' positions in that table, and a row counts under its first outcome.
    #[doc(hidden)]
    pub fn followed_by(mut self, next: &Self) -> Result<Self, Error> {
        let (first, counts, order) = (self.offered(), self.engine.counts, next.own_order());
        if first == 0 {
            self = next.clone();
        } else {
            ensure(first + next.offered() < MAX_OFFERS, "there are more offers than ids")?;
            self.check_same_objectives(next, &order)?;
            let (ids, values) = next.held_offers(&order);
            for (id, point) in ids.into_iter().zip(values.chunks(order.len().max(1))) {
                self.engine.offered = first + id;
                self.add_with(point, next.payload(id).cloned(), next.violation())?;
            }
            self.inherit_error(next, &order, &values);
            // The counts are about to forget what these offers lost.
            self.notes.has_merged_losses = self.error_bound().is_none() && self.has_lost_offers();
            self.engine.offered = first + next.offered();
            self.engine.counts = std::array::from_fn(|at| counts[at] + next.engine.counts[at]);
        }
        self.engine.evicted = Vec::new();
        Ok(self)
    }

    fn own_order(&self) -> Vec<usize> {
        (0..self.engine.space.n_objectives()).collect()
    }

    fn check_same_objectives(&self, other: &Self, order: &[usize]) -> Result<(), Error> {
        if other.is_empty() {
            return Ok(());
        }
        let n_objectives = other.engine.space.n_objectives();
        let expected = self.n_objectives().unwrap_or(n_objectives);
        same_length("each point of the other archive", expected, n_objectives)?;
        let expand = |archive: &Self| archive.maximized().expand("maximize", n_objectives);
        let (own, found) = (expand(self)?, reordered(&expand(other)?, order));
        if own != found {
            return Err(Error::setting("the other's maximize", found, format!("{own:?}")));
        }
        Ok(())
    }

    /// The ids and the points of the members and their twins, oldest first.
    fn held_offers(&self, order: &[usize]) -> (Vec<u64>, Vec<f64>) {
        let members = &self.engine.members;
        let mut rows = Vec::new();
        for slot in members.slots() {
            let id = members.id(slot);
            rows.extend([id].iter().chain(self.duplicates(id)).map(|&id| (id, slot)));
        }
        rows.sort_unstable_by_key(|row| row.0);
        let (ids, slots): (Vec<u64>, Vec<_>) = rows.into_iter().unzip();
        (ids, reordered(&self.engine.space.oriented(&members.gather(&slots)), order))
    }

    /// Under a rule with no error bound, whether some offer may be covered by no member.
    fn has_lost_offers(&self) -> bool {
        // A rule that says nothing of itself, as `Custom` does, may drop members under any outcome.
        let is_unknown = self.rule().settings().is_none() && self.rule().capacity().is_none();
        self.notes.has_merged_losses || is_unknown || LOSSES.iter().any(|&o| self.count(o) > 0)
    }

    /// Called once the other's members, whose points are `values`, have been offered.
    fn inherit_error(&mut self, other: &Self, order: &[usize], values: &[f64]) {
        if other.is_empty() || other.violation() > self.violation() {
            return;
        }
        let has_same_scale =
            self.error_scale().is_some() && self.error_scale() == other.error_scale();
        let error_bound = match other.error_bound().filter(|bound| bound.len() == order.len()) {
            Some(bound) if has_same_scale => reordered(&bound, order),
            Some(bound) if bound.iter().all(|&error| error == 0.0) => bound,
            None if !other.has_lost_offers() => vec![0.0; order.len()],
            _ => vec![f64::INFINITY; order.len()],
        };
        if error_bound.iter().all(|&error| error == 0.0) {
            return;
        }
        if self.error_bound().is_none() {
            self.notes.has_merged_losses = true;
            return;
        }
        let oriented = self.engine.space.oriented(values);
        let points = Points::trusted(&oriented, order.len());
        let merged = Merged { rule: other.rule(), order, points, error_bound: &error_bound };
        // The rule here may go by what the other rule knows, which must then be the whole error.
        let is_widened = other.notes.inherited_error.is_empty()
            && self.engine.rule.widen_error_bound(&merged, &self.engine.members);
        if !is_widened {
            self.notes.inherited_error.resize(order.len(), 0.0);
            for (inherited, error) in self.notes.inherited_error.iter_mut().zip(error_bound) {
                *inherited = inherited.max(error);
            }
        }
    }
}

/// Rows laid end to end, each with its values in this order.
fn reordered<T: Copy>(values: &[T], order: &[usize]) -> Vec<T> {
    values.chunks(order.len().max(1)).flat_map(|row| order.iter().map(|&at| row[at])).collect()
}
