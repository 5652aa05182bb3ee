//! `Unbounded` beside the crates `pareto_front` and `pare`.
//!
//! Prints the objectives, the members, and the seconds for an offer: ours, then each peer's.

use pareto_archive::{Archive, Unbounded};
use pareto_archive_benches::{front, race};
use pareto_front::{Dominate, ParetoFront};

struct Point<const K: usize>([f64; K]);

impl<const K: usize> Dominate for Point<K> {
    fn dominate(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a <= b) && self.0 != other.0
    }
}

/// The stream keeps the archive at `members`: each round shrinks every point a little, so that it
/// replaces its own last version, and then offers a dominated one.
fn stream<const K: usize>(members: usize) -> Vec<[f64; K]> {
    let points = front(members, K, 1);
    let rounds = (4000 / members).max(2);
    let scales = (0..rounds).flat_map(|round| [1.0 - round as f64 * 1e-15, 1.01]);
    let rows = points.as_chunks::<K>().0;
    scales.flat_map(|scale| rows.iter().map(move |row| row.map(|value| value * scale))).collect()
}

fn compare<const K: usize>(shape: &str, members: usize, offers: &[[f64; K]]) {
    let ours = || {
        let mut archive: Archive = Archive::new(Unbounded);
        offers.iter().for_each(|offer| _ = archive.add(offer));
        archive.len()
    };
    let pareto_front =
        || offers.iter().map(|&offer| Point(offer)).collect::<ParetoFront<_>>().len();
    let pare = || {
        let mut frontier =
            pare::ParetoFrontier::new(vec![pare::Direction::Minimize; K]).with_eps(0.0);
        offers.iter().for_each(|offer| _ = frontier.push(offer.to_vec(), ()));
        frontier.len()
    };
    let [ours, pareto_front, pare] =
        race([&ours, &pareto_front, &pare]).map(|t| t / offers.len() as f64);
    println!("{shape} {K} {members} {ours:e} {pareto_front:e} {pare:e}");
}

fn sizes<const K: usize>() {
    for members in [10, 30, 100, 1000] {
        compare("front", members, front(members, K, 1).as_chunks::<K>().0);
        compare("steady", members, &stream::<K>(members));
    }
}

fn main() {
    sizes::<2>();
    sizes::<3>();
    sizes::<5>();
}
