//! What the Rust benchmarks share: a workload and a stopwatch.

mod bare_scan;

use std::time::Instant;

/// Points on the unit sphere, row after row. None dominates another.
pub fn front(count: usize, n_objectives: usize, seed: u64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut normal = || {
        let radius = (-2.0 * (1.0 - random.f64()).ln()).sqrt();
        radius * (std::f64::consts::TAU * random.f64()).cos()
    };
    let mut values: Vec<f64> = (0..count * n_objectives).map(|_| normal().abs()).collect();
    for row in values.chunks_exact_mut(n_objectives) {
        let length = row.iter().map(|value| value * value).sum::<f64>().sqrt();
        row.iter_mut().for_each(|value| *value /= length);
    }
    values
}

/// Each call's median seconds over alternating repeats. All must give the same answer.
pub fn race<const N: usize>(calls: [&dyn Fn() -> usize; N]) -> [f64; N] {
    const REPEATS: usize = 5;
    let expected = calls[0]();
    let mut samples = [[0.0; REPEATS]; N];
    for repeat in 0..REPEATS {
        for (call, times) in calls.iter().zip(&mut samples) {
            let (start, mut loops) = (Instant::now(), 0_u32);
            while start.elapsed().as_millis() < 10 {
                assert_eq!(call(), expected, "the answers differ");
                loops += 1;
            }
            times[repeat] = start.elapsed().as_secs_f64() / f64::from(loops);
        }
    }
    samples.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[REPEATS / 2]
    })
}
