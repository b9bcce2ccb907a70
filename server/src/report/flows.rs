//! The schedule of each master's IP flows, and the room for one more.

use crate::figures::{ABSENT, Show, bit_rate, count};
use tokenplan_analysis::Analysis;
use tokenplan_analysis::result::{Admission, FlowSchedule, Schedule};

/// The most dispatcher cycles that a chart shows.
const CHART_CYCLES: u64 = 120;
const TABLE_CYCLES: u64 = 24;
const MAX_FLOWS: usize = 300;

pub struct Flows {
    pub master: u8,
    pub allocation: String,
    /// How good the schedule is, and when it repeats.
    pub quality: String,
    /// Its flows; the peak unshifted, greedy and at best; and the lower bound.
    pub peaks: [String; 5],
    pub title: String,
    pub knows_bandwidth: bool,
    /// How many cycles each of `flows` lists.
    pub cycles: usize,
    pub flows: Vec<Flow>,
    /// That not every flow is listed.
    pub omission: Option<String>,
    /// Room for one more flow: a column for each period. The first row is the header.
    pub room: Vec<(&'static str, Vec<String>)>,
    pub chart_cycles: usize,
    pub figures: Schedule,
}

pub struct Flow {
    pub name: String,
    /// Cycle, period, offset, bandwidth where any flow has one, and jitter.
    pub cells: Vec<String>,
    /// The fragments that it sends in each cycle.
    pub fragments: Vec<u64>,
}

impl Flows {
    pub fn all_of(analysis: &Analysis) -> Vec<Self> {
        let has_rate = analysis.bus.is_some();
        (analysis.iph.iter().map(|it| Self::of(it, has_rate))).collect()
    }

    fn of(schedule: &Schedule, has_rate: bool) -> Self {
        let at_most = |most: u64| schedule.macro_cycle.unwrap_or(most).min(most);
        let cycles = at_most(TABLE_CYCLES);
        let knows_bandwidth = schedule.flows.iter().any(|flow| flow.bit_rate.is_some());
        let flows = count(schedule.flows.len(), "flow");
        let least = if schedule.optimal {
            "optimal".into()
        } else {
            schedule.lower_bound_us.ms_down()
        };
        Self {
            master: schedule.address,
            allocation: format!("T_IPH = {}", schedule.peak_us),
            quality: quality(schedule),
            title: format!(
                "The schedule of {flows}: fragments in the first {}",
                count(cycles, "cycle")
            ),
            peaks: [
                flows,
                schedule.unshifted_peak_us.ms_up(),
                schedule.greedy_peak_us.ms_up(),
                schedule.peak_us.ms_up(),
                least,
            ],
            knows_bandwidth,
            cycles: cycles as usize,
            flows: (schedule.flows.iter().take(MAX_FLOWS))
                .map(|flow| Flow::of(flow, cycles, knows_bandwidth))
                .collect(),
            omission: (schedule.flows.len() > MAX_FLOWS)
                .then(|| format!("The table shows the first {MAX_FLOWS} flows.")),
            room: room(&schedule.admission, has_rate),
            chart_cycles: at_most(CHART_CYCLES) as usize,
            figures: schedule.clone(),
        }
    }
}

impl Flow {
    fn of(flow: &FlowSchedule, cycles: u64, shows_bandwidth: bool) -> Self {
        let period = match flow.fragments {
            ..=1 => flow.period_cycles.to_string(),
            fragments => format!("1/{fragments}"),
        };
        let pinned = if flow.pinned { "pinned " } else { "" };
        let bandwidth = flow.bit_rate.as_ref().map_or(ABSENT.into(), bit_rate);
        Self {
            name: flow.name.clone(),
            cells: [
                flow.cycle_us.ms_up(),
                period,
                format!("{pinned}{}", flow.offset),
            ]
            .into_iter()
            .chain(shows_bandwidth.then_some(bandwidth))
            .chain([flow.jitter_us.ms_up()])
            .collect(),
            fragments: (0..cycles).map(|cycle| flow.fragments_in(cycle)).collect(),
        }
    }
}

fn quality(schedule: &Schedule) -> String {
    let proof = if schedule.optimal {
        "That is proved optimal.".into()
    } else {
        format!(
            "No schedule can go below {}.",
            schedule.lower_bound_us.down()
        )
    };
    let length =
        (schedule.macro_cycle).map_or("more than 2⁵³ cycles".into(), |it| count(it, "cycle"));
    let cut = if schedule.macro_cycle.is_none_or(|it| it > CHART_CYCLES) {
        format!("; the charts show the first {CHART_CYCLES}, which need not hold the peak")
    } else {
        String::new()
    };
    format!("{proof} The schedule repeats after {length}{cut}.")
}

fn room(periods: &[Admission], has_rate: bool) -> Vec<(&'static str, Vec<String>)> {
    if periods.is_empty() {
        return Vec::new();
    }
    let row = |title, cell: fn(&Admission) -> String| (title, periods.iter().map(cell).collect());
    let mut rows = vec![
        row("Room for one more flow, with a period of", |it| {
            count(it.period_cycles, "cycle")
        }),
        row("Longest turn, ms", |it| it.cycle_us.ms_down()),
        row("At offset", |it| it.offset.to_string()),
    ];
    if has_rate {
        rows.push(row("In 240-byte fragments", |it| {
            it.bit_rate.as_ref().map(bit_rate).unwrap_or_default()
        }));
    }
    rows
}
