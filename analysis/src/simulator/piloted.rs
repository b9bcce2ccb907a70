//! Witnesses that follow the courses of a pilot.

use super::follower::{Follower, Overrun};
use super::hooks::Observer;
use super::search::{MAX_RUN_STEPS, Played, Quarry};
use crate::model::{Course, Ticks};

/// Plotting a course takes about as long as this many steps of simulation.
const STEPS_PER_COURSE: u64 = 80_000;

/// Proposes courses in which a slave waits long, likeliest first.
pub(crate) trait Pilot {
    /// For a slave of `master` with that cycle. Without `faults`, no frame is corrupted.
    fn courses(
        &self,
        master: usize,
        cycle: Ticks,
        faults: bool,
    ) -> Box<dyn Iterator<Item = Course> + '_>;
}

/// A course, and the better way to follow it.
pub(super) struct Voyage {
    course: Course,
    overrun: Overrun,
    pub wait: Ticks,
}

impl<'a> Quarry<'a> {
    /// Runs until the quarry has been polled again.
    fn follow<O: Observer>(&self, course: &Course, overrun: Overrun, observer: O) -> Played<'a, O> {
        let follower = Follower::new(self, course, overrun);
        self.run(follower, observer, MAX_RUN_STEPS, |follower, stopwatch| {
            stopwatch.latest_since >= follower.opening_arrival
        })
    }

    pub fn repeat<O: Observer>(&self, voyage: &Voyage, observer: O) -> Played<'a, O> {
        self.follow(&voyage.course, voyage.overrun, observer)
    }

    /// The best of as many courses as `steps` allow; `None` if the pilot has none for the quarry.
    pub fn best_voyage(&self, steps: u64) -> Option<Voyage> {
        let slave = self.setup.network.masters[self.master]
            .high_at(self.stream)
            .as_slave()?;
        let courses = self
            .setup
            .pilot?
            .courses(self.master, slave.message.cycle, self.faults);
        let mut best: Option<Voyage> = None;
        for course in courses.take((steps / STEPS_PER_COURSE).max(1) as usize) {
            let wait = |overrun| {
                let (since, start) = self.follow(&course, overrun, ()).2?;
                Some((overrun, start - since))
            };
            let waits = [Overrun::Longest, Overrun::AfterAll]
                .into_iter()
                .filter_map(wait);
            let found = waits.max_by_key(|&(_, wait)| wait);
            if let Some((overrun, wait)) =
                found.filter(|&(_, wait)| Some(wait) > best.as_ref().map(|best| best.wait))
            {
                best = Some(Voyage {
                    course,
                    overrun,
                    wait,
                });
                if self.is_exact(wait) {
                    break;
                }
            }
        }
        best
    }
}
