//! The load with which panels that state none would let the plan hold.

use crate::assessment::Assessment;
use crate::assessment::range::has_safe_setting;
use crate::bounds::Settings;
use crate::bounds::limits::REMARK_STEPS;
use crate::model::{MAX_DATA_BYTES, Master, Ticks, last_passing, longest};
use crate::plan::Change;

/// The period is the first of 1 s, 10 s and so on that has room for so many messages.
const LEAST_MESSAGES: i64 = 10;

/// A sentence on the most that they may exchange at `ttr`, or at one that the planner finds. It is no cure, since only
/// the engineer knows what a panel does.
pub fn that_holds(chosen: &Assessment, ttr: Option<Ticks>) -> Option<String> {
    let (network, rules) = (chosen.network(), chosen.system().rules);
    let panels: Vec<&Master> = (network.masters.iter())
        .filter(|master| master.has_unknown_load(rules))
        .collect();
    let retries = network.bus.line.as_ref()?.max_retries;
    let messages = panels.iter().flat_map(|panel| &panel.low);
    let cycle = longest(messages.map(|low| low.message.attempt.with_retries(retries)));
    let (who, each) = match panels[..] {
        [] => return None,
        [panel] => (format!("{} states no load, so it is", panel.name), "it"),
        _ => (
            format!("{} panels state no load, so they are", panels.len()),
            "each",
        ),
    };
    let mut periods = (0..4).map(|power| Ticks::SECOND * 10_i64.pow(power));
    let period = periods.find(|&period| period >= cycle * LEAST_MESSAGES)?;
    let holds = |messages: i64| {
        let load = |panel: &&Master| {
            let owner = || panel.path.clone();
            [
                Change::UpdateBytes {
                    owner: owner(),
                    bytes: messages * MAX_DATA_BYTES,
                },
                Change::UpdatePeriod {
                    owner: owner(),
                    period: period.down(),
                },
            ]
        };
        let changes: Vec<Change> = panels.iter().flat_map(load).collect();
        network
            .edited(&Change::edits(&changes))
            .is_some_and(|loaded| {
                let regime = chosen.regime.moved_to(&loaded);
                chosen.evaluator().within(REMARK_STEPS, || match ttr {
                    Some(ttr) => regime.is_safe(Settings::exactly(ttr)),
                    None => has_safe_setting(&regime),
                })
            })
    };
    holds(1).then(|| {
        let bytes = last_passing(1, period.ceil_div(cycle), holds) * MAX_DATA_BYTES;
        format!(
            "In the plan, {who} taken to send without limit. The timing holds if {each} exchanges at most {bytes} bytes (`update_bytes`) in {} (`update_period`), and the plan says so.",
            period.down()
        )
    })
}
