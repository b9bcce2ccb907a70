//! Reads cells as people fill them in.

use super::grid::is_unreadable;
use super::title::{is_size, unit_of};
use serde_json::Value;
use tokenplan_analysis::plan::from_text;
use tokenplan_analysis::plan::{Field, Kind};

/// What a cell says, as a plan would. Whatever is not understood is passed on for validation to refuse.
pub fn cell(
    text: &str,
    field: &Field,
    column_unit: Option<&str>,
    point_may_group: bool,
) -> Result<Value, String> {
    if is_unreadable(text) {
        return Err(format!("holds {}", text.trim_matches(['(', ')'])));
    }
    let kind = field.kind;
    // Spreadsheets save a number in a narrow or scientific column as `1.25E+03`.
    if matches!(
        kind,
        Kind::Duration | Kind::DurationOrOff | Kind::Integer(..) | Kind::Decimal(..)
    ) && text.contains(['e', 'E'])
        && let Ok(number @ 0.0..1e15) = text.replace(',', ".").parse::<f64>()
    {
        return cell(&number.to_string(), field, column_unit, false);
    }
    let is_numeric = |c: char| c.is_ascii_digit() || ".,'’ \u{a0}\u{202f}".contains(c);
    let (number, suffix) = text.split_at(text.find(|c| !is_numeric(c)).unwrap_or(text.len()));
    let (number, suffix) = (number.trim(), suffix.trim());
    let unit = if suffix.is_empty() {
        column_unit.unwrap_or_default().to_owned()
    } else {
        unit_of(suffix).map_or_else(|| suffix.to_lowercase(), str::to_owned)
    };
    match kind {
        Kind::Duration | Kind::DurationOrOff if !number.is_empty() && !unit.is_empty() => {
            let plain = plain_number(number, point_may_group)?;
            let unit = if unit == "bits" { "tbit" } else { &unit };
            Ok(
                if !suffix.eq_ignore_ascii_case(unit) || plain != number.replace(',', ".") {
                    format!("{plain} {unit}")
                } else {
                    text.to_owned()
                }
                .into(),
            )
        }
        Kind::Integer(..) if !number.is_empty() => {
            let scale = match (unit.as_str(), is_size(field)) {
                ("", _) | ("bytes" | "bits", true) | ("m" | "bit/s" | "bits", false) => 1.0,
                ("words", true) => 2.0,
                ("kbit/s" | "km", false) => 1e3,
                ("mbit/s", false) => 1e6,
                _ if suffix.is_empty() => {
                    return Err(format!("`{}` is not measured in {unit}", field.key));
                }
                _ => return Ok(text.into()),
            };
            // A frame carries whole bytes.
            let whole = |number: f64| {
                if unit == "bits" && is_size(field) {
                    (number / 8.0).ceil()
                } else {
                    number.round()
                }
            };
            let scaled = plain_number(number, point_may_group)?
                .parse::<f64>()
                .ok()
                .map(|number| number * scale);
            match scaled.filter(|number| (number - number.round()).abs() < 1e-6) {
                Some(number) => Ok((whole(number) as i64).into()),
                None => Err(format!("`{text}` must be a whole number")),
            }
        }
        Kind::Decimal(..) if !number.is_empty() => {
            // The label ends in the one unit that the field takes.
            let own_unit = field.label.rsplit(", ").next().unwrap_or_default();
            if !unit.is_empty() && unit != own_unit.to_lowercase() {
                return Err(format!(
                    "`{}` is measured in {own_unit}, not {unit}",
                    field.key
                ));
            }
            Ok(plain_number(number, point_may_group)?.into())
        }
        // `+8` would pass validation as 8 bytes, whatever the column's unit.
        Kind::Integer(..) if text.starts_with('+') => cell(
            text.trim_start_matches(['+', ' ']),
            field,
            column_unit,
            point_may_group,
        ),
        Kind::DurationOrOff if text.eq_ignore_ascii_case("aus") => Ok("off".into()),
        // People wrap long names within a cell.
        _ => Ok(from_text(
            &text.replace("\r\n", " ").replace(['\n', '\t'], " "),
            kind,
        )),
    }
}

/// Without grouping, and with a decimal point.
fn plain_number(number: &str, point_may_group: bool) -> Result<String, String> {
    let groups: Vec<&str> = number.split(|c: char| !c.is_ascii_digit()).collect();
    let marks: Vec<char> = number.chars().filter(|c| !c.is_ascii_digit()).collect();
    let is_grouped = |groups: &[&str]| {
        (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
    };
    let last = groups.len() - 1;
    match marks[..] {
        [] => Ok(number.to_owned()),
        [mark @ ('.' | ',')] if is_grouped(&groups) && (mark == ',' || point_may_group) => {
            let (whole, rest) = (groups[0], groups[1]);
            Err(format!(
                "`{number}` could mean {whole}{rest} or a little over {whole}: write it without a separator, or with one decimal more"
            ))
        }
        ['.' | ','] => Ok(groups.join(".")),
        [first, ..] if marks.iter().all(|&mark| mark == first) && is_grouped(&groups) => {
            Ok(groups.concat())
        }
        [first, .., '.' | ',']
            if marks[..last - 1].iter().all(|&mark| mark == first)
                && marks[last - 1] != first
                && is_grouped(&groups[..last]) =>
        {
            Ok(format!("{}.{}", groups[..last].concat(), groups[last]))
        }
        _ => Err(format!("`{number}` is not a number")),
    }
}
