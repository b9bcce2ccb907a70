//! Makes one subnet of those that several files gave.

use super::Subnet;
use crate::problem::Result;
use serde_json::Value;
use tokenplan_analysis::comparison::join;
use tokenplan_analysis::result::Edit;

pub fn set(plan: &mut Value, path: &str, value: Value) {
    // A plan that has no place for it is refused by validation, with a better message.
    let _ = Edit::new(path, value).apply(plan);
}

pub fn masters(plan: &mut Value) -> impl Iterator<Item = &mut Value> {
    plan.get_mut("masters")
        .and_then(Value::as_array_mut)
        .into_iter()
        .flatten()
}

/// `None` if some rows belong to no master, and it is not clear whose they are.
pub fn all(mut subnets: Vec<Subnet>, master: Option<u8>) -> Result<Option<Subnet>> {
    let mut known: Vec<u64> = subnets
        .iter_mut()
        .flat_map(|subnet| masters(&mut subnet.plan))
        .filter_map(|master| master["address"].as_u64())
        .collect();
    known.dedup();
    let owner = master
        .map(u64::from)
        .or(known.first().copied().filter(|_| known.len() == 1));
    for unowned in subnets
        .iter_mut()
        .flat_map(|subnet| masters(&mut subnet.plan))
        .filter(|master| master.get("address") == Some(&Value::Null))
    {
        let Some(owner) = owner else { return Ok(None) };
        unowned["address"] = owner.into();
    }
    let mut merged = Subnet {
        plan: Value::Object(Default::default()),
        ..Subnet::default()
    };
    let is_single = subnets.len() == 1;
    for mut subnet in subnets {
        let is_renamed =
            !subnet.name.is_empty() && !merged.name.is_empty() && subnet.name != merged.name;
        merged.notes.extend(is_renamed.then(|| {
            format!(
                "The subnets “{}” and “{}” were taken to be one bus.",
                merged.name, subnet.name
            )
        }));
        let count = masters(&mut subnet.plan).count();
        merged.notes.append(&mut subnet.notes);
        merged.gsd_names.append(&mut subnet.gsd_names);
        merged.settles_faults |= subnet.settles_faults;
        merged.notes.extend(join(&mut merged.plan, subnet.plan)?);
        // Rows keep their places only if no other rows came between them.
        if is_single && masters(&mut merged.plan).count() == count {
            merged.places = subnet.places;
        }
        merged.name = if merged.name.is_empty() {
            subnet.name
        } else {
            merged.name
        };
    }
    Ok(Some(merged))
}
