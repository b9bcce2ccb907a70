//! The protocol: who may send what, and when. What there is to send comes from a [`Traffic`].

mod sending;

use super::dispatcher::Dispatcher;
use super::hooks::{Allowance, Job, Moment, Observer, Traffic, Transmission};
use super::noise::Noise;
use super::pacer::Pacer;
use super::queue::{Queue, Request};
use super::quota::Quota;
use super::rounds::Rounds;
use super::setup::Setup;
use super::trace::Detail;
use crate::model::{LowLimit, QueueOrder, Stop, TOKEN_ATTEMPTS, Ticks};

pub(super) struct MasterState<'a> {
    /// Its high-priority requests. A dispatcher that holds all traffic stands between these and the bus.
    queue: Queue,
    last_arrival: Ticks,
    pub rounds: Rounds,
    pub dispatcher: Option<Dispatcher<'a>>,
    /// Present if it keeps a constant cycle.
    pacer: Option<Pacer>,
    /// Present if it is a panel that states its load.
    quota: Option<Quota>,
    /// Whether it is a visitor that has yet to join the ring.
    is_absent: bool,
    /// Whether it goes on polling after a round, where the plan leaves that open.
    pub goes_on: bool,
}

impl MasterState<'_> {
    /// Whether neither a constant cycle nor a dispatcher says what its visits hold.
    fn is_free_running(&self) -> bool {
        let is_held = (self.dispatcher.as_ref()).is_some_and(Dispatcher::holds_all_traffic);
        self.pacer.is_none() && !is_held
    }

    fn next_high(&mut self, now: Ticks) -> Option<Request> {
        match self
            .dispatcher
            .as_mut()
            .filter(|dispatcher| dispatcher.holds_all_traffic())
        {
            Some(dispatcher) => dispatcher.next_high(),
            None => self.queue.pop(now),
        }
    }

    /// The same, but a request whose stream has had its place in this constant cycle is `parked`.
    fn next_in_turn(&mut self, now: Ticks, parked: &mut Vec<Request>) -> Option<Request> {
        loop {
            let request = self.next_high(now)?;
            match &self.pacer {
                Some(pacer) if pacer.has_served(request.stream) => parked.push(request),
                _ => return Some(request),
            }
        }
    }

    fn put_back(&mut self, request: Request) {
        match self
            .dispatcher
            .as_mut()
            .filter(|dispatcher| dispatcher.holds_all_traffic())
        {
            Some(dispatcher) => dispatcher.put_back(request),
            None => self.queue.put_back(request),
        }
    }

    /// The next request of each high-priority stream and slave, which may lie in the future.
    pub fn unsent_high(&self) -> impl Iterator<Item = Request> {
        self.queue
            .unsent()
            .chain(self.dispatcher.iter().flat_map(Dispatcher::unsent_high))
    }
}

pub(super) struct Engine<'a> {
    pub setup: &'a Setup<'a>,
    pub stations: Vec<MasterState<'a>>,
    pub now: Ticks,
    pub steps: u64,
    /// The token's stops so far, with those that it skipped for want of a master.
    visits: usize,
    place: usize,
    noise: Noise,
    /// Requests of slaves that this visit has polled, which must wait for the next.
    parked: Vec<Request>,
    had_outage: bool,
    /// The master that was unplugged in it.
    vanished: Option<usize>,
}

