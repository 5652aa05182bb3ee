//! Random operations on every rule, and damaged files for the loader, with the self-checks on.
//!
//! Each test runs a fixed set of seeds. With `FUZZ_SECONDS` set it goes on through fresh ones, and
//! `FUZZ_SEED` repeats one.
#![cfg(feature = "serde")]

use std::panic::catch_unwind;
use std::time::Instant;

use fastrand::Rng;
use pareto_archive::{
    Archive, ArchiveOptions, Fields, Indicator, OnInvalid, Options, Points, Reduce, Tuning,
    is_nondominated, rule_from_settings,
};
use serde_json::{Value, json};

const EXTREMES: [f64; 12] = [
    0.0,
    -0.0,
    5e-324,
    1e-300,
    1e-20,
    1e20,
    1e100,
    1e300,
    f64::MAX,
    f64::INFINITY,
    f64::NAN,
    9007199254740992.0,
];

fn for_seeds(quick: u64, case: fn(&mut Rng)) {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let (start, seconds) = (Instant::now(), setting("FUZZ_SECONDS"));
    let seeds = match (setting("FUZZ_SEED"), seconds) {
        (Some(seed), _) => seed..seed + 1,
        (None, Some(_)) => fastrand::u64(..1 << 60)..u64::MAX,
        (None, None) => 0..quick,
    };
    let in_time = |_: &u64| seconds.is_none_or(|limit| start.elapsed().as_secs() < limit);
    let cases = seeds.take_while(in_time).map(|seed| {
        assert!(catch_unwind(|| case(&mut Rng::with_seed(seed))).is_ok(), "FUZZ_SEED={seed}");
    });
    println!("{} cases", cases.count());
}

/// Points near a plane, on a scale and with a share of ties and extreme values of its own.
struct Source {
    n_objectives: usize,
    scale: f64,
    offset: f64,
    levels: Option<f64>,
    noise: f64,
    extreme_share: f64,
}

impl Source {
    fn new(random: &mut Rng, n_objectives: usize) -> Self {
        let mut pick = |values: &[f64]| *random.choice(values).unwrap();
        Self {
            n_objectives,
            scale: pick(&[1.0, 1.0, 1.0, 64.0, 1e-9, 1e-170, 1e-320, 1e25, 1e150]),
            offset: pick(&[0.0, 0.0, 0.01, -0.5, 1e12]),
            levels: Some(pick(&[0.0, 0.0, 4.0, 10.0, 64.0])).filter(|&levels| levels > 0.0),
            noise: pick(&[0.0, 0.0, 0.01, 0.3]),
            extreme_share: pick(&[0.0, 0.0, 0.01, 0.2]),
        }
    }

    fn point(&self, random: &mut Rng) -> Vec<f64> {
        let shares: Vec<f64> = (0..self.n_objectives).map(|_| random.f64() + 1e-9).collect();
        let total: f64 = shares.iter().sum();
        let value = |share: f64| {
            if random.f64() < self.extreme_share {
                return random.choice(EXTREMES).unwrap() * if random.bool() { 1.0 } else { -1.0 };
            }
            let value = share / total + self.noise * random.f64();
            (self.levels.map_or(value, |n| (value * n).round() / n) + self.offset) * self.scale
        };
        shares.into_iter().map(value).collect()
    }

    fn corner(&self, at: f64) -> Vec<f64> {
        vec![(at + self.offset) * self.scale; self.n_objectives]
    }
}

