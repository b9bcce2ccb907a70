//! What a new plan begins with.

use super::draft::Draft;
use crate::figures::PA_BAUD;
use crate::formats::import::healthy_faults;
use serde::Deserialize;
use serde_json::json;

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
                "faults": healthy_faults(),
                "masters": [{"address": 2, "slaves": [{"address": 3}]}],
            }),
            Self::Pa => json!({
                "format": 1,
                "name": "New PA segment",
                "bus": {"baud": PA_BAUD},
                "faults": healthy_faults(),
                "segments": [{"name": "Segment 1", "medium": "mbp"}],
                "masters": [{"address": 1, "name": "DP/PA link", "slaves": [{"address": 3}]}],
            }),
        })
    }
}
