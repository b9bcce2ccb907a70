//! The profiles in plain words, and whether there is anything to choose between them.

use super::streams::has_deadlines;
use crate::figures::{Show, safe_range};
use tokenplan_analysis::result::{ProfileResult, RingSplit};
use tokenplan_analysis::{Analysis, Profile};

pub struct Comparison {
    /// Stands for the rows, if there is nothing to choose.
    pub only_line: Option<String>,
    pub rows: Vec<Candidate>,
    pub compares_slack: bool,
    pub compares_acyclic_share: bool,
    /// How to get a further profile into the comparison.
    pub hint: Option<&'static str>,
    /// The split into a fast and a slow ring, where that is used or compared.
    pub rings: Option<String>,
}

pub struct Candidate {
    pub profile: Profile,
    pub is_chosen: bool,
    pub words: Description,
    pub holds: bool,
    pub safe_range: String,
    pub ttr: String,
    pub spare: Option<String>,
    pub acyclic_percent: Option<u8>,
}

impl Comparison {
    pub fn of(analysis: &Analysis) -> Self {
        let candidate = |(&profile, result): (&Profile, &ProfileResult)| Candidate {
            profile,
            is_chosen: profile == analysis.profile,
            words: describe(profile, analysis),
            holds: result.schedulable,
            safe_range: safe_range(result),
            ttr: result.ttr_us.to_string(),
            spare: result.least_slack_us.map(Show::brief_down),
            acyclic_percent: result.low_priority_percent,
        };
        let rows: Vec<Candidate> = analysis.profiles.iter().map(candidate).collect();
        let only_line = nothing_to_choose(analysis);
        let rotating = (analysis.profiles.get(&Profile::RotatingRing))
            .filter(|_| analysis.profile == Profile::RotatingRing || only_line.is_none());
        Self {
            compares_slack: rows.iter().any(|row| row.spare.is_some()),
            compares_acyclic_share: rows.iter().any(|row| row.acyclic_percent.is_some()),
            hint: (!analysis.profiles.contains_key(&Profile::Constrained)).then_some(
                "To compare capped acyclic traffic too, give each master its low-priority cycles per visit.",
            ),
            rings: rotating.and_then(|result| result.rings.as_ref()).map(rings),
            only_line,
            rows,
        }
    }
}

fn rings(split: &RingSplit) -> String {
    let list = |addresses: &[u8]| {
        let addresses: Vec<String> = addresses.iter().map(u8::to_string).collect();
        addresses.join(", ")
    };
    let proposed = if split.proposed {
        "a proposed split of "
    } else {
        ""
    };
    let recovery = split.handoff_recovery_us.map(|time| {
        format!(
            " If its last fast master fails, the hand-off is taken over after {}.",
            time.brief_up()
        )
    });
    format!(
        "The fast and slow ring has {proposed}fast masters {} and slow masters {}, the slow ones at T_TR {}.{}",
        list(&split.fast),
        list(&split.slow),
        split.slow_ttr_us,
        recovery.unwrap_or_default()
    )
}

pub struct Description {
    pub title: &'static str,
    pub gain: &'static str,
    pub demand: String,
}

pub fn describe(profile: Profile, analysis: &Analysis) -> Description {
    if analysis.holding_dispatcher().is_some() {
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

fn nothing_to_choose(analysis: &Analysis) -> Option<String> {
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
