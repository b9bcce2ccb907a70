//! The one assumption that imports and new lines make about noise.

use super::Subnet;
use serde_json::{Value, json};

pub const HEALTHY_BUS: &str =
    "The plan takes the bus to be healthy, with at most one damaged frame a second.";

/// The `faults` of such a plan.
pub fn healthy_faults() -> Value {
    json!({"bit_error_interval": "1 s"})
}

impl Subnet {
    /// For a new project only: one that is imported again keeps what its engineer chose.
    pub fn assume_healthy_bus(&mut self) {
        let bus = &self.plan["bus"];
        // Without retries, a damaged frame is a lost poll, which no figure covers.
        let can_retry = !bus["baud"].is_null() && bus["max_retries"] != 0;
        if let Value::Object(plan) = &mut self.plan
            && can_retry
            && !self.settles_faults
            && !plan.contains_key("faults")
        {
            plan.insert("faults".into(), healthy_faults());
            self.notes.push(HEALTHY_BUS.into());
        }
    }
}
