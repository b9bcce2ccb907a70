//! Signing in and out.

use super::password::{Login, Passwords};
use super::throttle::Client;
use crate::problem::Result;
use crate::secret::Secret;
use crate::store::{Identity, NewCredential, Store};

pub const SESSION_SECONDS: u32 = 14 * 86_400;

pub struct Sessions {
    store: Store,
    passwords: Passwords,
}

impl Sessions {
    pub fn new(store: Store, passwords: Passwords) -> Self {
        Self { store, passwords }
    }

    /// Returns the secret of the new session.
    pub async fn log_in(&self, login: Login, client: Client) -> Result<Secret> {
        let (user, hash) = self.passwords.check(login, client).await?;
        let secret = Secret::new("")?;
        let session = NewCredential {
            user,
            digest: secret.digest(),
            label: None,
            read_only: false,
            seconds: Some(SESSION_SECONDS),
        };
        self.store.add_session(session, &hash).await?;
        Ok(secret)
    }

    pub async fn log_out(&self, identity: &Identity) -> Result<()> {
        self.store
            .remove_credential(identity.user, identity.credential)
            .await
    }

    /// A token's secret does not work here.
    pub async fn identify(&self, secret: &Secret) -> Result<Option<Identity>> {
        let identity = self.store.identity(secret.digest()).await?;
        Ok(identity.filter(|identity| !identity.is_token))
    }
}
