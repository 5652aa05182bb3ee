//! Filtering in one to three objectives. In lexicographic order, only earlier rows can dominate.

use std::cmp::Ordering;

use crate::sorted_list::SortedList;
use crate::{Error, Interrupt, Points};

pub(super) fn mark(
    points: Points<'_>,
    keep_duplicates: bool,
    interrupt: &Interrupt,
) -> Result<Vec<bool>, Error> {
    let mut marks = vec![false; points.len()];
    let mut seen = Seen::default();
    let mut last_marked: &[f64] = &[];
    let mut pacer = interrupt.pacer();
    for key in lexicographic_order(points) {
        pacer.advance(1)?;
        let row = key as u32 as usize;
        let point = points.row(row);
        if seen.admit(&point[1..]) || (keep_duplicates && point == last_marked) {
            marks[row] = true;
            last_marked = point;
        }
    }
    Ok(marks)
}

/// The front of the rows so far, without their first objective.
#[derive(Default)]
struct Seen {
    least: Option<f64>,
    staircase: SortedList<f64, f64>,
}

impl Seen {
    /// Adds the rest of a row, unless an earlier one is no worse in it.
    #[inline(always)]
    fn admit(&mut self, rest: &[f64]) -> bool {
        if let [x, y] = *rest {
            return self.admit_step(x, y);
        }
        let value = rest.first().copied().unwrap_or(0.0);
        let better = self.least.is_none_or(|least| value < least);
        if better {
            self.least = Some(value);
        }
        better
    }

    #[inline(always)]
    fn admit_step(&mut self, x: f64, y: f64) -> bool {
        let steps = &mut self.staircase;
        let mut place = steps.seek(x);
        if steps.at_or_before(place, x).is_some_and(|step| step.1 <= y) {
            return false;
        }
        while steps.get(place).is_some_and(|step| step.1 >= y) {
            place = steps.remove(place);
        }
        steps.insert(place, x, y);
        true
    }
}

/// Row numbers in the low halves of words, in lexicographic order of the rows, and equal rows by number.
///
/// Plain integers sort fastest, so each pass sorts on 32 bits of one objective, and only rows that
/// tie in those go on to the next.
fn lexicographic_order(points: Points<'_>) -> Vec<u64> {
    let mut keys: Vec<u64> = (0..points.len() as u64).collect();
    sort_from(&mut keys, points, 0);
    keys
}

fn sort_from(keys: &mut [u64], points: Points<'_>, pass: usize) {
    const FEW: usize = 8;
    let row = |key: u64| points.row(key as u32 as usize);
    if keys.len() <= FEW {
        return keys.sort_by(|&a, &b| row(a).partial_cmp(row(b)).unwrap_or(Ordering::Equal));
    }
    for key in keys.iter_mut() {
        let bits = (row(*key)[pass / 2] + 0.0).to_bits();
        let rising = bits ^ ((bits as i64 >> 63) as u64 | 1 << 63);
        *key = (rising << (pass % 2 * 32)) >> 32 << 32 | u64::from(*key as u32);
    }
    keys.sort_unstable();
    if pass + 1 < 2 * points.n_objectives() {
        let runs = keys.chunk_by_mut(|a, b| a >> 32 == b >> 32);
        runs.filter(|run| run.len() > 1).for_each(|run| sort_from(run, points, pass + 1));
    }
}
