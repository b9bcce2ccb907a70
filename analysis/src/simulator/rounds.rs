//! One master's rounds: when its services may go again, and when its next round is due.

use super::queue::Request;
use crate::model::{Master, QueueOrder, Ticks};

pub(super) struct Rounds {
    /// Per slave, when its last poll ended.
    pub last_polls: Vec<Option<Ticks>>,
    /// When the latest poll of any slave started.
    pub last_poll_start: Option<Ticks>,
    /// Per service, when it last started.
    pub last_services: Vec<Option<Ticks>>,
    /// Whether it stops at the end of its list.
    pub are_whole: bool,
    /// If so, the slaves that this round has polled.
    pub polled: Vec<Request>,
}

impl Rounds {
    pub fn new(master: &Master, are_whole: bool) -> Self {
        Self {
            last_polls: vec![None; master.slaves.len()],
            last_poll_start: None,
            last_services: vec![None; master.services.len()],
            are_whole,
            polled: Vec::new(),
        }
    }

    /// The services that may go, if slave `next` is the next to be polled.
    pub fn due_services(
        &self,
        master: &Master,
        order: QueueOrder,
        next: usize,
        now: Ticks,
    ) -> impl Iterator<Item = usize> {
        let is_due = move |last: Option<Ticks>| match order {
            // The next slave has waited longest, so it mostly decides.
            QueueOrder::Arrival => {
                last.is_none()
                    || self.last_polls[next] > last
                        && self.last_polls.iter().all(|&poll| poll > last)
            }
            QueueOrder::LatestStart => last.is_none_or(|last| now >= last + master.edf_round()),
        };
        (0..self.last_services.len()).filter(move |&service| is_due(self.last_services[service]))
    }
}
