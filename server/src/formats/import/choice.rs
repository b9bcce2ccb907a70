//! The buses that a user may choose between.

use super::Subnet;
use crate::problem::Problem;
use std::fmt;

pub struct Choice {
    pub name: String,
    pub stations: usize,
    /// Why it cannot be imported.
    pub refusal: Option<String>,
}

impl Subnet {
    pub(super) fn choice(&self) -> Choice {
        let masters = self.plan["masters"].as_array().into_iter().flatten();
        Choice {
            name: self.name.clone(),
            stations: masters
                .map(|master| 1 + master["slaves"].as_array().map_or(0, Vec::len))
                .sum(),
            refusal: self.refusal.clone(),
        }
    }

    pub(super) fn usable(&self) -> Result<Self, Problem> {
        match &self.refusal {
            None => Ok(self.clone()),
            Some(cause) => Err(Problem::invalid(
                "",
                format!("The subnet “{}” cannot be imported: {cause}.", self.name),
            )),
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.refusal, self.stations) {
            (Some(cause), _) => write!(out, "“{}” (cannot be imported: {cause})", self.name),
            (None, 1) => write!(out, "“{}” (1 station)", self.name),
            (None, count) => write!(out, "“{}” ({count} stations)", self.name),
        }
    }
}
