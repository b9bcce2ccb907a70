//! Gives the slaves of an export the figures of the devices that it names.

use super::Subnet;
use super::gsd::Device;
use super::merge::masters;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::collections::{BTreeMap, BTreeSet};

/// What tells a GSD file from others. Neither part is unique by itself.
#[derive(Clone, Serialize, Deserialize)]
pub struct GsdName {
    /// In lower case, and without the extension, which only tells the language.
    stem: String,
    ident_number: Option<u32>,
}

impl GsdName {
    pub fn new(file_name: &str, ident_number: Option<u32>) -> Self {
        let name = file_name.trim().to_lowercase();
        let stem = name.rsplit_once(".gs").map_or(&*name, |(stem, _)| stem);
        Self {
            stem: stem.to_owned(),
            ident_number: ident_number.filter(|&number| number != 0),
        }
    }

    fn is_same_file(&self, other: &Self) -> bool {
        let numbers = self.ident_number.zip(other.ident_number);
        self.stem == other.stem && numbers.is_none_or(|(one, other)| one == other)
    }

    fn has_same_number(&self, other: &Self) -> bool {
        self.ident_number.is_some() && self.ident_number == other.ident_number
    }

    pub fn may_be(&self, other: &Self) -> bool {
        self.is_same_file(other) || self.has_same_number(other)
    }
}

/// A device of the catalogue that an export may mean.
pub struct Candidate {
    file_name: String,
    name: GsdName,
    figures: Map<String, Value>,
}

impl Candidate {
    /// `None` for a master.
    pub fn of(file_name: String, device: &Device) -> Option<Self> {
        device.master.is_none().then(|| Self {
            name: GsdName::new(&file_name, device.ident_number),
            file_name,
            figures: device.figures(),
        })
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Match<'a> {
    ByName(&'a str),
    ByNumber(&'a str),
    Ambiguous,
}

fn best_match<'a>(
    name: &GsdName,
    candidates: &'a [Candidate],
) -> Option<(Match<'a>, &'a Candidate)> {
    let those = |test: fn(&GsdName, &GsdName) -> bool| -> Vec<&Candidate> {
        let passing = candidates.iter().filter(|it| test(name, &it.name));
        passing.collect()
    };
    let mut found = those(GsdName::is_same_file);
    let is_named = !found.is_empty();
    if !is_named {
        found = those(GsdName::has_same_number);
    }
    let &first = found.first()?;
    let kind = if found.iter().any(|other| other.figures != first.figures) {
        Match::Ambiguous
    } else if is_named {
        Match::ByName(&first.file_name)
    } else {
        Match::ByNumber(&first.file_name)
    };
    Some((kind, first))
}

/// The keys that a project states for what may be this slave.
fn stated_for<'a>(slave: &Value, project: &'a Value) -> BTreeSet<&'a str> {
    let is_same = |known: &&Value| {
        ["address", "name"]
            .iter()
            .any(|&key| !slave[key].is_null() && slave[key] == known[key])
    };
    let masters = project["masters"].as_array().into_iter().flatten();
    masters
        .filter_map(|master| master["slaves"].as_array())
        .flatten()
        .filter(is_same)
        .filter_map(Value::as_object)
        .flat_map(|known| known.keys().map(String::as_str))
        .collect()
}

/// Returns whether there was a gap to fill.
fn fill(slave: &mut Value, figures: &Map<String, Value>, project: &Value) -> bool {
    let stated = stated_for(slave, project);
    let Value::Object(slave) = slave else {
        return false;
    };
    let is_stated = |key: &str| stated.contains(key) || slave.contains_key(key);
    let mut open = figures.clone();
    // The reply times are listed in the order of the rates.
    open.retain(|key, _| !(is_stated(key) || key == "max_tsdr_by_rate" && is_stated("baud_rates")));
    let has_gaps = !open.is_empty();
    slave.extend(open);
    has_gaps
}

impl Subnet {
    /// It fills only what neither the files nor `project` state, which is null unless the import is laid over one.
    pub fn take_figures(&mut self, candidates: &[Candidate], project: &Value) {
        let mut matched: BTreeMap<Match, Vec<String>> = BTreeMap::new();
        let slaves = masters(&mut self.plan)
            .filter_map(|master| master.get_mut("slaves")?.as_array_mut())
            .flatten();
        for slave in slaves {
            let address = slave["address"].as_u64();
            let name = address.and_then(|address| self.gsd_names.get(&address));
            let Some((kind, device)) = name.and_then(|name| best_match(name, candidates)) else {
                continue;
            };
            if kind == Match::Ambiguous || fill(slave, &device.figures, project) {
                let address = slave["address"].to_string();
                matched.entry(kind).or_default().push(address);
            }
        }
        let note = |(kind, addresses): (Match, Vec<String>)| {
            let noun = if addresses.len() == 1 {
                "slave"
            } else {
                "slaves"
            };
            let slaves = format!("{noun} {}", addresses.join(", "));
            match kind {
                Match::ByName(file) => {
                    format!("The catalogue's {file} gave its figures to {slaves}.")
                }
                Match::ByNumber(file) => format!(
                    "The catalogue's {file} gave its figures to {slaves}. Only the ident number matches, so check that it is the device's revision."
                ),
                Match::Ambiguous => format!(
                    "Several GSD files in the catalogue could be that of {slaves}, and they differ. Pick one with “Device” in the slave's row."
                ),
            }
        };
        self.notes.extend(matched.into_iter().map(note));
    }
}
