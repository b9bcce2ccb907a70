//! The parameter sheet: what to enter in a master, under the names that vendors' dialogs use.

use super::changes::Changes;
use super::speed::is_paced_by_interval;
use crate::figures::{PA_BAUD, Show, bit_rate};
use tokenplan_analysis::plan::Plan;
use tokenplan_analysis::result::{BusParameters, ConstantCycle, InstalledSettings};
use tokenplan_analysis::{Analysis, Micros};

pub struct Sheet {
    pub preface: &'static str,
    pub rows: Vec<Row>,
    pub knows_installed_values: bool,
    /// What to do about the watchdog, if that is not simply to enter it.
    pub watchdog_advice: Option<&'static str>,
    /// How the proposed one comes about.
    pub watchdog_basis: Option<String>,
}

impl Sheet {
    pub fn of(plan: &Plan, analysis: &Analysis, changes: &Changes) -> Option<Self> {
        let bus = analysis.bus.as_ref()?;
        let rows = rows(analysis, bus);
        let behind = if plan.slaves().any(|slave| slave.watchdog_lag().is_some()) {
            ", plus the delay behind a buffering coupler"
        } else {
            ""
        };
        let basis = |least: Micros| {
            if analysis.disturbances.is_empty() {
                format!(
                    "It is half as much again as {least}, which allowed only for the longest time between polls and one lost token."
                )
            } else {
                format!(
                    "One watchdog for all slaves must be at least {}: the longest time between polls in any disturbance, or with a laptop added to the plan{behind}. The proposal is at least a tenth more, at least 1.25 T_TR and two minimum slave intervals, and never has the factors 1 × 1.",
                    least.brief_up()
                )
            }
        };
        Some(Self {
            preface: if analysis.keeps_installed_ttr() {
                "These are the values that the figures rest on."
            } else {
                "Every master of the bus needs the same values. In STEP 7 and TIA Portal, choose the bus profile “User-defined”."
            },
            knows_installed_values: rows.iter().any(|row| !row.installed.is_empty()),
            rows,
            watchdog_advice: if analysis.is_outdated() {
                Some("This watchdog may be too short: recompute before you enter it.")
            } else {
                (changes.keeps_watchdogs).then_some("The present watchdogs can stay.")
            },
            watchdog_basis: bus.watchdog.as_ref().map(|it| basis(it.least_us)),
        })
    }
}

pub enum Entry {
    Time(i64, Micros),
    Plain(String),
}

pub struct Row {
    pub name: &'static str,
    pub siemens: &'static str,
    pub others: &'static str,
    pub value: Entry,
    /// What the master's project has now; empty if that is unknown.
    pub installed: String,
}

fn rows(analysis: &Analysis, bus: &BusParameters) -> Vec<Row> {
    let baud = Entry::Plain(bit_rate(&bus.baud));
    let mut rows = vec![
        Row::new(["Baud rate", "Transmission rate", "Baud Rate"], baud),
        rotation_time(analysis, bus),
    ];
    rows.extend(timing(bus));
    rows.extend(watchdog(bus).into_iter().flatten());
    rows.extend(analysis.constant_cycle.iter().flat_map(constant_cycle));
    if let Some(plan) = analysis.holding_dispatcher() {
        let cycle = Entry::Plain(plan.cycle_us.to_string());
        rows.push(Row::new(["Dispatcher cycle T_DCY", "", ""], cycle));
    } else if bus.rule_of_thumb_cycle_us.is_some() {
        rows.extend(derived_cycles(bus));
    }
    rows
}

