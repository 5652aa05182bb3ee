//! Each index and volume algorithm beside its rival, at the sizes around which the choice changes.

use pareto_archive::{AdaptiveGrid, Archive, ArchiveOptions, Options, Points, Tuning, hypervolume};
use pareto_archive_benches::{front, race};

const OFFERS: usize = 50_000;

fn main() {
    indexes();
    volumes();
}

fn volumes() {
    println!("objectives rows corners_us limit_sets_us");
    for n_objectives in [5, 6, 8, 10, 12] {
        for rows in [8, 14, 20, 28, 36, 48] {
            let (values, reference) = (front(rows, n_objectives, 1), vec![1.1; n_objectives]);
            let run = |method: &str| {
                let options = Options::new().tuning(Tuning::default().force(method).unwrap());
                let points = Points::new(&values, n_objectives).unwrap();
                (hypervolume(points, &reference, &options).unwrap() * 1e6) as usize
            };
            let [corners, limit_sets] =
                race([&|| run("corners"), &|| run("limit-sets")]).map(|t| t * 1e6);
            println!("{n_objectives} {rows} {corners:.0} {limit_sets:.0}");
        }
    }
}

fn indexes() {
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
