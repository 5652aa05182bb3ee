//! A caller's rows, made ready to measure: checked, oriented, clipped to the reference and sorted.

use super::scaling::{balancing_shifts, times_power_of_two};
use crate::points::dominance::is_inside;
use crate::points::order::lexicographic_order;
use crate::points::space::finite_point;
use crate::points::{Options, Points, Space};
use crate::support::error::same_length;
use crate::support::{Error, limits};

/// The oriented rows that are strictly inside the reference, in lexicographic order.
#[derive(Clone)]
pub(super) struct ClippedRows {
    pub values: Vec<f64>,
    pub reference: Vec<f64>,
    /// Each row's number in the caller's table.
    pub origins: Vec<usize>,
}

impl ClippedRows {
    pub fn new(points: Points<'_>, reference: &[f64], options: &Options) -> Result<Self, Error> {
        let (space, reference) = checked_reference(points, reference, options)?;
        let given = space.checked_rows(points)?;
        let given = Points::trusted(&given, reference.len());
        let mut origins = Vec::with_capacity(given.len());
        let mut values = Vec::with_capacity(given.values().len());
        for origin in lexicographic_order(given) {
            let row = given.row(origin);
            crate::support::simd::unrolled!(row => {
                if is_inside(row, &reference) {
                    values.extend_from_slice(row);
                    origins.push(origin);
                }
            });
        }
        Ok(Self { values, reference, origins })
    }

    pub fn rows(&self) -> Points<'_> {
        Points::trusted(&self.values, self.reference.len())
    }

    /// Keeps the rows for which `keep` is true, given their number here and in the caller's table.
    pub fn retain(&mut self, keep: impl Fn(usize, usize) -> bool) {
        let (width, mut kept) = (self.reference.len(), 0);
        for row in 0..self.origins.len() {
            if keep(row, self.origins[row]) {
                self.values.copy_within(row * width..(row + 1) * width, kept * width);
                self.origins[kept] = self.origins[row];
                kept += 1;
            }
        }
        self.values.truncate(kept * width);
        self.origins.truncate(kept);
    }

    /// Refuses a row whose volume is infinite.
    pub fn require_bounded(&self, options: &Options) -> Result<(), Error> {
        let Some(at) = self.unbounded_value() else { return Ok(()) };
        let (row, objective) = (self.origins[at / self.reference.len()], at % self.reference.len());
        let maximized = options.space(self.reference.len())?.is_maximized(objective);
        Err(Error::InvalidValue {
            row: Some(row),
            objective,
            value: if maximized { f64::INFINITY } else { f64::NEG_INFINITY },
            least: f64::MIN,
            greatest: f64::MAX,
        })
    }

    /// The position in `values` of the first that is infinitely good.
    pub fn unbounded_value(&self) -> Option<usize> {
        // The first pass has no branch, so it is quick in the usual case that there is none.
        let any = self.values.iter().fold(false, |any, &x| any | (x == f64::NEG_INFINITY));
        any.then(|| self.values.iter().position(|&x| x == f64::NEG_INFINITY))?
    }

    /// Rescales each objective by a power of two, so that no product of lengths can overflow, and
    /// returns the power of two that turns a volume back.
    pub fn balance(&mut self) -> i32 {
        let shifts = self.shifts();
        self.shift(&shifts);
        -shifts.iter().sum::<i32>()
    }

    /// The power of two by which `balance` multiplies each objective.
    pub fn shifts(&self) -> Vec<i32> {
        let (low, _) = crate::points::space::extent(self.rows().rows(), self.reference.len());
        balancing_shifts(&low, &self.reference)
    }

    /// Multiplies each objective, and the reference, by 2 to the power of its shift.
    pub fn shift(&mut self, shifts: &[i32]) {
        let values = self.values.iter_mut().chain(&mut self.reference);
        for (value, &shift) in values.zip(shifts.iter().cycle()) {
            *value = times_power_of_two(*value, shift);
        }
    }
}

/// Checks a reference for some points, and returns their space and the oriented reference.
pub(super) fn checked_reference(
    points: Points<'_>,
    reference: &[f64],
    options: &Options,
) -> Result<(Space, Vec<f64>), Error> {
    if limits::rows(points.len())? > 0 {
        same_length("the reference", points.n_objectives(), reference.len())?;
    }
    let mut reference = finite_point("the reference", reference)?;
    let space = options.space(reference.len())?;
    space.orient(&mut reference);
    Ok((space, reference))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_oriented_clipped_and_sorted() {
        let (points, options) =
            ([[2.0, 1.0], [3.0, 9.0], [1.0, 2.0]], Options::new().maximize([false, true]));
        let clipped = ClippedRows::new((&points).into(), &[3.0, 0.0], &options).unwrap();
        assert_eq!((clipped.values, clipped.origins), (vec![1.0, -2.0, 2.0, -1.0], vec![2, 0]));
    }

    #[test]
    fn balancing_makes_room_for_a_product_that_would_overflow_on_the_way() {
        let reference = [700, 700, -1000].map(|power| times_power_of_two(1.0, power));
        let mut clipped =
            ClippedRows::new((&[[0.0; 3]]).into(), &reference, &Options::new()).unwrap();
        let power = clipped.balance();
        let volume = times_power_of_two(clipped.reference.iter().product(), power);
        assert_eq!(volume, times_power_of_two(1.0, 400));
    }
}
