//! What rules may ask about a plan. The costly answers are worked out when the first rule asks.

use crate::assessment::disturbances::Disturbances;
use crate::assessment::{Assessment, budget, parameters};
use crate::model::{Micros, Network};
use crate::result::{BusParameters, DispatcherPlan, Hardening, Schedule};
use std::cell::OnceCell;

pub(crate) struct Facts<'a> {
    /// The profile that the verdict is for.
    pub chosen: &'a Assessment<'a>,
    /// The profiles that a cure may switch to.
    pub profiles: &'a [Assessment<'a>],
    pub schedules: &'a [Schedule],
    pub dispatcher: Option<DispatcherPlan>,
    /// Only where cures are searched for.
    pub hardening: Option<Hardening>,
    disturbances: OnceCell<Disturbances>,
    bus: OnceCell<Option<BusParameters>>,
}

/// The costly answers that the verdict rests on.
pub(crate) struct Settled {
    disturbances: Disturbances,
    bus: Option<BusParameters>,
}

impl Settled {
    pub fn of(chosen: &Assessment) -> Self {
        let disturbances = Disturbances::of(chosen);
        Self {
            bus: parameters::of(chosen, disturbances.watchdog.clone()),
            disturbances,
        }
    }
}

impl<'a> Facts<'a> {
    pub fn new(chosen: &'a Assessment<'a>, schedules: &'a [Schedule]) -> Self {
        Self {
            chosen,
            profiles: &[],
            schedules,
            dispatcher: budget::of(chosen.network(), chosen.system().peaks),
            hardening: None,
            disturbances: OnceCell::new(),
            bus: OnceCell::new(),
        }
    }

    pub fn among(self, profiles: &'a [Assessment<'a>]) -> Self {
        Self { profiles, ..self }
    }

    pub fn given(self, settled: Settled) -> Self {
        Self {
            disturbances: settled.disturbances.into(),
            bus: settled.bus.into(),
            ..self
        }
    }

    pub fn network(&self) -> &'a Network {
        self.chosen.network()
    }

    pub fn disturbances(&self) -> &Disturbances {
        self.disturbances
            .get_or_init(|| Disturbances::of(self.chosen))
    }

    /// `None` without a baud rate.
    pub fn bus(&self) -> Option<&BusParameters> {
        let of_chosen = || parameters::of(self.chosen, self.disturbances().watchdog.clone());
        self.bus.get_or_init(of_chosen).as_ref()
    }

    pub fn proposed_watchdog(&self) -> Option<Micros> {
        Some(self.disturbances().watchdog.as_ref()?.proposed_us)
    }
}
