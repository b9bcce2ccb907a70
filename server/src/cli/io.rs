//! Files, standard input and standard output.

use crate::problem::{Problem, Result};
use serde::Serialize;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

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
    let mut out = std::io::stdout().lock();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Problem::malformed("", format!("Cannot print: {error}.")))
        }
        _ => Ok(()),
    }
}

/// A line on standard error. If that is closed, there is nowhere left to say so.
pub fn remark(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

fn json_text(value: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string_pretty(value).map_err(Problem::internal)? + "\n")
}

pub fn print_json(value: &impl Serialize) -> Result<()> {
    print(json_text(value)?)
}

// Older PowerShell re-encodes whatever `>` receives, which ruins a workbook.
#[derive(clap::Args)]
pub struct Output {
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Output {
    pub fn put(&self, bytes: impl AsRef<[u8]>) -> Result<()> {
        match &self.output {
            Some(path) if path.as_os_str() != "-" => write(path, bytes),
            _ => print(bytes),
        }
    }

    pub fn put_json(&self, value: &impl Serialize) -> Result<()> {
        self.put(json_text(value)?)
    }

    pub fn show(
        &self,
        value: &impl Serialize,
        json: bool,
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        if json {
            self.put_json(value)
        } else {
            self.put(text())
        }
    }
}
