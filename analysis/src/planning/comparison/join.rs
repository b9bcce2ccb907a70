//! Joins what several files say about one bus.

use crate::plan::{FIELDS, Key, Kind, Place, PlanError, look_up};
use serde_json::Value;

/// Adds what `part` states to `plan`. Neither document need be whole.
///
/// Masters are matched by address, and segments and chains by name. Where the two disagree, the larger count or
/// number of bit times stands, or else the value of `plan`. It returns a note on each disagreement.
///
/// # Errors
/// If they state different baud rates. `plan` is then unchanged.
pub fn join(plan: &mut Value, part: Value) -> Result<Vec<String>, PlanError> {
    let path = Place::Bus.field(Key::Baud).to_string();
    let [ours, theirs] = [&*plan, &part].map(|it| look_up(it, &path).filter(|it| !it.is_null()));
    if let Some((ours, theirs)) = ours.zip(theirs)
        && ours != theirs
    {
        return Err(PlanError::new(
            Key::Baud.name(),
            format!("the files are not of one bus: one has {ours} bit/s and another {theirs}"),
        ));
    }
    let mut notes = Vec::new();
    join_at(plan, part, "", &mut notes);
    Ok(notes)
}

/// Only of the tables at the top of a plan.
fn is_table(path: &str) -> bool {
    let mut fields = FIELDS.iter();
    fields.any(|field| field.key == path && matches!(field.kind, Kind::Rows(_)))
}

/// A count, or a duration in bit times.
fn size(value: &Value) -> Option<u64> {
    value
        .as_u64()
        .or_else(|| value.as_str()?.strip_suffix(" tbit")?.parse().ok())
}

fn join_at(ours: &mut Value, theirs: Value, path: &str, notes: &mut Vec<String>) {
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
                join_at(ours.entry(key).or_insert(empty), value, &path, notes);
            }
        }
        (Value::Array(ours), Value::Array(theirs)) if is_table(path) => {
            let is_masters = path == Key::Masters.name();
            let key = if is_masters { Key::Address } else { Key::Name }.name();
            for row in theirs {
                // No bus has more rows than this, and validation says so.
                match ours
                    .iter_mut()
                    .take(300)
                    .find(|known| known[key] == row[key])
                {
                    Some(known) => join_at(known, row, &format!("{path}[]"), notes),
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
