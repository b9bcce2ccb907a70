//! The one error type: an RFC 9457 problem document, which pages show as HTML and commands as text.

use crate::figures::count;
use axum::http::StatusCode;
use serde::Serialize;
use std::fmt;
use tokenplan_analysis::PlanError;
use utoipa::ToSchema;

pub type Result<T> = std::result::Result<T, Problem>;

/// Why a request was refused.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Problem {
    /// Always `about:blank`: the status says what kind of problem it is.
    #[serde(rename = "type")]
    kind: &'static str,
    pub title: &'static str,
    pub status: u16,
    pub detail: String,
    /// Everything that is wrong with the input, each at its place.
    pub errors: Vec<PlanError>,
    #[serde(skip)]
    pub retry_after: Option<u64>,
}

impl Problem {
    pub fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        let title = status.canonical_reason().unwrap_or("Error");
        Self {
            kind: "about:blank",
            title,
            status: status.as_u16(),
            detail: detail.into(),
            errors: Vec::new(),
            retry_after: None,
        }
    }

    /// One fault in the input, which is also the whole story.
    pub fn at(status: StatusCode, path: impl Into<String>, message: impl Into<String>) -> Self {
        let error = PlanError::new(path, message);
        Self {
            errors: vec![error.clone()],
            ..Self::new(status, error.to_string())
        }
    }

    pub fn malformed(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self::at(StatusCode::BAD_REQUEST, path, message)
    }

    pub fn invalid(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self::at(StatusCode::UNPROCESSABLE_ENTITY, path, message)
    }

    pub fn too_large(what: &str, limit: usize) -> Self {
        Self::at(
            StatusCode::PAYLOAD_TOO_LARGE,
            "",
            format!("{what} may be at most {} MiB.", limit >> 20),
        )
    }

    pub fn forbidden(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::FORBIDDEN, detail)
    }

    pub fn not_found(what: &str) -> Self {
        Self::new(StatusCode::NOT_FOUND, format!("There is no such {what}."))
    }

    pub fn busy() -> Self {
        Self::new(
            StatusCode::SERVICE_UNAVAILABLE,
            "The service is busy with other work. Try again in a moment.",
        )
        .retry_after(2)
    }

    pub fn about(self, file: &std::path::Path) -> Self {
        Self::new(self.status(), format!("{}: {self}", file.display()))
    }

    /// The cause goes to the log, not to the client.
    pub fn internal(cause: impl fmt::Display) -> Self {
        tracing::error!(%cause, "internal error");
        Self::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            "Something went wrong in the service. Its log has the cause.",
        )
    }

    pub fn retry_after(self, seconds: u64) -> Self {
        Self {
            retry_after: Some(seconds),
            ..self
        }
    }

    pub fn status(&self) -> StatusCode {
        StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    /// The errors, unless they only repeat the detail.
    pub fn further_errors(&self) -> &[PlanError] {
        match &self.errors[..] {
            [only] if only.to_string() == self.detail => &[],
            errors => errors,
        }
    }
}

impl From<Vec<PlanError>> for Problem {
    fn from(errors: Vec<PlanError>) -> Self {
        let detail = format!("The input has {}.", count(errors.len(), "error"));
        Self {
            errors,
            ..Self::new(StatusCode::UNPROCESSABLE_ENTITY, detail)
        }
    }
}

impl From<PlanError> for Problem {
    fn from(error: PlanError) -> Self {
        Self::invalid(error.path, error.message)
    }
}

impl From<askama::Error> for Problem {
    fn from(error: askama::Error) -> Self {
        Self::internal(error)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.detail)?;
        self.further_errors()
            .iter()
            .try_for_each(|error| write!(out, "\n  {error}"))
    }
}
