//! Each slave's time between polls, beside its limits.

use super::streams::is_missed;
use super::table::{Row, Table};
use crate::figures::{ABSENT, Show};
use tokenplan_analysis::plan::{Master, Plan, Watchdog};
use tokenplan_analysis::result::{MasterResult, StreamResult};
use tokenplan_analysis::{Analysis, Micros};

const COLUMNS: [&str; 4] = ["Usual", "At worst", "Deadline", "Watchdog"];

#[derive(Clone, Copy)]
pub struct Times {
    pub usual: Option<Micros>,
    /// Absent where there is no bound.
    pub worst: Option<Micros>,
    /// Only a stated one: in a result, the watchdog stands in for a missing deadline.
    pub deadline: Option<Micros>,
    pub watchdog: Watchdog,
    pub is_missed: bool,
}

impl Times {
    /// One for each of [`COLUMNS`].
    pub fn cells(&self) -> [String; 4] {
        let limits = [self.deadline, self.watchdog.time()].into_iter().flatten();
        let worst = match self.worst {
            Some(worst) => worst.brief_within(limits),
            None => "no bound".into(),
        };
        let mark = if self.is_missed { "✗ " } else { "" };
        let watchdog = match self.watchdog {
            Watchdog::Off => "off".into(),
            stated => stated.time().down(),
        };
        [
            self.usual.brief_up(),
            format!("{mark}{worst}"),
            self.deadline.down(),
            watchdog,
        ]
    }
}

pub struct Slave<'a> {
    pub master: &'a MasterResult,
    pub stream: &'a StreamResult,
    pub address: u8,
    pub times: Times,
}

impl Slave<'_> {
    /// Its address and name, unless the name only repeats the address.
    pub fn label(&self) -> String {
        if self.stream.name == format!("slave {}", self.address) {
            self.stream.name.clone()
        } else {
            format!("{} {}", self.address, self.stream.name)
        }
    }
}

/// The time between polls on a quiet bus. Modified masters keep another rhythm, which has no estimate.
pub fn usual(analysis: &Analysis) -> Option<Micros> {
    match analysis.holding_dispatcher() {
        Some(dispatcher) => Some(dispatcher.cycle_us),
        None if analysis.profile.needs_modified_firmware() => None,
        None => analysis.bus.as_ref()?.usual_cycle_us,
    }
}

/// Those that miss a limit come first, then the tightest.
pub fn slaves<'a>(plan: &Plan, analysis: &'a Analysis) -> Vec<Slave<'a>> {
    // The estimate has the longest pause of any master, and says nothing of one that pauses less.
    let pause = |master: &Master| master.processing_time.unwrap_or_default();
    let polling = plan.masters.iter().filter(|it| !it.slaves.is_empty());
    let longest_pause = polling.map(pause).max();
    let is_clocked = analysis.holding_dispatcher().is_some();
    let slave = |(master, stream): (&'a MasterResult, &'a StreamResult)| {
        let stated = plan.slave_with_address(stream.slave_address?)?;
        let (address, watchdog) = (stated.address, plan.watchdog_of(stated));
        let keeps_pace = is_clocked || plan.master(stated.place).map(pause) == longest_pause;
        let worst = stream.response_us;
        let lag = stated.watchdog_lag().unwrap_or_default().nanos();
        let trips = (watchdog.time())
            .is_some_and(|time| worst.is_none_or(|worst| worst.nanos() > time.nanos() - lag));
        let times = Times {
            usual: usual(analysis).filter(|_| keeps_pace),
            worst,
            deadline: stated.deadline.and(stream.deadline_us),
            watchdog,
            is_missed: is_missed(stream) || trips,
        };
        Some(Slave {
            master,
            stream,
            address,
            times,
        })
    };
    let streams = analysis
        .chosen()
        .map(|it| it.by_slack())
        .unwrap_or_default();
    let mut slaves: Vec<Slave> = streams.into_iter().filter_map(slave).collect();
    slaves.sort_by_key(|slave| !slave.times.is_missed);
    slaves
}

/// The slaves, with those whose rows would read the same in one.
pub struct Polls {
    pub groups: Vec<Group>,
    /// A row for each group, with only the [`COLUMNS`] that they use.
    pub table: Table,
}

pub struct Group {
    /// By address.
    pub names: Vec<String>,
    pub times: Times,
}

impl Polls {
    pub const EXPLANATION: &str = "“Usual” is an estimate for a quiet bus. “At worst” is guaranteed in operation, with the retries and acyclic traffic that the plan allows.";

    pub fn of(slaves: &[Slave]) -> Option<Self> {
        let mut alike: Vec<([String; 4], Vec<&Slave>)> = Vec::new();
        for slave in slaves {
            let cells = slave.times.cells();
            match alike.iter_mut().find(|(others, _)| *others == cells) {
                Some((_, group)) => group.push(slave),
                None => alike.push((cells, vec![slave])),
            }
        }
        let group = |(cells, mut slaves): ([String; 4], Vec<&Slave>)| {
            let times = Times {
                worst: slaves.iter().filter_map(|slave| slave.times.worst).max(),
                ..slaves[0].times
            };
            slaves.sort_by_key(|slave| slave.address);
            let names = slaves.iter().map(|slave| slave.label()).collect();
            let row = Row::of([label(&slaves)].into_iter().chain(cells));
            (Group { names, times }, row.missed_if(times.is_missed))
        };
        let (groups, rows): (Vec<Group>, Vec<Row>) = alike.into_iter().map(group).unzip();
        (!groups.is_empty()).then(|| Self {
            groups,
            table: Table::new(&["Time between polls"], &COLUMNS, rows),
        })
    }
}

/// A slave's name, or how many there are and their addresses.
fn label(slaves: &[&Slave]) -> String {
    if let [only] = slaves {
        return only.label();
    }
    let run = |run: &[&Slave]| match run {
        [first, _, .., last] => format!("{}–{}", first.address, last.address),
        [first, second] => format!("{}, {}", first.address, second.address),
        _ => run[0].address.to_string(),
    };
    let runs: Vec<String> = slaves
        .chunk_by(|one, next| next.address - one.address == 1)
        .map(run)
        .collect();
    format!("{} slaves: {}", slaves.len(), runs.join(", "))
}

/// For a column in ms.
pub fn watchdog_cell(watchdog: Watchdog) -> String {
    match watchdog {
        Watchdog::After(time) => time.ms_down(),
        Watchdog::Off => "off".into(),
        Watchdog::Unstated => ABSENT.into(),
    }
}
