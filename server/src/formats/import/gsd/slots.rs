//! The slots of a `SlotDefinition`, each of which must hold a module.

use super::{Module, lines};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A place in a device that is never empty.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Slot {
    pub name: String,
    /// The `reference` of the module that it holds unless another is chosen.
    pub default: u32,
    /// The references of the modules that fit, as ranges from first to last.
    #[schema(value_type = Vec<Vec<u32>>)]
    pub allowed: Vec<[u32; 2]>,
}

impl Slot {
    /// From `"name" default allowed`, where the last is like `1,2,5-9`.
    pub fn parse(value: &str) -> Option<Self> {
        let (name, rest) = lines::quoted(value);
        let (default, list) = rest
            .trim()
            .split_once([' ', '\t', ','])
            .unwrap_or((rest, ""));
        let list = list.split('-').map(str::trim).collect::<Vec<_>>().join("-");
        let range = |item: &str| {
            let (first, last) = item.split_once('-').unwrap_or((item, item));
            Some([lines::number(first)?, lines::number(last)?])
        };
        let items = list.split([',', ' ', '\t']).filter(|item| !item.is_empty());
        Some(Self {
            name: name.to_owned(),
            default: lines::number(default)?,
            allowed: items.map(range).collect::<Option<_>>()?,
        })
    }

    pub fn takes(&self, module: &Module) -> bool {
        module.reference.is_some_and(|reference| {
            reference == self.default
                || self
                    .allowed
                    .iter()
                    .any(|&[first, last]| (first..=last).contains(&reference))
        })
    }

    pub fn default_of<'a>(&self, modules: &'a [Module]) -> Option<&'a Module> {
        modules
            .iter()
            .find(|module| module.reference == Some(self.default))
    }
}

/// The default modules of the slots that `plugged` leaves open.
/// Where a module fits several slots, it takes one whose default it is, or else displaces the smallest default.
pub fn defaults_beside<'a>(
    plugged: &[&Module],
    slots: &[Slot],
    modules: &'a [Module],
) -> Vec<&'a Module> {
    let defaults: Vec<Option<&Module>> =
        slots.iter().map(|slot| slot.default_of(modules)).collect();
    let choices_of = |module: &&Module| {
        let mut fitting: Vec<usize> = (0..slots.len())
            .filter(|&at| slots[at].takes(module))
            .collect();
        fitting.sort_by_key(|&at| {
            let size = defaults[at].map(|default| default.input_bytes + default.output_bytes);
            (module.reference != Some(slots[at].default), size)
        });
        fitting
    };
    let choices: Vec<Vec<usize>> = plugged.iter().map(choices_of).collect();
    let mut holders = vec![None; slots.len()];
    for module in 0..plugged.len() {
        seat(
            module,
            &choices,
            &mut holders,
            &mut vec![false; slots.len()],
        );
    }
    let open = defaults
        .into_iter()
        .zip(holders)
        .filter(|(_, holder)| holder.is_none());
    open.filter_map(|(default, _)| default).collect()
}

/// Finds `module` a slot, moving others on if none is free.
fn seat(
    module: usize,
    choices: &[Vec<usize>],
    holders: &mut [Option<usize>],
    tried: &mut [bool],
) -> bool {
    let mut fitting = choices[module].iter().copied();
    let free = fitting.clone().find(|&slot| holders[slot].is_none());
    let slot = free.or_else(|| {
        fitting.find(|&slot| {
            !std::mem::replace(&mut tried[slot], true)
                && holders[slot].is_some_and(|holder| seat(holder, choices, holders, tried))
        })
    });
    slot.inspect(|&slot| holders[slot] = Some(module)).is_some()
}
