//! Sweeps in two objectives, over rows in lexicographic order.

use crate::support::Sum;
use crate::support::scalar::lower;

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
