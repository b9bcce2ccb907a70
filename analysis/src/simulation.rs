//! A discrete-event simulator of the protocol. It shares the model with the bounds and none of their arithmetic.

pub use crate::planning::{simulate, validate, witness};
pub use crate::simulator::{
    ClassTotal, Cycles, Detail, Dispatch, Event, EventKind, Focus, Histogram, MasterRun, Run,
    Simulation, StreamRun, Target, Trace, Visit,
};
