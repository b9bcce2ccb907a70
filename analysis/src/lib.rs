#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

// From the top layer down: each module uses only those in later groups.
pub mod simulation;

mod planning;

mod rules;

mod assessment;

mod evaluate;

mod profiles;

mod bounds;
mod flows;
mod published;
mod simulator;

pub mod plan;
mod scheduler;

pub mod result;

mod model;

#[doc(hidden)]
pub use bounds::Refinement;
pub use flows::ScheduleCache;
pub use model::{Cancellation, Micros, Network, PlanError, Profile};
pub use planning::{
    MasterRoom, Options, Outlook, RateResult, SlackPoint, StreamRoom, WhatIf, analyze,
    compare_rates, outlook, what_if,
};
pub use planning::{RateChange, RateFigures, comparison, recording};
pub use result::Analysis;
pub use rules::Rule;
pub use scheduler::Scheduler;
