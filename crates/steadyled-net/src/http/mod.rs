//! The web server: the set-up page, the `/api` routes, and those of the program.

mod api;
mod body;
mod connection;
pub mod exchange;
pub mod failure;
pub mod json;
mod limits;
mod origin;
pub mod request;
pub mod response;
pub mod route;
mod router;
mod server;
pub mod set_settings;
pub mod websocket;
mod workers;

pub use connection::Broken;
pub use limits::WORKERS;
pub use server::serve;

pub const PORT: u16 = 80;
