//! One profile worked out in full: its safe range, its setting and its bounds there.

use super::choice::{despite_watchdogs, safe_ttr};
use super::range::SafeRange;
use crate::bounds::{Bound, Goal, MasterBound, Settings, System};
use crate::model::{Disturbance, Master, Message, Micros, Network, Profile, Sender, Ticks};
use crate::profiles::{Gaps, Regime};

pub(super) struct Assessment<'a> {
    pub regime: Regime<'a>,
    pub range: SafeRange,
    pub ttr: Ticks,
    /// `ttr` in whole steps, rounded to a side that `bounds` also cover.
    pub entered: Ticks,
    pub bounds: Vec<MasterBound>,
    /// The times between polls on a lost token, if the plan states a watchdog.
    pub lost_token: Option<Gaps>,
}

/// One sender with the bound on its wait.
#[derive(Clone, Copy)]
pub(super) struct Guarantee<'a> {
    pub master: &'a Master,
    pub sender: Sender<'a>,
    pub bound: Bound,
}

/// Never worse than what proved the `piece` of the range that `settings` lie in.
fn lost_token(regime: &Regime, settings: Settings, piece: Option<Settings>) -> Option<Gaps> {
    let network = Some(regime.network()).filter(|network| network.has_watchdogs())?;
    let gaps = |settings, goal| regime.gaps_during(Disturbance::TokenLost, settings, goal);
    let tightest = gaps(settings, Goal::Untuned);
    let proofs = piece
        .filter(|_| !tightest.are_survived(network))
        .into_iter()
        .flat_map(|piece| [Goal::Verdict, Goal::Untuned].map(|goal| gaps(piece, goal)));
    Some(
        proofs
            .into_iter()
            .find(|gaps| gaps.are_survived(network))
            .unwrap_or(tightest),
    )
}

impl<'a> Assessment<'a> {
    /// Every profile that the plan has the data for.
    pub fn of_each_profile(network: &'a Network, peaks: &'a [Ticks]) -> Vec<Self> {
        let offered = Profile::ALL
            .iter()
            .filter(|profile| profile.is_offered(network));
        offered
            .map(|&profile| Self::of(Regime::new(network, profile, peaks)))
            .collect()
    }

    /// The plan's profile, or else one that stock masters can run: constrained if it holds, fifo if not.
    pub fn chosen(all: &[Self]) -> &Self {
        let (first, network) = (&all[0], all[0].network());
        let of = |profile: Profile| {
            all.iter()
                .find(|assessment| assessment.profile() == profile)
        };
        if let Some(profile) = network.profile {
            return of(profile).unwrap_or(first);
        }
        let fifo = of(Profile::Fifo).unwrap_or(first);
        let Some(constrained) =
            of(Profile::Constrained).filter(|assessment| assessment.meets_deadlines())
        else {
            return fifo;
        };
        // Its longer T_TR would lengthen the watchdogs of a bus that has nothing to cap, or change a running plant.
        let has_nothing_to_cap = !network.masters.iter().any(Master::has_open_ended_traffic);
        let allows_shorter_ttr = network.has_slaves()
            && has_nothing_to_cap
            && network.bus.ttr.is_none()
            && !constrained.keeps_installed_ttr();
        let only_fifo_keeps_ttr = fifo.keeps_installed_ttr() && !constrained.keeps_installed_ttr();
        let fifo_serves = fifo.meets_deadlines() && Some(fifo.ttr) >= network.ttr_floor();
        if fifo_serves && (allows_shorter_ttr || only_fifo_keeps_ttr) {
            fifo
        } else {
            constrained
        }
    }

    pub fn of(regime: Regime<'a>) -> Self {
        let mut range = SafeRange::of(&regime);
        let (network, bus) = (regime.network(), &regime.network().bus);
        let mut proposed = safe_ttr(&regime, &range);
        if proposed < network.ttr_floor()
            && let Some(ttr) = despite_watchdogs(&regime)
        {
            // Only the watchdogs ask for less than a DP cycle, so such settings are not offered at all.
            range = SafeRange::default();
            proposed = Some(ttr);
        }
        let ttr = bus.ttr.or(proposed).unwrap_or(range.least_bad);
        let step = bus.line.as_ref().map_or(Ticks::TICK, |line| line.bit);
        let would_leave_range = range
            .least()
            .is_some_and(|least| ttr.floor_to(step) < least && least <= ttr);
        let entered = if regime.threshold().is_some() || would_leave_range {
            ttr.ceil_to(step)
        } else {
            ttr.floor_to(step)
        };
        let settings = Settings {
            least: ttr.min(entered),
            most: ttr.max(entered),
        };
        let bounds = range.bounds_at(&regime, settings);
        let lost_token = lost_token(&regime, settings, range.piece_with(settings));
        let mut assessment = Self {
            regime,
            range,
            ttr,
            entered,
            bounds,
            lost_token,
        };
        if network.has_slaves() && assessment.range.is_empty() && assessment.meets_deadlines() {
            // The range is searched with quicker bounds, and must not deny what the verdict has shown.
            assessment.range = SafeRange::around(&assessment.regime, settings);
        }
        assessment
    }

