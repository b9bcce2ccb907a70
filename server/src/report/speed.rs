//! How fast a bus is, and what its waits are made of.

use super::polls::{self, Slave};
use super::streams::Stream;
use super::streams::{is_missed, low_streams};
use super::table::{Row, Table};
use crate::figures::{Show, cycle_name};
use crate::report::reactions::bound;
use tokenplan_analysis::result::{BusParameters, StreamResult};
use tokenplan_analysis::{Analysis, Micros};

pub struct Speed {
    /// Empty without slaves.
    pub key_figures: Vec<KeyFigure>,
    /// What sets the cycle, if the polls do not.
    pub pace: Option<String>,
    /// How to read the key figures.
    pub note: Option<String>,
    pub slaves: Table,
    /// High-priority streams, tightest first, and then the low-priority ones that are guaranteed.
    pub messages: Table,
}

/// A figure that sums the bus up.
pub struct KeyFigure {
    pub name: String,
    pub value: String,
}

impl Speed {
    pub fn of(analysis: &Analysis, slaves: &[Slave]) -> Self {
        let mut messages = streams_and_slaves(analysis);
        messages.retain(|(_, stream)| stream.slave_address.is_none());
        let bus = analysis.bus.as_ref().filter(|_| !slaves.is_empty());
        let has_cycle = analysis.holding_dispatcher().is_none() && polls::usual(analysis).is_some();
        let cycling = bus.filter(|_| has_cycle);
        let pa = if analysis.pa.is_some() {
            ", or a PA device's max T_SDR"
        } else {
            ""
        };
        Self {
            key_figures: bus.map_or(Vec::new(), |bus| key_figures(analysis, bus, slaves)),
            pace: cycling.filter(|bus| is_paced_by_interval(bus)).map(|bus| {
                format!(
                    "The minimum slave interval sets the cycle. Without it, a round would take {} with the slowest replies.",
                    bus.dp_cycle_us.brief_up()
                )
            }),
            note: cycling.map(|_| {
                format!(
                    "The typical cycle is what an analyser would measure on a quiet bus, with replies after 32 bit times{pa}. Only the longest time is a guarantee: it adds retries, diagnoses and acyclic traffic."
                )
            }),
            slaves: slave_table(slaves),
            messages: message_table(&messages),
        }
    }
}

/// Whether the master waits for the minimum slave interval, however slowly the slaves reply. `dp_cycle_us` leaves it out.
pub fn is_paced_by_interval(bus: &BusParameters) -> bool {
    (bus.usual_cycle_us.zip(bus.dp_cycle_us)).is_some_and(|(usual, round)| usual > round)
}

fn key_figures(analysis: &Analysis, bus: &BusParameters, slaves: &[Slave]) -> Vec<KeyFigure> {
    let usual = polls::usual(analysis);
    let estimates = if analysis.holding_dispatcher().is_some() {
        vec![("Dispatcher cycle".into(), usual)]
    } else {
        // Modified masters keep another rhythm, which neither estimate describes.
        let slowest = (bus.dp_cycle_us)
            .filter(|&it| Some(it) > usual && !analysis.profile.needs_modified_firmware());
        vec![
            (format!("Typical {}", cycle_name(bus)), usual),
            ("With the slowest replies".into(), slowest),
        ]
    };
    let worst: Option<Vec<Micros>> = slaves.iter().map(|slave| slave.times.worst).collect();
    let longest = worst.and_then(|times| times.into_iter().max());
    let longest = longest.map_or("no bound".into(), Show::brief_up);
    (estimates.into_iter())
        .filter_map(|(name, time)| Some((name, time?.brief_up())))
        .chain([("Longest time between polls".into(), longest)])
        .map(|(name, value)| KeyFigure { name, value })
        .collect()
}

/// What each worst wait is made of and, where runs were searched, how near the worst of them came.
pub struct Waits {
    pub table: Table,
    pub has_witnesses: bool,
}

impl Waits {
    pub fn of(analysis: &Analysis) -> Self {
        let streams = streams_and_slaves(analysis);
        Self {
            table: wait_table(analysis, &streams),
            has_witnesses: streams.iter().any(|(_, it)| it.witness_wait_us.is_some()),
        }
    }
}