impl Row {
    fn new([name, siemens, others]: [&'static str; 3], value: Entry) -> Self {
        Self {
            name,
            siemens,
            others,
            value,
            installed: String::new(),
        }
    }

    fn beside(self, bus: &BusParameters, now: fn(&InstalledSettings) -> Option<Micros>) -> Self {
        let time = bus.installed.as_ref().and_then(now);
        let installed = time.map(|time| format!("{} bit times, {time}", bus.bits_in(time)));
        Self {
            installed: installed.unwrap_or_default(),
            ..self
        }
    }
}

fn rotation_time(analysis: &Analysis, bus: &BusParameters) -> Row {
    let names = ["Target rotation time", "Ttr", "Target Rotation Time"];
    let value = Entry::bits(bus, analysis.ttr_tbit.unwrap_or(0));
    let mut row = Row::new(names, value).beside(bus, |installed| installed.ttr_us);
    row.installed += match bus.installed.as_ref().and_then(|it| it.ttr_holds) {
        Some(true) if analysis.keeps_installed_ttr() => ": ✓ keep it",
        Some(true) => ": ✓ also safe",
        Some(false) => ": ✗ not safe",
        None => "",
    };
    row
}

#[rustfmt::skip]
fn timing(bus: &BusParameters) -> [Row; 10] {
    let bits = |names, bits| Row::new(names, Entry::bits(bus, bits));
    let plain = |names, count: i64| Row::new(names, Entry::Plain(count.to_string()));
    [
        bits(["Slot time", "Tslot_Init", "Slot Time (TSL)"], bus.slot_time_tbit),
        bits(["Latest reply", "Max. Tsdr", "Max. Station Delay"], bus.max_tsdr_tbit),
        bits(["Earliest reply", "Min. Tsdr", "Min. Station Delay"], bus.min_tsdr_tbit),
        bits(["Setup time", "Tset", "Setup Time"], bus.setup_time_tbit),
        bits(["Quiet time", "Tqui", "Quiet Time"], bus.quiet_time_tbit),
        bits(["Idle time (derived)", "Tid1", "Tid1"], bus.idle_time_tbit),
        bits(["Minimum slave interval", "", "Min. Slave Interval"], bus.min_slave_interval_tbit),
        plain(["GAP factor", "Gap factor", "GAP Update Factor"], bus.gap_factor),
        plain(["Retry limit", "Retry limit", "Max. Retry Limit"], bus.max_retries),
        plain(["Highest station address", "Highest PROFIBUS address", "HSA"], bus.hsa),
    ]
}

fn watchdog(bus: &BusParameters) -> Option<[Row; 2]> {
    let watchdog = bus.watchdog.as_ref()?;
    let [first, second] = watchdog.factors;
    let names = [
        "Watchdog (proposed)",
        "Watchdog, response monitoring",
        "Watchdog Control Time",
    ];
    Some([
        Row::new(names, Entry::time(bus, watchdog.proposed_us)).beside(bus, |it| it.watchdog_us),
        Row::new(
            ["Its factors, × 10 ms", "", "WD_Fact_1 × WD_Fact_2"],
            Entry::Plain(format!("{first} × {second}")),
        ),
    ])
}

fn constant_cycle(cycle: &ConstantCycle) -> Vec<Row> {
    // In full, since a multiple of 31.25 µs must not be rounded.
    let exact = |time: Micros| Entry::Plain(time.in_full());
    let advised = match cycle.isochronous {
        Some(times) => Some(times.cycle_us),
        None if cycle.fits => Some(cycle.cycle_us),
        None => cycle.shortest_us,
    };
    let (name, value) = match advised {
        Some(time) if time == cycle.cycle_us => ("Constant cycle T_DP", exact(time)),
        Some(time) => ("Constant cycle T_DP (proposed)", exact(time)),
        None => ("Constant cycle T_DP", Entry::Plain("none fits".into())),
    };
    let mut rows = vec![Row::new(
        [name, "Constant DP cycle", "Isochronous cycle time"],
        value,
    )];
    if let Some(times) = cycle.isochronous {
        rows.extend([
            Row::new(
                ["Input time T_I (proposed)", "Time Ti", "TI"],
                exact(times.input_us),
            ),
            Row::new(
                ["Output time T_O (proposed)", "Time To", "TO"],
                exact(times.output_us),
            ),
        ]);
    }
    rows
}

fn derived_cycles(bus: &BusParameters) -> impl Iterator<Item = Row> {
    let (typical, mut slowest) = if bus.baud == i64::from(PA_BAUD) {
        (
            "Typical PA cycle (derived)",
            "PA cycle with the slowest replies (derived)",
        )
    } else {
        (
            "Typical DP cycle (derived)",
            "DP cycle with the slowest replies (derived)",
        )
    };
    if is_paced_by_interval(bus) {
        slowest = "One round without the slave interval, with the slowest replies (derived)";
    }
    let row = |names, cycle: Option<Micros>| Some(Row::new(names, Entry::time(bus, cycle?)));
    let typical = row([typical, "", "Bus Cycle Time"], bus.usual_cycle_us);
    let slowest = row([slowest, "Ttr typical", ""], bus.dp_cycle_us);
    (typical.into_iter()).chain(slowest.map(|row| row.beside(bus, |it| it.typical_cycle_us)))
}

impl Entry {
    fn bits(bus: &BusParameters, bits: i64) -> Self {
        Self::Time(bits, bus.time_of(bits))
    }

    fn time(bus: &BusParameters, time: Micros) -> Self {
        Self::Time(bus.bits_in(time), time)
    }

    /// Bit times or the value, and ms.
    pub fn cells(&self) -> [String; 2] {
        match self {
            Self::Time(bits, time) => [bits.to_string(), time.ms_up()],
            Self::Plain(text) => [text.clone(), String::new()],
        }
    }
}
