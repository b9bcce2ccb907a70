//! What the rules on isochronous slaves share: whose limits count, and the search for a cycle that suits them.

use crate::assessment::Assessment;
use crate::assessment::isochronous::{first_allowed, limits, proposal};
use crate::model::{CycleLimits, Micros, Network, Ticks};
use crate::plan::Change;
use crate::rules::cures::Remedy;
use crate::rules::{Cure, Flaw, Rule, Trial};

pub const SHORTEN_THE_ROUND: &str = "Shorten the round: use a faster rate, fewer retries or shorter diagnoses, or move slaves to another bus.";

/// The isochronous slaves of the master that keeps the cycle, by name.
pub fn followers(network: &Network) -> impl Iterator<Item = (&str, CycleLimits)> {
    let keeper = network
        .masters
        .iter()
        .find(|master| !master.slaves.is_empty());
    let slaves = keeper.into_iter().flat_map(|master| &master.slaves);
    slaves.filter_map(|slave| Some((slave.message.name.as_str(), slave.isochronous?)))
}

/// Whether some cycle keeps the limits of all, if the polls take no time.
pub fn can_agree(common: &CycleLimits) -> bool {
    common.first_cycle(Ticks::ZERO, Ticks::ZERO).is_some()
}

pub(in crate::rules) fn suitable_cycle(trial: &Trial, rule: &Rule, flaw: &dyn Flaw) -> Cure {
    trial
        .best_of(rule, flaw, remedies(trial.facts.chosen))
        .unwrap_or(Cure::in_words(SHORTEN_THE_ROUND))
}

/// The nearest cycle first.
fn remedies(chosen: &Assessment) -> Vec<Remedy> {
    let network = chosen.network();
    let mut cycles: Vec<Micros> = proposal(chosen)
        .map(|times| times.cycle_us)
        .into_iter()
        .chain(shortest(chosen))
        .collect();
    cycles.dedup();
    let setting = |cycle: Micros| {
        let advice = format!("Set the cycle to {}", cycle.in_full());
        let change = Change::ConstantCycle(cycle);
        // A T_TR below the cycle would silence panels and laptops.
        let keeping_ttr = (network.bus.ttr.is_none_or(|ttr| ttr > cycle.ticks()))
            .then(|| Remedy::set(format!("{advice}."), change.clone()));
        let freeing_ttr = network.bus.ttr.map(|_| Remedy::Set {
            advice: format!("{advice}, and leave T_TR for Tokenplan to choose."),
            changes: vec![change, Change::Ttr(None)],
        });
        keeping_ttr.into_iter().chain(freeing_ttr)
    };
    cycles.into_iter().flat_map(setting).collect()
}

/// A plan without a constant cycle is given one, since the worst round is defined only then.
fn shortest(chosen: &Assessment) -> Option<Micros> {
    let network = chosen.network();
    let any = Change::ConstantCycle(limits(network)?.longest_cycle.up());
    let paced = network.edited(&[any.edit()])?;
    let regime = chosen.regime.moved_to(&paced);
    Some(first_allowed(&regime.system, Ticks::ZERO)?.cycle_us)
}
