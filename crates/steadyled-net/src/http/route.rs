//! What a request may ask for, and who may ask.

use super::response::{File, Redirect};

/// What a program adds to the end of the set-up page's three files.
pub struct Page {
    pub html: &'static str,
    pub script: &'static str,
    pub style: &'static str,
}

/// The answers of the library's own routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ApiDocument {
    Status,
    Networks,
    Settings,
    Restarting(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target<A> {
    File(File),
    Redirect(Redirect),
    Read(ApiDocument),
    SetSettings,
    Update,
    Restart,
    /// A WebSocket, whose messages the program takes.
    WebSocket,
    /// One of the program's.
    Action(A),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Open,
    /// A password that is given must be right, and then the request is the admin's.
    OpenOrAdmin,
    AdminOrFirstSetup,
    Admin,
}

/// What a path offers. With neither method there is no such path.
pub struct Methods<A> {
    pub get: Option<(Target<A>, Access)>,
    pub post: Option<(Target<A>, Access)>,
    /// Whether even a `GET` changes something. `HEAD` is then refused, and other sites more strictly.
    pub get_changes: bool,
}

impl<A> Methods<A> {
    pub const NONE: Self = Self { get: None, post: None, get_changes: false };

    pub fn get(target: Target<A>, access: Access) -> Self {
        Self { get: Some((target, access)), ..Self::NONE }
    }

    #[must_use]
    pub fn and_post(self, target: Target<A>, access: Access) -> Self {
        Self { post: Some((target, access)), ..self }
    }

    pub fn is_none(&self) -> bool {
        self.get.is_none() && self.post.is_none()
    }
}
