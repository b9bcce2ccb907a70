//! Isochronous slaves that no cycle suits.

use super::isochronous::{SHORTEN_THE_ROUND, can_agree, followers};
use crate::assessment::isochronous::{limits, proposal};
use crate::model::Ticks;
use crate::result::Subject;
use crate::rules::{Facts, Flaw, Rule, Timing, flaws};

pub const RULE: Rule = Rule::error(
    "isochronous_no_common_cycle",
    "no cycle suits every isochronous slave",
    Subject::ConstantCycle,
    Timing(|facts| flaws(detect(facts))),
);

struct NoCommonCycle<'a> {
    strictest: &'a str,
    longest_cycle: Ticks,
    /// Whether the slaves could agree if the round were shorter.
    is_for_want_of_room: bool,
}

fn detect<'a>(facts: &'a Facts<'a>) -> Option<NoCommonCycle<'a>> {
    let network = facts.network();
    let common = limits(network)?;
    let (strictest, _) = followers(network).min_by_key(|(_, limits)| limits.longest_cycle)?;
    let is_for_want_of_room = can_agree(&common);
    if is_for_want_of_room && (network.pace().is_none() || proposal(facts.chosen).is_some()) {
        return None;
    }
    Some(NoCommonCycle {
        strictest,
        longest_cycle: common.longest_cycle,
        is_for_want_of_room,
    })
}

impl Flaw for NoCommonCycle<'_> {
    fn path(&self) -> String {
        super::PATH.into()
    }

    fn words(&self) -> String {
        let (strictest, longest) = (self.strictest, self.longest_cycle.down().in_full());
        if self.is_for_want_of_room {
            format!(
                "“{strictest}” allows a cycle of at most {longest}, and none up to that has room for the worst round and T_O. {SHORTEN_THE_ROUND}"
            )
        } else {
            format!(
                "No cycle suits every isochronous slave: “{strictest}” allows at most {longest}, and nothing up to that keeps the steps and least times of all. Check their limits against their GSD files, or move some to another bus."
            )
        }
    }
}
