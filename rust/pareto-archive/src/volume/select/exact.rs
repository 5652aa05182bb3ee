//! The best choice of rows in two objectives, by dynamic programming.
//!
//! The best area of `k` rows that starts at row `i` is the greatest, over later rows `j`, of the
//! best of `k - 1` from `j` plus the strip between the two. As a function of `i`'s height each `j`
//! is a line, and a queue holds their upper envelope, so each `k` costs O(n). Only the middle choice
//! is remembered, and the two halves are solved again. The cost is O(k n) and the memory O(n).
//!
//! Source: Bringmann, Friedrich and Klitzke, "Two-dimensional subset selection for hypervolume and
//! epsilon-indicator" (2014). The halving follows Hirschberg, "A linear space algorithm for
//! computing maximal common subsequences" (1975).

use std::collections::VecDeque;

use crate::support::interrupt::Pacer;
use crate::support::{Error, Interrupt};
use crate::volume::clipped::ClippedRows;

/// Chooses `count` rows of a front that has more. `kept` has those of its two ends that must stay.
pub(super) fn choose(
    front: &ClippedRows,
    count: usize,
    kept: &[usize],
    interrupt: &Interrupt,
) -> Result<Vec<usize>, Error> {
    let (rows, mut chosen) = (front.values.as_chunks::<2>().0, kept.to_vec());
    let (mut range, mut corner) = (0..rows.len(), [front.reference[0], front.reference[1]]);
    for &end in kept {
        match end {
            0 => (range.start, corner[1]) = (1, rows[end][1]),
            _ => (range.end, corner[0]) = (end, rows[end][0]),
        }
    }
    let mut pacer = interrupt.pacer();
    // A part is some rows, how many of them to choose, and the corner left by the choices around it.
    let mut parts = vec![(range, count - kept.len(), corner)];
    while let Some((range, count, [right, top])) = parts.pop() {
        if count > 0 {
            let middle =
                range.start + middle_choice(&rows[range.clone()], [right, top], count, &mut pacer)?;
            chosen.push(middle);
            parts.push((range.start..middle, count / 2, [rows[middle][0], top]));
            parts.push((middle + 1..range.end, count - count / 2 - 1, [right, rows[middle][1]]));
        }
    }
    Ok(chosen)
}

/// The best sequence of choices that starts at some row.
#[derive(Clone, Copy)]
struct Tail {
    /// That row's first objective.
    x: f64,
    area: f64,
    /// The sequence's row at the middle position of the whole choice, once it is long enough to
    /// include that position.
    middle: usize,
}

impl Tail {
    /// The area with one more row in front, at `x` and `height` below the reference.
    #[inline(always)]
    fn area_from(&self, x: f64, height: f64) -> f64 {
        self.area + (self.x - x) * height
    }

    /// Whether at every height one of the tails on either side is as good, so that this one is not
    /// on the upper envelope.
    #[inline(always)]
    fn is_hidden(&self, left: &Self, right: &Self) -> bool {
        (left.area - self.area) * (right.x - self.x) >= (self.area - right.area) * (self.x - left.x)
    }
}

/// The row that has `count / 2` others before it in the best choice.
fn middle_choice(
    rows: &[[f64; 2]],
    [right, top]: [f64; 2],
    count: usize,
    pacer: &mut Pacer<'_>,
) -> Result<usize, Error> {
    // The choice that has `before` others before it is one of the rows `before..before + width`.
    let width = rows.len() - count + 1;
    let mut tails = vec![Tail { x: right, area: 0.0, middle: 0 }; width];
    let mut envelope: VecDeque<Tail> = VecDeque::new();
    for before in (0..count).rev() {
        pacer.advance(width)?;
        envelope.clear();
        for (offset, tail) in tails.iter_mut().enumerate().rev() {
            while let Some(outer) = envelope.len().checked_sub(2)
                && envelope[outer + 1].is_hidden(tail, &envelope[outer])
            {
                envelope.pop_back();
            }
            envelope.push_back(*tail);
            let [x, y] = rows[before + offset];
            let area = |tail: &Tail| tail.area_from(x, top - y);
            while envelope.get(1).is_some_and(|next| area(next) >= area(&envelope[0])) {
                envelope.pop_front();
            }
            let middle = if before == count / 2 { before + offset } else { envelope[0].middle };
            *tail = Tail { x, area: area(&envelope[0]), middle };
        }
    }
    Ok(tails.iter().rev().max_by(|a, b| a.area.total_cmp(&b.area)).map_or(0, |best| best.middle))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_pair_need_not_hold_the_best_row() {
        let rows = [[0.0, 6.0], [3.0, 4.0], [6.0, 0.0]];
        let front = ClippedRows::new((&rows).into(), &[10.0; 2], &Default::default()).unwrap();
        let best = |count| {
            let mut chosen = choose(&front, count, &[], &Interrupt::default()).unwrap();
            chosen.sort_unstable();
            chosen
        };
        assert_eq!((best(1), best(2)), (vec![1], vec![0, 2]));
    }
}
