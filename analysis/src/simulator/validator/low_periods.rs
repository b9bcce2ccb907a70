//! Under a cap, low-priority streams keep their periods. A trace shows no releases for them, so each is taken as early as it can be.

use super::{Check, ROUNDING, require};
use crate::model::{Master, Ticks};
use crate::simulator::trace::{Detail, Event};

pub(super) struct LowPeriods {
    /// Per low-priority stream, the earliest that its period lets the next request come.
    next_requests: Vec<Ticks>,
    /// No request that is still to be sent came before this.
    last_empty: Ticks,
}

impl LowPeriods {
    pub fn new(master: &Master) -> Self {
        Self {
            next_requests: vec![Ticks::ZERO; master.low.len()],
            last_empty: Ticks::ZERO,
        }
    }

    pub fn none_queued_at(&mut self, time: Ticks) {
        self.last_empty = time;
    }

    /// Whether the low-priority cycle in `event` can have been asked for by its start.
    pub fn admit(&mut self, master: &Master, event: &Event) -> Check {
        let mut streams = master.low.iter().zip(&mut self.next_requests);
        let sent = streams.find(|(stream, _)| event.stream.as_ref() == Some(&stream.message.name));
        let Some((stream, next_request)) = sent.filter(|_| event.detail != Some(Detail::IpFlow))
        else {
            return Ok(());
        };
        let requested = self.last_empty.max(*next_request);
        *next_request = requested + stream.period().unwrap_or_default();
        require(
            event.start_us.ticks() + ROUNDING >= requested,
            "a low-priority stream is sent more often than its period allows",
        )
    }
}
