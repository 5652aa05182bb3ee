//! What the functions take as a table of points.
//!
//! Rows that lie end to end are borrowed. Any others are copied once, into that layout.

use std::borrow::Cow;
use std::collections::{hash_map, vec_deque};
use std::{array, iter, slice, vec};

use crate::points::{Options, Points};
use crate::support::{Error, limits};

/// A table with one point in each row.
///
/// [`Points`], and a slice, array or vector of `[f64; K]`, are borrowed. Rows that are vectors or
/// slices are copied, and must be of one length. With the feature `ndarray`, so is a matrix, unless
/// it is in standard layout.
///
/// The standard library's iterators over rows are copied too. Any other iterator becomes one of
/// those with `.fuse()`.
///
/// An [`Archive`](crate::Archive), by reference, gives its members if they are feasible, and no rows
/// if they are not. A function refuses it unless the options maximise what the archive does.
///
/// A flat `Vec<f64>`, such as [`Archive::points`](crate::Archive::points), does not say how long
/// its rows are. A function that is given a reference takes them to be as long as that, and any
/// other refuses it.
///
/// ```
/// use pareto_archive::{Options, is_nondominated};
///
/// let rows = vec![vec![1.0, 2.0], vec![2.0, 1.0], vec![2.0, 2.0]];
/// assert_eq!(is_nondominated(&rows, false, &Options::new())?, [true, true, false]);
/// # Ok::<(), pareto_archive::Error>(())
/// ```
pub trait IntoPoints<'a> {
    /// Lays the rows end to end, if they are not so already.
    ///
    /// # Errors
    ///
    /// If the rows differ in length, or have no values or too many.
    fn into_points(self) -> Result<CowPoints<'a>, Error>;

    /// The same, for a function that was given this reference, if any, and these options.
    ///
    /// # Errors
    ///
    /// Those of [`into_points`](IntoPoints::into_points), and if the table does not fit the call.
    #[allow(unused_variables)]
    fn into_points_for(
        self,
        reference: Option<&[f64]>,
        options: &Options,
    ) -> Result<CowPoints<'a>, Error>
    where
        Self: Sized,
    {
        self.into_points()
    }
}

/// Rows laid end to end, either borrowed or owned.
#[derive(Clone, Debug)]
pub struct CowPoints<'a> {
    values: Cow<'a, [f64]>,
    n_objectives: usize,
}

impl<'a> CowPoints<'a> {
    pub(crate) fn new(
        values: impl Into<Cow<'a, [f64]>>,
        n_objectives: usize,
    ) -> Result<Self, Error> {
        let values = values.into();
        Points::new(&values, n_objectives)?;
        Ok(Self { values, n_objectives })
    }

    /// Borrows the rows.
    pub fn as_points(&self) -> Points<'_> {
        Points::trusted(&self.values, self.n_objectives)
    }
}

impl<'a, T: Into<Points<'a>>> IntoPoints<'a> for T {
    fn into_points(self) -> Result<CowPoints<'a>, Error> {
        let points = self.into();
        Ok(CowPoints { values: points.values().into(), n_objectives: points.n_objectives() })
    }
}

/// The two tables of a function that compares them.
pub(crate) fn both<'both, 'a: 'both, 'b: 'both>(
    first: impl IntoPoints<'a>,
    second: impl IntoPoints<'b>,
    options: &Options,
) -> Result<[CowPoints<'both>; 2], Error> {
    Ok([first.into_points_for(None, options)?, second.into_points_for(None, options)?])
}

fn joined(rows: impl IntoIterator<Item: AsRef<[f64]>>) -> Result<CowPoints<'static>, Error> {
    let mut rows = rows.into_iter().peekable();
    let n_objectives = rows.peek().map_or(Ok(0), |row| limits::objectives(row.as_ref().len()))?;
    let mut values = Vec::with_capacity(limits::rows(rows.size_hint().0)? * n_objectives);
    for (index, row) in rows.enumerate() {
        let row = row.as_ref();
        if row.len() != n_objectives {
            let found = format_args!("{} in row {index}", row.len());
            let expected = format!("{n_objectives}, as in row 0");
            return Err(Error::setting("the number of values", found, expected));
        }
        values.extend_from_slice(row);
    }
    Ok(CowPoints { values: values.into(), n_objectives })
}

