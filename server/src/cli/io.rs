//! Files, standard input and standard output.

use crate::common::problem::{Problem, Result};
use serde::Serialize;
use std::io::{Read, Write};
use std::path::Path;

/// Reads one byte past `limit` at most, so that the reader can refuse a longer file.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut take = |source: &mut dyn Read| source.take(limit as u64 + 1).read_to_end(&mut bytes);
    let outcome = if path == "-" {
        take(&mut std::io::stdin())
    } else {
        std::fs::File::open(path).and_then(|mut file| take(&mut file))
    };
    outcome.map_err(|error| {
        Problem::malformed("", format!("Cannot read {}: {error}.", path.display()))
    })?;
    Ok(bytes)
}

pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    std::fs::write(path, bytes).map_err(|error| {
        Problem::malformed("", format!("Cannot write {}: {error}.", path.display()))
    })
}

/// A reader that has gone away, such as `head`, is no error.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    match std::io::stdout().write_all(bytes.as_ref()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Problem::malformed("", format!("Cannot print: {error}.")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl Serialize) -> Result<()> {
    print(serde_json::to_string_pretty(value).map_err(Problem::internal)? + "\n")
}

pub fn show(value: &impl Serialize, json: bool, text: impl FnOnce() -> String) -> Result<()> {
    if json {
        print_json(value)
    } else {
        print(text())
    }
}
