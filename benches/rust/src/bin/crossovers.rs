//! The flat index beside the large one, at the sizes around which an archive changes over.

use pareto_archive::{AdaptiveGrid, Archive, ArchiveOptions, Points, Tuning};
use pareto_archive_benches::{front, race};

const OFFERS: usize = 50_000;

fn main() {
    println!("objectives members flat_ns large_ns");
    for n_objectives in [2, 3, 5, 8] {
        let values = front(OFFERS, n_objectives, 1);
        for members in [64, 128, 256, 512, 1024, 2048] {
            let run = |index: &str| {
                let options = ArchiveOptions::new().tuning(Tuning::default().force(index).unwrap());
                let rule = AdaptiveGrid::new(members).unwrap();
                let mut archive: Archive = Archive::with_options(rule, options).unwrap();
                archive.extend(Points::new(&values, n_objectives).unwrap()).unwrap();
                archive.evicted().len()
            };
            let [flat, large] =
                race([&|| run("flat"), &|| run("staircase")]).map(|t| t * 1e9 / OFFERS as f64);
            println!("{n_objectives} {members} {flat:.0} {large:.0}");
        }
    }
}
