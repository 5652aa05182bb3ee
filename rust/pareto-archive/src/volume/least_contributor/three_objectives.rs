//! Contributions in three objectives, from each member's neighbours in a triangulation.
//!
//! The region that only one point dominates is tiled by one box for each triangle that it hides
//! (Lacour, Klamroth and Fonseca, *A Box Decomposition Algorithm to Compute the Hypervolume
//! Indicator*, 2017). An offer takes volume only from its own neighbours, and a member that leaves
//! gives volume only to its own. So a contest costs the search for the offer's place, and O(log n)
//! for each of about a dozen neighbours.
//!
//! Invariant: every member inside the reference is joined to the triangulation.

use super::lazy::Geometry;
use super::margins::{SLACK, reduced};
use super::ranking::{Accuracy, Ranking};
use super::triangulation::{Cavity, Point, Ring, SENTINELS, Triangulation};
use super::units::Units;
use crate::points::dominance::is_inside;
use crate::support::blocks::Blocks;
use crate::support::scalar::{higher, lower};
use crate::support::{Error, Interrupt, Sum, Tuning};
use crate::volume::Exclusive;

/// A point's position is the number of its vertex.
#[derive(Clone, Debug)]
pub(super) struct ThreeObjectives {
    triangulation: Triangulation,
    scaled: ScaledReference,
    /// The upper corner of each point's exclusive region, when that was last measured.
    upper_corners: Vec<Point>,
    /// The cavity and the ring that were found last.
    cavity: Cavity,
    ring: Ring,
    exclusive: Exclusive,
    rows: Blocks,
}

/// The reference, and the factor by which each objective is scaled.
#[derive(Clone, Copy, Debug)]
struct ScaledReference {
    reference: Point,
    scales: Point,
}

fn triple(values: &[f64]) -> Point {
    [values[0], values[1], values[2]]
}

impl ScaledReference {
    #[inline(always)]
    fn contains(&self, point: &Point) -> bool {
        is_inside(point, &self.reference)
    }

    #[inline(always)]
    fn volume(&self, low: Point, high: Point) -> f64 {
        let side = |at: usize| higher(high[at] - low[at], 0.0) * self.scales[at];
        side(0) * side(1) * side(2)
    }

    #[inline(always)]
    fn clipped(&self, high: Point) -> Point {
        let [x, y, z] = self.reference;
        [lower(high[0], x), lower(high[1], y), lower(high[2], z)]
    }

    /// The volume that a point alone dominates in the box of one triangle that it hides.
    #[inline(always)]
    fn share(&self, point: &Point, [x, y, z]: [&Point; 3]) -> f64 {
        let low = [point[0], higher(point[1], x[1]), higher(point[2], higher(x[2], y[2]))];
        self.volume(low, self.clipped([x[0], y[1], z[2]]))
    }

    fn point(&self, point: &Point) -> Point {
        std::array::from_fn(|at| point[at] * self.scales[at] + 0.0)
    }
}

impl ThreeObjectives {
    pub fn new(count: usize, reference: &[f64], units: &Units, tuning: Tuning) -> Self {
        Self {
            triangulation: Triangulation::new(count, tuning.level),
            scaled: ScaledReference { reference: triple(reference), scales: triple(&units.scales) },
            upper_corners: Vec::new(),
            cavity: Cavity::default(),
            ring: Ring::default(),
            exclusive: Exclusive::new(tuning),
            rows: Blocks::new(3),
        }
    }

    /// The contribution of the vertex whose ring was found last.
    #[inline]
    fn ring_volume(&self, vertex: usize) -> f64 {
        let (point, mut sum) = (self.triangulation.point(vertex), Sum::default());
        self.triangulation.visit_hole(
            &self.ring,
            #[inline(always)]
            |definers| sum.add(self.scaled.share(point, definers)),
        );
        sum.value()
    }

    /// A lower bound on the contribution that a member would keep beside a newcomer. The member is
    /// at `place` on the rim of the newcomer's cavity.
    ///
    /// The region that both dominate starts at the worse of their values. Each of their two common
    /// neighbours bounds it in one objective, and the member's own upper corner bounds it in the
    /// third.
    #[inline(always)]
    fn bound_beside(&self, place: usize, newcomer: usize, ranking: &Ranking) -> f64 {
        let vertex = self.triangulation.rim_vertex(&self.cavity, place);
        let (own, other) = (self.triangulation.point(vertex), self.triangulation.point(newcomer));
        let ([left, right], upper) =
            (self.cavity.bounds_beside(place), &self.upper_corners[vertex]);
        let side = |at: usize| {
            let (low, cut) = (higher(own[at], other[at]), higher(left[at], right[at]));
            let high = lower(upper[at], if cut > low { cut } else { f64::INFINITY });
            higher(high - low, 0.0) * self.scaled.scales[at]
        };
        reduced(ranking.bound(vertex), side(0) * side(1) * side(2) * (1.0 + SLACK))
    }
}

impl Geometry for ThreeObjectives {
    #[inline]
    fn store(&mut self, point: &[f64]) -> usize {
        let vertex = self.triangulation.store(triple(point));
        self.upper_corners.resize(self.upper_corners.len().max(vertex + 1), [0.0; 3]);
        self.upper_corners[vertex] = triple(point);
        vertex
    }

