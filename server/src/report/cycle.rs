//! The constant bus cycle in words.

use crate::figures::{Show, between};
use tokenplan_analysis::result::ConstantCycle;

pub struct Cycle {
    pub master: u8,
    pub fits: bool,
    /// Whether the worst round fits, and by how much.
    pub verdict: String,
    pub advice: Vec<String>,
    /// The parts of the worst round, in ms.
    pub parts: Vec<[String; 2]>,
    pub total: String,
    pub figures: ConstantCycle,
}

impl Cycle {
    pub fn of(cycle: &ConstantCycle) -> Self {
        let parts = cycle.parts.iter();
        Self {
            master: cycle.master,
            fits: cycle.fits,
            verdict: verdict(cycle),
            advice: [shortest(cycle)]
                .into_iter()
                .chain(isochronous(cycle))
                .collect(),
            parts: (parts.map(|part| [part.kind.label().into(), part.time_us.ms_up()])).collect(),
            total: cycle.round_us.ms_up(),
            figures: cycle.clone(),
        }
    }
}

fn verdict(cycle: &ConstantCycle) -> String {
    let length = cycle.cycle_us.in_full();
    match cycle.round_us {
        None => {
            format!("The worst round has no bound, so it does not fit in the cycle of {length}.")
        }
        Some(round) if cycle.fits => format!(
            "The worst round takes {} and fits in the cycle of {length}, with a reserve of {}.",
            round.brief_within([cycle.cycle_us]),
            between(round, cycle.cycle_us).brief_down()
        ),
        Some(round) if round > cycle.cycle_us => format!(
            "The worst round takes {}, which overruns the cycle of {length} by {}.",
            round.brief_up(),
            between(cycle.cycle_us, round).brief_up()
        ),
        Some(round) => {
            format!(
                "The worst round takes {}, and the cycle of {length} cannot be kept.",
                round.brief_within([cycle.cycle_us])
            )
        }
    }
}

fn shortest(cycle: &ConstantCycle) -> String {
    match cycle.shortest_us {
        Some(shortest) if cycle.isochronous.is_some() => format!(
            "The shortest cycle that fits and that the isochronous slaves allow is {}.",
            shortest.in_full()
        ),
        Some(shortest) => format!("The shortest cycle that fits is {}.", shortest.in_full()),
        None => "No cycle will do: see the findings.".into(),
    }
}

/// What to set for the isochronous slaves, if there is a proposal.
fn isochronous(cycle: &ConstantCycle) -> Option<String> {
    let times = cycle.isochronous?;
    let change = if times.cycle_us == cycle.cycle_us {
        "keep T_DP at"
    } else {
        "change T_DP to"
    };
    Some(format!(
        "For the isochronous slaves, {change} {}, and set T_I to {} and T_O to {}.",
        times.cycle_us.in_full(),
        times.input_us.in_full(),
        times.output_us.in_full()
    ))
}
