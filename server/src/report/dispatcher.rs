//! How the dispatcher cycle is shared.

use super::reactions::bound;
use super::table::{Row, Table};
use crate::figures::Show;
use tokenplan_analysis::Analysis;
use tokenplan_analysis::result::DispatcherPlan;

pub struct Dispatcher {
    pub summary: String,
    pub allocations: Table,
    /// Whether there is a schedule to give to firmware.
    pub has_schedule: bool,
    pub figures: DispatcherPlan,
}

impl Dispatcher {
    pub fn of(analysis: &Analysis) -> Option<Self> {
        let plan = analysis.dispatcher.as_ref()?;
        Some(Self {
            summary: summary(plan),
            allocations: allocation_table(plan),
            has_schedule: analysis.used_dispatcher().is_some(),
            figures: plan.clone(),
        })
    }
}

fn summary(plan: &DispatcherPlan) -> String {
    let proposed = if plan.proposed { "proposed " } else { "" };
    let deadlines = match plan.shortest_period_us {
        _ if plan.holds_all_traffic => " All traffic waits for that cycle. It must fit in every guaranteed period and, with the wait for the token, in every deadline (the deadline constraint).".into(),
        Some(period) => format!(
            " It must also stay within the shortest guaranteed deadline or period, {period} (the deadline constraint)."
        ),
        None => String::new(),
    };
    format!(
        "One round with every allocation takes {} of the {proposed}dispatcher cycle of {}.{deadlines} Every master can use its allocation when T_TR is {} or more (the protocol constraint).",
        plan.needed_us.up(),
        plan.cycle_us,
        plan.ttr_min_us.up()
    )
}

/// Each master's share of a dispatcher cycle.
fn allocation_table(plan: &DispatcherPlan) -> Table {
    let rows = plan.masters.iter().map(|it| {
        let times = [
            it.dph_us,
            it.dpl_us,
            it.iph_us,
            it.best_effort_us,
            it.total_us,
        ];
        let times = times.iter().map(bound);
        Row::of([it.address.to_string()].into_iter().chain(times))
    });
    let titles = [
        "High priority T_DPH",
        "Low priority T_DPL",
        "IP flows T_IPH",
        "Best effort",
        "In all T_MA, ms",
    ];
    Table::new(&["Master"], &titles, rows)
}