impl<'a> Engine<'a> {
    /// The run begins at time zero, as the token reaches the first master of a ring that has been idle.
    pub fn new(setup: &'a Setup<'a>, traffic: &mut impl Traffic, noise: Noise) -> Self {
        let network = setup.network;
        let mut stations = Vec::with_capacity(network.masters.len());
        for (index, master) in network.masters.iter().enumerate() {
            let mut queue = match setup.rules.order {
                QueueOrder::Arrival => Queue::default(),
                QueueOrder::LatestStart => Queue::edf(
                    master
                        .high()
                        .map(|sender| network.edf_latest_start(sender))
                        .collect(),
                ),
            };
            let pacer = Pacer::of(network).filter(|pacer| pacer.pace.master == index);
            for stream in 0..master.high_count() {
                let is_paced = pacer.is_some() && stream >= master.streams.len();

                if let Some(released) = traffic.first_release(index, stream) {
                    let request = queue.request(stream, released);
                    queue.insert(if is_paced {
                        request.going_first()
                    } else {
                        request
                    });
                }
            }
            let has_rounds = master.has_rounds && setup.rules.requeues_slaves() && pacer.is_none();
            let goes_on = has_rounds && master.may_go_on && !traffic.stops_after_round(index);
            let dispatcher = Dispatcher::of(setup, index, || traffic.dispatcher_phase());
            stations.push(MasterState {
                queue,
                last_arrival: Ticks::ZERO,
                rounds: Rounds::new(master, has_rounds && !goes_on),
                dispatcher,
                pacer,
                quota: master.updates.map(Quota::new),
                // A constant cycle is no quicker without it.
                is_absent: master.is_visitor && network.pace().is_none(),
                goes_on,
            });
        }
        let idle_pass = |stop: &Stop| {
            if stations[stop.master].is_absent {
                Ticks::ZERO
            } else {
                stop.pass
            }
        };
        let passes: Vec<Ticks> = setup.ring.stops.iter().map(idle_pass).collect();
        let mut clock = -passes.iter().copied().sum::<Ticks>();
        for (stop, pass) in setup.ring.stops.iter().zip(passes) {
            stations[stop.master].last_arrival = clock;
            clock += pass;
        }
        if let Some(pace) = network.pace() {
            // The keeper's pause lies between the last two visits to the masters ahead of it.
            let idle_round = setup.ring.idle_round();
            for station in &mut stations[..pace.master] {
                station.last_arrival += idle_round - idle_round.ceil_to(pace.cycle);
            }
        }
        Self {
            setup,
            stations,
            now: Ticks::ZERO,
            steps: 0,
            visits: 0,
            place: 0,
            noise,
            parked: Vec::new(),
            had_outage: false,
            vanished: None,
        }
    }

    /// Runs one visit and the token pass after it. False, with the run unusable, once `max_steps` are spent.
    pub fn visit(
        &mut self,
        traffic: &mut impl Traffic,
        observer: &mut impl Observer,
        max_steps: u64,
    ) -> bool {
        let master = self.setup.ring.stops[self.place].master;
        let previous_arrival = std::mem::replace(&mut self.stations[master].last_arrival, self.now);
        let expiry = previous_arrival + self.setup.targets[master];
        let mut at = Moment {
            master,
            visit: self.visits,
            arrival: self.now,
            previous_arrival,
            expiry,
            now: self.now,
            cycles: 0,
        };
        if self.stations[master].is_absent && !traffic.joins(&at) {
            self.place = (self.place + 1) % self.setup.ring.stops.len();
            self.visits += 1;
            return true;
        }
        self.stations[master].is_absent = false;
        let mut allowance = self.allowance(master, traffic.polls_gap_early(&at));
        let has_early_gap = allowance.gap;
        let is_present = self.vanished != Some(master);
        let is_paced = self.stations[master].pacer.is_some();
        if is_paced {
            let network = self.setup.network;
            allowance = Pacer::limit(network, &network.masters[master], allowance);
            self.open_cycle(&mut at, observer);
        }
        loop {
            self.steps += 1;
            if self.steps > max_steps || !self.now.is_bounded() {
                return false;
            }
            let station = &mut self.stations[master];
            traffic.prepare(&at, &mut station.queue, &mut self.noise);
            if let Some(dispatcher) = &mut station.dispatcher {
                while let Some(work) =
                    dispatcher.run_once(at.now, &mut station.queue, traffic, observer)
                {
                    self.steps += work;
                    if self.steps > max_steps {
                        return false;
                    }
                }
            }
            let has_time = is_paced || at.now < at.expiry && is_present;
            if !(has_time || at.cycles == 0 && is_present) {
                break;
            }
            let request = station.next_in_turn(at.now, &mut self.parked);
            let sent = match (self.send_service(&at, request, traffic, observer), request) {
                (Some(sent), _) => sent,
                (None, Some(request)) => self.send_high(&at, request, traffic, observer),
                (None, None) if has_time => {
                    match self.send_low(&at, &mut allowance, traffic, observer) {
                        Some(sent) => sent,
                        None => break,
                    }
                }
                (None, None) => break,
            };
            observer.sent(&at, &sent);
            (at.now, at.cycles) = (self.now, at.cycles + 1);
        }
        let has_polled_gap = has_early_gap && !allowance.gap;
        if self.setup.ring.tail > Ticks::ZERO && is_present && !has_polled_gap {
            allowance = Allowance {
                is_over: true,
                gap: true,
                ..Allowance::default()
            };
            if let Some(sent) = self.send_low(&at, &mut allowance, traffic, observer) {
                observer.sent(&at, &sent);
                at.now = self.now;
            }
        }
        for request in self.parked.drain(..) {
            self.stations[master].queue.insert(request);
        }
        observer.visited(&at);
        if !self.start_outage(&at, traffic, observer) {
            self.pass_token(&at, observer);
        }
        self.visits += 1;
        true
    }

