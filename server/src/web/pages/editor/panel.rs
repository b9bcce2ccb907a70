//! A new panel, and its load in the terms of an HMI.

use super::draft::{Draft, Form};
use crate::problem::{Problem, Result};
use serde_json::{Value, json};
use tokenplan_analysis::plan::as_text;

/// A double word, and 16 bytes to address it if the panel asks for each tag by itself.
pub const BYTES_PER_TAG: u64 = 20;
pub const LOAD_KEYS: [&str; 2] = ["update_bytes", "update_period"];

/// Adds a panel at an address that gets the token, and returns the path of that address.
pub fn add(draft: &mut Draft) -> Result<String> {
    let stated = as_text(&draft.0["bus"]["hsa"]);
    let hsa: u8 = stated.trim().parse().unwrap_or(126);
    let free = draft.free_addresses(1).find(|&address| address <= hsa);
    let address = free.ok_or_else(|| {
        let message = format!(
            "Every address from 1 to the highest station address, {hsa}, is taken. Raise that under “Bus parameters”, or free an address."
        );
        Problem::invalid("", message)
    })?;
    let (masters, _) = (draft.rows("masters")).ok_or_else(|| Problem::not_found("table"))?;
    masters.push(json!({"address": address, "name": "Panel", "kind": "panel"}));
    Ok(format!("masters[{}].address", masters.len() - 1))
}

/// Turns the number of tags that was typed for a panel into its bytes, and returns the paths that it set.
pub fn count_tags(draft: &mut Draft, form: &Form) -> Vec<String> {
    let masters = draft.0.get_mut("masters").and_then(Value::as_array_mut);
    let mut changed = Vec::new();
    for (at, master) in masters.into_iter().flatten().enumerate() {
        let typed = form.get(&format!("tags.masters[{at}]"));
        let Some(typed) = typed.map(|it| it.trim()).filter(|it| !it.is_empty()) else {
            continue;
        };
        // What is no number goes there as typed, for validation to refuse.
        master["update_bytes"] = match typed.parse::<u64>() {
            Ok(tags) => tags.saturating_mul(BYTES_PER_TAG).to_string().into(),
            Err(_) => format!("{typed} tags").into(),
        };
        changed.push(format!("masters[{at}].update_bytes"));
    }
    changed
}
