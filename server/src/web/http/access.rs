//! Who may call a route.

use crate::problem::{Problem, Result};
use crate::service::accounts::{Caller, Role};
use axum::http::Method;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Access {
    /// No account is needed, so the handler gets no `Caller`.
    Anyone,
    /// Viewers may also post, since the route only computes. A handler that goes on to store must check the role.
    Viewers,
    /// Reading needs a viewer, and any other method an editor.
    ViewOrEdit,
    /// Any account, with a login, so that a token cannot get itself a stronger one.
    SignedIn,
    /// A token will do for reading; any other method needs a login.
    Administrators,
}

impl Access {
    pub fn check(self, caller: &Caller, method: &Method) -> Result<()> {
        match self {
            Self::Anyone => Ok(()),
            Self::Viewers => caller.require(Role::Viewer),
            Self::ViewOrEdit if method.is_safe() => caller.require(Role::Viewer),
            Self::ViewOrEdit => caller.require(Role::Editor),
            Self::SignedIn => require_login(caller),
            Self::Administrators if method.is_safe() => {
                caller.account()?;
                caller.require(Role::Administrator)
            }
            Self::Administrators => {
                require_login(caller)?;
                caller.require(Role::Administrator)
            }
        }
    }
}

fn require_login(caller: &Caller) -> Result<()> {
    if caller.account()?.is_token {
        return Err(Problem::forbidden(
            "This needs a login; a token will not do.",
        ));
    }
    Ok(())
}
