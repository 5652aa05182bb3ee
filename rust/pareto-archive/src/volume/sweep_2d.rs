//! Volume and contributions in two objectives, by one pass over rows in lexicographic order.
//!
//! The pass goes from left to right, and keeps the least y so far: at each x, the rows dominate
//! all that lies above it. It costs O(n) once the rows are sorted, and adds only terms that are not
//! negative. Every row must be inside the reference.

use crate::support::Sum;
use crate::support::scalar::lower;

/// A row that lowers the least y adds the band between the old and the new, out to the reference.
pub(super) fn volume(rows: &[[f64; 2]], [right, top]: [f64; 2]) -> f64 {
    let (mut sum, mut lowest) = (Sum::default(), top);
    for &[x, y] in rows {
        let next = lower(y, lowest);
        sum.add((right - x) * (lowest - next));
        lowest = next;
    }
    sum.value()
}

/// At each x, the lowest row so far owns what lies between it and the second lowest.
pub(super) fn contributions(rows: &[[f64; 2]], [right, top]: [f64; 2]) -> Vec<f64> {
    let mut areas = vec![0.0; rows.len()];
    let (mut owner, mut lowest, mut second) = (0, top, top);
    for (row, &[x, y]) in rows.iter().enumerate() {
        if y < lowest {
            (owner, lowest, second) = (row, y, lowest);
        } else if y < second {
            second = y;
        }
        areas[owner] += (rows.get(row + 1).map_or(right, |next| next[0]) - x) * (second - lowest);
    }
    areas
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dominated_row_adds_nothing_but_takes_from_its_one_dominator() {
        let rows = [[0.0, 2.0], [1.0, 0.0], [2.0, 1.0]];
        assert_eq!(volume(&rows, [3.0, 3.0]), 7.0);
        assert_eq!(contributions(&rows, [3.0, 3.0]), [1.0, 3.0, 0.0]);
    }
}
