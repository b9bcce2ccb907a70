//! The REST API. Registering a handler here also puts it in `openapi.yaml`.

mod accounts;
mod analysis;
mod exports;
mod history;
mod imports;
mod operations;
mod projects;
mod schema;
mod shares;

use crate::app::App;
use crate::problem::{MEDIA_TYPE, Problem};
use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use utoipa::OpenApi;
use utoipa::openapi::security::{ApiKey, ApiKeyValue, Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{ContentBuilder, Ref, ResponseBuilder};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use utoipa_swagger_ui::{Config, SwaggerUi};

pub const DOCS: &str = "/api/docs";
/// Routes outside `/api/` that programs read.
pub const PLAIN_ROUTES: [&str; 4] = ["/healthz", "/readyz", "/metrics", "/openapi.yaml"];

#[derive(OpenApi)]
#[openapi(
    info(
        title = "Tokenplan",
        description = "Plans PROFIBUS networks. Times are microseconds (`_us`) or bit times (`_tbit`), rounded to the safe side. On loopback, a service without accounts asks for no token."
    ),
    components(schemas(Problem)),
    security(("token" = []), ("session" = []))
)]
struct Document;

fn routes() -> OpenApiRouter<App> {
    let uploads = OpenApiRouter::new()
        .routes(routes!(imports::import))
        .routes(routes!(imports::add_devices, imports::devices));
    let login = OpenApiRouter::new().routes(routes!(accounts::log_in));
    OpenApiRouter::with_openapi(Document::openapi())
        .merge(uploads.layer(crate::uploads::BODY_LIMIT))
        .routes(routes!(imports::device, imports::delete_device))
        .routes(routes!(imports::slave))
        .routes(routes!(exports::plan_file))
        .routes(routes!(exports::template))
        .routes(routes!(analysis::rates))
        .routes(routes!(analysis::analyze))
        .routes(routes!(analysis::simulate))
        .routes(routes!(analysis::witness))
        .routes(routes!(projects::create, projects::list))
        .routes(routes!(projects::get, projects::update, projects::delete))
        .routes(routes!(projects::revisions))
        .routes(routes!(projects::revision))
        .routes(routes!(history::compare))
        .routes(routes!(history::restore))
        .routes(routes!(history::duplicate))
        .routes(routes!(history::undelete))
        .routes(routes!(shares::share, shares::shares))
        .routes(routes!(shares::revoke_share))
        .routes(routes!(analysis::what_if))
        .routes(routes!(exports::report_file))
        .routes(routes!(exports::schedule))
        .merge(login.layer(DefaultBodyLimit::max(crate::http::MAX_PUBLIC_BODY)))
        .routes(routes!(accounts::log_out))
        .routes(routes!(accounts::account))
        .routes(routes!(accounts::change_password))
        .routes(routes!(accounts::add_token, accounts::list_tokens))
        .routes(routes!(accounts::revoke_token))
        .routes(routes!(accounts::users, accounts::add_user))
        .routes(routes!(accounts::change_user, accounts::remove_user))
        .routes(routes!(operations::health))
        .routes(routes!(operations::readiness))
        .routes(routes!(operations::metrics))
        .routes(routes!(operations::openapi))
        .routes(routes!(operations::plan_schema))
}

pub fn router() -> Router<App> {
    let docs = SwaggerUi::new(DOCS).config(
        Config::from("/openapi.yaml")
            .validator_url("none")
            .use_base_layout(),
    );
    Router::from(routes()).merge(docs)
}

/// The text of `openapi.yaml`.
pub fn specification() -> String {
    let mut document = routes().into_openapi();
    let components = document.components.get_or_insert_default();
    components.add_security_scheme(
        "token",
        SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)),
    );
    components.add_security_scheme(
        "session",
        SecurityScheme::ApiKey(ApiKey::Cookie(ApiKeyValue::new(
            crate::access::login::COOKIE,
        ))),
    );
    let problem = ContentBuilder::new()
        .schema(Some(Ref::from_schema_name("Problem")))
        .build();
    for item in document.paths.paths.values_mut() {
        for operation in [
            &mut item.get,
            &mut item.post,
            &mut item.put,
            &mut item.patch,
            &mut item.delete,
        ]
        .into_iter()
        .flatten()
        {
            // Handlers list the refusals that are their own; any route can give these.
            for (status, meaning) in [
                ("4XX", "Refused; `errors` names each place and cause."),
                ("5XX", "Not possible now; see `Retry-After`."),
            ] {
                let response = ResponseBuilder::new()
                    .description(meaning)
                    .content(MEDIA_TYPE, problem.clone());
                operation
                    .responses
                    .responses
                    .insert(status.into(), response.into());
            }
        }
    }
    document.to_yaml().unwrap_or_default()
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
