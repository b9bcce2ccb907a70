//! Who is calling.

use axum::extract::FromRequestParts;
use axum::http::request::Parts;

#[derive(Clone)]
pub struct Caller;

impl Caller {
    pub fn author(&self) -> Option<String> {
        None
    }
}

impl<S: Send + Sync> FromRequestParts<S> for Caller {
    type Rejection = crate::problem::Problem;

    async fn from_request_parts(_: &mut Parts, _: &S) -> crate::problem::Result<Self> {
        Ok(Self)
    }
}
