//! Unguessable strings, and their digests, which are all that is stored of them.

use crate::problem::{Problem, Result};
use sha2::{Digest as _, Sha256};

/// Has no `Debug` or `Display`, so that it cannot slip into a log.
#[derive(Clone)]
pub struct Secret(String);

#[derive(Clone, PartialEq)]
pub struct Digest(Vec<u8>);

impl Secret {
    /// 192 random bits. `prefix` tells a reader, or a secret scanner, what kind it is.
    pub fn new(prefix: &str) -> Result<Self> {
        let mut bytes = [0; 24];
        getrandom::fill(&mut bytes).map_err(Problem::internal)?;
        Ok(Self(bytes.iter().fold(prefix.to_owned(), |text, byte| {
            format!("{text}{byte:02x}")
        })))
    }

    pub fn presented(text: &str) -> Self {
        Self(text.to_owned())
    }

    pub fn digest(&self) -> Digest {
        Digest::of(&self.0)
    }

    pub fn reveal(&self) -> &str {
        &self.0
    }
}

impl Digest {
    pub fn of(bytes: impl AsRef<[u8]>) -> Self {
        Self(Sha256::digest(bytes).to_vec())
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}
