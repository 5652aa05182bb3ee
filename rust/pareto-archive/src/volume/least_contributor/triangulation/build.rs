//! Joining many points at once, by one sweep up the third objective, in O(n log n).
//!
//! The sweep keeps the staircase that the points so far form in the first two objectives. A point
//! closes each inner corner of the staircase that it lies below, and each such corner is a triangle.
//! The sentinel of the third objective comes last, and closes all that are left.

use super::{Corner, Triangulation};
use crate::support::sorted_list::SortedList;
use crate::support::{Error, Interrupt};

/// By the first objective: a vertex, and the corner that faces its edge to the one before.
type SweepLine = SortedList<f64, (u32, Corner)>;

impl Triangulation {
    /// Joins stored vertices to a triangulation that has none yet.
    pub fn join_all(
        &mut self,
        vertices: impl Iterator<Item = usize>,
        interrupt: &Interrupt,
    ) -> Result<(), Error> {
        let mut order: Vec<(f64, u32)> =
            vertices.map(|at| (self.point(at)[2], at as u32)).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut staircase = SweepLine::default();
        for (x, sentinel) in [(f64::NEG_INFINITY, 1), (f64::INFINITY, 0)] {
            staircase.insert(staircase.seek(x), x, (sentinel, Corner::NONE));
        }
        self.spare_triangles.push(self.vertices[0].corner);
        let mut pacer = interrupt.pacer();
        for &(_, vertex) in &order {
            pacer.advance(16)?;
            self.arrivals += 1;
            self.vertices[vertex as usize].arrival = self.arrivals;
            self.close_corners(vertex, &mut staircase);
        }
        let [first, last] = self.close_corners(2, &mut staircase);
        self.connect(first, Corner::NONE);
        self.connect(last, Corner::NONE);
        if let Some(&(_, vertex)) = order.first() {
            self.landmarks.centre_on(&self.vertices[vertex as usize].point, &self.vertices);
        }
        Ok(())
    }

    /// Puts a vertex on the staircase, and returns the corners that face its two edges there.
    fn close_corners(&mut self, vertex: u32, staircase: &mut SweepLine) -> [Corner; 2] {
        let [x, y, _] = *self.point(vertex as usize);
        let mut place = staircase.seek(x.next_up());
        let (mut first, mut last) = (Corner::NONE, Corner::NONE);
        let mut left = staircase.before(place).map_or(1, |step| step.1.0);
        while let Some((right_x, (right, below))) = staircase.get(place) {
            let triangle = self.new_triangle().of_objective(0);
            self.set_vertex(triangle, right);
            self.set_vertex(triangle.next(), left);
            self.set_vertex(triangle.previous(), vertex);
            self.connect(triangle.previous(), below);
            self.connect(triangle, last);
            (first, last) = (if first == Corner::NONE { triangle } else { first }, triangle.next());
            if self.point(right as usize)[1] <= y {
                staircase.replace(place, right_x, (right, last));
                break;
            }
            (left, place) = (right, staircase.remove(place));
        }
        staircase.insert(place, x, (vertex, first));
        [first, last]
    }
}
