//! Iteration, payloads that come back, and the kinds of table that the functions take.

use std::sync::atomic::{AtomicUsize, Ordering};

use pareto_archive::{
    AdaptiveGrid, Archive, ArchiveOptions, CrowdingDistance, Error, Interrupt, Naming, Options,
    Outcome, Unbounded, dominates, hypervolume, is_nondominated,
};

/// Small whole numbers near a plane, so that there are twins, refusals and evictions.
fn rows(count: usize) -> Vec<Vec<f64>> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut row = || {
        let [a, b, noise] = [6, 6, 3].map(|limit| f64::from(random.u8(..limit)));
        vec![a, b, noise - a + b]
    };
    (0..count).map(|_| row()).collect()
}

fn archive() -> Archive<u64> {
    let options = ArchiveOptions::new().maximize([false, true, false]).keep_duplicates(true);
    Archive::with_options(CrowdingDistance::new(12).unwrap(), options).unwrap()
}

fn sorted(mut values: Vec<u64>) -> Vec<u64> {
    values.sort_unstable();
    values
}

#[test]
fn iteration_gives_the_members_as_they_were_offered() {
    let (rows, mut archive) = (rows(300), archive());
    assert_eq!(archive.iter().len(), 0);
    archive.extend_with(&rows, Some(&mut |row| Some(row as u64)), None).unwrap();
    assert_eq!(archive.iter().map(|entry| entry.id).collect::<Vec<_>>(), archive.ids());
    for entry in &archive {
        assert_eq!(entry.point, rows[entry.id as usize]);
        assert_eq!(entry.payload, Some(&entry.id));
        let twins = archive.duplicates(entry.id).iter().map(|id| (*id, Some(id)));
        assert_eq!(entry.twins, twins.collect::<Vec<_>>());
    }
    let held = sorted(archive.payloads().map(|(id, _)| id).collect());
    assert!(held.len() > archive.len());
    let mut owned = Vec::new();
    for entry in archive.into_iter().rev() {
        assert_eq!(entry.point, rows[entry.payload.unwrap() as usize]);
        owned.extend(entry.payload.into_iter().chain(entry.twins.iter().filter_map(|twin| twin.1)));
    }
    assert_eq!(sorted(owned), held);
}

#[test]
fn every_payload_is_held_or_handed_back_once() {
    let (rows, mut single, mut batched) = (rows(300), archive(), archive());
    let (mut outcomes, mut refused, mut evicted) = (Vec::new(), Vec::new(), Vec::new());
    for (id, row) in (0..).zip(&rows) {
        let receipt = single.offer(row, id, 0.0).unwrap();
        outcomes.push(receipt.outcome);
        refused.extend(receipt.refused.map(|payload| (id, payload)));
        evicted.extend(receipt.evicted);
    }
    assert!(!refused.is_empty() && !evicted.is_empty());
    let held = single.payloads().map(|(_, payload)| *payload);
    let all = held.chain(refused.iter().chain(&evicted).map(|pair| pair.1));
    assert_eq!(sorted(all.collect()), Vec::from_iter(0..300));

    let first = batched.offer_all(&rows[..20], (0..20).collect(), None).unwrap();
    let second = batched.offer_all(&rows[20..], (20..300).collect(), None).unwrap();
    assert_eq!([first.outcomes, second.outcomes].concat(), outcomes);
    assert_eq!([first.refused, second.refused].concat(), refused);
    assert_eq!([first.evicted, second.evicted].concat(), evicted);
    assert!(batched.iter().eq(&single));
}

#[test]
fn a_failed_offer_hands_back_its_payloads_and_changes_nothing() {
    let mut archive = Archive::new(Unbounded);
    archive.offer_all(&[[2.0, 2.0], [1.0, 1.0]], vec!['a', 'b'], None).unwrap();
    assert_eq!(archive.offer(&[f64::NAN, 0.0], 'c', 0.0).unwrap_err().returned, 'c');
    for payloads in [vec!['d'], vec!['d', 'e']] {
        let failure = archive.offer_all(&[[0.0, 0.0], [f64::NAN, 0.0]], payloads.clone(), None);
        assert_eq!(failure.unwrap_err().returned, payloads);
    }
    assert_eq!((archive.offered(), archive.payload(1)), (2, Some(&'b')));
}