fn any_rule(random: &mut Rng, source: &Source) -> Option<Box<dyn Reduce>> {
    let most = if random.u8(..8) == 0 && source.n_objectives < 4 { 500 } else { 24 };
    let capacity = random.usize(1..most);
    let sized = |name: &str| Fields::new().with("name", name).with("capacity", capacity);
    let settings = match random.u8(..15) {
        0 => Fields::new().with("name", "unbounded"),
        1 => sized("bounded"),
        2 => sized("adaptive-grid"),
        3 => sized("adaptive-grid")
            .with("divisions", 1_usize << random.u8(1..30) | random.usize(..2)),
        4 => {
            sized("adaptive-grid").with("low", source.corner(0.1)).with("high", source.corner(0.9))
        }
        5 => sized("hypervolume"),
        6 => sized("hypervolume").with("reference", source.corner(0.5 + random.f64())),
        7 => sized("multi-level-grid"),
        8 => sized("crowding-distance"),
        9 => sized("nearest-neighbor"),
        10 => {
            let quality = |points: Points<'_>| points.values().iter().map(|x| x.sin()).sum();
            return Some(Indicator::new(capacity.min(8), quality).ok()?.into());
        }
        kind @ (13 | 14) => sized("estimated-hypervolume")
            .with("rays", random.usize(1..200))
            .with_some("reference", (kind == 14).then(|| source.corner(0.5 + random.f64()))),
        kind => Fields::new()
            .with("name", if kind == 11 { "epsilon-approximate" } else { "epsilon-pareto" })
            .with("scale", if random.bool() { "additive" } else { "multiplicative" })
            .with_some("within_box", (kind == 12 && random.bool()).then_some("corner"))
            .with_some("capacity", random.bool().then_some(capacity))
            .with_some("epsilon", random.choice([None, Some(0.02), Some(0.02 * source.scale)])?),
    };
    rule_from_settings(&settings).ok()
}

fn any_archive(random: &mut Rng) -> (Archive<Value>, Source) {
    loop {
        let n_objectives = random.choice([1, 2, 2, 2, 3, 3, 3, 4, 5, 7]).unwrap();
        let source = Source::new(random, n_objectives);
        let set = random.choice(Tuning::instruction_sets()).unwrap();
        let index = random.choice(["flat", "staircase", "tree", set]).unwrap();
        let flipped = random.u8(..3) == 0;
        let options = ArchiveOptions::new()
            .maximize((0..n_objectives).map(|_| flipped && random.bool()).collect::<Vec<_>>())
            .seed(random.u64(..))
            .on_invalid(if random.bool() { OnInvalid::Skip } else { OnInvalid::Raise })
            .keep_duplicates(random.bool())
            .tuning(Tuning::default().force(set).unwrap().force(index).unwrap());
        if let Some(Ok(archive)) =
            any_rule(random, &source).map(|rule| Archive::with_options(rule, options))
        {
            return (archive, source);
        }
    }
}

/// One random call. One that is refused must change nothing.
fn operate(archive: &mut Archive<Value>, source: &Source, random: &mut Rng) {
    let before = archive.to_bare_bytes().unwrap();
    let violation = |random: &mut Rng| if random.u8(..50) == 0 { random.f64() } else { 0.0 };
    let result = match random.u8(..40) {
        0 => archive.merge(&archive.clone()).map(drop),
        1 if random.u8(..4) == 0 => return archive.clear(),
        2..6 => archive.remove(random.choice(archive.ids()).unwrap_or(7)).map(drop),
        6..16 => {
            // A damaged file may have any capacity, and volumes in many objectives take long.
            let most_members = if source.n_objectives < 4 { 500 } else { 24 };
            let most = 3 * archive.rule().capacity().unwrap_or(100).min(most_members);
            let rows = random.usize(..most);
            let values: Vec<f64> = (0..rows).flat_map(|_| source.point(random)).collect();
            let violations: Vec<f64> = (0..rows).map(|_| violation(random)).collect();
            let points = Points::new(&values, source.n_objectives).unwrap();
            archive
                .extend_with(points, Some(&mut |row| Some(json!(row))), Some(&violations))
                .map(drop)
        }
        _ => archive.add_with(&source.point(random), Some(json!("x")), violation(random)).map(drop),
    };
    if result.is_err() {
        assert_eq!(archive.to_bare_bytes().unwrap(), before, "{result:?}");
    }
}

