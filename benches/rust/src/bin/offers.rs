//! One offer after another, as `benches/languages` makes them from C++ and Fortran.
//!
//! Its arguments are a file of doubles, the number of objectives, a rule, its capacity or 0, and
//! `payloads` or `plain`. It prints the least processor seconds for an offer, and the sum of the ids.

use std::ffi::c_long;

use pareto_archive::{Archive, Error, Fields, rule_from_settings};

const REPEATS: usize = 3;

unsafe extern "C" {
    /// Processor time, which POSIX counts in microseconds.
    safe fn clock() -> c_long;
}

fn main() -> Result<(), Error> {
    let [_, path, width, name, capacity, kind] = &std::env::args().collect::<Vec<_>>()[..] else {
        panic!("five arguments are needed");
    };
    let bytes = std::fs::read(path)?;
    let values: Vec<f64> = bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect();
    let points = values.chunks_exact(width.parse().unwrap());
    let capacity = Some(capacity.parse::<u64>().unwrap()).filter(|&capacity| capacity > 0);
    let settings = Fields::new().with("name", name.as_str()).with_some("capacity", capacity);
    let (mut least, mut sum) = (c_long::MAX, 0);
    for _ in 0..REPEATS {
        let mut archive = Archive::new(rule_from_settings(&settings)?);
        let start = clock();
        if kind == "payloads" {
            for (row, point) in points.clone().enumerate() {
                archive.add_with(point, Some(row), 0.0)?;
            }
        } else {
            for point in points.clone() {
                archive.add(point)?;
            }
        }
        least = least.min(clock() - start);
        sum = archive.ids().iter().sum::<u64>();
    }
    println!("{:e} {sum}", least as f64 / 1e6 / points.len() as f64);
    Ok(())
}
