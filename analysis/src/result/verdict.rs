//! The verdict, and the checks that it rests on.

use serde::{Deserialize, Serialize};

/// The answer to "is my bus all right?", for a whole plan or for one of its checks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// Green: it was checked, and holds in the worst case.
    Holds,
    /// Amber: it holds with a setting that the plant does not have or should not get, or that its devices may not keep.
    Conditional,
    /// Grey: no error was found, but nothing could be checked, or not all that the plan asks for.
    #[default]
    Unchecked,
    /// Red: there is an error.
    Fails,
}

impl Outcome {
    /// The name in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Conditional => "conditional",
            Self::Unchecked => "unchecked",
            Self::Fails => "fails",
        }
    }

    /// The outcome with that name.
    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Holds, Self::Conditional, Self::Unchecked, Self::Fails];
        all.into_iter().find(|outcome| outcome.name() == name)
    }

    /// Rises from green through grey and amber to red.
    pub(crate) fn gravity(self) -> u8 {
        match self {
            Self::Holds => 0,
            Self::Unchecked => 1,
            Self::Conditional => 2,
            Self::Fails => 3,
        }
    }
}

/// One thing that was checked, or could not be.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Check {
    /// What it is about.
    pub subject: Subject,
    /// How it came out.
    pub outcome: Outcome,
    /// How many deadlines, watchdogs, flows or slaves it covers; null for a subject that is not counted.
    pub count: Option<usize>,
    /// Whether the plan leaves the data out, and so does not ask for the check. It then does not count towards the verdict.
    pub omitted: bool,
    /// Why it is conditional or unchecked, in a sentence.
    pub reason: Option<String>,
    /// The codes of the findings that decide it.
    pub findings: Vec<String>,
}

/// What a check is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Subject {
    /// The deadlines of slaves and of high-priority streams.
    Deadlines,
    /// The deadlines of low-priority streams.
    LowPriorityDeadlines,
    /// The slaves' watchdogs, in operation, and on a lost token while panels of unknown load send nothing.
    Watchdogs,
    /// The deadlines of chains.
    ReactionTimes,
    /// The F_WD_Time of PROFIsafe slaves, in operation.
    FWatchdogs,
    /// The bandwidth of IP flows, and the dispatcher cycle.
    IpFlows,
    /// The constant bus cycle, and the limits of isochronous slaves.
    ConstantCycle,
    /// That the retries outlast the plan's faults.
    Delivery,
    /// That the plan gives the bytes of each slave, which every time depends on.
    SlaveData,
    /// That a stored result has the figures that this release would give.
    StoredResult,
    /// That a plant can use the T_TR that the figures are for.
    Ttr,
    /// That the limits are kept with the T_TR that the plant has.
    InstalledTtr,
    /// The rate, slot time, reply times and addresses.
    BusParameters,
    /// The lengths of segments and spurs, and the stations on them.
    Cabling,
    /// The current that PA supplies give.
    PaCurrent,
    /// The voltage that PA devices get.
    PaVoltage,
}

impl Subject {
    /// Whether it is a limit on time, which is held against the worst case.
    pub fn is_time_limit(self) -> bool {
        matches!(
            self,
            Self::Deadlines
                | Self::LowPriorityDeadlines
                | Self::Watchdogs
                | Self::ReactionTimes
                | Self::FWatchdogs
                | Self::IpFlows
                | Self::ConstantCycle
        )
    }
}
