//! Watchdogs that STEP 7 does not accept.

use crate::model::{Network, Sender, Slave, Ticks};
use crate::plan::{Change, Limit};
use crate::rules::cures::Remedy;
use crate::rules::words::and_of_more;
use crate::rules::{Cure, Design, Flaw, Flaws, Rule, Trial, flaws};

pub const RULE: Rule = super::outside_step7_range(Design(detect));

const SHORTEST: Ticks = Ticks(Ticks::MILLISECOND.0 * 10);
/// The shortest itself has the factors 1 × 1, which the SPC3 slave chip forbids.
const SHORTEST_ADVISED: Ticks = Ticks(SHORTEST.0 * 2);
const LONGEST: Ticks = Ticks(Ticks::SECOND.0 * 650);

#[derive(Clone, Copy)]
enum Side {
    TooShort,
    TooLong,
}

/// All slaves on one side of the range.
struct WatchdogOutsideStep7<'a> {
    side: Side,
    /// At least one.
    slaves: Vec<&'a Slave>,
}

fn detect(network: &Network) -> Flaws<'_> {
    flaws(
        [Side::TooShort, Side::TooLong]
            .into_iter()
            .filter_map(|side| {
                let is_outside = |time: Ticks| match side {
                    Side::TooShort => time < SHORTEST,
                    Side::TooLong => time > LONGEST,
                };
                let slaves: Vec<&Slave> = network
                    .slaves()
                    .filter(|slave| slave.watchdog.time().is_some_and(is_outside))
                    .collect();
                (!slaves.is_empty()).then_some(WatchdogOutsideStep7 { side, slaves })
            }),
    )
}

impl Flaw for WatchdogOutsideStep7<'_> {
    fn path(&self) -> String {
        format!("{}.watchdog", self.slaves[0].message.path)
    }

    fn words(&self) -> String {
        let accepted = match self.side {
            Side::TooShort => format!("at least {}", SHORTEST.up()),
            Side::TooLong => format!("at most {} s", LONGEST.floor_div(Ticks::SECOND)),
        };
        format!(
            "STEP 7 accepts a watchdog of {accepted}, which rules out that of “{}”{}.",
            self.slaves[0].message.name,
            and_of_more(self.slaves.len() - 1)
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let time = match self.side {
            Side::TooShort => trial
                .facts
                .proposed_watchdog()
                .unwrap_or_default()
                .clamp(SHORTEST_ADVISED.up(), LONGEST.down()),
            Side::TooLong => LONGEST.down(),
        };
        let change = |&slave| Change::limit(Sender::Slave(slave), Limit::Watchdog, time);
        let remedy = Remedy::Set {
            advice: format!("Set it to {time}."),
            changes: self.slaves.iter().map(change).collect(),
        };
        trial.best_of(&RULE, self, [remedy])
    }
}
