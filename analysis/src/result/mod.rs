//! What an analysis says. These types are the JSON result, field for field.
//!
//! Results are stored, so a field added later needs `#[serde(default)]`.

mod bus;
mod cycle;
mod dispatcher;
mod disturbances;
mod faults;
mod lookups;
mod pa;
mod profiles;
mod published;
mod reactions;
mod verdict;

pub use crate::model::Disturbance;
pub use bus::{BusParameters, InstalledSettings, WatchdogSetting};
pub use cycle::{ConstantCycle, CyclePart, CyclePartKind, IsochronousTimes};
pub use dispatcher::{Admission, Allocation, DispatcherPlan, FlowSchedule, Schedule};
pub use disturbances::{DisturbanceResult, Hardening};
pub use faults::{EveryRetry, FaultPoint, FaultTolerance};
pub use pa::{PaDevice, PaLimit, PaLink, PaResult, PaSegment, TrunkPoint};
pub use profiles::{MasterResult, Method, ProfileResult, RingSplit, StreamResult, Terms};
pub use published::{Inaccessibility, Published, PublishedMaster, PublishedStream};
pub use reactions::{ChainPart, ChainPartKind, ChainResult, SafetyDisturbance, SafetyResult};
pub use verdict::{Check, Outcome, Subject};

use crate::model::Micros;
use crate::model::Profile;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Raise it whenever a bound is corrected, and let [`Analysis::is_outdated`] say which results that concerns.
pub(crate) const BOUNDS_EDITION: u32 = 1;

/// The verdict on a plan, with every figure behind it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Analysis {
    /// The verdict. Only `holds` says that the plan's limits were checked and are kept as the plant is set.
    /// A result that an earlier release stored has none in its JSON; the project that it belongs to does.
    #[serde(default)]
    pub outcome: Outcome,
    /// What was checked, what failed, and what could not be checked and why.
    #[serde(default)]
    pub checks: Vec<Check>,
    /// False if any finding is an error. It is true also where there was nothing to check.
    pub schedulable: bool,
    /// The plan's profile, or the recommended one.
    pub profile: Profile,
    /// The T_TR that the verdict holds for.
    pub ttr_us: Micros,
    /// The same in whole bit times; null without a baud rate.
    pub ttr_tbit: Option<i64>,
    /// What is wrong or unwise under the chosen profile, errors first.
    pub findings: Vec<Finding>,
    /// Every profile that the plan has the data for.
    pub profiles: BTreeMap<Profile, ProfileResult>,
    /// The papers' figures at `ttr_us`, for comparison only.
    pub published: Published,
    /// The parameters to enter in a master; null without a baud rate.
    pub bus: Option<BusParameters>,
    /// The schedule of each master that has IP flows.
    pub iph: Vec<Schedule>,
    /// How the dispatcher cycle is shared; null if there is none.
    pub dispatcher: Option<DispatcherPlan>,
    /// How much interference the plan survives; null without a fault model.
    pub faults: Option<FaultTolerance>,
    /// PA segments and links; absent in a plan without PROFIBUS PA.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pa: Option<PaResult>,
    /// What each rare event does to the polls; empty without slaves.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub disturbances: Vec<DisturbanceResult>,
    /// For a plan that holds, but whose watchdogs a disturbance can trip. Null if there is nothing to gain, or no setting helps.
    #[serde(default)]
    pub hardening: Option<Hardening>,
    /// The reaction time of each of the plan's chains.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub chains: Vec<ChainResult>,
    /// The F_WD_Time of each PROFIsafe slave. Tokenplan is not a certified safety tool.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub safety: Vec<SafetyResult>,
    /// Whether the worst round fits in the constant bus cycle; absent without one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub constant_cycle: Option<ConstantCycle>,
    /// Rises when bounds are corrected, so that a stored result can be told to be outdated. Results without it count as 0.
    #[serde(default)]
    pub bounds_edition: u32,
}

impl Analysis {
    /// Whether an earlier release worked this out for a bus with slaves. Its bounds and its watchdog advice have been corrected since.
    pub fn is_outdated(&self) -> bool {
        let masters = self.profiles.values().flat_map(|result| &result.masters);
        self.bounds_edition < BOUNDS_EDITION
            && masters
                .flat_map(|master| &master.streams)
                .any(|stream| stream.slave_address.is_some())
    }

    /// The check of `subject` that counts towards the verdict, if there is one.
    pub fn check(&self, subject: Subject) -> Option<&Check> {
        self.checks
            .iter()
            .find(|check| check.subject == subject && !check.omitted)
    }

    /// Whether a slave's watchdog or an F_WD_Time can trip in that disturbance.
    pub fn trips_a_watchdog(&self, disturbance: &DisturbanceResult) -> bool {
        !disturbance.watchdogs_hold
            || self
                .safety
                .iter()
                .any(|slave| slave.trips_in(disturbance.kind))
    }

    /// The figures of the chosen profile.
    pub fn chosen(&self) -> Option<&ProfileResult> {
        self.profiles.get(&self.profile)
    }
}

/// Something that the engineer should know, with its cure where there is one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Finding {
    /// A stable name, such as `deadline_missed`.
    pub code: String,
    /// How much it matters.
    pub severity: Severity,
    /// The place in the plan.
    pub path: String,
    /// What is wrong, and what would cure it.
    pub message: String,
    /// The changes to the plan that make up that cure; empty if it takes judgement.
    pub cure: Vec<Edit>,
}

/// One change to a plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Edit {
    /// The field, such as `bus.ttr`.
    pub path: String,
    /// Its new value; null removes it.
    pub value: serde_json::Value,
}

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Severity {
    /// The plan will not work.
    Error,
    /// It works, but is unwise.
    Warning,
    /// Advice.
    Info,
}

impl Severity {
    /// The name in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Info => "info",
        }
    }
}
