//! Morton codes, which give the order in which regions are numbered for a random draw.
//!
//! A region's code is the bits of its indices, interleaved from the most significant down. For the
//! quadtree it is cut into a *path*: digits of six bits, of which the first may be shorter. A word
//! of a path holds eight digits, one in each byte.
//!
//! A code that fits one word costs a table look-up for each byte of each index.

use crate::points::grid_axis::Axis;

pub(super) const DIGIT_BITS: usize = 6;
const WORD_DIGITS: usize = 8;
/// An index is looked up in pieces of this many bits.
const PIECE_BITS: usize = 8;

#[inline(always)]
pub(super) fn digit(path: &[u64], depth: usize) -> usize {
    (path[depth / WORD_DIGITS] >> (depth % WORD_DIGITS * 8)) as usize % (1 << DIGIT_BITS)
}

/// Finds the codes of the regions that points lie in.
#[derive(Clone, Debug, Default)]
pub(super) struct MortonEncoder {
    n_objectives: usize,
    index_bits: usize,
    /// If a code is one word: what each value of each piece of each objective's index adds to it.
    tables: Vec<[u64; 1 << PIECE_BITS]>,
}

impl MortonEncoder {
    pub fn new(n_objectives: usize, divisions: usize) -> Self {
        let index_bits = (divisions - 1).ilog2() as usize + 1;
        let mut encoder = Self { n_objectives, index_bits, tables: Vec::new() };
        if encoder.words() > 1 {
            return encoder;
        }
        for lowest in (0..index_bits).step_by(PIECE_BITS) {
            for objective in 0..n_objectives {
                let mut table = [0; 1 << PIECE_BITS];
                for bit in 0..PIECE_BITS.min(index_bits - lowest) {
                    let (_, mask) = encoder.position(objective, lowest + bit);
                    (0..1 << bit).for_each(|value| table[1 << bit | value] = table[value] | mask);
                }
                encoder.tables.push(table);
            }
        }
        encoder
    }

    fn depth(&self) -> usize {
        (self.n_objectives * self.index_bits).div_ceil(DIGIT_BITS)
    }

    /// The length of a path.
    pub fn words(&self) -> usize {
        self.depth().div_ceil(WORD_DIGITS)
    }

    /// The word, and the bit in it, that one bit of an objective's index goes to.
    fn position(&self, objective: usize, bit: usize) -> (usize, u64) {
        let from_end = bit * self.n_objectives + (self.n_objectives - 1 - objective);
        let depth = self.depth() - 1 - from_end / DIGIT_BITS;
        (depth / WORD_DIGITS, 1 << (depth % WORD_DIGITS * 8 + from_end % DIGIT_BITS))
    }

    #[inline(always)]
    pub fn encode(&self, axes: &[Axis], point: &[f64], path: &mut [u64]) {
        if self.tables.is_empty() {
            return self.encode_bit_by_bit(axes, point, path);
        }
        let (axes, (lowest, higher)) = (&axes[..point.len()], self.tables.split_at(point.len()));
        let mut word = 0;
        for objective in 0..point.len() {
            let mut index = axes[objective].index(point[objective]);
            word |= lowest[objective][usize::from(index as u8)];
            let mut table = objective;
            while table < higher.len() {
                index >>= PIECE_BITS;
                word |= higher[table][usize::from(index as u8)];
                table += point.len();
            }
        }
        path[0] = word;
    }

    #[inline(never)]
    fn encode_bit_by_bit(&self, axes: &[Axis], point: &[f64], path: &mut [u64]) {
        path.fill(0);
        for (objective, (axis, &value)) in axes.iter().zip(point).enumerate() {
            for bit in crate::support::scalar::bits(axis.index(value).into()) {
                let (word, mask) = self.position(objective, bit);
                path[word] |= mask;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_interleaves_the_indices_with_objective_0_first() {
        let (axes, mut code) = ([Axis::fixed(0.0, 16.0, 16); 2], [0]);
        let point = [f64::from(0b1100), f64::from(0b0101)];
        MortonEncoder::new(2, 16).encode(&axes, &point, &mut code);
        assert_eq!([digit(&code, 0), digit(&code, 1)], [0b10, 0b11_00_01]);
    }
}
