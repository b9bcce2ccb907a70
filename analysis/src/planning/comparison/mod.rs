//! Two versions of a plan: how they differ, and how they become one.

mod documents;
mod join;
mod results;
mod update;

pub use documents::{Change, changes, merge};
pub use join::join;
pub use results::{StreamChange, stream_changes};
pub use update::{AbsentStation, Update};
