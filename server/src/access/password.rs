//! Passwords and their Argon2id hashes.

use crate::problem::{Problem, Result};
use argon2::{Argon2, PasswordHasher, PasswordVerifier};
use std::ops::RangeInclusive;

const LENGTH: RangeInclusive<usize> = 12..=256;

/// Has no `Debug` or `Display`, so that it cannot slip into a log.
#[derive(serde::Deserialize, utoipa::ToSchema)]
#[schema(value_type = String, format = Password, example = "a long pass phrase")]
pub struct Password(pub String);

impl Password {
    pub fn hash(&self) -> Result<String> {
        if !LENGTH.contains(&self.0.chars().count()) {
            return Err(Problem::invalid(
                "password",
                format!(
                    "must have {} to {} characters",
                    LENGTH.start(),
                    LENGTH.end()
                ),
            ));
        }
        Ok(Argon2::default()
            .hash_password(self.0.as_bytes())
            .map_err(Problem::internal)?
            .to_string())
    }

    /// Takes as long without a hash as with one, so that the time does not tell which accounts exist.
    pub fn matches(&self, hash: Option<&str>) -> bool {
        match hash {
            Some(hash) => Argon2::default()
                .verify_password(self.0.as_bytes(), hash)
                .is_ok(),
            None => {
                let _ = std::hint::black_box(Argon2::default().hash_password(self.0.as_bytes()));
                false
            }
        }
    }
}
