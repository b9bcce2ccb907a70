//! Brings a project's plan up to date with a new import, and keeps what the files do not say.

use super::documents::{Change, changes};
use crate::plan::{Key, Place, Plan, as_text};
use serde::Serialize;
use serde_json::Value;

/// A project's plan with an import laid over it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Update {
    /// The plan to store.
    #[cfg_attr(feature = "schema", schema(value_type = Object))]
    pub plan: Value,
    /// How it differs from the project's.
    pub changes: Vec<Change>,
    /// The project's stations that the files do not have.
    pub absent: Vec<AbsentStation>,
    /// What to check before it is stored.
    pub notes: Vec<String>,
}

/// A station that was added by hand, or that the PLC's project no longer has. Nothing tells which.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "schema", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct AbsentStation {
    /// Its station address.
    pub address: u64,
    /// Such as `slave 5 “Drive”`.
    pub title: String,
    /// It is kept unless it was named for removal, since one station too many only lengthens the bounds.
    pub is_removed: bool,
}

/// A master or a slave of a plan.
#[derive(Clone, Copy)]
struct StationRow<'a> {
    address: u8,
    name: Option<&'a str>,
    device: Option<&'a str>,
    /// The address of a slave's master.
    master: Option<u8>,
    written: &'a Value,
}

impl StationRow<'_> {
    fn title(self) -> String {
        let kind = self.master.map_or("master", |_| "slave");
        let name = self.name.map(|name| format!(" “{name}”"));
        format!("{kind} {}{}", self.address, name.unwrap_or_default())
    }

    fn without_slaves(self) -> Value {
        without(self.written, &[Key::Slaves])
    }
}

fn written(plan: &Plan, place: Place) -> &Value {
    plan.written(place).unwrap_or(&Value::Null)
}

/// Each master, followed by its slaves.
fn stations(plan: &Plan) -> Vec<StationRow<'_>> {
    let mut stations = Vec::new();
    for master in &plan.masters {
        stations.push(StationRow {
            address: master.address,
            name: master.name.as_deref(),
            device: None,
            master: None,
            written: written(plan, master.place),
        });
        stations.extend(master.slaves.iter().map(|slave| StationRow {
            address: slave.address,
            name: slave.name.as_deref(),
            device: slave.device.as_deref(),
            master: Some(master.address),
            written: written(plan, slave.place),
        }));
    }
    stations
}

/// For each of `new`, its place in `old`. A name is trusted before an address, so a deadline follows a slave that moves.
fn matched(old: &[StationRow], new: &[StationRow]) -> Vec<Option<usize>> {
    let tests: [fn(&StationRow, &StationRow) -> bool; 2] = [
        |one, other| one.name.is_some() && one.name == other.name,
        |one, other| one.address == other.address,
    ];
    let mut places = vec![None; new.len()];
    for is_same in tests {
        for (at, station) in new.iter().enumerate() {
            let is_alike = |other: &StationRow| {
                is_same(station, other) && other.master.is_some() == station.master.is_some()
            };
            let is_unique = |stations: &[StationRow]| {
                stations.iter().filter(|other| is_alike(other)).count() == 1
            };
            if places[at].is_none() && is_unique(old) && is_unique(new) {
                places[at] = old
                    .iter()
                    .position(is_alike)
                    .filter(|&place| !places.contains(&Some(place)));
            }
        }
    }
    places
}

/// `old` with every value that `new` states. Rows of a table are matched by name.
fn overlaid(old: &Value, new: &Value) -> Value {
    let is_table = |rows: &[Value]| rows.iter().all(Value::is_object);
    match (old, new) {
        (_, Value::Null) => old.clone(),
        (Value::Object(fields), Value::Object(stated)) => {
            let mut fields = fields.clone();
            fields.extend(
                stated
                    .iter()
                    .map(|(key, value)| (key.clone(), overlaid(&old[key], value))),
            );
            fields.into()
        }
        (Value::Array(known), Value::Array(stated)) if is_table(known) && is_table(stated) => {
            let name = |row: &Value| as_text(&row[Key::Name.name()]);
            let mut table = known.clone();
            let places: std::collections::HashMap<String, usize> =
                known.iter().map(name).zip(0..).collect();
            for row in stated {
                match places.get(&name(row)) {
                    Some(&place) => table[place] = overlaid(&known[place], row),
                    None => table.push(row.clone()),
                }
            }
            table.into()
        }
        _ => new.clone(),
    }
}

fn without(object: &Value, keys: &[Key]) -> Value {
    let mut fields = object.as_object().cloned().unwrap_or_default();
    fields.retain(|name, _| keys.iter().all(|key| key.name() != name));
    fields.into()
}

