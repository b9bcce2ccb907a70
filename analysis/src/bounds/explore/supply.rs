//! What a master can send in one visit, when little is known of its queue.

use crate::model::{Diagnosis, Ticks};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Supply {
    /// The cycle that needs no holding time.
    pub free: Ticks,
    /// The cycle that may start as the holding time ends.
    pub last: Ticks,
    /// All that it has for one visit.
    pub cap: Ticks,
}

/// One way to spend a visit.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Turn {
    /// The most that it lasts.
    pub cap: Ticks,
    /// Its last cycle, which starts within the holding time; `None` for a single cycle, which needs none.
    pub last: Option<Ticks>,
    pub diagnosis: Diagnosis,
    /// What a corrupted attempt in it wastes.
    pub hit: Ticks,
}

/// Another master than the slave's.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Neighbour {
    pub turns: Vec<Turn>,
    /// The polls that it must make between two diagnoses.
    slaves: u8,
}

impl Neighbour {
    /// A `diagnosis` is followed by itself only if it goes once in a round, and is longer than any poll. `supply` leaves it out.
    /// `hit` gives the waste of a corrupted attempt in a visit whose longest cycle is that long.
    pub fn new(
        supply: Supply,
        diagnosis: Option<(Ticks, u8)>,
        hit: impl Fn(Ticks) -> Ticks,
    ) -> Self {
        let turn = |cap: Ticks, last: Option<Ticks>, diagnosis: Diagnosis, longest: Ticks| Turn {
            cap,
            last,
            diagnosis,
            hit: hit(longest),
        };
        let mut turns = vec![
            turn(
                supply.cap,
                Some(supply.last),
                Diagnosis::Nowhere,
                supply.last,
            ),
            turn(supply.free, None, Diagnosis::Nowhere, supply.free),
        ];
        if let Some((cycle, _)) = diagnosis {
            let (cap, longest) = (supply.cap + cycle, supply.last.max(cycle));
            turns.extend([
                turn(cap, Some(supply.last), Diagnosis::Early, longest),
                turn(cap, Some(cycle), Diagnosis::Last, longest),
                turn(cycle, None, Diagnosis::Last, cycle),
            ]);
            if cap.is_bounded() {
                turns.push(turn(cap + cycle, Some(longest), Diagnosis::Twice, longest));
            }
        }
        Self {
            turns,
            slaves: diagnosis.map_or(0, |(_, slaves)| slaves),
        }
    }

    /// The fewest polls that it can owe after `turn`; `None` if owing `owed` rules the turn out.
    pub fn owed_after(&self, turn: &Turn, owed: u8) -> Option<u8> {
        match (turn.diagnosis, turn.last) {
            (Diagnosis::Nowhere, None) => Some(owed.saturating_sub(1)),
            (Diagnosis::Nowhere, Some(_)) => Some(0),
            (_, None) | (Diagnosis::Twice, _) => (owed == 0).then_some(self.slaves),
            // A visit polls each slave once, so those polled before the diagnosis stay owed.
            (Diagnosis::Early, Some(_)) => Some(owed),
            (Diagnosis::Last, Some(_)) => Some(self.slaves),
        }
    }
}
