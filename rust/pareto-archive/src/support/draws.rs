//! Random choices that depend only on the seed and the offer's id.
//!
//! Sources: Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators", 2014; Lemire,
//! "Fast Random Integer Generation in an Interval", 2019.

/// The random numbers of one offer: SplitMix64, started at `mix(mix(seed) + id)`.
///
/// The generator must never change, since a saved run has to continue with the same random numbers.
#[derive(Clone, Debug)]
pub struct Draws {
    state: u64,
}

fn mix(mut word: u64) -> u64 {
    word = (word ^ (word >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    word ^ (word >> 31)
}

impl Draws {
    pub(crate) fn new(seed: u64, id: u64) -> Self {
        Self { state: mix(mix(seed).wrapping_add(id)) }
    }

    /// A uniform choice from `0..count` by Lemire's multiply-and-reject, or 0 if `count` is 0.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        let count = count as u64;
        loop {
            self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
            let product = u128::from(mix(self.state)) * u128::from(count);
            let fraction = product as u64;
            if fraction >= count || fraction >= count.wrapping_neg() % count {
                return (product >> 64) as usize;
            }
        }
    }
}

/// The numbers below `count`, in an order that looks random but is always the same.
pub(crate) fn shuffled(count: usize) -> Vec<usize> {
    let (mut order, mut draws) = ((0..count).collect::<Vec<_>>(), Draws::new(1, 0));
    (1..count).for_each(|at| order.swap(at, draws.below(at + 1)));
    order
}
