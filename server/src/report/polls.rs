//! Each slave's time between polls, beside its limits.

use super::table::{Row, Table};
use crate::figures::{ABSENT, Show};
use crate::report::results::{by_slack, holding_dispatcher, is_missed};
use serde_json::Value;
use tokenplan_analysis::plan::look_up;
use tokenplan_analysis::result::{MasterResult, StreamResult};
use tokenplan_analysis::{Analysis, Micros};

pub const EXPLANATION: &str = "“Usual” is an estimate for a quiet bus. “At worst” is guaranteed in operation, with every retry and all acyclic traffic.";
pub const COLUMNS: [&str; 4] = ["Usual", "At worst", "Deadline", "Watchdog"];

#[derive(Clone, Copy, PartialEq)]
pub enum Watchdog {
    Unstated,
    Off,
    After(Micros),
}

impl Watchdog {
    pub fn time(self) -> Option<Micros> {
        match self {
            Self::After(time) => Some(time),
            Self::Unstated | Self::Off => None,
        }
    }
}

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
    match holding_dispatcher(analysis) {
        Some(dispatcher) => Some(dispatcher.cycle_us),
        None if analysis.profile.needs_modified_firmware() => None,
        None => analysis.bus.as_ref()?.usual_cycle_us,
    }
}

/// Those that miss a limit come first, then the tightest.
pub fn slaves<'a>(plan: &Value, analysis: &'a Analysis) -> Vec<Slave<'a>> {
    let baud = analysis.bus.as_ref().map_or(1, |bus| bus.baud);
    let slave = |(master, stream): (&'a MasterResult, &'a StreamResult)| {
        let address = stream.slave_address?;
        let stated = |key: &str| look_up(plan, &stream.path)?[key].as_str();
        let watchdog = stated("watchdog").map_or(Watchdog::Unstated, |text| {
            duration(text, baud).map_or(Watchdog::Off, Watchdog::After)
        });
        let worst = stream.response_us;
        let trips = (watchdog.time()).is_some_and(|time| worst.is_none_or(|worst| worst > time));
        let times = Times {
            usual: usual(analysis),
            worst,
            deadline: stated("deadline").and(stream.deadline_us),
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
    let streams = analysis.chosen().map(by_slack).unwrap_or_default();
    let mut slaves: Vec<Slave> = streams.into_iter().filter_map(slave).collect();
    slaves.sort_by_key(|slave| !slave.times.is_missed);
    slaves
}

/// A duration of a plan, rounded down. `off` is none.
fn duration(text: &str, baud: i64) -> Option<Micros> {
    let text = text.trim().to_lowercase();
    let Some(bits) = (text.strip_suffix("tbit")).or_else(|| text.strip_suffix("t_bit")) else {
        return text.parse().ok();
    };
    // At 1 Mbit/s a bit takes a microsecond, so the library can read the number.
    let at_one_megabit: Micros = format!("{bits} us").parse().ok()?;
    let nanos = i128::from(at_one_megabit.nanos()) * 1_000_000 / i128::from(baud.max(1));
    i64::try_from(nanos).ok().map(Micros::from_nanos)
}

/// Slaves whose rows would read the same.
pub struct Group<'a> {
    /// By address.
    pub slaves: Vec<Slave<'a>>,
    pub times: Times,
    pub cells: [String; 4],
}

impl Group<'_> {
    /// A slave's name, or how many there are and their addresses.
    pub fn label(&self) -> String {
        if let [only] = self.slaves.as_slice() {
            return only.label();
        }
        let run = |run: &[Slave]| match run {
            [first, _, .., last] => format!("{}–{}", first.address, last.address),
            [first, second] => format!("{}, {}", first.address, second.address),
            _ => run[0].address.to_string(),
        };
        let runs: Vec<String> = (self.slaves)
            .chunk_by(|one, next| next.address - one.address == 1)
            .map(run)
            .collect();
        format!("{} slaves: {}", self.slaves.len(), runs.join(", "))
    }
}

pub fn groups<'a>(plan: &Value, analysis: &'a Analysis) -> Vec<Group<'a>> {
    let mut groups: Vec<Group> = Vec::new();
    for slave in slaves(plan, analysis) {
        let (times, cells) = (slave.times, slave.times.cells());
        match groups.iter_mut().find(|group| group.cells == cells) {
            Some(group) => {
                group.times.worst = group.times.worst.max(times.worst);
                group.slaves.push(slave);
            }
            None => groups.push(Group {
                slaves: vec![slave],
                times,
                cells,
            }),
        }
    }
    for group in &mut groups {
        group.slaves.sort_by_key(|slave| slave.address);
    }
    groups
}

/// The groups with only the [`COLUMNS`] that they use.
pub fn table(groups: &[Group]) -> Table {
    let row = |group: &Group| {
        Row::of([group.label()].into_iter().chain(group.cells.clone()))
            .missed_if(group.times.is_missed)
    };
    Table::new(&["Time between polls"], &COLUMNS, groups.iter().map(row))
}

/// For a column in ms.
pub fn watchdog_cell(watchdog: Watchdog) -> String {
    match watchdog {
        Watchdog::After(time) => time.ms_down(),
        Watchdog::Off => "off".into(),
        Watchdog::Unstated => ABSENT.into(),
    }
}
