//! The catalogue of devices.

use super::rows::from_row;
use super::{Page, Paging, Store};
use crate::problem::{Problem, Result};
use crate::secret::Digest;
use serde::Serialize;
use utoipa::ToSchema;

/// A device, ready to be stored.
pub struct NewDevice {
    pub file_name: String,
    pub vendor: String,
    pub model: String,
    pub revision: String,
    pub ident_number: Option<u32>,
    pub module_count: i64,
    /// What a search looks through, and what the catalogue is sorted by.
    pub search_text: String,
    /// All of it. Two devices with the same JSON are one.
    pub json: String,
    /// The same as earlier releases stored it, which read less of its file.
    pub earlier_json: Vec<String>,
}

/// A device in the catalogue, without its details.
#[derive(Clone, Serialize, ToSchema)]
pub struct DeviceSummary {
    pub id: i64,
    pub file_name: String,
    pub vendor: String,
    pub model: String,
    pub revision: String,
    pub ident_number: Option<i64>,
    pub module_count: i64,
    /// True if it was added before diagnosis lengths were read. Adding its file again brings it up to date.
    pub outdated: bool,
    /// True of a master, which cannot be made a slave.
    pub master: bool,
}

from_row!(DeviceSummary: id, file_name, vendor, model, revision, ident_number, module_count, outdated, master);

impl Store {
    /// All or none. A device that is there already keeps its id, also if it was outdated.
    pub async fn add_devices(&self, devices: &[NewDevice]) -> Result<Vec<i64>> {
        let mut transaction = self.write().await?;
        let mut ids = Vec::new();
        for device in devices {
            let digest = Digest::of(&device.json);
            for earlier in &device.earlier_json {
                sqlx::query("UPDATE OR IGNORE devices SET digest = ?, device = ? WHERE digest = ?")
                    .bind(digest.bytes())
                    .bind(&device.json)
                    .bind(Digest::of(earlier).bytes())
                    .execute(&mut *transaction)
                    .await?;
            }
            let insert = "INSERT INTO devices (digest, search_text, file_name, vendor, model, revision, ident_number, module_count, device)
                          VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (digest) DO UPDATE SET digest = digest RETURNING id";
            let query = sqlx::query_scalar(insert)
                .bind(digest.bytes())
                .bind(device.search_text.to_lowercase())
                .bind(&device.file_name)
                .bind(&device.vendor)
                .bind(&device.model)
                .bind(&device.revision)
                .bind(device.ident_number)
                .bind(device.module_count)
                .bind(&device.json);
            ids.push(query.fetch_one(&mut *transaction).await?);
        }
        transaction.commit().await?;
        Ok(ids)
    }

    pub async fn devices(&self, search: &str, paging: Paging) -> Result<Page<DeviceSummary>> {
        let search = search.trim().to_lowercase();
        let total = sqlx::query_scalar("SELECT count(*) FROM devices WHERE instr(search_text, ?)")
            .bind(&search)
            .fetch_one(&self.readers)
            .await?;
        let select = "SELECT id, file_name, vendor, model, revision, ident_number, module_count,
                      json_type(device, '$.diagnosis_bytes') IS NULL AS outdated,
                      json_type(device, '$.master') IS NOT NULL AS master FROM devices
                      WHERE instr(search_text, ?) ORDER BY search_text, id LIMIT ? OFFSET ?";
        let items = sqlx::query_as(select)
            .bind(&search)
            .bind(paging.per_page)
            .bind(paging.skipped())
            .fetch_all(&self.readers)
            .await?;
        Ok(paging.of(items, total))
    }

    /// The id, file name and ident number of every device.
    pub async fn device_names(&self) -> Result<Vec<(i64, String, Option<u32>)>> {
        let select = "SELECT id, file_name, ident_number FROM devices ORDER BY id";
        Ok(sqlx::query_as(select).fetch_all(&self.readers).await?)
    }

    pub async fn device_json(&self, id: i64) -> Result<String> {
        let json: Option<String> = sqlx::query_scalar("SELECT device FROM devices WHERE id = ?")
            .bind(id)
            .fetch_optional(&self.readers)
            .await?;
        json.ok_or_else(|| Problem::not_found("device"))
    }

    pub async fn delete_device(&self, id: i64) -> Result<()> {
        let done = sqlx::query("DELETE FROM devices WHERE id = ?")
            .bind(id)
            .execute(&self.writer)
            .await?;
        super::found(&done, "device")
    }
}
