//! The checks on a reference point that both hypervolume rules make.

use crate::contract::Fields;
use crate::points::space::finite_point;
use crate::points::{PerObjective, Space};
use crate::support::Error;
use crate::support::error::{ensure, same_length};

/// The greatest magnitude of a value. No range of such values overflows, nor does a reference
/// beyond them.
pub(crate) const LARGEST: f64 = 1e300;

/// Checks a reference that the caller gives as a setting.
pub(crate) fn given_reference(reference: PerObjective<f64>) -> Result<PerObjective<f64>, Error> {
    let values = finite_point("the reference", reference.values())?;
    if values.iter().any(|edge| edge.abs() > LARGEST) {
        return Err(Error::setting("the reference", values, "from -1e300 to 1e300"));
    }
    Ok(reference)
}

/// The reference that the caller gave, if any, with a value for each objective, and oriented.
pub(crate) fn fixed_reference(
    given: Option<&PerObjective<f64>>,
    space: &Space,
) -> Result<Option<Vec<f64>>, Error> {
    let values = given.map(|given| given.expand("the reference", space.n_objectives()));
    Ok(values.transpose()?.map(|values| space.oriented(&values)))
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
