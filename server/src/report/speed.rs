//! How fast a bus is, and what its waits are made of.

use super::polls::{self, Slave};
use super::table::{Row, Table};
use crate::figures::{Show, cycle_name};
use crate::report::reactions::bound;
use crate::report::results::{by_slack, holding_dispatcher, is_missed, low_streams, stream_key};
use tokenplan_analysis::result::{DispatcherPlan, MasterResult, StreamResult};
use tokenplan_analysis::{Analysis, Micros};

pub type Stream<'a> = (&'a MasterResult, &'a StreamResult);

/// A figure that sums the bus up.
pub struct KeyFigure {
    pub name: String,
    pub value: String,
}

/// Empty without slaves.
pub fn key_figures(analysis: &Analysis, slaves: &[Slave]) -> Vec<KeyFigure> {
    let Some(bus) = analysis.bus.as_ref().filter(|_| !slaves.is_empty()) else {
        return Vec::new();
    };
    let cycle = cycle_name(bus);
    let estimates = if holding_dispatcher(analysis).is_some() {
        vec![("Dispatcher cycle".into(), polls::usual(analysis))]
    } else {
        let slowest = bus.dp_cycle_us.filter(|&it| Some(it) != bus.usual_cycle_us);
        vec![
            (format!("Typical {cycle}"), bus.usual_cycle_us),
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

/// High-priority streams, tightest first, and then the low-priority ones that are guaranteed.
pub fn messages(analysis: &Analysis) -> Vec<Stream<'_>> {
    let mut streams = streams_and_slaves(analysis);
    streams.retain(|(_, stream)| stream.slave_address.is_none());
    streams
}

pub fn streams_and_slaves(analysis: &Analysis) -> Vec<Stream<'_>> {
    let high = analysis.chosen().map(by_slack).unwrap_or_default();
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
            stream_key: is_high.then(|| stream_key(master, stream)),
            ..Row::of(names.into_iter().chain(figures(at, stream))).missed_if(is_missed(stream))
        }
    })
}

fn spare(stream: &StreamResult) -> String {
    let mark = if is_missed(stream) { "✗ " } else { "" };
    format!("{mark}{}", stream.slack_us.ms_down())
}

pub fn message_table(streams: &[Stream]) -> Table {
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

pub fn slave_table(slaves: &[Slave]) -> Table {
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

/// What each worst wait is made of and, where runs were searched, how near the worst of them came.
pub fn wait_table(analysis: &Analysis, streams: &[Stream]) -> Table {
    let is_held = holding_dispatcher(analysis).is_some();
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

/// Each master's share of a dispatcher cycle.
pub fn allocation_table(plan: &DispatcherPlan) -> Table {
    let rows = plan.masters.iter().map(|it| {
        let times = [
            it.dph_us,
            it.dpl_us,
            it.iph_us,
            it.best_effort_us,
            it.total_us,
        ];
        let times = times.iter().map(bound);
        Row::of([it.address.to_string()].into_iter().chain(times))
    });
    let titles = [
        "High priority T_DPH",
        "Low priority T_DPL",
        "IP flows T_IPH",
        "Best effort",
        "In all T_MA, ms",
    ];
    Table::new(&["Master"], &titles, rows)
}
