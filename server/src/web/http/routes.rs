//! Registers routes, each with who may call it.

use super::access::Access;
use crate::problem::{Problem, Result};
use crate::service::App;
use axum::Router;
use axum::routing::MethodRouter;
use std::collections::HashMap;
use std::sync::Arc;
use utoipa::openapi::OpenApi;
use utoipa_axum::router::{OpenApiRouter, UtoipaMethodRouter};

/// A router that takes no route without its `Access`.
#[derive(Default)]
pub struct Routes {
    router: OpenApiRouter<Arc<App>>,
    rules: Rules,
}

impl Routes {
    /// Operations are added to `description`.
    pub fn described_by(description: OpenApi) -> Self {
        Self {
            router: OpenApiRouter::with_openapi(description),
            rules: Rules::default(),
        }
    }

    pub fn route(mut self, path: &str, access: Access, handlers: MethodRouter<Arc<App>>) -> Self {
        self.rules.state(path, access);
        self.router = self.router.route(path, handlers);
        self
    }

    /// A route of the API, from `routes!`, which brings its path and its description.
    pub fn operation(mut self, access: Access, handlers: UtoipaMethodRouter<Arc<App>>) -> Self {
        let (_, description, _) = &handlers;
        for path in description.paths.keys() {
            self.rules.state(path, access);
        }
        self.router = self.router.routes(handlers);
        self
    }

    pub fn merge(mut self, other: Self) -> Self {
        for (path, access) in &other.rules.0 {
            self.rules.state(path, *access);
        }
        self.router = self.router.merge(other.router);
        self
    }

    pub fn into_description(self) -> OpenApi {
        self.router.into_openapi()
    }

    pub fn into_parts(self) -> (Router<Arc<App>>, Rules) {
        (self.router.into(), self.rules)
    }
}

/// The access of each route, by its path as registered.
#[derive(Default)]
pub struct Rules(HashMap<String, Access>);

impl Rules {
    fn state(&mut self, path: &str, access: Access) {
        let stated = *self.0.entry(path.to_owned()).or_insert(access);
        assert_eq!(
            stated, access,
            "{path} is registered with two kinds of access"
        );
    }

    /// Refuses a route that was added past `Routes`.
    pub fn access(&self, path: &str) -> Result<Access> {
        let access = self.0.get(path).copied();
        access.ok_or_else(|| Problem::internal(format!("{path} does not state who may call it")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use axum::routing::{get, post};

    #[test]
    fn a_route_that_states_no_access_is_refused() {
        let mut routes = Routes::default().route("/stated", Access::Anyone, get(""));
        routes.router = routes.router.route("/unstated", get(""));
        let (_, rules) = routes.into_parts();
        assert_eq!(rules.access("/stated").unwrap(), Access::Anyone);
        assert!(rules.access("/unstated").is_err());
    }

    #[test]
    #[should_panic(expected = "two kinds of access")]
    fn a_second_registration_cannot_open_a_route() {
        let closed = Routes::default().route("/twice", Access::Administrators, get(""));
        closed.merge(Routes::default().route("/twice", Access::Anyone, post("")));
    }
}
