//! A cycle that can be shorter than a slave needs between two polls.

use crate::assessment::{Assessment, cycle};
use crate::model::{Network, Slave, Ticks, longest};
use crate::plan::Change;
use crate::result::Subject;
use crate::rules::cures::Remedy;
use crate::rules::{Cure, Flaw, Rule, Search, Timing, Trial, flaws};

pub const RULE: Rule = Rule::error(
    "slave_interval_undercut",
    "slave polled too often",
    Subject::BusParameters,
    Timing(|facts| flaws(detect(facts.network(), held_apart(facts.chosen)))),
)
.with_search(Search::ForEach);

struct SlaveIntervalUndercut<'a> {
    slave: &'a Slave,
    quickest_cycle: Ticks,
}

/// Whether it can happen if nothing holds the polls apart, which takes no bounds to tell.
pub fn is_possible(network: &Network) -> bool {
    detect(network, Ticks::ZERO).is_some()
}

/// The least time that a dispatcher or a constant cycle leaves between two polls. A held poll starts within a round of its run.
fn held_apart(chosen: &Assessment) -> Ticks {
    let hold = chosen.system().rules.hold();
    hold.map(|hold| hold - chosen.bounds[0].token_cycle)
        .or_else(|| cycle::polls_apart(chosen))
        .unwrap_or_default()
}

fn detect(network: &Network, held_apart: Ticks) -> Option<SlaveIntervalUndercut<'_>> {
    let line = network.bus.line.as_ref()?;
    let quickest_poll = |slave: &Slave| {
        slave.message.attempt.answered - slave.reply_delay(line) + line.min_tsdr
            - line.line_delay * 2
    };
    let polls = network.slaves().map(quickest_poll);
    // Behind dispatchers, a slave can end one batch and begin the next with no other poll between.
    let polls = if network.dispatcher.holds_all_traffic() {
        polls.min()?
    } else {
        polls.sum()
    };
    let quickest_cycle = held_apart
        .max(network.bus.ring_latency + polls)
        .max(network.bus.min_slave_interval);
    let needed = longest(network.slaves().map(|slave| slave.min_interval));
    let slave = network
        .slaves()
        .find(|slave| slave.min_interval == needed)?;
    (needed > quickest_cycle).then_some(SlaveIntervalUndercut {
        slave,
        quickest_cycle,
    })
}

impl Flaw for SlaveIntervalUndercut<'_> {
    fn path(&self) -> String {
        format!("{}.min_interval", self.slave.message.path)
    }

    fn words(&self) -> String {
        format!(
            "“{}” needs {} between two polls, but the cycle can be as short as {}.",
            self.slave.message.name,
            self.slave.min_interval.up(),
            self.quickest_cycle.down().shown_down()
        )
    }

    fn search_cure(&self, trial: &Trial) -> Option<Cure> {
        let remedy = Remedy::set(
            "Set the minimum slave interval in the master.",
            Change::MinSlaveInterval(self.slave.min_interval.up()),
        );
        trial.best_of(&RULE, self, [remedy])
    }
}
