//! Volume and contributions in two objectives, by one pass over rows in lexicographic order.
//!
//! The pass goes from left to right, and keeps the least y so far: at each x, the rows dominate
//! all that lies above it. It costs O(n) once the rows are sorted, and adds only terms that are not
//! negative. Every row must be inside the reference.

use crate::index::Staircase;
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

/// At each x, the band between the lowest y so far and the second lowest belongs to the lowest row
/// alone.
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

/// For rows in any order: adds one to the staircase of those before it, and returns the area that
/// it gains, unless it is covered. All terms are positive, so even a tiny area is accurate.
#[inline(always)]
pub(super) fn area_gained(
    staircase: &mut Staircase,
    [x, y]: [f64; 2],
    reference: [f64; 2],
) -> Option<f64> {
    let mut area = 0.0;
    let is_new = staircase.add([x, y], |left, right, top| {
        area += (lower(right, reference[0]) - left) * (lower(top, reference[1]) - y);
    });
    is_new.then_some(area)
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

    #[test]
    fn a_point_gains_what_the_steps_leave_of_its_box() {
        let mut staircase = Staircase::default();
        let points = [[1.0, 3.0], [3.0, 1.0], [3.0, 1.0], [2.0, 2.0], [1.0, 1.0], [2.0, 1.0]];
        let areas = points.map(|point| area_gained(&mut staircase, point, [4.0, 4.0]));
        assert_eq!(areas, [Some(3.0), Some(2.0), None, Some(1.0), Some(3.0), None]);
    }
}
