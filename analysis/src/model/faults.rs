//! The interference that a plan must survive.

use super::Ticks;

/// A master sends the token this often before it gives up.
pub(crate) const TOKEN_ATTEMPTS: i64 = 3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Faults {
    pub bit_error_interval: Option<Ticks>,
    pub burst: Option<Burst>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Burst {
    /// From the start of one burst to the start of the next.
    pub interval: Ticks,
    pub length: Ticks,
}
