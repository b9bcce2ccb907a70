//! How a zone came about, and from that the times of the longest run in it.

use super::zone::{INSTANTS, Instant, NOW, START};
use crate::model::{Cycles, Ticks};
use std::rc::Rc;

/// What the bus does while time passes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Span {
    Cycles(Cycles),
    Retries,
    /// A late GAP poll.
    Tail,
    Pass,
    Outage,
}

#[derive(Clone, Copy)]
pub(super) enum Entry {
    Advance {
        span: Span,
        least: Ticks,
        most: Ticks,
    },
    Given {
        a: Instant,
        b: Instant,
        limit: Ticks,
    },
    Set {
        instant: Instant,
        other: Instant,
    },
    Arrival,
    /// The slave's master reaches the end of its list.
    EndOfList,
}

struct Page {
    entry: Entry,
    earlier: Option<Rc<Page>>,
}

impl Drop for Page {
    /// Page by page, since a long journal could overflow the stack.
    fn drop(&mut self) {
        let mut earlier = self.earlier.take();
        while let Some(mut page) = earlier.and_then(Rc::into_inner) {
            earlier = page.earlier.take();
        }
    }
}

/// It is kept only while one run is retraced. Zones that part ways share their common past.
#[derive(Clone, Default)]
pub(super) struct Journal(Option<Rc<Page>>);

/// One entry of a journal in its longest run. Times count from the start of the wait.
#[derive(Clone, Copy)]
pub(super) struct Timed {
    pub entry: Entry,
    pub start: Ticks,
    pub end: Ticks,
}

/// Point `later` is at most `limit` after point `earlier`.
struct Constraint {
    later: usize,
    earlier: usize,
    limit: Ticks,
}

impl Journal {
    pub fn kept() -> Self {
        let entry = Entry::Set {
            instant: NOW,
            other: NOW,
        };
        Self(Some(Rc::new(Page {
            entry,
            earlier: None,
        })))
    }

    pub fn add(&mut self, entry: impl FnOnce() -> Entry) {
        if let Some(last) = self.0.take() {
            self.0 = Some(Rc::new(Page {
                entry: entry(),
                earlier: Some(last),
            }));
        }
    }

    /// Every entry, with each time as late as the constraints allow. Such times meet all of them at once.
    pub fn longest_run(&self) -> Vec<Timed> {
        let pages = std::iter::successors(self.0.as_deref(), |page| page.earlier.as_deref());
        let mut entries: Vec<Entry> = pages.map(|page| page.entry).collect();
        entries.reverse();

        // Each advance makes a new point in time, and each instant names one.
        let mut points = [0; INSTANTS];
        let (mut constraints, mut extents) = (Vec::new(), Vec::new());
        for &entry in &entries {
            let now = points[NOW.0];
            match entry {
                Entry::Advance { least, most, .. } => {
                    points[NOW.0] = now + 1;
                    constraints.push(Constraint {
                        later: now + 1,
                        earlier: now,
                        limit: most,
                    });
                    constraints.push(Constraint {
                        later: now,
                        earlier: now + 1,
                        limit: -least,
                    });
                }
                Entry::Given { a, b, limit } => constraints.push(Constraint {
                    later: points[a.0],
                    earlier: points[b.0],
                    limit,
                }),
                Entry::Set { instant, other } => points[instant.0] = points[other.0],
                Entry::Arrival | Entry::EndOfList => {}
            }
            extents.push((now, points[NOW.0]));
        }
        let times = latest_times(points[NOW.0] + 1, points[START.0], constraints);
        let timed = |(entry, (start, end)): (Entry, (usize, usize))| Timed {
            entry,
            start: times[start],
            end: times[end],
        };
        entries.into_iter().zip(extents).map(timed).collect()
    }
}

/// Bellman and Ford's shortest paths from `origin`. Sweeps go forwards and backwards in turn, so few are needed.
fn latest_times(points: usize, origin: usize, mut constraints: Vec<Constraint>) -> Vec<Ticks> {
    constraints.retain(|constraint| constraint.later != origin && constraint.limit.is_bounded());
    let mut times = vec![Ticks::UNBOUNDED; points];
    times[origin] = Ticks::ZERO;
    for _ in 0..points {
        let mut has_changed = false;
        for constraint in constraints.iter().chain(constraints.iter().rev()) {
            let (earlier, later) = (times[constraint.earlier], &mut times[constraint.later]);
            if earlier != Ticks::UNBOUNDED && earlier + constraint.limit < *later {
                (*later, has_changed) = (earlier + constraint.limit, true);
            }
        }
        if !has_changed {
            break;
        }
    }
    times
}