fn add_slave(master: &mut Value, slave: Value) {
    match &mut master[Key::Slaves.name()] {
        Value::Array(slaves) => slaves.push(slave),
        none => *none = vec![slave].into(),
    }
}

/// Figures from a GSD file, which suit only the device that they were taken for.
const DEVICE_KEYS: [Key; 11] = [
    Key::DiagnosisBytes,
    Key::MaxTsdr,
    Key::MaxTsdrByRate,
    Key::MinInterval,
    Key::BaudRates,
    Key::TbaseDp,
    Key::TdpMin,
    Key::TdpMax,
    Key::TbaseIo,
    Key::TiMin,
    Key::ToMin,
];

fn kept_keys<'a>(
    old: &Value,
    new: &Value,
    keys: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let kept: Vec<&str> = keys
        .into_iter()
        .filter(|&key| !old[key].is_null() && new[key].is_null())
        .collect();
    (!kept.is_empty()).then(|| kept.join(", "))
}

fn other_device(old: StationRow, new: StationRow) -> Option<String> {
    let device = new.device.filter(|_| old.device != new.device)?;
    let kept = kept_keys(old.written, new.written, DEVICE_KEYS.map(Key::name))?;
    Some(format!(
        "The files call {} a “{device}”. Check that its {kept} still suit that device.",
        new.title()
    ))
}

fn other_rate(old: &Plan, new: &Plan) -> Option<String> {
    let baud = new.bus.baud.filter(|_| old.bus.baud != new.bus.baud)?;
    let (old, new) = (written(old, Place::Bus), written(new, Place::Bus));
    let kept = kept_keys(old, new, old.as_object()?.keys().map(String::as_str))?;
    Some(format!(
        "The bus now runs at {baud} bit/s. Check that its {kept} still suit that rate."
    ))
}

/// Only files that have the bus parameters would have named a constant cycle.
fn cycle_switched_off(old: &Plan, new: &Plan) -> Option<String> {
    let cycle = as_text(old.written(Place::Bus.field(Key::ConstantCycle))?);
    (new.bus.constant_cycle.is_none() && new.bus.slot_time.is_some()).then(|| {
        format!("The files state no constant cycle, and the plan keeps its own of {cycle}. Clear it if the bus now runs free.")
    })
}

/// The document of `plan`. A chain names its slaves by address, so it must follow those that move.
fn with_chains_readdressed(plan: &Plan, moves: &[(u8, u8)]) -> Value {
    let mut document = plan.document().clone();
    for (at, chain) in plan.chains.iter().enumerate() {
        for (end, address) in [(Key::Input, chain.input), (Key::Output, chain.output)] {
            if let Some(&(_, to)) = moves.iter().find(|&&(from, _)| from == address) {
                document[Key::Chains.name()][at][end.name()] = to.into();
            }
        }
    }
    document
}

