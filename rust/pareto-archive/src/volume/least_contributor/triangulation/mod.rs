//! The neighbours of each of some mutually nondominated points in three objectives.
//!
//! The region that no point dominates is the union of what lies below its *local upper bounds*.
//! Each bound takes its value in each objective from one point, and these triples are the triangles
//! of a planar triangulation (Bayer, Peeva and Sturmfels, *Monomial Resolutions*, 1998). A point
//! has six neighbours on average, and they alone shape the region that only it dominates.
//!
//! It changes as a Delaunay triangulation does. A new point removes the triangles whose bounds lie
//! above it, its *cavity*, and is joined to the cavity's rim (Bowyer, *Computing Dirichlet
//! Tessellations*, 1981). A point that leaves is replaced by triangles among its neighbours. Either
//! change costs as many steps as the point has neighbours.
//!
//! Invariant: corner `k` of a triangle holds the point that sets objective `k` of its bound. Of two
//! equal values the later point's counts as the greater, so no two values tie.

mod build;
mod landmarks;
mod locate;
mod ring;

use fearless_simd::Level;

use crate::support::scalar::higher;
use landmarks::Landmarks;
pub(super) use ring::Ring;

/// With more points, a corner's number could overflow.
pub(super) const MAX_POINTS: usize = 1 << 28;
/// The first vertices are sentinels. Each is infinitely bad in one objective, and infinitely good
/// in the others.
pub(super) const SENTINELS: usize = 3;

pub(super) type Point = [f64; 3];

/// One corner of a triangle: four times the triangle's number, plus the objective that it sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Corner(u32);

impl Corner {
    /// The corner opposite an outer edge. It belongs to triangle 0, a dummy that nothing reads.
    const NONE: Self = Self(0);

    #[inline(always)]
    fn objective(self) -> usize {
        (self.0 as usize & 3).min(2)
    }

    #[inline(always)]
    fn of_objective(self, objective: usize) -> Self {
        Self(self.0 & !3 | objective as u32)
    }

    /// The constant is a table of the next objective after 2, 1 and 0, in two bits each.
    #[inline(always)]
    fn next(self) -> Self {
        Self(self.0 & !3 | 0b00_10_01 >> (2 * (self.0 & 3)) & 3)
    }

    #[inline(always)]
    fn previous(self) -> Self {
        Self(self.0 & !3 | 0b01_00_10 >> (2 * (self.0 & 3)) & 3)
    }
}

/// What is known of one corner.
#[derive(Clone, Copy, Debug, Default)]
struct CornerData {
    vertex: u32,
    /// The corner that faces it across the opposite edge.
    across: Corner,
}

#[derive(Clone, Copy, Debug)]
struct Vertex {
    point: Point,
    /// Its turn in the order of arrival, which breaks ties.
    arrival: u64,
    /// Any one of its corners, or none while it is not in the triangulation.
    corner: Corner,
}

impl Vertex {
    #[inline(always)]
    fn is_below(&self, other: &Self, objective: usize) -> bool {
        let (ours, theirs) = (self.point[objective], other.point[objective]);
        if ours == theirs { self.arrival < other.arrival } else { ours < theirs }
    }
}

/// The triangles that a new point would remove.
#[derive(Clone, Debug, Default)]
pub(super) struct Cavity {
    triangles: Vec<Corner>,
    /// In order around the cavity.
    rim: Vec<Edge>,
    pending: Vec<Corner>,
}

/// An edge of a cavity's rim. With the new point it would form a triangle.
#[derive(Clone, Copy, Debug)]
struct Edge {
    /// The corner inside the cavity that faces it, and that the new point would take.
    facing: Corner,
    /// The vertex at its end.
    to: u32,
    /// The bound of that triangle.
    bound: Point,
}

impl Cavity {
    /// The number of vertices on its rim.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.rim.len()
    }

    #[inline(always)]
    fn edge_after(&self, place: usize) -> &Edge {
        &self.rim[if place + 1 == self.rim.len() { 0 } else { place + 1 }]
    }

    /// The bounds of the two triangles that the new point would share with a vertex on the rim.
    #[inline(always)]
    pub fn bounds_beside(&self, place: usize) -> [&Point; 2] {
        [&self.rim[place].bound, &self.edge_after(place).bound]
    }
}

#[derive(Clone, Debug)]
pub(super) struct Triangulation {
    vertices: Vec<Vertex>,
    /// By corner. Every fourth is unused.
    links: Vec<CornerData>,
    spare_vertices: Vec<u32>,
    spare_triangles: Vec<Corner>,
    /// Scratch space for the triangles that fill a hole.
    clipped: Vec<([usize; 3], usize)>,
    arrivals: u64,
    landmarks: Landmarks,
}

