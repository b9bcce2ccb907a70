//! One recording beside the revision that it was compared with.

use crate::figures::{Show, bit_rate, count};
use crate::problem::Result;
use crate::service::recordings::ComparedRecording;
use crate::service::revision::OpenRevision;
use crate::store::{RecordingSummary, Revision};
use crate::web::charts::timeline::{self, recorded};
use crate::web::charts::{Figure, polls};
use crate::web::pages::when;
use crate::web::pages::zoom::{self, Span};
use askama::Template;
use serde::Deserialize;
use tokenplan_analysis::Micros;
use tokenplan_analysis::plan::Watchdog;
use tokenplan_analysis::recording::{
    Contradiction, ContradictionKind, Extreme, MeasuredMaster, MeasuredSlave, Measurement,
};
use tokenplan_analysis::result::MasterResult;

/// The timeline's window, in ms.
#[derive(Default, Deserialize)]
pub struct Window {
    from: Option<f64>,
    to: Option<f64>,
}

/// What a reader inside the project can do.
pub struct Controls {
    /// Of the comparison's page.
    pub address: String,
    pub may_cure: bool,
}

/// The comparison itself, without the page around it.
#[derive(Template)]
#[template(path = "recordings/comparison.html")]
pub struct Comparison {
    pub summary: RecordingSummary,
    contradictions: Vec<Contradiction>,
    measurement: Measurement,
    revision: OpenRevision,
    window: Span,
    whole: Span,
    /// Absent behind a share link.
    controls: Option<Controls>,
}

impl askama::filters::HtmlSafe for Comparison {}

struct SlaveRow<'a> {
    measured: &'a MeasuredSlave,
    title: String,
    bound: Option<Micros>,
    watchdog: Option<Micros>,
    exceeds_bound: bool,
}

impl SlaveRow<'_> {
    fn histogram(&self) -> Option<Figure> {
        let has_times = self.measured.gaps.counts.iter().any(|&count| count > 0);
        has_times.then(|| polls::chart(self.measured, self.bound, self.watchdog))
    }
}

impl Comparison {
    pub fn of(
        compared: ComparedRecording,
        revision: &Revision,
        window: &Window,
        controls: Option<Controls>,
    ) -> Result<Self> {
        let usual = recorded::default_window(&compared.measurement);
        let excerpt = recorded::whole(&compared.measurement);
        let whole = (excerpt.0.min(usual.0), excerpt.1.max(usual.1));
        Ok(Self {
            summary: compared.summary,
            contradictions: compared.contradictions,
            measurement: compared.measurement,
            revision: OpenRevision::of(revision)?,
            window: zoom::asked(window.from, window.to, whole).unwrap_or(usual),
            whole,
            controls,
        })
    }

    fn blames_our_bound(&self) -> bool {
        self.contradictions
            .iter()
            .any(|found| found.kind() == Some(ContradictionKind::BoundIsWrong))
    }

    fn planned_masters(&self) -> &[MasterResult] {
        let chosen = self.revision.analysis.chosen();
        chosen.map_or(&[], |chosen| &chosen.masters)
    }

    fn planned(&self, address: u8) -> Option<&MasterResult> {
        self.planned_masters()
            .iter()
            .find(|master| master.address == address)
    }

    fn rotation_bound(&self, master: &MeasuredMaster) -> Option<Micros> {
        self.planned(master.address)?.token_cycle_us
    }

    fn slaves(&self) -> Vec<SlaveRow<'_>> {
        let slaves = self.measurement.slaves.iter();
        slaves.map(|measured| self.slave(measured)).collect()
    }

    fn slave<'a>(&self, measured: &'a MeasuredSlave) -> SlaveRow<'a> {
        let address = measured.address;
        let planned = self.planned(measured.master).and_then(|master| {
            let mut streams = master.streams.iter();
            streams.find(|stream| stream.slave_address == Some(address))
        });
        let stated = planned
            .and(self.revision.plan.slave_with_address(address))
            .map_or(Watchdog::Unstated, |slave| slave.watchdog);
        let bus = self.revision.analysis.bus.as_ref();
        let watchdog = match (measured.watchdog_us, stated) {
            (Some(seen), _) => Some(seen).filter(|time| time.nanos() > 0),
            (None, Watchdog::Unstated) => bus.and_then(|bus| bus.installed.as_ref()?.watchdog_us),
            (None, stated) => stated.time(),
        };
        let bound = planned.and_then(|slave| slave.response_us);
        let exceeds_bound = !self.measurement.has_host_times
            && measured
                .longest_steady_gap
                .zip(bound)
                .is_some_and(|(gap, bound)| self.measurement.exceeds(gap, bound.nanos()));
        SlaveRow {
            measured,
            title: match planned {
                Some(slave) if slave.name == format!("slave {address}") => slave.name.clone(),
                Some(slave) => format!("{address} {}", slave.name),
                None => format!("{address}, not planned"),
            },
            bound,
            watchdog,
            exceeds_bound,
        }
    }

    pub fn has_timeline(&self) -> bool {
        !self.measurement.excerpt.is_empty()
    }

    fn timeline(&self) -> Figure {
        recorded::chart(
            &self.measurement,
            self.planned_masters(),
            self.window,
            self.controls.is_some(),
        )
    }

    fn longest_wait(&self) -> Option<SlaveRow<'_>> {
        recorded::longest_wait(&self.measurement).map(|(slave, _)| self.slave(slave))
    }

    fn moves(&self, page: &str) -> [(&'static str, &'static str, String); 6] {
        zoom::moves(self.window, self.whole, |window| match window {
            Some((from, to)) => format!("{page}?from={from:.6}&to={to:.6}#timeline"),
            None => format!("{page}#timeline"),
        })
    }
}

fn time_of(extreme: &Option<Extreme>) -> Option<Micros> {
    extreme.map(|extreme| extreme.time_us)
}
