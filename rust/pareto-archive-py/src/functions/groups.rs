//! One question to each of a table's groups, for the command line.
//!
//! The groups may be millions, and a call from Python for each would cost more than its rows. The
//! table is sorted by group, and the answers of all the groups come end to end.

use numpy::PyArray1;
use pareto_archive::{
    Archive, ArchiveOptions, Error, OnInvalid, PerObjective, Points, Selection, Table,
};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::raised;
use crate::input::arguments::{self, Argument, corner, options};
use crate::input::rules::build;
use crate::input::table::Borrowed;
use crate::output::{self, Floats, Indices};
use crate::runtime::long_calls::{Exact, watch};
use crate::runtime::signals;

const GROUPS_BETWEEN_SIGNALS: usize = 1024;

/// The rows of one group.
struct Group<'a> {
    /// The number of its first row in the table.
    start: usize,
    points: Points<'a>,
    violations: Option<&'a [f64]>,
}

impl Group<'_> {
    fn table(&self) -> Table<'_> {
        Table::new(self.points).violations(self.violations).on_invalid(OnInvalid::Skip)
    }
}

fn in_each<T: Send>(
    table: Argument<'_, '_>,
    mut answer: impl FnMut(Group<'_>, &mut Vec<T>) -> Result<(), Error> + Send,
) -> PyResult<Vec<T>> {
    let (py, table) = (table.py(), Borrowed::new(table, "table")?);
    let (points, violations) = (table.points()?, table.violations()?);
    let mut sizes = table.groups()?.unwrap_or_default().chunk_by(u64::eq).map(<[u64]>::len);
    let (width, mut answers, mut start) = (points.n_objectives(), Vec::new(), 0);
    while let some @ [_, ..] = &*Vec::from_iter(sizes.by_ref().take(GROUPS_BETWEEN_SIGNALS)) {
        py.check_signals()?;
        let run = || {
            some.iter().try_for_each(|size| {
                let rows = start..start + size;
                let points = Points::new(&points.values()[start * width..rows.end * width], width)?;
                let violations = violations.map(|all| &all[rows]);
                answer(Group { start, points, violations }, &mut answers)?;
                start += size;
                Ok(())
            })
        };
        py.detach(run).map_err(raised)?;
    }
    Ok(answers)
}

/// The rows that an archive for each group would keep.
#[pyfunction]
pub fn kept_in_groups<'py>(
    table: Argument<'_, 'py>,
    rule: &Bound<'py, PyDict>,
    maximize: Argument<'_, 'py>,
    seed: u64,
    keep_duplicates: bool,
) -> PyResult<Indices<'py>> {
    let options = ArchiveOptions::new().maximize(arguments::maximize(maximize)?).seed(seed);
    let options = options.on_invalid(OnInvalid::Skip).keep_duplicates(keep_duplicates);
    let mut archive = Archive::<()>::with_options(build(rule)?.0, options).map_err(raised)?;
    archive.set_interrupt(signals::interrupt());
    let kept = in_each(table, |group, kept| {
        archive.clear();
        archive.extend_with(group.points, None, group.violations)?;
        for id in archive.ids() {
            kept.extend(
                [id].iter().chain(archive.duplicates(id)).map(|id| group.start as u64 + id),
            );
        }
        Ok(())
    })?;
    Ok(output::ids(table.py(), kept))
}

/// The knee of each group, or with weights its compromise.
#[pyfunction]
pub fn picks_in_groups<'py>(
    table: Argument<'_, 'py>,
    weights: Option<Vec<f64>>,
    maximize: Argument<'_, 'py>,
) -> PyResult<Indices<'py>> {
    let options = options(maximize, None, None)?;
    let rows = in_each(table, |group, rows| {
        let row = match &weights {
            Some(weights) => group.table().compromise(Some(weights), &options)?,
            None => group.table().knee(&options)?,
        };
        rows.push(group.start + row);
        Ok(())
    })?;
    Ok(output::indices(table.py(), rows))
}

/// `how` holds the method, and whether to keep the extremes and to go by an estimate.
#[pyfunction]
pub fn select_in_groups<'py>(
    table: Argument<'_, 'py>,
    k: usize,
    reference: Option<Vec<f64>>,
    maximize: Argument<'_, 'py>,
    how: (String, bool, bool),
) -> PyResult<Indices<'py>> {
    let options = options(maximize, None, None)?;
    let selection = Selection::new().method(how.0.parse().map_err(raised)?);
    let selection = selection.keep_extremes(how.1).estimate(how.2);
    let _watch = (how.0 != "spread" && !how.2).then(|| watch(Exact::Selection));
    let rows = in_each(table, |group, rows| {
        let reference = reference.clone().map(PerObjective::Each);
        let chosen = group.table().select(k, reference, selection, &options)?;
        rows.extend(chosen.into_iter().map(|row| group.start + row));
        Ok(())
    })?;
    Ok(output::indices(table.py(), rows))
}

macro_rules! volumes_in_groups {
    ($($name:ident: $method:ident, $add:ident);+) => {$(
        #[pyfunction]
        pub fn $name<'py>(
            table: Argument<'_, 'py>,
            reference: Argument<'_, 'py>,
            maximize: Argument<'_, 'py>,
        ) -> PyResult<Floats<'py>> {
            let (options, reference) = (options(maximize, None, None)?, corner(reference, "reference")?);
            let _watch = watch(Exact::Volume);
            let volumes = in_each(table, |group, volumes| {
                volumes.$add(group.table().$method(reference.clone(), &options)?);
                Ok(())
            })?;
            Ok(PyArray1::from_vec(table.py(), volumes))
        }
    )+};
}

volumes_in_groups!(
    hypervolume_in_groups: hypervolume, push;
    contributions_in_groups: hypervolume_contributions, extend;
    history_in_groups: hypervolume_history, extend
);
