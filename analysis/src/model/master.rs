//! A station that holds the token, and the sums of its traffic.

use super::{Bus, Flow, LowStream, Message, Sender, Slave, Stream, Ticks, longest};

#[derive(Clone, Debug)]
pub(crate) struct Master {
    pub path: String,
    pub address: u8,
    pub name: String,
    /// δ: the time to hand the token on.
    pub pass: Ticks,
    pub low_per_visit: Option<i64>,
    pub poll_list: Ticks,
    /// Status requests in one pass of its live list, each as long as a GAP poll.
    pub live_list_polls: i64,
    pub on_slow_ring: Option<bool>,
    pub streams: Vec<Stream>,
    pub slaves: Vec<Slave>,
    pub low: Vec<LowStream>,
    pub flows: Vec<Flow>,
}

impl Master {
    /// Its high-priority streams, then its slaves. Bounds, results and runs all number them in this order.
    pub fn high(&self) -> impl Iterator<Item = Sender<'_>> + Clone {
        self.streams
            .iter()
            .map(Sender::Stream)
            .chain(self.slaves.iter().map(Sender::Slave))
    }

    pub fn high_count(&self) -> usize {
        self.streams.len() + self.slaves.len()
    }

    pub fn high_at(&self, index: usize) -> Sender<'_> {
        match self.streams.get(index) {
            Some(stream) => Sender::Stream(stream),
            None => Sender::Slave(&self.slaves[index - self.streams.len()]),
        }
    }

    /// Changes the deadline at that index of `high`, and leaves its period as it is.
    pub fn set_deadline(&mut self, index: usize, deadline: Ticks) {
        match index.checked_sub(self.streams.len()) {
            Some(slave) => self.slaves[slave].stated_deadline = Some(deadline),
            None => {
                let stream = &mut self.streams[index];
                stream.stated_period = Some(stream.period());
                stream.deadline = deadline;
            }
        }
    }

    /// `high`, then its low-priority streams.
    pub fn senders(&self) -> impl Iterator<Item = Sender<'_>> + Clone {
        self.high().chain(self.low.iter().map(Sender::Low))
    }

    /// Those of `senders`, then its flows' fragments.
    pub fn messages(&self) -> impl Iterator<Item = &Message> {
        self.senders()
            .map(Sender::message)
            .chain(self.flows.iter().map(|flow| &flow.message))
    }

    /// H
    pub fn longest_high(&self) -> Ticks {
        longest(self.high().map(Sender::cycle))
    }

    pub fn longest_low_stream(&self) -> Ticks {
        longest(self.low.iter().map(|stream| stream.message.cycle))
    }

    pub fn longest_fragment(&self) -> Ticks {
        longest(self.flows.iter().map(|flow| flow.message.cycle))
    }

    /// Its longest cycle at low priority. The poll list counts as one, since its entries are unknown.
    pub fn longest_low(&self, bus: &Bus) -> Ticks {
        longest([
            self.longest_low_stream(),
            self.longest_fragment(),
            self.poll_list,
            bus.gap_cycle,
        ])
    }

    /// Every high-priority stream and slave once.
    pub fn high_load(&self) -> Ticks {
        self.high().map(Sender::cycle).sum()
    }

    /// What `low_per_visit` lets its low-priority streams take, if they are capped or absent.
    pub fn capped_low_load(&self) -> Option<Ticks> {
        let cap = if self.low.is_empty() {
            0
        } else {
            self.low_per_visit?
        };
        Some(self.longest_low_stream() * cap)
    }

    /// The same, or without a cap one cycle for each stream that has a deadline.
    pub fn low_allocation(&self) -> Ticks {
        self.capped_low_load().unwrap_or_else(|| self.dpl_load())
    }

    /// Its low-priority streams with deadlines.
    pub fn dpl_streams(&self) -> impl Iterator<Item = &LowStream> {
        self.low.iter().filter(|stream| stream.deadline.is_some())
    }

    fn dpl_load(&self) -> Ticks {
        self.dpl_streams().map(|stream| stream.message.cycle).sum()
    }

    /// T_DPL: their part of the low-priority allocation.
    pub fn dpl_allocation(&self) -> Ticks {
        self.dpl_load().min(self.low_allocation())
    }

    pub fn cap_covers_dpl_streams(&self) -> bool {
        self.low_per_visit >= Some(self.dpl_streams().count() as i64)
    }

    pub fn best_effort_streams(&self) -> impl Iterator<Item = &LowStream> {
        self.low.iter().filter(|stream| stream.deadline.is_none())
    }

    /// What T_DPL leaves of the low-priority allocation.
    pub fn best_effort_allocation(&self) -> Ticks {
        self.low_allocation() - self.dpl_allocation()
    }

    /// The poll list, the live list and a GAP poll: each at most once per visit.
    pub fn upkeep(&self, bus: &Bus) -> Ticks {
        self.poll_list + bus.gap_cycle * (self.live_list_polls + 1)
    }

    pub fn has_open_ended_traffic(&self) -> bool {
        !self.low.is_empty() || !self.flows.is_empty()
    }
}
