//! A result as the parts that a reader sees, in words. Pages and the terminal only lay them out.

pub mod assumptions;
pub mod bus;
pub mod chains;
pub mod changes;
pub mod cycle;
pub mod dispatcher;
pub mod disturbances;
pub mod faults;
pub mod findings;
pub mod flows;
pub mod inputs;
pub mod offers;
pub mod outline;
pub mod pa;
pub mod parameters;
pub mod polls;
pub mod profiles;
pub mod published;
pub mod rates;
pub mod reactions;
pub mod risks;
pub mod safety;
pub mod simulation;
pub mod speed;
pub mod streams;
pub mod table;
pub mod timeline;
pub mod verdict;

use crate::problem::{Problem, Result};
use tokenplan_analysis::Analysis;
use tokenplan_analysis::plan::Plan;
use tokenplan_analysis::simulation::Trace;

/// Everything that a report says. A section that has a chart keeps the figures to draw it from.
pub struct Report {
    pub outline: Vec<outline::Part>,
    /// Whether the bounds have been corrected since, so that no cure or run would match the figures.
    pub is_outdated: bool,

    pub verdict: verdict::Verdict,
    pub remarks: Vec<String>,
    pub errors: Vec<findings::Listed>,
    pub polls: Option<polls::Polls>,

    pub changes: changes::Changes,
    pub advice: Vec<findings::Listed>,
    /// What would make the watchdogs survive a laptop or a busy panel too.
    pub hardening: Vec<findings::Listed>,
    pub sheet: Option<parameters::Sheet>,
    pub safety: Option<safety::Safety>,
    pub dispatcher: Option<dispatcher::Dispatcher>,

    pub speed: speed::Speed,
    pub cycle: Option<cycle::Cycle>,
    pub chains: Vec<chains::Chain>,
    pub links: Option<pa::Links>,
    pub flows: Vec<flows::Flows>,

    pub risks: risks::Risks,
    pub pa_segments: Vec<pa::Segment>,

    pub bus: bus::Diagram,
    pub timeline: Option<timeline::Timeline>,
    pub profiles: profiles::Comparison,
    pub assumptions: Vec<String>,
    pub inputs: Vec<inputs::List>,
    pub waits: speed::Waits,
    pub published: published::Published,
}

impl Report {
    /// `run` is the one to show as a timeline.
    pub fn of(plan: &Plan, analysis: &Analysis, run: Option<Trace>) -> Result<Self> {
        let chosen = (analysis.chosen())
            .ok_or_else(|| Problem::internal("a stored result lacks its own profile"))?;
        let slaves = polls::slaves(plan, analysis);
        let changes = changes::Changes::of(plan, analysis);
        let [errors, advice, hardening] = findings::by_rank(analysis);
        Ok(Self {
            outline: outline::Part::all_of(analysis),
            is_outdated: analysis.is_outdated(),
            verdict: verdict::Verdict::of(analysis),
            remarks: verdict::remarks(plan, analysis),
            errors,
            polls: polls::Polls::of(&slaves),
            sheet: parameters::Sheet::of(plan, analysis, &changes),
            changes,
            advice,
            hardening,
            safety: safety::Safety::of(&analysis.safety),
            dispatcher: dispatcher::Dispatcher::of(analysis),
            speed: speed::Speed::of(analysis, &slaves),
            cycle: analysis.constant_cycle.as_ref().map(cycle::Cycle::of),
            chains: analysis.chains.iter().map(chains::Chain::of).collect(),
            links: analysis.pa.as_ref().and_then(pa::Links::of),
            flows: flows::Flows::all_of(analysis),
            risks: risks::Risks::of(plan, analysis),
            pa_segments: pa::Segment::all_of(analysis),
            bus: bus::Diagram::of(plan, analysis, chosen),
            timeline: run.map(|trace| timeline::Timeline::of(trace, analysis)),
            profiles: profiles::Comparison::of(analysis),
            assumptions: assumptions::all_of(plan, analysis),
            inputs: inputs::lists_of(plan),
            waits: speed::Waits::of(analysis),
            published: published::Published::of(analysis, chosen),
        })
    }
}
