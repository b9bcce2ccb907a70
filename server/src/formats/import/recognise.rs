//! Tells a plan in JSON or YAML from a file that must be imported.

use super::{Upload, gsd, recording};
use crate::formats::text;

/// True also of a broken plan, and of a file that is of no kind at all.
pub fn is_meant_as_plan(file: &Upload) -> bool {
    if recording::is_one(&file.bytes) {
        return false;
    }
    let Ok(text) = text::decode(&file.bytes) else {
        let name = file.name.to_ascii_lowercase();
        return !file.bytes.starts_with(b"PK") && !name.ends_with(".csv");
    };
    let has_line = |starts: &[&str]| {
        text.lines()
            .any(|line| starts.iter().any(|start| line.starts_with(start)))
    };
    if text.trim_start().starts_with(['{', '[']) || has_line(&["masters:", "format:"]) {
        return true;
    }
    let is_export = text.trim_start().starts_with('<')
        || has_line(&["FILEVERSION", "STATION ", "SUBNET "])
        || gsd::has_marker(&text);
    !is_export && !is_list(&file.name, &text)
}

fn is_list(name: &str, text: &str) -> bool {
    let extension = name.rsplit('.').next().unwrap_or_default();
    match extension.to_ascii_lowercase().as_str() {
        "json" | "yaml" | "yml" => false,
        "csv" | "tsv" => true,
        _ => {
            let lines = || {
                text.lines()
                    .map(str::trim)
                    .filter(|line| !line.is_empty() && !line.starts_with('#'))
            };
            let is_row = |line: &&str| {
                line.split_once([',', ';', '\t'])
                    .is_some_and(|(first, _)| !first.contains(':') && !first.starts_with("- "))
            };
            let rows = lines().filter(is_row).count();
            rows > 1 && rows * 2 > lines().count()
        }
    }
}
