//! Plans from engineering files, and the catalogue of devices.

use super::projects::PageQuery;
use super::schema::Plan;
use crate::formats::import::gsd::Device;
use crate::formats::import::{self, Answers, Upload};
use crate::problem::Result;
use crate::service::App;
use crate::service::catalogue::AddedDevice;
use crate::store::{DeviceSummary, Page};
use crate::web::http::{SmallUploads, Uploads};
use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::sync::Arc;
use utoipa::{IntoParams, ToSchema};

/// The content of a file.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code, reason = "it only describes request bodies")]
pub struct File(Vec<u8>);

/// Several files.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes request bodies")]
pub struct Files {
    files: Vec<File>,
}

/// A plan made from files.
#[derive(Serialize, ToSchema)]
pub struct Imported {
    #[schema(value_type = Plan)]
    pub(super) plan: Value,
    /// What was left out or assumed.
    pub(super) notes: Vec<String>,
}

/// Make a plan from STEP 7, AutomationML, CSV or xlsx files
///
/// A STEP 7 V5 project comes as its zip archive, of up to 512 MiB. Several files of one bus are merged. Nothing is stored. Where the files leave the subnet, the baud rate or the master open, the answer is 422 with that parameter's name as the path.
#[utoipa::path(post, path = "/api/v1/import", tag = "files", params(Answers),
    request_body(content((File = "application/octet-stream"), (Files = "multipart/form-data"))),
    responses((status = 200, description = "A valid plan.", body = Imported)))]
pub async fn import(
    State(app): State<Arc<App>>,
    Query(answers): Query<Answers>,
    Uploads(files): Uploads,
) -> Result<Json<Imported>> {
    imported(&app, files, answers, None).await.map(Json)
}

/// `project` is the plan that it is to be laid over.
pub(super) async fn imported(
    app: &App,
    files: Vec<Upload>,
    answers: Answers,
    project: Option<Value>,
) -> Result<Imported> {
    let read = move || import::subnet(&files, &answers);
    let subnet = app.analyst.run(read).await?;
    let subnet = app.catalogue.complete(subnet, project).await?;
    let check = move || {
        Ok(Imported {
            plan: subnet.validate()?.plan().clone(),
            notes: subnet.notes,
        })
    };
    app.analyst.run(check).await
}

/// Add GSD files, or zips of them, to the catalogue
///
/// If one file cannot be read, none is added.
#[utoipa::path(post, path = "/api/v1/devices", tag = "devices",
    request_body(content((File = "application/octet-stream"), (Files = "multipart/form-data"))),
    responses((status = 201, description = "One entry per GSD file.", body = Vec<AddedDevice>)))]
pub async fn add_devices(
    State(app): State<Arc<App>>,
    SmallUploads(files): SmallUploads,
) -> Result<(StatusCode, Json<Vec<AddedDevice>>)> {
    Ok((
        StatusCode::CREATED,
        Json(app.catalogue.add_files(files).await?),
    ))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct DeviceQuery {
    /// Part of the vendor, the model, the file's name or the ident number in hex.
    search: Option<String>,
}

/// List the catalogue
#[utoipa::path(get, path = "/api/v1/devices", tag = "devices", params(DeviceQuery, PageQuery),
    responses((status = 200, description = "By vendor and model.", body = Page<DeviceSummary>)))]
pub async fn devices(
    State(app): State<Arc<App>>,
    Query(query): Query<DeviceQuery>,
    Query(page): Query<PageQuery>,
) -> Result<Json<Page<DeviceSummary>>> {
    app.catalogue
        .list(&query.search.unwrap_or_default(), page.paging()?)
        .await
        .map(Json)
}

/// Fetch a device
#[utoipa::path(get, path = "/api/v1/devices/{id}", tag = "devices", params(("id" = i64, Path, example = 1)),
    responses((status = 200, description = "With its modules.", body = Device)))]
pub async fn device(State(app): State<Arc<App>>, Path(id): Path<i64>) -> Result<Json<Device>> {
    app.catalogue.device(id).await.map(Json)
}

/// Remove a device from the catalogue
///
/// Plans keep the figures that they took from it.
#[utoipa::path(delete, path = "/api/v1/devices/{id}", tag = "devices", params(("id" = i64, Path, example = 1)),
    responses((status = 204, description = "Removed.")))]
pub async fn delete_device(State(app): State<Arc<App>>, Path(id): Path<i64>) -> Result<StatusCode> {
    app.catalogue
        .remove(id)
        .await
        .map(|()| StatusCode::NO_CONTENT)
}

/// Modules to plug.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Plugged {
    /// Indices into the device's modules, from 0. An index may repeat.
    #[schema(example = json!([0]), max_items = 244)]
    modules: Vec<usize>,
    /// Whether the bus has a constant cycle. A device that can run in step with it is then made isochronous.
    #[serde(default)]
    constant_cycle: bool,
}

/// Work out a slave's fields from a device and its modules
#[utoipa::path(post, path = "/api/v1/devices/{id}/slave", tag = "devices", params(("id" = i64, Path, example = 1)), request_body = Plugged,
    responses((status = 200, description = "A slave for a plan, but for its address.", body = Object)))]
pub async fn slave(
    State(app): State<Arc<App>>,
    Path(id): Path<i64>,
    body: axum::body::Bytes,
) -> Result<Json<Value>> {
    let plugged: Plugged = super::from_json(&body)?;
    let device = app.catalogue.device(id).await?;
    app.analyst
        .run(move || device.slave(&plugged.modules, plugged.constant_cycle))
        .await
        .map(Json)
}
