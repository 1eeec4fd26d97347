//! Why a request is refused.

use core::fmt::{self, Display, Write};

use edge_http::io::Error;
use heapless::String;

use super::connection::Broken;
use crate::{
    admin::Refusal,
    storage::{StorageError, UpdateError},
};

/// Why a request is refused. The client gets its status, and `{"error": "why"}`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub struct Failure {
    pub(super) status: u16,
    reason: Reason,
    pub(super) retry_after_s: Option<u16>,
}

/// The storage's reasons are long, and so become text only as they are sent.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
enum Reason {
    #[error("{0}")]
    Text(String<108, u8>),
    #[error(transparent)]
    Settings(StorageError),
    #[error(transparent)]
    Update(UpdateError),
}

impl Failure {
    /// A refusal with an HTTP `status` from 400 to 599. `why` may have 108 bytes.
    pub fn new(status: u16, why: impl Display) -> Self {
        let mut reason = String::new();
        // A reason that is cut short is better than none.
        let _ = write!(reason, "{why}");
        Self { status, reason: Reason::Text(reason), retry_after_s: None }
    }

    /// A refusal with the status 400.
    pub fn bad_request(why: impl Display) -> Self {
        Self::new(400, why)
    }

    /// A field of a body whose value is not what it `must` be. The value may be a password, and so
    /// is not repeated.
    #[doc(hidden)]
    pub fn field(name: &str, must: impl Display) -> Self {
        Self::bad_request(format_args!("{name} must be {must}"))
    }
}

/// From a `write!` to a [`Reply`](crate::Reply) that is full.
impl From<fmt::Error> for Failure {
    fn from(_: fmt::Error) -> Self {
        Self::new(500, "the answer is too long")
    }
}

#[doc(hidden)]
impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::NoPassword => Self::new(403, refusal),
            Refusal::Wrong => Self::new(401, refusal),
            Refusal::Wait { seconds } => {
                Self { retry_after_s: seconds.try_into().ok(), ..Self::new(429, refusal) }
            }
        }
    }
}

#[doc(hidden)]
impl From<Broken> for Failure {
    fn from(broken: Broken) -> Self {
        Self::new(if broken == Broken::TimedOut { 408 } else { 400 }, broken)
    }
}

#[doc(hidden)]
impl From<Error<Broken>> for Failure {
    fn from(error: Error<Broken>) -> Self {
        match error {
            Error::Io(broken) => broken.into(),
            _ => Self::bad_request(error),
        }
    }
}

#[doc(hidden)]
impl From<StorageError> for Failure {
    fn from(error: StorageError) -> Self {
        let status = match error {
            StorageError::Invalid(_) => 400,
            StorageError::NoMemory => 503,
            StorageError::Full => 507,
            _ => 500,
        };
        Self { status, reason: Reason::Settings(error), retry_after_s: None }
    }
}

#[doc(hidden)]
impl From<UpdateError> for Failure {
    fn from(error: UpdateError) -> Self {
        let status = match error {
            UpdateError::Busy | UpdateError::Unconfirmed => 409,
            UpdateError::TooLarge { .. } => 413,
            UpdateError::Storage(_) => 500,
            _ => 400,
        };
        Self { status, reason: Reason::Update(error), retry_after_s: None }
    }
}
