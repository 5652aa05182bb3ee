//! A point's neighbours, and the triangles that would take its place.
//!
//! Three of the neighbours are *cuts*: each is worse than the point in just one objective. Between
//! two cuts, the neighbours are worse in both of those objectives, and form a staircase in them.
//! A sweep up the third objective meets the staircases of x and z and of y and z in order, and each
//! point of these clips corners off one end of the staircase of x and y. Every clipped corner is a
//! triangle, so a ring of `d` neighbours takes `d - 2` steps.

use super::{Cavity, Corner, Point, Triangulation, Vertex};

/// The neighbours in order: the cut in z, on to the cut in x, to the cut in y, and to the first again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ring {
    /// Each neighbour, with the point's corner in the triangle that it shares with the next one.
    entries: Vec<(u32, Corner)>,
    /// Where the cut in each objective is. The ring begins at the last of these.
    cuts: [usize; 3],
    len: usize,
}

impl Ring {
    /// Sentinels included.
    #[inline(always)]
    pub fn neighbours(&self) -> impl Iterator<Item = usize> {
        self.entries[..self.len].iter().map(|entry| entry.0 as usize)
    }

    #[inline(always)]
    pub fn cut(&self, objective: usize) -> usize {
        self.entries[self.cuts[objective]].0 as usize
    }

    /// Calls `visit` for each triangle that would fill the ring, with the places of its three
    /// vertices, and the objective of the vertex that it clips off.
    #[inline(always)]
    fn sweep(&self, vertices: &[Vertex], mut visit: impl FnMut([usize; 3], usize)) {
        let at = |place: usize| &vertices[self.entries[place].0 as usize];
        // The staircase of x and y runs from `x_end`, through `inner`, to `y_end`.
        let [mut x_end, mut y_end, _] = self.cuts;
        let mut inner = x_end + 1..y_end;
        let (mut x_next, mut y_next) = (x_end - 1, y_end + 1);
        for _ in 2..self.len {
            if at(x_next).is_below(at(y_next), 2) {
                let beside = if inner.is_empty() { y_end } else { inner.start };
                visit([x_end, beside, x_next], 0);
                if !inner.is_empty() && at(x_next).is_below(at(beside), 0) {
                    (x_end, inner.start) = (beside, beside + 1);
                } else {
                    (x_end, x_next) = (x_next, x_next - 1);
                }
            } else {
                let beside = if inner.is_empty() { x_end } else { inner.end - 1 };
                visit([beside, y_end, y_next], 1);
                if !inner.is_empty() && at(y_next).is_below(at(beside), 1) {
                    (y_end, inner.end) = (beside, beside);
                } else {
                    (y_end, y_next) = (y_next, y_next + 1);
                }
            }
        }
    }
}

impl Triangulation {
    /// Finds the neighbours of a joined vertex.
    #[inline]
    pub fn find_ring(&self, vertex: usize, ring: &mut Ring) {
        let first = self.vertices[vertex].corner;
        let last = self.across(first.previous()).previous();
        self.walk_ring(self.vertex_at(first.next()), first, last, ring);
    }

    /// Finds the neighbours that a vertex on a cavity's rim would have once `newcomer` had joined.
    #[inline]
    pub fn find_ring_beside(
        &self,
        newcomer: usize,
        cavity: &Cavity,
        place: usize,
        ring: &mut Ring,
    ) {
        let (first, last) = (cavity.rim[place].facing, cavity.edge_after(place).facing);
        self.walk_ring(newcomer, first.previous(), last.next(), ring);
    }

    #[inline(always)]
    fn walk_ring(&self, first_neighbour: usize, first: Corner, last: Corner, ring: &mut Ring) {
        // Around a point, the objective that it sets changes just at its three cuts. The last place
        // of `starts` takes the writes for all other neighbours, which saves a branch.
        let (mut starts, mut corner) = ([0; 4], first);
        ring.entries.clear();
        ring.entries.push((first_neighbour as u32, first));
        loop {
            let before = corner.objective();
            corner = self.turn(corner);
            let objective = corner.objective();
            starts[if objective == before { 3 } else { objective }] = ring.entries.len();
            ring.entries.push((self.vertex_at(corner.next()) as u32, corner));
            if corner == last {
                break;
            }
        }
        let (len, begin) = (ring.entries.len(), starts[1]);
        let onwards = |place: usize| if place < begin { place + len } else { place };
        (ring.cuts, ring.len) = ([onwards(starts[2]), onwards(starts[0]), begin], len);
        ring.entries.extend_from_within(..=begin);
    }

    /// Calls `visit` with the defining points of each triangle that would take the place of a ring's point.
    #[inline(always)]
    pub fn visit_hole(&self, ring: &Ring, mut visit: impl FnMut([&Point; 3])) {
        let point = |place: usize| self.point(ring.entries[place].0 as usize);
        ring.sweep(
            &self.vertices,
            #[inline(always)]
            |[x, y, z], _| visit([point(x), point(y), point(z)]),
        );
    }

    /// Takes a vertex out of the triangulation, and leaves its former neighbours in `ring`.
    pub fn detach(&mut self, vertex: usize, ring: &mut Ring) {
        self.find_ring(vertex, ring);
        let mut clipped = std::mem::take(&mut self.clipped);
        clipped.clear();
        ring.sweep(&self.vertices, |places, ear| clipped.push((places, ear)));
        // From here on, an entry holds the corner outside the hole's edge that starts at it.
        for entry in &mut ring.entries[ring.cuts[2]..][..ring.len] {
            self.spare_triangles.push(entry.1);
            entry.1 = self.across(entry.1);
        }
        let mut last = Corner::NONE;
        for &(places, ear) in &clipped {
            last = self.new_triangle().of_objective(ear);
            for (objective, place) in places.into_iter().enumerate() {
                self.set_vertex(last.of_objective(objective), ring.entries[place].0);
            }
            let before = places[last.previous().objective()];
            self.connect(last.next(), ring.entries[before].1);
            self.connect(last.previous(), ring.entries[places[ear]].1);
            ring.entries[before].1 = last;
        }
        // The last triangle fills the hole, and its third edge starts at the cut in z.
        self.connect(last, ring.entries[ring.cuts[2]].1);
        self.clipped = clipped;
        self.vertices[vertex].corner = Corner::NONE;
        self.landmarks.remove(vertex);
    }
}
