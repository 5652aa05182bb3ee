//! Rays that depend only on a seed, each with its importance-sampling weight.
//!
//! No one spread of directions suits every front. Rays through a cube suit a concave one, rays
//! through a ball a convex one, and rays through a simplex an inverted one. So all three are drawn,
//! and a ray's weight is 1 over the density of the mixture: the balance heuristic of Veach and
//! Guibas, *Optimally Combining Sampling Techniques for Monte Carlo Rendering* (1995).
//!
//! The decisions of `EstimatedHypervolume` depend on every bit of these rays, so they must never
//! change. They use only integers, the four operations and square roots, which round alike on every
//! machine. A ray costs O(K log K).

use std::f64::consts::PI;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use crate::support::simd::unrolled;
use crate::support::{Draws, Error, Interrupt};

/// The number of objectives that one vector of a ray holds.
pub(super) const OBJECTIVE_LANES: usize = 8;
/// Uniform numbers are the midpoints of this many equal parts of the range from 0 to 1.
const PARTS: usize = 1 << 32;
/// No component of a direction is less than this share of the greatest.
const LEAST_COMPONENT: f64 = 1.0 / PARTS as f64;

/// Directions from the reference towards better values. The greatest component of each is 1.
#[derive(Debug)]
pub(crate) struct FixedRays {
    n_objectives: usize,
    /// 1 over each component, ray after ray, and then one vector of padding.
    reciprocals: Vec<f32>,
    weights: Vec<f64>,
}

impl FixedRays {
    pub fn new(
        count: usize,
        n_objectives: usize,
        seed: u64,
        interrupt: &Interrupt,
    ) -> Result<Self, Error> {
        let mut reciprocals = Vec::with_capacity(count * n_objectives + OBJECTIVE_LANES);
        let (mut weights, mut pacer) = (Vec::with_capacity(count), interrupt.pacer());
        let (mut direction, mut shares) = (Vec::new(), Vec::new());
        for ray in 0..count {
            pacer.advance(n_objectives)?;
            let draws = &mut Draws::new(seed, ray as u64);
            direction.clear();
            match ray % 8 {
                0 => direction.extend((0..n_objectives).map(|_| uniform(draws))),
                1 | 2 => on_sphere(draws, n_objectives, &mut shares, &mut direction),
                _ => on_simplex(draws, n_objectives, &mut direction),
            }
            let greatest = direction.iter().copied().fold(0.0, f64::max);
            direction.iter_mut().for_each(|x| *x = (*x / greatest).max(LEAST_COMPONENT));
            reciprocals.extend(direction.iter().map(|x| (1.0 / x) as f32));
            weights.push(1.0 / density(&direction));
        }
        reciprocals.extend([1.0; OBJECTIVE_LANES]);
        Ok(Self { n_objectives, reciprocals, weights })
    }

    pub fn len(&self) -> usize {
        self.weights.len()
    }

    pub fn n_objectives(&self) -> usize {
        self.n_objectives
    }

    #[inline(always)]
    pub(super) fn reciprocals(&self, ray: usize) -> &[f32] {
        &self.reciprocals[ray * self.n_objectives..][..self.n_objectives]
    }

    /// The distance along a ray to the power of K, times the ray's weight, is the volume of the
    /// cone around the ray, up to a factor that all rays share.
    pub(super) fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// How far a point's box reaches along each of some rays. `depths` are the sides of that box,
    /// padded with infinity, so that the lanes which read into the next ray never hold the minimum.
    #[inline(always)]
    pub(super) fn reaches<S: Simd>(
        &self,
        simd: S,
        rays: &[u32],
        depths: &[[f32; OBJECTIVE_LANES]],
        reaches: &mut [f32],
    ) {
        let (all, width) = (&self.reciprocals[..], self.n_objectives);
        unrolled!(depths => for (reach, &ray) in reaches.iter_mut().zip(rays) {
            let padded = &all[ray as usize * width..][..depths.len() * OBJECTIVE_LANES];
            let mut least = f32x8::splat(simd, f32::INFINITY);
            for (depths, reciprocals) in depths.iter().zip(padded.as_chunks().0) {
                let depths = f32x8::load_array_ref(simd, depths);
                least = least.min(depths * f32x8::load_array_ref(simd, reciprocals));
            }
            *reach = least.reduce_min();
        }; 1 2 3);
    }
}

fn uniform(draws: &mut Draws) -> f64 {
    (draws.below(PARTS) as f64 + 0.5) / PARTS as f64
}

/// The gaps between uniform cuts of the range from 0 to 1 are a uniform point of the simplex.
fn on_simplex(draws: &mut Draws, count: usize, shares: &mut Vec<f64>) {
    shares.clear();
    shares.extend((1..count).map(|_| uniform(draws)));
    shares.sort_unstable_by_key(|cut| cut.to_bits());
    shares.push(1.0);
    (1..count).rev().for_each(|at| shares[at] -= shares[at - 1]);
}

/// On a sphere, the squared lengths of the pairs of components are a uniform point of a simplex,
/// and each pair has a uniform angle. Leaving out a last component keeps the direction uniform.
fn on_sphere(draws: &mut Draws, count: usize, shares: &mut Vec<f64>, direction: &mut Vec<f64>) {
    on_simplex(draws, count.div_ceil(2), shares);
    for share in shares.iter() {
        let (x, y) = loop {
            let (x, y) = (uniform(draws), uniform(draws));
            if x * x + y * y < 1.0 {
                break (x, y);
            }
        };
        let length = (share / (x * x + y * y)).sqrt();
        direction.extend([x * length, y * length]);
    }
    direction.truncate(count);
}

/// Eight times the density of the mixture in a direction. The density of one body (cube, ball or
/// simplex) is the K-th power of its radius in that direction, over its volume. For the cube it is
/// 1.
fn density(direction: &[f64]) -> f64 {
    let count = direction.len();
    let (sum, squares) = direction.iter().fold((0.0, 0.0), |(a, b), x| (a + x, b + x * x));
    let simplex = (1..=count).fold(1.0, |product, k| product * (k as f64 / sum));
    let odd = if count % 2 == 1 { 1.0 / f64::sqrt(squares) } else { 1.0 };
    let even = (2 + count % 2..=count).step_by(2);
    let ball = even.fold(odd, |product, k| product * (2.0 * k as f64 / (PI * squares)));
    1.0 + 2.0 * ball + 5.0 * simplex
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cones_of_a_box_add_up_to_its_volume() {
        for depths in [&[0.5][..], &[0.9, 0.3], &[0.2, 1.0, 0.6], &[0.9, 0.5, 0.7, 1.0, 0.4, 0.8]] {
            let rays = FixedRays::new(60_000, depths.len(), 3, &Interrupt::default()).unwrap();
            let cones = (0..rays.len()).map(|ray| {
                let reaches = depths.iter().zip(rays.reciprocals(ray)).map(|(a, b)| a * b);
                let reach = f64::from(reaches.fold(f32::INFINITY, f32::min));
                rays.weights()[ray] * reach.powi(depths.len() as i32)
            });
            let estimate = cones.sum::<f64>() * 8.0 / rays.len() as f64;
            let volume = f64::from(depths.iter().product::<f32>());
            assert!((estimate / volume - 1.0).abs() < 0.02, "{estimate} for {volume}");
        }
    }
}
