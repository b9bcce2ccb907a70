//! Plans from the files that engineers already have.

mod aml;
mod archive;
mod choice;
mod devices;
pub mod gsd;
mod healthy;
mod merge;
mod recognise;
mod recording;
pub mod sheet;
mod stations;
mod step7;
mod step7_project;
mod upload;

pub use archive::is_zip;
pub use choice::Choice;
pub use devices::{Candidate, GsdName};
pub use healthy::{HEALTHY_BUS, healthy_faults};
pub use recognise::is_meant_as_plan;
pub use stations::clean_name;
pub use step7_project::MAX_ARCHIVE_BYTES;
pub use upload::{MAX_FILE_BYTES, Upload};

use crate::formats::{document, text};
use crate::problem::{Problem, Result};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;
use tokenplan_analysis::{Network, PlanError};
use upload::check_size;

const MAX_FILES: usize = 32;

/// One bus that a file describes.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Subnet {
    /// Empty for a file that has no subnets.
    pub name: String,
    pub plan: Value,
    /// What the user should know about how it was read.
    pub notes: Vec<String>,
    /// Where in a spreadsheet each row of the plan came from.
    pub places: BTreeMap<String, String>,
    /// Why there is no plan. The file's other buses can still be imported.
    #[serde(default)]
    pub refusal: Option<String>,
    /// A spreadsheet's cells, until the answers say what its columns are.
    #[serde(default)]
    pub book: Option<sheet::Book>,
    /// The GSD file that an export names for the slave at each address.
    #[serde(default)]
    pub gsd_names: BTreeMap<u64, GsdName>,
    /// Whether `faults` is left out on purpose: by a whole plan, or for a bus that was seen to be noisy.
    #[serde(default)]
    pub settles_faults: bool,
}

/// What was read from each file, before any question is answered.
#[derive(Clone, Serialize, Deserialize)]
pub struct Reading(Vec<Vec<Subnet>>);

/// What the files may leave open.
#[derive(Clone, Default, Deserialize, utoipa::IntoParams, clap::Args)]
#[into_params(parameter_in = Query)]
pub struct Answers {
    /// The PROFIBUS subnet to take, if a file has several
    #[arg(long)]
    pub subnet: Option<String>,
    /// The baud rate in bit/s, if the files have none
    #[arg(long)]
    pub baud: Option<u32>,
    /// The master's address, if a list has no column for it
    #[arg(long)]
    pub master: Option<u8>,
    /// What a list's column is, such as "Tx=output words" or "Cost=skip". Semicolons part several
    #[arg(long, value_name = "TITLE=FIELD")]
    #[serde(default, deserialize_with = "sheet::one_text")]
    #[param(value_type = Option<String>)]
    pub column: Vec<String>,
    /// Whether to ask about every unknown column, and not only those that could change a verdict.
    #[arg(skip)]
    #[serde(skip)]
    pub can_be_asked: bool,
}

pub enum Question {
    Subnet(Vec<Choice>),
    Baud,
    Master,
    Columns(Vec<sheet::Unplaced>),
}

pub enum Progress {
    /// The plan may still be invalid.
    Plan(Box<Subnet>),
    Asks(Question),
}

impl Reading {
    pub fn of(files: &[Upload]) -> Result<Self> {
        Self::at_rate(files, None)
    }

    /// A recording is read best if its baud rate is known beforehand.
    fn at_rate(files: &[Upload], baud: Option<u32>) -> Result<Self> {
        if files.is_empty() || files.len() > MAX_FILES {
            return Err(Problem::malformed(
                "",
                format!("Choose from 1 to {MAX_FILES} files."),
            ));
        }
        files
            .iter()
            .map(|file| read(file, baud).map_err(|problem| file.blame(problem)))
            .collect::<Result<_>>()
            .map(Self)
    }

    pub fn answer(&self, answers: &Answers) -> Result<Progress> {
        let mut chosen = Vec::new();
        for subnets in &self.0 {
            let is_wanted = |subnet: &&Subnet| {
                subnet.name.is_empty()
                    || answers
                        .subnet
                        .as_ref()
                        .map_or(subnets.len() == 1, |name| *name == subnet.name)
            };
            match subnets.iter().find(is_wanted) {
                Some(subnet) => match sheet::resolve(&subnet.usable()?, answers)? {
                    Progress::Plan(subnet) => chosen.push(*subnet),
                    question => return Ok(question),
                },
                None => {
                    return Ok(Progress::Asks(Question::Subnet(
                        subnets.iter().map(Subnet::choice).collect(),
                    )));
                }
            }
        }
        let Some(mut merged) = merge::all(chosen, answers.master)? else {
            return Ok(Progress::Asks(Question::Master));
        };
        let stated = merged.plan["bus"]["baud"].as_u64();
        match answers.baud {
            Some(baud) if stated.is_some_and(|stated| stated != u64::from(baud)) => {
                return Err(Problem::invalid(
                    "baud",
                    format!(
                        "the file's bus parameters are for {} bit/s. Import it so, and then change the rate",
                        stated.unwrap_or(0)
                    ),
                ));
            }
            Some(baud) => merge::set(&mut merged.plan, "bus.baud", baud.into()),
            None if merged.plan["bus"]["baud"].is_null()
                && merged.plan["bus"]["ring_latency"].is_null() =>
            {
                return Ok(Progress::Asks(Question::Baud));
            }
            None => {}
        }
        Ok(Progress::Plan(Box::new(merged)))
    }

