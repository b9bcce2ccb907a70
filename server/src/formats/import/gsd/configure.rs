//! Makes a slave of a device and its modules.

use super::{Device, Module, slots};
use crate::formats::import::stations::clean_name;
use crate::formats::rows::without_nulls;
use crate::problem::{Problem, Result};
use serde_json::{Map, Value, json};
use tokenplan_analysis::{Network, Options, PlanError, analyze};

const MAX_BYTES: u32 = 244;
const MAX_PLUGGED: u32 = 244;

impl Device {
    pub fn title(&self) -> String {
        format!("{} {}", self.vendor, self.model)
    }

    /// A master's `idle_time` on a plan's `bus`: its own delay, but never less than the bus prescribes.
    pub fn idle_time(&self, bus: &Value) -> Result<String> {
        let bare = Network::from_plan(
            &json!({"format": 1, "name": "Bus", "bus": bus, "masters": [{"address": 0}]}),
        )?;
        let parameters = analyze(&bare, &Options::default())
            .bus
            .ok_or_else(|| Problem::invalid("bus.baud", "is needed for a master's delay"))?;
        let baud = parameters.baud;
        let own = self
            .master
            .as_ref()
            .and_then(|master| master.tsdi.get(&u32::try_from(baud).ok()?));
        let own = own.ok_or_else(|| {
            Problem::invalid(
                "",
                format!(
                    "The file of {} states no delay (Tsdi) for {baud} bit/s.",
                    self.title()
                ),
            )
        })?;
        Ok(format!(
            "{} tbit",
            parameters.idle_time_tbit.max((*own).into())
        ))
    }

    /// The fields of a slave with the modules at `chosen` plugged, besides the preset ones and the defaults of open slots. They hold all that the analysis needs.
    /// It is isochronous if it must be, or if it can be and the bus `has_constant_cycle`.
    pub fn slave(&self, chosen: &[usize], has_constant_cycle: bool) -> Result<Value> {
        if self.master.is_some() {
            return Err(Problem::invalid(
                "",
                format!(
                    "{} is a master, and cannot be added as a slave.",
                    self.title()
                ),
            ));
        }
        let mut plugged: Vec<&Module> = self
            .modules
            .iter()
            .enumerate()
            .filter(|(at, module)| module.preset && !chosen.contains(at))
            .map(|(_, module)| module)
            .collect();
        for &at in chosen {
            plugged.push(self.modules.get(at).ok_or_else(|| {
                Problem::invalid("modules", format!("the device has no module {at}"))
            })?);
        }
        if plugged.len() <= MAX_PLUGGED as usize {
            plugged.extend(slots::defaults_beside(&plugged, &self.slots, &self.modules));
        }
        let (inputs, outputs) = plugged.iter().fold((0, 0), |(inputs, outputs), module| {
            (inputs + module.input_bytes, outputs + module.output_bytes)
        });
        let presets = self.modules.iter().filter(|module| module.preset).count() as u32;
        let most_modules = if self.modular {
            self.max_modules.filter(|&most| most > 0)
        } else {
            Some(presets.max(1))
        };
        let most_modules = most_modules.map(|most| most.max(self.slots.len() as u32));
        let at_most = |stated: Option<u32>, most: u32| stated.unwrap_or(most).min(most);
        let limits = [
            (
                plugged.len() as u64,
                at_most(most_modules, MAX_PLUGGED),
                if self.slots.is_empty() {
                    "modules"
                } else {
                    "modules with those that its slots must hold"
                },
            ),
            (
                inputs,
                at_most(self.max_input_bytes.filter(|_| self.modular), MAX_BYTES),
                "input bytes",
            ),
            (
                outputs,
                at_most(self.max_output_bytes.filter(|_| self.modular), MAX_BYTES),
                "output bytes",
            ),
            (
                inputs + outputs,
                at_most(
                    self.max_data_bytes.filter(|&most| self.modular && most > 0),
                    2 * MAX_BYTES,
                ),
                "bytes in and out together",
            ),
        ];
        let exceeded = limits
            .into_iter()
            .filter(|&(used, most, _)| used > most.into());
        let mut errors: Vec<PlanError> = exceeded
            .map(|(used, most, what)| {
                PlanError::new(
                    "modules",
                    format!("that makes {used} {what}, and the device takes at most {most}"),
                )
            })
            .collect();
        errors.extend(
            (plugged.is_empty() && !self.modules.is_empty())
                .then(|| PlanError::new("modules", "choose at least one module")),
        );
        if !errors.is_empty() {
            return Err(errors.into());
        }
        let mut slave = without_nulls(json!({
            "input_bytes": inputs,
            "output_bytes": outputs,
            "device": clean_name(&self.title()),
            "modules": plugged.iter().filter_map(|module| clean_name(&module.name)).collect::<Vec<_>>(),
        }));
        if let Value::Object(slave) = &mut slave {
            slave.extend(self.figures());
            slave.extend(self.isochronous_limits(has_constant_cycle));
        }
        Ok(slave)
    }

    /// The fields of a slave that hold whichever modules are plugged.
    pub fn figures(&self) -> Map<String, Value> {
        let tsdr = |baud| self.max_tsdr.get(baud).copied().unwrap_or(0);
        let rates = Some(&self.baud_rates).filter(|rates| !rates.is_empty());
        stated(json!({
            "diagnosis_bytes": self.diagnosis_bytes,
            "min_interval": self.min_slave_interval_us.map(|interval| format!("{interval} us")),
            "baud_rates": rates,
            "max_tsdr_by_rate": rates.map(|rates| rates.iter().map(tsdr).collect::<Vec<_>>()),
        }))
    }

    /// The fields that make a slave isochronous, if it must be, or if it can be and that `is_wanted`.
    pub fn isochronous_limits(&self, is_wanted: bool) -> Map<String, Value> {
        match &self.isochronous {
            Some(mode) if mode.required || is_wanted => stated(mode.fields()),
            _ => Map::new(),
        }
    }
}

fn stated(fields: Value) -> Map<String, Value> {
    match without_nulls(fields) {
        Value::Object(fields) => fields,
        _ => Map::new(),
    }
}
