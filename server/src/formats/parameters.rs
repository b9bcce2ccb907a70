//! The parameter sheet: what to enter in a master, under the names that vendors' dialogs use.

use crate::figures::{PA_BAUD, Show, bit_rate};
use tokenplan_analysis::result::BusParameters;
use tokenplan_analysis::{Analysis, Micros};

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

pub fn sheet(analysis: &Analysis, bus: &BusParameters) -> Vec<Row> {
    let row = |name, siemens, others, value| Row {
        name,
        siemens,
        others,
        value,
        installed: String::new(),
    };
    let bits = |bits: i64| Entry::Time(bits, bus.time_of(bits));
    let time = |time: Micros| Entry::Time(bus.bits_in(time), time);
    let plain = |count: i64| Entry::Plain(count.to_string());
    let installed = bus.installed.as_ref();
    let now = |time: Option<Micros>| {
        time.map(|time| format!("{} bit times, {time}", bus.bits_in(time)))
            .unwrap_or_default()
    };
    let verdict = match installed.and_then(|installed| installed.ttr_holds) {
        Some(true) if analysis.keeps_installed_ttr() => ": ✓ keep it",
        Some(true) => ": ✓ also safe",
        Some(false) => ": ✗ not safe",
        None => "",
    };
    let ttr = row(
        "Target rotation time",
        "Ttr",
        "Target Rotation Time",
        bits(analysis.ttr_tbit.unwrap_or(0)),
    );
    let mut rows = vec![
        row(
            "Baud rate",
            "Transmission rate",
            "Baud Rate",
            Entry::Plain(bit_rate(&bus.baud)),
        ),
        Row {
            installed: now(installed.and_then(|installed| installed.ttr_us)) + verdict,
            ..ttr
        },
        row(
            "Slot time",
            "Tslot_Init",
            "Slot Time (TSL)",
            bits(bus.slot_time_tbit),
        ),
        row(
            "Latest reply",
            "Max. Tsdr",
            "Max. Station Delay",
            bits(bus.max_tsdr_tbit),
        ),
        row(
            "Earliest reply",
            "Min. Tsdr",
            "Min. Station Delay",
            bits(bus.min_tsdr_tbit),
        ),
        row(
            "Setup time",
            "Tset",
            "Setup Time",
            bits(bus.setup_time_tbit),
        ),
        row(
            "Quiet time",
            "Tqui",
            "Quiet Time",
            bits(bus.quiet_time_tbit),
        ),
        row(
            "Idle time (derived)",
            "Tid1",
            "Tid1",
            bits(bus.idle_time_tbit),
        ),
        row(
            "Minimum slave interval",
            "",
            "Min. Slave Interval",
            bits(bus.min_slave_interval_tbit),
        ),
        row(
            "GAP factor",
            "Gap factor",
            "GAP Update Factor",
            plain(bus.gap_factor),
        ),
        row(
            "Retry limit",
            "Retry limit",
            "Max. Retry Limit",
            plain(bus.max_retries),
        ),
        row(
            "Highest station address",
            "Highest PROFIBUS address",
            "HSA",
            plain(bus.hsa),
        ),
    ];
    if let Some(watchdog) = &bus.watchdog {
        let proposal = row(
            "Watchdog (proposed)",
            "Watchdog, response monitoring",
            "Watchdog Control Time",
            time(watchdog.proposed_us),
        );
        let [first, second] = watchdog.factors;
        rows.push(Row {
            installed: now(installed.and_then(|installed| installed.watchdog_us)),
            ..proposal
        });
        rows.push(row(
            "Its factors, × 10 ms",
            "",
            "WD_Fact_1 × WD_Fact_2",
            Entry::Plain(format!("{first} × {second}")),
        ));
    }
    if let Some(cycle) = &analysis.constant_cycle {
        // In full, since a multiple of 31.25 µs must not be rounded.
        let exact = |time: Micros| Entry::Plain(time.in_full());
        let (siemens, others) = ("Constant DP cycle", "Isochronous cycle time");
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
        rows.push(row(name, siemens, others, value));
        if let Some(times) = cycle.isochronous {
            rows.push(row(
                "Input time T_I (proposed)",
                "Time Ti",
                "TI",
                exact(times.input_us),
            ));
            rows.push(row(
                "Output time T_O (proposed)",
                "Time To",
                "TO",
                exact(times.output_us),
            ));
        }
    }
    if let Some(plan) = analysis.holding_dispatcher() {
        rows.push(row(
            "Dispatcher cycle T_DCY",
            "",
            "",
            Entry::Plain(plan.cycle_us.to_string()),
        ));
    } else if bus.rule_of_thumb_cycle_us.is_some() {
        let (typical, slowest) = if bus.baud == i64::from(PA_BAUD) {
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
        if let Some(cycle) = bus.usual_cycle_us {
            rows.push(row(typical, "", "Bus Cycle Time", time(cycle)));
        }
        if let Some(cycle) = bus.dp_cycle_us {
            rows.push(Row {
                installed: now(installed.and_then(|installed| installed.typical_cycle_us)),
                ..row(slowest, "Ttr typical", "", time(cycle))
            });
        }
    }
    rows
}

impl Entry {
    /// Bit times or the value, and ms.
    pub fn cells(&self) -> [String; 2] {
        match self {
            Self::Time(bits, time) => [bits.to_string(), time.ms_up()],
            Self::Plain(text) => [text.clone(), String::new()],
        }
    }
}
