//! The command line.

mod accounts;
mod capture;
mod database;
mod experiment;
mod files;
mod io;

mod serve;
mod source;
mod terminal;

use crate::formats::export::firmware;
use crate::problem::{Problem, Result};
use crate::report::Report;
use crate::report::rates::RateTable;
use crate::report::simulation::SimulationReport;
use crate::report::timeline::Timeline;
use crate::service::runs::{self, RunRequest};
use clap::{Parser, Subcommand};
use database::{Database, copy_database};
use io::{Output, print_json, remark};
use source::Source;
use std::path::PathBuf;
use std::process::ExitCode;
use tokenplan_analysis::plan::Plan;
use tokenplan_analysis::result::Outcome;
use tokenplan_analysis::{Options, analyze, compare_rates};

const EXIT_UNSCHEDULABLE: u8 = 1;
const EXIT_REFUSED: u8 = 2;

/// Plans PROFIBUS networks. Without a command, it runs the service.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    serve: serve::Settings,
}

#[derive(Subcommand)]
enum Command {
    /// Run the service
    Serve(serve::Settings),
    /// Print a plan's report. Exits 0 if it is schedulable, 1 if not, 2 if it is refused
    Analyze {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        output: Output,
        /// Print the result, or the problem, as JSON
        #[arg(long)]
        json: bool,
        /// Also search for the longest wait of each stream
        #[arg(long)]
        witness: bool,
        /// Exit 0 only if the verdict is green: 1 also if it is conditional, or a limit was not checked
        #[arg(long)]
        strict: bool,
    },
    /// Simulate a plan with random traffic, or find one stream's worst case
    Simulate {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        output: Output,
        /// Give the trace of this stream's longest wait
        #[arg(long, value_name = "ADDRESS:STREAM", conflicts_with_all = ["duration", "load", "seed", "cycles", "visits"])]
        worst: Option<String>,
        /// Print the result, or the problem, as JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        run: RunRequest,
    },
    /// Print the schedule of a plan's IP flows, for firmware
    Schedule {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        output: Output,
        #[arg(long, default_value = "json")]
        format: firmware::ScheduleFormat,
    },
    /// Print the parameter sheet, and how the plan fares at every baud rate
    Parameters {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        output: Output,
    },
    /// Print the plan, as JSON, that STEP 7, AutomationML, CSV or xlsx files or a recording describe
    Import {
        /// Several files of one bus are merged
        #[arg(required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        answers: crate::formats::import::Answers,
        #[command(flatten)]
        output: Output,
    },
    /// Measure a recording of the bus. Exits 1 if it contradicts the plan, 2 if it is refused
    Capture(capture::Settings),
    /// Print the device of a GSD file as JSON, or a list for several files or a zip
    Gsd {
        #[arg(required = true)]
        files: Vec<PathBuf>,
        /// Also add them to the catalogue in this database
        #[arg(long, value_name = "DATABASE")]
        add_to: Option<PathBuf>,
        #[command(flatten)]
        output: Output,
    },
    /// Print a plan in another format
    Export {
        /// A plan in JSON or YAML, or whatever `import` takes; without it, a template to fill in
        files: Vec<PathBuf>,
        #[command(flatten)]
        answers: crate::formats::import::Answers,
        #[command(flatten)]
        output: Output,

        #[arg(long, default_value = "json")]
        format: crate::formats::export::plan::PlanFormat,
    },
    /// Repeat the 20-master experiment on the rotating ring, and write its charts
    Experiment(experiment::Settings),
    /// Manage accounts
    User {
        #[command(subcommand)]
        command: accounts::UserCommand,
        #[command(flatten)]
        database: Database,
    },
    /// Manage API tokens
    Token {
        #[command(subcommand)]
        command: accounts::TokenCommand,
        #[command(flatten)]
        database: Database,
    },
    /// Write a checked copy of the database, also while the service runs
    Backup {
        /// The file to write, which must not exist
        file: PathBuf,
        #[command(flatten)]
        database: Database,
    },
    /// Check a backup, and make the database from it. The old database must have been moved away
    Restore {
        file: PathBuf,
        #[command(flatten)]
        database: Database,
    },
    /// Print the description of the REST API
    Openapi {
        #[command(flatten)]
        output: Output,
    },
}