fn assert_sound(archive: &Archive<Value>) {
    archive.self_check().unwrap();
    assert!(archive.len() <= archive.rule().capacity().unwrap_or(usize::MAX));
    let values = archive.points();
    let points = Points::new(&values, archive.n_objectives().unwrap_or(0)).unwrap();
    let options = Options::new().maximize(archive.maximized().clone());
    assert!(is_nondominated(points, false, &options).unwrap().into_iter().all(|kept| kept));
    assert!(points.rows().all(|point| archive.contains(point)));
    let held: usize = archive.ids().iter().map(|&id| 1 + archive.duplicates(id).len()).sum();
    assert!(archive.payloads().count() <= held);
    assert!(
        archive.grid().is_none_or(|grid| grid.regions.values().sum::<usize>() == archive.len())
    );
}

#[test]
fn any_operations_keep_the_invariants_and_a_restored_archive_in_step() {
    for_seeds(400, |random| {
        let (mut archive, source) = any_archive(random);
        let mut restored = archive.clone();
        for _ in 0..random.usize(..40) {
            operate(&mut restored, &source, &mut random.clone());
            operate(&mut archive, &source, random);
            assert_sound(&archive);
            assert_eq!(restored.to_bare_bytes().unwrap(), archive.to_bare_bytes().unwrap());
            if let (0, Ok(bytes)) = (random.u8(..6), archive.to_bytes()) {
                restored = Archive::from_bytes(&bytes).unwrap();
            }
        }
    });
}

fn damage(value: &mut Value, random: &mut Rng) {
    let deeper = random.u8(..8) > 0;
    match value {
        Value::Object(fields) if !fields.is_empty() => {
            let name = random.choice(fields.keys()).unwrap().clone();
            if deeper { damage(&mut fields[&name], random) } else { _ = fields.remove(&name) }
        }
        Value::Array(items) if !items.is_empty() => {
            let (at, other) = (random.usize(..items.len()), random.usize(..items.len()));
            match random.u8(..8) {
                0 => _ = items.remove(at),
                1 => items.insert(at, items[other].clone()),
                2 => items.swap(at, other),
                _ => damage(&mut items[at], random),
            }
        }
        _ => {
            let nearby = value
                .as_f64()
                .map_or(json!([]), |number| json!(number * (random.f64() * 4.0 - 1.0)));
            let extreme =
                json!(random.choice(EXTREMES).unwrap() * random.choice([1.0, -1.0]).unwrap());
            let count = json!(u64::MAX >> random.u8(..64));
            let others =
                [json!("inf"), json!("-inf"), json!(null), json!(true), json!([1.0, "inf"])];
            let small = json!(random.u8(..4));
            let usual = random.choice([nearby, extreme, count, small]).unwrap();
            *value = if deeper { usual } else { random.choice(others).unwrap() };
        }
    }
}

#[test]
fn a_damaged_file_is_refused_or_gives_a_sound_archive() {
    for_seeds(150, |random| {
        let (mut archive, source) = any_archive(random);
        (0..random.usize(..12)).for_each(|_| operate(&mut archive, &source, random));
        let (Ok(whole), Ok(bytes)) = (serde_json::to_value(&archive), archive.to_bytes()) else {
            return;
        };
        for _ in 0..40 {
            let mut edited = bytes.clone();
            let at = random.usize(..edited.len());
            if random.bool() {
                edited.truncate(at)
            } else {
                edited[at] ^= random.u8(1..)
            }
            assert!(Archive::<Value>::from_bytes(&edited).is_err());

            // With a checksum that matches, the damage reaches the checks behind it.
            let mut body = whole.clone();
            (0..random.u8(1..3)).for_each(|_| damage(&mut body, random));
            let mut forged = format!("pareto-archive 1\n{body}\n").into_bytes();
            if random.u8(..8) == 0 {
                let at = random.usize(..forged.len());
                forged[at] = random.u8(..);
            }
            forged.extend(format!("crc32 {:08x}\n", crc32fast::hash(&forged)).bytes());
            if let Ok(mut loaded) = Archive::<Value>::from_bytes(&forged) {
                assert_sound(&loaded);
                (0..4).for_each(|_| operate(&mut loaded, &source, random));
                assert_sound(&loaded);
            }
        }
    });
}