    fn join_all(&mut self, vertices: &[usize], interrupt: &Interrupt) -> Result<(), Error> {
        let mut inside = vertices.to_vec();
        inside.retain(|&vertex| self.scaled.contains(self.triangulation.point(vertex)));
        self.triangulation.join_all(inside.into_iter(), interrupt)
    }

    #[inline]
    fn measure_offer(&mut self, offer: usize, _: &Interrupt) -> Result<f64, Error> {
        let (point, mut sum) = (self.triangulation.point(offer), Sum::default());
        self.triangulation.find_cavity(
            point,
            &mut self.cavity,
            #[inline(always)]
            |definers| sum.add(self.scaled.share(point, definers)),
        );
        Ok(sum.value())
    }

    #[inline]
    fn may_lower(
        &mut self,
        offer: usize,
        limit: f64,
        ranking: &mut Ranking,
        interrupt: &Interrupt,
    ) -> Result<bool, Error> {
        for place in 0..self.cavity.len() {
            let vertex = self.triangulation.rim_vertex(&self.cavity, place);
            if vertex < SENTINELS || self.bound_beside(place, offer, ranking) >= limit {
                continue;
            }
            if ranking.accuracy(vertex) == Accuracy::Bound {
                ranking.set_close(vertex, self.closely(vertex, interrupt)?);
                if self.bound_beside(place, offer, ranking) >= limit {
                    continue;
                }
            }
            self.triangulation.find_ring_beside(offer, &self.cavity, place, &mut self.ring);
            if self.ring_volume(vertex) * (1.0 - SLACK) < limit {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn join_offer(&mut self, offer: usize, ranking: &mut Ranking) -> bool {
        let mut upper = *self.triangulation.point(offer);
        for place in 0..self.cavity.len() {
            let [bound, _] = self.cavity.bounds_beside(place);
            (0..3).for_each(|at| upper[at] = higher(upper[at], bound[at]));
            let vertex = self.triangulation.rim_vertex(&self.cavity, place);
            if vertex >= SENTINELS {
                ranking.set(vertex, self.bound_beside(place, offer, ranking), Accuracy::Bound);
            }
        }
        self.upper_corners[offer] = self.scaled.clipped(upper);
        self.triangulation.join(offer, &self.cavity);
        true
    }

    fn join(&mut self, vertex: usize, ranking: &mut Ranking) {
        let point = self.triangulation.point(vertex);
        if !self.triangulation.is_joined(vertex) && self.scaled.contains(point) {
            self.triangulation.find_cavity(point, &mut self.cavity, |_| {});
            self.join_offer(vertex, ranking);
        }
    }

    #[inline]
    fn discard(&mut self, vertex: usize, ranking: &mut Ranking) {
        if self.triangulation.is_joined(vertex) {
            self.triangulation.detach(vertex, &mut self.ring);
            self.ring.neighbours().for_each(|neighbour| ranking.outdate(neighbour));
        }
        self.triangulation.release(vertex);
    }

    fn move_reference(
        &mut self,
        reference: &[f64],
        vertices: impl Iterator<Item = usize>,
        ranking: &mut Ranking,
    ) {
        let (old, new) = (self.scaled.reference, triple(reference));
        self.scaled.reference = new;
        for vertex in vertices {
            let upper = self.upper_corners[vertex];
            if (0..3).any(|at| old[at] != new[at] && upper[at] >= lower(old[at], new[at])) {
                ranking.set(vertex, 0.0, Accuracy::Bound);
            }
            self.join(vertex, ranking);
        }
    }

    fn closely(&mut self, vertex: usize, _: &Interrupt) -> Result<f64, Error> {
        if !self.scaled.contains(self.triangulation.point(vertex)) {
            self.upper_corners[vertex] = *self.triangulation.point(vertex);
            return Ok(0.0);
        }
        self.triangulation.find_ring(vertex, &mut self.ring);
        let cut = |at: usize| self.triangulation.point(self.ring.cut(at))[at];
        self.upper_corners[vertex] = self.scaled.clipped([cut(0), cut(1), cut(2)]);
        Ok(self.ring_volume(vertex))
    }

    /// The triangles depend on the order of arrival wherever values tie, and so does the rounding
    /// of their sum. The general method depends on the points alone.
    fn exactly(&mut self, vertex: usize, interrupt: &Interrupt) -> Result<f64, Error> {
        if !self.scaled.contains(self.triangulation.point(vertex)) {
            return Ok(0.0);
        }
        self.triangulation.find_ring(vertex, &mut self.ring);
        self.rows.refill(&[], 3);
        for (row, neighbour) in self.ring.neighbours().filter(|&at| at >= SENTINELS).enumerate() {
            self.rows.put(row, &self.scaled.point(self.triangulation.point(neighbour)));
        }
        let point = self.scaled.point(self.triangulation.point(vertex));
        let reference = self.scaled.point(&self.scaled.reference);
        self.exclusive.volume(&point, None, &self.rows, &reference, interrupt)
    }

    fn holds(&self, vertex: usize, point: &[f64]) -> bool {
        self.triangulation.point(vertex) == point
    }

    fn is_consistent(&self) -> bool {
        self.triangulation.is_consistent()
    }
}
