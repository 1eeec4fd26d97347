//! The controller's logic through `steadyled serve`, on loopback.

mod api;
mod arduino_ota;
mod clients;
mod color_orders;
mod commands;
mod images;
mod limits;
mod live_data;
mod outputs;
mod page;
mod restart;
mod security;
mod small_elf;
mod wled;
