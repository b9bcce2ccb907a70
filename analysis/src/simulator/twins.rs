//! Equal slaves of one master can swap places in any run, so they share one search for a witness.

use super::adversary::Script;
use super::piloted::Voyage;
use crate::model::{Master, Network, Slave};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// All that the outcome of a search depends on, within one setup.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Search {
    pub master: usize,
    pub stream: usize,
    pub faults: bool,
    pub steps: u64,
}

pub(super) struct Twins {
    /// Per master and stream or slave, the first that is equal to it.
    firsts: Vec<Vec<usize>>,
    scripts: RefCell<HashMap<Search, Option<Script>>>,
    voyages: RefCell<HashMap<Search, Option<Rc<Voyage>>>>,
}

impl Twins {
    pub fn of(network: &Network) -> Self {
        Self {
            firsts: network.masters.iter().map(first_equals).collect(),
            scripts: RefCell::default(),
            voyages: RefCell::default(),
        }
    }

    /// How many searches cover the whole network.
    pub fn searches(&self) -> usize {
        let places = self
            .firsts
            .iter()
            .flat_map(|firsts| firsts.iter().enumerate());
        places.filter(|&(stream, &first)| stream == first).count()
    }

    /// The voyage for `search`. A course names slaves by their cycles, so it suits all equals as it is.
    pub fn voyage(
        &self,
        search: Search,
        find: impl FnOnce() -> Option<Voyage>,
    ) -> Option<Rc<Voyage>> {
        let stream = self.firsts[search.master][search.stream];
        let mut voyages = self.voyages.borrow_mut();
        voyages
            .entry(Search { stream, ..search })
            .or_insert_with(|| find().map(Rc::new))
            .clone()
    }

    /// The script for `search`, made from the one that `find` gives for the first of its equals.
    pub fn script(
        &self,
        search: Search,
        find: impl FnOnce(usize) -> Option<Script>,
    ) -> Option<Script> {
        let first = self.firsts[search.master][search.stream];
        let mut scripts = self.scripts.borrow_mut();
        let shared = scripts.entry(Search {
            stream: first,
            ..search
        });
        let mut script = shared.or_insert_with(|| find(first)).clone()?;
        let blocker = script.burst.iter_mut().flat_map(|burst| &mut burst.blocker);
        for rival in script.rivals.iter_mut().chain(blocker) {
            if *rival == search.stream {
                *rival = first;
            }
        }
        Some(script)
    }
}

fn first_equals(master: &Master) -> Vec<usize> {
    let traits = |slave: &Slave| {
        let attempt = slave.message.attempt;
        (
            slave.message.cycle,
            attempt.answered,
            attempt.failed,
            slave.deadline(),
        )
    };
    let streams = master.streams.len();
    let first_equal = |slave: &Slave| {
        let unequal = master
            .slaves
            .iter()
            .take_while(|other| traits(other) != traits(slave));
        streams + unequal.count()
    };
    (0..streams)
        .chain(master.slaves.iter().map(first_equal))
        .collect()
}
