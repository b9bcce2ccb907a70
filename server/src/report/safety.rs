//! The F_WD_Time of each PROFIsafe slave.

use super::disturbances::title;
use super::reactions::{bound, fate, trips};
use crate::figures::Show;
use tokenplan_analysis::result::{SafetyDisturbance, SafetyResult};

pub struct Safety {
    pub slaves: Vec<SafetySlave>,
    /// Whether the plan states any F_WD_Time.
    pub is_stated: bool,
}

/// Bare figures are in ms.
pub struct SafetySlave {
    pub name: String,
    pub address: u8,
    pub holds: bool,
    pub device: String,
    pub host: String,
    /// Each way.
    pub bus: String,
    /// Those three as a sentence.
    pub terms: String,
    pub least: String,
    pub with_margin: String,
    pub proposed: String,
    /// What becomes of its stated F_WD_Time.
    pub fate: String,
    pub disturbances: Vec<Need>,
}

/// The least F_WD_Time in one disturbance.
pub struct Need {
    pub title: String,
    pub least: String,
    pub trips: bool,
}

impl Safety {
    pub const NOT_CERTIFIED: &str = "Tokenplan is not a certified safety tool. Check each F_WD_Time with the vendor's own calculation, and against the response time that your safety function needs.";

    pub const PROPOSAL_RULE: &str = "The least F_WD_Time is the device's time, the host's time and two guaranteed bus times. The proposal is 30 % more, or what the worst disturbance needs if that is longer. A shorter F_WD_Time may passivate a healthy device; a longer one lengthens the safety function's response time.";

    pub fn of(slaves: &[SafetyResult]) -> Option<Self> {
        (!slaves.is_empty()).then(|| Self {
            slaves: slaves.iter().map(SafetySlave::of).collect(),
            is_stated: slaves.iter().any(|slave| slave.f_watchdog_us.is_some()),
        })
    }
}

impl SafetySlave {
    fn of(slave: &SafetyResult) -> Self {
        let need = |need: &SafetyDisturbance| Need {
            title: title(&need.kind),
            least: bound(&need.least_f_watchdog_us),
            trips: trips(slave, &need.least_f_watchdog_us),
        };
        let link = Some(slave.link_delay_us).filter(|delay| delay.nanos() > 0);
        let on_pa = link.map(|delay| format!(" + {} on PA", delay.ms_up()));
        Self {
            name: slave.name.clone(),
            address: slave.address,
            holds: slave.holds,
            device: slave.device_time_us.ms_up(),
            host: slave.host_time_us.ms_up(),
            bus: bound(&slave.bus_time_us) + &on_pa.unwrap_or_default(),
            terms: format!(
                "Device {}, host {}, bus 2 × {}{}.",
                slave.device_time_us,
                slave.host_time_us,
                slave.bus_time_us.up(),
                link.map_or(String::new(), |delay| format!(", PA bus 2 × {delay}"))
            ),
            least: bound(&slave.least_f_watchdog_us),
            with_margin: bound(&slave.with_margin_us),
            proposed: slave.proposed_f_watchdog_us.up(),
            fate: fate(slave),
            disturbances: slave.disturbances.iter().map(need).collect(),
        }
    }
}
