//! Reads the sections that describe the bus as a whole.

use super::duration::Round::{Down, Up};
use super::node::{BitTime, Node};
use crate::model::{
    Burst, Bus, Faults, Installed, Line, MAX_DATA_BYTES, Medium, PA_BAUD, Segment, ServicePlan,
    Ticks, line_delay,
};

const MAX_SEGMENTS: usize = 256;

pub(super) fn bit_time(bus: &Node) -> BitTime {
    match bus.integer("baud") {
        Some(baud) => BitTime::Known(Line::with_defaults(baud).bit),
        None if bus.has("baud") || bus.value.is_null() => BitTime::Refused,
        None => BitTime::Absent,
    }
}

pub(super) fn segments(root: &Node) -> Vec<Segment> {
    let is_pa_bus = root.section("bus").integer("baud") == Some(PA_BAUD);
    let segment = |row: Node| {
        let medium = match row.text("medium") {
            Some(word) => Medium::named(word),
            None if is_pa_bus => Medium::Mbp,
            None => Medium::Copper,
        };
        Segment {
            name: row.text("name").unwrap_or_default().to_owned(),
            medium,
            metres: row.integer("length"),
            stations: row.integer("stations"),
            optical_modules: row.integer("optical_modules").unwrap_or(0),
            supply: super::pa::supply(&row, medium, is_pa_bus),
            path: row.path,
        }
    };
    if root.rows("segments").count() > MAX_SEGMENTS {
        root.refuse(
            "segments",
            format!("may have at most {MAX_SEGMENTS} entries"),
        );
    }
    root.rows("segments").map(segment).collect()
}

pub(super) fn installed(root: &Node) -> Option<Installed> {
    let node = root.section("installed");
    node.value.is_object().then(|| Installed {
        ttr: node.duration("ttr", Up),
        watchdog: node.duration("watchdog", Down),
        typical_cycle: node.duration("typical_cycle", Up),
    })
}

pub(super) fn read(root: &Node, segments: &[Segment], idle_times: &[Option<Ticks>]) -> Bus {
    let bus = root.section("bus");
    let line = line(&bus, segments);
    if matches!(bus.bit, BitTime::Absent) && !bus.has("ring_latency") {
        bus.refuse(
            "baud",
            "give the baud rate, or `ring_latency` if every duration is given outright",
        );
    }
    let masters = root.rows("masters").count() as i64;

    let own_lines = || {
        line.iter().flat_map(|line| {
            idle_times.iter().map(|own| Line {
                idle_time: own.unwrap_or(line.idle_time),
                ..line.clone()
            })
        })
    };
    let derived_latency = line
        .as_ref()
        .map(|_| own_lines().map(|line| line.token_pass()).sum());
    let derived_gap_cycle = own_lines().map(|line| line.gap_poll()).max();
    let global_control = bus.flag("global_control").unwrap_or(true);
    let services = ServicePlan {
        global_control,
        parameter_broadcast: bus.flag("parameter_broadcast").unwrap_or(global_control),
        diagnoses_per_round: bus.integer("diagnoses_per_round").unwrap_or(1),
        assumed_diagnosis_bytes: MAX_DATA_BYTES,
    };
    let is_real_dp_bus = !services.is_bare()
        && root
            .rows("masters")
            .any(|master| master.rows("slaves").next().is_some());
    // Every pass takes some time, or an idle token would circle for ever in one instant.
    let ring_latency = bus
        .duration("ring_latency", Up)
        .or(derived_latency)
        .unwrap_or_default()
        .max(Ticks(masters));
    Bus {
        states_max_tsdr: bus.has("max_tsdr"),
        ttr: bus.duration("ttr", Up),
        slow_ttr: bus.duration("slow_ttr", Up),
        constant_cycle: bus.positive("constant_cycle", Up),
        ring_latency,
        gap_cycle: bus
            .duration("gap_cycle", Up)
            .or(derived_gap_cycle)
            .unwrap_or_default(),
        late_gap_polls: bus.flag("late_gap_polls").unwrap_or(is_real_dp_bus),
        gap_scan_after_claim: bus.flag("gap_scan_after_claim").unwrap_or(false),
        services,
        min_slave_interval: bus.duration("min_slave_interval", Up).unwrap_or_default(),
        hsa: bus.integer("hsa").unwrap_or(126),
        gap_factor: bus.integer("gap_factor").unwrap_or(10),
        line,
    }
}

pub(super) fn line(bus: &Node, segments: &[Segment]) -> Option<Line> {
    // Read before the rate is asked for, so that their errors are reported without one too.
    let stated = |key: &str| bus.duration(key, Up);
    let (slot_time, idle_time) = (stated("slot_time"), stated("idle_time"));
    let (min_tsdr, max_tsdr) = (stated("min_tsdr"), stated("max_tsdr"));
    let (setup_time, quiet_time) = (stated("setup_time"), stated("quiet_time"));
    let stated_delay = stated("line_delay");
    let baud = bus.integer("baud")?;
    let has_pa_segment = segments.iter().any(|segment| segment.medium == Medium::Mbp);
    let mut line = if has_pa_segment && baud != PA_BAUD {
        Line::with_coupler(baud)
    } else {
        Line::with_defaults(baud)
    };
    line.slot_time = slot_time.unwrap_or(line.slot_time);
    line.min_tsdr = min_tsdr.unwrap_or(line.min_tsdr);
    line.max_tsdr = max_tsdr.unwrap_or(line.max_tsdr);
    line.setup_time = setup_time.unwrap_or(line.setup_time);
    line.quiet_time = quiet_time.unwrap_or(line.quiet_time);
    line.line_delay = stated_delay.unwrap_or(line_delay(segments, line.bit));
    line.idle_time = idle_time.unwrap_or(line.derived_idle_time());
    line.max_retries = bus.integer("max_retries").unwrap_or(line.max_retries);
    Some(line)
}

pub(super) fn faults(root: &Node, line: Option<&Line>) -> Option<Faults> {
    let faults = root.section("faults");
    faults.value.as_object()?;
    root.needs_baud("faults", "the fault model needs");
    for (key, partner) in [
        ("burst_interval", "burst_bits"),
        ("burst_bits", "burst_interval"),
    ] {
        if faults.has(partner) && !faults.has(key) {
            faults.refuse(key, format!("is required with `{partner}`"));
        }
    }
    if faults
        .value
        .as_object()
        .is_some_and(serde_json::Map::is_empty)
    {
        root.refuse(
            "faults",
            "give `bit_error_interval`, or `burst_interval` and `burst_bits`",
        );
    }
    let bit_error_interval = faults.positive("bit_error_interval", Down);
    let burst = faults
        .positive("burst_interval", Down)
        .zip(faults.integer("burst_bits"));
    let bit = line?.bit;
    Some(Faults {
        bit_error_interval,
        burst: burst.map(|(interval, bits)| Burst {
            interval,
            length: bit * bits,
        }),
    })
}
