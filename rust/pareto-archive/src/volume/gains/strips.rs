//! The gain of any point against a fixed front in two objectives.
//!
//! What the front leaves undominated is a row of upright strips, each lower than the last. A point
//! gains the part of each strip that lies above it and to its right. Two binary searches find those
//! strips, and a Fenwick tree adds up long runs of them, so a point costs O(log² n) at worst. No
//! term is negative, as one would be with plain prefix sums.

/// Strip `i` runs from `edges[i]` to `edges[i + 1]`, and up to `tops[i]`.
pub(super) struct Strips {
    edges: Vec<f64>,
    tops: Vec<f64>,
    /// For each `end`, the area of the `run_length(end)` strips before it, above the last one's top.
    runs: Vec<f64>,
}

/// The greatest power of two that divides `end`.
#[inline(always)]
fn run_length(end: usize) -> usize {
    end & end.wrapping_neg()
}

impl Strips {
    /// For rows inside the reference, in lexicographic order. Dominated ones do no harm.
    pub fn new(rows: &[[f64; 2]], [right, top]: [f64; 2]) -> Self {
        let (mut edges, mut tops) = (vec![f64::NEG_INFINITY], vec![top]);
        for &[x, y] in rows {
            if tops.last().is_some_and(|&lowest| y < lowest) {
                edges.push(x);
                tops.push(y);
            }
        }
        edges.push(right);
        let mut strips = Self { edges, tops, runs: vec![0.0] };
        for end in 1..strips.edges.len() {
            strips.runs.push(strips.area(end - run_length(end), end - 1, strips.tops[end - 1]));
        }
        strips
    }

    /// The area of the strips `start..end` above `y`, which is below all their tops.
    #[inline(always)]
    fn area(&self, start: usize, mut end: usize, y: f64) -> f64 {
        let mut area = 0.0;
        while end > start {
            let (length, above) = match run_length(end) {
                length if length <= end - start => (length, self.runs[end]),
                _ => (1, 0.0),
            };
            area += above + (self.edges[end] - self.edges[end - length]) * (self.tops[end - 1] - y);
            end -= length;
        }
        area
    }

    /// For a point that is not infinitely good.
    #[inline]
    pub fn gain(&self, [x, y]: [f64; 2]) -> f64 {
        let next = self.edges.partition_point(|&edge| edge <= x);
        let end = self.tops.partition_point(|&top| top > y);
        if end < next {
            return 0.0;
        }
        (self.edges[next] - x) * (self.tops[next - 1] - y) + self.area(next, end, y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gain_is_the_number_of_free_unit_squares() {
        let rows: Vec<[f64; 2]> = (0..20).map(|i| [f64::from(i), f64::from(19 - i)]).collect();
        let strips = Strips::new(&rows, [21.0, 21.0]);
        let squares = |x, y| (x..21).flat_map(move |i| (y..21).map(move |j| (i, j)));
        for (x, y) in squares(-2, -2) {
            let free = squares(x, y).filter(|&(i, j)| i < 0 || j < 0 || i + j < 19).count();
            assert_eq!(strips.gain([f64::from(x), f64::from(y)]), free as f64);
        }
    }
}