fn streams_and_slaves(analysis: &Analysis) -> Vec<Stream<'_>> {
    let high = analysis
        .chosen()
        .map(|it| it.by_slack())
        .unwrap_or_default();
    high.into_iter().chain(low_streams(analysis)).collect()
}

/// A row that starts with a stream's name and, where `all` belong to several masters, its master's.
fn rows<'a>(
    all: &'a [Stream],
    figures: impl Fn(usize, &StreamResult) -> Vec<String> + 'a,
) -> impl Iterator<Item = Row> + 'a {
    let has_one_master = (all.iter()).all(|(master, _)| master.address == all[0].0.address);
    all.iter().enumerate().map(move |(at, &(master, stream))| {
        let owner = if has_one_master { "" } else { &master.name };
        let is_high = master.streams.element_offset(stream).is_some();
        let priority = if is_high { "" } else { " (low priority)" };
        let names = [format!("{}{priority}", stream.name), owner.to_owned()];
        Row {
            stream_key: is_high.then(|| master.stream_key(stream)),
            ..Row::of(names.into_iter().chain(figures(at, stream))).missed_if(is_missed(stream))
        }
    })
}

fn spare(stream: &StreamResult) -> String {
    let mark = if is_missed(stream) { "✗ " } else { "" };
    format!("{mark}{}", stream.slack_us.ms_down())
}

fn message_table(streams: &[Stream]) -> Table {
    let figures = |_, stream: &StreamResult| {
        let deadline = stream.deadline_us.ms_down();
        vec![bound(&stream.response_us), deadline, spare(stream)]
    };
    Table::new(
        &["Stream", "Master"],
        &["At worst, ms", "Deadline, ms", "To spare, ms"],
        rows(streams, figures),
    )
}

fn slave_table(slaves: &[Slave]) -> Table {
    let streams: Vec<Stream> = slaves.iter().map(|it| (it.master, it.stream)).collect();
    let figures = |at: usize, stream: &StreamResult| {
        let Slave { address, times, .. } = &slaves[at];
        vec![
            address.to_string(),
            bound(&times.worst),
            times.deadline.ms_down(),
            polls::watchdog_cell(times.watchdog),
            spare(stream),
        ]
    };
    let titles = [
        "Address",
        "At worst, ms",
        "Deadline, ms",
        "Watchdog, ms",
        "To spare, ms",
    ];
    let rows = (rows(&streams, figures).zip(slaves))
        .map(|(row, slave)| row.missed_if(slave.times.is_missed));
    Table::new(&["Slave", "Master"], &titles, rows)
}

fn wait_table(analysis: &Analysis, streams: &[Stream]) -> Table {
    let is_held = analysis.holding_dispatcher().is_some();
    let figures = |_, stream: &StreamResult| {
        let terms = stream.terms.as_ref();
        let parts = terms.map(|terms| {
            // Without a dispatcher, the time before a release is its own master's pause.
            let held = if is_held { terms.release_us.nanos() } else { 0 };
            let own = terms.own_master_us.nanos() + terms.release_us.nanos() - held;
            [
                Micros::from_nanos(held),
                terms.token_passing_us,
                Micros::from_nanos(own),
                terms.other_masters_us,
                terms.faults_us,
            ]
            .map(Show::ms_up)
        });
        let visits = terms.map(|terms| terms.token_visits.to_string());
        let exact = if stream.exact == Some(true) {
            "exact"
        } else {
            ""
        };
        let wait = bound(&stream.wait_us);
        [stream.cycle_us.ms_up(), wait, visits.unwrap_or_default()]
            .into_iter()
            .chain(parts.unwrap_or_default())
            .chain([stream.witness_wait_us.ms_down(), exact.into()])
            .collect()
    };
    let titles = [
        "Own message, ms",
        "Wait, ms",
        "Token visits",
        "Dispatcher",
        "Token passing",
        "Own master",
        "Other masters",
        "Faults",
        "Witness",
        "Bound",
    ];
    Table::new(&["Name", "Master"], &titles, rows(streams, figures))
}
