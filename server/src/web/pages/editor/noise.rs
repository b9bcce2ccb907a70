//! The switch between a healthy bus and one on which every frame needs its retries.

use super::draft::Draft;
use crate::formats::import::{HEALTHY_BUS, healthy_faults};
use serde_json::Value;

#[derive(Clone, Copy, PartialEq)]
pub enum Noise {
    Healthy,
    EveryRetry,
    /// The engineer's own figures, which the switch must not wipe out.
    Stated,
}

impl Noise {
    /// What the switch offers, with the words of each button.
    pub const CHOICES: [(Self, &str); 2] = [
        (Self::Healthy, "One a second"),
        (Self::EveryRetry, "Every frame needs its retries"),
    ];

    pub fn key(self) -> &'static str {
        match self {
            Self::Healthy => "healthy",
            Self::EveryRetry => "every_retry",
            Self::Stated => "stated",
        }
    }

    pub fn of(draft: &Draft) -> Self {
        match &Draft(draft.0["faults"].clone()).plan().0 {
            Value::Object(stated) if stated.is_empty() => Self::EveryRetry,
            stated if *stated == healthy_faults() => Self::Healthy,
            _ => Self::Stated,
        }
    }

    pub fn sentence(self) -> &'static str {
        match self {
            Self::Healthy => HEALTHY_BUS,
            Self::EveryRetry => {
                "The plan lets every frame fail as often as the retry limit allows."
            }
            Self::Stated => "The plan states its own noise, under “Transient faults”.",
        }
    }

    /// Presses the button with that key.
    pub fn choose(draft: &mut Draft, key: &str) {
        if Self::of(draft) != Self::Stated {
            draft.0["faults"] = (key == Self::Healthy.key()).then(healthy_faults).into();
        }
    }
}