    /// Only the bounds at one setting.
    pub fn at(regime: Regime<'a>, ttr: Ticks) -> Self {
        let bounds = regime.evaluate(Settings::exactly(ttr));
        Self::with_bounds(regime, ttr, bounds)
    }

    /// The same with bounds that are known already.
    pub fn with_bounds(regime: Regime<'a>, ttr: Ticks, bounds: Vec<MasterBound>) -> Self {
        Self {
            regime,
            range: SafeRange::default(),
            ttr,
            entered: ttr,
            bounds,
            lost_token: None,
        }
    }

    pub fn settings(&self) -> Settings {
        Settings {
            least: self.ttr.min(self.entered),
            most: self.ttr.max(self.entered),
        }
    }

    pub fn keeps_installed_ttr(&self) -> bool {
        let installed = self
            .network()
            .installed
            .as_ref()
            .and_then(|installed| installed.ttr);
        installed.is_some_and(|ttr| ttr.floor_to(self.network().bus.ttr_step()) == self.entered)
    }

    /// The times between polls in operation.
    pub fn gaps(&self) -> Gaps {
        let slaves = self
            .guarantees()
            .filter(|guarantee| guarantee.sender.as_slave().is_some());
        Gaps(
            slaves
                .map(|guarantee| guarantee.bound.wait + guarantee.sender.cycle())
                .collect(),
        )
    }

    /// The same or, if that is longer, on a lost token: what every watchdog must outlast.
    pub fn watchdog_gaps(&self) -> Gaps {
        self.lost_token.iter().fold(self.gaps(), Gaps::or_longer)
    }

    pub fn network(&self) -> &'a Network {
        self.regime.network()
    }

    pub fn system(&self) -> &System<'a> {
        &self.regime.system
    }

    pub fn profile(&self) -> Profile {
        self.regime.profile
    }

    /// The setting that the planner would choose, if any is safe.
    pub fn safe_ttr(&self) -> Option<Ticks> {
        safe_ttr(&self.regime, &self.range)
    }

    /// Above a threshold, longer is the safe side.
    pub fn ttr_us(&self) -> Micros {
        if self.regime.threshold().is_some() {
            self.ttr.up()
        } else {
            self.ttr.down()
        }
    }

    pub fn ttr_tbit(&self) -> Option<i64> {
        self.network()
            .bus
            .line
            .as_ref()
            .map(|line| self.entered.floor_div(line.bit))
    }

    pub fn meets_deadlines(&self) -> bool {
        self.system().tolerates(&self.bounds)
            && self
                .lost_token
                .as_ref()
                .is_none_or(|gaps| gaps.are_survived(self.network()))
    }

    /// Whether every batch of fragments is sent within its dispatcher cycle.
    pub fn guarantees_flows(&self) -> bool {
        self.system().rules.caps_low_traffic() && self.bounds[0].token_cycle.is_bounded()
    }

    /// Every high-priority stream and slave, and the low-priority streams whose deadlines bind under this profile.
    pub fn guarantees(&self) -> impl Iterator<Item = Guarantee<'a>> + '_ {
        self.network().masters.iter().zip(&self.bounds).flat_map(|(master, bounds)| {
            let senders = master.senders().zip(bounds.high.iter().chain(&bounds.low));
            senders
                .filter(|(sender, _)| !matches!(sender, Sender::Low(stream) if stream.deadline.is_none()))
                .map(move |(sender, &bound)| Guarantee { master, sender, bound })
        })
    }

    /// Their messages and, where the profile guarantees them, each flow's.
    pub fn guaranteed_messages(&self) -> impl Iterator<Item = (&'a Master, &'a Message)> + '_ {
        let senders = self
            .guarantees()
            .map(|guarantee| (guarantee.master, guarantee.sender.message()));
        let masters = self
            .network()
            .masters
            .iter()
            .filter(|_| self.system().rules.caps_low_traffic());
        senders.chain(
            masters.flat_map(|master| master.flows.iter().map(move |flow| (master, &flow.message))),
        )
    }

    pub fn slack(&self, sender: Sender, bound: Bound) -> Option<Ticks> {
        Some(self.network().latest_start(sender)? - bound.wait)
    }
}
