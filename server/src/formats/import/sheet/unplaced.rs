//! Columns that we cannot place, and what the user says that they are.

use super::grid::is_unreadable;
use super::header::is_owned;
use super::title::{ColumnTitle, is_size, squeeze, unit_of};
use crate::formats::import::clean_name;
use crate::formats::lists::{LISTS, fields_of};
use crate::problem::{Problem, Result};
use std::collections::HashMap;
use tokenplan_analysis::PlanError;
use tokenplan_analysis::plan::Kind;

const PREVIEW_CELLS: usize = 5;

/// By a column's title, a title that we know, or `skip`.
#[derive(Default)]
pub struct Choices(HashMap<String, String>);

impl Choices {
    pub const SKIP: &str = "skip";

    /// Reads `TITLE=MEANING`, several to a text if semicolons part them.
    pub fn parse(texts: &[String]) -> Result<Self> {
        let choice = |text: &str| {
            let (title, meaning) = text.rsplit_once('=').ok_or_else(|| {
                Problem::invalid("column", format!("write `{text}=FIELD` or `{text}=skip`"))
            })?;
            let meaning = meaning.trim().to_lowercase();
            let named = ColumnTitle::of(&meaning);
            let mut fields = LISTS.iter().flat_map(|(list, _)| fields_of(list));
            if meaning != Self::SKIP
                && !named.names_the_master()
                && !fields.any(|field| named.unit_as(field).is_some())
            {
                let message = format!(
                    "`{meaning}` is no field: write one such as `output_bytes`, `input words` or `deadline (ms)`, or `skip`"
                );
                return Err(Problem::invalid("column", message));
            }
            Ok((squeeze(title), meaning))
        };
        let choices = texts
            .iter()
            .flat_map(|text| text.split(';'))
            .filter(|text| !text.trim().is_empty());
        choices.map(choice).collect::<Result<_>>().map(Self)
    }

    pub fn about(&self, title: &str) -> Option<&str> {
        self.0.get(&squeeze(title)).map(String::as_str)
    }
}

/// A column to ask about.
pub struct Unplaced {
    pub title: String,
    /// Where its title is.
    pub place: String,
    /// Its first cells.
    pub preview: Vec<String>,
    /// Whether it could be a size or a time, so that leaving it out could change a verdict.
    pub could_matter: bool,
    list: &'static str,
    resembles: Option<&'static str>,
}

/// A number alone, or one with a unit anywhere in the text.
fn is_quantity(cell: &str) -> bool {
    let has_unit = |rest: &str| {
        let word = rest
            .trim_start_matches([' ', '\u{a0}'])
            .split(|c: char| !c.is_alphabetic())
            .next();
        word.is_some_and(|word| {
            unit_of(word).is_some()
                || ["DI", "DO", "DQ", "AI", "AO", "AQ", "W", "min"].contains(&word)
        })
    };
    cell.contains(|c: char| c.is_ascii_digit())
        && (!cell.contains(char::is_alphabetic)
            || cell.starts_with("0x")
            || cell
                .split(|c: char| c.is_ascii_digit())
                .skip(1)
                .any(has_unit))
}

impl Unplaced {
    pub(super) fn new(title: &str, place: String, list: &'static str, cells: &[&str]) -> Self {
        let named = ColumnTitle::of(title);
        let resembles = named
            .resembles(fields_of(list))
            .filter(|field| !matches!(field.kind, Kind::Text));
        let is_hinted = named.hints_at_a_quantity();
        let is_suspect = |cell: &&str| {
            is_quantity(cell)
                || is_unreadable(cell)
                || is_hinted && cell.contains(|c: char| c.is_ascii_digit())
        };
        Self {
            title: clean_name(title).unwrap_or_default(),
            place,
            preview: cells
                .iter()
                .take(PREVIEW_CELLS)
                .filter_map(|cell| clean_name(cell))
                .collect(),
            could_matter: resembles.is_some()
                || !named.is_a_remark() && cells.iter().any(is_suspect),
            list,
            resembles: resembles.map(|field| field.key),
        }
    }

    /// Names the column in a choice, free of the signs that part choices.
    pub fn key(&self) -> String {
        squeeze(&self.title)
    }

    /// What it could be, as titles that we know.
    pub fn meanings(&self) -> Vec<String> {
        let stated = ColumnTitle::of(&self.title).unit;
        let mut meanings = Vec::from_iter(is_owned(self.list).then(|| "Master".to_owned()));
        for field in fields_of(self.list) {
            match (field.kind, field.label.strip_suffix(" bytes")) {
                (Kind::Rows(_), _) => {}
                (Kind::Duration | Kind::DurationOrOff, _) if stated.is_none() => {
                    meanings.extend(
                        ["ms", "µs", "s", "tbit"].map(|unit| format!("{} ({unit})", field.label)),
                    );
                }
                (_, Some(name)) if is_size(field) && self.list != "flows" => {
                    meanings
                        .extend(["bytes", "words", "bits"].map(|unit| format!("{name} {unit}")));
                }
                _ => meanings.push(field.label.to_owned()),
            }
        }
        meanings
    }

    /// For callers that cannot be asked back.
    pub fn refusal(columns: &[Self]) -> Problem {
        let error = |column: &Self| {
            let (title, cells) = (&column.title, column.preview.join(", "));
            let doubt = column.resembles.map_or_else(
                || format!("the column `{title}` ({cells}) could be a size or a time."),
                |key| format!("unknown column `{title}`: did you mean `{key}`?"),
            );
            let title = title.replace([';', '=', '"'], " ");
            let advice = format!(
                "Say what it is with --column \"{title}=FIELD\", or leave it out with --column \"{title}=skip\" (in the API, the parameter `column`)"
            );
            PlanError::new(column.place.clone(), format!("{doubt} {advice}"))
        };
        columns.iter().map(error).collect::<Vec<_>>().into()
    }
}
