//! The admin password.

use md5::Md5;
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

const SHORTEST: usize = 8;
pub const LONGEST: usize = 64;

/// What is stored of the password. ArduinoOTA's two challenges need these two hashes, unsalted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct AdminSecret {
    pub md5: [u8; 16],
    pub sha256: [u8; 32],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the admin password must have {SHORTEST} to {LONGEST} bytes")]
pub struct PasswordLength;

impl AdminSecret {
    /// # Errors
    ///
    /// If the password is too short or too long.
    pub fn new(password: &str) -> Result<Self, PasswordLength> {
        if !(SHORTEST..=LONGEST).contains(&password.len()) {
            return Err(PasswordLength);
        }
        Ok(Self { md5: Md5::digest(password).into(), sha256: Sha256::digest(password).into() })
    }

    pub fn matches(&self, password: &[u8]) -> bool {
        Sha256::digest(password)[..].ct_eq(&self.sha256).into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("updates and settings are off, because no admin password is set")]
    NoPassword,
    #[error("wrong admin password")]
    Wrong,
    #[error("too many wrong passwords; try again in {seconds} s")]
    Wait { seconds: u64 },
}
