//! What a plan states about its stations and their traffic.

use crate::model::{Behind, MasterKind, Micros};
use crate::plan::Place;

/// A station that holds the token.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Master {
    /// Where it is in the plan.
    pub place: Place,
    /// Its station address.
    pub address: u8,
    /// What reports call it.
    pub name: Option<String>,
    /// A PLC if left out.
    pub kind: Option<MasterKind>,
    /// Its cap on low-priority cycles.
    pub low_per_visit: Option<i64>,
    /// One pass of its low-priority poll list.
    pub poll_list: Option<Micros>,
    /// Whether it keeps a live list.
    pub live_list: Option<bool>,
    /// Its group in a rotating ring.
    pub on_slow_ring: Option<bool>,
    /// Its own, in place of the bus's.
    pub idle_time: Option<Micros>,
    /// The most that a panel exchanges in each `update_period`.
    pub update_bytes: Option<i64>,
    /// That period.
    pub update_period: Option<Micros>,
    /// Whether it passes the token at the end of its slave list.
    pub stops_after_round: Option<bool>,
    /// Its pause between two rounds.
    pub processing_time: Option<Micros>,
    /// Those that it polls.
    pub slaves: Vec<Slave>,
    /// Messages that it sends on request.
    pub streams: Vec<Stream>,
    /// Its IP flows.
    pub flows: Vec<Flow>,
}

/// A DP slave.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slave {
    /// Where it is in the plan.
    pub place: Place,
    /// Its station address.
    pub address: u8,
    /// Unique within the master.
    pub name: Option<String>,
    /// From the slave to the master.
    pub input_bytes: Option<i64>,
    /// From the master to the slave.
    pub output_bytes: Option<i64>,
    /// The longest tolerable time between two polls.
    pub deadline: Option<Micros>,
    /// When it goes to its safe state.
    pub watchdog: Watchdog,
    /// The name of its segment.
    pub segment: Option<String>,
    /// What a PA device draws.
    pub milliamps: Option<f64>,
    /// What it draws besides when it is faulty.
    pub fault_milliamps: Option<f64>,
    /// Metres along the trunk.
    pub position: Option<i64>,
    /// In metres.
    pub spur_length: Option<i64>,
    /// The latest that it answers.
    pub max_tsdr: Option<Micros>,
    /// What it needs between two polls.
    pub min_interval: Option<Micros>,
    /// Its longest diagnosis.
    pub diagnosis_bytes: Option<i64>,
    /// Whether it runs in step with the constant cycle.
    pub isochronous: Option<bool>,
    /// The step of its cycle, in 1/12 µs.
    pub tbase_dp: Option<i64>,
    /// Its shortest cycle, in those steps.
    pub tdp_min: Option<i64>,
    /// Its longest cycle, in those steps.
    pub tdp_max: Option<i64>,
    /// The step of T_I and T_O, in 1/12 µs.
    pub tbase_io: Option<i64>,
    /// Its least T_I, in those steps.
    pub ti_min: Option<i64>,
    /// Its least T_O, in those steps.
    pub to_min: Option<i64>,
    /// Its make and model.
    pub device: Option<String>,
    /// What is plugged into it.
    pub modules: Vec<String>,
    /// The rates that it supports.
    pub baud_rates: Vec<i64>,
    /// In bit times, one for each of its rates; 0 where unknown.
    pub max_tsdr_by_rate: Vec<i64>,
    /// Behind a DP/PA link.
    pub link_delay: Option<Micros>,
    /// What that delay belongs to.
    pub behind: Option<Behind>,
    /// PROFIsafe: the device's acknowledgement time.
    pub f_device_time: Option<Micros>,
    /// PROFIsafe: the host's acknowledgement time.
    pub f_host_time: Option<Micros>,
    /// PROFIsafe: F_WD_Time.
    pub f_watchdog: Option<Micros>,
}

impl Slave {
    /// What its watchdog must cover besides the time between two polls on DP, if anything.
    pub fn watchdog_lag(&self) -> Option<Micros> {
        self.link_delay
            .filter(|_| self.behind == Some(Behind::BufferingCoupler))
    }

    /// Its entry in `max_tsdr_by_rate` for this rate, in bit times.
    pub fn max_tsdr_at(&self, baud: i64) -> Option<i64> {
        let mut pairs = self.baud_rates.iter().zip(&self.max_tsdr_by_rate);
        pairs.find_map(|(&rate, &bits)| (rate == baud && bits > 0).then_some(bits))
    }
}

/// What a plan says of a slave's watchdog.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Watchdog {
    /// The plan leaves it out.
    Unstated,
    /// The slave keeps its outputs however long it goes without a poll.
    Off,
    /// The slave goes to its safe state after this long without a poll.
    After(Micros),
}

impl Watchdog {
    /// `None` if it is off or unstated.
    pub fn time(self) -> Option<Micros> {
        match self {
            Self::After(time) => Some(time),
            Self::Off | Self::Unstated => None,
        }
    }
}

/// Messages that a master sends on request.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stream {
    /// Where it is in the plan.
    pub place: Place,
    /// Unique within the master.
    pub name: String,
    /// Otherwise its priority is high.
    pub is_low_priority: bool,
    /// Its longest message cycle.
    pub cycle: Option<Micros>,
    /// Data that the master sends.
    pub request_bytes: Option<i64>,
    /// Data that comes back.
    pub response_bytes: Option<i64>,
    /// From the request to its delivery.
    pub deadline: Option<Micros>,
    /// The shortest time between two requests.
    pub period: Option<Micros>,
    /// In generating the request and delivering the reply.
    pub overhead: Option<Micros>,
    /// Whether it is best-effort IP traffic.
    pub is_ip: bool,
}

/// IP traffic with a guaranteed bandwidth.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// Where it is in the plan.
    pub place: Place,
    /// Unique within the master.
    pub name: String,
    /// Between two fragments or batches.
    pub period: Option<Micros>,
    /// Of one fragment.
    pub cycle: Option<Micros>,
    /// In bit/s.
    pub bit_rate: Option<i64>,
    /// Data in one fragment.
    pub fragment_bytes: Option<i64>,
    /// Data in each period.
    pub bytes: Option<i64>,
    /// How much later than its turn a fragment may be sent.
    pub jitter: Option<Micros>,
    /// The dispatcher cycle of its first fragment.
    pub offset: Option<i64>,
}
