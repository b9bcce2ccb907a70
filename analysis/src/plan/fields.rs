//! Every field of a plan, once: validation, editors and the JSON Schema all read this table.

use crate::model::{MAX_DATA_BYTES, Profile, SHORTEST_DIAGNOSIS};

/// One key of a plan.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Field {
    /// The key in JSON and YAML.
    pub key: &'static str,
    /// A short name for a form.
    pub label: &'static str,
    /// What it holds.
    pub kind: Kind,
    /// One line for someone who has read none of the papers.
    pub help: &'static str,
    /// Whether every plan must give it.
    pub required: bool,
    /// Whether most plans leave it out.
    pub advanced: bool,
    /// The optional feature that it belongs to. Editors show it only in plans that use that.
    pub feature: Option<Feature>,
    pub(super) at_other_rate: AtOtherRate,
}

/// A group of fields that only some plants need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    /// PROFIBUS PA devices, their segments and their supply.
    Pa,
    /// The constant bus cycle, and isochronous slaves.
    ConstantCycle,
    /// Reaction times from an input to an output.
    Chains,
    /// PROFIsafe watchdogs.
    Safety,
}

/// What becomes of a value when its plan moves to another baud rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum AtOtherRate {
    /// It means what it meant: a duration in bit times keeps its length in time.
    Kept,
    /// It is time on the wire, so bit times stay bit times.
    Scaled,
    /// It belongs to one rate, and goes back to its default.
    Reset,
}

impl Field {
    const fn of(self, feature: Feature) -> Self {
        Self {
            feature: Some(feature),
            ..self
        }
    }

    const fn scaled(self) -> Self {
        Self {
            at_other_rate: AtOtherRate::Scaled,
            ..self
        }
    }

    const fn per_rate(self) -> Self {
        Self {
            at_other_rate: AtOtherRate::Reset,
            ..self
        }
    }
}

