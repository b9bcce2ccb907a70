//! How many more slaves a master takes. An offer is analysed as the plan that the engineer would enter.

use super::analyze::{Options, analyze};
use crate::assessment::Assessment;
use crate::assessment::choice::has_practical_ttr;
use crate::assessment::range::has_safe_setting;
use crate::bounds::Settings;
use crate::model::{MAX_STATIONS, Network, Slave, last_passing};
use crate::plan;
use crate::result::{Analysis, Finding, Outcome, Severity};
use crate::rules::Rule;
use std::cell::Cell;

/// Streams × stops of the token, past which no search is made.
pub(super) const LARGE_PLAN: usize = 40_000;
/// Once so many whole plans have been analysed, no further master gets an offer.
const MAX_ANALYSES: usize = 48;

/// So many more slaves leave the verdict as it is.
pub(super) struct Offer {
    pub slaves: u8,
    /// The T_TR that they need, if it is not the present one.
    pub ttr_tbit: Option<i64>,
    /// The codes of the warnings that they bring.
    pub warnings: Vec<String>,
    /// The codes of the findings that one more would bring, unless the timing or the addresses run out first.
    pub limits: Vec<String>,
}

pub(super) struct Offers<'a> {
    chosen: &'a Assessment<'a>,
    options: Options,
    present: Analysis,
    analyses: Cell<usize>,
}

impl<'a> Offers<'a> {
    /// `None` for a plan that has no slaves, or fails.
    pub fn new(chosen: &'a Assessment<'a>, options: &Options) -> Option<Self> {
        if !chosen.network().has_slaves() {
            return None;
        }
        let options = Options {
            verdict_only: true,
            witnesses: false,
            ..options.clone()
        };
        let present = analyze(chosen.network(), &options);
        (present.outcome != Outcome::Fails).then_some(Self {
            chosen,
            options,
            present,
            analyses: Cell::new(0),
        })
    }

    /// For more slaves like `model`, on its master. `None` if the plan is too large to search.
    pub fn like(&self, model: &Slave) -> Option<Offer> {
        let (chosen, network) = (self.chosen, self.chosen.network());
        let free_addresses = (MAX_STATIONS - network.station_count()) as i64;
        if free_addresses > 0
            && (chosen.system().size() > LARGE_PLAN || self.analyses.get() >= MAX_ANALYSES)
        {
            return None;
        }
        let in_time = last_passing(0, free_addresses + 1, |more| {
            timing_holds(chosen, model, more, InstalledTtr::MayChange)
        });
        let holds = |more| {
            self.entered(model, more)
                .is_some_and(|after| self.limits_in(&after).is_empty())
        };
        let slaves = if in_time == 0 || holds(in_time) {
            in_time
        } else {
            last_passing(0, in_time, holds)
        };
        let one_more = (slaves < in_time)
            .then(|| self.entered(model, slaves + 1))
            .flatten();
        let after = self.entered(model, slaves)?;
        Some(Offer {
            slaves: slaves as u8,
            ttr_tbit: after
                .ttr_tbit
                .filter(|_| after.ttr_tbit != self.present.ttr_tbit),
            warnings: self.new_codes(&after, |finding| finding.severity == Severity::Warning),
            limits: one_more
                .map(|analysis| self.limits_in(&analysis))
                .unwrap_or_default(),
        })
    }

    /// The analysis of the plan with so many more rows like that of `model`.
    fn entered(&self, model: &Slave, more: i64) -> Option<Analysis> {
        if more == 0 {
            return Some(self.present.clone());
        }
        self.analyses.set(self.analyses.get() + 1);
        let document = plan::with_copies(self.chosen.network(), model, more as usize)?;
        Some(analyze(&Network::from_plan(&document).ok()?, &self.options))
    }

    /// The new findings that bear on the verdict.
    fn limits_in(&self, after: &Analysis) -> Vec<String> {
        self.new_codes(after, |finding| Rule::bearing_of(finding).is_some())
    }

    fn new_codes(&self, after: &Analysis, counts: impl Fn(&Finding) -> bool) -> Vec<String> {
        let is_old = |new: &Finding| {
            self.present
                .findings
                .iter()
                .any(|old| old.code == new.code && counts(old))
        };
        let new = after
            .findings
            .iter()
            .filter(|finding| counts(finding) && !is_old(finding));
        let mut codes: Vec<String> = new.map(|finding| finding.code.clone()).collect();
        codes.dedup();
        codes
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum InstalledTtr {
    Stays,
    /// For a first estimate, which the analysis of the whole plan then holds against it.
    MayChange,
}

/// Whether the times hold with so many copies of `model` on its master. A T_TR that stays must remain usable.
pub(super) fn timing_holds(
    chosen: &Assessment,
    model: &Slave,
    more: i64,
    installed: InstalledTtr,
) -> bool {
    let mut network = chosen.network().clone();
    for master in &mut network.masters {
        if master.slaves.iter().any(|own| own.address == model.address) {
            master
                .slaves
                .extend(std::iter::repeat_n(model.clone(), more as usize));
        }
    }
    network.plan_services();
    let regime = chosen.regime.moved_to(&network);
    if !regime.system.is_within_budget() {
        return false;
    }
    let may_change = network.bus.ttr.is_none()
        && (installed == InstalledTtr::MayChange || !chosen.keeps_installed_ttr());
    if may_change {
        return has_safe_setting(&regime);
    }
    let stays_usable = chosen.entered > network.dp_cycle() || !has_practical_ttr(chosen);
    stays_usable && regime.is_safe(Settings::exactly(chosen.ttr))
}
