//! Remembers solved flow sets, so that an edit elsewhere in a plan does not solve them again.

use super::solve::{Budget, Item, Solution};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

/// Flows and slips that it holds, in all.
const CAPACITY: usize = 100_000;
const MAX_ENTRIES: usize = 512;

/// All that a solution depends on.
#[derive(Debug, PartialEq)]
pub(super) struct Problem {
    pub items: Vec<Item>,
    pub allowed_slips: Vec<usize>,
    pub budget: Budget,
}

/// Recently solved sets of IP flows. Clones share one store, of bounded size.
///
/// It saves time and never changes a result.
#[derive(Clone, Debug, Default)]
pub struct ScheduleCache(Arc<Mutex<VecDeque<(Problem, Solution)>>>);

impl ScheduleCache {
    pub(super) fn solved(
        &self,
        problem: Problem,
        solve: impl FnOnce(&Problem) -> Solution,
    ) -> Solution {
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = entries()
            .iter()
            .find(|(other, _)| *other == problem)
            .map(|(_, solution)| solution.clone());
        known.unwrap_or_else(|| {
            let solution = solve(&problem);
            let mut entries = entries();
            entries.push_front((problem, solution.clone()));
            let mut size = 0;
            entries.retain(|(_, solution)| {
                size += solution
                    .slips
                    .iter()
                    .map(|slips| 1 + slips.len())
                    .sum::<usize>();
                size <= CAPACITY
            });
            entries.truncate(MAX_ENTRIES);
            solution
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_changed_flow_set_is_solved_again() {
        let (cache, mut solves) = (ScheduleCache::default(), 0);
        for weight in [5, 5, 6, 5] {
            let items = vec![Item {
                period: 2,
                weight,
                pinned: None,
            }];
            let problem = Problem {
                items,
                allowed_slips: vec![0],
                budget: Budget { cells: 9, work: 9 },
            };
            let solution = cache.clone().solved(problem, |_| {
                solves += 1;
                Solution {
                    peak: weight,
                    ..Solution::default()
                }
            });
            assert_eq!(solution.peak, weight);
        }
        assert_eq!(solves, 2);
    }
}
