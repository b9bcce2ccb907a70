//! Sets one deadline, watchdog or diagnosis length for many of a master's slaves.

use super::draft::{Draft, Form};
use crate::problem::{Problem, Result};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::ops::RangeInclusive;
use tokenplan_analysis::Network;
use tokenplan_analysis::plan::as_text;

/// The fields that can be set, with their labels.
pub const SETTABLE: [(&str, &str); 3] = [
    ("deadline", "Deadline"),
    ("watchdog", "Watchdog"),
    ("diagnosis_bytes", "Diagnosis bytes"),
];

/// What is typed in the boxes below the tables of slaves. Their inputs are named `bulk.TABLE.KEY`.
#[derive(Clone, Default)]
pub struct Bulk {
    typed: HashMap<String, String>,
    /// The table whose box was just used, and what came of it.
    pub answer: Option<(String, std::result::Result<String, String>)>,
}

impl Bulk {
    pub fn from_form(form: &Form) -> Self {
        let typed = form.iter().filter_map(|(name, text)| {
            let name = name.strip_prefix("bulk.")?;
            (!text.trim().is_empty()).then(|| (name.to_owned(), text.trim().to_owned()))
        });
        Self {
            typed: typed.collect(),
            answer: None,
        }
    }

    pub fn typed(&self, table: &str, key: &str) -> &str {
        self.typed
            .get(&format!("{table}.{key}"))
            .map_or("", |it| it)
    }

    /// Whether a value has been typed but not set.
    pub fn is_pending(&self) -> bool {
        let mut keys = self.typed.keys().filter_map(|name| name.rsplit('.').next());
        keys.any(|typed| SETTABLE.iter().any(|&(key, _)| key == typed))
    }

    /// Sets the typed values, and returns the paths that it changed.
    pub fn set_typed(&mut self, draft: &mut Draft, table: &str) -> Result<Vec<String>> {
        let mut values = Vec::new();
        for (key, label) in SETTABLE {
            let text = self.typed(table, key);
            if !text.is_empty() {
                check(key, text).map_err(|cause| refusal(format!("{label}: {cause}.")))?;
                values.push((key, text.to_owned()));
            }
        }
        if values.is_empty() {
            return Err(refusal(
                "Enter a deadline, a watchdog or a diagnosis length first.",
            ));
        }
        self.set(draft, table, &values)
    }

    /// Sets `values` for the slaves that the box picks, and returns the paths that it changed.
    pub fn set(
        &mut self,
        draft: &mut Draft,
        table: &str,
        values: &[(&str, String)],
    ) -> Result<Vec<String>> {
        let (slaves, _) = (draft.rows(table))
            .filter(|_| table.ends_with(".slaves"))
            .ok_or_else(|| Problem::not_found("table of slaves"))?;
        let picked = pick(slaves, self.typed(table, "addresses"))?;
        let keeps_values = !self.typed(table, "only_empty").is_empty();
        let mut changed = Vec::new();
        for at in picked {
            for (key, text) in values {
                if !keeps_values || slaves[at][key].is_null() {
                    slaves[at][key] = text.as_str().into();
                    changed.push(format!("{table}[{at}].{key}"));
                }
            }
        }
        if changed.is_empty() {
            return Err(refusal("None of these slaves lacks that value."));
        }
        for (key, _) in values {
            self.typed.remove(&format!("{table}.{key}"));
        }
        Ok(changed)
    }
}

fn refusal(message: impl Into<String>) -> Problem {
    Problem::invalid("", message)
}

/// Tries a value on one slave, so that a slip does not overwrite a hundred good ones.
fn check(key: &str, text: &str) -> std::result::Result<(), String> {
    let masters = json!([{"address": 1, "slaves": [{"address": 2, key: text}]}]);
    let plan =
        json!({"format": 1, "name": "Trial", "bus": {"baud": 1_500_000}, "masters": masters});
    let errors = Network::from_plan(&plan).err().unwrap_or_default();
    errors
        .into_iter()
        .next()
        .map_or(Ok(()), |error| Err(error.message))
}

/// The rows whose addresses are in a list such as `3-8, 12`. An empty list picks all but the blank rows.
fn pick(slaves: &[Value], list: &str) -> Result<Vec<usize>> {
    let addresses: Vec<Option<u8>> = (slaves.iter())
        .map(|slave| as_text(&slave["address"]).trim().parse().ok())
        .collect();
    let mut is_listed = [false; 256];
    for item in list.split([',', ';']).filter(|it| !it.trim().is_empty()) {
        let item = item.trim();
        let range = range(item).ok_or_else(|| {
            refusal(format!(
                "Addresses: “{item}” is neither an address nor a range. Write them as 3-8, 12."
            ))
        })?;
        if !addresses.iter().flatten().any(|it| range.contains(it)) {
            return Err(refusal(format!(
                "Addresses: this master has no slave at {item}."
            )));
        }
        range.for_each(|address| is_listed[usize::from(address)] = true);
    }
    let is_picked = |&at: &usize| match (list, addresses[at]) {
        ("", _) => slaves[at].as_object().is_some_and(|row| !row.is_empty()),
        (_, address) => address.is_some_and(|address| is_listed[usize::from(address)]),
    };
    let picked: Vec<usize> = (0..slaves.len()).filter(is_picked).collect();
    if picked.is_empty() {
        return Err(refusal("There is no slave to set it for."));
    }
    Ok(picked)
}

fn range(text: &str) -> Option<RangeInclusive<u8>> {
    let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
    let range = first.trim().parse().ok()?..=last.trim().parse().ok()?;
    (!range.is_empty()).then_some(range)
}
