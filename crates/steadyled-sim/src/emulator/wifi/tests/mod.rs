//! Addresses come from the chips' register definitions, and offsets and codes from esp-wifi-sys.

mod board;
mod firmware_side;
mod radio;
