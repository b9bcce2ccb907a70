//! One profile worked out in full: its safe range, its setting and its bounds there.

pub(crate) mod budget;
pub(crate) mod chains;
pub(crate) mod choice;
pub(crate) mod cycle;
pub(crate) mod dispatcher_cycle;
pub(crate) mod disturbances;
pub(crate) mod hardening;
pub(crate) mod isochronous;
mod open;
pub(crate) mod parameters;
mod profile_result;
mod proof;
pub(crate) mod range;
pub(crate) mod safety;

use crate::bounds::limits::COMPARISON_STEPS;
use crate::bounds::{Bound, Goal, MasterBound, Settings, System, is_explorable};
use crate::evaluate::{Evaluator, Gaps, Regime};
use crate::model::{Master, Message, Micros, Network, Profile, Sender, Ticks};
use choice::{despite_watchdogs, safe_ttr};
use proof::Proof;
use range::SafeRange;

pub(crate) struct Assessment<'a> {
    pub regime: Regime<'a>,
    pub range: SafeRange,
    /// The setting that the planner would choose, if any is safe.
    proposal: Option<Ticks>,
    pub ttr: Ticks,
    /// `ttr` in whole steps, rounded to a side that `bounds` also cover.
    pub entered: Ticks,
    pub bounds: Vec<MasterBound>,
    /// The times between polls on a lost token on a quiet bus, if the plan states a watchdog.
    pub lost_token: Option<Gaps>,
    /// Whether exploring the ring in full is still to come.
    can_tighten: bool,
}

/// One sender with the bound on its wait.
#[derive(Clone, Copy)]
pub(crate) struct Guarantee<'a> {
    pub master: &'a Master,
    pub sender: Sender<'a>,
    pub bound: Bound,
}

/// The times between polls on a lost token or, where those trip a watchdog within the range, the ones that proved it.
fn lost_token(regime: &Regime, settings: Settings, range: &SafeRange) -> Option<Gaps> {
    let gaps = proof::lost_token(regime, settings, Goal::Untuned)?;
    if gaps.are_survived(regime.network()) {
        return Some(gaps);
    }
    range
        .proof_of(settings)
        .map_or(Some(gaps), |proof| proof.lost_token)
}

impl<'a> Assessment<'a> {
    /// Every profile that the plan has the data for, the chosen one first.
    pub fn of_each_profile(
        evaluator: &Evaluator,
        network: &'a Network,
        peaks: &'a [Ticks],
    ) -> Vec<Self> {
        Self::of_chosen_profile(evaluator, network, peaks).with_other_profiles()
    }

    /// The plan's profile, or else one that stock masters can run: constrained if it holds and gains something, fifo if not.
    pub fn of_chosen_profile(
        evaluator: &Evaluator,
        network: &'a Network,
        peaks: &'a [Ticks],
    ) -> Self {
        let of = |profile| Self::of(Regime::new(evaluator, network, profile, peaks));
        if let Some(profile) = network.profile {
            return of(profile);
        }
        let constrained = Profile::Constrained
            .is_offered(network)
            .then(|| of(Profile::Constrained));
        let Some(constrained) = constrained.filter(Self::serves_plan) else {
            return of(Profile::Fifo);
        };
        let fifo = constrained.might_yield().then(|| of(Profile::Fifo));
        fifo.filter(|fifo| constrained.yields_to(fifo))
            .unwrap_or(constrained)
    }

    /// Of the profiles that [`Self::of_each_profile`] gives.
    pub fn chosen(all: &[Self]) -> &Self {
        &all[0]
    }

    /// This one with its tightest figures, and then the others. Those are explored only if they fail without that.
    pub fn with_other_profiles(mut self) -> Vec<Self> {
        if self.can_tighten {
            self.tighten();
            self.reconcile_range();
        }
        let (evaluator, network, chosen) =
            (self.evaluator().clone(), self.network(), self.profile());
        let peaks = self.system().peaks;
        let compared = |&profile: &Profile| {
            let assess = || Self::of(Regime::new(&evaluator, network, profile, peaks));
            let unexplored = evaluator.within(0, assess);
            if unexplored.meets_deadlines() || !is_explorable(network) {
                unexplored
            } else {
                assess()
            }
        };
        let others = Profile::ALL
            .iter()
            .filter(|&&profile| profile != chosen && profile.is_offered(network));
        evaluator.within(COMPARISON_STEPS, || {
            [self].into_iter().chain(others.map(compared)).collect()
        })
    }

    /// Explores the ring in full, if that has not been done for the verdict.
    fn tighten(&mut self) {
        if !std::mem::take(&mut self.can_tighten) {
            return;
        }
        let tightest = self.regime.evaluate(self.settings());
        for (bounds, tightest) in self.bounds.iter_mut().zip(tightest) {
            *bounds = tightest.tighter(bounds);
        }
    }

    /// Whether shorter times between polls could remove a finding.
    fn is_short_of_time(&self) -> bool {
        let (network, gaps) = (self.network(), self.gaps());
        let installed = network
            .installed
            .as_ref()
            .and_then(|installed| installed.watchdog);
        !self.system().tolerates(&self.bounds)
            || installed.is_some_and(|watchdog| watchdog < gaps.longest())
            || network
                .limited_reactions()
                .any(|reaction| reaction.limit < Some(reaction.with_skipped_polls(&gaps.0)))
    }

