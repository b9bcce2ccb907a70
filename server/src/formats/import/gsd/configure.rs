//! Makes a slave of a device and its modules.

use super::{Device, Module};
use crate::common::problem::{Problem, Result};
use crate::formats::import::stations::{clean_name, without_nulls};
use serde_json::{Value, json};
use tokenplan_analysis::PlanError;

const MAX_BYTES: u32 = 244;
const MAX_PLUGGED: u32 = 244;

impl Device {
    pub fn title(&self) -> String {
        format!("{} {}", self.vendor, self.model)
    }

    /// The fields of a slave with the modules at `chosen` plugged, besides the preset ones. They hold all that the analysis needs.
    pub fn slave(&self, chosen: &[usize]) -> Result<Value> {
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
        let (inputs, outputs) = plugged.iter().fold((0, 0), |(inputs, outputs), module| {
            (inputs + module.input_bytes, outputs + module.output_bytes)
        });
        let presets = self.modules.iter().filter(|module| module.preset).count() as u32;
        let most_modules = if self.modular {
            self.max_modules.filter(|&most| most > 0)
        } else {
            Some(presets.max(1))
        };
        let at_most = |stated: Option<u32>, most: u32| stated.unwrap_or(most).min(most);
        let limits = [
            (
                plugged.len() as u64,
                at_most(most_modules, MAX_PLUGGED),
                "modules",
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
        let tsdrs: Vec<u32> = self
            .baud_rates
            .iter()
            .map(|baud| self.max_tsdr.get(baud).copied().unwrap_or(0))
            .collect();
        Ok(without_nulls(json!({
            "input_bytes": inputs,
            "output_bytes": outputs,
            "diagnosis_bytes": self.diagnosis_bytes,
            "min_interval": self.min_slave_interval_us.map(|interval| format!("{interval} us")),
            "device": clean_name(&self.title()),
            "modules": plugged.iter().filter_map(|module| clean_name(&module.name)).collect::<Vec<_>>(),
            "baud_rates": self.baud_rates,
            "max_tsdr_by_rate": tsdrs,
        })))
    }
}
