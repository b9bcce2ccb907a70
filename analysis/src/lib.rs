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

// From the top layer down: each module uses only those in later groups.
pub mod simulation;

mod planning;

mod profiles;

mod bounds;
mod flows;
mod published;
mod simulator;

pub mod plan;
mod scheduler;

pub mod result;

mod model;

pub use flows::ScheduleCache;
pub use model::{Micros, Network, PlanError, Profile};
pub use planning::{
    MasterRoom, Options, Outlook, RateResult, SlackPoint, StreamRoom, WhatIf, analyze,
    compare_rates, outlook, what_if,
};
pub use result::Analysis;
pub use scheduler::Scheduler;
