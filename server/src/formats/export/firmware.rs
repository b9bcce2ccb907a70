//! The schedule of the IP flows and the dispatcher's allocations, in forms that a master's firmware can take in.

use super::Download;
use crate::problem::{Problem, Result};
use askama::Template;
use serde::Deserialize;
use serde_json::json;
use tokenplan_analysis::Analysis;
use tokenplan_analysis::result::{Allocation, DispatcherPlan, Schedule};

/// A format for the schedule.
#[derive(Clone, Copy, Default, Deserialize, utoipa::ToSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum ScheduleFormat {
    #[default]
    Json,
    Csv,
    /// A C99 header
    C,
    /// IEC 61131-3 structured text
    St,
}

struct Tables<'a> {
    plan: &'a DispatcherPlan,
    schedules: &'a [Schedule],
    holds: bool,
}

#[derive(Template)]
#[template(path = "export/schedule.h", escape = "none", whitespace = "preserve")]
struct Header<'a> {
    tables: Tables<'a>,
}

#[derive(Template)]
#[template(path = "export/schedule.st", escape = "none", whitespace = "preserve")]
struct StructuredText<'a> {
    tables: Tables<'a>,
}

/// The inside of a string literal. Only plain characters stand for themselves, so no name can end it or open a comment.
fn literal(text: &str, escape: fn(u8) -> String) -> String {
    text.bytes()
        .map(|byte| {
            if byte.is_ascii_alphanumeric() || b" _-.".contains(&byte) {
                char::from(byte).into()
            } else {
                escape(byte)
            }
        })
        .collect()
}

fn c_string(text: &str) -> String {
    literal(text, |byte| format!("\\{byte:03o}"))
}

/// A STRING holds 80 bytes unless it is declared longer.
fn st_string(text: &str) -> String {
    literal(&text[..text.floor_char_boundary(80)], |byte| {
        format!("${byte:02X}")
    })
}

/// Every flow's slips in a row; a strictly periodic flow has one, of zero.
fn slips(schedule: &Schedule) -> Vec<u64> {
    schedule
        .flows
        .iter()
        .flat_map(|flow| {
            if flow.slips.is_empty() {
                &[0][..]
            } else {
                &flow.slips
            }
        })
        .copied()
        .collect()
}

/// Per flow, where its slips start in that row, and how many it has.
fn slip_ranges(schedule: &Schedule) -> Vec<(usize, usize)> {
    let counts = schedule.flows.iter().map(|flow| flow.slips.len().max(1));
    counts
        .scan(0, |next, count| {
            Some((std::mem::replace(next, *next + count), count))
        })
        .collect()
}

/// T_DPH, T_DPL and T_MA in nanoseconds. One too long to have a figure is left out.
fn allocations(master: &Allocation) -> Vec<(&'static str, i64)> {
    let times = [
        ("DPH", master.dph_us),
        ("DPL", master.dpl_us),
        ("MA", master.total_us),
    ];
    times
        .into_iter()
        .filter_map(|(name, time)| Some((name, time?.nanos())))
        .collect()
}

fn list(numbers: &[u64]) -> String {
    let lines = numbers.chunks(30).map(|line| {
        line.iter()
            .map(u64::to_string)
            .collect::<Vec<_>>()
            .join(", ")
    });
    lines.collect::<Vec<_>>().join(",\n        ")
}

pub fn export(analysis: &Analysis, format: ScheduleFormat) -> Result<Download> {
    let plan = analysis.used_dispatcher();
    let plan =
        plan.ok_or_else(|| Problem::invalid("masters", "the plan has no IP flows to schedule"))?;
    let tables = Tables {
        plan,
        schedules: &analysis.iph,
        holds: analysis.schedulable,
    };
    let (extension, media_type, bytes) = match format {
        ScheduleFormat::Json => {
            let document =
                json!({"schedulable": tables.holds, "dispatcher": plan, "iph": tables.schedules});
            (
                "json",
                "application/json",
                format!("{document:#}\n").into_bytes(),
            )
        }
        ScheduleFormat::Csv => ("csv", "text/csv; charset=utf-8", super::csv(rows(&tables))?),
        ScheduleFormat::C => (
            "h",
            "text/plain; charset=utf-8",
            (Header { tables }.render()? + "\n").into_bytes(),
        ),
        ScheduleFormat::St => (
            "st",
            "text/plain; charset=utf-8",
            (StructuredText { tables }.render()? + "\n").into_bytes(),
        ),
    };
    Ok(Download {
        file_name: format!("tokenplan_schedule.{extension}"),
        media_type,
        bytes,
    })
}

fn rows(tables: &Tables) -> Vec<Vec<String>> {
    let header = [
        "master",
        "flow",
        "period_cycles",
        "offset",
        "fragments",
        "fragment_ns",
        "slips",
        "iph_ns",
        "dispatcher_cycle_ns",
    ];
    let mut rows = vec![header.map(String::from).to_vec()];
    for (schedule, flow) in tables
        .schedules
        .iter()
        .flat_map(|schedule| schedule.flows.iter().map(move |flow| (schedule, flow)))
    {
        let slips: Vec<String> = flow.slips.iter().map(u64::to_string).collect();
        let [period, offset, fragments] =
            [flow.period_cycles, flow.offset, flow.fragments].map(|count| count.to_string());
        let [fragment, peak, cycle] = [flow.cycle_us, schedule.peak_us, tables.plan.cycle_us]
            .map(|time| time.nanos().to_string());
        rows.push(vec![
            schedule.address.to_string(),
            flow.name.clone(),
            period,
            offset,
            fragments,
            fragment,
            slips.join(" "),
            peak,
            cycle,
        ]);
    }
    rows
}
