//! An answer within each group of a table's rows.

use rustc_hash::FxHashMap;

use super::Table;
use crate::points::{Options, Points};
use crate::support::Error;
use crate::support::error::same_length;

impl Table<'_> {
    /// Asks of each group as a table by itself. With no groups, all rows are of one.
    pub(super) fn in_each_group<T: Copy + Default>(
        &self,
        groups: Option<&[u64]>,
        options: &Options,
        question: impl Fn(&Table<'_>) -> Result<Vec<T>, Error>,
    ) -> Result<Vec<T>, Error> {
        let Some(groups) = groups else { return question(self) };
        same_length("groups", self.points.len(), groups.len())?;
        self.check()?;
        let (mut answers, mut pacer) =
            (vec![T::default(); groups.len()], options.interrupt.pacer());
        let (order, ends) = rows_by_group(groups);
        let mut start = 0;
        for end in ends {
            let rows = order[std::mem::replace(&mut start, end)..end].iter().copied();
            pacer.advance(rows.len())?;
            let values = self.points.gather(rows.clone());
            let violations: Option<Vec<f64>> =
                self.violations.map(|all| rows.clone().map(|row| all[row]).collect());
            let group = Table::new(Points::trusted(&values, self.points.n_objectives()))
                .violations(violations.as_deref())
                .on_invalid(self.on_invalid);
            rows.zip(question(&group)?).for_each(|(row, answer)| answers[row] = answer);
        }
        Ok(answers)
    }
}

/// A counting sort: the rows group by group, rising within each, and where each group ends.
fn rows_by_group(groups: &[u64]) -> (Vec<usize>, Vec<usize>) {
    let (mut places, mut sizes) = (FxHashMap::default(), Vec::new());
    let place_of = |&group: &u64| {
        let place = *places.entry(group).or_insert(sizes.len());
        sizes.resize(sizes.len().max(place + 1), 0);
        sizes[place] += 1;
        place
    };
    let row_places: Vec<usize> = groups.iter().map(place_of).collect();
    let starts = sizes.iter().scan(0, |end, size| Some(std::mem::replace(end, *end + size)));
    let (mut order, mut next) = (vec![0; groups.len()], starts.collect::<Vec<usize>>());
    for (row, place) in row_places.into_iter().enumerate() {
        order[next[place]] = row;
        next[place] += 1;
    }
    (order, next)
}
