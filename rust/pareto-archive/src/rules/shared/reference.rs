//! The checks on a reference point that both hypervolume rules make.

use crate::contract::Fields;
use crate::points::Space;
use crate::points::space::finite_point;
use crate::support::Error;
use crate::support::error::{ensure, same_length};

/// The greatest magnitude of a value. No range of such values overflows, nor does a reference
/// beyond them.
pub(crate) const LARGEST: f64 = 1e300;

/// Checks a reference that the caller gives as a setting.
pub(crate) fn given_reference(reference: &[f64]) -> Result<Vec<f64>, Error> {
    let given = finite_point("the reference", reference)?;
    if given.iter().any(|edge| edge.abs() > LARGEST) {
        return Err(Error::setting("the reference", reference, "from -1e300 to 1e300"));
    }
    Ok(given)
}

/// Reads a point from a saved state, checks that no magnitude exceeds `largest`, and orients it.
pub(crate) fn saved_point(
    state: &Fields,
    name: &'static str,
    largest: f64,
    space: &Space,
) -> Result<Vec<f64>, Error> {
    let values: Vec<f64> = state.require(name)?;
    same_length(name, space.n_objectives(), values.len())?;
    ensure(values.iter().all(|x| x.abs() <= largest), &format!("its {name} is out of range"))?;
    Ok(space.oriented(&values))
}
