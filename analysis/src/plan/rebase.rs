//! Moves a plan to another baud rate. The field table says what becomes of each value.

use super::duration::{Duration, Round};
use super::fields::{AtOtherRate, FIELDS, Field, Kind};
use super::{Change, Key, Path, Place, Plan, join};
use crate::model::{Line, Micros, Network, Ticks};
use crate::result::Edit;
use serde_json::Value;

/// The edits that set `baud`, with default bus parameters, and with limits that keep their length in time.
pub(crate) fn moved_to(network: &Network, baud: i64) -> Vec<Edit> {
    let edit = |(path, time): (Path, Option<Micros>)| {
        Edit::new(path, time.map(|time| format!("{} ns", time.nanos())))
    };
    let moves = rebased(&Plan::of(network)).into_iter().map(edit);
    [Change::Baud(baud).edit()]
        .into_iter()
        .chain(moves)
        .collect()
}

/// The fields that cannot go to another rate as they are, each with its length in time, or `None` if it is to be cleared.
pub(crate) fn rebased(plan: &Plan) -> Vec<(Path, Option<Micros>)> {
    let mut moves = Vec::new();
    if let Some(baud) = plan.bus.baud {
        let bit = Line::with_defaults(baud).bit;
        rebase(plan.document(), FIELDS, "", bit, &mut moves);
    }
    if plan.faults.is_some() {
        // The retry limit was then chosen for the noise, not for the rate.
        moves.retain(|&(path, _)| path != Place::Bus.field(Key::MaxRetries));
    }
    moves
}

fn rebase(
    object: &Value,
    fields: &[Field],
    path: &str,
    bit: Ticks,
    moves: &mut Vec<(Path, Option<Micros>)>,
) {
    for field in fields {
        let Some(value) = object.get(field.key) else {
            continue;
        };
        let path = join(path, field.key);
        let mut add = |time| moves.extend(path.parse().ok().map(|path| (path, time)));
        match (field.kind, field.at_other_rate) {
            (Kind::Section(fields), _) => rebase(value, fields, &path, bit, moves),
            (Kind::Rows(fields), _) => {
                for (index, row) in value.as_array().into_iter().flatten().enumerate() {
                    rebase(row, fields, &format!("{path}[{index}]"), bit, moves);
                }
            }
            (_, AtOtherRate::Reset) => add(None),
            (Kind::Duration | Kind::DurationOrOff, AtOtherRate::Kept) => {
                if let Some(time) = as_time(value, bit) {
                    add(Some(time));
                }
            }
            (_, AtOtherRate::Kept | AtOtherRate::Scaled) => {}
        }
    }
}

/// A duration in bit times, as a time.
fn as_time(value: &Value, bit: Ticks) -> Option<Micros> {
    let duration = Duration::parse(value.as_str()?).ok()?;
    (duration.in_bits).then(|| duration.ticks(bit, Round::Down).down())
}
