//! From a network to advice: the verdict, the choice of T_TR, findings and their cures, and what-if.

mod admission;
mod analyze;
pub mod comparison;
mod hardening;
mod more_slaves;
mod outlook;
mod pa;
mod rate_change;
mod rates;
pub mod recording;
mod runs;
mod tolerance;
mod verdict;
mod what_if;

pub use analyze::{Options, analyze};
pub use outlook::{Outlook, outlook};
pub use rate_change::{RateChange, RateFigures};
pub use rates::{RateResult, compare_rates};
pub use runs::{simulate, validate, witness};
pub use what_if::{MasterRoom, SlackPoint, StreamRoom, WhatIf, what_if};
