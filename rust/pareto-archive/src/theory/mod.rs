//! The paper's formulas for sizing an archive, and its sets of regions.

use crate::{Error, limits};

/// The most divisions for which Theorem 4.3 holds at this capacity, and 2 if there are none.
///
/// With one objective any number would do, and the answer is 2.
pub fn divisions_for(capacity: usize, n_objectives: usize) -> Result<usize, Error> {
    let (capacity, n_objectives) = (limits::capacity(capacity)?, limits::objectives(n_objectives)?);
    let fits = |divisions: u128| {
        let power = |base: u128| base.checked_pow(n_objectives as u32);
        let regions = power(divisions).zip(power(divisions - 1)).map(|(all, inner)| all - inner);
        regions.is_some_and(|regions| regions + 2 * (n_objectives as u128) < capacity as u128)
    };
    let (mut fitting, mut too_many) = (2, if n_objectives == 1 { 3 } else { capacity });
    while fitting + 1 < too_many {
        let middle = fitting.midpoint(too_many);
        *(if fits(middle as u128) { &mut fitting } else { &mut too_many }) = middle;
    }
    Ok(fitting)
}
