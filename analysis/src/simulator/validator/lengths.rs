//! How long each kind of attempt may take.

use super::{Check, ROUNDING, Referee, near, require, services};
use crate::model::{Message, Sender, Ticks};
use crate::simulator::{Detail, Event, EventKind};

impl Referee<'_> {
    pub(super) fn judge_length(&self, first: &Event, length: Ticks, corrupted: bool) -> Check {
        let (master, bus) = (self.stations[self.holder()].master, &self.network.bus);
        let slot_time = bus
            .line
            .as_ref()
            .map(|line| line.slot_time)
            .unwrap_or_default();
        let named = |message: &&Message| first.stream.as_ref() == Some(&message.name);
        let limits_of = |message: &Message| (message.cycle, message.attempt.failed);
        let limits = match (first.kind, first.detail) {
            (EventKind::Token, _) => {
                let expected = master.pass + if corrupted { slot_time } else { Ticks::ZERO };
                return require(near(length, expected), "a token pass takes its stated time");
            }
            (EventKind::High, Some(detail)) => services::limits(master, detail),
            (EventKind::High, None) => master
                .high()
                .map(Sender::message)
                .find(named)
                .map(limits_of),
            (EventKind::Gap, _) | (_, Some(Detail::LiveList)) => Some((bus.gap_cycle, Ticks::ZERO)),
            (_, Some(Detail::ParameterBroadcast)) => {
                Some((self.network.keepers_broadcast(master), Ticks::ZERO))
            }
            (_, Some(Detail::PollList)) => Some((
                master.poll_list,
                bus.line
                    .as_ref()
                    .map(|line| line.attempt_of(master.poll_list).failed)
                    .unwrap_or_default(),
            )),
            (_, Some(Detail::IpFlow)) => master
                .flows
                .iter()
                .map(|flow| &flow.message)
                .find(named)
                .map(limits_of),
            _ => master
                .low
                .iter()
                .map(|stream| &stream.message)
                .find(named)
                .map(limits_of),
        };
        let (answered, failed) = limits.ok_or("the master has no such stream")?;
        require(
            length <= ROUNDING + if corrupted { failed } else { answered },
            "a cycle is longer than its stated maximum",
        )
    }
}