impl Command {
    fn prints_json(&self) -> bool {
        matches!(
            self,
            Self::Analyze { json: true, .. }
                | Self::Simulate { json: true, .. }
                | Self::Capture(capture::Settings { json: true, .. })
        )
    }

    fn execute(self) -> Result<ExitCode> {
        match self {
            Self::Serve(settings) => serve::run(settings)?,
            Self::Analyze {
                source,
                output,
                json,
                witness,
                strict,
            } => {
                let network = source.load()?;
                let mut options = Options::default();
                options.witnesses = witness;
                let analysis = analyze(&network, &options);
                if json {
                    output.put_json(&analysis)?;
                } else {
                    let report = Report::of(&Plan::of(&network), &analysis, None)?;
                    output.put(terminal::report(network.name(), &report))?;
                }
                let passes = if strict {
                    analysis.outcome == Outcome::Holds
                } else {
                    analysis.schedulable
                };
                return Ok(if passes {
                    ExitCode::SUCCESS
                } else {
                    EXIT_UNSCHEDULABLE.into()
                });
            }
            Self::Simulate {
                source,
                output,
                worst,
                json,
                run,
            } => {
                let network = source.load()?;
                let analysis = analyze(&network, &Options::default());
                if let Some(stream) = worst {
                    let trace = runs::witness(&network, &analysis, &stream, run.conditions())?;
                    output.show(&trace, json, || {
                        terminal::timeline(&Timeline::of(trace.clone(), &analysis))
                    })?;
                } else {
                    let simulation = run.simulate(&network, &analysis)?;
                    output.show(&simulation, json, || {
                        terminal::simulation(&SimulationReport::of(&simulation, &analysis))
                    })?;
                }
            }
            Self::Schedule {
                source,
                output,
                format,
            } => {
                let network = source.load()?;
                output.put(
                    firmware::export(&analyze(&network, &Options::default()), format)?.bytes,
                )?;
            }
            Self::Parameters { source, output } => {
                let (network, options) = (source.load()?, Options::default());
                let analysis = analyze(&network, &options);
                let report = Report::of(&Plan::of(&network), &analysis, None)?;
                if report.sheet.is_none() {
                    return Err(Problem::invalid(
                        "bus.baud",
                        "is needed for a parameter sheet",
                    ));
                }
                let rates = RateTable::of(&analysis, &compare_rates(&network, &options));
                output.put(terminal::parameters(&report, rates))?;
            }
            Self::Import {
                files,
                answers,
                output,
            } => output.put_json(
                files::imported(&files::uploads(&files, files::open_project)?, &answers)?.plan(),
            )?,
            Self::Gsd {
                files,
                add_to,
                output,
            } => files::gsd(&files, add_to.as_deref(), &output)?,
            Self::Export {
                files,
                answers,
                format,
                output,
            } => files::export(&files, &answers, format, &output)?,
            Self::Capture(settings) => return capture::run(&settings),
            Self::Experiment(settings) => experiment::run(&settings)?,
            Self::User { command, database } => accounts::user(&database, command)?,
            Self::Token { command, database } => accounts::token(&database, command)?,
            Self::Backup { file, database } => copy_database(&database.data, &file)?,
            Self::Restore { file, database } => copy_database(&file, &database.data)?,
            Self::Openapi { output } => output.put(crate::web::api::specification())?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let command = arguments.command.unwrap_or(Command::Serve(arguments.serve));
    let prints_json = command.prints_json();
    command.execute().unwrap_or_else(|problem| {
        if !prints_json || print_json(&problem).is_err() {
            remark(format_args!("error: {problem}"));
        }
        EXIT_REFUSED.into()
    })
}
