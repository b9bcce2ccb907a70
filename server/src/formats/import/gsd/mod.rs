//! GSD device descriptions. Timing needs few of their keys, and the rest is skipped.

mod configure;
mod encoding;
mod isochronous;
mod lines;
mod slots;

pub use isochronous::IsochronousMode;
pub use slots::Slot;

use super::upload::{MAX_FILE_BYTES, Upload, check_size};
use super::{aml, archive};
use crate::problem::{Problem, Result};

use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};
use tokenplan_analysis::PlanError;
use utoipa::ToSchema;

const RATES: [(&str, u32); 11] = [
    ("9.6", 9_600),
    ("19.2", 19_200),
    ("31.25", 31_250),
    ("45.45", 45_450),
    ("93.75", 93_750),
    ("187.5", 187_500),
    ("500", 500_000),
    ("1.5m", 1_500_000),
    ("3m", 3_000_000),
    ("6m", 6_000_000),
    ("12m", 12_000_000),
];
/// The standard part of a diagnosis, and all that a frame holds.
const MIN_DIAGNOSIS_BYTES: u32 = 6;
const MAX_DIAGNOSIS_BYTES: u32 = 244;
const MAX_MODULES: usize = 10_000;
const MAX_SLOTS: usize = 256;
const MAX_SLOT_RANGES: usize = 100_000;
const MAX_WARNINGS: usize = 50;
/// A zip may hold zips, but those may not.
const MAX_ZIP_DEPTH: usize = 2;

/// What a GSD file says about a device's timing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Device {
    pub vendor: String,
    pub model: String,
    pub revision: String,
    pub ident_number: Option<u32>,
    /// In bit/s.
    pub baud_rates: Vec<u32>,
    /// In bit times, per supported rate that states one.
    #[schema(value_type = BTreeMap<String, u32>)]
    pub max_tsdr: BTreeMap<u32, u32>,
    pub min_slave_interval_us: Option<u64>,
    /// If false, its modules are alternatives.
    pub modular: bool,
    pub max_modules: Option<u32>,
    pub max_input_bytes: Option<u32>,
    pub max_output_bytes: Option<u32>,
    pub max_data_bytes: Option<u32>,
    /// Its longest diagnosis, from 6 to 244. Null if the file does not say.
    pub diagnosis_bytes: Option<u32>,
    /// True if it entered the catalogue before diagnosis lengths were read. Adding its file again brings it up to date.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub outdated: bool,
    pub modules: Vec<Module>,
    /// The places that must hold a module.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub slots: Vec<Slot>,
    /// Present if the device is a master, which cannot be made a slave.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub master: Option<MasterDelays>,
    /// Present if it can run in step with a constant bus cycle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub isochronous: Option<IsochronousMode>,
    /// Faults in the file that affect timing.
    pub warnings: Vec<String>,
}

/// What a master's GSD file says about its own delays.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct MasterDelays {
    /// The master's `idle_time` in bit times, per supported rate that states one.
    #[schema(value_type = BTreeMap<String, u32>)]
    pub tsdi: BTreeMap<u32, u32>,
}

/// Something that can be plugged into a device.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Module {
    pub name: String,
    pub input_bytes: u64,
    pub output_bytes: u64,
    /// Always plugged.
    pub preset: bool,
    /// The number by which slots name it, if the device has slots.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reference: Option<u32>,
}

/// The input and output bytes of a module's identifiers. If they are cut short, the error has the sizes so far.
pub fn sizes(identifiers: &[u8]) -> std::result::Result<(u64, u64), (u64, u64)> {
    let length = |byte: u8, mask: u8| (u64::from(byte & mask) + 1) << (byte >> 6 & 1);
    let (mut inputs, mut outputs) = (0, 0);
    let mut bytes = identifiers.iter().copied();
    while let Some(byte) = bytes.next() {
        if byte & 0x30 != 0 {
            inputs += if byte & 0x10 != 0 {
                length(byte, 0x0f)
            } else {
                0
            };
            outputs += if byte & 0x20 != 0 {
                length(byte, 0x0f)
            } else {
                0
            };
            continue;
        }
        if byte & 0x80 != 0 {
            outputs += length(bytes.next().ok_or((inputs, outputs))?, 0x3f);
        }
        if byte & 0x40 != 0 {
            inputs += length(bytes.next().ok_or((inputs, outputs))?, 0x3f);
        }
        bytes.by_ref().take(usize::from(byte & 0x0f)).for_each(drop);
    }
    Ok((inputs, outputs))
}

