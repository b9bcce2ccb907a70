//! The rule for diagnoses and broadcasts: a round has no more of them than the plan says.

use super::{Check, ROUNDING, require};
use crate::model::{Master, QueueOrder, Service, ServiceKind, Ticks};
use crate::simulator::{Detail, Event};

/// When one master's services started.
#[derive(Default)]
pub(super) struct Services {
    diagnoses: Vec<Ticks>,
    global_controls: Vec<Ticks>,
    parameter_broadcasts: Vec<Ticks>,
}

fn planned(master: &Master, detail: Detail) -> impl Iterator<Item = &Service> {
    master
        .services
        .iter()
        .filter(move |service| match service.kind {
            ServiceKind::GlobalControl => detail == Detail::GlobalControl,
            ServiceKind::ParameterBroadcast => detail == Detail::ParameterBroadcast,
            ServiceKind::Diagnosis(_) => detail == Detail::Diagnosis,
        })
}

/// The longest cycle of that kind, and its longest failed attempt.
pub(super) fn limits(master: &Master, detail: Detail) -> Option<(Ticks, Ticks)> {
    let limits = |service: &Service| {
        (
            service.cycle,
            service
                .attempt()
                .map(|attempt| attempt.failed)
                .unwrap_or_default(),
        )
    };
    planned(master, detail)
        .map(limits)
        .reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))
}

impl Services {
    /// `last_polls` says when each slave's last poll ended.
    pub fn admit(
        &mut self,
        master: &Master,
        order: QueueOrder,
        event: &Event,
        last_polls: &[Option<Ticks>],
    ) -> Check {
        let (detail, now) = (
            event
                .detail
                .ok_or("a high-priority cycle names its stream")?,
            event.start_us.ticks(),
        );
        let starts = match detail {
            Detail::Diagnosis => &mut self.diagnoses,
            Detail::ParameterBroadcast => &mut self.parameter_broadcasts,
            _ => &mut self.global_controls,
        };
        let round_began = match order {
            QueueOrder::Arrival => last_polls
                .iter()
                .copied()
                .min()
                .flatten()
                .map(|end| end - ROUNDING),
            QueueOrder::LatestStart => Some(now - master.edf_round() + ROUNDING),
        };
        starts.retain(|&start| Some(start) > round_began);
        starts.push(now);
        require(
            starts.len() <= planned(master, detail).count(),
            "a round has more services than the plan allows",
        )
    }
}
