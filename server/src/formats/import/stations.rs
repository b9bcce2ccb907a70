//! Turns the stations that an engineering tool lists into rows of a plan.

use crate::formats::rows::without_nulls;
use serde_json::{Value, json};
use std::collections::HashSet;

const MAX_NAME_CHARS: usize = 150;

/// A name from a file as a plan accepts it.
pub fn clean_name(name: &str) -> Option<String> {
    let printable = name.chars().map(|c| {
        if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') {
            ' '
        } else {
            c
        }
    });
    Some(
        printable
            .take(MAX_NAME_CHARS)
            .collect::<String>()
            .trim()
            .to_owned(),
    )
    .filter(|name| !name.is_empty())
}

/// A slave as an engineering tool lists it.
#[derive(Clone, Default)]
pub struct Station {
    pub address: u64,
    pub name: String,
    pub device: String,
    pub input_bytes: u64,
    pub output_bytes: u64,
    pub watchdog: Option<String>,
    pub diagnosis_bytes: Option<u32>,
}

/// Tools let slaves share a name, so a repeated one gets its address added.
pub fn master_with(address: u64, name: &str, mut stations: Vec<Station>) -> Value {
    stations.sort_by_key(|station| station.address);
    let names: Vec<Option<String>> = stations
        .iter()
        .map(|station| clean_name(&station.name))
        .collect();
    let mut seen = HashSet::new();
    let repeated: HashSet<&String> = names
        .iter()
        .flatten()
        .filter(|&name| !seen.insert(name))
        .collect();
    let slave = |(station, name): (&Station, &Option<String>)| {
        let name = name.as_ref().map(|name| {
            if repeated.contains(name) {
                format!("{name} ({})", station.address)
            } else {
                name.clone()
            }
        });
        let Station {
            address,
            input_bytes,
            output_bytes,
            watchdog,
            diagnosis_bytes,
            ..
        } = station;
        let device = clean_name(&station.device);
        without_nulls(
            json!({"address": address, "name": name, "input_bytes": input_bytes, "output_bytes": output_bytes, "watchdog": watchdog, "diagnosis_bytes": diagnosis_bytes, "device": device}),
        )
    };
    without_nulls(
        json!({"address": address, "name": clean_name(name), "slaves": stations.iter().zip(&names).map(slave).collect::<Vec<_>>()}),
    )
}