impl Update {
    /// Both plans must be valid. The stations at the addresses in `removed` go, unless the files have them.
    pub fn of(project: &Plan, imported: &Plan, removed: &[u64]) -> Self {
        let (old, new) = (stations(project), stations(imported));
        let places = matched(&old, &new);
        let mut notes = Vec::from_iter(other_rate(project, imported));
        notes.extend(cycle_switched_off(project, imported));
        // Each with its address in the project, if it is there.
        let mut masters: Vec<(Option<u8>, Value)> = Vec::new();
        let mut moves = Vec::new();
        for (&station, place) in new.iter().zip(&places) {
            let before = place.map(|place| old[place]);
            notes.extend(before.and_then(|before| other_device(before, station)));
            moves.extend(before.map(|before| (before.address, station.address)));
            let known = before.map_or(Value::Null, StationRow::without_slaves);
            let row = overlaid(&known, &station.without_slaves());
            match masters.last_mut().filter(|_| station.master.is_some()) {
                Some((_, master)) => add_slave(master, row),
                None => masters.push((before.map(|before| before.address), row)),
            }
        }

        let mut absent = Vec::new();
        let unmatched = (0..old.len()).filter(|&place| !places.contains(&Some(place)));
        for station in unmatched.map(|place| old[place]) {
            let owner = station
                .master
                .map(|master| masters.iter().position(|(it, _)| *it == Some(master)));
            // A slave goes with its master.
            let is_removed = removed.contains(&station.address.into()) || owner == Some(None);
            absent.push(AbsentStation {
                address: station.address.into(),
                title: station.title(),
                is_removed,
            });
            match owner.flatten() {
                _ if is_removed => {}
                Some(at) => add_slave(&mut masters[at].1, station.written.clone()),
                None => masters.push((Some(station.address), station.without_slaves())),
            }
        }

        let stated = without(imported.document(), &[Key::Name, Key::Masters]);
        let mut plan = overlaid(&with_chains_readdressed(project, &moves), &stated);
        plan[Key::Masters.name()] = masters.into_iter().map(|(_, row)| row).collect();
        Self {
            changes: changes(project.document(), &plan),
            plan,
            absent,
            notes,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn typed(document: &Value) -> Plan {
        Plan::from_stored(document).unwrap()
    }

    fn project() -> Value {
        json!({"format": 1, "name": "Mine", "bus": {"baud": 500_000, "ttr": "9 ms"}, "masters": [
            {"address": 2, "streams": [{"name": "alarm", "priority": "low"}], "slaves": [
                {"address": 3, "name": "Drive", "input_bytes": 4, "deadline": "5 ms", "diagnosis_bytes": 6},
                {"address": 4, "name": "Valve", "deadline": "7 ms"},
                {"address": 9, "name": "By hand"}]},
            {"address": 1, "kind": "panel"},
            {"address": 20, "slaves": [{"address": 21}]}]})
    }

    #[test]
    fn deadlines_follow_their_slaves_and_absent_stations_stay() {
        let imported = json!({"format": 1, "name": "Theirs", "bus": {"baud": 1_500_000}, "masters": [{"address": 2, "slaves": [
            {"address": 4, "name": "Drive", "input_bytes": 8, "device": "Other"}, {"address": 3, "name": "Valve"}, {"address": 5}]}]});
        let update = Update::of(&typed(&project()), &typed(&imported), &[]);
        let expected = json!({"format": 1, "name": "Mine", "bus": {"baud": 1_500_000, "ttr": "9 ms"}, "masters": [
            {"address": 2, "streams": [{"name": "alarm", "priority": "low"}], "slaves": [
                {"address": 4, "name": "Drive", "input_bytes": 8, "deadline": "5 ms", "diagnosis_bytes": 6, "device": "Other"},
                {"address": 3, "name": "Valve", "deadline": "7 ms"},
                {"address": 5},
                {"address": 9, "name": "By hand"}]},
            {"address": 1, "kind": "panel"},
            {"address": 20, "slaves": [{"address": 21}]}]});
        assert_eq!(update.plan, expected);
        assert_eq!(
            update
                .absent
                .iter()
                .map(|station| station.address)
                .collect::<Vec<_>>(),
            [9, 1, 20, 21]
        );
        assert!(
            update.notes[0].contains("its ttr still suit")
                && update.notes[1].contains("its diagnosis_bytes still suit")
        );
    }

    #[test]
    fn a_chain_follows_its_slaves_and_a_cycle_follows_the_files() {
        let mut project = project();
        project["chains"] = json!([{"name": "Stop", "input": 3, "output": 4, "task_cycle": "1 ms"}, {"name": "Other", "input": 9, "output": 3, "task_cycle": "1 ms"}]);
        project["bus"]["constant_cycle"] = "4 ms".into();
        let mut imported = json!({"format": 1, "name": "Theirs", "bus": {"baud": 500_000, "slot_time": "300 tbit"}, "masters": [{"address": 2, "slaves": [
            {"address": 4, "name": "Drive"}, {"address": 3, "name": "Valve"}]}]});
        let update = Update::of(&typed(&project), &typed(&imported), &[]);
        let chains = json!([{"name": "Stop", "input": 4, "output": 3, "task_cycle": "1 ms"}, {"name": "Other", "input": 9, "output": 4, "task_cycle": "1 ms"}]);
        assert_eq!(update.plan["chains"], chains);
        assert_eq!(update.plan["bus"]["constant_cycle"], "4 ms");
        assert!(update.notes[0].contains("state no constant cycle"));

        imported["bus"]["constant_cycle"] = "6000 us".into();
        let update = Update::of(&typed(&project), &typed(&imported), &[]);
        assert_eq!(update.plan["bus"]["constant_cycle"], "6000 us");
        assert!(update.notes.is_empty());
    }

    #[test]
    fn a_slave_can_change_its_master_and_only_absent_stations_are_removed() {
        let imported = json!({"format": 1, "name": "Theirs", "bus": {}, "masters": [{"address": 2, "slaves": [{"address": 3}]}, {"address": 6, "slaves": [{"address": 4}]}]});
        let update = Update::of(&typed(&project()), &typed(&imported), &[3, 9, 20]);
        let addresses: Vec<u8> = stations(&typed(&update.plan))
            .iter()
            .map(|station| station.address)
            .collect();
        assert_eq!(addresses, [2, 3, 6, 4, 1]);
        assert_eq!(update.plan["masters"][1]["slaves"][0]["deadline"], "7 ms");
        assert_eq!(
            update
                .absent
                .iter()
                .filter(|station| station.is_removed)
                .count(),
            3
        );
    }
}
