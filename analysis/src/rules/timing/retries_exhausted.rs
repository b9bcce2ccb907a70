//! Faults that can corrupt a message and each of its retries.

use crate::model::{Master, Message};
use crate::plan::Change;
use crate::result::Subject;
use crate::rules::words::and_of_more;
use crate::rules::{Facts, Flaw, Rule, Timing, flaws};

pub const RULE: Rule = Rule::error(
    "retries_exhausted",
    "messages can be lost",
    Subject::Delivery,
    Timing(|facts| flaws(detect(facts))),
);

/// The message that needs most retries stands for all.
struct RetriesExhausted<'a> {
    master: &'a Master,
    message: &'a Message,
    others: usize,
    /// `None` if no retry limit will do.
    needed: Option<i64>,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Option<RetriesExhausted<'a>> {
    let faults = facts.chosen.system().faults.as_ref()?;
    let lost = || {
        facts
            .chosen
            .guaranteed_messages()
            .filter(|(_, message)| faults.can_lose(message.attempt.failed))
    };
    let others = lost().count().checked_sub(1)?;
    lost()
        .map(|(master, message)| RetriesExhausted {
            master,
            message,
            others,
            needed: faults.retries_needed(message.attempt.failed),
        })
        .max_by_key(|lost| lost.needed.unwrap_or(i64::MAX))
}

impl Flaw for RetriesExhausted<'_> {
    fn path(&self) -> String {
        "bus.max_retries".into()
    }

    fn words(&self) -> String {
        let advice = match self.needed {
            Some(needed) => format!("A retry limit of {needed} would outlast them."),
            None => "No retry limit up to 15 outlasts them: shorten the messages or mend the source of the noise.".into(),
        };
        format!(
            "Messages of “{}” at {}{} can be lost, not just late: the faults can corrupt every attempt. {advice}",
            self.message.name,
            self.master.name,
            and_of_more(self.others)
        )
    }

    fn changes(&self) -> Vec<Change> {
        Vec::from_iter(self.needed.map(Change::MaxRetries))
    }
}