pub fn has_marker(text: &str) -> bool {
    text.split(['\n', '\r']).any(|line| {
        line.trim_start()
            .get(..12)
            .is_some_and(|start| start.eq_ignore_ascii_case("#profibus_dp"))
    })
}

fn module(line: usize, value: &str, warnings: &mut Vec<String>) -> Module {
    let (name, rest) = lines::quoted(value);
    let tokens = rest
        .split([',', ' ', '\t'])
        .filter(|token| !token.is_empty());
    let bytes: Vec<Option<u8>> = tokens
        .take_while(|token| token.starts_with(|c: char| c.is_ascii_digit()))
        .map(|token| lines::number(token)?.try_into().ok())
        .collect();
    let read = sizes(&bytes.iter().map_while(|&byte| byte).collect::<Vec<_>>());
    if (read.is_err() || bytes.is_empty() || bytes.contains(&None)) && warnings.len() < MAX_WARNINGS
    {
        warnings.push(format!(
            "Line {line}: the identifiers of module “{name}” are incomplete, so its sizes may be too small."
        ));
    }
    let (input_bytes, output_bytes) = read.unwrap_or_else(|so_far| so_far);
    Module {
        name: name.to_owned(),
        input_bytes,
        output_bytes,
        preset: false,
        reference: None,
    }
}

pub fn read(bytes: &[u8]) -> Result<Device> {
    check_size(bytes)?;
    let text = encoding::decode(bytes)?;
    if text.trim_start().starts_with('<') {
        return Err(Problem::malformed(
            "",
            if text.contains("ISO15745") {
                aml::GSDML
            } else {
                "This is XML or HTML, not a GSD file."
            },
        ));
    }
    let statements = lines::statements(&text);
    let (mut keys, mut modules, mut warnings) = (HashMap::new(), Vec::<Module>::new(), Vec::new());
    let mut slots = Vec::new();
    for (line, statement) in &statements {
        let Some((key, value)) = statement.split_once('=') else {
            if let Some(module) = modules.last_mut() {
                module.reference = module.reference.or(lines::number(statement));
            }
            continue;
        };
        match (key.trim().to_ascii_lowercase(), modules.last_mut()) {
            (key, _) if key == "module" => modules.push(module(*line, value, &mut warnings)),
            (key, Some(module)) if key == "preset" => {
                module.preset = lines::number(value) == Some(1)
            }
            (key, _) if key.split('(').next().map(str::trim) == Some("slot") => {
                match Slot::parse(value) {
                    Some(slot) => slots.push(slot),
                    None if warnings.len() < MAX_WARNINGS => warnings.push(format!(
                        "Line {line}: this slot cannot be read, so choose its module yourself."
                    )),
                    None => {}
                }
            }
            (key, _) => drop(keys.insert(key, value)),
        }
        if modules.len() > MAX_MODULES {
            return Err(Problem::malformed(
                "",
                format!("A device may have at most {MAX_MODULES} modules."),
            ));
        }
    }
    if slots.len() > MAX_SLOTS
        || slots.iter().map(|slot| slot.allowed.len()).sum::<usize>() > MAX_SLOT_RANGES
    {
        return Err(Problem::malformed(
            "",
            format!(
                "A device may have at most {MAX_SLOTS} slots, with {MAX_SLOT_RANGES} choices in all."
            ),
        ));
    }
    if slots.is_empty() {
        // The catalogue knows a device by its figures, which so stay those of earlier releases.
        modules
            .iter_mut()
            .for_each(|module| module.reference = None);
    }
    let without_default = slots
        .iter()
        .filter(|slot| slot.default_of(&modules).is_none());
    warnings.extend(without_default.take(MAX_WARNINGS).map(|slot| {
        format!(
            "Slot “{}” has no default module, so choose its module yourself.",
            slot.name
        )
    }));
    let number = |key: &str| lines::number(keys.get(key)?);
    let string = |key: &str| {
        keys.get(key)
            .map(|value| lines::quoted(value).0.to_owned())
            .unwrap_or_default()
    };
    let supported: Vec<(&str, u32)> = RATES
        .into_iter()
        .filter(|(rate, _)| number(&format!("{rate}_supp")).is_some_and(|flag| flag != 0))
        .collect();
    if !keys.contains_key("ident_number") && (supported.is_empty() || !has_marker(&text)) {
        return Err(Problem::malformed(
            "",
            "This is not a GSD file: it has neither an Ident_Number nor baud rates.",
        ));
    }
    let by_rate = |key: &str| -> BTreeMap<u32, u32> {
        supported
            .iter()
            .filter_map(|&(rate, baud)| Some((baud, number(&format!("{key}_{rate}"))?)))
            .collect()
    };
    let (max_tsdr, tsdi) = (by_rate("maxtsdr"), by_rate("tsdi"));
    let is_master =
        number("station_type").map_or(modules.is_empty() && !tsdi.is_empty(), |kind| kind == 1);
    if is_master && tsdi.is_empty() {
        warnings.push("It is a master but states no Tsdi, so the bus's idle time applies.".into());
    }
    let unstated = supported
        .iter()
        .filter(|(_, baud)| !max_tsdr.contains_key(baud));
    warnings.extend(unstated.map(|(_, baud)| {
        format!(
            "It supports {baud} bit/s but states no MaxTsdr for it, so the bus's default applies."
        )
    }));
    warnings.extend(
        supported
            .is_empty()
            .then(|| "It states no baud rates, so they cannot be checked.".to_owned()),
    );
    Ok(Device {
        vendor: string("vendor_name"),
        model: string("model_name"),
        revision: string("revision"),
        ident_number: number("ident_number"),
        baud_rates: supported.iter().map(|&(_, baud)| baud).collect(),
        max_tsdr,
        min_slave_interval_us: number("min_slave_intervall")
            .or(number("min_slave_interval"))
            .map(|hundreds| u64::from(hundreds) * 100),
        modular: number("modular_station").is_some_and(|flag| flag != 0),
        max_modules: number("max_module"),
        max_input_bytes: number("max_input_len"),
        max_output_bytes: number("max_output_len"),
        max_data_bytes: number("max_data_len"),
        diagnosis_bytes: number("max_diag_data_len")
            .map(|bytes| bytes.clamp(MIN_DIAGNOSIS_BYTES, MAX_DIAGNOSIS_BYTES)),
        outdated: false,
        modules,
        slots,
        master: is_master.then_some(MasterDelays { tsdi }),
        isochronous: IsochronousMode::read(number).filter(|_| !is_master),
        warnings,
    })
}

