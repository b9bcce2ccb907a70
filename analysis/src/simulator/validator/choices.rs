//! What the token's holder may send next, and when it must pass the token on.

use super::{Check, ROUNDING, Referee, require};
use crate::model::{Master, QueueOrder, Ticks};
use crate::simulator::{Detail, Event, EventKind};
use std::collections::VecDeque;

impl Referee<'_> {
    /// The high-priority requests that this visit may serve `now`, give or take `leeway`, each with its rank in the queue.
    fn waiting(&self, now: Ticks, leeway: Ticks) -> impl Iterator<Item = (usize, Ticks)> {
        let station = &self.stations[self.holder()];
        let last_run = station
            .handovers
            .as_ref()
            .map(|handovers| handovers.last_run(now + leeway));
        let ranked = move |(index, releases): (usize, &VecDeque<Ticks>)| {
            let released = *releases.front()?;
            if let Some(last_run) = last_run {
                // A dispatcher takes a stream's next request only once the last one has been sent.
                let ready = station.last_ends[index].map_or(released, |end| end.max(released));
                return (ready <= last_run? + leeway).then_some((index, ready));
            }
            let due_in = match self.rules.order {
                QueueOrder::Arrival => Ticks::ZERO,
                QueueOrder::LatestStart => {
                    self.network.edf_latest_start(station.master.high_at(index))
                }
            };
            (released <= now + leeway && !self.turn.polled.contains(&index))
                .then_some((index, released + due_in))
        };
        station.pending.iter().enumerate().filter_map(ranked)
    }

    /// Whether the holder was allowed, or obliged, to do something else.
    pub(super) fn judge_choice(&mut self, event: &Event, now: Ticks) -> Check {
        let master = self.stations[self.holder()].master;
        let is_first = self.turn.cycles == 0;
        let may_have_time = now < self.turn.expiry + ROUNDING;
        let must_go_first = self.waiting(now, -ROUNDING).map(|(_, rank)| rank).min();
        if self.vanished == Some(self.holder()) {
            return require(
                event.kind == EventKind::Token,
                "a master that has vanished sends nothing",
            );
        }
        if self.turn.is_over {
            return require(
                event.kind == EventKind::Token,
                "the token is passed after a late GAP poll",
            );
        }
        self.stations[self.holder()]
            .handovers
            .iter()
            .try_for_each(|handovers| handovers.check_running(now))?;
        if let Some(start) = self
            .turn
            .closing_gap
            .take()
            .filter(|_| event.kind == EventKind::Token)
        {
            self.note_unused_low_place(start);
            return Ok(());
        }
        let may_close = event.kind == EventKind::Gap
            && event.detail.is_none()
            && self.network.bus.late_gap_polls;
        self.turn.closing_gap = may_close.then_some(now);
        self.turn.is_over = may_close && !(may_have_time && must_go_first.is_none());
        if self.turn.is_over {
            self.admit_once(event)?;
        }
        match event.kind {
            kind if kind == EventKind::Token || self.turn.is_over => {
                self.note_unused_low_place(now);
                let could_send = is_first || now + ROUNDING < self.turn.expiry;
                return require(
                    !could_send || must_go_first.is_none(),
                    "the token is passed while a high-priority request could be sent",
                );
            }
            EventKind::High if event.stream.is_none() => {
                require(
                    is_first || may_have_time,
                    "a late token allows one high-priority cycle only",
                )?;
                let is_next_poll = |(index, rank): (usize, Ticks)| {
                    index >= master.streams.len()
                        && must_go_first.is_none_or(|first| rank <= first + ROUNDING)
                };
                require(
                    must_go_first.is_none() && self.is_free_running()
                        || self.waiting(now, ROUNDING).any(is_next_poll),
                    "a service goes in front of a poll, or when no request can",
                )?;
                let holder = self.holder();
                let station = &mut self.stations[holder];
                station.services.admit(
                    master,
                    self.rules.order,
                    event,
                    &station.last_ends[master.streams.len()..],
                )?;
            }
            EventKind::High => {
                require(
                    is_first || may_have_time,
                    "a late token allows one high-priority cycle only",
                )?;
                let is_named = |&(index, _): &(usize, Ticks)| {
                    event.stream.as_deref() == Some(master.high_at(index).name())
                };
                let (_, rank) = self
                    .waiting(now, ROUNDING)
                    .find(is_named)
                    .ok_or("no request of this stream may be sent now")?;
                require(
                    must_go_first.is_none_or(|first| rank <= first + ROUNDING),
                    "a request jumps the queue",
                )?;
            }
            EventKind::Low | EventKind::Gap => {
                require(may_have_time, "low-priority traffic needs holding time")?;
                require(
                    must_go_first.is_none(),
                    "low-priority traffic goes before a high-priority request",
                )?;
                self.judge_low_limits(event, master)?;
            }
            _ => return Err("nothing was corrupted or lost".into()),
        }
        self.turn.cycles += 1;
        Ok(())
    }

    /// Whether neither a constant cycle nor a dispatcher says what the holder's visits hold.
    fn is_free_running(&self) -> bool {
        !self.keeper_has_token() && self.stations[self.holder()].handovers.is_none()
    }

    fn keeper_has_token(&self) -> bool {
        (self.keeper.as_ref()).is_some_and(|clock| clock.pace.master == self.holder())
    }

    fn admit_once(&mut self, event: &Event) -> Check {
        let is_first = !self.turn.once_each.contains(&event.detail);
        self.turn.once_each.push(event.detail);
        require(
            is_first,
            "a visit has one GAP poll, one pass of the poll list and one late broadcast at most",
        )
    }

    fn admit_wait(&mut self, event: &Event, master: &Master) -> Check {
        let (bus, end) = (&self.network.bus, event.end_us.ticks());
        // Each of these cycles may have been rounded up.
        self.turn.waited += end - event.start_us.ticks() - ROUNDING;
        let last_poll = self.stations[self.holder()].last_poll_start;
        let is_running =
            last_poll.is_some_and(|start| end <= start + bus.min_slave_interval + ROUNDING);
        let can_wait = self.is_free_running()
            && self.rules.requeues_slaves()
            && master.token_wait(bus) > Ticks::ZERO;
        require(
            can_wait && is_running && self.turn.waited <= master.token_wait(bus),
            "a master keeps the token for longer than its minimum slave interval",
        )
    }

    /// A master that leaves with holding time and a place under its cap has no low-priority request queued.
    fn note_unused_low_place(&mut self, now: Ticks) {
        let holder = self.holder();
        let station = &mut self.stations[holder];
        let has_place = station.master.low_per_visit > Some(self.turn.low_cycles);
        if has_place && now + ROUNDING < self.turn.expiry && station.handovers.is_none() {
            station.low_periods.none_queued_at(now);
        }
    }

    fn judge_low_limits(&mut self, event: &Event, master: &Master) -> Check {
        let holder = self.holder();
        if self.rules.caps_low_traffic() {
            self.stations[holder].low_periods.admit(master, event)?;
        }
        match (event.kind, event.detail) {
            (_, Some(Detail::IntervalWait)) => self.admit_wait(event, master)?,
            (_, Some(Detail::ParameterBroadcast)) => {
                require(
                    self.keeper_has_token(),
                    "the parameter broadcast is a service, except in a constant cycle",
                )?;
                self.admit_once(event)?;
            }
            (EventKind::Gap, _) | (_, Some(Detail::PollList)) => self.admit_once(event)?,
            (_, Some(Detail::LiveList)) => self.turn.live_list_polls += 1,
            (_, detail) => {
                let (station, is_stream) =
                    (&mut self.stations[holder], detail != Some(Detail::IpFlow));
                if let Some(periods) = station.periods.as_mut().filter(|_| is_stream) {
                    periods.admit(event.start_us.ticks())?;
                }
                match &mut station.handovers {
                    Some(handovers) => handovers.spend(master, event)?,
                    None => self.turn.low_cycles += i64::from(is_stream),
                }
            }
        }
        let turn = &self.turn;
        let cap = master
            .low_per_visit
            .filter(|_| self.rules.caps_low_traffic());
        require(
            cap.is_none_or(|cap| turn.low_cycles <= cap),
            "a master exceeds its cap on low-priority cycles",
        )?;
        require(
            turn.live_list_polls <= master.live_list_polls,
            "a visit asks each station for its status once at most",
        )
    }
}
