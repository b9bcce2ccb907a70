//! Joins what several files say about one bus.

use super::Subnet;
use crate::formats::lists::LISTS;
use crate::problem::{Problem, Result};
use serde_json::Value;
use tokenplan_analysis::result::Edit;

pub fn set(plan: &mut Value, path: &str, value: Value) {
    // A plan that has no place for it is refused by validation, with a better message.
    let _ = Edit::new(path, value).apply(plan);
}

fn masters(plan: &mut Value) -> impl Iterator<Item = &mut Value> {
    plan.get_mut("masters")
        .and_then(Value::as_array_mut)
        .into_iter()
        .flatten()
}

/// `None` if some rows belong to no master, and it is not clear whose they are.
pub fn all(mut subnets: Vec<Subnet>, master: Option<u8>) -> Result<Option<Subnet>> {
    let mut known: Vec<u64> = subnets
        .iter_mut()
        .flat_map(|subnet| masters(&mut subnet.plan))
        .filter_map(|master| master["address"].as_u64())
        .collect();
    known.dedup();
    let owner = master
        .map(u64::from)
        .or(known.first().copied().filter(|_| known.len() == 1));
    for unowned in subnets
        .iter_mut()
        .flat_map(|subnet| masters(&mut subnet.plan))
        .filter(|master| master.get("address") == Some(&Value::Null))
    {
        let Some(owner) = owner else { return Ok(None) };
        unowned["address"] = owner.into();
    }
    let mut merged = Subnet {
        plan: Value::Object(Default::default()),
        ..Subnet::default()
    };
    let is_single = subnets.len() == 1;
    for mut subnet in subnets {
        let (ours, theirs) = (&merged.plan["bus"]["baud"], &subnet.plan["bus"]["baud"]);
        if !ours.is_null() && !theirs.is_null() && ours != theirs {
            return Err(Problem::invalid(
                "baud",
                format!("the files are not of one bus: one has {ours} bit/s and another {theirs}"),
            ));
        }
        let is_renamed =
            !subnet.name.is_empty() && !merged.name.is_empty() && subnet.name != merged.name;
        merged.notes.extend(is_renamed.then(|| {
            format!(
                "The subnets “{}” and “{}” were taken to be one bus.",
                merged.name, subnet.name
            )
        }));
        let count = masters(&mut subnet.plan).count();
        merged.notes.append(&mut subnet.notes);
        join(&mut merged.plan, subnet.plan, "", &mut merged.notes);
        // Rows keep their places only if no other rows came between them.
        if is_single && masters(&mut merged.plan).count() == count {
            merged.places = subnet.places;
        }
        merged.name = if merged.name.is_empty() {
            subnet.name
        } else {
            merged.name
        };
    }
    Ok(Some(merged))
}

/// A count, or a duration in bit times.
fn size(value: &Value) -> Option<u64> {
    value
        .as_u64()
        .or_else(|| value.as_str()?.strip_suffix(" tbit")?.parse().ok())
}

fn join(ours: &mut Value, theirs: Value, path: &str, notes: &mut Vec<String>) {
    match (ours, theirs) {
        (Value::Object(ours), Value::Object(theirs)) => {
            for (key, value) in theirs {
                let path = if path.is_empty() {
                    key.clone()
                } else {
                    format!("{path}.{key}")
                };
                let empty = if value.is_array() {
                    Value::Array(Vec::new())
                } else {
                    Value::Null
                };
                join(ours.entry(key).or_insert(empty), value, &path, notes);
            }
        }
        (Value::Array(ours), Value::Array(theirs)) if LISTS.contains(&(path, false)) => {
            let key = if path == "masters" { "address" } else { "name" };
            for row in theirs {
                // No bus has more rows than this, and validation says so.
                match ours
                    .iter_mut()
                    .take(300)
                    .find(|known| known[key] == row[key])
                {
                    Some(known) => join(known, row, &format!("{path}[]"), notes),
                    None => ours.push(row),
                }
            }
        }
        (Value::Array(ours), Value::Array(theirs)) => ours.extend(theirs),
        (ours @ Value::Null, theirs) => *ours = theirs,
        (ours, theirs) if *ours != theirs && !path.ends_with("name") => {
            let first = ours.clone();
            if size(&theirs)
                .zip(size(ours))
                .is_some_and(|(theirs, ours)| theirs > ours)
            {
                *ours = theirs.clone();
            }
            notes.push(format!("The files disagree on {path}: {first} and {theirs}. The plan has {ours}; all masters of a bus need the same."));
        }
        _ => {}
    }
}
