//! Each reaction chain at the chosen setting, part by part. See `docs/reaction-times.md`.

use super::Assessment;
use super::parameters::usual_cycle;
use crate::model::{Chain, Crossing, Network, Reaction, Ticks};
use crate::result::{ChainPart, ChainPartKind as Kind, ChainResult};

/// The length of one step of a chain.
#[derive(Clone, Copy, Default)]
struct Step {
    typical: Ticks,
    longest: Ticks,
}

impl Step {
    fn fixed(time: Ticks) -> Self {
        Self {
            typical: time,
            longest: time,
        }
    }
}

pub(crate) fn results(chosen: &Assessment) -> Vec<ChainResult> {
    let (network, gaps) = (chosen.network(), chosen.gaps().0);
    let usual_gaps = usual_gaps(chosen);
    let result = |(chain, reaction): (&Chain, Reaction)| {
        let steps = steps(chain, &reaction, &gaps, &usual_gaps);
        let longest = reaction.longest(&gaps);
        let [input_slave, output_slave] = reaction
            .crossings
            .map(|crossing| crossing.slave.message.name.clone());
        let parts = steps.iter().filter(|(_, step)| step.longest > Ticks::ZERO);
        ChainResult {
            name: chain.name.clone(),
            input_slave,
            output_slave,
            reaction_us: longest.bounded_up(),
            with_skipped_polls_us: with_skipped_polls(network, &reaction, &gaps)
                .and_then(Ticks::bounded_up),
            typical_us: steps
                .iter()
                .map(|(_, step)| step.typical)
                .sum::<Ticks>()
                .up(),
            deadline_us: chain.deadline.map(Ticks::down),
            slack_us: reaction
                .room(&gaps)
                .filter(|_| longest.is_bounded())
                .map(Ticks::down),
            holds: !reaction.is_late(&gaps),
            parts: parts
                .map(|&(kind, step)| ChainPart {
                    kind,
                    typical_us: step.typical.up(),
                    guaranteed_us: step.longest.bounded_up(),
                })
                .collect(),
        }
    };
    network.chain_reactions().map(result).collect()
}

/// The time if diagnoses replace polls, where operation has any diagnoses.
pub(crate) fn with_skipped_polls(
    network: &Network,
    reaction: &Reaction,
    gaps: &[Ticks],
) -> Option<Ticks> {
    (network.bus.services.diagnoses_per_round > 0).then(|| reaction.with_skipped_polls(gaps))
}

/// The time between two polls of each slave on a quiet bus: the usual cycle, unless a clock releases them less often.
fn usual_gaps(chosen: &Assessment) -> Vec<Ticks> {
    let network = chosen.network();
    let line = network.bus.line.as_ref();
    let cycle = line.map_or(Ticks::ZERO, |line| usual_cycle(network, line));
    let slaves = chosen
        .guarantees()
        .filter(|guarantee| guarantee.sender.as_slave().is_some());
    slaves
        .map(|slave| {
            let release = chosen.system().release(slave.master, slave.sender);
            cycle
                .max(release)
                .min(slave.bound.wait + slave.sender.cycle())
        })
        .collect()
}

/// A value that comes at a random moment waits half a cycle, be it the bus's or the task's.
fn steps(
    chain: &Chain,
    reaction: &Reaction,
    gaps: &[Ticks],
    usual_gaps: &[Ticks],
) -> [(Kind, Step); 11] {
    let [input, output] = reaction.crossings;
    let link = |crossing: Crossing| Step::fixed(crossing.slave.link_delay);
    let poll = |crossing: Crossing| Step {
        typical: crossing.of_one_poll,
        longest: crossing.missed_poll,
    };
    let wait = |crossing: Crossing| Step {
        typical: usual_gaps[crossing.index].part(2),
        longest: gaps[crossing.index],
    };
    let copy = |crossing: Crossing| {
        if crossing.is_copied {
            wait(crossing)
        } else {
            Step::default()
        }
    };
    let task = Step {
        typical: chain.task_cycle.part(2) + chain.task_cycle,
        longest: chain.longest_task(),
    };
    [
        (Kind::InputDelay, Step::fixed(chain.input_delay)),
        (Kind::InputLink, link(input)),
        (Kind::InputPoll, poll(input)),
        (Kind::InputWait, wait(input)),
        (Kind::InputCopy, copy(input)),
        (Kind::Task, task),
        (Kind::OutputCopy, copy(output)),
        (Kind::OutputPoll, poll(output)),
        (Kind::OutputWait, wait(output)),
        (Kind::OutputLink, link(output)),
        (Kind::OutputDelay, Step::fixed(chain.output_delay)),
    ]
}
