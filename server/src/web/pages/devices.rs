//! The catalogue of devices.

use super::{render, with_refusal};
use crate::figures::{bit_rate, count};
use crate::formats::import::gsd::Device;
use crate::problem::Result;
use crate::service::App;
use crate::service::catalogue::AddedDevice;
use crate::store::{DeviceSummary, Page, Paging};
use crate::web::http::SmallUploads;
use askama::Template;
use axum::extract::{Path, Query, State};
use axum::response::{Redirect, Response};
use serde::Deserialize;
use std::sync::Arc;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ListQuery {
    search: String,
    page: Option<u32>,
}

#[derive(Template)]
#[template(path = "devices.html")]
struct ListPage {
    search: String,
    page: Page<DeviceSummary>,
    upload: Option<Result<Vec<AddedDevice>>>,
}

impl ListPage {
    fn lists_outdated(&self) -> bool {
        self.page.items.iter().any(|device| device.outdated)
    }
}

#[derive(Template)]
#[template(path = "device.html")]
struct DevicePage {
    id: i64,
    device: Device,
}

async fn show(
    app: &App,
    query: ListQuery,
    upload: Option<Result<Vec<AddedDevice>>>,
) -> Result<Response> {
    let page = app
        .catalogue
        .list(&query.search, Paging::new(query.page, None)?)
        .await?;
    let list = ListPage {
        search: query.search,
        page,
        upload,
    };
    with_refusal(
        &list,
        list.upload
            .as_ref()
            .and_then(|upload| upload.as_ref().err()),
    )
}

pub async fn list(State(app): State<Arc<App>>, Query(query): Query<ListQuery>) -> Result<Response> {
    show(&app, query, None).await
}

pub async fn upload(
    State(app): State<Arc<App>>,
    uploads: Result<SmallUploads>,
) -> Result<Response> {
    let added = async { app.catalogue.add_files(uploads?.0).await };
    show(&app, ListQuery::default(), Some(added.await)).await
}

pub async fn device(State(app): State<Arc<App>>, Path(id): Path<i64>) -> Result<Response> {
    render(&DevicePage {
        id,
        device: app.catalogue.device(id).await?,
    })
}

pub async fn delete(State(app): State<Arc<App>>, Path(id): Path<i64>) -> Result<Redirect> {
    app.catalogue
        .remove(id)
        .await
        .map(|()| Redirect::to("/devices"))
}
