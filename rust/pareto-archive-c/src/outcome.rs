//! What became of an offer.

use std::ffi::{c_char, c_int};

use pareto_archive::Outcome;

/// What became of an offer. It is positive if the point entered.
#[repr(i8)]
#[derive(Clone, Copy, Debug)]
pub enum ParetoOutcome {
    /// It holds a value that the rule cannot take, and was skipped.
    Invalid = -5,
    /// It violates the constraints more than the members do.
    Infeasible = -4,
    /// The archive is full, and the rule prefers its members.
    SteadyState = -3,
    /// A member is within epsilon of it.
    Covered = -2,
    /// It equals a member.
    Duplicate = -1,
    /// A member dominates it.
    Dominated = 0,
    /// It entered, as there was room.
    Fill = 1,
    /// It entered in place of the members that it, or its box, dominates.
    Dominates = 2,
    /// It entered because it widens the grid, and a crowded member left.
    Extends = 3,
    /// It entered, and a more crowded member left.
    ReduceCrowding = 4,
    /// It entered, and the member that added least to the volume or quality left.
    Size = 5,
}

/// The core's names in the order of `Outcome::ALL`, each followed by zeros.
static NAMES: [[u8; 32]; Outcome::ALL.len()] = {
    let (mut names, mut at) = ([[0; 32]; Outcome::ALL.len()], 0);
    while at < names.len() {
        let name = Outcome::ALL[at].name().as_bytes();
        names[at].split_at_mut(name.len()).0.copy_from_slice(name);
        at += 1;
    }
    names
};

/// An outcome's name, such as "STEADY_STATE", or "UNKNOWN" for any other number. The text is always
/// valid.
#[unsafe(no_mangle)]
pub extern "C" fn pareto_outcome_name(outcome: c_int) -> *const c_char {
    let position = Outcome::ALL.iter().position(|&known| known as c_int == outcome);
    position.map_or(c"UNKNOWN".as_ptr(), |at| NAMES[at].as_ptr().cast())
}
