//! What the API's description says besides its operations.

use crate::problem::Problem;
use crate::web::http::PROBLEM_MEDIA_TYPE;
use crate::web::http::credentials::COOKIE;
use utoipa::OpenApi;
use utoipa::openapi::security::{ApiKey, ApiKeyValue, Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{self, ContentBuilder, Ref, ResponseBuilder};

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

pub fn preamble() -> openapi::OpenApi {
    Document::openapi()
}

/// Adds the ways to sign in and the refusals that all operations share.
pub fn to_yaml(mut document: openapi::OpenApi) -> String {
    let components = document.components.get_or_insert_default();
    components.add_security_scheme(
        "token",
        SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)),
    );
    components.add_security_scheme(
        "session",
        SecurityScheme::ApiKey(ApiKey::Cookie(ApiKeyValue::new(COOKIE))),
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
                    .content(PROBLEM_MEDIA_TYPE, problem.clone());
                operation
                    .responses
                    .responses
                    .insert(status.into(), response.into());
            }
        }
    }
    document.to_yaml().unwrap_or_default()
}
