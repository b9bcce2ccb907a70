//! IP flows with guarantees (IPH) and the dispatcher that sends them.

use crate::model::Micros;
use serde::{Deserialize, Serialize};

/// When one master's flows send.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Schedule {
    /// The master's station address.
    pub address: u8,
    /// Dispatcher cycles until the schedule repeats; null above 2^53.
    pub macro_cycle: Option<u64>,
    /// The fullest cycle if all offsets are 0.
    pub unshifted_peak_us: Micros,
    /// The fullest cycle under the paper's greedy rule.
    pub greedy_peak_us: Micros,
    /// T_IPH: no cycle of this schedule is fuller.
    pub peak_us: Micros,
    /// No schedule has a lower peak.
    pub lower_bound_us: Micros,
    /// Whether the lower bound meets the peak.
    pub optimal: bool,
    /// In plan order.
    pub flows: Vec<FlowSchedule>,
    /// The largest further flow that fits, for a few periods. Empty unless the constrained profile is chosen and holds.
    pub admission: Vec<Admission>,
}

/// One further flow that fits while every present offset stays as it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Admission {
    /// Its period in dispatcher cycles.
    pub period_cycles: u64,
    /// The offset at which it fits.
    pub offset: u64,
    /// The most bus time that one of its turns may take.
    pub cycle_us: Micros,
    /// What that carries in fragments of 240 bytes, in bit/s; null without a baud rate.
    pub bit_rate: Option<u64>,
}

/// When one flow sends, and what it gets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct FlowSchedule {
    /// Its name.
    pub name: String,
    /// The dispatcher cycle of its first turn, from 0.
    pub offset: u64,
    /// The same under the greedy rule.
    pub greedy_offset: u64,
    /// Dispatcher cycles from one turn to the next.
    pub period_cycles: u64,
    /// Fragments in each turn.
    pub fragments: u64,
    /// The message cycle of one fragment.
    pub cycle_us: Micros,
    /// Whether the plan fixes its offset.
    pub pinned: bool,
    /// Per turn, repeating: by how many cycles it is sent late. Absent for a strictly periodic flow.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub slips: Vec<u64>,
    /// The bandwidth that it gets, in bit/s; null if the fragment size is unknown.
    pub bit_rate: Option<u64>,
    /// By how much the schedule lets the time between its fragments vary. The token adds up to one dispatcher cycle.
    pub jitter_us: Micros,
}

/// How one dispatcher cycle is shared.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DispatcherPlan {
    /// T_DCY
    pub cycle_us: Micros,
    /// True if the plan left it open.
    pub proposed: bool,
    /// True if streams and slaves wait for the cycle too, and not only flows.
    #[serde(default)]
    pub holds_all_traffic: bool,
    /// Token passes, GAP polls, poll lists, live lists and faults.
    pub overhead_us: Option<Micros>,
    /// The overhead and all allocations: the longest token cycle.
    pub needed_us: Option<Micros>,
    /// What is left of the cycle; negative when it is over budget.
    pub spare_us: Option<Micros>,
    /// The deadline constraint: `needed_us` must not exceed this shortest guaranteed period or deadline.
    pub shortest_period_us: Option<Micros>,
    /// The protocol constraint: the least T_TR that lets every master use its allocation.
    pub ttr_min_us: Option<Micros>,
    /// In ring order.
    pub masters: Vec<Allocation>,
}

/// One master's share of a dispatcher cycle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Allocation {
    /// Its station address.
    pub address: u8,
    /// T_DPH: high-priority streams and slaves.
    pub dph_us: Option<Micros>,
    /// T_DPL: low-priority streams with deadlines.
    pub dpl_us: Option<Micros>,
    /// T_IPH: guaranteed IP flows.
    pub iph_us: Option<Micros>,
    /// Low-priority streams without deadlines.
    pub best_effort_us: Option<Micros>,
    /// T_MA: the sum.
    pub total_us: Option<Micros>,
}

impl FlowSchedule {
    /// The fragments that it sends in a dispatcher cycle, counted from 0, as if the schedule had always been running.
    pub fn fragments_in(&self, cycle: u64) -> u64 {
        let (period, turns) = (self.period_cycles.max(1), self.slips.len().max(1) as u64);
        let repeat = period.saturating_mul(turns);
        let lands = |&turn: &u64| self.cycle_of_turn(turn) % repeat == cycle % repeat;
        self.fragments
            .saturating_mul((0..turns).filter(lands).count() as u64)
    }

    /// The dispatcher cycle, from 0, in which it sends for the `turn`-th time, from 0.
    pub fn cycle_of_turn(&self, turn: u64) -> u64 {
        let slip = turn
            .checked_rem(self.slips.len() as u64)
            .map_or(0, |at| self.slips[at as usize]);
        self.offset
            .saturating_add(turn.saturating_mul(self.period_cycles))
            .saturating_add(slip)
    }
}
