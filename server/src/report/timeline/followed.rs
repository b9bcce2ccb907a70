//! The slave or stream whose worst run a timeline shows, measured as the report measures it.

use crate::figures::{Show, between};
use tokenplan_analysis::result::{MasterResult, StreamResult};
use tokenplan_analysis::simulation::{Focus, Trace};
use tokenplan_analysis::{Micros, Profile};

pub struct Followed {
    pub master: u8,
    pub name: String,
    /// Its request, or the end of a slave's last poll.
    pub since: Micros,
    /// When its own cycle ends, at the latest.
    pub until: Micros,
    pub limit: Option<Limit>,
    is_slave: bool,
    has_overhead: bool,
    time: Micros,
    bound: Option<Micros>,
    is_exact: bool,
    scope: Scope,
}

/// The deadline or the watchdog, whichever runs out first.
pub struct Limit {
    pub runs_out: Micros,
    name: &'static str,
    length: Micros,
    spare: Micros,
}

/// What a bound holds for.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Operation,
    /// The report's figure for a disturbance, which is for every slave.
    Disturbance,
    /// One way for a disturbance to happen. The report has no figure for it.
    Incident,
}

impl Followed {
    pub(super) fn of(trace: &Trace, masters: &[MasterResult], chosen: Profile) -> Option<Self> {
        let focus = trace.focus.as_ref()?;
        let master = masters.iter().find(|it| it.address == focus.master)?;
        let stream = master.streams.iter().find(|it| it.name == focus.stream)?;
        let is_slave = stream.slave_address.is_some();
        let scope = match trace.disturbance {
            None => Scope::Operation,
            Some(_) if is_slave && trace.profile == chosen => Scope::Disturbance,
            Some(_) => Scope::Incident,
        };
        let (measured, bound) = match focus.response_us {
            Some(time) => (time, focus.response_bound_us),
            // An earlier release stored only the wait.
            None => {
                let own = sum(stream.cycle_us, stream.overhead_us);
                (sum(focus.wait_us, own), stream.response_us)
            }
        };
        // An exact run stays a few nanoseconds short of the bound, which must not read as a second figure.
        let shortfall = focus.bound_us.map(|bound| between(focus.wait_us, bound));
        let reached = bound.filter(|&bound| {
            let is_as_near = |short: Micros| between(measured, bound).nanos() <= short.nanos() + 2;
            focus.exact && shortfall.is_some_and(is_as_near)
        });
        let time = reached.unwrap_or(measured);
        let slack = (stream.slack_us).filter(|_| reached.is_some() && scope == Scope::Operation);
        Some(Self {
            master: focus.master,
            name: focus.stream.clone(),
            since: focus.since_us,
            until: sum(focus.since_us, between(stream.overhead_us, measured)),
            limit: Limit::of(focus, stream, time, slack),
            is_slave,
            has_overhead: stream.overhead_us.nanos() > 0,
            time,
            bound,
            is_exact: reached.is_some(),
            scope,
        })
    }

    /// For the chart.
    pub fn measure(&self) -> String {
        match (self.is_slave, self.has_overhead) {
            (true, _) => format!("{} between polls", self.time),
            (false, false) => format!("{} to delivery", self.time),
            (false, true) => format!("{} to delivery, with its overhead", self.time),
        }
    }

    pub(super) fn took(&self) -> String {
        if self.is_slave {
            format!("The time between two of its polls is {}.", self.time)
        } else {
            format!(
                "The time from its request to its delivery is {}.",
                self.time
            )
        }
    }

    /// How that compares with its limit and its bound.
    pub(super) fn conclusion(&self) -> String {
        let Some(bound) = self.bound else {
            return self.after_limit("No limit can be guaranteed: it may take longer still.");
        };
        let exact = if self.is_exact {
            "This is the exact worst case"
        } else {
            "This is guaranteed"
        };
        self.after_limit(&match self.scope {
            Scope::Operation => format!("{exact}: it never takes longer than {bound}."),
            Scope::Disturbance => format!(
                "{exact}: in this disturbance, no healthy slave's time between polls is longer than {bound}."
            ),
            Scope::Incident => format!(
                "With the disturbance as it happens here, it never takes longer than {bound}."
            ),
        })
    }

    fn after_limit(&self, sentence: &str) -> String {
        match &self.limit {
            Some(limit) => format!("{} {sentence}", limit.verdict()),
            None => sentence.into(),
        }
    }
}

impl Limit {
    /// `slack` is the report's own figure, where the run is the worst case.
    fn of(
        focus: &Focus,
        stream: &StreamResult,
        time: Micros,
        slack: Option<Micros>,
    ) -> Option<Self> {
        let (name, length, spare) = match focus.watchdog_start_us {
            Some(latest) => {
                // The nanosecond makes up for the rounding of a stored run's two instants.
                let stored = between(focus.since_us, latest).nanos() + stream.cycle_us.nanos() + 1;
                let length = (focus.watchdog_us).unwrap_or(Micros::from_nanos(stored));
                ("watchdog", length, between(time, length))
            }
            None => {
                let spare = between(focus.start_us, focus.latest_start_us?);
                ("deadline", stream.deadline_us?, slack.unwrap_or(spare))
            }
        };
        Some(Self {
            runs_out: sum(focus.since_us, between(stream.overhead_us, length)),
            name,
            length,
            spare,
        })
    }

    pub fn label(&self) -> String {
        format!("{} {}", self.name, self.length.down())
    }

    fn verdict(&self) -> String {
        let limit = format!("{} of {}", self.name, self.length.down());
        if self.spare.nanos() >= 0 {
            format!("It meets its {limit} with {} to spare.", self.spare.down())
        } else {
            let excess = between(self.spare, Micros::default());
            format!("It misses its {limit} by {excess}.")
        }
    }
}

fn sum(one: Micros, other: Micros) -> Micros {
    Micros::from_nanos(one.nanos().saturating_add(other.nanos()))
}
