//! A sample of the vertices, from which a search jumps to one near its goal.
//!
//! The answer is only a hint, so the sample is kept in single precision, which is scanned twice as fast.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x16, u32x16};

use super::{Corner, Point, SENTINELS, Vertex};
use crate::support::simd::vectorised;

const LANES: usize = 16;
/// A distance's lowest bits are replaced by its landmark's position, so one minimum finds both.
const POSITION_MASK: u32 = (1 << 14) - 1;
/// Landmarks lie within about 1 of the origin, and a vacant lane is far beyond them all.
const FARTHEST: f64 = 1e20;
const VACANT: f32 = 1e30;

/// Sixteen landmarks, objective by objective.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Block([[f32; LANES]; 3]);

/// Every joined vertex whose number is a multiple of a power of two.
#[derive(Clone, Debug)]
pub(super) struct Landmarks {
    blocks: Vec<Block>,
    shift: u32,
    origin: Point,
    scales: Point,
    /// The origin and scales are set anew after this many more landmarks, as the front may move.
    insertions_left: usize,
    level: Level,
}

impl Landmarks {
    /// An empty sample, for about `count` vertices.
    pub fn new(count: usize, level: Level) -> Self {
        let stride = (count.isqrt() / 7).max(count / (POSITION_MASK as usize / 4)).max(1);
        let (origin, scales) = ([0.0; 3], [1.0; 3]);
        Self {
            blocks: Vec::new(),
            shift: stride.ilog2(),
            origin,
            scales,
            insertions_left: 0,
            level,
        }
    }

    #[inline(always)]
    fn rounded(&self, point: &Point) -> [f32; 3] {
        let value = |at: usize| (point[at] - self.origin[at]) * self.scales[at];
        let bounded = |at: usize| value(at).clamp(-FARTHEST, FARTHEST) as f32;
        [bounded(0), bounded(1), bounded(2)]
    }

    #[inline(always)]
    fn set(&mut self, vertex: usize, values: [f32; 3]) {
        let position = vertex >> self.shift;
        if position / LANES >= self.blocks.len() {
            self.blocks.resize(position / LANES + 1, Block([[VACANT; LANES]; 3]));
        }
        for (lanes, value) in self.blocks[position / LANES].0.iter_mut().zip(values) {
            lanes[position % LANES] = value;
        }
    }

    #[inline]
    pub fn insert(&mut self, vertex: usize, vertices: &[Vertex]) {
        if vertex.trailing_zeros() < self.shift {
            return;
        }
        match self.insertions_left.checked_sub(1) {
            Some(left) => {
                self.insertions_left = left;
                self.set(vertex, self.rounded(&vertices[vertex].point));
            }
            None => self.centre_on(&vertices[vertex].point, vertices),
        }
    }

    #[inline]
    pub fn remove(&mut self, vertex: usize) {
        if vertex.trailing_zeros() >= self.shift {
            self.set(vertex, [VACANT; 3]);
        }
    }

    /// Takes all the landmarks anew, measured from one of the points.
    #[cold]
    pub fn centre_on(&mut self, origin: &Point, vertices: &[Vertex]) {
        let sample = vertices.iter().enumerate().step_by(1 << self.shift);
        let joined =
            sample.filter(|(number, vertex)| *number >= SENTINELS && vertex.corner != Corner::NONE);
        self.origin = *origin;
        self.scales = std::array::from_fn(|at| {
            let offsets = joined.clone().map(|(_, vertex)| (vertex.point[at] - origin[at]).abs());
            1.0 / offsets.fold(f64::MIN_POSITIVE, f64::max)
        });
        for (number, vertex) in joined {
            self.set(number, self.rounded(&vertex.point));
            self.insertions_left += 8;
        }
    }

    /// Approximately the landmark nearest to a point, by the distance of `locate`: the most by
    /// which it is worse in any objective.
    #[inline]
    pub fn nearest(&self, point: &Point) -> Option<usize> {
        let point = self.rounded(point);
        let least = vectorised!(self.level, simd => {
            let mut least = f32x16::splat(simd, VACANT);
            let mut positions = u32x16::from_fn(simd, |lane| lane as u32);
            for Block([x, y, z]) in &self.blocks {
                let distance = (f32x16::load_array_ref(simd, x) - point[0])
                    .max(f32x16::load_array_ref(simd, y) - point[1])
                    .max(f32x16::load_array_ref(simd, z) - point[2]);
                // A distance of 0 would become a subnormal number, which some processors are slow with.
                let bits: u32x16<_> = distance.max(f32::MIN_POSITIVE).bitcast();
                least = least.min((bits & !POSITION_MASK | positions).bitcast::<f32x16<_>>());
                positions += LANES as u32;
            }
            least.reduce_min()
        });
        (least < VACANT / 2.0).then(|| ((least.to_bits() & POSITION_MASK) as usize) << self.shift)
    }
}
