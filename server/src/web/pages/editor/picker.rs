//! Adds a slave from the catalogue: first a device, then its modules. A master's device gives its delay instead.
//! A slave that is in the plan already can be given its device too.

use super::draft::{Draft, Form, split_row};
use crate::formats::import::clean_name;
use crate::formats::import::gsd::Device;
use crate::problem::{Problem, Result};
use crate::service::catalogue::Catalogue;
use crate::store::{DeviceSummary, Page, Paging};
use serde_json::{Value, json};
use std::sync::Arc;
use tokenplan_analysis::plan::as_text;

const MAX_OF_ONE_MODULE: usize = 250;
/// What a slave has from its device, and so loses to another.
const DEVICE_KEYS: [&str; 10] = [
    "diagnosis_bytes",
    "min_interval",
    "baud_rates",
    "max_tsdr_by_rate",
    "tbase_dp",
    "tdp_min",
    "tdp_max",
    "tbase_io",
    "ti_min",
    "to_min",
];

/// Lives in the form's `picker.` inputs while it is open.
#[derive(Clone)]
pub struct Picker {
    /// The table that gets the slave.
    pub table: String,
    /// The row that gets the device, if the slave is there already.
    pub row: Option<usize>,
    pub search: String,
    pub found: Arc<Page<DeviceSummary>>,
    /// The device with its id, and the number typed for each module.
    pub chosen: Option<(i64, Device, Vec<String>)>,
    pub problem: Option<Problem>,
}

/// The search that finds what a slave calls its `device`, or else the empty one.
async fn named(catalogue: &Catalogue, device: &str) -> Result<String> {
    let search = device.to_lowercase();
    // A GSD file's extension only tells its language.
    let search = search.rsplit_once(".gs").map_or(&*search, |(stem, _)| stem);
    let found = catalogue.list(search, Paging::new(None, Some(1))?).await?;
    Ok(if found.items.is_empty() { "" } else { search }.into())
}

impl Picker {
    /// The picker as `action` leaves it; `None` if it is closed.
    pub async fn after(catalogue: &Catalogue, form: &Form, action: &str) -> Result<Option<Self>> {
        let field = |name: &str| {
            form.get(&format!("picker.{name}"))
                .cloned()
                .unwrap_or_default()
        };
        let (target, device) = match action.split_once(':').unwrap_or((action, "")) {
            ("catalogue", target) => (target.to_owned(), String::new()),
            ("device", id) => (field("table"), id.to_owned()),
            ("check" | "plug", _) if !field("table").is_empty() => {
                (field("table"), field("device"))
            }
            _ => return Ok(None),
        };
        let (table, row) =
            split_row(&target).map_or((&*target, None), |(table, at)| (table, Some(at)));
        let search = match form.get(&format!("{target}.device")) {
            Some(device) if action.starts_with("catalogue:") => named(catalogue, device).await?,
            _ => field("search"),
        };
        let mut chosen = None;
        if let Ok(id) = device.parse() {
            let device = catalogue.device(id).await?;
            let is_fixed = |at: usize| {
                row.is_none() && (device.modules[at].preset || device.modules.len() == 1)
            };
            let count = |at: usize| {
                form.get(&format!("picker.{at}"))
                    .cloned()
                    .unwrap_or_else(|| if is_fixed(at) { "1" } else { "" }.into())
            };
            let counts = (0..device.modules.len()).map(count).collect();
            chosen = Some((id, device, counts));
        }
        let found = Arc::new(
            catalogue
                .list(&search, Paging::new(None, Some(15))?)
                .await?,
        );
        Ok(Some(Self {
            table: table.to_owned(),
            row,
            search,
            found,
            chosen,
            problem: None,
        }))
    }

    /// The path of the row or the table.
    pub fn target(&self) -> String {
        let index = self.row.map(|at| format!("[{at}]"));
        format!("{}{}", self.table, index.unwrap_or_default())
    }

    /// The slave keeps its sizes unless `modules` are given.
    fn give_device(&self, device: &Device, modules: &[usize], slave: &mut Value) -> Result<String> {
        let is_isochronous = as_text(&slave["isochronous"]) == "true";
        let mut figures = device.figures();
        figures.extend(device.isochronous_limits(is_isochronous));
        figures.insert("device".into(), clean_name(&device.title()).into());
        if !modules.is_empty()
            && let Value::Object(sized) = device.slave(modules, is_isochronous)?
        {
            figures = sized;
        }
        let slave = (slave.as_object_mut()).ok_or_else(|| Problem::not_found("slave"))?;
        slave.retain(|key, _| !DEVICE_KEYS.contains(&key.as_str()));
        slave.extend(figures);
        Ok(format!("{}.diagnosis_bytes", self.target()))
    }

    fn give_delay(&self, device: &Device, draft: &mut Draft) -> Result<String> {
        let idle_time = device.idle_time(&draft.plan().0["bus"])?;
        let index = self
            .table
            .strip_prefix("masters[")
            .and_then(|rest| rest.strip_suffix("].slaves"));
        let (at, master) = index
            .and_then(|index| index.parse::<usize>().ok())
            .and_then(|at| {
                Some((
                    at,
                    draft.0.get_mut("masters")?.get_mut(at)?.as_object_mut()?,
                ))
            })
            .ok_or_else(|| Problem::not_found("master"))?;
        master.insert("idle_time".into(), idle_time.into());
        Ok(format!("masters[{at}].idle_time"))
    }

    /// Returns the path of the first input that it filled in.
    pub fn plug(&self, draft: &mut Draft) -> Result<String> {
        let (_, device, counts) = self
            .chosen
            .as_ref()
            .ok_or_else(|| Problem::not_found("device"))?;
        if device.master.is_some() {
            return self.give_delay(device, draft);
        }
        let mut modules = Vec::new();
        for (at, text) in counts
            .iter()
            .enumerate()
            .filter(|(_, text)| !text.trim().is_empty())
        {
            let count = text
                .trim()
                .parse()
                .ok()
                .filter(|&count| count <= MAX_OF_ONE_MODULE);
            modules.extend(std::iter::repeat_n(
                at,
                count.ok_or_else(|| {
                    Problem::invalid(&device.modules[at].name, "needs a whole number of modules")
                })?,
            ));
        }
        if let Some(at) = self.row {
            let slave = (draft.rows(&self.table))
                .filter(|_| self.table.ends_with(".slaves"))
                .and_then(|(rows, _)| rows.get_mut(at))
                .ok_or_else(|| Problem::not_found("slave"))?;
            return self.give_device(device, &modules, slave);
        }
        let has_constant_cycle = !draft.0["bus"]["constant_cycle"].is_null();
        let figures = device.slave(&modules, has_constant_cycle)?;
        let address = draft.free_addresses(3).next();
        let name = clean_name(&device.model)
            .zip(address)
            .map(|(model, address)| format!("{model} ({address})"));
        let mut slave = json!({"address": address, "name": name});
        if let (Value::Object(slave), Value::Object(figures)) = (&mut slave, figures) {
            slave.extend(figures);
        }
        let (rows, _) = draft
            .rows(&self.table)
            .filter(|_| self.table.ends_with(".slaves"))
            .ok_or_else(|| Problem::not_found("master"))?;
        rows.push(slave);
        Ok(format!("{}[{}].address", self.table, rows.len() - 1))
    }
}
