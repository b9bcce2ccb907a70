//! The caller of an operation, and the check of their role.

use crate::problem::{Problem, Result};
use crate::store::{Identity, Role};

pub const HOW_TO_SET_UP_ACCOUNTS: &str = "To let others in, set up accounts: run `tokenplan user add NAME --role administrator` on this machine.";

/// Whom the guard let in.
#[derive(Clone)]
pub enum Caller {
    /// The one user of a service without accounts.
    Owner,
    Account(Identity),
}

impl Caller {
    pub fn account(&self) -> Result<&Identity> {
        match self {
            Self::Account(identity) => Ok(identity),
            Self::Owner => Err(Problem::forbidden(format!(
                "This service has no accounts. {HOW_TO_SET_UP_ACCOUNTS}"
            ))),
        }
    }

    pub fn author(&self) -> Option<String> {
        self.account().ok().map(|identity| identity.name.clone())
    }

    pub fn require(&self, role: Role) -> Result<()> {
        match self {
            Self::Account(identity) if identity.role < role => Err(Problem::forbidden(format!(
                "This needs the {} role, and you have the {} role.",
                role.name(),
                identity.role.name()
            ))),
            Self::Account(identity) if identity.read_only && role > Role::Viewer => {
                Err(Problem::forbidden("This token is read-only."))
            }
            _ => Ok(()),
        }
    }
}
