//! Tries remedies. One becomes a cure only if it removes its finding and brings no new trouble.

use super::remedy::Applied;
use super::{Cure, Remedy, deadlines};
use crate::assessment::Assessment;
use crate::flows::{ScheduleCache, schedule};
use crate::model::Network;
use crate::result::{Edit, Severity};
use crate::rules::{Facts, Flaw, Flaws, Rule};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// Each takes as long as the analysis of one profile or two.
const MAX_ANALYSES_PER_FLAW: usize = 3;

/// The searches for the cures of one plan, and what they have found so far.
pub struct Trial<'a> {
    pub facts: &'a Facts<'a>,
    trouble_in_design: OnceCell<Vec<Mark>>,
    trouble: OnceCell<Vec<Mark>>,
    /// Flaws often share a remedy.
    analysed: RefCell<Vec<Analysed>>,
    for_deadlines: OnceCell<Cure>,
}

/// The trouble that is left after `edits`, the findings with `code` included.
struct Analysed {
    code: &'static str,
    edits: Vec<Edit>,
    trouble: Rc<[Mark]>,
}

/// A finding without its words.
struct Mark {
    code: &'static str,
    path: String,
    severity: Severity,
    binds_cures: bool,
}

impl<'a> Trial<'a> {
    pub fn new(facts: &'a Facts<'a>) -> Self {
        Self {
            facts,
            trouble_in_design: OnceCell::new(),
            trouble: OnceCell::new(),
            analysed: RefCell::default(),
            for_deadlines: OnceCell::new(),
        }
    }

    pub fn network(&self) -> &'a Network {
        self.facts.network()
    }

    /// The change that makes every deadline, watchdog and reaction time hold.
    pub fn for_deadlines(&self) -> Cure {
        self.for_deadlines
            .get_or_init(|| deadlines::search(self.facts))
            .clone()
    }

    /// The first of `remedies` that cures `flaw`. Failing that, the advice of the first that mends the design.
    pub(in crate::rules) fn best_of(
        &self,
        rule: &Rule,
        flaw: &dyn Flaw,
        remedies: impl IntoIterator<Item = Remedy>,
    ) -> Option<Cure> {
        let (network, target) = (self.network(), Mark::of(rule, flaw));
        let before_in_design = || {
            self.trouble_in_design
                .get_or_init(|| in_design(network, None))
        };
        let before = || {
            self.trouble
                .get_or_init(|| marks(None, |rule| rule.detect(self.facts)))
        };
        let mending: Vec<Applied> = remedies
            .into_iter()
            .filter_map(|remedy| remedy.applied_to(network))
            .filter(|applied| {
                target.is_cured(
                    &in_design(&applied.network, Some(target.code)),
                    before_in_design,
                )
            })
            .take(MAX_ANALYSES_PER_FLAW)
            .collect();
        let holds = |applied: &&Applied| target.is_cured(&self.after(applied, target.code), before);
        Some(match mending.iter().find(holds) {
            Some(Applied { advice, edits, .. }) => Cure {
                advice: advice.clone(),
                edits: edits.clone(),
            },
            None => Cure::in_words(format!(
                "{} That alone would upset the plan's timing, so T_TR, deadlines or watchdogs must change with it.",
                mending.first()?.advice
            )),
        })
    }

    fn after(&self, applied: &Applied, code: &'static str) -> Rc<[Mark]> {
        let mut analysed = self.analysed.borrow_mut();
        let is_same = |known: &&Analysed| known.code == code && known.edits == applied.edits;
        if let Some(known) = analysed.iter().find(is_same) {
            return known.trouble.clone();
        }
        let mut network = applied.network.clone();
        // The search can only improve on the greedy schedule.
        network.dispatcher.effort = 0;
        let timetable = schedule(&network, &ScheduleCache::default());
        let chosen = Assessment::of_chosen_profile(
            self.facts.chosen.evaluator(),
            &network,
            &timetable.peaks,
        );
        let facts = Facts::new(&chosen, &timetable.schedules);
        let trouble: Rc<[Mark]> = marks(Some(code), |rule| rule.detect(&facts)).into();
        analysed.push(Analysed {
            code,
            edits: applied.edits.clone(),
            trouble: trouble.clone(),
        });
        trouble
    }
}

/// Whether a network has an error that shows without its bounds.
pub(super) fn has_design_error(network: &Network) -> bool {
    in_design(network, None)
        .iter()
        .any(|mark| mark.severity == Severity::Error)
}

fn in_design(network: &Network, also: Option<&str>) -> Vec<Mark> {
    marks(also, |rule| rule.detect_in_design(network))
}

/// Of the rules that bind cures, and of those with the code `also`.
fn marks<'a>(also: Option<&str>, detect: impl Fn(&Rule) -> Flaws<'a>) -> Vec<Mark> {
    Rule::ALL
        .iter()
        .filter(|rule| rule.binds_cures || also == Some(rule.code()))
        .flat_map(|rule| {
            detect(rule)
                .into_iter()
                .map(|flaw| Mark::of(rule, flaw.as_ref()))
        })
        .collect()
}

impl Mark {
    fn of(rule: &Rule, flaw: &dyn Flaw) -> Self {
        Self {
            code: rule.code(),
            path: flaw.path(),
            severity: rule.severity_of(flaw),
            binds_cures: rule.binds_cures,
        }
    }

    fn is(&self, other: &Self) -> bool {
        self.code == other.code && self.path == other.path
    }

    /// `before` is worked out only if there is trouble to compare with it.
    fn is_cured<'a>(&self, after: &[Self], before: impl Fn() -> &'a Vec<Self>) -> bool {
        let is_new_trouble = |found: &Self| match found.severity {
            Severity::Error => before().iter().all(|old| old.code != found.code),
            _ => found.binds_cures && !before().iter().any(|old| old.is(found)),
        };
        !after
            .iter()
            .any(|found| found.is(self) || is_new_trouble(found))
    }
}
