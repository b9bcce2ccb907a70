//! Carries a plan that is being edited over to the baud rate that its author has just chosen.

use crate::model::{Line, Micros, Ticks};
use crate::plan::{Key, Path, Place, Plan, as_text, rebased};
use crate::result::Edit;
use crate::rules::words::{bit_rate, count};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

/// The values of a plan that were given for its baud rate. An editor keeps them from one step to the next.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RateFigures {
    baud: i64,
    /// As they are written, by path.
    values: BTreeMap<String, String>,
}

/// What has to follow a new baud rate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RateChange {
    /// To be applied to the document that has the new rate.
    pub edits: Vec<Edit>,
    /// What they do, in a sentence.
    pub summary: String,
}

impl RateFigures {
    /// `None` if `document`, which need not be valid, has no rate or nothing that depends on it.
    pub fn of(document: &Value) -> Option<Self> {
        let plan = Plan::of_draft(document);
        let paths = moves(&plan).into_iter().map(|(path, _)| path);
        let values: BTreeMap<_, _> = paths
            .chain(own_delays(&plan).map(|delay| delay.path))
            .filter_map(|path| Some((path.to_string(), text_at(&plan, path)?)))
            .collect();
        let baud = plan.bus.baud.filter(|_| !values.is_empty())?;
        Some(Self { baud, values })
    }

    /// What must move if `document`, a later state with the same rows, has another rate.
    ///
    /// A value that has been changed since is taken to be meant for the new rate, and stays.
    pub fn moved(&self, document: &Value) -> Option<RateChange> {
        let baud = Edit::new(Place::Bus.field(Key::Baud), self.baud);
        let old = edited(document, [&baud])?;
        let is_untouched = |path: Path| {
            let before = self.values.get(&path.to_string());
            before.is_some() && before == text_at(&old, path).as_ref()
        };
        let mut moved = moves(&old);
        moved.retain(|&(path, _)| is_untouched(path));
        let new = edited(document, &edits(&moved))?;
        let (from, to) = (old.line()?, new.line()?);
        if from.baud == to.baud {
            return None;
        }
        // A station's own delay outlives the rate only if it marks a slow station at both.
        let delays = own_delays(&old).zip(own_delays(&new));
        let outdated = delays.filter(|(old, new)| {
            is_untouched(old.path) && (old.own <= old.usual || new.own < new.usual)
        });
        moved.extend(outdated.map(|(delay, _)| (delay.path, None)));
        (!moved.is_empty()).then(|| RateChange {
            edits: edits(&moved),
            summary: summary(&moved, &from, &to),
        })
    }
}

/// A field, and the time that it is rewritten as; `None` if it is cleared.
type Move = (Path, Option<Micros>);

/// The installed watchdog stays: it is a limit, and without it a plan could pass unchecked.
const OUTDATED_IN_INSTALLED: [Key; 2] = [Key::Ttr, Key::TypicalCycle];

fn moves(plan: &Plan) -> Vec<Move> {
    let outdated = OUTDATED_IN_INSTALLED.map(|key| Place::Installed.field(key));
    let mut moves = rebased(plan);
    moves.retain(|(path, _)| !outdated.contains(path));
    moves.extend(outdated.map(|path| (path, None)));
    moves
}

fn edits(moves: &[Move]) -> Vec<Edit> {
    let edit = |&(path, time): &Move| Edit::new(path, time.map(Micros::in_full));
    moves.iter().map(edit).collect()
}

fn edited<'a>(document: &Value, edits: impl IntoIterator<Item = &'a Edit>) -> Option<Plan> {
    let mut document = document.clone();
    for edit in edits {
        edit.apply(&mut document).ok()?;
    }
    Some(Plan::of_draft(&document))
}

fn text_at(plan: &Plan, path: Path) -> Option<String> {
    plan.written(path).filter(|it| !it.is_null()).map(as_text)
}

/// A master's idle time or a slave's max T_SDR, beside what would apply without it.
struct OwnDelay {
    path: Path,
    own: Option<Micros>,
    usual: Option<Micros>,
}

fn own_delays(plan: &Plan) -> impl Iterator<Item = OwnDelay> {
    let line = plan.line();
    let idle_time = line.as_ref().map(|line| line.idle_time.up());
    let masters = plan.masters.iter().map(move |master| OwnDelay {
        path: master.place.field(Key::IdleTime),
        own: master.idle_time,
        usual: idle_time,
    });
    let slaves = plan.slaves().map(move |slave| OwnDelay {
        path: slave.place.field(Key::MaxTsdr),
        own: slave.max_tsdr,
        usual: line.as_ref().map(|line| {
            let of_device = slave.max_tsdr_at(line.baud).map(|bits| line.bit * bits);
            of_device.unwrap_or(line.max_tsdr).up()
        }),
    });
    masters.chain(slaves)
}

/// A bus parameter that the rate gives a default: its name, value and unit.
fn parameter(line: &Line, path: Path) -> Option<(&'static str, i64, &'static str)> {
    let bits = |name, time: Ticks| Some((name, time.ceil_div(line.bit), " tbit"));
    match path.key.filter(|_| path.place == Place::Bus)? {
        Key::SlotTime => bits("the slot time", line.slot_time),
        Key::IdleTime => bits("the idle time", line.idle_time),
        Key::MinTsdr => bits("min T_SDR", line.min_tsdr),
        Key::MaxTsdr => bits("max T_SDR", line.max_tsdr),
        Key::SetupTime => bits("the setup time", line.setup_time),
        Key::QuietTime => bits("the quiet time", line.quiet_time),
        Key::MaxRetries => Some(("the retry limit", line.max_retries, "")),
        _ => None,
    }
}

