//! From a network to advice: the verdict, the choice of T_TR, findings and their cures, and what-if.

mod admission;
mod analyze;
mod outlook;
mod pa;
mod rates;
mod runs;
mod tolerance;
mod what_if;

pub use analyze::{Options, analyze};
pub use outlook::{Outlook, outlook};
pub use rates::{RateResult, compare_rates};
pub use runs::{simulate, validate, witness};
pub use what_if::{MasterRoom, SlackPoint, StreamRoom, WhatIf, what_if};
