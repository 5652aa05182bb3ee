//! Sweeps in three objectives, over rows in lexicographic order.
//!
//! The first objective plays the part of time, and the other two are x and y.

use super::staircase::Staircase;
use crate::support::sorted_list::SortedList;
use crate::support::{Error, Interrupt, Sum};

/// Each row adds the area that it wins from a staircase, for the rest of time (Beume et al., 2009).
pub(super) fn volume(
    rows: &[[f64; 3]],
    [end, right, top]: [f64; 3],
    interrupt: &Interrupt,
) -> Result<f64, Error> {
    let mut staircase = Staircase::new([right, top]);
    let (mut sum, mut pacer) = (Sum::default(), interrupt.pacer());
    for &[time, x, y] in rows {
        pacer.advance(1)?;
        if let Some(area) = staircase.add(x, y) {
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
    since: f64,
}

impl Strip {
    fn pay(&self, width: f64, time: f64, volumes: &mut [f64]) {
        volumes[self.owner] += width * (self.second - self.lowest) * (time - self.since);
    }

    /// The strip once a row has come in below its second lowest.
    fn with(self, row: usize, y: f64, since: f64) -> Self {
        if y < self.lowest {
            Self { lowest: y, second: self.lowest, owner: row, since }
        } else {
            Self { second: y, since, ..self }
        }
    }
}

/// Following the second lowest too makes dominated rows and duplicates count as they should.
/// Strips that become alike are joined, so a row changes two or three on average.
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
        if strips.before(place).is_none_or(|strip| strip.0 != x) {
            place = strips.insert(place, x, first);
            place = strips.next(place);
        }
        let mut from = x;
        while let Some((edge, strip)) = strips.get(place).filter(|strip| y < strip.1.second) {
            strip.pay(edge - from, time, &mut volumes);
            from = edge;
            let changed = strip.with(row, y, time);
            let next = strips.next(place);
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
        strip.pay(edge - from, end, &mut volumes);
    }
    Ok(volumes)
}
