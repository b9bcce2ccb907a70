//! A station that holds the token, and the sums of its traffic.

use super::{
    Bus, Exchange, Flow, Line, LowStream, MAX_DATA_BYTES, Message, Sender, Service, Slave, Stream,
    Ticks, longest,
};

/// A read or a write carries its data one way. This much goes the other way, to ask for it or confirm it.
const ACYCLIC_HEADER_BYTES: i64 = 32;

/// What a master is there for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MasterKind {
    /// It sends only what the plan lists.
    #[default]
    Plc,
    /// An operator panel, which sends low-priority cycles without limit unless it lists streams.
    Panel,
    /// An engineer's computer, which sends as a panel does.
    ProgrammingDevice,
}

impl MasterKind {
    /// From one of the words that the field table allows.
    pub(crate) fn named(word: &str) -> Self {
        match word {
            "panel" => Self::Panel,
            "programming_device" => Self::ProgrammingDevice,
            _ => Self::Plc,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Master {
    pub path: String,
    pub address: u8,
    pub name: String,
    /// δ: the time to hand the token on.
    pub pass: Ticks,
    pub kind: MasterKind,
    /// Its own T_ID1, in place of the bus's.
    pub idle_time: Option<Ticks>,
    /// Its pause between two rounds, during which the token goes on.
    pub processing_time: Ticks,
    /// Whether it may stop polling at the end of its list, even with holding time left. The bounds then cover one that goes on, too.
    pub has_rounds: bool,
    /// Whether the plan leaves that open, so that a run may show either kind.
    pub may_go_on: bool,
    /// Whether it is not in the plan, so that the ring may be without it for a while.
    pub is_visitor: bool,
    /// What a panel says of its own traffic.
    pub updates: Option<Updates>,
    pub low_per_visit: Option<i64>,
    pub poll_list: Ticks,
    /// Status requests in one pass of its live list, each as long as a GAP poll.
    pub live_list_polls: i64,
    pub on_slow_ring: Option<bool>,
    pub streams: Vec<Stream>,
    pub slaves: Vec<Slave>,
    pub services: Vec<Service>,
    pub low: Vec<LowStream>,
    pub flows: Vec<Flow>,
}

/// A panel exchanges at most so many messages in each period.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Updates {
    pub messages: i64,
    pub period: Ticks,
    /// One message with all its retries.
    pub longest_cycle: Ticks,
}

impl Updates {
    /// The most messages in one visit; `None` if it can send without a pause.
    ///
    /// A visit that draws on k periods outlasts k − 2 of them, with no more than the messages of k.
    pub fn per_visit(self) -> Option<i64> {
        let spare = self.period - self.longest_cycle * self.messages;
        (spare > Ticks::ZERO).then(|| {
            self.messages
                .saturating_mul((self.period * 2).floor_div(spare))
        })
    }
}

impl Master {
    /// What a panel or a programming device sends unless it lists streams: full reads and writes, without limit.
    pub fn acyclic_traffic(line: &Line, path: &str, retries: i64) -> LowStream {
        let attempt = line.attempt(
            Exchange::with_saps(MAX_DATA_BYTES, ACYCLIC_HEADER_BYTES),
            line.max_tsdr,
        );
        let message = Message {
            path: path.to_owned(),
            name: "acyclic traffic".into(),
            cycle: attempt.with_retries(retries),
            attempt,
            is_framed: true,
        };
        LowStream {
            message,
            deadline: None,
            stated_period: None,
            overhead: Ticks::ZERO,
            is_ip: false,
        }
    }

    /// The bus's line with this master's idle time.
    pub fn own_line(&self, line: &Line) -> Line {
        Line {
            idle_time: self.idle_time.unwrap_or(line.idle_time),
            ..line.clone()
        }
    }

    /// Makes each cycle one attempt, for a fault model to add the retries.
    pub fn drop_retries(&mut self) {
        let streams = self.streams.iter_mut().map(|stream| &mut stream.message);
        let slaves = self.slaves.iter_mut().map(|slave| &mut slave.message);
        let low = self.low.iter_mut().map(|stream| &mut stream.message);
        for message in streams.chain(slaves).chain(low) {
            message.cycle = message.attempt.answered;
        }
    }

    /// The longest pause between the end of a poll, or of a round, and the moment when a slave is due again.
    pub fn rest(&self, bus: &Bus) -> Ticks {
        bus.min_slave_interval.max(self.processing_time)
    }

    /// Under edf, a round lasts until the slave that is released least often has been.
    pub fn edf_round(&self) -> Ticks {
        longest(self.slaves.iter().map(Slave::edf_period))
    }

    fn high_cycles(&self) -> impl Iterator<Item = Ticks> {
        self.high()
            .map(Sender::cycle)
            .chain(self.services.iter().map(|service| service.cycle))
    }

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

    /// Which of the slaves is at that index of `high`; `None` for a stream.
    pub fn slave_index(&self, index: usize) -> Option<usize> {
        index.checked_sub(self.streams.len())
    }

    /// Changes the deadline at that index of `high`, and leaves its period as it is.
    pub fn set_deadline(&mut self, index: usize, deadline: Ticks) {
        match self.slave_index(index) {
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
        longest(self.high_cycles())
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

    /// Every high-priority stream, slave and service once.
    pub fn high_load(&self) -> Ticks {
        self.high_cycles().sum()
    }

    pub fn service_load(&self) -> Ticks {
        self.services.iter().map(|service| service.cycle).sum()
    }

    /// How long it may keep the token for the minimum slave interval to pass, as far as its holding time allows.
    pub fn token_wait(&self, bus: &Bus) -> Ticks {
        if self.slaves.is_empty() || bus.services.is_bare() {
            Ticks::ZERO
        } else {
            bus.min_slave_interval
        }
    }

    /// What one visit can hold besides a round: that wait, and its services again after the last poll.
    pub fn beyond_a_round(&self, bus: &Bus) -> Ticks {
        self.token_wait(bus) + self.service_load()
    }

    /// The part of [`Self::high_load`] which is retries.
    pub fn high_retries(&self) -> Ticks {
        let senders = self
            .high()
            .map(|sender| sender.cycle() - sender.message().attempt.answered);
        let services = self
            .services
            .iter()
            .filter_map(|service| Some(service.cycle - service.attempt()?.answered));
        senders.chain(services).sum()
    }

    /// What `low_per_visit` lets its low-priority streams take, if they are capped or absent.
    pub fn capped_low_load(&self) -> Option<Ticks> {
        let cap = if self.low.is_empty() {
            0
        } else {
            self.low_per_visit?
        };
        Some(self.longest_low_stream() * cap.min(self.updates_per_visit().unwrap_or(cap)))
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

    pub fn updates_per_visit(&self) -> Option<i64> {
        // Other traffic between the messages would stretch a visit over more periods.
        let sends_nothing_else = self.high_count() == 0
            && self.flows.is_empty()
            && self.live_list_polls == 0
            && self.poll_list == Ticks::ZERO;
        self.updates.filter(|_| sends_nothing_else)?.per_visit()
    }

    /// What its low-priority streams and its flows can take of one visit where no profile caps them.
    pub fn most_low_traffic(&self) -> Ticks {
        match self.updates_per_visit() {
            _ if !self.has_open_ended_traffic() => Ticks::ZERO,
            Some(messages) => self.longest_low_stream() * messages,
            _ => Ticks::UNBOUNDED,
        }
    }

    pub fn has_open_ended_traffic(&self) -> bool {
        !self.low.is_empty() || !self.flows.is_empty()
    }
}
