//! A plan as a file, in every form that can be imported again.

use super::Download;
use crate::formats::document;
use crate::formats::features::Features;
use crate::formats::lists::{LISTS, fields_of, settings};
use crate::formats::rows::rows;
use crate::problem::{Problem, Result};
use rust_xlsxwriter::{Workbook, XlsxError};
use serde::Deserialize;
use serde_json::{Value, json};
use tokenplan_analysis::plan::{Field, Kind, Place, Plan, as_text, look_up};

/// A format for a plan.
#[derive(Clone, Copy, Default, Deserialize, utoipa::ToSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum PlanFormat {
    #[default]
    Json,
    Yaml,
    Csv,
    Xlsx,
}

/// A list with its name; the first row is its header.
pub type List = (&'static str, Vec<Vec<Value>>);

/// Without the columns and lists of features that the plan does not use.
pub fn lists(plan: &Plan) -> Vec<List> {
    let stated = settings().into_iter().filter_map(|(path, _)| {
        Some(vec![
            path.as_str().into(),
            look_up(plan.document(), &path)?.clone(),
        ])
    });
    let mut lists = vec![(
        "settings",
        [vec!["setting".into(), "value".into()]]
            .into_iter()
            .chain(stated)
            .collect(),
    )];
    let features = Features::used_by(plan.document());
    for (list, is_owned) in LISTS {
        let fields: Vec<&Field> = fields_of(list)
            .iter()
            .filter(|field| features.shows(field) && !matches!(field.kind, Kind::Rows(_)))
            .collect();
        if fields.is_empty() {
            continue;
        }
        let mut table = vec![
            is_owned
                .then_some("master")
                .into_iter()
                .chain(fields.iter().map(|field| field.key))
                .map(Value::from)
                .collect(),
        ];
        let owners = if is_owned {
            let masters = plan.masters.iter();
            masters
                .map(|master| (Some(master.address), master.place))
                .collect()
        } else {
            vec![(None, Place::Plan)]
        };
        for (master, place) in owners {
            let stated = plan.written(place).map(|owner| rows(owner, list));
            table.extend(stated.unwrap_or_default().iter().map(|row| {
                let cells = fields.iter().map(|field| row[field.key].clone());
                master.map(Value::from).into_iter().chain(cells).collect()
            }));
        }
        lists.push((list, table));
    }
    lists
}

/// Text is written as text, which no spreadsheet takes for a formula.
fn workbook(lists: &[List]) -> std::result::Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    for (name, rows) in lists {
        let sheet = book
            .add_worksheet()
            .set_name(*name)?
            .set_freeze_panes(1, 0)?
            .set_row_format(0, &rust_xlsxwriter::Format::new().set_bold())?;
        for (row, cells) in (0..).zip(rows) {
            for (column, cell) in (0..).zip(cells).filter(|(_, cell)| !cell.is_null()) {
                match cell.as_f64() {
                    Some(number) => sheet.write_number(row, column, number)?,
                    None => sheet.write_string(row, column, as_text(cell))?,
                };
            }
        }
        sheet.autofit();
    }
    book.save_to_buffer()
}

pub fn export(plan: &Plan, format: PlanFormat, stem: &str) -> Result<Download> {
    let (extension, media_type, bytes) = match format {
        PlanFormat::Json => (
            "json",
            "application/json",
            format!("{:#}\n", plan.document()).into_bytes(),
        ),
        PlanFormat::Yaml => (
            "yaml",
            "application/yaml",
            document::to_yaml(plan.document())?.into_bytes(),
        ),
        PlanFormat::Csv => {
            let rows = lists(plan)
                .into_iter()
                .flat_map(|(_, rows)| rows.into_iter().chain([vec![Value::Null; 2]]));
            (
                "csv",
                "text/csv; charset=utf-8",
                super::csv(rows.map(|row| row.iter().map(as_text).collect()))?,
            )
        }
        PlanFormat::Xlsx => {
            let bytes = workbook(&lists(plan)).map_err(|error| {
                Problem::invalid(
                    "format",
                    format!("the plan does not fit in a workbook: {error}"),
                )
            })?;
            (
                "xlsx",
                "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
                bytes,
            )
        }
    };
    Ok(Download {
        file_name: format!("{stem}.{extension}"),
        media_type,
        bytes,
    })
}

/// Every column but those of the optional features, with a row or two to overwrite.
pub fn template(format: PlanFormat) -> Result<Download> {
    let plan = json!({"format": 1, "name": "My network", "bus": {"baud": 1_500_000}, "masters": [{
        "address": 2, "name": "PLC", "low_per_visit": 1,
        "slaves": [
            {"address": 3, "name": "Drive", "input_bytes": 12, "output_bytes": 12, "diagnosis_bytes": 16, "deadline": "12.5 ms", "watchdog": "100 ms"},
            {"address": 4, "name": "Remote IO", "input_bytes": 8, "output_bytes": 4, "diagnosis_bytes": 32, "watchdog": "100 ms"},
        ],
        "streams": [{"name": "Alarm", "priority": "high", "request_bytes": 4, "response_bytes": 32, "deadline": "50 ms"}],
        "flows": [{"name": "Camera", "bit_rate": 64_000}],
    }]});
    export(&Plan::from_stored(&plan)?, format, "tokenplan_template")
}
