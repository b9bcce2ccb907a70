//! The F_WD_Time that each PROFIsafe slave needs at the chosen setting. See `docs/reaction-times.md`.

use super::Assessment;
use super::disturbances::Disturbances;
use crate::model::{Disturbance, LONGEST_F_WATCHDOG, Reaction, Slave, Ticks};
use crate::result::{SafetyDisturbance, SafetyResult};

/// The most that vendors add to the least F_WD_Time.
const MARGIN_PERCENT: i64 = 30;

/// What one safety slave's F_WD_Time must cover.
pub(crate) struct SafetyNeeds<'a> {
    pub slave: &'a Slave,
    pub stated: Option<Ticks>,
    bus_time: Ticks,
    pub in_operation: Ticks,
    pub disturbed: Vec<(Disturbance, Ticks)>,
}

impl<'a> SafetyNeeds<'a> {
    pub fn of_each_slave(chosen: &Assessment<'a>, disturbances: &Disturbances) -> Vec<Self> {
        let operation = chosen.gaps();
        let needs = |(slave, reaction): (&'a Slave, Reaction)| {
            let disturbed = disturbances.gaps.iter().map(|(kind, gaps)| {
                // One crossing may fall in the disturbance, and the other in operation.
                let gaps = operation.clone().or_longer(gaps).0;
                let least = if *kind == Disturbance::DiagnosisStorm {
                    reaction.with_skipped_polls(&gaps)
                } else {
                    reaction.longest(&gaps)
                };
                (*kind, least)
            });
            let in_operation = reaction.longest(&operation.0);
            Self {
                slave,
                stated: reaction.limit,
                bus_time: (in_operation - reaction.off_the_bus() + Ticks::TICK).part(2),
                in_operation,
                disturbed: disturbed.collect(),
            }
        };
        chosen.network().safety_reactions().map(needs).collect()
    }

    /// Whether the stated F_WD_Time is shorter than `least`.
    pub fn trips_at(&self, least: Ticks) -> bool {
        self.stated.is_some_and(|stated| stated < least)
    }

    fn with_margin(&self) -> Option<Ticks> {
        let margin = Ticks((self.in_operation * MARGIN_PERCENT).ceil_div(Ticks(100)));
        self.in_operation
            .is_bounded()
            .then(|| (self.in_operation + margin).ceil_to(Ticks::MILLISECOND))
    }

    /// The usual margin, or more if a disturbance would trip that. One that no F_WD_Time survives is left out.
    pub fn proposal(&self) -> Option<Ticks> {
        let fits = |time: &Ticks| *time <= LONGEST_F_WATCHDOG;
        let with_margin = self.with_margin().filter(|_| fits(&self.in_operation))?;
        let disturbed = self.disturbed.iter().map(|&(_, least)| least).filter(fits);
        let wanted = disturbed.fold(with_margin, Ticks::max);
        Some(wanted.ceil_to(Ticks::MILLISECOND).min(LONGEST_F_WATCHDOG))
    }

    fn result(&self) -> Option<SafetyResult> {
        let safety = self.slave.safety?;
        let disturbances = self
            .disturbed
            .iter()
            .map(|&(kind, least)| SafetyDisturbance {
                kind,
                least_f_watchdog_us: least.bounded_up(),
            });
        Some(SafetyResult {
            address: self.slave.address,
            name: self.slave.message.name.clone(),
            device_time_us: safety.device_time.up(),
            host_time_us: safety.host_time.up(),
            bus_time_us: self.bus_time.bounded_up(),
            link_delay_us: self.slave.link_delay.up(),
            least_f_watchdog_us: self.in_operation.bounded_up(),
            with_margin_us: self.with_margin().and_then(Ticks::bounded_up),
            disturbances: disturbances.collect(),
            proposed_f_watchdog_us: self.proposal().map(Ticks::up),
            f_watchdog_us: self.stated.map(Ticks::down),
            holds: !self.trips_at(self.in_operation),
        })
    }
}

pub(crate) fn results(chosen: &Assessment, disturbances: &Disturbances) -> Vec<SafetyResult> {
    let needs = SafetyNeeds::of_each_slave(chosen, disturbances);
    needs.iter().filter_map(SafetyNeeds::result).collect()
}