    /// Whether the deadlines hold, and each slave and chain gets a figure even if it states no limit.
    fn serves_plan(&self) -> bool {
        let gaps = self.gaps().0;
        let mut reactions = self.network().reactions();
        self.meets_deadlines()
            && gaps.iter().all(|gap| gap.is_bounded())
            && reactions.all(|reaction| reaction.longest(&gaps).is_bounded())
    }

    /// Whether constrained, which holds, should give way to `fifo`: since it caps nothing, or to leave a running plant as it is.
    fn yields_to(&self, fifo: &Self) -> bool {
        let network = self.network();
        self.might_yield()
            && fifo.serves_plan()
            && (network.bus.ttr.is_some() || Some(fifo.ttr) >= network.ttr_floor())
            && (fifo.keeps_installed_ttr() || self.caps_nothing() && !self.keeps_installed_ttr())
    }

    /// The part of that which takes no assessment of fifo.
    fn might_yield(&self) -> bool {
        self.caps_nothing() || self.network().installed.is_some() && !self.keeps_installed_ttr()
    }

    /// On such a bus constrained only asks for a longer T_TR, and so for longer watchdogs.
    pub fn caps_nothing(&self) -> bool {
        let network = self.network();
        network.has_slaves() && !network.masters.iter().any(Master::has_open_ended_traffic)
    }

    pub fn of(regime: Regime<'a>) -> Self {
        let mut range = SafeRange::of(&regime);
        range.try_installed(&regime);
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
        let bounds = range.bounds_at(&regime, settings, Goal::Tuned);
        let lost_token = lost_token(&regime, settings, &range);
        let mut assessment = Self {
            proposal: safe_ttr(&regime, &range),
            can_tighten: is_explorable(network) && regime.threshold().is_none(),
            regime,
            range,
            ttr,
            entered,
            bounds,
            lost_token,
        };
        if assessment.is_short_of_time() && assessment.regime.is_within_reach(&assessment.bounds) {
            assessment.tighten();
        }
        assessment.reconcile_range();
        assessment
    }

    /// The range is searched with quicker bounds than the verdict's, and must not deny it.
    fn reconcile_range(&mut self) {
        let settings = self.settings();
        if self.range.covers(settings) || !self.delivers() {
            return;
        }
        if self.meets_deadlines() {
            let verdict = Proof {
                settings,
                bounds: self.bounds.clone(),
                lost_token: self.lost_token.clone(),
            };
            self.range.include(&self.regime, verdict);
            self.proposal = self
                .proposal
                .or_else(|| safe_ttr(&self.regime, &self.range));
        } else if self.range.contains(self.ttr) {
            // It lies between two whole bit times, so nothing in it can be entered.
            (self.range, self.proposal) = (SafeRange::default(), None);
        }
    }

    /// Only the bounds at one setting.
    pub fn at(regime: Regime<'a>, ttr: Ticks) -> Self {
        let bounds = regime.evaluate(Settings::exactly(ttr));
        Self::with_bounds(regime, ttr, bounds)
    }

    /// This profile at another setting, with all that a verdict needs but no range.
    pub fn retuned(&self, ttr: Ticks) -> Self {
        let at = Self::at(self.regime.moved_to(self.network()), ttr);
        Self {
            lost_token: proof::lost_token(&at.regime, at.settings(), Goal::Untuned),
            ..at
        }
    }

    /// The same with bounds that are known already.
    pub fn with_bounds(regime: Regime<'a>, ttr: Ticks, bounds: Vec<MasterBound>) -> Self {
        Self {
            regime,
            range: SafeRange::default(),
            proposal: None,
            ttr,
            entered: ttr,
            bounds,
            lost_token: None,
            can_tighten: false,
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

    /// The same or, if that is longer, on a lost token on a quiet bus: what every watchdog must outlast.
    pub fn watchdog_gaps(&self) -> Gaps {
        self.lost_token.iter().fold(self.gaps(), Gaps::or_longer)
    }

    pub fn network(&self) -> &'a Network {
        self.regime.network()
    }

    /// For trial networks, which share the cache and the budget of this analysis.
    pub fn evaluator(&self) -> &Evaluator {
        &self.regime.evaluator
    }

    pub fn system(&self) -> &System<'a> {
        &self.regime.system
    }

    pub fn profile(&self) -> Profile {
        self.regime.profile
    }

    /// The setting that the planner would choose, if any is safe.
    pub fn safe_ttr(&self) -> Option<Ticks> {
        self.proposal
    }

    /// The ends of the range. They are rounded inwards, but never past the figure for a setting that lies within.
    pub fn range_us(&self) -> (Option<Micros>, Option<Micros>) {
        let within = self.range.contains(self.ttr).then(|| self.ttr_us());
        let least = self.range.least().map(Ticks::up);
        let most = self.range.most().map(Ticks::down);
        (
            least.map(|least| within.map_or(least, |ttr| ttr.min(least))),
            most.map(|most| within.map_or(most, |ttr| ttr.max(most))),
        )
    }

    /// Whether an evaluation may explore the ring, which costs as much as hundreds that do not.
    pub fn is_costly(&self) -> bool {
        self.network().has_slaves() && self.regime.threshold().is_none()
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

    /// Whether no guaranteed message can be lost. If one can, no setting is safe.
    pub fn delivers(&self) -> bool {
        !self
            .guaranteed_messages()
            .any(|(_, message)| self.system().can_lose(message.attempt.failed))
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