impl Triangulation {
    /// An empty triangulation, with memory reserved for about `count` points.
    pub fn new(count: usize, level: Level) -> Self {
        let sentinel = |objective| Vertex {
            point: std::array::from_fn(|at| {
                f64::INFINITY * if at == objective { 1.0 } else { -1.0 }
            }),
            arrival: 0,
            corner: Corner(4).of_objective(objective),
        };
        let mut vertices = Vec::with_capacity(count + SENTINELS + 1);
        vertices.extend((0..SENTINELS).map(sentinel));
        let mut links = Vec::with_capacity(8 * (count + 32));
        links.extend(
            [0, 0, 0, 0, 0, 1, 2, 0].map(|vertex| CornerData { vertex, across: Corner::NONE }),
        );
        let (spare_vertices, spare_triangles, clipped) = Default::default();
        let landmarks = Landmarks::new(count, level);
        Self { vertices, links, spare_vertices, spare_triangles, clipped, arrivals: 0, landmarks }
    }

    /// Stores a point, without yet joining it to the others, and returns its vertex.
    #[inline]
    pub fn store(&mut self, point: Point) -> usize {
        let vertex = Vertex { point, arrival: u64::MAX, corner: Corner::NONE };
        let Some(spare) = self.spare_vertices.pop() else {
            self.vertices.push(vertex);
            return self.vertices.len() - 1;
        };
        self.vertices[spare as usize] = vertex;
        spare as usize
    }

    /// Frees a vertex that is not joined.
    #[inline]
    pub fn release(&mut self, vertex: usize) {
        self.spare_vertices.push(vertex as u32);
    }

    #[inline(always)]
    pub fn point(&self, vertex: usize) -> &Point {
        &self.vertices[vertex].point
    }

    #[inline(always)]
    pub fn is_joined(&self, vertex: usize) -> bool {
        self.vertices[vertex].corner != Corner::NONE
    }

    #[inline(always)]
    fn vertex_at(&self, corner: Corner) -> usize {
        self.links[corner.0 as usize].vertex as usize
    }

    #[inline(always)]
    fn across(&self, corner: Corner) -> Corner {
        self.links[corner.0 as usize].across
    }

    /// The same vertex's corner in the next triangle around it.
    #[inline(always)]
    fn turn(&self, corner: Corner) -> Corner {
        self.across(corner.next()).next()
    }

    /// The points that set a triangle's bound, by objective.
    #[inline(always)]
    fn defining_points(&self, corner: Corner) -> [&Point; 3] {
        let links = &self.links[corner.0 as usize & !3..][..3];
        let point = |objective: usize| self.point(links[objective].vertex as usize);
        [point(0), point(1), point(2)]
    }

    /// Finds the cavity of a point that is mutually nondominated with all that are joined.
    /// `visit` is called with the defining points of each of its triangles.
    #[inline(always)]
    pub fn find_cavity(
        &self,
        point: &Point,
        cavity: &mut Cavity,
        mut visit: impl FnMut([&Point; 3]),
    ) {
        let first = self.locate(point);
        visit(self.defining_points(first));
        cavity.rim.clear();
        cavity.triangles.clear();
        cavity.triangles.push(first);
        cavity.pending.extend([first.previous(), first.next(), first]);
        // The cavity holds no vertex, so its triangles form a tree, and none is reached twice.
        while let Some(corner) = cavity.pending.pop() {
            let (objective, to) = (corner.objective(), self.vertex_at(corner.previous()));
            let ends = [self.point(self.vertex_at(corner.next())), self.point(to)];
            if point[objective] >= higher(ends[0][objective], ends[1][objective]) {
                let highest = |at: usize| higher(point[at], higher(ends[0][at], ends[1][at]));
                let bound = [highest(0), highest(1), highest(2)];
                cavity.rim.push(Edge { facing: corner, to: to as u32, bound });
            } else {
                let inner = self.across(corner);
                visit(self.defining_points(inner));
                cavity.triangles.push(inner);
                cavity.pending.extend([inner.previous(), inner.next()]);
            }
        }
    }

    /// The vertex at a place on a cavity's rim. It may be a sentinel.
    #[inline(always)]
    pub fn rim_vertex(&self, cavity: &Cavity, place: usize) -> usize {
        cavity.rim[place].to as usize
    }

