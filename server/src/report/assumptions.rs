//! What the figures take for granted.

use tokenplan_analysis::Analysis;
use tokenplan_analysis::plan::Plan;

const CLOSED_RING: &str = "Every station on the bus is in the plan, and the ring is formed: none joins, leaves or fails. A programming device is a master too.";
const PANELS: &str =
    "A panel or programming device that lists no streams sends low-priority cycles without limit.";

pub fn all_of(plan: &Plan, analysis: &Analysis) -> Vec<String> {
    let (has_slaves, has_faults) = (!analysis.disturbances.is_empty(), analysis.faults.is_some());
    let has_global_control = plan.bus.global_control.unwrap_or(true);
    let diagnoses = plan.bus.diagnoses_per_round.unwrap_or(1);
    // They are the default where slaves get more than bare polls.
    let has_late_gap_polls =
        (plan.bus.late_gap_polls).unwrap_or(has_slaves && (has_global_control || diagnoses > 0));

    let beyond = match (has_slaves, has_faults) {
        (false, _) => "",
        (true, true) => {
            " Only the disturbances go beyond that, one at a time, with the plan's faults."
        }
        (true, false) => {
            " Only the disturbances go beyond that, one at a time, with one corrupted frame."
        }
    };
    let mut all = vec![format!("{CLOSED_RING}{beyond}")];
    if has_slaves {
        all.extend([services(has_global_control, diagnoses), PANELS.into()]);
    }
    let errors = if has_faults {
        "Faults stay within the stated intervals and length."
    } else {
        "Cycles derived from bytes include every retry; the token is never lost or repeated."
    };
    all.push(format!(
        "No message cycle is longer, and no request comes sooner, than the plan says. {errors}"
    ));
    let when_late = if has_late_gap_polls {
        "a GAP poll"
    } else {
        "nothing else, not even a GAP poll"
    };
    all.push(format!(
        "A late token allows one high-priority cycle and {when_late}. Each slave is polled at most once per visit."
    ));
    all.extend(analysis.constant_cycle.iter().map(|cycle| {
        format!(
            "Master {} polls all its slaves in each constant cycle, in a fixed order and whatever T_TR says. It then sends at most one request of each stream, and keeps the token from its return until the next cycle.",
            cycle.master
        )
    }));
    all.extend(analysis.dispatcher.iter().map(|dispatcher| {
        String::from(if dispatcher.holds_all_traffic {
            "Every master sends through a dispatcher that runs once in each cycle and hands the bus T_MA at most."
        } else {
            "Only IP flows wait for the dispatcher cycle. Streams and slaves go to the bus as they are requested."
        })
    }));
    let met = if plan.deadline_covers_start {
        "starts"
    } else {
        "is complete"
    };
    all.push(format!(
        "A deadline is met when the message {met}. Bounds are rounded up, slack and limits down."
    ));
    all
}

fn services(has_global_control: bool, diagnoses: i64) -> String {
    let controls = if has_global_control { "one" } else { "no" };
    let diagnoses = match diagnoses {
        0 => "no diagnosis".into(),
        1 => "its longest diagnosis".into(),
        number => format!("its {number} longest diagnoses"),
    };
    format!(
        "In each round, a master with slaves sends {controls} Global_Control and fetches {diagnoses}. A diagnosis whose length the plan leaves out has 244 bytes."
    )
}