#[test]
fn a_batch_that_stops_halfway_loses_no_payload() {
    let mut archive = Archive::new(CrowdingDistance::new(3).unwrap());
    archive.offer(&[1.0, 1.0], 100_000, 0.0).unwrap();
    let calls = AtomicUsize::new(0);
    archive.set_interrupt(Interrupt::when(move || calls.fetch_add(1, Ordering::Relaxed) > 0));
    let rows: Vec<_> = (0..100_000).map(|at| [f64::from(at), f64::from(-at)]).collect();
    let returned = archive.offer_all(&rows, (0..100_000).collect(), None).unwrap_err().returned;
    assert!((5..100_000).contains(&archive.offered()));
    let held = archive.into_iter().map(|entry| entry.payload.unwrap());
    assert_eq!(sorted(held.chain(returned).collect()), Vec::from_iter(0..=100_000));
}

#[test]
fn rows_may_be_vectors_or_slices_of_one_length() {
    let (options, reference) = (Options::new(), [3.0, 4.0]);
    let rows = vec![vec![1.0, 2.0], vec![2.0, 1.0]];
    let slices: Vec<&[f64]> = rows.iter().map(Vec::as_slice).collect();
    assert_eq!(hypervolume(&slices, &reference, &options).unwrap(), 5.0);
    assert_eq!(hypervolume(&rows[..0], &reference, &options).unwrap(), 0.0);
    assert_eq!(hypervolume(rows, &reference, &options).unwrap(), 5.0);
    let uneven = vec![vec![1.0, 2.0], vec![2.0], vec![1.0, 2.0, 3.0]];
    let message = is_nondominated(uneven, false, &options).unwrap_err().to_string();
    assert!(message.contains("1 in row 1"), "{message}");
    assert!(is_nondominated(&[Vec::new()], false, &options).is_err());
}

#[cfg(feature = "ndarray")]
#[test]
fn a_matrix_may_have_any_layout() {
    use ndarray::{Array2, array, s};

    let front = |matrix: ndarray::ArrayView2<'_, f64>| {
        let mut archive: Archive = Archive::default();
        archive.extend(matrix).map(|_| archive.points())
    };
    let matrix = array![[1.0, 5.0, 0.0], [2.0, 4.0, 9.0]];
    assert_eq!(front(matrix.view()).unwrap(), [1.0, 5.0, 0.0, 2.0, 4.0, 9.0]);
    assert_eq!(front(matrix.t()).unwrap(), [1.0, 2.0, 0.0, 9.0]);
    assert_eq!(front(matrix.slice(s![..;-1, ..2])).unwrap(), [2.0, 4.0, 1.0, 5.0]);
    assert!(front(Array2::zeros((2, 0)).view()).is_err());
    assert_eq!(is_nondominated(&matrix, false, &Options::new()).unwrap(), [true, true]);
}

#[test]
fn dominates_heeds_directions_and_refuses_bad_points() {
    let mixed = Options::new().maximize([false, true]);
    assert!(dominates(&[1.0, 3.0], &[1.0, 2.0], &mixed).unwrap());
    assert!(!dominates(&[0.0, 2.0], &[-0.0, 2.0], &mixed).unwrap());
    let failure = |a: &[f64], b: &[f64]| dominates(a, b, &mixed).unwrap_err();
    assert!(matches!(failure(&[1.0], &[1.0]), Error::WrongLength { .. }));
    assert!(matches!(failure(&[1.0, 2.0], &[1.0]), Error::WrongLength { .. }));
    assert!(matches!(failure(&[9.0, 2.0], &[1.0, f64::NAN]), Error::InvalidValue { .. }));
    assert!(dominates(&[], &[], &Options::new()).is_err());
}

#[test]
fn a_merge_never_pairs_a_name_with_another_that_both_have() -> Result<(), Error> {
    let named = |names: [&str; 2], point: [f64; 2]| {
        let mut archive: Archive = Archive::new(Unbounded).named(Naming::new(names))?;
        archive.add(&point).map(|_| archive)
    };
    let mut ours = named(["cost", "mass"], [100.0, 2.0])?;
    let crossed = ours.merge(&named(["mass", "price"], [1.0, 90.0])?);
    assert!(matches!(crossed, Err(Error::OtherLabels { .. })));
    assert_eq!(ours.points(), [100.0, 2.0]);
    ours.merge(&named(["price", "mass"], [90.0, 1.0])?)?;
    assert_eq!(ours.points(), [90.0, 1.0]);
    Ok(())
}