    /// The buses of a single file, if each that can be imported is a plan with no question left.
    pub fn whole_buses(&self) -> Option<&[Subnet]> {
        let [subnets] = &self.0[..] else { return None };
        let mut usable = subnets
            .iter()
            .filter(|subnet| subnet.refusal.is_none())
            .peekable();
        (usable.peek().is_some() && usable.all(|subnet| subnet.plan["bus"]["baud"].is_u64()))
            .then_some(subnets)
    }
}

impl Subnet {
    /// Errors name the row and column where there is one.
    pub fn validate(&self) -> Result<Network> {
        let locate = |error: PlanError| {
            let (row, key) = error.path.rsplit_once('.').unwrap_or_default();
            let place = self
                .places
                .get(&error.path)
                .cloned()
                .or_else(|| Some(format!("{}, column `{key}`", self.places.get(row)?)));
            PlanError::new(place.unwrap_or(error.path), error.message)
        };
        Ok(Network::from_plan(&self.plan)
            .map_err(|errors| errors.into_iter().map(locate).collect::<Vec<_>>())?)
    }
}

/// The import, for callers that cannot be asked back: a question is a refusal that says what to pass.
pub fn subnet(files: &[Upload], answers: &Answers) -> Result<Subnet> {
    match Reading::at_rate(files, answers.baud)?.answer(answers)? {
        Progress::Plan(subnet) => Ok(*subnet),
        Progress::Asks(Question::Subnet(choices)) => Err(Problem::invalid(
            "subnet",
            format!(
                "name one of the file's PROFIBUS subnets: {}",
                choices
                    .iter()
                    .map(Choice::to_string)
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
        )),
        Progress::Asks(Question::Columns(columns)) => Err(sheet::Unplaced::refusal(&columns)),
        Progress::Asks(Question::Baud) => Err(Problem::invalid(
            "baud",
            "the file has no baud rate: give it in bit/s, such as 1500000",
        )),
        Progress::Asks(Question::Master) => Err(Problem::invalid(
            "master",
            "the list has no master column: give the master's address",
        )),
    }
}

/// The same as a new plan with its notes, where there is no catalogue.
pub fn plan(files: &[Upload], answers: &Answers) -> Result<(Network, Vec<String>)> {
    let mut subnet = subnet(files, answers)?;
    subnet.assume_healthy_bus();
    Ok((subnet.validate()?, subnet.notes))
}

/// Tells the kind of a file by its content, since names are often wrong.
fn read(file: &Upload, baud: Option<u32>) -> Result<Vec<Subnet>> {
    check_size(&file.bytes)?;
    let mut subnets = if recording::is_one(&file.bytes) {
        vec![recording::read(&file.bytes, baud)?]
    } else if archive::is_zip(&file.bytes) {
        match step7_project::read(&file.bytes)? {
            Some(subnets) => subnets,
            None => vec![sheet::from_workbook(&file.bytes)?],
        }
    } else {
        let text = text::decode(&file.bytes)?;
        let has_line = |start: &str| text.lines().take(5_000).any(|line| line.starts_with(start));
        let is_yaml = || {
            text.lines()
                .any(|line| line.trim_start().starts_with("masters:"))
        };
        match text.trim_start() {
            "" => return Err(Problem::malformed("", "The file is empty.")),
            xml if xml.starts_with('<') => aml::read(xml)?,
            _ if has_line("FILEVERSION") || has_line("STATION ") || has_line("SUBNET ") => {
                step7::read(&text)?
            }
            other if gsd::has_marker(other) => {
                return Err(Problem::malformed(
                    "",
                    "This is a GSD file. It describes a device, not a network: add it to the devices.",
                ));
            }
            other if other.starts_with('{') || is_yaml() => vec![own_plan(&file.bytes)?],
            _ => vec![sheet::from_csv(&text, text::code_page_note(&file.bytes))?],
        }
    };
    for plan in subnets
        .iter_mut()
        .filter_map(|subnet| subnet.plan.as_object_mut())
    {
        if !plan.contains_key("name") {
            plan.shift_insert(
                0,
                "name".into(),
                clean_name(file.stem())
                    .unwrap_or_else(|| "Imported".into())
                    .into(),
            );
        }
        if !plan.contains_key("format") {
            plan.shift_insert(0, "format".into(), 1.into());
        }
    }
    Ok(subnets)
}

fn own_plan(bytes: &[u8]) -> Result<Subnet> {
    Ok(Subnet {
        plan: document::network(bytes)?.plan().clone(),
        settles_faults: true,
        ..Subnet::default()
    })
}

#[cfg(test)]
mod tests;
