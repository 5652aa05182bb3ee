//! Finding one triangle whose bound lies above a new point, by a jump and then a walk.
//!
//! A member's *distance* from the point is the most by which it is worse in any objective. The
//! nearest member always has such a triangle, and every other member has a nearer neighbour. So a
//! vector scan of a sample finds a near member, and a walk goes on from there. With a sample of
//! about 8√n, both take O(√n) steps, and very short ones (Mücke, Saias and Zhu, *Fast Randomized
//! Point Location Without Preprocessing in Two- and Three-Dimensional Delaunay Triangulations*, 1996).

use super::{Corner, Point, SENTINELS, Triangulation, Vertex};
use crate::support::scalar::higher;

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
                let [x, y, z] = self.defining_points(corner);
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
