//! The orders in which a wait can end, longest first. Settling a choice of the longest lowers the bound.

use super::program::{Program, Variable};
use super::run::{Choice, Condition, Kind, Run};
use crate::model::Ticks;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The shortest are dropped, and the bound then never falls below them.
const MAX_KEPT: usize = 1_024;

/// An order that ends a wait, with some of its choices settled.
#[derive(Clone)]
pub(super) struct Ending {
    program: Program,
    order: Rc<Order>,
}

struct Order {
    choices: Vec<Choice>,
    waited: Vec<(Variable, Kind)>,
    hits: Vec<Variable>,
    passes: Ticks,
    visits: i64,
}

#[derive(Default)]
pub(super) struct Endings {
    /// By their bounds, and then in the order in which they came.
    kept: BTreeMap<(Ticks, usize), Ending>,
    added: usize,
    dropped: Ticks,
}

impl Ending {
    pub fn of(run: Run, visits: i64) -> Self {
        let (waited, hits, passes) = (run.waited(), run.places_of_lone_hit(), run.passes());
        Self {
            program: run.program,
            order: Rc::new(Order {
                choices: run.choices,
                waited,
                hits,
                passes,
                visits,
            }),
        }
    }

    pub fn visits(&self) -> i64 {
        self.order.visits
    }

    /// The part of the wait that is of these kinds, in its present solution.
    pub fn time_of(&self, kinds: &[Kind]) -> Ticks {
        let spans = self
            .order
            .waited
            .iter()
            .filter(|(_, kind)| kinds.contains(kind));
        spans
            .map(|&(variable, _)| self.program.value(variable))
            .sum()
    }

    /// The first whose conditions its present solution breaks on both sides.
    fn open_choice(&self) -> Option<Choice> {
        let is_kept = |choice: &Choice| {
            choice
                .iter()
                .any(|side| side.iter().all(|it| it.holds_in(&self.program)))
        };
        self.order
            .choices
            .iter()
            .find(|choice| !is_kept(choice))
            .cloned()
            .or_else(|| self.split_hit())
    }

    /// A linear program spreads one corrupted attempt over several visits. It strikes either up to the first of those, or later.
    fn split_hit(&self) -> Option<Choice> {
        let strikes = |&hit: &Variable| self.program.value(hit) > Ticks::ZERO;
        let first = self.order.hits.iter().position(strikes)?;
        let (early, late) = self.order.hits.split_at(first + 1);
        let spared = |hits: &[Variable]| {
            hits.iter()
                .map(|&hit| Condition::AtMost(hit, Ticks::ZERO))
                .collect()
        };
        late.iter()
            .any(strikes)
            .then(|| Choice::new([spared(early), spared(late)]))
    }
}

impl Endings {
    pub fn add(&mut self, bound: Ticks, ending: impl FnOnce() -> Ending) {
        if bound < self.dropped {
            return;
        }
        self.added += 1;
        self.kept.insert((bound, self.added), ending());
        if self.kept.len() > MAX_KEPT
            && let Some(((bound, _), _)) = self.kept.pop_first()
        {
            self.dropped = bound;
        }
    }

    /// The longest wait less the work, with the ending that has it. It stops early once that is at most `enough`, or `work` passes `most_work`.
    pub fn longest(
        mut self,
        enough: Ticks,
        work: &mut i64,
        most_work: i64,
    ) -> Option<(Ticks, Ending)> {
        loop {
            let ((bound, _), ending) = self.kept.pop_last()?;
            let is_done = bound <= enough.max(self.dropped) || *work > most_work;
            let Some(choice) = ending.open_choice().filter(|_| !is_done) else {
                return Some((bound.max(self.dropped), ending));
            };
            for side in choice.iter() {
                let mut settled = ending.clone();
                side.iter()
                    .for_each(|condition| condition.impose(&mut settled.program));
                *work += 16 * settled.program.spans() as i64;
                if let Some(time) = settled.program.maximum(work) {
                    self.add(time + ending.order.passes, || settled);
                }
            }
            if self.kept.is_empty() {
                return Some((bound, ending));
            }
        }
    }
}
