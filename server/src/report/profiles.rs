//! The profiles in plain words, and whether there is anything to choose between them.

use crate::report::results::{has_deadlines, holding_dispatcher};
use tokenplan_analysis::result::ProfileResult;
use tokenplan_analysis::{Analysis, Profile};

pub struct Description {
    pub title: &'static str,
    pub gain: &'static str,
    pub demand: String,
}

pub fn describe(profile: Profile, analysis: &Analysis) -> Description {
    if holding_dispatcher(analysis).is_some() {
        return Description {
            title: "Masters with a dispatcher for all traffic",
            gain: "Each kind of traffic has its own share of every dispatcher cycle.",
            demand: "Every master needs a dispatcher, which stock firmware does not have.".into(),
        };
    }
    let has_flows = !analysis.iph.is_empty();
    let (title, gain, demand) = match profile {
        Profile::Fifo => (
            if has_flows {
                "Masters with a dispatcher for IP flows"
            } else {
                "Stock masters"
            },
            "Acyclic traffic gets all the time that T_TR leaves, but no guarantee.",
            if has_flows {
                ""
            } else {
                "It needs only the bus parameters."
            },
        ),
        Profile::Constrained => (
            if has_flows {
                "Masters with a dispatcher, acyclic traffic capped"
            } else {
                "Stock masters, acyclic traffic capped"
            },
            "Each token visit sends everything urgent, and acyclic traffic can be guaranteed too.",
            "Each master must keep to a cap on its acyclic messages per token visit. No bus parameter does that, so its program must.",
        ),
        Profile::Edf => (
            "Modified masters, most urgent first",
            "A message with a short deadline overtakes those with longer ones.",
            "The masters need firmware that sorts their queues by deadline.",
        ),
        Profile::RotatingRing => (
            "Modified masters, fast and slow ring",
            "Fast masters get the token in every round, while slow ones take turns.",
            "The masters need firmware that passes the token in that order.",
        ),
        _ => (profile.name(), profile.summary(), ""),
    };
    let dispatcher = if has_flows {
        "IP flows need a dispatcher, which stock firmware does not have."
    } else {
        ""
    };
    Description {
        title,
        gain,
        demand: format!("{demand} {dispatcher}").trim().into(),
    }
}

/// The one line that stands for the comparison, if there is nothing to choose.
pub fn nothing_to_choose(analysis: &Analysis) -> Option<String> {
    let chosen = analysis.chosen()?;
    let others = || (analysis.profiles.iter()).filter(|&(&profile, _)| profile != analysis.profile);
    let mut masters = analysis.profiles.values().flat_map(|it| &it.masters);
    let wants_a_cap = !analysis.iph.is_empty() || masters.any(|it| !it.low_streams.is_empty());
    let gains = |(&profile, other): (&Profile, &ProfileResult)| {
        other.schedulable
            && (!chosen.schedulable
                || analysis.profile != Profile::Fifo
                || other.least_slack_us > chosen.least_slack_us
                || profile == Profile::Constrained && wants_a_cap)
    };
    let has_limits = has_deadlines(chosen) || wants_a_cap;
    let reason = if others().next().is_none() {
        "No other profile applies to this plan."
    } else if !has_limits && chosen.schedulable {
        "Without a deadline or watchdog there is nothing to choose."
    } else if others().any(gains) {
        return None;
    } else if others().any(|(_, other)| other.schedulable) {
        "No other profile would do better."
    } else if chosen.schedulable {
        "No other profile holds."
    } else {
        "No other profile holds either."
    };
    let title = describe(analysis.profile, analysis).title;
    Some(format!("{title} ({}). {reason}", analysis.profile))
}