/// The values that a field takes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Kind {
    /// One line of text.
    Text,
    /// A whole number from the first value to the second.
    Integer(i64, i64),
    /// A number from the first value to the second, which may have decimals.
    Decimal(i64, i64),
    /// A number with a unit.
    Duration,
    /// A duration, or `off`.
    DurationOrOff,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// True or false.
    Flag,
    /// A list of plain values.
    List(&'static Kind),
    /// An object with these fields.
    Section(&'static [Field]),
    /// A list of objects with these fields.
    Rows(&'static [Field]),
}

use Kind::{Choice, Decimal, Duration, DurationOrOff, Flag, Integer, List, Rows, Section, Text};

const fn usual(key: &'static str, label: &'static str, kind: Kind, help: &'static str) -> Field {
    Field {
        key,
        label,
        kind,
        help,
        required: false,
        advanced: false,
        feature: None,
        at_other_rate: AtOtherRate::Kept,
    }
}

const fn required(key: &'static str, label: &'static str, kind: Kind, help: &'static str) -> Field {
    Field {
        required: true,
        ..usual(key, label, kind, help)
    }
}

const fn advanced(key: &'static str, label: &'static str, kind: Kind, help: &'static str) -> Field {
    Field {
        advanced: true,
        ..usual(key, label, kind, help)
    }
}

const TIME_BASE: Kind = Integer(1, 12_000);
const ADDRESS: Kind = Integer(0, 125);
const BYTES: Kind = Integer(0, MAX_DATA_BYTES);
const BAUD: Kind = Integer(9_600, 12_000_000);

/// The fields at the top of a plan.
#[rustfmt::skip]
pub const FIELDS: &[Field] = &[
    required("format", "Format", Integer(1, 1), "The version of the plan format."),
    required("name", "Name", Text, "What the project list and the report call this network."),
    usual("profile", "Profile", Choice(Profile::NAMES), "How the masters order and limit traffic. Leave it out for a recommendation."),
    advanced("deadline_covers", "Deadline covers", Choice(&["completion", "start"]), "Whether a message must be finished by its deadline (the default) or only started."),
    required("bus", "Bus", Section(BUS), "The rate and parameters that all stations share."),
    advanced("dispatcher", "Dispatcher", Section(DISPATCHER), "The cycle in which masters send their IP flows."),
    advanced("faults", "Transient faults", Section(FAULTS), "The interference that the deadlines must survive."),
    advanced("segments", "Segments", Rows(SEGMENT), "The cabling, for the checks on length, stations and slot time."),
    advanced("installed", "Installed settings", Section(INSTALLED), "What the master's project has now. Its T_TR is kept if it is safe."),
    required("masters", "Masters", Rows(MASTER), "The stations that hold the token, in any order."),
    usual("chains", "Reaction chains", Rows(CHAIN), "Paths from a sensor through a PLC task to an actuator, whose reaction time is wanted.").of(Feature::Chains),
];

#[rustfmt::skip]
const BUS: &[Field] = &[
    usual("baud", "Baud rate, bit/s", BAUD, "Needed for slaves, byte counts and bit times. 31250 is PROFIBUS PA."),
    usual("ttr", "Target rotation time T_TR", Duration, "How long a round of the token may take before low-priority traffic must wait. Leave it out to have it set.").per_rate(),
    usual("constant_cycle", "Constant bus cycle T_DP", Duration, "The master starts a round of its slaves once in this time: equidistance in STEP 7.").of(Feature::ConstantCycle),
    advanced("ring_latency", "Ring latency τ", Duration, "One round of the token on an idle bus. Needed when there is no baud rate.").per_rate(),
    advanced("gap_cycle", "GAP poll", Duration, "One status request to an empty address, by which a master looks for new masters.").per_rate(),
    advanced("late_gap_polls", "Late GAP polls", Flag, "Whether masters poll the GAP even when their holding time is over, as some do. On by default on a DP bus with slaves."),
    advanced("slot_time", "Slot time T_SL", Duration, "How long a master waits for a reply.").per_rate(),
    advanced("idle_time", "Idle time T_ID1", Duration, "The silence before each frame that a master sends.").per_rate(),
    advanced("min_tsdr", "min T_SDR", Duration, "The soonest that a station may answer.").per_rate(),
    advanced("max_tsdr", "max T_SDR", Duration, "The latest that a station answers, unless it states its own.").per_rate(),
    advanced("setup_time", "Setup time T_SET", Duration, "The time from an event to a station's reaction.").per_rate(),
    advanced("quiet_time", "Quiet time T_QUI", Duration, "The time that a transmitter or repeater takes to fall silent.").per_rate(),
    advanced("max_retries", "Retry limit", Integer(0, 15), "How often a master repeats a request that got no valid reply.").per_rate(),
    advanced("hsa", "Highest station address", Integer(0, 126), "Masters above this address never get the token."),
    advanced("gap_factor", "GAP factor", Integer(1, 100), "A master looks for new masters once in this many T_TR."),
    advanced("line_delay", "Line delay T_TD", Duration, "The one-way delay of cable, repeaters and optical links. It follows from the segments when left out."),
    advanced("min_slave_interval", "Minimum slave interval", Duration, "The time that masters leave between the starts of two polls of one slave."),
    advanced("slow_ttr", "Slow ring T_TR", Duration, "The target of the slow masters in a rotating ring.").per_rate(),
    advanced("global_control", "Global_Control", Flag, "Whether each master with slaves may announce its mode in each round. On by default."),
    advanced("parameter_broadcast", "Parameter broadcast", Flag, "Whether each master with slaves may send the bus parameters to all in each round. As Global_Control by default."),
    advanced("diagnoses_per_round", "Diagnoses per round", Integer(0, 125), "How many of its longest diagnoses each master may fetch between two polls of a slave. 1 by default."),
    advanced("gap_scan_after_claim", "GAP scan after a lost token", Flag, "Set it if a master asks every address for its status after claiming a lost token."),
];

#[rustfmt::skip]
const DISPATCHER: &[Field] = &[
    usual("cycle", "Dispatcher cycle T_DCY", Duration, "How often each master hands the bus what is due. Leave it out for a proposal."),
    usual("traffic", "Traffic that waits for it", Choice(&["flows", "all"]), "Only IP flows (the default), or streams and slaves too. `all` lengthens their waits by up to a cycle, and needs the constrained profile."),
    advanced("effort", "Search effort", Integer(0, 20), "Work for the schedule search: 1 is the default, 5 is five times as much, 0 keeps the greedy schedule."),
];

#[rustfmt::skip]
const FAULTS: &[Field] = &[
    usual("bit_error_interval", "Time between bit errors", Duration, "Single-bit errors come at least this far apart."),
    usual("burst_interval", "Time between bursts", Duration, "Bursts of noise start at least this far apart."),
    usual("burst_bits", "Burst length, bits", Integer(1, 1_000_000), "The longest burst."),
];

#[rustfmt::skip]
const MASTER: &[Field] = &[
    required("address", "Address", ADDRESS, "Its station address. The token goes round by rising address."),
    usual("name", "Name", Text, "What reports call it."),
    usual("kind", "Kind", Choice(&["plc", "panel", "programming_device"]), "A PLC by default. The others send low-priority cycles without limit, unless they list streams or state their load."),
    advanced("update_bytes", "Bytes per update", Integer(1, 10_000_000), "For a panel: the most that it reads and writes in one update, over all its tags."),
    advanced("update_period", "Update period", Duration, "For a panel: the shortest acquisition cycle of those tags."),
    usual("low_per_visit", "Low-priority cycles per visit", Integer(0, 10_000), "The cap that the constrained profile needs when this master has low-priority streams."),
    advanced("poll_list", "Poll list", Duration, "One pass of its low-priority poll list.").scaled(),
    advanced("live_list", "Keeps a live list", Flag, "Whether it asks every address up to the highest for its status."),
    advanced("ring", "Ring", Choice(&["fast", "slow"]), "Its group in a rotating ring."),
    advanced("idle_time", "Own idle time", Duration, "Its delay before each frame, if that is not the bus's: Tsdi in its GSD file.").scaled(),
    advanced("stops_after_round", "Stops after a round", Flag, "Whether it passes the token at the end of its slave list even with holding time left, as stock masters do. Left out, the figures hold either way."),
    advanced("processing_time", "Processing time", Duration, "Its pause between two rounds of its slaves, during which the token goes on."),
    usual("slaves", "Slaves", Rows(SLAVE), "DP slaves that it polls, each at most once per visit."),
    usual("streams", "Streams", Rows(STREAM), "Messages that it sends on request: alarms, recipes, diagnostics."),
    usual("flows", "IP flows", Rows(FLOW), "IP traffic with a guaranteed bandwidth, such as video."),
];

#[rustfmt::skip]
const STREAM: &[Field] = &[
    required("name", "Name", Text, "Unique within the master."),
    required("priority", "Priority", Choice(&["high", "low"]), "High goes first and gets one cycle even when the token is late."),
    usual("cycle", "Cycle", Duration, "The longest message cycle, retries included. Give this or the byte counts.").scaled(),
    usual("request_bytes", "Request bytes", BYTES, "Data that the master sends."),
    usual("response_bytes", "Response bytes", BYTES, "Data that comes back."),
    usual("deadline", "Deadline", Duration, "From the request to its delivery. Optional at low priority."),
    advanced("period", "Period", Duration, "The shortest time between two requests. It defaults to the deadline."),
    advanced("overhead", "Overhead", Duration, "The delay in generating the request and delivering the reply."),
    advanced("protocol", "Protocol", Choice(&["dp", "ip"]), "DP by default. Best-effort IP traffic is a low-priority `ip` stream, which takes turns with DP best effort."),
];

#[rustfmt::skip]
const SLAVE: &[Field] = &[
    required("address", "Address", ADDRESS, "Its station address."),
    usual("name", "Name", Text, "Unique within the master."),
    usual("input_bytes", "Input bytes", BYTES, "From the slave to the master."),
    usual("output_bytes", "Output bytes", BYTES, "From the master to the slave."),
    usual("deadline", "Deadline", Duration, "The longest tolerable time between two polls. It defaults to the watchdog."),
    usual("watchdog", "Watchdog", DurationOrOff, "The slave goes to its safe state after this long without a poll. `off` is allowed."),
    usual("segment", "Segment", Text, "The name of the segment that it is connected to. On a PA bus with one segment, that is the default.").of(Feature::Pa),
    usual("milliamps", "Current, mA", Decimal(1, 1_000), "What a PA device draws from its segment, from its data sheet.").of(Feature::Pa),
    advanced("fault_milliamps", "Fault current, mA", Decimal(0, 1_000), "What it draws besides when it is faulty (I_FDE). The largest on a segment is kept in reserve.").of(Feature::Pa),
    advanced("position", "Position, m", Integer(0, 1_000_000), "How far along the trunk its spur begins, from the supply. The far end by default.").of(Feature::Pa),
    advanced("spur_length", "Spur length, m", Integer(0, 10_000), "The cable from the trunk to the device.").of(Feature::Pa),
    advanced("max_tsdr", "max T_SDR", Duration, "The latest that it answers, from its GSD file.").scaled(),
    advanced("min_interval", "Minimum interval", Duration, "The time that it needs between two polls."),
    advanced("diagnosis_bytes", "Diagnosis bytes", Integer(SHORTEST_DIAGNOSIS, MAX_DATA_BYTES), "Its longest diagnosis: Max_Diag_Data_Len in its GSD file. 244 is assumed when left out."),
    usual("isochronous", "Isochronous", Flag, "Whether it reads inputs and sets outputs in step with the constant cycle. It then needs the six limits from its GSD file.").of(Feature::ConstantCycle),
    advanced("tbase_dp", "TBASE_DP", TIME_BASE, "The step of its cycle, in 1/12 µs: 1500 is 125 µs.").of(Feature::ConstantCycle),
    advanced("tdp_min", "TDP_MIN", Integer(1, 65_535), "Its shortest cycle, in steps of TBASE_DP.").of(Feature::ConstantCycle),
    advanced("tdp_max", "TDP_MAX", Integer(1, 65_535), "Its longest cycle, in steps of TBASE_DP.").of(Feature::ConstantCycle),
    advanced("tbase_io", "TBASE_IO", TIME_BASE, "The step of T_I and T_O, in 1/12 µs.").of(Feature::ConstantCycle),
    advanced("ti_min", "TI_MIN", Integer(0, 65_535), "The time that it needs to read its inputs, in steps of TBASE_IO.").of(Feature::ConstantCycle),
    advanced("to_min", "TO_MIN", Integer(0, 65_535), "The time that it needs after the polls to set its outputs, in steps of TBASE_IO.").of(Feature::ConstantCycle),
    advanced("device", "Device", Text, "Its make and model, for the record."),
    advanced("modules", "Modules", List(&Text), "What is plugged into it, for the record."),
    advanced("baud_rates", "Baud rates", List(&BAUD), "The rates that it supports."),
    advanced("max_tsdr_by_rate", "max T_SDR by rate", List(&Integer(0, 65_535)), "In bit times, one for each of its baud rates; 0 where unknown."),
    advanced("link_delay", "Delay behind the link", Duration, "For a DP/PA link: the longest time that a value takes to cross its PA bus, which that bus's report gives. It counts in reaction chains and PROFIsafe.").of(Feature::Pa),
    advanced("behind", "That delay belongs to a", Choice(&["link", "buffering_coupler"]), "A link by default. A buffering coupler hands the watchdog on to the PA device, so the watchdog must cover that delay too.").of(Feature::Pa),
    usual("f_device_time", "F-device time", Duration, "PROFIsafe: the device's acknowledgement time (DAT), from its manual.").of(Feature::Safety),
    usual("f_host_time", "F-host time", Duration, "PROFIsafe: the host's acknowledgement time (HAT). It includes the cycle of the safety program.").of(Feature::Safety),
    usual("f_watchdog", "F_WD_Time", Duration, "PROFIsafe: the watchdog time that is set. Leave it out for a proposal.").of(Feature::Safety),
];

#[rustfmt::skip]
const CHAIN: &[Field] = &[
    required("name", "Name", Text, "Unique among the chains.").of(Feature::Chains),
    required("input", "Input slave", ADDRESS, "The address of the slave that the sensor is wired to.").of(Feature::Chains),
    required("output", "Output slave", ADDRESS, "The address of the slave that drives the actuator. It may be the input slave.").of(Feature::Chains),
    required("task_cycle", "Task cycle", Duration, "The longest cycle of the PLC task that reads the input and writes the output.").of(Feature::Chains),
    usual("input_delay", "Input delay", Duration, "From the sensor to the slave's bus interface: filter, conversion and backplane.").of(Feature::Chains),
    usual("output_delay", "Output delay", Duration, "From the slave's bus interface to the actuator.").of(Feature::Chains),
    usual("deadline", "Deadline", Duration, "The longest tolerable time from sensor to actuator. It counts when T_TR is chosen.").of(Feature::Chains),
];

#[rustfmt::skip]
const SEGMENT: &[Field] = &[
    required("name", "Name", Text, "What findings call it."),
    usual("medium", "Medium", Choice(&["copper", "fibre", "fibre_ring", "mbp"]), "Copper by default. A fibre ring is a redundant ring of optical link modules. `mbp` is a PROFIBUS PA segment, and the default at 31.25 kbit/s."),
    usual("length", "Length, m", Integer(0, 1_000_000), "From one end to the other, or once round a ring."),
    usual("stations", "Stations", Integer(0, 1_000), "Everything connected to it, repeaters and optical modules included."),
    usual("optical_modules", "Optical modules", Integer(0, 1_000), "Optical link modules along a fibre."),
    usual("supply_volts", "Supply voltage, V", Decimal(1, 32), "The lowest voltage that the coupler or power supply of a PA segment gives.").of(Feature::Pa),
    usual("supply_milliamps", "Supply current, mA", Decimal(1, 10_000), "The most current that it gives.").of(Feature::Pa),
    advanced("ohms_per_km", "Loop resistance, Ω/km", Decimal(1, 1_000), "Of its cable, there and back. 44 by default, as for type A.").of(Feature::Pa),
    advanced("fisco", "FISCO", Flag, "Set it for an intrinsically safe segment, which allows less cable.").of(Feature::Pa),
];

#[rustfmt::skip]
const INSTALLED: &[Field] = &[
    usual("ttr", "Installed T_TR", Duration, "The target rotation time in the master's project."),
    usual("watchdog", "Installed watchdog", Duration, "The watchdog time in that project. It is the watchdog of each slave that states none."),
    usual("typical_cycle", "Installed typical cycle", Duration, "The DP cycle that its tool expects."),
];

#[rustfmt::skip]
const FLOW: &[Field] = &[
    required("name", "Name", Text, "Unique within the master."),
    usual("period", "Period", Duration, "The time between two fragments or, with bytes per period, between two batches."),
    usual("cycle", "Cycle", Duration, "The message cycle of one fragment. It follows from the fragment size when left out.").scaled(),
    usual("bit_rate", "Bit rate, bit/s", Integer(1, 12_000_000), "The bandwidth that it needs, instead of a period."),
    usual("fragment_bytes", "Fragment bytes", Integer(1, MAX_DATA_BYTES), "Data in one fragment. With a bit rate or bytes per period it defaults to 240."),
    advanced("bytes", "Bytes per period", Integer(1, 100_000_000), "Data in each period, split into fragments."),
    advanced("jitter", "Jitter allowance", Duration, "How much later than its turn a fragment may be sent, to lower the peak."),
    advanced("offset", "Pinned offset", Integer(0, 1_000_000_000_000), "The dispatcher cycle of its first fragment, from 0, when that must not change."),
];
