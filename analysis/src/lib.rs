//! Worst-case timing analysis and simulation of PROFIBUS networks.
//!
//! The library is pure: no I/O, no clock, and no randomness but from a seed.
//!
//! ```
//! use tokenplan_analysis::{Network, Options, analyze};
//!
//! let plan = serde_json::json!({
//!     "format": 1, "name": "Conveyor", "bus": {"baud": 1_500_000},
//!     "masters": [{"address": 2, "slaves": [{"address": 5, "input_bytes": 12, "deadline": "10 ms"}]}],
//! });
//! let network = Network::from_plan(&plan).expect("the plan is valid");
//! assert!(analyze(&network, &Options::default()).schedulable);
//! ```
#![warn(missing_docs)]

mod analyze;
mod bisect;
mod bounds;
mod bus;
mod cabling;
mod findings;
mod iph;
mod network;
mod parameters;
pub mod plan;
mod profiles;
mod published;
mod rates;
pub mod result;
mod ring;
mod scheduler;
pub mod simulation;
mod time;
mod tolerance;
mod what_if;

pub use analyze::{Options, analyze};
pub use iph::ScheduleCache;
pub use network::{Network, Profile};
pub use plan::PlanError;
pub use rates::{RateResult, compare_rates};
pub use result::Analysis;
pub use scheduler::Scheduler;
pub use time::Micros;
pub use what_if::{MasterRoom, SlackPoint, StreamRoom, WhatIf, what_if};
