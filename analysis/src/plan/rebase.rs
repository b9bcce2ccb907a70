//! Moves a plan to another baud rate. The field table says what becomes of each value.

use super::duration::{Duration, Round};
use super::fields::{AtOtherRate, FIELDS, Field, Kind};
use super::{Change, join};
use crate::model::{Network, Ticks};
use crate::result::Edit;
use serde_json::Value;

/// The edits that set `baud`, with default bus parameters, and with limits that keep their length in time.
pub(crate) fn moved_to(network: &Network, baud: i64) -> Vec<Edit> {
    let mut edits = vec![Change::Baud(baud).edit()];
    if let Some(line) = &network.bus.line {
        rebase(network.plan(), FIELDS, "", line.bit, &mut edits);
    }
    if network.faults.is_some() {
        // The retry limit was then chosen for the noise, not for the rate.
        edits.retain(|edit| edit.path != "bus.max_retries");
    }
    edits
}

fn rebase(object: &Value, fields: &[Field], path: &str, bit: Ticks, edits: &mut Vec<Edit>) {
    for field in fields {
        let Some(value) = object.get(field.key) else {
            continue;
        };
        let path = join(path, field.key);
        match (field.kind, field.at_other_rate) {
            (Kind::Section(fields), _) => rebase(value, fields, &path, bit, edits),
            (Kind::Rows(fields), _) => {
                for (index, row) in value.as_array().into_iter().flatten().enumerate() {
                    rebase(row, fields, &format!("{path}[{index}]"), bit, edits);
                }
            }
            (_, AtOtherRate::Reset) => edits.push(Edit::new(path, Value::Null)),
            (Kind::Duration | Kind::DurationOrOff, AtOtherRate::Kept) => {
                edits.extend(as_time(value, bit).map(|time| Edit::new(path, time)));
            }
            (_, AtOtherRate::Kept | AtOtherRate::Scaled) => {}
        }
    }
}

/// A duration in bit times, as a time.
fn as_time(value: &Value, bit: Ticks) -> Option<String> {
    let duration = Duration::parse(value.as_str()?)
        .ok()
        .filter(|duration| duration.in_bits)?;
    Some(format!(
        "{} ns",
        duration.ticks(bit, Round::Down).down().nanos()
    ))
}
