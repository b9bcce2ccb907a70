//! The catalogue of devices, which is filled from GSD files.

use super::analyst::Analyst;
use crate::formats::import::gsd::{self, Device};
use crate::formats::import::{Candidate, GsdName, Subnet, Upload};
use crate::json::{read_back, to_json};
use crate::problem::Result;
use crate::store::{DeviceSummary, NewDevice, Page, Paging, Store};
use serde::Serialize;
use serde::de::IgnoredAny;
use serde_json::{Map, Value};
use std::collections::HashMap;

/// The field that devices stored by release 0.1 lack. Their GSD files were not kept.
const DIAGNOSIS_BYTES: &str = "diagnosis_bytes";

/// A device that is now in the catalogue.
#[derive(Serialize, utoipa::ToSchema)]
pub struct AddedDevice {
    pub id: i64,
    pub file_name: String,
    pub title: String,
    /// Faults in its file that affect timing.
    pub warnings: Vec<String>,
}

pub struct Catalogue {
    store: Store,
    analyst: Analyst,
}

impl Catalogue {
    pub fn new(store: Store, analyst: Analyst) -> Self {
        Self { store, analyst }
    }

    /// If one file cannot be read, none is added.
    pub async fn add_files(&self, files: Vec<Upload>) -> Result<Vec<AddedDevice>> {
        let devices = self.analyst.run(move || gsd::read_all(files)).await?;
        self.add(&devices).await
    }

    /// Takes each device with its file's name.
    pub async fn add(&self, devices: &[(String, Device)]) -> Result<Vec<AddedDevice>> {
        let rows = devices
            .iter()
            .map(|(file_name, device)| row(file_name, device));
        let rows: Vec<NewDevice> = rows.collect::<Result<_>>()?;
        let ids = self.store.add_devices(&rows).await?;
        let added = ids
            .into_iter()
            .zip(devices)
            .map(|(id, (file_name, device))| AddedDevice {
                id,
                file_name: file_name.clone(),
                title: device.title(),
                warnings: device.warnings.clone(),
            });
        Ok(added.collect())
    }

    pub async fn list(&self, search: &str, paging: Paging) -> Result<Page<DeviceSummary>> {
        self.store.devices(search, paging).await
    }

    pub async fn device(&self, id: i64) -> Result<Device> {
        let json = self.store.device_json(id).await?;
        let fields: HashMap<String, IgnoredAny> = read_back(&json)?;
        Ok(Device {
            outdated: !fields.contains_key(DIAGNOSIS_BYTES),
            ..read_back(&json)?
        })
    }

    /// Adds what the files leave open: the figures of the devices that they name and, unless the import
    /// is to be laid over the plan of a `project`, that the bus is healthy.
    pub async fn complete(&self, mut subnet: Subnet, project: Option<Value>) -> Result<Subnet> {
        let mut candidates = Vec::new();
        for (id, file_name, ident_number) in self.store.device_names().await? {
            let name = GsdName::new(&file_name, ident_number);
            if subnet.gsd_names.values().any(|named| named.may_be(&name)) {
                candidates.extend(Candidate::of(file_name, &self.device(id).await?));
            }
        }
        let job = move || {
            subnet.take_figures(&candidates, project.as_ref().unwrap_or(&Value::Null));
            if project.is_none() {
                subnet.assume_healthy_bus();
            }
            Ok(subnet)
        };
        self.analyst.run(job).await
    }

    pub async fn remove(&self, id: i64) -> Result<()> {
        self.store.delete_device(id).await
    }
}

fn row(file_name: &str, device: &Device) -> Result<NewDevice> {
    let ident_number = device.ident_number.unwrap_or(0);
    let json = to_json(device)?;
    let mut earlier = Device {
        isochronous: None,
        ..device.clone()
    };
    let without_isochronous_mode = to_json(&earlier)?;
    // Release 0.1 read neither slots nor masters.
    (earlier.slots, earlier.master) = (Vec::new(), None);
    earlier
        .modules
        .iter_mut()
        .for_each(|module| module.reference = None);
    let mut outdated: Map<String, Value> = read_back(&to_json(&earlier)?)?;
    outdated.shift_remove(DIAGNOSIS_BYTES);
    Ok(NewDevice {
        file_name: file_name.to_owned(),
        vendor: device.vendor.clone(),
        model: device.model.clone(),
        revision: device.revision.clone(),
        ident_number: device.ident_number,
        module_count: device.modules.len() as i64,
        search_text: format!("{} {file_name} {ident_number:04x}", device.title()),
        json,
        earlier_json: vec![without_isochronous_mode, to_json(&outdated)?],
    })
}
