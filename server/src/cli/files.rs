//! Commands that read or write engineering files.

use super::database::with_app;
use super::io::{Output, read, remark};
use crate::common::problem::Result;

use crate::formats::export::plan;
use crate::formats::import::{self, Answers, MAX_FILE_BYTES, Upload, gsd};
use std::path::{Path, PathBuf};
use tokenplan_analysis::Network;

pub fn uploads(paths: &[PathBuf]) -> Result<Vec<Upload>> {
    let upload = |path: &PathBuf| {
        let name = path
            .file_name()
            .filter(|&name| name != "-")
            .map_or("Imported".into(), |name| {
                name.to_string_lossy().into_owned()
            });
        Ok(Upload {
            name,
            bytes: read(path, MAX_FILE_BYTES)?,
        })
    };
    paths.iter().map(upload).collect()
}

/// Notes go to standard error.
pub fn imported(files: &[Upload], answers: &Answers) -> Result<Network> {
    let (network, notes) = import::plan(files, answers).map_err(|mut problem| {
        if problem.further_errors().is_empty()
            && ["subnet:", "baud:", "master:"]
                .iter()
                .any(|flag| problem.detail.starts_with(flag))
        {
            (problem.detail, problem.errors) = (format!("--{}", problem.detail), Vec::new());
        }
        problem
    })?;
    notes
        .iter()
        .for_each(|note| remark(format_args!("note: {note}")));
    Ok(network)
}

/// One device as an object, several as a list.
pub fn gsd(paths: &[PathBuf], database: Option<&Path>, output: &Output) -> Result<()> {
    let files = uploads(paths)?;
    let is_single = matches!(&files[..], [only] if !only.bytes.starts_with(b"PK"));
    let devices = gsd::read_all(files)?;
    if let Some(database) = database {
        with_app(database, async |app| app.catalogue.add(&devices).await)?;
    }
    let devices: Vec<&gsd::Device> = devices.iter().map(|(_, device)| device).collect();
    if is_single {
        output.put_json(&devices[0])
    } else {
        output.put_json(&devices)
    }
}

pub fn export(
    paths: &[PathBuf],
    answers: &Answers,
    format: plan::PlanFormat,
    output: &Output,
) -> Result<()> {
    let file = match paths {
        [] => plan::template(format)?,
        _ => plan::export(super::source::load(paths, answers)?.plan(), format, "")?,
    };
    output.put(file.bytes)
}
