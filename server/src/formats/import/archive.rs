//! Unpacks zip files within a budget.

use super::{MAX_FILE_BYTES, Upload};
use crate::problem::{Problem, Result};
use std::io::{Cursor, Read};

const MAX_ENTRIES: usize = 10_000;

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

pub fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::malformed(
        "",
        format!("This zip file is damaged or encrypted: {error}."),
    )
}

/// The files whose names are `wanted`. `budget` counts the bytes really unpacked, whatever the archive claims.
pub fn unpack(
    bytes: &[u8],
    budget: &mut usize,
    wanted: impl Fn(&str) -> bool,
) -> Result<Vec<Upload>> {
    let too_large = || Problem::too_large("Once unpacked, a file", MAX_FILE_BYTES);
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.len() > MAX_ENTRIES {
        return Err(Problem::malformed(
            "",
            format!("A zip file may hold at most {MAX_ENTRIES} files."),
        ));
    }
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        if entry.is_file() && wanted(&name) {
            if entry.size() > *budget as u64 {
                return Err(too_large());
            }
            let mut bytes = Vec::new();
            entry
                .take(*budget as u64 + 1)
                .read_to_end(&mut bytes)
                .map_err(damaged)?;
            *budget = budget.checked_sub(bytes.len()).ok_or_else(too_large)?;
            files.push(Upload { name, bytes });
        }
    }
    Ok(files)
}
