//! The REST API. Registering a handler here also puts it in `openapi.yaml`.

mod accounts;
mod analysis;
mod description;
mod exports;
mod history;
mod imports;
mod operations;
mod projects;
mod recordings;
mod reimport;
mod schema;
mod shares;
mod swagger;

use crate::problem::Problem;
use crate::web::http::Access::{Administrators, Anyone, SignedIn, ViewOrEdit, Viewers};
use crate::web::http::limits::PUBLIC_BODY_LIMIT;
use crate::web::http::{RECORDING_LIMIT, Routes, UPLOAD_LIMIT};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use utoipa_axum::router::UtoipaMethodRouterExt;
use utoipa_axum::routes;

pub use swagger::DOCS;

/// Routes outside `/api/` that programs read.
pub const PLAIN_ROUTES: [&str; 4] = ["/healthz", "/readyz", "/metrics", "/openapi.yaml"];

fn operations() -> Routes {
    Routes::described_by(description::preamble())
        .operation(Viewers, routes!(imports::import).layer(UPLOAD_LIMIT))
        .operation(
            ViewOrEdit,
            routes!(imports::add_devices, imports::devices).layer(UPLOAD_LIMIT),
        )
        .operation(Anyone, routes!(accounts::log_in).layer(PUBLIC_BODY_LIMIT))
        .operation(ViewOrEdit, routes!(imports::device, imports::delete_device))
        .operation(Viewers, routes!(imports::slave))
        .operation(ViewOrEdit, routes!(exports::plan_file))
        .operation(ViewOrEdit, routes!(exports::template))
        .operation(Viewers, routes!(analysis::rates))
        .operation(Viewers, routes!(analysis::analyze))
        .operation(Viewers, routes!(analysis::simulate))
        .operation(Viewers, routes!(analysis::witness))
        .operation(ViewOrEdit, routes!(projects::create, projects::list))
        .operation(
            ViewOrEdit,
            routes!(projects::get, projects::update, projects::delete),
        )
        .operation(ViewOrEdit, routes!(projects::revisions))
        .operation(ViewOrEdit, routes!(projects::revision))
        .operation(
            ViewOrEdit,
            routes!(reimport::import_again).layer(UPLOAD_LIMIT),
        )
        .operation(ViewOrEdit, routes!(history::compare))
        .operation(ViewOrEdit, routes!(history::restore))
        .operation(ViewOrEdit, routes!(history::duplicate))
        .operation(ViewOrEdit, routes!(history::undelete))
        .operation(ViewOrEdit, routes!(shares::share, shares::shares))
        .operation(ViewOrEdit, routes!(shares::revoke_share))
        .operation(
            ViewOrEdit,
            routes!(recordings::add_recording, recordings::recordings).layer(RECORDING_LIMIT),
        )
        .operation(
            ViewOrEdit,
            routes!(recordings::recording, recordings::delete_recording),
        )
        .operation(ViewOrEdit, routes!(recordings::compare_recording_again))
        .operation(ViewOrEdit, routes!(recordings::cure_contradiction))
        .operation(Viewers, routes!(analysis::what_if))
        .operation(ViewOrEdit, routes!(exports::report_file))
        .operation(ViewOrEdit, routes!(exports::schedule))
        .operation(SignedIn, routes!(accounts::log_out))
        .operation(ViewOrEdit, routes!(accounts::account))
        .operation(SignedIn, routes!(accounts::change_password))
        .operation(
            SignedIn,
            routes!(accounts::add_token, accounts::list_tokens),
        )
        .operation(SignedIn, routes!(accounts::revoke_token))
        .operation(Administrators, routes!(accounts::users, accounts::add_user))
        .operation(
            Administrators,
            routes!(accounts::change_user, accounts::remove_user),
        )
        .operation(Anyone, routes!(operations::health))
        .operation(Anyone, routes!(operations::readiness))
        .operation(ViewOrEdit, routes!(operations::metrics))
        .operation(ViewOrEdit, routes!(operations::openapi))
        .operation(ViewOrEdit, routes!(operations::plan_schema))
}

pub fn routes() -> Routes {
    operations().merge(swagger::routes())
}

/// The text of `openapi.yaml`.
pub fn specification() -> String {
    description::to_yaml(operations().into_description())
}

/// A response for JSON that a worker has already written.
fn json(text: String) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], text).into_response()
}

/// Reads a small JSON body, whatever content type a script gave it.
fn from_json<T: serde::de::DeserializeOwned>(body: &[u8]) -> crate::problem::Result<T> {
    // Serde would take a list for an object's fields in their order.
    if body.trim_ascii_start().starts_with(b"[") {
        return Err(Problem::invalid(
            "",
            "The body must be an object, not a list.",
        ));
    }
    serde_json::from_slice(body).map_err(|error| match error.classify() {
        serde_json::error::Category::Data => Problem::invalid("", error.to_string()),
        _ => Problem::malformed("", format!("This is not valid JSON: {error}.")),
    })
}
