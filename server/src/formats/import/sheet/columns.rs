//! Matches a header row to a plan's fields, and reads cells as people fill them in.

use crate::formats::typed;
use serde_json::Value;
use tokenplan_analysis::plan::{Field, Kind};

const UNITS: [&str; 16] = [
    "ms", "us", "µs", "μs", "ns", "s", "tbit", "bit/s", "kbit/s", "mbit/s", "bps", "kbps", "mbps",
    "bytes", "b", "m",
];
const ALIASES: [(&str, &[&str]); 8] = [
    (
        "address",
        &[
            "addr",
            "station",
            "stationaddress",
            "slaveaddress",
            "dpaddress",
        ],
    ),
    ("name", &["slavename", "streamname", "flowname"]),
    ("input_bytes", &["input", "inputs", "in", "inbytes"]),
    ("output_bytes", &["output", "outputs", "out", "outbytes"]),
    ("request_bytes", &["request"]),
    ("response_bytes", &["response"]),
    ("cycle", &["cycletime"]),
    ("priority", &["prio"]),
];

/// A header cell: its name in lower case without punctuation, and the unit that it states.
pub struct ColumnTitle {
    whole: String,
    pub name: String,
    pub unit: Option<&'static str>,
}

fn squeeze(text: &str) -> String {
    text.chars()
        .take(100)
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

impl ColumnTitle {
    /// Understands `Deadline (ms)`, `deadline_ms`, `Deadline [ms]`, `Deadline, ms`, `Deadline / ms` and `Deadline in ms`.
    pub fn of(text: &str) -> Self {
        let lower = text.to_lowercase();
        let open = lower.trim_end_matches([')', ']', ' ']);
        let split = |&unit: &&'static str| {
            Some((
                open.strip_suffix(unit)
                    .filter(|name| name.ends_with([' ', '(', '[', ',', '_', '/']))?,
                unit,
            ))
        };
        match UNITS
            .iter()
            .filter_map(split)
            .max_by_key(|(_, unit)| unit.len())
        {
            Some((name, unit)) => Self {
                whole: squeeze(&lower),
                name: squeeze(name.strip_suffix(" in ").unwrap_or(name)),
                unit: Some(unit),
            },
            None => Self {
                whole: squeeze(&lower),
                name: squeeze(&lower),
                unit: None,
            },
        }
    }

    pub fn names(&self, field: &Field) -> bool {
        let aliases = ALIASES
            .iter()
            .filter(|(key, _)| *key == field.key)
            .flat_map(|(_, aliases)| aliases.iter().map(|&alias| alias.to_owned()));
        let mut names = [squeeze(field.key), Self::of(field.label).name]
            .into_iter()
            .chain(aliases);
        !matches!(field.kind, Kind::Rows(_) | Kind::Section(_))
            && names.any(|name| name == self.name || name == self.whole)
    }

    /// The field that this is probably a misspelling of.
    pub fn resembles(&self, fields: &'static [Field]) -> Option<&'static Field> {
        fields.iter().find(|field| {
            let key = squeeze(field.key);
            strsim::normalized_damerau_levenshtein(&key, &self.name) >= 0.74
                || key.len() >= 8 && self.name.contains(&key)
        })
    }
}

/// What a cell says, as a plan would. Whatever is not understood is passed on for validation to refuse.
pub fn cell(
    text: &str,
    kind: Kind,
    unit: Option<&str>,
    point_may_group: bool,
) -> Result<Value, String> {
    let is_numeric = |c: char| c.is_ascii_digit() || ".,'’ \u{a0}\u{202f}".contains(c);
    let (number, suffix) = text.split_at(text.find(|c| !is_numeric(c)).unwrap_or(text.len()));
    let (number, suffix) = (number.trim(), suffix.trim());
    let unit = if suffix.is_empty() {
        unit.unwrap_or_default().to_owned()
    } else {
        suffix.to_lowercase()
    };
    match kind {
        Kind::Duration | Kind::DurationOrOff if !number.is_empty() && !unit.is_empty() => {
            let plain = plain_number(number, point_may_group)?;
            Ok(if suffix.is_empty() || plain != number.replace(',', ".") {
                format!("{plain} {unit}")
            } else {
                text.to_owned()
            }
            .into())
        }
        Kind::Integer(..) if !number.is_empty() => {
            let scale = match unit.as_str() {
                "" | "b" | "byte" | "bytes" | "m" | "bit/s" | "bps" => 1.0,
                "kbit/s" | "kbps" | "km" => 1e3,
                "mbit/s" | "mbps" => 1e6,
                _ => return Ok(text.into()),
            };
            let scaled = plain_number(number, point_may_group)?
                .parse::<f64>()
                .ok()
                .map(|number| number * scale);
            Ok(scaled
                .filter(|number| (number - number.round()).abs() < 1e-6)
                .map_or(text.into(), |number| (number.round() as i64).into()))
        }
        // People wrap long names within a cell.
        _ => Ok(typed::from_text(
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
