//! What the functions take as a table of points.
//!
//! Rows that lie end to end are borrowed. Any others are copied once, into that layout.

use std::borrow::Cow;

use crate::points::Points;
use crate::support::{Error, limits};

/// A table with one point in each row.
///
/// [`Points`], and a slice, array or vector of `[f64; K]`, are borrowed. Rows that are vectors or
/// slices are copied, and must be of one length. With the feature `ndarray`, so is a matrix, unless
/// it is in standard layout.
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
    fn into_points(self) -> Result<CowPoints<'a>, Error>;
}

/// Rows laid end to end, either borrowed or owned.
#[derive(Clone, Debug)]
pub struct CowPoints<'a> {
    values: Cow<'a, [f64]>,
    n_objectives: usize,
}

impl CowPoints<'_> {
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

fn joined(rows: &[impl AsRef<[f64]>]) -> Result<CowPoints<'static>, Error> {
    let n_objectives = rows.first().map_or(Ok(0), |row| limits::objectives(row.as_ref().len()))?;
    let mut values = Vec::with_capacity(rows.len() * n_objectives);
    for (index, row) in rows.iter().map(AsRef::as_ref).enumerate() {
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
