//! What a network is: time, frames, cabling, masters and their traffic. Every other layer builds on it.

mod bisect;
mod bus;
mod cancellation;
mod coupler;
mod course;
mod disturbance;
mod error;
mod faults;
mod frames;
mod isochronous;
mod line;
mod master;
mod network;
mod pace;
mod power;
mod profile;
mod quiet;
mod rates;
mod reaction;
mod ring;
mod segments;
mod services;
mod time;
mod traffic;

pub use cancellation::Cancellation;
pub use disturbance::Disturbance;
pub use error::PlanError;
pub use master::MasterKind;
pub use network::Network;
pub use profile::Profile;
pub use segments::Medium;
pub use time::Micros;
pub use traffic::Behind;

pub(crate) use bisect::{bisect, last_passing};
pub(crate) use bus::{Bus, MAX_STATIONS, STEP7_TTR_BITS};
pub(crate) use coupler::{Coupler, PA_BIT, PA_VALUE_BYTES, coupled_reply, one_value_crossing};
pub(crate) use course::{Course, Cycles, Diagnosis, INSTANT, Leg, Stretch};
pub(crate) use disturbance::{Incident, Outage};
pub(crate) use faults::{Burst, Faults, TOKEN_ATTEMPTS};
pub(crate) use frames::{Exchange, Framing, MAX_DATA_BYTES};
pub(crate) use isochronous::CycleLimits;
pub(crate) use line::{Attempt, Line};
pub(crate) use master::{Master, Updates};
pub(crate) use network::{Dispatcher, HeldTraffic, Installed};
pub(crate) use pace::Pace;
pub(crate) use power::{
    Circuit, LEAST_MICROAMPS, LEAST_MILLIVOLTS, PA_STATIONS, Supply, TYPE_A_MILLIOHMS_PER_KM, Tap,
};
pub(crate) use profile::{LowLimit, QueueOrder, RingShape, Rules};
pub(crate) use rates::{PA_BAUD, Rate};
pub(crate) use reaction::{Chain, Crossing, LONGEST_F_WATCHDOG, Reaction, Safety};
pub(crate) use ring::{Ring, Stop, split_ring};
pub(crate) use segments::{Segment, line_delay, optical_ring_slot_time, repeaters_in_line};
pub(crate) use services::{SHORTEST_DIAGNOSIS, Service, ServiceKind, ServicePlan};
pub(crate) use time::{Ticks, longest};
pub(crate) use traffic::{Flow, LowStream, Message, Sender, Slave, Stream, Turns, Watchdog};
