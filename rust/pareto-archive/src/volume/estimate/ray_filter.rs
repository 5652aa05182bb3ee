//! Finds the few rays on which a point's box may extend as far as a threshold.
//!
//! Each ray's threshold is a place on that ray, and a box reaches it only if it contains that
//! place. So this is one dominance test for each ray. The place's coordinates, and the sides of the
//! box (its *depths*), are quantised to bytes by rounding down. That keeps their order, so no ray
//! is missed. A pass reads one byte for each ray and objective.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, u8x64};

use super::reach::RAY_LANES;

const BLOCK: usize = 64;
/// Quantisation levels in one unit of depth. A byte then holds depths up to 5/4, the greatest that
/// occur.
const LEVELS: f32 = 200.0;
/// Slightly fewer, so that three floating-point roundings cannot lift a threshold above a depth
/// that reaches it.
const LEVELS_OF_A_THRESHOLD: f32 = LEVELS * (1.0 - 1.0 / (1 << 20) as f32);

/// One objective of a block of rays: a cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Line([u8; BLOCK]);

#[derive(Clone, Debug)]
pub(super) struct RayFilter {
    n_rays: usize,
    /// Block after block, a line for each objective.
    lines: Vec<Line>,
}

/// The rays that passed the filter, and scratch space for finding them.
#[derive(Clone, Debug, Default)]
pub(super) struct Passed {
    pub rays: Vec<u32>,
    levels: Vec<Line>,
    masks: Vec<(u32, u64)>,
}

impl RayFilter {
    /// With every threshold at 0.
    pub fn new(n_rays: usize, n_objectives: usize) -> Self {
        Self { n_rays, lines: vec![Line([0; BLOCK]); n_rays.div_ceil(BLOCK) * n_objectives] }
    }

    #[inline(always)]
    pub fn set_threshold(&mut self, ray: usize, reciprocals: &[f32], threshold: f32) {
        let lines = &mut self.lines[ray / BLOCK * reciprocals.len()..][..reciprocals.len()];
        let scaled = threshold * LEVELS_OF_A_THRESHOLD;
        for (line, reciprocal) in lines.iter_mut().zip(reciprocals) {
            line.0[ray % BLOCK] = (scaled / reciprocal) as u8;
        }
    }

    /// The same for a group of rays, whose reciprocals come an objective at a time.
    #[inline(always)]
    pub fn set_thresholds<S: Simd>(
        &mut self,
        simd: S,
        rays: &[u32],
        columns: &[[f32; RAY_LANES]],
        thresholds: &[f32; RAY_LANES],
    ) {
        let scaled = f32x16::load_array_ref(simd, thresholds) * LEVELS_OF_A_THRESHOLD;
        let width = columns.len();
        for (objective, column) in columns.iter().enumerate() {
            let levels: i32x16<S> = (scaled / f32x16::load_array_ref(simd, column)).to_int();
            let levels = levels.to_array().map(|level| level as u8);
            for (&ray, level) in rays.iter().zip(levels) {
                self.lines[ray as usize / BLOCK * width + objective].0[ray as usize % BLOCK] =
                    level;
            }
        }
    }

    /// Lists every ray on which the point reaches the threshold, and a few more.
    #[inline(always)]
    pub fn pass<S: Simd>(&self, simd: S, depths: &[f32], passed: &mut Passed) {
        let Passed { rays, levels, masks } = passed;
        levels.clear();
        levels.extend(depths.iter().map(|depth| Line([(depth * LEVELS) as u8; BLOCK])));
        masks.resize(self.n_rays.div_ceil(BLOCK), (0, 0));
        // Whether a block has such a ray cannot be predicted, so this loop does not branch on it.
        let mut found = 0;
        for (block, lines) in (0..).zip(self.lines.chunks_exact(depths.len())) {
            let mut shortfall = u8x64::splat(simd, 0);
            for (line, level) in lines.iter().zip(levels.iter()) {
                let level = u8x64::load_array_ref(simd, &level.0);
                shortfall |= u8x64::load_array_ref(simd, &line.0).saturating_sub(level);
            }
            let mask = shortfall.simd_eq(0).to_bitmask();
            masks[found] = (block * BLOCK as u32, mask);
            found += usize::from(mask != 0);
        }
        // Each round takes one ray from every block that has any left, again without a branch.
        rays.clear();
        while found > 0 {
            let round = &mut masks[..std::mem::take(&mut found)];
            rays.extend(round.iter().map(|(first, mask)| first + mask.trailing_zeros()));
            for at in 0..round.len() {
                let (first, mask) = round[at];
                round[found] = (first, mask & (mask - 1));
                found += usize::from(mask & (mask - 1) != 0);
            }
        }
        if !self.n_rays.is_multiple_of(BLOCK) {
            rays.retain(|&ray| (ray as usize) < self.n_rays);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_that_just_reaches_a_mark_passes() {
        let (simd, mut passed) = (fearless_simd::Fallback::new(), Passed::default());
        let (mut filter, mut random) = (RayFilter::new(70, 1), fastrand::Rng::with_seed(1));
        for level in 1..=250 {
            // Rounding matters most where a depth lies on the edge of a level.
            let depth = (level as f32 / LEVELS).next_down();
            for ray in 0..70 {
                let reciprocal = 1.0 / random.f32();
                filter.set_threshold(ray, &[reciprocal], depth * reciprocal);
            }
            filter.pass(simd, &[depth], &mut passed);
            assert_eq!(passed.rays.len(), 70);
            filter.pass(simd, &[depth - 2.0 / LEVELS], &mut passed);
            assert!(level <= 2 || passed.rays.is_empty(), "level {level}");
        }
    }
}
