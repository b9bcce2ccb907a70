//! What a new plan, and a new panel, begin with.

use super::draft::Draft;
use crate::figures::PA_BAUD;
use crate::problem::{Problem, Result};
use serde::Deserialize;
use serde_json::json;
use tokenplan_analysis::plan::as_text;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Starter {
    Dp,
    Pa,
}

impl Starter {
    /// It guesses no data sizes, currents or lengths: a verdict would rest on them unnoticed.
    pub fn draft(self) -> Draft {
        Draft(match self {
            Self::Dp => json!({
                "format": 1,
                "name": "New DP line",
                "bus": {"baud": 1_500_000},
                "masters": [{"address": 2, "slaves": [{"address": 3}]}],
            }),
            Self::Pa => json!({
                "format": 1,
                "name": "New PA segment",
                "bus": {"baud": PA_BAUD},
                "segments": [{"name": "Segment 1", "medium": "mbp"}],
                "masters": [{"address": 1, "name": "DP/PA link", "slaves": [{"address": 3}]}],
            }),
        })
    }
}

/// Adds a panel at an address that gets the token, and returns the path of that address.
pub fn add_panel(draft: &mut Draft) -> Result<String> {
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
