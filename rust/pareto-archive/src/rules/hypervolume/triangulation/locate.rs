//! Finding one triangle whose bound lies above a new point, by a jump and then a walk.
//!
//! A member's *distance* from the point is the most by which it is worse in any objective. The
//! nearest member always has such a triangle, and every other member has a nearer neighbour. So a
//! vector scan of a sample finds a near member, and a walk goes on from there. With a sample of
//! about 8√n, both take O(√n) steps, and very short ones (Mücke, Saias and Zhu, *Fast Randomized
//! Point Location Without Preprocessing in Two- and Three-Dimensional Delaunay Triangulations*, 1996).

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use super::{Corner, Point, SENTINELS, Triangulation, Vertex};
use crate::support::blocks::{Blocks, LANES};
use crate::support::scalar::higher;
use crate::support::simd::vectorised;

/// The sample: every joined vertex whose number is a multiple of a power of two.
#[derive(Clone, Debug)]
pub(super) struct Landmarks {
    points: Blocks,
    shift: u32,
    level: Level,
}

impl Landmarks {
    pub fn new(count: usize, level: Level) -> Self {
        Self { points: Blocks::new(3), shift: (count.isqrt() / 7).max(1).ilog2(), level }
    }

    #[inline(always)]
    fn position(&self, vertex: usize) -> Option<usize> {
        (vertex.trailing_zeros() >= self.shift).then_some(vertex >> self.shift)
    }

    #[inline]
    pub fn insert(&mut self, vertex: usize, point: &Point) {
        if let Some(position) = self.position(vertex) {
            self.points.grow_to(position + 1);
            self.points.set(position, point);
        }
    }

    #[inline]
    pub fn remove(&mut self, vertex: usize) {
        if let Some(position) = self.position(vertex) {
            self.points.vacate(position);
        }
    }

    fn nearest(&self, point: &Point) -> Option<usize> {
        vectorised!(self.level, simd => {
            let mut least = f64x8::splat(simd, f64::INFINITY);
            let (mut block, mut best_block) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 0.0));
            for [x, y, z] in self.points.lanes().as_chunks().0 {
                let distance = (x.load(simd) - point[0]).max(y.load(simd) - point[1]);
                let distance = distance.max(z.load(simd) - point[2]);
                let is_nearer = distance.simd_lt(least);
                least = is_nearer.select(distance, least);
                best_block = is_nearer.select(block, best_block);
                block += 1.0;
            }
            let nearest = least.reduce_min();
            let lane = least.simd_eq(nearest).to_bitmask().trailing_zeros() as usize % LANES;
            nearest.is_finite().then(|| (best_block[lane] as usize * LANES + lane) << self.shift)
        })
    }
}

#[inline(always)]
fn distance(member: &Point, point: &Point) -> f64 {
    higher(higher(member[0] - point[0], member[1] - point[1]), member[2] - point[2])
}

/// Orders two members at one distance as the triangulation orders their values, so that the walk
/// cannot stall on a tie.
#[cold]
fn wins_tie(a: &Vertex, b: &Vertex, point: &Point) -> bool {
    let farthest = |member: &Vertex| {
        let distance = distance(&member.point, point);
        (0..3).rfind(|&at| member.point[at] - point[at] == distance).unwrap_or(0)
    };
    let (ours, theirs) = (farthest(a), farthest(b));
    if ours == theirs { a.is_below(b, ours) } else { ours < theirs }
}

impl Triangulation {
    /// A corner of a triangle in the point's cavity.
    #[inline(always)]
    pub(super) fn locate(&self, point: &Point) -> Corner {
        let mut vertex = match self.landmarks.nearest(point) {
            Some(landmark) => landmark,
            None => {
                let corner = self.vertices[0].corner;
                let vertex = self.vertex_at(corner.next()).max(self.vertex_at(corner.previous()));
                if vertex < SENTINELS {
                    return corner;
                }
                vertex
            }
        };
        loop {
            let first = self.vertices[vertex].corner;
            let mut corner = first;
            loop {
                let [x, y, z] = self.setters(corner);
                if (point[0] < x[0]) & (point[1] < y[1]) & (point[2] < z[2]) {
                    return corner;
                }
                corner = self.turn(corner);
                if corner == first {
                    break;
                }
            }
            vertex = self.nearest_neighbour(first, point);
        }
    }

    fn nearest_neighbour(&self, first: Corner, point: &Point) -> usize {
        let (mut corner, mut nearest, mut least) = (first, 0, f64::MAX);
        loop {
            let vertex = self.vertex_at(corner.next());
            let distance = distance(self.point(vertex), point);
            if distance == least && wins_tie(&self.vertices[vertex], &self.vertices[nearest], point)
            {
                nearest = vertex;
            }
            (nearest, least) = if distance < least { (vertex, distance) } else { (nearest, least) };
            corner = self.turn(corner);
            if corner == first {
                return nearest;
            }
        }
    }
}
