//! What a workbook's XML says and its reader does not pass on: hidden rows and columns, and stale formulas.

use super::grid::{Row, letters};
use crate::formats::import::Upload;
use quick_xml::events::Event;
use std::collections::HashMap;

const MAX_NAMED: usize = 20;

/// Calls `visit` with the name and attributes of each element that is `wanted`.
fn scan(
    parts: &[Upload],
    path: &str,
    wanted: &[&str],
    mut visit: impl FnMut(&str, HashMap<String, String>),
) {
    let Some(part) = parts
        .iter()
        .find(|part| part.name.eq_ignore_ascii_case(path))
    else {
        return;
    };
    let mut reader = quick_xml::Reader::from_reader(&part.bytes[..]);
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag))
                if wanted.contains(&tag.local_name().as_ref()) =>
            {
                let mut attributes = tag.attributes();
                let attributes =
                    attributes
                        .with_checks(false)
                        .map_while(Result::ok)
                        .map(|attribute| {
                            let value =
                                quick_xml::escape::unescape(&attribute.value).unwrap_or_default();
                            (
                                attribute.key.local_name().as_ref().to_owned(),
                                value.into_owned(),
                            )
                        });
                visit(tag.local_name().as_ref(), attributes.collect());
            }
            // Damage is for the reader of the cells to report.
            Ok(Event::Eof) | Err(_) => return,
            Ok(_) => {}
        }
    }
}

fn is_set(attributes: &HashMap<String, String>, key: &str) -> bool {
    attributes
        .get(key)
        .is_some_and(|value| value == "1" || value == "true")
}

/// Programs that write formulas without working them out ask for this, and store 0 or nothing.
pub fn awaits_calculation(parts: &[Upload]) -> bool {
    let mut awaits = false;
    scan(parts, "xl/workbook.xml", &["calcPr"], |_, found| {
        awaits |= is_set(&found, "fullCalcOnLoad")
    });
    awaits
}

/// Each sheet's part, by the sheet's name.
pub fn sheet_paths(parts: &[Upload]) -> HashMap<String, String> {
    let (mut targets, mut paths) = (HashMap::new(), HashMap::new());
    scan(
        parts,
        "xl/_rels/workbook.xml.rels",
        &["Relationship"],
        |_, mut found| {
            targets.extend(found.remove("Id").zip(found.remove("Target")));
        },
    );
    scan(parts, "xl/workbook.xml", &["sheet"], |_, mut found| {
        let target = found.get("id").and_then(|id| targets.remove(id));
        let path = target.map(|target| {
            format!(
                "xl/{}",
                target.trim_start_matches('/').trim_start_matches("xl/")
            )
        });
        paths.extend(found.remove("name").zip(path));
    });
    paths
}

/// Names the hidden rows and columns that have something in them.
pub fn notes(parts: &[Upload], path: &str, sheet: &str, rows: &[Row]) -> Vec<String> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let (mut hidden_rows, mut hidden_columns, mut number) = (Vec::new(), vec![false; width], 0_u64);
    scan(parts, path, &["row", "col"], |element, found| {
        let figure = |key: &str| found.get(key)?.parse::<u32>().ok();
        if element == "row" {
            number = figure("r").map_or(number + 1, u64::from);
            if is_set(&found, "hidden")
                && rows.binary_search_by_key(&number, |row| row.number).is_ok()
            {
                hidden_rows.push(number.to_string());
            }
        } else if is_set(&found, "hidden") {
            let [first, last] = ["min", "max"].map(|key| figure(key).unwrap_or(0) as usize);
            hidden_columns
                .iter_mut()
                .take(last)
                .skip(first.saturating_sub(1))
                .for_each(|hidden| *hidden = true);
        }
    });
    let hidden_columns = (0..width)
        .filter(|&at| hidden_columns[at])
        .map(letters)
        .collect();
    let note = |(what, mut names): (&str, Vec<String>)| {
        if names.len() > MAX_NAMED {
            let more = names.split_off(MAX_NAMED).len();
            names.push(format!("and {more} more"));
        }
        (!names.is_empty()).then(|| {
            format!(
                "The sheet “{sheet}” has hidden {what}, which were read like the others: {}.",
                names.join(", ")
            )
        })
    };
    [("rows", hidden_rows), ("columns", hidden_columns)]
        .into_iter()
        .filter_map(note)
        .collect()
}
