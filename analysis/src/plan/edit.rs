//! Reads and changes a plan document by path, such as `masters[0].streams[1].deadline`.

use super::{Key, PlanError};
use crate::model::{MAX_STATIONS, Network, Slave};
use crate::result::Edit;
use serde_json::{Map, Value};

enum Step<'a> {
    Key(&'a str),
    Index(usize),
}

fn steps(path: &str) -> impl Iterator<Item = Step<'_>> {
    path.split(['.', '[']).map(|step| {
        match step.strip_suffix(']').and_then(|index| index.parse().ok()) {
            Some(index) => Step::Index(index),
            None => Step::Key(step),
        }
    })
}

/// The value at `path`, if the plan has one.
pub fn look_up<'a>(plan: &'a Value, path: &str) -> Option<&'a Value> {
    steps(path).try_fold(plan, |value, step| match step {
        Step::Key(key) => value.get(key),
        Step::Index(index) => value.get(index),
    })
}

/// None if `owner` has no such table.
pub(crate) fn rows(owner: &Value, table: Key) -> &[Value] {
    owner[table.name()].as_array().map_or(&[], Vec::as_slice)
}

/// The network's document with `edits` applied.
pub(crate) fn edited(network: &Network, edits: &[Edit]) -> Result<Value, PlanError> {
    let mut document = network.plan().clone();
    for edit in edits {
        edit.apply(&mut document)?;
    }
    Ok(document)
}

/// The network's document with `count` more rows like that of `model`, at free addresses.
pub(crate) fn with_copies(network: &Network, model: &Slave, count: usize) -> Option<Value> {
    // Engineers keep the lowest addresses for masters.
    const FIRST_SLAVE_ADDRESS: u8 = 3;
    let row = look_up(network.plan(), &model.message.path)?;
    let masters = network.masters.iter().map(|master| master.address);
    let taken: Vec<u8> = masters
        .chain(network.slaves().map(|slave| slave.address))
        .collect();
    let addresses = (FIRST_SLAVE_ADDRESS..MAX_STATIONS as u8).chain(0..FIRST_SLAVE_ADDRESS);
    let copy = |address: u8| {
        let mut row = row.clone();
        row["address"] = address.into();
        row["name"] = format!("new slave {address}").into();
        row
    };
    let mut document = network.plan().clone();
    let (table, _) = model.message.path.rsplit_once('[')?;
    let rows = steps(table).try_fold(&mut document, |value, step| match step {
        Step::Key(key) => value.get_mut(key),
        Step::Index(index) => value.get_mut(index),
    })?;
    let free = addresses.filter(|address| !taken.contains(address));
    rows.as_array_mut()?.extend(free.take(count).map(copy));
    Some(document)
}

impl Edit {
    /// Sets the field at `path`, or removes it if `value` is null.
    pub fn new(path: impl Into<String>, value: impl Into<Value>) -> Self {
        Self {
            path: path.into(),
            value: value.into(),
        }
    }

    /// Changes `plan`, adding sections as needed.
    ///
    /// # Errors
    /// If the path leads through a row that the plan does not have.
    pub fn apply(&self, plan: &mut Value) -> Result<(), PlanError> {
        const MAX_DEPTH: usize = 8;
        let (parents, key) = self.path.rsplit_once('.').unwrap_or(("", &self.path));
        let mut parent = (steps(parents).count() <= MAX_DEPTH).then_some(plan);
        for step in steps(parents).filter(|_| !parents.is_empty()) {
            parent = parent.and_then(|value| match step {
                Step::Key(key) => Some(
                    value
                        .as_object_mut()?
                        .entry(key)
                        .or_insert_with(|| Map::new().into()),
                ),
                Step::Index(index) => value.get_mut(index),
            });
        }
        let fields = parent
            .and_then(Value::as_object_mut)
            .ok_or_else(|| PlanError::new(&self.path, "is not in the plan"))?;
        match &self.value {
            Value::Null => fields.shift_remove(key),
            value => fields.insert(key.to_owned(), value.clone()),
        };
        Ok(())
    }
}
