//! The time from a sensor to an actuator.

use super::reactions::bound;
use crate::figures::Show;
use tokenplan_analysis::result::{ChainPart, ChainResult};

pub struct Chain {
    pub name: String,
    /// Absent without a deadline.
    pub holds: Option<bool>,
    pub summary: String,
    /// What a master makes of it that fetches a diagnosis instead of a poll.
    pub with_skipped_polls: Option<String>,
    /// Each with its typical and its guaranteed time, in ms.
    pub parts: Vec<[String; 3]>,
    /// The figures of the two sentences, in the same form.
    pub totals: Vec<[String; 3]>,
    pub figures: ChainResult,
}

impl Chain {
    pub fn of(chain: &ChainResult) -> Self {
        let part = |part: &ChainPart| {
            [
                part.kind.title().into(),
                part.typical_us.ms_up(),
                bound(&part.guaranteed_us),
            ]
        };
        let total = [
            "In all".into(),
            chain.typical_us.ms_up(),
            bound(&chain.reaction_us),
        ];
        let skipped = (chain.with_skipped_polls_us).map(|time| {
            [
                "If diagnoses replace polls".into(),
                String::new(),
                time.ms_up(),
            ]
        });
        Self {
            name: chain.name.clone(),
            holds: chain.deadline_us.map(|_| chain.holds),
            summary: summary(chain),
            with_skipped_polls: chain.with_skipped_polls_us.map(|time| {
                format!(
                    "With a master that fetches a diagnosis instead of a slave's poll, it is at most {}.",
                    time.brief_up()
                )
            }),
            parts: chain.parts.iter().map(part).collect(),
            totals: [total].into_iter().chain(skipped).collect(),
            figures: chain.clone(),
        }
    }
}

/// One sentence with a chain's figures.
fn summary(chain: &ChainResult) -> String {
    let guaranteed = chain.reaction_us.map_or_else(
        || "without a bound".into(),
        |time| format!("at most {}", time.brief_within(chain.deadline_us)),
    );
    let deadline = match (chain.deadline_us, chain.slack_us) {
        (None, _) => String::new(),
        (deadline, Some(slack)) if chain.holds => {
            format!(
                ", which leaves {} of its deadline of {}",
                slack.brief_down(),
                deadline.down()
            )
        }
        (deadline, _) => format!(", past its deadline of {}", deadline.down()),
    };
    format!(
        "From “{}” to “{}”: typically {}, and {guaranteed}{deadline}.",
        chain.input_slave,
        chain.output_slave,
        chain.typical_us.brief_up()
    )
}