/// Every device in some GSD files and zips of them, with its file's name. One unreadable file refuses them all.
pub fn read_all(files: Vec<Upload>) -> Result<Vec<(String, Device)>> {
    let is_wanted = |path: &str| {
        let extension = path
            .rsplit_once('.')
            .map(|(_, extension)| extension.to_ascii_lowercase())
            .unwrap_or_default();
        !path.contains("__MACOSX")
            && (extension == "zip" || extension.len() == 3 && extension.starts_with("gs"))
    };
    let mut open: Vec<(Upload, usize)> = files.into_iter().rev().map(|file| (file, 0)).collect();
    let (mut devices, mut errors, mut budget) = (Vec::new(), Vec::new(), MAX_FILE_BYTES);
    while let Some((file, depth)) = open.pop() {
        check_size(&file.bytes).map_err(|problem| file.blame(problem))?;
        if !archive::is_zip(&file.bytes) {
            match read(&file.bytes) {
                Ok(device) => devices.push((
                    file.name
                        .rsplit(['/', '\\'])
                        .next()
                        .unwrap_or_default()
                        .to_owned(),
                    device,
                )),
                Err(problem) => errors.push(PlanError::new(file.name, problem.detail)),
            }
        } else if depth == MAX_ZIP_DEPTH {
            return Err(file.blame(Problem::malformed(
                "",
                "Zip files are nested too deep. Unpack them first.",
            )));
        } else {
            let inner = archive::unpack(&file.bytes, &mut budget, is_wanted)
                .map_err(|problem| file.blame(problem))?;
            open.extend(inner.into_iter().rev().map(|file| (file, depth + 1)));
        }
    }
    match (errors.is_empty(), devices.is_empty()) {
        (false, _) => Err(errors.into()),
        (true, true) => Err(Problem::invalid(
            "",
            "There is no GSD file in this. GSDML files, which are for PROFINET, do not count.",
        )),
        (true, false) => Ok(devices),
    }
}