macro_rules! copied_rows {
    ($($table:ty),+) => {$(
        impl<'a> IntoPoints<'a> for $table {
            fn into_points(self) -> Result<CowPoints<'a>, Error> {
                joined(&self[..])
            }
        }
    )+};
}

copied_rows!(Vec<Vec<f64>>, &Vec<Vec<f64>>, &[Vec<f64>], Vec<&[f64]>, &Vec<&[f64]>, &[&[f64]]);

impl<'a, const N: usize> IntoPoints<'a> for &[Vec<f64>; N] {
    fn into_points(self) -> Result<CowPoints<'a>, Error> {
        joined(self)
    }
}

impl<'a, const K: usize> IntoPoints<'a> for Vec<[f64; K]> {
    fn into_points(self) -> Result<CowPoints<'a>, Error> {
        limits::objectives(K)?;
        CowPoints::new(self.into_flattened(), K)
    }
}

// One implementation for every iterator would overlap the one for everything that is `Into<Points>`.
macro_rules! iterated_rows {
    ($([$($parameters:tt)+] $iterator:ty),+ $(,)?) => {$(
        impl<'a, $($parameters)+> IntoPoints<'a> for $iterator
        where
            Self: Iterator<Item: AsRef<[f64]>>,
        {
            fn into_points(self) -> Result<CowPoints<'a>, Error> {
                joined(self)
            }
        }
    )+};
}

iterated_rows!(
    [T, const N: usize] array::IntoIter<T, N>,
    [K, V] hash_map::Values<'_, K, V>,
    [A, B] iter::Chain<A, B>,
    [I] iter::Cloned<I>,
    [I] iter::Copied<I>,
    [I, F] iter::Filter<I, F>,
    [I, F] iter::FilterMap<I, F>,
    [I, U: IntoIterator, F] iter::FlatMap<I, U, F>,
    [I: Iterator<Item: IntoIterator>] iter::Flatten<I>,
    [F] iter::FromFn<F>,
    [I] iter::Fuse<I>,
    [I, F] iter::Inspect<I, F>,
    [I, F] iter::Map<I, F>,
    [I, F] iter::MapWhile<I, F>,
    [T] iter::Once<T>,
    [I: Iterator] iter::Peekable<I>,
    [I] iter::Rev<I>,
    [I, S, F] iter::Scan<I, S, F>,
    [I] iter::Skip<I>,
    [I, F] iter::SkipWhile<I, F>,
    [I] iter::StepBy<I>,
    [T, F] iter::Successors<T, F>,
    [I] iter::Take<I>,
    [I, F] iter::TakeWhile<I, F>,
    [T] slice::Chunks<'_, T>,
    [T] slice::ChunksExact<'_, T>,
    [T] slice::Iter<'_, T>,
    [T] vec::Drain<'_, T>,
    [T] vec::IntoIter<T>,
    [T] vec_deque::Iter<'_, T>,
);

macro_rules! flat_values {
    ($($values:ty),+) => {$(
        impl<'a> IntoPoints<'a> for $values {
            fn into_points(self) -> Result<CowPoints<'a>, Error> {
                let expected = "rows, such as `Points::new(&values, n_objectives)`";
                Err(Error::setting("the points", format_args!("a flat list of values"), expected))
            }

            fn into_points_for(
                self,
                reference: Option<&[f64]>,
                _: &Options,
            ) -> Result<CowPoints<'a>, Error> {
                match reference {
                    Some(reference) => CowPoints::new(self, reference.len()),
                    None => self.into_points(),
                }
            }
        }
    )+};
}

flat_values!(Vec<f64>, &'a Vec<f64>);

#[cfg(feature = "ndarray")]
impl<'a> IntoPoints<'a> for ndarray::ArrayView2<'a, f64> {
    fn into_points(self) -> Result<CowPoints<'a>, Error> {
        if self.nrows() > 0 {
            limits::objectives(self.ncols())?;
        }
        let values = self.to_slice().map_or_else(|| self.iter().copied().collect(), Cow::Borrowed);
        Ok(CowPoints { values, n_objectives: self.ncols() })
    }
}

#[cfg(feature = "ndarray")]
impl<'a, S: ndarray::Data<Elem = f64>> IntoPoints<'a> for &'a ndarray::ArrayBase<S, ndarray::Ix2> {
    fn into_points(self) -> Result<CowPoints<'a>, Error> {
        self.view().into_points()
    }
}