#[test]
fn an_archive_needs_no_annotation() -> Result<(), Error> {
    let mut plain = Archive::without_payloads(Unbounded);
    assert_eq!(format!("{:>6}", plain.add(&[1.0, 2.0])?), "  FILL");
    // A payload that comes after an offer with none still gives the type.
    let mut later = Archive::new(Unbounded);
    later.add(&[1.0, 2.0])?;
    assert_eq!(later.add_with(&[2.0, 1.0], Some("design"), 0.0)?, Outcome::Fill);
    Ok(())
}

#[test]
fn directions_may_be_borrowed() -> Result<(), Error> {
    let flags = vec![false, true];
    let new = Options::new;
    for options in [new().maximize(&flags), new().maximize(&flags[..])] {
        assert!(dominates(&[1.0, 3.0], &[1.0, 2.0], &options)?);
    }
    Ok(())
}

#[test]
fn a_batch_may_be_an_iterator() -> Result<(), Error> {
    let (rows, new) = (rows(100), archive);
    let (expected, flat) = (new().extend(&rows)?, rows.concat());
    assert_eq!(new().extend(rows.iter())?, expected);
    assert_eq!(new().extend(flat.chunks(3))?, expected);
    assert_eq!(new().extend(rows.iter().map(|row| [row[0], row[1], row[2]]))?, expected);
    let any: &mut dyn Iterator<Item = Vec<f64>> = &mut rows.clone().into_iter();
    assert_eq!(new().extend(any.fuse())?, expected);
    let mut refusing = new();
    assert!(refusing.extend(flat[1..].chunks(3)).is_err());
    assert_eq!(refusing.offered(), 0);
    Ok(())
}

#[test]
fn an_archive_and_its_points_are_tables() -> Result<(), Error> {
    let (mut archive, reference) = (archive(), [9.0, -1.0, 9.0]);
    let options = Options::new().maximize(archive.maximized().clone());
    archive.extend(rows(100))?;
    let volume = archive.hypervolume(Some(&reference))?;
    assert!(volume > 0.0);
    assert_eq!(hypervolume(&archive, &reference, &options)?, volume);
    assert_eq!(hypervolume(archive.points(), &reference, &options)?, volume);
    assert_eq!(is_nondominated(&archive, false, &options)?, vec![true; archive.len()]);

    let message = hypervolume(&archive, &reference, &Options::new()).unwrap_err().to_string();
    assert!(message.contains("the archive's [false, true, false]"), "{message}");
    let message = is_nondominated(archive.points(), false, &options).unwrap_err().to_string();
    assert!(message.contains("Points::new"), "{message}");

    archive.clear();
    archive.add_with(&[1.0, 1.0, 1.0], None, 0.5)?;
    assert_eq!(hypervolume(&archive, &reference, &options)?, 0.0);
    Ok(())
}

#[test]
fn a_member_is_found_by_its_id() -> Result<(), Error> {
    let mut archive = archive();
    archive.extend_with(rows(300), Some(&mut |row| Some(row as u64)), None)?;
    let found = (0..300).chain([u64::MAX]).filter_map(|id| archive.get(id));
    assert!(found.eq(&archive));
    Ok(())
}

#[test]
fn rules_are_equal_if_their_settings_are() -> Result<(), Error> {
    let grid = AdaptiveGrid::new(10)?;
    assert_ne!(grid, AdaptiveGrid::new(11)?);
    assert_ne!(grid, grid.clone().with_divisions(3)?);
    let mut archive = Archive::without_payloads(grid.clone());
    archive.extend(rows(100))?;
    assert_eq!(archive.rule_as(), Some(&grid));
    assert_eq!(archive.rule(), &grid);
    assert_ne!(archive.rule(), &Unbounded);
    assert_eq!(archive.rule(), archive.clone().rule());
    Ok(())
}
