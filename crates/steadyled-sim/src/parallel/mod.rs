//! Register-level models of the parallel buses that DMA feeds, as far as their data lines show.
//!
//! They are written from Espressif's manuals and share nothing with the driver.
//!
//! # PARL_IO (C5, C6, H2)
//!
//! - Lines: 1 to 8, or to 16 on the C6.
//! - Order in memory: rising addresses.
//! - Clock: set outside it: 240 MHz, or 96 on the H2, and a divider.
//! - End: at its length: 16 bits of bytes on the C6, 19 of bits on the others.
//! - Idle level: `tx_idle_value`.
//! - Violations: an underrun; over 40 MHz; a second frame with no reset of the core.
//!
//! # LCD_CAM (S3)
//!
//! - Lines: 8 or 16.
//! - Order in memory: rising addresses, or pairs of bytes swapped.
//! - Clock: 40, 160 or 240 MHz, and two dividers.
//! - End: at its length, or when DMA has no more.
//! - Idle level: a parameter.
//! - Violations: settings not latched; a start or reset with the clock off; 80 MB/s or more.
//!
//! # I2S1 (ESP32)
//!
//! - Lines: 8 or 16.
//! - Order in memory: each word's high half first.
//! - Clock: 160 MHz and two dividers; a unit takes a bit clock for each byte.
//! - End: when DMA has no more.
//! - Idle level: a parameter.
//! - Violations: a divider under 2; a start in reset or with an empty FIFO.
//!
//! # All three
//!
//! A new clock or a FIFO reset during a transfer is a violation on all three, and so is a start in
//! a mode that is not modelled: PARL_IO's valid signal or end by DMA; LCD_CAM's RGB mode, command
//! phase, converter or mirrored bits and bytes; and every I2S mode but the one that esp-hal sets
//! for an LCD.
//!
//! These are assumptions:
//!
//! - The first unit begins at the instant of the start, and the end flag rises as the last one
//!   ends. A bus has no FIFO beyond DMA's.
//! - The ESP32's order and rate are those that esp-hal documents and sets. Its manual leaves them
//!   to figures.
//! - PARL_IO needs no FIFO reset between whole frames. The manual asks for one, and esp-hal makes
//!   none.

pub(crate) mod i2s;
pub(crate) mod lcd_cam;
pub(crate) mod parl_io;
mod parl_io_layout;
mod shifter;

pub use i2s::I2sModel;
pub use lcd_cam::LcdCamModel;
pub use parl_io::ParlIoModel;
pub use shifter::{BusQuirks, ParallelBus, Shifter};
