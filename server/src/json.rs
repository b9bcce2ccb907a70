//! JSON that the service writes and reads back itself, so that a failure is never the client's fault.

use crate::problem::{Problem, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(Problem::internal)
}

pub fn read_back<T: DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(Problem::internal)
}
