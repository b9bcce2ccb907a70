//! Commands that read or write engineering files.

use super::capture;
use super::database::with_app;
use super::io::{Output, read, remark};
use crate::formats::capture::is_recording;
use crate::formats::export::plan;
use crate::formats::import::{self, Answers, MAX_ARCHIVE_BYTES, MAX_FILE_BYTES, Upload, gsd};
use crate::problem::{Problem, Result};
use std::io::Read;
use std::path::{Path, PathBuf};
use tokenplan_analysis::Network;
use tokenplan_analysis::plan::Plan;

/// Enough of a file to tell its kind.
const TELLING_BYTES: usize = 1 << 20;

pub fn uploads(
    paths: &[PathBuf],
    open: fn(String, &Path) -> Result<Upload>,
) -> Result<Vec<Upload>> {
    let upload = |path: &PathBuf| {
        let name = path
            .file_name()
            .filter(|&name| name != "-")
            .map_or("Imported".into(), |name| {
                name.to_string_lossy().into_owned()
            });
        open(name, path)
    };
    paths.iter().map(upload).collect()
}

fn open_file(name: String, path: &Path) -> Result<Upload> {
    read(path, MAX_FILE_BYTES).map(|bytes| Upload { name, bytes })
}

/// A STEP 7 project may be a folder, or an archive too large to hold in memory, as may a recording.
pub fn open_project(name: String, path: &Path) -> Result<Upload> {
    if path.is_dir() {
        return Upload::of_folder(name, path);
    }
    let is_large = path
        .metadata()
        .is_ok_and(|file| file.len() > MAX_FILE_BYTES as u64);
    if is_large && is_recording(&read(path, TELLING_BYTES)?) {
        let file = capture::open(path)?;
        return Upload::of_large_recording(name, |baud| capture::recording(&file, baud));
    }
    let bytes = read(path, MAX_FILE_BYTES)?;
    if bytes.len() <= MAX_FILE_BYTES || !import::is_zip(&bytes) {
        return Ok(Upload { name, bytes });
    }
    let unreadable = |error| Problem::malformed("", format!("Cannot read {name}: {error}."));
    let archive = if path == "-" {
        let rest = std::io::stdin().take(MAX_ARCHIVE_BYTES as u64);
        tempfile::tempfile()
            .and_then(|mut spool| std::io::copy(&mut bytes.chain(rest), &mut spool).map(|_| spool))
    } else {
        std::fs::File::open(path)
    };
    drop(bytes);
    let archive = archive.map_err(unreadable)?;
    if archive.metadata().map_err(unreadable)?.len() > MAX_ARCHIVE_BYTES as u64 {
        return Err(Problem::too_large("An archive", MAX_ARCHIVE_BYTES));
    }
    Upload::of_large_archive(name, archive)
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
    let files = uploads(paths, open_file)?;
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
        _ => plan::export(&Plan::of(&super::source::load(paths, answers)?), format, "")?,
    };
    output.put(file.bytes)
}
