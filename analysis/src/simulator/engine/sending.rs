//! One message cycle of each kind, with its retries and what it leaves in the queue.

use super::Engine;
use crate::model::{Attempt, QueueOrder, Ticks};
use crate::simulator::dispatcher::Dispatcher;
use crate::simulator::hooks::{Allowance, Job, Moment, Observer, Sent, Traffic, Transmission};
use crate::simulator::queue::Request;

impl Engine<'_> {
    /// Sends a service if one is due and the traffic wants it, and `next` is a poll or there is no request.
    pub(super) fn send_service(
        &mut self,
        at: &Moment,
        next: Option<Request>,
        traffic: &mut impl Traffic,
        observer: &mut impl Observer,
    ) -> Option<Sent> {
        let (master, station) = (
            &self.setup.network.masters[at.master],
            &mut self.stations[at.master],
        );
        if master.services.is_empty() {
            return None;
        }
        let slave = match next {
            Some(next) => master
                .slave_index(next.stream)
                .filter(|_| traffic.sends_service(at))?,
            None if station.is_free_running() && traffic.trails_service(at) => 0,
            None => return None,
        };
        let opening = station.pacer.as_ref().and(master.opening_service());
        let index = station
            .rounds
            .due_services(master, self.setup.rules.order, slave, at.now)
            .filter(|&service| Some(service) != opening)
            .find(|&service| traffic.takes_service(at, service))?;
        station.rounds.last_services[index] = Some(at.now);
        if let Some(next) = next {
            station.put_back(next);
        }
        let service = master.services[index];
        let length = traffic.length(
            at,
            service.cycle,
            service
                .attempt()
                .map_or(service.cycle, |attempt| attempt.answered),
        );
        Some(self.transmit(
            at,
            Job::Service(index),
            at.now,
            length,
            service.attempt(),
            observer,
        ))
    }

    /// A slave of a master that polls in whole rounds waits for the last of them, and for the pause after it.
    fn finish_poll_in_round(&mut self, at: &Moment, request: Request, sent: &Sent) {
        let (network, station) = (self.setup.network, &mut self.stations[at.master]);
        let master = &network.masters[at.master];
        station.rounds.polled.push(request);
        if station.rounds.polled.len() < master.slaves.len() {
            return;
        }
        let due =
            (sent.end + master.processing_time).max(sent.start + network.bus.min_slave_interval);
        for polled in station.rounds.polled.drain(..) {
            let next = station.queue.request(polled.stream, due);
            if self.setup.rules.hold().is_some() {
                station.queue.insert(next)
            } else {
                self.parked.push(next)
            }
        }
    }

    pub(super) fn send_high(
        &mut self,
        at: &Moment,
        request: Request,
        traffic: &mut impl Traffic,
        observer: &mut impl Observer,
    ) -> Sent {
        let network = self.setup.network;
        let sender = network.masters[at.master].high_at(request.stream);
        let message = sender.message();
        let mut length = traffic.length(at, message.cycle, message.attempt.answered);
        if let Some(pacer) = &mut self.stations[at.master].pacer {
            pacer.serve(request.stream);
            let quickest = sender.as_slave().zip(network.bus.line.as_ref());
            length = quickest.map_or(length, |(slave, line)| {
                length.max(slave.quickest_poll(line))
            });
        }
        let mut sent = self.transmit(
            at,
            Job::High(request.stream),
            request.released,
            length,
            Some(message.attempt),
            observer,
        );
        let station = &mut self.stations[at.master];
        let slave = network.masters[at.master].slave_index(request.stream);
        if let Some(slave) = slave {
            sent.waiting_since = station.rounds.last_polls[slave].replace(sent.end);
            station.rounds.last_poll_start = Some(sent.start);
            if let Some(pacer) = &mut station.pacer {
                pacer.last_poll_end = Some(sent.end);
                self.parked.push(
                    station
                        .queue
                        .request(request.stream, sent.end)
                        .going_first(),
                );
                return sent;
            }
            if station.rounds.are_whole {
                self.finish_poll_in_round(at, request, &sent);
                return sent;
            }
        }
        let again = match (slave, self.setup.rules.order) {
            (None, _) => traffic.next_release(at.master, request.stream, request.released),
            (Some(_), QueueOrder::LatestStart) => Some(request.released + sender.edf_period()),
            (Some(_), QueueOrder::Arrival) => {
                Some(sent.end.max(sent.start + network.bus.min_slave_interval))
            }
        };
        match again.map(|again| station.queue.request(request.stream, again)) {
            Some(next) if self.setup.rules.hold().is_some() => {
                station.queue.insert(next.not_before(sent.end))
            }
            Some(next) if slave.is_some() => self.parked.push(next),
            Some(next) => station.queue.insert(next),
            None => {}
        }
        sent
    }

    /// The part of `allowance` that can be used at this moment.
    fn offer(&self, at: &Moment, allowance: &Allowance) -> Allowance {
        let (network, station) = (self.setup.network, &self.stations[at.master]);
        let has_quota = station
            .quota
            .as_ref()
            .is_none_or(|quota| quota.has_room(at.now));
        let fits = |job: &Job| match *job {
            Job::Fragment(flow) => {
                network.masters[at.master].flows[flow].message.cycle <= allowance.fragment_time
            }
            _ => has_quota,
        };
        let dispatcher = station.dispatcher.as_ref().filter(|_| !allowance.is_over);
        let interval_left = (station.rounds.last_poll_start).map_or(Ticks::ZERO, |start| {
            start + network.bus.min_slave_interval - at.now
        });
        Allowance {
            handed: dispatcher.and_then(Dispatcher::next_low).filter(fits),
            low_cycles: if has_quota { allowance.low_cycles } else { 0 },
            wait: allowance.wait.min(interval_left),
            ..*allowance
        }
    }

    pub(super) fn send_low(
        &mut self,
        at: &Moment,
        allowance: &mut Allowance,
        traffic: &mut impl Traffic,
        observer: &mut impl Observer,
    ) -> Option<Sent> {
        let (bus, master) = (
            &self.setup.network.bus,
            &self.setup.network.masters[at.master],
        );
        let offer = self.offer(at, allowance);
        let (job, mut released) = traffic.low(at, &offer)?;
        let (is_handed, station) = (offer.handed == Some(job), &mut self.stations[at.master]);
        if is_handed {
            released = station.dispatcher.as_mut()?.take_low()?;
        }
        let (longest, attempt) = match job {
            Job::Low(stream) if is_handed || offer.low_cycles > 0 => {
                if let Some(quota) = &mut station.quota {
                    quota.spend(at.now);
                }
                allowance.low_cycles -= i64::from(!is_handed);
                (
                    master.low[stream].message.cycle,
                    Some(master.low[stream].message.attempt),
                )
            }
            Job::Fragment(flow) if is_handed => {
                allowance.fragment_time =
                    allowance.fragment_time - master.flows[flow].message.cycle;
                (
                    master.flows[flow].message.cycle,
                    Some(master.flows[flow].message.attempt),
                )
            }
            Job::PollList if std::mem::take(&mut allowance.poll_list) => (
                master.poll_list,
                bus.line
                    .as_ref()
                    .map(|line| line.attempt_of(master.poll_list)),
            ),
            Job::LiveList if allowance.live_list_polls > 0 => {
                allowance.live_list_polls -= 1;
                (bus.gap_cycle, None)
            }
            Job::Gap if std::mem::take(&mut allowance.gap) => (bus.gap_cycle, None),
            Job::Wait if offer.wait > Ticks::ZERO => (offer.wait.min(bus.gap_cycle), None),
            Job::Broadcast if offer.broadcast > Ticks::ZERO => {
                (std::mem::take(&mut allowance.broadcast), None)
            }
            _ => return None,
        };
        let length = traffic.length(
            at,
            longest,
            attempt.map_or(longest, |attempt| attempt.answered),
        );
        if job == Job::Wait {
            allowance.wait = allowance.wait - length;
        }
        Some(self.transmit(at, job, released, length, attempt, observer))
    }

    /// Sends until an attempt gets through or the retries run out. Status requests, without `attempt`, are never repeated.
    pub(super) fn transmit(
        &mut self,
        at: &Moment,
        job: Job,
        released: Ticks,
        length: Ticks,
        attempt: Option<Attempt>,
        observer: &mut impl Observer,
    ) -> Sent {
        let exposed = self.setup.network.bus.line.as_ref().zip(attempt);
        let mut retries = 0;
        loop {
            let start = self.now;
            let record = |kind, from, to| observer.fault(at.master, kind, from, to);
            let failure = exposed.filter(|(line, _)| {
                self.noise
                    .corrupts(start + line.idle_time, start + length, record)
            });
            self.now += failure.map_or(length, |(_, attempt)| attempt.failed);
            observer.transmission(
                at,
                &Transmission {
                    job,
                    start,
                    end: self.now,
                    is_retry: retries > 0,
                    corrupted: failure.is_some(),
                },
            );
            if failure.is_none_or(|(line, _)| retries == line.max_retries) {
                return Sent {
                    job,
                    released,
                    waiting_since: Some(released),
                    start: at.now,
                    end: self.now,
                    lost: failure.is_some(),
                };
            }
            retries += 1;
            self.steps += 1;
        }
    }
}
