//! Writes a run down as a [`Trace`].

use super::dispatcher::Class;
use super::engine::Engine;
use super::hooks::{Job, Moment, Observer, Sent, Transmission};
use super::trace::{Detail, Dispatch, Event, EventKind, Trace, Visit};
use crate::model::Ticks;
use crate::model::{Network, ServiceKind};
use std::collections::BTreeMap;

/// After this many events no further visit is recorded.
const MAX_EVENTS: usize = 100_000;

struct Entry {
    kind: EventKind,
    master: usize,
    job: Option<Job>,
    detail: Option<Detail>,
    start: Ticks,
    end: Ticks,
    overrun: bool,
    corrupted: bool,
}

impl Entry {
    fn new(kind: EventKind, master: usize, job: Option<Job>, start: Ticks, end: Ticks) -> Self {
        Self {
            kind,
            master,
            job,
            detail: None,
            start,
            end,
            overrun: false,
            corrupted: false,
        }
    }

    fn release(master: usize, stream: usize, time: Ticks) -> Self {
        Self::new(
            EventKind::Release,
            master,
            Some(Job::High(stream)),
            time,
            time,
        )
    }

    fn event(&self, network: &Network) -> Event {
        let master = &network.masters[self.master];
        let stream = match self.job {
            Some(Job::High(stream)) => Some(&master.high_at(stream).message().name),
            Some(Job::Low(stream)) => Some(&master.low[stream].message.name),
            Some(Job::Fragment(flow)) => Some(&master.flows[flow].message.name),
            _ => None,
        };
        let detail = match self.job {
            Some(Job::Low(stream)) if master.low[stream].is_ip => Some(Detail::IpBestEffort),
            Some(Job::Service(service)) => Some(match master.services[service].kind {
                ServiceKind::GlobalControl => Detail::GlobalControl,
                ServiceKind::ParameterBroadcast => Detail::ParameterBroadcast,
                ServiceKind::Diagnosis(_) => Detail::Diagnosis,
            }),
            _ => self.detail,
        };
        Event {
            kind: self.kind,
            master: master.address,
            stream: stream.cloned(),
            start_us: self.start.down(),
            end_us: self.end.down(),
            detail,
            overrun: self.overrun,
            corrupted: self.corrupted,
        }
    }
}

#[derive(Default)]
pub(super) struct Recorder {
    entries: Vec<Entry>,
    visits: Vec<Moment>,
    /// Per time and master, the load from each queue.
    dispatches: BTreeMap<(Ticks, usize), [Ticks; Class::COUNT]>,
    /// Set when one visit alone had too many events, so that it is left out.
    overflowed: bool,
}

impl Observer for Recorder {
    fn transmission(&mut self, at: &Moment, transmission: &Transmission) {
        let &Transmission {
            job,
            start,
            end,
            is_retry,
            corrupted,
        } = transmission;
        let (kind, detail) = match job {
            Job::High(_) | Job::Service(_) => (EventKind::High, None),
            Job::Low(_) => (EventKind::Low, None),
            Job::Fragment(_) => (EventKind::Low, Some(Detail::IpFlow)),
            Job::PollList => (EventKind::Low, Some(Detail::PollList)),
            Job::LiveList => (EventKind::Low, Some(Detail::LiveList)),
            Job::Gap => (EventKind::Gap, None),
            Job::Pause => (EventKind::Gap, Some(Detail::Pause)),
            Job::Wait => (EventKind::Gap, Some(Detail::IntervalWait)),
            Job::Broadcast => (EventKind::Low, Some(Detail::ParameterBroadcast)),
            Job::Token => (EventKind::Token, is_retry.then_some(Detail::TokenRepeat)),
        };
        let kind = if is_retry { EventKind::Retry } else { kind };
        let overrun =
            !matches!(job, Job::Token | Job::Pause) && at.now < at.expiry && end > at.expiry;
        self.push(Entry {
            detail,
            overrun,
            corrupted,
            ..Entry::new(kind, at.master, Some(job), start, end)
        });
    }

