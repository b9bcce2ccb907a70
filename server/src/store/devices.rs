//! The catalogue of devices.

use super::{Page, Paging, Store};
use crate::import::gsd::Device;
use crate::problem::{Problem, Result};
use crate::projects::{from_stored, to_json};
use crate::secret::Digest;
use serde::Serialize;
use sqlx::FromRow;
use utoipa::ToSchema;

/// A device in the catalogue, without its details.
#[derive(Clone, FromRow, Serialize, ToSchema)]
pub struct DeviceSummary {
    pub id: i64,
    pub file_name: String,
    pub vendor: String,
    pub model: String,
    pub revision: String,
    pub ident_number: Option<i64>,
    pub module_count: i64,
}

impl Store {
    /// All or none. A device that is there already keeps its id.
    pub async fn add_devices(&self, devices: &[(String, Device)]) -> Result<Vec<i64>> {
        let mut transaction = self.write().await?;
        let mut ids = Vec::new();
        for (file_name, device) in devices {
            let json = to_json(device)?;
            let search = format!(
                "{} {file_name} {:04x}",
                device.title(),
                device.ident_number.unwrap_or(0)
            )
            .to_lowercase();
            let insert = "INSERT INTO devices (digest, search_text, file_name, vendor, model, revision, ident_number, module_count, device)
                          VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (digest) DO UPDATE SET digest = digest RETURNING id";
            let keys = sqlx::query_scalar(insert)
                .bind(Digest::of(&json))
                .bind(search)
                .bind(file_name);
            let names = keys
                .bind(&device.vendor)
                .bind(&device.model)
                .bind(&device.revision)
                .bind(device.ident_number);
            ids.push(
                names
                    .bind(device.modules.len() as i64)
                    .bind(json)
                    .fetch_one(&mut *transaction)
                    .await?,
            );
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
        let select =
            "SELECT id, file_name, vendor, model, revision, ident_number, module_count FROM devices
                      WHERE instr(search_text, ?) ORDER BY search_text, id LIMIT ? OFFSET ?";
        let items = sqlx::query_as(select)
            .bind(&search)
            .bind(paging.per_page)
            .bind(paging.skipped())
            .fetch_all(&self.readers)
            .await?;
        Ok(paging.of(items, total))
    }

    pub async fn device(&self, id: i64) -> Result<Device> {
        let json: Option<String> = sqlx::query_scalar("SELECT device FROM devices WHERE id = ?")
            .bind(id)
            .fetch_optional(&self.readers)
            .await?;
        from_stored(&json.ok_or_else(|| Problem::not_found("device"))?)
    }

    pub async fn delete_device(&self, id: i64) -> Result<()> {
        let done = sqlx::query("DELETE FROM devices WHERE id = ?")
            .bind(id)
            .execute(&self.writer)
            .await?;
        super::found(&done, "device")
    }
}