    /// Joins a stored vertex to the rim of its cavity.
    pub fn join(&mut self, vertex: usize, cavity: &Cavity) {
        self.arrivals += 1;
        self.vertices[vertex].arrival = self.arrivals;
        let (mut first, mut last) = (Corner::NONE, Corner::NONE);
        let mut from = cavity.rim[cavity.len() - 1].to;
        for &Edge { facing, to, .. } in &cavity.rim {
            let new = self.new_triangle().of_objective(facing.objective());
            self.set_vertex(new, vertex as u32);
            self.set_vertex(new.next(), std::mem::replace(&mut from, to));
            self.set_vertex(new.previous(), to);
            self.connect(new, self.across(facing));
            self.connect(new.previous(), last.next());
            (first, last) = (if first == Corner::NONE { new } else { first }, new);
        }
        self.connect(first.previous(), last.next());
        self.spare_triangles.extend_from_slice(&cavity.triangles);
        self.landmarks.insert(vertex, &self.vertices);
    }

    #[inline(always)]
    fn new_triangle(&mut self) -> Corner {
        self.spare_triangles.pop().unwrap_or_else(|| {
            self.links.extend([CornerData::default(); 4]);
            Corner(self.links.len() as u32 - 4)
        })
    }

    #[inline(always)]
    fn set_vertex(&mut self, corner: Corner, vertex: u32) {
        self.links[corner.0 as usize].vertex = vertex;
        self.vertices[vertex as usize].corner = corner;
    }

    /// Records that two corners face each other across an edge.
    #[inline(always)]
    fn connect(&mut self, a: Corner, b: Corner) {
        self.links[a.0 as usize].across = b;
        self.links[b.0 as usize].across = a;
    }

    /// Whether the triangles of every joined vertex fit together, and set their bounds rightly.
    pub fn is_consistent(&self) -> bool {
        let is_sound = |corner: Corner| {
            let (other, own) = (self.across(corner), &self.vertices[self.vertex_at(corner)]);
            let is_set_here = [corner.next(), corner.previous()]
                .iter()
                .all(|&side| self.vertices[self.vertex_at(side)].is_below(own, corner.objective()));
            is_set_here
                && (other == Corner::NONE
                    || self.across(other) == corner
                        && self.vertex_at(other.next()) == self.vertex_at(corner.previous()))
        };
        let joined = || (SENTINELS..self.vertices.len()).filter(|&vertex| self.is_joined(vertex));
        let is_whole = |vertex: usize| {
            let first = self.vertices[vertex].corner;
            std::iter::successors(Some(first), |&at| Some(self.turn(at)).filter(|&at| at != first))
                .all(|corner| self.vertex_at(corner) == vertex && is_sound(corner))
        };
        joined().all(is_whole)
            && self.links.len() / 4 - self.spare_triangles.len() == 2 * joined().count() + 2
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Interrupt;

    /// A bound is right if no point is strictly below it. The count then shows that none is missing.
    fn assert_right(triangulation: &Triangulation, joined: &[usize]) {
        assert!(triangulation.is_consistent());
        for &vertex in joined {
            let corner = triangulation.vertices[vertex].corner;
            let definer = |objective| {
                &triangulation.vertices[triangulation.vertex_at(corner.of_objective(objective))]
            };
            let is_below =
                |&at: &usize| (0..3).all(|k| triangulation.vertices[at].is_below(definer(k), k));
            assert!(!joined.iter().any(is_below));
        }
    }

    #[test]
    fn points_with_many_ties_join_and_leave() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut points: Vec<Point> = (0..12)
            .flat_map(|x| (0..12 - x).map(move |y| [x, y, 11 - x - y].map(f64::from)))
            .collect();
        random.shuffle(&mut points);
        // Planning for many points leaves few landmarks, so that the walks are long.
        let mut triangulation = Triangulation::new(100_000, Level::new());
        let (mut cavity, mut ring, mut joined) = (Cavity::default(), Ring::default(), Vec::new());
        joined.extend(points.drain(..30).map(|point| triangulation.store(point)));
        triangulation.join_all(joined.iter().copied(), &Interrupt::default()).unwrap();
        assert_right(&triangulation, &joined);
        for point in points {
            joined.push(triangulation.store(point));
            triangulation.find_cavity(&point, &mut cavity, |_| {});
            triangulation.join(joined[joined.len() - 1], &cavity);
            assert_right(&triangulation, &joined);
        }
        while let Some(vertex) =
            (!joined.is_empty()).then(|| joined.remove(random.usize(..joined.len())))
        {
            triangulation.detach(vertex, &mut ring);
            assert_right(&triangulation, &joined);
        }
    }
}
