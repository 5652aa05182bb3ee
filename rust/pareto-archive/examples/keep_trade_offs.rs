//! A random search for a light, stiff beam, which keeps its best trade-offs in an archive.

use pareto_archive::{AdaptiveGrid, Archive, ArchiveOptions, Error, Outcome};

struct Beam {
    width: f64,
    height: f64,
}

fn main() -> Result<(), Error> {
    let options = ArchiveOptions::new().maximize([false, true]);
    let mut archive = Archive::with_options(AdaptiveGrid::new(10)?, options)?;

    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..100_000 {
        let beam = Beam { width: 1.0 + 4.0 * random.f64(), height: 1.0 + 9.0 * random.f64() };
        let weight = beam.width * beam.height;
        let stiffness = beam.width * beam.height.powi(3) / 12.0;
        let too_slender = beam.height / beam.width - 4.0;
        archive.add_with(&[weight, stiffness], Some(beam), too_slender)?;
    }

    println!("weight  stiffness  width  height");
    for member in &archive {
        if let (&[weight, stiffness], Some(Beam { width, height })) =
            (&member.point[..], member.payload)
        {
            println!("{weight:6.2} {stiffness:10.2} {width:6.2} {height:7.2}");
        }
    }
    println!(
        "{} of {} offers were infeasible",
        archive.count(Outcome::Infeasible),
        archive.offered()
    );
    Ok(())
}