    /// Waits for the clock, and marks the start of the constant cycle. The cycle takes the place of the holding time.
    fn open_cycle(&mut self, at: &mut Moment, observer: &mut impl Observer) {
        let network = self.setup.network;
        let Some(pacer) = &mut self.stations[at.master].pacer else {
            return;
        };
        pacer.start_cycle(network, at.now);
        let (start, master) = (pacer.start, &network.masters[at.master]);
        at.expiry = start + pacer.pace.cycle;
        self.transmit(at, Job::Pause, at.now, start - at.now, None, observer);
        at.now = start;
        if let Some(service) = master.opening_service() {
            let length = master.services[service].cycle;
            self.stations[at.master].rounds.last_services[service] = Some(start);
            let sent = self.transmit(at, Job::Service(service), start, length, None, observer);
            observer.sent(at, &sent);
            at.now = self.now;
        }
    }

    fn allowance(&self, index: usize, polls_gap_early: bool) -> Allowance {
        let master = &self.setup.network.masters[index];
        let peak = self.setup.schedules[index].map(|schedule| schedule.peak_us.ticks());
        let (low_cycles, fragment_time) = match self.setup.rules.low_limit {
            LowLimit::Unlimited => (i64::MAX, None),
            LowLimit::PerVisit => (master.low_per_visit.unwrap_or(i64::MAX), peak),
            // The dispatcher keeps the allocations itself, and the bus sends only what it is handed.
            LowLimit::PerRun(_) => (0, None),
        };
        let bus = &self.setup.network.bus;
        let has_gap_polls = bus.gap_cycle > Ticks::ZERO;
        let can_wait = has_gap_polls
            && self.setup.rules.requeues_slaves()
            && self.stations[index].is_free_running();
        Allowance {
            is_over: false,
            poll_list: master.poll_list > Ticks::ZERO,
            low_cycles,
            handed: None,
            live_list_polls: if has_gap_polls {
                master.live_list_polls
            } else {
                0
            },
            gap: has_gap_polls && (polls_gap_early || !bus.late_gap_polls),
            wait: if can_wait {
                master.token_wait(bus)
            } else {
                Ticks::ZERO
            },
            broadcast: Ticks::ZERO,
            fragment_time: fragment_time.unwrap_or(Ticks::UNBOUNDED),
        }
    }

    /// Loses the token instead of passing it, if the disturbance has an outage and the traffic wants it now.
    fn start_outage(
        &mut self,
        at: &Moment,
        traffic: &mut impl Traffic,
        observer: &mut impl Observer,
    ) -> bool {
        let Some(outage) = &self.setup.network.outage else {
            return false;
        };
        if self.had_outage || !outage.holders.contains(&at.master) || !traffic.starts_outage(at) {
            return false;
        }
        self.had_outage = true;
        self.vanished = (outage.vain_tries > Ticks::ZERO).then_some(at.master);
        observer.fault(
            at.master,
            Detail::TokenTimeout,
            self.now,
            self.now + outage.longest,
        );
        self.now += outage.longest;
        let ring = &self.setup.ring;
        self.place = (self.place + 1).next_multiple_of(ring.round) % ring.stops.len();
        true
    }

    fn pass_token(&mut self, at: &Moment, observer: &mut impl Observer) {
        let (network, ring) = (self.setup.network, &self.setup.ring);
        let pass = ring.stops[self.place].pass;
        let mut next = self.place + 1;
        for attempt in 1..=TOKEN_ATTEMPTS {
            let (start, end) = (self.now, self.now + pass);
            let record = |kind, from, to| observer.fault(at.master, kind, from, to);
            let failure = network.bus.line.as_ref().filter(|line| {
                self.noise
                    .corrupts(start.max(end - line.token_frame()), end, record)
            });
            self.now = end + failure.map(|line| line.slot_time).unwrap_or_default();
            let transmission = Transmission {
                job: Job::Token,
                start,
                end: self.now,
                is_retry: attempt > 1,
                corrupted: failure.is_some(),
            };
            observer.transmission(at, &transmission);
            if failure.is_none() {
                break;
            }
            if attempt == TOKEN_ATTEMPTS {
                // The token is lost. After the time-out a new round begins, and the rest of this one is skipped.
                observer.fault(
                    at.master,
                    Detail::TokenTimeout,
                    self.now,
                    self.now + network.token_recovery(),
                );
                self.now += network.token_recovery();
                next = next.next_multiple_of(ring.round);
            }
        }
        self.place = if next == ring.stops.len() { 0 } else { next };
    }
}
