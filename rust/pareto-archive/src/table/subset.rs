//! Some rows of a table, and the way from an answer about them back to the whole table.

use crate::points::Points;
use crate::support::Error;

pub(super) struct Subset<'a> {
    whole: Points<'a>,
    /// The rows' numbers, rising, and a copy of their values. It is `None` if all rows are taken.
    part: Option<(Vec<usize>, Vec<f64>)>,
}

impl<'a> Subset<'a> {
    /// The rows whose shortfall is at most `most`, which NaN never is. With none given, all are 0.
    pub fn within(whole: Points<'a>, shortfalls: Option<&[f64]>, most: f64) -> Self {
        let Some(shortfalls) = shortfalls else { return Self { whole, part: None } };
        // Feasible and infeasible rows come in any order, so a branch would often be mispredicted.
        let (mut numbers, mut count) = (vec![0; shortfalls.len()], 0);
        for (row, &shortfall) in shortfalls.iter().enumerate() {
            numbers[count] = row;
            count += usize::from(shortfall <= most);
        }
        numbers.truncate(count);
        Self::of(whole, numbers)
    }

    pub fn of(whole: Points<'a>, numbers: Vec<usize>) -> Self {
        let values = (numbers.len() < whole.len()).then(|| whole.gather(numbers.iter().copied()));
        Self { whole, part: values.map(|values| (numbers, values)) }
    }

    pub fn points(&self) -> Points<'_> {
        match &self.part {
            Some((_, values)) => Points::trusted(values, self.whole.n_objectives()),
            None => self.whole,
        }
    }

    /// The number in the whole table of a row here.
    pub fn number(&self, row: usize) -> usize {
        self.part.as_ref().map_or(row, |(numbers, _)| numbers[row])
    }

    pub fn into_numbers(self) -> Vec<usize> {
        self.part.map_or_else(|| (0..self.whole.len()).collect(), |(numbers, _)| numbers)
    }

    /// A value for each row of the whole table, given one for each row here and one for the others.
    pub fn spread<T: Copy>(&self, values: Vec<T>, others: T) -> Vec<T> {
        let Some((numbers, _)) = &self.part else { return values };
        let mut all = vec![others; self.whole.len()];
        numbers.iter().zip(values).for_each(|(&row, value)| all[row] = value);
        all
    }

    /// The error, with any row that it names numbered as in the whole table.
    pub fn located(&self, error: Error) -> Error {
        match error {
            Error::InvalidValue { row: Some(row), .. } => error.in_row(self.number(row)),
            _ => error,
        }
    }
}