fn summary(moves: &[Move], from: &Line, to: &Line) -> String {
    let (mut parameters, mut cleared) = (Vec::new(), Vec::new());
    let (mut masters, mut slaves, mut rewritten) = (0, 0, 0);
    for &(path, time) in moves {
        match (path.place, parameter(from, path).zip(parameter(to, path))) {
            _ if time.is_some() => rewritten += 1,
            (_, Some(((name, old, unit), (_, new, _)))) if old == new => {
                parameters.push(format!("{name} stays at {new}{unit}"));
            }
            (_, Some(((name, old, unit), (_, new, _)))) => {
                parameters.push(format!("{name} goes from {old} to {new}{unit}"));
            }
            (Place::Master(_), _) => masters += 1,
            (Place::Slave(..), _) => slaves += 1,
            _ => cleared.extend(path.label().map(|label| format!("“{label}”"))),
        }
    }
    let mut clauses = Vec::new();
    if !parameters.is_empty() {
        clauses.push(format!("by its defaults, {}", parameters.join(", ")));
    }
    if masters > 0 {
        let masters = count(masters, "master");
        clauses.push(format!("the idle time of {masters} is now the bus's"));
    }
    if slaves > 0 {
        clauses.push(format!(
            "max T_SDR of {} is now that of the GSD file for this rate, or else the bus's",
            count(slaves, "slave")
        ));
    }
    if !cleared.is_empty() {
        clauses.push(format!("cleared as outdated: {}", cleared.join(", ")));
    }
    if rewritten > 0 {
        let durations = count(rewritten, "duration");
        clauses.push(format!(
            "rewritten from bit times at the same length: {durations}"
        ));
    }
    format!(
        "The plan moves from {} to {}: {}.",
        bit_rate(from.baud),
        bit_rate(to.baud),
        clauses.join("; ")
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn at_rate(before: &Value, mut after: Value, baud: i64) -> Value {
        after["bus"]["baud"] = baud.into();
        let change = RateFigures::of(before).unwrap().moved(&after);
        for edit in change.into_iter().flat_map(|change| change.edits) {
            edit.apply(&mut after).unwrap();
        }
        after
    }

    #[test]
    fn only_a_slow_station_keeps_its_own_delay() {
        let by_rate = json!({"max_tsdr": "25 tbit", "baud_rates": [1_500_000, 12_000_000], "max_tsdr_by_rate": [25, 200]});
        let plan = json!({"bus": {"baud": 1_500_000}, "masters": [
            {"idle_time": "50 tbit", "slaves": [by_rate, {"max_tsdr": "200 tbit"}, {"max_tsdr": "300 us"}]},
            {"idle_time": "900 tbit"}]});
        let moved = at_rate(&plan, plan.clone(), 12_000_000);
        let by_rate = json!({"baud_rates": [1_500_000, 12_000_000], "max_tsdr_by_rate": [25, 200]});
        let expected =
            json!([{"slaves": [by_rate, {}, {"max_tsdr": "300 us"}]}, {"idle_time": "900 tbit"}]);
        assert_eq!(moved["masters"], expected);

        let fast = json!({"bus": {"baud": 12_000_000}, "masters": [{"slaves": [{"max_tsdr": "800 tbit"}]}]});
        let slowed = at_rate(&fast, fast.clone(), 500_000);
        assert_eq!(slowed["masters"], json!([{"slaves": [{}]}]));
    }

    #[test]
    fn limits_keep_their_length_and_retries_chosen_for_noise_stay() {
        let plan = json!({"bus": {"baud": 1_500_000, "max_retries": 3, "ttr": "9 ms"}, "faults": {"bit_error_interval": "1 s"},
            "installed": {"ttr": "9000 tbit", "watchdog": "30000 tbit"}});
        let expected = json!({"bus": {"baud": 500_000, "max_retries": 3}, "faults": {"bit_error_interval": "1 s"},
            "installed": {"watchdog": "20 ms"}});
        assert_eq!(at_rate(&plan, plan.clone(), 500_000), expected);
    }

    #[test]
    fn what_was_typed_meanwhile_stays_even_if_it_is_wrong() {
        let before = json!({"bus": {"baud": "1500000", "slot_time": "300 tbit", "max_tsdr": "150 tbit", "setup_time": "1 tbit"}});
        let mut after = json!({"bus": {"slot_time": "2000 tbit", "max_tsdr": "soon", "setup_time": "1 tbit", "ttr": "5 ms"}});
        let moved = at_rate(&before, after.clone(), 12_000_000);
        after["bus"]["baud"] = 12_000_000.into();
        after["bus"].as_object_mut().unwrap().remove("setup_time");
        assert_eq!(moved, after);
    }

    #[test]
    fn nothing_moves_without_two_different_rates() {
        let plan = json!({"bus": {"baud": 500_000, "slot_time": "300 tbit"}});
        let figures = RateFigures::of(&plan).unwrap();
        assert_eq!(figures.moved(&plan), None);
        assert_eq!(
            figures.moved(&json!({"bus": {"slot_time": "300 tbit"}})),
            None
        );
        assert_eq!(figures.moved(&json!([])), None);
        assert_eq!(RateFigures { baud: 0, ..figures }.moved(&plan), None);
    }
}
