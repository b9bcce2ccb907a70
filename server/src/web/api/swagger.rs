//! Swagger UI, which shows the API's description.
//!
//! It is served straight from the archive of its release: `utoipa-swagger-ui` would unpack that in
//! a build script, whose dependencies take a twentieth of the whole build.

use crate::problem::{Problem, Result};
use crate::web::http::Access::ViewOrEdit;
use crate::web::http::Routes;
use axum::extract::Path;
use axum::http::header;
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use std::io::{Cursor, Read};
use std::sync::LazyLock;
use utoipa_swagger_ui_vendored::SWAGGER_UI_VENDORED;
use zip::ZipArchive;
use zip::result::ZipResult;

pub const DOCS: &str = "/api/docs";
const FRONT_PAGE: &str = "/api/docs/";

/// Stands in for the release's own, which shows a sample API and has it validated on the internet.
const INITIALIZER: &str = r##"window.onload = () => {
  window.ui = SwaggerUIBundle({
    dom_id: "#swagger-ui",
    url: "/openapi.yaml",
    deepLinking: true,
    validatorUrl: "none",
    layout: "BaseLayout",
    presets: [SwaggerUIBundle.presets.apis, SwaggerUIStandalonePreset],
    plugins: [SwaggerUIBundle.plugins.DownloadUrl],
  });
};
"##;

/// A name and its content.
type File = (String, Vec<u8>);

static FILES: LazyLock<ZipResult<Vec<File>>> = LazyLock::new(unpack);

pub fn routes() -> Routes {
    let to_front_page = get(async || Redirect::to(FRONT_PAGE));
    let any_file = get(async |Path(name): Path<String>| file(&name));
    Routes::default()
        .route(DOCS, ViewOrEdit, to_front_page)
        .route(FRONT_PAGE, ViewOrEdit, get(async || file("index.html")))
        .route("/api/docs/{*rest}", ViewOrEdit, any_file)
}

fn file(wanted: &str) -> Result<Response> {
    let files = FILES.as_ref().map_err(Problem::internal)?;
    let Some((_, content)) = files.iter().find(|(name, _)| name == wanted) else {
        return Err(Problem::not_found("file"));
    };
    let kind = match wanted.rsplit('.').next() {
        Some("html") => "text/html",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("png") => "image/png",
        _ => "application/octet-stream",
    };
    Ok(([(header::CONTENT_TYPE, kind)], content.as_slice()).into_response())
}

fn unpack() -> ZipResult<Vec<File>> {
    let mut archive = ZipArchive::new(Cursor::new(SWAGGER_UI_VENDORED))?;
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index)?;
        let path = entry.name()?.into_owned();
        let [_, "dist", name] = path.split('/').collect::<Vec<_>>()[..] else {
            continue;
        };
        let mut content = Vec::new();
        match name {
            "" => continue,
            "swagger-initializer.js" => content.extend(INITIALIZER.bytes()),
            _ => _ = entry.read_to_end(&mut content)?,
        }
        files.push((name.to_owned(), content));
    }
    Ok(files)
}
