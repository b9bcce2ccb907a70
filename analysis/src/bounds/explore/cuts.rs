//! Explores a ring ever more finely, for as long as the budget allows.

use super::all_runs::AllRuns;
use super::search::Explored;
use super::work::{Work, distinct};
use crate::bounds::limits::{
    COUNTED_LEEWAYS, CROWDED_SHARE, FINER_CUT_COST, FINER_QUICK_WORK, FULLY_EXPLORED_SLAVES,
    POOLED_CUTS, TIGHTEST_WORK, UNTUNED_WORK, USUAL_COUNTED_SETS, USUAL_MASTERS, VERDICT_WORK,
};
use crate::bounds::{Effort, Goal};
use crate::model::Ticks;

pub(super) struct Cuts<'a> {
    pub runs: &'a AllRuns<'a>,
    pub polls: &'a [Ticks],
    /// The services and the queued requests, longest first.
    pub others: &'a [Ticks],
    pub hit: &'a dyn Fn(Ticks) -> Ticks,
    pub effort: Effort<'a>,
}

/// An exploration with the wait for each distinct poll.
pub(super) struct Cut<'a> {
    pub explored: Explored<'a>,
    pub waits: Vec<Ticks>,
}

impl<'a> Cuts<'a> {
    /// The one with the shortest waits; `None` if the budget allows none.
    pub fn finest(&self) -> Option<Cut<'a>> {
        let sets = Work::counted(self.polls, self.others).map(|work| work.sets());
        if sets.is_some_and(|sets| sets <= USUAL_COUNTED_SETS) {
            // A pool seldom costs less, so only the bounds in operation try one too.
            return self
                .counted()
                .or_else(|| (self.effort.goal == Goal::Tightest).then(|| self.pooled())?);
        }
        // Many sets are affordable only if visits can take few of them, which a cheap pool shows.
        let pooled = self.pooled()?;
        let counted = self.can_go_finer(&pooled).then(|| self.counted()).flatten();
        Some(counted.into_iter().fold(pooled, Cut::shorter))
    }

    fn counted(&self) -> Option<Cut<'a>> {
        let leeways = COUNTED_LEEWAYS
            .map(|parts| self.part(parts))
            .into_iter()
            .chain([Ticks::ZERO]);
        self.refined(
            leeways.filter_map(|leeway| Some((Work::counted(self.polls, self.others)?, leeway))),
        )
    }

    fn pooled(&self) -> Option<Cut<'a>> {
        let cut = |&(grains, parts): &(i64, i64)| {
            (
                Work::pooled(self.polls, self.others, self.part(grains)),
                self.part(parts),
            )
        };
        self.refined(POOLED_CUTS.iter().map(cut))
    }

    /// A part of T_TR. Of an interval of settings, the one that is nearest to a round stands for all.
    fn part(&self, parts: i64) -> Ticks {
        let (round, settings): (Ticks, _) = (self.polls.iter().copied().sum(), self.runs.settings);
        round.max(settings.least).min(settings.most).part(parts)
    }

    fn refined(&self, cuts: impl Iterator<Item = (Work, Ticks)>) -> Option<Cut<'a>> {
        let mut best: Option<Cut> = None;
        for (work, leeway) in cuts {
            let Some(cut) = self.explore(work, leeway) else {
                break;
            };
            let goes_on = self.can_go_finer(&cut);
            best = Some(best.into_iter().fold(cut, Cut::shorter));
            if !goes_on {
                break;
            }
        }
        best
    }

    fn explore(&self, work: Work, leeway: Ticks) -> Option<Cut<'a>> {
        let explored = Explored::of(
            self.runs.home(work, self.hit),
            self.effort.budget,
            self.affordable(),
            leeway,
        )?;
        let waits = distinct(self.polls)
            .into_iter()
            .map(|own| explored.wait(own))
            .collect::<Option<_>>()?;
        Some(Cut { explored, waits })
    }

    fn affordable(&self) -> i64 {
        self.most_for_one_cut()
            .min(self.effort.budget.left_to_explore())
    }

    /// However much the analysis has left.
    pub fn most_for_one_cut(&self) -> i64 {
        let masters = &self.runs.system.network.masters;
        let sharers = masters
            .iter()
            .filter(|master| !master.slaves.is_empty())
            .count() as i64;
        let work = match self.effort.goal {
            Goal::Tightest => {
                let slaves = (self.polls.len() as i64).max(FULLY_EXPLORED_SLAVES);
                TIGHTEST_WORK / (sharers - 1).max(1).pow(2) * FULLY_EXPLORED_SLAVES / slaves
            }
            Goal::Tuned | Goal::Untuned => UNTUNED_WORK / sharers.pow(2),
            Goal::Verdict => VERDICT_WORK / sharers,
        };

        let has_streams = masters.iter().any(|master| !master.streams.is_empty());
        let is_crowded = masters.len() > USUAL_MASTERS && has_streams;
        if is_crowded {
            work / CROWDED_SHARE
        } else {
            work
        }
    }

    fn can_go_finer(&self, cut: &Cut) -> bool {
        let affordable = if self.effort.goal == Goal::Tightest {
            self.affordable()
        } else {
            FINER_QUICK_WORK
        };
        cut.explored.comparisons * FINER_CUT_COST <= affordable
    }
}

impl Cut<'_> {
    /// Of two with equal waits, this one.
    fn shorter(self, other: Self) -> Self {
        if other.waits < self.waits {
            other
        } else {
            self
        }
    }
}
