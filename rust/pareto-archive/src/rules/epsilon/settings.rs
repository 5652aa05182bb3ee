//! The settings that both epsilon rules have.

use crate::contract::Scale;
use crate::contract::{Fields, report};
use crate::points::PerObjective;
use crate::support::error::{ensure, same_length};
use crate::support::{Error, limits};

#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    pub epsilon: Option<PerObjective<f64>>,
    pub capacity: Option<usize>,
    pub scale: Scale,
}

impl Settings {
    pub fn checked(self) -> Result<Self, Error> {
        self.capacity.map(limits::capacity).transpose()?;
        let Some(epsilon) = &self.epsilon else {
            let absent = || Error::setting("epsilon", format_args!("absent"), EITHER);
            return self.capacity.map(|_| self).ok_or_else(absent);
        };
        if epsilon.values().is_empty() {
            return Err(Error::setting("epsilon", epsilon.values(), "one number, or one for each"));
        }
        limits::objectives(epsilon.values().len())?;
        for &value in epsilon.values() {
            if !(value > 0.0 && value.is_finite()) {
                return Err(Error::setting("epsilon", value, "positive and finite"));
            }
            let least = self.scale.least_epsilon();
            if self.scale == Scale::Multiplicative && value < least {
                let expected = format!("at least {least:e} on the multiplicative scale");
                return Err(Error::setting("epsilon", value, expected));
            }
        }
        Ok(self)
    }

    pub fn read(fields: &Fields) -> Result<Self, Error> {
        let (epsilon, capacity) = (fields.get("epsilon")?, fields.get("capacity")?);
        Self { epsilon, capacity, scale: read_choice(fields, "scale", Scale::NAMES)? }.checked()
    }

    /// Adds what `rules::named` leaves out.
    pub fn write(&self, fields: Fields) -> Fields {
        fields.with_some("epsilon", self.epsilon.clone()).with("scale", self.scale.name())
    }

    /// The part of the state that both rules report.
    pub fn report(&self, epsilon: &[f64], error_bound: Vec<f64>, progress: u64) -> Fields {
        Fields::new()
            .with("epsilon", epsilon.to_vec())
            .with("error_bound", error_bound)
            .with("progress", progress)
            .with(report::SCALE, self.scale.name())
    }

    pub fn n_objectives(&self) -> Option<usize> {
        self.epsilon.as_ref()?.n_objectives()
    }

    /// The given epsilon of each objective, or zeros.
    pub fn first_epsilon(&self, n_objectives: usize) -> Result<Vec<f64>, Error> {
        self.epsilon.clone().unwrap_or_default().expand("epsilon", n_objectives)
    }

    /// The number of halvings that cut a range into at least `capacity` parts.
    pub fn halvings(&self) -> u32 {
        self.capacity.unwrap_or(1).next_power_of_two().ilog2()
    }

    /// Reads a saved value for each objective, none of which may be below its `least`. With no
    /// capacity the values never change, so they may be absent.
    pub fn saved(
        &self,
        state: &Fields,
        name: &'static str,
        least: &[f64],
    ) -> Result<Vec<f64>, Error> {
        let values: Vec<f64> = match self.capacity {
            Some(_) => state.require(name)?,
            None => state.get(name)?.unwrap_or_else(|| least.to_vec()),
        };
        same_length(name, least.len(), values.len())?;
        let sound = values.iter().zip(least).all(|(value, least)| value >= least);
        ensure(sound, &format!("its {name} is too small, or not a number"))?;
        Ok(values)
    }
}

const EITHER: &str = "a positive number unless there is a capacity";

/// One of two named choices, by default the first.
pub(super) fn read_choice<T: Copy>(
    fields: &Fields,
    name: &'static str,
    [(first, default), (second, other)]: [(&str, T); 2],
) -> Result<T, Error> {
    match fields.get::<String>(name)? {
        Some(word) if word == second => Ok(other),
        Some(word) if word != first => {
            Err(Error::setting(name, word, format!("{first:?} or {second:?}")))
        }
        _ => Ok(default),
    }
}
