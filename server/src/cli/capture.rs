//! Measures a recording of a bus, and compares it with a plan.

use super::io::Output;
use super::source;
use super::terminal::table;
use crate::figures::{Show, bit_rate, count};
use crate::formats::capture::{MAX_RECORDING_BYTES, Recording, lacks_baud, measure};
use crate::formats::import::Answers;
use crate::problem::{Problem, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use tokenplan_analysis::plan::Plan;
use tokenplan_analysis::recording::{Contradiction, Extreme, Measurement, contradictions};
use tokenplan_analysis::{Options, analyze};

const EXIT_CONTRADICTED: u8 = 1;

#[derive(clap::Args)]
pub struct Settings {
    /// A pcap, pcapng, Saleae or sigrok file; - for standard input
    file: PathBuf,
    /// The baud rate in bit/s, if the file does not tell it. Without it, the plan's is taken
    #[arg(long)]
    baud: Option<u32>,
    /// The plan to compare with: JSON or YAML, or whatever `import` takes
    #[arg(long)]
    plan: Option<PathBuf>,
    /// Print the result, or the problem, as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    output: Output,
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    measurement: Measurement,
    /// Absent without a plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    findings: Option<Vec<Contradiction>>,
}

pub fn run(settings: &Settings) -> Result<ExitCode> {
    let load = |path: &PathBuf| source::load(std::slice::from_ref(path), &Answers::default());
    let network = settings.plan.as_ref().map(load).transpose()?;
    let planned_baud = network
        .as_ref()
        .and_then(|network| Plan::of(network).bus.baud?.try_into().ok());
    let file = open(&settings.file)?;
    let measurement = match (
        recording(&file, settings.baud).and_then(measure),
        planned_baud,
    ) {
        (Err(problem), Some(baud)) if settings.baud.is_none() && lacks_baud(&problem) => {
            let mut measurement = measure(recording(&file, Some(baud))?)?;
            let note = "The file does not tell the baud rate, so the plan's is taken.";
            measurement.notes.push(note.into());
            measurement
        }
        (outcome, _) => outcome?,
    };
    let findings = network.map(|network| {
        let analysis = analyze(&network, &Options::default());
        contradictions(&measurement, &Plan::of(&network), &analysis)
    });
    let report = Report {
        measurement,
        findings,
    };
    settings
        .output
        .show(&report, settings.json, || report.text())?;
    Ok(match report.findings {
        Some(findings) if !findings.is_empty() => EXIT_CONTRADICTED.into(),
        _ => ExitCode::SUCCESS,
    })
}

/// Readers seek, so what comes through a pipe goes to a temporary file first.
pub fn open(path: &Path) -> Result<File> {
    let spool = |pipe: &mut dyn Read| {
        let mut file = tempfile::tempfile()?;
        std::io::copy(&mut pipe.take(MAX_RECORDING_BYTES + 1), &mut file).map(|_| file)
    };
    let file = if path == "-" {
        spool(&mut std::io::stdin())
    } else if path.is_file() {
        File::open(path)
    } else {
        File::open(path).and_then(|mut pipe| spool(&mut pipe))
    };
    file.map_err(|error| {
        Problem::malformed("", format!("Cannot read {}: {error}.", path.display()))
    })
}

/// The progress bar shows only on a terminal.
pub fn recording(file: &File, baud: Option<u32>) -> Result<Recording> {
    let unreadable = |error| Problem::malformed("", format!("Cannot read the recording: {error}."));
    let mut file = file.try_clone().map_err(unreadable)?;
    file.rewind().map_err(unreadable)?;
    let style = ProgressStyle::with_template("{wide_bar} {bytes} of {total_bytes}, {eta} left");
    let bar = ProgressBar::new(file.metadata().map_err(unreadable)?.len())
        .with_style(style.map_err(Problem::internal)?)
        .with_finish(ProgressFinish::AndClear);
    Recording::open(bar.wrap_read(file), baud)
}

fn time(extreme: Option<Extreme>) -> String {
    extreme.map(|extreme| extreme.time_us).up()
}

impl Report {
    fn text(&self) -> String {
        let measurement = &self.measurement;
        let mut text = self.findings.as_deref().map(verdict).unwrap_or_default();
        text += &format!(
            "{} in {} at {}, {} of them damaged.\n",
            count(measurement.frames, "frame"),
            measurement.duration_us,
            bit_rate(&measurement.baud),
            measurement.bad_frames
        );
        if let Some(Extreme { time_us, at_us }) = measurement.shortest_error_interval {
            text += &format!("The closest two damaged frames were {time_us} apart, at {at_us}.\n");
        }
        text += &(stations(measurement) + "\n");
        for note in &measurement.notes {
            text += &format!("{note}\n");
        }
        text + "A recording shows what did happen, never the worst case.\n"
    }
}

fn verdict(findings: &[Contradiction]) -> String {
    if findings.is_empty() {
        return "The bus keeps to the plan.\n\n".into();
    }
    let mut text = "The bus does NOT keep to the plan.\n\n".to_owned();
    for finding in findings {
        let moment = finding
            .at_us
            .map(|at| format!(" at {at}"))
            .unwrap_or_default();
        text += &format!("{}{moment}: {}\n", finding.code, finding.message);
        for edit in &finding.cure {
            text += &if edit.value.is_array() {
                format!("  Cure: amend {}; --json gives the rows.\n", edit.path)
            } else {
                format!("  Cure: set {} to {}.\n", edit.path, edit.value)
            };
        }
    }
    text + "\n"
}

fn stations(measurement: &Measurement) -> String {
    let masters = table(
        1,
        ["Master", "Rotations", "Mean", "Longest", "Longest idle"],
        measurement.masters.iter().map(|master| {
            [
                master.address.to_string(),
                master.rotations.to_string(),
                master.mean_rotation_us.up(),
                time(master.longest_rotation),
                time(master.longest_idle),
            ]
        }),
    );
    let slaves = table(
        1,
        [
            "Slave",
            "Master",
            "In",
            "Out",
            "Polls",
            "Retries",
            "Diagnoses",
            "Longest gap",
            "Longest reply",
            "Watchdog",
        ],
        measurement.slaves.iter().map(|slave| {
            [
                slave.address.to_string(),
                slave.master.to_string(),
                slave.input_bytes.to_string(),
                slave.output_bytes.to_string(),
                slave.polls.to_string(),
                slave.retries.to_string(),
                slave.diagnoses.to_string(),
                slave.longest_gap_us.up(),
                time(slave.longest_reply),
                match slave.watchdog_us {
                    Some(watchdog) if watchdog.nanos() == 0 => "off".to_owned(),
                    watchdog => watchdog.up(),
                },
            ]
        }),
    );
    masters + &slaves
}
