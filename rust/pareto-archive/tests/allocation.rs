//! A full archive does not allocate for each offer, and a large capacity costs nothing in advance.
//! Nor does iteration allocate for each member.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use pareto_archive::limits::MAX_CAPACITY;
use pareto_archive::{
    Archive, ArchiveOptions, Fields, Options, Unbounded, dominates, rule_from_settings,
};

thread_local! {
    /// The number of allocations on this thread, and their bytes.
    static ALLOCATED: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged, and counting does not allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (calls, bytes) = ALLOCATED.get();
        ALLOCATED.set((calls + 1, bytes + layout.size()));
        // SAFETY: the caller upholds this same function's contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the pointer came from `System.alloc` with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const SIZED_RULES: [&str; 9] = [
    "bounded",
    "adaptive-grid",
    "hypervolume",
    "estimated-hypervolume",
    "epsilon-approximate",
    "epsilon-pareto",
    "multi-level-grid",
    "crowding-distance",
    "nearest-neighbor",
];

fn archive(name: &str, capacity: usize) -> Archive {
    Archive::new(
        rule_from_settings(&Fields::new().with("name", name).with("capacity", capacity)).unwrap(),
    )
}

/// Offers points on a plane, and returns the allocations that this made.
fn offer(archive: &mut Archive, n_objectives: usize, count: usize) -> (usize, usize) {
    let (mut random, mut point) = (fastrand::Rng::with_seed(count as u64), vec![0.0; n_objectives]);
    ALLOCATED.set((0, 0));
    for _ in 0..count {
        point.fill_with(|| random.f64());
        point[0] = -point[1..].iter().sum::<f64>();
        archive.add(&point).unwrap();
    }
    ALLOCATED.get()
}

#[test]
fn a_full_archive_does_not_allocate_for_each_offer() {
    for name in SIZED_RULES {
        for n_objectives in [2, 3] {
            let mut archive = archive(name, 100);
            offer(&mut archive, n_objectives, 10_000);
            let (calls, _) = offer(&mut archive, n_objectives, 5000);
            assert!(calls < 50, "{name} with {n_objectives} objectives: {calls} allocations");
        }
    }
}

#[test]
fn the_greatest_capacity_allocates_nothing_in_advance() {
    for name in SIZED_RULES {
        ALLOCATED.set((0, 0));
        let mut archive = archive(name, MAX_CAPACITY);
        let bytes = ALLOCATED.get().1 + offer(&mut archive, 3, 10).1;
        assert!(bytes < 100_000, "{name}: {bytes} bytes");
    }
}

#[test]
fn iteration_does_not_allocate_for_each_member() {
    let options = ArchiveOptions::new().maximize(true);
    let mut archive: Archive = Archive::with_options(Unbounded, options).unwrap();
    offer(&mut archive, 20, 2000);
    ALLOCATED.set((0, 0));
    assert_eq!(archive.iter().map(|entry| entry.point.len()).sum::<usize>(), 40_000);
    assert_eq!(archive.into_iter().map(|entry| entry.point.len()).sum::<usize>(), 40_000);
    let (calls, _) = ALLOCATED.get();
    assert!(calls < 60, "{calls} allocations");
}

#[test]
fn dominates_does_not_allocate() {
    let mixed = Options::new().maximize([false, true]);
    ALLOCATED.set((0, 0));
    assert!(dominates(&[1.0; 100], &[2.0; 100], &Options::new()).unwrap());
    assert!(dominates(&[1.0, 2.0], &[1.0, 1.0], &mixed).unwrap());
    assert_eq!(ALLOCATED.get(), (0, 0));
}