    fn sent(&mut self, at: &Moment, sent: &Sent) {
        if let Job::High(stream) = sent.job {
            self.push(Entry::release(at.master, stream, sent.released));
        }
    }

    fn fault(&mut self, master: usize, kind: Detail, start: Ticks, end: Ticks) {
        self.push(Entry {
            detail: Some(kind),
            ..Entry::new(EventKind::Fault, master, None, start, end)
        });
    }

    fn dispatched(&mut self, master: usize, time: Ticks, class: Class, load: Ticks) {
        if self.has_room() {
            self.dispatches.entry((time, master)).or_default()[class as usize] += load;
        }
    }

    fn visited(&mut self, at: &Moment) {
        self.visits.push(*at);
    }
}

impl Recorder {
    fn size(&self) -> usize {
        self.entries.len() + self.dispatches.len()
    }

    fn has_room(&mut self) -> bool {
        self.overflowed |= self.size() > 4 * MAX_EVENTS;
        !self.overflowed
    }

    fn push(&mut self, entry: Entry) {
        if self.has_room() {
            self.entries.push(entry);
        }
    }

    pub fn is_full(&self) -> bool {
        self.size() > MAX_EVENTS
    }

    pub fn finish(mut self, engine: &Engine) -> Trace {
        let (setup, network) = (engine.setup, engine.setup.network);
        for (master, station) in engine
            .stations
            .iter()
            .enumerate()
            .filter(|_| !self.visits.is_empty() && !self.overflowed)
        {
            let unsent = station
                .unsent_high()
                .filter(|request| request.released <= engine.now);
            self.entries.extend(
                unsent.map(|request| Entry::release(master, request.stream, request.released)),
            );
        }
        // A slave that is always queued has no release to show.

        let is_requeued = |entry: &Entry| matches!(entry.job, Some(Job::High(stream)) if network.masters[entry.master].high_at(stream).as_slave().is_some());
        self.entries.retain(|entry| {
            entry.kind != EventKind::Release
                || !setup.rules.requeues_slaves()
                || !is_requeued(entry)
        });
        self.entries
            .sort_by_key(|entry| (entry.start, entry.kind != EventKind::Release));
        let visit = |at: &Moment| Visit {
            master: network.masters[at.master].address,
            arrival_us: at.arrival.down(),
            departure_us: at.now.down(),
            rotation_us: (at.arrival - at.previous_arrival).down(),
            holding_us: (at.expiry - at.arrival).up(),
        };
        let dispatch = |((time, master), loads): ((Ticks, usize), [Ticks; Class::COUNT])| {
            let [dph_us, dpl_us, iph_us, dp_best_effort_us, ip_best_effort_us] =
                loads.map(Ticks::up);
            let (master, time_us) = (network.masters[master].address, time.down());
            Dispatch {
                master,
                time_us,
                dph_us,
                dpl_us,
                iph_us,
                dp_best_effort_us,
                ip_best_effort_us,
            }
        };
        Trace {
            profile: setup.profile,
            ttr_us: setup.result.ttr_us,
            slow_ttr_us: setup.result.rings.as_ref().map(|rings| rings.slow_ttr_us),
            slow_masters: setup
                .result
                .rings
                .as_ref()
                .map(|rings| rings.slow.clone())
                .unwrap_or_default(),
            continuous_masters: (network.masters.iter().zip(&engine.stations))
                .filter(|(_, station)| station.goes_on)
                .map(|(master, _)| master.address)
                .collect(),
            disturbance: network.disturbance,
            culprit: setup.culprit,
            focus: None,
            events: self
                .entries
                .iter()
                .map(|entry| entry.event(network))
                .collect(),
            visits: self.visits.iter().map(visit).collect(),
            dispatches: self.dispatches.into_iter().map(dispatch).collect(),
        }
    }
}
