//! A program's own paths on the web server.

use super::saved::Saved;
use crate::http::{
    exchange::{Reply, Request},
    failure::Failure,
    response::File,
    route::{Access, Methods, Target},
};

/// Answers a request. It gets the program's settings, and must not block: to start something that
/// takes time, signal a task.
pub type Handler<S> = fn(&Request<'_>, &Saved<S>, &mut Reply<'_>) -> Result<(), Failure>;

/// One of the program's own paths on the web server. `S` is its [`Settings`](crate::Settings).
///
/// ```
/// use core::fmt::Write;
/// use steadyled_net::Route;
/// # #[derive(Clone, Default, PartialEq, serde::Serialize, serde::Deserialize)]
/// # struct Look { brightness: u8 }
/// # impl steadyled_net::Settings for Look {}
///
/// const ROUTES: &[Route<Look>] = &[
///     Route::get("/level", |_, look, reply| Ok(write!(reply, "{}", look.get().brightness)?)),
///     Route::post("/level", |request, look, _| {
///         let level = request.query("to")?;
///         look.update(|look| look.brightness = level);
///         Ok(())
///     }),
/// ];
/// ```
///
/// Requests from pages of other sites are refused before they reach a handler. `/setup` and the
/// library's five `/api` routes cannot be taken. A route for `/` replaces the set-up page there.
pub struct Route<S = ()> {
    path: &'static str,
    is_post: bool,
    target: Target<Handler<S>>,
    access: Access,
}

impl<S> Route<S> {
    /// Answers `GET` and `HEAD`.
    ///
    /// # Panics
    ///
    /// If `path` does not start with a slash. In a `const` that is an error at compile time.
    pub const fn get(path: &'static str, handler: Handler<S>) -> Self {
        Self::new(path, false, Target::Action(handler))
    }

    /// Answers `POST`, `PUT` and `PATCH`. It panics as [`get`](Self::get) does.
    pub const fn post(path: &'static str, handler: Handler<S>) -> Self {
        Self::new(path, true, Target::Action(handler))
    }

    /// Serves a file of any size, such as one from `include_bytes!`. It panics as
    /// [`get`](Self::get) does.
    pub const fn file(
        path: &'static str,
        content_type: &'static str,
        bytes: &'static [u8],
    ) -> Self {
        Self::new(path, false, Target::File(File { content_type, parts: [&[], bytes] }))
    }

    /// The same `route`, but it needs the admin password, as HTTP Basic.
    // As a method it would hide the settings' type from a handler's closure.
    pub const fn for_admin(route: Self) -> Self {
        Self { access: Access::Admin, ..route }
    }

    const fn new(path: &'static str, is_post: bool, target: Target<Handler<S>>) -> Self {
        assert!(matches!(path.as_bytes(), [b'/', ..]), "a route's path starts with a slash");
        Self { path, is_post, target, access: Access::Open }
    }
}

pub(super) fn find<S>(routes: &[Route<S>], path: &str) -> Methods<Handler<S>> {
    let first = |is_post| {
        let mut here = routes.iter().filter(|it| it.path.trim_end_matches('/') == path);
        here.find(|it| it.is_post == is_post).map(|it| (it.target, it.access))
    };
    Methods { get: first(false), post: first(true), ..Methods::NONE }
}
