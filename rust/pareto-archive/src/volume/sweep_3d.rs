//! Volume and contributions in three objectives, by a sweep over rows in lexicographic order.
//!
//! The first objective plays the part of time, and the other two are x and y. At each time, the
//! sweep holds the region of the plane that the rows so far dominate. A row changes it in one run of
//! neighbouring entries, each of which is made and removed once, so the cost is O(n log n).
//!
//! Source, for the volume: Beume, Fonseca, López-Ibáñez, Paquete and Vahrenhold, "On the complexity
//! of computing the hypervolume indicator" (2009). Contributions are summed box by box as in Emmerich
//! and Fonseca, "Computing hypervolume contributions in low dimensions: asymptotically optimal
//! algorithm and complexity results" (2011), but here dominated rows and duplicates are allowed.

use super::sweep_2d::area_gained;
use crate::index::Staircase;
use crate::support::sorted_list::SortedList;
use crate::support::{Error, Interrupt, Sum};

/// Each row adds the area that it wins from a staircase, for the rest of time.
pub(super) fn volume(
    rows: &[[f64; 3]],
    [end, right, top]: [f64; 3],
    interrupt: &Interrupt,
) -> Result<f64, Error> {
    let mut staircase = Staircase::default();
    let (mut sum, mut pacer) = (Sum::default(), interrupt.pacer());
    for &[time, x, y] in rows {
        pacer.advance(1)?;
        if let Some(area) = area_gained(&mut staircase, [x, y], [right, top]) {
            sum.add(area * (end - time));
        }
    }
    Ok(sum.value())
}

/// A range of x over which the lowest and the second lowest y, among the rows so far, are constant.
#[derive(Clone, Copy)]
struct Strip {
    lowest: f64,
    second: f64,
    /// The row that is lowest, and so alone dominates what lies between the two.
    owner: usize,
    /// The time at which the strip became as it is.
    since: f64,
}

impl Strip {
    /// Adds to the owner's contribution the box that the strip has swept out until `time`.
    fn credit_owner(&self, width: f64, time: f64, volumes: &mut [f64]) {
        volumes[self.owner] += width * (self.second - self.lowest) * (time - self.since);
    }

    /// The strip once a row has come in below its second lowest.
    fn lowered_by(self, row: usize, y: f64, since: f64) -> Self {
        if y < self.lowest {
            Self { lowest: y, second: self.lowest, owner: row, since }
        } else {
            Self { second: y, since, ..self }
        }
    }
}

/// A row's contribution is all that it owns, over all strips and all times.
///
/// Dominated rows and duplicates can be second lowest, and so take from their owner as they should.
/// Neighbouring strips that become alike are joined, so a row changes two or three on average.
pub(super) fn contributions(
    rows: &[[f64; 3]],
    [end, right, top]: [f64; 3],
    interrupt: &Interrupt,
) -> Result<Vec<f64>, Error> {
    let mut volumes = vec![0.0; rows.len()];
    // A strip's key is its right edge.
    let mut strips = SortedList::<f64, Strip>::default();
    let whole = Strip { lowest: top, second: top, owner: 0, since: end };
    strips.insert(strips.seek(right), right, whole);
    let mut pacer = interrupt.pacer();
    for (row, &[time, x, y]) in rows.iter().enumerate() {
        pacer.advance(1)?;
        let mut place = strips.seek(x.next_up());
        let Some((_, first)) = strips.get(place).filter(|strip| y < strip.1.second) else {
            continue;
        };
        // The row reaches only the part of this strip that lies to its right, so cut it at x.
        if strips.before(place).is_none_or(|strip| strip.0 != x) {
            place = strips.insert(place, x, first);
            place = strips.next(place);
        }
        let mut from = x;
        while let Some((edge, strip)) = strips.get(place).filter(|strip| y < strip.1.second) {
            strip.credit_owner(edge - from, time, &mut volumes);
            from = edge;
            let changed = strip.lowered_by(row, y, time);
            let next = strips.next(place);
            // If the next strip is about to become the same as this one, it takes over its range.
            if strips
                .get(next)
                .is_some_and(|(_, next)| next.lowest == strip.lowest && y < next.second)
            {
                place = strips.remove(place);
            } else {
                strips.replace(place, edge, changed);
                place = next;
            }
        }
    }
    for ((from, _), (edge, strip)) in strips.iter().zip(strips.iter().skip(1)) {
        strip.credit_owner(edge - from, end, &mut volumes);
    }
    Ok(volumes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contribution_is_what_the_volume_loses_without_the_row() {
        let (mut random, never) = (fastrand::Rng::with_seed(1), Interrupt::default());
        for _ in 0..200 {
            let mut rows: Vec<[f64; 3]> =
                (0..8).map(|_| [(); 3].map(|()| random.u8(..4).into())).collect();
            rows.sort_by(|a, b| a.partial_cmp(b).unwrap());
            let measure = |rows: &[[f64; 3]]| volume(rows, [4.0; 3], &never).unwrap();
            let lost =
                |row: usize| measure(&rows) - measure(&[&rows[..row], &rows[row + 1..]].concat());
            let expected: Vec<f64> = (0..rows.len()).map(lost).collect();
            assert_eq!(contributions(&rows, [4.0; 3], &never).unwrap(), expected);
        }
    }
}
