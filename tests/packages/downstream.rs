//! A crate that depends on the packaged one, and adds a rule that can be saved.

use pareto_archive::{Archive, Error, Fields, Members, Offer, Outcome, Reduce, Slot};

/// When full, keeps the points with the least sum. The oldest wins a tie.
#[derive(Clone)]
struct LeastSum {
    capacity: usize,
}

impl Reduce for LeastSum {
    fn reduce(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        evict: &mut Vec<Slot>,
    ) -> Result<Outcome, Error> {
        if let Some(outcome) = offer.uncontested(members, self.capacity) {
            return Ok(outcome);
        }
        let sum = |slot: &Slot| members.point(*slot).iter().sum::<f64>();
        let worst = members.in_order().into_iter().max_by(|a, b| sum(a).total_cmp(&sum(b)));
        evict.extend(worst.filter(|slot| offer.point().iter().sum::<f64>() < sum(slot)));
        Ok(if evict.is_empty() { Outcome::SteadyState } else { Outcome::Size })
    }

    fn capacity(&self) -> Option<usize> {
        Some(self.capacity)
    }

    fn settings(&self) -> Option<Fields> {
        Some(Fields::new().with("name", "least-sum").with("capacity", self.capacity))
    }
}

fn main() -> Result<(), Error> {
    let mut archive: Archive = Archive::new(LeastSum { capacity: 2 });
    archive.extend(&[[0.0, 9.0], [8.0, 0.0], [3.0, 3.0], [1.0, 8.5]])?;
    let restored: Archive =
        Archive::from_bytes_with(&archive.to_bytes()?, LeastSum { capacity: 2 })?;
    assert_eq!(restored.ids(), [1, 2]);
    Ok(())
}
