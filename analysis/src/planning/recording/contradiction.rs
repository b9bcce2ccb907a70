//! The list of contradictions, and the form in which one is stored and served.

use super::case::Case;
use crate::model::{Micros, Network};
use crate::plan::Path;
use crate::result::Edit;
use serde::{Deserialize, Serialize};
use serde_json::Value;

macro_rules! kinds {
    ($($variant:ident $code:literal $title:literal)*) => {
        /// A way in which a bus can contradict its plan.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum ContradictionKind {
            $(#[doc = $title] $variant,)*
        }

        impl ContradictionKind {
            /// Every kind, in the manual's order.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its stable name, such as `unplanned_master`.
            pub const fn code(self) -> &'static str {
                match self {
                    $(Self::$variant => $code,)*
                }
            }

            /// A few words for a heading.
            pub const fn title(self) -> &'static str {
                match self {
                    $(Self::$variant => $title,)*
                }
            }
        }
    };
}

kinds! {
    OtherBaudRate "other_baud_rate" "The bus runs at another rate"
    UnplannedMaster "unplanned_master" "A master is not in the plan"
    UnplannedSlave "unplanned_slave" "A slave is not in the plan"
    OtherMaster "other_master" "A slave has another master"
    UnplannedTraffic "unplanned_traffic" "A master sends unplanned traffic"
    WrongSize "wrong_size" "A slave's data has another size"
    LongerDiagnosis "longer_diagnosis" "A diagnosis is longer than planned"
    ShorterWatchdog "shorter_watchdog" "A watchdog is shorter than planned"
    SlowerReply "slower_reply" "A slave answers later than planned"
    SlowerMaster "slower_master" "A master is slower than planned"
    LongerSlotTime "longer_slot_time" "The slot time is longer than planned"
    MoreRetries "more_retries" "A master retries more often than planned"
    TooManyErrors "too_many_errors" "The bus has more errors than planned"
    LongerPause "longer_pause" "A master pauses for longer than planned"
    MoreDiagnoses "more_diagnoses" "A round has more diagnoses than planned"
    GapAboveBound "gap_above_bound" "A time between polls is above its bound"
    LongDisturbance "long_disturbance" "A disturbance lasted longer than planned"
    BoundIsWrong "bound_is_wrong" "A bound is wrong"
}

/// What a recording showed, as data. Each type that has this lies beside the code that detects it.
pub(super) trait Evidence {
    fn kind(&self) -> ContradictionKind;
    fn path(&self) -> Path;
    /// `None` if it holds throughout.
    fn at(&self) -> Option<Micros>;
    fn message(&self, case: &Case) -> String;

    /// The value at [`Self::path`] that would make the plan agree, unless that takes judgement.
    fn agreeing_value(&self, _: &Case) -> Option<Value> {
        None
    }

    fn cure(&self, case: &Case) -> Vec<Edit> {
        let value = self.agreeing_value(case);
        Vec::from_iter(value.map(|value| Edit::new(self.path(), value)))
    }
}

pub(super) type Found = Box<dyn Evidence>;

pub(super) fn found(evidence: impl Evidence + 'static) -> Found {
    Box::new(evidence)
}

/// Something that the recording shows and the plan rules out.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Contradiction {
    /// A stable name, such as `unplanned_master`.
    pub code: String,
    /// The place in the plan.
    pub path: String,
    /// What was seen, and what the plan allows.
    pub message: String,
    /// When it happened, from the start of the recording; null if it holds throughout.
    pub at_us: Option<Micros>,
    /// The changes that make the plan say what the bus does; empty if that takes judgement.
    pub cure: Vec<Edit>,
}

impl Contradiction {
    pub(super) fn of(evidence: &dyn Evidence, case: &Case) -> Self {
        let mut cure = evidence.cure(case);
        if !leaves_a_valid_plan(&cure, case.plan.document()) {
            cure.clear();
        }
        Self {
            code: evidence.kind().code().into(),
            path: evidence.path().into(),
            message: evidence.message(case),
            at_us: evidence.at(),
            cure,
        }
    }

    /// `None` for a code that this release does not know.
    pub fn kind(&self) -> Option<ContradictionKind> {
        let mut kinds = ContradictionKind::ALL.iter().copied();
        kinds.find(|kind| kind.code() == self.code)
    }
}

fn leaves_a_valid_plan(cure: &[Edit], plan: &Value) -> bool {
    let mut plan = plan.clone();
    cure.iter().all(|edit| edit.apply(&mut plan).is_ok()) && Network::from_plan(&plan).is_ok()
}
